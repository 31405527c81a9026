"""The cuts through a solid of revolution that a load must cross on its way from a seat.

An outline has no holes, so each chord parts it in two. The chord carries whatever share of the
seat lies on the side away from the place where the load enters.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Floats, Indices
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
        at, edges, tips = _chords(points, axis, levels)
        entering = _between(np.cumsum(ends > entry)[edges], edges, np.sum(ends[1:] > entry))
        seated = _seated(points, edges, tips, radius, spans)
        shares = np.where(entering, 1 - seated, seated).round(5)
        low, high = np.sort(tips[:, :, 1 - axis]).T
        # Where the load enters on both sides, statics cannot tell in what shares.
        is_cut = np.isin(entering, (0, np.sum(ends[1:] > entry)))
        is_cut &= (shares > _LEAST_SHARE) & (high - low > _BESIDE)
        columns = (each[is_cut].tolist() for each in (at, low, high, shares, entering > 0))
        found += [Cut(axis == Z, *row) for row in zip(*columns, strict=True)]
    return found


def _chords(points: Floats, axis: int, levels: Floats) -> tuple[Floats, Indices, Floats]:
    """Each one's level, the edges on which the outline rises past it and comes back (n, 2), and
    both points (n, 2, 2)."""
    above = points[:, axis] > levels[:, None]
    rows, edges = np.nonzero(above[:, :-1] != above[:, 1:])
    starts, steps = points[edges], points[edges + 1] - points[edges]
    crossings = starts + steps * ((levels[rows] - starts[:, axis]) / steps[:, axis])[:, None]
    pairs = np.lexsort((crossings[:, 1 - axis], rows)).reshape(-1, 2)
    pairs = np.where(above[rows, edges][pairs[:, :1]], pairs[:, ::-1], pairs)
    return levels[rows[pairs[:, 0]]], edges[pairs], crossings[pairs]


def _between(so_far: Floats, edges: Indices, all_round: float) -> Floats:
    """What a sum along the outline gains from the first end of each chord to the second."""
    return np.asarray(so_far[:, 1] - so_far[:, 0] + all_round * (edges[:, 1] < edges[:, 0]))


def _seated(
    points: Floats,
    edges: Indices,
    tips: Floats,
    radius: float,
    spans: Sequence[tuple[float, float]],
) -> Floats:
    """The share of the seat that lies on the outline between the ends of each chord."""
    on_seat = np.abs(points[:, R] - radius) < COINCIDENT
    on_seat = on_seat[:-1] & on_seat[1:]

    def covered(starts: Floats, ends: Floats) -> Floats:
        return np.asarray(sum(np.abs(ends.clip(*span) - starts.clip(*span)) for span in spans))

    along = np.r_[0.0, np.cumsum(on_seat * covered(points[:-1, Z], points[1:, Z]))]
    at_tips = along[edges] + on_seat[edges] * covered(points[edges, Z], tips[:, :, Z])
    return _between(at_tips, edges, along[-1]) / sum(high - low for low, high in spans)
