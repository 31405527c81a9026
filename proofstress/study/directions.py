"""The directions that follow a face: its normal, and radial, hoop and axial about an axis."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.meshing.face_shapes import FaceShape, Kind, shape_of
from proofstress.meshing.features import features
from proofstress.meshing.mesh import Mesh, facet_normals, node_places
from proofstress.solvers.continuum import in_space, scatter

Polar = Literal["radial", "hoop", "axial"]

_ON_THE_AXIS = 1e-6  # of the part's size
# Faces that meet at less than this are tangent. A fitted normal is exact, but that of a free form
# is the mesh's own, and misses by some degrees where the mesh is coarse.
_TANGENT, _ROUGHLY_TANGENT = math.radians(1), math.radians(8)


@dataclass(frozen=True, eq=False)
class Axis:
    through: Floats  # (3,)
    way: Floats  # (3,) of unit length

    @staticmethod
    def of(shape: FaceShape) -> "Axis":
        assert shape.axis is not None
        return Axis(in_space(shape.centre), shape.axis)

    def arms(self, places: Floats) -> Floats:
        """From the axis to each of the places (..., 3), square to it."""
        offsets = places - self.through
        return np.asarray(offsets - (offsets @ self.way)[..., None] * self.way)

    def direction(self, name: Polar, places: Floats) -> Floats:
        radial = unit(self.arms(places))
        if name == "axial":
            return np.asarray(self.way + 0 * radial)
        return radial if name == "radial" else np.asarray(np.cross(self.way, radial))

    def turn(self, angle: float) -> Floats:
        """The matrix that turns a vector about it."""
        across = np.cross(np.eye(3), self.way)
        return np.asarray(
            np.eye(3) + math.sin(angle) * across + (1 - math.cos(angle)) * across @ across
        )


Z_AXIS = Axis(np.zeros(3), np.eye(3)[2])


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30))


def are_facets(mesh: Mesh, rows: Indices) -> bool:
    return bool(rows.shape[1] == mesh.skin.shape[1])


def face_by_face(mesh: Mesh, rows: Indices) -> list[Indices]:
    """A region, split where the drawing's faces meet. Points, edges and cells stay together."""
    if not are_facets(mesh, rows):
        return [rows]
    keys, face_of = mesh.facet_keys(rows), np.zeros(len(rows), dtype=np.int64)
    touched = np.zeros(len(mesh.points), dtype=bool)
    touched[rows] = True
    for number, facets in enumerate(features(mesh, mesh.dimension - 1).values(), 1):
        if touched[facets[:, -1]].any():
            face_of[np.isin(keys, mesh.facet_keys(facets))] = number
    return [rows[face_of == number] for number in np.unique(face_of)]


def polar_at_nodes(mesh: Mesh, rows: Indices, name: Polar, axis: Axis) -> Floats:
    """At the region's nodes, in their order. One on the axis takes that of an element at it."""
    points, nodes = in_space(mesh.points), np.unique(rows)
    beside = np.zeros_like(points)
    beside[rows] = points[rows].mean(axis=1, keepdims=True)
    is_on_it = np.linalg.norm(axis.arms(points[nodes]), axis=1) < _ON_THE_AXIS * mesh.size
    return axis.direction(name, np.where(is_on_it[:, None], beside[nodes], points[nodes]))


def normals_at_nodes(mesh: Mesh, faces: list[Indices]) -> list[Floats]:
    """Outwards, for each face at its nodes in their order. Tangent faces agree where they meet.

    They are those of the true shape. The mesh's own would keep a shaft from turning in its bush.
    """
    shapes = [shape_of(mesh, facets) for facets in faces]
    known, normals = np.zeros((len(mesh.points), 3)), [np.zeros(0)] * len(faces)
    for number in np.argsort([each.kind is Kind.FREE_FORM for each in shapes], kind="stable"):
        nodes, shape = np.unique(faces[number]), shapes[number]
        own, kink = normals_of_the_mesh(mesh, faces[number])[nodes], _ROUGHLY_TANGENT
        if shape.kind is not Kind.FREE_FORM:
            true, kink = _true_normals(shape, in_space(mesh.points[nodes])), _TANGENT
            agreement = np.sum(true * own, axis=1, keepdims=True)
            own = np.where(np.abs(agreement) > 0.5, np.sign(agreement) * true, own)  # but at a tip
        is_tangent = np.sum(own * known[nodes], axis=1, keepdims=True) > math.cos(kink)
        known[nodes] = normals[number] = np.where(is_tangent, known[nodes], own)
    return normals


def normals_of_the_mesh(mesh: Mesh, facets: Indices) -> Floats:
    points = (mesh.before_sliding or mesh).points
    normals = facet_normals(points, facets, node_places(mesh.dimension - 1))[0]
    return unit(scatter(in_space(normals), facets, len(points)))


def _true_normals(shape: FaceShape, places: Floats) -> Floats:
    """To either side."""
    offsets = places - in_space(shape.centre)
    if shape.axis is None:
        return unit(offsets)
    if not shape.has_axis:
        return np.asarray(shape.axis + 0 * offsets)
    radial = Axis.of(shape).direction("radial", places)
    if shape.kind is Kind.TORUS:
        return unit(offsets - (shape.radius or 0.0) * radial)
    return unit(radial - math.tan(shape.half_angle) * shape.axis)
