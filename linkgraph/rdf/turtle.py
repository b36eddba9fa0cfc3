"""Write tables as Turtle, a column at a time. Every term is an expression; null says nothing."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import BinaryIO
from urllib.parse import quote

import polars as pl

from linkgraph.values.text import map_distinct

_ROWS_AT_ONCE = 50_000
_ESCAPES = {chr(code): f"\\u{code:04X}" for code in (*range(32), 127)} | {
    "\\": "\\\\",
    '"': '\\"',
    "\n": "\\n",
}


@dataclass(frozen=True)
class Resources:
    """One for each row of `table`. A property's expression may give several terms, with commas."""

    table: pl.DataFrame
    subject: pl.Expr
    types: str
    """Empty where the subject has been given its types elsewhere."""
    properties: Mapping[str, pl.Expr]


def declare(file: BinaryIO, prefixes: Mapping[str, str]) -> None:
    for name, stem in prefixes.items():
        if name not in _urns(prefixes):
            file.write(f"@prefix {name}: <{stem}> .\n".encode())


def write(file: BinaryIO, prefixes: Mapping[str, str], groups: Iterable[Resources]) -> None:
    """What follows the declarations."""
    urns = _urns(prefixes)

    def written(term: str) -> str:
        prefix, _, local = term.partition(":")
        return f"<{urns[prefix]}{local}>" if prefix in urns else term

    for group in groups:
        types = ", ".join(map(written, group.types.split(", ")))
        lines = [pl.lit(f"a {types}")] if types else []
        lines += [f"{written(name)} " + terms for name, terms in group.properties.items()]
        said = pl.concat_str(lines, separator=" ;\n    ", ignore_nulls=True)
        text = pl.lit("\n") + group.subject + " " + said + " ."
        for rows in slices(group.table):
            rows.select(text).write_csv(file, include_header=False, quote_style="never")


def slices(table: pl.DataFrame, records: int = 0) -> Iterator[pl.DataFrame]:
    """Smaller ones where the rows stand for a greater number of `records`."""
    return table.iter_slices(max(_ROWS_AT_ONCE * len(table) // max(records, len(table), 1), 1))


def listed(terms: pl.Expr) -> pl.Expr:
    """Within a group, all its terms as one."""
    return terms.unique().sort().str.join(", ")


def literal(text: pl.Expr | str, suffix: str = "") -> pl.Expr:
    """`text` may name a column. `suffix` is a language tag or a datatype."""
    column = pl.col(text) if isinstance(text, str) else text
    return pl.lit('"') + column.cast(pl.String).str.replace_many(_ESCAPES) + f'"{suffix}'


def number(value: pl.Expr | str) -> pl.Expr:
    """An integer. `value` may name a column."""
    return (pl.col(value) if isinstance(value, str) else value).cast(pl.String)


def several(*terms: pl.Expr) -> pl.Expr:
    return pl.concat_str(terms, separator=", ", ignore_nulls=True).replace("", None)


def iri(stem: str, *segments: pl.Series) -> pl.Series:
    """Distinct texts give distinct IRIs, whatever they hold."""
    return pl.select(
        pl.lit(f"<{stem}") + pl.concat_str(map(_segment, segments), separator="/") + ">"
    ).to_series()


def web_address(urls: pl.Series) -> pl.Series:
    """An IRI for each http(s) address, and null for any other text."""
    parts = urls.str.extract_groups(
        r"^((?i:https?)://[A-Za-z0-9.-]+(?::[0-9]+)?)([/?][^#]*)?(?:#(.*))?$"
    ).struct.unnest()
    host, path, fragment = parts
    path, fragment = (
        _encoded(part, "/?:@!$&'()*+,;=%")
        .str.replace_all("%([0-9A-Fa-f]{2})", "\0$1")
        .str.replace_all("%", "%25")
        .str.replace_all("\0", "%")
        for part in (path, fragment)
    )
    return "<" + host + path.fill_null("") + ("#" + fragment).fill_null("") + ">"


def _urns(prefixes: Mapping[str, str]) -> dict[str, str]:
    """The stem of a URN is no valid IRI by itself, and strict parsers refuse it as a prefix."""
    return {name: stem for name, stem in prefixes.items() if stem.startswith("urn:")}


def _segment(texts: pl.Series) -> pl.Series:
    # A segment of dots would be resolved away.
    return _encoded(texts, "").str.replace(r"^(\.\.?)$", "!$1")


def _encoded(texts: pl.Series, safe: str) -> pl.Series:
    unsafe = texts.set(~texts.str.contains(rf"[^A-Za-z0-9._~{safe}-]").fill_null(False), None)
    return map_distinct(unsafe, lambda text: quote(text, safe)).fill_null(texts)
