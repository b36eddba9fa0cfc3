"""The requests of the Reconciliation API 0.2."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, TypeAdapter, ValidationError

BATCH_SIZE = 100
_MOST_VALUES = 20
_LONGEST_TEXT = 1000


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [] if value is None else [value]


def _text(value: Any) -> Any:
    """A value may be a number, or an entity that the client has reconciled before."""
    if isinstance(value, dict):
        value = value.get("name") or value.get("id")
    return str(value).removesuffix(".0") if isinstance(value, int | float) else value


Text = Annotated[
    str, BeforeValidator(_text), Field(max_length=_LONGEST_TEXT), AfterValidator(str.strip)
]
Texts = Annotated[list[Text], BeforeValidator(_listed), Field(max_length=_MOST_VALUES)]


class Condition(BaseModel):
    """A property of a query, with its values."""

    pid: str
    v: Texts


class Query(BaseModel):
    query: Text | None = None
    type: Texts = []
    limit: int | None = Field(default=None, ge=0)
    properties: list[Condition] = Field(default=[], max_length=2 * _MOST_VALUES)

    @classmethod
    def read(cls, content: object) -> "Query":
        """A bad query finds nothing, and does not spoil its batch."""
        try:
            return cls.model_validate(content)
        except ValidationError:
            return cls()

    def values(self) -> dict[str, list[str]]:
        """By property, with the query itself as `name`. A property may be given more than once."""
        values: dict[str, list[str]] = {"name": [self.query] if self.query else []}
        for condition in self.properties:
            values.setdefault(condition.pid, []).extend(filter(None, condition.v))
        return {pid: texts[:_MOST_VALUES] for pid, texts in values.items() if texts}


class Settings(BaseModel):
    limit: Annotated[int, BeforeValidator(lambda value: value or 0)] = Field(default=0, ge=0)
    content: Literal["id", "literal"] | None = None


class Wanted(BaseModel):
    """A property that a data extension asks for."""

    id: str
    settings: Settings = Settings()


class Extension(BaseModel):
    """A request for data extension: these properties of these entities."""

    ids: list[str] = Field(max_length=10 * BATCH_SIZE)
    properties: list[Wanted] = Field(max_length=BATCH_SIZE)


BATCH = TypeAdapter(dict[str, Any])
