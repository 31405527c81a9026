"""The keys of a wheelset case."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from proofstress.cases.press_fit import schema as press_fit
from proofstress.errors import InputError
from proofstress.inputs import schema
from proofstress.inputs.material import MaterialInput
from proofstress.inputs.schema import Case, Length, LengthOrZero, Table

Factor = Annotated[float, Field(ge=0, le=5, examples=[0.35])]
Share = Literal["journal-ratio", "standard"]
_BRAKE_KEYS = {
    "none": (),
    "electrodynamic": ("force_per_wheelset",),
    "disc": ("clamp_force", "pad_friction", "friction_radius", "disc_spacing"),
}


class Vehicle(Table):
    role: Literal["powered", "guiding", "trailing"]
    """A guiding axle has the forces of a powered one, and the safety of a trailing one."""
    mass_on_journals: schema.Mass
    """Mass on both journals."""
    wheelset_mass: schema.Mass
    """Mass of the wheelset, with all that sits on it."""
    gravity_height: Length
    """Height of the centre of gravity. It counts from the axle's centre line."""
    speed: schema.Speed
    """Greatest speed."""
    adhesion: schema.Friction
    """Adhesion between wheel and rail."""


class Braking(Table):
    type: Literal["none", "electrodynamic", "disc"]
    """How the wheelset is braked. There are two discs, between the wheels."""
    force_per_wheelset: schema.PositiveForce | None = None
    """Brake force of the wheelset. For an electrodynamic brake."""
    clamp_force: schema.PositiveForce | None = None
    """Clamp force on each disc. It is that of both pads together."""
    pad_friction: schema.Friction | None = None
    """Friction of the pads."""
    friction_radius: Length | None = None
    """Friction radius of the discs."""
    disc_spacing: Length | None = None
    """Distance between the discs."""
    torque_share: Share = "standard"
    """Rule for the torque between the wheels."""
    braked_share: float = Field(default=1.0, gt=0, le=1)
    """Share of the static wheel load that this brake holds."""

    @model_validator(mode="after")
    def _suits_its_type(self) -> Self:
        for key in (*_BRAKE_KEYS["electrodynamic"], *_BRAKE_KEYS["disc"]):
            if (getattr(self, key) is None) == (key in _BRAKE_KEYS[self.type]):
                fault = (
                    "is missing, and is needed by"
                    if getattr(self, key) is None
                    else "does not go with"
                )
                raise InputError(f'braking.{key}: {fault} type = "{self.type}".')
        return self


class Traction(Table):
    force_per_wheelset: schema.PositiveForce
    """Tractive force of the wheelset."""
    torque_share: Share = "journal-ratio"
    """Rule for the torque between the wheels."""


class CarriedMass(Table):
    mass: schema.Mass
    """Mass between the wheels."""
    position: schema.Coordinate
    """Distance from the middle. Positive is away from the more loaded journal."""
    acceleration: Annotated[float, schema.Measure("m/s^2", "9.81 m/s^2", -1e4, 1e4)] = 9810.0
    """Acceleration of that mass. Positive is downwards; upwards raises the axle's moment."""


class Segment(Table):
    role: Literal["journal", "body", "wheel-seat", "seat"]
    """It decides the fatigue limit. A `seat` carries a disc or a gear."""
    diameter: Length
    """Diameter."""
    length: Length
    """Length."""
    transition_radius: Length | None = None
    """Radius of the transition. It runs up to each larger neighbour."""
    hub_diameter: Length | None = None
    """Outer diameter of the hub. For a `seat`."""


class Strengths(Table):
    body: schema.Strength | None = None
    """Fatigue strength of the free surface."""
    solid_seat: schema.Strength | None = None
    """Fatigue strength of a solid seat or journal."""
    hollow_seat: schema.Strength | None = None
    """Fatigue strength of a hollow seat."""
    hollow_journal: schema.Strength | None = None
    """Fatigue strength of a hollow journal."""
    bore: schema.Strength | None = None
    """Fatigue strength of the bore."""


class Axle(Table):
    journal_spacing: Length
    """Distance between the journal loads."""
    wheel_spacing: Length
    """Distance between the rolling circles."""
    bore: LengthOrZero = 0.0
    """Bore of the axle."""
    grade: Literal["EA4T", "EA1N"]
    """Steel, for the fatigue strengths."""
    fatigue_strength: Strengths = Strengths()
    """Your own figures, instead of the grade's."""
    fatigue_safety: schema.Safety | None = None
    """Safety against fatigue. Default: the grade's, for this role."""
    gear: bool = False
    """Whether a gear sits on the axle, which raises the default safety."""
    material: MaterialInput
    """Material of the axle."""
    segments: list[Segment] = Field(min_length=3, max_length=30)
    """From one end to the middle."""


class Wheel(press_fit.Hub):
    offset: schema.Coordinate = 0.0
    """How far the hub's z = 0 lies inside the rolling circle. z runs towards the axle's middle."""


class Coefficients(Table):
    vertical: Factor | None = None
    """Share of the weight on each journal. Default: 0.625."""
    roll: Factor | None = None
    """Factor on the roll. Default: 0.0875, or 0.075 if trailing."""
    lateral_1: Factor | None = None
    """Factor of the first lateral force. Default: 0.35, or 0.30 if trailing."""
    lateral_2: Factor | None = None
    """Factor of the second lateral force. Default: 0.175, or 0.15 if trailing."""
    torque: Factor | None = None
    """Factor of the standard torque. Default: 0.3."""


class Criteria(press_fit.Criteria):
    check_combined: bool = False
    """Whether to set the seat's combined stress against the undivided fatigue strength too."""


class Wheelset(Case):
    """A railway axle with both its wheels."""

    vehicle: Vehicle
    """The vehicle on it."""
    braking: Braking = Braking(type="none")
    """Its brake."""
    traction: Traction | None = None
    """Traction, as a load case of its own."""
    masses: list[CarriedMass] = Field(default_factory=list, max_length=10)
    """Discs and gears between the wheels."""
    axle: Axle
    """The axle."""
    wheel: Wheel
    """Each wheel."""
    fit: press_fit.Fit
    """The wheel seat."""
    coefficients: Coefficients = Coefficients()
    """Your own coefficients of the method."""
    criteria: Criteria = Criteria()
    """How strength is checked."""
