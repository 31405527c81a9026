"""Mend the few cells that curving turns inside out."""

from dataclasses import replace

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.mesh import Mesh, check_places, shape_gradients

_AIM = 0.15  # the least Jacobian of a mended cell, as a share of its greatest
_OFF_CENTRE = 0.1  # of an edge's length: at 0.25 the Jacobian vanishes at the nearer end


def untangled(mesh: Mesh) -> Mesh:
    """Nodes inside the part move first. Only where that fails is the surface flattened a little."""
    bad = mesh.distorted_cells()
    if not len(bad):
        return mesh
    near = mesh.cells[np.isin(mesh.cells, mesh.cells[bad]).any(axis=1)]
    free = np.zeros(len(mesh.points), dtype=bool)
    free[mesh.cells[bad]] = True
    for boundary in mesh.boundaries.values():
        free[boundary] = False
    points = mesh.points.copy()
    for _ in range(25):
        if not len(bad := Mesh(points, near).distorted_cells()):
            return replace(mesh, points=points)
        for cell in near[bad]:
            _push(points, cell, free)
    if len(Mesh(points, near).distorted_cells()) > len(mesh.distorted_cells()) / 2:
        points = mesh.points.copy()
    for _ in range(15):
        mesh = replace(mesh, points=points)
        if not len(bad := mesh.distorted_cells()):
            break
        start, end, middle = mesh.edges[np.isin(mesh.edges[:, 2], mesh.cells[bad])].T
        points = points.copy()
        points[middle] += 0.25 * ((points[start] + points[end]) / 2 - points[middle])
    return mesh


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


def _push(points: Floats, cell: Indices, free: Flags) -> None:
    """Move a cell's free mid-side nodes as little as lifts its worst Jacobian."""
    dimension = points.shape[1]
    gradients = shape_gradients(check_places(dimension))
    jacobians = points[cell].T @ gradients
    sizes = np.linalg.det(jacobians)
    worst = np.argmin(sizes)
    slopes = gradients[worst] @ np.linalg.pinv(jacobians[worst]) * sizes[worst]
    slopes *= (free[cell] & (np.arange(len(cell)) > dimension))[:, None]
    if steepness := np.sum(slopes**2):
        step = slopes * (_AIM * sizes.max() - sizes[worst]) / steepness
        points[cell] += step * min(
            1.0, 0.05 * np.ptp(points[cell], axis=0).max() / np.abs(step).max()
        )
