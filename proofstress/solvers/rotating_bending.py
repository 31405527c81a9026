"""Frictional contact around a whole seat, under loads that turn around it.

Both bodies are linear and round, so each harmonic is condensed onto the interface once. The contact
laws hold point by point on a grid of stations and angles, and FFTs pass between the two. The
iteration is Douglas and Rachford's splitting with Anderson's acceleration. Its fixed point meets
the laws of `coulomb` exactly, whatever its parameters.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import orth

from proofstress.arrays import Flags, Floats
from proofstress.errors import SolveError
from proofstress.machine import in_parallel
from proofstress.solvers.contact import Condensed, ContactState
from proofstress.solvers.coulomb import project
from proofstress.solvers.harmonics import Complex, Harmonics

RotatingLoads = Callable[[int], Complex]  # for each harmonic from 1 up
_TOLERANCE = 1e-6  # of the forces
_MOST_ITERATIONS, _MEMORY = 4000, 12
_SOFTENING = 3.0  # the splitting's compliance, against that of a point
_HOOP = np.array([1, 1, 1j])[:, None, None]


@dataclass(frozen=True, eq=False)
class SeatState:
    """Arrays are (3, stations, angles), with the angles counted from where the loads point."""

    tractions: Floats  # pressure, axial shear, hoop shear
    motion: Floats  # the gap, and the two slips since assembly
    slips: Flags  # (stations, angles) in the last step


class RotatingSeat:
    """It starts from an axisymmetric state. `angles` is odd."""

    def __init__(
        self,
        harmonics: Harmonics,
        contact: Condensed,
        start: ContactState,
        loads: RotatingLoads,
        friction: float,
        angles: int,
    ) -> None:
        self.contact, self.loads, self.friction, self.angles = contact, loads, friction, angles
        self.harmonics = harmonics
        self.iterations, self.residual = 0, 0.0
        self._areas = contact.areas[:, None] / angles
        self._start = (start.tractions[..., None] * self._areas, start.motion[..., None])
        harmonics.prepare()
        parts = in_parallel(self._condensed, range(angles // 2 + 1))
        normal, *tangential = np.sum(
            [(1 + bool(n)) * np.diag(w) for n, (w, _) in enumerate(parts)], axis=0
        ).reshape(3, -1)
        self._soft = _SOFTENING * np.array([normal, *[np.mean(tangential, axis=0)] * 2])[..., None]
        maps = [self._resolvent(n, *part) for n, part in enumerate(parts)]
        self._resolvents = np.array([matrix for matrix, _ in maps])
        self._response = self._on_grid(np.array([response for _, response in maps]))
        self._forces = np.repeat(self._start[0], angles, axis=-1)
        self._motion = np.repeat(self._start[1], angles, axis=-1)
        self._slips = np.zeros(self._forces.shape[1:], dtype=bool)
        self._point = self._forces + self._motion * [[[1]], [[0]], [[0]]] / self._soft

    def _loads(self, n: int) -> Complex:
        return self.loads(n) if n else np.zeros(self.contact.gauge.shape[1], complex)

    def _condensed(self, n: int) -> tuple[Floats, Complex]:
        return self.harmonics.condensed(n, self.contact.gauge, self._loads(n))

    def _resolvent(self, n: int, compliance: Floats, moved: Complex) -> tuple[Floats, Complex]:
        """Forces from a motion, with the splitting's compliance in series; and those from the
        loads."""
        matrix = compliance + np.diag(self._soft.ravel() / self.angles)
        if n > 1:
            inverse = np.linalg.inv(matrix).astype(np.float64)
            return inverse, -inverse @ moved
        motions = (self.harmonics.bending if n else self.contact.body).rigid_motions
        seen = self.contact.gauge @ motions
        loads, relative = self._loads(n), orth(seen.T, rcond=1e-9)
        pull = motions.T @ loads
        if np.any(
            np.abs(pull - relative @ (relative.T @ pull))
            > 1e-6 * np.max(np.abs(motions.T) @ np.abs(loads))
        ):
            raise SolveError("The rotating loads do not balance.")
        border = seen @ relative * matrix.diagonal().mean()
        whole = np.linalg.inv(
            np.block([[matrix, border], [border.T, np.zeros((border.shape[1],) * 2)]])
        )[: len(matrix)]
        right = np.r_[moved, relative.T @ pull * matrix.diagonal().mean()]
        return whole[:, : len(matrix)], -whole @ right

    def _on_grid(self, harmonics: Complex) -> Floats:
        """Nodal forces from their harmonics, (harmonics, 3 stations)."""
        return np.fft.irfft(harmonics.T.reshape(3, -1, len(harmonics)) / _HOOP, self.angles)

    def _harmonics(self, grid: Floats) -> Complex:
        return np.ascontiguousarray((np.fft.rfft(grid) * _HOOP).reshape(-1, self.angles // 2 + 1).T)

    def _forces_for(self, motion: Floats) -> Floats:
        pairs = (
            (self._harmonics(motion) / self.angles)
            .view(float)
            .reshape(len(self._resolvents), -1, 2)
        )
        return self._on_grid((self._resolvents @ pairs).view(complex)[..., 0])

    def _settle(self, share: float) -> None:
        """One step, to this share of the loads."""
        start_forces, start_motion = self._start
        past = self._motion * [[[0]], [[1]], [[1]]]
        offset = past - start_motion - self._soft * start_forces
        known = start_forces + share * self._response + self._forces_for(offset)
        scale = np.sqrt(self._soft)
        accelerator = _Anderson(self._point.size)
        wanted = _TOLERANCE * np.linalg.norm(scale * self._forces)
        for _ in range(_MOST_ITERATIONS):
            self.iterations += 1
            forces = known + self._forces_for(self._soft * self._point)
            trial = 2 * forces - self._point
            lawful = project(trial, self.friction * np.maximum(trial[0], 0.0))
            miss = scale * (lawful - forces)
            if np.linalg.norm(miss) <= wanted:
                break
            self._point = accelerator.step(scale * self._point, miss) / scale
        else:
            raise SolveError(
                f"The contact under bending did not settle in {_MOST_ITERATIONS} iterations."
            )
        self.residual = max(
            self.residual, float(np.abs(lawful - forces).sum() / np.abs(forces).sum())
        )
        step = self._soft * (lawful - trial)
        self._forces, self._motion = lawful, past + step
        self._slips = (lawful[0] > 0) & step[1:].any(axis=0)

    def raise_loads(self, steps: int) -> SeatState:
        for step in range(1, steps + 1):
            self._settle(step / steps)
        return self.state

    def turn(self) -> SeatState:
        """One whole turn, an angle of the grid at a time. The bodies turn, and the loads stay."""
        for _ in range(self.angles):
            self._motion = np.roll(self._motion, 1, axis=-1)
            self._settle(1.0)
        return self.state

    @property
    def state(self) -> SeatState:
        return SeatState(self._forces / self._areas, self._motion, self._slips)

    def bending_stress(self) -> Complex:
        """The first harmonic of the stress, at the sample points."""
        on_the_seat = self.contact.gauge.T @ self._harmonics(self._forces)[1]
        return self.harmonics.bending_stress(self.loads(1) + on_the_seat)


class _Anderson:
    """Mixes the last few iterates so that their misses cancel. It starts afresh if that fails."""

    def __init__(self, size: int) -> None:
        self.misses, self.images = np.zeros((2, _MEMORY, size))
        self.products = np.zeros((_MEMORY, _MEMORY))
        self.count, self.least = 0, math.inf
        self.last: tuple[Floats, Floats] | None = None

    def step(self, point: Floats, miss: Floats) -> Floats:
        image, miss, size = (point + 1.5 * miss).ravel(), miss.ravel(), float(np.linalg.norm(miss))
        if self.last and self.count and size > 2 * self.least:
            image, self.last, self.count, self.least = self.last[0], None, 0, math.inf
            return image.reshape(point.shape)
        before, self.last, self.least = self.last, (image, miss), min(self.least, size)
        if before is None:
            return image.reshape(point.shape)
        slot = self.count % _MEMORY
        self.images[slot], self.misses[slot] = image - before[0], miss - before[1]
        self.products[slot] = self.products[:, slot] = self.misses @ self.misses[slot]
        self.count += 1
        used = slice(min(self.count, _MEMORY))
        matrix = self.products[used, used]
        ridge = np.diag(1e-8 * matrix.diagonal() + 1e-8 * size**2)
        weights = np.linalg.solve(matrix + ridge, self.misses[used] @ miss)
        return np.asarray(image - weights @ self.images[used]).reshape(point.shape)
