"""Run the ladder for one spring, and gather what it finds."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from operator import mul

import numpy as np

from proofstress.cases.spring.hand import pitch
from proofstress.cases.spring.model import END_TURNS, Model, Solution, solve
from proofstress.figures import solid
from proofstress.figures.records import Figure, Mark, Scale, Section
from proofstress.geometry.helix import Helix
from proofstress.handcalc.sheet import Sheet
from proofstress.handcalc.springs import Coil
from proofstress.inputs.schema import MeshSettings
from proofstress.machine import one_blas_thread
from proofstress.meshing.mesh import FACETS, Mesh
from proofstress.postprocess.fields import Field, FieldSet, greatest_shear
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings
from proofstress.results.evidence import FemQuantity
from proofstress.solvers.elastic import Elastic
from proofstress.study.convergence import Estimate, estimate, mapped
from proofstress.study.ladder import climb
from proofstress.units import figure, show

_MOST_UNKNOWNS = 1_500_000
_WORST_TURN = "Held ends raise the stress towards them. The Goodman check takes this value."
_SHORT = (
    "The formula takes the whole free length as an even column. FEM has the active coils alone, "
    "which are shorter, with their real ends."
)


def study(
    sheet: Sheet, coil: Coil, sideways: float, settings: MeshSettings, progress: Progress
) -> FemFindings:
    p, helix = coil.prefix, Helix(coil.d.value, coil.D.value, coil.n.value, pitch(sheet, coil))
    forces = {
        state: sheet.steps[f"{p}force_{state}"].value
        for state in ("lower", "laden", "upper")
        if f"{p}force_{state}" in sheet.steps
    }
    laden = (
        (sheet.steps[f"{p}deflection_laden"].value, forces["laden"])
        if f"{p}lateral_rate" in sheet.steps
        else None
    )
    model = Model(
        helix, Elastic(coil.E.value, coil.E.value / (2 * coil.G.value) - 1), laden, sideways
    )

    def assess(sizes: Sequence[float], ladder: Sequence[Solution]) -> dict[str, Estimate]:
        last = ladder[-1].readings
        return {
            name: estimate(
                sizes,
                [each.readings[name] for each in ladder],
                settings.tolerance,
                0.2 * last["rate"] * name.startswith("lateral"),
            )
            for name in last
        }

    with one_blas_thread():
        ladder = climb(
            partial(solve, model),
            assess,
            settings,
            _MOST_UNKNOWNS,
            lambda text: progress(f"{text}, of the {coil.title}"),
        )
    found, finest = dict(ladder.estimates), ladder.solutions[-1]
    middle, anywhere = found.pop("stress"), found.pop("stress_peak")  # under a unit force
    found |= {
        f"stress_{state}": mapped(middle, partial(mul, force)) for state, force in forces.items()
    }
    if "upper" in forces:
        worst = mapped(anywhere, partial(mul, forces["upper"]))
        found["stress_peak"] = replace(worst, note=_WORST_TURN)
    thin = (
        "The formula is that of a thin wire at no pitch, with free ends. Here the index is "
        f"{figure(helix.diameter / helix.wire, 2)}, and the plates hold both ends."
    )
    fem_alone = {
        "lateral_rate_least": (
            f"Lateral rate of the {coil.title}, in its softest direction",
            "N/mm",
        ),
        "stress_peak": (f"Upper stress in the {coil.title}, on its worst turn", "MPa"),
    }
    quantities = {
        p + name: FemQuantity(each, _SHORT if "lateral" in name else thin, *fem_alone.get(name, ()))
        for name, each in found.items()
    }
    state = next(reversed(forces), None)
    force = forces.get(state or "") or 1.0
    loaded = Field(
        finest.axial.mesh, force * finest.axial.displacement, force * finest.axial.stress
    )
    buckles = (
        "lateral_rate_least" in found
        and found["lateral_rate_least"].levels[-1] < 0
        and sheet.steps[f"{p}buckling_limit"].value < 2
    )
    return FemFindings(
        quantities=quantities,
        meshes=[
            each.model_copy(update={"study": coil.title.capitalize()}) for each in ladder.meshes
        ],
        fields={p.rstrip(".") or "spring": FieldSet({"loaded": [loaded]}, "solid")},
        figures=lambda: [
            replace(each, name=p.replace(".", "_") + each.name)
            for each in _figures(model, coil, finest, loaded, force, found, len(ladder.meshes))
        ],
        assumptions=[
            "FEM is the solid helix of the active coils, with both end sections held as by "
            "parallel plates. Stress is read at the forces of the hand calculation, on the middle "
            "turn. The held ends raise it towards them, so the Goodman check takes the worst turn, "
            f"up to {END_TURNS:g} turn from each end.",
            "Sideways, FEM takes the compressed helix with its geometric stiffness. Its rate is "
            "the mean over all directions, and its stress that of the worst direction and turn.",
        ],
        failures={f"{p}buckling": f"In FEM the laden {coil.title} has no lateral stiffness left."}
        if buckles
        else {},
        stopped_by=ladder.stopped_by,
    )


def _figures(
    model: Model,
    coil: Coil,
    finest: Solution,
    loaded: Field,
    force: float,
    found: Mapping[str, Estimate],
    levels: int,
) -> Iterator[Figure]:
    mesh, shear, straight = loaded.mesh, greatest_shear(loaded.stress), finest.straight
    peak, under = float(shear[finest.peak]), f"of the {coil.title} under {show(force, 'kN')}"
    scale = Scale(
        "Greatest shear stress, MPa",
        (0.0, peak),
        [Mark(tuple(mesh.points[finest.peak]), show(peak, "MPa"))],
    )
    yield solid.mesh_picture(mesh, levels, [], f"It is that of the {coil.title}.")
    yield solid.outside(mesh, shear, scale, f"Shear stress {under}, marked on its worst turn.")

    along = straight.points[:, 2]
    planes = np.unique(along[straight.cells[:, :4]].round(6))
    here = np.abs(along - planes[np.argmin(np.abs(planes - along[finest.peak]))]) < 1e-5
    facets = straight.cells[here[straight.cells].sum(axis=1) == 6][:, FACETS[3]].reshape(-1, 6)
    facets = facets[here[facets].all(axis=1)]
    nodes, cells = np.unique(
        facets[np.unique(straight.facet_keys(facets), return_index=True)[1]], return_inverse=True
    )
    section = Mesh(straight.points[nodes, :2] * [-1, 1] + [model.helix.diameter / 2, 0], cells)
    scale = replace(
        scale, peaks=[Mark(tuple(section.points[np.argmax(shear[nodes])]), "Inside of the coil")]
    )
    caption = (
        f"Shear stress over the wire's section {under}. x is the distance from the spring's axis."
    )
    yield Section(
        "wire_section", "Stress", caption, [section], [shear[nodes]], scale, None, revolved=False
    )
    if finest.pushed and model.sideways:
        field, factor = finest.pushed, solid.magnification(finest.pushed)
        moved = Mesh(field.mesh.points + factor * field.displacement, field.mesh.cells)
        scale = Scale("Greatest shear stress, MPa", (0.0, found["stress_lateral"].levels[-1]))
        caption = (
            f"The laden {coil.title}, pushed sideways in its worst direction. That motion is "
            f"magnified {figure(factor)} times."
        )
        yield solid.outside(moved, greatest_shear(field.stress), scale, caption, "sideways")
