"""A mesh of curved second-order simplices, and their shape functions. Needs no gmsh."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import SolveError
from proofstress.machine import in_chunks

if TYPE_CHECKING:
    from scipy.spatial import KDTree

# For each dimension, the corners that each mid-side node lies between, in VTK's order.
EDGES = {
    1: ((0, 1),),
    2: ((0, 1), (1, 2), (0, 2)),
    3: ((0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)),
}
# A six-node triangle as four flat ones.
FLAT_TRIANGLES = ((0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5))
# For each dimension, the nodes of each facet of a cell, wound so that its normal points outwards.
FACETS = {
    2: ((0, 1, 3), (1, 2, 4), (2, 0, 5)),
    3: ((0, 2, 1, 6, 5, 4), (0, 1, 3, 4, 8, 7), (1, 2, 3, 5, 9, 8), (0, 3, 2, 7, 9, 6)),
}
REVERSED = {1: (1, 0, 2), 2: (0, 2, 1, 5, 4, 3), 3: (0, 2, 1, 3, 6, 5, 4, 7, 9, 8)}
FEATURES = "point", "edge", "face"  # of each dimension
DIMENSION_OF = {1: 0, 3: 1, 6: 2, 10: 3}  # a simplex with so many nodes
# A ten-node tetrahedron as eight flat ones.
FLAT_TETRAHEDRA = (
    *((0, 4, 6, 7), (4, 1, 5, 8), (6, 5, 2, 9), (7, 8, 9, 3)),
    *((4, 6, 7, 8), (4, 5, 6, 8), (6, 7, 8, 9), (6, 8, 5, 9)),
)
_LEAST_JACOBIAN = 0.05  # of the greatest in the same cell


@dataclass(frozen=True, eq=False)
class Mesh:
    """Cells and facets list their corners first, then their mid-side nodes.

    A named boundary holds points (n, 1), edges (n, 3), faces (n, 6) or whole cells.
    Bonded bodies share nodes.
    """

    points: Floats  # (nodes, dimension)
    cells: Indices  # (cells, 6) or (cells, 10)
    boundaries: Mapping[str, Indices] = field(default_factory=dict)
    bodies: Indices | None = None  # (cells,) all zero if not given
    body_names: tuple[str, ...] = ("body",)
    before_sliding: "Mesh | None" = None  # the same, if it has been given quarter-point elements

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

    @cached_property
    def body_of_cell(self) -> Indices:
        return np.zeros(len(self.cells), dtype=np.int64) if self.bodies is None else self.bodies

    @cached_property
    def size(self) -> float:
        """The diagonal of the box around it."""
        return float(np.linalg.norm(np.ptp(self.points, axis=0)))

    def slid_to(self, points: Floats) -> "Mesh":
        """With mid-side nodes moved along their sides. It keeps what that cannot change."""
        slid = replace(self, points=points, before_sliding=self)
        known = {"edges", "skin", "cell_volumes", "node_sizes"} & vars(self).keys()
        vars(slid).update({name: vars(self)[name] for name in known})
        return slid

    def cells_of(self, body: str) -> Flags:
        return np.asarray(self.body_of_cell == self.body_names.index(body))

    def among(self, rows: Indices) -> Flags:
        """Which of the cells are these."""
        if rows is self.cells:
            return np.ones(len(rows), dtype=bool)
        return np.isin(simplex_keys(self.cells), simplex_keys(rows))

    def of_body(self, rows: Indices, body: str) -> Indices:
        """Those of these simplices whose nodes all belong to a body."""
        return np.asarray(rows[self.nodes_of(body)[rows].all(axis=1)])

    def nodes_of(self, body: str) -> Flags:
        inside = np.zeros(len(self.points), dtype=bool)
        inside[self.cells[self.cells_of(body)]] = True
        return inside

    def body_at(self, nodes: Flags) -> str:
        """The name of a body that has some of these nodes."""
        return self.body_names[int(self.body_of_cell[np.argmax(nodes[self.cells[:, -1]])])]

    @property
    def apart(self) -> tuple["Mesh", Indices]:
        """The same cells with no node shared between bodies, and the number here of each node."""
        return self._apart if self.body_names[1:] else (self, np.arange(len(self.points)))

    @cached_property
    def _apart(self) -> tuple["Mesh", Indices]:
        keys = self.cells + len(self.points) * self.body_of_cell[:, None]
        nodes, cells = np.unique(keys, return_inverse=True)
        nodes %= len(self.points)
        return Mesh(self.points[nodes], cells, {}, self.bodies, self.body_names), nodes

    @cached_property
    def node_tree(self) -> "KDTree":
        from scipy.spatial import KDTree

        return KDTree(self.points, balanced_tree=False, compact_nodes=False)

    @cached_property
    def cell_centres(self) -> Floats:
        """The mean of each one's corners."""
        return np.asarray(self.points[self.cells[:, : self.dimension + 1].T].mean(axis=0))

    @cached_property
    def piece_of_node(self) -> Indices:
        """Pieces are what hangs together; they are numbered from 0."""
        ends, middles = self.edges[:, :2], self.edges[:, [2, 2]]
        return linked_groups(middles.ravel(), ends.ravel(), len(self.points))

    @cached_property
    def edges(self) -> Indices:
        """Each edge once, as (start, end, middle)."""
        edges = np.full((len(self.points), 3), -1)
        for middle, (start, end) in enumerate(EDGES[self.dimension], self.dimension + 1):
            edges[self.cells[:, middle]] = self.cells[:, [start, end, middle]]
        return np.asarray(edges[edges[:, 2] >= 0])

    @cached_property
    def bulges(self) -> Floats:
        """How far the middle of each edge lies off its chord, over the chord's length."""
        start, end, middle = self.points[self.edges].transpose(1, 0, 2)
        chords = np.linalg.norm(end - start, axis=1)
        return np.asarray(np.linalg.norm(middle - (start + end) / 2, axis=1) / chords)

    @cached_property
    def is_curved(self) -> Flags:
        bent = np.zeros(len(self.points), dtype=bool)
        bent[self.edges[:, 2]] = self.bulges > 1e-10
        return np.asarray(bent[self.cells].any(axis=1))

    @cached_property
    def cell_volumes(self) -> Floats:
        """As if the cells were straight; negative for one that is inside out."""
        sides = self.points[self.cells[:, 1 : self.dimension + 1]] - self.points[self.cells[:, :1]]
        return np.asarray(determinants(sides.T) / math.factorial(self.dimension))

    @cached_property
    def node_sizes(self) -> Floats:
        """The mean length of the edges at each node."""
        lengths = np.linalg.norm(
            self.points[self.edges[:, 0]] - self.points[self.edges[:, 1]], axis=1
        )
        nodes = self.edges.ravel()
        return np.bincount(nodes, np.repeat(lengths, 3)) / np.bincount(nodes)

    def facet_keys(self, facets: Indices) -> Indices:
        """A number that is the same for a facet however it is wound."""
        middles = facets[:, self.dimension :]
        return np.asarray(middles.min(axis=1) * len(self.points) + middles.max(axis=1))

    @cached_property
    def skin(self) -> Indices:
        """The facets that belong to one cell only, wound outwards, in the order of their keys."""
        facets = self.cells[:, FACETS[self.dimension]].reshape(-1, 3 * self.dimension - 3)
        keys = self.facet_keys(facets)
        order = np.argsort(keys)
        twin = np.diff(keys[order]) == 0
        return np.asarray(facets[order[~(np.r_[twin, False] | np.r_[False, twin])]])

    def on_skin(self, facets: Indices) -> Indices:
        """Where each facet is in `skin`, or -1."""
        keys, wanted = self.facet_keys(self.skin), self.facet_keys(facets)
        found = np.searchsorted(keys, wanted) % len(keys)
        return np.where(keys[found] == wanted, found, -1)

    def outwards(self, facets: Indices) -> Indices:
        """The same facets, with those of the skin wound outwards."""
        found = self.on_skin(facets)
        return np.where(found[:, None] >= 0, self.skin[found], facets)

    def jacobians(self, local: Floats, cells: slice | Indices = slice(None)) -> Floats:
        """d(position)/d(local) at local points (n, dimension): (cells, n, dimension, dimension)."""
        nodes = self.points[self.cells[cells]].transpose(0, 2, 1)
        gradients = shape_gradients(local).transpose(1, 0, 2).reshape(nodes.shape[-1], -1)
        slopes = nodes.reshape(-1, nodes.shape[-1]) @ gradients
        return slopes.reshape(len(nodes), self.dimension, *local.shape).transpose(0, 2, 1, 3)

    def distorted_cells(self) -> Indices:
        """The cells that are inverted or nearly so."""
        return self._distorted

    @cached_property
    def _distorted(self) -> Indices:
        curved = np.flatnonzero(self.is_curved)

        def among(part: slice) -> Indices:
            return np.asarray(curved[part][distorted(self.points, self.cells[curved[part]])])

        flat = np.flatnonzero(~self.is_curved & (self.cell_volumes <= 0))
        return np.concatenate([flat, *in_chunks(among, len(curved), 1000)])

    def check(self) -> None:
        """Refuse distorted cells: scikit-fem would integrate over them without complaint."""
        bad = self.distorted_cells()
        if len(bad):
            near = ", ".join(f"{x:.4g}" for x in self.points[self.cells[bad[0], 0]])
            raise SolveError(f"The mesh has {len(bad)} inverted elements, one near ({near}) mm.")


