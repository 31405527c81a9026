"""The directions in which a support holds the nodes of one mesh."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array

from proofstress.arrays import Floats, Indices
from proofstress.errors import InputError
from proofstress.meshing.face_shapes import shape_of
from proofstress.meshing.mesh import Mesh
from proofstress.solvers.continuum import Continuum, in_space
from proofstress.study.directions import (
    Axis,
    are_facets,
    face_by_face,
    normals_at_nodes,
    normals_of_the_mesh,
    polar_at_nodes,
)
from proofstress.study.model import Support

_ALONG_THE_NORMAL = 0.995  # a cosine: nine elements to a turn miss a normal by less
_SPANS = 0.02  # of a pivot's area: directions that fan out by under ±14° count as one
_ALL_ROUND = 0.2  # the size of the mean direction. A keyway leaves 0.1, and a missing quarter 0.3


@dataclass(frozen=True, eq=False)
class Hold:
    """One of a support's directions, on one of its faces."""

    part: int  # which of the directions
    rows: Indices
    nodes: Indices
    ways: Floats  # (nodes, 3) of unit length
    axis: Axis | None = None

    def is_normal(self, mesh: Mesh) -> bool:
        if not are_facets(mesh, self.rows):
            return False
        cosines = np.sum(normals_of_the_mesh(mesh, self.rows)[self.nodes] * self.ways, axis=1)
        return bool(np.abs(cosines).min() > _ALONG_THE_NORMAL)


def holds_of(support: Support, mesh: Mesh) -> Iterator[Hold]:
    rows = support.on.rows(mesh)
    faces = [] if support.is_cartesian else face_by_face(mesh, rows)
    for part, name in enumerate(support.directions):
        if isinstance(name, int):
            nodes = np.unique(rows)
            yield Hold(part, rows, nodes, np.broadcast_to(np.eye(3)[name], (len(nodes), 3)))
        elif name == "normal":
            for face, normals in zip(faces, normals_at_nodes(mesh, faces), strict=True):
                yield Hold(part, face, np.unique(face), normals)
        else:
            for face in faces:
                axis = support.axis or Axis.of(shape_of(mesh, face))
                ways = polar_at_nodes(mesh, face, name, axis)
                yield Hold(part, face, np.unique(face), ways, axis)


def bed_of(continuum: Continuum, modulus: float, holds: Sequence[Hold]) -> csr_array:
    """Winkler's: ∫ k (u·d) (v·d) over the faces, for each direction d. (3 nodes, 3 nodes)"""
    size = 3 * len(continuum.mesh.points)
    stiffness = csr_array((size, size))
    for hold in holds:
        patch, local = continuum.patch(hold.rows), np.searchsorted(hold.nodes, hold.rows)
        blocks = np.einsum("fq,qa,qb->fab", modulus * patch.areas, patch.shapes, patch.shapes)
        rows, columns = np.broadcast_arrays(local[:, :, None], local[:, None, :])
        along = coo_array((blocks.ravel(), (rows.ravel(), columns.ravel()))).tocsr()
        unknowns = (3 * hold.nodes[:, None] + np.arange(3)).ravel()
        starts = 3 * np.arange(len(hold.nodes) + 1)
        read = csr_array((hold.ways.ravel(), unknowns, starts), (len(hold.nodes), size))
        stiffness = csr_array(stiffness + read.T @ along @ read)
    return stiffness


def means_of(continuum: Continuum, support: Support, holds: Sequence[Hold]) -> list[Floats]:
    """What a pivot holds for one of its directions, as the nodal forces (nodes, 3) of unit
    reactions. Radial or normal on a round face are two: its centre cannot move either way."""
    points = in_space(continuum.mesh.points)
    nodes, ways = np.concatenate([e.nodes for e in holds]), np.vstack([e.ways for e in holds])
    weights = np.concatenate([continuum.weights(each.rows)[each.nodes] for each in holds])
    if not weights.sum() > 1e-12 * continuum.mesh.size:
        raise InputError(f"{support.key}.on: lies on the axis, and has no area for a mean.")
    weights /= weights.sum()
    spans, translations = np.linalg.eigh((ways.T * weights) @ ways)
    spans, translations = spans[spans > _SPANS], translations.T[spans > _SPANS]
    name = support.directions[holds[0].part]
    if continuum.model == "axisymmetric":
        # As in a solid, a radial pivot holds the centre of its face, and the others let it tilt.
        is_radial = np.abs(ways[:, 0]) > _ALONG_THE_NORMAL
        is_moved = any(values[holds[0].part] for values in support.displacements.values())
        if continuum.harmonic and np.abs(ways).min(axis=0).max() < _ALONG_THE_NORMAL:
            raise InputError(f'{support.key}: a bent part needs fix = ["radial"] for this pivot.')
        if is_radial.all() and is_moved:
            raise InputError(f"{support.key}: a radial pivot holds the centre, and cannot move.")
        if is_radial.all() != bool(continuum.harmonic):
            return []
    if len(spans) == 1:
        shares = [(ways @ translations[0]) * np.sign(ways[0] @ translations[0]) / spans[0]]
    elif name == "hoop":  # as a torque is spread
        arms = [(each.axis.arms(points[each.nodes])) for each in holds if each.axis]
        radii = np.linalg.norm(np.vstack(arms), axis=1)
        shares = [radii / (weights @ radii)]
    elif np.linalg.norm(weights @ ways) > _ALL_ROUND or any(
        values[holds[0].part] for values in support.displacements.values()
    ):
        raise InputError(
            f"{support.key}: a pivot in {name} holds the centre of a face that goes all the way "
            "round, and takes no displacement. Name the directions instead, such as "
            'fix = ["y"].'
        )
    else:
        shares = list(translations @ ways.T / spans[:, None])
    means = [np.zeros_like(points) for _ in shares]
    for mean, share in zip(means, shares, strict=True):
        np.add.at(mean, nodes, (weights * share)[:, None] * ways)
    return means
