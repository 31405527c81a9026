"""The keys of a part's shape: its file or its outlines, and its bodies."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from proofstress.cases.part.schema.places import given, listed
from proofstress.errors import InputError
from proofstress.inputs import schema
from proofstress.inputs.material import MaterialInput
from proofstress.inputs.schema import Coordinate, Length, Measure, Table


class Corner(Table):
    x: Coordinate | None = None
    """With y, its place."""
    y: Coordinate | None = None
    """With x, its place."""
    r: schema.LengthOrZero | None = None
    """With z, its place in a solid of revolution."""
    z: Coordinate | None = None
    """With r, its place along the axis."""
    at: Annotated[list[Coordinate], Field(min_length=2, max_length=2)] | None = None
    """Its place as a pair. A pair alone also stands for a corner."""
    fillet: schema.LengthOrZero = 0.0
    """Radius that rounds this corner."""
    arc_radius: Coordinate = 0.0
    """Makes the edge from the point before an arc: positive bulges out, negative is hollow."""
    edge: str = ""
    """Name of the edge from the point before."""

    @property
    def point(self) -> tuple[float, float]:
        first, second = self.at or [getattr(self, key) for key in given(self, "x", "y", "r", "z")]
        return first, second

    @model_validator(mode="after")
    def _has_a_place(self) -> Self:
        if given(self, "x", "y", "r", "z", "at") not in (["x", "y"], ["r", "z"], ["at"]):
            raise ValueError('Give x and y, or r and z, such as { x = "0 mm", y = "5 mm" }.')
        return self


Outline = Annotated[
    list[
        Annotated[
            Corner,
            BeforeValidator(lambda t: {"at": t} if isinstance(t, list) else t, Corner | list[str]),
        ]
    ],
    Field(min_length=3, max_length=500),
]


class Hole(Table):
    centre: Annotated[list[Coordinate], Field(min_length=2, max_length=2)] | None = None
    """Centre of a round hole."""
    diameter: Length | None = None
    """Diameter of a round hole."""
    outline: Outline | None = None
    """Corners of any other hole."""
    edge: str = ""
    """Name of its whole edge."""

    @model_validator(mode="after")
    def _has_a_shape(self) -> Self:
        if given(self, "centre", "diameter", "outline") not in (
            ["centre", "diameter"],
            ["outline"],
        ):
            raise ValueError("Give centre and diameter, or an outline.")
        return self


class Outlined(Table):
    outline: Outline | None = None
    """Corners of a body in two dimensions, in order around it."""
    holes: list[Hole] = Field(default_factory=list, max_length=200)
    """Holes in that outline."""


class Geometry(Outlined):
    model: Literal["solid", "plane-stress", "plane-strain", "axisymmetric"] = "solid"
    """How the part is idealised."""
    file: schema.File | None = None
    """A STEP, IGES, BREP or mesh file. The path starts at the case file."""
    unit: Literal["um", "mm", "cm", "dm", "m", "in", "ft"] | None = None
    """Unit of the file's coordinates. A mesh needs it. STEP and IGES declare their own; BREP
    defaults to mm."""
    thickness: Length | None = None
    """Needed for plane stress. In plane strain, the length on which forces act; default 1 mm."""
    feature_angle: Annotated[float, Measure("deg", "40 deg", 0, 60)] | None = None
    """In a mesh with straight edges, facets that meet at less may be one smooth surface, which is
    recovered. Default 40 deg; 0 deg keeps the facets."""
    ignore: Annotated[list[str], BeforeValidator(listed, list[str] | str)] | None = None
    """Element types and cards of a mesh file to leave out, such as "RBE2". Else they are
    refused."""


class Body(Outlined):
    material: MaterialInput | None = None
    """Material of this body. Default: the case's."""


def check_shape(geometry: Geometry, bodies: dict[str, Body]) -> None:
    flat = geometry.model != "solid"
    drawn = [name for name, body in bodies.items() if body.outline]
    if bool(geometry.file) + bool(geometry.outline) + bool(drawn) != 1 or 0 < len(drawn) < len(
        bodies
    ):
        raise InputError(
            "geometry: needs one of geometry.file, geometry.outline, or an outline in each "
            "of [bodies]."
        )
    if not geometry.file and not flat:
        raise InputError(
            'geometry.model: an outline needs "plane-stress", "plane-strain" or "axisymmetric".'
        )
    if geometry.model == "plane-stress" and not geometry.thickness:
        raise InputError(
            "geometry.thickness: is missing, and plane stress needs it. Example: thickness = "
            '"10 mm"'
        )
    if geometry.thickness and "plane" not in geometry.model:
        raise InputError(
            f"geometry.thickness: has no meaning in a model that is {geometry.model}. Remove it."
        )
    if geometry.unit and not geometry.file:
        raise InputError("geometry.unit: is for a file. An outline carries its own units.")
    if any(each.holes and not each.outline for each in (geometry, *bodies.values())):
        raise InputError("holes: need an outline beside them.")
