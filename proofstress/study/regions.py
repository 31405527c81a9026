"""The places of a model. Each finds its points, edges, faces or cells on any of its meshes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import SolveError
from proofstress.meshing.features import features
from proofstress.meshing.mesh import Mesh

Test = Callable[[Floats], Flags]  # of points (n, dimension)


class Region(Protocol):
    def rows(self, mesh: Mesh) -> Indices:
        """The nodes of each simplex. Facets of the skin are wound outwards."""


@dataclass(frozen=True)
class Named:
    """Bodies, or regions of the drawing or of the mesh file. `body` narrows them."""

    names: tuple[str, ...]
    body: str | None = None

    def rows(self, mesh: Mesh) -> Indices:
        rows = np.vstack(
            [
                mesh.boundaries[name]
                if name in mesh.boundaries
                else mesh.cells[mesh.cells_of(name)]
                for name in self.names
            ]
        )
        rows = np.unique(rows, axis=0) if len(self.names) > 1 else rows
        rows = mesh.of_body(rows, self.body) if self.body else rows
        return mesh.outwards(rows) if rows.shape[1] == mesh.skin.shape[1] else rows


@dataclass(frozen=True)
class Whole:
    def rows(self, mesh: Mesh) -> Indices:
        return mesh.cells


class Bodies:
    def __init__(self, *names: str) -> None:
        self.names = names

    def cells(self, mesh: Mesh) -> Flags:
        return np.isin(mesh.body_of_cell, [mesh.body_names.index(name) for name in self.names])

    def rows(self, mesh: Mesh) -> Indices:
        return np.asarray(mesh.cells[self.cells(mesh)])


@dataclass(frozen=True)
class Faces:
    """The faces of the drawing, or in the plane its edges, whose nodes all pass a test."""

    within: Test

    def rows(self, mesh: Mesh) -> Indices:
        inside = self.within(mesh.points)
        faces = [rows for rows in features(mesh, mesh.dimension - 1).values() if inside[rows].all()]
        if not faces:
            raise SolveError("A face that is held, loaded or read is missing from the mesh.")
        return mesh.outwards(np.vstack(faces))


@dataclass(frozen=True)
class Surface:
    """The nodes of the skin that pass a test, to be read. They need not make up whole facets."""

    within: Test

    def rows(self, mesh: Mesh) -> Indices:
        nodes = np.unique(mesh.skin)
        return np.asarray(nodes[self.within(mesh.points[nodes]), None])


@dataclass(frozen=True)
class Volume:
    """Likewise, with the nodes under the skin."""

    within: Test

    def rows(self, mesh: Mesh) -> Indices:
        return np.flatnonzero(self.within(mesh.points))[:, None]


def tolerance(mesh: Mesh, element: float) -> float:
    """How far a typed point may lie off a coarse mesh: by rounding, and by its curved edges."""
    return 1e-4 * mesh.size + 0.04 * element
