"""What can be wrong with a mesh of a drawing, and where."""

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import SolveError
from proofstress.meshing.mesh import Mesh

MOST_NAMED = 4  # faces in a message
_FOLDED = np.cos(np.radians(0.2))  # between the normals of two facets that gmsh takes to overlap
_PAIRS_AT_ONCE = 200_000


class Trouble(Enum):
    FACE = auto()  # a face has no mesh, or a wrong one
    CROSSING = auto()  # the facets of two faces cut through each other
    VOLUME = auto()  # a body could not be filled
    CELLS = auto()  # some are flat or inside out
    CRUMPLED = auto()  # the facets of a curved face lie in pleats
    FLATTENED = auto()  # untangling took the surface too far off the drawing


@dataclass(frozen=True, eq=False)
class Fault:
    trouble: Trouble
    cause: str  # a sentence
    faces: tuple[int, ...] = ()  # the worst first
    places: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    sizes: Floats = field(default_factory=lambda: np.zeros(0))  # of the elements at the places


class Unmeshable(SolveError):
    """It says which faces are at fault, where that is known."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(fault)
        self.fault = fault

    def __str__(self) -> str:
        fault, where = self.fault, []
        if fault.faces:
            where.append("at " + ", ".join(f"face {each}" for each in fault.faces[:MOST_NAMED]))
            where[0] += f" and {len(fault.faces) - MOST_NAMED} more" * (
                len(fault.faces) > MOST_NAMED
            )
        if len(fault.places):
            where.append(f"near ({', '.join(f'{x:.5g}' for x in fault.places[0])}) mm")
        return fault.cause + f" The fault lies {', '.join(where)}." * bool(where)


class Misshapen(Unmeshable):
    """Its mesh will do if no better one is found. `excess` is the flaw over its limit."""

    def __init__(self, fault: Fault, mesh: Mesh, excess: float) -> None:
        super().__init__(fault)
        self.args = fault, mesh, excess  # by which it is pickled
        self.mesh, self.excess = mesh, excess


def by_count(faces: Indices) -> tuple[int, ...]:
    """Each once, the most frequent first."""
    tags, counts = np.unique(faces, return_counts=True)
    return tuple(tags[np.argsort(-counts, kind="stable")].tolist())


def mean_sides(corners: Floats) -> Floats:
    return np.asarray(np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).mean(axis=1))


def open_triangles(triangles: Indices) -> Indices:
    """Of those that should close around a body, the ones with an edge that has no partner."""
    ends = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2), axis=2)
    _, edge_of, counts = np.unique(ends @ [triangles.max() + 1, 1], False, True, True)
    return np.flatnonzero((counts[edge_of] % 2).reshape(-1, 3).any(axis=1))


def crossing_triangles(points: Floats, triangles: Indices) -> Indices:
    """Those that cut through another, or lie folded onto it."""
    from scipy.spatial import KDTree

    corners = points[triangles]
    centres = corners.mean(axis=1)
    radii = np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
    near = KDTree(centres).query_ball_point(centres, 2 * radii)  # the larger finds the smaller
    pairs = np.column_stack([np.repeat(np.arange(len(near)), [*map(len, near)]), np.hstack(near)])
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    bad = [
        each[_pierces(points, *triangles[each.T]) | _pierces(points, *triangles[each.T[::-1]])]
        for each in np.array_split(pairs, 1 + len(pairs) // _PAIRS_AT_ONCE)
    ]
    return np.union1d(np.vstack(bad), _folded(points, triangles))


def _pierces(points: Floats, first: Indices, second: Indices) -> Flags:
    """Whether an edge of each first triangle passes through the second."""
    base = points[second[:, 0]]
    one, other = points[second[:, 1]] - base, points[second[:, 2]] - base
    normals = np.cross(one, other)
    squares = np.sum(normals**2, axis=1)
    offsets = points[first] - base[:, None]
    heights = np.einsum("ncd,nd->nc", offsets, normals)
    heights[(first[..., None] == second[:, None]).any(axis=2)] = 0
    heights[heights**2 < 1e-18 * squares[:, None] ** 1.5] = 0  # in one plane, but for rounding
    pair, start = np.nonzero(heights * np.roll(heights, 1, axis=1) < 0)
    share = heights[pair, start] / (heights[pair, start] - heights[pair, start - 1])
    met = offsets[pair, start] + share[:, None] * (offsets[pair, start - 1] - offsets[pair, start])
    u, v = (
        np.sum(np.cross(*sides) * normals[pair], axis=1) / squares[pair]
        for sides in ((met, other[pair]), (one[pair], met))
    )
    return np.bincount(pair[(u >= 0) & (v >= 0) & (u + v <= 1)], minlength=len(first)) > 0


def _folded(points: Floats, triangles: Indices) -> Indices:
    rows = np.vstack([np.roll(triangles, turn, axis=1) for turn in range(3)])
    rows[:, :2].sort(axis=1)
    order = np.lexsort(rows[:, :2].T)
    start, end, apex = points[rows[order]].transpose(1, 0, 2)
    normals = np.cross(end - start, apex - start)
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), np.finfo(float).tiny)
    twins = (rows[order[1:], :2] == rows[order[:-1], :2]).all(axis=1)
    folded = np.flatnonzero(twins & (np.sum(normals[1:] * normals[:-1], axis=1) > _FOLDED))
    return np.asarray(order[np.r_[folded, folded + 1]] % len(triangles))
