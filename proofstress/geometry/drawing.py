"""A shape that draws itself in gmsh's OpenCASCADE kernel, and helpers for that."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from proofstress.geometry.outline import Outline, Point

Entity = tuple[int, int]  # gmsh's dimension and tag
Place = tuple[float, float, float]


@dataclass(frozen=True)
class Drawn:
    """The entities of each body, and of each named region."""

    bodies: Mapping[str, Sequence[Entity]]
    regions: Mapping[str, Sequence[Entity]] = field(default_factory=dict)


class Drawing(Protocol):
    """It is sent to the meshing process, so it must pickle."""

    def draw(self, gmsh: Any) -> Drawn:
        """Draw into the empty model, and leave it synchronised."""


def loop(kernel: Any, outline: Outline, place: Callable[[Point], Place]) -> tuple[int, list[int]]:
    """An outline's closed loop and its curves. `place` lays its plane into space."""
    starts = [kernel.addPoint(*place(segment.start)) for segment in outline.segments]
    curves = [
        kernel.addCircleArc(start, kernel.addPoint(*place(segment.centre)), end)
        if segment.centre
        else kernel.addLine(start, end)
        for segment, start, end in zip(
            outline.segments, starts, starts[1:] + starts[:1], strict=True
        )
    ]
    return kernel.addCurveLoop(curves), curves


def flat(point: Point) -> Place:
    return *point, 0.0


def inside(gmsh: Any, dimension: int, low: Sequence[float], high: Sequence[float]) -> list[Entity]:
    """The entities that lie wholly in a box."""
    margin = 1e-3
    corners = [*(each - margin for each in low), *(each + margin for each in high)]
    return list(gmsh.model.getEntitiesInBoundingBox(*corners, dimension))
