"""Read the analyst's own figures from a table with the columns quantity, value and unit."""

import csv
import io
import re
from collections.abc import Mapping
from pathlib import Path

from proofstress import units
from proofstress.errors import InputError, refuse, suggest
from proofstress.handcalc.claims import Claim
from proofstress.inputs.numbers import split_quantity
from proofstress.inputs.schema import as_typed
from proofstress.inputs.text import read_text

_COLUMNS = ("quantity", "value", "unit")
_LAYOUT = "The header is quantity,value,unit and a row is like pressure_max,47.55,MPa."


def read_claims(path: Path, known_units: Mapping[str, str]) -> list[Claim]:
    """The claims in a CSV or TSV file. `known_units` holds the unit of each quantity."""
    delimiter, rows = _table(path)
    decimal_comma = delimiter != "," and any(_shows_decimal_comma(row[1]) for _, row in rows)
    claims: dict[str, Claim] = {}
    faults, folded = [], {name.casefold(): name for name in known_units}
    for line, (typed_name, value, unit) in rows:
        name = re.sub(r"\s+", "_", typed_name)
        name = name if name in known_units else folded.get(name.casefold(), name)
        place = f"{path}, line {line}"
        if name not in known_units:
            advice = f"This case has no such hand value. {suggest(name, known_units)}"
            faults.append(refuse(place, f'"{typed_name}"', advice))
        elif name in claims:
            faults.append(refuse(place, f"{name} a second time", "Keep one of the two rows."))
        else:
            try:
                claims[name] = _claim(name, value, unit, known_units[name], decimal_comma)
            except ValueError as error:
                example = f"Example: {delimiter.join((name, '12.5', known_units[name]))}"
                found = as_typed(f"{value} {unit}".strip())
                faults.append(refuse(f"{place}, {name}", found, f"{error} {example}"))
    if faults:
        raise InputError("\n".join(map(str, faults)))
    return list(claims.values())


def _shows_decimal_comma(value: str) -> bool:
    return bool(re.fullmatch(r"[+−-]?(0,\d+|[\d ]+,(\d{1,2}|\d{4,}))([eE].*)?", value))


def _claim(name: str, value: str, unit: str, like: str, decimal_comma: bool) -> Claim:
    number, trailing = split_quantity(value, decimal_comma)
    if trailing and unit:
        raise ValueError("The value holds more than a number.")
    unit = "" if unit == "-" else unit or trailing
    if not unit and like != "1":
        raise ValueError("The unit is missing.")
    size = units.to_internal(1.0, unit, like)
    last_digit = 10.0 ** min(int(number.as_tuple().exponent), 300)
    return Claim(name, float(number) * size, last_digit * size)


def _table(path: Path) -> tuple[str, list[tuple[int, list[str]]]]:
    """The delimiter, and the three cells of each row under the header with its line number."""
    text = read_text(path)
    for delimiter in ",;\t":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise InputError(f"{path}: cannot be read as a table: {error}.") from None
        for index, (_, row) in enumerate(rows):
            header = [cell.lower() for cell in row]
            if set(_COLUMNS) <= set(header):
                return delimiter, _body(path, header, rows[index + 1 :])
    raise InputError(f"{path}: has no header row. {_LAYOUT}")


def _body(
    path: Path, header: list[str], rows: list[tuple[int, list[str]]]
) -> list[tuple[int, list[str]]]:
    if any(header.count(column) > 1 for column in _COLUMNS):
        raise InputError(f"{path}: names a column twice. {_LAYOUT}")
    body = []
    for line, row in rows:
        if not any(row) or row[0].startswith("#"):
            continue
        if any(row[len(header) :]):
            advice = "Use a decimal point, or separate the columns with semicolons."
            raise refuse(f"{path}, line {line}", "more cells than the header has", advice)
        padded = row + [""] * len(header)
        body.append((line, [padded[header.index(column)] for column in _COLUMNS]))
    if not body:
        raise InputError(f"{path}: holds no claims. {_LAYOUT}")
    return body
