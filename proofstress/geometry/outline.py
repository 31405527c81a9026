"""Closed plane outlines of lines and arcs. For a solid of revolution a point is (r, z)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from shapely import Polygon

Point = tuple[float, float]

COINCIDENT = 1e-6  # mm
SMOOTH = math.radians(1.0)  # a smaller kink is a tangent joint, typed with rounded figures


@dataclass(frozen=True)
class Segment:
    """A line or, with a centre, an arc of less than half a turn."""

    start: Point
    end: Point
    centre: Point | None = None
    name: str = ""

    @property
    def radius(self) -> float:
        return math.dist(self.start, self.centre) if self.centre else math.inf

    @property
    def sweep(self) -> float:
        """The angle turned from start to end; positive to the left."""
        if self.centre is None:
            return 0.0
        return turn(heading(self.centre, self.start), heading(self.centre, self.end))

    @property
    def length(self) -> float:
        return self.radius * abs(self.sweep) if self.centre else math.dist(self.start, self.end)

    def point(self, share: float) -> Point:
        """The point at this share of the length."""
        if self.centre is None:
            (x0, y0), (x1, y1) = self.start, self.end
            return x0 + share * (x1 - x0), y0 + share * (y1 - y0)
        angle = heading(self.centre, self.start) + share * self.sweep
        return moved(self.centre, angle, self.radius)

    def direction(self, share: float) -> float:
        """The angle of travel at this share of the length."""
        if self.centre is None:
            return heading(self.start, self.end)
        return heading(self.centre, self.point(share)) + math.copysign(math.pi / 2, self.sweep)

    def mapped(self, move: Callable[[Point], Point]) -> Segment:
        return Segment(
            move(self.start), move(self.end), self.centre and move(self.centre), self.name
        )

    def split(self, point: Point) -> tuple[Segment, Segment]:
        return replace(self, end=point), replace(self, start=point)

    def polyline(self) -> list[Point]:
        """Points along the segment, a degree apart on an arc, with both ends."""
        count = max(1, math.ceil(math.degrees(abs(self.sweep))))
        return [self.start, *(self.point(i / count) for i in range(1, count)), self.end]


@dataclass(frozen=True)
class Outline:
    """One body's boundary, anticlockwise, so that the material lies to the left."""

    segments: tuple[Segment, ...]

    @cached_property
    def polygon(self) -> Polygon:
        return Polygon([point for segment in self.segments for point in segment.polyline()[:-1]])

    def joints(self) -> Iterator[tuple[Point, float]]:
        """Each point where two segments meet, and the angle turned there."""
        for before, after in zip(self.segments[-1:] + self.segments, self.segments, strict=False):
            yield after.start, turn(before.direction(1), after.direction(0))

    def inside_corners(self) -> list[Point]:
        """The sharp corners that point into the material."""
        return [point for point, angle in self.joints() if angle < -SMOOTH]

    def shifted(self, by: float) -> Outline:
        """Along its second coordinate."""
        return Outline(tuple(each.mapped(lambda p: (p[0], p[1] + by)) for each in self.segments))

    def mirrored(self, at: float) -> Outline:
        """About a value of its second coordinate, and without its names."""
        images = [each.mapped(lambda p: (p[0], 2 * at - p[1])) for each in reversed(self.segments)]
        return Outline(tuple(Segment(each.end, each.start, each.centre) for each in images))

    def named(self, name: str) -> list[Segment]:
        return [segment for segment in self.segments if segment.name == name]


def heading(origin: Point, target: Point) -> float:
    return math.atan2(target[1] - origin[1], target[0] - origin[0])


def turn(before: float, after: float) -> float:
    """The angle from one heading to another, the short way round."""
    return math.remainder(after - before, math.tau)


def moved(point: Point, angle: float, distance: float) -> Point:
    return point[0] + distance * math.cos(angle), point[1] + distance * math.sin(angle)
