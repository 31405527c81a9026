"""Write the pages and schemas under docs/ that follow from the code: make docs"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from proofstress.cases.json_schema import DIALECT, case_schema
from proofstress.inputs.schema import Case
from proofstress.report.notebook import Result

DOCS = Path(__file__).parents[1] / "docs"
_HEAD = "| Key | Value | Default | Meaning |\n|---|---|---|---|"
_TYPES = {
    "boolean": "true or false",
    "integer": "whole number",
    "number": "number",
    "string": "text",
}
Node = dict[str, Any]


def pages() -> dict[str, str]:
    cases = case_schema()
    return {
        "keys.md": _Reference(cases).page(),
        "case.schema.json": _json(cases),
        "results.schema.json": _json({"$schema": DIALECT} | Result.model_json_schema()),
    }


def _json(schema: Node) -> str:
    return json.dumps(schema, indent=1, ensure_ascii=False) + "\n"


def _text(node: Node) -> str:
    return re.sub(r"\s+", " ", node.get("description", "")).replace("|", "\\|")


class _Reference:
    def __init__(self, schema: Node) -> None:
        self.definitions = schema["$defs"]
        self.kinds = {
            each["if"]["properties"]["kind"]["const"]: self._target(each["then"])
            for each in schema["allOf"]
        }
        self.seen = {"Material": "[material](#a-material)"}

    def _target(self, node: Node) -> Node:
        return self.definitions[node["$ref"].rpartition("/")[2]]

    def page(self) -> str:
        first = next(iter(self.kinds.values()))["properties"]
        # Most kinds add to the table of criteria, so each lists its own.
        common = {name: first[name] for name in Case.model_fields if name != "criteria"}
        tables = {
            "Every kind": {"properties": common, "required": ["kind"]},
            "A material": self.definitions["Material"],
        }
        for kind, table in self.kinds.items():
            own = {
                name: key for name, key in table["properties"].items() if common.get(name) != key
            }
            tables[f"`{kind}`"] = table | {"properties": own}
        parts = [
            "# Keys of a case file\n\n`make docs` generates this page from "
            "[`case.schema.json`](case.schema.json). A unit "
            "in the column Value is an example: any unit of the same kind will do. `[]` is an "
            "item of a list."
        ]
        for title, table in tables.items():
            rows = "\n".join(self._rows(table, "", title))
            parts += filter(None, [f"## {title}", _text(table), f"{_HEAD}\n{rows}"])
        return "\n\n".join(parts) + "\n"

    def _value(self, node: Node, key: str) -> tuple[str, str, str | None]:
        """In words, with the key of what it holds and the name of that table, if it is one."""
        if "anyOf" in node:
            options = [
                self._value(each, key) for each in node["anyOf"] if each.get("type") != "null"
            ]
            return (
                options[0]
                if options[0][2] or "list" in options[0][0]
                else (" or ".join(dict.fromkeys(e[0] for e in options)), key, None)
            )
        if "$ref" in node:
            name = node["$ref"].rpartition("/")[2]
            return self.seen.get(name, "table"), key, name
        for part, words, suffix in (
            ("items", "list of", "[]"),
            ("additionalProperties", "by name:", ".NAME"),
        ):
            if part in node:
                inner, key, table = self._value(node[part], key + suffix)
                return f"{words} {inner}", key, table
        choices = [node["const"]] if "const" in node else node.get("enum", [])
        return (
            node.get("x-unit")
            or ", ".join(f"`{each}`" for each in choices)
            or _TYPES[node["type"]],
            key,
            None,
        )

    def _rows(self, table: Node, prefix: str, title: str) -> Iterator[str]:
        for name, node in table["properties"].items():
            value, key, inner = self._value(node, prefix + name)
            default = node.get("default", "")
            default = (
                "required"
                if name in table.get("required", ())
                else json.dumps(default)
                if isinstance(default, bool)
                else default
            )
            yield f"| `{prefix}{name}` | {value} | {default} | {_text(node)} |"
            if inner and inner not in self.seen:
                self.seen[inner] = f"as `{key}` of {title}"
                yield from self._rows(self.definitions[inner], f"{key}.", title)


if __name__ == "__main__":
    for name, text in pages().items():
        (DOCS / name).write_text(text, "utf-8")
