"""Describe the faces, edges and points of a mesh for people, and measure distances to them."""

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.meshing.mesh import DIMENSION_OF, Mesh, facet_normals, shape_values
from proofstress.postprocess.locate import nearest_in_each
from proofstress.units import figure

_NEAREST = 12  # simplices to look at closely


def centres(mesh: Mesh, rows: Indices) -> Floats:
    dimension = DIMENSION_OF[rows.shape[1]]
    if not dimension:
        return mesh.points[rows[:, 0]]
    return np.asarray(
        shape_values(np.full((1, dimension), 1 / (dimension + 1)))[0] @ mesh.points[rows]
    )


def point_on(mesh: Mesh, rows: Indices) -> Floats:
    """A point well inside a region."""
    places = centres(mesh, rows)
    middle = (places.min(axis=0) + places.max(axis=0)) / 2
    return np.asarray(places[np.argmin(np.linalg.norm(places - middle, axis=1))])


def extent(mesh: Mesh, rows: Indices) -> float:
    """Volume, area or length; for points, their count."""
    dimension = DIMENSION_OF[rows.shape[1]]
    if not dimension:
        return float(len(rows))
    local = np.full((1, dimension), 1 / (dimension + 1))
    if dimension == mesh.dimension:
        sizes = np.linalg.det(Mesh(mesh.points, rows).jacobians(local))
    else:
        sizes = facet_normals(mesh.points, rows, local)[1]
    return float(sizes.sum() / (1, 1, 2, 6)[dimension])


def distance(mesh: Mesh, rows: Indices, point: Floats) -> tuple[float, float]:
    """From a point to a region, and the size of the region's elements there."""
    offsets = mesh.points[rows] - point
    sizes = np.linalg.norm(np.ptp(offsets, axis=1), axis=1)
    misses = np.linalg.norm(offsets, axis=2).min(axis=1)
    near = np.argsort(misses - sizes / 2)[:_NEAREST]
    misses = misses[near]
    if rows.shape[1] > 1:
        misses = np.minimum(misses, nearest_in_each(offsets[near], DIMENSION_OF[rows.shape[1]])[1])
    return float(misses.min()), float(sizes[near[np.argmin(misses)]])


def coordinates(mesh: Mesh, point: Floats) -> list[str]:
    """Precise enough to be typed back in."""
    decimals = max(0, 5 - int(np.floor(np.log10(mesh.size))))
    return [figure(round(each, decimals), 7) for each in point]


def lies_in(mesh: Mesh, rows: Indices, letters: str) -> str:
    """The coordinates that are the same all over a region, such as `x = 0`."""
    points = mesh.points[rows].reshape(-1, mesh.dimension)
    even = np.ptp(points, axis=0) < 1e-6 * mesh.size
    places = zip(letters, coordinates(mesh, points[0]), even, strict=True)
    return ", ".join(f"{letter} = {at}" for letter, at, holds in places if holds)


def describe(mesh: Mesh, name: str, letters: str) -> str:
    rows = mesh.boundaries[name]
    through = f"through ({', '.join(coordinates(mesh, point_on(mesh, rows)))})"
    return f'"{name}" ({lies_in(mesh, rows, letters) or through} mm)'
