"""The JSON Schema of a case file, for editors and for the reference of keys."""

from typing import Any

from pydantic.json_schema import models_json_schema

from proofstress.cases import kinds
from proofstress.units import size_of

DIALECT = "https://json-schema.org/draft/2020-12/schema"


def case_schema() -> dict[str, Any]:
    models = {kind: kinds.schema(kind) for kind in kinds.MODULES}
    found, shared = models_json_schema([(each, "validation") for each in models.values()])
    for definition in shared["$defs"].values():
        for key in definition.get("properties", {}).values():
            key.pop("title", None)
            if isinstance(key.get("default"), dict | None):  # TOML has no null
                key.pop("default", None)
            if "x-unit" in key and "default" in key:
                key["default"] = f"{key['default'] / size_of(key['x-unit']):.12g} {key['x-unit']}"
    return {
        "$schema": DIALECT,
        "title": "proofstress case",
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"enum": list(models), "description": "The kind of case."}},
        "allOf": [
            {
                "if": {"required": ["kind"], "properties": {"kind": {"const": kind}}},
                "then": found[model, "validation"],
            }
            for kind, model in models.items()
        ],
        **shared,
    }
