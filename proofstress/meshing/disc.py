"""Mesh a disc in rings of six-node triangles. All its meshes are of one pattern, so a series of
them converges without the noise of free meshing."""

import math

import numpy as np

from proofstress.meshing.mesh import Mesh
from proofstress.meshing.subdivide import subdivided

_CORNERS = np.array([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)])
_SIDES = np.array([(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (2, 3), (3, 4), (4, 1)])
_DIAMOND = Mesh(
    np.vstack([_CORNERS, _CORNERS[_SIDES].mean(axis=1)]),
    np.array([(0, 1, 2, 5, 9, 6), (0, 2, 3, 6, 10, 7), (0, 3, 4, 7, 11, 8), (0, 4, 1, 8, 12, 5)]),
)


def mesh_disc(radius: float, rings: int, grading: float = 1.0) -> Mesh:
    """Its elements are `grading` times as large at the least x as at the greatest."""
    diamond = subdivided(_DIAMOND, rings)
    x, y = diamond.points.T
    ring = np.abs(x) + np.abs(y)
    angle = np.copysign(1 - x / np.maximum(ring, 1e-9), y) * math.pi / 2
    even = ring * np.exp(1j * angle)
    shift = (math.sqrt(grading) - 1) / (math.sqrt(grading) + 1)
    places = (even + shift) / (1 + shift * even)  # Möbius's map keeps the circle and all angles
    start, end, middle = diamond.edges.T
    places[middle] = (places[start] + places[end]) / 2
    on_the_rim = diamond.skin[:, 2]
    places[on_the_rim] /= np.abs(places[on_the_rim])
    return Mesh(radius * np.column_stack([places.real, places.imag]), diamond.cells)
