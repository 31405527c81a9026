"""What the names of directions mean in each model.

A solid of revolution has the radius first, the axis second and the hoop direction third. A case
calls them r, z and hoop or, as mesh files do, x, y and z. One that names y speaks the second way.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.part.schema import Part
from proofstress.errors import refuse

_POLAR = {"r": "radial", "t": "hoop"}


@dataclass(frozen=True)
class Axes:
    model: str
    letters: str  # of the coordinates of a point
    z_is_doubtful: bool = False

    @property
    def revolved(self) -> bool:
        return self.model == "axisymmetric"

    @property
    def dimension(self) -> int:
        return len(self.letters)

    def index(self, name: str, key: str) -> int:
        """Of a direction that is the same everywhere in the mesh."""
        known = {"x": 0, "y": 1, "z": 2, "axial": 2}
        if self.revolved:
            known |= {"r": 0, "radial": 0, "axial": 1, "t": 2, "hoop": 2}
            known["z"] = 1 if self.letters == "rz" else 2
            if name == "z" and self.z_is_doubtful:
                raise refuse(key, "z", "Here it can mean two things: write axial or hoop.")
        if name not in known:
            advice = "Only an axisymmetric model, or a probe at one point, has it. Use x, y or z."
            raise refuse(key, f"the direction {_POLAR.get(name, name)}", advice)
        return known[name]

    def direction(self, name: str, key: str, at: Sequence[float] | None = None) -> Floats:
        """Radial and hoop are about the z axis."""
        polar = _POLAR.get(name, name)
        if (
            at
            and not self.revolved
            and polar in _POLAR.values()
            and (radius := np.hypot(at[0], at[1]))
        ):
            return np.asarray(
                np.array([at[0], at[1], 0] if polar == "radial" else [-at[1], at[0], 0]) / radius
            )
        return np.asarray(np.eye(3)[self.index(name, key)])

    def coordinate(self, name: str, key: str) -> int:
        if (index := self.index(name, key)) >= self.dimension:
            raise refuse(key, name, f"This model has the coordinates {' and '.join(self.letters)}.")
        return index

    def vector(self, parts: Sequence[float], key: str) -> Floats:
        """A point or a vector, with as many parts as the mesh has dimensions."""
        if len(parts) < self.dimension or any(parts[self.dimension :]):
            advice = f"Give [{', '.join(self.letters)}]."
            raise refuse(key, f"{len(parts)} components", advice)
        return np.array(parts[: self.dimension], dtype=float)


def axes_of(case: Part) -> Axes:
    model = case.geometry.model
    if model != "axisymmetric":
        return Axes(model, "xyz" if model == "solid" else "xy")
    named = set(_letters(case.model_dump(exclude_none=True, exclude={"parameters", "probes"})))
    read = set(_letters([each.model_dump(exclude_none=True) for each in case.probes.values()]))
    if "y" in named | read:
        if "z" in named:
            advice = (
                "Call the axis y with x as the radius, or z with r. The third direction is hoop."
            )
            raise refuse("geometry.model", "an axisymmetric case that names both y and z", advice)
        return Axes(model, "xy")
    return Axes(model, "rz", z_is_doubtful=not ("z" in named or "r" in named | read))


def _letters(typed: Any) -> Iterator[str]:
    if isinstance(typed, list):
        for each in typed:
            yield from _letters(each)
    elif isinstance(typed, dict):
        for key, each in typed.items():
            yield key
            if key == "value":
                yield from "".join(re.findall(r"_([xyzrt]{1,2})$", each))
            yield from each if key == "fix" else _letters(each)
