"""Climb the ladder for any part: refine where each quantity lives, and judge what comes out."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from proofstress import machine
from proofstress.errors import InputError
from proofstress.inputs.schema import MeshSettings
from proofstress.meshing.ladders import Meshes
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.sizing import Refinement, clouds
from proofstress.postprocess.peaks import keeps_growing
from proofstress.postprocess.probes import Reading
from proofstress.progress import Progress
from proofstress.study.convergence import Estimate, MeshLevel, estimate
from proofstress.study.ladder import Ladder, climb

Solution = TypeVar("Solution")
Readings = Mapping[str, Reading]

AT_DISTANCE = "_at_distance"  # ends the name of what replaces a singular peak
_BYTES_PER_UNKNOWN = {2: 5000, 3: 3000}
_MOST_UNKNOWNS = {2: 1_500_000, 3: 5_000_000}
_GROWTH = 0.6
_REHEARSALS = {2: 4, 3: 1}
_TIP_REFINEMENT, _MOST_REFINEMENT = 2.2, 4.0  # from one mesh to the next


@dataclass(frozen=True, eq=False)
class Solved(Generic[Solution]):
    solution: Solution
    readings: Readings
    iterations: int
    residual: float


def most_unknowns(dimension: int) -> int:
    return min(_MOST_UNKNOWNS[dimension], machine.memory() // _BYTES_PER_UNKNOWN[dimension])


def refuse_oversize(unknowns: float, dimension: int, what: str, advice: str) -> None:
    if unknowns > most_unknowns(dimension):
        raise InputError(
            f"mesh: the model is too large. {what} would have about "
            f"{float(f'{unknowns:.2g}'):,.0f} "
            f"unknowns and need about {unknowns * _BYTES_PER_UNKNOWN[dimension] / 1e9:,.0f} GB; "
            "the "
            f"limit on this machine is {most_unknowns(dimension):,} unknowns. {advice}"
        )


def once(mesh: Mesh, solved: Solved[Solution], axes: str) -> Ladder[Readings]:
    """What one mesh can say."""
    found: dict[str, Estimate] = {}
    for name, reading in solved.readings.items():
        found |= _assess(name, [reading], [1.0], 0.0, axes)
    return Ladder((describe(mesh, solved, 1.0),), (solved.readings,), found)


def study(
    meshes: Meshes,
    solve: Callable[[Mesh, float], Solved[Solution]],
    settings: MeshSettings,
    progress: Progress,
    axes: str = "xyz",
) -> tuple[Ladder[Readings], Solution]:
    """The ladder, and the solution on its finest mesh. `solve` is told the relative size."""
    last: list[Solved[Solution]] = []

    def solved_on(number: int, guides: Sequence[Readings]) -> MeshLevel:
        size = meshes.relative_size(number)
        mesh = meshes.mesh(number, _refinements(guides, size))
        advice = "Use symmetry, or leave small features out."
        refuse_oversize(3 * len(mesh.points), mesh.dimension, f"Mesh {number + 1}", advice)
        last.append(solve(mesh, size))
        return describe(mesh, last[0], size)

    def level(number: int) -> tuple[MeshLevel, Readings]:
        guides = [last.pop().readings] if last else []
        described = solved_on(number, guides)
        if number and meshes.adapts and _strays(guides[0], last[0].readings, settings.tolerance):
            described = solved_on(number, [*guides, last.pop().readings])
        return described, last[0].readings

    def assess(sizes: Sequence[float], ladder: Sequence[Readings]) -> dict[str, Estimate]:
        found: dict[str, Estimate] = {}
        for name in ladder[-1]:
            series = [each[name] for each in ladder if name in each]
            found |= _assess(name, series, sizes, settings.tolerance, axes)
        return found

    with machine.one_blas_thread():
        progress(
            "Looking for the hot spots on a coarse mesh" if meshes.adapts else "Reading the mesh"
        )
        dimension = meshes.first.dimension
        if meshes.adapts:
            last.append(solve(meshes.first, 1.0))
            # Beforehand, so that even the first mesh that counts fits the hot spots.
            for _ in range(_REHEARSALS[dimension]):
                if _fits(level(0)[1]):
                    break
        ladder = climb(level, assess, settings, most_unknowns(dimension), progress)
    return ladder, last[0].solution


def describe(mesh: Mesh, solved: Solved[Solution], size: float) -> MeshLevel:
    return MeshLevel(
        relative_size=size,
        elements=len(mesh.cells),
        unknowns=3 * len(mesh.points),
        residual=solved.residual,
        iterations=solved.iterations,
    )


def _strays(before: Readings, now: Readings, tolerance: float) -> bool:
    """Whether a peak has jumped to where the mesh was not refined. It may be that mesh's noise."""
    for name in before.keys() & now.keys():
        old, new = (each[name].regular or each[name] for each in (before, now))
        points = [each.points for each in old.focus if len(each.points)]
        if new.location and points and abs(new.value) - abs(old.value) > tolerance * abs(new.value):
            size = np.median(np.concatenate([each.sizes for each in old.focus]))
            if np.linalg.norm(np.vstack(points) - new.location, axis=1).min() > size:
                return True
    return False


