"""Fit one surface of revolution to a whole face, and state it by its axis and radii.

Every normal of such a surface meets the axis, which gives a first guess at that (after Pottmann and
Randrup). The profile about it is a line or a circle. `torus.refitted` then takes the guess to the
least squares. Each fit takes the nodes' `places`, and some points with their `normals`.
"""

import math
from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Floats
from proofstress.meshing.smoothing.torus import Tori, fitted, planes, refitted

_RANK = 1e-10  # of the greatest singular value: a smaller one is rounding


@dataclass(frozen=True, eq=False)
class Fit:
    centre: Floats
    radius: float  # level with the centre
    axis: Floats | None = None  # none for a circle or a sphere
    taper: float = 0.0  # a cone's half-angle: positive where it widens along the axis
    tube_radius: float = 0.0  # of a torus

    def distances(self, points: Floats) -> Floats:
        """Positive outside."""
        return self._nearest(points)[0]

    def normals(self, points: Floats) -> Floats:
        """Away from the axis, the centre or the tube's centre."""
        return self._nearest(points)[1]

    def _nearest(self, points: Floats) -> tuple[Floats, Floats]:
        offsets = points - self.centre
        if self.axis is None:
            return np.linalg.norm(offsets, axis=-1) - self.radius, _unit(offsets)
        outwards = _unit(offsets - (offsets @ self.axis)[..., None] * self.axis)
        offsets = offsets - self.radius * outwards
        if self.tube_radius:
            return np.linalg.norm(offsets, axis=-1) - self.tube_radius, _unit(offsets)
        normals = math.cos(self.taper) * outwards - math.sin(self.taper) * self.axis
        return np.sum(offsets * normals, axis=-1), normals


def ball(places: Floats) -> Fit:
    """A circle or a sphere, whose equation is linear in its unknowns."""
    offsets = places - (mean := places.mean(axis=0))
    squares = np.sum(offsets**2, axis=1)
    centre = np.linalg.lstsq(2 * offsets, squares - squares.mean(), rcond=None)[0]
    return Fit(mean + centre, float(np.linalg.norm(offsets - centre, axis=1).mean()))


def cylinder(places: Floats, points: Floats, normals: Floats) -> Fit:
    frame = np.linalg.eigh(normals.T @ normals)[1].T  # the axis is square to every normal
    circle = ball(places @ frame[1:].T)
    centre = circle.centre @ frame[1:] + (points.mean(axis=0) @ frame[0]) * frame[0]
    return _polished(Fit(centre, circle.radius, frame[0]), places, tapered=False)


def cone(places: Floats, points: Floats, normals: Floats) -> Fit:
    centre, axis = _axis(points, normals)
    radii, heights = _profile(places, centre, axis).T
    spread = np.cov(heights, radii)
    taper = math.atan2(2 * spread[0, 1], spread[0, 0] - spread[1, 1]) / 2
    start = Fit(centre + heights.mean() * axis, float(radii.mean()), axis, taper)
    return _polished(start, places, tapered=True)


def torus(places: Floats, points: Floats, normals: Floats) -> Fit:
    centre, axis = _axis(points, normals)
    tube = ball(_profile(places, centre, axis))
    start = Fit(centre + tube.centre[1] * axis, float(tube.centre[0]), axis, 0.0, tube.radius)
    # The normals of a narrow sector hardly tell its axis, but its curvatures at one point do.
    middle = np.linalg.norm(points - points.mean(axis=0), axis=1).argmin(keepdims=True)
    used = np.ones((1, len(places)), dtype=bool)
    local = fitted(planes(points[middle], normals[middle]), places[None], used, ruled=False)
    fits = _polished(start, places, tapered=True), _stated(local, tapered=True)
    return min(fits, key=lambda fit: np.nan_to_num(np.abs(fit.distances(places)).max(), nan=np.inf))


def _axis(points: Floats, normals: Floats) -> tuple[Floats, Floats]:
    """A point on it, and its direction. Turning about it moves no point along its normal."""
    moments = np.cross(points - (mean := points.mean(axis=0)), normals)
    shifts = np.linalg.lstsq(normals, -moments, rcond=_RANK)[0]
    left = moments + normals @ shifts
    axis = np.linalg.eigh(left.T @ left)[1][:, 0]
    return mean + np.cross(axis, shifts @ axis), axis


def _profile(places: Floats, centre: Floats, axis: Floats) -> Floats:
    """The radius and the height of each: (n, 2)."""
    offsets = places - centre
    return np.column_stack([np.linalg.norm(np.cross(offsets, axis), axis=1), offsets @ axis])


def _polished(start: Fit, places: Floats, tapered: bool) -> Fit:
    assert start.axis is not None
    radii = _profile(places, start.centre, start.axis)[:, 0]
    node = places[radii.argmax()]  # well clear of the axis, where `Tori` cannot be stated
    normal = start.normals(node)
    origin = node - start.distances(node) * normal
    inwards = start.centre - origin
    inwards -= (inwards @ start.axis) * start.axis
    around = _unit(np.cross(start.axis, inwards))
    frame = np.array([np.cross(around, normal), around, normal])
    parallel = frame[[0, 2]] @ inwards / (inwards @ inwards)
    bends = np.r_[-1 / start.tube_radius if start.tube_radius else 0.0, parallel]
    if not np.isfinite(bends).all():
        return start
    used = np.ones((1, len(places)), dtype=bool)
    guess = Tori(origin[None], frame[None], bends[None])
    return _stated(refitted(guess, places[None], used, not start.tube_radius, tapered), tapered)


def _stated(tori: Tori, tapered: bool) -> Fit:
    origin, (along, _, normal), (profile, *parallel) = tori.origins[0], tori.axes[0], tori.bends[0]
    radius = 1 / np.hypot(*parallel)
    inwards = (parallel[0] * along + parallel[1] * normal) * radius
    axis = (parallel[1] * along - parallel[0] * normal) * radius
    centre = origin + radius * inwards
    if profile:
        to_tube = normal / profile
        ring = float(radius - to_tube @ inwards)
        return Fit(centre + (to_tube @ axis) * axis, ring, axis, 0.0, float(abs(1 / profile)))
    taper = np.arctan(-(along @ inwards) / (along @ axis)) if tapered else 0.0
    return Fit(centre, float(radius), axis, float(taper))


def _unit(vectors: Floats) -> Floats:
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1.0))
