"""The stiffness of a model in two dimensions, on scikit-fem's weak forms.

Each node moves along x, along y and out of the plane. In a solid of revolution x is the radius, y
the axis, and the third is the twist. The unknowns are listed direction by direction.
"""

from typing import Any

import numpy as np
from scipy.sparse import block_array, csr_array
from skfem import Basis, BilinearForm, ElementTetP2, ElementTriP2, MeshTet2, MeshTri2

from proofstress.arrays import Flags
from proofstress.meshing.mesh import Mesh
from proofstress.solvers.continuum import Continuum

# w.bend is 1/r in a solid of revolution and else zero; w.depth is 2πr or the thickness.


def _radial_radial(u: Any, v: Any, w: Any) -> Any:
    (u_r, u_z), (v_r, v_z), u_hoop, v_hoop = u.grad, v.grad, u * w.bend, v * w.bend
    swelling = w.lame * (u_r + u_hoop) * (v_r + v_hoop)
    return (swelling + w.shear * (2 * u_r * v_r + 2 * u_hoop * v_hoop + u_z * v_z)) * w.depth


def _radial_axial(u: Any, v: Any, w: Any) -> Any:
    (u_r, u_z), (v_r, v_z) = u.grad, v.grad
    return (w.lame * u_z * (v_r + v * w.bend) + w.shear * u_r * v_z) * w.depth


def _axial_axial(u: Any, v: Any, w: Any) -> Any:
    (u_r, u_z), (v_r, v_z) = u.grad, v.grad
    return ((w.lame + 2 * w.shear) * u_z * v_z + w.shear * u_r * v_r) * w.depth


def _hoop_hoop(u: Any, v: Any, w: Any) -> Any:
    (u_r, u_z), (v_r, v_z) = u.grad, v.grad
    return w.shear * ((u_r - u * w.bend) * (v_r - v * w.bend) + u_z * v_z) * w.depth


def scalar_basis(mesh: Mesh) -> tuple[Any, Any]:
    """scikit-fem's basis on a mesh, and its unknown for each of our nodes."""
    kind, element = (MeshTri2, ElementTriP2) if mesh.dimension == 2 else (MeshTet2, ElementTetP2)
    basis = Basis(kind(mesh.points.T.copy(), mesh.cells.T), element(), intorder=mesh.dimension + 2)
    unknown_of_node = np.empty(len(mesh.points), dtype=np.int64)
    unknown_of_node[mesh.cells] = basis.element_dofs.T
    return basis, unknown_of_node


def assemble(continuum: Continuum, *forms: Any) -> list[csr_array]:
    """The matrix of each scalar form, node by node."""
    basis, order = scalar_basis(continuum.mesh)
    places = np.moveaxis(np.asarray(basis.global_coordinates()), 0, -1)
    ones = np.ones(places.shape[:-1])
    given = {
        "lame": continuum.moduli[:, :1] * ones,
        "shear": continuum.moduli[:, 1:] * ones,
        "bend": 1 / places[..., 0] if continuum.model == "axisymmetric" else 0 * ones,
        "depth": continuum.depth(places),
    }
    return [csr_array(BilinearForm(f).assemble(basis, **given))[order][:, order] for f in forms]


def stiffness(continuum: Continuum) -> csr_array:
    rr, rz, zz, hoop = assemble(continuum, _radial_radial, _radial_axial, _axial_axial, _hoop_hoop)
    blocks: Any = [[rr, rz, None], [rz.T, zz, None], [None, None, hoop]]
    return csr_array(block_array(blocks))


def on_axis(mesh: Mesh) -> Flags:
    """Whether each node lies on the axis."""
    return np.asarray(mesh.points[:, 0] < 1e-9 * mesh.points[:, 0].max())
