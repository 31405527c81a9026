"""Recover the smooth boundary of a mesh with straight edges. No corner node moves."""

import math
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.bisection import bisected
from proofstress.meshing.features import features, ridges, sharp
from proofstress.meshing.mesh import Mesh, linked_groups
from proofstress.meshing.smoothing.curves import STRAIGHT, curve_middles
from proofstress.meshing.smoothing.faces import UNKNOWN, Faces, recover_faces
from proofstress.meshing.untangle import untangled

# Under a chamfer's 45 degrees, and over the 36 of a circle with ten sides.
FEATURE_ANGLE = math.radians(40)
_UNBENT = STRAIGHT / 8  # of an edge's length: the height of an arc that turns so little
# In the plane, an edge that turns more is halved: a parabola then has the curvature to about 1 %.
_MOST_TURN, _HALVINGS = math.radians(12), 3
_TANGENT = math.radians(10)  # two surfaces that meet at less do not tell where their edge runs
_KINK = math.radians(2)  # a smaller one raises the stress by less than subdivision can show
_ROUGHNESS = math.radians(5)  # the kinks between the parabolas on a coarse smooth face
_FEW_KINKS = 3  # so few are the corners of a taper, and no faceted curve


def smoothed(mesh: Mesh, angle: float) -> tuple[Mesh, list[str]]:
    """Facets that meet at `angle` or more keep their edge. Also returns what was done, in words."""
    moves = _moves(mesh, angle)
    smooth, cautions = _moved(mesh, moves), []
    for _ in range(_HALVINGS if mesh.dimension == 2 and moves.any() else 0):
        coarse = smooth.edges[8 * smooth.bulges > _MOST_TURN, 2]
        if not len(coarse := coarse[np.isin(coarse, _outlines(smooth))]):
            break
        finer = bisected(smooth, coarse)
        smooth = _moved(finer, _moves(finer, angle))
    if len(smooth.distorted_cells()):
        smooth = mesh
        cautions.append("The smooth boundary cannot be recovered: it would fold elements over.")
    elif moves.any():
        cautions.append(
            f"The mesh has straight edges. Its smooth boundary was recovered where facets meet at "
            f"under {math.degrees(angle):g}° (geometry.feature_angle): "
            f"{np.count_nonzero(moves.any(axis=1)):,} edges were bent, by up to "
            f"{np.linalg.norm(moves, axis=1).max():.3g} mm. Error bars do not cover that estimate."
        )
    kinks = np.abs(ridges(smooth, smooth.skin).angles - np.pi)
    least = _KINK if smooth is mesh else _ROUGHNESS
    if (count := np.sum((kinks > least) & (kinks < max(angle, FEATURE_ANGLE)))) > _FEW_KINKS:
        cautions.append(
            f"The mesh is faceted: {count:,} shallow kinks stay in its boundary. If the part is "
            "smooth there, stress at them is not the part's. Export a mesh of the second order."
        )
    return smooth, cautions


def joined_faces(faceted: Mesh, smooth: Mesh) -> dict[str, tuple[str, ...]]:
    """For each numbered face that only a facet's kink parted from others, all that are one now."""
    if smooth is faceted:
        return {}
    before, after = ridges(faceted, faceted.skin), ridges(smooth, smooth.skin)
    kinked = before.nodes[sharp(Mesh(faceted.points, faceted.cells), before), -1]
    healed = np.isin(after.nodes[:, -1], kinked) & (np.abs(after.angles - np.pi) < _ROUGHNESS)
    faces, face_of = features(smooth, smooth.dimension - 1), np.zeros(len(smooth.skin), np.int64)
    for number, rows in enumerate(faces.values()):
        face_of[smooth.on_skin(rows)] = number
    first, second = face_of[after.facets[healed]].T
    group_of, names = linked_groups(first, second, len(faces)), np.array(list(faces))
    groups = (tuple(names[group_of == each].tolist()) for each in np.unique(group_of[first]))
    return {name: group for group in groups for name in group}


def _outlines(mesh: Mesh) -> Indices:
    """The facets around each body, so also those between bonded ones."""
    apart, nodes = mesh.apart
    return np.asarray(nodes[apart.skin])


