"""Solve a model in two dimensions, with or without contact. Vectors are (nodes, 3)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack

from proofstress.arrays import Flags, Floats
from proofstress.errors import SolveError
from proofstress.solvers.contact import RESIDUAL_LIMIT, Condensed, ContactState, Loading
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.direct import FactorisedBody
from proofstress.solvers.mortar import ContactPair
from proofstress.solvers.plane import on_axis, stiffness
from proofstress.solvers.restraints import Restraints, one_block_each
from proofstress.solvers.rigid import Equilibrium, balanced, free_motions, without_drift

MOST_STATIONS = 1500  # the condensed problem is dense


RADIAL, AXIAL, HOOP = range(3)  # the directions in a solid of revolution


class PlaneSystem:
    """With inclined supports or twins, the `body` has unknowns q of its own: u = T q."""

    def __init__(
        self, continuum: Continuum, held: Flags, restraints: Restraints | None = None
    ) -> None:
        self.continuum, self.held = continuum, held
        self.restraints = restraints = restraints or Restraints()
        if continuum.model == "axisymmetric" and not continuum.harmonic:  # else in `restraints`
            held = held | np.outer(on_axis(continuum.mesh), [True, False, True])
        self.motions = free_motions(continuum, held, restraints)
        self._stiffness = own = stiffness(continuum)
        if restraints.bed is not None:
            self._stiffness = own = csr_array(own + _by_direction(restraints.bed))
        self._spread: csr_array | None = None  # T
        self._gauge = csr_array((0, held.size))  # of the contacts
        follows = np.zeros(len(held), dtype=bool)
        if restraints.inclined or restraints.cyclic:
            self._spread, springs = _reduction(restraints, len(held))
            own = csr_array(self._spread.T @ own @ self._spread + own.diagonal().mean() * springs)
            follows[restraints.cyclic.tied if restraints.cyclic else []] = True
        flat = (self.motions * ~follows[:, None, None]).transpose(1, 0, 2).reshape(held.size, -1)
        self.body = FactorisedBody(own, np.flatnonzero(held.T | follows), flat)

    def load_of(self, forces: Floats) -> Floats:
        """On the body's unknowns."""
        flat = forces.T.ravel()
        return flat if self._spread is None else np.asarray(self._spread.T @ flat)

    def displacement_of(self, unknowns: Floats) -> Floats:
        flat = unknowns if self._spread is None else self._spread @ unknowns
        return np.asarray(flat).reshape(3, -1).T

    def gauge_of(self, gauge: csr_array) -> csr_array:
        """One that reads the body's unknowns, from one that reads displacements."""
        return gauge if self._spread is None else csr_array(gauge @ self._spread)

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
        solved = self._equilibrium(moved, carried + thermal, prescribed, self.motions, 1, worst)
        return replace(solved, unbalanced=load - carried)

    def condensed(self, pairs: Sequence[ContactPair]) -> Condensed:
        if (count := sum(len(pair.gaps) for pair in pairs)) > MOST_STATIONS:
            raise SolveError(
                f"The contacts have {count:,} nodes, and {MOST_STATIONS:,} is the most. "
                "Narrow them with contacts[].on, or raise mesh.tolerance."
            )
        self._gauge = csr_array(vstack([pair.gauges[part] for part in range(3) for pair in pairs]))
        gaps, areas = np.hstack([(pair.gaps, pair.areas) for pair in pairs])
        return Condensed(self.body, self.gauge_of(self._gauge), gaps, areas)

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
        shift = np.asarray(self._gauge @ prescribed.T.ravel()).reshape(3, -1)
        loading = Loading(self._right(carried + thermal, prescribed), overlap, shift)
        state = contact.load(start, loading, friction, increments if friction.any() else 1)
        pressed = np.asarray(self._gauge.T @ (state.tractions * contact.areas).ravel())
        acting = carried + thermal + pressed.reshape(3, -1).T
        residual = max(unbalanced, state.residual)
        moved, iterations = state.displacement, state.iterations
        solved = self._equilibrium(moved, acting, prescribed, free, iterations, residual)
        return replace(solved, unbalanced=load - carried), state

    def _right(self, load: Floats, prescribed: Floats) -> Floats:
        return self.load_of(load - self._forces(prescribed))

    def _forces(self, displacement: Floats) -> Floats:
        return np.asarray(self._stiffness @ displacement.T.ravel()).reshape(3, -1).T

    def _equilibrium(
        self,
        moved: Floats,
        load: Floats,
        prescribed: Floats,
        free: Floats,
        iterations: int,
        residual: float,
    ) -> Equilibrium:
        displacement, cyclic = self.displacement_of(moved) + prescribed, self.restraints.cyclic
        left = self._forces(displacement) - load
        left = cyclic.gathered(left) if cyclic else left
        reactions = left - self.restraints.free_part(self.held, left)
        displacement = without_drift(self.continuum, displacement, free)
        return Equilibrium(displacement, reactions, iterations, residual, free.shape[-1])


def _reduction(restraints: Restraints, count: int) -> tuple[csr_array, csr_array]:
    """T, and unit springs on what it leaves out of the inclined nodes, to keep Tᵀ K T regular."""
    nodes, blocks = np.arange(count), np.zeros((count, 3, 3))
    if inclined := restraints.inclined:
        blocks[inclined.nodes] = inclined.projectors
    if cyclic := restraints.cyclic:
        blocks[cyclic.tied] = 0.0
    springs = one_block_each(blocks, nodes, count)
    spread = eye_array(3 * count) - springs
    if cyclic:
        spread = one_block_each(cyclic.frames, cyclic.twins, count) @ spread
    return _by_direction(csr_array(spread)), _by_direction(springs)


def _by_direction(matrix: csr_array) -> csr_array:
    """From one whose unknowns are listed node by node."""
    order = np.arange(matrix.shape[0]).reshape(-1, 3).T.ravel()
    return csr_array(matrix[order][:, order])
