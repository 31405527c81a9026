"""One run, from the case to its result and its files."""

import datetime
import hashlib
import json
import os
import platform
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from typing import Any

from proofstress import __version__, watch
from proofstress.cases import bundled
from proofstress.cases.attempts import attempted
from proofstress.cases.head_start import start_for
from proofstress.cases.kinds import Analysis, analyse
from proofstress.errors import OUT_OF_MEMORY, SolveError, refuse
from proofstress.figures.records import unconverged
from proofstress.handcalc.claims import Judgement, judge
from proofstress.handcalc.sheet import Sheet
from proofstress.inputs.casefile import read_case, with_overrides
from proofstress.inputs.claimsfile import is_own_sheet, read_claims
from proofstress.inputs.own_sheet import OwnSheet, read_own_sheet
from proofstress.inputs.schema import Case, Limits
from proofstress.inputs.unused import flag
from proofstress.progress import one_at_a_time
from proofstress.report import output
from proofstress.report.findings import FemFindings, HandFindings, without_coarse_verdicts
from proofstress.report.folder import begin, write_whole
from proofstress.report.head_start import drawn_ahead
from proofstress.report.notebook import InMemory, Result
from proofstress.results import comparison, gate, own_figures, shortfalls, waivers

_LIBRARIES = "numpy", "scipy", "scikit-fem", "gmsh", "pint", "pydantic", "matplotlib", "pyvista"
_REPORTS = "html", "pdf", "docx"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, passed on once the run has written what it had."""

    def __init__(self, result: Result) -> None:
        super().__init__("The run was interrupted. What it had is this exception's `result`.")
        self.result = result


def run(
    case: str | os.PathLike[str] | Mapping[str, Any],
    *,
    out: str | os.PathLike[str] | None = None,
    overrides: Mapping[str, Any] | None = None,
    claims: str | os.PathLike[str] | None = None,
    hand_only: bool = False,
    report: str = "html",
    baseline: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
    time_limit: float | None = None,
) -> Result:
    """Verify a case: a TOML file, the name of a bundled example, or the same tables as a mapping.

    Files are written only if `out` names a folder. `overrides` sets dotted keys, and None removes
    one. `claims` is a table of your own figures. `report` is "none", or any of "html,pdf,docx".
    `baseline` is an earlier `results.json`, from which nothing may have moved. `progress` is called
    with a line of text before each long step and after each mesh, from any thread but never from
    two at once. After `time_limit` seconds the solving ends, and the result holds what there is
    by then.

    Bad input raises `InputError`. Every other outcome, a failed solve too, is in the result.
    Ctrl-C acts as the time limit does, and then raises a `KeyboardInterrupt` with a `result`.
    """
    clock = watch.Watch(watch.seconds(time_limit))
    formats = formats_of(report)
    tables, folder = load(case, overrides or {})
    if not hand_only:
        start_for(tables)
    with watch.following(watch.Watch(cautions=clock.cautions)):  # it may make the first mesh
        analysis = analyse(tables, folder)
        hand = analysis.by_hand
    checks = [*(each.name for each in hand.sheet.criteria), *hand.sheet.checks_by_fem]
    waivers.refuse_unknown(analysis.case.criteria.waive, checks)
    judged, own = _judged(hand.sheet, claims, analysis.case.claims or {})
    if own:
        hand = replace(hand, listings={**hand.listings, **own_figures.listings(own)})
    earlier = None if baseline is None else output.read(Path(baseline))
    say = one_at_a_time(progress) if progress else lambda text: None
    if out is not None:
        begin(Path(out), formats)
        output.prepare([] if hand_only else formats, getattr(analysis, "is_flat", False))
        hand = drawn_ahead(hand) if formats else hand

    clock.unit_of = partial(_unit_of, analysis, hand.sheet)
    with watch.watching(clock):
        hand, fem, errors = (hand, None, []) if hand_only else _by_fem(analysis, hand, say)
        fem = drawn_ahead(fem) if fem and out is not None and formats else fem
        result = _result(analysis, hand, fem, judged, errors, earlier, clock.shortfalls)
        result._in_memory = InMemory(hand, fem)
        if out is not None:
            result = output.write(Path(out), result, hand, fem, formats, say)
    if out is not None and own and own.proposals:
        proposed = own_figures.as_toml(own, analysis.case.claims or {})
        write_whole(Path(out, own_figures.PROPOSED), proposed)
    if clock.is_interrupted:
        raise Interrupted(result)
    return result


def load(
    case: str | os.PathLike[str] | Mapping[str, Any], overrides: Mapping[str, Any]
) -> tuple[dict[str, Any], Path]:
    """The tables of a case, not yet checked, and the folder at which its paths start."""
    if isinstance(case, Mapping):
        return with_overrides(case, overrides), Path()
    path = bundled.locate(os.fspath(case))
    here = {  # a path on the command line starts where the user stands
        key: os.path.abspath(value)
        for key, value in overrides.items()
        if (key.endswith(".file") or key == "workbook")
        and isinstance(value, str)
        and os.path.isfile(value)
    }
    return with_overrides(read_case(path), {**overrides, **here}), path.parent


def formats_of(report: str) -> list[str]:
    formats = (
        []
        if report == "none"
        else list(dict.fromkeys(each.strip().lower() for each in report.split(",")))
    )
    if any(each not in _REPORTS for each in formats):
        advice = f"Type any of {','.join(_REPORTS)}, or none."
        raise refuse("--report", f'"{report}"', advice)
    return formats


def _judged(
    sheet: Sheet, claims: str | os.PathLike[str] | None, kept: Mapping[str, str]
) -> tuple[dict[str, Judgement], OwnSheet | None]:
    """`kept` is the case's table from the analyst's symbols to our names."""
    if claims is None:
        if kept:
            flag(sheet, "claims", "--claims names no file")
        return {}, None
    path = bundled.locate(os.fspath(claims), bundled.CLAIMS)
    if is_own_sheet(path, sheet.steps):
        own = read_own_sheet(path, sheet, kept)
        own_figures.write_on(sheet, own)
        return judge(sheet, own.claims), own
    known = [*(each for each in sheet.inputs if each.name in kept.values()), *sheet.steps.values()]
    return judge(sheet, read_claims(path, {each.name: each.unit for each in known}, kept)), None


def _unit_of(analysis: Analysis, sheet: Sheet, name: str) -> str | None:
    """Of a value that a study reads. A kind whose readings are not steps of its sheet says so."""
    from proofstress.cases.strength import label_of

    if own := getattr(analysis, "unit_of", None):
        unit: str | None = own(name)
        return unit
    return sheet.steps[name].unit if name in sheet.steps else "MPa" if label_of(name) else None


def _by_fem(
    analysis: Analysis, hand: HandFindings, say: Callable[[str], None]
) -> tuple[HandFindings, FemFindings | None, list[str]]:
    """With the errors. The picture of a failure joins the hand figures."""
    try:
        fem = attempted(f"The {analysis.case.kind}", partial(analysis.by_fem, say))
    except SolveError as error:
        pictured = getattr(error, "figures", tuple)
        return replace(hand, figures=lambda: [*hand.figures(), *pictured()]), None, [str(error)]
    except MemoryError:
        return hand, None, [OUT_OF_MEMORY]
    errors = shortfalls.errors(watch.current().shortfalls)
    if fem is None or (errors and not fem.meshes):
        return hand, None, errors
    found = without_coarse_verdicts(fem)
    waiting = [n for n, e in found.quantities.items() if e.estimate.convergence == "unconverged"]
    if not waiting:
        return hand, found, errors
    errors.append(
        f"Not converged to {100 * analysis.case.mesh.tolerance:g} % "
        f"({found.stopped_by}): {', '.join(waiting)}."
    )
    return hand, replace(found, figures=lambda: list(map(unconverged, found.figures()))), errors


def _result(
    analysis: Analysis,
    hand: HandFindings,
    fem: FemFindings | None,
    judged: Mapping[str, Judgement],
    errors: list[str],
    baseline: Result | None,
    undone: Sequence[watch.Shortfall],
) -> Result:
    case, sheet = analysis.case, hand.sheet
    quantities = comparison.compare(sheet, fem, judged)
    checks = {
        each.name: comparison.check(each, sheet, fem, bool(errors)) for each in sheet.criteria
    }
    checks |= {**fem.checks, **dict(gate.limit_checks(case.limits, quantities))} if fem else {}
    if baseline:  # a value that the run did not get to has not moved
        checks["baseline"] = gate.baseline_check(baseline, quantities, bool(fem) and not undone)
    if undone:
        checks = shortfalls.withheld(checks)
    checks = waivers.marked(case.criteria.waive, checks)
    cautions = list(sheet.cautions)
    if fem:
        cautions += [*fem.cautions, *watch.current().cautions.values()]
        cautions += [] if undone else waivers.idle_limits(case.criteria.waive, checks)
        errors = errors or [
            f"{name}: {each.note}"
            for name, each in checks.items()
            if each.passed is None and not each.waived
        ]
    status, summary = comparison.verdict(quantities, checks, errors)
    return Result(
        kind=case.kind,
        title=case.title or case.kind,
        status=status,
        summary=summary,
        quantities=quantities,
        checks=checks,
        not_checked=[*shortfalls.not_checked(undone), *_not_checked(case, sheet, fem)],
        cautions=cautions,
        assumptions=[*hand.assumptions, *(fem.assumptions if fem else ())],
        errors=errors,
        listings={**hand.listings, **(fem.listings if fem else {})},
        inputs=(inputs := case.model_dump(exclude_none=True)),
        input_hash=_hash(inputs),
        date=datetime.date.today().isoformat(),
        meshes=list(fem.meshes) if fem else [],
        versions=_versions(),
    )


def _not_checked(case: Case, sheet: Sheet, fem: FemFindings | None) -> list[str]:
    if fem:
        return list(dict.fromkeys([*sheet.not_checked, *fem.not_checked]))
    sentences = [*comparison.without_a_value(sheet), *sheet.not_checked, *sheet.left_to_fem]
    if case.limits != Limits():
        sentences.append("The case's [limits]: they are on FEM's values.")
    return list(dict.fromkeys(sentences))


def _hash(inputs: Mapping[str, Any]) -> str:
    if path := inputs.get("geometry", {}).get("file"):
        from proofstress.meshing.files import included_files

        content, path = "", Path(path)
        for each in (path, *(path.parent / name for name in included_files(path))):
            with each.open("rb") as file:
                content += hashlib.file_digest(file, "sha256").hexdigest()
        inputs = with_overrides(inputs, {"geometry.file": content})
    if inputs.get("workbook"):  # what is taken from it stands among the parameters
        inputs = with_overrides(inputs, {"workbook": None})
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()


@cache
def _versions() -> dict[str, str]:
    versions = {"proofstress": __version__, "python": platform.python_version()}
    for library in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[library] = metadata.version(library)
    return versions
