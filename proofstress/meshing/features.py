"""Where the facets of a surface meet, and at what angle."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.mesh import (
    FACETS,
    FEATURES,
    Mesh,
    facet_normals,
    linked_groups,
    node_places,
)

# Between two faces of a drawing, a smaller kink is a tangent joint on a coarse mesh. Within a face
# there is no true kink. A mesh without faces may be faceted, so only a larger one counts there.
_KINK, _KINK_WITHOUT_FACES = math.radians(8), math.radians(25)
_KINK_IN_THE_PLANE = math.radians(1)  # a smaller one is a tangent joint, typed with rounded figures


@dataclass(frozen=True, eq=False)
class Ridges:
    """The edges, or in the plane the points, that two facets share."""

    nodes: Indices  # (ridges, 3 or 1)
    facets: Indices  # (ridges, 2)
    normals: Floats  # (ridges, 2, dimension)
    inwards: Floats  # (ridges, 2, dimension) from it into each facet, along that facet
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
    return Ridges(nodes[first], pairs // len(sides), normals[pairs], inwards[pairs], angles, border)


def is_feature(name: str) -> bool:
    kind, _, number = name.partition(" ")
    return kind in FEATURES and number.isdigit()


def features(mesh: Mesh, dimension: int) -> dict[str, Indices]:
    """The mesh's numbered faces, edges or points."""
    return {
        name: nodes
        for name, nodes in mesh.boundaries.items()
        if name.startswith(FEATURES[dimension]) and is_feature(name)
    }


def sharp(mesh: Mesh, found: Ridges) -> Flags:
    """Which ridges are true kinks. In the plane, they must be those of the skin."""
    kinks = np.abs(found.angles - math.pi)
    drawn = list(features(mesh, mesh.dimension - 2).values())
    if not drawn:
        return kinks > _KINK_WITHOUT_FACES
    least: float | Floats = _KINK
    if mesh.dimension == 2:  # a curved edge misses its end's normal by under 5 % of its turn
        start, end, middle = np.moveaxis(mesh.points[mesh.skin[found.facets]], 2, 0)
        sags, chords = np.linalg.norm([middle - (start + end) / 2, end - start], axis=-1)
        least = _KINK_IN_THE_PLANE + 0.05 * 8 * (sags / chords).sum(axis=1)
    return np.isin(found.nodes[:, -1], np.vstack(drawn)[:, -1]) & (kinks > least)


def with_features(mesh: Mesh) -> Mesh:
    """Number the faces and edges of a mesh that has none. They end at kinks and where groups
    end."""
    skin, found = mesh.skin, ridges(mesh, mesh.skin)
    body_of_node = np.zeros(len(mesh.points), dtype=np.int64)
    body_of_node[mesh.cells] = mesh.body_of_cell[:, None]
    first, second = found.facets.T
    joined = np.abs(found.angles - math.pi) < _KINK_WITHOUT_FACES
    body_of_facet = body_of_node[skin[:, mesh.dimension :]].sum(axis=1)
    joined &= body_of_facet[first] == body_of_facet[second]
    for group in mesh.boundaries.values():
        if group.shape[1] == skin.shape[1]:
            inside = np.isin(mesh.facet_keys(skin), mesh.facet_keys(group))
            joined &= inside[first] == inside[second]
    face_of = linked_groups(first[joined], second[joined], len(skin))
    borders = face_of[first] != face_of[second]
    nodes, edge_of = found.nodes[borders], np.arange(borders.sum())
    if mesh.dimension == 3 and len(nodes):
        pairs = np.sort(face_of[found.facets[borders]], axis=1) @ [len(skin), 1]
        ends = np.unique(pairs, return_inverse=True)[1][:, None] * len(mesh.points) + nodes[:, :2]
        start, end = np.unique(ends, return_inverse=True)[1].T
        edge_of = linked_groups(start, end, 1 + max(start.max(), end.max()))[start]
    named = _numbered(skin, face_of, mesh.dimension - 1) | _numbered(
        nodes, edge_of, mesh.dimension - 2
    )
    return replace(mesh, boundaries={**named, **mesh.boundaries})


def _numbered(rows: Indices, group_of: Indices, dimension: int) -> dict[str, Indices]:
    order = np.argsort(group_of, kind="stable")
    groups = np.split(rows[order], np.flatnonzero(np.diff(group_of[order])) + 1)
    return {f"{FEATURES[dimension]} {n}": each for n, each in enumerate(groups, 1) if len(each)}


def patch_widths(mesh: Mesh, facets: Indices) -> Floats:
    """At each node, how wide the connected patch of these facets is; infinite off them."""
    count, widths = len(mesh.points), np.full(len(mesh.points), np.inf)
    if not len(facets):
        return widths
    links = np.ones(facets.size), (facets[:, 0].repeat(facets.shape[1]), facets.ravel())
    patches = connected_components(coo_array(links, (count, count)), directed=False)[1]
    sides = np.diff(mesh.points[facets[:, : mesh.dimension]], axis=1)
    spanned = sides[:, 0] if mesh.dimension == 2 else np.cross(sides[:, 0], sides[:, 1])
    sizes = np.bincount(patches[facets[:, 0]], np.linalg.norm(spanned, axis=1), count).astype(float)
    if mesh.dimension == 3:  # twice the area over the rim: a strip's width, or a circle's radius
        rim = ridges(mesh, facets).border
        lengths = np.linalg.norm(mesh.points[rim[:, 0]] - mesh.points[rim[:, 1]], axis=1)
        sizes = sizes / np.maximum(np.bincount(patches[rim[:, 0]], lengths, count), 1e-30)
    widths[facets] = sizes[patches[facets]]
    return widths
