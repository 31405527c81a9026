"""Converge one spring, free and laden, and gather what that finds."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from operator import mul

from proofstress.cases.attempts import attempted
from proofstress.cases.spring import model
from proofstress.cases.spring.hand import pitch
from proofstress.cases.spring.wire import WireState
from proofstress.figures import solid
from proofstress.figures.records import Figure, Mark, Scale, Section
from proofstress.geometry.helix import Helix
from proofstress.handcalc.sheet import Sheet
from proofstress.handcalc.springs import Coil
from proofstress.inputs.schema import MeshSettings
from proofstress.meshing.mesh import Mesh
from proofstress.postprocess.fields import FieldSet, greatest_shear
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, merged
from proofstress.report.head_start import drawn_ahead
from proofstress.results.evidence import FemQuantity
from proofstress.solvers.elastic import Elastic
from proofstress.study.convergence import Estimate, mapped
from proofstress.study.model import Model
from proofstress.study.refinement import converge_with
from proofstress.units import figure, show

_WORST_TURN = "Held ends raise the stress towards them. The Goodman check takes this value."
_DEFLECTED = "The deflection is given. Here it takes the force of FEM's own rate."
_SHARED = "Here the springs share the upper force of their set by FEM's own rates."
_GREATEST = (
    "FEM reads von Mises stress over √3 on the worst turn, where held ends raise it. "
    "At a deflection that is given, it takes its own rate if that is the higher."
)
_NOTABLY_SOFTER = 0.99  # of the formula's rate. Only a pitch angle over about 12° gives less
_STEEP = (
    "Buckling of the {} beyond its laden force, and the travel of a whole set: "
    "its steep pitch makes it softer than their formulas take it."
)
_SHORT = (
    "The formula takes the whole free length as an even column. FEM has the active coils alone, "
    "which are shorter, with their real ends."
)


def study(
    sheet: Sheet, coil: Coil, sideways: float, settings: MeshSettings, progress: Progress
) -> FemFindings:
    helix = Helix(coil.d.value, coil.D.value, coil.n.value, pitch(sheet, coil))
    steel = Elastic(coil.E.value, coil.E.value / (2 * coil.G.value) - 1)
    own = {name.removeprefix(coil.prefix): step.value for name, step in sheet.steps.items()}
    title, is_imposed = coil.title.capitalize(), bool(sheet.values(["loads.deflection"]))
    free = model.declared(helix, settings, title)
    pressed = attempted(title, lambda: _free(coil, steel, free, own, is_imposed, progress))
    studies = [drawn_ahead(_prefixed(coil, pressed))]
    if "lateral_rate" in own:
        deflection = own["deflection_laden"]
        compressed = replace(helix, pitch=helix.pitch - deflection / helix.coils)
        laden = model.Laden(steel, own["force_laden"], sideways, deflection if is_imposed else None)
        declared = model.declared(compressed, settings, f"{title}, sideways")
        pushed = partial(_sideways, coil, laden, declared, own["buckling_limit"] < 2, progress)
        studies.append(_prefixed(coil, attempted(f"{title}, sideways", pushed)))
    return merged(studies)


def _prefixed(coil: Coil, found: FemFindings) -> FemFindings:
    in_a_file = coil.prefix.replace(".", "_")
    return replace(
        found,
        quantities={coil.prefix + name: each for name, each in found.quantities.items()},
        figures=lambda: [replace(each, name=in_a_file + each.name) for each in found.figures()],
    )


def shared_out(sheet: Sheet, coils: Sequence[Coil], found: FemFindings) -> FemFindings:
    """In a set, the spring that FEM finds the stiffer against its formula takes more force."""
    quantities = dict(found.quantities)
    if any(f"{each.prefix}rate" not in quantities for each in coils):  # the run ended before it
        return found
    rates = {n: quantities[n].estimate.levels[-1] for n in (f"{e.prefix}rate" for e in coils)}
    for prefix in (each.prefix for each in coils):
        force = sheet.steps.get(f"{prefix}force_upper")
        if force is not None and force.value:
            peak = quantities[f"{prefix}stress_peak"]
            worst = mapped(peak.estimate, partial(mul, force.evaluate(rates) / force.value))
            quantities[f"{prefix}stress_peak_deflected"] = replace(
                peak, estimate=replace(worst, note=_SHARED), label=f"{peak.label}, by FEM's rates"
            )
    return replace(found, quantities=quantities)


def _free(
    coil: Coil,
    steel: Elastic,
    declared: Model,
    own: Mapping[str, float],
    is_imposed: bool,
    progress: Progress,
) -> FemFindings:
    """`own` holds the values of this spring's steps on the sheet."""
    outcome = converge_with(declared, partial(model.pressed, steel), progress)
    thin = (
        "The formula is that of a thin wire at no pitch, with free ends. Here the index is "
        f"{figure(coil.D.value / coil.d.value, 2)}, and the plates hold both ends."
    )
    rate, middle, anywhere, per_mm, *equivalent = outcome.estimates.values()
    forces = {e: own[f"force_{e}"] for e in ("lower", "laden", "upper") if f"force_{e}" in own}
    quantities = {"rate": FemQuantity(rate, thin)}
    for state, force in forces.items():
        quantities[f"stress_{state}"] = FemQuantity(mapped(middle, partial(mul, force)), thin)
    if "upper" in forces:
        worst = replace(mapped(anywhere, partial(mul, forces["upper"])), note=_WORST_TURN)
        label = f"Upper stress in the {coil.title}, on its worst turn"
        quantities["stress_peak"] = FemQuantity(worst, thin, label, "MPa")
        if is_imposed:
            worst = replace(mapped(per_mm, partial(mul, own["deflection_upper"])), note=_DEFLECTED)
            label += ", at the given deflection"
            quantities["stress_peak_deflected"] = FemQuantity(worst, thin, label, "MPa")
    quantities["stress_greatest"] = _at_its_greatest(coil, own, *equivalent)
    if rate.levels[-1] < own["rate"] and not is_imposed:
        quantities |= _further(own, rate)

    force, levels = [1.0, *forces.values()][-1] or 1.0, len(outcome.meshes)
    loaded = outcome.finest.scaled(force)
    return FemFindings(
        quantities=quantities,
        meshes=outcome.meshes,
        fields={
            coil.prefix.rstrip(".") or "spring": FieldSet({"loaded": [loaded.field()]}, "solid")
        },
        figures=lambda: list(_figures(coil, loaded, force, levels)),
        assumptions=[
            "FEM is the solid helix of the active coils, with both end sections held as by "
            "parallel plates. Stress is read at the forces of the hand calculation, on the middle "
            "turn. The held ends raise it towards them, so the Goodman check takes the worst turn, "
            f"up to {model.END_TURNS:g} turn from each end."
        ],
        not_checked=[_STEEP.format(coil.title)] * (rate.levels[-1] < _NOTABLY_SOFTER * own["rate"]),
        stopped_by=outcome.stopped_by,
    )


