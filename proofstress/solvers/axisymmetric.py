"""One body of revolution, solved in the r-z plane, torsion included.

Vectors are flat: radial, axial and hoop, direction by direction. Forces are the whole ring's.
"""

from collections.abc import Callable, Sequence

import numpy as np

from proofstress.arrays import Floats
from proofstress.meshing.mesh import Mesh
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.direct import FactorisedBody
from proofstress.solvers.elastic import Elastic
from proofstress.solvers.plane import on_axis, stiffness
from proofstress.solvers.rigid import free_motions

RADIAL, AXIAL, HOOP = range(3)

# A force density as a function of r and z: its radial, axial and hoop parts.
Density = Callable[[Floats, Floats], Sequence[Floats | float]]


class AxisymmetricBody:
    """`supports` pairs a boundary's name with a direction in which it is held."""

    def __init__(
        self,
        mesh: Mesh,
        material: Elastic | tuple[Elastic, ...],
        supports: Sequence[tuple[str, int]] = (),
    ) -> None:
        self.mesh = mesh
        self.nodes = len(mesh.points)
        self.continuum = Continuum(
            mesh, material if isinstance(material, tuple) else (material,), "axisymmetric"
        )
        held = np.outer(on_axis(mesh), [True, False, True])
        for name, direction in supports:
            held[mesh.boundaries[name], direction] = True
        motions = free_motions(self.continuum, held).transpose(1, 0, 2).reshape(held.size, -1)
        self.system = FactorisedBody(stiffness(self.continuum), np.flatnonzero(held.T), motions)

    def body_force(self, density: Density) -> Floats:
        """The load of a force per unit volume."""
        return self.continuum.body_force(lambda places, _: _stacked(density, places)).T.ravel()

    def traction(self, boundary: str, density: Density) -> Floats:
        """The load of a force per unit area."""
        patch = self.continuum.patch(self.mesh.boundaries[boundary])
        return patch.load(_stacked(density, patch.places), self.nodes).T.ravel()

    def spin(self, density: float, speed: float) -> Floats:
        """The centrifugal load."""
        return self.body_force(lambda r, z: (density * speed**2 * r, 0.0, 0.0))

    def swelling(self, free_strain: float) -> Floats:
        """The load that stands for an even thermal strain."""
        return self.continuum.swelling(np.full(self.mesh.cells.shape, free_strain)).T.ravel()

    def resultant(self, load: Floats) -> tuple[float, float]:
        """A load's axial force and its torque."""
        _, axial, hoop = load.reshape(3, -1)
        return float(axial.sum()), float(hoop @ self.mesh.points[:, 0])

    @property
    def sample_points(self) -> Floats:
        return self.continuum.sample_points

    def stress(self, displacement: Floats, free_strain: float = 0.0) -> Floats:
        """The stress at the sample points: (cells, points, 6)."""
        free = np.full(self.mesh.cells.shape, free_strain)
        return self.continuum.stress(displacement.reshape(3, -1).T, free)


def _stacked(density: Density, places: Floats) -> Floats:
    r, z = np.moveaxis(places, -1, 0)
    return np.stack([part + 0 * r for part in density(r, z)], axis=-1)
