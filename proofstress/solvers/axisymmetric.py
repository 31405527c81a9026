"""Elasticity of a solid of revolution, solved in the r-z plane, torsion included.

Each node moves radially, axially and around the axis. The unknowns are listed in that order,
direction by direction. Forces are those of the whole ring.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.sparse import block_array, csr_array
from skfem import Basis, BilinearForm, ElementTriP2, MeshTri2

from proofstress.arrays import Floats, Indices
from proofstress.meshing.mesh import Mesh, shape_gradients, shape_values
from proofstress.solvers.direct import FactorisedBody
from proofstress.solvers.elastic import Elastic

RADIAL, AXIAL, HOOP = range(3)

# A force density as a function of r and z: its radial, axial and hoop parts.
Density = Callable[[Floats, Floats], Sequence[Floats | float]]


def _radial_radial(u: Any, v: Any, w: Any) -> Any:
    r, (u_r, u_z), (v_r, v_z) = w.x[0], u.grad, v.grad
    swelling = w.lame * (u_r + u / r) * (v_r + v / r)
    return (swelling + w.shear * (2 * u_r * v_r + 2 * u * v / r**2 + u_z * v_z)) * math.tau * r


def _radial_axial(u: Any, v: Any, w: Any) -> Any:
    r, (u_r, u_z), (v_r, v_z) = w.x[0], u.grad, v.grad
    return (w.lame * u_z * (v_r + v / r) + w.shear * u_r * v_z) * math.tau * r


def _axial_axial(u: Any, v: Any, w: Any) -> Any:
    r, (u_r, u_z), (v_r, v_z) = w.x[0], u.grad, v.grad
    return ((w.lame + 2 * w.shear) * u_z * v_z + w.shear * u_r * v_r) * math.tau * r


def _hoop_hoop(u: Any, v: Any, w: Any) -> Any:
    r, (u_r, u_z), (v_r, v_z) = w.x[0], u.grad, v.grad
    return w.shear * ((u_r - u / r) * (v_r - v / r) + u_z * v_z) * math.tau * r


class AxisymmetricBody:
    """One meshed body: its stiffness, its loads and its stresses.

    `supports` pairs a boundary's name with a direction in which it is held.
    """

    def __init__(
        self, mesh: Mesh, material: Elastic, supports: Sequence[tuple[str, int]] = ()
    ) -> None:
        self.mesh = mesh
        self.material = material
        self.nodes = len(mesh.points)
        basis = Basis(MeshTri2(mesh.points.T.copy(), mesh.cells.T), ElementTriP2(), intorder=4)
        self._values = np.array([np.asarray(each[0]) for each in basis.basis])  # (6, cells, points)
        self._gradients = np.array([each[0].grad for each in basis.basis])  # (6, 2, cells, points)
        self._places: Floats = np.asarray(basis.global_coordinates())  # (2, cells, points)
        self._volumes: Floats = basis.dx * math.tau * self._places[0]  # (cells, points)
        fixed = self._fixed(supports)
        self.system = FactorisedBody(self._stiffness(basis), fixed, self._free_motions(fixed))

    def _stiffness(self, basis: Any) -> csr_array:
        dof_of_node = np.empty(self.nodes, dtype=np.int64)
        dof_of_node[self.mesh.cells] = basis.element_dofs.T
        moduli = {"lame": self.material.lame_constant, "shear": self.material.shear_modulus}
        rr, rz, zz, hoop = (
            csr_array(BilinearForm(form).assemble(basis, **moduli))[dof_of_node][:, dof_of_node]
            for form in (_radial_radial, _radial_axial, _axial_axial, _hoop_hoop)
        )
        blocks: Any = [[rr, rz, None], [rz.T, zz, None], [None, None, hoop]]
        return csr_array(block_array(blocks))

    def _fixed(self, supports: Sequence[tuple[str, int]]) -> Indices:
        radius = self.mesh.points[:, 0]
        on_axis = np.flatnonzero(radius < 1e-12 * radius.max())
        held = [(on_axis, RADIAL), (on_axis, HOOP)]
        held += [(self.mesh.boundaries[name].ravel(), direction) for name, direction in supports]
        return np.unique(np.concatenate([nodes + way * self.nodes for nodes, way in held]))

    def _free_motions(self, fixed: Indices) -> Floats:
        radius = self.mesh.points[:, 0]
        motions = np.zeros((3, self.nodes, 2))
        motions[AXIAL, :, 0] = 1.0
        motions[HOOP, :, 1] = radius / radius.max()
        flat = motions.reshape(-1, 2)
        return flat[:, np.abs(flat[fixed]).max(axis=0, initial=0.0) < 1e-9]

    def _gather(self, shares: Floats, nodes: Indices) -> Floats:
        """Add the shares (3, *nodes.shape) into one load vector."""
        sums = [np.bincount(nodes.ravel(), part.ravel(), self.nodes) for part in shares]
        return np.concatenate(sums, dtype=np.float64)

    def body_force(self, density: Density) -> Floats:
        """The load of a force per unit volume."""
        force = np.array([part * self._volumes for part in density(*self._places)])
        return self._gather(np.einsum("dcq,ncq->dcn", force, self._values), self.mesh.cells)

    def traction(self, boundary: str, density: Density) -> Floats:
        """The load of a force per unit area.

        Integrated here because scikit-fem's FacetBasis fails on small elements far from the axis.
        """
        edges = self.mesh.boundaries[boundary]
        local, weights = np.polynomial.legendre.leggauss(4)
        local = (local[:, None] + 1) / 2
        values, nodes = shape_values(local), self.mesh.points[edges]
        r, z = np.einsum("qn,end->deq", values, nodes)
        stretch = np.linalg.norm(shape_gradients(local)[:, :, 0] @ nodes, axis=-1)
        force = np.array([part * math.pi * r * stretch * weights for part in density(r, z)])
        return self._gather(force @ values, edges)

    def spin(self, density: float, speed: float) -> Floats:
        """The centrifugal load."""
        return self.body_force(lambda r, z: (density * speed**2 * r, 0.0, 0.0))

    def swelling(self, free_strain: float) -> Floats:
        """The load that stands for an even thermal strain."""
        held_stress = self.material.stress(np.array([free_strain] * 3 + [0.0] * 3))[0]
        radial = self._gradients[:, 0] + self._values / self._places[0]
        divergence = np.array([radial, self._gradients[:, 1], 0 * radial])
        shares = np.einsum("dncq,cq->dcn", divergence, held_stress * self._volumes)
        return self._gather(shares, self.mesh.cells)

    def resultant(self, load: Floats) -> tuple[float, float]:
        """A load's axial force and its torque."""
        _, axial, hoop = load.reshape(3, -1)
        return float(axial.sum()), float(hoop @ self.mesh.points[:, 0])

    @property
    def sample_points(self) -> Floats:
        """Where `stress` is given: (cells, points, 2)."""
        return self._places.transpose(1, 2, 0)

    def stress(self, displacement: Floats, free_strain: float = 0.0) -> Floats:
        """The stress at the quadrature points: (cells, points, 6)."""
        nodal = displacement.reshape(3, -1)[:, self.mesh.cells]
        u, _, twist = np.einsum("dcn,ncq->dcq", nodal, self._values) / self._places[0]
        (u_r, u_z), (w_r, w_z), (v_r, v_z) = np.einsum("dcn,nxcq->dxcq", nodal, self._gradients)
        normal = [strain - free_strain for strain in (u_r, w_z, u)]
        return self.material.stress(np.stack([*normal, u_z + w_r, v_z, v_r - twist], axis=-1))
