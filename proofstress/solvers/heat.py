"""Heat conduction, steady or in time.

Time is stepped by Alexander's two-stage method: of order 2, and L-stable. Under one source that
only swells and fades, a few modes from a rational Krylov space follow any length of time exactly.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from pyamg import ruge_stuben_solver
from scipy.linalg import eigh
from scipy.sparse import coo_array, csr_array
from scipy.sparse.linalg import LinearOperator, cg

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import SolveError
from proofstress.meshing.mesh import Mesh
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.direct import factorise
from proofstress.solvers.interpolation import for_pyamg, from_corners
from proofstress.watch import checkpoint

_STAGE = 1 - math.sqrt(0.5)
_TOLERANCE = 1e-4  # of what the guess, which follows the last rate, leaves out of balance
_FOR_MODES = 1e-7  # likewise: each mode passes its error on to all the later ones
Nodal = Callable[[float], Floats]  # a value for each node, at a time


def _summed(blocks: Floats, nodes: Indices, count: int) -> csr_array:
    nodes = nodes.astype(np.int32)
    rows, columns = np.broadcast_arrays(nodes[:, :, None], nodes[:, None, :])
    return coo_array((blocks.ravel(), (rows.ravel(), columns.ravel())), (count, count)).tocsr()


@dataclass(frozen=True, eq=False)
class Modes:
    """Each amplitude follows a' + rate a = drive × power, and the temperatures are shapes @ a."""

    shapes: Floats  # (nodes, modes)
    rates: Floats
    drives: Floats

    def after(self, start: Floats, times: Floats, power: float = 0.0, slope: float = 0.0) -> Floats:
        """The amplitudes (times, modes) under a power that changes linearly from time 0."""
        t = times[:, None]
        decay = np.maximum(self.rates * t, 1e-6)  # under that, round-off would spoil the ramp
        step = -np.expm1(-decay) / decay
        forced = power * t * step + slope * t**2 * (1 - step) / decay
        return np.asarray(start * np.exp(-self.rates * t) + self.drives * forced)


class Conduction:
    """`cooled` facets lose `film` times their temperature: temperatures count from the air's."""

    def __init__(
        self,
        mesh: Mesh,
        conductivity: float,
        capacity: float,  # for each unit of volume
        cooled: Indices,
        film: float,
        fixed: Flags | None = None,
    ) -> None:
        self.mesh, count = mesh, len(mesh.points)
        self.free = np.ones(count, dtype=bool) if fixed is None else ~fixed
        conducting, storing = (
            _summed(e, mesh.cells, count) for e in Continuum(mesh, ()).diffusion()
        )
        patch = Continuum(mesh, ()).patch(cooled)
        blocks = film * np.einsum(
            "fq,qa,qb->fab", patch.areas, patch.shapes, patch.shapes, optimize=True
        )
        cooling = _summed(blocks, cooled, count)
        self._stiffness, self._mass = (
            csr_array(conductivity * conducting + cooling),
            csr_array(capacity * storing),
        )
        self._prepared: tuple[float, Any] | None = None  # a step, and a preconditioner for it
        self.storing = self._mass.sum(axis=0)  # times the temperatures: the heat in the part
        self.losing = cooling.sum(axis=0)  # likewise the rate of loss

    def _preconditioner(self, inner: Any) -> Any:
        """The diagonal, plus algebraic multigrid on the linear elements."""
        spread = from_corners(self.mesh.edges, len(self.free))[self.free]
        gather, weights = csr_array(spread.T), 1 / inner.diagonal()
        coarse = ruge_stuben_solver(
            for_pyamg(csr_array(gather @ inner @ spread)), max_coarse=500, coarse_solver="splu"
        )
        cycle = coarse.aspreconditioner()
        return LinearOperator(
            inner.shape, lambda r: weights * r + spread @ (cycle @ (gather @ r)), dtype=float
        )

    def _solver(
        self, step: float, tolerance: float = _TOLERANCE
    ) -> Callable[[Floats, Floats], Floats]:
        """For M/step + K, from the right side and a guess that holds the fixed temperatures."""
        free, matrix = self.free, csr_array(self._mass / step + self._stiffness)
        inner: Any = matrix if free.all() else matrix[free][:, free]
        factors = factorise(inner) if self.mesh.dimension == 2 else None
        if not factors and not (self._prepared and 1 / 3 < step / self._prepared[0] < 3):
            self._prepared = step, self._preconditioner(inner)

        def solve(right: Floats, guess: Floats) -> Floats:
            residual, found = (right - matrix @ guess)[free], guess.copy()
            if factors:
                found[free] += factors.solve(residual)
                return found
            assert self._prepared is not None
            change, failed = cg(inner, residual, rtol=tolerance, M=self._prepared[1], maxiter=1000)
            if failed:
                raise SolveError("The solver for heat conduction did not converge.")
            found[free] += change
            return found

        return solve

    def steady(self, prescribed: Floats) -> Floats:
        return self._solver(math.inf)(0 * prescribed, prescribed)

    def modes(self, source: Floats, spans: Sequence[float]) -> Modes:
        """For a source (nodes,) with nothing fixed. Each span of time adds one mode that suits it.

        An even temperature is added, so that they conserve heat. It comes last: in the sequence it
        would spoil every mode after it.
        """
        basis, right = np.zeros((0, len(source))), source
        for span in spans:
            checkpoint()
            basis = self._extended(basis, self._solver(span, _FOR_MODES)(right, 0 * right))
            right = self._mass @ basis[-1]
        space = self._extended(basis, np.ones(len(source))).T
        rates, mixes = eigh(*(space.T @ (e @ space) for e in (self._stiffness, self._mass)))
        return Modes(space @ mixes, np.maximum(rates, 0.0), source @ space @ mixes)

    def _extended(self, basis: Floats, vector: Floats) -> Floats:
        """Its rows stay orthonormal in the heat capacity."""
        for _ in range(2):  # once leaves round-off of the size of what is new
            vector = vector - basis @ (self._mass @ vector) @ basis
        return np.vstack([basis, vector / math.sqrt(vector @ (self._mass @ vector))])

    def march(
        self, start: Floats, times: Sequence[float], power: Nodal, prescribed: Nodal | None = None
    ) -> Iterator[Floats]:
        """The temperatures at each time after the first."""
        now, rate = start, 0 * start
        for before, after in pairwise(times):
            checkpoint()
            step = _STAGE * (after - before)
            solve, base = self._solver(step), now
            for time in (before + step, after):
                guess = base + step * rate
                guess = np.where(self.free, guess, prescribed(time)) if prescribed else guess
                stage = solve(self._mass @ base / step + power(time), guess)
                rate = (stage - base) / step
                base = now + (after - before - step) * rate
            yield (now := stage)
