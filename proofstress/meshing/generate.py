"""Mesh a drawing with curved second-order triangles or tetrahedra."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.errors import SolveError
from proofstress.geometry.drawing import Drawing, Drawn, Entity
from proofstress.meshing.mesh import FEATURES, REVERSED, Mesh
from proofstress.meshing.session import gmsh_session
from proofstress.meshing.sizing import Sizing, set_sizes
from proofstress.meshing.tips import floored, tip_widths
from proofstress.meshing.untangle import untangled
from proofstress.processes import Hung, isolated

# For each dimension: gmsh's type of second-order element, and its nodes in VTK's order.
_TYPES = {0: (15, [0]), 1: (8, [0, 1, 2]), 2: (9, [*range(6)]), 3: (11, [*range(8), 9, 8])}
# What to try when gmsh fails: another algorithm in space, and slightly other sizes.
_ATTEMPTS = (10, 1.0), (1, 1.0), (1, 0.93)


@dataclass(frozen=True)
class Extent:
    """What a drawing measures, before it is meshed."""

    dimension: int
    volume: float  # an area, in the plane
    surface: float
    low: tuple[float, ...]
    high: tuple[float, ...]

    @property
    def thickness(self) -> float:
        return 2 * self.volume / self.surface


def measure(drawing: Drawing) -> Extent:
    return isolated("gmsh", _measure, drawing)


def _measure(drawing: Drawing) -> Extent:
    with gmsh_session() as gmsh:
        bodies = [each for body in drawing.draw(gmsh).bodies.values() for each in body]
        faces = gmsh.model.getBoundary(bodies, oriented=False)
        volume, surface = (
            sum(abs(gmsh.model.occ.getMass(*e)) for e in of) for of in (bodies, faces)
        )
        boxes = np.array([gmsh.model.getBoundingBox(*each) for each in bodies])
        low, high = boxes[:, :3].min(axis=0), boxes[:, 3:].max(axis=0)
        return Extent(bodies[0][0], volume, surface, tuple(low), tuple(high))


def mesh_drawing(drawing: Drawing, sizing: Sizing) -> Mesh:
    """The checked mesh. Beside the drawing's own names, each feature has one such as `face 3`."""
    failures = []
    for algorithm, factor in _ATTEMPTS:
        try:
            return isolated("gmsh", _generate, drawing, sizing.scaled(factor), algorithm)
        except SolveError as error:
            failures.append(error)
            if isinstance(error, Hung):
                break
    raise failures[0]


def _generate(drawing: Drawing, sizing: Sizing, algorithm: int) -> Mesh:
    with gmsh_session() as gmsh:
        drawn = drawing.draw(gmsh)
        dimension = next(iter(drawn.bodies.values()))[0][0]
        features = [each for each in gmsh.model.getEntities() if each[0] < dimension]
        set_sizes(gmsh, sizing)
        if dimension == 3 and sizing.per_turn and (widths := tip_widths(gmsh)):
            gmsh.model.mesh.setSizeCallback(floored(widths, sizing))
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.removeSizeCallback()
        if dimension == 3:
            # Beside small curved faces, HXT's own optimiser takes a hundred times its meshing.
            gmsh.option.setNumber("Mesh.Optimize", not sizing.per_turn)
            gmsh.option.setNumber("Mesh.Algorithm3D", algorithm)
            gmsh.model.mesh.generate(3)
            if sizing.per_turn:
                gmsh.model.mesh.optimize(force=True)
        gmsh.model.mesh.setOrder(2)
        mesh = untangled(_extract(gmsh, drawn, features, dimension))
    mesh.check()
    return mesh


def _extract(gmsh: Any, drawn: Drawn, features: Sequence[Entity], dimension: int) -> Mesh:
    def elements(entity: Entity) -> Indices:
        kind, order = _TYPES[entity[0]]
        nodes = gmsh.model.mesh.getElementsByType(kind, entity[1])[1]
        return np.asarray(nodes, dtype=np.int64).reshape(-1, len(order))[:, order]

    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    places = np.zeros((int(tags.max()) + 1, dimension))
    places[tags] = coordinates.reshape(-1, 3)[:, :dimension]
    parts = [[_upright(places, elements(each)) for each in body] for body in drawn.bodies.values()]
    if not all(len(part) for body in parts for part in body):
        raise SolveError("gmsh made no elements inside a body.")
    cells = np.vstack([part for body in parts for part in body])
    used = np.zeros(len(places), dtype=bool)
    used[cells] = True
    number = np.cumsum(used) - 1
    meshed = {
        each: nodes for each in features if len(nodes := elements(each)) and used[nodes].all()
    }
    regions = {f"{FEATURES[kind]} {tag}": number[nodes] for (kind, tag), nodes in meshed.items()}
    for name, entities in drawn.regions.items():
        if found := [number[meshed[each]] for each in entities if each in meshed]:
            regions[name] = np.vstack(found)
    bodies = np.repeat(np.arange(len(parts)), [sum(map(len, body)) for body in parts])
    return Mesh(places[used], number[cells], regions, bodies, tuple(drawn.bodies))


def _upright(points: Floats, cells: Indices) -> Indices:
    """gmsh may wind a surface either way."""
    dimension = points.shape[1]
    sides = points[cells[:, 1 : dimension + 1]] - points[cells[:, :1]]
    return cells[:, REVERSED[dimension]] if np.linalg.det(sides).sum() < 0 else cells
