"""A symmetric matrix of 3x3 blocks, and the stiffness of ten-node tetrahedra as one."""

from functools import cached_property
from itertools import chain, pairwise
from typing import Any, Self

import numpy as np
from scipy.sparse import bsr_array

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import SolveError
from proofstress.machine import in_parallel, in_shares, threads
from proofstress.meshing.mesh import shape_gradients
from proofstress.solvers import cell_kernels, kernels
from proofstress.solvers.continuum import CURVED, STRAIGHT, Continuum

_WORTH_A_THREAD = 100_000  # blocks: fewer take less time than it does to wake one
_BLOCKS_AT_ONCE = 50_000  # of a product, whose size is not known ahead


def zeros(rows: int) -> Floats:
    """A vector for `kernels`. No row of it straddles two lines of the cache."""
    room = np.zeros(4 * rows + 3)
    start = -room.ctypes.data % 32 // 8
    return room[start : start + 4 * rows].reshape(rows, 4)


def padded(vector: Floats | Flags) -> Floats:
    """From (rows, 3) to a vector for `kernels`."""
    wider = zeros(len(vector))
    wider[:, :3] = vector
    return wider


class SymmetricBlocks:
    """Stored as `kernels` describes. It multiplies vectors (rows, 3)."""

    def __init__(self, starts: Any, columns: Any, blocks: Floats) -> None:
        self.parts = starts.astype(np.uint32), columns.astype(np.uint32), blocks
        self.size = len(starts) - 1
        count = max(1, min(threads(), len(columns) // _WORTH_A_THREAD))
        cuts = np.searchsorted(starts, np.linspace(0, len(columns), count + 1)[1:-1])
        self.shares = [(int(a), int(b)) for a, b in pairwise([0, *cuts, self.size])]

    @classmethod
    def of(cls, whole: Any) -> Self:
        """From a symmetric SciPy matrix with no empty diagonal block."""
        matrix = bsr_array(whole, blocksize=(3, 3))
        matrix.sort_indices()
        rows = np.repeat(np.arange(len(matrix.indptr) - 1), np.diff(matrix.indptr))
        kept = matrix.indices >= rows
        starts = np.r_[0, np.cumsum(np.bincount(rows[kept]))]
        blocks = matrix.data[kept]
        blocks[starts[:-1]] /= 2
        return cls(starts, matrix.indices[kept], blocks)

    def rows(self) -> Indices:
        """The row of each block."""
        return np.repeat(np.arange(self.size), np.diff(self.parts[0]))

    @cached_property
    def crossing(self) -> tuple[Any, Any, Floats]:
        """The rows, columns and blocks that reach from one thread's share into another's."""
        (starts, columns, blocks), slots = self.parts, [np.zeros(0, dtype=np.int64)]
        for low, high in self.shares[:-1]:
            slots.append(starts[low] + np.flatnonzero(columns[starts[low] : starts[high]] >= high))
        chosen = np.concatenate(slots)
        rows = np.searchsorted(starts, chosen, side="right") - 1
        return rows.astype(np.uint32), columns[chosen], with_spare(blocks[chosen])

    def times(self, x: Floats, y: Floats) -> Floats:
        """Into y. Both are `padded`."""
        in_parallel(lambda share: kernels.multiply(*share, self.parts, x, y), self.shares)
        kernels.spill(*self.crossing, x, y)
        return y

    def __matmul__(self, x: Floats) -> Floats:
        return self.times(padded(x), zeros(self.size))[:, :3].copy()

    def diagonal(self) -> Floats:
        starts, _, blocks = self.parts
        return np.asarray(2 * blocks[starts[:-1]])

    def upper(self) -> Any:
        starts, columns, blocks = self.parts
        parts = blocks, columns.view(np.int32), starts.view(np.int32)
        return bsr_array(parts, shape=(3 * self.size,) * 2)

    def whole(self) -> Any:
        return self.upper() + self.upper().T


def product(left: Any, right: Any) -> Any:
    """Of SciPy's matrices, in 3x3 blocks. Its own product is slower, and has one thread."""
    if not (left.nnz and right.nnz):
        return bsr_array((left.shape[0], right.shape[1]), blocksize=(3, 3))
    left, right = left.tobsr((3, 3)), right.tobsr((3, 3))
    first, second = (
        (each.indptr.astype(np.uint32), each.indices.astype(np.uint32), blocks)
        for each, blocks in (
            (left, np.ascontiguousarray(left.data)),
            (right, with_spare(right.data)),
        )
    )
    width = right.shape[1] // 3

    def pieces(rows: slice) -> list[tuple[Any, Any, Floats]]:
        done, low, room = [], rows.start, max(width, _BLOCKS_AT_ONCE)
        while low < rows.stop:
            ends = np.zeros(rows.stop - low + 1, dtype=np.int64)
            parts = ends, np.empty(room, dtype=np.int32), np.empty((room, 3, 3))
            count = kernels.fill_product(low, rows.stop, first, second, width, parts)
            done.append(
                (np.diff(ends[: count + 1]), parts[1][: ends[count]], parts[2][: ends[count]])
            )
            low += count
        return done

    every = chain.from_iterable(in_shares(pieces, left.shape[0] // 3))
    lengths, columns, blocks = map(np.concatenate, zip(*every, strict=True))
    starts = np.r_[0, np.cumsum(lengths)].astype(np.int32)
    return bsr_array((blocks, columns, starts), shape=(left.shape[0], right.shape[1]))


def with_spare(blocks: Floats) -> Floats:
    """A kernel reads one entry past a block."""
    return np.concatenate([blocks, np.zeros((1, 3, 3))])


def stiffness(
    continuum: Continuum,
    row_of: Indices,
    frames: Floats | None = None,
    prestressed_by: Floats | None = None,
) -> SymmetricBlocks:
    """`row_of` gives each node its row. With `frames`, each node's unknowns lie along its own."""
    mesh = continuum.mesh
    order = np.argsort(row_of[mesh.cells[:, 0]])
    starts, columns = cell_kernels.pattern(
        row_of[mesh.cells[order]].astype(np.uint32), row_of.max() + 1
    )
    matrix = SymmetricBlocks(starts, columns, np.zeros((len(columns), 3, 3)))
    nodes = (
        np.ascontiguousarray(mesh.points),
        row_of,
        np.zeros((0, 3, 3)) if frames is None else frames,
        np.zeros((0, 3)) if prestressed_by is None else np.ascontiguousarray(prestressed_by),
    )
    curved = mesh.is_curved[order]
    for chosen, (points, weights) in ((order[~curved], STRAIGHT), (order[curved], CURVED)):
        cells, rule = mesh.cells[chosen], (shape_gradients(points), weights)
        arguments = matrix.parts, cells, continuum.moduli[chosen], nodes, rule
        jobs = [(*share, *arguments) for share in matrix.shares]
        if (unusable := max(in_parallel(lambda job: cell_kernels.add_cells(*job), jobs))) >= 0:
            near = ", ".join(f"{x:.4g}" for x in mesh.points[cells[unusable]].mean(axis=0))
            raise SolveError(f"The mesh has an element that is flat or inverted, near ({near}) mm.")
    return matrix
