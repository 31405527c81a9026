"""Run the ladder for the analyst's part, and gather what it finds."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from proofstress.cases.part.axes import Axes
from proofstress.cases.part.figures import figures
from proofstress.cases.part.hand import GREATEST, checked_materials
from proofstress.cases.part.model import Model, Solution, solve
from proofstress.cases.part.readings import read
from proofstress.cases.part.schema import Part, Probe, Selector
from proofstress.cases.part.selection import Picker
from proofstress.cases.part.source import Source
from proofstress.cases.part.values import value_of
from proofstress.machine import one_blas_thread
from proofstress.meshing.mesh import Mesh
from proofstress.postprocess.fields import FieldSet
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings
from proofstress.results.evidence import FemQuantity
from proofstress.study import adaptive
from proofstress.units import show

_LARGE_DISPLACEMENT = 0.05  # of the part's size
_NOTICEABLE = 1e-4  # of the loads


def study(
    case: Part, axes: Axes, meshes: Source, cautions: list[str], progress: Progress
) -> FemFindings:
    if not case.probes:
        wanted = {"greatest_displacement": "displacement"}
        wanted |= {} if any(checked_materials(case)) else {GREATEST: "von_mises"}
        case = case.model_copy(update={"probes": {n: Probe(value=v) for n, v in wanted.items()}})
    picker = Picker(meshes, axes)
    regions = {key: picker.pick(selector, key) for key, selector in _selectors(case)}
    for name, probe in case.probes.items():
        picker.body(probe.body, f"probes.{name}.body")
    model = Model(case, axes, regions, case.criteria.edge_distance or meshes.edge_distance)

    def solved(mesh: Mesh, size: float) -> adaptive.Solved[Solution]:
        solution = solve(model, mesh, size)
        readings, found = read(model, solution, mesh is meshes.first), solution.equilibrium
        return adaptive.Solved(solution, readings, found.iterations, found.residual)

    if case.mesh.refine:
        ladder, finest = adaptive.study(meshes, solved, case.mesh, progress, axes.letters)
    else:
        progress("Solving on one mesh")
        with one_blas_thread():
            one = solved(meshes.first, 1.0)
        ladder, finest = adaptive.once(meshes.first, one, axes.letters), one.solution
        cautions.append(
            "mesh.refine is false: nothing shows how far these values are from converged."
        )
    quantities = {
        name: FemQuantity(found, *_naming(model, name)) for name, found in ladder.estimates.items()
    }
    return FemFindings(
        quantities=quantities,
        meshes=ladder.meshes,
        fields={
            "part": FieldSet(
                {"loaded": [finest.state.field]},
                "revolved" if axes.revolved else "plane" if axes.dimension == 2 else "solid",
            )
        },
        figures=partial(figures, model, finest, ladder.estimates, len(ladder.meshes)),
        assumptions=list(_assumptions(case, axes, finest)),
        cautions=[*cautions, *_cautions(model, finest)],
        stopped_by=ladder.stopped_by,
    )


def _selectors(case: Part) -> Iterator[tuple[str, Selector]]:
    for table in ("supports", "loads", "contacts"):
        for number, each in enumerate(getattr(case, table), 1):
            if each.on:
                yield f"{table}[{number}].on", each.on
    for name, probe in case.probes.items():
        if probe.on:
            yield f"probes.{name}.on", probe.on


def _naming(model: Model, name: str) -> tuple[str, str, str]:
    """The explanation of a large deviation, the label and the unit."""
    own = name if name in model.case.probes else name.removesuffix(adaptive.AT_DISTANCE)
    away = "" if own == name else f", {model.edge_distance:g} mm from singular points"
    if own not in model.case.probes:
        brittle = any(n == own and each.is_brittle for n, _, each in checked_materials(model.case))
        return "", f"Greatest {'principal' if brittle else 'von Mises'} stress{away}", "MPa"
    probe = model.case.probes[own]
    value = value_of(model.case, model.axes, own, probe)
    source = f" ({probe.source})" if probe.source else ""
    explanation = (
        f"The formula is yours{source}: check what it assumes against the supports and loads."
    )
    return explanation, value.label + away, value.unit


def _assumptions(case: Part, axes: Axes, finest: Solution) -> Iterator[str]:
    yield f"FEM is linear elastic with small displacements. The model is {axes.model}."
    if axes.revolved:
        yield (
            f"{axes.letters[0]} is the radius and {axes.letters[1]} the axis. Forces are those on "
            "the whole ring."
        )
    elif axes.dimension == 2:
        yield (
            f"Forces and reactions are those on a thickness of {case.geometry.thickness or 1:g} mm."
        )
    if len(finest.state.field.mesh.body_names) > 1:
        yield "Bodies that touch are bonded" + ", but for the contacts" * bool(case.contacts) + "."
    if case.contacts:
        yield (
            "Each interference closes without friction. Friction then acts on each step of the "
            "loads."
        )
    yield "Error bars cover the mesh, not the inputs or these assumptions."


def _cautions(model: Model, finest: Solution) -> Iterator[str]:
    mesh, found = finest.state.field.mesh, finest.equilibrium
    greatest = float(np.linalg.norm(found.displacement, axis=1).max())
    if greatest > _LARGE_DISPLACEMENT * mesh.size:
        yield (
            f"The part moves by {show(greatest, 'mm')}, which is not small against its size. "
            "Check the "
            "units and the supports: linear theory may not hold."
        )
    if found.residual > _NOTICEABLE:
        yield (
            f"{100 * found.residual:.2g} % of the loads is out of balance, and is taken up as "
            "inertia."
        )
    idle = bool(model.case.contacts)  # nothing holds or drives the motion out of the plane
    if found.free_motions > idle and any(
        e.value.startswith("displacement") for e in model.case.probes.values()
    ):
        yield (
            "The supports leave rigid motion free. Along it, displacements count from the mean "
            "position."
        )
    for number, touch in enumerate(finest.touches, 1):
        if not touch.closed.any():
            yield f"contacts[{number}] is open everywhere."
