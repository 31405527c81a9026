"""The pressing diagram: the force at several places along the hub's way onto its seat."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from proofstress.cases.press_fit.model import ENDS, Assembly
from proofstress.errors import InputError
from proofstress.geometry.seat import Seat, assemble
from proofstress.meshing.series import Guided
from proofstress.postprocess.readings import Reading
from proofstress.progress import Progress
from proofstress.study.convergence import Estimate
from proofstress.study.refinement import converge
from proofstress.study.solution import Solution

_SHARES = 0.1, 0.25, 0.5, 0.75, 1.0  # of the seat's length
_MOST_UNKNOWNS = 200_000  # a diagram is not worth more
_COARSER = 1.5  # than for slip: a resultant force converges far sooner than its fronts


@dataclass(frozen=True)
class Stroke:
    travel: float  # since the hub first touched
    forces: tuple[Estimate, ...]  # at the least and the largest interference


def press(fit: Assembly, seat: Seat, progress: Progress) -> list[Stroke]:
    """The hub comes from the side of least z. Empty if it cannot get on from there."""
    low, high = seat.spans[0][0], seat.spans[-1][1]
    corners = [point for each in seat.hub.segments for point in (each.start, each.end)]
    whole = max(z for r, z in corners if abs(r - seat.radius) < 1e-6) - low
    with suppress(InputError):
        travels = [min(share * (high - low), whole) for share in _SHARES[:-1]] + [whole]
        seats = [
            assemble(seat.hub.shifted(each - whole), seat.shaft, 2 * seat.radius, "", "")
            for each in travels
        ]
        progress("Pressing the hub on")
        return [
            _stroke(fit.coarse(pressed), travel)
            for travel, pressed in zip(travels, seats, strict=True)
        ]
    return []


def _stroke(fit: Assembly, travel: float) -> Stroke:
    def force(step: str, solution: Solution) -> Reading:
        return Reading(fit.case.fit.friction * fit.mean_pressure(solution.states[step]) * fit.area)

    steps = [next(fit.history(end)) for end in ENDS]
    model = fit.model(steps, {step.name: partial(force, step.name) for step in steps}, "Pressing")
    meshes = Guided(lambda size, more: fit.mesh(_COARSER * size, more))
    study = converge(replace(model, meshes=meshes, most_unknowns=_MOST_UNKNOWNS), lambda _: None)
    return Stroke(travel, tuple(study.estimates.values()))
