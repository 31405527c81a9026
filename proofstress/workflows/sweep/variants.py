"""The variants of a sweep, from lists, ranges and tables."""

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from proofstress import units
from proofstress.errors import InputError, refuse
from proofstress.inputs.casefile import parse_override
from proofstress.inputs.cells import Cell
from proofstress.inputs.numbers import split_quantity
from proofstress.inputs.table import read_table

MOST_VARIANTS = 100_000
_NAMES = "name", "variant", "label"
_REMARKS = re.compile(r"(remark|note|comment|description)s?", re.IGNORECASE)
_LAYOUT = (
    "The header holds keys, such as sled.mass, and each row their values, such as 480 kg. "
    'The only other columns allowed are "name" and "remarks".'
)
_HEADING = re.compile(r"([\w-]+(?:\.[\w-]+|\[\d+\])+)(?:\s*[\[(](.+)[\])])?", re.ASCII)


@dataclass(frozen=True)
class Variant:
    overrides: dict[str, Any]
    name: str = ""


def _value(key: str, text: str) -> Any:
    """A plain number may have a decimal comma here, where nothing else can be meant."""
    if re.fullmatch(r"[+-]?\d+,\d+([eE][+-]?\d+)?", text):
        return float(split_quantity(text)[0])
    value = parse_override(f"{key}={text}")[1]
    return text if isinstance(value, float) and not math.isfinite(value) else value


def varied(typed: str) -> list[Variant]:
    """`KEY=a,b,c`, `KEY=a;b;c`, `KEY=first..last:COUNT` or `KEY=first..last step SIZE`."""
    key, _, text = (part.strip() for part in typed.partition("="))
    try:
        if not key or not text:
            raise ValueError(
                'Type KEY=VALUES, such as "sled.mass=480 kg,520 kg" or "sled.mass=480 kg..560 '
                'kg:5".'
            )
        values = _range(text) if re.search(r"[^./]\.\.[^/\\]", text) else _list(text)
        return [Variant({key: _value(key, each)}) for each in values]
    except ValueError as error:
        raise refuse("--vary", f'"{typed[:80]}"', str(error)) from None


def _list(text: str) -> list[str]:
    items = [each.strip() for each in text.split(";" if ";" in text else ",")]
    bare = [bool(re.fullmatch(r"[+-]?[\d. ]+([eE][+-]?\d+)?", each)) for each in items]
    if not all(items):
        raise ValueError("One of its values is empty.")
    if any(bare) and not all(bare):
        raise ValueError(
            "Give each value its unit. With decimal commas, part the values by semicolons."
        )
    return items


def _range(text: str) -> list[str]:
    found = re.fullmatch(r"(.+?)\.\.(.+?)(?::\s*(\d{1,9})|\s+step\s+(.+))", text)
    if not found:
        raise ValueError(
            'A range is like "480 kg..560 kg:5", with its count, or "480 kg..560 kg step 20 kg".'
        )
    (last, unit), (first, own) = split_quantity(found[2]), split_quantity(found[1])
    if own not in ("", unit) or (found[4] and split_quantity(found[4])[1] not in ("", unit)):
        raise ValueError("Give the whole range in one unit.")
    step = split_quantity(found[4])[0] if found[4] else (last - first) / max(int(found[3]) - 1, 1)
    if found[4] and (not step or (last - first) / step < 0):
        raise ValueError("The step does not lead from the first value to the last.")
    count = int(found[3]) if found[3] else math.floor((last - first) / step) + 1
    if not 1 <= count <= MOST_VARIANTS:
        raise ValueError(f"It has {count:,} values; a sweep takes from 1 to {MOST_VARIANTS:,}.")
    return [f"{float(first + n * step):.12g} {unit}".strip() for n in range(count)]


