"""A mesh of curved second-order simplices, and their shape functions. Needs no gmsh."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.errors import SolveError

# For each dimension, the corners that each mid-side node lies between, in VTK's order.
EDGES = {
    1: ((0, 1),),
    2: ((0, 1), (1, 2), (0, 2)),
    3: ((0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)),
}
# A six-node triangle as four flat ones.
FLAT_TRIANGLES = ((0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5))
# For each dimension, the nodes of each facet of a cell, wound so that its normal points outwards.
FACETS = {
    2: ((0, 1, 3), (1, 2, 4), (2, 0, 5)),
    3: ((0, 2, 1, 6, 5, 4), (0, 1, 3, 4, 8, 7), (1, 2, 3, 5, 9, 8), (0, 3, 2, 7, 9, 6)),
}
_LEAST_JACOBIAN = 0.05  # of the greatest in the same cell


@dataclass(frozen=True, eq=False)
class Mesh:
    """One body. Cells and facets list their corners first, then their mid-side nodes."""

    points: Floats  # (nodes, dimension)
    cells: Indices  # (cells, 6) or (cells, 10)
    boundaries: Mapping[str, Indices] = field(default_factory=dict)  # (facets, 3) or (facets, 6)

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @cached_property
    def edges(self) -> Indices:
        """Each edge once, as (start, end, middle)."""
        corners = self.dimension + 1
        local = [(a, b, corners + i) for i, (a, b) in enumerate(EDGES[self.dimension])]
        edges = self.cells[:, local].reshape(-1, 3)
        return edges[np.unique(edges[:, 2], return_index=True)[1]]

    @cached_property
    def skin(self) -> Indices:
        """The facets that belong to one cell only, wound outwards."""
        facets = self.cells[:, FACETS[self.dimension]].reshape(-1, 3 * self.dimension - 3)
        corners = np.sort(facets[:, : self.dimension], axis=1)
        order = np.lexsort(corners.T)
        twin = np.all(corners[order[1:]] == corners[order[:-1]], axis=1)
        return np.asarray(facets[np.sort(order[~(np.r_[twin, False] | np.r_[False, twin])])])

    def jacobians(self, local: Floats) -> Floats:
        """d(position)/d(local) at local points (n, dimension): (cells, n, dimension, dimension)."""
        nodes = self.points[self.cells].transpose(0, 2, 1)[:, None]
        return np.asarray(nodes @ shape_gradients(local)[None])

    def distorted_cells(self) -> Indices:
        """The cells that are inverted or nearly so, at a node or at their centre."""
        local = np.vstack(
            [node_places(self.dimension), [[1 / (self.dimension + 1)] * self.dimension]]
        )
        size = np.linalg.det(self.jacobians(local))
        return np.flatnonzero(size.min(axis=1) <= _LEAST_JACOBIAN * np.abs(size).max(axis=1))

    def check(self) -> None:
        """Refuse distorted cells: scikit-fem would integrate over them without complaint."""
        bad = self.distorted_cells()
        if len(bad):
            near = ", ".join(f"{x:.4g}" for x in self.points[self.cells[bad[0], 0]])
            raise SolveError(f"The mesh has {len(bad)} inverted elements, one near ({near}) mm.")


def node_places(dimension: int) -> Floats:
    """The local coordinates of a cell's nodes."""
    corners = np.vstack([np.zeros(dimension), np.eye(dimension)])
    return np.vstack([corners, *((corners[a] + corners[b]) / 2 for a, b in EDGES[dimension])])


def shape_values(local: Floats) -> Floats:
    """The shape functions at local points (n, dimension): (n, nodes)."""
    area = np.column_stack([1 - local.sum(axis=1), local])
    sides = [4 * area[:, a] * area[:, b] for a, b in EDGES[local.shape[1]]]
    return np.column_stack([area * (2 * area - 1), *sides])


def shape_gradients(local: Floats) -> Floats:
    """Their gradients in local coordinates: (n, nodes, dimension)."""
    dimension = local.shape[1]
    area = np.column_stack([1 - local.sum(axis=1), local])[:, :, None]
    slope = np.vstack([-np.ones(dimension), np.eye(dimension)])
    sides = [4 * (area[:, a] * slope[b] + area[:, b] * slope[a]) for a, b in EDGES[dimension]]
    return np.concatenate([(4 * area - 1) * slope, np.stack(sides, axis=1)], axis=1)
