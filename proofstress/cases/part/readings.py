"""Read each probe of a part off one solved mesh."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.cases.part.hand import checked_materials
from proofstress.cases.part.model import Model, Solution
from proofstress.cases.part.schema import Probe
from proofstress.cases.part.selection import tolerance
from proofstress.cases.part.values import Value, value_of
from proofstress.errors import InputError
from proofstress.postprocess import contacts, probes, slices
from proofstress.postprocess.fields import StressMeasure, greatest_principal, von_mises
from proofstress.postprocess.locate import Located, locate
from proofstress.postprocess.probes import Reading
from proofstress.solvers.continuum import in_space
from proofstress.study.adaptive import place

_SMALL = 0.05  # of the greatest of its kind: a smaller value is held to the tolerance of that size
_ALONG_A_LINE = 100  # stretches, of two Gauss points each


def read(model: Model, solution: Solution, strict: bool) -> dict[str, Reading]:
    """With `strict`, a probe that misses the part is refused."""
    case, state = model.case, solution.state
    readings = {
        name: _Reader(model, solution, name, probe, strict).read()
        for name, probe in case.probes.items()
    }
    mesh = state.field.mesh
    for name, body, material in checked_materials(case):
        table = f"bodies.{body}.material" if body else "material"
        chosen = np.array([key == table for key, _ in model.materials(mesh)])[mesh.body_of_cell]
        if not chosen.any():
            raise InputError("material: is not used, for every body has its own. Remove it.")
        measure = greatest_principal if material.is_brittle else von_mises
        readings[name] = probes.peak(
            state, measure, np.isin(np.arange(len(mesh.points)), mesh.cells[chosen])
        )
    resolved = [touch.focus() for touch in solution.touches]
    # A singular edge slows convergence down everywhere.
    order = 1.5 if any("load" not in zone.description for zone in state.zones) else 2.0
    return {
        name: replace(each, focus=[*each.focus, *resolved], highest_order=order)
        for name, each in readings.items()
    }


class _Reader:
    def __init__(
        self, model: Model, solution: Solution, name: str, probe: Probe, strict: bool
    ) -> None:
        self.solution, self.state, self.axes = solution, solution.state, model.axes
        self.probe, self.key, self.strict = probe, f"probes.{name}", strict
        self.value: Value = value_of(model.case, model.axes, name, probe)
        self.mesh = self.state.field.mesh
        self.body = probe.body or (probe.on.body if probe.on else None)
        self.cells = self.mesh.cells_of(self.body) if self.body else None
        whole = self.state.continuum.mesh
        self.rows: Indices = solution.regions.get(f"{self.key}.on", whole.cells)
        self.rows = whole.of_body(self.rows, self.body) if self.body else self.rows
        if not len(self.rows):
            raise InputError(f"{self.key}.on: is no part of the body {self.body}.")

    def read(self) -> Reading:
        family, probe = self.value.family, self.probe
        if family == "contact":
            return self._contact()
        if family.startswith("reaction"):
            return self._reaction()
        if probe.along or probe.section:
            return self._linearised()
        if family == "displacement":
            return self._displacement()
        if probe.at:
            return self._stress_at()
        if self.value.take == "mean":
            mean = self._mean(self.value.measure(self.state.field.stress))
            scale = max(abs(mean), 0.25 * self.state.typical_stress)
            return Reading(mean, scale, focus=[self.state.focus(self._nodes(), scale)])
        return _signed(
            partial(probes.peak, self.state, within=self._nodes()), self.value.measure, self._sign
        )

    @property
    def _sign(self) -> int:
        return -1 if self.value.take == "min" else 1

    def _nodes(self) -> Flags:
        nodes = self.state.nodes_of(self.rows)
        if self.cells is not None:
            nodes &= np.isin(np.arange(len(nodes)), self.mesh.cells[self.cells])
        return nodes

    def _mean(self, values: Floats) -> float:
        nodes, weights = self._nodes(), self.state.continuum.weights(self.rows)
        if not weights.sum() > 0:
            raise InputError(f"{self.key}.on: lies on the axis, and has no area for a mean.")
        origin = self.state.origin[nodes]
        shares = weights[origin] / np.bincount(origin)[origin]
        return float(shares @ values[nodes] / weights.sum())

    def _located(self, points: Floats, what: str) -> Located:
        found = locate(self.mesh, points, self.cells)
        outside = found.misses > tolerance(self.mesh, 0.0) + 0.04 * found.of(self.mesh.node_sizes)
        if self.strict and outside.any():
            worst = int(np.argmax(found.misses))
            typed, nearest = (
                place(each[worst].tolist(), self.axes.letters)
                for each in (points, found.of(self.mesh.points))
            )
            raise InputError(
                f"{self.key}.{what}: {typed} is outside {self.body or 'the part'}, which comes "
                f"nearest at {nearest}."
            )
        return found

    def _at(self) -> Located:
        point = self.axes.vector(self.probe.at or (), f"{self.key}.at")[None]
        found, names = self._located(point, "at"), self.mesh.body_names
        if self.cells is None and self.strict and len(names) > 1:
            continuum = self.state.continuum
            here = [
                n
                for n, name in enumerate(names)
                if locate(self.mesh, point, self.mesh.cells_of(name)).misses[0]
                < tolerance(self.mesh, 0.0)
            ]
            pieces = {
                continuum.mesh.piece_of_node[
                    continuum.mesh.cells[self.mesh.body_of_cell == n][0, 0]
                ]
                for n in here
            }
            unlike = (
                self.value.family == "stress" and len({continuum.materials[n] for n in here}) > 1
            )
            if unlike or len(pieces) > 1:
                raise InputError(
                    f"{self.key}.at: lies in {' and '.join(names[n] for n in here)}, and the value "
                    f'jumps between them. Say which: body = "{names[here[0]]}"'
                )
        return found

    def _stress_at(self) -> Reading:
        state, measure = self.state, self.value.measure
        found = probes.stress_at(state, self._at(), measure)
        if found.zone is None:
            return found
        near = (
            np.linalg.norm(self.mesh.points - np.array(found.location), axis=1)
            < 3 * state.edge_distance
        )
        near[self.mesh.cells[near[self.mesh.cells].any(axis=1)]] = True
        if (
            not np.any(near & self._nodes() & (state.clearances.min(axis=0) >= state.edge_distance))
            or not found.zone.certain
        ):
            return found

        def around(signed: StressMeasure) -> Reading:
            regular = probes.regular_peak(state, signed, near & self._nodes())
            assert regular is not None
            return regular

        regular = _signed(around, measure, -1 if found.value < 0 else 1)
        return replace(found, regular=regular, focus=[*found.focus, *regular.focus])

    def _displacement(self) -> Reading:
        field, measure = self.state.field, self.value.measure
        least = _SMALL * float(np.linalg.norm(field.displacement, axis=1).max())
        if self.probe.at:
            found = self._at()
            point = found.of(self.mesh.points)[0]
            zone = self.state.zone_at(point, 0.1 * self.state.edge_distance)
            zone = zone if zone and zone.description == "a load on a line or a point" else None
            return Reading(
                float(measure(found.of(field.displacement))[0]), least, tuple(point), zone=zone
            )
        values = measure(field.displacement)
        if self.value.take == "mean":
            return Reading(self._mean(values), least)
        nodes = np.flatnonzero(self._nodes())
        best = nodes[np.argmax(self._sign * values[nodes])]
        return Reading(float(values[best]), least, tuple(self.mesh.points[best]))

    def _reaction(self) -> Reading:
        solution, continuum = self.solution, self.state.continuum
        nodes = np.unique(self.rows)
        if not solution.held[nodes].any():
            raise InputError(f"{self.key}.on: no support holds it, so it has no reaction.")
        reactions = solution.equilibrium.reactions
        forces, scale = reactions[nodes], _SMALL * float(np.linalg.norm(reactions, axis=1).sum())
        if self.value.family == "reaction":
            return Reading(float(self.value.measure(forces).sum()), scale)
        points, weights = in_space(continuum.mesh.points), continuum.weights(self.rows)
        if self.axes.revolved:
            return Reading(float(points[nodes, 0] @ forces[:, 2]), scale * _SMALL * self.mesh.size)
        about = self.probe.about
        centre = (
            in_space(self.axes.vector(about, f"{self.key}.about"))
            if about
            else weights @ points / weights.sum()
        )
        moment = self.value.measure(np.cross(points[nodes] - centre, forces)).sum()
        return Reading(
            float(moment),
            scale * _SMALL * self.mesh.size,
            note=f"About {place(centre.tolist(), self.axes.letters)}.",
        )

    def _linearised(self) -> Reading:
        section = self._line() if self.probe.along else self._section()
        measure, take = self.value.measure, self.value.take
        bending = section.bending(section.outline)
        whole = measure(section.membrane + bending)
        values = {"membrane": measure(section.membrane[None]), "bending": measure(bending)}.get(
            take, whole
        )
        # A line is read at its first point. Over a section, tension leads where both sides are
        # alike.
        best = 0 if self.probe.along else np.argmax(np.abs(values) + 0.01 * values)
        return probes.part_of(self.state, section, float(values[best]), float(np.abs(whole).max()))

    def _line(self) -> slices.Linearised:
        ends = np.array(
            [self.axes.vector(each, f"{self.key}.along") for each in self.probe.along or ()]
        )
        if np.allclose(*ends):
            raise InputError(f"{self.key}.along: its two points are the same.")
        shares = (
            np.arange(_ALONG_A_LINE)[:, None] + 0.5 + np.array([-1, 1]) / 12**0.5
        ).ravel() / _ALONG_A_LINE
        points = ends[0] + np.outer(shares, ends[1] - ends[0])
        found = self._located(points, "along")
        stress = found.of(self.state.field.stress)
        return slices.linearise(points, np.ones(len(points)), stress, ends, np.unique(found.nodes))

    def _section(self) -> slices.Linearised:
        assert self.probe.section is not None
        ((letter, at),) = self.probe.section.coordinates.items()
        normal = np.eye(self.mesh.dimension)[self.axes.coordinate(letter, f"{self.key}.section")]
        found = probes.over_section(self.state, at * normal, normal, self._nodes())
        if found is None:
            raise InputError(
                f"{self.key}.section: {letter} = {at:g} mm does not cut {self.body or 'the part'}."
            )
        return found

    def _contact(self) -> Reading:
        touch, noun = self.solution.touches[(self.probe.contact or 1) - 1], self.value.noun
        if noun == "contact force":
            return contacts.force(touch)
        if noun.endswith("length"):
            return contacts.length(touch, touch.sticks if "stick" in noun else touch.closed)
        values = touch.pressure if "pressure" in noun else touch.shear
        if self.probe.at:
            point = self.axes.vector(self.probe.at, f"{self.key}.at")
            misses = np.linalg.norm(touch.facing.points - point, axis=1)
            if self.strict and np.all(
                misses > 1.2 * touch.facing.lengths + tolerance(self.mesh, 0.0)
            ):
                nearest = place(touch.facing.points[np.argmin(misses)].tolist(), self.axes.letters)
                raise InputError(
                    f"{self.key}.at: is not on the contact, which comes nearest at {nearest}."
                )
            return contacts.traction_at(touch, self.state, values, point)
        if self.value.take == "mean":
            return contacts.mean_traction(touch, values)
        return contacts.extreme_traction(touch, self.state, values, self._sign)


def _signed(find: Callable[[StressMeasure], Reading], measure: StressMeasure, sign: int) -> Reading:
    """The least is the greatest of the opposite."""

    def turned(reading: Reading) -> Reading:
        regular = reading.regular and replace(reading.regular, value=sign * reading.regular.value)
        return replace(reading, value=sign * reading.value, regular=regular)

    return turned(find(lambda stress: sign * measure(stress)))
