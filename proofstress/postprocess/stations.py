"""Stations along the singular edges of a solid, and which of them are alike.

Stress that is averaged over a ball of a few elements hardly depends on the mesh. Two stations are
alike if the shape and the pattern of that stress are. Their stresses at a distance are then in the
ratio of those averages, so fine elements at one of them tell the stress at the other.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.mesh import determinants, shape_values
from proofstress.postprocess.fields import StressMeasure
from proofstress.postprocess.singularities import Zone
from proofstress.postprocess.stresses import Stresses
from proofstress.solvers.elastic import SQUARE, TENSOR

_BEND = math.cos(math.radians(20))  # an edge that turns by more at a node has a corner there
_BALL = 3.5  # its radius in element sizes, to a power of two: about a hundred elements count
_BINS = 4  # along a ball's radius. Finer elements are pooled, so that all balls cost alike
# Distances between two patterns, each of unit size. Twins differ by up to the first on a mesh.
# Beyond it, a prediction is raised in step, and beyond the second there is none.
_ALIKE, _UNLIKE = 0.15, 0.6
_DOUBT = 1.0
_FEATURES = 11  # of a station: its level, six stresses and four measures of its shape


@dataclass(frozen=True, eq=False)
class Stations:
    """The middle of each element's side on an edge, and each corner and end of that edge."""

    points: Floats
    tangents: Floats
    radii: Floats  # of the zone
    sizes: Floats  # of the elements
    angles: Floats  # through the material
    zones: Indices  # the number of each one's zone
    orders: Floats  # and that zone's order
    is_corner: Flags

    def __getitem__(self, some: Flags | Indices | slice) -> "Stations":
        return Stations(*(column[some] for column in vars(self).values()))

    def __add__(self, other: "Stations") -> "Stations":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Stations(*map(np.concatenate, pairs))

    @property
    def balls(self) -> Floats:
        return np.asarray(2 ** np.round(np.log2(_BALL * np.maximum(self.sizes, self.radii))))


def stations_on(stresses: Stresses, zones: Sequence[Zone]) -> Stations:
    parts = []
    for number, zone in enumerate(zones):
        points, tangents, angles, is_corner = _along(zone.sides, zone.angles)
        radii = zone.radii[zone.nearest(points)[1]]
        sizes = stresses.field.mesh.node_sizes[stresses.nodes.query(points)[1]]
        parts.append(
            (
                points,
                tangents,
                radii,
                sizes,
                angles,
                np.full(len(radii), number),
                np.full(len(radii), zone.order),
                is_corner,
            )
        )
    points, _, radii, *_ = columns = list(map(np.concatenate, zip(*parts, strict=True)))
    widest_first = np.argsort(-radii, kind="stable")  # where two zones share an edge
    kept = widest_first[np.unique(points[widest_first], axis=0, return_index=True)[1]]
    return Stations(*(each[kept] for each in columns))


def _along(sides: Floats, angles: Floats) -> tuple[Floats, Floats, Floats, Flags]:
    """From (sides, 3, 3): start, end and middle. A lone point is a side of no length."""
    start, end, middle = np.moveaxis(sides, 1, 0)
    is_line = np.any(start != end, axis=1)
    away = _unit(np.vstack([4 * middle - 3 * start - end, 4 * middle - 3 * end - start]))
    ends, first, node, count = np.unique(
        np.vstack([start, end]), return_index=True, return_inverse=True, return_counts=True, axis=0
    )
    sums = np.zeros(ends.shape)
    np.add.at(sums, node.ravel(), away)
    is_straight = (count == 2) & (np.sum(sums**2, axis=1) < 2 - 2 * _BEND) & away[first].any(axis=1)
    corners = first[~is_straight]
    tangents = np.vstack([_unit(end - start)[is_line], away[corners]])
    tangents[~tangents.any(axis=1), 0] = 1.0
    return (
        np.vstack([middle[is_line], ends[~is_straight]]),
        tangents,
        np.r_[angles[is_line], np.tile(angles, 2)[corners]],
        np.arange(len(tangents)) >= is_line.sum(),
    )


