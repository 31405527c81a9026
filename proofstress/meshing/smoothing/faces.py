"""The smooth faces behind a skin of flat triangles.

A mesher puts its nodes on the true faces. So each plane, cylinder, cone, sphere and torus is found
from a few facets, and grown over all that lie on it. Where two meet, at a tangent or at a kink, is
then known exactly. Any other facet takes the best fit to its neighbours, if that is close.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.mesh import linked_groups
from proofstress.meshing.smoothing.curves import STRAIGHT
from proofstress.meshing.smoothing.torus import Tori, fitted, planes, refitted

_ON_IT = 2e-3  # of a facet's width: the rounding that `STRAIGHT` allows
_TO_FIT = 7  # so many nodes lie on a torus whatever their places
_FEWEST, _MOST = 11, 24  # nodes in a first fit: about those of a facet and its neighbours
_MOST_IN_A_REFIT = 300
_SEEDS = 48  # fitted at once: few, for most will be grown over
_ROWS = 4  # of nodes across a curve, to prove it: any three lie on a circle
_SAME_ROW = 0.1  # of a facet's width
_CLOSE = 0.2  # a free-form fit's misses, over those of a plane. Across a kink they are over 0.4
UNKNOWN = -1


@dataclass(frozen=True, eq=False)
class Faces:
    surfaces: Tori  # of each facet; its own plane where none is known
    labels: Indices  # the same for the facets of one face, or UNKNOWN

    @property
    def is_free_form(self) -> Flags:
        """Where the surface only comes close."""
        return self.labels >= len(self.labels)


def recover_faces(
    points: Floats, facets: Indices, pairs: Indices, ridges: Indices, angle: float
) -> Faces:
    """Facets (n, 3) meet in `pairs` (m, 2) at the `ridges` (m, 2), which are pairs of nodes."""
    return _Search(points, facets, pairs, ridges, angle).faces()


class _Search:
    def __init__(
        self, points: Floats, facets: Indices, pairs: Indices, ridges: Indices, angle: float
    ) -> None:
        self.points, self.facets, self.angle = points, facets, angle
        corners = points[facets]
        areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        doubled = np.linalg.norm(areas, axis=1)
        longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=-1).max(axis=1)
        self.widths, self.normals = doubled / longest, areas / doubled[:, None]
        self.tangent = planes(corners.mean(axis=1), self.normals)
        self.surfaces = self.tangent[np.arange(len(facets))]
        self.labels = np.full(len(facets), UNKNOWN)
        kinks = np.arccos(np.clip(np.prod(self.normals[pairs], axis=1).sum(axis=1), -1, 1))
        self.soft = pairs[kinks < angle]
        both = np.vstack([self.soft, self.soft[:, ::-1]]).T
        self.neighbours = csr_array((np.ones(both.shape[1]), tuple(both)), (len(facets),) * 2)
        bent = (kinks >= STRAIGHT) & (kinks < angle)
        self._mark_planes(pairs[kinks < STRAIGHT], pairs[bent], ridges[bent])

    def _mark_planes(self, flat: Indices, bent: Indices, ridges: Indices) -> None:
        """All flat pieces but strips between two lines, which may be the facets of a cylinder."""
        piece = linked_groups(flat[:, 0], flat[:, 1], len(self.facets))
        is_plane = np.ones(piece.max() + 1, dtype=bool)
        is_plane[piece[bent]] = False
        ridges_of: dict[int, list[Indices]] = {}
        counts = np.bincount(piece)
        for pair, side in np.argwhere(counts[piece[bent]] > 2):
            ridges_of.setdefault(piece[bent[pair, side]], []).append(ridges[pair])
        members = np.split(np.argsort(piece, kind="stable"), np.cumsum(counts)[:-1])
        for number, own in ridges_of.items():
            nodes = self.points[np.unique(self.facets[members[number]])]
            near = _SAME_ROW * self.widths[members[number]].min()
            tried = own[:: 1 + len(own) // _MOST]
            is_plane[number] = not any(_is_a_strip(nodes, self.points[e], near) for e in tried)
        first = np.unique(piece, return_index=True)[1]  # a face goes by one of its facets
        self.labels[is_plane[piece]] = first[piece][is_plane[piece]]

    def faces(self) -> Faces:
        tried = np.zeros(len(self.facets), dtype=np.int64)  # a mark of the nodes last fitted
        close = np.zeros(len(self.facets), dtype=bool)
        guesses = self.tangent[np.arange(len(self.facets))]
        # Once a face is taken, a narrow one beside it has neighbourhoods of its own nodes alone.
        while len(left := np.flatnonzero(self.labels == UNKNOWN)):
            nodes, used = self._neighbourhoods(left)
            marks = np.sum((nodes + 1) * used, axis=1)
            waiting = np.random.default_rng(0).permutation(np.flatnonzero(marks != tried[left]))
            tried[left] = marks
            while len(waiting := waiting[self.labels[left[waiting]] == UNKNOWN]):
                rows, waiting = waiting[:_SEEDS], waiting[_SEEDS:]
                fits, close[left[rows]] = self._try(left[rows], nodes[rows], used[rows])
                guesses.put(left[rows], fits)
            if np.all(self.labels[left] == UNKNOWN):
                break
        free_form = np.flatnonzero(close & (self.labels == UNKNOWN))
        self.surfaces.put(free_form, guesses[free_form])
        self.labels[free_form] = len(self.facets) + self._patches()[free_form]
        return Faces(self.surfaces, self.labels)

    def _patches(self) -> Indices:
        """What hangs together of the facets that are left."""
        links = self.soft[(self.labels[self.soft] == UNKNOWN).all(axis=1)]
        return linked_groups(links[:, 0], links[:, 1], len(self.facets))

    def _neighbourhoods(self, left: Indices) -> tuple[Indices, Flags]:
        """The nodes around each facet within its patch, nearest first, and which entries count."""
        keys = self.facets[left] + len(self.points) * self._patches()[left, None]
        known, columns = np.unique(keys, return_inverse=True)
        rows = np.repeat(np.arange(len(left)), 3)
        own = csr_array((np.ones(len(rows)), (rows, columns.ravel())))
        reach = own @ (step := own.T @ own)
        for _ in range(3):
            reach = reach + (reach * (np.diff(reach.indptr) < _FEWEST)[:, None]).tocsr() @ step
            reach.eliminate_zeros()
        row = np.repeat(np.arange(len(left)), np.diff(reach.indptr))
        node = known[reach.indices] % len(self.points)
        far = np.linalg.norm(self.points[node] - self.tangent.origins[left[row]], axis=1)
        node, rank = node[np.lexsort((far, row))], np.arange(len(row)) - reach.indptr[row]
        nodes = np.repeat(self.facets[left, :1], _MOST, axis=1)
        nodes[row[rank < _MOST], rank[rank < _MOST]] = node[rank < _MOST]
        return nodes, np.arange(_MOST) < np.diff(reach.indptr)[:, None]

    def _try(self, seeds: Indices, nodes: Indices, used: Flags) -> tuple[Tori, Flags]:
        """Grow a face from each seed that lies on one. Returns the fits, and which are close."""
        places, enough = self.points[nodes], used.sum(axis=1) >= _TO_FIT + 1
        for ruled in (True, False):
            fits = fitted(self.tangent[seeds], places, used, ruled)
            misses = fits.distances(places) * used
            for row in np.flatnonzero(
                enough & (np.abs(misses).max(axis=1) < _ON_IT * self.widths[seeds])
            ):
                if self.labels[seeds[row]] == UNKNOWN:
                    self._grow(seeds[row], fits[np.array([row])], ruled)
            if np.all(self.labels[seeds] != UNKNOWN):
                break
        centres = np.sum(places * used[..., None], axis=1) / used.sum(axis=1, keepdims=True)
        offsets = (places - centres[:, None]) * used[..., None]
        of_a_plane = np.linalg.svd(offsets, compute_uv=False)[:, -1]
        close = enough & (np.linalg.norm(misses, axis=1) < _CLOSE * of_a_plane)
        for row in np.flatnonzero(close & (self.labels[seeds] == UNKNOWN)):
            close[row] = self._is_proven(
                fits[np.array([row])], nodes[row, used[row]], self.widths[seeds[row]]
            )
        return fits, close

    def _grow(self, seed: int, surface: Tori, ruled: bool) -> None:
        inside, fitted_to = np.zeros(len(self.facets), dtype=bool), 0
        rim = np.array([seed])
        while True:
            refused = [rim[:0]]
            while len(rim):
                fits = self._lies_on(surface, rim)
                inside[rim[fits]] = True
                refused.append(rim[~fits])
                rim = np.unique(self.neighbours[rim[fits]].indices)
                rim = rim[~inside[rim] & (self.labels[rim] == UNKNOWN)]
            members = np.flatnonzero(inside)
            nodes = np.unique(self.facets[members])
            if len(nodes) <= max(fitted_to, _TO_FIT):
                break
            # A fit to more nodes reaches further.
            sample = self.points[None, nodes[:: 1 + len(nodes) // _MOST_IN_A_REFIT]]
            surface = refitted(surface, sample, np.ones(sample.shape[:2], dtype=bool), ruled)
            rim, fitted_to = np.setdiff1d(np.concatenate(refused), members), len(nodes)
        if fitted_to and self._is_proven(surface, nodes, float(np.median(self.widths[members]))):
            self.labels[members] = seed
            self.surfaces.put(members, surface)

    def _lies_on(self, surface: Tori, facets: Indices) -> Flags:
        corners = self.points[self.facets[facets]]
        misses = np.abs(surface.distances(corners.reshape(1, -1, 3))).reshape(-1, 3).max(axis=1)
        each = surface[np.zeros(len(facets), dtype=np.int64)]
        normals = each.normals(corners.mean(axis=1), _ON_IT * self.widths[facets])
        alike = np.sum(normals * self.normals[facets], axis=1) > np.cos(self.angle)
        return np.asarray(alike & (misses < _ON_IT * self.widths[facets]))

    def _is_proven(self, surface: Tori, nodes: Indices, width: float) -> bool:
        """Whether enough rows of nodes cross each of its curves."""
        along, height, around = (each[0] for each in surface.unrolled(self.points[None, nodes]))
        profile, parallel = surface.bends[0, 0], float(np.hypot(*surface.bends[0, 1:]))
        angles = np.arctan2(profile * along, 1 - profile * height)
        return all(
            np.ptp(turn) < STRAIGHT or _has_rows(turn, _SAME_ROW * width * bend)
            for turn, bend in ((angles, abs(profile)), (around, parallel))
        )


def _has_rows(places: Floats, apart: float) -> bool:
    for _ in range(_ROWS - 1):
        places = places[places > places.min(initial=np.inf) + apart]
    return bool(len(places))


def _is_a_strip(nodes: Floats, side: Floats, near: float) -> bool:
    """Whether the nodes lie on two lines, of which `side` (2, 3) is one."""
    rest = nodes[_off_a_line(nodes, *side) > near]
    if len(rest) <= 2:
        return True
    far = rest[np.linalg.norm(rest - rest[0], axis=1).argmax()]
    return bool(_off_a_line(rest, rest[0], far).max() <= near)


def _off_a_line(points: Floats, start: Floats, end: Floats) -> Floats:
    way = (end - start) / np.linalg.norm(end - start)
    return np.asarray(np.linalg.norm(np.cross(points - start, way), axis=1))
