"""The keys of a circle of bolts, alone or within another kind of case."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from proofstress.inputs import schema
from proofstress.inputs.material import MaterialInput
from proofstress.inputs.schema import Case, Friction, Length, Table

PropertyClass = Annotated[
    Literal["4.6", "5.6", "5.8", "6.8", "8.8", "10.9", "12.9"],
    BeforeValidator(
        lambda typed: str(typed).replace(",", ".") if isinstance(typed, str | float) else typed
    ),
]


class Bolts(Table):
    count: int = Field(ge=1, le=200, examples=[12])
    """Number of bolts."""
    thread: schema.ThreadName
    """ISO metric thread."""
    property_class: PropertyClass
    """It gives the yield strength."""
    circle_diameter: Length
    """Diameter of the bolt circle."""
    hole_diameter: Length
    """Diameter of a bolt's hole."""
    clamp_length: Length
    """Clamp length."""
    loaded_length: Length
    """Loaded length of a bolt. It takes in a part of the head and of the nut."""
    joint_friction: Friction
    """Friction between the plates."""
    thread_friction: Friction
    """Friction in the thread."""
    head_friction: Friction
    """Friction under the head."""
    preload_factor: float = Field(default=1.0, ge=0, le=20)
    """Preload factor. The preload is the required clamp force, times the sum of this and the
    plates' share of the stiffness."""
    safety: schema.Safety = 1.5
    """Safety on the bolt's yield strength."""
    youngs_modulus: schema.Modulus = 210e3
    """Young's modulus of a bolt."""
    expansion: schema.Expansion = 11.5e-6
    """Thermal expansion of a bolt."""
    plate_diameter: Length | None = None
    """Diameter of the plates around one bolt, for FEM. Default: the bolts' pitch, but between two
    and five holes."""
    bolt_warming: schema.Warming | None = None
    """Warming of the bolts. Default: that of the plates."""
    plate_warming: schema.Warming | None = None
    """Warming of the plates. Default: none, or in a disc that of a cheek."""


class Plates(Table):
    material: MaterialInput
    """Material of the plates."""


class Loads(Table):
    torque: schema.Moment
    """Torque on the joint."""


class BoltedJoint(Case):
    """A circle of preloaded bolts that carries a torque by friction."""

    bolts: Bolts
    """The bolts."""
    plates: Plates
    """What they clamp."""
    loads: Loads
    """What the joint carries."""
