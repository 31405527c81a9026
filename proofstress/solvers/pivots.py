"""Hold mean movements of regions, by the force method of structural analysis.

Statics gives the forces that stop the rigid motions. Each redundant one costs one more solve, once
for all loads. So the stiffness matrix and its preconditioner need not know of the pivots.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from proofstress.arrays import Floats
from proofstress.errors import InputError
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.rigid import Equilibrium, balanced, inertia_of, without_drift

Solve = Callable[[Floats, Floats, Floats | float], Equilibrium]  # load, prescribed, thermal

# Of a rigid motion. On a coarse mesh, the middles of three journals are in line no better than
# this, and their misses must not be taken to hold a shaft against turning.
_HOLDS = 2e-3
_REPEATS = 1e-6  # of a gauge: what is left of one that other supports hold already


class Pivoted:
    """`gauges` (pivots, 3 nodes) read the mean movements, and `loose` is what is left of them in
    the directions that nothing else holds. `motions` are those that `solve` leaves free."""

    def __init__(
        self,
        continuum: Continuum,
        gauges: csr_array,
        loose: csr_array,
        motions: Floats,
        solve: Solve,
    ) -> None:
        self.continuum, self.gauges, self._motions, self._solve = continuum, gauges, motions, solve
        # Of pivots that repeat each other, or another support, only the independent mixes count.
        squares, mixes = np.linalg.eigh((loose @ loose.T).toarray())
        mixes = mixes[:, squares > _REPEATS**2 * (gauges @ gauges.T).diagonal().max()]
        seen = mixes.T @ (gauges @ motions.reshape(gauges.shape[1], -1))
        left, sizes, right = np.linalg.svd(seen)
        rank = int(np.sum(sizes > _HOLDS))
        self.free = motions @ right[rank:].T
        # From the movements of the pivots to the rigid motion that gives them.
        self._rigid = right[:rank].T / sizes[:rank] @ (mixes @ left[:, :rank]).T
        self._redundant = mixes @ left[:, rank:]
        nothing = np.zeros(motions.shape[:2])
        self._units = [self._carrying(self._load(e), nothing, 0.0) for e in self._redundant.T]
        moved = np.reshape([self._read(e.displacement) for e in self._units], (-1, len(mixes)))
        self._stiffness = np.linalg.inv(self._redundant.T @ moved.T)
        self._uncounted = sum(each.iterations for each in self._units)

    def solve(
        self, load: Floats, prescribed: Floats, thermal: Floats | float, targets: Floats | float
    ) -> Equilibrium:
        """`targets` are the mean movements that are prescribed."""
        carried, share = balanced(self.continuum, load, self.free)
        by_statics = -self._rigid.T @ np.tensordot(carried, self._motions, 2)
        first = self._carrying(carried + self._load(by_statics), prescribed, thermal)
        moved, amounts = self._fitted(first.displacement, targets)
        if np.abs(self._read(moved) - targets).max() > _HOLDS * np.abs(moved).max():
            raise InputError("supports: a pivot and another support hold one place differently.")
        states, times = [first, *self._units], np.r_[1.0, amounts]
        iterations, self._uncounted = first.iterations + self._uncounted, 0
        return Equilibrium(
            displacement=moved,
            reactions=np.tensordot(times, [each.reactions for each in states], 1),
            iterations=iterations,
            residual=max(share, *(each.residual for each in states)),
            free_motions=self.free.shape[-1],
            unbalanced=load - carried,
            pivot_forces=by_statics + self._redundant @ amounts,
        )

    def held(self, displacement: Floats) -> Floats:
        """The nearest displacement, by its strain energy, that leaves the pivots where they are."""
        return self._fitted(displacement, 0.0)[0]

    def supported(self, load: Floats) -> Floats:
        """The load with the pivots' forces against it. This is the transpose of `held`."""
        load = load - inertia_of(self.continuum, load, self.free)
        load = load - self._load(self._rigid.T @ np.tensordot(load, self._motions, 2))
        works = np.array([np.vdot(each.displacement, load) for each in self._units])
        return load - self._load(self._redundant @ (self._stiffness.T @ works))

    def _fitted(self, moved: Floats, targets: Floats | float) -> tuple[Floats, Floats]:
        """And how much of each redundant force that takes."""
        amounts = self._stiffness @ (self._redundant.T @ (targets - self._read(moved)))
        for amount, unit in zip(amounts, self._units, strict=True):
            moved = moved + amount * unit.displacement
        moved = moved + self._motions @ (self._rigid @ (targets - self._read(moved)))
        return without_drift(self.continuum, moved, self.free), amounts

    def _carrying(self, load: Floats, prescribed: Floats, thermal: Floats | float) -> Equilibrium:
        """The load balances but for the mesh's own misses. Where a pivot takes all of it, those
        are all that is left, so it goes in with the thermal forces, which are not tested."""
        relieved = load - inertia_of(self.continuum, load, self._motions)
        return self._solve(0 * load, prescribed, relieved + thermal)

    def _read(self, displacement: Floats) -> Floats:
        return np.asarray(self.gauges @ displacement.ravel())

    def _load(self, forces: Floats) -> Floats:
        return np.asarray(self.gauges.T @ forces).reshape(-1, 3)
