"""The kind `hydraulic-brake`: the chain from a spring to the pads, and the caliper within it."""

from dataclasses import dataclass, replace

from proofstress.cases.attempts import attempted
from proofstress.cases.caliper import hand as caliper_hand
from proofstress.cases.caliper.schema import Caliper, Loads
from proofstress.cases.caliper.shape import Shape, build
from proofstress.cases.hydraulic_brake.chart import stopping_chart
from proofstress.cases.hydraulic_brake.hand import calculate
from proofstress.cases.hydraulic_brake.schema import HydraulicBrake
from proofstress.handcalc import hydraulics
from proofstress.handcalc.sheet import Sheet
from proofstress.inputs.unused import flag_unread
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, HandFindings
from proofstress.results.evidence import following

SCHEMA = HydraulicBrake
_UNREAD = {
    "pad.wear_rate": "it needs pad.set_clearance",
    "criteria.thread_pressure": "no thread takes it",
    "criteria.yield_strength": "it is for welds and tubes, and the body has its own material",
    "criteria.yield_safety": "nothing is checked against yield",
    "criteria.tensile_safety": "it is for a brittle body",
}


@dataclass(frozen=True)
class BrakeAnalysis:
    case: HydraulicBrake
    shape: Shape | None
    by_hand: HandFindings

    def by_fem(self, progress: Progress) -> FemFindings | None:
        if (shape := self.shape) is None:
            return None
        from proofstress.cases.caliper.study import study

        body = attempted("The body", lambda: study(shape, progress), ["Buckling"])
        if not body.quantities:
            return body
        sheet, spread = self.by_hand.sheet, body.quantities["throat_spread"].estimate
        return replace(
            body,
            quantities={**body.quantities, **following(sheet, "throat_spread", spread)},
            figures=lambda: [*body.figures(), *stopping_chart(sheet, spread.value)],
        )


def analyse(case: HydraulicBrake) -> BrakeAnalysis:
    sheet = Sheet()
    brake, greatest = calculate(sheet, case)
    assumptions = [
        "The fluid, the lines and the pads are rigid, and the seals have no friction.",
        "Threads and welds carry the greatest forces: those of the spring at its greatest "
        "compression.",
    ]
    shape = build(_caliper(case, greatest)) if case.body else None
    if shape:
        assumptions += caliper_hand.calculate(sheet, shape, greatest.clamp)
        hydraulics.with_spread(sheet, brake, sheet.steps["throat_spread"], greatest.clamp)
        if shape.is_halved:
            sheet.not_checked.append(
                "The body under the brake force: that needs abutments, stop and lug."
            )
    else:
        sheet.not_checked.append("The caliper's body and its spread: there is no [body].")
    sheet.not_checked.append(
        "The rod, the spring, the lines and the pads; a thread's core and its shear; fatigue of "
        "welds and threads."
    )
    flag_unread(sheet, case, _UNREAD)
    sketches = [caliper_hand.sketch(shape)] if shape else []
    hand = HandFindings(sheet, assumptions, figures=lambda: [*sketches, *stopping_chart(sheet)])
    return BrakeAnalysis(case, shape, hand)


def _caliper(case: HydraulicBrake, greatest: hydraulics.Greatest) -> Caliper:
    loads = Loads.model_construct(
        clamp_force=greatest.clamp.value,
        brake_force=greatest.brake.value if case.abutments and case.stop and case.lug else 0.0,
        bore_pressure=greatest.pressure.value,
    )
    shared = {name: getattr(case, name) for name in Caliper.model_fields if name != "loads"}
    return Caliper.model_construct(loads=loads, **shared)