def determinants(m: Floats) -> Floats:
    """Of matrices (2 or 3, the same, ...), and many times quicker than LAPACK."""
    if len(m) == 2:
        return np.asarray(m[0, 0] * m[1, 1] - m[0, 1] * m[1, 0])
    return np.asarray(
        m[0, 0] * (m[1, 1] * m[2, 2] - m[1, 2] * m[2, 1])
        + m[0, 1] * (m[1, 2] * m[2, 0] - m[1, 0] * m[2, 2])
        + m[0, 2] * (m[1, 0] * m[2, 1] - m[1, 1] * m[2, 0])
    )


def jacobian_sizes(nodes: Floats) -> Floats:
    """From cells' nodes (cells, nodes, dimension), their Jacobians at the `check_places`."""
    gradients = shape_gradients(check_places(nodes.shape[2])).transpose(2, 0, 1)
    offsets = np.ascontiguousarray((nodes - nodes[:, :1]).transpose(2, 1, 0))
    return determinants(gradients[:, None] @ offsets).T


def distorted(points: Floats, cells: Indices) -> Flags:
    sizes = jacobian_sizes(points[cells])
    return np.asarray(~(sizes.min(axis=1) > _LEAST_JACOBIAN * np.abs(sizes).max(axis=1)))


def joined(meshes: Mapping[str, Mesh]) -> Mesh:
    """Meshes that share no node, as one. A mesh of one body gives it the name that it has here."""
    starts = np.cumsum([0, *(len(mesh.points) for mesh in meshes.values())])
    names: list[str] = []
    cells, bodies, boundaries = [], [], dict[str, list[Indices]]()
    for (name, mesh), start in zip(meshes.items(), starts, strict=False):
        cells.append(mesh.cells + start)
        bodies.append(mesh.body_of_cell + len(names))
        names += mesh.body_names if mesh.body_names[1:] else [name]
        for boundary, rows in mesh.boundaries.items():
            boundaries.setdefault(boundary, []).append(rows + start)
    points = np.vstack([mesh.points for mesh in meshes.values()])
    named = {name: np.vstack(parts) for name, parts in boundaries.items()}
    return Mesh(points, np.vstack(cells), named, np.concatenate(bodies), tuple(names))


