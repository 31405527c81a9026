"""Mend the few cells that curving turns inside out."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.mesh import (
    EDGES,
    Mesh,
    check_places,
    distorted,
    jacobian_sizes,
    shape_gradients,
)

_AIM = 0.15  # the least Jacobian of a mended cell, as a share of its greatest
_OFF_CENTRE = 0.1  # of an edge's length: at 0.25 the Jacobian vanishes at the nearer end
_LONGEST_STEP = 0.05  # of a cell's size: the Jacobian is linear in a node over short ways only
_PUSHES = 40  # rounds; few cells that need more are ever mended
_STRAIGHTENINGS = 30  # rounds, which leave an edge straight to 0.02 % of its bulge


def untangled(mesh: Mesh) -> Mesh:
    """Nodes inside the part move first. Only where that fails is the surface flattened a little."""
    bad = mesh.distorted_cells()
    if not len(bad):
        return mesh
    free = np.ones(len(mesh.points), dtype=bool)
    free[mesh.cells[:, : mesh.dimension + 1]] = False
    for boundary in mesh.boundaries.values():
        free[boundary] = False
    points = mesh.points.copy()
    left = _mend(points, mesh.cells, bad, lambda cells: _push(points, cells, free), _PUSHES)
    if len(left):  # a push that led nowhere has only bent the neighbours
        pushed, points = points, mesh.points.copy()
        hopeless = np.zeros(len(points), dtype=bool)
        hopeless[mesh.cells[left]] = True
        points[~hopeless] = pushed[~hopeless]
        near = np.flatnonzero(hopeless[mesh.cells].any(axis=1))
        _mend(points, mesh.cells, near, lambda cells: _straighten(points, cells), _STRAIGHTENINGS)
    return replace(mesh, points=points)


def _mend(
    points: Floats, cells: Indices, suspects: Indices, move: Callable[[Indices], None], most: int
) -> Indices:
    """Move the mid-side nodes of distorted cells, round by round. Returns those that stay so."""
    middles = cells[:, points.shape[1] + 1 :]
    reached, around = np.zeros(len(points), dtype=bool), suspects
    bad = suspects[distorted(points, cells[suspects])]
    for _ in range(most):
        if not len(bad):
            break
        move(cells[bad])
        if not reached[middles[bad]].all():
            reached[middles[bad]] = True
            around = np.flatnonzero(reached[middles].any(axis=1))
        moved = np.zeros(len(points), dtype=bool)
        moved[middles[bad]] = True
        near = around[moved[middles[around]].any(axis=1)]
        bad = near[distorted(points, cells[near])]
    return bad


def centred(mesh: Mesh) -> Mesh:
    """Slide the mid-side nodes of distorted cells to midway along their edges. Each keeps its
    bulge, so a straight edge stays where it is."""
    edges = mesh.edges[np.isin(mesh.edges[:, 2], mesh.cells[mesh.distorted_cells()])]
    start, end, middle = mesh.points[edges].transpose(1, 0, 2)
    chords = end - start
    shares = np.sum((middle - (start + end) / 2) * chords, axis=1) / np.sum(chords**2, axis=1)
    points = mesh.points.copy()
    points[edges[:, 2]] -= (shares * (np.abs(shares) > _OFF_CENTRE))[:, None] * chords
    return replace(mesh, points=points)


def _push(points: Floats, cells: Indices, free: Flags) -> None:
    """Move each cell's free nodes as little as lifts its worst Jacobian. Wishes are averaged."""
    gradients = shape_gradients(check_places(points.shape[1]))
    nodes = points[cells]
    sizes = jacobian_sizes(nodes)
    worst = gradients[sizes.argmin(axis=1)]
    slopes = worst @ np.linalg.pinv(nodes.transpose(0, 2, 1) @ worst)
    slopes *= (sizes.min(axis=1)[:, None] * free[cells])[..., None]
    steepness = np.maximum(np.sum(slopes**2, axis=(1, 2)), np.finfo(float).tiny ** 0.5)
    lift = _AIM * np.abs(sizes).max(axis=1) - sizes.min(axis=1)
    steps = slopes * (lift / steepness)[:, None, None]
    longest = _LONGEST_STEP * np.ptp(nodes, axis=1).max(axis=1)
    steps *= (longest / np.maximum(np.abs(steps).max(axis=(1, 2)), longest))[:, None, None]
    moved, own = np.unique(cells, return_inverse=True)
    wishes = np.zeros((len(moved), points.shape[1]))
    np.add.at(wishes, own, steps)
    counts = np.bincount(own.ravel(), steps.any(axis=2).ravel())
    points[moved] += wishes / np.maximum(counts, 1)[:, None]


def _straighten(points: Floats, cells: Indices) -> None:
    """Take a quarter off the bulge of each edge."""
    dimension = points.shape[1]
    middles = cells[:, dimension + 1 :]
    points[middles] += 0.25 * (points[cells[:, EDGES[dimension]]].mean(axis=2) - points[middles])
