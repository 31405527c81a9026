"""The keys of a case with the analyst's own part."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from proofstress.errors import InputError
from proofstress.inputs import schema
from proofstress.inputs.material import MaterialInput
from proofstress.inputs.schema import Case, Coordinate, Length, Measure, MeshSettings, Name, Table

Direction = Literal["x", "y", "z", "r", "radial", "axial", "hoop"]
Acceleration = Annotated[float, Measure("m/s^2", "-9.81 m/s^2", -1e7, 1e7)]
Point = Annotated[
    list[Coordinate], Field(min_length=2, max_length=3, examples=[["0 mm", "5 mm", "0 mm"]])
]
Take = Literal["max", "min", "magnitude", "mean", "membrane", "bending", "membrane+bending"]
Step = Annotated[int, Field(ge=1, le=20)]


def _listed(typed: Any) -> Any:
    return [typed] if isinstance(typed, str) else typed


def _points(typed: Any) -> Any:
    return [typed] if isinstance(typed, list) and typed and isinstance(typed[0], str) else typed


Points = Annotated[
    list[Point], Field(min_length=1, max_length=500), BeforeValidator(_points, list[Point] | Point)
]


def _given(table: Table, *keys: str) -> list[str]:
    return [key for key in keys if getattr(table, key) is not None]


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
        first, second = self.at or [getattr(self, key) for key in _given(self, "x", "y", "r", "z")]
        return first, second

    @model_validator(mode="after")
    def _has_a_place(self) -> Self:
        if _given(self, "x", "y", "r", "z", "at") not in (["x", "y"], ["r", "z"], ["at"]):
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
        if _given(self, "centre", "diameter", "outline") not in (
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
    ignore: Annotated[list[str], BeforeValidator(_listed, list[str] | str)] | None = None
    """Element types and cards of a mesh file to leave out, such as "RBE2". Else they are
    refused."""


class Body(Outlined):
    material: MaterialInput | None = None
    """Material of this body. Default: the case's."""


class Plane(Table):
    x: Coordinate | None = None
    """The plane at this x."""
    y: Coordinate | None = None
    """The plane at this y."""
    z: Coordinate | None = None
    """The plane at this z."""
    r: schema.LengthOrZero | None = None
    """The cylinder of this radius about the z axis."""

    @property
    def coordinates(self) -> dict[str, float]:
        return {key: getattr(self, key) for key in _given(self, "x", "y", "z", "r")}


class Selector(Plane):
    groups: (
        Annotated[list[str], Field(min_length=1), BeforeValidator(_listed, list[str] | str)] | None
    ) = None
    """Names of groups, edges, faces or bodies. A name alone also stands for a selector."""
    faces_at: Points | None = None
    """A point on each face."""
    edges_at: Points | None = None
    """A point on each edge."""
    points_at: Points | None = None
    """Corners of the geometry, or nodes of a mesh."""
    body: str | None = None
    """Look on this body only."""

    @model_validator(mode="after")
    def _picks_in_one_way(self) -> Self:
        ways = len(_given(self, "groups", "faces_at", "edges_at", "points_at")) + bool(
            self.coordinates
        )
        if ways > 1 or not (ways or self.body):
            raise ValueError(
                'Give a name, a plane such as { x = "0 mm" }, or one of faces_at, edges_at and '
                "points_at."
            )
        return self


On = Annotated[
    Selector,
    BeforeValidator(
        lambda typed: {"groups": typed} if isinstance(typed, str | list) else typed,
        Selector | str | list[str],
    ),
    Field(examples=[{"x": "0 mm"}]),
]


class Support(Table):
    on: On
    """What is held."""
    fix: Annotated[list[Direction], BeforeValidator(_listed, list[Direction] | Direction)] = Field(
        default_factory=list, examples=[["x", "y"]]
    )
    """Directions in which it cannot move."""
    displacement: dict[Direction, Coordinate] = Field(default_factory=dict)
    """Prescribed displacements, by direction."""
    step: Step = 1
    """With contact, the step in which the displacement is applied."""

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        if not self.fix and not self.displacement:
            raise ValueError('Give fix = ["x"] or displacement = { x = "0.1 mm" }.')
        return self


