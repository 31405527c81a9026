"""The kind `bolted-joint`: a circle of preloaded bolts that carries a torque."""

from dataclasses import dataclass

from proofstress.cases.bolted_joint.hand import calculate, joint_diagram
from proofstress.cases.bolted_joint.schema import BoltedJoint
from proofstress.handcalc.sheet import Sheet
from proofstress.inputs.givens import givens
from proofstress.inputs.unused import flag_unread
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, HandFindings

SCHEMA = BoltedJoint
ASSUMPTION = (
    "The bolts share the torque evenly. The joint diagram takes the required clamp force as its "
    "load, but a torque adds no axial load, so the checks take the preload."
)


@dataclass(frozen=True)
class BoltAnalysis:
    case: BoltedJoint
    by_hand: HandFindings

    def by_fem(self, progress: Progress) -> FemFindings:
        from proofstress.cases.bolted_joint.study import study

        case = self.case
        return study(case.bolts, case.plates.material, self.by_hand.sheet, case.mesh, progress)


def analyse(case: BoltedJoint) -> BoltAnalysis:
    sheet = Sheet()
    calculate(
        sheet,
        case.bolts,
        ("plates.material", case.plates.material),
        givens(sheet, case)("loads.torque", "T"),
    )
    flag_unread(sheet, case, {"bolts.expansion": "no warming is given"})
    sheet.cautions += filter(None, [case.plates.material.caution])
    return BoltAnalysis(
        case, HandFindings(sheet, [ASSUMPTION], figures=lambda: [joint_diagram(sheet)])
    )
