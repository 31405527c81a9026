"""The pressing diagram: the force at several places along the hub's way onto its seat."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from proofstress.cases.press_fit.bending import coarse
from proofstress.cases.press_fit.model import Assembly, Model
from proofstress.errors import InputError
from proofstress.geometry.seat import Seat, assemble, with_regions
from proofstress.progress import Progress
from proofstress.study.convergence import Estimate, MeshLevel, estimate
from proofstress.study.ladder import climb

_SHARES = 0.1, 0.25, 0.5, 0.75, 1.0  # of the seat's length
_MOST_UNKNOWNS = 200_000


@dataclass(frozen=True)
class Stroke:
    travel: float  # since the hub first touched
    forces: tuple[Estimate, ...]  # at the least and the largest interference


def press(model: Model, seat: Seat, progress: Progress) -> list[Stroke]:
    """The hub comes from the side of least z. Empty if it cannot get on from there."""
    low, high = seat.spans[0][0], seat.spans[-1][1]
    whole = (
        max(
            z
            for each in seat.hub.segments
            for r, z in (each.start, each.end)
            if abs(r - seat.radius) < 1e-6
        )
        - low
    )
    with suppress(InputError):
        travels = [min(share * (high - low), whole) for share in _SHARES[:-1]] + [whole]
        seats = [
            assemble(seat.hub.shifted(each - whole), seat.shaft, 2 * seat.radius, "", "")
            for each in travels
        ]
        progress("Pressing the hub on")
        return [_stroke(model, *each) for each in zip(travels, seats, strict=True)]
    return []


def _stroke(model: Model, travel: float, seat: Seat) -> Stroke:
    grading = replace(model.grading, seat=with_regions(seat, 1.2 * max(model.overlaps[1], 0.0)))
    model = coarse(replace(model, grading=grading))

    def assess(sizes: Sequence[float], ladder: Sequence[list[float]]) -> dict[str, Estimate]:
        return {
            str(end): estimate(sizes, [each[end] for each in ladder], model.case.mesh.tolerance)
            for end in range(2)
        }

    found = climb(partial(_forces, model), assess, model.case.mesh, _MOST_UNKNOWNS, lambda _: None)
    return Stroke(travel, tuple(found.estimates.values()))


def _forces(model: Model, level: int) -> tuple[MeshLevel, list[float]]:
    assembly = Assembly(model, level)
    normal = [
        assembly.closed(each).pressure @ assembly.contact.mortar.areas for each in model.overlaps
    ]
    return assembly.describe(), [model.case.fit.friction * float(each) for each in normal]
