"""The way down to a coarse level: from quadratic elements to linear ones, and on to PyAMG."""

import numpy as np
from scipy.sparse import coo_array, csr_array

from proofstress.arrays import Indices
from proofstress.meshing.mesh import distinct


def from_corners(edges: Indices, count: int) -> csr_array:
    """(nodes, corners), with the corners in rising order. An edge may be listed twice."""
    corners = distinct(edges[:, :2])
    middle, first = np.unique(edges[:, 2], return_index=True)
    rows = np.concatenate([corners, middle, middle])
    parents = np.concatenate([corners, *edges[first, :2].T])
    weights = np.where(np.arange(len(rows)) < len(corners), 1.0, 0.5)
    places = rows.astype(np.int32), np.searchsorted(corners, parents).astype(np.int32)
    return coo_array((weights, places), (count, len(corners))).tocsr()


def for_pyamg(matrix: csr_array) -> csr_array:
    """PyAMG takes 32-bit indices alone, which SciPy does not promise."""
    parts = matrix.data, matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return csr_array(parts, matrix.shape)
