"""Products with many symmetric matrices, of which only the upper triangles are stored.

They are too large for the cache, so the time goes into reading them.
"""

from typing import Any

import numpy as np

from proofstress.solvers.compiler import compiled


@compiled
def multiply(triangles: Any, pairs: Any, products: Any) -> None:
    """Add each matrix times its two vectors, (matrices, 2, size), to `products`.

    A triangle is stored row by row, with its diagonal halved.
    """
    size = np.uint64(pairs.shape[2])
    for which in range(len(triangles)):
        triangle, start = triangles[which], np.uint64(0)
        x, y, to_x, to_y = pairs[which, 0], pairs[which, 1], products[which, 0], products[which, 1]
        for row in range(size):
            own_x, own_y, sum_x, sum_y = x[row], y[row], 0.0, 0.0
            for j in range(size - row):
                entry = np.float64(triangle[start + j])
                sum_x += entry * x[row + j]
                sum_y += entry * y[row + j]
                to_x[row + j] += entry * own_x
                to_y[row + j] += entry * own_y
            to_x[row] += sum_x
            to_y[row] += sum_y
            start += size - row


def triangle_of(matrix: Any) -> Any:
    """Of its symmetric part."""
    return ((matrix + matrix.T - np.diag(matrix.diagonal())) / 2)[np.tri(len(matrix), dtype=bool).T]
