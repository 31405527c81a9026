"""Local systems of coordinates, and rigid movements."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.spatial.transform import Rotation

from proofstress.arrays import Floats

Kind = Literal["rectangular", "cylindrical", "spherical"]


@dataclass(frozen=True, eq=False)
class Frame:
    origin: Floats = field(default_factory=lambda: np.zeros(3))
    axes: Floats = field(default_factory=lambda: np.eye(3))  # one in each row
    kind: Kind = "rectangular"

    def place(self, local: Floats) -> Floats:
        """Points (n, 3). Angles are in degrees; a sphere's first counts from the z axis."""
        if self.kind != "rectangular":
            radius, first, second = local[:, 0], *np.radians(local[:, 1:].T)
            height, around = local[:, 2], first
            if self.kind == "spherical":
                radius, height, around = radius * np.sin(first), radius * np.cos(first), second
            local = np.column_stack([radius * np.cos(around), radius * np.sin(around), height])
        return np.asarray(self.origin + local @ self.axes)


def triad(along: Floats, towards: Floats) -> Floats:
    """Right-handed axes: the first lies `along`, and the second in its plane with `towards`."""
    first, third = _unit(along), _unit(np.cross(along, towards))
    return np.array([first, np.cross(third, first), third])


def moved_then_turned(shift: Floats, start: Floats, end: Floats, degrees: float) -> Frame:
    """The turn is right-handed about the line from `start` to `end`."""
    if not degrees:
        return Frame(shift)
    axes = Rotation.from_rotvec(_unit(end - start) * degrees, degrees=True).as_matrix().T
    return Frame(start + (shift - start) @ axes, axes)


def _unit(vector: Floats) -> Floats:
    if not (length := np.linalg.norm(vector)) > 0:
        raise ValueError("its points coincide or lie on one line, and give no axes")
    return np.asarray(vector / length)
