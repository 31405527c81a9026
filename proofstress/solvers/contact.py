"""Bodies in contact, in two dimensions.

They are linear, so each is condensed onto the interface once. Every load case and every
iteration after that works on a small dense system.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag, null_space, orth
from scipy.sparse import csr_array, kron

from proofstress.arrays import Floats
from proofstress.errors import SolveError
from proofstress.solvers.axisymmetric import HOOP, AxisymmetricBody
from proofstress.solvers.coulomb import Interface, settle
from proofstress.solvers.direct import FactorisedBody
from proofstress.solvers.mortar import couple

RESIDUAL_LIMIT = 1e-6  # of the forces at play


@dataclass(frozen=True, eq=False)
class Loading:
    """A load vector for each body, and the overlap of their unstressed surfaces."""

    loads: tuple[Floats, ...]
    overlap: float | Floats = 0.0
    shift: float | Floats = 0.0  # (3, n) what prescribed displacements add to the motion


@dataclass(frozen=True, eq=False)
class ContactState:
    """An equilibrium, with the history that friction needs to go on from it."""

    loading: Loading
    displacements: tuple[Floats, ...]
    tractions: Floats  # (3, n) on the first body: pressure, shear in the r-z plane, hoop shear
    motion: Floats  # (3, n) the gap, and the two slips since the start
    rigid: Floats
    iterations: int = 0
    residual: float = 0.0

    @property
    def pressure(self) -> Floats:
        return np.asarray(self.tractions[0])

    @property
    def shear(self) -> Floats:
        return np.asarray(np.hypot(self.tractions[1], self.tractions[2]))


class Condensed:
    """Bodies, each with a gauge (3n, unknowns) that reads what it adds to the interface's
    motion."""

    def __init__(
        self,
        systems: Sequence[FactorisedBody],
        gauges: Sequence[csr_array],
        gaps: Floats,
        areas: Floats,
    ) -> None:
        self._systems, self.gauges, self._areas = systems, gauges, areas
        self._clearance = np.outer([1, 0, 0], gaps)
        pairs = list(zip(systems, gauges, strict=True))
        self._compliance = np.sum([system.compliance(gauge) for system, gauge in pairs], axis=0)
        # Of the rigid motions, only those that move one body against the other matter.
        seen = np.hstack([gauge @ system.rigid_motions for system, gauge in pairs])
        relative = orth(seen.T, rcond=1e-6)
        self._interface_motions = seen @ relative
        self._body_motions = block_diag(*(system.rigid_motions for system in systems)) @ relative
        self._ends = np.cumsum([gauge.shape[1] for gauge in gauges])[:-1]
        self.unseen = null_space(relative.T)  # the mixes of rigid motions that it does not resist

    def unloaded(self) -> ContactState:
        """The state from which every history starts."""
        nothing = tuple(np.zeros(gauge.shape[1]) for gauge in self.gauges)
        rigid = np.zeros(self._interface_motions.shape[1])
        return ContactState(Loading(nothing), nothing, 0 * self._clearance, self._clearance, rigid)

    def free_motion(self, loading: Loading) -> Floats:
        """The gap and the slips if the bodies could pass through each other: (3, n)."""
        motion = self._clearance + loading.shift
        motion[0] -= loading.overlap
        for system, gauge, load in zip(self._systems, self.gauges, loading.loads, strict=True):
            motion += (gauge @ system.solve(load)).reshape(3, -1)
        return motion

    def load(
        self, start: ContactState, target: Loading, friction: float | Floats, steps: int = 1
    ) -> ContactState:
        """Go from one state to a new loading, in equal steps."""
        ends = start.loading, target
        free = [self.free_motion(end).ravel() for end in ends]
        unbalanced = [self._body_motions.T @ np.concatenate(end.loads) for end in ends]
        forces = (start.tractions * self._areas).ravel()
        motion, rigid, iterations = start.motion.ravel(), start.rigid, start.iterations
        tangential = np.arange(len(forces)) >= len(forces) // 3
        for share in np.arange(1, steps + 1) / steps:
            past = np.where(tangential, motion, 0.0)
            moved = free[0] + share * (free[1] - free[0]) + self._interface_motions @ rigid
            pull = unbalanced[0] + share * (unbalanced[1] - unbalanced[0])
            problem = Interface(
                self._compliance, self._interface_motions, moved - past, pull, friction
            )
            found = settle(problem, forces)
            forces, rigid = found.forces, rigid + found.rigid
            motion = moved + self._compliance @ forces + self._interface_motions @ found.rigid
            iterations += found.iterations
        displacements, residual = self._displacements(target, forces, rigid)
        tractions = forces.reshape(3, -1) / self._areas
        return ContactState(
            target, displacements, tractions, motion.reshape(3, -1), rigid, iterations, residual
        )

    def _displacements(
        self, loading: Loading, forces: Floats, rigid: Floats
    ) -> tuple[tuple[Floats, ...], float]:
        """Solve each body under its loads and the contact forces, and check its equilibrium."""
        displacements, worst = [], 0.0
        scale = np.abs(forces).sum() + sum(np.abs(load).sum() for load in loading.loads)
        shifts = np.split(self._body_motions @ rigid, self._ends)
        for index, system in enumerate(self._systems):
            load = loading.loads[index] + self.gauges[index].T @ forces
            displacement = system.solve(load)
            unbalanced = float(np.abs(system.residual(displacement, load)).sum())
            if not unbalanced <= RESIDUAL_LIMIT * scale:
                raise SolveError(f"A body is out of equilibrium by {unbalanced:.3g} N.")
            worst = max(worst, unbalanced / scale if scale else 0.0)
            displacements.append(displacement + shifts[index])
        return tuple(displacements), worst


class Contact(Condensed):
    """Two bodies of revolution. The first lies on the positive side, along the `normal` direction.

    With one body, the other is the rigid plane where that coordinate is zero.
    """

    def __init__(self, surfaces: Sequence[tuple[AxisymmetricBody, str]], normal: int) -> None:
        self.bodies = [body for body, _ in surfaces]
        self.mortar = couple([(body.mesh, name) for body, name in surfaces], along=1 - normal)
        directions = np.eye(3)[[normal, 1 - normal, HOOP]]
        gauges, gaps = [], np.zeros_like(self.mortar.stations)
        for body, mean, sign in zip(self.bodies, self.mortar.means, (1, -1), strict=False):
            gauges.append(csr_array(kron(csr_array(sign * directions), mean)))
            gaps += sign * mean @ body.mesh.points[:, normal]
        super().__init__([body.system for body in self.bodies], gauges, gaps, self.mortar.areas)
