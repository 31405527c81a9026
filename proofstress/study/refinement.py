"""Solve on finer and finer meshes, refined where each quantity lives, until all have converged."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np
from scipy.spatial import KDTree

from proofstress import machine, watch
from proofstress.errors import TooLarge
from proofstress.inputs.schema import MeshSettings
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.series import Guided, Meshes, Subdivided
from proofstress.meshing.sizing import Refinement, clouds
from proofstress.postprocess.readings import Focus, Reading
from proofstress.progress import Counted, Progress
from proofstress.study import endings
from proofstress.study.commentary import on_a_mesh
from proofstress.study.convergence import Estimate, MeshLevel
from proofstress.study.forecast import Forecast
from proofstress.study.judging import Judge, loosened
from proofstress.study.model import Model
from proofstress.study.solution import Solution
from proofstress.study.stiffness import Pace, StiffnessError

Kept = TypeVar("Kept", covariant=True)
Other = TypeVar("Other")
Readings = Mapping[str, Reading]

_BYTES_PER_UNKNOWN = {2: 5000, 3: 3000}  # measured, at the peak of a solve
_MOST_UNKNOWNS = {2: 1_500_000, 3: 5_000_000}  # more take over ten minutes on any laptop
_GROWTH = 0.6  # of the element size with the distance from a hot spot, on the first mesh
_REHEARSALS = {2: 4, 3: 3}  # meshes that may go into finding the hot spots
_RETRIES = 2  # of one mesh: each refines up to fourfold, so a third is hardly ever needed
_TIP_REFINEMENT = 2.2  # from one mesh to the next: enough for a singular rise to pass the noise
_MOST_REFINEMENT = 4.0  # likewise: a coarse mesh's wish for more is often wrong about the place
_UNSURE = 3  # tolerances by which a peak may still be overtaken on a solid's first mesh
_COARSE = 3  # elements this many times larger than a hot spot wants cannot start a series


@dataclass(frozen=True, eq=False)
class Solved(Generic[Kept]):
    """What a solver made of one mesh."""

    solution: Kept
    readings: Readings
    iterations: int = 0
    residual: float = 0.0
    title: str | None = None  # for the table of meshes, if it says more than the study's
    stiffness_error: StiffnessError | None = None  # of a solid

    def keeping(self, other: Other) -> "Solved[Other]":
        """The same, with something else in place of the solution."""
        numbers = self.iterations, self.residual, self.title, self.stiffness_error
        return Solved(other, self.readings, *numbers)


@dataclass(frozen=True)
class Study(Generic[Kept]):
    """The meshes, coarsest first, what they prove, and the solution on the finest."""

    meshes: Sequence[MeshLevel]
    estimates: Mapping[str, Estimate]
    finest: Kept
    stopped_by: str = ""  # why it ended with a quantity unconverged


def converge(model: Model, progress: Progress) -> Study[Solution]:
    """Take a model to converged quantities."""
    return converge_with(model, lambda mesh, size: solved(Solution(model, mesh, size)), progress)


def solved(solution: Solution, more: Readings | None = None) -> Solved[Solution]:
    readings = {**(more or {}), **solution.read()}
    solution.release()
    error = solution.stiffness_error()
    return Solved(solution, readings, solution.iterations, solution.residual, None, error)


def converge_with(
    model: Model, solve: Callable[[Mesh, float], Solved[Kept]], progress: Progress
) -> Study[Kept]:
    """The same with a solver of a kind's own, which is given each mesh and its relative size."""
    series = Series(model.meshes, solve, model.settings, model.letters, model.title)
    return series.converged(progress, model.most_unknowns)


def on_one_mesh(model: Model) -> Study[Solution]:
    """What the first mesh alone can say. It keeps its matrices, for the buckling screen."""
    with machine.one_blas_thread(), watch.stoppable():
        solution = Solution(
            replace(model, meshes=Subdivided(model.meshes.first)), model.meshes.first
        )
        only = Solved(solution, solution.read(), solution.iterations, solution.residual)
    return unchecked(model, only)


