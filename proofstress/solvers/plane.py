"""The stiffness of a model in two dimensions.

Each node moves along x, along y and out of the plane. In a solid of revolution x is the radius, y
the axis, and the third is the twist. The unknowns are listed direction by direction.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import block_array, csc_array, csr_array
from skfem import Basis, ElementTetP2, ElementTriP2, MeshTet2, MeshTri2

from proofstress.arrays import Flags, Floats
from proofstress.meshing.mesh import Mesh, shape_gradients, shape_values
from proofstress.solvers.continuum import Continuum, inverted, rule


def scalar_basis(mesh: Mesh) -> tuple[Any, Any]:
    """scikit-fem's basis on a mesh, and its unknown for each of our nodes."""
    kind, element = (MeshTri2, ElementTriP2) if mesh.dimension == 2 else (MeshTet2, ElementTetP2)
    basis = Basis(kind(mesh.points.T.copy(), mesh.cells.T), element(), intorder=mesh.dimension + 2)
    unknown_of_node = np.empty(len(mesh.points), dtype=np.int64)
    unknown_of_node[mesh.cells] = basis.element_dofs.T
    return basis, unknown_of_node


class Forms:
    """The terms of weak forms between scalar shape functions, and their assembly.

    `r`, `z` and `hoop` are (cells, points, nodes of a cell): the slopes along both axes, and the
    value over the radius, which is zero in a plane model. `lame` and `shear` carry the volumes.
    """

    def __init__(self, continuum: Continuum) -> None:
        mesh, (local, weights) = continuum.mesh, rule(2, 4)
        inverses, sizes = inverted(mesh.jacobians(local, slice(None)))
        places = shape_values(local) @ mesh.points[mesh.cells]
        self.r, self.z = np.moveaxis(shape_gradients(local) @ inverses, -1, 0).copy()
        is_round = continuum.model == "axisymmetric"
        self.hoop = shape_values(local) / places[..., :1] if is_round else 0 * self.r
        volumes = np.abs(sizes) * weights * continuum.depth(places)
        self.lame, self.shear = continuum.moduli.T[..., None] * volumes

        count, cells = len(mesh.points), mesh.cells.astype(np.int64)
        pairs, self._entries = np.unique(
            (count * cells[:, :, None] + cells[:, None]).ravel(), return_inverse=True
        )
        self._columns = (pairs % count).astype(np.int32)
        self._starts = np.searchsorted(pairs, count * np.arange(count + 1)).astype(np.int32)

    def matrix(self, *terms: tuple[Floats, Floats, Floats]) -> csr_array:
        """The sum of ∫ modulus · test · trial, node by node."""
        tests = np.concatenate([modulus[..., None] * test for modulus, test, _ in terms], axis=1)
        trials = np.concatenate([trial for _, _, trial in terms], axis=1)
        values = np.bincount(self._entries, (tests.transpose(0, 2, 1) @ trials).ravel())
        return csr_array((values, self._columns, self._starts), (len(self._starts) - 1,) * 2)


def blocks(*rows: Sequence[csr_array | csc_array | None]) -> csr_array:
    """A matrix of three directions, from those between each two."""
    size = next(each.shape for row in rows for each in row if each is not None)
    filled: Any = [[csr_array(size if each is None else each) for each in row] for row in rows]
    return csr_array(block_array(filled, format="csr"))


def stiffness(continuum: Continuum) -> csr_array:
    forms = Forms(continuum)
    r, z, hoop, lame, shear = forms.r, forms.z, forms.hoop, forms.lame, forms.shear
    radial = forms.matrix(
        (lame, r + hoop, r + hoop), (2 * shear, r, r), (2 * shear, hoop, hoop), (shear, z, z)
    )
    coupling = forms.matrix((lame, r + hoop, z), (shear, z, r))
    axial = forms.matrix((lame + 2 * shear, z, z), (shear, r, r))
    twist = forms.matrix((shear, r - hoop, r - hoop), (shear, z, z))
    steady = blocks([radial, coupling, None], [coupling.T, axial, None], [None, None, twist])
    if not (n := continuum.harmonic):
        return steady
    linear, square = harmonic_terms(forms)
    return csr_array(steady + n * linear + n**2 * square)


def harmonic_terms(forms: Forms) -> tuple[csr_array, csr_array]:
    """K₁ and K₂ in the stiffness of a solid of revolution, K₀ + n K₁ + n² K₂."""
    r, z, hoop, lame, shear = forms.r, forms.z, forms.hoop, forms.lame, forms.shear
    radial = forms.matrix((lame, r + hoop, hoop), (2 * shear, hoop, hoop), (-shear, hoop, r - hoop))
    axial = forms.matrix((lame, z, hoop), (-shear, hoop, z))
    sheared, stretched = (forms.matrix((e, hoop, hoop)) for e in (shear, lame + 2 * shear))
    return (
        blocks([None, None, radial], [None, None, axial], [radial.T, axial.T, None]),
        blocks([sheared, None, None], [None, sheared, None], [None, None, stretched]),
    )


def on_axis(mesh: Mesh) -> Flags:
    """Whether each node lies on the axis."""
    return np.asarray(mesh.points[:, 0] < 1e-9 * mesh.points[:, 0].max())
