"""The inner loops of the iterative solver, compiled.

A matrix is stored as 3x3 blocks U, row by row, such that the whole is U + Uᵀ. So each pair of
nodes is stored once, and each diagonal block is halved and leads its row. A kernel that takes a
range of rows does one thread's share.

A vector is (rows, 4), and its last column is zero, so that a row fills a register. A block's row is
read with the entry that follows it in memory, and what comes of that entry is dropped.
"""

from typing import Any

import numpy as np

from proofstress.solvers.compiler import compiled
from proofstress.solvers.lanes import add_product, load, parts, splat, store


@compiled
def _block(blocks: Any, slot: Any) -> Any:
    return load(blocks, 9 * slot), load(blocks, 9 * slot + 3), load(blocks, 9 * slot + 6)


@compiled
def _gather(sums: Any, block: Any, lanes: Any) -> Any:
    """Towards a sum of blocks times vectors, which `_totals` ends."""
    return (
        add_product(sums[0], block[0], lanes),
        add_product(sums[1], block[1], lanes),
        add_product(sums[2], block[2], lanes),
    )


@compiled
def _totals(sums: Any) -> Any:
    x, y, z = parts(sums[0]), parts(sums[1]), parts(sums[2])
    return x[0] + x[1] + x[2], y[0] + y[1] + y[2], z[0] + z[1] + z[2]


@compiled
def _add_transposed(total: Any, block: Any, vector: Any) -> Any:
    total = add_product(total, block[0], splat(vector[0]))
    total = add_product(total, block[1], splat(vector[1]))
    return add_product(total, block[2], splat(vector[2]))


@compiled
def multiply(low: int, high: int, matrix: Any, x: Any, y: Any) -> None:
    """y = (U + Uᵀ) x on these rows, but for what other threads' rows add: see `spill`."""
    (starts, columns, blocks), zero = matrix, splat(0.0)
    for row in range(low, high):
        store(y, 4 * row, zero)
    for row in range(np.uint32(low), np.uint32(high)):
        own, sums, diagonal = (x[row, 0], x[row, 1], x[row, 2]), (zero, zero, zero), starts[row]
        for slot in range(diagonal + np.uint32(1), starts[row + 1]):
            column, block = columns[slot], _block(blocks, slot)
            sums = _gather(sums, block, load(x, 4 * column))
            if column < high:
                store(y, 4 * column, _add_transposed(load(y, 4 * column), block, own))
        for i, total in enumerate(_totals(sums)):  # nothing follows the last diagonal block
            for j, part in enumerate(own):
                total += 2 * blocks[diagonal, i, j] * part
            y[row, i] += total
        y[row, 3] = 0.0


@compiled
def spill(rows: Any, columns: Any, blocks: Any, x: Any, y: Any) -> None:
    """y[column] += blockᵀ x[row], for a list of blocks that ends with a spare one."""
    for slot in range(len(rows)):
        row, column = rows[slot], columns[slot]
        own = x[row, 0], x[row, 1], x[row, 2]
        store(y, 4 * column, _add_transposed(load(y, 4 * column), _block(blocks, slot), own))
        y[column, 3] = 0.0


@compiled
def sweep(
    low: int, high: int, way: int, inner: Any, inverses: Any, right: Any, x: Any, rest: Any
) -> None:
    """Gauss and Seidel on D + V + Vᵀ, which reads each block once. `rest` becomes -Vᵀ x.

    `way` is 1 up the rows, from any x. It is -1 down them, as from zero, and `rest` is then the
    residual. V is each row of U from after its diagonal block to its place in `ends`. `inverses` is
    D⁻¹, as (rows, 3, 4).
    """
    (starts, columns, blocks, ends), zero = inner, splat(0.0)
    for at in range(4 * low, 4 * high, 4):
        store(rest, at, zero)
    for count in range(high - low):
        row = np.uint32(low + count if way > 0 else high - 1 - count)
        sums, first, end = (zero, zero, zero), np.int64(starts[row]) + 1, np.int64(ends[row])
        slot: Any = first if way > 0 else end - 1  # so that memory is read in one direction
        for _ in range(end - first):
            sums = _gather(sums, _block(blocks, slot), load(x, 4 * columns[np.uint64(slot)]))
            slot += way
        a, b, c = _totals(sums)
        d, e, f = parts(add_product(load(right, 4 * row), load(rest, 4 * row), splat(1.0)))
        inverse = (
            load(inverses, 12 * row),
            load(inverses, 12 * row + 4),
            load(inverses, 12 * row + 8),
        )
        solved = _add_transposed(zero, inverse, (d - a, e - b, f - c))
        store(x, 4 * row, solved)
        a, b, c = parts(solved)
        for slot in range(first, end):
            at = 4 * columns[np.uint64(slot)]
            store(rest, at, _add_transposed(load(rest, at), _block(blocks, slot), (-a, -b, -c)))


