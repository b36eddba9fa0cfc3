"""The tables `[privacy]`, `[dataset]` and `[sparql]` of `linkgraph.toml`."""

from typing import NamedTuple

from pydantic import Field, NonNegativeInt, PositiveInt

from linkgraph.validation import Strict

_ADDRESS = r"^https?://[^\x00-\x20<>\"{}|\\^`]+$"


class PrivacySettings(Strict):
    years_after_birth: NonNegativeInt = 100
    years_after_death: NonNegativeInt = 0
    sure: float = Field(default=0.99, ge=0.5, le=1)
    birth_document_years: NonNegativeInt = 100
    marriage_document_years: NonNegativeInt = 75
    death_document_years: NonNegativeInt = 50


class DatasetSettings(Strict):
    title: str = "Linked records"
    description: str | None = None
    publisher: str | None = None
    license: str | None = Field(default=None, pattern=_ADDRESS)


class SparqlSettings(Strict):
    seconds: float = Field(default=30, gt=0, le=86_400)
    rows: PositiveInt = 100_000
    megabytes: int = Field(default=1024, ge=256, le=2**30)
    workers: PositiveInt = 4


class Dataset(NamedTuple):
    """What a dump says about itself."""

    base_iri: str
    about: DatasetSettings
    is_private: bool
