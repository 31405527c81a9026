"""Read the visible sheets of an Excel workbook. No macro runs, and no link is followed."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from proofstress.errors import InputError
from proofstress.inputs.cells import Grid, Merged, Rows
from proofstress.inputs.text import LARGEST_FILE
from proofstress.inputs.workbook.book import Book, Place, Stored

MOST_ROWS, MOST_COLUMNS = 200_000, 500
_LARGEST_UNPACKED = 20 * LARGEST_FILE
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")


def grids(raw: bytes, path: Path) -> list[Grid]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(raw))
        if sum(each.file_size for each in archive.infolist()) > _LARGEST_UNPACKED:
            raise InputError(
                f"{path}: unpacks to more than {_LARGEST_UNPACKED // 10**6} MB. Is it the right "
                "file?"
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that are not read
            return _grids(raw, archive, path)
    except InputError:
        raise
    except Exception:
        raise InputError(f"{path}: is not an Excel workbook (.xlsx), or is damaged.") from None


def _grids(raw: bytes, archive: zipfile.ZipFile, path: Path) -> list[Grid]:
    import openpyxl

    # openpyxl gives a cell's value or its formula, never both; and merged cells only at a cost in
    # memory that has no bound.
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=only, keep_links=False)
        for only in (True, False)
    )
    sheets: dict[str, dict[Place, Stored]] = {}
    merged: dict[str, list[Merged]] = {}
    for sheet in values.worksheets:
        title, source = sheet.title.casefold(), archive.read(sheet._worksheet_path)
        sheets[title] = stored = {place: _stored(cell) for place, cell in _cells(sheet, path)}
        for place, cell in _cells(formulas[sheet.title], path) if _FORMULA.search(source) else ():
            if cell.data_type == "f":
                text = cell.value if isinstance(cell.value, str) else "={array}"
                empty = Stored(None, cell.number_format or "General")
                stored[place] = replace(stored.get(place, empty), formula=text)
        if sheet.sheet_state == "visible":
            merged[title] = [_merged(each.decode()) for each in _MERGED.findall(source)]
    book = Book(sheets, _names(values), *_settings(archive))
    return [
        Grid(_rows(sheets[title]), merged=blocks, cell=partial(book.cell, title))
        for title, blocks in merged.items()
    ]


def _cells(sheet: Any, path: Path) -> Iterator[tuple[Place, Any]]:
    sheet.reset_dimensions()  # programs get them wrong
    for line, cells in enumerate(sheet.iter_rows(), 1):
        if line > MOST_ROWS:
            raise InputError(f"{path}: has more than {MOST_ROWS:,} rows.")
        for column, cell in enumerate(cells[:MOST_COLUMNS]):
            if cell.value is not None or cell.data_type == "str":  # a formula that gave ""
                yield (line, column), cell


def _stored(cell: Any) -> Stored:
    value, fault = "" if cell.value is None else cell.value, ""
    if cell.data_type == "e":
        fault = "It is an error. Mend the cell, and save the workbook."
    elif isinstance(value, int) and not isinstance(value, bool):
        value = float(value)
    elif not isinstance(value, str | float | bool):
        fault = "The workbook holds it as a date or a time. Format the cell, and type it again."
        value = str(value)
    return Stored(value, cell.number_format or "General", fault=fault)


def _merged(reference: str) -> Merged:
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference)
    return Merged(range(top, bottom + 1), range(left - 1, right))


def _names(book: Any) -> dict[tuple[str, str], str]:
    scopes = {"": book, **{sheet.title.casefold(): sheet for sheet in book.worksheets}}
    return {
        (title, name.casefold()): each.attr_text
        for title, scope in scopes.items()
        for name, each in scope.defined_names.items()
    }


def _settings(archive: zipfile.ZipFile) -> tuple[bool, bool]:
    """Whether it is uncalculated, and exact. openpyxl takes the first for true unless it is set."""
    source = b"".join(archive.read(e) for e in archive.namelist() if e.endswith("workbook.xml"))
    return (
        bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", source)),
        not re.search(rb"""fullPrecision=["'](0|false)""", source),
    )


def _rows(cells: Mapping[Place, Stored]) -> Rows:
    """Enough to find the table, and to tell an empty cell from a full one."""
    rows: dict[int, list[str]] = {}
    for (line, column), stored in sorted(cells.items(), key=lambda each: each[0]):
        row = rows.setdefault(line, [])
        text = stored.formula if stored.value is None else str(stored.value).strip()
        row += [*[""] * (column - len(row)), text]
    return list(rows.items())
