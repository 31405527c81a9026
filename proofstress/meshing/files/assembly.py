"""From what a file holds to a checked mesh of second-order simplices."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import InputError, SolveError, suggest
from proofstress.geometry.drawing import bonded_groups
from proofstress.meshing.features import ridges, with_features
from proofstress.meshing.files.elements import Contents, Elements, Nodes, simplices
from proofstress.meshing.mesh import EDGES, Mesh, distinct, simplex_keys
from proofstress.meshing.untangle import untangled

_BODY_DIAGONALS = (0, 6), (1, 7), (2, 4), (3, 5)


def assemble(
    found: Contents, scale: float, bodies: Sequence[str] | None, apart: Sequence[tuple[str, str]]
) -> tuple[Mesh, list[str]]:
    """With `bodies` as None, every group of cells that overlaps no smaller one is a body."""
    dimension = max((each.shape.dimension for each in found.elements if len(each.nodes)), default=0)
    if dimension < 2:
        raise InputError("holds no surface or volume elements. Lines and beams are not supported.")
    nodes = _Nodes(found, dimension)
    mesh = Mesh(scale * nodes.points, nodes.cells)
    _check_cells(mesh)
    cautions, regions, cell_groups = list(found.cautions), {}, {}
    whole = sum(len(each.nodes) for each in nodes.blocks)
    for name, blocks in found.groups.items():
        highest = max((each.shape.dimension for each in blocks), default=-1)
        if (
            highest == dimension
            and sum(len(e.nodes) for e in blocks if e.shape.dimension == highest) == whole
        ):
            cell_groups[name] = np.ones(len(mesh.cells), dtype=bool)
            continue
        rows = nodes.of([each for each in blocks if each.shape.dimension == highest])
        if highest == dimension:
            cell_groups[name] = np.isin(simplex_keys(mesh.cells), simplex_keys(rows))
        elif len(rows):
            regions[name] = rows
    for name, members in found.node_sets.items():
        if (spanned := _spanned(mesh, nodes.flagged(members))) is not None:
            regions.setdefault(name, spanned)
    regions = {name: mesh.cells[inside] for name, inside in cell_groups.items()} | regions
    mesh = _parted(_with_bodies(replace(mesh, boundaries=regions), cell_groups, bodies), apart)
    if any(each.shape.corners > dimension + 1 for each in nodes.blocks):
        mesh = untangled(mesh)  # the diagonals are ours
    try:
        mesh.check()
    except SolveError as error:
        raise InputError(f"cannot be used. {error}") from None
    return with_features(mesh), cautions + _cautions(mesh, bool(apart))


class _Nodes:
    """The corners in use, and after them one node for each edge of the simplices."""

    def __init__(self, found: Contents, dimension: int) -> None:
        self.blocks = [each for each in found.elements if each.shape.dimension == dimension]
        self.count, given = len(found.points), found.points
        if not np.isfinite(given).all() or any(
            e.nodes.max(initial=0) >= self.count or e.nodes.min(initial=0) < 0
            for e in found.elements
        ):
            raise InputError("is damaged: a node is missing, or has no finite place.")
        cells = np.vstack([simplices(each.shape, each.corners) for each in self.blocks])
        cells = cells[(np.diff(np.sort(cells), axis=1) > 0).all(axis=1)]  # of collapsed elements
        cells = cells[np.sort(np.unique(simplex_keys(cells), return_index=True)[1])]
        self.corners = distinct(cells)
        if (
            dimension == 2
            and np.ptp(given[self.corners, 2]) > 1e-6 * np.ptp(given[self.corners], axis=0).max()
        ):
            raise InputError(
                "holds only surface elements, and they do not lie in the x-y plane. Shells are "
                "not supported: mesh the volume."
            )
        sides = (given[cells[:, 1:]] - given[cells[:, :1]])[..., :dimension]
        cells = np.where(
            np.linalg.det(sides)[:, None] < 0, cells[:, [1, 0, *range(2, dimension + 1)]], cells
        )
        keys = np.sort(self._edge_keys(cells[:, EDGES[dimension]]), axis=None)
        self.edges = keys[np.r_[True, np.diff(keys) > 0]]
        self.ends = np.column_stack(np.divmod(self.edges, self.count))
        self.middles = given[self.ends].mean(axis=1)
        self.origins = np.full(len(self.edges), -1)  # the file's own mid-side nodes
        for block in self.blocks:
            if block.nodes.shape[1] > block.shape.corners:
                self._curve(block, given)
        self.points = np.vstack([given[self.corners], self.middles])[:, :dimension]
        self.cells = self._rows(cells)

    def _edge_keys(self, pairs: Indices) -> Indices:
        return np.asarray(pairs.min(axis=-1) * self.count + pairs.max(axis=-1))

    def _place(self, pairs: Indices, places: Floats) -> tuple[Indices, Flags]:
        at = np.searchsorted(self.edges, self._edge_keys(pairs)) % len(self.edges)
        exists = self.edges[at] == self._edge_keys(pairs)
        self.middles[at[exists]] = places[exists]
        return at, exists

    def _curve(self, block: Elements, given: Floats) -> None:
        """Edges keep their own nodes. A new diagonal passes through the middle of a curved face."""
        shape, nodes = block.shape, block.nodes
        pairs, own = nodes[:, shape.edges], nodes[:, shape.corners :]
        chords = np.linalg.norm(given[pairs[..., 0]] - given[pairs[..., 1]], axis=-1)
        bulges = given[own] - given[pairs].mean(axis=2)
        bent = np.linalg.norm(bulges, axis=-1) > 1e-5 * chords
        quads: Sequence[Nodes] = (
            [tuple(range(4))] if (shape.dimension, shape.corners) == (2, 4) else shape.faces
        )
        spans: list[tuple[Nodes, Sequence[Nodes], int]] = [
            (face, [face[::2], face[1::2]], 2) for face in quads if len(face) == 4
        ]
        if shape.corners == 8:
            spans.append((tuple(range(8)), list(_BODY_DIAGONALS), 4))
        for corners, diagonals, share in spans:
            edges = [n for n, edge in enumerate(shape.edges) if set(edge) <= set(corners)]
            chosen = bent[:, edges].any(axis=1)
            centres = given[nodes[:, corners]].mean(axis=1) + bulges[:, edges].sum(axis=1) / share
            for diagonal in diagonals:
                self._place(nodes[chosen][:, diagonal], centres[chosen])
        at, exists = self._place(pairs, given[own])
        self.origins[at[exists]] = own[exists]

    def _rows(self, corners: Indices) -> Indices:
        """Second-order simplices. Those that are no part of the mesh are left out."""
        numbers = np.searchsorted(self.corners, corners) % len(self.corners)
        if corners.shape[1] == 1:
            return np.asarray(numbers[self.corners[numbers[:, 0]] == corners[:, 0]])
        keys = self._edge_keys(corners[:, EDGES[corners.shape[1] - 1]])
        at = np.searchsorted(self.edges, keys) % len(self.edges)
        return np.asarray(
            np.hstack([numbers, len(self.corners) + at])[(self.edges[at] == keys).all(axis=1)]
        )

    def of(self, blocks: Sequence[Elements]) -> Indices:
        if not blocks:
            return np.zeros((0, 1), dtype=np.int64)
        rows = self._rows(np.vstack([simplices(each.shape, each.corners) for each in blocks]))
        return np.asarray(rows[np.unique(simplex_keys(rows), return_index=True)[1]])

    def flagged(self, members: Indices) -> Flags:
        middles = np.isin(self.ends, members).all(axis=1)
        if (listed := np.isin(self.origins, members)).any():
            middles &= listed | (self.origins < 0)
        return np.concatenate([np.isin(self.corners, members), middles])


def _spanned(mesh: Mesh, inside: Flags) -> Indices | None:
    """The cells, faces, edges or points that a set of nodes stands for. A mix stands for none."""
    corners = distinct(mesh.cells[:, : mesh.dimension + 1])
    corners = corners[inside[corners]]
    for rows in (mesh.cells, mesh.skin, mesh.edges):
        chosen: Indices = rows[inside[rows].all(axis=1)]
        if len(chosen) and np.isin(corners, chosen).all():
            return chosen
    return corners[:, None] if len(corners) and not len(chosen) else None


def _check_cells(mesh: Mesh) -> None:
    """All cells are wound alike by now, so one that was folded over shows in the total volume."""
    arms = (mesh.points - mesh.points.mean(axis=0))[mesh.skin[:, : mesh.dimension]]
    enclosed = np.linalg.det(arms).sum() / (6 if mesh.dimension == 3 else 2)
    if not abs(enclosed - mesh.cell_volumes.sum()) <= 1e-8 * mesh.cell_volumes.sum():
        raise InputError(
            "cannot be used: some elements are inverted, and overlap their neighbours."
        )


def _with_bodies(mesh: Mesh, groups: dict[str, Flags], wanted: Sequence[str] | None) -> Mesh:
    body_of, names = np.full(len(mesh.cells), -1), list[str]()
    piece_of = mesh.piece_of_node[mesh.cells[:, 0]]
    pieces = {f"body_{n + 1}": piece_of == n for n in range(min(piece_of.max() + 1, 200))}
    by_folded = {name.casefold(): inside for name, inside in (pieces | groups).items()}
    for name in sorted(groups, key=lambda name: groups[name].sum()) if wanted is None else wanted:
        if name.casefold() not in by_folded:
            raise InputError(
                f'has no group of elements "{name}". {suggest(name, groups or pieces)}'
            )
        inside = by_folded[name.casefold()]
        if (body_of[inside] < 0).all():
            body_of[inside] = len(names)
            names.append(name)
        elif wanted is not None:
            raise InputError(
                f'the bodies "{name}" and "{names[body_of[inside].max()]}" share elements.'
            )
    for name, inside in pieces.items():
        if (rest := inside & (body_of < 0)).any():
            body_of[rest] = len(names)
            names.append(next((each for each in groups if (groups[each] == rest).all()), name))
    if (body_of < 0).any():
        raise InputError(
            f"falls into {piece_of.max() + 1} loose pieces. Merge its coincident nodes."
        )
    return replace(mesh, bodies=body_of, body_names=tuple(names))


def _parted(mesh: Mesh, apart: Sequence[tuple[str, str]]) -> Mesh:
    """Give bodies that are in contact nodes of their own."""
    if not apart:
        return mesh
    nodes_of = {name: np.unique(mesh.cells[mesh.cells_of(name)]) for name in mesh.body_names}
    groups = bonded_groups(
        mesh.body_names, lambda a, b: bool(np.isin(nodes_of[a], nodes_of[b]).any()), apart
    )
    group_of = np.array([[name in each for each in groups].index(True) for name in mesh.body_names])
    count = len(mesh.points)
    known, cells = np.unique(
        mesh.cells + count * group_of[mesh.body_of_cell, None], return_inverse=True
    )

    def copies(rows: Indices) -> Indices:
        keys = np.vstack([rows + count * each for each in range(len(groups))])
        return np.asarray(np.searchsorted(known, keys[np.isin(keys, known).all(axis=1)]))

    regions = {name: copies(rows) for name, rows in mesh.boundaries.items()}
    return replace(mesh, points=mesh.points[known % count], cells=cells, boundaries=regions)


def _cautions(mesh: Mesh, in_contact: bool) -> list[str]:
    cautions = []
    kinks = np.degrees(np.abs(ridges(mesh, mesh.skin).angles - np.pi))
    if mesh.bulges.max() < 1e-4 and np.sum((kinks > 0.5) & (kinks < 40)) > 3:
        cautions.append(
            "The mesh's edges are straight, so its curved surfaces are faceted. Subdivision keeps "
            "the facets, and stress at their kinks is not that of the smooth part. Export a mesh "
            "of the second order."
        )
    corners = mesh.points[np.unique(mesh.skin[:, : mesh.dimension])]
    if not in_contact and (twins := len(KDTree(corners).query_pairs(1e-7 * mesh.size))):
        cautions.append(
            f"{twins} pairs of nodes coincide but are not merged: no load passes there."
        )
    return cautions
