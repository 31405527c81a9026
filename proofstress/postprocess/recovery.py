"""Nodal stresses by patch recovery (Zienkiewicz and Zhu), within one body.

Around each corner node, a full quadratic is fitted to the stresses at the quadrature points.
A node takes its value from the patches of the corners that it belongs to. Patches centred on the
boundary are one-sided, so boundary nodes take theirs from the patches just inside. Each fit
counts for less the more it has to extrapolate.
"""

import math
from functools import partial
from itertools import combinations_with_replacement

import numpy as np
from scipy.sparse import coo_array, csr_array

from proofstress.arrays import Floats, Indices
from proofstress.machine import in_chunks, in_shares
from proofstress.meshing.mesh import EDGES, Mesh
from proofstress.solvers.continuum import in_space

_RIDGE = 1e-3  # keeps a patch of few cells from making curvature out of noise
_WORTH_COMPILING = 2500  # triangles: the fits of a few states then take as long as loading it
_NEIGHBOUR, _ONE_SIDED = 1e-3, 1e-5  # weights, against 1 for a node's own inner patch


class Patches:
    """The cells around each corner node."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, corners = mesh, mesh.cells[:, : mesh.dimension + 1]
        counts = np.bincount(corners.ravel(), minlength=len(mesh.points))
        self.centres = np.flatnonzero(counts)
        # Each patch's corners stand together in this order, so each piece of work owns its patches.
        self.members = np.argsort(corners.ravel(), kind="stable")
        self.starts = np.r_[0, np.cumsum(counts[self.centres])]
        spans = np.ptp(mesh.points[corners.T], axis=0).max(axis=1)
        self.reaches = np.maximum.reduceat(
            spans[self.members // corners.shape[1]], self.starts[:-1]
        )
        self.inner = np.bincount(mesh.skin.ravel(), minlength=len(counts))[self.centres] == 0
        self.closeness = np.array([_closeness(mesh.dimension, n) for n in range(corners.shape[1])])

    def sums(self, sample_points: Floats, samples: Floats) -> Floats:
        """At each node, the weighted sum of the fits, and last that of the weights."""
        total = np.zeros((len(self.mesh.points), samples.shape[-1] + 1))
        fit = partial(self._fit, sample_points, samples)
        for nodes, shares in in_chunks(fit, len(self.centres), 400):
            total[nodes] += shares
        return total

    def compiled_sums(self, sample_points: Floats, samples: Floats) -> Floats:
        """The same where the solver has loaded the compiler, or would repay that."""
        from proofstress.postprocess.patch_kernel import add_fits

        mesh = _in_space(self.mesh.points), np.ascontiguousarray(self.mesh.cells)
        patches = self.centres, self.reaches, self.inner, self.starts, self.members
        known = _in_space(sample_points), np.ascontiguousarray(samples)
        weights = self.closeness, _ONE_SIDED, _RIDGE

        def share(part: slice) -> Floats:
            total = np.zeros((len(self.mesh.points), samples.shape[-1] + 1))
            add_fits(part.start, part.stop, mesh, patches, known, weights, total)
            return total

        first, *others = in_shares(share, len(self.centres))
        return sum(others, first)

    def _fit(self, sample_points: Floats, samples: Floats, part: slice) -> tuple[Indices, Floats]:
        mesh, first, last = self.mesh, part.start, part.stop
        starts, terms = self.starts[first : last + 1], math.comb(mesh.dimension + 2, 2)
        cell, corner = np.divmod(self.members[starts[0] : starts[-1]], mesh.dimension + 1)
        patch = np.repeat(np.arange(first, last), np.diff(starts))
        centres, reaches = mesh.points[self.centres[patch], None], self.reaches[patch, None, None]
        known = _monomials((sample_points[cell] - centres) / reaches)
        products = known.transpose(0, 2, 1) @ np.concatenate([known, samples[cell]], axis=-1)
        sums = _summing(patch - first, last - first) @ products.reshape(len(cell), -1)
        matrices, right = np.split(sums.reshape(last - first, terms, -1), [terms], axis=-1)
        inverses = np.linalg.inv(matrices + np.diag(_RIDGE * (np.arange(terms) > mesh.dimension)))
        wanted = _monomials((mesh.points[mesh.cells[cell]] - centres) / reaches)
        values = wanted @ (inverses @ right)[patch - first]
        variances = np.sum(wanted @ inverses[patch - first] * wanted, axis=-1)
        closeness = np.where(self.inner[patch, None], self.closeness[corner], _ONE_SIDED)
        trust = (closeness / variances)[..., None]
        nodes, place = np.unique(mesh.cells[cell], return_inverse=True)
        weighted = np.concatenate([trust * values, trust], axis=-1).reshape(trust.size, -1)
        return nodes, _summing(place.ravel(), len(nodes)) @ weighted


def recover(mesh: Mesh, sample_points: Floats, samples: Floats) -> Floats:
    """From samples (cells, points, parts) at (cells, points, dimension) to (nodes, parts)."""
    patches = Patches(mesh)
    is_large = mesh.dimension == 3 or len(mesh.cells) > _WORTH_COMPILING
    total = (patches.compiled_sums if is_large else patches.sums)(sample_points, samples)
    return total[:, :-1] / total[:, -1:]


def _in_space(points: Floats) -> Floats:
    return np.ascontiguousarray(points if points.shape[-1] == 3 else in_space(points))


def _closeness(dimension: int, corner: int) -> Floats:
    owners = [(each,) for each in range(dimension + 1)] + list(EDGES[dimension])
    return np.array([1.0 if corner in each else _NEIGHBOUR for each in owners])


def _monomials(offsets: Floats) -> Floats:
    linear = [np.ones(offsets.shape[:-1]), *np.moveaxis(offsets, -1, 0)]
    return np.stack([a * b for a, b in combinations_with_replacement(linear, 2)], axis=-1)


def _summing(targets: Indices, count: int) -> csr_array:
    """The matrix that adds row i into row targets[i]."""
    entries = np.ones(len(targets)), (targets, np.arange(len(targets)))
    return coo_array(entries, (count, len(targets))).tocsr()
