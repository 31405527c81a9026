"""The quantities that a model can ask for. Each probe reads one off one solved mesh."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import InputError
from proofstress.postprocess import contacts, linearising, peaks
from proofstress.postprocess.circumference import ALIKE
from proofstress.postprocess.fields import OfContact, StressMeasure
from proofstress.postprocess.locate import Located, locate
from proofstress.postprocess.readings import CONVENTION, AtZone, Cause, Point, Reading, greatest
from proofstress.postprocess.stresses import Stresses
from proofstress.postprocess.structural import Sections
from proofstress.postprocess.window_log import WindowLog
from proofstress.solvers.continuum import in_space
from proofstress.study.model import LOADED
from proofstress.study.regions import Region, Whole, tolerance
from proofstress.study.solution import Solution
from proofstress.units import place

Take = Literal["max", "min", "mean", "magnitude"]
Part = Literal["membrane", "bending", "membrane+bending"]

_SMALL = 0.05  # of the greatest of its kind: a smaller value is held to the tolerance of that size
_SAME_SECTION = 0.999  # areas on both sides of a plane that are this alike show no step
_IN_THE_PLANE = 1e-3  # of a zone's radius: what a typed coordinate may miss its point by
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

    def _parts(self, solution: Solution) -> dict[str, tuple[Indices, Flags]]:
        """For each body that the region lies on, its share of the rows, and the nodes of those in
        the mesh with its bodies apart. So a body never reads the neighbour that it touches."""
        mesh, (apart, origin), parts = solution.mesh, solution.mesh.apart, {}
        rows = self._rows(solution)
        cells = mesh.among(rows) if rows.shape[1] == mesh.cells.shape[1] else None
        for name in [self.body] if self.body else mesh.body_names:
            own = (
                mesh.of_body(rows, name)
                if cells is None
                else mesh.cells[cells & mesh.cells_of(name)]
            )
            if len(own):
                nodes = np.zeros(len(mesh.points), dtype=bool)
                nodes[own] = True
                parts[name] = own, nodes[origin] & apart.nodes_of(name)
        return parts

    def _nodes(self, solution: Solution) -> Flags:
        if isinstance(self.on, Whole) and not self.body:
            return np.ones(len(solution.mesh.apart[1]), dtype=bool)
        return np.asarray(np.any([nodes for _, nodes in self._parts(solution).values()], axis=0))

    def _mean(self, solution: Solution, values: Floats) -> tuple[float, str]:
        """With a note, if the region lies in a bond across which the value jumps."""
        parts, origin, sums = self._parts(solution), solution.mesh.apart[1], {}
        for name, (rows, nodes) in parts.items():
            weights = solution.continuum.weights(rows)
            if weights.sum() > 0:
                sums[name] = np.array([weights[origin[nodes]] @ values[nodes], weights.sum()])
        if not sums:
            raise InputError(f"{self.key}.on: lies on the axis, and has no area for a mean.")
        is_shared = sum(len(rows) for rows, _ in parts.values()) > len(self._rows(solution))
        if is_shared and len({solution.model.materials[name].youngs_modulus for name in sums}) > 1:
            worse = max(sums, key=lambda name: abs(sums[name][0] / sums[name][1]))
            return sums[worse][0] / sums[worse][1], f"Read in {worse}, the worse side of the bond."
        total, weight = np.sum(list(sums.values()), axis=0)
        return float(total / weight), ""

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
class Structural(_Probe):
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


def sign_of(values: Floats) -> int:
    """Of the greatest magnitude. Tension leads where both signs are alike."""
    return -1 if -values.min() > (1 + ALIKE) * values.max() else 1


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
        mean, note = self._mean(solution, self.measure(stresses.field.stress))
        focus = stresses.focus(self._nodes(solution), scale := stresses.scale(mean))
        return Reading(mean, scale, focus=[focus], note=note)


@dataclass(frozen=True)
class Linearised(_Probe):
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


@dataclass(frozen=True)
class Displacement(_Probe):
    measure: StressMeasure  # of vectors
    point: Point | None = None
    take: Take = "max"  # over the region, if there is no point

    def __call__(self, solution: Solution) -> Reading:
        return replace(self._read(solution), of_stiffness=True)

    def _read(self, solution: Solution) -> Reading:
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
            return Reading(self._mean(solution, values)[0], least)
        nodes = np.flatnonzero(self._nodes(solution))
        sign = {"max": 1, "min": -1}.get(self.take) or sign_of(values[nodes])
        ranked = np.abs(values) if self.take == "magnitude" else sign * values
        best = nodes[np.argmax(ranked[nodes])]
        return Reading(float(ranked[best]), least, tuple(mesh.points[best]), sign=sign)


@dataclass(frozen=True)
class Reaction(_Probe):
    measure: StressMeasure  # of vectors
    is_moment: bool = False
    about: Point | None = None  # else about the middle of its region

    def __call__(self, solution: Solution) -> Reading:
        return replace(self._read(solution), of_stiffness=True)

    def _read(self, solution: Solution) -> Reading:
        rows, mesh = self._rows(solution), solution.mesh
        nodes, reactions = self._reactions(solution, rows)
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

    def _reactions(self, solution: Solution, rows: Indices) -> tuple[Indices, Floats]:
        """The nodes to sum over, and the reactions at all nodes.

        A support along x, y or z adds nothing in another's directions where their regions meet.
        Any other would, so then a region that holds whole supports reads those alone.
        """
        nodes, model = np.unique(rows), solution.model
        if not model.sector and all(e.is_cartesian and e.holds_each_node for e in model.supports):
            is_held = solution.held[nodes].any()
            reactions = solution.states[self.step].equilibrium.reactions
        else:
            carried, reactions = solution.carried(self.step), np.zeros(solution.held.shape)
            within = [each for each in carried if np.isin(each.nodes, nodes).all()]
            is_held = np.any([np.isin(each.nodes, nodes).any() for each in carried])
            for each in carried:
                counts = each in within or not within or _reaches_into(each.rows, rows)
                reactions[each.nodes] += (
                    each.forces * (counts | ~np.isin(each.nodes, nodes))[:, None]
                )
        if not is_held:
            raise InputError(f"{self.key}.on: no support holds it, so it has no reaction.")
        return nodes, reactions


def _reaches_into(held: Indices, rows: Indices) -> bool:
    """Whether a support has whole elements in a region, and does not only border on it."""
    return bool(np.isin(held, rows).all(axis=1).any())


@dataclass(frozen=True)
class OnContact(_Probe):
    value: OfContact
    contact: int = 0
    point: Point | None = None
    take: Take = "max"
    replaced_by: str = ""
    measure: StressMeasure = np.ravel  # of vectors, for a resultant

    def __call__(self, solution: Solution) -> Reading:
        contact = solution.states[self.step].contacts[self.contact]
        if self.value == "resultant":
            return contacts.resultant(contact, self.measure)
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
