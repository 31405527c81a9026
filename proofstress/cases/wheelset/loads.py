"""The forces of a load case on a mesh: of the whole wheelset, or of one half.

θ = 0 points down, at the rails. The loads keep their place while the wheelset turns.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.press_fit.model import Assembly
from proofstress.cases.wheelset.hand import side_name
from proofstress.cases.wheelset.shape import AxleShape
from proofstress.geometry.seat import LOADED_END
from proofstress.handcalc.axle_loads import Beam
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.harmonics import Complex

WHEELS = "hub", "second wheel"
_RIM = 0.97  # of the wheel's radius: the rail's force is spread over what lies beyond


@dataclass(frozen=True, eq=False)
class Side:
    """A load case as one of its wheels sees it. For the second, it is mirrored."""

    beam: Beam
    wheel: int = 1

    @property
    def name(self) -> str:
        return side_name(self.beam, self.wheel)

    @property
    def words(self) -> str:
        return f"the {('first', 'second')[self.wheel - 1]} wheel in {self.beam.drive.name}"

    @cached_property
    def forces(self) -> dict[float, Floats]:
        """At each y: down, along the axle, and along the rail."""
        beam, at = self.beam, self.beam.at
        forces = {y: np.zeros(3) for y in beam.places}
        for part, listed in (
            (0, [*beam.loads.vertical, *beam.drive.vertical]),
            (2, beam.drive.horizontal),
        ):
            for place, force, sense in listed:
                forces[place.evaluate({})][part] += sense * force.evaluate({})
        Y1, Y2 = beam.loads.Y1.value, beam.loads.Y2.value
        for y, thrust in ((at.first_wheel.value, Y1), (at.second_wheel.value, -Y2), (0.0, Y2 - Y1)):
            forces[y][1] += thrust
        if self.wheel == 1:
            return forces
        return {2 * at.b.value - y: force * [1, -1, 1] for y, force in forces.items()}

    @property
    def at_the_rail(self) -> Floats:
        wheel = self.beam.at.first_wheel.value
        return self.forces[min(self.forces, key=lambda y: abs(y - wheel))]

    def moment(self, is_inside: bool) -> complex:
        """In the axle beside the wheel. The first harmonic of its stress has this phase."""
        at = self.beam.at
        wheel = at.first_wheel.value
        outside = sum(
            max(wheel - y, 0.0) * (down - 1j * ahead) for y, (down, _, ahead) in self.forces.items()
        )
        return complex(outside + is_inside * self.at_the_rail[1] * at.R.value)

    @property
    def severity(self) -> Floats:
        """What makes a seat slip: the moments on both sides of it, and the lateral force."""
        return np.abs([self.moment(True), self.moment(False), self.at_the_rail[1]])


def sides_of(beams: Sequence[Beam]) -> list[Side]:
    return [Side(beam, wheel) for beam in beams for wheel in (1, 2)]


def worst_for_the_seat(sides: Sequence[Side]) -> list[Side]:
    """Those that no other matches in every respect. Of two alike, the first."""
    worst: list[Side] = []
    for side in sides:
        if not any(np.all(each.severity >= side.severity * (1 - 1e-9)) for each in worst):
            worst = [each for each in worst if np.any(each.severity > side.severity)] + [side]
    return worst


class RailLoads:
    """With both wheels, `torque` passes between them. With one, the axle ends at its middle, where
    that torque and all else leave as in a beam."""

    def __init__(
        self, fit: Assembly, shape: AxleShape, side: Side, torque: float, continuum: Continuum
    ) -> None:
        self.fit, self.shape, self.at, self.continuum = fit, shape, side.beam.at, continuum
        self.mesh, self.torque = continuum.mesh, torque
        self._is_half = WHEELS[1] not in self.mesh.body_names
        end = shape.borders[-1] if self._is_half else math.inf
        self._forces = {y: force for y, force in side.forces.items() if y < end}
        self._weights = {y: self._shares(y) for y in self._forces}

    def _shares(self, y: float) -> Floats:
        """Each node's share of a load at this place: on a rim, or else within the axle."""
        mesh, borders, (r, z) = self.mesh, self.shape.borders, self.mesh.points.T
        if (wheel := self._wheel(y)) is not None:
            skin = mesh.of_body(mesh.skin, WHEELS[wheel])
            weights = self.continuum.weights(skin[np.all(r[skin] > _RIM * r.max(), axis=1)])
        else:
            reach = min(self.fit.seat.radius / 2, y - borders[0], 2 * borders[-1] - y - borders[0])
            offsets = np.clip((z - y + self.shape.origin) / reach, -1, 1)
            weights = np.cos(offsets * math.pi / 2) ** 2 * self._axle
        return np.asarray(weights / weights.sum())

    @cached_property
    def _axle(self) -> Floats:
        return self.continuum.weights(self.mesh.cells[self.mesh.cells_of("shaft")])

    @cached_property
    def _cut(self) -> tuple[Floats, Floats]:
        """Shares of a force on the axle's middle section, and the forces of a unit moment there."""
        rows, r = self.mesh.boundaries[LOADED_END], self.mesh.points[:, 0]
        even, rising = (
            self.continuum.weights(rows),
            self.continuum.spread(rows, lambda at: at)[:, 0],
        )
        return even / even.sum(), rising / (rising @ r)

    def _wheel(self, y: float) -> int | None:
        wheels = self.at.first_wheel.value, self.at.second_wheel.value
        return next((index for index, at in enumerate(wheels) if abs(at - y) < 1e-9), None)

    def steady(self) -> Floats:
        """What is the same all around: the thrust, the rails' mean push, and the torque."""
        load, r = np.zeros((len(self.mesh.points), 3)), self.mesh.points[:, 0]
        for y, (down, thrust, ahead) in self._forces.items():
            weights, parts = self._weights[y], [0.0, thrust, 0.0]
            if (wheel := self._wheel(y)) is not None:
                sense = math.copysign(1, ahead) if self._is_half else 2 * wheel - 1
                parts = [down, thrust, sense * self.torque / (weights @ r)]
            load += np.outer(weights, parts)
        if self._is_half:
            even, rising = self._cut
            load[:, 1] -= load[:, 1].sum() * even
            load[:, 2] -= load[:, 2] @ r * rising
        return load

    def rotating(self, n: int) -> Complex:
        load = np.zeros((3, len(self.mesh.points)), complex)
        for y, (down, thrust, ahead) in self._forces.items():
            weights, across = self._weights[y], down - 1j * ahead
            (r, z), on_rail = weights @ self.mesh.points, self._wheel(y) is not None
            parts = [down, thrust, 1j * ahead] if on_rail else [across / 2, 0, -across / 2]
            if n == 1:  # the moment is that of a force at its true place
                lever = self.at.R.value * on_rail
                parts[1] = ((z - y + self.shape.origin) * across + lever * thrust) / r
            if n == 1 or on_rail:
                load += np.outer(parts, weights)
        if n == 1 and self._is_half:
            (r, z), (even, rising) = self.mesh.points.T, self._cut
            load -= np.outer([0.5, 0, -0.5], even) * np.sum(load[0] - load[2])
            load[1] += (z @ (load[0] - load[2]) - r @ load[1]) * rising
        return load.ravel()

    def bending_moments(self, places: Floats) -> Floats:
        """By statics, from the loads on the mesh. The first wheel's enter the axle at z = 0."""
        (r, z), (radial, axial, hoop) = self.mesh.points.T, self.rotating(1).reshape(3, -1)
        before = np.where(self.mesh.nodes_of("hub"), 0.0, z) < places[:, None]
        moments = (z - places[:, None]) * (radial - hoop) - r * axial
        return np.asarray(np.abs(np.sum(moments * before, axis=1)))
