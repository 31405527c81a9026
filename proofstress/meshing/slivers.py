"""Measure how flat tetrahedra are, and mend the flat ones by splitting an inner edge.

A cell with two facets on one smooth face is flat along their common edge, however its nodes move.
A new corner on its inner edge gives each facet a cell of its own. No node of a face moves.
"""

from dataclasses import replace
from itertools import combinations

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.machine import in_chunks
from proofstress.meshing.mesh import EDGES, Mesh, determinants, jacobian_sizes

# The solver's iterations grow as a cell flattens, and its stress gets noisy. gmsh aims at 0.3.
WORTH_MENDING = 0.1
_ROUNDS = 4  # the cells around one edge are split once in a round, so neighbours wait their turn
_GAIN = 0.02  # in fullness, which a split must bring to be worth its cells
_ENDS = np.array(EDGES[3])
# The triples of edges that reach all four corners. The others are facets.
_TREES = [each for each in combinations(range(6), 3) if len(set(_ENDS[list(each)].flat)) == 4]
# Where the new corner is tried: towards the middle of the cells around, and away from the flat one.
_TRIALS = np.array([(0, 0), (0.5, 0), (1, 0), (0, 0.15), (0.5, 0.15), (0, 0.4), (1, 0.4)])


def fullness(nodes: Floats) -> Floats:
    """Of cells' nodes (cells, 10, 3): the least Jacobian over the product of three edges.

    It is 1 at a cube's corner and 0 for a flat cell. A needle at a tiny edge of the drawing is not
    flat: its angles are not obtuse, so it interpolates well (Jamet's condition).
    """
    curved = jacobian_sizes(nodes).min(axis=1) / _least_products(nodes)
    return np.asarray(np.minimum(_straight_fullness(nodes), curved))


def _straight_fullness(nodes: Floats) -> Floats:
    return np.asarray(determinants((nodes[:, 1:4] - nodes[:, :1]).T) / _least_products(nodes))


def cell_fullness(mesh: Mesh) -> Floats:
    volumes, is_curved = mesh.cell_volumes, mesh.is_curved

    def of(part: slice) -> Floats:
        cells, curved = mesh.cells[part], is_curved[part]
        full = 6 * volumes[part] / _least_products(mesh.points[cells[:, :4]])
        full[curved] = fullness(mesh.points[cells[curved]])
        return np.asarray(full)

    return np.concatenate(in_chunks(of, len(mesh.cells), 2000))


def _least_products(nodes: Floats) -> Floats:
    corners = np.ascontiguousarray(nodes[:, :4].T)  # (3, 4, cells)
    squares = np.sum((corners[:, _ENDS[:, 0]] - corners[:, _ENDS[:, 1]]) ** 2, axis=0)
    least = np.min([squares[a] * squares[b] * squares[c] for a, b, c in _TREES], axis=0)
    return np.asarray(np.sqrt(np.maximum(least, np.finfo(float).tiny)))


def without_slivers(mesh: Mesh, full: Floats) -> Mesh:
    """`full` is its `cell_fullness`. Its inner edges must be straight, and all its faces named."""
    tried = np.zeros(len(mesh.points), dtype=bool)
    for rows in mesh.boundaries.values():
        tried[rows] = True
    for _ in range(_ROUNDS):
        flat = np.flatnonzero(full < WORTH_MENDING)
        middles = np.unique(mesh.cells[flat, 4:])
        if not len(middles := middles[~tried[middles]]):
            break
        wanted = np.full(len(mesh.points), -1)
        wanted[middles] = np.arange(len(middles))
        cells, sides = np.nonzero(wanted[mesh.cells[:, 4:]] >= 0)
        edge_of = wanted[mesh.cells[cells, 4 + sides]]
        places, gains = _best_corners(mesh, full, cells, sides, edge_of)
        tried[middles[gains < _GAIN]] = True
        chosen = _apart(cells, edge_of, gains)[edge_of]
        if not chosen.any():
            break
        mesh = _split(mesh, cells[chosen], sides[chosen], places[edge_of[chosen]])
        new = mesh.cells[len(mesh.cells) - 2 * chosen.sum() :]
        full = np.r_[np.delete(full, cells[chosen]), fullness(mesh.points[new])]
        tried = np.r_[tried, np.zeros(len(mesh.points) - len(tried), dtype=bool)]
    return mesh


