"""What passes between a server and its workers."""

from typing import NamedTuple

from linkgraph.errors import LinkgraphError


class Question(NamedTuple):
    query: str
    accept: str = ""
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()


class Setting(NamedTuple):
    """Where a question is answered, and within which limits."""

    store: str
    base_iri: str
    prefixes: dict[str, str]
    seconds: float
    rows: int
    megabytes: int


class Answer(NamedTuple):
    media_type: str
    content: bytes


class Refusal(LinkgraphError):
    """A query that gets no answer, with the HTTP status for that."""

    def __init__(self, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.status = status
