"""A multigrid cycle for quadratic elements.

The first coarse level is the linear element on the same mesh. Those below it come from smoothed
aggregation with the rigid motions. Each level is smoothed by a sweep of block Gauss-Seidel down
its rows before the coarse correction, and by one up them after it. That converges on any mesh, and
needs no eigenvalue. Vectors are `padded`.

A cycle waits for memory, not for arithmetic, so it reads its blocks in single precision. It stays
symmetric and positive, and the iterations around it keep every digit.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyamg.aggregation import fit_candidates, standard_aggregation
from scipy.linalg import eigvalsh_tridiagonal
from scipy.sparse import bsr_array, csr_array, diags_array

from proofstress.arrays import Flags, Floats, Indices
from proofstress.machine import in_parallel, in_shares
from proofstress.solvers import kernels
from proofstress.solvers.blocks import SymmetricBlocks, product, with_spare, zeros
from proofstress.solvers.continuum import inverted
from proofstress.solvers.direct import factorise
from proofstress.solvers.interpolation import for_pyamg

Preconditioner = Callable[[Floats], Floats]  # what it returns lasts until its next call
Correction = Callable[[Floats, Floats], None]  # from a residual, added to a solution

_SMALL = 1000  # rows of blocks: a level this small is factorised
_SHIFT = 1e-12  # of the diagonal, so that a body that is free to move can be factorised
_STIFFENING = 1e-10  # of a diagonal block's own entries, so that round-off leaves it regular
_LANCZOS_STEPS = 10  # bring the largest eigenvalue within a few per cent


class Smoother:
    """Unknowns that are `held` stay zero.

    Each thread sweeps its own share of the rows. The blocks that cross between shares act on the
    values from before the sweep, and half their norm on the diagonal keeps that convergent (after
    Baker et al. 2011).
    """

    def __init__(self, matrix: SymmetricBlocks, held: Flags) -> None:
        self.matrix, (rows, columns, crossing) = matrix, matrix.crossing
        within = matrix.parts[0][1:] - np.bincount(rows, minlength=matrix.size)
        self._inner = *matrix.parts[:2], _single(matrix.parts[2]), within.astype(np.uint32)

        ends, norms = np.r_[rows, columns], np.linalg.norm(crossing[:-1], axis=(1, 2))
        added = np.bincount(ends, np.tile(norms / 2, 2), matrix.size)
        border = np.flatnonzero(added).astype(np.uint32)
        # What the sweeps leave out of the matrix, negated, as `spill` takes it.
        across, spare = -crossing[:-1], crossing[-1:]
        blocks = across, across.swapaxes(1, 2), added[border, None, None] * np.eye(3), spare
        left_out = _single(np.concatenate(blocks))
        self._left_out = np.r_[ends, border], np.r_[columns, rows, border], left_out
        diagonal = matrix.diagonal()
        np.einsum("nii->ni", diagonal)[:] += added[:, None]
        self._inverses = zeros(3 * matrix.size).reshape(-1, 3, 4)
        self._inverses[..., :3] = free_inverses(diagonal, held)

    def cycle(self, correct: Correction) -> Preconditioner:
        """Smooth, correct from a coarser level, and smooth again."""
        x, rest, changed = (zeros(self.matrix.size) for _ in range(3))

        def sweep(way: int, right: Floats) -> None:
            arguments = way, self._inner, self._inverses, right, x, rest
            jobs = [(*share, *arguments) for share in self.matrix.shares]
            in_parallel(lambda job: kernels.sweep(*job), jobs)

        def apply(right: Floats) -> Floats:
            sweep(-1, right)
            kernels.spill(*self._left_out, x, rest)
            correct(rest, x)
            changed[:] = right
            kernels.spill(*self._left_out, x, changed)
            sweep(1, changed)
            return x

        return apply


def _single(blocks: Floats) -> Any:
    return blocks.astype(np.float32)


def free_inverses(diagonal: Floats, held: Flags) -> Floats:
    """Of diagonal blocks, on the unknowns that are not held."""
    blocks, some = diagonal * (1 + _STIFFENING * np.eye(3)), np.flatnonzero(held.any(axis=1))
    free = ~held[some, :, None] & ~held[some, None, :]
    blocks[some] = blocks[some] * free + np.eye(3) * held[some, None]
    inverses = inverted(blocks)[0]
    inverses[some] *= free
    return inverses


def factorised(whole: Any, held: Flags | None = None) -> Preconditioner:
    """The exact inverse on the unknowns that are not held."""
    diagonal = whole.diagonal()
    free = np.flatnonzero((diagonal > 0) if held is None else ~held.ravel())
    factors = factorise(csr_array(whole)[free][:, free] + diags_array(_SHIFT * diagonal[free]))
    places, x = free + free // 3, zeros(len(diagonal) // 3)

    def apply(right: Floats) -> Floats:
        x.fill(0.0)
        x.ravel()[places] = factors.solve(right.ravel()[places])
        return x

    return apply


class Multigrid:
    """`weights` (rows, corners) interpolates from the corner nodes, whose rows are `corners`.

    No aggregate spans two of their `groups`.
    """

    def __init__(
        self,
        matrix: SymmetricBlocks,
        held: Flags,
        weights: csr_array,
        corners: Indices,
        motions: Floats,
        groups: Indices | None = None,
    ) -> None:
        self.smoother, free = Smoother(matrix, held), ~held
        self.motions, self.corners = motions * free[corners, :, None], corners
        self._weights, self._free = weights, free
        self._groups = 0 * corners if groups is None else groups
        self._spread = _by_lanes(weights, free, free[corners])
        self._gather = _by_lanes(csr_array(weights.T), free[corners], free)
        self.linear = self._galerkin(csr_array(weights.T @ weights))

    def _galerkin(self, linked: csr_array) -> Any:
        """Pᵀ A P. Two corners share a cell if they are `linked` by a mid-side node."""
        blocks, count = np.zeros((linked.nnz, 3, 3)), linked.shape[0]
        coarse = linked.indptr.astype(np.uint32), linked.indices.astype(np.uint32), blocks
        arguments = self.smoother.matrix.parts, self._gather, self._spread, coarse
        in_shares(lambda part: kernels.add_coarsened(part.start, part.stop, *arguments), count)
        half = bsr_array((blocks, linked.indices, linked.indptr), shape=(3 * count,) * 2)
        return half + half.T

    def coarsened(self, gauge: Any) -> Any:
        """One that reads the corners, from one in 3x3 blocks that reads no held unknown."""
        weights = self._weights
        blocks = (weights.data[:, None] * self._free[self.corners][weights.indices])[..., None]
        shape = 3 * weights.shape[0], 3 * weights.shape[1]
        return product(
            gauge, bsr_array((blocks * np.eye(3), weights.indices, weights.indptr), shape)
        )

    def cycle(self, exact_coarse: bool, springs: Any = None) -> Preconditioner:
        """`springs` between corners act on the coarse levels alone."""
        linear = self.linear if springs is None else self.linear + springs
        coarse = (
            factorised(linear) if exact_coarse else _aggregated(linear, self.motions, self._groups)
        )
        right = zeros(len(self.motions))

        def correct(residual: Floats, x: Floats) -> None:
            right.fill(0.0)
            kernels.add_interpolated(0, len(right), self._gather, residual, right)
            kernels.add_interpolated(0, len(x), self._spread, coarse(right), x)

        return self.smoother.cycle(correct)


def _by_lanes(weights: csr_array, free_rows: Flags, free_columns: Flags) -> tuple[Any, Any, Any]:
    """With a weight for each direction, which is zero where either end is held."""
    free = np.repeat(free_rows, np.diff(weights.indptr), axis=0) & free_columns[weights.indices]
    shares = np.zeros((weights.nnz, 4), dtype=np.float32)  # 1 and 1/2 are exact
    shares[:, :3] = weights.data[:, None] * free
    return weights.indptr.astype(np.uint32), weights.indices.astype(np.uint32), shares


def _aggregated(whole: Any, motions: Floats, groups: Indices) -> Preconditioner:
    """Two cycles, which cost little and save a quarter of the iterations above.

    `motions` (nodes, 3 or 6, 6) are those that strain nothing.
    """
    if whole.shape[0] <= 3 * _SMALL:
        return factorised(whole)
    diagonal = whole.diagonal()
    held = diagonal <= 1e-14 * diagonal.max()
    ones = bsr_array(diags_array(held.astype(float) * diagonal.max()), blocksize=(3, 3))
    matrix, held = SymmetricBlocks.of(whole + ones if held.any() else whole), held.reshape(-1, 3)

    nodal, count = whole.tobsr((motions.shape[1],) * 2), len(motions)
    graph = csr_array((np.ones(len(nodal.indices)), nodal.indices, nodal.indptr), (count, count))
    if np.ptp(groups):
        graph = graph.copy()
        graph.data *= np.repeat(groups, np.diff(graph.indptr)) == groups[graph.indices]
        graph.eliminate_zeros()
    aggregates, roots = standard_aggregation(for_pyamg(graph))
    rough, below = fit_candidates(aggregates, motions.reshape(-1, 6))
    rows, rough = np.arange(matrix.size + 1), rough.tobsr((3, 3))
    scaling = bsr_array((free_inverses(matrix.diagonal(), held), rows[:-1], rows))
    damped = 4 / 3 / _largest_eigenvalue(matrix, scaling) * scaling
    spread = rough - product(damped, product(whole, rough))
    coarser = product(spread.T, product(whole, spread))
    coarse = _aggregated(coarser, below.reshape(-1, 6, 6), groups[roots])
    down, up = ((i, j, _single(blocks)) for i, j, blocks in map(listed, (spread, spread.T)))
    right = zeros(spread.shape[1] // 3)

    def correct(residual: Floats, x: Floats) -> None:
        right.fill(0.0)
        kernels.spill(*down, residual, right)
        kernels.spill(*up, coarse(right), x)

    once, image = Smoother(matrix, held).cycle(correct), zeros(matrix.size)

    def twice(right: Floats) -> Floats:
        x = once(right).copy()
        return x + once(right - matrix.times(x, image))

    return twice


def listed(matrix: Any) -> tuple[Any, Any, Floats]:
    """Its blocks, as `spill` takes them to multiply by its transpose."""
    rows = np.repeat(np.arange(len(matrix.indptr) - 1, dtype=np.uint32), np.diff(matrix.indptr))
    return rows, matrix.indices.astype(np.uint32), with_spare(matrix.data)


def _largest_eigenvalue(matrix: SymmetricBlocks, scaling: Any) -> float:
    """Of D⁻¹ A, by Lanczos. It is at least 1, which is the mean of them all."""
    vector = np.random.default_rng(0).standard_normal((matrix.size, 3))
    before, middle, beside = 0 * vector, list[float](), list[float]()
    for _ in range(_LANCZOS_STEPS):
        scaled = (scaling @ vector.ravel()).reshape(-1, 3)
        if not (square := float(np.vdot(vector, scaled))) > 1e-24 * len(middle):
            break
        size = square**0.5
        vector, scaled = vector / size, scaled / size
        image = matrix @ scaled
        middle.append(float(np.vdot(image, scaled)))
        beside.append(size)
        before, vector = vector, image - middle[-1] * vector - size * before
    return max(float(eigvalsh_tridiagonal(middle, beside[1:])[-1]), 1.0) if middle else 1.0
