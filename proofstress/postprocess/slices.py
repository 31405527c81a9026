"""Cut a mesh with a plane."""

from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.meshing.mesh import (
    FLAT_TETRAHEDRA,
    FLAT_TRIANGLES,
    Mesh,
    node_places,
    shape_values,
)

# A simplex with its corners sorted by falling distance: for each count of corners above the plane,
# the facets of the cut, each as the edges on which its corners lie.
_CUTS = {
    2: {1: [[(0, 1), (0, 2)]], 2: [[(0, 2), (1, 2)]]},
    3: {
        1: [[(0, 1), (0, 2), (0, 3)]],
        2: [[(0, 2), (0, 3), (1, 3)], [(0, 2), (1, 3), (1, 2)]],
        3: [[(0, 3), (1, 3), (2, 3)]],
    },
}
# Likewise what is left of a triangle above the plane. An edge from a corner to itself is a corner.
_KEPT = {
    1: [[(0, 0), (0, 1), (0, 2)]],
    2: [[(0, 0), (1, 1), (1, 2)], [(0, 0), (1, 2), (0, 2)]],
    3: [[(0, 0), (1, 1), (2, 2)]],
}


@dataclass(frozen=True, eq=False)
class Slice:
    """Flat triangles, or in the plane straight lines, each within one cell."""

    nodes: Indices  # (facets, nodes of a cell)
    local: Floats  # (facets, corners, dimension)

    def of(self, nodal: Floats, mix: Floats | None = None) -> Floats:
        """Values at the corners, or at points that `mix` (points, corners) makes of them."""
        local = self.local if mix is None else mix @ self.local
        shapes = shape_values(local.reshape(-1, local.shape[-1])).reshape(
            *local.shape[:2], self.nodes.shape[1]
        )
        return np.asarray(np.einsum("fqn,fn...->fq...", shapes, nodal[self.nodes]))


def _pieces(
    heights: Floats, carried: Floats, table: dict[int, list[list[tuple[int, int]]]]
) -> tuple[Indices, Floats]:
    """Each piece's simplex, and `carried` (simplices, corners, parts) at its corners."""
    order = np.argsort(-heights, axis=1)
    heights = np.take_along_axis(heights, order, axis=1)
    carried = np.take_along_axis(carried, order[..., None], axis=1)
    owners, pieces = [], []
    for above, facets in table.items():
        chosen = np.flatnonzero((heights > 0).sum(axis=1) == above)
        for facet in facets:
            start, end = ((chosen[:, None], each) for each in np.array(facet).T)
            fall = heights[start] - heights[end]
            share = np.divide(heights[start], fall, out=np.zeros_like(fall), where=fall > 0)
            pieces.append(carried[start] + share[..., None] * (carried[end] - carried[start]))
            owners.append(chosen)
    return np.concatenate(owners), np.concatenate(pieces)


def heights(points: Floats, origin: Floats, normal: Floats) -> Floats:
    """Distances from a plane. A node in it counts as below, so that no face is cut twice."""
    distances = (points - origin) @ normal
    return np.where(np.abs(distances) < 1e-9 * np.abs(distances).max(), 0.0, distances)


def slice_mesh(mesh: Mesh, height: Floats) -> Slice:
    above = height[mesh.cells] > 0
    cells = mesh.cells[above.any(axis=1) & ~above.all(axis=1)]
    flat = np.array(FLAT_TETRAHEDRA if mesh.dimension == 3 else FLAT_TRIANGLES)
    places = np.tile(node_places(mesh.dimension)[flat], (len(cells), 1, 1))
    parts = height[cells[:, flat]].reshape(-1, flat.shape[1])
    owners, local = _pieces(parts, places, _CUTS[mesh.dimension])
    return Slice(cells[owners // len(flat)], local)


def clipped(triangles: Indices, height: Floats, nodal: Floats) -> Floats:
    """Nodal values (nodes, parts) at the corners of what lies above the plane: (n, 3, parts)."""
    return _pieces(height[triangles], nodal[triangles], _KEPT)[1]
