"""The loops over ten-node tetrahedra, compiled: their stiffness, stress and softening.

Small vectors and tensors are tuples, which the compiler keeps in registers. A tensor is its rows.
"""

from typing import Any

import numpy as np

from proofstress.solvers.compiler import compiled

_ZERO = ((0.0, 0.0, 0.0),) * 3


@compiled
def _with_outer(tensor: Any, a: Any, b: Any) -> Any:
    """tensor + a ⊗ b"""
    x, y, z = tensor
    return (
        (x[0] + a[0] * b[0], x[1] + a[0] * b[1], x[2] + a[0] * b[2]),
        (y[0] + a[1] * b[0], y[1] + a[1] * b[1], y[2] + a[1] * b[2]),
        (z[0] + a[2] * b[0], z[1] + a[2] * b[1], z[2] + a[2] * b[2]),
    )


@compiled
def _cross(a: Any, b: Any) -> Any:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@compiled
def _dot(a: Any, b: Any) -> Any:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@compiled
def _times(tensor: Any, a: Any, factor: float) -> Any:
    return factor * _dot(tensor[0], a), factor * _dot(tensor[1], a), factor * _dot(tensor[2], a)


@compiled
def _row(table: Any, index: int) -> Any:
    return table[index, 0], table[index, 1], table[index, 2]


@compiled
def _hooke(gradient: Any, lame: float, shear: float) -> Any:
    """λ tr(G) I + μ (G + Gᵀ)"""
    x, y, z = gradient
    mean = lame * (x[0] + y[1] + z[2])
    xy, yz, xz = shear * (x[1] + y[0]), shear * (y[2] + z[1]), shear * (x[2] + z[0])
    return (
        (mean + 2 * shear * x[0], xy, xz),
        (xy, mean + 2 * shear * y[1], yz),
        (xz, yz, mean + 2 * shear * z[2]),
    )


@compiled
def _cofactors(points: Any, nodes: Any, local: Any) -> Any:
    """Of the Jacobian, with its determinant."""
    jacobian: Any = _ZERO
    for a in range(10):
        jacobian = _with_outer(jacobian, _row(points, nodes[a]), _row(local, a))
    x, y, z = jacobian
    cofactors = _cross(y, z), _cross(z, x), _cross(x, y)
    return cofactors, _dot(x, cofactors[0])


@compiled
def _fill_slopes(points: Any, nodes: Any, local: Any, slopes: Any) -> Any:
    """From the shapes' gradients (10, 3) in local coordinates to those in space. Returns det J."""
    cofactors, size = _cofactors(points, nodes, local)
    for a in range(10):
        slopes[a, 0], slopes[a, 1], slopes[a, 2] = _times(cofactors, _row(local, a), 1 / size)
    return size


@compiled
def _gradient(displacement: Any, nodes: Any, slopes: Any) -> Any:
    gradient: Any = _ZERO
    for a in range(10):
        gradient = _with_outer(gradient, _row(displacement, nodes[a]), _row(slopes, a))
    return gradient


@compiled
def fill_stress(points: Any, cells: Any, moduli: Any, local: Any, moved: Any, stress: Any) -> None:
    """(cells, points, 6) of the displacement `moved`. `local` is as in `add_cells`."""
    slopes = np.empty((10, 3))
    for cell in range(len(cells)):
        for q in range(len(local)):
            _fill_slopes(points, cells[cell], local[q], slopes)
            x, y, z = _hooke(
                _gradient(moved, cells[cell], slopes), moduli[cell, 0], moduli[cell, 1]
            )
            for part, value in enumerate((x[0], y[1], z[2], x[1], y[2], x[2])):
                stress[cell, q, part] = value


