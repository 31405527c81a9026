"""The check against buckling of a plane or solid model, with its quantity and its picture."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from proofstress import machine
from proofstress.cases.attempts import attempted
from proofstress.figures import plane, solid
from proofstress.figures.records import Figure, Scale
from proofstress.postprocess.fields import Field
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings
from proofstress.results.evidence import FemQuantity
from proofstress.results.record import Check
from proofstress.solvers.buckling import Mode
from proofstress.study import stability
from proofstress.study.convergence import Estimate
from proofstress.study.model import Model
from proofstress.study.solution import Solution
from proofstress.units import figure
from proofstress.watch import stoppable

_AMPLIFIES = 10.0  # under this factor, a crooked part's stress rises by more than a ninth
_ASSUMPTION = (
    "Buckling is linear, of the perfect and elastic part, with every load raised alike. "
    "A real shell or a stocky strut fails well before that."
)


@dataclass(frozen=True)
class Stability:
    check: str
    safety: float
    amplified: Collection[str]  # the checks whose demands grow near buckling
    quantities: Collection[str] = (stability.FACTOR,)  # the names under which to report the factor
    is_wanted: bool = False  # whether to converge the factor however large it is
    refine: bool = True

    def findings(
        self, model: Model, progress: Progress, first: Solution | None = None
    ) -> FemFindings:
        """`first` is the solution on the model's first mesh, if that is at hand."""
        return attempted("Buckling", lambda: self._findings(model, progress, first))

    def _findings(self, model: Model, progress: Progress, first: Solution | None) -> FemFindings:
        label = f"Buckling, safety {self.safety:g}"
        limit = max(stability.WORTH_CONVERGING, 2 * self.safety)
        with stoppable():
            progress("Screening for buckling")
            mode = _screened(model, first, 1e9 if self.is_wanted else limit)
        if self.is_wanted and not mode.settled:
            nothing = Estimate("unconverged", (), note="These loads cannot buckle the part.")
            return FemFindings(dict.fromkeys(self.quantities, self._quantity(nothing)))
        if mode.factor > limit and not self.is_wanted:
            about = f"about {figure(mode.factor, 2)}" if mode.settled else f"over {limit:g}"
            factor = mode.factor if mode.settled else limit
            return self._far_off(label, factor, f"{about} on the first mesh")

        study = (
            stability.converged(model, progress)
            if self.refine
            else stability.on_one_mesh(model, mode)
        )
        estimate = study.estimates[stability.FACTOR]
        lowest = min(estimate.levels[-3:]) if len(estimate.levels) >= 3 else 0.0
        if estimate.convergence == "unconverged" and lowest > limit and not self.is_wanted:
            return self._far_off(label, lowest, f"over {limit:g} on the three finest meshes")
        check, near = Check(label=label, note="FEM gave no converged buckling factor."), {}
        if estimate.value is not None and estimate.convergence != "unconverged":
            least = estimate.value - (estimate.error or 0.0)
            used = self.safety / least
            check = Check(label=label, utilisation=used, utilisation_fem=used, passed=used <= 1)
            near = dict.fromkeys(self.amplified, least) if least < _AMPLIFIES else {}
        return FemFindings(
            quantities=dict.fromkeys(self.quantities, self._quantity(estimate)),
            meshes=study.meshes,
            checks={self.check: check},
            near_buckling=near,
            figures=lambda: [_picture(study.finest, estimate)],
            assumptions=[_ASSUMPTION],
            stopped_by=study.stopped_by,
        )

    def _far_off(self, label: str, factor: float, how: str) -> FemFindings:
        if not self.amplified:  # this alone must not head a run PASS
            return FemFindings()
        used, note = self.safety / factor, f"The factor is {how}, so it is not converged."
        passed = Check(label=label, utilisation=used, utilisation_fem=used, passed=True, note=note)
        return FemFindings(checks={self.check: passed})

    def _quantity(self, estimate: Estimate) -> FemQuantity:
        why = "Check the formula's length, ends and axis against the picture of the mode."
        return FemQuantity(estimate, why, "Buckling factor on the loads", "1")


def _screened(model: Model, first: Solution | None, large: float) -> Mode:
    if first is None:
        return stability.screened(model, large)
    with machine.one_blas_thread():
        mode = stability.least_mode(first, 2 * large)
    first.release()
    return mode


def _picture(mode: Field, factor: Estimate) -> Figure:
    drawn = solid.deformed(mode) if mode.mesh.dimension == 3 else plane.deformed(mode, False)
    at = f", at {figure(factor.value, 3)} times the loads" if factor.value else ""
    caption = f"The first buckling mode{at}. Its size is arbitrary; the grey lines are the part."
    scale = Scale("Displacement of the mode, over its greatest", (0.0, 1.0))
    return replace(drawn, name="buckling_mode", caption=caption, scale=scale)
