"""From an axle's segments to its outline. Whatever cannot exist is refused here.

y runs from the first journal's load. Outlines have z = 0 in the first hub, and z rises with y.
"""

import math
from dataclasses import dataclass
from itertools import accumulate, pairwise

from proofstress.cases.press_fit import schema as press_fit
from proofstress.cases.wheelset.schema import Wheelset
from proofstress.errors import InputError, refuse, require


@dataclass(frozen=True)
class Transition:
    segment: int  # the thinner one, from 0
    neighbour: int
    foot: float  # y where the arc leaves the thinner segment
    shoulder: float  # y
    rise: float  # of the arc


@dataclass(frozen=True)
class AxleShape:
    case: Wheelset
    borders: tuple[float, ...]  # y of each segment's start, and of the middle
    seat: int

    @property
    def origin(self) -> float:
        """y at z = 0."""
        axle = self.case.axle
        return (axle.journal_spacing - axle.wheel_spacing) / 2 + self.case.wheel.offset

    @property
    def middle(self) -> float:
        return self.borders[-1] - self.origin

    @property
    def transitions(self) -> list[Transition]:
        segments, found = self.case.axle.segments, []
        for index, (before, after) in enumerate(pairwise(segments)):
            if before.diameter != after.diameter:
                rises = after.diameter > before.diameter
                radius = (before if rises else after).transition_radius or 0.0
                rise = min(abs(after.diameter - before.diameter) / 2, radius)
                run, y = math.sqrt(radius**2 - (radius - rise) ** 2), self.borders[index + 1]
                found.append(
                    Transition(
                        index + (not rises), index + rises, y - run if rises else y + run, y, rise
                    )
                )
        return found

    def profile(self, whole: bool = False) -> list[press_fit.ProfilePoint]:
        """Of the half up to the middle, or of the whole."""
        axle = self.case.axle
        radii = [each.diameter / 2 for each in axle.segments]
        path = [(axle.bore / 2, self.borders[0], 0.0), (radii[0], self.borders[0], 0.0)]
        for each in self.transitions:
            low, high, arc = (
                radii[each.segment],
                radii[each.neighbour],
                -(axle.segments[each.segment].transition_radius or 0.0),
            )
            if each.neighbour > each.segment:
                path += [
                    (low, each.foot, 0.0),
                    (low + each.rise, each.shoulder, arc),
                    (high, each.shoulder, 0.0),
                ]
            else:
                path += [
                    (high, each.shoulder, 0.0),
                    (low + each.rise, each.shoulder, 0.0),
                    (low, each.foot, arc),
                ]
        path = [
            point
            for point, before in zip(path, [None, *path], strict=False)
            if not before or math.dist(point[:2], before[:2]) > 1e-3
        ]
        end = self.borders[-1]
        if whole:  # an arc belongs to the point that it arrives at
            arcs = [0.0, *(arc for _, _, arc in path[:0:-1])]
            path += [(r, 2 * end - y, arc) for (r, y, _), arc in zip(path[::-1], arcs, strict=True)]
        else:
            path += [(radii[-1], end, 0.0), (axle.bore / 2, end, 0.0)]
        return [
            press_fit.ProfilePoint.model_construct(r=r, z=y - self.origin, arc_radius=arc)
            for r, y, arc in path
        ]


def build(case: Wheelset) -> AxleShape:
    axle, segments = case.axle, case.axle.segments
    require(
        "The wheels lie outside the journals",
        "axle.wheel_spacing",
        axle.wheel_spacing,
        "axle.journal_spacing",
        axle.journal_spacing,
        1.0,
    )
    seats, journals = (
        [n for n, each in enumerate(segments) if each.role == role]
        for role in ("wheel-seat", "journal")
    )
    if len(seats) != 1 or len(journals) != 1 or not journals[0] < seats[0] < len(segments) - 1:
        raise InputError(
            'axle.segments: needs one "journal", then one "wheel-seat", and a segment after that. '
            "List them from one end to the middle."
        )
    for number, each in enumerate(segments, 1):
        require(
            "The bore leaves no wall",
            "axle.bore",
            axle.bore,
            f"axle.segments[{number}].diameter",
            each.diameter,
            1.0,
        )
        if (each.hub_diameter or 0) <= each.diameter if each.role == "seat" else each.hub_diameter:
            raise InputError(
                f'axle.segments[{number}].hub_diameter: is for a "seat", which needs one above '
                "its diameter."
            )
    half = axle.journal_spacing / 2
    start = half - sum(each.length for each in segments)
    shape = AxleShape(
        case, tuple(accumulate((each.length for each in segments), initial=start)), seats[0]
    )
    _check_places(shape, journals[0])
    _check_transitions(shape)
    return shape


def _check_places(shape: AxleShape, journal: int) -> None:
    case, half = shape.case, shape.borders[-1]

    def stretch(index: int) -> str:
        return (
            f"from {half - shape.borders[index + 1]:g} to {half - shape.borders[index]:g} mm off "
            "the middle"
        )

    low, high = shape.borders[shape.seat : shape.seat + 2]
    width = case.wheel.rings[0].width if case.wheel.rings and not case.wheel.profile else math.inf
    covered = min(high, shape.origin + width / 2) - max(low, shape.origin - width / 2)
    if not low < shape.origin < high or (
        covered < min(high - low, width, case.fit.length or math.inf) - 0.005 and width < math.inf
    ):
        raise InputError(
            "axle.segments, axle.wheel_spacing: the lengths do not add up, and the seat lies "
            "outside "
            f"the wheel. It runs {stretch(shape.seat)}, but the hub is centred "
            f"{half - shape.origin:g} "
            "mm off it. Correct the lengths, or give wheel.offset."
        )
    low, high = shape.borders[journal : journal + 2]
    if abs(low + high) / 2 > (high - low) / 4:
        raise InputError(
            f"axle.segments, axle.journal_spacing: the lengths do not add up. The journal runs "
            f"{stretch(journal)}, but its load acts {half:g} mm off it, outside its middle half."
        )
    inside = case.axle.wheel_spacing
    for number, each in enumerate(case.masses, 1):
        require(
            "The mass is not between the wheels",
            f"masses[{number}].position",
            abs(each.position),
            "axle.wheel_spacing/2",
            inside / 2,
            1.0,
        )
    require(
        "The discs are not between the wheels",
        "braking.disc_spacing",
        case.braking.disc_spacing or 0,
        "axle.wheel_spacing",
        inside,
        1.0,
    )


def _check_transitions(shape: AxleShape) -> None:
    for index, segment in enumerate(shape.case.axle.segments):
        key, own = (
            f"axle.segments[{index + 1}]",
            [each for each in shape.transitions if each.segment == index],
        )
        if own and not segment.transition_radius:
            raise InputError(
                f"{key}.transition_radius: is missing, and its neighbour is larger. Example: "
                'transition_radius = "25 mm"'
            )
        if segment.transition_radius and not own:
            raise refuse(
                f"{key}.transition_radius",
                f"{segment.transition_radius:g} mm",
                "No neighbour is larger: give it on the thinner segment.",
            )
        used = sum(abs(each.shoulder - each.foot) for each in own)
        require(
            "The transitions do not fit",
            f"the run of {key}.transition_radius",
            used,
            f"{key}.length",
            segment.length,
            0.01 * bool(own),
        )
