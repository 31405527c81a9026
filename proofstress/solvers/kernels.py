"""The inner loops of the solver in three dimensions, compiled by numba on first use.

A matrix is stored as 3x3 blocks U, row by row, such that the whole is U + Uᵀ. So each pair of
nodes is stored once and each diagonal block is halved. All kernels release the interpreter's lock.
Each takes a range of rows, which is one thread's share.
"""

from typing import Any

import numpy as np

from proofstress.solvers.compiler import compiled


@compiled
def multiply(low: int, high: int, matrix: Any, x: Any, y: Any) -> None:
    """y = (U + Uᵀ) x on these rows, but for what other threads' rows add: see `spill`."""
    starts, columns, blocks = matrix
    for row in range(low, high):
        y[row, 0] = y[row, 1] = y[row, 2] = 0.0
    for row in range(np.uint32(low), np.uint32(high)):
        x0, x1, x2, y0, y1, y2 = x[row, 0], x[row, 1], x[row, 2], 0.0, 0.0, 0.0
        for slot in range(starts[row], starts[row + 1]):
            column, a = columns[slot], blocks[slot]
            a00, a01, a02, a10, a11 = a[0, 0], a[0, 1], a[0, 2], a[1, 0], a[1, 1]
            a12, a20, a21, a22 = a[1, 2], a[2, 0], a[2, 1], a[2, 2]
            z0, z1, z2 = x[column, 0], x[column, 1], x[column, 2]
            y0 += a00 * z0 + a01 * z1 + a02 * z2
            y1 += a10 * z0 + a11 * z1 + a12 * z2
            y2 += a20 * z0 + a21 * z1 + a22 * z2
            if column < high:
                y[column, 0] += a00 * x0 + a10 * x1 + a20 * x2
                y[column, 1] += a01 * x0 + a11 * x1 + a21 * x2
                y[column, 2] += a02 * x0 + a12 * x1 + a22 * x2
        y[row, 0] += y0
        y[row, 1] += y1
        y[row, 2] += y2


@compiled
def spill(rows: Any, columns: Any, blocks: Any, x: Any, y: Any) -> None:
    """Add the transposed blocks that reach from one thread's rows into another's."""
    for slot in range(len(rows)):
        for i in range(3):
            for j in range(3):
                y[columns[slot], j] += blocks[slot, i, j] * x[rows[slot], i]


@compiled
def relax(
    low: int, high: int, inverses: Any, residual: Any, kept: float, gain: float, step: Any, x: Any
) -> None:
    """step = kept step + gain D⁻¹ residual, and x += step."""
    for row in range(low, high):
        r0, r1, r2 = residual[row, 0], residual[row, 1], residual[row, 2]
        for i in range(3):
            a = inverses[row, i]
            step[row, i] = kept * step[row, i] + gain * (a[0] * r0 + a[1] * r1 + a[2] * r2)
            x[row, i] += step[row, i]
