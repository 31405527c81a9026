"""The quantities that a model can ask for. Each probe reads one off one solved mesh."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import InputError
from proofstress.postprocess import contacts, linearising, peaks
from proofstress.postprocess.fields import OfContact, StressMeasure
from proofstress.postprocess.locate import Located, locate
from proofstress.postprocess.readings import AtZone, Cause, Point, Reading, greatest
from proofstress.postprocess.stresses import Stresses
from proofstress.solvers.continuum import in_space
from proofstress.study.model import LOADED
from proofstress.study.regions import Bodies, Region, Whole, tolerance
from proofstress.study.solution import Solution
from proofstress.units import place

Take = Literal["max", "min", "mean"]
Part = Literal["membrane", "bending", "membrane+bending"]

_SMALL = 0.05  # of the greatest of its kind: a smaller value is held to the tolerance of that size
_ALONG_A_LINE = 100  # stretches, of two Gauss points each: more than any mesh has across a wall


@dataclass(frozen=True, kw_only=True)
class _Probe:
    on: Region = Whole()  # noqa: RUF009
    body: str | None = None  # the only one in which to read
    step: str = LOADED
    key: str = "probe"  # for errors

    def _rows(self, solution: Solution) -> Indices:
        rows = self.on.rows(solution.mesh)
        rows = solution.mesh.of_body(rows, self.body) if self.body else rows
        if not len(rows):
            raise InputError(f"{self.key}.on: is no part of the body {self.body}.")
        return rows

    def _nodes(self, solution: Solution) -> Flags:
        """Of the mesh with its bodies apart."""
        mesh, origin = solution.mesh.apart
        nodes = np.zeros(len(origin), dtype=bool)
        if isinstance(self.on, Bodies):
            nodes[mesh.cells[self.on.cells(mesh)]] = True
        else:
            nodes = np.isin(origin, self._rows(solution))
        if self.body:
            nodes &= mesh.nodes_of(self.body)
        return nodes

    def _mean(self, solution: Solution, values: Floats) -> float:
        nodes, weights = self._nodes(solution), solution.continuum.weights(self._rows(solution))
        if not weights.sum() > 0:
            raise InputError(f"{self.key}.on: lies on the axis, and has no area for a mean.")
        origin = solution.mesh.apart[1][nodes]
        shares = weights[origin] / np.bincount(origin)[origin]
        return float(shares @ values[nodes] / weights.sum())

    def _located(self, solution: Solution, points: Floats, what: str) -> Located:
        """A place that misses the part is refused on the first mesh, and held to it after that."""
        mesh, letters = solution.mesh.apart[0], solution.model.letters
        spots = locate(mesh, points, mesh.cells_of(self.body) if self.body else None)
        allowed = tolerance(mesh, 0.0) + 0.04 * spots.of(mesh.node_sizes)
        if _is_first(solution) and np.any(spots.misses > allowed):
            worst = int(np.argmax(spots.misses))
            typed, nearest = (place(e[worst], letters) for e in (points, spots.of(mesh.points)))
            raise InputError(
                f"{self.key}.{what}: {typed} is outside {self.body or 'the part'}, "
                f"which comes nearest at {nearest}."
            )
        return spots

    def _at(self, solution: Solution, point: Point, is_stress: bool) -> Located:
        mesh, points = solution.mesh, np.array([point])
        if not self.body and _is_first(solution) and mesh.body_names[1:]:
            here = [
                name
                for name in mesh.body_names
                if locate(mesh, points, mesh.cells_of(name)).misses[0] < tolerance(mesh, 0.0)
            ]
            pieces = {mesh.piece_of_node[mesh.cells[mesh.cells_of(name)][0, 0]] for name in here}
            materials = {solution.continuum.materials[mesh.body_names.index(n)] for n in here}
            if len(pieces) > 1 or (is_stress and len(materials) > 1):
                raise InputError(
                    f"{self.key}.at: lies in {' and '.join(here)}, and the value jumps between "
                    f'them. Say which: body = "{here[0]}"'
                )
        return self._located(solution, points, "at")


def _is_first(solution: Solution) -> bool:
    return solution.mesh is solution.model.meshes.first


@dataclass(frozen=True)
class Peak(_Probe):
    """The greatest stress, or with a `sign` of -1 the least, in the worst of some steps."""

    measure: StressMeasure
    sign: int = 1
    steps: Sequence[str] = ()  # instead of `step`
    at_distance: bool = False  # whether to leave out the zones of singular points
    replaced_by: str = ""  # should it be singular

    def __call__(self, solution: Solution) -> Reading:
        nodes, states = self._nodes(solution), solution.stresses_in(self.steps or [self.step])
        distinct = {stresses: step for step, stresses in reversed(states.items())}
        worst = greatest([self._in(solution, nodes, *each) for each in distinct.items()])
        return replace(worst, sign=self.sign, replaced_by=self.replaced_by)

    def _in(self, solution: Solution, nodes: Flags, stresses: Stresses, step: str) -> Reading:
        def stamped(reading: Reading | None) -> Reading | None:
            return reading and replace(reading, step=step)

        def own(zone: AtZone) -> AtZone:
            inside, off_core = stamped(zone.inside), stamped(zone.off_core)
            return replace(zone, key=(step, zone.key), inside=inside, off_core=off_core)

        measure = self.measure if self.sign > 0 else lambda stress: -self.measure(stress)
        peak = peaks.peak(stresses, solution.zones, measure, nodes, self.at_distance)
        zones = [own(zone) for zone in peak.zones]
        return replace(peak, step=step, zones=zones, regular=stamped(peak.regular))


@dataclass(frozen=True)
class StressAt(_Probe):
    measure: StressMeasure
    point: Point

    def __call__(self, solution: Solution) -> Reading:
        spot, nodes = self._at(solution, self.point, is_stress=True), self._nodes(solution)
        stresses = solution.stresses(self.step)
        return peaks.stress_at(stresses, solution.zones, spot, self.measure, nodes)


@dataclass(frozen=True)
class MeanStress(_Probe):
    measure: StressMeasure

    def __call__(self, solution: Solution) -> Reading:
        stresses = solution.stresses(self.step)
        mean = self._mean(solution, self.measure(stresses.field.stress))
        scale = stresses.scale(mean)
        return Reading(mean, scale, focus=[stresses.focus(self._nodes(solution), scale)])


@dataclass(frozen=True)
class Linearised(_Probe):
    """Along the line between two points, or over all that the plane `axis` = `at` cuts."""

    measure: StressMeasure
    part: Part
    line: tuple[Point, Point] | None = None
    plane: tuple[int, float] = (0, 0.0)
    read_at: Point | None = None  # one fibre of a section; NaN stands for its centre

    def __call__(self, solution: Solution) -> Reading:
        stresses = solution.stresses(self.step)
        section = self._along(solution, stresses) if self.line else self._over(solution, stresses)
        fibres = section.outline
        if self.read_at:
            fibres = np.where(np.isnan([self.read_at]), section.centre, self.read_at)
        bending = section.bending(fibres)
        whole = self.measure(section.membrane + bending)
        parts = {"membrane": section.membrane[None], "bending": bending}
        values = self.measure(parts[self.part]) if self.part in parts else whole
        # A line is read at its first point. Over a section, tension leads where both are alike.
        best = 0 if self.line else np.argmax(np.abs(values) + 0.01 * values)
        return linearising.part_of(stresses, section, values[best], np.abs(whole).max())

    def _along(self, solution: Solution, stresses: Stresses) -> linearising.Linearised:
        if np.allclose(*(ends := np.array(self.line))):
            raise InputError(f"{self.key}.along: its two points are the same.")
        gauss = np.arange(_ALONG_A_LINE)[:, None] + 0.5 + np.array([-1, 1]) / 12**0.5
        points = ends[0] + np.outer(gauss.ravel() / _ALONG_A_LINE, ends[1] - ends[0])
        spots = self._located(solution, points, "along")
        stress, weights = spots.of(stresses.field.stress), np.ones(len(points))
        return linearising.linearise(points, weights, stress, ends, np.unique(spots.nodes))

    def _over(self, solution: Solution, stresses: Stresses) -> linearising.Linearised:
        axis, at = self.plane
        normal = np.eye(solution.mesh.dimension)[axis]
        section = linearising.over_section(stresses, at * normal, normal, self._nodes(solution))
        if section is None:
            plane = f"{solution.model.letters[axis]} = {at:g} mm"
            raise InputError(f"{self.key}.section: {plane} does not cut {self.body or 'the part'}.")
        return section


@dataclass(frozen=True)
class Displacement(_Probe):
    measure: StressMeasure  # of vectors
    point: Point | None = None
    take: Take = "max"  # over the region, if there is no point

    def __call__(self, solution: Solution) -> Reading:
        mesh, origin = solution.mesh.apart
        moves = solution.states[self.step].displacement[origin]
        least = _SMALL * float(np.linalg.norm(moves, axis=1).max())
        if self.point:
            spot = self._at(solution, self.point, is_stress=False)
            point, value = spot.of(mesh.points)[0], float(self.measure(spot.of(moves))[0])
            under = [zone for zone in solution.zones if zone.cause is Cause.POINT_LOAD]
            zone, size = peaks.zone_at(under, point), float(spot.of(mesh.node_sizes)[0])
            # Under a point load it is infinite too, but grows so slowly that it may still converge.
            zones = [peaks.on_point(zone, point, size, abs(value))] if zone else []
            zones = [replace(each, proven=False) for each in zones]
            return Reading(value, least, tuple(point), zones=zones)
        values = self.measure(moves)
        if self.take == "mean":
            return Reading(self._mean(solution, values), least)
        nodes = np.flatnonzero(self._nodes(solution))
        best = nodes[np.argmax(values[nodes] * (-1 if self.take == "min" else 1))]
        return Reading(float(values[best]), least, tuple(mesh.points[best]))


@dataclass(frozen=True)
class Reaction(_Probe):
    measure: StressMeasure  # of vectors
    is_moment: bool = False
    about: Point | None = None  # else about the middle of its region

    def __call__(self, solution: Solution) -> Reading:
        rows, mesh = self._rows(solution), solution.mesh
        if not solution.held[nodes := np.unique(rows)].any():
            raise InputError(f"{self.key}.on: no support holds it, so it has no reaction.")
        reactions = solution.states[self.step].equilibrium.reactions
        forces, scale = reactions[nodes], _SMALL * float(np.linalg.norm(reactions, axis=1).sum())
        if not self.is_moment:
            return Reading(float(self.measure(forces).sum()), scale)
        points, scale = in_space(mesh.points), scale * _SMALL * mesh.size
        if solution.model.idealisation == "axisymmetric":
            return Reading(float(points[nodes, 0] @ forces[:, 2]), scale)
        weights = solution.continuum.weights(rows)
        centre = in_space(np.array(self.about)) if self.about else weights @ points / weights.sum()
        moment = float(self.measure(np.cross(points[nodes] - centre, forces)).sum())
        return Reading(moment, scale, note=f"About {place(centre, solution.model.letters)}.")


@dataclass(frozen=True)
class OnContact(_Probe):
    value: OfContact
    contact: int = 0
    point: Point | None = None
    take: Take = "max"
    replaced_by: str = ""

    def __call__(self, solution: Solution) -> Reading:
        contact = solution.states[self.step].contacts[self.contact]
        if self.value == "force":
            return contacts.force(contact)
        if self.value in ("length", "stick_length"):
            counted = contact.closed if self.value == "length" else contact.sticks
            return contacts.length(contact, counted)
        values = contact.pressure if self.value == "pressure" else contact.shear
        if self.point:
            misses = np.linalg.norm(contact.pair.points - self.point, axis=1)
            allowed = 1.2 * contact.pair.lengths + tolerance(solution.mesh, 0.0)
            if _is_first(solution) and np.all(misses > allowed):
                nearest = place(contact.pair.points[np.argmin(misses)], solution.model.letters)
                raise InputError(
                    f"{self.key}.at: is not on the contact, which comes nearest at {nearest}."
                )
            return contacts.traction_at(contact, solution.zones, values, np.array(self.point))
        if self.take == "mean":
            return contacts.mean_traction(contact, values)
        sign = -1 if self.take == "min" else 1
        extreme = contacts.extreme_traction(contact, solution.zones, values, sign)
        return replace(extreme, replaced_by=self.replaced_by)
