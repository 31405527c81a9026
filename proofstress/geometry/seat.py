"""A hub on a shaft: where the two touch, and which surfaces may come to touch."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from proofstress.errors import InputError
from proofstress.geometry.outline import COINCIDENT, SMOOTH, Outline, Point, Segment
from proofstress.units import place

CONTACT = "contact"
LOADED_END = "loaded end"

# Contact acts along the radius, which holds for surfaces that lean no more than this.
_STEEPEST = math.radians(20)

Span = tuple[float, float]


@dataclass(frozen=True)
class Seat:
    """Both bodies, drawn at the nominal diameter, and the spans of z over which they touch."""

    hub: Outline
    shaft: Outline
    radius: float
    spans: tuple[Span, ...]

    @property
    def length(self) -> float:
        return sum(high - low for low, high in self.spans)

    @property
    def mid_plane(self) -> float:
        """The middle of the seat or, if grooves part it, of its longest span."""
        return sum(max(self.spans, key=lambda span: round(span[1] - span[0], 6))) / 2

    @property
    def edges(self) -> list[Point]:
        return [(self.radius, z) for span in self.spans for z in span]

    def is_rounded(self, edge: Point) -> bool:
        """Whether the surfaces part tangentially at this edge, with no corner on either."""
        corners = (joint for body in (self.hub, self.shaft) for joint in body.joints())
        return not any(math.dist(at, edge) < COINCIDENT and abs(by) > SMOOTH for at, by in corners)

    @property
    def touches_elsewhere(self) -> bool:
        """Whether the bodies also meet away from the seat, as at a shoulder."""
        shared = self.hub.polygon.boundary.intersection(self.shaft.polygon.boundary)
        return shared.length > self.length + 1e3 * COINCIDENT


def assemble(hub: Outline, shaft: Outline, diameter: float, hub_key: str, shaft_key: str) -> Seat:
    """Put a hub on a shaft. Refuses bodies that overlap or do not touch."""
    radius = diameter / 2
    for key, body in ((hub_key, hub), (shaft_key, shaft)):
        if body.polygon.bounds[0] < -COINCIDENT:
            raise InputError(f"{key}: an arc crosses the axis. Keep the whole outline at r ≥ 0.")
    overlap = hub.polygon.intersection(shaft.polygon)
    if overlap.area > COINCIDENT:
        inside = overlap.representative_point()
        raise InputError(
            f"{hub_key}, {shaft_key}: the bodies overlap near {place((inside.x, inside.y), 'rz')}. "
            f"Draw both at the nominal seat, r = {radius:g} mm; the fit adds the interference."
        )
    bore, journal = _lands(hub, radius, upwards=False), _lands(shaft, radius, upwards=True)
    spans = _merged([(max(a, c), min(b, d)) for a, b in bore for c, d in journal])
    if not spans:
        raise InputError(
            f"{hub_key}, {shaft_key}: the hub does not sit on the shaft. Each needs a straight "
            f"edge at r = {radius:g} mm, half of shaft.diameter, over the same range of z."
        )
    return Seat(hub, shaft, radius, spans)


def _lands(body: Outline, radius: float, upwards: bool) -> list[Span]:
    return [_span(each) for each in body.segments if _is_land(each, radius, upwards)]


def _is_land(segment: Segment, radius: float, upwards: bool) -> bool:
    level = max(abs(segment.start[0] - radius), abs(segment.end[0] - radius)) < COINCIDENT
    return level and segment.centre is None and (segment.end[1] > segment.start[1]) == upwards


def _span(segment: Segment) -> Span:
    return min(segment.start[1], segment.end[1]), max(segment.start[1], segment.end[1])


def _merged(spans: list[Span]) -> tuple[Span, ...]:
    merged: list[Span] = []
    for low, high in sorted(span for span in spans if span[1] - span[0] > 1e3 * COINCIDENT):
        if merged and low < merged[-1][1] + COINCIDENT:
            low = merged.pop()[0]
        merged.append((low, high))
    return tuple(merged)


def with_regions(seat: Seat, reach: float) -> Seat:
    """Name the surfaces that may touch, and the shaft's end at the greatest z.

    Beyond the seat, a taper or a rounded edge may touch as far as it stays within `reach` of it.
    """
    hub = _near_the_seat(seat.hub, seat.radius, reach, upwards=False)
    shaft = _near_the_seat(seat.shaft, seat.radius, reach, upwards=True)
    facing = [(_span(a), _span(b)) for a in hub.named(CONTACT) for b in shaft.named(CONTACT)]
    spans = _merged([(max(a[0], b[0]), min(a[1], b[1])) for a, b in facing])
    cuts = [z for span in (*spans, *seat.spans) for z in span]
    hub, shaft = _within(hub, spans, cuts), _within(shaft, spans, cuts)
    top = shaft.polygon.bounds[3] - COINCIDENT
    shaft = Outline(
        tuple(
            replace(each, name=LOADED_END) if _span(each)[0] > top and not each.centre else each
            for each in shaft.segments
        )
    )
    return replace(seat, hub=hub, shaft=shaft)


def _near_the_seat(body: Outline, radius: float, reach: float, upwards: bool) -> Outline:
    def is_near(segment: Segment, share: float) -> bool:
        rise = math.sin(segment.direction(share)) * (1 if upwards else -1)
        return (
            rise > math.cos(_STEEPEST)
            and abs(segment.point(share)[0] - radius) <= reach + COINCIDENT
        )

    pieces: list[Segment] = []
    for segment in body.segments:
        pieces += _pieces(segment, is_near)
    return Outline(tuple(pieces))


def _pieces(segment: Segment, is_near: Callable[[Segment, float], bool]) -> list[Segment]:
    """The segment, cut where it leaves the seat, with the near pieces named."""
    near = is_near(segment, 0), is_near(segment, 1)
    if not any(near):
        return [segment]
    if all(near):
        if is_near(segment, 0.5):
            return [replace(segment, name=CONTACT)]
        return [
            piece for half in segment.split(segment.point(0.5)) for piece in _pieces(half, is_near)
        ]
    share = _bisect(lambda share: is_near(segment, share) == near[0])
    if not 1e-3 < share < 1 - 1e-3:
        return [replace(segment, name=CONTACT) if is_near(segment, 0.5) else segment]
    halves = zip(segment.split(segment.point(share)), near, strict=True)
    return [replace(half, name=CONTACT) if flag else half for half, flag in halves]


def _within(body: Outline, spans: tuple[Span, ...], cuts: list[float]) -> Outline:
    """Cut the contact surface at these heights, and keep the name only on what lies in a span."""
    segments = list(body.segments)
    for z in cuts:
        segments = [piece for segment in segments for piece in _cut(segment, z)]
    return Outline(
        tuple(
            each if any(a < each.point(0.5)[1] < b for a, b in spans) else replace(each, name="")
            for each in segments
        )
    )


def _cut(segment: Segment, z: float) -> tuple[Segment, ...]:
    low, high = _span(segment)
    if segment.name != CONTACT or not low + 10 * COINCIDENT < z < high - 10 * COINCIDENT:
        return (segment,)
    share = _bisect(lambda share: (segment.point(share)[1] < z) == (segment.start[1] < z))
    return segment.split((segment.point(share)[0], z))


def _bisect(holds: Callable[[float], bool]) -> float:
    """The share, from 0 to 1, up to which a condition holds."""
    low, high = 0.0, 1.0
    for _ in range(52):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low
