"""The kind `part`: the analyst's own geometry, loads and formulas."""

import threading
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module

from proofstress.cases.part.axes import Axes, axes_of
from proofstress.cases.part.hand import calculate
from proofstress.cases.part.outlines import outlines
from proofstress.cases.part.schema import Part
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, HandFindings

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
        from proofstress.cases.part.source import meshes_of

        progress("Reading the geometry")
        loading = threading.Thread(target=_load_the_solver, args=[self.axes.dimension], daemon=True)
        loading.start()  # while another process reads
        try:
            meshes, cautions = meshes_of(self.case)
        finally:
            loading.join()
        from proofstress.cases.part.study import study

        return study(self.case, self.axes, self.by_hand.sheet, meshes, cautions, progress)


def _load_the_solver(dimension: int) -> None:
    with suppress(Exception):  # the solve itself will meet the fault, and report it
        import_module("proofstress.cases.part.study")
        if dimension == 3:
            import_module("proofstress.solvers.solid").load_kernels()


def analyse(case: Part) -> PartAnalysis:
    axes = axes_of(case)
    outlines(case)  # refuses those that cannot exist
    return PartAnalysis(case, axes, HandFindings(calculate(case, axes)))
