"""Loads and stresses of a meshed elastic solid, in two dimensions or three.

Displacements and nodal forces are (nodes, 3). In the plane, the third direction is normal to it.
Integration is done here because scikit-fem's FacetBasis fails on small, curved, distant elements.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Literal

import numpy as np
from skfem.quadrature import get_quadrature_line, get_quadrature_tet, get_quadrature_tri

from proofstress.arrays import Floats, Indices
from proofstress.machine import in_chunks, in_shares
from proofstress.meshing.mesh import Mesh, facet_normals, shape_gradients, shape_values
from proofstress.solvers.elastic import TENSOR, Elastic

Idealisation = Literal["solid", "plane-stress", "plane-strain", "axisymmetric"]
Rule = tuple[Floats, Floats]  # local points (n, dimension) and their weights


@cache
def rule(dimension: int, order: int) -> Rule:
    quadrature = (get_quadrature_line, get_quadrature_tri, get_quadrature_tet)[dimension - 1]
    points, weights = quadrature(order)
    return np.ascontiguousarray(points.T), weights


# Tetrahedra: 4 points are exact for straight cells. Curved ones need 14 to pass the patch test.
STRAIGHT, CURVED = rule(3, 2), rule(3, 5)


@dataclass(frozen=True, eq=False)
class Patch:
    """Quadrature over some facets or edges: all arrays start with (facets, points)."""

    nodes: Indices
    shapes: Floats  # (points, nodes of a facet)
    places: Floats
    normals: Floats  # of unit length; zero along an edge in space
    areas: Floats

    def load(self, traction: Floats, count: int) -> Floats:
        """The nodal forces of a force per unit area, (facets, points, 3) or (3,)."""
        return scatter(self.shapes.T @ (traction * self.areas[..., None]), self.nodes, count)

    def mean(self, nodal: Floats) -> Floats:
        """The mean of nodal values (nodes, parts)."""
        total = np.einsum("fq,qn,fnd->d", self.areas, self.shapes, nodal[self.nodes], optimize=True)
        return np.asarray(total / self.areas.sum())


def scatter(shares: Floats, nodes: Indices, count: int) -> Floats:
    """Add shares (*nodes.shape, parts) up, node by node."""
    parts = shares.reshape(nodes.size, -1).T
    return np.column_stack([np.bincount(nodes.ravel(), part, count) for part in parts])


def in_space(points: Floats) -> Floats:
    """Points or vectors of the plane, with a third part of zero."""
    return np.pad(points, [(0, 0)] * (points.ndim - 1) + [(0, 3 - points.shape[-1])])


def inverted(jacobians: Floats) -> tuple[Floats, Floats]:
    """Inverses and determinants. Cofactors are several times quicker than LAPACK at this size."""
    if jacobians.shape[-1] == 2:
        a, b, c, d = np.moveaxis(jacobians.reshape(*jacobians.shape[:-2], 4), -1, 0)
        size = a * d - b * c
        return np.stack([d, -b, -c, a], -1).reshape(jacobians.shape) / size[..., None, None], size
    a, b, c = np.moveaxis(jacobians, -1, 0)
    cofactors = np.stack([np.cross(b, c), np.cross(c, a), np.cross(a, b)], axis=-2)
    size = np.einsum("...i,...i->...", a, cofactors[..., 0, :])
    return cofactors / size[..., None, None], size


@dataclass(frozen=True, eq=False)
class Continuum:
    """`materials` holds one for each body of the mesh."""

    mesh: Mesh
    materials: tuple[Elastic, ...]
    model: Idealisation = "solid"
    thickness: float = 1.0
    harmonic: int = 0  # of a solid of revolution: see `harmonics`

    @cached_property
    def moduli(self) -> Floats:
        """Lamé's constant and the shear modulus of each cell: (cells, 2)."""
        pairs = np.array([(each.lame_constant, each.shear_modulus) for each in self.materials])
        if self.model == "plane-stress":
            pairs[:, 0] *= 2 * pairs[:, 1] / (pairs[:, 0] + 2 * pairs[:, 1])
        return pairs[self.mesh.body_of_cell]

    def depth(self, places: Floats) -> Floats:
        """The volume or area that stands behind a unit of the mesh's."""
        if self.model == "axisymmetric":
            return math.tau * places[..., 0]
        return np.full(places.shape[:-1], self.thickness)

    @property
    def sampling(self) -> Rule:
        return STRAIGHT if self.mesh.dimension == 3 else rule(2, 4)

    @property
    def _exact(self) -> Rule:
        return CURVED if self.mesh.dimension == 3 else rule(2, 4)

    def _geometry(self, part: slice, rule: Rule) -> tuple[Floats, Floats, Floats]:
        """Places, inverse Jacobians and volumes at the points of some cells."""
        nodes = self.mesh.points[self.mesh.cells[part]]
        if self.mesh.dimension == 3:
            from proofstress.solvers.tensor_kernels import inverse_jacobians  # loads the compiler

            inverses, sizes = inverse_jacobians(
                nodes, np.ascontiguousarray(shape_gradients(rule[0]))
            )
        else:
            inverses, sizes = inverted(self.mesh.jacobians(rule[0], part))
        places = shape_values(rule[0]) @ nodes
        return places, inverses, sizes * rule[1] * self.depth(places)

    def _gathered(self, shares: Callable[[slice], Floats]) -> Floats:
        cells = self.mesh.cells
        return scatter(np.concatenate(in_chunks(shares, len(cells))), cells, len(self.mesh.points))

    def body_force(self, density: Callable[[Floats, Indices], Floats]) -> Floats:
        """The load of a force per volume, from places (cells, points, dimension) and bodies."""
        shapes = shape_values(self._exact[0]).T

        def shares(part: slice) -> Floats:
            places, _, volumes = self._geometry(part, self._exact)
            return shapes @ (density(places, self.mesh.body_of_cell[part]) * volumes[..., None])

        return self._gathered(shares)

    def diffusion(self) -> tuple[Floats, Floats]:
        """The integrals of ∇N·∇N and of N N over each cell: both (cells, nodes, nodes)."""
        shapes, gradients = shape_values(self._exact[0]), shape_gradients(self._exact[0])
        count = shapes.shape[1]
        of_slopes = np.einsum("qai,qbj->qijab", gradients, gradients).reshape(-1, count**2)
        of_values = np.einsum("qa,qb->qab", shapes, shapes).reshape(-1, count**2)

        def blocks(part: slice) -> Floats:
            _, inverses, volumes = self._geometry(part, self._exact)
            metric = inverses @ inverses.swapaxes(-1, -2) * volumes[..., None, None]
            return np.stack([metric.reshape(len(metric), -1) @ of_slopes, volumes @ of_values])

        both = np.concatenate(in_chunks(blocks, len(self.mesh.cells)), axis=1)
        return both[0].reshape(-1, count, count), both[1].reshape(-1, count, count)

    def patch(self, facets: Indices) -> Patch:
        """Facets (n, 6) or edges (n, 3)."""
        local, weights = rule(facets.shape[1] // 3, 6)
        places = shape_values(local) @ self.mesh.points[facets]
        normals, stretch = facet_normals(self.mesh.points, facets, local)
        areas = stretch * weights * self.depth(places)
        return Patch(facets, shape_values(local), places, in_space(normals), areas)

    def spread(self, rows: Indices, density: Callable[[Floats], Floats]) -> Floats:
        """The load of a force density, a function of places (..., 3), on any simplices."""
        points = self.mesh.points
        if rows.shape[1] == 1:
            return scatter(density(in_space(points[rows])), rows, len(points))
        if rows.shape[1] == self.mesh.cells.shape[1]:
            some = replace(self, mesh=Mesh(points, rows))
            return some.body_force(lambda places, _: density(in_space(places)))
        patch = self.patch(rows)
        return patch.load(density(in_space(patch.places)), len(points))

    def weights(self, rows: Indices) -> Floats:
        """Each node's share of the volume, area or length of some simplices."""
        return self.spread(rows, np.ones_like)[:, 0]

    def swelling(self, free_strain: Floats) -> Floats:
        """The load that stands for a thermal strain, given at each cell's nodes."""
        shapes, gradients = shape_values(self._exact[0]), shape_gradients(self._exact[0])

        if self.mesh.dimension == 3:
            return self._swelling_of_a_solid(free_strain)

        def shares(part: slice) -> Floats:
            places, inverses, volumes = self._geometry(part, self._exact)
            lame, shear = self.moduli[part].T[..., None]
            stiffness = (2 if self.model == "plane-stress" else 3) * lame + 2 * shear
            held = stiffness * (free_strain[part] @ shapes.T) * volumes
            weighted = (inverses * held[..., None, None]).reshape(len(held), -1, inverses.shape[-1])
            forces = in_space(gradients.transpose(1, 0, 2).reshape(shapes.shape[1], -1) @ weighted)
            if self.model == "axisymmetric":
                forces[..., 0] += (held / places[..., 0]) @ shapes
            return forces

        return self._gathered(shares)

    def _swelling_of_a_solid(self, free_strain: Floats) -> Floats:
        from proofstress.solvers.cell_kernels import add_swelling  # it loads the compiler

        points, cells = map(np.ascontiguousarray, (self.mesh.points, self.mesh.cells))
        held = (
            (self.moduli @ [3, 2])[:, None] * free_strain @ (shape_values(CURVED[0]).T * CURVED[1])
        )
        gradients, is_curved = shape_gradients(CURVED[0]), self.mesh.is_curved

        def share(part: slice) -> Floats:
            forces = np.zeros(points.shape)
            add_swelling(points, cells[part], is_curved[part], gradients, held[part], forces)
            return forces

        first, *others = in_shares(share, len(cells))
        return sum(others, first)

    @cached_property
    def sample_points(self) -> Floats:
        """Where `stress` is given: (cells, points, dimension)."""
        shapes, points, cells = shape_values(self.sampling[0]), self.mesh.points, self.mesh.cells
        return np.concatenate(
            in_chunks(lambda part: shapes @ points.take(cells[part], axis=0), len(cells))
        )

    def stress(self, displacement: Floats, free_strain: Floats | None = None) -> Floats:
        """The stress at the sample points: (cells, points, 6)."""
        if self.mesh.dimension == 3:
            return self._stress_in_a_solid(displacement, free_strain)
        shapes, gradients = shape_values(self.sampling[0]), shape_gradients(self.sampling[0])

        def stresses(part: slice) -> Floats:
            """Its arrays end in (cells, points), for NumPy is slow along short axes."""
            cells = self.mesh.cells[part]
            places, moved = self.mesh.points.T[:, cells], displacement.T[:, cells]
            (a, c), (b, d) = (places @ each for each in gradients.T)  # the Jacobian, by columns
            first, second = (moved @ each / (a * d - b * c) for each in gradients.T)
            slopes = np.zeros((3, *first.shape))  # by the coordinate, and by what moves
            slopes[0], slopes[1] = d * first - c * second, a * second - b * first
            if self.model == "axisymmetric":
                (radial, axial, hoop), n = moved @ shapes.T / (places[0] @ shapes.T), self.harmonic
                slopes[2] = -hoop - n * radial, -n * axial, radial + n * hoop
            strain = (slopes[TENSOR] + slopes[TENSOR[::-1]]) / 2
            if free_strain is not None:
                strain[:3] -= free_strain[part] @ shapes.T
            return self._hooke(strain, part)

        return np.concatenate(in_chunks(stresses, len(self.mesh.cells)))

    def _stress_in_a_solid(self, displacement: Floats, free_strain: Floats | None) -> Floats:
        from proofstress.solvers.cell_kernels import fill_stress  # it loads the compiler

        local, moduli, moved = self.sampling[0], self.moduli, np.ascontiguousarray(displacement)
        points, cells = map(np.ascontiguousarray, (self.mesh.points, self.mesh.cells))
        gradients, stress = shape_gradients(local), np.empty((len(cells), len(local), 6))
        in_shares(
            lambda part: fill_stress(
                points, cells[part], moduli[part], gradients, moved, stress[part]
            ),
            len(cells),
        )
        if free_strain is not None:
            held = (moduli @ [3, 2])[:, None] * free_strain @ shape_values(local).T
            stress[..., :3] -= held[..., None]
        return stress

    def _hooke(self, strain: Floats, part: slice) -> Floats:
        """From (6, cells, points) to (cells, points, 6)."""
        lame, shear = self.moduli[part].T[..., None]
        normals = 2 if self.model == "plane-stress" else 3
        stress = 2 * shear * strain
        stress[:normals] += lame * strain[:normals].sum(axis=0)
        stress[normals:3] = 0.0
        return np.ascontiguousarray(np.moveaxis(stress, 0, -1))
