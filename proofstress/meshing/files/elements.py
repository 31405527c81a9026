"""The elements that a mesh file may hold, and how each is split into simplices."""

from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import InputError

Nodes = tuple[int, ...]
_SAMPLE = 500  # elements: a writer orders the nodes of all alike, so a few tell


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
NODE_COUNTS = {  # of the first order, of the second, and with nodes in faces and in the centre
    "vertex": (1,),
    "line": (2, 3),
    "triangle": (3, 6, 7),
    "quad": (4, 8, 9),
    "tetra": (4, 10),
    "pyramid": (5, 13, 14),
    "wedge": (6, 15, 18),
    "hexahedron": (8, 20, 27),
}
# Nastran lists the upright edges before those of the top. These columns give VTK's order.
UPRIGHTS_FIRST = {
    15: (*range(9), 12, 13, 14, 9, 10, 11),
    20: (*range(12), 16, 17, 18, 19, 12, 13, 14, 15),
}


@dataclass(frozen=True, eq=False)
class Elements:
    shape: Shape
    nodes: Indices  # (n, corners); then a node on each edge; then any in faces and in the centre

    @property
    def corners(self) -> Indices:
        return self.nodes[:, : self.shape.corners]

    @property
    def middles(self) -> Indices:
        """(n, edges), or (n, 0) for the first order."""
        return self.nodes[:, self.shape.corners : self.shape.corners + len(self.shape.edges)]

    def only(self, chosen: Flags | Indices) -> "Elements":
        return Elements(self.shape, self.nodes[chosen])

    def within(self, inside: Flags) -> "Elements":
        """Those with all their nodes among the flagged ones."""
        return Elements(self.shape, self.nodes[inside[self.nodes].all(axis=1)])

    def side(self, corners: Nodes) -> "Elements":
        """One face or edge of each element, with its mid-side nodes."""
        shape, columns = OF_A_FACE[len(corners)], list(corners)
        edges = [set(edge) for edge in self.shape.edges]
        for start, end in shape.edges if self.middles.size else ():
            columns.append(self.shape.corners + edges.index({corners[start], corners[end]}))
        return Elements(shape, self.nodes[:, columns])


def unsupported(*names: str) -> InputError:
    return InputError(
        f"the element type {', '.join(names)} is not supported. "
        "Use solid or plane elements of the first or second order: "
        "triangles, quadrilaterals, tetrahedra, wedges, pyramids or hexahedra."
    )


def in_edge_order(block: Elements, points: Floats) -> Elements:
    """With the mid-side nodes in our order, which their places tell. Any others come last."""
    shape, width = block.shape, block.nodes.shape[1]
    if not block.middles.size:
        return block
    sample = block.nodes[:: 1 + len(block.nodes) // _SAMPLE]
    centres, others = points[sample[:, shape.edges]].mean(axis=2), sample[:, shape.corners :]
    misses = np.sum((centres[:, :, None] - points[others][:, None]) ** 2, axis=(0, 3))
    nearest = misses.argmin(axis=1)
    if len(set(nearest)) < len(nearest):
        from scipy.optimize import linear_sum_assignment  # slow to load, and seldom needed

        nearest = linear_sum_assignment(misses)[1]
    columns = [*range(shape.corners), *(shape.corners + nearest)]
    return Elements(shape, block.nodes[:, columns + sorted(set(range(width)) - set(columns))])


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
