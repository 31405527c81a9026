"""A part's supports and loads, on one mesh."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.cases.part.axes import Axes
from proofstress.cases.part.hand import temperature_rise
from proofstress.cases.part.schema import Load, Part, Support
from proofstress.errors import InputError, refuse
from proofstress.figures.solid import Applied
from proofstress.inputs.formula import value_of
from proofstress.inputs.material import Material
from proofstress.meshing.mesh import simplex_keys
from proofstress.solvers.continuum import Continuum, in_space
from proofstress.units import figure, show


class Conditions:
    """`regions` holds what each selector picks, by its key; `materials` each body's, with its
    key."""

    def __init__(
        self,
        case: Part,
        axes: Axes,
        continuum: Continuum,
        regions: Mapping[str, Indices],
        materials: Sequence[tuple[str, Material]],
    ) -> None:
        self.case, self.axes, self.continuum, self.mesh = case, axes, continuum, continuum.mesh
        self.materials = materials
        numbers = sorted(
            {each.step for each in case.supports} | {each.step for each in case.loads} or {1}
        )
        shape = len(self.mesh.points), 3
        self.held = np.zeros(shape, dtype=bool)
        self._forces, self._moves = ({n: np.zeros(shape) for n in numbers} for _ in range(2))
        self._given = {n: self.held.copy() for n in numbers}
        self.free_strain: Floats | None = None
        self.applied: list[Applied] = []
        self.abrupt: list[tuple[str, Indices]] = []  # loads at whose edges stress may be singular
        for number, support in enumerate(case.supports, 1):
            self._hold(support, f"supports[{number}]", regions[f"supports[{number}].on"])
        for number, load in enumerate(case.loads):
            key = f"loads[{number + 1}]"
            rows = regions.get(f"{key}.on", self.mesh.cells)
            self._on_a_surface(load, key, rows)
            if load.on_a_volume:
                self._on_a_volume(load, number, self._cells(rows, key, load.on_a_volume[0]))

    @property
    def steps(self) -> list[tuple[Floats, Floats]]:
        """All the forces and prescribed displacements at the end of each step."""
        totals = (np.cumsum(list(each.values()), axis=0) for each in (self._forces, self._moves))
        return list(zip(*totals, strict=True))

    def _hold(self, support: Support, key: str, rows: Indices) -> None:
        nodes, wanted = np.unique(rows), dict.fromkeys(support.fix, 0.0) | support.displacement
        for name, value in wanted.items():
            way = self.axes.index(name, key)
            # Displacements of different steps add up. Within a step they must agree.
            given = self._given[support.step]
            if np.any(given[nodes, way] & (self._moves[support.step][nodes, way] != value)):
                raise InputError(
                    f"{key}: an earlier support holds some of the same nodes at another {name}."
                )
            self._moves[support.step][nodes, way] = value
            self.held[nodes, way] = given[nodes, way] = True
        parts = [
            f"{name} = {show(value, 'mm')}" if value else name for name, value in wanted.items()
        ]
        self.applied.append(Applied(f"Held in {', '.join(parts)}", rows))

    def _add(self, load: Load, label: str, rows: Indices, forces: Floats) -> None:
        self._forces[load.step] += forces
        self.applied.append(Applied(label, rows, forces))

    def _on_a_surface(self, load: Load, key: str, rows: Indices) -> None:
        mesh, spread = self.mesh, partial(self.continuum.spread, rows)
        if load.pressure is not None:
            if rows.shape[1] != mesh.skin.shape[1] or mesh.on_skin(rows).min() < 0:
                raise InputError(
                    f"{key}.on: is not on the part's surface, so no pressure can act on it."
                )
            patch = self.continuum.patch(rows)
            forces = patch.load(-load.pressure * patch.normals, len(mesh.points))
            self._add(load, f"Pressure, {show(load.pressure, 'MPa')}", rows, forces)
        if not load.force and not load.moment:
            return
        weights = self.continuum.weights(rows)
        if not weights.sum() > 1e-12 * mesh.size:
            raise InputError(f"{key}.on: lies on the axis, and has no area to spread a load over.")
        if rows.shape[1] < mesh.cells.shape[1]:
            self.abrupt.append(("load", rows))
        if load.force:
            force = in_space(self.axes.vector(load.force, f"{key}.force"))
            label = f"Force, {show(float(np.linalg.norm(force)), 'N')}"
            self._add(load, label, rows, np.outer(weights / weights.sum(), force))
        if load.moment:
            moment = self._moment(load.moment, f"{key}.moment")
            points = in_space(mesh.points)
            centre = np.zeros(3) if self.axes.revolved else weights @ points / weights.sum()
            turns = np.array([spread(partial(_turning, axis, centre)) for axis in np.eye(3)])
            inertia = np.cross(points - centre, turns).sum(axis=1)
            rates = np.linalg.pinv(inertia, 1e-9) @ moment
            if self.axes.revolved:  # a torque turns along the hoop direction
                rates = np.array([0.0, -moment[1] / inertia[1, 1], 0.0])
            elif np.linalg.norm(inertia @ rates - moment) > 1e-6 * np.linalg.norm(moment):
                raise InputError(f"{key}.on: has no lever arm for this moment. Put it on a face.")
            label = f"Moment, {show(float(np.linalg.norm(moment)), 'N*m')}"
            self._add(load, label, rows, np.tensordot(rates, turns, 1))

    def _moment(self, parts: Sequence[float], key: str) -> Floats:
        if self.axes.dimension == 3:
            return self.axes.vector(parts, key)
        way = 1 if self.axes.revolved else 2
        if len(parts) > 1 and (self.axes.revolved or len(parts) < 3 or any(parts[:2])):
            advice = (
                f'Give one, about {"the axis" if self.axes.revolved else "z"}: moment = "50 N*m"'
            )
            raise refuse(key, f"{len(parts)} components", advice)
        return np.asarray(np.eye(3)[way] * parts[-1])

    def _cells(self, rows: Indices, key: str, load: str) -> Flags:
        if rows.shape[1] != self.mesh.cells.shape[1]:
            raise InputError(f"{key}.on: {load} acts on bodies. Name a body, or remove this key.")
        return np.isin(simplex_keys(self.mesh.cells), simplex_keys(rows))

    def _on_a_volume(self, load: Load, number: int, chosen: Flags) -> None:
        key, mesh = f"loads[{number + 1}]", self.mesh

        def each_body(name: str) -> list[tuple[Flags, float]]:
            return [
                (inside, material.needed(table, name, key))
                for body, (table, material) in enumerate(self.materials)
                if (inside := chosen & (mesh.body_of_cell == body)).any()
            ]

        def inertia(label: str, acceleration: Callable[[Floats], Floats]) -> None:
            parts = [
                rho * self.continuum.spread(mesh.cells[e], acceleration)
                for e, rho in each_body("density")
            ]
            self._add(load, label, mesh.cells[chosen], np.sum(parts, axis=0))

        if load.gravity:
            gravity = in_space(self.axes.vector(load.gravity, f"{key}.gravity"))
            if self.axes.revolved and gravity[0]:
                raise InputError(
                    f"{key}.gravity: must act along the axis, which is its second component."
                )
            label = f"Gravity, {show(float(np.linalg.norm(gravity)), 'm/s^2')}"
            inertia(label, lambda places: gravity + 0 * places)
        if (speed := load.spin) is not None:
            axis, origin = self._axis(load, key)
            label = f"Spin, {show(speed, 'rpm')}"
            inertia(
                label, lambda places: -(speed**2) * np.cross(axis, _turning(axis, origin, places))
            )
        if load.temperature is not None or load.temperature_rise is not None:
            rise, strain = (
                self._rise(load, number, np.unique(mesh.cells[chosen])),
                np.zeros(mesh.cells.shape),
            )
            for inside, expansion in each_body("expansion"):
                strain[inside] = expansion * rise[mesh.cells[inside]]
            if (
                self.free_strain is not None
                and load.temperature is not None
                and self.free_strain[chosen].any()
            ):
                raise InputError(
                    f"{key}.temperature: an earlier load heats the same body. Use "
                    "temperature_rise to add to it."
                )
            self.free_strain = strain if self.free_strain is None else self.free_strain + strain
            self._forces[load.step] += self.continuum.swelling(strain)
            self.applied.append(
                Applied(
                    f"Warmed by up to {figure(rise[np.argmax(np.abs(rise))])} K", mesh.cells[chosen]
                )
            )

    def _axis(self, load: Load, key: str) -> tuple[Floats, Floats]:
        if self.axes.revolved:
            if load.axis or load.through:
                raise InputError(
                    f"{key}: a solid of revolution spins about its own axis. Remove axis and "
                    "through."
                )
            return np.eye(3)[1], np.zeros(3)
        axis = np.array(load.axis or (0, 0, 1), dtype=float)
        if self.axes.dimension == 2 and axis[2] and axis[:2].any():
            raise InputError(f"{key}.axis: must lie in the plane, or stand normal to it.")
        origin = self.axes.vector(load.through or (0, 0, 0), f"{key}.through")
        return axis / np.linalg.norm(axis), in_space(origin)

    def _rise(self, load: Load, number: int, nodes: Indices) -> Floats:
        rise, formula = np.zeros(len(self.mesh.points)), temperature_rise(self.case, number)
        if formula is None:
            rise[nodes] = (load.temperature or 0.0) - self.case.reference_temperature
            return rise
        x, y, z = in_space(self.mesh.points[nodes]).T
        columns = (x, y, y, x) if self.axes.revolved else (x, y, z, np.hypot(x, y))
        try:
            rise[nodes] = [
                value_of(formula, dict(zip("xyzr", at, strict=True)))
                for at in np.transpose(columns).tolist()
            ]
        except ValueError as error:
            raise InputError(f"loads[{number + 1}].temperature_rise: {error}") from None
        return rise


def _turning(axis: Floats, centre: Floats, places: Floats) -> Floats:
    return np.asarray(np.cross(axis, places - centre))
