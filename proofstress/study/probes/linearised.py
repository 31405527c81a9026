"""Membrane and bending stress, along a line or over a section."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from proofstress.errors import InputError
from proofstress.postprocess import linearising
from proofstress.postprocess.fields import StressMeasure
from proofstress.postprocess.readings import Point, Reading
from proofstress.postprocess.stresses import Stresses
from proofstress.study.probes.placed import Placed, sign_of
from proofstress.study.solution import Solution

Part = Literal["membrane", "bending", "membrane+bending"]
_SAME_SECTION = 0.999  # areas on both sides of a plane that are this alike show no step
_IN_THE_PLANE = 1e-3  # of a zone's radius: what a typed coordinate may miss its point by
_ALONG_A_LINE = 100  # stretches, of two Gauss points each: more than any mesh has across a wall


@dataclass(frozen=True)
class Linearised(Placed):
    """Along the line between two points, or over all that the plane `axis` = `at` cuts."""

    measure: StressMeasure
    part: Part
    line: tuple[Point, Point] | None = None
    plane: tuple[int, float] = (0, 0.0)
    read_at: Point | None = None  # one fibre, with NaN for its centre; else the worst
    is_equivalent: bool = False  # whether the measure is more than one component

    def __call__(self, solution: Solution) -> Reading:
        harmonics = [self._sides(solution, each.stresses(self.step)) for each in solution.harmonics]
        stresses = solution.all_round.stresses(self.step)
        read = [
            replace(self._of(stresses, [each[note] for each in harmonics]), note=note)
            for note in harmonics[0]
        ]
        sign = sign_of(values := np.array([reading.value for reading in read]))
        return replace(
            read[int(np.argmax(sign * values))],
            value=sign * float(np.abs(values).max()),
            focus=[focus for reading in read for focus in reading.focus],
        )

    def _sides(self, solution: Solution, stresses: Stresses) -> dict[str, linearising.Linearised]:
        if self.line:
            return {"": self._along(solution, stresses)}
        cut = Linearised, stresses, self.plane, np.packbits(self._nodes(solution)).tobytes()
        return solution.structure.once(cut, lambda: self._over(solution, stresses))

    def _of(self, stresses: Stresses, harmonics: Sequence[linearising.Linearised]) -> Reading:
        section, fibres = harmonics[0], harmonics[0].outline
        if self.read_at:
            fibres = np.where(np.isnan([self.read_at]), section.centres[0], self.read_at)
        membrane = np.hstack([each.membrane for each in harmonics])
        bending = np.hstack([each.bending(fibres, self.is_equivalent) for each in harmonics])
        whole = self.measure(membrane + bending)
        parts = {"membrane": membrane[None], "bending": bending}
        values = self.measure(parts[self.part]) if self.part in parts else whole
        value = sign_of(values) * float(np.abs(values).max())
        return linearising.part_of(stresses, section, value, np.abs(whole).max())

    def _along(self, solution: Solution, stresses: Stresses) -> linearising.Linearised:
        if np.allclose(*(ends := np.array(self.line))):
            raise InputError(f"{self.key}.along: its two points are the same.")
        gauss = np.arange(_ALONG_A_LINE)[:, None] + 0.5 + np.array([-1, 1]) / 12**0.5
        points = ends[0] + np.outer(gauss.ravel() / _ALONG_A_LINE, way := ends[1] - ends[0])
        spots = self._located(solution, points, "along")
        stress, nodes = spots.of(stresses.field.stress), np.unique(spots.nodes)
        line = linearising.linearise(points, np.ones(stress.shape), stress, ends, nodes)
        return replace(line, through=way / np.linalg.norm(way))

    def _over(self, solution: Solution, stresses: Stresses) -> dict[str, linearising.Linearised]:
        """Each side of the plane that may have a stress of its own, by the note that names it."""
        (axis, at), nodes, zones, sides = self.plane, self._nodes(solution), solution.zones, {}
        normal, letter = np.eye(solution.mesh.dimension)[axis], solution.model.letters[axis]
        # Where the plane holds a singular edge, the section is approached from two that do not.
        radii = np.concatenate([[np.inf], *(zone.radii for zone in zones)])
        misses = np.abs(np.concatenate([[at], *(zone.points[:, axis] for zone in zones)]) - at)
        on_it = misses < _IN_THE_PLANE * radii
        shift, rounding = radii[on_it].min() / 2, misses[on_it].max()
        for sign, name in ((1, "greater"), (-1, "lesser")):
            own, *others = (
                linearising.over_section(stresses, (at + sign * e) * normal, sign * normal, nodes)
                for e in ((rounding, shift, 2 * shift) if shift < np.inf else (0.0,))
            )
            if others and (near := others[0]):
                sides[name] = (own or near).carried_from(near, others[1] or near, axis)
            elif own:
                sides[name] = own
        if not sides:
            where = self.body or "the part"
            raise InputError(f"{self.key}.section: {letter} = {at:g} mm does not cut {where}.")
        areas = [section.area for section in sides.values()]
        is_a_step = min(areas) < _SAME_SECTION * max(areas)
        if len(sides) == 1 or not (is_a_step or shift < np.inf):
            return {"": next(iter(sides.values()))}
        why = "lies in a step" if is_a_step else "holds a singular point"
        note = f"The plane {why}, and is read on the worse side: that of {{}} {letter}."
        return {note.format(name): section for name, section in sides.items()}
