"""The cells of a table, whichever kind of file it comes from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

Rows = list[tuple[int, list[str]]]  # each with its line


@dataclass(frozen=True)
class Cell:
    """A workbook's cell says more than its text."""

    text: str = ""  # a number with all its digits
    last_digit: float | None = None  # the worth of the last one that the cell shows
    unit: str = ""  # that the cell shows beside its number
    is_percentage: bool = False  # whether 0.05 is shown as 5 %
    fault: str = ""  # why it has no value, and what to do
    shows_its_fault: bool = False  # an error or a date, which nothing takes for a number

    def read(self) -> str:
        if self.fault:
            raise ValueError(self.fault)
        return self.text


@dataclass(frozen=True)
class Merged:
    """A block of cells that shows the value of its first."""

    lines: range
    columns: range  # from 0


@dataclass(frozen=True)
class Grid:
    """A sheet, or a text file split by one delimiter."""

    rows: Rows
    delimiter: str = ""  # empty for a sheet
    merged: Sequence[Merged] = ()
    cell: Callable[[int, int], Cell] | None = None  # by line and column; it may have to calculate
