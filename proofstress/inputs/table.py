"""Read a table as people save it: CSV with any usual separator, TSV, or an Excel workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from proofstress.errors import InputError, refuse
from proofstress.inputs.text import LARGEST_FILE, decoded, read_bytes

MOST_ROWS, MOST_COLUMNS = 200_000, 500
Rows = list[tuple[int, list[str]]]  # each with its line


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: Rows  # as wide as the header
    delimiter: str  # empty for a workbook

    def has_decimal_commas(self, column: int | None = None) -> bool:
        """Whether some figure shows beyond doubt that a comma is the decimal mark here."""
        cells = (
            cell for _, row in self.rows for cell in (row if column is None else [row[column]])
        )
        pattern = r"[+−-]?(0,\d+|[\d ]+,(\d{1,2}|\d{4,}))([eE][+-]?\d+)?( .*)?"
        return self.delimiter not in ("", ",") and any(
            re.fullmatch(pattern, cell) for cell in cells
        )


def read_table(
    path: Path, is_header: Callable[[list[str]], bool], layout: str, prints_text: bool
) -> Table:
    """Whatever stands above the header is passed over, and so are empty rows and # comments."""
    raw = read_bytes(path)
    readings = (
        _sheets(raw, path)
        if raw.startswith(b"PK\x03\x04")
        else _splits(decoded(raw, path, prints_text), path)
    )
    found = [
        (delimiter, rows, index)
        for delimiter, rows in readings
        if (index := next((n for n, (_, row) in enumerate(rows[:200]) if is_header(row)), None))
        is not None
    ]
    if not found:
        raise InputError(f"{path}: has no header row. {layout}")
    if len(found) > 1 and not found[0][0]:
        raise InputError(f"{path}: more than one of its sheets holds such a table. Keep one.")
    delimiter, rows, index = max(found, key=lambda each: len(each[1][each[2]][1]))
    header, body = rows[index][1], []
    while header and not header[-1]:
        header.pop()
    for line, row in rows[index + 1 :]:
        if any(row) and not re.match(r"#(?![A-Z/0]+[!?]|N/A)", row[0]):
            if any(row[len(header) :]):
                advice = "Use a decimal point, or separate the columns with semicolons."
                raise refuse(f"{path}, line {line}", "more cells than the header has", advice)
            body.append((line, (row + [""] * len(header))[: len(header)]))
    if not body:
        raise InputError(f"{path}: has no rows under its header. {layout}")
    return Table(header, body, delimiter)


def _splits(text: str, path: Path) -> Iterator[tuple[str, Rows]]:
    for delimiter in ";\t,|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            yield delimiter, [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise InputError(f"{path}: cannot be read as a table: {error}.") from None


def _sheets(raw: bytes, path: Path) -> list[tuple[str, Rows]]:
    import openpyxl

    try:
        if (
            sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(raw)).infolist())
            > 20 * LARGEST_FILE
        ):
            raise InputError(
                f"{path}: unpacks to more than {20 * LARGEST_FILE // 10**6} MB. Is it the right "
                "file?"
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that are not read
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            return [
                ("", _rows(sheet, path))
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception:
        raise InputError(f"{path}: is not an Excel workbook (.xlsx), or is damaged.") from None


def _rows(sheet: Any, path: Path) -> Rows:
    sheet.reset_dimensions()  # programs get them wrong
    rows = []
    for line, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        if line > MOST_ROWS:
            raise InputError(f"{path}: has more than {MOST_ROWS:,} rows.")
        rows.append(
            (
                line,
                [
                    f"{e:.15g}" if isinstance(e, float) else "" if e is None else str(e).strip()
                    for e in cells[:MOST_COLUMNS]
                ],
            )
        )
    return rows
