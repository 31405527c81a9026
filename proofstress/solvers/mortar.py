"""Mortar coupling of two boundaries of any shape in the plane, whose meshes need not match.

Each point of the first is paired with the nearest of the second, before any load: displacements
are small. Traction is linear between the corner nodes of the first. Those shape functions are
never negative, so a pressure that is positive at the nodes is positive everywhere, and they stay
usable on the axis, where the quadratic ones have no weight.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import block_array, coo_array, csr_array, diags_array
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.features import ridges
from proofstress.meshing.mesh import Mesh, shape_gradients, shape_values
from proofstress.solvers.continuum import Continuum

_OPPOSITE = -math.cos(math.radians(45))  # normals that face each other
_CORNER = math.radians(20)  # at a sharper kink, the traction may jump


@dataclass(frozen=True)
class RigidPlane:
    axis: int
    place: float
    side: int = -1  # +1 if it fills the side of greater coordinate


@dataclass(frozen=True, eq=False)
class ContactPair:
    """The traction nodes of one contact."""

    points: Floats  # (n, 2)
    normals: Floats  # (n, 2) out of the first body
    areas: Floats
    lengths: Floats  # the share of the boundary that each stands for
    joined: Flags  # (n - 1,) whether the next one is a neighbour
    gaps: Floats
    gauges: tuple[csr_array, ...]  # (n, 3 nodes) for the gap and for each slip

    def sorted_along(self, direction: Floats) -> "ContactPair":
        order = np.argsort(self.points @ direction, kind="stable")
        neighbours = np.abs(np.diff(order)) == 1
        joined = neighbours & np.r_[self.joined, False][np.minimum(order[1:], order[:-1])]
        nodal = (each[order] for each in (self.points, self.normals, self.areas, self.lengths))
        points, normals, areas, lengths = nodal
        gauges = tuple(each[order] for each in self.gauges)
        return ContactPair(points, normals, areas, lengths, joined, self.gaps[order], gauges)


@dataclass(frozen=True, eq=False)
class _Spots:
    """Points on edges."""

    edges: Indices  # (n, 3)
    local: Floats  # (n, 1)

    def frame(self, mesh: Mesh) -> tuple[Floats, Floats, Floats]:
        """Places, unit normals, and length for each unit of `local`."""
        nodes = mesh.points[self.edges]
        tangents = np.einsum("pn,pnd->pd", shape_gradients(self.local)[..., 0], nodes)
        stretch = np.linalg.norm(tangents, axis=1)
        places = np.einsum("pn,pnd->pd", shape_values(self.local), nodes)
        return places, tangents[:, ::-1] * [1, -1] / stretch[:, None], stretch

    def matrix(self, mesh: Mesh) -> csr_array:
        return _rows_of(shape_values(self.local), self.edges, len(mesh.points))


def couple(
    continuum: Continuum,
    first: Indices,
    second: Indices | RigidPlane,
    reach: tuple[float, float] = (-math.inf, math.inf),
    direction: Floats | None = None,
) -> ContactPair | None:
    """Couple edges, wound outwards, where their gap is within `reach`. None if it is nowhere.

    With a `direction`, out of the first body, pressure acts along it and not along the normals.
    """
    mesh = continuum.mesh
    first, starts = _chains(mesh, first)

    def spots(along: Floats) -> _Spots:
        edge = np.searchsorted(starts, along, side="right") - 1
        return _Spots(first[edge], (along - starts[edge])[:, None])

    low, high = _intervals(mesh, first, starts, second, direction)
    places, normals, _ = spots((low + high) / 2).frame(mesh)
    _, ways, offsets = _opposite(mesh, places, normals, second, direction)
    gaps, aside = np.sum(offsets * ways, axis=1), np.abs(_cross(offsets, ways))
    faces = (np.sum(ways * normals, axis=1) > -_OPPOSITE) & (reach[0] < gaps) & (gaps < reach[1])
    faces &= aside <= 0.1 * np.abs(gaps) + 1e-9 * mesh.size
    low, high = _without_slivers(low[faces], high[faces])
    if not len(low):
        return None
    stations, joined = _stations_along(np.column_stack([starts, starts + 1]), low, high)

    local, weights = np.polynomial.legendre.leggauss(4)
    along = (low[:, None] + (high - low)[:, None] * (local + 1) / 2).ravel()
    places, normals, stretch = spots(along).frame(mesh)
    other, ways, offsets = _opposite(mesh, places, normals, second, direction)
    if direction is not None:
        stretch = stretch * (normals @ direction)
    elif other is not None:  # halfway between both normals, so that neither body is preferred
        ways = (ways + normals) / np.linalg.norm(ways + normals, axis=1, keepdims=True)
    lengths, hats = stretch * np.outer(high - low, weights / 2).ravel(), _hats(stations, along).T
    tests = hats @ diags_array(lengths * continuum.depth(places))
    areas = tests.sum(axis=1)
    mean = csr_array(diags_array(1 / areas) @ tests)
    own = spots(along).matrix(mesh)
    parting = -own if other is None else other.matrix(mesh) - own
    zero, (x, y) = np.zeros(len(along)), ways.T
    gauges = tuple(
        csr_array(block_array([[mean @ diags_array(part) @ parting for part in motion]]))
        for motion in ((x, y, zero), (-y, x, zero), (zero, zero, zero - 1))
    )
    for gauge in gauges:
        gauge.eliminate_zeros()
    points = spots(np.where(np.r_[joined, False], stations, stations - 1e-9)).frame(mesh)[0]
    gaps = mean @ np.sum(offsets * ways, axis=1)
    gaps[np.abs(gaps) < 1e-12 * mesh.size] = 0.0  # round-off would look like an overlap
    pair = ContactPair(points, mean @ ways, areas, hats @ lengths, joined, gaps, gauges)
    return pair if direction is None else pair.sorted_along(np.abs(direction[::-1]))


def _cross(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def _chains(mesh: Mesh, edges: Indices) -> tuple[Indices, Floats]:
    """The edges in order, and where each starts on a scale that counts edges and skips at
    corners."""
    found = ridges(mesh, edges)
    smooth = set(found.nodes[np.abs(found.angles - math.pi) < _CORNER, 0].tolist())
    leaving = {start: index for index, start in enumerate(edges[:, 0].tolist())}
    order, starts, skips = [], [], 0
    for node in sorted(leaving, key=lambda node: node in smooth):
        skips += node in leaving
        while node in leaving:
            order.append(leaving.pop(node))
            starts.append(len(order) + skips)
            if (node := int(edges[order[-1], 1])) not in smooth:
                break
    return edges[order], np.array(starts, dtype=float)


def _intervals(
    mesh: Mesh,
    first: Indices,
    starts: Floats,
    second: Indices | RigidPlane,
    direction: Floats | None,
) -> tuple[Floats, Floats]:
    """The stretches within which both boundaries are one polynomial."""
    cuts = [starts, starts + 1]
    if not isinstance(second, RigidPlane):
        ends = _Spots(np.repeat(second, 2, axis=0), np.tile([[0.0], [1.0]], (len(second), 1)))
        edge, local = _nearest(mesh, *ends.frame(mesh)[:2], first, direction)
        cuts.append((starts[edge] + local[:, 0])[np.abs(local[:, 0] - 0.5) < 0.5 - 1e-7])
    along = np.unique(np.concatenate(cuts))
    along = along[np.r_[True, np.diff(along) > 1e-9]]
    on_an_edge = np.isin(np.floor((along[1:] + along[:-1]) / 2), starts)
    return along[:-1][on_an_edge], along[1:][on_an_edge]


def _without_slivers(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    stretch = np.cumsum(low != np.roll(high, 1))
    kept = np.bincount(stretch, high - low)[stretch] > 0.02
    return low[kept], high[kept]


def _opposite(
    mesh: Mesh,
    places: Floats,
    normals: Floats,
    second: Indices | RigidPlane,
    direction: Floats | None,
) -> tuple[_Spots | None, Floats, Floats]:
    """The paired spots, the direction into the second body, and the way to each spot."""
    if isinstance(second, RigidPlane):
        way = np.eye(2)[second.axis]
        offsets = np.outer(second.place - places[:, second.axis], way)
        return None, np.tile(way * second.side, (len(places), 1)), offsets
    edge, local = _nearest(mesh, places, normals, second, direction)
    spots = _Spots(second[edge], local)
    there, outwards, _ = spots.frame(mesh)
    return spots, -outwards if direction is None else direction + 0 * places, there - places


def _nearest(
    mesh: Mesh, places: Floats, normals: Floats, edges: Indices, direction: Floats | None
) -> tuple[Indices, Floats]:
    """For each place, the nearest of the edges that face it, and where on that edge."""
    samples = shape_values(np.linspace(0.1, 0.9, 3)[:, None]) @ mesh.points[edges]
    count = min(18, 3 * len(edges))
    seen = np.eye(2) if direction is None else np.eye(2) - np.outer(direction, direction)
    tree = KDTree(samples.reshape(-1, 2) @ seen)
    near = tree.query(places @ seen, [*range(1, count + 1)])[1] // 3
    targets, local = np.repeat(places, count, axis=0), np.full((near.size, 1), 0.5)
    for _ in range(8):
        there, outwards, stretch = _Spots(edges[near.ravel()], local).frame(mesh)
        ray = outwards if direction is None else direction
        step = _cross(ray, targets - there) / (stretch * np.sum(ray * outwards, axis=1))
        local = np.clip(local + step[:, None], 0, 1)
    misses = np.linalg.norm((targets - there) @ seen, axis=1)
    misses += mesh.size * (np.sum(outwards * np.repeat(normals, count, axis=0), axis=1) > _OPPOSITE)
    best = misses.reshape(near.shape).argmin(axis=1) + count * np.arange(len(places))
    return near.ravel()[best], local[best]


def _stations_along(spans: Floats, low: Floats, high: Floats) -> tuple[Floats, Flags]:
    """The ends of each unbroken stretch, and the first surface's corners well inside it."""
    breaks = np.flatnonzero(low[1:] != high[:-1])
    starts, sizes = spans[:, 0], spans[:, 1] - spans[:, 0]
    runs = []
    for first, last in zip(low[np.r_[0, breaks + 1]], high[np.r_[breaks, -1]], strict=True):
        inside = (starts > first + sizes / 4) & (starts < last - sizes / 4)
        runs.append(np.r_[first, np.sort(starts[inside]), last])
    joined = np.concatenate([np.arange(len(run)) < len(run) - 1 for run in runs])
    return np.concatenate(runs), joined[:-1]


def _hats(stations: Floats, places: Floats) -> csr_array:
    left = np.searchsorted(stations, places) - 1
    share = (places - stations[left]) / (stations[left + 1] - stations[left])
    return _rows_of(
        np.column_stack([1 - share, share]), np.column_stack([left, left + 1]), len(stations)
    )


def _rows_of(values: Floats, columns: Indices, width: int) -> csr_array:
    rows = np.repeat(np.arange(len(values)), values.shape[1])
    return coo_array((values.ravel(), (rows, columns.ravel())), (len(values), width)).tocsr()
