"""Read a case file, and lay overrides over it."""

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from proofstress.errors import InputError, refuse
from proofstress.inputs.paths import with_slashes
from proofstress.inputs.schema import as_typed
from proofstress.inputs.text import read_text

DEEPEST = 20  # tables and lists within one another


def read_case(path: Path) -> dict[str, Any]:
    """The tables of a TOML file, not yet checked."""
    text = read_text(path)
    try:
        if re.search(rf"(?:\.[ \t]*[\w\"'-]{{1,99}}[ \t]*){{{DEEPEST}}}", text):  # slow to parse
            raise RecursionError
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: is nested more than {DEEPEST} deep, which no case is.") from None
    except ValueError as error:
        raise InputError(f"{path}: is not valid TOML: {error}.{_hint(text, str(error))}") from None


def _hint(text: str, message: str) -> str:
    place = re.search(r"at line (\d+)", message)
    if not place:
        return ""
    line = text.split("\n")[int(place[1]) - 1].strip()
    hint = f"\n    {line[:120]}"
    if re.search(r"[^\S \t]|[\u200b\ufeff]", line):
        return f"{hint}\nThe line holds a no-break or other unusual space. Type its spaces again."
    if re.search(r'"[^"]*\\(?:[^btnfr"\\]|"\s*$)', line.replace("\\\\", "")):
        return (
            f"{hint}\nBetween double quotes, a backslash starts an escape. Put the text in single "
            f"quotes, or give a path forward slashes:\n    {with_slashes(line)[:120]}"
        )
    if re.search(r'"[^"]*\d\s*""', line):
        return f'{hint}\nFor inches, type in: "0.5 in".'
    if re.search("[“”„‘’]", line):
        return f'{hint}\nUse straight quotes: "240 mm".'
    if re.search(r"=\s*-?\d+,\d", line):
        return f"{hint}\nA plain number takes a decimal point: 0.12."
    if re.search(r"=\s*-?[\d.]*\s*[A-Za-zµ°]", line):
        return f'{hint}\nText, and a number with its unit, go in quotes: diameter = "240 mm".'
    return hint


def parse_override(text: str) -> tuple[str, Any]:
    """Split `KEY=VALUE`. The value is TOML if it reads as such, and else text; empty removes."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not key:
        raise refuse("--set", as_typed(text), 'Type KEY=VALUE, such as --set "shaft.bore=0 mm".')
    if not value:
        return key, None
    if key == "title" and value[0] not in "\"'":
        return key, value
    try:
        return key, tomllib.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        return key, value


def with_overrides(case: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of the case with dotted keys, such as `hub.rings[1].width`, set or removed."""
    copy: dict[str, Any] = _plain(case)
    for key, value in overrides.items():
        _assign(copy, key, _plain(value))
    return copy


def _plain(value: Any, depth: int = 0) -> Any:
    if depth > DEEPEST:
        raise InputError(f"The case is nested more than {DEEPEST} deep, which no case is.")
    if isinstance(value, Mapping):
        return {key: _plain(item, depth + 1) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item, depth + 1) for item in value]
    if type(value).__module__ == "numpy" and hasattr(value, "tolist"):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _assign(case: dict[str, Any], key: str, value: Any) -> None:
    if not re.fullmatch(r"[\w-]+(\.[\w-]+|\[\d+\])*", key, re.ASCII):
        raise refuse("--set", as_typed(key), "Type a key such as fit.length or hub.rings[1].width.")
    *parents, last = re.findall(r"[\w-]+", key)
    node: Any = case
    for part in parents:
        slot = _slot(node, part, key)
        if isinstance(node, dict):
            child = node.setdefault(slot, {})
            if part == "material" and isinstance(child, str):
                node[slot] = {"name": child}
        node = node[slot]
    slot = _slot(node, last, key)
    if value is not None:
        node[slot] = value
    elif isinstance(node, list) or slot in node:
        del node[slot]
    else:
        raise InputError(f"{key}: is not in the case, so it cannot be removed.")


def _slot(node: Any, part: str, key: str) -> Any:
    if isinstance(node, dict):
        return part
    if not isinstance(node, list):
        raise refuse(key, f"{as_typed(node)} where a table should be", "Set that key as a whole.")
    if not part.isdigit() or not 1 <= int(part) <= len(node):
        raise refuse(key, f"a list of {len(node)}", f"Pick an item from [1] to [{len(node)}].")
    return int(part) - 1
