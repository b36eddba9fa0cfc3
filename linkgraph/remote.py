"""Ask a remote service politely: one request at a time, with pauses, retries and a cache."""

import time
from collections.abc import Callable, Mapping, MutableMapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from typing import TYPE_CHECKING, TypeVar

from pydantic import Field

from linkgraph import __version__
from linkgraph.errors import LinkgraphError
from linkgraph.validation import Strict

if TYPE_CHECKING:
    import httpx

Answer = TypeVar("Answer")

ADDRESS = r"^https?://[^\s/?#]+[^\s#]*$"
_TRIES = 3
_LONGEST_WAIT = 300
_UNSTATED_WAIT = 40
"""Pauses to wait after a 429 that does not say how long."""
_MOST_BYTES = 64 * 2**20


class RemoteSettings(Strict):
    contact: str = Field(default="", pattern=r"^[ -~]*$")
    """The operator's e-mail or web address, which the services are told."""
    pause: float = Field(default=1.5, ge=0, le=600)
    """Seconds between two requests."""
    timeout: float = Field(default=65, gt=0, le=600)
    """Seconds to wait for an answer."""

    @property
    def user_agent(self) -> str:
        return f"linkgraph/{__version__}" + f" ({self.contact})" * bool(self.contact)


class Unavailable(LinkgraphError):
    """The service gave no usable answer. That never means that there is nothing to find."""

    def __init__(self, cause: str, wait: float | None = 0) -> None:
        """`wait` is the seconds until another try is welcome, and None where it is pointless."""
        super().__init__(cause)
        self.wait = wait


class Remote:
    """Only answers that could be read are cached, so a job that is run again resumes."""

    def __init__(self, settings: RemoteSettings, cache: MutableMapping[str, str]) -> None:
        self.settings, self.cache = settings, cache
        self._not_before = 0.0

    def ask(self, key: str, fetch: Callable[[], str], read: Callable[[str], Answer]) -> Answer:
        """Like `fresh`, from the cache where it can be."""
        if key in self.cache:
            return read(self.cache[key])
        text, answer = self.fresh(fetch, lambda text: (text, read(text)))
        self.cache[key] = text
        return answer

    def fresh(self, fetch: Callable[[], str], read: Callable[[str], Answer]) -> Answer:
        """`read` raises ValueError, KeyError or TypeError for a text that is no answer."""
        for attempt in range(_TRIES):
            time.sleep(max(0, self._not_before - time.monotonic()))
            try:
                return read(fetch())
            except (ValueError, KeyError, TypeError) as error:
                failure = Unavailable(f"the answer cannot be read: {str(error)[:200]}")
            except Unavailable as error:
                failure = error
            finally:
                self._not_before = time.monotonic() + self.settings.pause
            if failure.wait is None or failure.wait > _LONGEST_WAIT:
                break
            pause = self.settings.pause * 2**attempt
            self._not_before = time.monotonic() + max(failure.wait, pause)
        raise failure

    def request(
        self,
        url: str,
        parameters: Mapping[str, str],
        *,
        form: bool = False,
        accept: str = "*/*",
        missing: str | None = None,
    ) -> str:
        """For `fetch`: a GET, or a POST of a `form`. A 404 gives `missing`, if there is one."""
        import httpx

        try:
            with _client().stream(
                "POST" if form else "GET",
                url if form else httpx.URL(url).copy_merge_params(parameters),
                data=parameters if form else None,
                headers={"User-Agent": self.settings.user_agent, "Accept": accept},
                timeout=self.settings.timeout,
                follow_redirects=True,
            ) as reply:
                if reply.status_code == 404 and missing is not None:
                    return missing
                if not reply.is_success:
                    raise self.refusal(reply.status_code, reply.headers.get("Retry-After"))
                return _text(reply)
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise Unavailable(f"no answer: {error}") from error

    def refusal(self, status: int, retry_after: str | None) -> Unavailable:
        if status != 429 and status < 500:
            return Unavailable(f"status {status}", None)
        unstated = _UNSTATED_WAIT * self.settings.pause * (status == 429)
        return Unavailable(f"status {status}", _seconds(retry_after, unstated))


@cache
def _client() -> "httpx.Client":
    """Making a client takes longer than most answers do."""
    import httpx

    return httpx.Client(limits=httpx.Limits(max_keepalive_connections=0))


def _text(reply: "httpx.Response") -> str:
    """The limit holds for what a compressed answer unpacks to."""
    parts, length = [], 0
    for part in reply.iter_text():
        parts.append(part)
        if (length := length + len(part)) > _MOST_BYTES:
            raise Unavailable(f"the answer is longer than {_MOST_BYTES:,} bytes", None)
    return "".join(parts)


def _seconds(retry_after: str | None, unstated: float) -> float:
    """The header gives seconds or a time."""
    if retry_after and retry_after.strip().isdecimal():
        return float(retry_after)
    try:
        wait = parsedate_to_datetime(retry_after or "") - datetime.now(UTC)
    except (ValueError, TypeError):
        return unstated
    return max(wait.total_seconds(), 0)
