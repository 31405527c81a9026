"""Heat conduction on scikit-fem's weak forms, steady or in time.

Time is stepped by Alexander's two-stage method: of order 2, and L-stable.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from pyamg import ruge_stuben_solver
from scipy.sparse import coo_array, csr_array
from scipy.sparse.linalg import LinearOperator, cg
from skfem.models.poisson import laplace, mass

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import SolveError
from proofstress.machine import in_chunks
from proofstress.meshing.mesh import Mesh
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.direct import factorise
from proofstress.solvers.interpolation import for_pyamg, from_corners
from proofstress.solvers.plane import scalar_basis
from proofstress.watch import checkpoint

_STAGE = 1 - math.sqrt(0.5)
_TOLERANCE = 1e-4  # of what the guess, which follows the last rate, leaves out of balance
Nodal = Callable[[float], Floats]  # a value for each node, at a time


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
            sum(each[1:], each[0])
            for each in zip(*in_chunks(self._assemble, len(mesh.cells), 8000), strict=True)
        )
        patch = Continuum(mesh, ()).patch(cooled)
        blocks = film * np.einsum(
            "fq,qa,qb->fab", patch.areas, patch.shapes, patch.shapes, optimize=True
        )
        rows, columns = np.broadcast_arrays(cooled[:, :, None], cooled[:, None, :])
        cooling = coo_array(
            (blocks.ravel(), (rows.ravel(), columns.ravel())), (count, count)
        ).tocsr()
        self._stiffness, self._mass = (
            csr_array(conductivity * conducting + cooling),
            csr_array(capacity * storing),
        )
        self._prepared: tuple[float, Any] | None = None  # a step, and a preconditioner for it
        self.storing = self._mass.sum(axis=0)  # times the temperatures: the heat in the part
        self.losing = cooling.sum(axis=0)  # likewise the rate of loss

    def _assemble(self, part: slice) -> list[Any]:
        nodes, cells = np.unique(self.mesh.cells[part], return_inverse=True)
        basis, unknown_of_node = scalar_basis(Mesh(self.mesh.points[nodes], cells))
        node_of = np.empty_like(nodes)
        node_of[unknown_of_node] = nodes
        parts = [form.assemble(basis).tocoo() for form in (laplace, mass)]
        return [
            coo_array(
                (e.data, (node_of[e.row], node_of[e.col])), (len(self.mesh.points),) * 2
            ).tocsr()
            for e in parts
        ]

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

    def _solver(self, step: float) -> Callable[[Floats, Floats], Floats]:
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
            change, failed = cg(inner, residual, rtol=_TOLERANCE, M=self._prepared[1], maxiter=1000)
            if failed:
                raise SolveError("The solver for heat conduction did not converge.")
            found[free] += change
            return found

        return solve

    def steady(self, prescribed: Floats) -> Floats:
        return self._solver(math.inf)(0 * prescribed, prescribed)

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
