"""Where a solid's mesh is too stiff, and the sizes that mend that with the fewest unknowns.

The energy of the gap between raw and recovered stress estimates the error in stiffness (Zienkiewicz
and Zhu). Where stress is smooth, that falls with the fourth power of the element size. At a
singular edge it falls with about the first, but there only one row of elements has to shrink.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats
from proofstress.meshing.mesh import Mesh, shape_values
from proofstress.meshing.sizing import Refinement, clouds
from proofstress.postprocess.readings import Cause
from proofstress.postprocess.singularities import Zone
from proofstress.postprocess.stresses import Stresses
from proofstress.study.quarter_points import StrongEdges, exponents, has_them

_SMOOTH = 4.0
# An edge's true error over that gap, against plane models and far finer meshes. Both stresses miss
# a plain element's singularity alike (1.2 to 2.8), and no patch can follow a quarter-point one's
# (0.3 to 0.65 at an inside corner, and 0.05 to 0.19 where a support ends in one).
_OF_PLAIN_ONES, _OF_QUARTER_POINTS, _OF_THE_STRONGEST = 2.5, 0.5, 0.2
_STRONGEST = 0.8  # the power of the size, under which that last holds
_AT_FIRST = 2.8  # tolerances. It halves with each mesh, so the third leaves room for a safety
_NEAR_ENOUGH = 1.4  # of that, for a mesh to start a series
_LEAST_GAIN = 0.7  # from one mesh to the next: with less, their difference would be noise
_GAIN = 0.4  # what those elements leave of the error of plain ones
_SAFELY = 0.8  # of the longest side that gets them: gmsh misses a size by up to a fifth
_WITHIN_REACH = 1.5  # over the least error that one mesh can reach: nearer, all would shrink
_GROWTH = 0.45  # of the size with distance: at twice this, gmsh leaves stiff fans of long elements
_GRADING = 6.0  # unknowns around an edge for each on it, as its elements grow into the rest
# On a size, from one mesh to the next. Further off, those powers mislead.
_LEAST_FACTOR, _LEAST_AT_AN_EDGE, _MOST_FACTOR = 0.4, 0.12, 2.0
_IN_THE_VOLUME = 1.3  # gmsh makes the sides of tetrahedra this much longer than it is asked to


@dataclass(frozen=True, eq=False)
class StiffnessError:
    """At the corner nodes where stress is smooth, and after them at the sides along edges."""

    points: Floats
    sides: Floats  # (n, 3, 3) start, end and middle
    sizes: Floats
    shares: Floats  # of the strain energy
    powers: Floats  # of the size, with which those fall
    is_whole: bool  # whether it leaves out no place
    strong_edges: StrongEdges
    room: Floats  # the greatest factor on the size at which it gets quarter-point elements
    is_fitted: Flags  # whether it has them

    @property
    def total(self) -> float:
        return float(self.shares.sum())

    def refinements(self, total: float) -> list[Refinement]:
        """Those that bring the error down to this, or as near as one mesh can tell."""
        factors = self._factors(total)
        inner, along = np.split(self.sizes * factors, [len(self.points)])
        counts = np.ceil(1 / factors[len(self.points) :]).astype(np.int64)
        shares = np.concatenate([[], *((np.arange(count) + 0.5) / count for count in counts)])
        on_edges = shape_values(shares[:, None])[:, None] @ np.repeat(self.sides, counts, axis=0)
        sizes = np.r_[inner / _IN_THE_VOLUME, np.repeat(along, counts)]
        return clouds(np.vstack([self.points, on_edges[:, 0]]), sizes, _GROWTH)

    def _factors(self, total: float) -> Floats:
        """On the sizes, so that one more unknown buys as much in every place."""
        total = max(total, _WITHIN_REACH * self._at_a_price(0.0)[1].sum())
        low, high = -60.0, 10.0
        for _ in range(24):
            middle = (low + high) / 2
            factors, shares = self._at_a_price(np.exp(middle))
            low, high = (low, middle) if shares.sum() > total else (middle, high)
        return factors

    def _at_a_price(self, price: float) -> tuple[Floats, Floats]:
        """The best factors if an unknown must buy this much, and the errors that they leave."""
        on_an_edge = self.powers < _SMOOTH
        rises = np.where(on_an_edge, 1.0, 3.0)  # the power with which the unknowns do
        costs = price * np.where(on_an_edge, _GRADING, 1.0)
        least = np.where(on_an_edge, _LEAST_AT_AN_EDGE, _LEAST_FACTOR)

        def best(shares: Floats, most: Floats | float) -> Floats:
            free = (costs * rises / (self.powers * shares + 1e-30)) ** (1 / (self.powers + rises))
            factors = np.maximum(np.minimum(free, most), least)
            left = shares * factors**self.powers
            return np.array([factors, left, left + costs / factors**rises])

        room = _SAFELY * self.room
        plain = best(self.shares / np.where(self.is_fitted, _GAIN, 1.0), _MOST_FACTOR)
        fitted = best(
            self.shares * np.where(self.is_fitted, 1.0, _GAIN), room.clip(max=_MOST_FACTOR)
        )
        factors, left, _ = np.where((room >= least) & (fitted[2] < plain[2]), fitted, plain)
        return factors, left


class Pace:
    """How stiff each mesh of a series may be."""

    def __init__(self, tolerance: float) -> None:
        self._tolerance, self._aim = tolerance, _AT_FIRST * tolerance
        self.latest: StiffnessError | None = None  # none but a solid's meshes have one
        self._counted: list[float] = []

    @property
    def errors(self) -> Sequence[float]:
        """That of each mesh that counts, if it can vouch for them."""
        return self._counted if self.latest and self.latest.is_whole else ()

    @property
    def is_behind(self) -> bool:
        return self.latest is not None and self.latest.total > _NEAR_ENOUGH * self._aim

    def mesh(self, make: Callable[[Sequence[Refinement]], Mesh]) -> Mesh:
        """The next one, from what makes it with some more refinements."""
        if not self.latest:
            return make([])
        return self.latest.strong_edges.fitted(make(self.latest.refinements(self._aim)))

    def count(self) -> None:
        """The latest mesh counts, so the next must be better, unless this is as good as a third."""
        if self.latest:
            self._counted.append(now := self.latest.total)
            enough = min(now, self._tolerance / 2) * (len(self._counted) < 3)
            self._aim = max(min(max(now, self._aim) / 2, _LEAST_GAIN * now), enough)


def stiffness_error(
    states: Sequence[Stresses], zones: Sequence[Zone], strong: StrongEdges
) -> StiffnessError:
    """Of the worst of some states, place by place."""
    mesh, continuum = states[0].field.mesh, states[0].continuum
    corners, count = mesh.cells[:, :4], len(mesh.points)
    compliances = np.abs(mesh.cell_volumes) / continuum.moduli[:, 1]
    weights = np.bincount(corners.ravel(), np.repeat(compliances / 4, 4), count).astype(float)
    shares = np.max([_shares(each, weights) for each in states], axis=0)

    # Around a force on a line or a point the energy is infinite, and no refinement would end.
    unbounded = [zone for zone in zones if zone.cause in (Cause.POINT_LOAD, Cause.POINT_SUPPORT)]
    for zone in unbounded:
        shares[zone.on_its_slope | (zone.at_nodes[0] < 2 * mesh.node_sizes)] = 0.0
    zones = [e for e in zones if e.cause is not Cause.PRESSURE_EDGE and e not in unbounded]
    sides = np.concatenate([np.zeros((0, 3, 3)), *(zone.sides for zone in zones)])
    powers = 2 * np.concatenate([[], *map(exponents, zones)])
    lengths = np.linalg.norm(sides[:, 0] - sides[:, 1], axis=1)
    order = np.argsort(powers)[lengths[np.argsort(powers)] > 0]  # so the worst of two causes counts
    kept = order[np.unique(sides[order, 2], axis=0, return_index=True)[1]]
    sides, powers, lengths, at_sides = sides[kept], powers[kept], lengths[kept], 0.0 * kept

    # The elements at an edge pass their error on to their other corners. It belongs to the edge.
    on_a_zone = np.any([weights < 0, *(zone.nodes for zone in zones)], axis=0)
    beside = np.unique(corners[on_a_zone[corners].any(axis=1)])
    if len(sides):
        distances, nearest = KDTree(sides[:, 2]).query(mesh.points[beside], [1, 2][: len(sides)])
        near = distances < 2 * mesh.node_sizes[beside, None]
        parts = near * (shares[beside] / np.maximum(near.sum(axis=1), 1))[:, None]
        at_sides = np.bincount(nearest.ravel(), parts.ravel(), len(sides))
    nodes = np.setdiff1d(np.flatnonzero(weights), beside)
    room = np.r_[np.zeros(len(nodes)), strong.room(sides)]
    ends = states[0].origin[states[0].nodes.query(sides[:, :2])[1]]
    is_fitted = has_them(continuum.mesh)[ends].all(axis=1)
    if_fitted = np.where(powers < _STRONGEST, _OF_THE_STRONGEST, _OF_QUARTER_POINTS)
    at_sides *= np.where(is_fitted, if_fitted, _OF_PLAIN_ONES)
    return StiffnessError(
        points=mesh.points[nodes],
        sides=sides,
        sizes=np.r_[mesh.node_sizes[nodes], lengths],
        shares=np.r_[shares[nodes], at_sides],
        powers=np.r_[np.full(len(nodes), _SMOOTH), powers],
        is_whole=not unbounded,
        strong_edges=strong,
        room=room,
        is_fitted=np.r_[np.zeros(len(nodes), dtype=bool), is_fitted],
    )


def _shares(stresses: Stresses, weights: Floats) -> Floats:
    squares = np.sum(stresses.field.stress**2, axis=1) + stresses.noise**2
    return np.asarray(weights * stresses.roughness**2 / (weights @ squares))
