"""TOML files that users write, checked against a model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, ValidationError

from linkgraph.errors import InputError, LinkgraphError


class Strict(BaseModel):
    """A misspelt key is an error, and not a setting that silently does nothing."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @classmethod
    def checked(cls, content: Mapping[str, object], file: Path | None = None) -> Self:
        try:
            return cls.model_validate(content)
        except ValidationError as error:
            first = error.errors()[0]
            message = first["msg"].removeprefix("Value error, ")
            if first["type"] == "extra_forbidden":
                message = "there is no such key"
            cause = f"{'.'.join(map(str, first['loc']))}: {message}"
            raise InputError(file, cause) if file else LinkgraphError(cause) from error
