"""What a place's text gives by itself, with no gazetteer."""

import polars as pl


def stated_places(texts: pl.Series) -> pl.DataFrame:
    """`name`, `uri`, `latitude` and `longitude` for each text such as `Ens <uri> <geo:52.6,5.8>`."""
    text, point = pl.col("text"), r"<geo:(-?[0-9.]+),(-?[0-9.]+)>"
    return texts.to_frame("text").select(
        name=text.str.replace_all(r"\s*<(https?|geo):[^<>\s]+>", "").replace("", None),
        uri=text.str.extract(r"<(https?://[^<>\s]+)>"),
        latitude=text.str.extract(point, 1).cast(pl.Float64, strict=False),
        longitude=text.str.extract(point, 2).cast(pl.Float64, strict=False),
    )
