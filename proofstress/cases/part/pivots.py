"""Refuse a pivot whose one mean would hold the part otherwise than its bearings do."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from proofstress.arrays import Indices
from proofstress.cases.part.faces import IN_LINE, are_coaxial, cylinder_of
from proofstress.errors import InputError
from proofstress.meshing.mesh import Mesh, patch_of_each
from proofstress.solvers.continuum import in_space
from proofstress.study.directions import Axis, are_facets, unit
from proofstress.study.model import Model, Support


def require_true_pivots(model: Model) -> None:
    mesh, sector = model.meshes.first, model.sector
    cuts = [each.on.rows(mesh) for each in model.supports if each.holds_each_node]
    cuts += [sector.before.rows(mesh), sector.after.rows(mesh)] if sector else []
    for support in (each for each in model.supports if each.pivot):
        rows = support.on.rows(mesh)
        axis = _held_across(support, model, rows)
        if axis and _spans_a_sector(mesh, rows, axis, cuts):
            raise InputError(
                f"{support.key}: a pivot across the axis holds the centre of its face, as the two "
                "cuts of this sector do already. Keep only axial or hoop in it. To keep the face "
                'from swelling, type fix = ["radial"] without pivot.'
            )
        # The cuts of a sector may part one face, and join its pieces again.
        if not sector and _are_far_apart(mesh, _pieces(rows)):
            raise InputError(
                f"{support.key}.on: picks separate places. One pivot holds only their common "
                "mean, so the part could rock between them. Give each a support of its own."
            )


def _held_across(support: Support, model: Model, rows: Indices) -> Axis | None:
    """The axis of the ring whose centre the pivot is meant to hold."""
    if model.idealisation == "axisymmetric":
        return None
    if "radial" in support.directions:
        return support.axis
    cylinder = cylinder_of(model.meshes.first, rows)
    if cylinder and "normal" in support.directions:
        return Axis.of(cylinder)
    axis = model.sector.axis if model.sector else Axis.of(cylinder) if cylinder else None
    ways = [each for each in support.directions if isinstance(each, int)]
    return axis if axis and any(abs(axis.way[each]) < 1 - IN_LINE for each in ways) else None


def _spans_a_sector(mesh: Mesh, rows: Indices, axis: Axis, cuts: Sequence[Indices]) -> bool:
    """Whether it ends both ways on a cut, and these are not the one plane of a half model."""
    near, arms = IN_LINE * mesh.size, axis.arms(in_space(mesh.points))
    nodes = np.unique(rows)
    nodes = nodes[np.linalg.norm(arms[nodes], axis=1) > near]
    if not len(nodes):
        return False
    middle = unit(unit(arms[nodes]).mean(axis=0))
    angles = np.arctan2(arms[nodes] @ np.cross(axis.way, middle), arms[nodes] @ middle)
    if abs(math.sin(np.ptp(angles))) < IN_LINE:
        return False
    ends = [nodes[angles < angles.min() + IN_LINE], nodes[angles > angles.max() - IN_LINE]]
    touching = [
        [cut[np.isin(cut, end).any(axis=1)] for cut in cuts if are_facets(mesh, cut)]
        for end in ends
    ]
    return all(
        any(_is_a_cut(mesh, facets, axis) for facets in each if len(facets)) for each in touching
    )


def _is_a_cut(mesh: Mesh, facets: Indices, axis: Axis) -> bool:
    """A cut faces round the axis, and a seat beside the face does not."""
    corners = in_space(mesh.points[facets[:, : mesh.dimension]])
    second = corners[:, 2] - corners[:, 0] if mesh.dimension == 3 else np.eye(3)[2]
    normals = unit(np.cross(corners[:, 1] - corners[:, 0], second))
    hoop = axis.direction("hoop", corners.mean(axis=1))
    return bool(np.abs(np.sum(normals * hoop, axis=1)).max() > 0.5)


def _pieces(rows: Indices) -> list[Indices]:
    piece_of = patch_of_each(rows)
    return [rows[piece_of == piece] for piece in np.unique(piece_of)]


def _are_far_apart(mesh: Mesh, pieces: Sequence[Indices]) -> bool:
    """A groove or a slot leaves one bearing. Two bores, or a gap wider than a face, make two."""
    if len(pieces) == 1 or not are_facets(mesh, pieces[0]):
        return False
    axes = [Axis.of(each) for rows in pieces if (each := cylinder_of(mesh, rows))]
    if not all(are_coaxial(one, other, mesh.size) for one, other in combinations(axes, 2)):
        return True
    places = [mesh.points[np.unique(rows)] for rows in pieces]
    widest = max(np.ptp(each, axis=0).max() for each in places)
    gaps = np.zeros((len(pieces),) * 2)
    for one, other in combinations(range(len(pieces)), 2):
        gaps[one, other] = gaps[other, one] = np.min(KDTree(places[one]).query(places[other])[0])
    return bool(connected_components(gaps < widest, directed=False)[0] > 1)
