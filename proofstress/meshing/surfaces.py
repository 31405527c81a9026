"""Mesh only the faces of a solid, to list and picture them. It works where filling them fails."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.geometry.drawing import Drawing, Entity
from proofstress.meshing.attempt import mesh_faces
from proofstress.meshing.extraction import elements, named_features, node_table
from proofstress.meshing.faults import Fault, Trouble
from proofstress.meshing.generate import measure, persistently
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.model import GmshModel, model_of
from proofstress.meshing.recipes import Recipe
from proofstress.meshing.session import failures_as_errors
from proofstress.meshing.sizing import Sizing

_ALONG_THE_PART, _PER_TURN = 25, 12  # elements: round enough for a picture, and areas to 1 %
_ALGORITHMS = 3  # for faces
_DEPTHS = 1, 0.1, 0.01  # of half the mean wall: where to look under a facet for a point inside


@dataclass(frozen=True, eq=False)
class Hull:
    facets: Indices  # wound outwards, but either way between two bodies
    faces: tuple[str, ...]
    volume: float
    inside: Floats  # a point


@dataclass(frozen=True, eq=False)
class Surfaces:
    mesh: Mesh  # it has named faces, edges and points, and no cells
    bodies: Mapping[str, Hull]
    bare: tuple[int, ...]  # the faces that gmsh cannot mesh


def mesh_surfaces(drawing: Drawing) -> Surfaces:
    extent = measure(drawing)
    largest = math.dist(extent.low, extent.high) / _ALONG_THE_PART
    return persistently(_surfaces, drawing, Sizing(largest, per_turn=_PER_TURN))


def _surfaces(drawing: Drawing, sizing: Sizing, recipe: Recipe) -> Surfaces:
    model = model_of(drawing)
    gmsh, faces = model.gmsh, model.faces_of(model.bodies)
    for _ in range(_ALGORITHMS):
        mesh_faces(model, sizing, recipe)
        if not (bare := tuple(each for each in faces if not len(elements(gmsh, (2, each), 1)))):
            break
        recipe = recipe.after(Fault(Trouble.FACE, "", bare))
    with failures_as_errors():
        gmsh.model.mesh.setOrder(2)
        own = {
            name: np.vstack([elements(gmsh, (2, each), 2) for each in model.faces_of([*parts])])
            for name, parts in model.drawn.bodies.items()
        }
        edges = [elements(gmsh, each, 2).ravel() for each in model.features if each[0] < 2]
        nodes = np.concatenate([*(each.ravel() for each in own.values()), *edges * bool(bare)])
        points, number, regions = named_features(model, node_table(gmsh), nodes)
        bodies = {
            name: Hull(
                number[own[name]],
                tuple(f"face {each}" for each in model.faces_of([*parts])),
                sum(map(model.mass, parts)),
                _inside(model, parts[0], points[number[own[name]]]),
            )
            for name, parts in model.drawn.bodies.items()
        }
    mesh = Mesh(points, np.zeros((0, 10), dtype=np.int64), regions, None, tuple(bodies))
    return Surfaces(mesh, bodies, bare)


def _inside(model: GmshModel, body: Entity, facets: Floats) -> Floats:
    """Its centre of mass, or else a point under its largest facet."""
    centre = np.array(model.gmsh.model.occ.getCenterOfMass(*body))
    places = [centre]
    if len(facets):
        normals = np.cross(facets[:, 1] - facets[:, 0], facets[:, 2] - facets[:, 0])
        areas = np.linalg.norm(normals, axis=1) / 2
        inwards = normals[areas.argmax()] / (2 * areas.max()) * model.mass(body) / areas.sum()
        middle = facets[areas.argmax(), 3:].mean(axis=0)
        places += [middle + side * depth * inwards for depth in _DEPTHS for side in (1, -1)]
    return next((each for each in places if model.gmsh.model.isInside(*body, each)), places[-1])
