"""Which facets of the skin are held in which directions, and where that changes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.features import Ridges
from proofstress.meshing.mesh import Mesh
from proofstress.solvers.continuum import in_space
from proofstress.solvers.restraints import Cyclic

_ALONG_THE_NORMAL = 0.999  # a cosine
_SAME = 0.05  # between two projectors: their directions are within three degrees


@dataclass(frozen=True, eq=False)
class Corners:
    """The ridges of the skin as the whole part has them: a sector's cuts are no faces of it."""

    ridges: Ridges
    nodes: Indices  # (ridges, 2) the one at which each facet meets it
    turns: Floats | None  # (ridges, 2, 3, 3) from where each facet lies in the mesh to the ridge
    at_a_cut: Flags


def joined_at_the_cuts(mesh: Mesh, ridges: Ridges, cyclic: Cyclic | None) -> Corners:
    middles = ridges.nodes[:, -1]
    nodes, at_a_cut = np.column_stack([middles, middles]), np.zeros(len(middles), dtype=bool)
    if not cyclic:
        return Corners(ridges, nodes, None, at_a_cut)
    twin_of, tied = np.full(len(mesh.points), -1), cyclic.tied
    twin_of[tied], twin_of[cyclic.twins[tied]] = cyclic.twins[tied], tied
    # A facet at the axis has one mid-side node that is its own twin.
    paired = np.sum(twin_of[mesh.skin[:, mesh.dimension :]] >= 0, axis=1)
    is_cut = (paired >= mesh.dimension - 1)[ridges.facets]
    ridge_at = np.full(len(mesh.points), -1)
    ridge_at[middles] = np.arange(len(middles))
    rim = np.flatnonzero((is_cut.sum(axis=1) == 1) & (twin_of[middles] >= 0))
    twin, side = ridge_at[twin_of[middles[rim]]], is_cut[rim].argmax(axis=1)
    outer = is_cut[twin].argmin(axis=1)
    turns = np.tile(np.eye(3), (len(middles), 2, 1, 1))
    turns[rim, side] = cyclic.frames[middles[rim]] @ cyclic.frames[middles[twin]].swapaxes(1, 2)
    facets, normals, angles = ridges.facets.copy(), ridges.normals.copy(), ridges.angles.copy()
    facets[rim, side], nodes[rim, side] = ridges.facets[twin, outer], middles[twin]
    turned = np.einsum("nij,nj->ni", turns[rim, side], in_space(ridges.normals[twin, outer]))
    normals[rim, side] = turned[:, : mesh.dimension]
    angles[rim] += ridges.angles[twin]
    angles[is_cut.all(axis=1)] = math.pi
    whole = replace(ridges, facets=facets, normals=normals, angles=angles)
    return Corners(whole, nodes, turns, is_cut.any(axis=1))


class HeldFaces:
    """`held` (nodes, 3) is along x, y and z. Each of `following` holds some nodes, in their order,
    in directions (n, 3) that follow the shape."""

    def __init__(
        self, mesh: Mesh, held: Flags, following: Sequence[tuple[Indices, Floats]]
    ) -> None:
        self.mesh, self.held, self.following = mesh, held, following
        self._cartesian: Flags = np.asarray(held[mesh.skin].all(axis=1))
        self._followed = [np.asarray(np.isin(mesh.skin, e).all(axis=1)) for e, _ in following]
        self._any_followed = np.any([np.zeros(len(mesh.skin), dtype=bool), *self._followed], axis=0)

    @property
    def at_all(self) -> Flags:
        """Of each facet of the skin."""
        return np.asarray(self._cartesian.any(axis=1) | self._any_followed)

    @property
    def patches(self) -> list[Indices]:
        return [self.mesh.skin[each] for each in (*self._cartesian.T, self._any_followed)]

    def alone(self) -> Flags:
        """The directions in which a node is held, but not as part of a face."""
        alone, skin = self.held.copy(), self.mesh.skin
        for direction in range(3):
            alone[skin[self._cartesian[:, direction]], direction] = False
        for (nodes, _), facets in zip(self.following, self._followed, strict=True):
            alone[np.setdiff1d(nodes, skin[facets])] = True
        return alone

    def beside(self, corners: Corners) -> tuple[Flags, Flags, Flags]:
        """For each ridge: whether its facets are held differently, whether each of them at most
        slides as a plane of symmetry does, and whether both do slide."""
        facets, within = corners.ridges.facets, slice(self.mesh.dimension)
        near = np.flatnonzero(self.at_all[facets].any(axis=1))
        facets, sums = facets[near], np.zeros((len(near), 2, 3, 3))
        sums += self._cartesian[facets][..., None] * np.eye(3)
        for (nodes, ways), followed in zip(self.following, self._followed, strict=True):
            here = ways[np.searchsorted(nodes, corners.nodes[near][followed[facets]])]
            sums[followed[facets]] += here[:, :, None] * here[:, None, :]
        if corners.turns is not None:
            sums = corners.turns[near] @ sums @ corners.turns[near].swapaxes(-1, -2)
        sizes, frames = np.linalg.eigh(sums[..., within, within])
        counts = sizes > _SAME**2
        projectors = (frames * counts[..., None, :]) @ frames.swapaxes(-1, -2)
        cosines = np.abs(np.sum(frames[..., -1] * corners.ridges.normals[near], axis=-1))
        slides = (counts.sum(axis=-1) == 1) & (cosines > _ALONG_THE_NORMAL)
        differ, at_most, both = np.zeros((3, len(corners.nodes)), dtype=bool)
        differ[near] = np.abs(projectors[:, 0] - projectors[:, 1]).max(axis=(1, 2)) > _SAME
        at_most[near], both[near] = (slides | ~counts.any(axis=-1)).all(axis=1), slides.all(axis=1)
        return differ, at_most, both
