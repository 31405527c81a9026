"""The whole axle with both wheels. The more loaded wheel is in contact; the other is bonded.

θ = 0 points down, at the rails. The loads keep their place while the wheelset turns.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.press_fit import bending
from proofstress.cases.press_fit.model import Assembly, Model
from proofstress.cases.press_fit.shape import outline_of
from proofstress.cases.press_fit.sizing import relative_size
from proofstress.cases.wheelset.shape import AxleShape, Transition
from proofstress.geometry.outline import Outline, Segment
from proofstress.geometry.seat import assemble, with_regions
from proofstress.geometry.sections import Sections
from proofstress.handcalc.axle_loads import Beam
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.sizing import Refinement
from proofstress.postprocess.recovery import recover
from proofstress.solvers.axisymmetric import AxisymmetricBody
from proofstress.solvers.harmonics import Complex
from proofstress.study.convergence import MeshLevel


@dataclass(frozen=True, eq=False)
class Bent(bending.Turned):
    """With the amplitude of the bending stress on the first wheel and on all the rest."""

    meshes: tuple[Mesh, ...]
    amplitudes: tuple[Floats, ...]
    surface: Floats  # (n, 2) z and amplitude along the outside of the axle
    bore: Floats


def whole_model(model: Model, shape: AxleShape) -> Model:
    seat = model.grading.seat
    axle = outline_of(shape.profile(whole=True), "axle.segments")
    bare = Outline(tuple(replace(each, name="") for each in seat.hub.segments))
    whole = with_regions(
        assemble(bare, axle, 2 * seat.radius, "wheel", "axle.segments"),
        1.2 * max(model.overlaps[1], 0),
    )
    return bending.coarse(replace(model, grading=replace(model.grading, seat=whole)))


class Wheelset(Assembly):
    def __init__(self, model: Model, level: int, shape: AxleShape, beam: Beam) -> None:
        self.shape, self.beam = shape, beam
        super().__init__(model, level)

    def meshes(self) -> Iterator[tuple[Mesh, tuple[str, ...]]]:
        grading, middle = self.model.grading, self.shape.middle
        yield next(super().meshes())
        seat, scale = grading.seat, relative_size(self.level)
        sizing = grading.sizing(seat.shaft, self.level)
        arcs = [each for each in seat.shaft.segments if each.centre and each.start[1] < middle]
        finer = [Refinement(each, scale * min(each.radius, seat.radius / 2) / 14) for each in arcs]
        if bore := self.shape.case.axle.bore / 2:
            under_seat = Segment((bore, seat.spans[0][0]), (bore, seat.spans[-1][1]))
            finer.append(Refinement(under_seat, scale * max(bore / 4, seat.length / 60)))
        drawing = Sections({"axle": [seat.shaft], "wheel": [seat.hub.mirrored(middle)]})
        largest = scale * max(0.3 * seat.radius, sizing.largest / scale)
        yield (
            mesh_drawing(
                drawing, replace(sizing, largest=largest, refinements=[*sizing.refinements, *finer])
            ),
            ("shaft", "hub"),
        )

    def _weights(self, body: AxisymmetricBody, y: float) -> Floats:
        """Each node's share of a load at this place: on a rim, or else within the axle."""
        z, (r, along) = y - self.shape.origin, body.mesh.points.T
        if self._wheel(y) is not None:
            rim = body.mesh.skin[np.all(r[body.mesh.skin] > 0.97 * r.max(), axis=1)]
            weights = body.continuum.weights(rim)
        else:
            reach = min(
                self.model.grading.seat.radius / 2,
                y - self.shape.borders[0],
                2 * self.shape.borders[-1] - y - self.shape.borders[0],
            )
            bump = np.cos(np.clip((along - z) / reach, -1, 1) * math.pi / 2) ** 2
            weights = bump * body.continuum.weights(body.mesh.cells[body.mesh.body_of_cell == 0])
        return np.asarray(weights / weights.sum())

    def _wheel(self, y: float) -> int | None:
        wheels = self.beam.at.first_wheel.value, self.beam.at.second_wheel.value
        return next((index for index, at in enumerate(wheels) if abs(at - y) < 1e-9), None)

    @cached_property
    def _forces(self) -> dict[float, Floats]:
        """At each place: down, along the axle, and along the rail."""
        beam, at = self.beam, self.beam.at
        forces = {y: np.zeros(3) for y in beam.places}
        for part, listed in (
            (0, [*beam.loads.vertical, *beam.drive.vertical]),
            (2, beam.drive.horizontal),
        ):
            for place, force, sense in listed:
                forces[place.evaluate({})][part] += sense * force.evaluate({})
        Y1, Y2 = beam.loads.Y1.value, beam.loads.Y2.value
        for y, thrust in ((at.first_wheel.value, Y1), (at.second_wheel.value, -Y2), (0.0, Y2 - Y1)):
            forces[y][1] += thrust
        return forces

    @cached_property
    def _spread(self) -> dict[float, tuple[int, Floats]]:
        bodies = {y: int(self._wheel(y) != 0) for y in self._forces}
        return {y: (body, self._weights(self.bodies[body], y)) for y, body in bodies.items()}

    def drive(self) -> list[Floats]:
        """What is the same all around: the thrust, the rails' mean push, and the torque."""
        loads = [np.zeros((3, body.nodes)) for body in self.bodies]
        for y, (down, thrust, _) in self._forces.items():
            (body, weights), wheel = self._spread[y], self._wheel(y)
            hoop = (
                0.0
                if wheel is None
                else (2 * wheel - 1)
                * self.case.loads.torque
                / (weights @ self.bodies[body].mesh.points[:, 0])
            )
            loads[body] += np.outer([0.0 if wheel is None else down, thrust, hoop], weights)
        return [each.ravel() for each in loads]

    def turning(self, n: int) -> list[Complex]:
        loads = [np.zeros((3, body.nodes), complex) for body in self.bodies]
        for y, (down, thrust, ahead) in self._forces.items():
            (body, weights), across = self._spread[y], down - 1j * ahead
            r, z = weights @ self.bodies[body].mesh.points
            on_rail = self._wheel(y) is not None
            parts = np.array(
                [down, thrust, 1j * ahead] if on_rail else [across / 2, 0, -across / 2]
            )
            if n == 1:  # the moment is that of a force at its true place
                lever = self.beam.at.R.value * on_rail
                parts[1] = ((z - y + self.shape.origin) * across + lever * thrust) / r
            if n == 1 or on_rail:
                loads[body] += np.outer(parts, weights)
        return [each.ravel() for each in loads]

    def bending_moments(self, places: Floats) -> Floats:
        """By statics, from the loads on the mesh."""
        total = np.zeros(len(places), complex)
        for load, body in zip(self.turning(1), self.bodies, strict=True):
            (r, z), (radial, axial, hoop) = body.mesh.points.T, load.reshape(3, -1)
            before = (z if body is self.bodies[1] else 0 * z) < places[:, None]
            total += np.sum(((z - places[:, None]) * (radial - hoop) - r * axial) * before, axis=1)
        return np.abs(total)


