"""Sweep a plane mesh along z into layers of ten-node tetrahedra that are all alike.

Each layer adds two planes of nodes, and each plane holds the section's nodes in their order. So
values at the nodes can be reshaped to (planes, nodes of the section). The cells go layer by layer,
and within a layer triangle by triangle.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.meshing.mesh import EDGES, REVERSED, Mesh

# A prism as three tetrahedra: each corner is one of the triangle's, on the lower or the upper face.
# With the triangle's corners in the order of their numbers, neighbours cut their shared side alike.
_CORNERS = np.array([(0, 1, 2, 2), (0, 1, 1, 2), (0, 0, 1, 2)])
_FACES = np.array([(0, 0, 0, 1), (0, 0, 1, 1), (0, 1, 1, 1)])
_BETWEEN = np.array([(0, 3, 5), (3, 1, 4), (5, 4, 2)])  # a triangle's node between two corners


@dataclass(frozen=True, eq=False)
class Sweep:
    section: Mesh
    layers: int
    thickness: float  # of a layer

    @property
    def heights(self) -> Floats:
        """Of the planes of nodes."""
        return np.arange(2 * self.layers + 1) * self.thickness / 2

    @cached_property
    def mesh(self) -> Mesh:
        count = len(self.section.points)
        across = np.tile(self.section.points, (len(self.heights), 1))
        points = np.column_stack([across, np.repeat(self.heights, count)])
        first = _prisms(self.section)
        inside_out = Mesh(points, first).cell_volumes < 0
        first[inside_out] = first[inside_out][:, REVERSED[3]]
        cells = first + 2 * count * np.arange(self.layers)[:, None, None]
        return Mesh(points, cells.reshape(-1, first.shape[1]))


def _prisms(section: Mesh) -> Indices:
    """The cells of the first layer, wound either way."""
    ends = np.array([*((corner, corner) for corner in range(4)), *EDGES[3]]).T
    corners = np.argsort(section.cells[:, :3], axis=1)[:, _CORNERS]
    local = _BETWEEN[corners[..., ends[0]], corners[..., ends[1]]]  # (triangles, 3, 10)
    nodes = section.cells[np.arange(len(local))[:, None, None], local]
    planes = _FACES[:, ends[0]] + _FACES[:, ends[1]]
    return np.asarray(nodes + len(section.points) * planes).reshape(-1, local.shape[-1])
