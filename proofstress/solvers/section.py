"""Solve a model in two dimensions, with or without contact. Vectors are (nodes, 3)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from proofstress.arrays import Flags, Floats
from proofstress.errors import SolveError
from proofstress.solvers.contact import RESIDUAL_LIMIT, Condensed, ContactState, Loading
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.direct import FactorisedBody
from proofstress.solvers.facing import Facing
from proofstress.solvers.plane import on_axis, stiffness
from proofstress.solvers.rigid import Equilibrium, balanced, free_motions, without_drift

MOST_STATIONS = 1500  # the condensed problem is dense


@dataclass(frozen=True, eq=False)
class Pairing:
    facing: Facing
    friction: float
    overlap: float


class PlaneSystem:
    def __init__(self, continuum: Continuum, held: Flags) -> None:
        self.continuum, self.held = continuum, held
        if continuum.model == "axisymmetric":
            held = held | np.outer(on_axis(continuum.mesh), [True, False, True])
        self.motions = free_motions(continuum, held)
        flat = self.motions.transpose(1, 0, 2).reshape(held.size, -1)
        self.body = FactorisedBody(stiffness(continuum), np.flatnonzero(held.T), flat)

    def solve(self, load: Floats, prescribed: Floats) -> Equilibrium:
        load, unbalanced = balanced(self.continuum, load, self.motions)
        right = self._right(load, prescribed)
        moved = self.body.solve(right)
        at_play = np.abs(right).sum() + 1e-8 * np.abs(self.body.stiffness.diagonal() * moved).sum()
        residual = float(np.abs(self.body.residual(moved, right)).sum() / (at_play or 1.0))
        if not residual <= 10 * RESIDUAL_LIMIT:
            raise SolveError(f"Reactions and loads are out of balance by {residual:.1e} of them.")
        return self._equilibrium(
            moved, right, prescribed, self.motions, 1, max(residual, unbalanced)
        )

    def in_contact(
        self, pairings: Sequence[Pairing], steps: Sequence[tuple[Floats, Floats]], increments: int
    ) -> tuple[Equilibrium, ContactState]:
        """Close the overlaps without friction, then go to each load and prescribed displacement."""
        faces = [each.facing for each in pairings]
        counts = [len(each.gaps) for each in faces]
        if sum(counts) > MOST_STATIONS:
            raise SolveError(
                f"The contacts have {sum(counts):,} nodes, and {MOST_STATIONS:,} is the most. "
                "Narrow them with contacts[].on, or raise mesh.tolerance."
            )
        gauge = csr_array(vstack([each.gauges[part] for part in range(3) for each in faces]))
        gaps, areas = (
            np.concatenate([getattr(e, part) for e in faces]) for part in ("gaps", "areas")
        )
        friction = np.repeat([each.friction for each in pairings], counts)
        overlap = np.repeat([each.overlap for each in pairings], counts)
        contact = Condensed([self.body], [gauge], gaps, areas)
        free, state, worst = self.motions @ contact.unseen, contact.unloaded(), 0.0
        if np.any(gaps - overlap < -1e-9 * self.continuum.mesh.size):
            state = contact.load(state, Loading(state.loading.loads, overlap), 0.0)
        for load, prescribed in steps:
            load, unbalanced = balanced(self.continuum, load, free)
            shift = (gauge @ prescribed.T.ravel()).reshape(3, -1)
            target = Loading((self._right(load, prescribed),), overlap, shift)
            state = contact.load(state, target, friction, increments if friction.any() else 1)
            worst = max(worst, unbalanced, state.residual)
        right = state.loading.loads[0] + gauge.T @ (state.tractions * areas).ravel()
        return self._equilibrium(
            state.displacements[0], right, steps[-1][1], free, state.iterations, worst
        ), state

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
