"""The keys of a freight wagon's suspension."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from proofstress.cases.spring.schema import Criteria, DynamicShare, Fatigue, Spring, Steps
from proofstress.errors import InputError, require
from proofstress.inputs import schema
from proofstress.inputs.material import MaterialInput
from proofstress.inputs.schema import Case, Length, LengthOrZero, Measure, Name, Table

TwistStiffness = Annotated[float, Measure("N*m/rad", "1.8e13 N*mm/rad", 1, 1e15)]


class Wagon(Table):
    empty_mass: schema.Mass
    """Mass of the empty wagon."""
    unsprung_mass: schema.MassOrZero
    """Unsprung mass."""
    payload: schema.MassOrZero
    """Payload."""
    spring_sets: int = Field(ge=1, le=200, examples=[16])
    """Number of spring sets."""
    dynamic_share: DynamicShare
    """Share by which the laden force swings."""
    target_frequency: Annotated[float, Measure("Hz", "3.4 Hz", 0.05, 100)] | None = None
    """Bounce frequency wanted. It is that of the empty wagon."""


class Set(Table):
    knee: LengthOrZero
    """Deflection at which the inner spring engages."""
    max_deflection: Length
    """Deflection at the stop."""
    lateral_deflection: LengthOrZero = 0.0
    """Lateral deflection."""
    material: MaterialInput
    """Material of both springs."""


class Buffers(Table):
    height: Length
    """Nominal height of the buffers."""
    lower_tolerance: LengthOrZero = 0.0
    """Tolerance on that height."""
    wear: dict[Name, LengthOrZero] = Field(default_factory=dict, max_length=50)
    """Each wear that lowers them, by a name of your own."""
    least_height: Length = 940.0
    """Least height allowed."""


class Twist(Table):
    bogie_wheelbase: Annotated[float, Measure("mm", "1800 mm", 1000, 4000)]
    """Wheelbase of a bogie."""
    pivot_distance: Annotated[float, Measure("mm", "6210 mm", 4000, 20000)]
    """Distance between the pivots."""
    wheel_spacing: Length
    """Distance between the rolling circles."""
    spring_spacing: Length
    """Distance between the springs of a wheelset."""
    side_bearer_spacing: Length
    """Distance between the side bearers."""
    side_bearer_rate: schema.Rate
    """Rate of a side bearer."""
    bogie_frame_stiffness: TwistStiffness
    """Twist stiffness of a bogie's frame."""
    body_stiffness: TwistStiffness
    """Twist stiffness of the body."""
    guiding_force: schema.PositiveForce
    """Guiding force."""
    limit: float = Field(default=1.2, gt=0, le=5)
    """Greatest derailment ratio allowed."""


class Sizing(Steps):
    outer_rate: schema.Rate | None = None
    """Rate wanted of the outer spring. Default: that of the target frequency."""
    inner_rate: schema.Rate
    """Rate wanted of the inner spring."""
    outer_diameter: Length
    """Greatest outer diameter of the outer spring."""
    inner_diameter: Length | None = None
    """Greatest outer diameter of the inner spring. Default: whatever nests."""
    outer_length: Length
    """Length of the outer spring under the empty wagon."""
    inner_free_length: Length
    """Free length of the inner spring."""
    clearance: LengthOrZero = 3.0
    """Least radial gap between the two."""


class Suspension(Case):
    """A four-axle wagon on sets of two nested springs."""

    wagon: Wagon
    """The wagon."""
    set: Set
    """What both springs share."""
    outer: Spring | None = None
    """The outer spring. Without both springs, the best of the sizing are used."""
    inner: Spring | None = None
    """The inner spring."""
    fatigue: Fatigue = Fatigue()
    """The Goodman diagram."""
    criteria: Criteria = Criteria()
    """How static strength is checked."""
    buffers: Buffers | None = None
    """For the check of their height."""
    twist: Twist | None = None
    """For the check against derailment."""
    sizing: Sizing | None = None
    """Search for springs that fit."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        missing = [name for name in ("outer", "inner") if getattr(self, name) is None]
        if len(missing) == 1 or (missing and not self.sizing):
            raise InputError(
                f"{', '.join(missing)}: missing. Give both springs, or neither and a [sizing]."
            )
        if self.sizing and not (self.sizing.outer_rate or self.wagon.target_frequency):
            raise InputError("sizing.outer_rate: is missing. Give it, or wagon.target_frequency.")
        require(
            "Nothing is sprung",
            "wagon.unsprung_mass",
            self.wagon.unsprung_mass,
            "wagon.empty_mass",
            self.wagon.empty_mass,
            1e-3,
            "t",
        )
        require(
            "The inner spring never engages",
            "set.knee",
            self.set.knee,
            "set.max_deflection",
            self.set.max_deflection,
        )
        return self