@compiled
def add_swelling(
    points: Any, cells: Any, is_curved: Any, local: Any, held: Any, forces: Any
) -> None:
    """Add the integral of p ∇N. `held` (cells, points) is that pressure times each point's weight.

    A straight cell has one Jacobian, so its sum is taken in local coordinates.
    """
    slopes, mean = np.empty((10, 3)), np.empty((10, 3))
    for cell in range(len(cells)):
        nodes = cells[cell]
        if is_curved[cell]:
            for q in range(len(local)):
                push = held[cell, q] * _fill_slopes(points, nodes, local[q], slopes)
                for a in range(10):
                    for i in range(3):
                        forces[nodes[a], i] += push * slopes[a, i]
            continue
        mean.fill(0.0)
        for q in range(len(local)):
            for a in range(10):
                for i in range(3):
                    mean[a, i] += held[cell, q] * local[q, a, i]
        cofactors = _cofactors(points, nodes, local[0])[0]
        for a in range(10):
            for i, part in enumerate(_times(cofactors, _row(mean, a), 1.0)):
                forces[nodes[a], i] += part


@compiled
def pattern(cells: Any, count: int) -> Any:
    """(starts, columns): for each of `count` rows, itself and the later ones that share a cell."""
    firsts = np.zeros(count + 2, dtype=np.int64)
    for cell in range(len(cells)):
        for a in range(10):
            firsts[cells[cell, a] + 2] += 1
    for row in range(count):
        firsts[row + 2] += firsts[row + 1]
    cells_of = np.empty(cells.size, dtype=np.uint32)
    for cell in range(len(cells)):
        for a in range(10):
            cells_of[firsts[cells[cell, a] + 1]] = cell
            firsts[cells[cell, a] + 1] += 1
    # First the earlier rows of each column. Turning those round leaves each row's columns in order.
    rows, ends = np.empty(55 * len(cells) + 1, dtype=np.uint32), np.zeros(count + 1, dtype=np.int64)
    seen_in, used = np.full(count, -1), 0
    for column in range(count):
        for member in range(firsts[column], firsts[column + 1]):
            for a in range(10):
                row = rows[used] = cells[cells_of[member], a]
                used += (row <= column) & (seen_in[row] != column)
                seen_in[row] = column
        ends[column + 1] = used
    starts, columns = np.zeros(count + 2, dtype=np.uint32), np.empty(used, dtype=np.uint32)
    for slot in range(used):
        starts[rows[slot] + 2] += 1
    for row in range(count):
        starts[row + 2] += starts[row + 1]
    for column in range(count):
        for slot in range(ends[column], ends[column + 1]):
            columns[starts[rows[slot] + 1]] = column
            starts[rows[slot] + 1] += 1
    return starts[:-1], columns


