"""The probes of a bent solid of revolution. Each reads the worst place round the circumference."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from proofstress.postprocess.circumference import Extreme, measured_at, on_meridian
from proofstress.postprocess.locate import locate
from proofstress.postprocess.readings import Reading
from proofstress.study import probes
from proofstress.study.bending import resultant
from proofstress.study.model import Probe
from proofstress.study.solution import Solution

_MERIDIANS = 72  # for a mean: they miss the crest of a cosine by under 0.1 %
_TWINS = 1e-3  # of a value: two sides that are this alike are both named
_SMALL = 0.05  # of all reactions: a smaller one is held to the tolerance of that size
_SIGNS = {"max": 1, "min": -1, "magnitude": 0}


def all_round(probe: Probe) -> Probe:
    """From one that would read the axisymmetric part of the solution alone."""
    if isinstance(probe, probes.Reaction):
        return probe
    if isinstance(probe, probes.Linearised):
        return replace(probe, measure=Extreme(probe.measure, 0))
    if isinstance(probe, probes.MeanStress):
        return partial(_mean, probe)
    if isinstance(probe, probes.Displacement):
        if probe.take == "mean":
            return partial(_mean, probe)
        extreme = Extreme(probe.measure, 0 if probe.point else _SIGNS[probe.take])
        return lambda solution: replace(probe, measure=extreme)(solution.all_round)
    if isinstance(probe, probes.Structural):
        structural = replace(probe, measure=Extreme(probe.measure))
        return lambda solution: structural(solution.all_round)
    if isinstance(probe, probes.Peak | probes.StressAt):
        return partial(_local, probe)
    raise TypeError(f"{probe} cannot read a bent part.")


def _local(probe: probes.Peak | probes.StressAt, solution: Solution) -> Reading:
    extreme = Extreme(probe.measure, probe.sign if isinstance(probe, probes.Peak) else 0)
    reading = replace(probe, measure=extreme)(solution.all_round)
    # Which of these is reported is decided over the series of meshes, so they must agree.
    rivals = [each for each in (reading, reading.regular) if each and each.location]
    notes = {_where(solution, probe, extreme, each) for each in rivals}
    note = notes.pop() if len(notes) == 1 else "It is the worst round the circumference."
    return replace(reading, note=note)


def _where(
    solution: Solution, probe: probes.Peak | probes.StressAt, extreme: Extreme, reading: Reading
) -> str:
    field = solution.all_round.stresses(reading.step or probe.step).field
    cells = field.mesh.cells_of(probe.body) if probe.body else None
    both = locate(field.mesh, np.array([reading.location]), cells).of(field.stress)
    (value,), (angle,) = extreme.with_angles(both)
    angles = [angle, angle + math.pi]
    opposite = probe.measure(on_meridian(both, angles[1]))[0]
    return _note(angles if abs(opposite - value) <= _TWINS * abs(value) else angles[:1])


def _note(angles: list[float]) -> str:
    degrees = sorted(round(math.degrees(each)) % 360 for each in angles)
    return f"It is worst at θ = {' and '.join(f'{each}°' for each in degrees)}."


def _mean(probe: probes.MeanStress | probes.Displacement, solution: Solution) -> Reading:
    """The mean all round would hide the bending, which has none."""
    angles = np.arange(_MERIDIANS) * math.tau / _MERIDIANS
    read = [
        replace(probe, measure=partial(measured_at, probe.measure, angle=angle))(solution.all_round)
        for angle in angles
    ]
    values = np.array([each.value for each in read])
    sign = probes.sign_of(values)
    worst = read[int(np.argmax(sign * values))]
    note = f"{worst.note} It is the mean along the worst meridian.".strip()
    return replace(worst, value=sign * float(np.abs(values).max()), note=note)


@dataclass(frozen=True)
class SideReaction(probes.Reaction):
    """The side force or the bending moment that supports put on the part. It has no measure."""

    def _read(self, solution: Solution) -> Reading:
        assert solution.bending
        rows, mesh = self._rows(solution), solution.mesh
        nodes, reactions = self._reactions(solution.bending, rows)
        weights = solution.continuum.weights(rows)
        height = self.about[1] if self.about else weights @ mesh.points[:, 1] / weights.sum()
        force, moment = resultant(mesh.points[nodes], reactions[nodes], height)
        at_play = _SMALL * float(np.abs(reactions[:, [0, 2]]).sum()) / 2
        turning = _SMALL * float(np.abs(reactions[:, 1]) @ mesh.points[:, 0]) / 2
        if not self.is_moment:
            return Reading(force, max(at_play, turning / mesh.size))
        note = f"About {solution.model.letters[1]} = {height:.6g} mm on the axis."
        return Reading(moment, max(at_play * _SMALL * mesh.size, turning), note=note)
