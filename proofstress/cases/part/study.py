"""Converge the analyst's part, and gather what it finds."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from proofstress.cases import strength
from proofstress.cases.limit_load import LIMIT_FACTOR
from proofstress.cases.part import assumptions, bending, free_body, joints, supports
from proofstress.cases.part.axes import Axes
from proofstress.cases.part.figures import figures
from proofstress.cases.part.hand import GREATEST, buckling_probes, checked_materials, range_name
from proofstress.cases.part.limit_checks import limit_names
from proofstress.cases.part.load_cases import gathered, with_changes_amplified
from proofstress.cases.part.loads import cautions_on, cautions_on_warming
from proofstress.cases.part.model import declare, declare_load_cases
from proofstress.cases.part.schema import Part, Probe
from proofstress.cases.part.source import Source
from proofstress.cases.part.values import RESIDUAL, value_of
from proofstress.handcalc.sheet import Sheet
from proofstress.postprocess.fields import FieldSet, Shape
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, merged
from proofstress.report.head_start import drawn_ahead
from proofstress.results.evidence import FemQuantity
from proofstress.results.record import FREE_BODY
from proofstress.study import load_cases
from proofstress.study.convergence import Estimate
from proofstress.study.judging import AT_DISTANCE
from proofstress.study.model import LOADED, Model
from proofstress.study.refinement import Study, converge, on_one_mesh
from proofstress.study.solution import Solution
from proofstress.study.stability import FACTOR
from proofstress.units import show

_LARGE_DISPLACEMENT = 0.05  # of the part's size: lever arms then change by as much
_NOTICEABLE = 1e-4  # of the loads: a hundredth of the usual tolerance


def study(
    case: Part, axes: Axes, sheet: Sheet, meshes: Source, cautions: list[str], progress: Progress
) -> FemFindings:
    case = joints.with_every_pair(case, meshes.first)
    stability = assumptions.stability(case, sheet)
    if case.probes and not (
        case.probes.keys() - buckling_probes(case)
        or sheet.criteria
        or range_name(case)
        or case.bolts
        or case.asked.key
    ):
        if case.load_cases:
            alone = stability.by_case(declare_load_cases(case, axes, meshes)[0], progress, None)
        else:
            alone = stability.findings(declare(case, axes, meshes), progress)
        return replace(alone, cautions=cautions)
    if not case.probes or (case.asked.plasticity and not case.probes.keys() - limit_names(case)):
        wanted = {"greatest_displacement": "displacement"}
        wanted |= {"greatest_plastic_strain": "plastic_strain"} if case.asked.plasticity else {}
        wanted |= {"greatest_von_mises": "von_mises"} if case.asked.unload else {}
        wanted |= {} if any(checked_materials(case)) else {GREATEST: "von_mises"}
        usual = {name: Probe(value=value) for name, value in wanted.items()}
        case = case.model_copy(update={"probes": usual | case.probes})
    if not case.mesh.refine:
        progress("Solving on one mesh")
        cautions.append(
            "mesh.refine is false: nothing shows how far these values are from converged."
        )
    solve = (
        _by_load_case if case.load_cases else _past_yield if case.asked.key else _under_all_loads
    )
    findings = solve(case, axes, sheet, meshes, progress)
    return replace(findings, cautions=[*cautions, *findings.cautions])


def _under_all_loads(
    case: Part, axes: Axes, sheet: Sheet, meshes: Source, progress: Progress
) -> FemFindings:
    return _elastic(case, axes, sheet, declare(case, axes, meshes), progress)


def _past_yield(
    case: Part, axes: Axes, sheet: Sheet, meshes: Source, progress: Progress
) -> FemFindings:
    from proofstress.cases.part import plastic  # it loads the compiler

    steps = plastic.Steps(
        elastic=lambda model: _elastic(case, axes, sheet, model, progress),
        gather=partial(_findings, case, axes, sheet),
        quantity=partial(_quantity, case, axes),
    )
    return plastic.study(case, axes, declare(case, axes, meshes), steps, progress)


def _elastic(case: Part, axes: Axes, sheet: Sheet, model: Model, progress: Progress) -> FemFindings:
    if not model.probes:  # the studies past yield read all that is asked
        stability = assumptions.stability(case, sheet)
        return FemFindings() if axes.revolved else stability.findings(model, progress)
    outcome = converge(model, progress) if case.mesh.refine else on_one_mesh(model)
    findings = _findings(case, axes, sheet, outcome)
    if axes.revolved:
        return findings
    first = None if case.mesh.refine else outcome.finest
    findings = drawn_ahead(findings)
    return merged([findings, assumptions.stability(case, sheet).findings(model, progress, first)])


def _by_load_case(
    case: Part, axes: Axes, sheet: Sheet, meshes: Source, progress: Progress
) -> FemFindings:
    models, changes = declare_load_cases(case, axes, meshes)
    if case.mesh.refine:
        studies, first = load_cases.converge(models, changes, progress), None
    else:
        studies = load_cases.on_one_mesh(models, changes)
        first = {name: each.finest for name, each in studies.by_case.items()}
    by_case = {name: _findings(case, axes, sheet, each) for name, each in studies.by_case.items()}
    findings = gathered(case, axes, studies, by_case)
    between = {name: _quantity(case, axes, name, each) for name, each in studies.between.items()}
    findings = replace(findings, quantities={**findings.quantities, **between})
    if axes.revolved:
        return findings
    buckling = assumptions.stability(case, sheet).by_case(models, progress, first)
    return merged([findings, with_changes_amplified(case, buckling)])


def _findings(case: Part, axes: Axes, sheet: Sheet, outcome: Study[Solution]) -> FemFindings:
    finest = outcome.finest
    shape: Shape = "revolved" if axes.revolved else "plane" if axes.dimension == 2 else "solid"
    return FemFindings(
        quantities={
            name: _quantity(case, axes, name, estimate)
            for name, estimate in outcome.estimates.items()
        },
        meshes=outcome.meshes,
        fields={"part": FieldSet(bending.fields_of(finest), shape)},
        figures=partial(figures, case, axes, outcome),
        assumptions=list(_assumptions(case, axes, finest)),
        cautions=[
            *cautions_on(finest.model),
            *cautions_on_warming(case, axes),
            *supports.cautions_on(case, finest),
            *_cautions(case, finest),
        ],
        checks=dict([*assumptions.checks(case, sheet, outcome), *joints.checks(case, outcome)]),
        stopped_by=outcome.stopped_by,
        listings={FREE_BODY: free_body.listing(finest, axes)} | joints.listing(case, finest),
    )


def unit_of(case: Part, axes: Axes, name: str) -> str | None:
    name = name.removesuffix(RESIDUAL) if case.asked.unload else name
    if name.partition(".")[0] in case.load_cases:
        name = name.split(".", 1)[-1]
    if name in case.probes:
        return value_of(case, axes, name, case.probes[name]).unit
    if described := joints.described(case, name):
        return described[0]
    ratios = FACTOR, LIMIT_FACTOR, "greatest_plastic_strain"
    return "1" if name in ratios else "mm" if name == "greatest_displacement" else "MPa"


def _quantity(case: Part, axes: Axes, name: str, estimate: Estimate) -> FemQuantity:
    if case.asked.unload and RESIDUAL in name:
        loaded = _quantity(case, axes, name.replace(RESIDUAL, ""), replace(estimate, step=""))
        return replace(loaded, label=f"{loaded.label}, after unloading")
    own = name if name in case.probes else name.removesuffix(AT_DISTANCE)
    away, is_range = ", at a distance from singular points" * (own != name), own == range_name(case)
    if estimate.step not in ("", LOADED):
        when = f"{'between' if is_range else 'after'} {estimate.step}"
        estimate = replace(estimate, note=f"{estimate.note} It is greatest {when}.")
    if described := joints.described(case, name):
        return FemQuantity(estimate, "", described[1], described[0])
    if is_range:
        return FemQuantity(
            estimate, "", f"Greatest von Mises range between load cases{away}", "MPa"
        )
    if own not in case.probes and (label := strength.label_of(name)):
        return FemQuantity(estimate, "", label, "MPa")
    if own not in case.probes:
        brittle = any(n == own and each.is_brittle for n, _, each in checked_materials(case))
        label = f"Greatest {'principal' if brittle else 'von Mises'} stress{away}"
        return FemQuantity(estimate, "", label, "MPa")
    probe = case.probes[own]
    value, source = value_of(case, axes, own, probe), f" ({probe.source})" if probe.source else ""
    explanation = (
        f"Check what the formula{source} assumes against this shape, its supports and its loads."
    )
    return FemQuantity(estimate, explanation, value.label + away, value.unit)


def _assumptions(case: Part, axes: Axes, finest: Solution) -> Iterator[str]:
    theory = "elastic-plastic" if case.asked.plasticity else "linear elastic"
    yield f"FEM is {theory} with small displacements. The model is {axes.model}."
    if axes.revolved:
        yield (
            f"{axes.letters[0]} is the radius and {axes.letters[1]} the axis. Forces are those on "
            "the whole ring."
        )
    elif axes.dimension == 2:
        yield (
            f"Forces and reactions are those on a thickness of {case.geometry.thickness or 1:g} mm."
        )
    if finest.mesh.body_names[1:]:
        yield "Bodies that touch are bonded" + ", but for the contacts" * bool(case.contacts) + "."
    if case.contacts:
        yield (
            "Each interference closes without friction. Friction then acts on each step of the "
            "loads."
        )
    if case.bolts:
        yield "The bolts are tightened together, without torsion, and then locked in length."
    yield from supports.assumptions_of(finest.model)
    yield from bending.assumptions_of(finest.model)
    yield "Error bars cover the mesh, not the inputs or these assumptions."


def _cautions(case: Part, finest: Solution) -> Iterator[str]:
    mesh, state = finest.mesh, finest.states[LOADED]
    moves = [each.states[LOADED].displacement for each in finest.harmonics]
    greatest = float(np.linalg.norm(moves, axis=-1).sum(axis=0).max())
    if greatest > _LARGE_DISPLACEMENT * mesh.size:
        yield (
            f"The part moves by {show(greatest, 'mm')}, which is not small against its size. "
            "Check the units and the supports: linear theory may not hold."
        )
    if finest.residual > _NOTICEABLE:
        yield (
            f"{100 * finest.residual:.2g} % of the loads is out of balance, and is taken up as "
            "inertia."
        )
    idle = (
        bool(case.contacts) and mesh.dimension == 2
    )  # nothing holds or drives the motion out of the plane
    free = sum(each.states[LOADED].equilibrium.free_motions for each in finest.harmonics)
    if free > idle and any(e.value.startswith("displacement") for e in case.probes.values()):
        yield (
            "The supports leave rigid motion free. Along it, displacements count from the mean "
            "position."
        )
    for number, contact in enumerate(state.contacts, 1):
        if not contact.closed.any():
            yield f"contacts[{number}] is open everywhere."
