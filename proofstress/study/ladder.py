"""Solve on finer and finer meshes until every quantity has converged."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from proofstress.inputs.schema import MeshSettings
from proofstress.progress import Progress
from proofstress.study.convergence import Estimate, MeshLevel

Solution = TypeVar("Solution")


@dataclass(frozen=True)
class Ladder(Generic[Solution]):
    """The meshes, coarsest first, their solutions, and what they prove."""

    meshes: tuple[MeshLevel, ...]
    solutions: tuple[Solution, ...]
    estimates: Mapping[str, Estimate]
    stopped_by: str = ""  # why it ended with a quantity unconverged


def climb(
    solve: Callable[[int], tuple[MeshLevel, Solution]],
    assess: Callable[[Sequence[float], Sequence[Solution]], Mapping[str, Estimate]],
    settings: MeshSettings,
    most_unknowns: int,
    progress: Progress,
) -> Ladder[Solution]:
    """`solve` takes a level's number, from 0. `assess` takes the sizes and solutions so far."""
    meshes: list[MeshLevel] = []
    solutions: list[Solution] = []
    waiting: list[str] = []
    while True:
        reason = f", for {waiting[0]}" if waiting else ""
        progress(f"Solving on mesh {len(meshes) + 1}{reason}")
        mesh, solution = solve(len(meshes))
        meshes.append(mesh)
        solutions.append(solution)
        if len(meshes) < 3:
            continue
        estimates = assess([each.relative_size for each in meshes], solutions)
        waiting = [name for name, each in estimates.items() if each.convergence == "unconverged"]
        expected = mesh.unknowns**2 // meshes[-2].unknowns
        if len(meshes) >= settings.max_levels:
            limit = f"mesh.max_levels is {settings.max_levels}"
        elif expected > most_unknowns:
            limit = f"the next mesh would have about {expected:,} unknowns"
        elif not waiting and len(meshes) >= settings.min_levels:
            limit = ""
        else:
            continue
        return Ladder(tuple(meshes), tuple(solutions), estimates, limit if waiting else "")
