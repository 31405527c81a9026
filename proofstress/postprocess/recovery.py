"""Nodal stresses by patch recovery (Zienkiewicz and Zhu), within one body.

Around each corner node, a full quadratic is fitted to the stresses at the quadrature points.
A node takes its value from the patches of the corners that it belongs to. Patches centred on the
boundary are one-sided, so boundary nodes take theirs from the patches just inside. Each fit
counts for less the more it has to extrapolate.
"""

import math
from itertools import combinations_with_replacement

import numpy as np
from scipy.sparse import coo_array, csr_array

from proofstress.arrays import Floats, Indices
from proofstress.machine import in_chunks
from proofstress.meshing.mesh import EDGES, Mesh

_RIDGE = 1e-3  # keeps a patch of few cells from making curvature out of noise
_NEIGHBOUR, _ONE_SIDED = 1e-3, 1e-5  # weights, against 1 for a node's own inner patch


def recover(mesh: Mesh, sample_points: Floats, samples: Floats) -> Floats:
    """From samples (cells, points, parts) at (cells, points, dimension) to (nodes, parts)."""
    corners = mesh.cells[:, : mesh.dimension + 1]
    patches, patch_of = np.unique(corners, return_inverse=True)
    reach = np.zeros(len(patches))
    np.maximum.at(reach, patch_of, np.ptp(mesh.points[corners], axis=1).max(axis=1)[:, None])

    centres, terms = mesh.points[patches], math.comb(mesh.dimension + 2, 2)

    def monomials(points: Floats, patch: Indices) -> Floats:
        return _monomials((points - centres[patch, None]) / reach[patch, None, None])

    # Each patch's cells stand together in this order, so each piece of work owns its patches.
    order = np.argsort(patch_of.ravel(), kind="stable")
    starts = np.searchsorted(patch_of.ravel()[order], np.arange(len(patches) + 1))
    inner = ~np.isin(patches, mesh.skin)
    closeness = np.array([_closeness(mesh.dimension, each) for each in range(mesh.dimension + 1)])

    def fit(part: slice) -> tuple[Indices, Floats]:
        first, last, _ = part.indices(len(patches))
        cell, corner = np.divmod(order[starts[first] : starts[last]], mesh.dimension + 1)
        patch = patch_of[cell, corner]
        known = monomials(sample_points[cell], patch)
        products = known.transpose(0, 2, 1) @ np.concatenate([known, samples[cell]], axis=-1)
        sums = _summing(patch - first, last - first) @ products.reshape(len(cell), -1)
        matrices, right = np.split(sums.reshape(last - first, terms, -1), [terms], axis=-1)
        inverses = np.linalg.inv(matrices + np.diag(_RIDGE * (np.arange(terms) > mesh.dimension)))
        wanted = monomials(mesh.points[mesh.cells[cell]], patch)
        values = wanted @ (inverses @ right)[patch - first]
        variances = np.sum(wanted @ inverses[patch - first] * wanted, axis=-1)
        trust = (np.where(inner[patch, None], closeness[corner], _ONE_SIDED) / variances)[..., None]
        nodes, place = np.unique(mesh.cells[cell], return_inverse=True)
        weighted = np.concatenate([trust * values, trust], axis=-1).reshape(trust.size, -1)
        return nodes, _summing(place.ravel(), len(nodes)) @ weighted

    total = np.zeros((len(mesh.points), samples.shape[-1] + 1))
    for nodes, shares in in_chunks(fit, len(patches), 400):
        total[nodes] += shares
    return total[:, :-1] / total[:, -1:]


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
