"""Make a first mesh resolve every wall, so that no thin place hides inside large elements."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from proofstress.arrays import Floats
from proofstress.meshing.mesh import Mesh, facet_normals, shape_values
from proofstress.meshing.rays import Surface
from proofstress.meshing.sizing import Refinement, clouds

# Element size over wall thickness, by dimension. Quadratic elements of this size get a wall's
# bending stress within a few per cent, which is enough for the error indicator to take over.
_SIZE = {2: 1.0, 3: 2.5}
_SLACK = 1.6  # a mesh within this factor of that is kept
_ROUNDS = {2: 4, 3: 2}  # a neck shows its least width only once it has elements near it
_MOST_FACETS = 15_000  # a thin shell of large area gets larger elements, and no more than these
_THINNEST = 0.05  # of what an element resolves: a cusp has no thickness, and must not ask for none
_OPPOSITE = math.cos(math.radians(40))  # faces that part more steeply make a wedge, and no wall
_SPOTS = {2: [[0.05], [0.5], [0.95]], 3: [[1 / 3, 1 / 3]]}  # on each facet


def resolving_walls(
    mesh_with: Callable[[Sequence[Refinement]], Mesh],
) -> tuple[Mesh, list[Refinement]]:
    """The mesh, and the refinements that its walls needed."""
    refinements: list[Refinement] = []
    mesh = mesh_with(refinements)
    for _ in range(_ROUNDS[mesh.dimension]):
        if not (more := _too_coarse(mesh)):
            break
        refinements += more
        mesh = mesh_with(refinements)
    return mesh, refinements


def thinnest(mesh: Mesh) -> float:
    """Infinite if no two faces are opposite."""
    return float(_walls(mesh, math.inf)[1].min())


def _walls(mesh: Mesh, reach: float) -> tuple[Floats, Floats]:
    """At each spot of the skin, its element's size, and the wall if that is under `reach` sizes."""
    dimension, skin = mesh.dimension, mesh.skin
    local, corners = np.array(_SPOTS[dimension]), mesh.points[skin[:, :dimension]]
    places = (shape_values(local) @ mesh.points[skin]).reshape(-1, dimension)
    normals = facet_normals(mesh.points, skin, local)[0].reshape(-1, dimension)
    sizes = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).mean(axis=1)
    sizes = np.repeat(sizes, len(local))
    pieces, far = np.repeat(mesh.piece_of_node[skin[:, 0]], len(local)), sizes * reach
    walls = Surface(mesh).cast(places, -normals, far, _OPPOSITE, pieces).distances
    return sizes, walls


def _too_coarse(mesh: Mesh) -> list[Refinement]:
    dimension, skin, local = mesh.dimension, mesh.skin, np.array(_SPOTS[mesh.dimension])
    sizes, walls = _walls(mesh, 1 / _SIZE[dimension])
    walls = np.maximum(walls, _THINNEST * sizes / _SIZE[dimension])
    if not np.any(sizes > _SLACK * _SIZE[dimension] * walls):
        return []
    thin = np.flatnonzero(np.isfinite(walls))
    wanted = _SIZE[dimension] * walls[thin]
    facets = np.sum((sizes[thin] / wanted) ** (dimension - 1)) / len(local)
    wanted *= max(1.0, facets / _MOST_FACETS) ** (1 / (dimension - 1))
    # Each spot stands for its stretch of the facet, so the sizes are asked for all over that.
    points, asked = [], []
    for spot, size in zip(thin, wanted, strict=True):
        count, own = min(math.ceil(sizes[spot] / size), 40), local[spot % len(local)]
        grid = (np.indices([count] * (dimension - 1)).reshape(dimension - 1, -1).T + 1 / 3) / count
        grid = grid[grid.sum(axis=1) < 1]
        nearest = np.linalg.norm(grid[:, None] - local, axis=2).argmin(axis=1)
        grid = np.vstack([own, grid[nearest == spot % len(local)]])
        points.append(shape_values(grid) @ mesh.points[skin[spot // len(local)]])
        asked.append(np.full(len(grid), size))
    return clouds(np.vstack(points), np.concatenate(asked))
