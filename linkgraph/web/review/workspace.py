"""What the server holds between requests: the review session, and its jobs."""

from pathlib import Path
from threading import Lock

from linkgraph.errors import LinkgraphError
from linkgraph.progress import Silent
from linkgraph.project.storage.cache import Cache
from linkgraph.project.storage.folder import Folder
from linkgraph.review.session import ReviewSession
from linkgraph.web.jobs import Job, Task


class Refused(LinkgraphError):
    """An error whose text is the message `refused.KEY`, in the visitor's language."""

    def __init__(self, key: str, **values: object) -> None:
        super().__init__(key)
        self.key, self.values = key, values


class NotReady(Refused):
    """There are no results to show yet: the project is `empty`, `unlinked` or `busy`."""


class Workspace:
    """A project folder with its review session and its jobs.

    One job runs at a time. Meanwhile, nothing here waits for the project's lock.
    """

    def __init__(self, folder: Path) -> None:
        self.folder, self._loading, self._starting = Folder(folder), Lock(), Lock()
        self._session: ReviewSession | None = None
        self.jobs: dict[str, Job] = {}
        """The latest job of each name."""

    @property
    def running(self) -> Job | None:
        return next((job for job in list(self.jobs.values()) if job.is_running), None)

    def has_records(self) -> bool:
        return self.folder.exists() and bool(self.folder.config().collections)

    def is_linked(self) -> bool:
        return self.has_records() and Cache.of(self.folder).path.is_dir()

    def session(self, basis: str | None = None) -> ReviewSession:
        """A form names the `basis` that its record numbers belong to."""
        if not self.has_records():
            raise NotReady("empty")
        with self._loading:
            session = self._session
            if self.running:
                if session is None or session.basis != Cache.of(self.folder).path.name:
                    raise NotReady("busy")
            elif session is None or not session.is_current():
                # The old results are let go first, since two sets may not fit into memory.
                session = self._session = None
                if not self.is_linked():
                    raise NotReady("unlinked")
                with self.folder.locked(Silent()):
                    session = self._session = ReviewSession(self.folder, Cache.linked(self.folder))
        if basis not in (None, session.basis):
            raise Refused("outdated")
        return session

    def require_idle(self) -> None:
        if self.running:
            raise Refused("busy")

    def start(self, name: str, task: Task) -> Job:
        with self._starting:
            self.require_idle()
            self.forget(name)
            job = self.jobs[name] = Job(name, task)
        return job

    def forget(self, *names: str) -> None:
        """Stop these jobs, and drop what they have reported."""
        for name in names:
            if job := self.jobs.pop(name, None):
                job.stop()
