from dataclasses import dataclass

import numpy as np

from proofstress.geometry.drawing import Drawn
from proofstress.geometry.outline import Outline, Segment
from proofstress.meshing.plane import mesh_outline
from proofstress.meshing.sizing import Sizing
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.mortar import RigidPlane, couple
from proofstress.solvers.section import PlaneSystem


def rectangle(inner, outer, low, high, size, refinements=()):
    corners = (inner, low), (outer, low), (outer, high), (inner, high)
    names = "bottom", "outside", "top", "inside"
    sides = [Segment(corners[i], corners[(i + 1) % 4], name=names[i]) for i in range(4)]
    return mesh_outline(Outline(tuple(sides)), Sizing(size, 0.2, refinements))


@dataclass(frozen=True)
class Bar:
    """Along x from 0: round if it has a radius, else square."""

    length: float
    radius: float = 0.0
    side: float = 0.0

    def draw(self, gmsh):
        occ, half = gmsh.model.occ, self.side / 2
        if self.radius:
            body = occ.addCylinder(0, 0, 0, self.length, 0, 0, self.radius)
        else:
            body = occ.addBox(0, -half, -half, self.length, self.side, self.side)
        occ.synchronize()
        return Drawn({"bar": [(3, body)]})


def face_at(mesh, x):
    return mesh.skin[np.all(np.abs(mesh.points[mesh.skin, 0] - x) < 1e-9, axis=1)]


@dataclass(frozen=True)
class BareCheek:
    """A sector of a disc's cheek, with nothing behind it."""

    disc: object

    def draw(self, gmsh):
        occ, disc, (back, face) = gmsh.model.occ, self.disc, self.disc.heights
        outer, inner = (
            (3, occ.addCylinder(0, 0, back, 0, 0, face - back, r, angle=disc.angle))
            for r in (disc.outer, disc.inner)
        )
        cheek = occ.cut([outer], [inner])[0]
        occ.synchronize()
        return Drawn({"cheek": cheek})


def ring(mesh, material, supports=()):
    """A solid of revolution. `supports` pairs the name of a boundary with a direction."""
    held = np.zeros((len(mesh.points), 3), dtype=bool)
    for name, direction in supports:
        held[mesh.boundaries[name], direction] = True
    return PlaneSystem(Continuum(mesh, (material,) * len(mesh.body_names), "axisymmetric"), held)


def load_on(system, density, boundary=None, body=None):
    """Of a force per area, or with no boundary per volume: a function of r and z."""
    mesh = system.continuum.mesh
    rows = mesh.boundaries[boundary] if boundary else mesh.cells

    def stacked(places):
        r, z, _ = np.moveaxis(places, -1, 0)
        return np.stack([part + 0 * r for part in density(r, z)], axis=-1)

    return system.continuum.spread(mesh.of_body(rows, body) if body else rows, stacked)


def torque_of(system, load):
    return load[:, 2] @ system.continuum.mesh.points[:, 0]


def contact_between(system, first, second, direction=None):
    """Each side is a body and one of its boundaries. The second may be a rigid plane."""
    mesh = system.continuum.mesh

    def edges(body, name):
        return mesh.outwards(mesh.of_body(mesh.boundaries[name], body))

    other = second if isinstance(second, RigidPlane) else edges(*second)
    pair = couple(system.continuum, edges(*first), other, direction=direction)
    return system.condensed([pair]), pair


def flat(load):
    return load.T.ravel()


def volume_of(mesh):
    """Of curved tetrahedra, by a rule that is exact for them."""
    local = np.array([[3, 3, 3], [2, 2, 2], [6, 2, 2], [2, 6, 2], [2, 2, 6]]) / 12
    return np.linalg.det(mesh.jacobians(local)).sum(axis=0) @ [-0.8, 0.45, 0.45, 0.45, 0.45] / 6
