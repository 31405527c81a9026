"""Solve a model in two dimensions, with or without contact. Vectors are (nodes, 3)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from proofstress.arrays import Flags, Floats
from proofstress.errors import SolveError
from proofstress.solvers.contact import RESIDUAL_LIMIT, Condensed, ContactState, Loading
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.direct import FactorisedBody
from proofstress.solvers.mortar import ContactPair
from proofstress.solvers.plane import on_axis, stiffness
from proofstress.solvers.rigid import Equilibrium, balanced, free_motions, without_drift

MOST_STATIONS = 1500  # the condensed problem is dense


RADIAL, AXIAL, HOOP = range(3)  # the directions in a solid of revolution


class PlaneSystem:
    def __init__(self, continuum: Continuum, held: Flags) -> None:
        self.continuum, self.held = continuum, held
        if continuum.model == "axisymmetric":
            held = held | np.outer(on_axis(continuum.mesh), [True, False, True])
        self.motions = free_motions(continuum, held)
        flat = self.motions.transpose(1, 0, 2).reshape(held.size, -1)
        self.body = FactorisedBody(stiffness(continuum), np.flatnonzero(held.T), flat)

    def solve(self, load: Floats, prescribed: Floats, thermal: Floats | float = 0.0) -> Equilibrium:
        """The load must balance by itself: `thermal` forces always do, and would dwarf it."""
        carried, unbalanced = balanced(self.continuum, load, self.motions)
        right = self._right(carried + thermal, prescribed)
        moved = self.body.solve(right)
        at_play = np.abs(right).sum() + 1e-8 * np.abs(self.body.stiffness.diagonal() * moved).sum()
        residual = float(np.abs(self.body.residual(moved, right)).sum() / (at_play or 1.0))
        if not residual <= 10 * RESIDUAL_LIMIT:
            raise SolveError(f"Reactions and loads are out of balance by {residual:.1e} of them.")
        worst = max(residual, unbalanced)
        solved = self._equilibrium(moved, right, prescribed, self.motions, 1, worst)
        return replace(solved, unbalanced=load - carried)

    def condensed(self, pairs: Sequence[ContactPair]) -> Condensed:
        if (count := sum(len(pair.gaps) for pair in pairs)) > MOST_STATIONS:
            raise SolveError(
                f"The contacts have {count:,} nodes, and {MOST_STATIONS:,} is the most. "
                "Narrow them with contacts[].on, or raise mesh.tolerance."
            )
        gauge = csr_array(vstack([pair.gauges[part] for part in range(3) for pair in pairs]))
        gaps, areas = np.hstack([(pair.gaps, pair.areas) for pair in pairs])
        return Condensed(self.body, gauge, gaps, areas)

    def in_contact(
        self,
        contact: Condensed,
        start: ContactState,
        target: tuple[Floats, Floats, Floats | float, Floats],
        friction: Floats,
        increments: int,
    ) -> tuple[Equilibrium, ContactState]:
        """Go on to a `target`: load, prescribed displacement, thermal forces and overlap."""
        (load, prescribed, thermal, overlap), free = target, self.motions @ contact.unseen
        carried, unbalanced = balanced(self.continuum, load, free)
        shift = (contact.gauge @ prescribed.T.ravel()).reshape(3, -1)
        loading = Loading(self._right(carried + thermal, prescribed), overlap, shift)
        state = contact.load(start, loading, friction, increments if friction.any() else 1)
        right = loading.load + contact.gauge.T @ (state.tractions * contact.areas).ravel()
        residual = max(unbalanced, state.residual)
        moved, iterations = state.displacement, state.iterations
        solved = self._equilibrium(moved, right, prescribed, free, iterations, residual)
        return replace(solved, unbalanced=load - carried), state

    def _right(self, load: Floats, prescribed: Floats) -> Floats:
        return np.asarray(load.T.ravel() - self.body.stiffness @ prescribed.T.ravel())

    def _equilibrium(
        self,
        moved: Floats,
        right: Floats,
        prescribed: Floats,
        free: Floats,
        iterations: int,
        residual: float,
    ) -> Equilibrium:
        reactions = (self.body.stiffness @ moved - right).reshape(3, -1).T * self.held
        displacement = without_drift(self.continuum, moved.reshape(3, -1).T + prescribed, free)
        return Equilibrium(displacement, reactions, iterations, residual, free.shape[-1])
