"""Set two runs side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from proofstress.figures.records import Figure
from proofstress.report import contents, publishing
from proofstress.report import folder as files
from proofstress.report.document import (
    Bullets,
    Cell,
    Column,
    Document,
    Paragraph,
    Table,
)
from proofstress.report.notebook import Result
from proofstress.results import wording as say
from proofstress.results.record import Quantity
from proofstress.units import listed, pretty

_LEADING = 4  # changes to name in the summary


@dataclass(frozen=True)
class Side:
    name: str
    result: Result
    folder: Path


@dataclass(frozen=True)
class Change:
    name: str
    method: str
    unit: str
    values: tuple[str, str]
    share: float | None  # of the size of A
    within_bars: bool

    @property
    def text(self) -> str:
        if self.within_bars:
            return "same" if self.method == "hand" else "within the bars"
        return say.NOTHING if self.share is None else f"{100 * self.share:+.1f} %"

    @property
    def row(self) -> list[str]:
        return [self.name, self.method, *self.values, self.unit, self.text]


def changes(a: Result, b: Result) -> list[Change]:
    found = []
    for name in dict.fromkeys([*a.quantities, *b.quantities]):
        known = a.quantities.get(name) or b.quantities[name]
        pair = [each.quantities.get(name) or Quantity(label="", unit=known.unit) for each in (a, b)]
        for method, values in (
            ("hand", [e.hand for e in pair]),
            ("FEM", [e.fem if e.convergence != "unconverged" else None for e in pair]),
        ):
            if method == "hand":
                texts, bars = [say.number(each) for each in values], 0.0
            else:
                texts = [
                    say.fem_value(e) if v is not None else e.convergence or say.NOTHING
                    for e, v in zip(pair, values, strict=True)
                ]
                bars = sum(each.fem_error or 0.0 for each in pair)
            first, second = values
            both = first is not None and second is not None and pair[0].unit == pair[1].unit
            step = (second or 0.0) - (first or 0.0)
            if texts not in ([say.NOTHING] * 2, ["singular"] * 2):
                same = both and abs(step) <= bars + 1e-9 * abs(first or 0.0)
                found.append(
                    Change(
                        name,
                        method,
                        pretty(known.unit),
                        (texts[0], texts[1]),
                        step / first if both and first else None,
                        same,
                    )
                )
    return found


def summary(found: Sequence[Change]) -> str:
    moved = [each for each in found if not each.within_bars and each.share]
    ranked = sorted(moved, key=lambda each: (each.method == "hand", -abs(each.share or 0.0)))[
        :_LEADING
    ]
    if not ranked:
        return "No quantity that both have differs by more than its error bars."
    return (
        f"From A to B, {len(moved)} values change. Most: "
        f"{listed([f'{e.name} by {e.method} ({e.text})' for e in ranked])}."
    )


def inputs(a: Result, b: Result) -> list[list[str]]:
    first, second = (dict(contents.flattened(each.inputs, "")) for each in (a, b))
    pairs = (
        [key, first.get(key, say.NOTHING), second.get(key, say.NOTHING)]
        for key in {**first, **second}
    )
    return [row for row in pairs if row[1] != row[2]]


def checks(a: Result, b: Result) -> list[list[str]]:
    def cell(result: Result, name: str) -> str:
        check = result.checks.get(name)
        return (
            f"{say.utilisation(check.utilisation)} {say.outcome(check)}" if check else say.NOTHING
        )

    return [[name, cell(a, name), cell(b, name)] for name in {**a.checks, **b.checks}]


def pictures(a: Side, b: Side) -> Iterator[Figure]:
    """Each field of the main model, for both on one scale."""
    shared = [name for name in a.result.field_files if name in b.result.field_files]
    if not shared:
        return
    from proofstress.figures import custom
    from proofstress.report.vtu import read_fields

    for model in shared:
        both = [read_fields(each.folder, each.result.field_files[model]) for each in (a, b)]
        states = [state for state in both[0].states if state in both[1].states]
        orders = [
            custom.Order(state=each) for each in (states if model == shared[0] else states[:1])
        ]
        if states and all("temperature" in custom.readers(each) for each in both):
            orders[1:] = [
                custom.Order(field, states[-1]) for field in ("principal_1", "temperature")
            ]
        for order in orders:
            lows, highs = zip(*(custom.usual_limits(each, order) for each in both), strict=True)
            for letter, fields in zip("AB", both, strict=True):
                name = f"{model}_{order.field}_{order.state}_{letter.lower()}"
                yield custom.picture(
                    fields,
                    replace(order, limits=(min(lows), max(highs))),
                    name,
                    f"{letter}, {model}: ",
                )


def publish(a: Side, b: Side, folder: Path, formats: Sequence[str]) -> list[str]:
    """Write the report. Returns why any format is missing."""

    def table(caption: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
        columns = [
            Column(each, "number" if each in ("A", "B", "Change") else "text") for each in headings
        ]
        return Table(caption, columns, [[Cell(say.signed(cell)) for cell in row] for row in rows])

    found, sides = changes(a.result, b.result), {"A": a, "B": b}
    headings = "Quantity", "By", "A", "B", "Unit", "Change"
    with files.aside(folder) as scratch:
        drawn = publishing.draw(scratch, list(pictures(a, b)))
        verdicts = [
            f"{letter}: {say.heading(each.result)}. {each.result.summary}"
            for letter, each in sides.items()
        ]
        chapters = [
            contents.chapter(
                "What changes",
                [
                    Bullets("Verdicts", verdicts),
                    table("Inputs that differ", ("Key", "A", "B"), inputs(a.result, b.result)),
                    table(
                        "Values that differ",
                        headings,
                        [each.row for each in found if not each.within_bars],
                    ),
                    table("Utilisation", ("Check", "A", "B"), checks(a.result, b.result)),
                ],
            ),
            contents.chapter(
                "Fields",
                [
                    Paragraph("Each pair of pictures shares one colour scale."),
                    *map(contents.picture, drawn),
                ]
                if drawn
                else [],
            ),
            contents.chapter(
                "What stays",
                [
                    table(
                        "Values that do not differ",
                        headings,
                        [e.row for e in found if e.within_bars],
                    )
                ],
            ),
            contents.chapter("Assumptions and cautions", _notes(a.result, b.result)),
        ]
        particulars = [(letter, each.result.title) for letter, each in sides.items()]
        particulars += [
            (f"Input hash of {letter}", (each.result.input_hash or "")[:16])
            for letter, each in sides.items()
        ]
        worse = max(a.result, b.result, key=lambda e: (e.exit_code, say.standing(e) != "pass"))
        document = Document(
            f"{a.name} against {b.name}",
            say.standing(worse),
            "Comparison",
            summary(found),
            particulars,
            [e for e in chapters if e.blocks],
        )
        missing = publishing.publish(scratch, scratch, document, formats, "comparison")
        for name in files.files_in(scratch):
            files.write_whole(folder / name, (scratch / name).read_bytes())
    return missing


def _notes(a: Result, b: Result) -> list[Bullets]:
    first, second = (
        [*(f"{say.NOT_CHECKED}: {text}" for text in e.not_checked), *e.cautions, *e.assumptions]
        for e in (a, b)
    )
    return [
        Bullets("A alone", [each for each in first if each not in second]),
        Bullets("B alone", [each for each in second if each not in first]),
        Bullets("Both", [each for each in first if each in second]),
    ]
