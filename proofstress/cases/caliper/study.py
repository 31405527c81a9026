"""Converge a caliper's body, and gather what it finds."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from proofstress.cases.caliper.model import declare
from proofstress.cases.caliper.shape import Shape
from proofstress.cases.head_start import loading_the_solver
from proofstress.cases.limit_load import USUAL_SAFETY
from proofstress.cases.stability import Stability
from proofstress.cases.strength import STRUCTURAL, label_of
from proofstress.figures import solid
from proofstress.figures.records import Figure, Mark, Scale
from proofstress.postprocess.fields import FieldSet, strength_measure
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, merged
from proofstress.report.head_start import drawn_ahead
from proofstress.results.evidence import FemQuantity
from proofstress.study.convergence import Estimate, mapped
from proofstress.study.refinement import converge
from proofstress.study.solution import Solution
from proofstress.study.stability import FACTOR
from proofstress.units import listed, place, show
from proofstress.watch import stoppable

_HINGES = (
    "The formula takes a hinge in a narrow beam under the clamp force alone. A long body cannot "
    "contract along its length, which adds up to 15 %, and a short span is stiffened by its "
    "corners; bores, shear and the other loads take away."
)
_CURVED_BEAM = (
    "The curved-beam factor takes the corner as a ring of one depth, with stress even along the "
    "body; it leaves out the bores and the free ends"
)


def study(shape: Shape, progress: Progress) -> FemFindings:
    case = shape.case
    with stoppable(), loading_the_solver(3):
        model = declare(shape)
    outcome = converge(model, progress)
    finest, estimates = outcome.finest, dict(outcome.estimates)
    limit = "tensile" if case.body.material.is_brittle else "yield"
    safety = getattr(case.criteria, f"{limit}_safety")
    checked = [estimates[name] for name in ("peak_stress", STRUCTURAL) if name in estimates]
    governing = max(checked, key=lambda each: each.levels[-1])
    estimates[f"{limit}_strength_required"] = mapped(governing, lambda peak: safety * peak)
    quantities = {
        name: FemQuantity(
            each,
            _explain(shape, name, estimates),
            label_of(name) or name.replace("_", " ").capitalize(),
            "MPa",
        )
        for name, each in estimates.items()
    }
    findings = FemFindings(
        quantities=quantities,
        meshes=outcome.meshes,
        fields={
            "body": FieldSet(
                {"loaded": [finest.stresses().field]}, "solid", 1 if shape.is_halved else None
            )
        },
        figures=partial(_figures, shape, finest, estimates, len(outcome.meshes)),
        assumptions=_assumptions(shape),
        stopped_by=outcome.stopped_by,
    )
    amplified = ["body_strength", "body_compression"] if case.body.material.strength else []
    amplified = ["limit_load"] if case.has_a_limit_load else amplified
    stability = Stability("buckling", case.criteria.buckling_safety, amplified)
    studies = [drawn_ahead(findings), stability.findings(model, progress)]
    if case.has_a_limit_load:
        from proofstress.cases.past_yield import LimitLoad, near_buckling_at_collapse

        safety = case.criteria.limit_load_safety or USUAL_SAFETY
        studies[1] = near_buckling_at_collapse(studies[1], FACTOR, "limit_load", safety)
        whole = partial(solid.mirrored, axis=1) if shape.is_halved else None
        studies.append(LimitLoad(explanation=_HINGES, whole=whole).findings(model, progress))
    return merged(studies)


def _explain(shape: Shape, name: str, estimates: Mapping[str, Estimate]) -> str:
    case = shape.case
    beyond = {
        "the lug": case.lug,
        "the brake force": case.loads.brake_force,
        "the fluid's pressure": case.loads.bore_pressure,
    }
    extras = [each for each, given in beyond.items() if given]
    more = f". FEM also has {listed(extras)}." if extras else "."
    if name.startswith("bridge"):
        return (
            "The section that FEM cuts takes in the lug, which the formula leaves out."
            if case.lug
            else ""
        )
    if name == "throat_spread":
        return f"The formula takes slender beams with rigid corners; it leaves out the bores{more}"
    peak = estimates["peak_stress"]
    on_fillet = any(
        estimates[f"{leg}_fillet_stress"].location == peak.location
        for leg in ("piston", "reaction")
    )
    if "fillet" in name or on_fillet or peak.location is None:
        return _CURVED_BEAM + more
    return (
        f"The formula looks at the fillets alone. The peak is {_feature(shape, peak.location)}, "
        f"at {place(peak.location)}."
    )


def _feature(shape: Shape, point: tuple[float, ...]) -> str:
    (x, y, z), case = point, shape.case
    if z > shape.top:
        return "in the lug"
    if (
        case.feed
        and np.hypot(x - shape.outer - case.feed.position, z - shape.axis_height)
        < case.feed.diameter
    ):
        return "at the feed channel"
    if (
        x <= -shape.inner
        and min(np.hypot(y - at, z - shape.axis_height) for at in shape.bores)
        < 0.55 * case.pistons.diameter
    ):
        return "at a bore"
    beside_pad = (
        abs(abs(y) - case.pad.length / 2) < 0.1 * case.pad.length
        and z < case.body.throat_depth - case.body.fillet
    )
    return "at an abutment" if case.abutments and beside_pad else "elsewhere"


def _assumptions(shape: Shape) -> list[str]:
    assumptions = [
        "FEM is linear elastic with small displacements. The loads balance, so nothing is held but "
        "rigid motion" + (" and the plane of symmetry." if shape.is_halved else "."),
        "The pad presses evenly, and the caps pull as even shear on their threads.",
    ]
    if shape.case.loads.brake_force:
        assumptions.append(
            "The brake force presses evenly on two abutments and on the stop. The guide pins take "
            "its moment, each with a pressure that follows the cosine."
        )
    if shape.case.loads.bore_pressure and shape.has_wet_bores:
        assumptions.append("Fluid presses on the whole of each bore but its thread.")
    return [*assumptions, "Error bars cover the mesh, not the inputs or these assumptions."]


def _figures(
    shape: Shape, finest: Solution, estimates: Mapping[str, Estimate], levels: int
) -> list[Figure]:
    solved = finest.stresses().field
    field = solid.mirrored(solved, 1) if shape.is_halved else solved
    peak = estimates["peak_stress"]
    name = "Principal stress" if shape.case.body.material.is_brittle else "Von Mises stress"
    marks: dict[tuple[float, ...], Mark] = {}
    for key, label in (
        ("peak", "Peak"),
        ("piston_fillet", "Piston fillet"),
        ("reaction_fillet", "Reaction fillet"),
    ):
        each = estimates[f"{key}_stress"]
        if each.location and each.value is not None:
            marks.setdefault(
                each.location, Mark(each.location, f"{label}: {show(each.value, 'MPa')}")
            )
    singular = [
        e.location for e in estimates.values() if e.convergence == "singular" and e.location
    ]
    scale = Scale(f"{name}, MPa", (0.0, peak.levels[-1]), list(marks.values()), singular)
    values, half = (
        strength_measure(shape.case.body.material.is_brittle)(field.stress),
        "Half of the body is solved." * shape.is_halved,
    )
    caption = f"{name}. The scale just holds the greatest stress that is not singular."
    through = np.array([0.0, shape.bores[-1], 0.0])
    return [
        solid.loads(solved.mesh, finest.applied, f"The loads, which balance. {half}".strip()),
        solid.mesh_picture(solved.mesh, levels, list(marks), half),
        solid.outside(field.mesh, values, scale, caption),
        solid.in_section(field.mesh, values, scale, through, 1),
        solid.in_section(field.mesh, values, scale, np.array(peak.location), 1, "stress_at_peak"),
        solid.deformed(field),
    ]