def unchecked(model: Model, only: Solved[Other]) -> Study[Other]:
    """What was read on the model's first mesh, as a study."""
    watch.current().has_a_mesh = True
    estimates = _judged(Judge([1.0], 0.0, model.letters), [only.readings])
    return Study([level_of(model.meshes.first, only, 1.0, model.title)], estimates, only.solution)


class Series(Generic[Kept]):
    """Beside the solution in the making it keeps one, since a fine one can take gigabytes."""

    def __init__(
        self,
        meshes: Meshes,
        solve: Callable[[Mesh, float], Solved[Kept]],
        settings: MeshSettings,
        letters: str = "xyz",
        title: str | None = None,
    ) -> None:
        self.meshes, self.solve, self.settings = meshes, solve, settings
        self.letters, self.title = letters, title
        self._latest: list[Solved[Kept]] = []
        self._kept: list[Focus] = []  # those that hold for every later mesh
        self._pace = Pace(settings.tolerance)
        self._so_far: Study[Kept] | None = None  # what there is to give, should it end now
        self._forecast = Forecast()

    def converged(self, progress: Progress, limit: int | None = None) -> Study[Kept]:
        """If it is stopped, or a mesh fails, it gives the meshes before. With none, it raises."""
        try:
            with watch.stoppable():
                return self._refined(progress, limit)
        except endings.EARLY as cause:
            if not self._so_far:
                raise
            reason = endings.recorded(cause, self.title, len(self._so_far.meshes))
            return replace(self._so_far, stopped_by=reason)

    def _refined(self, progress: Progress, limit: int | None) -> Study[Kept]:
        subject, settings = f" ({self.title})" if self.title else "", self.settings
        levels, readings, waiting = list[MeshLevel](), list[Readings](), list[str]()
        with machine.one_blas_thread():
            if self.meshes.adapts:
                progress(f"Looking for the hot spots on a coarse mesh{subject}")
                self._rehearse(progress, f"Trial mesh{subject}")
            while True:
                reason = f", for {waiting[0]}" if waiting else ""
                step = Counted(f"Solving on mesh {len(levels) + 1}{subject}{reason}")
                progress(step.after(len(levels), settings.min_levels))
                levels.append(self._next(len(levels)))
                readings.append(self._latest[0].readings)
                self._pace.count()
                estimates = self._take_stock(levels, readings, self._pace.errors).estimates
                progress(self._told(f"Mesh {len(levels)}{subject}"))
                if len(levels) < 3:
                    continue
                waiting = [n for n, each in estimates.items() if each.convergence == "unconverged"]
                stop = self._limit_reached(levels, limit)
                if stop or (not waiting and len(levels) >= settings.min_levels):
                    return Study(levels, estimates, self._latest[0].solution, stop * bool(waiting))

    def _rehearse(self, progress: Progress, heading: str) -> None:
        """Beforehand, so that even the first mesh that counts fits the hot spots."""
        self._mesh = self.meshes.first
        self._solve_on(self._mesh, 0)
        for _ in range(_REHEARSALS[self.meshes.first.dimension]):
            if not _foci([self._latest[0].readings]) and self._is_ready():
                break
            progress(self._told(heading))
            self._solve(0, [self._latest.pop().readings])
            if self._is_ready():
                break

    def _is_ready(self) -> bool:
        readings, tolerance = self._latest[0].readings, self.settings.tolerance
        is_unsure = self._is_solid and (
            _may_be_overtaken(readings, tolerance, (_UNSURE - 1) * tolerance)
            or _is_rough(readings, tolerance)
        )
        return _fits(readings) and not (is_unsure or self._pace.is_behind)

    @property
    def _is_solid(self) -> bool:
        return self.meshes.adapts and self.meshes.first.dimension == 3

    def _next(self, number: int) -> MeshLevel:
        """A mesh that shows a hot spot that it was not made for is made again."""
        guides, tolerance = list[Readings](), self.settings.tolerance
        if not number and self._is_solid:  # a solid's last rehearsal is too dear to repeat
            level = level_of(self._mesh, self._latest[0], 1.0, self.title)
        else:
            guides = [self._latest.pop().readings] if self._latest else []
            level = self._solve(number, guides)
        for attempt in range(_RETRIES):
            readings = self._latest[0].readings
            if self.meshes.adapts:
                strays = number and not attempt and _strays(guides[0], readings, tolerance)
                is_final = number >= 2 or not self._is_solid  # else the next mesh will do
                again = strays or (is_final and _may_be_overtaken(readings, tolerance))
            else:
                again = isinstance(self.meshes, Guided) and self._misses(number, readings)
            if not again:
                break
            guides = [*guides[:number], self._latest.pop().readings]
            level = self._solve(number, guides)
        return level

    def _solve(self, number: int, guides: Sequence[Readings]) -> MeshLevel:
        if number and self._so_far:  # the next will be no smaller
            self._forecast.require_time_for(self._so_far.meshes[-1].unknowns)
        size, foci = self.meshes.relative_size(number), list(self._kept)
        foci += [each for each in _foci(guides) if self.meshes.adapts and not each.lasts]
        wanted = _refinements(foci, size)
        mesh = self._mesh = self._pace.mesh(lambda more: self.meshes.mesh(number, [*wanted, *more]))
        advice = "Use symmetry, or leave small features out."
        refuse_oversize(3 * len(mesh.points), mesh.dimension, f"Mesh {number + 1}", advice)
        return self._solve_on(mesh, number)

    def _solve_on(self, mesh: Mesh, number: int) -> MeshLevel:
        self._forecast.require_time_for(3 * len(mesh.points))
        size, start = self.meshes.relative_size(number), watch.now()
        self._keep(self.solve(mesh, size))
        level = level_of(mesh, self._latest[0], size, self.title)
        self._forecast.note(level.unknowns, watch.now() - start)
        if not number:  # it may be made again, but until then it is all that there is
            self._take_stock([level], [self._latest[0].readings], ())
        return level

    def _take_stock(
        self, levels: Sequence[MeshLevel], readings: Sequence[Readings], too_stiff: Sequence[float]
    ) -> Study[Kept]:
        sizes = [level.relative_size for level in levels]
        judged = _judged(Judge(sizes, self.settings.tolerance, self.letters, too_stiff), readings)
        estimates = {name: endings.unproven(each) for name, each in judged.items()}
        self._so_far = Study(list(levels), estimates, self._latest[0].solution)
        watch.current().has_a_mesh = True
        return self._so_far

    def _told(self, heading: str) -> str:
        assert self._so_far
        return on_a_mesh(heading, self._so_far.meshes[-1].unknowns, self._so_far.estimates)

    def _keep(self, latest: Solved[Kept]) -> None:
        self._latest, self._pace.latest = [latest], latest.stiffness_error
        if self.meshes.adapts:
            self._kept += [each for each in _foci([latest.readings]) if each.lasts]
            spent = {focus for each in latest.readings.values() for focus in each.spent}
            self._kept = [each for each in self._kept if each not in spent]

    def _misses(self, number: int, readings: Readings) -> bool:
        """Whether the grading of a kind is far too coarse for a focus, which is then kept."""
        mesh, before = self._mesh, len(self._kept)
        nodes = KDTree(mesh.points, balanced_tree=False)
        for focus in _foci([readings]):
            size = 1.0 if focus.lasts else self.meshes.relative_size(number)
            present, sized = mesh.node_sizes[nodes.query(focus.points)[1]], focus.sizes > 0
            if np.any(sized & (present > _COARSE / (1 + focus.lasts) * size * focus.sizes)):
                coarse = sized & (present > size * focus.sizes)
                wanted = np.maximum(focus.sizes, focus.present / size / _MOST_REFINEMENT)[coarse]
                self._kept.append(Focus(focus.points[coarse], wanted, 0 * wanted, focus.lasts))
        return len(self._kept) > before

    def _limit_reached(self, levels: Sequence[MeshLevel], limit: int | None) -> str:
        if len(levels) >= self.settings.max_levels:
            return f"mesh.max_levels is {self.settings.max_levels}"
        expected = levels[-1].unknowns ** 2 // levels[-2].unknowns
        if expected > min(most_unknowns(self.meshes.first.dimension), limit or expected):
            return f"the next mesh would have about {expected:,} unknowns"
        return ""


