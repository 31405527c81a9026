"""Unilateral contact with Coulomb friction, condensed onto the interface.

With forces F (normal, then two tangential parts) and rigid motions a, the interface moves by

    m = free + W F + G a,        and the bodies balance if        Gᵀ F + unbalanced = 0.

The normal part of m is the gap and the rest is this step's slip. The contact laws hold exactly
when F equals the projection of F - c m onto the friction cone, for any c > 0 (Alart and Curnier).
Newton's method on that equation is the primal-dual active set method.

It can cycle when nearly the whole interface slips. Then the friction limit is frozen, which makes
the problem convex, and an augmented Lagrangian is minimised with a line search. That cannot cycle,
and a few rounds of it bring Newton's method into range.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from proofstress.arrays import Floats
from proofstress.errors import SolveError
from proofstress.watch import checkpoint

_TOLERANCE = 1e-10  # of the forces at play
_FIRST_STEPS, _POLISHING_STEPS, _DESCENT_STEPS, _ROUNDS = 12, 3, 60, 60
_STIFFENING, _STIFFEST = 4.0, 1e3  # of c in the augmented Lagrangian, for each round and in all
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
    friction: float | Floats  # for all nodes, or for each


@dataclass(frozen=True, eq=False)
class Settled:
    forces: Floats  # (3n,)
    rigid: Floats  # (modes,) this step's rigid motion
    iterations: int


def settle(interface: Interface, guess: Floats) -> Settled:
    """Solve from a guess at the forces. Raises rather than return an iterate."""
    solver = _Solver(interface)
    state = np.concatenate([guess, np.zeros(len(interface.unbalanced))])
    found = solver.newton(state, _FIRST_STEPS)
    for round_ in range(_ROUNDS):
        if found is not None:
            return solver.held(found)
        state = solver.descend(state, min(_STIFFENING**round_, _STIFFEST))
        found = solver.newton(state, _POLISHING_STEPS)
    raise SolveError(f"The contact did not settle in {solver.iterations} iterations.")


def project(trial: Floats, limit: Floats) -> Floats:
    """Cut tension off, and cut shear back to the limit. `trial` is (3, ...)."""
    size = np.hypot(trial[1], trial[2])
    kept = np.divide(limit, size, out=np.ones_like(size), where=size > limit)
    return np.stack([np.maximum(trial[0], 0.0), kept * trial[1], kept * trial[2]])


def _slope(trial: Floats, limit: Floats, friction: float | Floats) -> Floats:
    """The derivative of `project`, (3, 3, n), if the limit is `friction` times the normal part."""
    size = np.hypot(trial[1], trial[2])
    slips = (size >= limit) & (limit > 0)
    slope = np.zeros((3, 3, len(size)))
    slope[0, 0] = trial[0] > 0
    slope[1, 1] = slope[2, 2] = size < limit
    way = trial[1:, slips] / size[slips]
    slope[1:, 0, slips] = np.broadcast_to(friction, size.shape)[slips] * way
    slope[1:, 1:, slips] = (np.eye(2)[:, :, None] - way[:, None] * way) * limit[slips] / size[slips]
    return slope


class _Solver:
    """A state is the forces followed by the rigid motions."""

    def __init__(self, interface: Interface) -> None:
        self.problem = interface
        self.iterations = 0
        self.size = len(interface.free_motion)
        normal, meridional, hoop = np.diag(interface.compliance).reshape(3, -1)
        # c: one for both tangential parts, or the friction cone would not be round.
        self.stiffness = 1 / np.array([normal, *[(meridional + hoop) / 2] * 2])
        self.free = interface.free_motion.reshape(3, -1)
        self.spring = _SOFT * self.stiffness.ravel() @ interface.rigid_motions**2
        moves = np.hstack([interface.compliance, interface.rigid_motions])
        self.moves = moves.reshape(3, self.size // 3, -1)  # motion for each part of the state
        self.balance = np.hstack([interface.rigid_motions.T, -np.diag(self.spring)])
        self.floor = 1e-4 * np.abs(self.stiffness * self.free).max()

    def _forces(self, state: Floats) -> Floats:
        return state[: self.size].reshape(3, -1)

    def _residual(self, state: Floats, lawful: Floats) -> tuple[Floats, bool]:
        unlawful = (self._forces(state) - lawful).ravel()
        residual = np.concatenate([unlawful, self.balance @ state + self.problem.unbalanced])
        return residual, np.abs(residual).max() <= _TOLERANCE * (np.abs(lawful).sum() + self.floor)

    def _step(self, slope: Floats, trial_slope: Floats, residual: Floats) -> Floats | None:
        self.iterations += 1
        # A force that is cut off, at an open point or without friction, simply goes to zero.
        parts, nodes = np.nonzero(slope.any(axis=1))
        unknown = np.r_[parts * slope.shape[-1] + nodes, self.size : len(residual)]
        matrix = np.vstack([np.zeros((len(nodes), len(residual))), self.balance])
        for part in range(3):
            rows = np.flatnonzero(weights := slope[parts, part, nodes])
            matrix[rows] -= weights[rows, None] * trial_slope[part, nodes[rows]]
        matrix[np.arange(len(nodes)), unknown[: len(nodes)]] += 1
        step = -residual
        step[unknown] = 0.0
        try:
            step[unknown] = -np.linalg.solve(matrix[:, unknown], residual[unknown] + matrix @ step)
        except np.linalg.LinAlgError:
            return None
        return step if np.isfinite(step).all() else None

    def newton(self, state: Floats, steps: int) -> Floats | None:
        friction = self.problem.friction
        own = np.eye(self.size, len(state)).reshape(self.moves.shape)
        trial_slope = own - self.stiffness[..., None] * self.moves
        for left in range(steps, -1, -1):
            checkpoint()
            trial = trial_slope @ state - self.stiffness * self.free
            limit = friction * np.maximum(trial[0], 0.0)
            lawful = project(trial, limit)
            residual, settled = self._residual(state, lawful)
            if settled:
                return np.concatenate([lawful.ravel(), state[self.size :]])
            step = (
                self._step(_slope(trial, limit, friction), trial_slope, residual) if left else None
            )
            if step is None:
                break
            state = state + step
        return None

    def descend(self, state: Floats, stiffening: float) -> Floats:
        """Minimise the augmented Lagrangian about these forces, with their friction limit."""
        stiffness = stiffening * self.stiffness
        limit = self.problem.friction * np.maximum(self._forces(state)[0], 0.0)
        anchor = self._forces(state) - stiffness * self.free
        trial_slope = -stiffness[..., None] * self.moves
        for _ in range(_DESCENT_STEPS):
            checkpoint()
            trial = anchor + trial_slope @ state
            residual, settled = self._residual(state, project(trial, limit))
            step = None if settled else self._step(_slope(trial, limit, 0.0), trial_slope, residual)
            share = 0.0 if step is None else self._line_search(state, step, trial, stiffness, limit)
            if step is None or not share:
                break
            state = state + share * step
        return state

    def _line_search(
        self, state: Floats, step: Floats, trial: Floats, stiffness: Floats, limit: Floats
    ) -> float:
        """The share of a step at which the energy is least."""
        moved = self.moves @ step
        forces, rigid = np.split(step, [self.size])
        pushed = np.concatenate([self.problem.compliance @ forces, self.spring * rigid])
        start, rise = pushed @ state - self.problem.unbalanced @ rigid, pushed @ step

        def gradient(share: float) -> float:
            lawful = project(trial - share * stiffness * moved, limit)
            return float(start + share * rise - np.sum(moved * lawful))

        if gradient(1.0) <= 0:
            return 1.0
        if gradient(0.0) >= 0:
            return 0.0  # the minimum is reached, to round-off
        return float(brentq(gradient, 0.0, 1.0, xtol=1e-20, rtol=1e-8, disp=False))

    def held(self, state: Floats) -> Settled:
        forces, rigid = np.split(state, [self.size])
        carried = np.abs(self.spring * rigid).max(initial=0.0)
        noise = _SOFT * np.abs(self.stiffness * self.free).sum()
        if carried > _CARRIED * np.abs(forces).sum() + 100 * noise:
            raise NotHeld("Contact and friction cannot hold the load: the whole interface slips.")
        return Settled(forces, rigid, self.iterations)
