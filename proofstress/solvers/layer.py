"""The matrices of one layer of ten-node tetrahedra, with each node's unknowns in its own frame."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array

from proofstress.arrays import Floats, Indices
from proofstress.meshing.mesh import Mesh, shape_gradients
from proofstress.solvers.continuum import CURVED, STRAIGHT, Rule, inverted
from proofstress.solvers.elastic import TENSOR, Elastic


@dataclass(frozen=True, eq=False)
class Layer:
    mesh: Mesh
    frames: Floats  # (nodes, 3, 3), with each node's directions as columns
    material: Elastic

    @cached_property
    def stiffness(self) -> csr_array:
        weighted = self._gradients(CURVED) * self._slopes(CURVED)[1][..., None, None, None]
        cells = _contracted(weighted, self._stresses(CURVED))
        return _sparse(cells, self._unknowns[:, :, None], self._unknowns[:, None])

    @cached_property
    def stiffening(self) -> tuple[Indices, Indices, csr_array]:
        """Pairs of nodes as rows and columns, in the order of the rows, and the map from the
        unknowns to each pair's geometric stiffness ∫ ∇Na · σ ∇Nb."""
        (slopes, volumes), cells = self._slopes(CURVED), self.mesh.cells
        products = np.einsum("cqai,cqbj->cqabij", slopes * volumes[..., None, None], slopes)
        shares = _contracted(products.reshape(*volumes.shape, -1, 3, 3), self._stresses(CURVED))
        keys = cells[:, :, None] * len(self.frames) + cells[:, None]
        pairs, rows = np.unique(keys.ravel(), return_inverse=True)
        entries = _sparse(shares, rows.reshape(len(cells), -1, 1), self._unknowns[:, None])
        return pairs // len(self.frames), pairs % len(self.frames), entries

    def sampling(self, frames: Floats) -> csr_array:
        """The map from the unknowns to the stress at the sample points, (cells × points × 6).
        Each is in its own frame, of `frames` (cells, points, 3, 3)."""
        turned = frames[:, :, None].swapaxes(-1, -2) @ self._stresses(STRAIGHT) @ frames[:, :, None]
        parts = turned[..., *TENSOR].swapaxes(-1, -2)
        rows = np.arange(parts[..., 0].size).reshape(*parts.shape[:-1], 1)
        return _sparse(parts, rows, self._unknowns[:, None, None])

    @property
    def _unknowns(self) -> Indices:
        """Of each cell."""
        return (3 * self.mesh.cells[..., None] + np.arange(3)).reshape(len(self.mesh.cells), -1)

    def _slopes(self, rule: Rule) -> tuple[Floats, Floats]:
        """The gradients of the shape functions, (cells, points, 10, 3), and the points' volumes."""
        inverses, sizes = inverted(self.mesh.jacobians(rule[0]))
        return shape_gradients(rule[0]) @ inverses, sizes * rule[1]

    def _gradients(self, rule: Rule) -> Floats:
        """Of the displacement that each unknown of a cell causes: (cells, points, 30, 3, 3)."""
        directions = self.frames[self.mesh.cells]
        gradients = np.einsum("cnid,cqnj->cqndij", directions, self._slopes(rule)[0])
        return np.asarray(gradients.reshape(*gradients.shape[:2], -1, 3, 3))

    def _stresses(self, rule: Rule) -> Floats:
        """Likewise."""
        gradients, material = self._gradients(rule), self.material
        swelling = np.einsum("...ii->...", gradients)[..., None, None] * np.eye(3)
        shear = gradients + gradients.swapaxes(-1, -2)
        return np.asarray(material.lame_constant * swelling + material.shear_modulus * shear)


def _contracted(first: Floats, second: Floats) -> Floats:
    """Σ over the points of A : B, from tensors (cells, points, n, 3, 3) to (cells, n, m)."""
    left, right = (e.swapaxes(1, 2).reshape(len(e), e.shape[2], -1) for e in (first, second))
    return np.asarray(left @ right.swapaxes(1, 2))


def _sparse(values: Floats, rows: Indices, columns: Indices) -> csr_array:
    """Values at the same place are added up."""
    places = [np.broadcast_to(e.astype(np.int32), values.shape).ravel() for e in (rows, columns)]
    return coo_array((values.ravel(), tuple(places))).tocsr()
