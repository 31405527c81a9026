"""The report: its figures, one document, and that document in each format."""

from collections.abc import Sequence
from pathlib import Path

from proofstress.postprocess.figures import ConvergencePlots, Figure, Series
from proofstress.postprocess.findings import FemFindings, HandFindings
from proofstress.postprocess.report import contents, html
from proofstress.postprocess.report.document import FIGURES, Picture
from proofstress.postprocess.results import Result


def write_report(path: Path, result: Result, hand: HandFindings, fem: FemFindings | None) -> Result:
    """Write the report and its figures. The result comes back with a caution if any is missing."""
    from proofstress.postprocess.plots import draw_all

    drawn = [*hand.figures(), *(fem.figures() if fem else ()), *_convergence(result)]
    figures = list({figure.name: figure for figure in drawn}.values())
    failures = draw_all(figures, path.parent / FIGURES)
    missing = [
        f"Not drawn: {', '.join(name for name in failures if failures[name] == reason)}. {reason}"
        for reason in dict.fromkeys(failures.values())
    ]
    result = result.model_copy(update={"cautions": [*result.cautions, *missing]})
    pictures = [
        (
            each.chapter,
            Picture(name=each.name, caption=each.caption, failure=failures.get(each.name)),
        )
        for each in figures
    ]
    document = contents.document(result, hand.sheet, pictures)
    path.write_text(html.page(document, path.parent), "utf-8")
    return result


def _convergence(result: Result) -> Sequence[Figure]:
    series = [
        Series(name, q.unit, q.level_unknowns or (), q.levels, q.fem_error, q.convergence)
        for name, q in result.quantities.items()
        if q.convergence and q.levels and len(q.levels) > 1 and any(q.levels)
    ]
    caption = "Each FEM quantity on each mesh. The shaded band is the error bar of the finest."
    return [ConvergencePlots("convergence", "Convergence", caption, series)] if series else []