class Load(Table):
    on: On | None = None
    """What it acts on. Gravity, spin and temperature act on all bodies by default."""
    pressure: schema.Pressure | None = None
    """Positive pushes on the surface."""
    force: (
        Annotated[
            list[schema.Force],
            Field(min_length=2, max_length=3, examples=[["0 N", "-5 kN", "0 N"]]),
        ]
        | None
    ) = None
    """The whole force, spread evenly."""
    moment: (
        Annotated[
            list[schema.Moment],
            Field(min_length=1, max_length=3),
            BeforeValidator(_listed, list[schema.Moment] | str),
        ]
        | None
    ) = None
    """Spread linearly. In two dimensions it is one value: about z, or about the axis."""
    gravity: Annotated[list[Acceleration], Field(min_length=2, max_length=3)] | None = None
    """Acceleration of gravity."""
    spin: schema.RotationalSpeed | None = None
    """Speed of rotation."""
    axis: Annotated[list[float], Field(min_length=3, max_length=3, examples=[[0, 0, 1]])] | None = (
        None
    )
    """Direction of the axis of spin. Default: z."""
    through: Point | None = None
    """A point on the axis of spin. Default: the origin."""
    temperature: schema.Temperature | None = None
    """An even temperature."""
    temperature_rise: str | None = Field(default=None, examples=["50 K"])
    """Above the reference: a value, or a formula of the parameters and of x, y, z and r."""
    step: Step = 1
    """With contact, the step in which it is applied. It stays on after that."""

    @property
    def on_a_volume(self) -> list[str]:
        return _given(self, "gravity", "spin", "temperature", "temperature_rise")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        placed = _given(self, "pressure", "force", "moment")
        if not placed and not self.on_a_volume:
            raise ValueError(
                "Give pressure, force, moment, gravity, spin, temperature or temperature_rise."
            )
        if placed and self.on is None:
            raise ValueError(f'A {placed[0]} needs a place, such as on = {{ x = "0 mm" }}.')
        if self.spin is None and _given(self, "axis", "through"):
            raise ValueError("axis and through belong to spin.")
        if self.axis is not None and not any(self.axis):
            raise ValueError("The axis has no direction. Example: axis = [0, 0, 1]")
        if len(_given(self, "temperature", "temperature_rise")) > 1:
            raise ValueError("Give temperature or temperature_rise, not both.")
        return self


class Contact(Table):
    bodies: Annotated[list[str], BeforeValidator(_listed)] = Field(
        min_length=1, max_length=2, examples=[["hub", "shaft"]]
    )
    """The two bodies, or one with `plane`. Pressure is given on the first."""
    plane: Plane | None = None
    """A rigid plane."""
    on: On | None = None
    """The part of the first body that may touch. Default: all that is near the second."""
    friction: float = Field(default=0.0, ge=0, le=2, examples=[0.15])
    """Coefficient of friction."""
    interference: schema.Microns | None = None
    """Of a round seat, on the diameter."""
    overlap: Coordinate | None = None
    """The same for any surface, along its normal. Negative is a gap."""

    @model_validator(mode="after")
    def _has_two_sides(self) -> Self:
        if len(set(self.bodies)) + len(self.plane.coordinates if self.plane else ()) != 2:
            raise ValueError('Give two bodies, or one and a plane such as { y = "0 mm" }.')
        if len(_given(self, "interference", "overlap")) > 1:
            raise ValueError("Give interference or overlap, not both.")
        return self


class Probe(Table):
    value: str = Field(examples=["von_mises"])
    """What to read, such as stress_xx, displacement_y, von_mises, principal_1 or reaction_x."""
    at: Point | None = None
    """At this point."""
    on: On | None = None
    """Over this region. With no place at all, over the whole part."""
    along: Annotated[list[Point], Field(min_length=2, max_length=2)] | None = None
    """Linearised along the line between two points."""
    section: Plane | None = None
    """Linearised over all that this plane cuts."""
    take: Take | None = None
    """Default: magnitude with a limit, else max, but min for principal_3; membrane+bending if
    linearised."""
    body: str | None = None
    """Read in this body only."""
    contact: Annotated[int, Field(ge=1)] | None = None
    """Which of several contacts, counted from 1."""
    about: Point | None = None
    """The point about which a reaction moment is taken. Default: the middle of its region."""
    hand: str | None = Field(default=None, examples=["3 * F / (w * t)"])
    """Your own value, or your formula of the parameters."""
    limit: str | None = Field(default=None, examples=["235 MPa"])
    """Makes a check: the size of the value must not pass this value or formula."""
    source: str = ""
    """Where your formula comes from, and what it assumes."""

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if len(places := _given(self, "at", "on", "along", "section")) > 1:
            raise ValueError(f"Give {' or '.join(places)}, not both.")
        if self.section and len(self.section.coordinates) != 1:
            raise ValueError('A section is one plane, such as section = { x = "0 mm" }.')
        linearised = bool(self.along or self.section)
        if self.take and (
            self.at or linearised == (self.take in ("max", "min", "magnitude", "mean"))
        ):
            raise ValueError(
                "max, min, magnitude and mean are taken over a region; "
                "membrane and bending with along or section."
            )
        return self


