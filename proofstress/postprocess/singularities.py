"""The places on a mesh where elastic stress may be infinite, from its shape and its conditions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.features import Ridges, ridges, sharp
from proofstress.meshing.mesh import FACETS, shape_values
from proofstress.solvers.continuum import Continuum

_SQUARE = math.radians(98)  # a right angle, as a coarse mesh shows it


@dataclass(frozen=True, eq=False)
class Zone:
    """Edges or points of one kind. Where it is not `certain`, only growth can tell."""

    description: str
    points: Floats
    certain: bool = False

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.points)

    def distance(self, points: Floats, up_to: float) -> Floats:
        return np.minimum(self._tree.query(points, distance_upper_bound=up_to)[0], up_to)


def zones(
    continuum: Continuum, held: Flags, loaded: Sequence[tuple[str, Indices]], spacing: float
) -> list[Zone]:
    """`loaded` holds what each load acts on, with its name, if it shears a face or acts on less."""
    mesh = continuum.mesh
    found = ridges(mesh, mesh.skin)
    places: dict[str, list[Indices]] = {
        "a sharp inside corner": [found.nodes[sharp(mesh, found) & (found.angles > math.pi)]],
        "the edge of a support": [found.nodes[_ends_a_support(continuum, held, found)]],
        "a support on a line or a point": [_held_alone(continuum, held)],
        "the edge of a bond between unlike materials": _edges_of_bonds(continuum),
    }
    for name, region in loaded:
        if region.shape[1] == mesh.skin.shape[1]:
            places.setdefault(f"the edge of a {name}", []).append(ridges(mesh, region).border)
        else:
            places.setdefault(f"a {name} on a line or a point", []).append(region)
    return [
        Zone(name, points, certain=name == "a sharp inside corner")
        for name, parts in places.items()
        if len(points := _sampled(mesh.points, parts, spacing))
    ]


def _ends_a_support(continuum: Continuum, held: Flags, found: Ridges) -> Flags:
    """A face that only slides is a plane of symmetry, which is harmless at a right angle."""
    mesh = continuum.mesh
    ways = np.all(held[mesh.skin[found.facets], : mesh.dimension], axis=2)  # (ridges, 2, dimension)
    along_normal = np.abs(np.sum(ways * found.normals, axis=-1)) > 0.999
    harmless = ~ways.any(axis=-1) | ((ways.sum(axis=-1) == 1) & along_normal)
    differ = np.any(ways[:, 0] != ways[:, 1], axis=-1)
    return np.asarray(differ & ~(harmless.all(axis=1) & (found.angles < _SQUARE)))


def _held_alone(continuum: Continuum, held: Flags) -> Indices:
    mesh, alone = continuum.mesh, held.copy()
    for direction in range(3):
        alone[mesh.skin[held[mesh.skin, direction].all(axis=1)], direction] = False
    return np.flatnonzero(alone.any(axis=1))[:, None]


def _edges_of_bonds(continuum: Continuum) -> list[Indices]:
    mesh, found = continuum.mesh, []
    for material in list(dict.fromkeys(continuum.materials))[1:]:
        chosen = np.array([each == material for each in continuum.materials])[mesh.body_of_cell]
        facets = mesh.cells[chosen][:, FACETS[mesh.dimension]].reshape(-1, mesh.skin.shape[1])
        _, first, counts = np.unique(mesh.facet_keys(facets), return_index=True, return_counts=True)
        outer = facets[first[counts == 1]]
        if len(bond := outer[mesh.on_skin(outer) < 0]):
            edges = ridges(mesh, bond)
            found += [edges.border, edges.nodes[sharp(mesh, edges)]]
    return found


def _sampled(points: Floats, parts: Sequence[Indices], spacing: float) -> Floats:
    found = [np.zeros((0, points.shape[1]))]
    for nodes in parts:
        if nodes.shape[1] == 1 or not len(nodes):
            found.append(points[nodes[:, 0]])
        else:
            longest = np.linalg.norm(points[nodes[:, 0]] - points[nodes[:, 1]], axis=1).max()
            shares = np.linspace(0, 1, 1 + 2 * min(math.ceil(longest / spacing / 2), 30))
            found.append(
                (shape_values(shares[:, None]) @ points[nodes]).reshape(-1, points.shape[1])
            )
    return np.vstack(found)