def tabled(path: Path) -> list[Variant]:
    """An empty cell keeps the case's value. A heading may carry the unit: `sled.mass [kg]`."""

    def is_header(row: list[str]) -> bool:
        cells = [each for each in row if each and each.lower() not in _NAMES]
        keys = [each for each in cells if _HEADING.fullmatch(each) and not each[0].isdigit()]
        return bool(keys) and all(each in keys or _REMARKS.fullmatch(each) for each in cells)

    table = read_table(path, is_header, _LAYOUT, prints_text=True)
    headings = {
        n: found for n, each in enumerate(table.header) if (found := _HEADING.fullmatch(each))
    }
    # The names that users give their parameters and probes keep their letter case.
    keys = {
        n: each[1]
        if re.match(r"(parameters|probes|bodies|threads|welds)\.", each[1])
        else each[1].lower()
        for n, each in headings.items()
    }
    if len(set(keys.values())) < len(keys):
        raise InputError(f"{path}: names a key twice. {_LAYOUT}")
    variants, commas = [], table.has_decimal_commas()
    for line, row in table.rows:
        _refuse_strays(path, line, table.header, row)
        overrides = {}
        for n, key in keys.items():
            try:
                if row[n].text:
                    overrides[key] = _cell(key, row[n], headings[n][2] or "", commas)
            except ValueError as error:
                place = f"{path}, line {line}, {key}"
                raise refuse(place, f'"{row[n].text}"', str(error)) from None
        names = [
            cell.text
            for heading, cell in zip(table.header, row, strict=True)
            if heading.lower() in _NAMES
        ]
        variants.append(Variant(overrides, "".join(names[:1])))
    return variants


def _refuse_strays(path: Path, line: int, header: Sequence[str], row: Sequence[Cell]) -> None:
    """Left of the table, a column with no heading may number the rows. Within it, a value would
    be lost."""
    first = next(n for n, heading in enumerate(header) if heading)
    for heading, cell in zip(header[first:], row[first:], strict=True):
        if not heading and re.match(r"[+−-]?[\d.,]*\d", cell.text):
            advice = 'Give its column a key, or the heading "remarks".'
            raise refuse(f"{path}, line {line}", f'"{cell.text}" under no heading', advice)


def _cell(key: str, cell: Cell, unit: str, commas: bool) -> Any:
    text = cell.text if cell.shows_its_fault else cell.read()  # that costs its variant alone
    if cell.unit and unit and units.normalise(cell.unit) != units.normalise(unit):
        raise ValueError(f"The cell's format shows it in {cell.unit}, and its heading says {unit}.")
    unit = "" if cell.is_percentage and unit == "%" else unit or cell.unit
    if re.match(r"[+−-]?[\d.,]", text) and not key.endswith("property_class"):
        number, own = split_quantity(text, commas)
        if not own or (units.is_unit(own) and not _is_formula(key, text)):
            text = f"{number} {own or unit.strip('-')}".strip()
    return _value(key, text)


def _is_formula(key: str, text: str) -> bool:
    """A parameter's own reader knows whether 1/2 mm is a length, and 1/t a unit."""
    return key.startswith("parameters.") and bool(re.match(r"[+−-]?[\d.]+\s*/", text))


def combined(groups: Sequence[Sequence[Variant]]) -> list[Variant]:
    """Every combination. The last group changes fastest."""
    if (count := math.prod(map(len, groups))) > MOST_VARIANTS:
        raise InputError(
            f"--vary: that makes {count:,} variants, and a sweep takes {MOST_VARIANTS:,} at most."
        )
    keys = [key for group in groups for key in {key for each in group for key in each.overrides}]
    if twice := sorted(key for key in keys if keys.count(key) > 1):
        raise InputError(f"--vary: {twice[0]} is varied twice. Keep one of the two.")
    return [
        Variant(
            {key: value for each in parts for key, value in each.overrides.items()},
            " ".join(filter(None, (e.name for e in parts))),
        )
        for parts in itertools.product(*groups)
    ]
