"""The kind `press-fit`: a hub pressed or shrunk onto a shaft.

In the order of the report: `schema` and `shape` are the inputs, `hand` the formulas, `model` the
FEM, `probes` its quantities, `explanations` their deviations and `figures` the pictures.
"""

from dataclasses import dataclass

from proofstress.cases.attempts import attempted
from proofstress.cases.press_fit.curves import lame_charts
from proofstress.cases.press_fit.hand import UNREAD, HandCalculation, calculate
from proofstress.cases.press_fit.schema import PressFit
from proofstress.cases.press_fit.shape import Shape, build
from proofstress.cases.press_fit.sketch import sketch
from proofstress.figures.records import Figure
from proofstress.inputs.unused import flag_unread
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, HandFindings

SCHEMA = PressFit


@dataclass(frozen=True)
class PressFitAnalysis:
    case: PressFit
    shape: Shape
    hand: HandCalculation

    @property
    def by_hand(self) -> HandFindings:
        hand = self.hand
        return HandFindings(hand.sheet, hand.assumptions, hand.listings, self._figures)

    def _figures(self) -> list[Figure]:
        return [sketch(self.case, self.shape, self.hand), *lame_charts(self.shape, self.hand)]

    def by_fem(self, progress: Progress) -> FemFindings:
        from proofstress.cases.press_fit.study import study

        then = ["Bending"] * bool(self.case.loads.bending_moment)
        return attempted(
            "The seat", lambda: study(self.case, self.shape, self.hand, progress), then
        )


def analyse(case: PressFit) -> PressFitAnalysis:
    shape = build(case)
    hand = calculate(case, shape)
    flag_unread(hand.sheet, case, UNREAD)
    return PressFitAnalysis(shape.fill_defaults(case), shape, hand)