def distinct(nodes: Indices) -> Indices:
    """np.unique for the numbers of nodes, and many times quicker."""
    return np.flatnonzero(np.bincount(nodes.ravel()))


def simplex_keys(rows: Indices) -> Indices:
    """A number that is the same for a simplex however it is wound."""
    tokens = np.random.default_rng(0).integers(0, 2**56, rows.max(initial=0) + 1)
    return np.asarray(tokens[rows].sum(axis=1))


def linked_groups(first: Indices, second: Indices, count: int) -> Indices:
    """The group of each of `count` things, where these pairs belong together."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(first), dtype=bool), (first, second)), (count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)


def patch_of_each(rows: Indices) -> Indices:
    """A number for each simplex, which those that touch have in common."""
    first = np.repeat(rows[:, 0], rows.shape[1])
    return linked_groups(first, rows.ravel(), rows.max(initial=0) + 1)[rows[:, 0]]


def facet_normals(points: Floats, facets: Indices, local: Floats) -> tuple[Floats, Floats]:
    """Unit normals (facets, n, dimension), and area or length for each unit of local measure."""
    tangents = shape_gradients(local).transpose(0, 2, 1) @ points[facets][:, None]
    if tangents.shape[-2] == 2:
        normals = np.cross(tangents[..., 0, :], tangents[..., 1, :])
    elif points.shape[1] == 2:
        normals = tangents[..., 0, ::-1] * [1, -1]
    else:  # an edge in space has no normal
        return 0 * tangents[..., 0, :], np.linalg.norm(tangents[..., 0, :], axis=-1)
    stretch = np.linalg.norm(normals, axis=-1)
    return normals / stretch[..., None], stretch


def node_places(dimension: int) -> Floats:
    """The local coordinates of a cell's nodes."""
    corners = np.vstack([np.zeros(dimension), np.eye(dimension)])
    return np.vstack([corners, *((corners[a] + corners[b]) / 2 for a, b in EDGES[dimension])])


def check_places(dimension: int) -> Floats:
    """The nodes and the centre. A tetrahedron's Jacobian is cubic, and may dip between those, so
    it is also checked at the thirds of its edges and the centres of its faces."""
    places = [node_places(dimension), np.full(dimension, 1 / (dimension + 1))]
    if dimension == 3:
        thirds = np.indices((3, 3, 3)).reshape(3, -1).T[1:]
        places.append(thirds[thirds.sum(axis=1) <= 3] / 3)
    return np.vstack(places)


def shape_values(local: Floats) -> Floats:
    """The shape functions at local points (n, dimension): (n, nodes)."""
    area = np.column_stack([1 - local.sum(axis=1), local])
    sides = [4 * area[:, a] * area[:, b] for a, b in EDGES[local.shape[1]]]
    return np.column_stack([area * (2 * area - 1), *sides])


def shape_gradients(local: Floats) -> Floats:
    """Their gradients in local coordinates: (n, nodes, dimension)."""
    dimension = local.shape[1]
    area = np.column_stack([1 - local.sum(axis=1), local])[:, :, None]
    slope = np.vstack([-np.ones(dimension), np.eye(dimension)])
    sides = [4 * (area[:, a] * slope[b] + area[:, b] * slope[a]) for a, b in EDGES[dimension]]
    return np.concatenate([(4 * area - 1) * slope, np.stack(sides, axis=1)], axis=1)
