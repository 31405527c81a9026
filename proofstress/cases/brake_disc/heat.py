"""The ventilated ring as a sector: its heat through the stops, and its stress at an instant."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Floats, Indices
from proofstress.cases.brake_disc.schema import BrakeDisc
from proofstress.errors import SolveError
from proofstress.figures.solid import Applied
from proofstress.geometry.disc import Disc
from proofstress.meshing.features import features
from proofstress.meshing.mesh import Mesh
from proofstress.postprocess.fields import principal
from proofstress.postprocess.probes import State
from proofstress.postprocess.recovery import recover
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.elastic import Elastic
from proofstress.solvers.heat import Conduction
from proofstress.solvers.rigid import Cyclic
from proofstress.solvers.solid import SolidSystem
from proofstress.units import show

_STEPS_IN_A_STOP, _STEPS_IN_A_PAUSE = 14, 6  # on the first mesh
_NEAR = 1e-4  # mm


@dataclass(frozen=True)
class Stop:
    """What one face of the disc takes."""

    time: float
    heat: float
    torque: float
    pad_force: float
    speed: float


@dataclass(frozen=True)
class Model:
    case: BrakeDisc
    disc: Disc
    stop: Stop

    @property
    def period(self) -> float:
        return self.stop.time + self.case.heat.pause

    @property
    def edge_distance(self) -> float:
        return float(f"{self.case.disc.cheek_thickness / 4:.1g}")

    def figure(self, key: str) -> float:
        return self.case.disc.material.needed("disc.material", key)


@dataclass(frozen=True, eq=False)
class History:
    """Rises in temperature over time, and the heat of a whole disc."""

    times: Floats
    surface: Floats  # the greatest
    cheek: Floats  # the mean
    lug: Floats  # the mean around the bolt
    kept: dict[float, Floats]  # whole fields
    balance: tuple[float, float, float]  # put in, stored, lost


class Sector:
    def __init__(self, model: Model, mesh: Mesh) -> None:
        self.model, self.mesh, disc = model, mesh, model.disc
        material = model.case.disc.material
        self.continuum = Continuum(
            mesh, (Elastic(material.youngs_modulus, material.poisson_ratio),)
        )
        self.share = 1.0 if disc.whole else 1 / disc.sectors
        z = mesh.points[mesh.skin, 2]
        self.face = mesh.skin[np.all(z > disc.heights[1] - _NEAR, axis=1)]
        cut = np.all(z < _NEAR, axis=1)
        for side in {"before", "after"} & mesh.boundaries.keys():
            cut[mesh.on_skin(mesh.boundaries[side])] = True
        self.in_air = mesh.skin[~cut]
        self.held = np.outer(mesh.points[:, 2] < _NEAR, [False, False, True])
        self.iterations, self.residual = 0, 0.0

    @cached_property
    def holes(self) -> Indices:
        disc, (x, y, _) = self.model.disc, self.mesh.points.T
        turned = (np.arctan2(y, x) + disc.angle / 2) % disc.angle - disc.angle / 2
        near = np.abs(np.hypot(x, y) * np.exp(1j * turned) - disc.lug.start) < 1.01 * disc.hole
        return self.mesh.outwards(
            np.vstack([each for each in features(self.mesh, 2).values() if near[each].all()])
        )

    def _mean(self, rows: Indices) -> Floats:
        weights = self.continuum.weights(rows)
        return np.asarray(weights / weights.sum())

    def heat(self, relative_size: float, kept: Sequence[float] | None) -> History:
        """The sector's sides are planes of symmetry. With no times to keep, the first and last stop
        are kept."""
        model, stop, settings = self.model, self.model.stop, self.model.case.heat
        conduction = Conduction(
            self.mesh,
            model.figure("conductivity"),
            model.figure("density") * model.figure("specific_heat"),
            self.in_air,
            settings.convection,
        )
        at_first = self._mean(self.face) * 2 * stop.heat * self.share / stop.time
        cheek = self.mesh.cells[
            self.mesh.points[self.mesh.cells, 2].mean(axis=1) > model.disc.heights[0]
        ]
        gauges = np.array([self._mean(cheek), self._mean(self.holes), conduction.losing])
        cooling = settings.pause * conduction.losing.sum() / conduction.storing.sum()
        braking = stop.time * np.linspace(0, 1, 1 + round(_STEPS_IN_A_STOP / relative_size)) ** 1.5
        pause = (
            settings.pause
            * np.linspace(
                0, 1, 1 + round((_STEPS_IN_A_PAUSE + 10 * min(cooling, 10)) / relative_size)
            )
            ** 2
        )
        now, rows, fields = np.zeros(len(self.mesh.points)), [[0.0] * 5], {}
        for number in range(settings.stops):
            start = number * model.period
            times = np.r_[start + braking, start + stop.time + pause[1:]]
            wanted = [each for each in kept or () if times[0] < each <= times[-1] + 1e-6]
            times = np.array(
                sorted(
                    [*wanted, *(t for t in times if all(abs(t - each) > 1e-6 for each in wanted))]
                )
            )

            def power(time: float, start: float = start) -> Floats:
                return at_first * max(0.0, 1 - (time - start) / stop.time)

            steps = conduction.march(now, times.tolist(), power)
            for time, now in zip(times[1:], steps, strict=True):
                rows.append([time, now[self.face].max(), *gauges @ now])
                if time in wanted or (kept is None and number in (0, settings.stops - 1)):
                    fields[float(time)] = now
        times, surface, cheek, lug, losing = np.array(rows).T
        heats = (
            settings.stops * stop.heat * self.share,
            conduction.storing @ now,
            np.trapezoid(losing, times),
        )
        put_in, stored, lost = (2 * float(each) / self.share for each in heats)
        return History(times, surface, cheek, lug, fields, (put_in, stored, lost))

    @cached_property
    def braking(self) -> list[Applied]:
        """The pads' forces, smeared around the face, and what the bolts hold against them."""
        stop, count, points = self.model.stop, len(self.mesh.points), self.mesh.points

        def with_torque(forces: Floats, torque: float) -> Floats:
            return np.asarray(forces * torque * self.share / np.cross(points, forces)[:, 2].sum())

        face, holes = self.continuum.patch(self.face), self.continuum.patch(self.holes)
        pad = np.outer(self._mean(self.face), [0, 0, -stop.pad_force * self.share])
        pad += with_torque(face.load(_hoop(face.places), count), -stop.torque)
        pressure = np.maximum(-np.sum(holes.normals * _hoop(holes.places), axis=-1), 0.0)
        bolt = with_torque(holes.load(-pressure[..., None] * holes.normals, count), stop.torque)
        label = f"Pad, {show(stop.pad_force, 'kN')} and {show(stop.torque, 'N*m')} on each face"
        return [Applied(label, self.face, pad), Applied("Bolts", self.holes, bolt)]

    @cached_property
    def _system(self) -> SolidSystem:
        mesh, disc = self.mesh, self.model.disc
        if disc.whole:
            return SolidSystem(self.continuum, self.held)
        before, after = (np.unique(mesh.boundaries[side]) for side in ("before", "after"))
        cos, sin = math.cos(disc.angle), math.sin(disc.angle)
        turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
        misses, nearest = KDTree(mesh.points[before] @ turn.T).query(mesh.points[after])
        if len(before) != len(after) or np.max(misses) > _NEAR:
            raise SolveError("gmsh did not mesh both sides of the sector alike.")
        frames, twins = np.tile(np.eye(3), (len(mesh.points), 1, 1)), np.arange(len(mesh.points))
        frames[after], twins[after] = turn, before[nearest]
        return SolidSystem(self.continuum, self.held, Cyclic(frames, twins))

    @cached_property
    def _spin(self) -> Floats:
        return self.model.figure("density") * self.continuum.spread(
            self.mesh.cells, lambda at: at * [1, 1, 0]
        )

    def stress(self, time: float, rise: Floats) -> State:
        """From heat, spin and braking. After a stop the vehicle stands, with its brakes
        released."""
        model = self.model
        left = 1 - time % model.period / model.stop.time if time % model.period > 1e-9 else -1
        strain = model.figure("expansion") * rise[self.mesh.cells]
        load = self.continuum.swelling(strain)
        if left > -1e-9:
            load += self._spin * (left * model.stop.speed) ** 2 + np.sum(
                [each.forces for each in self.braking if each.forces is not None], axis=0
            )
        found = self._system.solve(load)
        self.iterations, self.residual = (
            self.iterations + found.iterations,
            max(self.residual, found.residual),
        )
        return State(self.continuum, found.displacement, (), model.edge_distance, strain)

    def in_the_face(self, state: State, rise: Floats) -> tuple[Indices, Floats]:
        """Its nodes and their least stress, from its own strain and temperature.

        The face is in plane stress, but for the pads' slight pressure. That is far more exact than
        what can be recovered from the steep field below it.
        """
        nodes, cells = np.unique(self.face, return_inverse=True)
        flat = replace(
            self.continuum, mesh=Mesh(self.mesh.points[nodes, :2], cells), model="plane-stress"
        )
        samples = flat.stress(
            state.displacement[nodes] * [1, 1, 0], self.model.figure("expansion") * rise[self.face]
        )
        return nodes, principal(recover(flat.mesh, flat.sample_points, samples))[:, 0]


def _hoop(places: Floats) -> Floats:
    turned = np.cross([0, 0, 1], places)
    return np.asarray(turned / np.linalg.norm(turned, axis=-1, keepdims=True))
