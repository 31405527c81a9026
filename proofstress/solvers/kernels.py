"""The inner loops of the solver in three dimensions, compiled by numba on first use.

A matrix is stored as 3x3 blocks U, row by row, such that the whole is U + Uᵀ. So each pair of
nodes is stored once and each diagonal block is halved. All kernels release the interpreter's lock.
Each takes a range of rows, which is one thread's share.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

Kernel = TypeVar("Kernel", bound=Callable[..., None])


def _compiled(kernel: Kernel) -> Kernel:
    options: dict[str, Any] = {"nogil": True, "fastmath": True, "error_model": "numpy"}
    try:
        return cast(Kernel, numba.njit(cache=True, **options)(kernel))
    except RuntimeError:  # nowhere to keep the compiled code
        return cast(Kernel, numba.njit(**options)(kernel))


@_compiled
def add_cells(
    low: int,
    high: int,
    matrix: Any,  # (starts, columns, blocks)
    cells: Any,  # (cells, 10) nodes
    moduli: Any,  # (cells, 2)
    nodes: Any,  # (points, row of each node, frames or none, prestressing displacement or none)
    rule: Any,  # (shape gradients (points, 10, 3), weights)
) -> None:
    """Add λ ∇Na ⊗ ∇Nb + μ (∇Nb ⊗ ∇Na + ∇Na · ∇Nb I) for each pair of nodes of each cell.

    A prestress σ adds the geometric stiffness (∇Na · σ ∇Nb) I.
    """
    (starts, columns, blocks), (points, row_of, frames, moved), (local, weights) = (
        matrix,
        nodes,
        rule,
    )
    count = len(weights)
    slopes, jacobian = np.empty((10, 3, count)), np.empty((3, 3))
    cofactors, outer, block = np.empty((3, 3)), np.empty((3, 3)), np.empty((3, 3))
    pulled, volumes = np.zeros((10, 3, count)), np.empty(count)
    for cell in range(len(cells)):
        ours = False
        for a in range(10):
            ours |= low <= row_of[cells[cell, a]] < high
        if not ours:
            continue
        for q in range(count):
            for i in range(3):
                for j in range(3):
                    total = 0.0
                    for a in range(10):
                        total += points[cells[cell, a], i] * local[q, a, j]
                    jacobian[i, j] = total
            for i in range(3):
                for j in range(3):
                    k, m, n, p = (i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3
                    cofactors[i, j] = (
                        jacobian[k, n] * jacobian[m, p] - jacobian[k, p] * jacobian[m, n]
                    )
            size = 0.0
            for j in range(3):
                size += jacobian[0, j] * cofactors[0, j]
            root = np.sqrt(weights[q] / size)  # so that a product of two slopes holds the volume
            volumes[q] = weights[q] * size
            for a in range(10):
                for i in range(3):
                    total = 0.0
                    for j in range(3):
                        total += cofactors[i, j] * local[q, a, j]
                    slopes[a, i, q] = root * total
        lame, shear = moduli[cell, 0], moduli[cell, 1]
        if len(moved):
            _prestress(slopes, volumes, moved, cells[cell], lame, shear, outer, pulled)
        for a in range(10):
            row = row_of[cells[cell, a]]
            for b in range(10):
                column = row_of[cells[cell, b]]
                if column < row or not low <= row < high:
                    continue
                for i in range(3):
                    for j in range(3):
                        total = 0.0
                        for q in range(count):
                            total += slopes[a, i, q] * slopes[b, j, q]
                        outer[i, j] = total
                for i in range(3):
                    for j in range(3):
                        block[i, j] = lame * outer[i, j] + shear * outer[j, i]
                    block[i, i] += shear * (outer[0, 0] + outer[1, 1] + outer[2, 2])
                if len(moved):
                    total = 0.0
                    for i in range(3):
                        for q in range(count):
                            total += slopes[a, i, q] * pulled[b, i, q]
                    for i in range(3):
                        block[i, i] += total
                if len(frames):
                    _turn(block, frames[cells[cell, a]], frames[cells[cell, b]], outer)
                slot = starts[row]
                while columns[slot] != column:
                    slot += 1
                for i in range(3):
                    for j in range(3):
                        blocks[slot, i, j] += block[i, j] * (0.5 if column == row else 1.0)


@_compiled
def _prestress(
    slopes: Any,
    volumes: Any,
    moved: Any,
    nodes: Any,
    lame: float,
    shear: float,
    spare: Any,
    pulled: Any,
) -> None:
    """σ ∇Nb for each node b, with the stress of the displacement `moved`."""
    for q in range(len(volumes)):
        for i in range(3):
            for j in range(3):
                total = 0.0
                for a in range(10):
                    total += moved[nodes[a], i] * slopes[a, j, q]
                spare[i, j] = total / np.sqrt(volumes[q])
        swelling = lame * (spare[0, 0] + spare[1, 1] + spare[2, 2])
        for b in range(10):
            for i in range(3):
                total = swelling * slopes[b, i, q]
                for j in range(3):
                    total += shear * (spare[i, j] + spare[j, i]) * slopes[b, j, q]
                pulled[b, i, q] = total


@_compiled
def _turn(block: Any, left: Any, right: Any, spare: Any) -> None:
    for i in range(3):
        for j in range(3):
            spare[i, j] = (
                block[i, 0] * right[0, j] + block[i, 1] * right[1, j] + block[i, 2] * right[2, j]
            )
    for i in range(3):
        for j in range(3):
            block[i, j] = (
                left[0, i] * spare[0, j] + left[1, i] * spare[1, j] + left[2, i] * spare[2, j]
            )


@_compiled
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


@_compiled
def spill(rows: Any, columns: Any, blocks: Any, x: Any, y: Any) -> None:
    """Add the transposed blocks that reach from one thread's rows into another's."""
    for slot in range(len(rows)):
        for i in range(3):
            for j in range(3):
                y[columns[slot], j] += blocks[slot, i, j] * x[rows[slot], i]


@_compiled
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
