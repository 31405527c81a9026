"""Whether a region suits the support or the load that is put on it."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.meshing.face_shapes import FaceShape, Kind, shape_of
from proofstress.meshing.mesh import DIMENSION_OF, Mesh, facet_normals
from proofstress.solvers.continuum import in_space
from proofstress.study.directions import Axis, are_facets, face_by_face, unit

IN_LINE = 1e-3  # of the part's size, or as an angle: what a fit to a mesh file may miss by
_MOST_NAMED = 3  # faces in a message
_SIDEWAYS = 0.1  # of a force: with less across a bore, it is a thrust
_HALF_A_BORE = 0.7  # its lopsidedness is 2/π, and that of a fillet's quarter 0.9


def what_is(mesh: Mesh, rows: Indices, letters: str) -> str:
    """For a message."""
    if not are_facets(mesh, rows):
        dimension = DIMENSION_OF[rows.shape[1]]
        return "a body" if dimension == mesh.dimension else ("a point", "an edge")[dimension]
    whole = shape_of(mesh, rows)
    faces = [rows] if whole.kind is not Kind.FREE_FORM else face_by_face(mesh, rows)
    named = list(dict.fromkeys(shape_of(mesh, each).describe(letters) for each in faces))
    more = f", and {len(named) - _MOST_NAMED} more" * (len(named) > _MOST_NAMED)
    inside = ", between bonded bodies" * bool(mesh.on_skin(rows).min() < 0)
    return ", and ".join(named[:_MOST_NAMED]) + more + inside


def cylinder_of(mesh: Mesh, rows: Indices) -> FaceShape | None:
    """If the region is one cylinder, or in the plane one circle, or a part of that."""
    shape = shape_of(mesh, rows) if are_facets(mesh, rows) else None
    return shape if shape and shape.kind in (Kind.CYLINDER, Kind.ARC) else None


def whole_cylinders(mesh: Mesh, rows: Indices) -> list[Indices]:
    """Those in a region, each with all its pieces."""
    wholes: list[Indices] = []
    for face in (each for each in face_by_face(mesh, rows) if cylinder_of(mesh, each)):
        joins = [np.isin(e, face).any() and cylinder_of(mesh, np.vstack([e, face])) for e in wholes]
        apart = [each for each, is_joined in zip(wholes, joins, strict=True) if not is_joined]
        wholes = [*apart, np.vstack([face, *compress(wholes, joins)])]
    return wholes


def lopsidedness(mesh: Mesh, facets: Indices, axis: Axis) -> float:
    """0 for a face that goes all the way round."""
    return float(np.linalg.norm(mean_side(mesh, facets, axis)))


def mean_side(mesh: Mesh, facets: Indices, axis: Axis) -> Floats:
    """The mean of the radial direction."""
    middle = np.full((1, mesh.dimension - 1), 1 / mesh.dimension)
    areas = facet_normals(mesh.points, facets, middle)[1][:, 0]
    radial = axis.direction("radial", in_space(mesh.points[facets].mean(axis=1)))
    return np.asarray(areas @ radial / areas.sum())


def is_across_a_bore(mesh: Mesh, rows: Indices, force: Floats) -> bool:
    bore = cylinder_of(mesh, rows)
    if not (bore and bore.hollow and lopsidedness(mesh, rows, Axis.of(bore)) < _HALF_A_BORE):
        return False
    across = np.linalg.norm(np.cross(force, Axis.of(bore).way))
    return bool(across > _SIDEWAYS * np.linalg.norm(force))


def is_halved(
    mesh: Mesh, bore: Indices, axis: Axis, force: Floats, held: Sequence[Indices]
) -> bool:
    """Whether a bore ends on a support in the plane of its axis and a force, as in a half model."""
    normal, near = unit(np.cross(axis.way, force)), IN_LINE * mesh.size
    heights = (in_space(mesh.points) - axis.through) @ normal
    if heights[bore].min() < -near and heights[bore].max() > near:
        return False
    in_the_plane = (rows[(np.abs(heights[rows]) < near).all(axis=1)] for rows in held)
    return any(are_facets(mesh, rows) and np.isin(rows, bore).any() for rows in in_the_plane)


def are_coaxial(first: Axis, second: Axis, size: float) -> bool:
    askew = np.linalg.norm(np.cross(first.way, second.way))
    return bool(max(askew, np.linalg.norm(first.arms(second.through)) / size) < IN_LINE)


def is_about_z(mesh: Mesh, rows: Indices) -> bool:
    """Whether radial and hoop about z can be meant on a face that is not round, or on edges.

    They can across the axis, around it, and in a plane that starts from it. The end of a shaft
    along x is none of these, and would be held in a way that nobody asked for.
    """
    points, near = in_space(mesh.points[np.unique(rows)]), IN_LINE * mesh.size
    radii = np.hypot(points[:, 0], points[:, 1])
    outwards = unit(points[np.argmax(radii)] * [1, 1, 0])
    from_the_axis = np.abs(radii - points @ outwards).max() < IN_LINE * near
    if from_the_axis or rows.shape[1] in (1, mesh.cells.shape[1]):
        return True
    across = mesh.dimension == 3 and np.ptp(points[:, 2]) < near
    if not are_facets(mesh, rows):
        return bool(across or np.ptp(radii) < near)
    shape = shape_of(mesh, rows)
    is_centred = shape.kind is Kind.SPHERE and np.hypot(*shape.centre[:2]) < near
    return bool(across or is_centred or shape.kind is Kind.FREE_FORM)
