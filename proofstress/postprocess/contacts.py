"""Read quantities off a contact in two dimensions."""

from dataclasses import dataclass, replace

import numpy as np

from proofstress.arrays import Flags, Floats
from proofstress.postprocess.probes import Focus, Reading, State, tip
from proofstress.solvers.facing import Facing

_ACROSS = 12  # elements over each closed stretch, on the first mesh
_FRONT = 0.008  # of a length: the elements at its ends, on the first mesh


@dataclass(frozen=True, eq=False)
class Touch:
    facing: Facing
    tractions: Floats  # (3, n)
    friction: float

    @property
    def pressure(self) -> Floats:
        return np.asarray(self.tractions[0])

    @property
    def shear(self) -> Floats:
        return np.asarray(np.hypot(*self.tractions[1:]))

    @property
    def closed(self) -> Flags:
        return np.asarray(self.pressure > 1e-9 * self.pressure.max())

    @property
    def sticks(self) -> Flags:
        return np.asarray(self.closed & (self.shear < self.friction * self.pressure * (1 - 1e-6)))

    def focus(self) -> Focus:
        """Whatever is read off the part, its contacts must be resolved."""
        closed, lengths = self.closed, self.facing.lengths
        breaks = ~(closed[1:] & closed[:-1] & self.facing.joined)
        stretch = np.cumsum(np.r_[True, breaks])
        sizes = np.bincount(stretch, lengths)[stretch] / _ACROSS
        sizes[np.r_[True, breaks] | np.r_[breaks, True]] = 0.0  # the pressure is steep at its ends
        return Focus(
            self.facing.points[closed],
            np.maximum(sizes, lengths[closed].sum() / 100)[closed],
            lengths[closed],
        )


def force(touch: Touch) -> Reading:
    return Reading(float(touch.pressure @ touch.facing.areas))


def length(touch: Touch, counted: Flags) -> Reading:
    """Each end of it is known to one element."""
    lengths = touch.facing.lengths
    fronts = np.flatnonzero((counted[1:] != counted[:-1]) & touch.facing.joined)
    total, sizes = float(lengths[counted].sum()), (lengths[fronts] + lengths[fronts + 1]) / 2
    scale = max(total, 0.25 * lengths[touch.closed].sum())
    points = (touch.facing.points[fronts] + touch.facing.points[fronts + 1]) / 2
    focus = Focus(points, np.full(len(fronts), _FRONT * scale), sizes)
    return Reading(total, scale, focus=[focus], resolution=float(sizes.sum()))


def traction_at(touch: Touch, state: State, values: Floats, point: Floats) -> Reading:
    points, lengths = touch.facing.points, touch.facing.lengths
    starts = np.flatnonzero(touch.facing.joined)
    sides = points[starts + 1] - points[starts]
    shares = np.clip(
        np.sum((point - points[starts]) * sides, axis=1) / np.sum(sides**2, axis=1), 0, 1
    )
    best = np.argmin(np.linalg.norm(points[starts] + shares[:, None] * sides - point, axis=1))
    value = float(np.interp(shares[best], (0, 1), values[starts[best] :][:2]))
    zone = state.zone_at(point, 0.1 * state.edge_distance)
    focus = [tip(point, lengths[starts[best]])] if zone else []
    return Reading(value, 0.25 * mean_traction(touch, values).value, tuple(point), focus, zone)


def mean_traction(touch: Touch, values: Floats) -> Reading:
    """Over the area that is closed."""
    areas = touch.facing.areas[touch.closed]
    mean = float(values[touch.closed] @ areas / areas.sum()) if len(areas) else 0.0
    extent = length(touch, touch.closed)
    return Reading(
        mean, focus=extent.focus, resolution=mean * extent.resolution / (extent.value or 1)
    )


def extreme_traction(touch: Touch, state: State, values: Floats, sign: int) -> Reading:
    points, lengths = touch.facing.points, touch.facing.lengths

    def greatest(among: Flags) -> Reading:
        best = np.flatnonzero(among)[np.argmax(sign * values[among])]
        focus = Focus(
            points[[best]], np.array([lengths[touch.closed].sum() / 100]), lengths[[best]]
        )
        return Reading(
            float(values[best]),
            0.25 * float(values.mean()),
            tuple(points[best]),
            [focus] * bool(touch.closed.any()),
        )

    found = greatest(np.ones(len(values), dtype=bool))
    point = np.array(found.location)
    size = float(lengths[np.argmax(sign * values)])
    zone = state.zone_at(point, min(2 * size, state.edge_distance))
    if zone is None:
        return found
    return replace(found, zone=zone, focus=[tip(point, size)])
