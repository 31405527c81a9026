"""Converge a press fit, and gather what that finds."""

from dataclasses import replace
from functools import partial

from proofstress.cases.attempts import attempted
from proofstress.cases.press_fit.explanations import Explainer
from proofstress.cases.press_fit.figures import fem_figures
from proofstress.cases.press_fit.hand import HandCalculation
from proofstress.cases.press_fit.model import (
    ENDS,
    IN_SERVICE,
    NOTICEABLY_OPEN,
    PARTS,
    Assembly,
    Bending,
    assembly_of,
    in_service,
)
from proofstress.cases.press_fit.probes import TIGHTEST, declare, under_its_moment
from proofstress.cases.press_fit.schema import PressFit
from proofstress.cases.press_fit.shape import Shape
from proofstress.cases.strength import label_of
from proofstress.postprocess.fields import FieldSet
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, merged
from proofstress.report.head_start import drawn_ahead
from proofstress.results.evidence import FemQuantity
from proofstress.study.refinement import Study, converge
from proofstress.study.solution import Solution

_LABELS = {
    "edge_pressure": "Pressure at the seat's edge",
    "pressure_loss_with_friction": "Pressure lost in service, with friction",
    **{f"{part}_stress_under_bending": f"Stress in the {part} under bending" for part in PARTS},
    "lift_off_speed": "Lift-off speed",
    **{f"pressure_{end}.residual": "Mean pressure after the loads" for end in ("min", "max")},
}


def study(
    case: PressFit,
    shape: Shape,
    hand: HandCalculation,
    progress: Progress,
    bent: Bending | None = None,
) -> FemFindings:
    """A host whose own loads bend the shaft gives `bent`."""
    fit = assembly_of(case, shape, hand)
    if case.yields:
        from proofstress.cases.press_fit import plastic  # it loads the compiler

        return plastic.study(fit, shape, hand, progress, partial(_findings, fit, shape, hand))
    bent = under_its_moment(fit) if case.loads.bending_moment else bent
    fit = replace(fit, grading=replace(fit.grading, is_bent=bool(bent)))
    outcome = converge(declare(fit, bent), progress)
    ahead = drawn_ahead(FemFindings(figures=lambda: list(fem_figures(fit, shape, hand, outcome))))
    progress("Comparing with the hand calculation")
    findings = replace(_findings(fit, shape, hand, outcome), figures=ahead.figures)
    if not case.loads.bending_moment:
        return merged([findings])
    from proofstress.cases.press_fit import bending  # it loads the compiler

    return merged([findings, attempted("Bending", lambda: bending.study(fit, progress))])


def _findings(
    fit: Assembly, shape: Shape, hand: HandCalculation, outcome: Study[Solution]
) -> FemFindings:
    finest, explainer = outcome.finest, Explainer(fit, shape, hand.sheet, outcome)
    slips = {end: any(f"{end}.{each}" not in finest.states for each in IN_SERVICE) for end in ENDS}
    quantities = {}
    for name, estimate in outcome.estimates.items():
        if slips["largest"] and name.endswith("in_service"):
            note = f"Without torque and axial force where the joint slips. {estimate.note}"
            estimate = replace(estimate, note=note)
        unit = "rad/s" if name == "lift_off_speed" else "MPa"
        explanation = explainer.explain(name, estimate)
        quantities[name] = FemQuantity(
            estimate, explanation, _LABELS.get(name) or label_of(name), unit
        )
    fields = {"at_rest": [finest.stresses(TIGHTEST).field]}
    if hand.joint.is_loaded:
        fields["in_service"] = [finest.stresses(in_service(finest, "largest")).field]
    why = "In FEM the whole seat slips at the least interference."
    return FemFindings(
        quantities=quantities,
        meshes=outcome.meshes,
        fields={"fit": FieldSet(fields, "revolved")},
        figures=lambda: list(fem_figures(fit, shape, hand, outcome)),
        assumptions=_assumptions(fit.case),
        cautions=_cautions(fit, finest),
        failures={"slip": why} if slips["least"] else {},
        stopped_by=outcome.stopped_by,
    )


def _assumptions(case: PressFit) -> list[str]:
    closing = (
        "Friction acts while the fit closes radially"
        if case.fit.assembly_friction
        else "The fit is closed without friction, and so are the losses set beside the formulas"
    )
    return [
        "FEM is axisymmetric with small displacements. Contact acts along the radius and can open.",
        f"{closing}. Coulomb friction acts on spin, then temperature, then torque and axial force.",
        "Torque and axial force enter near the hub's rim and leave at the shaft's end "
        "of greatest z.",
        "Error bars cover the mesh and the load steps, not the inputs or these assumptions.",
    ]


def _cautions(fit: Assembly, finest: Solution) -> list[str]:
    (contact,) = finest.states[in_service(finest, "least")].contacts
    areas = fit.on_seat(contact)
    share = float(areas @ (contact.pressure == 0) / areas.sum())
    if not NOTICEABLY_OPEN < share < 1 - 1e-9:
        return []
    return [f"About {100 * share:.0f} % of the seat is open in service, at the least interference."]
