"""The cuts through a solid of revolution that a load must cross on its way from a seat.

An outline has no holes, so each chord parts it in two. The chord carries whatever share of the
seat lies on the side away from the place where the load enters.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Floats
from proofstress.geometry.outline import COINCIDENT, Outline

R, Z = 0, 1
_BESIDE = 100 * COINCIDENT  # how far from a corner it is cut, to either side
_ARC_STEP = 3  # degrees between cuts: a groove's bottom is then missed by 0.03 % of its radius
# A body that ends in a point or a curve takes its load over this share of its extent. Any less,
# and the section under the load would shrink to nothing.
_ENTRY = 0.1
_LEAST_SHARE = 0.02  # a lip that carries less hands its load to the rest of the seat


@dataclass(frozen=True)
class Cut:
    """A plane annulus at z = `level`, or a cylinder at r = `level`."""

    is_plane: bool
    level: float
    low: float  # its ends: radii in a plane, and z on a cylinder
    high: float
    share: float  # of the load
    entry_beyond: bool  # whether the load enters on the side of greater `level`


def cuts(
    body: Outline, radius: float, spans: Sequence[tuple[float, float]], towards: int
) -> list[Cut]:
    """Between the seat's spans of z and the body's greatest r or z, as `towards` says."""
    points = np.array(body.polygon.exterior.coords)  # (n + 1, 2), anticlockwise and closed
    ends = points[:, towards]
    face = np.minimum(ends[:-1], ends[1:]) > ends.max() - COINCIDENT
    entry = ends.max() - (COINCIDENT if face.any() else _ENTRY * np.ptp(ends))
    corners = np.array([at for each in body.segments for at in each.polyline()[::_ARC_STEP]])
    found = []
    for axis in (R, Z):
        levels = np.unique(np.r_[corners[:, axis] - _BESIDE, corners[:, axis] + _BESIDE].round(9))
        if axis == Z:  # the share changes its slope at each end of the seat
            levels = np.r_[levels, np.ravel(spans) + _BESIDE]
        if axis == towards:
            levels = np.r_[levels[levels < entry], entry - _BESIDE]
        for level in levels:
            for first, last, tips in _chords(points, axis, float(level)):
                walk = np.roll(points[:-1], -first - 1, axis=0)[: (last - first) % len(face)]
                side = np.r_[[tips[0]], walk, [tips[1]]]
                entering = np.count_nonzero(walk[:, towards] > entry)
                if 0 < entering < np.count_nonzero(ends[1:] > entry):
                    continue  # the load enters on both sides, in shares that statics cannot tell
                seated = _seated(side, radius, spans)
                share = round(1 - seated if entering else seated, 5)
                low, high = sorted(float(each[1 - axis]) for each in tips)
                if share > _LEAST_SHARE and high - low > _BESIDE:
                    found.append(Cut(axis == Z, float(level), low, high, share, bool(entering)))
    return found


def _chords(points: Floats, axis: int, level: float) -> Iterator[tuple[int, int, Floats]]:
    """The edges on which the outline rises past the level and comes back, and both points."""
    above = points[:, axis] > level
    edges = np.flatnonzero(above[:-1] != above[1:])
    starts, steps = points[edges], points[edges + 1] - points[edges]
    crossings = starts + steps * ((level - starts[:, axis]) / steps[:, axis])[:, None]
    for pair in np.argsort(crossings[:, 1 - axis]).reshape(-1, 2):
        order = pair[::-1] if above[edges[pair[0]]] else pair
        yield int(edges[order[0]]), int(edges[order[1]]), crossings[order]


def _seated(path: Floats, radius: float, spans: Sequence[tuple[float, float]]) -> float:
    """The share of the seat that lies along this path."""
    on_seat = np.abs(path[:, R] - radius) < COINCIDENT
    edges = on_seat[:-1] & on_seat[1:]
    starts, ends = path[:-1, Z][edges], path[1:, Z][edges]
    along = sum(np.abs(ends.clip(*span) - starts.clip(*span)).sum() for span in spans)
    return float(along / sum(high - low for low, high in spans))
