"""From a part's `[[loads]]` to the loads of its model."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.part import schema
from proofstress.cases.part.axes import Axes
from proofstress.cases.part.faces import (
    IN_LINE,
    cylinder_of,
    is_across_a_bore,
    is_halved,
    mean_side,
    what_is,
    whole_cylinders,
)
from proofstress.cases.part.hand import formula_of_places
from proofstress.cases.part.sectors import goes_all_round, require_repeating
from proofstress.cases.part.selection import Picker
from proofstress.errors import InputError, refuse
from proofstress.handcalc.expression import Expression
from proofstress.inputs.formula import value_of
from proofstress.inputs.material import Material
from proofstress.solvers.continuum import in_space
from proofstress.study import loads
from proofstress.study.bending import BendingMoment, SideForce
from proofstress.study.directions import Axis, face_by_face
from proofstress.study.model import Model, Sector
from proofstress.study.regions import Region, Whole
from proofstress.units import place, show

_ASKEW = 1e-3  # of a force: three typed digits leave as much along an inclined axis
_UNLIKE = 0.4  # of two faces' mean sides: half a bore has 2/π, and a keyway 0.1
_NOTICEABLE = 0.01  # of the greatest pressure: the usual tolerance


class Loads:
    def __init__(
        self,
        case: schema.Part,
        axes: Axes,
        picker: Picker,
        materials: Mapping[str, tuple[str, Material]],
        sector: Sector | None,
    ) -> None:
        self.case, self.axes, self.picker, self.materials = case, axes, picker, materials
        self.sector = sector
        self.heated: dict[str, set[str]] = {}  # the bodies, by load case

    def of(self, number: int) -> Iterator[loads.Load]:
        typed, key = self.case.loads[number], f"loads[{number + 1}]"
        on: Region = self.picker.pick(typed.on, f"{key}.on") if typed.on else Whole()
        if isinstance(typed.pressure, str):
            varying = self._of_places(number, "pressure", on)
            yield loads.Pressure(on, varying, label=f"Pressure, {typed.pressure}", key=key)
        elif typed.pressure is not None:
            label = f"Pressure, {show(typed.pressure, 'MPa')}"
            yield loads.Pressure(on, typed.pressure, label=label, key=key)
        if typed.force:
            yield self._force(on, typed.force, typed.at, key)
        if typed.bearing:
            yield self._bearing(on, typed.bearing, key)
        if typed.moment:
            yield self._couple(on, self._moment(typed.moment, f"{key}.moment"), key)
        if (size := typed.side_force) is not None:
            yield SideForce(on, size, label=f"Side force, {show(size, 'N')}", key=key)
        if (size := typed.bending_moment) is not None:
            yield BendingMoment(on, size, label=f"Bending moment, {show(size, 'N*m')}", key=key)
        if typed.gravity:
            self._bodies(on, key, "gravity", "density")
            gravity = in_space(self.axes.vector(typed.gravity, f"{key}.gravity"))
            if self.axes.revolved and gravity[0]:
                raise InputError(
                    f"{key}.gravity: must act along the axis, which is its second component."
                )
            label = f"Gravity, {_size(gravity, 'm/s^2')}"
            yield loads.Inertia(on, lambda places: gravity + 0 * places, label=label, key=key)
        if typed.spin is not None:
            self._bodies(on, key, "spin", "density")
            spin = loads.spin(typed.spin, *self._axis(typed, key))
            yield loads.Inertia(on, spin, label=f"Spin, {show(typed.spin, 'rpm')}", key=key)
        if typed.temperature is not None or typed.temperature_rise is not None:
            yield self._warming(number, on, key)

    def _force(
        self, on: Region, parts: Sequence[float], at: Sequence[float] | None, key: str
    ) -> loads.Load:
        force = in_space(self.axes.vector(parts, f"{key}.force"))
        label = f"Force, {_size(force, 'N')}"
        if not at:
            return loads.Force(on, force, label=label, key=key)
        if self.axes.revolved:
            raise InputError(
                f"{key}.at: a force on an axisymmetric model acts all round a ring, and at no "
                "one point. Remove at, or give side_force and bending_moment."
            )
        point = self.axes.vector(at, f"{key}.at")
        if (axis := self._axis_of_ring(on)) and (
            np.linalg.norm(axis.arms(in_space(point))) < IN_LINE * self.picker.mesh.size
        ):
            raise InputError(
                f"{key}.at: lies on the axis, so this force is one on the whole ring. For a "
                "thrust, remove at and give this sector's share. Else model the whole part."
            )
        label += f", at {place(point.tolist(), self.axes.letters)}"
        return loads.RemoteForce(on, force, in_space(point), label=label, key=key)

    def _couple(self, on: Region, moment: Floats, key: str) -> loads.Load:
        label = f"Moment, {_size(moment, 'N*m')}"
        if not (axis := self._axis_of_ring(on)):
            return loads.Moment(on, moment, label=label, key=key)
        if np.linalg.norm(np.cross(moment, axis.way)) > _ASKEW * np.linalg.norm(moment):
            raise InputError(
                f"{key}.moment: acts on a ring, but not about the axis of the sectors, so it "
                "differs from one to the next. Model the whole part."
            )
        return loads.SectorTorque(on, moment, axis=axis, label=label, key=key)

    def _axis_of_ring(self, on: Region) -> Axis | None:
        """That of the sectors, if the region is one sector's share of a ring."""
        sector = self.sector
        return sector.axis if sector and goes_all_round(on, sector, self.picker.mesh) else None

    def _bearing(self, on: Region, parts: Sequence[float], key: str) -> loads.Load:
        if self.axes.revolved:
            raise InputError(
                f"{key}.bearing: acts on one side, which an axisymmetric model does not have. "
                'Give side_force, or use model = "solid".'
            )
        if self._axis_of_ring(on):
            raise InputError(
                f"{key}.bearing: acts on one side of a ring, so it differs from one sector to the "
                "next. Model the whole part."
            )
        mesh, force = self.picker.mesh, in_space(self.axes.vector(parts, f"{key}.bearing"))
        label, rows = f"Bearing load, {_size(force, 'N')}", on.rows(mesh)
        shape = cylinder_of(mesh, rows)
        if not shape or shape.hollow is None:
            raise refuse(
                f"{key}.on",
                what_is(mesh, rows, self.axes.letters),
                "A bearing load needs the free surface of one bore or journal. Pick that, with a "
                "load of its own for each, or type force in place of bearing.",
            )
        axis = Axis.of(shape)
        if abs(thrust := float(force @ axis.way)) > _ASKEW * np.linalg.norm(force):
            raise refuse(
                f"{key}.bearing",
                f"{show(abs(thrust), 'N')} along the axis of {shape.describe(self.axes.letters)}",
                "A pin presses square to its axis. Give the thrust as force.",
            )
        if not force.any():  # as a sweep may start
            return loads.Force(on, force, label=label, key=key)
        sides = [mean_side(mesh, each, axis) for each in whole_cylinders(mesh, rows) or [rows]]
        if np.linalg.norm(np.ptp(sides, axis=0)) > _UNLIKE:
            raise InputError(
                f"{key}.on: picks more of one round face than of another, which would twist the "
                "part. Add whole = true, or give each a load of its own."
            )
        held = [
            self.picker.pick(each.on, f"supports[{number}].on").rows(mesh)
            for number, each in enumerate(self.case.supports, 1)
        ]
        halved = is_halved(mesh, rows, axis, force, held)
        return loads.RoundBearing(on, force - thrust * axis.way, axis, halved, label=label, key=key)

    def _bodies(self, on: Region, key: str, load: str, needs: str) -> set[str]:
        """Those that a load on a volume acts on. Each must have the property that it needs."""
        mesh = self.picker.mesh
        if (rows := on.rows(mesh)).shape[1] != mesh.cells.shape[1]:
            raise InputError(f"{key}.on: {load} acts on bodies. Name a body, or remove this key.")
        bodies = [mesh.body_names[n] for n in np.unique(mesh.body_of_cell[mesh.among(rows)])]
        for table, material in map(self.materials.__getitem__, bodies):
            material.needed(table, needs, key)
        return set(bodies)

    def _moment(self, parts: Sequence[float], key: str) -> Floats:
        if self.axes.dimension == 3:
            return self.axes.vector(parts, key)
        if len(parts) > 1 and (self.axes.revolved or len(parts) < 3 or any(parts[:2])):
            about = "the axis" if self.axes.revolved else "z"
            advice = f'Give one, about {about}: moment = "50 N*m"'
            raise refuse(key, f"{len(parts)} components", advice)
        return np.asarray(np.eye(3)[1 if self.axes.revolved else 2] * parts[-1])

    def _axis(self, typed: schema.Load, key: str) -> tuple[Floats, Floats]:
        if self.axes.revolved:
            if typed.axis or typed.through:
                raise InputError(
                    f"{key}: a solid of revolution spins about its own axis. "
                    "Remove axis and through."
                )
            return np.eye(3)[1], np.zeros(3)
        axis = np.array(typed.axis or (0, 0, 1), dtype=float)
        if self.axes.dimension == 2 and axis[2] and axis[:2].any():
            raise InputError(f"{key}.axis: must lie in the plane, or stand normal to it.")
        origin = self.axes.vector(typed.through or (0, 0, 0), f"{key}.through")
        return axis / np.linalg.norm(axis), in_space(origin)

    def _warming(self, number: int, on: Region, key: str) -> loads.Warming:
        typed, label = self.case.loads[number], "Warmed by up to {rise:.4g} K"
        bodies = self._bodies(on, key, typed.on_a_volume[-1], "expansion")
        cases = typed.case or self.case.load_cases or [""]
        earlier = any(self.heated.get(case, set()) & bodies for case in cases)
        self.heated |= {case: self.heated.get(case, set()) | bodies for case in cases}
        if typed.temperature_rise is not None:
            return loads.Warming(
                on, self._of_places(number, "temperature_rise", on), label=label, key=key
            )
        if earlier:
            raise InputError(
                f"{key}.temperature: an earlier load heats the same body. "
                "Use temperature_rise to add to it."
            )
        rise = (typed.temperature or 0.0) - self.case.reference_temperature
        return loads.Warming(on, rise, label=label, key=key)

    def _of_places(self, number: int, name: str, on: Region) -> loads.OfPlaces:
        formula = formula_of_places(self.case, number, name)
        assert formula is not None
        key = f"loads[{number + 1}].{name}"
        if name == "pressure" and (across := _named_across(formula, self.axes)):
            advice = (
                "Nothing varies round an axisymmetric model. Write the formula in r and z, or "
                'use model = "solid".'
            )
            raise refuse(key, min(across), advice)
        of_places = partial(self._evaluated, formula, key)
        if self.sector:
            require_repeating(of_places, on, self.sector, self.picker.mesh, key)
        return of_places

    def _evaluated(self, formula: Expression, key: str, places: Floats) -> Floats:
        x, y, z = places.reshape(-1, 3).T
        columns = (x, y, y, x) if self.axes.revolved else (x, y, z, np.hypot(x, y))
        points = [dict(zip("xyzr", at, strict=True)) for at in np.transpose(columns).tolist()]
        try:
            return np.reshape([value_of(formula, point) for point in points], places.shape[:-1])
        except ValueError as error:
            raise InputError(f"{key}: {error}") from None


