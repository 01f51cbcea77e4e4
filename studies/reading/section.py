"""The shape of a table in a study file, checked so that one bad key hides no other."""

import ast
import inspect
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictBool,
    StrictFloat,
    StrictInt,
    StrictStr,
    ValidationError,
)

from thermoq.models.errors import recognise, suggest
from thermoq.studies.reading import limits
from thermoq.studies.reading.document import Document, Key, quoted

Item = TypeVar("Item")
Typed = StrictStr | StrictBool | StrictInt | StrictFloat
"""A quantity with its unit, a plain number, or a choice."""
Several = Annotated[list[Item], Field(max_length=limits.LIST_LENGTH)]
Texts = str | Several[str]


def _not_a_switch(value: object) -> object:
    return str(value) if isinstance(value, bool) else value


Whole = Annotated[int, BeforeValidator(_not_a_switch)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_not_a_switch)]


def _describe_keys(schema: dict[str, Any], shape: type[BaseModel]) -> None:
    """From the fields' docstrings. pydantic's own option would parse the source at every start."""
    for owner in reversed(shape.__mro__):
        if owner.__module__.startswith("thermoq."):
            for pair in pairwise(ast.parse(inspect.getsource(owner)).body[0].body):  # type: ignore[attr-defined]
                match pair:
                    case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                        key = shape.model_fields[name].alias or name
                        schema["properties"].get(key, {})["description"] = inspect.cleandoc(text)


class Shape(BaseModel):
    """Every field has a default, so that what is sound can still be checked when the rest is not."""

    model_config = ConfigDict(extra="forbid", frozen=True, json_schema_extra=_describe_keys, defer_build=True)


Checked = TypeVar("Checked", bound=Shape)


def table_of(shape: type[Shape]) -> Any:
    """Tells the JSON Schema what a table's entries are. They are checked one by one, not with the table."""
    return Field(json_schema_extra=lambda schema: schema.update(additionalProperties=shape.model_json_schema()))


def as_list(texts: str | list[str] | None) -> list[str]:
    return [texts] if isinstance(texts, str) else texts or []


def read_section(shape: type[Checked], raw: object, document: Document, key: Key) -> tuple[Checked, set[str]]:
    """The table without its faulty keys, which are noted in the document and given back by name."""
    owner = f"{key[1]}: " if len(key) > 1 else ""
    keys = [field.alias or name for name, field in shape.model_fields.items()]
    if not isinstance(raw, Mapping):
        form = f"{{ {keys[0]} = … }}" if owner else f"[{key[0]}]"
        document.fault(key, f"{key[-1]} = {quoted(raw)} must be a table, as in {form}.")
        return shape(), set(keys)
    given: dict[str, Any] = {}
    faulty: set[str] = set()
    for typed, value in raw.items():
        name = recognise(str(typed), keys)
        if name not in keys:
            hint = suggest(name, keys)
            document.fault((*key, name), f"{owner}{name} is not a key here. {hint}")
            faulty |= {field for field in keys if hint.endswith(f" {field}?")}
        elif name in given:
            document.fault((*key, name), f"{owner}{name} is given twice.")
        else:
            given[name] = value
    try:
        return shape.model_validate(given), faulty
    except ValidationError as error:
        causes: dict[str, list[str]] = {}
        for found in error.errors():
            causes.setdefault(str(found["loc"][0]), []).append(_cause(found))
    for name, reasons in causes.items():
        cause = next((reason for reason in reasons if "limit" in reason), " or ".join(dict.fromkeys(reasons)))
        document.fault((*key, name), f"{owner}{name} = {quoted(given.pop(name))} must be {cause}.")
    return shape.model_validate(given), faulty | set(causes)


def _cause(found: Mapping[str, Any]) -> str:
    context = found.get("ctx", {})
    if found["type"] == "less_than_equal":
        return f"within the limit of {context['le']}"
    if found["type"] == "too_long":
        return f"within the limit of {context['max_length']} items"
    kinds = {"string": "text", "int": "a whole number", "float": "a number", "bool": "true or false", "dict": "a table"}
    return kinds.get(found["type"].partition("_")[0]) or str(found["msg"]).removeprefix("Input should be ")