@compiled
def add_interpolated(low: int, high: int, weights: Any, x: Any, y: Any) -> None:
    """y += W x, where each entry of the sparse W is a weight for each lane."""
    starts, columns, shares = weights
    for row in range(np.uint32(low), np.uint32(high)):
        total = load(y, 4 * row)
        for slot in range(starts[row], starts[row + 1]):
            total = add_product(total, load(shares, 4 * slot), load(x, 4 * columns[slot]))
        store(y, 4 * row, total)


@compiled
def add_coarsened(low: int, high: int, matrix: Any, gather: Any, spread: Any, coarse: Any) -> None:
    """Add these rows of Wᵀ U W to `coarse`, which has room for them. `gather` is Wᵀ."""
    (starts, columns, blocks), (firsts, others, sums) = matrix, coarse
    (child_starts, children, left), (parent_starts, parents, right) = gather, spread
    slot_of = np.zeros(len(firsts), dtype=np.uint32)
    for row in range(low, high):
        for target in range(firsts[row], firsts[row + 1]):
            slot_of[others[target]] = target
        for child in range(child_starts[row], child_starts[row + 1]):
            a, b, c = left[child, 0], left[child, 1], left[child, 2]
            for slot in range(starts[children[child]], starts[children[child] + 1]):
                for parent in range(parent_starts[columns[slot]], parent_starts[columns[slot] + 1]):
                    target = slot_of[parents[parent]]
                    for j in range(3):
                        share = right[parent, j]
                        sums[target, 0, j] += a * share * blocks[slot, 0, j]
                        sums[target, 1, j] += b * share * blocks[slot, 1, j]
                        sums[target, 2, j] += c * share * blocks[slot, 2, j]


@compiled
def fill_product(low: int, high: int, left: Any, right: Any, width: int, product: Any) -> int:
    """Rows of a product of matrices of 3x3 blocks, each as (starts, columns, blocks).

    `right` ends with a spare block. `product` is filled from its start, for as many of the rows as
    it has room. Returns how many that is.
    """
    (starts, middles, blocks), (firsts, columns, others), (ends, kept, filled) = (
        left,
        right,
        product,
    )
    row_of, met = np.full(width, -1), np.empty(width + 1, dtype=np.uint32)
    sums, zero = np.zeros((width, 3, 4)), splat(0.0)
    for row in range(low, high):
        count = 0
        for slot in range(starts[row], starts[row + 1]):
            x = blocks[slot, 0, 0], blocks[slot, 0, 1], blocks[slot, 0, 2]
            y = blocks[slot, 1, 0], blocks[slot, 1, 1], blocks[slot, 1, 2]
            z = blocks[slot, 2, 0], blocks[slot, 2, 1], blocks[slot, 2, 2]
            for other in range(firsts[middles[slot]], firsts[middles[slot] + 1]):
                column = met[count] = columns[other]
                count += row_of[column] != row
                row_of[column], block, at = row, _block(others, other), 12 * column
                store(sums, at, _add_transposed(load(sums, at), block, x))
                store(sums, at + 4, _add_transposed(load(sums, at + 4), block, y))
                store(sums, at + 8, _add_transposed(load(sums, at + 8), block, z))
        first = ends[row - low]
        if first + count > len(kept):
            return row - low
        for slot in range(first, first + count):
            column = kept[slot] = met[slot - first]
            for i in range(3):
                at = 12 * column + 4 * i
                filled[slot, i, 0], filled[slot, i, 1], filled[slot, i, 2] = parts(load(sums, at))
                store(sums, at, zero)
        ends[row - low + 1] = first + count
    return high - low


@compiled
def advance(length: float, direction: Any, image: Any, free: Any, x: Any, residual: Any) -> float:
    """A step of conjugate gradients. Returns the norm of the residual, where it is `free`."""
    zero = squares = splat(0.0)
    for at in range(0, x.size, 4):
        store(x, at, add_product(load(x, at), splat(length), load(direction, at)))
        left = add_product(load(residual, at), splat(-length), load(image, at))
        left = add_product(zero, left, load(free, at))
        store(residual, at, left)
        squares = add_product(squares, left, left)
    a, b, c = parts(squares)
    return float(np.sqrt(a + b + c))
