"""The finite element model of a press fit: its meshes, and its load history on one of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.press_fit.schema import PressFit
from proofstress.cases.press_fit.sizing import Grading, relative_size
from proofstress.geometry.seat import CONTACT, LOADED_END
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.plane import mesh_outline
from proofstress.postprocess.fields import Field
from proofstress.postprocess.recovery import recover
from proofstress.solvers.axisymmetric import RADIAL, AxisymmetricBody
from proofstress.solvers.contact import Contact, ContactState, Loading
from proofstress.solvers.coulomb import NotHeld
from proofstress.solvers.elastic import Elastic
from proofstress.solvers.mortar import Mortar
from proofstress.study.convergence import MeshLevel

PARTS = "hub", "shaft"


@dataclass(frozen=True)
class Model:
    """`overlaps` are the least and the largest radial overlap, after smoothing."""

    case: PressFit
    grading: Grading
    overlaps: tuple[float, float]


@dataclass(frozen=True)
class History:
    """The states at one end of the tolerance band. Friction acts on each load after assembly."""

    rest: ContactState
    at_speed: ContactState
    warm: ContactState  # at speed and temperature
    loaded: ContactState | None  # with torque and axial force too; None if the joint slips
    loaded_cold: ContactState | None
    warm_at_rest: ContactState

    @property
    def in_service(self) -> list[ContactState | None]:
        return [self.at_speed, self.warm, self.loaded, self.loaded_cold, self.warm_at_rest]


@dataclass(frozen=True)
class Solution:
    """All that one mesh gives. Fields are at the largest interference, as (hub, shaft)."""

    mortar: Mortar
    least: History
    largest: History
    # Spin alone and temperature alone, with friction as at assembly: as the formulas assume.
    spin_only: ContactState
    temperature_only: ContactState
    lift_off_speed: float | None
    rest_fields: tuple[Field, ...]
    service_fields: tuple[tuple[Field, ...] | None, ...]  # in the order of History.in_service
    tip_size: float

    def mean_pressure(self, state: ContactState, seat_area: float) -> float:
        return float(state.pressure @ self.mortar.areas) / seat_area


def solve(model: Model, level: int) -> tuple[MeshLevel, Solution]:
    return Assembly(model, level).solve()


class Assembly:
    """Hub and shaft on one mesh. A kind with more on its shaft overrides `meshes` and `drive`."""

    def __init__(self, model: Model, level: int) -> None:
        self.model, self.level, self.case = model, level, model.case
        materials = (self.case.hub.material, self.case.shaft.material)
        elastic = {
            p: Elastic(m.youngs_modulus, m.poisson_ratio)
            for p, m in zip(PARTS, materials, strict=True)
        }
        self.bodies = [
            AxisymmetricBody(mesh, tuple(elastic[part] for part in parts))
            for mesh, parts in self.meshes()
        ]
        self.contact = Contact([(body, CONTACT) for body in self.bodies], RADIAL)
        self.strains = [
            (material.expansion or 0.0) * self.case.loads.warming(part)
            for part, material in zip(PARTS, materials, strict=True)
        ]
        pairs = zip(self.bodies, materials, strict=True)
        self.unit_spin = [body.spin(material.density or 0.0, 1.0) for body, material in pairs]
        self.spin = [load * self.case.loads.speed**2 for load in self.unit_spin]
        self.heat = [body.swelling(s) for body, s in zip(self.bodies, self.strains, strict=True)]
        self._drive = self.drive()
        self.closing_friction = self.case.fit.friction if self.case.fit.assembly_friction else 0.0
        self.iterations, self.residual = 0, 0.0

    def meshes(self) -> Iterator[tuple[Mesh, tuple[str, ...]]]:
        """The hub's and the shaft's, each with the part whose material each of its bodies has."""
        grading = self.model.grading
        for part, outline in zip(PARTS, (grading.seat.hub, grading.seat.shaft), strict=True):
            yield mesh_outline(outline, grading.sizing(outline, self.level)), (part,)

    def describe(self) -> MeshLevel:
        return MeshLevel(
            relative_size=relative_size(self.level),
            elements=sum(len(body.mesh.cells) for body in self.bodies),
            unknowns=sum(3 * body.nodes for body in self.bodies),
            residual=self.residual,
            iterations=self.iterations,
        )

    def solve(self) -> tuple[MeshLevel, Solution]:
        low, high = self.model.overlaps
        largest = self.history(high)
        least = largest if low == high else self.history(low)
        spin_only = self._add(largest.rest, self.spin, self.closing_friction)
        temperature_only = self._add(largest.rest, self.heat, self.closing_friction)
        rest_fields, *service_fields = self._fields(largest)
        assert rest_fields is not None
        return self.describe(), Solution(
            mortar=self.contact.mortar,
            least=least,
            largest=largest,
            spin_only=spin_only,
            temperature_only=temperature_only,
            lift_off_speed=self._lift_off_speed(),
            rest_fields=rest_fields,
            service_fields=tuple(service_fields),
            tip_size=self.model.grading.tip_size(self.level),
        )

    def closed(self, overlap: float) -> ContactState:
        start = self.contact.unloaded()
        return self._go(start, replace(start.loading, overlap=overlap), self.closing_friction)

    def near_rim(self, r: Floats) -> Floats:
        bore, rim = self.model.grading.seat.radius, self.bodies[0].mesh.points[:, 0].max()
        return np.asarray(((r - bore) / (rim - bore)) ** 8)

    def history(self, overlap: float) -> History:
        friction, rest = self.case.fit.friction, self.closed(overlap)
        at_speed = self._add(rest, self.spin, friction)
        warm = self._add(at_speed, self.heat, friction)
        warm_at_rest = warm if at_speed is rest else self._add(rest, self.heat, friction)
        loaded = self._driven(warm)
        loaded_cold = loaded if warm is at_speed else self._driven(at_speed)
        return History(rest, at_speed, warm, loaded, loaded_cold, warm_at_rest)

    def _add(self, state: ContactState, loads: list[Floats], friction: float) -> ContactState:
        if not any(load.any() for load in loads):
            return state
        total = tuple(old + new for old, new in zip(state.loading.loads, loads, strict=True))
        return self._go(state, Loading(total, state.loading.overlap), friction)

    def _go(self, state: ContactState, target: Loading, friction: float) -> ContactState:
        # The load step shrinks with the mesh, so its error is part of the error bar.
        steps = round(3 / relative_size(self.level)) if friction else 1
        reached = self.contact.load(state, target, friction, steps)
        self.iterations += reached.iterations - state.iterations
        self.residual = max(self.residual, reached.residual)
        return reached

    def _driven(self, state: ContactState) -> ContactState | None:
        """Add torque and axial force. Past what friction holds, no static state exists."""
        loads, friction = self.case.loads, self.case.fit.friction
        demand = math.hypot(loads.torque / self.model.grading.seat.radius, loads.axial_force)
        if demand and demand >= friction * state.pressure @ self.contact.mortar.areas:
            return None
        try:
            return self._add(state, self._drive, friction)
        except NotHeld:
            return None

    def drive(self) -> list[Floats]:
        """Torque and axial force: into the hub's rim, and out at one end of the shaft.

        They enter as a body force that rises steeply towards the rim. That suits any profile, and
        leaves no false peak where a surface load would end.
        """
        (hub, shaft), loads = self.bodies, self.case.loads
        if not loads.torque and not loads.axial_force:
            return [np.zeros(3 * body.nodes) for body in self.bodies]
        into = hub.body_force(lambda r, z: (0.0, *[self.near_rim(r)] * 2))
        out_of = shaft.traction(LOADED_END, lambda r, z: (0.0, 1.0, r))
        scaled = []
        for body, load, sign in ((hub, into, -1), (shaft, out_of, 1)):
            force, torque = body.resultant(load)
            factors = [[0.0], [loads.axial_force / force], [loads.torque / torque]]
            scaled.append(sign * (load.reshape(3, -1) * factors).ravel())
        return scaled

    def _lift_off_speed(self) -> float | None:
        """Where the last point of the seat opens: the free gap is linear in the speed squared."""
        if self.case.hub.material.density is None or self.case.shaft.material.density is None:
            return None
        gap = self.contact.free_motion(Loading(tuple(self.heat), self.model.overlaps[0]))[0]
        still = self.contact.unloaded().motion[0]
        growth = self.contact.free_motion(Loading(tuple(self.unit_spin)))[0] - still
        closed = gap < 0
        if np.any(growth[closed] <= 0):
            return math.inf
        return math.sqrt(np.max(-gap[closed] / growth[closed], initial=0.0))

    def _fields(self, history: History) -> list[tuple[Field, ...] | None]:
        states = [history.rest, *history.in_service]
        heated = history.warm, history.loaded, history.warm_at_rest
        distinct = list(dict.fromkeys(state for state in states if state))
        by_body = []
        for index, body in enumerate(self.bodies):
            moves = [state.displacements[index] for state in distinct]
            strains = [self.strains[index] if state in heated else 0.0 for state in distinct]
            samples = np.concatenate(list(map(body.stress, moves, strains)), axis=-1)
            stresses = np.split(recover(body.mesh, body.sample_points, samples), len(moves), axis=1)
            pairs = zip(moves, stresses, strict=True)
            by_body.append([Field(body.mesh, u.reshape(3, -1).T, stress) for u, stress in pairs])
        fields = dict(zip(distinct, zip(*by_body, strict=True), strict=True))
        return [fields[state] if state else None for state in states]
