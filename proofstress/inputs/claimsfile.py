"""Read the analyst's own figures from a table with the columns quantity, value and unit."""

import re
from collections.abc import Mapping
from pathlib import Path

from proofstress import units
from proofstress.errors import InputError, refuse, suggest
from proofstress.handcalc.claims import Claim
from proofstress.inputs.numbers import split_quantity
from proofstress.inputs.schema import as_typed
from proofstress.inputs.table import read_table

_COLUMNS = ("quantity", "value", "unit")
_LAYOUT = "The header is quantity,value,unit and a row is like pressure_max,47.55,MPa."


def read_claims(path: Path, known_units: Mapping[str, str]) -> list[Claim]:
    """The claims in a table. `known_units` holds the unit of each quantity."""
    table = read_table(
        path, lambda row: set(_COLUMNS) <= {cell.lower() for cell in row}, _LAYOUT, False
    )
    header, delimiter = [cell.lower() for cell in table.header], table.delimiter or ","
    if any(header.count(column) > 1 for column in _COLUMNS):
        raise InputError(f"{path}: names a column twice. {_LAYOUT}")
    rows = [(line, [row[header.index(column)] for column in _COLUMNS]) for line, row in table.rows]
    decimal_comma = table.has_decimal_commas(header.index("value"))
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
