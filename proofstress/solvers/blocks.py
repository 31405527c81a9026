"""A symmetric matrix of 3x3 blocks, and the stiffness of ten-node tetrahedra as one."""

from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from scipy.sparse import bsr_array

from proofstress.arrays import Floats, Indices
from proofstress.errors import SolveError
from proofstress.machine import in_parallel, threads
from proofstress.meshing.mesh import shape_gradients
from proofstress.solvers import cell_kernels, kernels
from proofstress.solvers.continuum import CURVED, STRAIGHT, Continuum

_WORTH_A_THREAD = 20_000  # blocks


class SymmetricBlocks:
    """Stored as `kernels` describes. Vectors are (rows, 3)."""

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
    def _crossing(self) -> tuple[Any, Any, Floats]:
        (_, columns, blocks), rows = self.parts, self.rows()
        ends = np.repeat([high for _, high in self.shares], [b - a for a, b in self.shares])
        slots = np.flatnonzero(columns >= ends[rows])
        return rows[slots].astype(np.uint32), columns[slots], blocks[slots]

    def __matmul__(self, x: Floats) -> Floats:
        y = np.empty_like(x)
        in_parallel(
            lambda share: kernels.multiply(share[0], share[1], self.parts, x, y), self.shares
        )
        kernels.spill(*self._crossing, x, y)
        return y

    def diagonal(self) -> Floats:
        starts, _, blocks = self.parts
        return np.asarray(2 * blocks[starts[:-1]])

    def upper(self) -> Any:
        starts, columns, blocks = self.parts
        parts = blocks, columns.view(np.int32), starts.view(np.int32)
        return bsr_array(parts, shape=(3 * self.size,) * 2)

    def whole(self) -> Any:
        return self.upper() + self.upper().T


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
