"""The inputs of the press-fit formulas. Each is a variable, so another calculation can feed it."""

from dataclasses import dataclass

from proofstress.handcalc.expression import Variable


@dataclass(frozen=True)
class Part:
    """The material and the state of a hub or a shaft."""

    modulus: Variable
    poisson: Variable
    density: Variable | None
    expansion: Variable | None
    warming: Variable | None  # service temperature less the reference
    strength: Variable | None
    safety: Variable | None
    brittle: bool


@dataclass(frozen=True)
class HubRing:
    outer_diameter: Variable
    width: Variable


@dataclass(frozen=True)
class Joint:
    """A hub on a shaft, and what the seat must carry."""

    diameter: Variable
    bore: Variable
    length: Variable
    rings: tuple[HubRing, ...]
    hub: Part
    shaft: Part
    friction: Variable
    slip_safety: Variable
    torque: Variable
    axial_force: Variable
    speed: Variable

    @property
    def is_hollow(self) -> bool:
        return self.bore.value > 0

    @property
    def is_loaded(self) -> bool:
        """Whether anything acts in service besides the fit."""
        loads = self.torque, self.axial_force, self.speed, self.hub.warming, self.shaft.warming
        return any(load.value for load in loads if load)