def _moves(mesh: Mesh, angle: float) -> Floats:
    """Of every node, from where it is onto the recovered boundary."""
    apart, nodes = mesh.apart
    if mesh.dimension == 2:
        edges, middles = apart.skin, curve_middles(apart.points, apart.skin[:, :2], angle)
    else:
        edges, middles = _on_faces(apart, angle)
    start, end = apart.points[edges[:, 0]], apart.points[edges[:, 1]]
    heights, chords = np.linalg.norm([middles - (start + end) / 2, end - start], axis=-1)
    heights /= chords
    # An arc that turns by twice the feature angle is a fit gone astray.
    bent = np.flatnonzero((heights > _UNBENT) & (heights < math.tan(angle / 2) / 2))
    moves = np.zeros_like(mesh.points)
    moves[nodes[edges[bent, 2]]] = middles[bent] - apart.points[edges[bent, 2]]
    return moves


def _on_faces(mesh: Mesh, angle: float) -> tuple[Indices, Floats]:
    """The edges of the skin, and their middles on the faces to either side."""
    shared, points = ridges(mesh, mesh.skin), mesh.points
    ends, kinks = shared.nodes[:, :2], np.abs(shared.angles - np.pi)
    middles = points[ends].mean(axis=1)
    if not np.any((kinks > STRAIGHT) & (kinks < angle)):
        return shared.nodes, middles
    faces = recover_faces(points, mesh.skin[:, :3], shared.facets, ends, angle)
    labels = np.sort(faces.labels[shared.facets], axis=1)
    borders = np.flatnonzero((labels[:, 0] != labels[:, 1]) & (labels[:, 1] != UNKNOWN))
    pair = np.unique(labels[borders], axis=0, return_inverse=True)[1].ravel()
    # Each pair of faces has nodes of its own here, so that no chain runs on into another edge.
    keys, sides = np.unique(ends[borders] + len(points) * pair[:, None], return_inverse=True)
    if len(borders):
        middles[borders] = curve_middles(points[keys % len(points)], sides, angle)
    known = faces.labels[shared.facets] != UNKNOWN
    # An edge's own curve is known better than a free-form face beside it.
    is_curved = np.any(middles != points[ends].mean(axis=1), axis=1, keepdims=True)
    binding = (known | (kinks >= angle)[:, None]) & ~(faces.is_free_form[shared.facets] & is_curved)
    return shared.nodes, _projected(middles, points[ends], faces, shared.facets, binding)


def _projected(
    middles: Floats, ends: Floats, faces: Faces, pairs: Indices, binding: Flags
) -> Floats:
    """Newton's method: onto both surfaces where they cross, and else midway between them."""
    sides = [faces.surfaces[pairs[:, side]] for side in (0, 1)]
    step = STRAIGHT * np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
    is_plane = ~faces.surfaces.bends[pairs].any(axis=-1) & binding
    weights = np.where(is_plane.any(axis=1, keepdims=True), is_plane, binding)  # a plane stays one
    weights = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1)
    levels = np.column_stack([each.distances(ends).mean(axis=1) for each in sides])
    two_faces = binding.all(axis=1) & (np.ptp(faces.labels[pairs], axis=1) > 0)
    for _ in range(3):
        misses = np.hstack([each.distances(middles[:, None]) for each in sides]) - levels
        normals = np.stack([each.normals(middles, step) for each in sides], axis=1)
        cosines = np.prod(normals, axis=1).sum(axis=1, keepdims=True)
        cross = two_faces[:, None] & (np.abs(cosines) < math.cos(_TANGENT))
        onto_both = (misses - cosines * misses[:, ::-1]) / np.where(cross, 1 - cosines**2, 1.0)
        shares = np.where(cross, onto_both, weights * misses)
        middles = middles - np.sum(shares[..., None] * normals, axis=1)
    return middles


def _moved(mesh: Mesh, moves: Floats) -> Mesh:
    """Where that would fold thin cells over, the mid-side nodes within follow the boundary."""
    if not moves.any():
        return mesh
    moved = replace(mesh, points=mesh.points + moves)
    if not len(bad := moved.distorted_cells()):
        return moved
    bent = mesh.edges[moves[mesh.edges[:, 2]].any(axis=1)]
    inner = np.setdiff1d(mesh.edges[:, 2], _outlines(mesh))
    distances, nearest = KDTree(mesh.points[bent[:, 2]]).query(mesh.points[inner])
    start, end, middle = bent[nearest].T
    reach = np.linalg.norm(mesh.points[end] - mesh.points[start], axis=1) / 2
    shares = np.maximum(1 - distances / reach, 0.0) * np.isin(middle, mesh.cells[bad])
    points = moved.points.copy()
    points[inner] += shares[:, None] * moves[middle]
    return untangled(replace(mesh, points=points))
