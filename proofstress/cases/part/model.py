"""From a part's keys to its model: supports, loads and contacts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.part import schema
from proofstress.cases.part.axes import Axes
from proofstress.cases.part.hand import temperature_rise
from proofstress.cases.part.probes import probes_of
from proofstress.cases.part.selection import Picker
from proofstress.cases.part.source import Source
from proofstress.errors import InputError, refuse
from proofstress.handcalc.expression import Expression
from proofstress.inputs.formula import value_of
from proofstress.inputs.material import Material
from proofstress.meshing.series import Subdivided
from proofstress.solvers.continuum import in_space
from proofstress.solvers.mortar import RigidPlane
from proofstress.study import loads
from proofstress.study.model import LOADED, Contact, Model, Step, Support
from proofstress.study.regions import Region, Whole
from proofstress.units import show

_CLOSED = "the closing of the fits"  # the name of a step


def declare(case: schema.Part, axes: Axes, meshes: Source) -> Model:
    picker, materials = Picker(meshes, axes), _materials(case, meshes.first.body_names)
    numbers = sorted({each.step for each in case.supports} | {e.step for e in case.loads} or {1})
    names = {number: f"step {number}" for number in numbers} | {numbers[-1]: LOADED}
    supports = [
        _support(case, axes, picker, n, names[each.step]) for n, each in enumerate(case.supports, 1)
    ]
    given = _Loads(case, axes, picker, materials)
    acting = [(each.step, load) for n, each in enumerate(case.loads) for load in given.of(n)]
    overlaps = [each.overlap or (each.interference or 0.0) / 2 for each in case.contacts]
    steps = [Step(_CLOSED, overlaps=overlaps, friction=False)] if case.contacts else []
    for number, name in names.items():
        own = [load for step, load in acting if step == number]
        steps.append(Step(name, own, steps[-1].name if steps else None))
    # A given mesh cannot be refined to suit a small zone.
    usual = meshes.edge_distance if isinstance(meshes, Subdivided) else math.inf
    return Model(
        meshes=meshes,
        materials={body: material for body, (_, material) in materials.items()},
        idealisation=case.geometry.model,
        thickness=case.geometry.thickness or 1.0,
        supports=supports,
        contacts=[_contact(axes, picker, e, n) for n, e in enumerate(case.contacts, 1)],
        steps=steps,
        probes=probes_of(
            case,
            axes,
            picker,
            {b: table for b, (table, _) in materials.items()},
            [step.name for step in reversed(steps)],
        ),
        settings=case.mesh,
        edge_distance=case.criteria.edge_distance or usual,
        increments=4,
        order_if_singular=1.5,  # nothing grades these meshes towards such an edge
        letters=axes.letters,
    )


def _materials(case: schema.Part, bodies: Sequence[str]) -> dict[str, tuple[str, Material]]:
    """Each body's, with the key that gives it."""
    materials = {}
    for name in bodies:
        own = case.bodies[name].material if name in case.bodies else None
        if not (material := own or case.material):
            raise InputError(f"material: is missing, and the body {name} has none of its own.")
        materials[name] = f"bodies.{name}.material" if own else "material", material
    return materials


def _support(case: schema.Part, axes: Axes, picker: Picker, number: int, step: str) -> Support:
    typed, key = case.supports[number - 1], f"supports[{number}]"
    wanted = dict.fromkeys(typed.fix, 0.0) | typed.displacement
    parts = [f"{name} = {show(value, 'mm')}" if value else name for name, value in wanted.items()]
    by_direction: dict[int, float] = {}
    for name, value in wanted.items():
        if by_direction.setdefault(axes.index(name, key), value) != value:
            raise InputError(f"{key}: holds {name} twice, at two displacements.")
    on, moves = picker.pick(typed.on, f"{key}.on"), {step: list(by_direction.values())}
    mesh, driven = picker.mesh, {name for contact in case.contacts for name in contact.bodies}
    held = np.isin(np.arange(len(mesh.points)), on.rows(mesh))
    for body in set(mesh.body_names) - driven:  # one that is in contact may stand for a rigid tool
        if held[mesh.nodes_of(body)].all():
            raise InputError(
                f"{key}.on: holds every node of {body}, so no load could strain it. "
                "Hold a face, an edge or points."
            )
    return Support(on, list(by_direction), moves, f"Held in {', '.join(parts)}", key)