def most_unknowns(dimension: int) -> int:
    return min(_MOST_UNKNOWNS[dimension], machine.memory() // _BYTES_PER_UNKNOWN[dimension])


def refuse_oversize(unknowns: float, dimension: int, what: str, advice: str) -> None:
    if unknowns > most_unknowns(dimension):
        gigabytes = unknowns * _BYTES_PER_UNKNOWN[dimension] / 1e9
        raise TooLarge(
            f"mesh: the model is too large. {what} would have about "
            f"{float(f'{unknowns:.2g}'):,.0f} unknowns and need about {gigabytes:,.0f} GB; "
            f"the limit on this machine is {most_unknowns(dimension):,} unknowns. {advice}"
        )


def level_of(mesh: Mesh, solved: Solved[Kept], size: float, title: str | None) -> MeshLevel:
    return MeshLevel(
        relative_size=size,
        elements=len(mesh.cells),
        unknowns=3 * len(mesh.points),
        residual=solved.residual,
        iterations=solved.iterations,
        study=solved.title or title,
    )


def _judged(judge: Judge, readings: Sequence[Readings]) -> dict[str, Estimate]:
    estimates: dict[str, Estimate] = {}
    for name in readings[-1]:
        estimates |= judge.estimates(name, [each[name] for each in readings if name in each])
    return estimates


def _strays(before: Readings, now: Readings, tolerance: float) -> bool:
    """Whether a peak has jumped to where the mesh was not refined. It may be that mesh's noise."""
    for name in before.keys() & now.keys():
        old, new = (each[name].regular or each[name] for each in (before, now))
        points = [each.points for each in old.focus if len(each.points)]
        allowed = loosened(tolerance, new.slack) * abs(new.value)
        if new.location and points and abs(new.value) - abs(old.value) > allowed:
            size = np.median(np.concatenate([each.sizes for each in old.focus]))
            if np.linalg.norm(np.vstack(points) - new.location, axis=1).min() > size:
                return True
    return False


def _fits(readings: Readings) -> bool:
    foci = _foci([readings])
    return not any(
        np.any((each.sizes > 0) & (each.present > _COARSE * each.sizes)) for each in foci
    )


def _foci(guides: Sequence[Readings]) -> list[Focus]:
    foci = (e for readings in guides for reading in readings.values() for e in reading.focus)
    return [focus for focus in dict.fromkeys(foci) if len(focus.points)]


def _may_be_overtaken(readings: Readings, tolerance: float, more: float = 0.0) -> bool:
    """Whether the error indicator leaves room for a higher peak somewhere else.

    `more` is not loosened: a series that starts a tenth under its peak needs a fourth mesh.
    """
    peaks = [each.regular for each in readings.values() if each.regular]
    return any(
        peak.resolution > (loosened(tolerance, peak.slack) + more) * peak.least_scale
        for peak in peaks
    )


def _is_rough(readings: Readings, tolerance: float) -> bool:
    peaks = [each.regular for each in readings.values() if each.regular]
    return any(
        peak.roughness > _UNSURE * loosened(tolerance, peak.slack) * peak.least_scale
        for peak in peaks
    )


def _refinements(foci: Sequence[Focus], scale: float) -> list[Refinement]:
    points, sizes = [], []
    for focus in foci:
        wanted = np.maximum(
            focus.sizes * (1.0 if focus.lasts else scale), focus.present / _MOST_REFINEMENT
        )
        points.append(focus.points)
        sizes.append(np.where(focus.sizes > 0, wanted, focus.present / _TIP_REFINEMENT))
    return clouds(np.vstack(points), np.concatenate(sizes), _GROWTH * scale**0.5) if points else []