@compiled
def add_cells(
    low: int,
    high: int,
    matrix: Any,  # (starts, columns, blocks), as `kernels` describes
    cells: Any,  # (cells, 10) nodes
    moduli: Any,  # (cells, 2)
    nodes: Any,  # (points, row of each node, frames or none, prestressing displacement or none)
    rule: Any,  # (shape gradients (points, 10, 3), weights)
) -> int:
    """Add λ ∇Na ⊗ ∇Nb + μ (∇Nb ⊗ ∇Na + ∇Na · ∇Nb I) for each pair of nodes of each cell.

    A prestress σ adds the geometric stiffness (∇Na · σ ∇Nb) I. Only the rows from `low` to `high`
    are filled. It stops at a cell that is flat or inside out, and returns it; else -1.
    """
    starts, columns, blocks = matrix
    (points, row_of, frames, moved), (local, weights) = nodes, rule
    slopes, weighted, pulled = np.empty(local.shape), np.empty(local.shape), np.empty(local.shape)
    rows, rising = np.empty(10, dtype=np.int64), np.empty(10, dtype=np.uint32)
    for cell in range(len(cells)):
        ours, lame, shear = False, moduli[cell, 0], moduli[cell, 1]
        for a in range(10):
            rows[a] = row_of[cells[cell, a]]
            ours |= low <= rows[a] < high
        if not ours:
            continue
        for q in range(len(weights)):
            volume = weights[q] * _fill_slopes(points, cells[cell], local[q], slopes[q])
            if volume <= 0:
                return cell
            for a in range(10):
                for i in range(3):
                    weighted[q, a, i] = volume * slopes[q, a, i]
            if len(moved):
                stress = _hooke(_gradient(moved, cells[cell], slopes[q]), lame, shear)
                for a in range(10):
                    pull = _times(stress, _row(slopes[q], a), 1.0)
                    pulled[q, a, 0], pulled[q, a, 1], pulled[q, a, 2] = pull
        for a in range(10):  # sorted by rank, which needs no branch
            rank = 0
            for b in range(10):
                rank += 10 * rows[b] + b < 10 * rows[a] + a
            rising[rank] = a
        for first in range(10):
            a = rising[first]
            if not low <= rows[a] < high:
                continue
            slot = starts[rows[a]]
            for second in range(first, 10):
                b = rising[second]
                outer: Any = _ZERO
                for q in range(len(weights)):
                    left = weighted[q, a, 0], weighted[q, a, 1], weighted[q, a, 2]
                    right = slopes[q, b, 0], slopes[q, b, 1], slopes[q, b, 2]
                    outer = _with_outer(outer, left, right)
                along = shear * (outer[0][0] + outer[1][1] + outer[2][2])
                for q in range(len(weights) if len(moved) else 0):
                    for i in range(3):
                        along += weighted[q, a, i] * pulled[q, b, i]
                (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = outer
                block = (
                    ((lame + shear) * xx + along, lame * xy + shear * yx, lame * xz + shear * zx),
                    (lame * yx + shear * xy, (lame + shear) * yy + along, lame * yz + shear * zy),
                    (lame * zx + shear * xz, lame * zy + shear * yz, (lame + shear) * zz + along),
                )
                if len(frames):
                    block = _turned(_turned(block, frames, cells[cell, b]), frames, cells[cell, a])
                if rows[a] == rows[b]:  # a node with itself, or with its twin in a thin sector
                    block = _hooke(block, 0.0, 0.25 if a == b else 0.5)
                while columns[slot] != rows[b]:
                    slot += np.uint32(1)
                for i, values in enumerate(block):
                    for j, value in enumerate(values):
                        blocks[slot, i, j] += value
    return -1


@compiled
def add_softening(matrix: Any, points: Any, cells: Any, stress: Any, rule: Any) -> None:
    """Add -∇Na · σ ∇Nb to a matrix that has a number in the place of each block."""
    (starts, columns, values), (local, weights) = matrix, rule
    slopes, sums = np.empty((10, 3)), np.empty((10, 10))
    for cell in range(len(cells)):
        sums.fill(0.0)
        for q in range(len(weights)):
            volume, s = (
                weights[q] * _fill_slopes(points, cells[cell], local[q], slopes),
                stress[cell, q],
            )
            tensor = (s[0], s[3], s[5]), (s[3], s[1], s[4]), (s[5], s[4], s[2])
            for a in range(10):
                pull = _times(tensor, _row(slopes, a), volume)
                for b in range(a + 1):
                    sums[a, b] -= _dot(pull, _row(slopes, b))
        for a in range(10):
            for b in range(a + 1):
                slot = starts[min(cells[cell, a], cells[cell, b])]
                while columns[slot] != max(cells[cell, a], cells[cell, b]):
                    slot += np.uint32(1)
                values[slot] += sums[a, b] * (0.5 if a == b else 1.0)


@compiled
def _turned(block: Any, frames: Any, node: int) -> Any:
    """(B F)ᵀ, with the frame F of a node."""
    return (
        _times(block, (frames[node, 0, 0], frames[node, 1, 0], frames[node, 2, 0]), 1.0),
        _times(block, (frames[node, 0, 1], frames[node, 1, 1], frames[node, 2, 1]), 1.0),
        _times(block, (frames[node, 0, 2], frames[node, 1, 2], frames[node, 2, 2]), 1.0),
    )
