"""The elements that a mesh file may hold, and how each is split into simplices."""

from dataclasses import dataclass, field

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.errors import InputError

Nodes = tuple[int, ...]


@dataclass(frozen=True)
class Shape:
    """Edges stand in VTK's order of mid-side nodes, and faces in the order of Abaqus."""

    dimension: int
    corners: int
    edges: tuple[Nodes, ...] = ()
    faces: tuple[Nodes, ...] = ()


def _table(text: str) -> tuple[Nodes, ...]:
    return tuple(tuple(map(int, word)) for word in text.split())


SHAPES = {
    "vertex": Shape(0, 1),
    "line": Shape(1, 2, _table("01")),
    "triangle": Shape(2, 3, _table("01 12 20"), _table("01 12 20")),
    "quad": Shape(2, 4, _table("01 12 23 30"), _table("01 12 23 30")),
    "tetra": Shape(3, 4, _table("01 12 20 03 13 23"), _table("012 031 132 230")),
    "pyramid": Shape(3, 5, _table("01 12 23 30 04 14 24 34"), _table("0123 014 124 234 304")),
    "wedge": Shape(3, 6, _table("01 12 20 34 45 53 03 14 25"), _table("012 345 0143 1254 2035")),
    "hexahedron": Shape(
        3, 8, _table("01 12 23 30 45 56 67 74 04 15 26 37"), _table("0123 4765 0451 1562 2673 3740")
    ),
}
OF_A_FACE = {2: SHAPES["line"], 3: SHAPES["triangle"], 4: SHAPES["quad"]}


@dataclass(frozen=True, eq=False)
class Elements:
    shape: Shape
    nodes: Indices  # (n, corners), or with a node on each edge after those

    @property
    def corners(self) -> Indices:
        return self.nodes[:, : self.shape.corners]


@dataclass(eq=False)
class Contents:
    """What a reader finds. A group may hold elements of any dimension."""

    points: Floats
    elements: list[Elements] = field(default_factory=list)
    groups: dict[str, list[Elements]] = field(default_factory=dict)
    node_sets: dict[str, Indices] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)


def unsupported(name: str) -> InputError:
    return InputError(
        f"the element type {name} is not supported. Use solid or plane elements of the first or "
        "second order: triangles, quadrilaterals, tetrahedra, wedges, pyramids or hexahedra."
    )


def simplices(shape: Shape, corners: Indices) -> Indices:
    """Each element as cones from its lowest-numbered corner, so that neighbours split alike."""
    if shape.corners == shape.dimension + 1:
        return corners
    if shape.dimension == 2:  # each quadrilateral's two halves stand together
        turns = (corners.argmin(axis=1)[:, None] + [0, 1, 2, 0, 2, 3]) % 4
        return np.take_along_axis(corners, turns, axis=1).reshape(-1, 3)
    lowest, found = corners.min(axis=1, keepdims=True), []
    for face in shape.faces:
        away = (corners[:, face] != lowest).all(axis=1)
        bases = simplices(OF_A_FACE[len(face)], corners[away][:, face])
        found.append(np.hstack([np.repeat(lowest[away], len(face) - 2, axis=0), bases]))
    return np.vstack(found)
