"""Nodal stresses by patch recovery (Zienkiewicz and Zhu), within one body.

Around each corner node, a full quadratic is fitted to the stresses at the quadrature points.
A node takes its value from the patches of the corners that it belongs to. Patches centred on the
boundary are one-sided, so boundary nodes take theirs from the patches just inside.
"""

from itertools import combinations_with_replacement

import numpy as np
from scipy.sparse import coo_array, csr_array

from proofstress.arrays import Floats, Indices
from proofstress.meshing.mesh import EDGES, Mesh

_NEIGHBOUR, _ONE_SIDED = 1e-3, 1e-6  # weights, against 1 for a node's own inner patch


def recover(mesh: Mesh, sample_points: Floats, samples: Floats) -> Floats:
    """From samples (cells, points, parts) at (cells, points, dimension) to (nodes, parts)."""
    corners = mesh.cells[:, : mesh.dimension + 1]
    patches, patch_of = np.unique(corners, return_inverse=True)
    reach = np.zeros(len(patches))
    np.maximum.at(reach, patch_of, np.ptp(mesh.points[corners], axis=1).max(axis=1)[:, None])

    def monomials(points: Floats, patch: Indices) -> Floats:
        return _monomials((points - mesh.points[patches[patch], None]) / reach[patch, None, None])

    normal, right = [], []
    for patch in patch_of.T:
        terms = monomials(sample_points, patch)
        transposed, add_up = terms.transpose(0, 2, 1), _summing(patch, len(patches))
        normal.append(add_up @ (transposed @ terms).reshape(len(patch), -1))
        right.append(add_up @ (transposed @ samples).reshape(len(patch), -1))
    count = terms.shape[-1]
    matrices = np.sum(normal, axis=0).reshape(-1, count, count)
    # A patch of one cell may not fix every curvature; leave those at zero.
    matrices += np.diag(1e-11 * (np.arange(count) > mesh.dimension))
    fits = np.linalg.solve(matrices, np.sum(right, axis=0).reshape(len(patches), count, -1))

    inner = ~np.isin(patches, mesh.skin)
    add_up = _summing(mesh.cells.ravel(), len(mesh.points))
    total, weight = np.zeros((len(mesh.points), samples.shape[-1])), np.zeros(len(mesh.points))
    for corner, patch in enumerate(patch_of.T):
        trust = np.where(inner[patch, None], _closeness(mesh.dimension, corner), _ONE_SIDED)
        values = monomials(mesh.points[mesh.cells], patch) @ fits[patch]
        total += add_up @ (trust[:, :, None] * values).reshape(trust.size, -1)
        weight += add_up @ trust.ravel()
    return total / weight[:, None]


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
