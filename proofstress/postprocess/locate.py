"""Find the cell that holds a point. scikit-fem's probes fail on curved cells."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.mesh import EDGES, Mesh, distinct, shape_gradients, shape_values

_CANDIDATES = 6, 30, 400  # the nearest cells to try at first, and for a point that none holds


@dataclass(frozen=True, eq=False)
class Located:
    """For a point outside the mesh, a place on its surface nearby."""

    nodes: Indices  # (points, nodes of a cell)
    shapes: Floats  # (points, nodes of a cell)
    misses: Floats  # (points,) the distance from the point to that place
    cells: Indices

    def of(self, nodal: Floats) -> Floats:
        return np.asarray(np.einsum("pn,pn...->p...", self.shapes, nodal[self.nodes]))


def locate(mesh: Mesh, points: Floats, among: Flags | None = None) -> Located:
    """`among` picks the cells to search."""
    chosen = np.arange(len(mesh.cells)) if among is None else np.flatnonzero(among)
    centres = mesh.cell_centres[chosen]
    tree = KDTree(centres, balanced_tree=False, compact_nodes=False)
    cells, misses = np.zeros(len(points), dtype=np.int64), np.full(len(points), np.inf)
    shapes = np.zeros((len(points), mesh.cells.shape[1]))
    for before, count in pairwise([0, *_CANDIDATES]):
        lost = np.flatnonzero(misses > 1e-9 * np.abs(centres).max())
        ranks = [*range(before + 1, min(count, len(chosen)) + 1)]
        if not (len(lost) and ranks):
            break
        near = chosen[tree.query(points[lost], ranks)[1]]
        row, rank = np.nonzero(_distances_to_boxes(mesh, near, points[lost]) < misses[lost, None])
        point, cell = lost[row], near[row, rank]
        offsets = mesh.points[mesh.cells[cell]] - points[point, None]
        tried, missed = nearest_in_each(offsets, mesh.dimension)
        best = np.argsort(missed, kind="stable")
        best = best[np.unique(point[best], return_index=True)[1]]
        best = best[missed[best] < misses[point[best]]]
        point = point[best]
        cells[point], shapes[point], misses[point] = cell[best], tried[best], missed[best]
    return Located(mesh.cells[cells], shapes, misses, cells)


def _distances_to_boxes(mesh: Mesh, near: Indices, points: Floats) -> Floats:
    """No cell (points, n) is nearer than this, as it lies within its Bézier control points."""
    cells = distinct(near)
    controls = mesh.points[mesh.cells[cells].T]
    for middle, (start, end) in enumerate(EDGES[mesh.dimension], mesh.dimension + 1):
        controls[middle] = 2 * controls[middle] - (controls[start] + controls[end]) / 2
    box = np.searchsorted(cells, near)
    low, high = (end[box] - points[:, None] for end in (controls.min(axis=0), controls.max(axis=0)))
    return np.asarray(np.linalg.norm(np.maximum(np.maximum(low, -high), 0.0), axis=-1))


def nearest_in_each(offsets: Floats, dimension: int) -> tuple[Floats, Floats]:
    """Newton's method for the origin in simplices (n, nodes, coordinates), held within each."""
    local = np.full((len(offsets), dimension), 1 / (dimension + 1))
    for _ in range(8):
        miss = shape_values(local)[:, None] @ offsets
        jacobians = offsets.transpose(0, 2, 1) @ shape_gradients(local)
        across = jacobians.transpose(0, 2, 1)
        local = (
            local - np.linalg.solve(across @ jacobians, across @ miss.transpose(0, 2, 1))[..., 0]
        )
        shares = np.maximum(np.column_stack([1 - local.sum(axis=1), local]), 0.0)
        local = shares[:, 1:] / shares.sum(axis=1, keepdims=True)
    shapes = shape_values(local)
    return shapes, np.linalg.norm((shapes[:, None] @ offsets)[:, 0], axis=1)
