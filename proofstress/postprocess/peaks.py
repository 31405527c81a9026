"""Peak stresses, and telling singular ones from real ones.

Geometry names the suspects: sharp inside corners and the edges of contacts. Growth decides. The
stress is read at a distance from each suspect that shrinks with every mesh. At a singular point
that reading rises by steps that do not die away.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from proofstress.arrays import Floats
from proofstress.postprocess.fields import Field, StressMeasure

Place = TypeVar("Place")

_LEAST_RISE = 0.005  # of the reading
_DYING_AWAY = 0.6  # a step this much smaller than the one before belongs to a finite value


@dataclass(frozen=True)
class Suspect:
    """A place where the elastic stress may be infinite."""

    point: tuple[float, ...]
    description: str

    def distance(self, points: Floats) -> Floats:
        return np.asarray(np.linalg.norm(points - self.point, axis=1))


@dataclass(frozen=True)
class Peak:
    value: float
    location: tuple[float, ...]


def keeps_growing(readings: Sequence[float], least: float = 0.0, pace: float = 1.0) -> bool:
    """Whether readings ever nearer to a point show it singular. Those under `least` are noise.

    `pace` is the last step towards the point over the one before, on a logarithmic scale.
    """
    first, second, last = readings[-3:]
    rise = (last - second) / pace
    return last > least and rise > _LEAST_RISE * last and rise > _DYING_AWAY * (second - first)


def worst_first(readings: Mapping[Place, float]) -> list[Place]:
    """Places by their readings. Of twins, which only the mesh tells apart, the first leads."""
    nearly_worst = 0.9 * max(readings.values(), default=0.0)
    return sorted(readings, key=lambda place: -min(readings[place], nearly_worst))


def reading_near(field: Field, measure: StressMeasure, suspect: Suspect, distance: float) -> float:
    """The greatest stress at this distance from a suspect."""
    _, stress = field.cut(suspect.distance(field.mesh.points) - distance)
    return float(measure(stress).max()) if len(stress) else 0.0


def peak(
    field: Field, measure: StressMeasure, avoid: Sequence[Suspect] = (), distance: float = 0.0
) -> Peak:
    """The greatest stress no nearer than `distance` to any place to avoid."""
    points, stress = field.mesh.points, field.stress
    if avoid:
        beyond = np.min([each.distance(points) for each in avoid], axis=0) - distance
        rim_points, rim_stress = field.cut(beyond)
        points = np.vstack([points[beyond >= 0], rim_points])
        stress = np.vstack([stress[beyond >= 0], rim_stress])
    values = measure(stress)
    best = np.argmax(values)
    return Peak(float(values[best]), tuple(map(float, points[best])))
