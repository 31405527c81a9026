"""Frictional contact around a whole seat, under loads that turn around it.

Both bodies are linear and round, so each harmonic is condensed onto the interface once. The contact
laws hold point by point on a grid of stations and angles, and Fourier sums pass between the two.
The iteration is Douglas and Rachford's splitting with Anderson's acceleration. Its fixed point
meets the laws of `coulomb` exactly, whatever its parameters.

While the seat turns, the rate of slip is the backward difference of order 2. That of order 1 lags
by half a step, and so points friction the wrong way wherever the direction of slip turns too.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import orth

from proofstress.arrays import Flags, Floats
from proofstress.errors import SolveError
from proofstress.solvers import packed
from proofstress.solvers.contact import Condensed, ContactState
from proofstress.solvers.coulomb import project
from proofstress.solvers.harmonics import Complex, Harmonics, RotatingLoads
from proofstress.watch import checkpoint

_TOLERANCE = 1e-6  # of the forces
# A step that is never read may stop at a share of the miss that it began with, and so of its own
# change, but no farther than this share of the forces from the laws.
_OF_ITS_CHANGE, _ON_THE_WAY = 0.1, 1e-4
_MOST_ITERATIONS, _MEMORY = 4000, 8
# The splitting's compliance, against that of a point. Sticking wants less, and opening more.
_SOFTENING = 2.0
_LIMITER = 2.0  # over 1 keeps order 2 while slip slows down, and under 3 lets it stop
_TANGENTIAL = np.array([0.0, 1.0, 1.0])[:, None, None]
_HOOP = np.array([1, 1, 1j])[:, None, None]


@dataclass(frozen=True, eq=False)
class SeatState:
    """Arrays are (3, stations, angles), with the angles counted from where the loads point."""

    tractions: Floats  # pressure, axial shear, hoop shear
    motion: Floats  # the gap, and the two slips since assembly
    slips: Flags  # (stations, angles) in the last step
    closure: Floats  # (stations, angles) the pressure, or less than 0 the pull that would close it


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
        parts = [(contact.compliance, np.zeros(len(contact.compliance), complex))]
        parts += harmonics.condensed(range(1, angles // 2 + 1), contact.gauge, loads)
        normal, *tangential = np.sum(
            [(1 + bool(n)) * np.diag(w) for n, (w, _) in enumerate(parts)], axis=0
        ).reshape(3, -1)
        self._soft = _SOFTENING * np.array([normal, *[np.mean(tangential, axis=0)] * 2])[..., None]
        self._to_grid, self._from_grid = _fourier_sums(angles)
        size = len(contact.compliance)
        # Harmonics 0 and 1 carry the balance of the bodies. For the rest, seven digits are plenty.
        self._balancing = np.empty((2, size * (size + 1) // 2))
        self._higher = np.empty((len(parts) - 2, size * (size + 1) // 2), np.float32)
        responses = np.empty((len(parts), size), complex)
        for n, triangle in enumerate([*self._balancing, *self._higher]):
            resolvent, responses[n] = self._resolvent(n, *parts.pop(0))
            triangle[:] = packed.triangle_of(resolvent)
        self._response = self._on_grid(np.stack([responses.real, responses.imag], axis=1))
        self._forces = np.repeat(self._start[0], angles, axis=-1)
        self._motion = np.repeat(self._start[1], angles, axis=-1)
        self._slid = np.zeros_like(self._motion)  # in the last step of a turn
        self._slips = np.zeros(self._forces.shape[1:], dtype=bool)
        self._point = self._forces + self._motion * [[[1]], [[0]], [[0]]] / self._soft

    def _loads(self, n: int) -> Complex:
        return self.loads(n) if n else np.zeros(self.contact.gauge.shape[1], complex)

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

    def _on_grid(self, harmonics: Floats) -> Floats:
        """Nodal forces from the real and imaginary parts of their harmonics, (harmonics, 2, 3
        stations)."""
        return harmonics.reshape(self.angles + 1, 3, -1).transpose(1, 2, 0) @ self._to_grid

    def _harmonics(self, grid: Floats) -> Floats:
        sums = (grid @ self._from_grid).reshape(-1, self.angles + 1)
        return np.ascontiguousarray(sums.T).reshape(-1, 2, len(sums))

    def _forces_for(self, motion: Floats) -> Floats:
        pairs = self._harmonics(motion / self.angles)
        forces = np.zeros_like(pairs)
        packed.multiply(self._balancing, pairs[:2], forces[:2])
        packed.multiply(self._higher, pairs[2:], forces[2:])
        return self._on_grid(forces)

    def _settle(self, share: float, unslipped: Floats, is_read: bool) -> None:
        """One step, to this share of the loads. A point that sticks ends at `unslipped`."""
        start_forces, start_motion = self._start
        past = unslipped * _TANGENTIAL
        offset = past - start_motion - self._soft * start_forces
        known = start_forces + share * self._response
        scale = np.sqrt(self._soft)
        accelerator = _Anderson(self._point.size)
        at_play = np.linalg.norm(scale * self._forces)
        wanted = _TOLERANCE * at_play
        for iteration in range(_MOST_ITERATIONS):
            checkpoint()
            self.iterations += 1
            forces = known + self._forces_for(offset + self._soft * self._point)
            trial = 2 * forces - self._point
            lawful = project(trial, self.friction * np.maximum(trial[0], 0.0))
            miss = scale * (lawful - forces)
            if not (iteration or is_read):
                wanted = np.clip(
                    _OF_ITS_CHANGE * np.linalg.norm(miss), wanted, _ON_THE_WAY * at_play
                )
            if np.linalg.norm(miss) <= wanted:
                break
            self._point = accelerator.step(scale * self._point, miss) / scale
        else:
            raise SolveError(
                f"The contact under bending did not settle in {_MOST_ITERATIONS} iterations."
            )
        if is_read:
            unbalanced = float(np.abs(lawful - forces).sum() / np.abs(forces).sum())
            self.residual = max(self.residual, unbalanced)
        step = self._soft * (lawful - trial)
        self._forces, self._motion = lawful, past + step
        self._slips = (lawful[0] > 0) & step[1:].any(axis=0)

    def raise_loads(self, steps: int) -> SeatState:
        for step in range(1, steps + 1):
            self._settle(step / steps, self._motion, is_read=step == steps)
        return self.state

    def turn(self) -> SeatState:
        """One whole turn, an angle of the grid at a time. The bodies turn, and the loads stay."""
        for step in range(1, self.angles + 1):
            last = np.roll(self._motion, 1, axis=-1)
            self._settle(1.0, last + self._carried_on() / 3, is_read=step == self.angles)
            self._slid = (self._motion - last) * _TANGENTIAL
        return self.state

    def _carried_on(self) -> Floats:
        """Each point's last slip, as far as the difference of order 2 may count on it.

        In full it would carry a point on after it has stopped. So it is limited by what the point
        ahead has just slipped, which is this one's next slip once the turns repeat.
        """
        own = np.roll(self._slid, 1, axis=-1)
        ahead, square = np.sum(own * self._slid, axis=0), np.sum(own**2, axis=0)
        return np.asarray(own * np.clip(_LIMITER * ahead / np.where(square, square, 1.0), 0, 1))

    @property
    def state(self) -> SeatState:
        closure = self._forces[0] - _SOFTENING * self._motion[0] / self._soft[0]
        return SeatState(
            self._forces / self._areas, self._motion, self._slips, closure / self._areas
        )

    def bending_stress(self) -> Complex:
        """The first harmonic of the stress, at the sample points."""
        real, imaginary = self._harmonics(self._forces)[1]
        on_the_seat = self.contact.gauge.T @ (real + 1j * imaginary)
        return self.harmonics.bending_stress(self.loads(1) + on_the_seat)


def _fourier_sums(angles: int) -> tuple[Floats, Floats]:
    """For each of the three parts: to the grid from the harmonics' real and imaginary parts, and
    back. For so few angles, and prime numbers of them, these beat an FFT."""
    forwards = np.ascontiguousarray(np.fft.rfft(np.eye(angles)) * _HOOP).view(float)
    return np.fft.irfft(np.eye(angles + 1).view(complex) / _HOOP, angles), forwards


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
