"""Unilateral contact with Coulomb friction, condensed onto the interface.

With forces F (normal, then two tangential parts) and rigid motions a, the interface moves by

    m = free + W F + G a,        and the bodies balance if        Gᵀ F + unbalanced = 0.

The normal part of m is the gap and the rest is this step's slip. The contact laws hold exactly
when F equals the projection of F - c m onto the friction cone, for any c > 0 (Alart and Curnier).
Newton's method on that equation is the primal-dual active set method.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from proofstress.arrays import Floats
from proofstress.errors import SolveError

_TOLERANCE = 1e-10  # of the forces at play
_NEWTON_STEPS = 30
_RESTARTS = 25
_SWEEPS = 150
# A rigid motion that nothing resists, such as sliding without friction, hangs on a spring this
# much softer than the interface. If that spring ends up carrying load, there is no equilibrium.
_SOFT = 1e-10
_CARRIED = 1e-6


class NotHeld(SolveError):
    """The loads push a body away: contact and friction cannot hold it."""


@dataclass(frozen=True, eq=False)
class Interface:
    """The condensed problem. Vectors hold three parts of n nodes each."""

    compliance: Floats  # W: (3n, 3n)
    rigid_motions: Floats  # G: (3n, modes)
    free_motion: Floats  # (3n,)
    unbalanced: Floats  # (modes,)
    friction: float


@dataclass(frozen=True, eq=False)
class Settled:
    forces: Floats  # (3n,)
    rigid: Floats  # (modes,) this step's rigid motion
    iterations: int


def settle(interface: Interface, guess: Floats) -> Settled:
    """Solve from a guess at the forces. Raises rather than return an iterate."""
    solver = _Solver(interface)
    forces, rigid = guess, np.zeros(len(interface.unbalanced))
    for _ in range(_RESTARTS):
        if found := solver.newton(forces, rigid):
            return Settled(*solver.held(*found), solver.iterations)
        forces, rigid = solver.sweep(forces, rigid)
    raise SolveError(f"The contact did not settle in {solver.iterations} iterations.")


class _Solver:
    def __init__(self, interface: Interface) -> None:
        self.problem = interface
        self.iterations = 0
        normal, meridional, hoop = np.diag(interface.compliance).reshape(3, -1)
        # c: one for both tangential parts, or the friction cone would not be round.
        self.stiffness = 1 / np.concatenate([normal, *[(meridional + hoop) / 2] * 2])
        self.spring = _SOFT * self.stiffness @ interface.rigid_motions**2

    def motion(self, forces: Floats, rigid: Floats) -> Floats:
        problem = self.problem
        return problem.free_motion + problem.compliance @ forces + problem.rigid_motions @ rigid

    def project(self, trial: Floats) -> Floats:
        """Cut tension off, and cut shear back to friction times pressure."""
        normal, *shear = trial.reshape(3, -1)
        normal, size = np.maximum(normal, 0.0), np.hypot(*shear)
        limit = self.problem.friction * normal
        kept = np.divide(limit, size, out=np.ones_like(size), where=size > limit)
        return np.concatenate([normal, kept * shear[0], kept * shear[1]])

    def slope(self, trial: Floats) -> Floats:
        """The derivative of `project`, node by node: (3, 3, n)."""
        parts = trial.reshape(3, -1)
        size, limit = np.hypot(parts[1], parts[2]), self.problem.friction * parts[0]
        closed = parts[0] > 0
        slips = closed & (size >= limit) & (limit > 0)
        slope = np.zeros((3, 3, len(size)))
        slope[0, 0] = closed
        slope[1, 1] = slope[2, 2] = closed & (size < limit)
        way = parts[1:, slips] / size[slips]
        slope[1:, 0, slips] = self.problem.friction * way
        across = np.eye(2)[:, :, None] - way[:, None] * way[None]
        slope[1:, 1:, slips] = across * limit[slips] / size[slips]
        return slope

    def newton(self, forces: Floats, rigid: Floats) -> tuple[Floats, Floats] | None:
        problem, size = self.problem, len(forces)
        coupled = self.stiffness[:, None] * np.hstack([problem.compliance, problem.rigid_motions])
        trial_slope = (np.eye(*coupled.shape) - coupled).reshape(3, size // 3, -1)
        balance = np.hstack([problem.rigid_motions.T, -np.diag(self.spring)])
        floor = 1e-4 * np.abs(self.stiffness * problem.free_motion).max()
        for _ in range(_NEWTON_STEPS):
            trial = forces - self.stiffness * self.motion(forces, rigid)
            lawful = self.project(trial)
            unbalanced = balance @ np.concatenate([forces, rigid]) + problem.unbalanced
            residual = np.concatenate([forces - lawful, unbalanced])
            if np.abs(residual).max() <= _TOLERANCE * (np.abs(lawful).sum() + floor):
                return lawful, rigid
            self.iterations += 1
            change = np.einsum("abn,bnm->anm", self.slope(trial), trial_slope).reshape(size, -1)
            step = _solve(np.vstack([np.eye(*change.shape) - change, balance]), residual)
            if step is None:
                break
            forces, rigid = forces - step[:size], rigid - step[size:]
        return None

    def sweep(self, forces: Floats, rigid: Floats) -> tuple[Floats, Floats]:
        """Alternating directions: slow but steady. It brings Newton's method into range."""
        problem, size = self.problem, len(forces)
        motions, slack = problem.rigid_motions, 1 / self.stiffness
        factors = lu_factor(
            np.block(
                [[problem.compliance + np.diag(slack), motions], [motions.T, -np.diag(self.spring)]]
            )
        )
        lawful = self.project(forces - self.stiffness * self.motion(forces, rigid))
        motion = slack * (lawful - forces) + self.motion(forces, rigid)
        for _ in range(_SWEEPS):
            wanted = slack * lawful + motion - problem.free_motion
            forces, rigid = np.split(lu_solve(factors, np.r_[wanted, -problem.unbalanced]), [size])
            trial = forces - self.stiffness * motion
            lawful = self.project(trial)
            motion = slack * (lawful - trial)
        return forces, rigid

    def held(self, forces: Floats, rigid: Floats) -> tuple[Floats, Floats]:
        carried = np.abs(self.spring * rigid).max(initial=0.0)
        noise = _SOFT * np.abs(self.stiffness * self.problem.free_motion).sum()
        if carried > _CARRIED * np.abs(forces).sum() + 100 * noise:
            raise NotHeld("Contact and friction cannot hold the load: the whole interface slips.")
        return forces, rigid


def _solve(matrix: Floats, right: Floats) -> Floats | None:
    try:
        solution = np.linalg.solve(matrix, right).astype(np.float64)
    except np.linalg.LinAlgError:
        return None
    return solution if np.isfinite(solution).all() else None
