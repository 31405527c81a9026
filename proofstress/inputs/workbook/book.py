"""The values of a workbook's cells: as stored, or calculated where a stored one is missing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from proofstress.inputs.cells import Cell
from proofstress.inputs.workbook.calculation import NotCalculated, Value, calculate
from proofstress.inputs.workbook.formats import shown

Place = tuple[int, int]  # line from 1, column from 0
_MOST_LOOKED_UP = 5_000_000  # cells, in all formulas together: a few seconds
_STALE = 1e-6  # far above the round-off between two programs, and below any digit that is shown
_SAVE = "Open the workbook, calculate it and save it; or type the value."


@dataclass(frozen=True)
class Stored:
    value: Value
    number_format: str = "General"
    formula: str = ""
    fault: str = ""  # a date or an error


@dataclass
class Book:
    sheets: Mapping[str, Mapping[Place, Stored]]  # by their names, folded
    names: Mapping[tuple[str, str], str]  # references by sheet, or "" for all, and name, folded
    is_uncalculated: bool  # whether its writer asks that it be calculated when it is opened
    is_exact: bool  # false if it is set to calculate with the digits that are shown
    _values: dict[tuple[str, Place], Value | NotCalculated] = field(default_factory=dict)
    _looked_up: int = 0

    def cell(self, sheet: str, line: int, column: int) -> Cell:
        stored = self.sheets[sheet].get((line, column), Stored(None))
        if stored.fault:
            return Cell(str(stored.value), fault=stored.fault, shows_its_fault=True)
        try:
            value = self._value(sheet, (line, column))
        except NotCalculated as reason:
            fault = f"It has no stored value, and cannot be calculated here: {reason}. {_SAVE}"
            return Cell(stored.formula, fault=fault)
        if (
            isinstance(value, float)
            and isinstance(stored.value, float)
            and not self.is_uncalculated
        ):
            if not math.isclose(value, stored.value, rel_tol=_STALE, abs_tol=1e-12):
                fault = f"It shows {stored.value:.7g}, but its formula gives {value:.7g}. {_SAVE}"
                return Cell(stored.formula, fault=fault)
            value = stored.value
        if isinstance(value, float):
            return shown(value, stored.number_format)
        return Cell(str(value).lower() if isinstance(value, bool) else (value or "").strip())

    def _value(self, sheet: str, place: Place) -> Value:
        stored = self.sheets[sheet].get(place, Stored(None))
        if stored.fault:
            raise NotCalculated(f"it uses a cell that holds {stored.value}")
        if not stored.formula:
            return stored.value
        if (sheet, place) not in self._values:
            # What a circle of references meets when it comes round.
            self._values[sheet, place] = NotCalculated("it refers to itself")
            self._values[sheet, place] = self._calculated(sheet, stored)
        if isinstance(value := self._values[sheet, place], NotCalculated):
            raise NotCalculated(str(value))
        return value

    def _calculated(self, sheet: str, stored: Stored) -> Value | NotCalculated:
        has_value = stored.value is not None and not (self.is_uncalculated and stored.value == 0)
        if has_value and not self.is_exact:
            return stored.value
        try:
            return calculate(stored.formula, lambda reference: self._look_up(sheet, reference))
        except RecursionError:
            return stored.value if has_value else NotCalculated("its chain of cells is too long")
        except NotCalculated as reason:
            return stored.value if has_value else reason

    def _look_up(self, sheet: str, reference: str) -> list[Value]:
        from openpyxl.utils import range_boundaries

        name = reference.casefold()
        named = self.names.get((sheet, name)) or self.names.get(("", name))
        title, _, cells = (named or reference).rpartition("!")
        sheet = title.strip("'").replace("''", "'").casefold() or sheet
        try:
            left, top, right, bottom = range_boundaries(cells)
        except ValueError:
            left = top = right = bottom = None
        if sheet not in self.sheets or not (left and top and right and bottom):
            raise NotCalculated(f"it refers to {reference}")
        self._looked_up += (right - left + 1) * (bottom - top + 1)
        if self._looked_up > _MOST_LOOKED_UP:
            raise NotCalculated("its ranges are too large")
        lines, columns = range(top, bottom + 1), range(left - 1, right)
        return [self._value(sheet, (line, column)) for line in lines for column in columns]
