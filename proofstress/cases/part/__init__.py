"""The kind `part`: the analyst's own geometry, loads and formulas."""

from dataclasses import dataclass
from pathlib import Path

from proofstress.cases.attempts import attempted
from proofstress.cases.head_start import loading_the_solver, start_the_mesher
from proofstress.cases.part.axes import Axes, axes_of
from proofstress.cases.part.hand import calculate
from proofstress.cases.part.outlines import outlines
from proofstress.cases.part.schema import Part
from proofstress.geometry import cad
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, HandFindings
from proofstress.watch import stoppable

SCHEMA = Part


@dataclass(frozen=True)
class PartAnalysis:
    case: Part
    axes: Axes
    by_hand: HandFindings

    @property
    def is_flat(self) -> bool:
        """Whether none of its pictures is in three dimensions."""
        return self.axes.dimension == 2 and not self.axes.revolved

    def by_fem(self, progress: Progress) -> FemFindings:
        buckling = [] if self.axes.revolved else ["Buckling"]
        return attempted("The part", lambda: self._solved(progress), buckling)

    def unit_of(self, name: str) -> str | None:
        """Of what its studies read."""
        from proofstress.cases.part.study import unit_of

        return unit_of(self.case, self.axes, name)

    def _solved(self, progress: Progress) -> FemFindings:
        progress("Reading the geometry")
        file = self.case.geometry.file
        start_the_mesher(bool(file) and Path(file or "").suffix.lower() not in cad.FORMATS)
        from proofstress.cases.part.source import meshes_of

        with stoppable(), loading_the_solver(self.axes.dimension, "proofstress.cases.part.study"):
            meshes, cautions = meshes_of(self.case)
        from proofstress.cases.part.study import study

        return study(self.case, self.axes, self.by_hand.sheet, meshes, cautions, progress)


def analyse(case: Part) -> PartAnalysis:
    axes = axes_of(case)
    outlines(case)  # refuses those that cannot exist
    return PartAnalysis(case, axes, HandFindings(calculate(case, axes)))