def _fits(readings: Readings) -> bool:
    foci = [each for reading in readings.values() for each in reading.focus]
    return not any(np.any((each.sizes > 0) & (each.present > 3 * each.sizes)) for each in foci)


def _refinements(guides: Sequence[Readings], scale: float) -> list[Refinement]:
    points, sizes = [], []
    for focus in (e for readings in guides for reading in readings.values() for e in reading.focus):
        wanted = np.maximum(scale * focus.sizes, focus.present / _MOST_REFINEMENT)
        points.append(focus.points)
        sizes.append(np.where(focus.sizes > 0, wanted, focus.present / _TIP_REFINEMENT))
    return clouds(np.vstack(points), np.concatenate(sizes), _GROWTH * scale**0.5) if points else []


def place(point: Sequence[float], axes: str = "xyz") -> str:
    """A point, for people."""
    parts = (f"{axis} = {round(at, 2) + 0.0:g}" for axis, at in zip(axes, point, strict=False))
    return f"{', '.join(parts)} mm"


def _assess(
    name: str, series: Sequence[Reading], sizes: Sequence[float], tolerance: float, axes: str
) -> dict[str, Estimate]:
    def judged(readings: Sequence[Reading]) -> Estimate:
        last = readings[-1]
        values = [each.value for each in readings]
        found = estimate(
            sizes, values, tolerance, last.least_scale, last.resolution, last.highest_order
        )
        if len(sizes) == 1:
            doubt = f"It lies on {last.zone.description}, and may be singular." if last.zone else ""
            found = Estimate("unchecked", found.levels, last.value, note=doubt)
        where = f"At {place(last.location, axes)}." if last.location else ""
        note = " ".join(filter(None, (where, last.note, found.note)))
        return replace(found, location=last.location, note=note)

    last = series[-1]
    regular = [each.regular for each in series if each.regular]
    if last.regular and last.value == last.regular.value and not last.zone:
        return {name: judged(regular)}
    values = [each.value for each in series]
    growing = len(values) > 2 and keeps_growing(
        [abs(each) for each in values],
        0.2 * last.least_scale,
        math.log(sizes[-2] / sizes[-1], sizes[-3] / sizes[-2]),
    )
    if last.zone is None or last.location is None or not (last.zone.certain or growing):
        return {name: judged(series)}
    note = f"It grows without bound at {last.zone.description}, {place(last.location, axes)}."
    singular = Estimate("singular", tuple(values), location=last.location, note=note)
    if not last.regular:
        return {name: singular}
    instead = name + AT_DISTANCE
    return {name: replace(singular, replaced_by=instead), instead: judged(regular)}