class Averages:
    """Of the stress in some cells, around stations."""

    def __init__(
        self, stresses: Stresses, measure: StressMeasure, cells: Flags, stations: Stations
    ) -> None:
        self.stresses, self.stations, self.measure = stresses, stations, measure
        mesh = stresses.field.mesh
        self._cells = np.flatnonzero(cells)
        self._centres = mesh.cell_centres[self._cells]
        self._known: dict[float, Floats] = {}  # by ball: each station's level and pattern, or NaN

    def compared(self, some: Indices, others: Indices, ball: float) -> tuple[Floats, Floats]:
        """Each one's stress at a distance over each other's, and the factor by which that may be
        more. It is 1 where they are alike, and infinite where they are nothing alike."""
        stations, both = self.stations, np.union1d(some, others)
        known = self._known.setdefault(ball, np.full((len(stations.points), _FEATURES), np.nan))
        if len(new := both[np.isnan(known[both, 0])]):
            known[new] = np.column_stack(self._around(new, ball))
        levels, patterns = known[:, 0], known[:, 1:]
        kinds = 2 * stations.zones + stations.is_corner
        unlike = cdist(patterns[some], patterns[others])
        unlike[kinds[some, None] != kinds[others]] = np.inf
        nearer = np.sqrt(np.maximum(stations.radii[others] / stations.radii[some, None], 1.0))
        doubt = 1 + _DOUBT * np.maximum(unlike - _ALIKE, 0.0)
        return nearer * levels[some, None] / levels[others], np.where(
            unlike < _UNLIKE, doubt, np.inf
        )

    def _around(self, chosen: Indices, ball: float) -> tuple[Floats, Floats]:
        """The mean of the measure, and the pattern of shape and stress."""
        stations, points = self.stations, self.stations.points[chosen]
        volumes, places, levels, stress = self._pooled(points, ball)
        pairs = KDTree(points).sparse_distance_matrix(KDTree(places), ball, output_type="ndarray")
        station, bins = pairs["i"], pairs["j"]
        weights = (1 - (pairs["v"] / ball) ** 2) ** 2 * volumes[bins]
        filled = np.bincount(station, weights, len(points)) + 1e-30
        shares = weights / filled[station], (station, np.arange(len(bins)))
        mean = csr_array(shares, (len(points), len(bins)))

        along, offsets = stations.tangents[chosen], (mean @ places[bins] - points) / ball
        inwards = _unit(offsets - along * np.sum(offsets * along, axis=1, keepdims=True))
        frames = np.stack([along, inwards, np.cross(along, inwards)], axis=1)[station]
        local = frames @ stress[bins][:, SQUARE] @ frames.transpose(0, 2, 1)
        pattern = _unit(mean @ np.abs(local[:, *TENSOR]) * np.sqrt([1, 1, 1, 2, 2, 2]))
        shape = (
            filled / (32 / 105 * math.pi * ball**3),  # the share of the ball that is material
            np.linalg.norm(offsets, axis=1),
            stations.angles[chosen] / 2,
            np.log(stations.radii[chosen]) / 2,
        )
        return mean @ levels[bins] + 1e-30, np.column_stack([pattern, *shape])

    def _pooled(self, around: Floats, ball: float) -> tuple[Floats, Floats, Floats, Floats]:
        """For each bin: its volume, its centre, and its means of the measure and of the stress."""
        (local, _), field = self.stresses.continuum.sampling, self.stresses.field
        reach = 1.3 * ball
        low, high = around.min(axis=0) - reach, around.max(axis=0) + reach
        near = np.all((self._centres > low) & (self._centres < high), axis=1)
        distances = KDTree(around).query(self._centres[near], distance_upper_bound=reach)[0]
        near[near] = distances < np.inf
        cells, shapes = self._cells[near], shape_values(local)
        places = (shapes @ field.mesh.points[field.mesh.cells[cells]]).reshape(-1, 3)
        stress = (shapes @ field.stress[field.mesh.cells[cells]]).reshape(-1, 6)
        volumes = determinants(field.mesh.jacobians(local, cells).T).T.ravel() / (6 * len(local))
        steps = np.floor((places - field.mesh.points.min(axis=0)) * _BINS / ball).astype(np.int64)
        bins, bin_of = np.unique(steps @ [1, 2**20, 2**40], return_inverse=True)
        totals = np.bincount(bin_of, volumes).astype(float)
        shares = volumes / totals[bin_of], (bin_of, np.arange(len(bin_of)))
        mean = csr_array(shares, (len(bins), len(bin_of)))
        return totals, mean @ places, mean @ np.maximum(self.measure(stress), 0.0), mean @ stress


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30))
