"""The keys that say where on a part: points, planes and selectors."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from proofstress.inputs import schema
from proofstress.inputs.schema import Coordinate, Table

Point = Annotated[
    list[Coordinate], Field(min_length=2, max_length=3, examples=[["0 mm", "5 mm", "0 mm"]])
]


def listed(typed: Any) -> Any:
    return [typed] if isinstance(typed, str) else typed


def _points(typed: Any) -> Any:
    return [typed] if isinstance(typed, list) and typed and isinstance(typed[0], str) else typed


Points = Annotated[
    list[Point], Field(min_length=1, max_length=500), BeforeValidator(_points, list[Point] | Point)
]


def given(table: Table, *keys: str) -> list[str]:
    return [key for key in keys if getattr(table, key) is not None]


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
        return {key: getattr(self, key) for key in given(self, "x", "y", "z", "r")}


class Selector(Plane):
    groups: (
        Annotated[list[str], Field(min_length=1), BeforeValidator(listed, list[str] | str)] | None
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
    whole: bool | None = None
    """With true, also the faces that continue a round one about its axis: both halves of a bore."""

    @model_validator(mode="after")
    def _picks_in_one_way(self) -> Self:
        ways = len(given(self, "groups", "faces_at", "edges_at", "points_at")) + bool(
            self.coordinates
        )
        if ways > 1 or not (ways or self.body):
            raise ValueError(
                'Give a name, a plane such as { x = "0 mm" }, or one of faces_at, edges_at and '
                "points_at."
            )
        if self.whole and not ways:
            raise ValueError('whole needs a face, such as { groups = "face 3", whole = true }.')
        return self


On = Annotated[
    Selector,
    BeforeValidator(
        lambda typed: {"groups": typed} if isinstance(typed, str | list) else typed,
        Selector | str | list[str],
    ),
    Field(examples=[{"x": "0 mm"}]),
]
