"""Cut every edge of a mesh into equal pieces. New nodes lie on the old curved cells."""

from functools import cache
from itertools import permutations, product

import numpy as np

from proofstress.arrays import Indices
from proofstress.meshing.mesh import DIMENSION_OF, EDGES, Mesh, shape_values


def subdivided(mesh: Mesh, pieces: int) -> Mesh:
    if pieces == 1:
        return mesh
    # A new node is known by its weights on the old corners, mixed into one number.
    tokens = np.random.default_rng(0).integers(0, 2**64, len(mesh.points), dtype=np.uint64)

    ends = np.repeat(np.arange(len(mesh.points))[:, None], 2, axis=1)
    ends[mesh.edges[:, 2]] = mesh.edges[:, :2]

    def keys(rows: Indices) -> Indices:
        if rows.shape[1] == 1:  # a point may be a mid-side node
            return np.asarray(tokens[ends[rows]].sum(axis=-1) * np.uint64(pieces))
        weights, _ = _template(DIMENSION_OF[rows.shape[1]], pieces)
        return np.asarray(tokens[rows[:, : weights.shape[1]]] @ weights.T.astype(np.uint64))

    known, first = np.unique(keys(mesh.cells), return_index=True)

    def cut(rows: Indices) -> Indices:
        _, simplices = _template(DIMENSION_OF[rows.shape[1]], pieces)
        return np.asarray(
            number[np.searchsorted(known, keys(rows))][:, simplices].reshape(-1, rows.shape[1])
        )

    order = np.argsort(first)  # neighbours stay neighbours in memory
    number = np.argsort(order)
    weights, _ = _template(mesh.dimension, pieces)
    cell, place = np.divmod(first[order], len(weights))
    shapes = shape_values(weights[:, 1:] / (2 * pieces))
    points = sum(
        shapes[place, n, None] * mesh.points[mesh.cells[cell, n]] for n in range(shapes.shape[1])
    )
    boundaries = {name: cut(rows) for name, rows in mesh.boundaries.items()}
    bodies = np.repeat(mesh.body_of_cell, pieces**mesh.dimension)
    return Mesh(np.asarray(points), cut(mesh.cells), boundaries, bodies, mesh.body_names)


@cache
def _template(dimension: int, pieces: int) -> tuple[Indices, Indices]:
    """Freudenthal's subdivision: each node's weights, which add up to 2 x pieces, and the
    simplices."""
    if dimension == 0:
        return np.array([[2 * pieces]]), np.array([[0]])
    simplices = []
    for origin, order in product(
        product(range(pieces), repeat=dimension), permutations(range(dimension))
    ):
        path = np.cumsum([origin, *np.eye(dimension, dtype=int)[list(order)]], axis=0)
        corners = -np.diff(path, prepend=pieces, append=0)
        if corners.min() >= 0:
            if np.linalg.det(corners) < 0:
                corners[[0, 1]] = corners[[1, 0]]
            simplices.append(
                [*2 * corners, *(corners[a] + corners[b] for a, b in EDGES[dimension])]
            )
    weights, nodes = np.unique(
        np.reshape(simplices, (-1, dimension + 1)), axis=0, return_inverse=True
    )
    return weights, nodes.reshape(len(simplices), -1)