def _named_across(formula: Expression, axes: Axes) -> set[str]:
    """x and y, where they seem to be meant across the axis of a solid of revolution."""
    named = {each.name for each in formula.variables()}
    says_rz = axes.letters == "rz" and not axes.z_is_doubtful
    is_mixed = named >= {"x", "r"} or named >= {"y", "z"}
    return named & {"x", "y"} if axes.revolved and (says_rz or is_mixed) else set()


def cautions_on_warming(case: schema.Part, axes: Axes) -> Iterator[str]:
    """Stored cases may write a rise in x and y, so it is not refused as a pressure is."""
    for number in range(len(case.loads)):
        formula = formula_of_places(case, number, "temperature_rise")
        if formula and _named_across(formula, axes):
            yield (
                f"loads[{number + 1}].temperature_rise is read with x as the radius and y along "
                "the axis. Nothing varies round an axisymmetric model."
            )


def _size(vector: Floats, unit: str) -> str:
    return show(float(np.linalg.norm(vector)), unit)


def cautions_on(model: Model) -> Iterator[str]:
    """Of loads that may not act as they were meant to."""
    mesh = model.meshes.first
    for load in (load for step in model.steps for load in step.loads):
        if isinstance(load, loads.Pressure):
            pressures = load.at(mesh.points[np.unique(load.on.rows(mesh))])
            if min(pressures.max(), -pressures.min()) > _NOTICEABLE * np.abs(pressures).max():
                yield (
                    f"{load.key}.pressure changes its sign, and pulls on the part where it is "
                    "negative. If it ends there, as at the level of a liquid, type "
                    "max(FORMULA, 0 MPa)."
                )
        elif model.idealisation == "axisymmetric":
            if isinstance(load, loads.Force) and load.vector[0]:
                yield (
                    f"{load.key}.force has a radial part, which acts alike all round and bends "
                    "nothing. For a force towards one side, type side_force."
                )
        elif isinstance(load, loads.Force | loads.RemoteForce):
            rows, force = load.on.rows(mesh), np.asarray(load.vector)
            if (sector := model.sector) and goes_all_round(load.on, sector, mesh):
                across = np.linalg.norm(np.cross(force, sector.axis.way))
                if across > _ASKEW * np.linalg.norm(force):
                    yield (
                        f"{load.key}.force turns with each sector, so it acts alike all round and "
                        "bends nothing. For a force towards one side, model the whole part."
                    )
            elif any(is_across_a_bore(mesh, e, force) for e in [rows, *face_by_face(mesh, rows)]):
                yield (
                    f"{load.key}.force is spread all round a bore, as if a pin were welded in. A "
                    "loose pin presses on one half, and can double the stress beside the bore. "
                    "For that, type bearing in place of force."
                )
