"""Element sizes for a hub and its shaft, on each mesh of the series."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from proofstress.geometry.outline import COINCIDENT, Outline, Segment
from proofstress.geometry.seat import CONTACT, Seat
from proofstress.meshing.series import Graded
from proofstress.meshing.sizing import Refinement, Sizing


@dataclass(frozen=True)
class Grading:
    seat: Seat
    bore: float
    wall: float
    edge_distance: float
    for_peaks: bool = True  # whether stresses are read, or only what happens on the seat
    is_bent: bool = False  # bending puts the greatest stress into a fillet, and not at the seat

    def sizing(self, body: Outline, scale: float) -> Sizing:
        area, at_tips = body.polygon.area, self.edge_distance / 24 * Graded.at_tips(scale)
        thickness = 2 * area / body.polygon.length
        largest = max(0.4 * thickness, math.sqrt(area / 400))
        tips = [Refinement(at, at_tips) for at in self.seat.edges + body.inside_corners()]
        others = [Refinement(each.at, scale * each.size) for each in self._refinements(body)]
        if not self.for_peaks:
            # Slip spreads from both edges, and its fronts may stop anywhere on the seat.
            along = [
                Refinement(each, scale * self.seat.length / 36) for each in body.named(CONTACT)
            ]
            arcs = [Refinement(e, scale * e.radius / 1.5) for e in body.segments if e.centre]
            return Sizing(1.5 * scale * largest, scale * 0.6, tips + along + arcs)
        return Sizing(scale * largest, scale * 0.4, tips + others)

    def in_fillet(self, arc: Segment) -> float:
        """The size at which the first mesh has its peak in bending to about 1 %."""
        return min(arc.radius, self.seat.radius / 2) / 14

    def _refinements(self, body: Outline) -> Iterator[Refinement]:
        seat = self.seat
        # A disturbance at an edge dies away over about sqrt(radius x wall).
        along_seat = min(
            seat.length / 16, max(math.sqrt(seat.radius * self.wall) / 5, seat.length / 80)
        )
        for segment in body.segments:
            on_seat = any(low < segment.point(0.5)[1] < high for low, high in seat.spans)
            if segment.name == CONTACT:
                beyond = segment.length / 30 if segment.centre else segment.length / 8
                yield Refinement(segment, along_seat if on_seat else min(beyond, along_seat))
            if segment.centre:
                hollow = segment.sweep < 0  # stress gathers in a fillet, not on a rounded corner
                size = segment.radius / (6 if hollow else 2)
                yield Refinement(
                    segment, self.in_fillet(segment) if hollow and self.is_bent else size
                )
        yield Refinement((seat.radius, seat.mid_plane), min(along_seat / 2, self.wall / 3))
        if body is seat.shaft and self.bore > COINCIDENT:
            radius, (low, _), (_, high) = self.bore / 2, seat.spans[0], seat.spans[-1]
            under_seat = Segment((radius, low), (radius, high))
            yield Refinement(under_seat, max(radius / 8, (high - low) / 150))
            yield Refinement((radius, seat.mid_plane), radius / 12)
