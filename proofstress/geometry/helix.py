"""The active coils of a spring. The wire is meshed straight, and its nodes are then wound."""

import math
from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Floats


@dataclass(frozen=True)
class Helix:
    """The straight wire runs along z from 0. Its side of greatest x becomes the inside of the
    coil."""

    wire: float
    diameter: float
    coils: float
    pitch: float

    @property
    def length(self) -> float:
        return math.pi * self.diameter * self.coils

    @property
    def _rise(self) -> float:
        return math.atan(self.pitch / (math.pi * self.diameter))

    def frames(self, along: Floats) -> Floats:
        """Where the straight wire's x, y and z point once it is wound: (..., 3, 3), as columns."""
        cos, sin = math.cos(self._rise), math.sin(self._rise)
        plan = np.exp(2j * along / self.diameter)[..., None] * [-1, -1j * sin, 1j * cos]
        return np.stack([plan.real, plan.imag, 0 * plan.real + [0, cos, sin]], axis=-2)

    def wound(self, points: Floats) -> Floats:
        """Each section stays flat, and normal to the helix."""
        angle = 2 * points[:, 2] / self.diameter
        radius = self.diameter / 2
        centres = np.column_stack(
            [radius * np.cos(angle), radius * np.sin(angle), self.pitch * angle / math.tau]
        )
        return np.asarray(
            centres + np.einsum("nij,nj->ni", self.frames(points[:, 2])[..., :2], points[:, :2])
        )
