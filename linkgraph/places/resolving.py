"""From the texts for places to the places."""

from collections.abc import MutableMapping
from pathlib import Path

import polars as pl

from linkgraph.places.settings import PlaceSettings
from linkgraph.progress import Progress


def resolve(
    mentions: pl.DataFrame,
    settings: PlaceSettings,
    folder: Path,
    cache: MutableMapping[str, str],
    progress: Progress,
) -> pl.DataFrame:
    raise NotImplementedError
