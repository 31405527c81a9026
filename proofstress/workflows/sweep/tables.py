"""Write a sweep down: a CSV table, a workbook and plots."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from proofstress.arrays import Floats
from proofstress.errors import refuse, suggest
from proofstress.figures.records import Chart, Curve
from proofstress.inputs.numbers import split_quantity
from proofstress.report.folder import write_whole
from proofstress.report.notebook import Result
from proofstress.results import wording
from proofstress.results.wording import printable
from proofstress.units import is_unit, pretty, size_of
from proofstress.workflows.sweep.running import Record
from proofstress.workflows.sweep.variants import Variant

Row = dict[str, str | float | None]
_MOST_PLOTS, _MOST_LINES, _MOST_CAUTIONS = 6, 7, 8


@dataclass(frozen=True)
class Sweep:
    variants: Sequence[Variant]
    records: Sequence[Record]
    results: Sequence[Result | None]
    notes: Sequence[str]

    @property
    def keys(self) -> list[str]:
        return list(
            dict.fromkeys(
                key
                for each in self.variants
                for key, value in each.overrides.items()
                if value is not None
            )
        )

    def rows(self) -> Iterator[Row]:
        keys = self.keys
        for number, (variant, record, result) in enumerate(
            zip(self.variants, self.records, self.results, strict=True), 1
        ):
            row: Row = {"variant": variant.name or number}
            row |= {
                key: v
                if isinstance(v := variant.overrides.get(key), int | float | None)
                else str(v)
                for key in keys
            }
            row |= {"status": record.status, "message": record.message}
            for name, each in result.quantities.items() if result else ():
                unit = f" [{each.unit}]" * (each.unit != "1")
                row |= {f"{name}.hand{unit}": each.hand} if each.hand is not None else {}
                if each.convergence:
                    row |= {
                        f"{name}.fem{unit}": each.fem,
                        f"{name}.fem_error{unit}": each.fem_error,
                        f"{name}.convergence": each.convergence,
                    }
            row |= {
                f"check.{name}": each.utilisation
                for name, each in (result.checks.items() if result else ())
            }
            row["verdict"] = wording.heading(result).lower() if result else record.status
            row["not_checked"] = " ".join(result.not_checked) if result else ""
            yield row


def cautions(results: Sequence[Result | None]) -> list[str]:
    """The commonest. A sweep writes no report in which they could be read."""
    counts = Counter(caution for each in results if each for caution in set(each.cautions))
    ranked = sorted(counts, key=lambda caution: (-counts[caution], caution))
    lines = [f"Caution, in {counts[each]:,} of {len(results):,}: {each}" for each in ranked]
    if left := lines[_MOST_CAUTIONS:]:
        lines[_MOST_CAUTIONS:] = [f"{len(left):,} more cautions are in journal.jsonl."]
    return lines


def write_tables(sweep: Sweep, folder: Path) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    rows = list(sweep.rows())
    header = list(dict.fromkeys(key for row in rows for key in row))
    lines: list[Sequence[str | float | None]] = [
        header,
        *([row.get(key) for key in header] for row in rows),
    ]
    csv.writer(text := io.StringIO()).writerows([_inert(cell) for cell in line] for line in lines)
    write_whole(folder / "sweep.csv", text.getvalue())

    book = openpyxl.Workbook(write_only=True)
    for title, content in (("Variants", lines), ("Notes", [[each] for each in sweep.notes])):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2" if content is lines else None
        for n, heading in enumerate(header if content is lines else (), 1):
            sheet.column_dimensions[openpyxl.utils.get_column_letter(n)].width = min(
                len(heading) + 3, 45
            )
        for line in content:
            cells: list[Any] = [
                WriteOnlyCell(sheet, printable(each)) if isinstance(each, str) else each
                for each in line
            ]
            for cell in (each for each in cells if hasattr(each, "data_type")):
                cell.data_type = "s"  # text, whatever it starts with
            sheet.append(cells)
    book.save(stream := io.BytesIO())
    write_whole(folder / "sweep.xlsx", stream.getvalue())


def _inert(cell: str | float | None) -> str | float | None:
    """A spreadsheet would run text that starts like a formula."""
    if (
        isinstance(cell, str)
        and re.match(r"\s*[=+@-]", cell)
        and not re.fullmatch(r"[+-][\d.]+(e[+-]?\d+)? [\w/*^°]+", cell)
    ):
        return f"'{cell}"
    return cell


def _axis(values: Sequence[object]) -> tuple[list[float], str] | None:
    """The values as numbers in the unit of the first, if they are all of that kind."""
    try:
        parts = [split_quantity(str(each)) for each in values]
    except ValueError:
        return None
    unit = parts[0][1]
    if not all(
        own == unit or (is_unit(own) and is_unit(unit) and "deg" not in own + unit)
        for _, own in parts
    ):
        return None
    return [
        float(number) * (1 if own == unit else size_of(own) / size_of(unit))
        for number, own in parts
    ], unit


def charts(sweep: Sweep, wanted: Sequence[str]) -> list[Chart]:
    """Each quantity against the key with most values, and a line for each setting of the others."""
    solved = [
        (variant, result)
        for variant, result in zip(sweep.variants, sweep.results, strict=True)
        if result
    ]
    series: dict[str, dict[str, list[float]]] = {}
    labels = {"utilisation": "Greatest utilisation"}
    for n, (_, result) in enumerate(solved):
        values = {
            ("utilisation", ""): max(
                (e.utilisation for e in result.checks.values() if e.utilisation and not e.waived),
                default=np.nan,
            )
        }
        for name, each in result.quantities.items():
            labels[name] = f"{each.label}, {pretty(each.unit)}".removesuffix(", ")
            values |= {
                (name, way): v
                for way, v in (("hand", each.hand), ("FEM", each.fem))
                if v is not None and (way == "hand" or each.convergence != "unconverged")
            }
        for (name, way), value in values.items():
            series.setdefault(name, {}).setdefault(way, [np.nan] * len(solved))[n] = value
    for name in (each for each in wanted if each not in series and series):
        raise refuse("--plot", f'"{name}"', suggest(name, series))
    if not solved:
        return []
    columns = {key: [variant.overrides.get(key) for variant, _ in solved] for key in sweep.keys}
    key = max(columns, key=lambda each: len(set(map(str, columns[each]))), default="")
    axis = _axis(columns[key]) if key else None
    x, x_label = (
        (np.array(axis[0]), f"{key}, {axis[1]}".removesuffix(", "))
        if axis
        else (np.arange(1.0, len(solved) + 1), "Variant that was solved")
    )
    settings = np.array(
        [
            ", ".join(str(each[n]) for other, each in columns.items() if other != key)
            for n in range(len(solved))
        ]
    )
    lined = bool(axis) and len(set(settings)) <= _MOST_LINES
    groups = (
        {name: np.flatnonzero(settings == name) for name in dict.fromkeys(settings)}
        if lined
        else {"": np.arange(len(solved))}
    )

    def chart(name: str) -> Chart:
        curves = [
            Curve(
                ", ".join(filter(None, (setting, way))),
                x[order],
                np.array(values)[order],
                colour if len(groups) > 1 else int(way == "FEM"),
                "points"
                if not lined or len(order) < 2
                else "dashed"
                if way == "hand" and "FEM" in series[name]
                else "solid",
            )
            for colour, (setting, chosen) in enumerate(groups.items())
            for order in [chosen[np.argsort(x[chosen])]]
            for way, values in series[name].items()
        ]
        return Chart(re.sub(r"\W", "_", name), "Curves", "", x_label, labels[name], curves)

    return [chart(name) for name in wanted or _telling(series)]


def _telling(series: dict[str, dict[str, list[float]]]) -> list[str]:
    """The quantities that change, FEM's first, less those that only repeat another's shape."""
    chosen: dict[str, Floats] = {}
    for name in sorted(series, key=lambda each: (each != "utilisation", "FEM" not in series[each])):
        values = np.nan_to_num(list(series[name].values())[-1])
        if np.ptp(values) > 1e-3 * np.abs(values).max():
            shape = values / np.abs(values).max()
            if not any(np.allclose(shape, each, atol=1e-3) for each in chosen.values()):
                chosen[name] = shape
    return list(chosen)[:_MOST_PLOTS] or list(series)[:1]
