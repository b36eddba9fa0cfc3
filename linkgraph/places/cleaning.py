"""Take a place's text apart."""

import re

from linkgraph.values.lexicon import Lexicon


def split_place(text: str, lexicon: Lexicon) -> tuple[str | None, str | None, str | None]:
    """Place, region and country."""
    place, *rest = (part.strip() or None for part in re.sub(r"\(.*?\)", "", text).split(","))
    return place, rest[0] if rest[1:] else None, rest[-1] if rest else None