class Criteria(schema.Criteria):
    check_strength: bool = True
    """Whether to check the greatest stress in each material that has a strength."""
    yield_safety: schema.Safety = 1.0
    """Safety factor against yield. The yield strength is divided by it."""
    tensile_safety: schema.Safety = 1.0
    """Safety factor against fracture. A brittle material's tensile strength is divided by it."""
    buckling_safety: schema.Safety = 3.0
    """The least factor on the loads at which it may buckle."""
    edge_distance: Length | None = None
    """A singular stress is replaced by the greatest at this distance, or nearer where a thin wall,
    a fillet or another corner is near. Default: a tenth of the wall there."""


class PartMesh(MeshSettings):
    refine: bool = True
    """With false, one mesh is solved and the values are `unchecked`."""
    size: Length | None = None
    """Largest element of the first mesh, where proofstress makes it."""


class Part(Case):
    """Your own part. Any dimensioned value may also be a formula of the parameters."""

    parameters: dict[str, str | float] = Field(default_factory=dict)
    """Named numbers, values with units, and formulas of those above them."""
    geometry: Geometry
    """The shape, from a file or typed in."""
    material: MaterialInput | None = None
    """Material of every body that has none of its own."""
    bodies: dict[str, Body] = Field(default_factory=dict, max_length=100)
    """Bodies of the file by their names, or bodies with outlines of their own."""
    contacts: list[Contact] = Field(default_factory=list, max_length=20)
    """In two dimensions. Bodies that touch and are not listed here are bonded."""
    supports: list[Support] = Field(default_factory=list, max_length=200)
    """What holds the part. Loads that balance need none."""
    loads: list[Load] = Field(default_factory=list, max_length=200)
    """What acts on it."""
    reference_temperature: schema.Temperature = 20.0
    """Temperature at which there is no thermal strain."""
    probes: dict[Name, Probe] = Field(default_factory=dict, max_length=200)
    """The quantities to find."""
    criteria: Criteria = Criteria()
    """How strength is checked."""
    mesh: PartMesh = PartMesh()
    """The refinement of the mesh."""

    @property
    def apart(self) -> tuple[tuple[str, str], ...]:
        return tuple((each.bodies[0], each.bodies[1]) for each in self.contacts if not each.plane)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        geometry, flat = self.geometry, self.geometry.model != "solid"
        drawn = [name for name, body in self.bodies.items() if body.outline]
        moved = any(any(each.displacement.values()) for each in self.supports)
        if bool(geometry.file) + bool(geometry.outline) + bool(drawn) != 1 or 0 < len(drawn) < len(
            self.bodies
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
                f"geometry.thickness: has no meaning in a model that is {geometry.model}. Remove "
                "it."
            )
        if geometry.unit and not geometry.file:
            raise InputError("geometry.unit: is for a file. An outline carries its own units.")
        if any(each.holes and not each.outline for each in (geometry, *self.bodies.values())):
            raise InputError("holes: need an outline beside them.")
        if self.contacts and not flat:
            raise InputError(
                "contacts: are solved in two dimensions only. In a solid, bodies that touch are "
                "bonded."
            )
        if not self.material and not (
            self.bodies and all(e.material for e in self.bodies.values())
        ):
            raise InputError(
                'material: is missing. Example: material = { youngs_modulus = "210 GPa", '
                "poisson_ratio = 0.3 }"
            )
        if not (self.loads or self.contacts or moved):
            raise InputError(
                "loads: nothing acts on the part. Add [[loads]], or prescribe a displacement."
            )
        return self
