"""Converge one spring, free and laden, and gather what that finds."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from operator import mul

import numpy as np

from proofstress.cases.spring import model
from proofstress.cases.spring.hand import pitch
from proofstress.figures import solid
from proofstress.figures.records import Figure, Mark, Scale, Section
from proofstress.geometry.helix import Helix
from proofstress.handcalc.sheet import Sheet
from proofstress.handcalc.springs import Coil
from proofstress.inputs.material import Material
from proofstress.inputs.schema import MeshSettings
from proofstress.meshing.mesh import FACETS, Mesh
from proofstress.postprocess.fields import Field, FieldSet, greatest_shear
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, merged
from proofstress.results.evidence import FemQuantity
from proofstress.study.convergence import mapped
from proofstress.study.model import Model
from proofstress.study.refinement import converge
from proofstress.units import figure, show

_WORST_TURN = "Held ends raise the stress towards them. The Goodman check takes this value."
_SHORT = (
    "The formula takes the whole free length as an even column. FEM has the active coils alone, "
    "which are shorter, with their real ends."
)


def study(
    sheet: Sheet, coil: Coil, sideways: float, settings: MeshSettings, progress: Progress
) -> FemFindings:
    helix = Helix(coil.d.value, coil.D.value, coil.n.value, pitch(sheet, coil))
    steel = Material.model_construct(
        youngs_modulus=coil.E.value, poisson_ratio=coil.E.value / (2 * coil.G.value) - 1
    )
    own = {name.removeprefix(coil.prefix): step.value for name, step in sheet.steps.items()}
    forces = {e: own[f"force_{e}"] for e in ("lower", "laden", "upper") if f"force_{e}" in own}
    title = coil.title.capitalize()
    studies = [_free(coil, helix, model.axial(helix, steel, settings, title), forces, progress)]
    if "lateral_rate" in own:
        compressed = replace(helix, pitch=helix.pitch - own["deflection_laden"] / helix.coils)
        laden = model.Laden(compressed, forces["laden"], sideways)
        declared = laden.model(steel, settings, f"{title}, sideways")
        studies.append(_sideways(coil, laden, declared, own["buckling_limit"] < 2, progress))
    both, prefix = merged(studies), coil.prefix
    return replace(
        both,
        quantities={prefix + name: each for name, each in both.quantities.items()},
        figures=lambda: [
            replace(e, name=prefix.replace(".", "_") + e.name) for e in both.figures()
        ],
    )


def _free(
    coil: Coil, helix: Helix, declared: Model, forces: Mapping[str, float], progress: Progress
) -> FemFindings:
    outcome = converge(declared, progress)
    thin = (
        "The formula is that of a thin wire at no pitch, with free ends. Here the index is "
        f"{figure(helix.diameter / helix.wire, 2)}, and the plates hold both ends."
    )
    rate, middle, anywhere = outcome.estimates.values()
    quantities = {"rate": FemQuantity(rate, thin)}
    for state, force in forces.items():
        quantities[f"stress_{state}"] = FemQuantity(mapped(middle, partial(mul, force)), thin)
    if "upper" in forces:
        worst = replace(mapped(anywhere, partial(mul, forces["upper"])), note=_WORST_TURN)
        label = f"Upper stress in the {coil.title}, on its worst turn"
        quantities["stress_peak"] = FemQuantity(worst, thin, label, "MPa")

    force, unit = [1.0, *forces.values()][-1] or 1.0, outcome.finest.stresses().field
    share, levels = force / model.rate(outcome.finest), len(outcome.meshes)
    loaded = Field(unit.mesh, share * unit.displacement, share * unit.stress)
    return FemFindings(
        quantities=quantities,
        meshes=outcome.meshes,
        fields={coil.prefix.rstrip(".") or "spring": FieldSet({"loaded": [loaded]}, "solid")},
        figures=lambda: list(_figures(coil, helix, loaded, force, levels)),
        assumptions=[
            "FEM is the solid helix of the active coils, with both end sections held as by "
            "parallel plates. Stress is read at the forces of the hand calculation, on the middle "
            "turn. The held ends raise it towards them, so the Goodman check takes the worst turn, "
            f"up to {model.END_TURNS:g} turn from each end."
        ],
        stopped_by=outcome.stopped_by,
    )


def _sideways(
    coil: Coil, laden: model.Laden, declared: Model, sways: bool, progress: Progress
) -> FemFindings:
    outcome = converge(declared, progress)
    peak, pushed = laden.pushed(outcome.finest)
    softest = f"Lateral rate of the {coil.title}, in its softest direction"
    buckles = sways and outcome.estimates["lateral_rate_least"].levels[-1] < 0
    why = f"In FEM the laden {coil.title} has no lateral stiffness left."
    return FemFindings(
        quantities={
            name: FemQuantity(each, _SHORT, softest, "N/mm")
            for name, each in outcome.estimates.items()
        },
        meshes=outcome.meshes,
        figures=lambda: [_pushed(coil, pushed, peak)] if laden.sideways else [],
        assumptions=[
            "Sideways, FEM takes the compressed helix with its geometric stiffness. Its rate is "
            "the mean over all directions, and its stress that of the worst direction and turn."
        ],
        failures={f"{coil.prefix}buckling": why} if buckles else {},
        stopped_by=outcome.stopped_by,
    )


def _figures(
    coil: Coil, helix: Helix, loaded: Field, force: float, levels: int
) -> Iterator[Figure]:
    mesh, shear = loaded.mesh, greatest_shear(loaded.stress)
    inside, straight = model.InsideOfCoil(helix).rows(mesh)[:, 0], model.straight_points(mesh)
    node, under = inside[np.argmax(shear[inside])], f"of the {coil.title} under {show(force, 'kN')}"
    mark = Mark(tuple(mesh.points[node]), show(shear[node], "MPa"))
    scale = Scale("Greatest shear stress, MPa", (0.0, shear[node]), [mark])
    yield solid.mesh_picture(mesh, levels, [], f"It is that of the {coil.title}.")
    yield solid.outside(mesh, shear, scale, f"Shear stress {under}, marked on its worst turn.")

    along = straight[:, 2]
    planes = np.unique(along[mesh.cells[:, :4]].round(6))
    here = np.abs(along - planes[np.argmin(np.abs(planes - along[node]))]) < 1e-5
    facets = mesh.cells[here[mesh.cells].sum(axis=1) == 6][:, FACETS[3]].reshape(-1, 6)
    facets = facets[here[facets].all(axis=1)]
    facets = facets[np.unique(mesh.facet_keys(facets), return_index=True)[1]]
    nodes, cells = np.unique(facets, return_inverse=True)
    section = Mesh(straight[nodes, :2] * [-1, 1] + [helix.diameter / 2, 0], cells)
    mark = Mark(tuple(section.points[np.argmax(shear[nodes])]), "Inside of the coil")
    caption = (
        f"Shear stress over the wire's section {under}. x is the distance from the spring's axis."
    )
    scale = replace(scale, peaks=[mark])
    yield Section("wire_section", "Stress", caption, [section], [shear[nodes]], scale, None, False)


def _pushed(coil: Coil, field: Field, peak: float) -> Figure:
    factor = solid.magnification(field)
    moved = Mesh(field.mesh.points + factor * field.displacement, field.mesh.cells)
    caption = (
        f"The laden {coil.title}, pushed sideways in its worst direction. "
        f"That motion is magnified {figure(factor)} times."
    )
    scale = Scale("Greatest shear stress, MPa", (0.0, peak))
    return solid.outside(moved, greatest_shear(field.stress), scale, caption, "sideways")
