"""Stress: its peak, its structural value, its mean, and its value at a point."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from proofstress.arrays import Flags, Floats
from proofstress.postprocess import peaks
from proofstress.postprocess.fields import StressMeasure
from proofstress.postprocess.readings import CONVENTION, AtZone, Point, Reading, greatest
from proofstress.postprocess.stresses import Stresses
from proofstress.postprocess.structural import Sections
from proofstress.postprocess.window_log import WindowLog
from proofstress.study.model import LOADED
from proofstress.study.probes.placed import Placed, sign_of
from proofstress.study.solution import Solution


@dataclass(frozen=True)
class Peak(Placed):
    """The greatest stress in the worst of some steps; with a `sign` of -1 the least, and with 0
    the one of greatest magnitude."""

    measure: StressMeasure
    sign: int = 1
    steps: Sequence[str] = ()  # instead of `step`
    at_distance: bool = False  # whether to leave out the zones of singular points
    replaced_by: str = ""  # should it be singular
    is_rough: bool = False  # whether to hold it no closer than a stress at a distance

    def __call__(self, solution: Solution) -> Reading:
        nodes, distinct = self._nodes(solution), _distinct(solution, self.steps or [self.step])
        worst, sign = greatest(self._in_each(solution, nodes, distinct)), self.sign
        if not sign:
            stresses = solution.stresses(worst.step)
            counted = nodes & ~np.any(
                [nodes & False, *(np.less(*z.at_nodes) for z in solution.zones)], axis=0
            )
            sign = sign_of(self.measure(stresses.field.stress[counted if counted.any() else nodes]))
        return replace(worst, sign=sign, replaced_by=self.replaced_by)

    def _in_each(
        self, solution: Solution, nodes: Flags, steps: dict[Stresses, str]
    ) -> list[Reading]:
        """The worst step so far is read first, so that the others get windows only where they may
        pass it."""
        logs = {each: solution.window_log(self, step) for each, step in steps.items()}
        read, highest = dict[Stresses, Reading](), -np.inf
        for each in sorted(steps, key=lambda each: -logs[each].peak):
            log = logs[each]
            log.in_other_steps = highest
            by_windows = log if solution.model.is_adaptive_solid else None
            read[each] = self._in(solution, nodes, each, steps[each], by_windows)
            if regular := read[each].regular:
                log.peak, highest = regular.value, max(highest, regular.value)
        return [read[each] for each in steps]

    def _in(
        self, solution: Solution, nodes: Flags, stresses: Stresses, step: str, log: WindowLog | None
    ) -> Reading:
        def stamped(reading: Reading | None) -> Reading | None:
            if reading and self.is_rough:
                reading = replace(reading, slack=CONVENTION)
            return reading and replace(reading, step=step)

        def own(zone: AtZone) -> AtZone:
            inside, off_core = stamped(zone.inside), stamped(zone.off_core)
            return replace(zone, key=(step, zone.key), inside=inside, off_core=off_core)

        def turned(stress: Floats) -> Floats:
            return self.sign * self.measure(stress) if self.sign else np.abs(self.measure(stress))

        measure = self.measure if self.sign > 0 else turned
        peak = peaks.peak(stresses, solution.zones, measure, nodes, self.at_distance, log)
        read = [own(zone) for zone in peak.zones]
        return replace(peak, step=step, zones=read, regular=stamped(peak.regular))


@dataclass(frozen=True)
class Structural(Placed):
    """The greatest structural stress at any singular point, in the worst of some steps."""

    measure: StressMeasure
    steps: Sequence[str] = (LOADED,)

    def __call__(self, solution: Solution) -> Reading | None:
        if not solution.zones or not (distinct := _distinct(solution, self.steps)):
            return None
        zones, nodes = solution.zones, self._nodes(solution)
        sections = solution.structure.once(
            (Sections, *zones, np.packbits(nodes).tobytes()),
            lambda: Sections(next(iter(distinct)), zones, nodes),
        )
        read = [(sections.read(each, self.measure), step) for each, step in distinct.items()]
        stamped = [replace(reading, step=step) for reading, step in read if reading]
        return greatest(stamped) if stamped else None


def _distinct(solution: Solution, steps: Sequence[str]) -> dict[Stresses, str]:
    return {stresses: step for step, stresses in reversed(solution.stresses_in(steps).items())}


@dataclass(frozen=True)
class StressAt(Placed):
    measure: StressMeasure
    point: Point

    def __call__(self, solution: Solution) -> Reading:
        spot, nodes = self._at(solution, self.point, is_stress=True), self._nodes(solution)
        stresses = solution.stresses(self.step)
        return peaks.stress_at(stresses, solution.zones, spot, self.measure, nodes)


@dataclass(frozen=True)
class MeanStress(Placed):
    measure: StressMeasure

    def __call__(self, solution: Solution) -> Reading:
        stresses = solution.stresses(self.step)
        mean, note = self._mean(solution, self.measure(stresses.field.stress))
        focus = stresses.focus(self._nodes(solution), scale := stresses.scale(mean))
        return Reading(mean, scale, focus=[focus], note=note)