def _contact(axes: Axes, picker: Picker, typed: schema.Contact, number: int) -> Contact:
    key, plane = f"contacts[{number}]", None
    for letter, at in typed.plane.coordinates.items() if typed.plane else ():
        plane = RigidPlane(axes.coordinate(letter, f"{key}.plane"), at)
    on = picker.pick(typed.on, f"{key}.on") if typed.on else None
    is_round = typed.interference is not None
    return Contact(typed.bodies, (on, None), plane, typed.friction, on_a_diameter=is_round, key=key)


class _Loads:
    def __init__(
        self,
        case: schema.Part,
        axes: Axes,
        picker: Picker,
        materials: Mapping[str, tuple[str, Material]],
    ) -> None:
        self.case, self.axes, self.picker, self.materials = case, axes, picker, materials
        self.heated: set[str] = set()

    def of(self, number: int) -> Iterator[loads.Load]:
        typed, key = self.case.loads[number], f"loads[{number + 1}]"
        on: Region = self.picker.pick(typed.on, f"{key}.on") if typed.on else Whole()
        if typed.pressure is not None:
            label = f"Pressure, {show(typed.pressure, 'MPa')}"
            yield loads.Pressure(on, typed.pressure, label=label, key=key)
        if typed.force:
            force = in_space(self.axes.vector(typed.force, f"{key}.force"))
            yield loads.Force(on, force, label=f"Force, {_size(force, 'N')}", key=key)
        if typed.moment:
            moment = self._moment(typed.moment, f"{key}.moment")
            yield loads.Moment(on, moment, label=f"Moment, {_size(moment, 'N*m')}", key=key)
        if typed.gravity:
            self._bodies(on, key, "gravity", "density")
            gravity = in_space(self.axes.vector(typed.gravity, f"{key}.gravity"))
            if self.axes.revolved and gravity[0]:
                raise InputError(
                    f"{key}.gravity: must act along the axis, which is its second component."
                )
            label = f"Gravity, {_size(gravity, 'm/s^2')}"
            yield loads.Inertia(on, lambda places: gravity + 0 * places, label=label)
        if typed.spin is not None:
            self._bodies(on, key, "spin", "density")
            spin = loads.spin(typed.spin, *self._axis(typed, key))
            yield loads.Inertia(on, spin, label=f"Spin, {show(typed.spin, 'rpm')}")
        if typed.temperature is not None or typed.temperature_rise is not None:
            yield self._warming(number, on, key)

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
        earlier, self.heated = self.heated & bodies, self.heated | bodies
        if formula := temperature_rise(self.case, number):
            return loads.Warming(on, partial(self._rise, formula, key), label=label)
        if earlier:
            raise InputError(
                f"{key}.temperature: an earlier load heats the same body. "
                "Use temperature_rise to add to it."
            )
        rise = (typed.temperature or 0.0) - self.case.reference_temperature
        return loads.Warming(on, rise, label=label)

    def _rise(self, formula: Expression, key: str, places: Floats) -> Floats:
        x, y, z = places.T
        columns = (x, y, y, x) if self.axes.revolved else (x, y, z, np.hypot(x, y))
        points = [dict(zip("xyzr", at, strict=True)) for at in np.transpose(columns).tolist()]
        try:
            return np.array([value_of(formula, point) for point in points])
        except ValueError as error:
            raise InputError(f"{key}.temperature_rise: {error}") from None


def _size(vector: Floats, unit: str) -> str:
    return show(float(np.linalg.norm(vector)), unit)
