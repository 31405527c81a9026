"""Check a case against its schema, and word each fault for the person who typed it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from proofstress.errors import InputError, nearest, refuse
from proofstress.inputs.schema import Measure, Surroundings, as_typed

Model = TypeVar("Model", bound=BaseModel)
Location = Sequence[str | int]

_ADVICE = {
    "float_type": "Type a plain number, with no quotes and no unit.",
    "int_type": "Type a whole number, with no quotes.",
    "bool_type": "Type true or false, with no quotes.",
    "string_type": "Type text in quotes.",
    "list_type": "Type a list in square brackets.",
    "finite_number": "Type a finite number.",
    "greater_than": "Type a number above {gt:g}.",
    "greater_than_equal": "Type a number of at least {ge:g}.",
    "less_than": "Type a number below {lt:g}.",
    "less_than_equal": "Type a number of at most {le:g}.",
    "literal_error": "Type {expected}.",
    "too_short": "Give at least {min_length}.",
    "too_long": "Give at most {max_length}.",
}
# For a fault that a key's own example does not answer.
_EXAMPLES: dict[tuple[str, str | int], str] = {
    ("too_short", "outline"): (
        "A disc of radius R is four quarter circles: outline = ["
        '{ x = "R", y = "0 mm", arc_radius = "R" }, { x = "0 mm", y = "R", arc_radius = "R" }, '
        '{ x = "-R", y = "0 mm", arc_radius = "R" }, { x = "0 mm", y = "-R", arc_radius = "R" }]'
    ),
}


def validate(
    schema: type[Model], typed: Mapping[str, Any], around: Surroundings | None = None
) -> Model:
    """The case as a typed record, or one error that lists every fault."""
    try:
        return schema.model_validate(typed, context=around)
    except ValidationError as failure:
        errors = failure.errors()
    # A misspelt key is one fault, not an unknown key and a missing one.
    meant = {
        (*error["loc"][:-1], _nearest_key(schema, error["loc"]))
        for error in errors
        if error["type"] == "extra_forbidden"
    }
    faults = [e for e in errors if not (e["type"] == "missing" and e["loc"] in meant)]
    raise InputError("\n".join(_word(schema, fault) for fault in faults))


def dotted(location: Location) -> str:
    """A key as `--set` takes it. Items of a list count from 1."""
    return "".join(
        f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in location if p != "[key]"
    ).lstrip(".")


def parts_of(annotation: object) -> Iterator[object]:
    """A type and everything nested in it."""
    yield annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


def table_of(field: FieldInfo) -> type[BaseModel] | None:
    """The table that a key holds, alone or in a list."""
    parts = parts_of(field.annotation)
    return next((p for p in parts if isinstance(p, type) and issubclass(p, BaseModel)), None)


def measure_of(field: FieldInfo) -> Measure | None:
    """The kind of dimensioned value that a key holds."""
    parts = (*field.metadata, *parts_of(field.annotation))
    return next((part for part in parts if isinstance(part, Measure)), None)


def _keys_at(schema: type[BaseModel], location: Location) -> dict[str, FieldInfo]:
    keys = schema.model_fields
    for part in location:
        if part in keys and (table := table_of(keys[str(part)])):
            keys = table.model_fields
    return keys


def _all_keys(schema: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, field in schema.model_fields.items():
        yield prefix + name
        if table := table_of(field):
            yield from _all_keys(table, f"{prefix}{name}.")


def _nearest_key(schema: type[BaseModel], location: Location) -> str | None:
    return nearest(str(location[-1]), _keys_at(schema, location[:-1]))


def _word(schema: type[BaseModel], error: ErrorDetails) -> str:
    location, kind, context = error["loc"], error["type"], error.get("ctx", {})
    key, found = dotted(location), as_typed(error["input"])
    if isinstance(context.get("error"), InputError):
        return str(context["error"])
    if kind == "extra_forbidden":
        return f"{key}: is not a known key. {_advise_key(schema, location)}"
    field = _keys_at(schema, location[:-1]).get(str(location[-1])) if location else None
    if kind == "missing":
        meaning = f"{field.description} " if field and field.description else ""
        return f"{key}: is missing. {meaning}{_example(str(location[-1]), field)}".strip()
    if kind == "value_error":
        advice = str(context["error"])
    elif kind in ("model_type", "dict_type"):
        advice = f"Type a table with the keys {', '.join(_keys_at(schema, location))}."
    else:
        advice = _ADVICE[kind].format(**context) if kind in _ADVICE else f"{error['msg']}."
        example = _EXAMPLES.get((kind, location[-1])) or _example(str(location[-1]), field)
        advice = f"{advice} {example}".strip()
    return str(refuse(key, found, advice))


def _advise_key(schema: type[BaseModel], location: Location) -> str:
    elsewhere = [key for key in _all_keys(schema) if key.split(".")[-1] == location[-1]]
    match = _nearest_key(schema, location)
    options = [dotted([*location[:-1], match])] if match else []
    if options or elsewhere:
        return f"Did you mean {' or '.join(options + elsewhere[:2])}?"
    return f"The keys here are: {', '.join(_keys_at(schema, location[:-1]))}."


def _example(name: str, field: FieldInfo | None) -> str:
    if field is None:
        return ""
    if field.examples:
        return f"Example: {name} = {_as_toml(field.examples[0])}"
    if measure := measure_of(field):
        return f'Example: {name} = "{measure.example}"'
    if table := table_of(field):
        needed = [key for key, inner in table.model_fields.items() if inner.is_required()]
        return f"It needs the keys {', '.join(needed)}." if needed else ""
    return ""


def _as_toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_as_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_as_toml, value)) + "]"
    return as_typed(value)
