"""Hubs made of concentric rings, plain shafts, and the rings that stand for a free profile."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from shapely import box

from proofstress.geometry.outline import COINCIDENT, Outline
from proofstress.geometry.profile import Corner, outline_through

_SLICES = 100
_WIDTH_STEP = 1.5  # a change of width by this factor starts a new ring
_MOST_RINGS = 6


@dataclass(frozen=True)
class Ring:
    outer_diameter: float
    width: float


def tube(bore: float, diameter: float, low: float, high: float) -> Outline:
    """A plain tube or, with no bore, a bar, between two heights."""
    inner, outer = bore / 2, diameter / 2
    points = (inner, low), (outer, low), (outer, high), (inner, high)
    return outline_through([Corner(point) for point in points], "shaft")


def stepped_hub(
    bore: float, rings: Sequence[Ring], chamfer: float, fillet: float, key: str
) -> Outline:
    """Rings centred on z = 0, with a fillet in each inside corner and the bore chamfered at 45°."""
    half = rings[0].width / 2
    face = [Corner((bore / 2, half - chamfer), key)]
    if chamfer > 0:
        face.append(Corner((bore / 2 + chamfer, half), key))
    for inner, outer in pairwise(rings):
        if outer.width != inner.width:
            radius, narrows = inner.outer_diameter / 2, outer.width < inner.width
            face.append(Corner((radius, inner.width / 2), key, 0.0 if narrows else fillet))
            face.append(Corner((radius, outer.width / 2), key, fillet if narrows else 0.0))
    face.append(Corner((rings[-1].outer_diameter / 2, rings[-1].width / 2), key))
    mirrored = [Corner((each.point[0], -each.point[1]), key, each.fillet) for each in face]
    return outline_through(mirrored + face[::-1], f"{key}.rings")


def equivalent_rings(hub: Outline, bore: float) -> list[Ring]:
    """Rings with the profile's area, a new one wherever its width has changed by half."""
    _, low, outermost, high = hub.polygon.bounds
    inner = bore / 2
    steps = {segment.start[0] for segment in hub.segments if inner < segment.start[0] < outermost}
    steps |= {inner + (outermost - inner) * i / _SLICES for i in range(_SLICES + 1)}
    slices = [(a, b) for a, b in pairwise(sorted(steps)) if b - a > 1e3 * COINCIDENT]

    def width(start: float, end: float) -> float:
        return hub.polygon.intersection(box(start, low, end, high)).area / (end - start)

    radii = [inner]
    thinnest = (outermost - inner) / 20
    for start, end in slices:
        if min(start - radii[-1], outermost - start) < thinnest or len(radii) == _MOST_RINGS:
            continue
        if abs(math.log(width(start, end) / width(radii[-1], start))) > math.log(_WIDTH_STEP):
            radii.append(start)
    return [Ring(2 * b, width(a, b)) for a, b in pairwise([*radii, outermost])]
