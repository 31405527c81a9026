"""Quarter-point elements along the strongly singular edges of a solid (Barsoum 1976).

With its mid-side nodes slid towards an edge, an element holds a stress that falls with the root of
the distance. That halves the error at an inside corner, and gains more where a support ends in one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.features import features
from proofstress.meshing.mesh import Mesh, check_places, determinants, shape_values
from proofstress.postprocess.readings import Cause
from proofstress.postprocess.singularities import Zone
from proofstress.solvers.continuum import CURVED, STRAIGHT
from proofstress.study.model import Sector

# Williams' exponent of the displacement is about this over the angle of the wedge.
_BY_THE_ANGLE = {Cause.INSIDE_CORNER: 0.82 * math.pi, Cause.SUPPORT_EDGE: 0.5 * math.pi}
_MILD = 0.75  # that exponent at a clamped square corner, and about that at any other edge
_STRONG = 0.6  # and the greatest at which these elements gain
_WIDEST = math.radians(290)  # a wider wedge errs by having few elements around its edge
_SHARE = 0.28  # of a side: at a true quarter the Jacobian vanishes, and curved cells turn over
_LONGEST = 0.9  # of the plain wedge around the edge: larger ones span the wall, and bend stiffly
_MOST_BULGE = 0.008  # of a side: the slide takes a curved one off its face by half of this
_ON_IT = 0.2  # in radii: a zone's points are closer together than this
_LEAST_VOLUME = 1e-3  # of a cell's Jacobian as it was: the slide alone leaves several times that
_INSIDE = 0.8  # of the way from a cell's centre to its nodes: as far out as it is integrated


def exponents(zone: Zone) -> Floats:
    """At each side along its edges."""
    return np.minimum(_BY_THE_ANGLE.get(zone.cause, np.inf) / zone.angles, _MILD)


@dataclass(frozen=True, eq=False)
class StrongEdges:
    """They are found on one mesh, and hold for the next."""

    points: Floats
    radii: Floats
    longest: Floats  # the side that gets such elements
    sector: Sector | None = None  # whose cuts must stay alike, so that no node slides in them

    @classmethod
    def of(cls, zones: Sequence[Zone], mesh: Mesh, sector: Sector | None) -> "StrongEdges":
        parts, cuts = [(np.zeros((0, 3)), np.zeros(0), np.zeros(0))], _on_the_cuts(mesh, sector)
        for zone in zones:
            gains = (exponents(zone) < _STRONG) & (zone.angles < _WIDEST)
            gains &= KDTree(mesh.points[cuts]).query(zone.sides[:, 2])[0] > 0
            is_strong = gains[KDTree(zone.sides[:, 2]).query(zone.points)[1]]
            longest = _LONGEST * zone.plain[is_strong]
            parts.append((zone.points[is_strong], zone.radii[is_strong], longest))
        points, radii, longest = map(np.concatenate, zip(*parts, strict=True))
        return cls(points, radii, longest, sector)

    def room(self, sides: Floats) -> Floats:
        """For sides (n, 3, 3), the longest that gets such elements over its own length.

        It is zero for those that do not lie on these edges.
        """
        if not len(self.points):
            return np.zeros(len(sides))
        distances, which = KDTree(self.points).query(sides)
        which = np.asarray(which)
        lengths, radii = np.linalg.norm(sides[:, 0] - sides[:, 1], axis=1), self.radii[which]
        on_them = np.all(distances < _ON_IT * radii, axis=1)
        return np.asarray(on_them * self.longest[which[:, 2]] / lengths)

    def fitted(self, mesh: Mesh) -> Mesh:
        """The mesh with such elements. A cell that they would spoil keeps its nodes."""
        rows = np.vstack([np.zeros((0, 3), dtype=np.int64), *features(mesh, 1).values()])
        on_it = np.zeros(len(mesh.points), dtype=bool)
        on_it[rows[self.room(mesh.points[rows]) > 1]] = True
        on_it &= ~_on_the_cuts(mesh, self.sector)
        leaves = on_it[mesh.edges[:, 0]] != on_it[mesh.edges[:, 1]]
        sides = mesh.edges[leaves & (mesh.bulges < _MOST_BULGE)]
        if not len(sides):
            return mesh
        shapes = shape_values(np.where(on_it[sides[:, :1]], _SHARE, 1 - _SHARE))
        points, cells = mesh.points.copy(), mesh.cells[on_it[mesh.cells].any(axis=1)]
        points[sides[:, 2]] = (shapes[:, None] @ mesh.points[sides])[:, 0]
        before = _jacobians(mesh.points, cells)
        while np.any(spoilt := _jacobians(points, cells) / before < _LEAST_VOLUME):
            nodes = cells[spoilt.any(axis=1)]
            points[nodes] = mesh.points[nodes]
        return mesh.slid_to(points)


def has_them(mesh: Mesh) -> Flags:
    """The nodes towards which most sides are slid."""
    if mesh.before_sliding is None:
        return np.zeros(len(mesh.points), dtype=bool)
    is_slid = np.any(mesh.points != mesh.before_sliding.points, axis=1)[mesh.edges[:, 2]]
    ends, count = mesh.edges[:, :2].ravel(), len(mesh.points)
    return np.bincount(ends, np.repeat(is_slid, 2), count) > np.bincount(ends, None, count) / 2


def _on_the_cuts(mesh: Mesh, sector: Sector | None) -> Flags:
    nodes = np.zeros(len(mesh.points), dtype=bool)
    for cut in (sector.before, sector.after) if sector else ():
        nodes[cut.rows(mesh)] = True
    return nodes


def _jacobians(points: Floats, cells: Indices) -> Floats:
    local = np.vstack([CURVED[0], STRAIGHT[0], 0.25 + _INSIDE * (check_places(3) - 0.25)])
    return determinants(Mesh(points, cells).jacobians(local).T).T
