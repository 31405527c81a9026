"""Several load cases, converged on one series of meshes with one stiffness on each.

Each is a model of its own, with its own singular points. So it reads what it would read alone.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from proofstress import machine, watch
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.series import Subdivided
from proofstress.progress import Progress
from proofstress.solvers.rigid import Unsupported
from proofstress.study.convergence import Estimate
from proofstress.study.model import Model
from proofstress.study.ranges import Changes
from proofstress.study.refinement import Readings, Solved, Study, converge_with, unchecked
from proofstress.study.solution import Solution, recover_together, stiffness_error_of
from proofstress.study.structure import Structure

Kept = TypeVar("Kept")
Models = Mapping[str, Model]  # by load case. They differ only in their steps and probes
Solutions = Mapping[str, Solution]


@dataclass(frozen=True)
class Studies(Generic[Kept]):
    """One for each load case, with the names that it would have alone."""

    by_case: Mapping[str, Study[Kept]]
    between: Mapping[str, Estimate] = field(default_factory=dict)  # of changes from case to case


def named(case: str, name: str) -> str:
    return f"{case}.{name}"


def solutions_of(models: Models, mesh: Mesh, size: float = 1.0) -> Solutions:
    structure, solutions = Structure(list(models.values()), mesh), {}
    for case, model in models.items():
        try:
            solutions[case] = Solution(model, mesh, size, structure)
        except Unsupported as error:
            raise Unsupported(f"{error} That is in the load case {case}.") from None
    return solutions


def converge(models: Models, changes: Changes, progress: Progress) -> Studies[Solution]:
    def solve(solutions: Solutions) -> Solved[Solutions]:
        next(iter(solutions.values())).release()
        readings, of_changes = _read(solutions, changes)
        error = stiffness_error_of([*solutions.values(), *of_changes])
        return Solved(solutions, readings, stiffness_error=error)

    return converge_each(models, solve, progress)


def on_one_mesh(models: Models, changes: Changes) -> Studies[Solution]:
    """They keep their matrices, for the buckling screen."""
    first = next(iter(models.values()))
    mesh, given = first.meshes.first, Subdivided(first.meshes.first)
    with machine.one_blas_thread(), watch.stoppable():
        solutions = solutions_of({n: replace(e, meshes=given) for n, e in models.items()}, mesh)
        only = _counted(Solved(solutions, _read(solutions, changes)[0]), solutions)
    return _apart(unchecked(first, only), {1.0: _residuals(solutions)})


def converge_each(
    models: Models, read: Callable[[Solutions], Solved[Mapping[str, Kept]]], progress: Progress
) -> Studies[Kept]:
    """`read` gives each case's readings under the names of `named`, and what to keep of it."""
    residuals: dict[float, Mapping[str, float]] = {}  # by the relative size of the mesh

    def solve(mesh: Mesh, size: float) -> Solved[Mapping[str, Kept]]:
        solutions = solutions_of(models, mesh, size)
        residuals[size] = _residuals(solutions)
        return _counted(read(solutions), solutions)

    return _apart(converge_with(next(iter(models.values())), solve, progress), residuals)


def _read(solutions: Solutions, changes: Changes) -> tuple[Readings, Sequence[Solution]]:
    recover_together(list(solutions.values()))
    readings = {
        named(case, name): reading
        for case, solution in solutions.items()
        for name, reading in solution.read().items()
    }
    between, of_changes = changes.read(solutions)
    return {**readings, **between}, of_changes


def _residuals(solutions: Solutions) -> dict[str, float]:
    return {case: solution.residual for case, solution in solutions.items()}


def _counted(solved: Solved[Kept], solutions: Solutions) -> Solved[Kept]:
    iterations = sum(each.iterations for each in solutions.values())
    return replace(solved, iterations=iterations, residual=max(_residuals(solutions).values()))


def _apart(
    study: Study[Mapping[str, Kept]], residuals: Mapping[float, Mapping[str, float]]
) -> Studies[Kept]:
    """Each has its own residuals, lest one's rounding hide that another does not balance."""
    studies, left = {}, dict(study.estimates)
    for case, finest in study.finest.items():
        prefix, estimates = named(case, ""), {}
        for name in [name for name in left if name.startswith(prefix)]:
            instead = (left[name].replaced_by or "").removeprefix(prefix) or None
            estimates[name.removeprefix(prefix)] = replace(left.pop(name), replaced_by=instead)
        levels = [
            level.model_copy(update={"residual": residuals[level.relative_size][case]})
            for level in study.meshes
        ]
        studies[case] = Study(levels, estimates, finest, study.stopped_by)
    return Studies(studies, left)
