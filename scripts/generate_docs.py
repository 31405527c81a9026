"""Write the pages and schemas under docs/ that follow from the code: make docs"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from proofstress.cases import kinds
from proofstress.inputs.material import Material
from proofstress.inputs.schema import Case, as_typed
from proofstress.inputs.validation import measure_of, parts_of, table_of
from proofstress.postprocess.results import Result

DOCS = Path(__file__).parents[1] / "docs"
_HEAD = "| Key | Value | Default | Meaning |\n|---|---|---|---|"


def pages() -> dict[str, str]:
    return {"keys.md": _keys(), "results.schema.json": _json(Result.model_json_schema())}


def _json(schema: dict[str, object]) -> str:
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(dialect | schema, indent=1, ensure_ascii=False) + "\n"


def _keys() -> str:
    parts = [
        "# Keys of a case file\n\n`make docs` generates this page from the schemas. A unit in the "
        "column Value is an example: any unit of the same kind will do. `[]` is an item of a list."
    ]
    seen: dict[type[BaseModel], str] = {Material: "[material](#a-material)"}
    tables = {"Every kind": Case, "A material": Material}
    tables |= {f"`{kind}`": kinds.schema(kind) for kind in kinds.MODULES}
    for title, table in tables.items():
        rows = "\n".join(_rows(table, "", title, seen))
        parts.append(f"## {title}\n\n{_text(table.__doc__)}\n\n{_HEAD}\n{rows}")
    return "\n\n".join(parts) + "\n"


def _text(docstring: str | None) -> str:
    return re.sub(r"\s+", " ", docstring or "").replace("|", "\\|")


def _rows(
    table: type[BaseModel], prefix: str, title: str, seen: dict[type[BaseModel], str]
) -> Iterator[str]:
    for name, field in table.model_fields.items():
        if issubclass(table, Case) and table is not Case and name in Case.model_fields:
            continue
        origins = [get_origin(part) for part in parts_of(field.annotation)]
        key, inner = prefix + name, table_of(field)
        value = seen.get(inner, "table") if inner else _value(field)
        value = "list of " + value if list in origins else value
        yield f"| `{key}` | {value} | {_default(field)} | {_text(field.description)} |"
        if inner and inner not in seen:
            key += "[]" if list in origins else ".NAME" if dict in origins else ""
            seen[inner] = f"as `{key}` of {title}"
            yield from _rows(inner, f"{key}.", title, seen)


def _value(field: FieldInfo) -> str:
    parts = list(parts_of(field.annotation))
    if measure := measure_of(field):
        return measure.unit
    if choices := [
        each for part in parts if get_origin(part) is Literal for each in get_args(part)
    ]:
        return ", ".join(f"`{each}`" for each in choices)
    names = {bool: "true or false", int: "whole number", float: "number", str: "text"}
    return " or ".join(dict.fromkeys(names[part] for part in parts if part in list(names)))


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    default = field.get_default(call_default_factory=True)
    if default in (None, "", [], {}) or isinstance(default, BaseModel):
        return ""
    measure = measure_of(field)
    return measure.write(default) if measure and isinstance(default, float) else as_typed(default)


if __name__ == "__main__":
    for name, text in pages().items():
        (DOCS / name).write_text(text, "utf-8")