def _best_corners(
    mesh: Mesh, full: Floats, cells: Indices, sides: Indices, edge_of: Indices
) -> tuple[Floats, Floats]:
    """For each edge, from the cells around it: the best new corner, and what their worst gains."""
    nodes, count = mesh.points[mesh.cells[cells]], int(edge_of.max()) + 1
    order = np.lexsort((full[cells], edge_of))
    worst = order[np.searchsorted(edge_of[order], np.arange(count))]
    middles = nodes[worst, 4 + sides[worst]]
    centres = np.zeros((count, 3))
    np.add.at(centres, edge_of, nodes[:, :4].mean(axis=1))
    inwards = 2 * (centres / np.bincount(edge_of)[:, None] - middles)
    away = 2 * (middles - nodes[worst, :4].mean(axis=1))
    places = middles + _TRIALS[:, :1, None] * inwards + _TRIALS[:, 1:, None] * away
    least = np.full((len(places), count), np.inf)
    # A cell that curving has inverted may yet be straightened, so its corners must stay sound.
    sound = np.minimum(_straight_fullness(nodes), WORTH_MENDING / 2)
    for trial, place in enumerate(places):
        for corner in _ENDS[sides].T:
            halves = _moved(nodes, corner, place[edge_of])
            marks = np.where(_straight_fullness(halves) >= sound, fullness(halves), -np.inf)
            np.minimum.at(least[trial], edge_of, marks)
    return places[least.argmax(axis=0), np.arange(count)], least.max(axis=0) - full[cells[worst]]


def _moved(nodes: Floats, corner: Indices, place: Floats) -> Floats:
    """The cells with one corner at a new place, and straight edges to it."""
    moved = nodes.copy()
    moved[np.arange(len(nodes)), corner] = place
    cells, sides = np.nonzero((corner[:, None, None] == _ENDS).any(axis=2))
    moved[cells, 4 + sides] = moved[cells[:, None], _ENDS[sides]].mean(axis=1)
    return moved


def _apart(cells: Indices, edge_of: Indices, gains: Floats) -> Flags:
    """Flags for edges that share no cell. Those that gain most come first."""
    order = np.argsort(edge_of, kind="stable")
    around = np.split(cells[order], np.flatnonzero(np.diff(edge_of[order])) + 1)
    chosen, taken = np.zeros(len(gains), dtype=bool), set[int]()
    for edge in np.argsort(-gains, kind="stable"):
        if gains[edge] >= _GAIN and taken.isdisjoint(own := around[edge].tolist()):
            chosen[edge] = True
            taken.update(own)
    return chosen


def _split(mesh: Mesh, cells: Indices, sides: Indices, places: Floats) -> Mesh:
    """Each cell becomes two, which come last. The middle of its edge becomes a corner."""
    points, rows = mesh.points.copy(), np.arange(2 * len(cells))
    middles, corner = mesh.cells[cells, 4 + sides], _ENDS[sides].T.ravel()
    points[middles] = places
    halves = np.tile(mesh.cells[cells], (2, 1))
    halves[rows, corner] = np.tile(middles, 2)
    half, side = np.nonzero((corner[:, None, None] == _ENDS).any(axis=2))
    ends = np.sort(halves[half[:, None], _ENDS[side]], axis=1)
    ends, new = np.unique(ends, axis=0, return_inverse=True)
    halves[half, 4 + side] = len(points) + new.ravel()
    return replace(
        mesh,
        points=np.vstack([points, points[ends].mean(axis=1)]),
        cells=np.vstack([np.delete(mesh.cells, cells, axis=0), halves]),
        bodies=np.r_[np.delete(mesh.body_of_cell, cells), np.tile(mesh.body_of_cell[cells], 2)],
    )
