"""The stress of wheel and axle under the rail's forces, on the meshes of the seat's own study.

That study has half the axle. Each load case acts on it as each of its wheels sees it.
"""

import cmath
import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from proofstress.cases.press_fit.model import Assembly, Bending
from proofstress.cases.wheelset.loads import RailLoads, Side
from proofstress.cases.wheelset.shape import AxleShape
from proofstress.solvers.harmonics import Harmonics
from proofstress.study.solution import Solution

# On the first mesh. The stress at a web's root needs no more; they grow with the meshes, so the
# error bar covers the rest.
_FIRST_HARMONICS = 4
_ALIKE = math.radians(3)  # a bending stress changes by 0.14 % within this angle of its peak


def under_the_rail(
    fit: Assembly, shape: AxleShape, sides: Sequence[Side], torque: float
) -> Bending:
    steps = [name for side in sides for name in _angles(side)]
    return Bending(steps, partial(_superpose, fit, shape, sides, torque))


def _angles(side: Side) -> dict[str, float]:
    """The wheel is worst in the plane of the rail's contact, and the axle in that of its moment."""
    plane = (math.pi / 2 - cmath.phase(side.moment(is_inside=True))) % math.pi - math.pi / 2
    planes = [0.0] if abs(plane) < _ALIKE else [0.0, plane]
    angles = [each + half for each in planes for half in (0, math.pi)]
    return {f"{side.words}, at {round(math.degrees(each)) % 360}°": each for each in angles}


def _superpose(
    fit: Assembly, shape: AxleShape, sides: Sequence[Side], torque: float, solution: Solution
) -> None:
    """On the largest interference at speed. The seat sticks."""
    loads = [RailLoads(fit, shape, side, torque, solution.continuum) for side in sides]
    bodies, contact = Harmonics(solution.plane), solution.contact
    steady = contact.bonded(np.column_stack([each.steady().T.ravel() for each in loads]))
    rotating = bodies.bonded(
        range(1, round(_FIRST_HARMONICS / math.sqrt(solution.relative_size)) + 1),
        contact.gauge,
        lambda n: np.column_stack([each.rotating(n) for each in loads]),
    )
    for index, side in enumerate(sides):
        for name, angle in _angles(side).items():
            stress = bodies.stress_at(angle, steady[:, index], rotating[..., index])
            solution.superpose(name, "largest.warm", stress)