def solve(model: Model, shape: AxleShape, beam: Beam, level: int) -> tuple[MeshLevel, Bent]:
    wheelset = Wheelset(model, level, shape, beam)
    size, turned, seat = bending.follow(wheelset, wheelset.turning, level)
    meshes, stresses = [], []
    for index, body in enumerate(wheelset.bodies):
        meshes.append(body.mesh.apart()[0])
        samples = 2 * seat.bending_stress(index)[..., :2]
        nodal = recover(
            meshes[-1], body.sample_points, np.concatenate([samples.real, samples.imag], axis=-1)
        )
        stresses.append(nodal[:, :2] + 1j * nodal[:, 2:])
    axle = Mesh(meshes[1].points, meshes[1].cells[meshes[1].body_of_cell == 0])
    (r, z), skin = axle.points.T, np.isin(np.arange(len(axle.points)), axle.skin)
    inner = skin & (r < shape.case.axle.bore / 2 + 1e-6)
    outer = skin & ~inner & (np.abs(z - shape.middle) < shape.middle - z[skin].min() - 1e-6)
    under_hub = np.abs(r - model.grading.seat.radius) < 1e-6
    # On a free surface, the two normal stresses add up to the one along it.
    along = np.abs(np.where(under_hub | inner, stresses[1][:, 1], stresses[1].sum(axis=1)))
    surface, bore = (
        np.column_stack([z, along])[each][np.argsort(z[each])] for each in (outer, inner)
    )
    readings = {"middle_bending_stress": (float(np.interp(shape.middle, *surface.T)), 0.0)}
    if shape.case.axle.bore:
        readings["bore_bending_stress"] = (
            float(np.interp(model.grading.seat.mid_plane, *bore.T)),
            0.0,
        )
    for number, each in enumerate(shape.transitions, 1):
        factor = _factor(wheelset, each, axle.points[outer], along[outer])
        readings[f"transition_{number}.factor"] = factor, 0.0
    amplitudes = tuple(np.abs(each[:, 1]) for each in stresses)
    return size, Bent(
        turned.mortar,
        turned.state,
        turned.turns,
        turned.creep,
        turned.readings | readings,
        tuple(meshes),
        amplitudes,
        surface,
        bore,
    )


def _factor(wheelset: Wheelset, at: Transition, points: Floats, stress: Floats) -> float:
    """Over the lower part of the arc: its top may be the edge of a seat."""
    shape, (r, z) = wheelset.shape, points.T
    d, bore = shape.case.axle.segments[at.segment].diameter, shape.case.axle.bore
    low, high = sorted((at.foot - shape.origin, at.shoulder - shape.origin))
    on_arc = (z > low - 1e-6) & (z < high + 1e-6) & (r < d / 2 + 0.7 * at.rise)
    nominal = 32 * wheelset.bending_moments(z[on_arc]) * d / (math.pi * (d**4 - bore**4))
    return float(np.max(stress[on_arc] / nominal))
