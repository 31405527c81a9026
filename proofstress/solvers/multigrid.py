"""A multigrid cycle for quadratic elements.

The first coarse level is the linear element on the same mesh. Those below it come from smoothed
aggregation with the rigid motions. Each level is smoothed by a Chebyshev polynomial of the fourth
kind (Lottes 2022) in its inverse diagonal blocks.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyamg.aggregation import fit_candidates, standard_aggregation
from scipy.linalg import eigvalsh_tridiagonal
from scipy.sparse import bsr_array, csr_array, diags_array

from proofstress.arrays import Flags, Floats
from proofstress.machine import in_parallel
from proofstress.solvers import kernels
from proofstress.solvers.blocks import SymmetricBlocks
from proofstress.solvers.continuum import inverted
from proofstress.solvers.direct import factorise
from proofstress.solvers.interpolation import for_pyamg

Preconditioner = Callable[[Floats], Floats]

_SMALL = 1000  # rows of blocks: a level this small is factorised
_SHIFT = 1e-12  # of the diagonal, so that a body that is free to move can be factorised
_FINE_DEGREE, _COARSE_DEGREE = 2, 3


class Smoother:
    """Unknowns that are `held` stay zero."""

    def __init__(self, matrix: SymmetricBlocks, held: Flags, degree: int) -> None:
        self.matrix, self.degree = matrix, degree
        free = ~held[:, :, None] & ~held[:, None, :]
        blocks = matrix.diagonal() * free + np.eye(3) * held[:, None]
        self.inverses = inverted(blocks * (1 + 1e-10 * np.eye(3)))[0] * free
        self.radius = 1.1 * self._largest_eigenvalue()

    def _scaled(self, vector: Floats) -> Floats:
        scaled = np.zeros_like(vector)
        kernels.relax(0, len(vector), self.inverses, vector, 0.0, 1.0, scaled.copy(), scaled)
        return scaled

    def _largest_eigenvalue(self, steps: int = 10) -> float:
        """Of D⁻¹ A, by Lanczos."""
        vector = np.random.default_rng(0).standard_normal((self.matrix.size, 3))
        before, middle = 0 * vector, []
        beside: list[float] = []
        for _ in range(steps):
            scaled = self._scaled(vector)
            size = float(np.sqrt(np.vdot(vector, scaled)))
            if size < 1e-12 * max(beside, default=size) or not size:
                break
            vector, scaled = vector / size, scaled / size
            image = self.matrix @ scaled
            middle.append(float(np.vdot(image, scaled)))
            beside.append(size)
            before, vector = vector, image - middle[-1] * vector - size * before
        return float(eigvalsh_tridiagonal(middle, beside[1:])[-1]) if middle else 1.0

    def smooth(self, x: Floats, residual: Floats) -> Floats:
        """Improve x in place. Returns the last step, which `residual` does not yet show."""
        step = np.zeros_like(x)
        for k in range(self.degree):
            if k:
                residual -= self.matrix @ step
            factors = (2 * k - 1) / (2 * k + 3), (8 * k + 4) / (2 * k + 3) / self.radius
            jobs = [(*s, self.inverses, residual, *factors, step, x) for s in self.matrix.shares]
            in_parallel(lambda job: kernels.relax(*job), jobs)
        return step

    def cycle(self, coarse: Preconditioner) -> Preconditioner:
        """Smooth, correct by `coarse` on this level's vectors, and smooth again."""

        def apply(right: Floats) -> Floats:
            x, residual = np.zeros_like(right), right.copy()
            residual -= self.matrix @ self.smooth(x, residual)
            x += coarse(residual)
            self.smooth(x, right - self.matrix @ x)
            return x

        return apply


def factorised(whole: Any, held: Flags | None = None) -> Preconditioner:
    """The exact inverse on the unknowns that are not held."""
    diagonal = whole.diagonal()
    free = np.flatnonzero((diagonal > 0) if held is None else ~held.ravel())
    factors = factorise(csr_array(whole)[free][:, free] + diags_array(_SHIFT * diagonal[free]))

    def apply(right: Floats) -> Floats:
        x = np.zeros(right.size)
        x[free] = factors.solve(right.ravel()[free])
        return x.reshape(-1, 3)

    return apply


class Multigrid:
    """`weights` (rows, corners) interpolates from the corner nodes, whose rows are `corners`."""

    def __init__(
        self,
        matrix: SymmetricBlocks,
        held: Flags,
        weights: csr_array,
        corners: Any,
        motions: Floats,
    ) -> None:
        self.smoother = Smoother(matrix, held, _FINE_DEGREE)
        self.weights, self.gather, self.free = weights, weights.T.tocsr(), ~held
        self.motions = motions * self.free[corners, :, None]
        rows = np.repeat(np.arange(matrix.size), np.diff(weights.indptr))
        shares = weights.data[:, None] * self.free[rows] * self.free[corners][weights.indices]
        parts = shares[:, :, None] * np.eye(3), weights.indices, weights.indptr
        self.linear = _galerkin(matrix, bsr_array(parts, shape=(3 * matrix.size, 3 * len(corners))))

    def cycle(self, exact_coarse: bool) -> Preconditioner:
        coarse = factorised(self.linear) if exact_coarse else _aggregated(self.linear, self.motions)
        return self.smoother.cycle(
            lambda residual: (
                self.free * (self.weights @ coarse(self.gather @ (residual * self.free)))
            )
        )


def _galerkin(matrix: SymmetricBlocks, spread: Any) -> Any:
    """Pᵀ A P, from the stored half, a stretch of rows at a time."""
    upper = matrix.upper()

    def rows_of(whole: Any, low: int, high: int) -> Any:
        first, last = whole.indptr[low], whole.indptr[high]
        parts = (
            whole.data[first:last],
            whole.indices[first:last],
            whole.indptr[low : high + 1] - first,
        )
        return bsr_array(parts, shape=(3 * (high - low), whole.shape[1]))

    def part(share: tuple[int, int]) -> Any:
        return rows_of(spread, *share).T @ (rows_of(upper, *share) @ spread)

    half, *others = in_parallel(part, matrix.shares)
    half = sum(others, half)
    return half + half.T


def _aggregated(whole: Any, motions: Floats) -> Preconditioner:
    """A cycle for a block matrix. `motions` (rows, block size, 6) are those that strain nothing."""
    if whole.shape[0] <= 3 * _SMALL:
        return factorised(whole)
    diagonal = whole.diagonal()
    held = diagonal <= 1e-14 * diagonal.max()
    count = len(whole.indptr) - 1
    ones = bsr_array(diags_array(held.astype(float) * diagonal.max()), blocksize=whole.blocksize)
    smoother = Smoother(SymmetricBlocks.of(whole + ones), held.reshape(-1, 3), _COARSE_DEGREE)

    graph = csr_array((np.ones(len(whole.indices)), whole.indices, whole.indptr), (count, count))
    rough, below = fit_candidates(standard_aggregation(for_pyamg(graph))[0], motions.reshape(-1, 6))
    rows = np.arange(smoother.matrix.size + 1)
    inverses = bsr_array((smoother.inverses, rows[:-1], rows)).tobsr(whole.blocksize)
    spread: Any = rough - 4 / 3 * 1.1 / smoother.radius * (inverses @ (whole @ rough))
    gather = spread.T
    coarse = _aggregated(gather @ (whole @ spread), below.reshape(-1, 6, 6))
    return smoother.cycle(
        lambda residual: (
            spread @ coarse((gather @ residual.ravel()).reshape(-1, 3)).ravel()
        ).reshape(-1, 3)
    )
