"""What looking up places yields."""

import polars as pl

PLACES = pl.Schema(
    {
        **dict.fromkeys(("text", "status", "uri", "name"), pl.String),
        **dict.fromkeys(("latitude", "longitude"), pl.Float64),
        **dict.fromkeys(("region", "region_uri", "country", "country_uri"), pl.String),
        **dict.fromkeys(("other_names", "same_as"), pl.List(pl.String)),
        **dict.fromkeys(("source", "note"), pl.String),
    }
)
