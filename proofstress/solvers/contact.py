"""Bodies in contact, in two dimensions.

They are linear, so they are condensed onto the interface once. Every load step and every
iteration after that works on a small dense system. Vectors are flat, direction by direction.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space, orth
from scipy.sparse import csr_array

from proofstress.arrays import Floats
from proofstress.errors import SolveError
from proofstress.solvers.coulomb import Interface, settle
from proofstress.solvers.direct import FactorisedBody

RESIDUAL_LIMIT = 1e-6  # of the forces at play: far over round-off, and far under any tolerance


@dataclass(frozen=True, eq=False)
class Loading:
    load: Floats
    overlap: float | Floats = 0.0  # of the unstressed surfaces
    shift: float | Floats = 0.0  # (3, n) what prescribed displacements add to the motion


@dataclass(frozen=True, eq=False)
class ContactState:
    """An equilibrium, with the history that friction needs to go on from it."""

    loading: Loading
    displacement: Floats
    tractions: Floats  # (3, n) pressure, shear in the plane, and shear out of it
    motion: Floats  # (3, n) the gap, and the two slips since the start
    rigid: Floats
    free_motion: Floats  # (3, n) of its loading
    iterations: int = 0
    residual: float = 0.0


def bonding_forces(compliance: Floats, seen: Floats, moved: Floats, pull: Floats) -> Floats:
    """The forces that undo some motions of an interface, (3n, cases), and balance the bodies.

    `seen` is what it reads of their rigid motions, and `pull` the work of the loads on those.
    """
    relative, scale = orth(seen.T, rcond=1e-9), compliance.diagonal().mean()
    border = seen @ relative * scale
    matrix = np.block([[compliance, border], [border.T, np.zeros((border.shape[1],) * 2)]])
    forces = np.linalg.solve(matrix, -np.vstack([moved, scale * relative.T @ pull]))
    return np.asarray(forces[: len(compliance)])


class Condensed:
    """`gauge` (3n, unknowns) reads the interface's motion from the displacement."""

    def __init__(self, body: FactorisedBody, gauge: csr_array, gaps: Floats, areas: Floats) -> None:
        self.body, self.gauge, self.areas = body, gauge, areas
        self._clearance = np.outer([1, 0, 0], gaps)
        self.compliance = body.compliance(gauge)
        # Of the rigid motions, only those that move one body against another matter.
        seen = gauge @ body.rigid_motions
        relative = orth(seen.T, rcond=1e-6)
        self._interface_motions = seen @ relative
        self._body_motions = body.rigid_motions @ relative
        self.unseen = null_space(relative.T)  # the mixes of rigid motions that it does not resist

    def unloaded(self) -> ContactState:
        """The state from which every history starts."""
        nothing, rigid = np.zeros(self.gauge.shape[1]), np.zeros(self._body_motions.shape[1])
        gaps = self._clearance
        return ContactState(Loading(nothing), nothing, 0 * gaps, gaps, rigid, gaps)

    def free_motion(self, loading: Loading) -> Floats:
        """The gap and the slips if the bodies could pass through each other: (3, n)."""
        motion = self._clearance + loading.shift
        motion[0] -= loading.overlap
        return np.asarray(motion + (self.gauge @ self.body.solve(loading.load)).reshape(3, -1))

    def bonded(self, loads: Floats) -> Floats:
        """The displacements under loads that balance, (unknowns, cases), if nothing slips or opens.
        Each body's rigid motion is left open."""
        body, gauge = self.body, self.gauge
        seen, pull = gauge @ body.rigid_motions, body.rigid_motions.T @ loads
        forces = bonding_forces(self.compliance, seen, gauge @ body.solve(loads), pull)
        return body.solve(loads + gauge.T @ forces)

    def load(
        self, start: ContactState, target: Loading, friction: float | Floats, increments: int = 1
    ) -> ContactState:
        """Go from one state to a new loading, in equal increments."""
        ends = start.loading, target
        free = start.free_motion.ravel(), self.free_motion(target).ravel()
        unbalanced = [self._body_motions.T @ end.load for end in ends]
        forces = (start.tractions * self.areas).ravel()
        motion, rigid, iterations = start.motion.ravel(), start.rigid, 0
        tangential = np.arange(len(forces)) >= len(forces) // 3
        for share in np.arange(1, increments + 1) / increments:
            past = np.where(tangential, motion, 0.0)
            moved = free[0] + share * (free[1] - free[0]) + self._interface_motions @ rigid
            pull = unbalanced[0] + share * (unbalanced[1] - unbalanced[0])
            problem = Interface(
                self.compliance, self._interface_motions, moved - past, pull, friction
            )
            settled = settle(problem, forces)
            forces, rigid = settled.forces, rigid + settled.rigid
            motion = moved + self.compliance @ forces + self._interface_motions @ settled.rigid
            iterations += settled.iterations

        load = target.load + self.gauge.T @ forces
        displacement = self.body.solve(load)
        at_play = np.abs(forces).sum() + np.abs(target.load).sum()
        residual = float(np.abs(self.body.residual(displacement, load)).sum())
        if not residual <= RESIDUAL_LIMIT * at_play:
            raise SolveError(f"A body is out of equilibrium by {residual:.3g} N.")
        return ContactState(
            loading=target,
            displacement=displacement + self._body_motions @ rigid,
            tractions=forces.reshape(3, -1) / self.areas,
            motion=motion.reshape(3, -1),
            rigid=rigid,
            free_motion=free[1].reshape(3, -1),
            iterations=iterations,
            residual=residual / at_play if at_play else 0.0,
        )
