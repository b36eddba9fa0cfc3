"""The one way from an XML file to its elements. Nothing is fetched, and no entity expanded."""

import re
from collections.abc import Iterator, Set
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from linkgraph.errors import InputError
from linkgraph.readers.opening import declared, decode, tidy

_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.:-]+)")
_CHUNK = 2**20
_DEEPEST = 100


def is_xml(start: str) -> bool:
    return bool(re.match(r"<(\?xml|!--|!DOCTYPE|[\w:.-]+(\s+[\w:.-]+\s*=|>\s*<))", start))


def xml_text(path: Path, content: bytes, encoding: str | None) -> tuple[str, str | None]:
    stated = _DECLARED.match(content)
    return decode(
        path, content, encoding or declared(content, stated[1].decode() if stated else "")
    )


def elements(path: Path, text: str, tags: Set[str]) -> Iterator[tuple[int, Element]]:
    """Each element with one of the tags, and its line. Tags lose their namespace."""
    collector = _Collector(path, tags)
    start = len(text) - len(text.lstrip())
    if start == len(text):
        raise InputError(path, "is empty")
    skipped = text.count("\n", 0, start)
    try:
        for n in range(start, len(text), _CHUNK):
            collector.parser.Parse(text[n : n + _CHUNK], n + _CHUNK >= len(text))
            yield from ((line + skipped, element) for line, element in collector.done)
            collector.done.clear()
    except expat.ExpatError as error:
        cause = f"is not well-formed XML: {expat.ErrorString(error.code)}"
        raise InputError(path, cause, row=error.lineno + skipped) from error


def text_of(element: Element | None, path: str = ".") -> str:
    return "" if element is None else tidy(element.findtext(path) or "")


class _Collector:
    def __init__(self, path: Path, tags: Set[str]) -> None:
        self.done: list[tuple[int, Element]] = []
        self._path, self._tags = path, tags
        self._builder, self._depth, self._line = TreeBuilder(), 0, 0
        self.parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._refuse
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._data

    def _refuse(self, *_: object) -> None:
        cause = "has a DOCTYPE, which could bring in other files; remove it"
        raise InputError(self._path, cause, row=self.parser.CurrentLineNumber)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if not self._depth:
            if tag not in self._tags:
                return
            self._builder, self._line = TreeBuilder(), self.parser.CurrentLineNumber
        self._depth += 1
        if self._depth > _DEEPEST:
            raise InputError(self._path, f"nests over {_DEEPEST} elements", row=self._line)
        self._builder.start(tag, attributes)

    def _data(self, text: str) -> None:
        if self._depth:
            self._builder.data(text)

    def _end(self, name: str) -> None:
        if self._depth:
            element = self._builder.end(name.rpartition(":")[2])
            self._depth -= 1
            if not self._depth:
                self.done.append((self._line, element))