def _at_its_greatest(
    coil: Coil, own: Mapping[str, float], per_newton: Estimate, per_mm: Estimate
) -> FemQuantity:
    offset = own.get("offset_diameter", coil.D.value) / coil.D.value
    by_force = mapped(per_newton, partial(mul, offset * own["force_greatest"]))
    by_deflection = mapped(per_mm, partial(mul, offset * own.get("deflection_imposed", 0.0)))
    return FemQuantity(max(by_force, by_deflection, key=lambda e: e.levels[-1]), _GREATEST)


def _further(own: Mapping[str, float], rate: Estimate) -> dict[str, FemQuantity]:
    """How far the greatest force takes a spring that is softer than its formula."""
    force, why = own["rate"] * own["deflection_demanded"], "It follows the rate."
    demanded = mapped(rate, lambda each: force / each)
    greatest = mapped(demanded, partial(max, own["deflection_greatest"]))
    return {
        "deflection_demanded": FemQuantity(demanded, why),
        "deflection_greatest": FemQuantity(greatest, why),
    }


def _sideways(
    coil: Coil, laden: model.Laden, declared: Model, sways: bool, progress: Progress
) -> FemFindings:
    outcome = converge_with(declared, laden.pushed, progress)
    softest = f"Lateral rate of the {coil.title}, in its softest direction"
    buckles = sways and outcome.estimates["lateral_rate_least"].levels[-1] < 0
    why = f"In FEM the laden {coil.title} has no lateral stiffness left."
    quantities = {
        name: FemQuantity(each, _SHORT, softest, "N/mm") for name, each in outcome.estimates.items()
    }
    if deflected := outcome.estimates.get(name := "stress_lateral_deflected"):
        label = f"Stress in the {coil.title}, pushed sideways, at the given deflection"
        quantities[name] = FemQuantity(replace(deflected, note=_DEFLECTED), _SHORT, label, "MPa")
    return FemFindings(
        quantities=quantities,
        meshes=outcome.meshes,
        figures=lambda: [_pushed(coil, outcome.finest)] if laden.sideways else [],
        assumptions=[
            "Sideways, FEM takes the compressed helix with its geometric stiffness. Its rate is "
            "the mean over all directions, and its stress that of the worst direction and turn."
        ],
        failures={f"{coil.prefix}buckling": why} if buckles else {},
        stopped_by=outcome.stopped_by,
    )


def _figures(coil: Coil, loaded: WireState, force: float, levels: int) -> Iterator[Figure]:
    mesh, shear, peak = (
        loaded.mesh,
        greatest_shear(loaded.stress.reshape(-1, 6)),
        model.peak(loaded),
    )
    planes, under = len(loaded.stress), f"of the {coil.title} under {show(force, 'kN')}"
    place = mesh.points.reshape(planes, -1, 3)[peak.plane, peak.node]
    mark = Mark(tuple(place), show(peak.value, "MPa"))
    scale = Scale("Greatest shear stress, MPa", (0.0, peak.value), [mark])
    yield solid.mesh_picture(mesh, levels, [], f"It is that of the {coil.title}.")
    yield solid.outside(mesh, shear, scale, f"Shear stress {under}, marked on its worst turn.")

    straight, across = mesh.sweep.section, shear.reshape(planes, -1)[peak.plane]
    section = Mesh(straight.points * [-1, 1] + [coil.D.value / 2, 0], straight.cells)
    mark = Mark(tuple(section.points[peak.node]), "Inside of the coil")
    caption = (
        f"Shear stress over the wire's section {under}. x is the distance from the spring's axis."
    )
    scale = replace(scale, peaks=[mark])
    yield Section("wire_section", "Stress", caption, [section], [across], scale, None, False)


def _pushed(coil: Coil, state: WireState) -> Figure:
    field = state.field()
    factor = solid.magnification(field)
    moved = Mesh(field.mesh.points + factor * field.displacement, field.mesh.cells)
    caption = (
        f"The laden {coil.title}, pushed sideways in its worst direction. "
        f"That motion is magnified {figure(factor)} times."
    )
    scale = Scale("Greatest shear stress, MPa", (0.0, model.peak(state).value))
    return solid.outside(moved, greatest_shear(field.stress), scale, caption, "sideways")
