"""The table `[places]` of `linkgraph.toml`."""

from linkgraph.validation import Strict


class PlaceSettings(Strict):
    sources: list[str] = []
