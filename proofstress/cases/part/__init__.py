"""The kind `part`: the analyst's own geometry, loads and formulas."""

from dataclasses import dataclass

from proofstress.cases.part.axes import Axes, axes_of
from proofstress.cases.part.hand import calculate
from proofstress.cases.part.outlines import outlines
from proofstress.cases.part.schema import Part
from proofstress.postprocess.findings import FemFindings, HandFindings
from proofstress.postprocess.ladder import Progress

SCHEMA = Part


@dataclass(frozen=True)
class PartAnalysis:
    case: Part
    axes: Axes
    by_hand: HandFindings

    def by_fem(self, progress: Progress) -> FemFindings:
        from proofstress.cases.part.study import study

        return study(self.case, self.axes, progress)


def analyse(case: Part) -> PartAnalysis:
    axes = axes_of(case)
    outlines(case)  # refuses those that cannot exist
    return PartAnalysis(case, axes, HandFindings(calculate(case, axes)))
