"""Run the ladder for a press fit, and gather what it finds."""

from collections.abc import Sequence
from functools import partial

from proofstress.cases.press_fit import bending
from proofstress.cases.press_fit.explanations import Explainer
from proofstress.cases.press_fit.figures import fem_figures
from proofstress.cases.press_fit.hand import HandCalculation
from proofstress.cases.press_fit.model import Model, Solution, solve
from proofstress.cases.press_fit.readings import assess
from proofstress.cases.press_fit.schema import PressFit
from proofstress.cases.press_fit.shape import Shape
from proofstress.cases.press_fit.sizing import Grading
from proofstress.errors import refuse
from proofstress.geometry.seat import LOADED_END, with_regions
from proofstress.postprocess.fields import FieldSet
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, merged
from proofstress.results.evidence import FemQuantity
from proofstress.study.ladder import climb

_MOST_UNKNOWNS = 1_200_000
_LABELS = {
    "edge_pressure": "Pressure at the seat's edge",
    "pressure_loss_with_friction": "Pressure lost in service, with friction",
    "lift_off_speed": "Lift-off speed",
}


def study(case: PressFit, shape: Shape, hand: HandCalculation, progress: Progress) -> FemFindings:
    model = build_model(case, shape, hand)
    ladder = climb(
        partial(solve, model), partial(assess, model), case.mesh, _MOST_UNKNOWNS, progress
    )

    progress("Comparing with the hand calculation")
    explainer = Explainer(model, shape, hand.sheet, ladder.solutions)
    quantities = {
        name: FemQuantity(
            found,
            explainer.explain(name, found),
            _LABELS.get(name, ""),
            "rad/s" if name == "lift_off_speed" else "MPa",
        )
        for name, found in ladder.estimates.items()
    }
    finest = ladder.solutions[-1]
    fields = {"at_rest": finest.rest_fields}
    if hand.joint.is_loaded:
        _, warm, loaded, *_ = finest.service_fields
        fields["in_service"] = loaded or warm or ()
    slips = any(not all(each.least.in_service) for each in ladder.solutions[-3:])
    failures = {"slip": "In FEM the whole seat slips at the least interference."} if slips else {}
    found = FemFindings(
        quantities=quantities,
        meshes=ladder.meshes,
        fields={"fit": FieldSet(fields, "revolved")},
        figures=partial(fem_figures, model, shape, hand, ladder.solutions),
        assumptions=_assumptions(case),
        cautions=_cautions(model, ladder.solutions),
        failures=failures,
        stopped_by=ladder.stopped_by,
    )
    return merged([found, bending.study(model, progress)]) if case.loads.bending_moment else found


def build_model(case: PressFit, shape: Shape, hand: HandCalculation) -> Model:
    """FEM shares its inputs with the formulas, down to the interference left after smoothing."""
    fit, diameter = hand.fit, case.shaft.diameter
    least, largest = ((end.value - fit.smoothing.value) / 2 for end in (fit.least, fit.largest))
    hub, shaft = (
        (part.material.expansion or 0.0) * case.loads.warming(name)
        for name, part in (("hub", case.hub), ("shaft", case.shaft))
    )
    tightest = max(largest, 0.0) + max(shaft - hub, 0.0) * diameter / 2
    seat = with_regions(shape.seat, reach=1.2 * tightest)
    if (
        case.loads.torque or case.loads.axial_force or case.loads.bending_moment
    ) and not seat.shaft.named(LOADED_END):
        advice = "The loads leave through it: end the shaft with an edge along r."
        raise refuse("shaft.profile", "no flat end at the greatest z", advice)
    grading = Grading(seat, shape.bore, shape.thinner_wall, shape.edge_distance)
    return Model(case, grading, (least, largest))


def _assumptions(case: PressFit) -> list[str]:
    closing = (
        "Friction acts while the fit closes radially"
        if case.fit.assembly_friction
        else "The fit is closed without friction, and so are the losses set beside the formulas"
    )
    return [
        "FEM is axisymmetric with small displacements. Contact acts along the radius and can open.",
        f"{closing}. Coulomb friction acts on spin, then temperature, then torque and axial force.",
        "Torque and axial force enter near the hub's rim and leave at the shaft's end of greatest "
        "z.",
        "Error bars cover the mesh and the load steps, not the inputs or these assumptions.",
    ]


def _cautions(model: Model, ladder: Sequence[Solution]) -> list[str]:
    seat, finest = model.grading.seat, ladder[-1]
    z, areas = finest.mortar.stations, finest.mortar.areas
    inside = sum((z >= low) & (z <= high) for low, high in seat.spans) * areas
    state = finest.least.loaded or finest.least.warm
    share = float(inside @ (state.pressure == 0) / areas[inside > 0].sum())
    if not 0.02 < share < 1 - 1e-9:
        return []
    return [f"About {100 * share:.0f} % of the seat is open in service, at the least interference."]
