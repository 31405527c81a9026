"""Where rays meet the surface of a mesh: the thickness of its walls, and the width of its gaps."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Floats, Indices
from proofstress.meshing.mesh import FLAT_TRIANGLES, Mesh, shape_values

_BRANCHES = 4  # of the tree of boxes
_RAYS_AT_ONCE = 4000
_EDGE = 1e-9  # of a flat: a ray along the line between two meets both
_CUTS = np.linspace(0, 1, 9)  # an edge of 15° is then within 0.02 % of its radius


@dataclass(frozen=True, eq=False)
class Hits:
    """The first for each ray. One that meets nothing has an infinite distance."""

    distances: Floats
    facets: Indices  # (rays, nodes of a facet)
    shapes: Floats  # (rays, nodes of a facet)

    def of(self, nodal: Floats) -> Floats:
        return np.asarray(np.einsum("rn,rnd->rd", self.shapes, nodal[self.facets]))


class Surface:
    """Facets that are wound outwards, as flats in a tree of boxes."""

    def __init__(self, mesh: Mesh, facets: Indices | None = None) -> None:
        self.facets = mesh.skin if facets is None else facets
        if mesh.dimension == 3:
            self._shapes = np.eye(6)[np.array(FLAT_TRIANGLES)]
        else:
            self._shapes = np.stack([shape_values(e[:, None]) for e in (_CUTS[:-1], _CUTS[1:])], 1)
        flats = self._shapes @ mesh.points[self.facets][:, None]
        flats = flats.reshape(-1, mesh.dimension, mesh.dimension)
        self._order = KDTree(np.einsum("fcd->fd", flats), _BRANCHES, compact_nodes=False).indices
        self._flats = flats[self._order]
        self._owners = mesh.piece_of_node[self.facets[self._order // len(self._shapes), 0]]
        margin = 1e-9 * mesh.size
        corners = np.ascontiguousarray(self._flats.transpose(1, 2, 0))
        # From the root down, each as (dimension, boxes): numpy is slow along a short last axis.
        self._boxes = [(corners.min(axis=0) - margin, corners.max(axis=0) + margin)]
        while (count := self._boxes[0][0].shape[1]) > 1:
            (low, high), starts = self._boxes[0], np.arange(0, count, _BRANCHES)
            above = np.minimum.reduceat(low, starts, 1), np.maximum.reduceat(high, starts, 1)
            self._boxes.insert(0, above)

    def cast(
        self,
        origins: Floats,
        ways: Floats,
        reach: float | Floats = np.inf,
        facing: float = 1e-6,
        within: Indices | None = None,
    ) -> Hits:
        """A ray meets a flat if the cosine between it and the normal is at least `facing`.

        So a positive figure finds where it leaves the material, and a negative one where it enters.
        `within` holds each ray to one piece of the mesh, so that it ignores those that touch it.
        """
        distances, flats = np.full(len(origins), np.inf), np.zeros(len(origins), dtype=np.int64)
        mixes, reach = np.zeros(origins.shape), np.broadcast_to(reach, len(origins))
        for start in range(0, len(origins), _RAYS_AT_ONCE):
            rays = np.arange(start, min(start + _RAYS_AT_ONCE, len(origins)))
            rays, near = self._near(rays, origins, ways, reach)
            if within is not None:
                own = self._owners[near] == within[rays]
                rays, near = rays[own], near[own]
            corners = self._flats[near]
            sides = corners[:, 1:] - corners[:, :1]
            normals = (
                np.cross(*sides.swapaxes(0, 1))
                if ways.shape[1] == 3
                else sides[:, 0, ::-1] * [1, -1]
            )
            cosines = np.sum(normals * ways[rays], axis=1) / np.linalg.norm(normals, axis=1)
            faces = np.flatnonzero(cosines / facing >= 1)
            rays, near, corners, sides = rays[faces], near[faces], corners[faces], sides[faces]
            frames = np.concatenate([-ways[rays, None], sides], axis=1).swapaxes(1, 2)
            solved = np.linalg.solve(frames, (origins[rays] - corners[:, 0])[..., None])[..., 0]
            length, mix = solved[:, 0], np.c_[1 - solved[:, 1:].sum(axis=1), solved[:, 1:]]
            met = np.flatnonzero((mix.min(axis=1) > -_EDGE) & (length > 0) & (length < reach[rays]))
            met = met[np.argsort(length[met])]
            met = met[np.unique(rays[met], return_index=True)[1]]
            distances[rays[met]], flats[rays[met]], mixes[rays[met]] = (
                length[met],
                near[met],
                mix[met],
            )
        facet, flat = np.divmod(self._order[flats], len(self._shapes))
        return Hits(
            distances, self.facets[facet], np.einsum("rc,rcn->rn", mixes, self._shapes[flat])
        )

    def _near(
        self, rays: Indices, origins: Floats, ways: Floats, reach: Floats
    ) -> tuple[Indices, Indices]:
        """Each ray with each flat whose box it passes through."""
        pace = 1 / np.where(np.abs(ways[rays]) < 1e-30, 1e-30, ways[rays])
        known = np.ascontiguousarray(np.column_stack([origins[rays], pace, reach[rays]]).T)
        which, boxes, dimension = np.arange(len(rays)), np.zeros_like(rays), origins.shape[1]
        for low, high in self._boxes[1:]:
            boxes, ray = (
                _BRANCHES * boxes + np.arange(_BRANCHES)[:, None],
                known.take(which, axis=1),
            )
            enters, leaves = np.zeros(boxes.shape), np.where(boxes < low.shape[1], ray[-1], -1.0)
            for axis in range(dimension):
                first, second = (
                    (ends[axis].take(boxes, mode="clip") - ray[axis]) * ray[dimension + axis]
                    for ends in (low, high)
                )
                np.maximum(enters, np.minimum(first, second), out=enters)
                np.minimum(leaves, np.maximum(first, second), out=leaves)
            pair, branch = np.nonzero((enters <= leaves).T)
            which, boxes = which[pair], boxes[branch, pair]
        return rays[which], boxes
