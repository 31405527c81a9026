"""Build an outline from its corners, as a drawing gives them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from shapely import is_valid_reason

from proofstress.errors import InputError, refuse
from proofstress.geometry.outline import COINCIDENT, Outline, Point, Segment, heading, moved, turn


@dataclass(frozen=True)
class Corner:
    """A corner of a profile. `key` is where the case gives it, for error messages."""

    point: Point
    key: str = ""
    fillet: float = 0.0
    # Of the edge that arrives here: positive bulges out of the material, negative is hollow.
    arc_radius: float = 0.0
    edge: str = ""  # the name of that edge
    fillet_name: str = ""


def outline_through(corners: Sequence[Corner], key: str) -> Outline:
    """The closed outline through the corners, in either sense. Refuses one that cannot exist."""
    if corners[0].point == corners[-1].point:
        first, last = corners[0], corners[-1]
        fillet, arc_radius = first.fillet or last.fillet, last.arc_radius or first.arc_radius
        names = last.edge or first.edge, first.fillet_name or last.fillet_name
        corners = [
            Corner(first.point, first.key, fillet, arc_radius, *names),
            *corners[1:-1],
        ]
    _refuse_repeats(corners, key)
    sense = _sense(corners, key)
    setbacks = [_setback(corners, index) for index in range(len(corners))]
    segments: list[Segment] = []
    for index in range(len(corners)):
        segments += [
            replace(each, name=corners[index].edge)
            for each in _edge(corners, setbacks, index, sense)
        ]
        segments += _fillet(corners, setbacks[index], index)
    if sense < 0:
        segments = [replace(each, start=each.end, end=each.start) for each in reversed(segments)]
    outline = Outline(tuple(segments))
    _refuse_crossing(outline, key)
    return outline


def _refuse_repeats(corners: Sequence[Corner], key: str) -> None:
    if len(corners) < 3:
        raise refuse(key, f"{len(corners)} different points", "Give at least three.")
    for index, corner in enumerate(corners):
        if math.dist(corners[index - 1].point, corner.point) < 1e3 * COINCIDENT:
            raise refuse(corner.key, "the point before it again", "Remove one of the two.")


def _sense(corners: Sequence[Corner], key: str) -> float:
    """+1 if the corners run anticlockwise, else -1."""
    points = [corner.point for corner in corners]
    area = sum(points[i - 1][0] * z - r * points[i - 1][1] for i, (r, z) in enumerate(points))
    if abs(area) < COINCIDENT:
        raise refuse(key, "an outline with no area", "List the corners in order around the body.")
    return math.copysign(1.0, area)


def _headings(corners: Sequence[Corner], index: int) -> tuple[float, float]:
    """The heading on arrival at a corner, and the turn made there."""
    here, after = corners[index].point, corners[(index + 1) % len(corners)].point
    arriving = heading(corners[index - 1].point, here)
    return arriving, turn(arriving, heading(here, after))


def _setback(corners: Sequence[Corner], index: int) -> float:
    """How far from its corner a fillet begins."""
    corner = corners[index]
    if corner.fillet and (corner.arc_radius or corners[(index + 1) % len(corners)].arc_radius):
        advice = "A fillet joins two straight edges; give this rounding as an arc of its own."
        raise refuse(f"{corner.key}.fillet", "an arc beside it", advice)
    return corner.fillet * math.tan(abs(_headings(corners, index)[1]) / 2)


def _edge(
    corners: Sequence[Corner], setbacks: Sequence[float], index: int, sense: float
) -> list[Segment]:
    """What arrives at a corner, less the fillets at both its ends."""
    before, corner = corners[index - 1], corners[index]
    if corner.arc_radius:
        return _arc(before.point, corner, sense)
    length, used = math.dist(before.point, corner.point), setbacks[index - 1] + setbacks[index]
    if used > length + COINCIDENT:
        larger = corner if setbacks[index] >= setbacks[index - 1] else before
        room = math.floor(1e3 * larger.fillet * length / used + 1e-6) / 1e3
        edge = f"{_pair(before.point)} to {_pair(corner.point)}"
        advice = f'It does not fit on the edge from {edge}. Type at most "{room:g} mm".'
        raise refuse(f"{larger.key}.fillet", f"{larger.fillet:g} mm", advice)
    if used > length - COINCIDENT:
        return []
    along = heading(before.point, corner.point)
    start = _tidy(moved(before.point, along, setbacks[index - 1]))
    return [Segment(start, _tidy(moved(corner.point, along, -setbacks[index])))]


def _arc(start: Point, corner: Corner, sense: float) -> list[Segment]:
    radius, half_chord = abs(corner.arc_radius), math.dist(start, corner.point) / 2
    if half_chord > radius + COINCIDENT:
        advice = f"The arc's ends are {2 * half_chord:g} mm apart: type at least half of that."
        raise refuse(f"{corner.key}.arc_radius", f"{corner.arc_radius:g} mm", advice)
    along = heading(start, corner.point)
    inwards = along + math.copysign(math.pi / 2, sense * corner.arc_radius)
    depth = math.sqrt(max(radius**2 - half_chord**2, 0.0))
    centre = moved(moved(start, along, half_chord), inwards, depth)
    if depth > radius / 2:
        return [Segment(start, corner.point, centre)]
    crown = moved(centre, inwards, -radius)
    return [Segment(start, crown, centre), Segment(crown, corner.point, centre)]


def _fillet(corners: Sequence[Corner], setback: float, index: int) -> list[Segment]:
    if setback < COINCIDENT:
        return []
    corner, (arriving, angle) = corners[index], _headings(corners, index)
    start = _tidy(moved(corner.point, arriving, -setback))
    end = _tidy(moved(corner.point, arriving + angle, setback))
    centre = moved(start, arriving + math.copysign(math.pi / 2, angle), corner.fillet)
    return [Segment(start, end, _tidy(centre), corner.fillet_name)]


def _tidy(point: Point) -> Point:
    """Drop the round-off of sine and cosine, so that a cylinder keeps one radius."""
    return round(point[0], 10) + 0.0, round(point[1], 10) + 0.0


def _refuse_crossing(outline: Outline, key: str) -> None:
    if outline.polygon.is_valid:
        return
    found = re.search(r"\[(\S+) (\S+)\]", is_valid_reason(outline.polygon))
    near = f" near {_pair((float(found[1]), float(found[2])))}" if found else ""
    advice = "List the corners in order around the body, and check the signs of the arcs."
    raise InputError(f"{key}: the outline crosses or touches itself{near}. {advice}")


def _pair(point: Point) -> str:
    return f"({round(point[0], 2) + 0.0:g}, {round(point[1], 2) + 0.0:g}) mm"
