"""The active coils of a spring. gmsh meshes the wire straight, and its nodes are then wound."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from proofstress.arrays import Floats
from proofstress.geometry.drawing import Drawn, flat, loop
from proofstress.geometry.sections import circle


@dataclass(frozen=True)
class Helix:
    """The straight wire runs along z from 0. Its side of greatest x becomes the inside of the
    coil."""

    wire: float
    diameter: float
    coils: float
    pitch: float
    layers: int = 1

    @property
    def length(self) -> float:
        return math.pi * self.diameter * self.coils

    def draw(self, gmsh: Any) -> Drawn:
        geo = gmsh.model.geo
        section = geo.addPlaneSurface([loop(geo, circle((0, 0), self.wire / 2), flat)[0]])
        end, body, *_ = geo.extrude([(2, section)], 0, 0, self.length, [self.layers])
        geo.synchronize()
        return Drawn({"wire": [body]}, {"bottom": [(2, section)], "top": [end]})

    def wound(self, points: Floats) -> Floats:
        """Each section stays flat, and normal to the helix."""
        inwards, across, along = points.T
        angle, rise = 2 * along / self.diameter, math.atan(self.pitch / (math.pi * self.diameter))
        plan = (self.diameter / 2 - inwards - 1j * across * math.sin(rise)) * np.exp(1j * angle)
        return np.column_stack(
            [plan.real, plan.imag, self.pitch * angle / math.tau + across * math.cos(rise)]
        )
