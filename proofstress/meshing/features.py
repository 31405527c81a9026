"""Where the facets of a surface meet, and at what angle."""

import math
from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.mesh import FACETS, FEATURES, Mesh, facet_normals, node_places

# Between two faces of a drawing, a smaller kink is a tangent joint on a coarse mesh. Within a face
# there is no true kink. A mesh without faces may be faceted, so only a larger one counts there.
_KINK, _KINK_WITHOUT_FACES = math.radians(8), math.radians(25)


@dataclass(frozen=True, eq=False)
class Ridges:
    """The edges, or in the plane the points, that two facets share."""

    nodes: Indices  # (ridges, 3 or 1)
    facets: Indices  # (ridges, 2)
    normals: Floats  # (ridges, 2, dimension)
    angles: Floats  # (ridges,) through the material: π where it is smooth
    border: Indices  # (n, 3 or 1) those of one facet only


def ridges(mesh: Mesh, facets: Indices) -> Ridges:
    sides = np.array(FACETS[2] if mesh.dimension == 3 else [(0,), (1,)])
    nodes = facets[:, sides].reshape(-1, sides.shape[1])
    local = node_places(mesh.dimension - 1)[sides[:, -1]]
    normals = facet_normals(mesh.points, facets, local)[0].reshape(len(nodes), -1)
    centres = np.repeat(mesh.points[facets].mean(axis=1), len(sides), axis=0)
    inwards = centres - mesh.points[nodes[:, -1]]
    inwards -= normals * np.sum(inwards * normals, axis=1, keepdims=True)

    order = np.argsort(nodes[:, -1], kind="stable")
    _, starts, counts = np.unique(nodes[order, -1], return_index=True, return_counts=True)
    pairs = order[starts[counts == 2, None] + np.arange(2)]
    first, second = pairs.T
    turn = np.arccos(np.clip(np.sum(normals[first] * normals[second], axis=1), -1, 1))
    hollow = np.sum(normals[pairs] * inwards[pairs[:, ::-1]], axis=(1, 2)) > 0
    angles = math.pi + np.where(hollow, turn, -turn)
    border = nodes[order[starts[counts == 1]]]
    return Ridges(nodes[first], pairs // len(sides), normals[pairs], angles, border)


def features(mesh: Mesh, dimension: int) -> dict[str, Indices]:
    """The mesh's numbered faces, edges or points."""
    prefix = f"{FEATURES[dimension]} "
    return {
        name: nodes
        for name, nodes in mesh.boundaries.items()
        if name.startswith(prefix) and name.removeprefix(prefix).isdigit()
    }


def sharp(mesh: Mesh, found: Ridges) -> Flags:
    kinks = np.abs(found.angles - math.pi)
    drawn = list(features(mesh, mesh.dimension - 2).values())
    if not drawn:
        return kinks > _KINK_WITHOUT_FACES
    return np.isin(found.nodes[:, -1], np.vstack(drawn)[:, -1]) & (kinks > _KINK)
