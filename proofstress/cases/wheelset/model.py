"""The whole axle with both wheels. The more loaded wheel is in contact; the other is bonded.

θ = 0 points down, at the rails. The loads keep their place while the wheelset turns.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.press_fit import bending
from proofstress.cases.press_fit.model import Assembly
from proofstress.cases.press_fit.shape import outline_of
from proofstress.cases.wheelset.shape import AxleShape, Transition
from proofstress.geometry.outline import Outline, Segment
from proofstress.geometry.seat import assemble
from proofstress.geometry.sections import Sections
from proofstress.handcalc.axle_loads import Beam
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.mesh import Mesh, joined
from proofstress.meshing.plane import mesh_outline
from proofstress.meshing.series import Graded
from proofstress.meshing.sizing import Refinement
from proofstress.postprocess.readings import Reading
from proofstress.postprocess.stresses import by_patches
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.harmonics import Complex
from proofstress.study.loads import Nodal
from proofstress.study.model import Model
from proofstress.study.refinement import Solved
from proofstress.study.regions import Whole
from proofstress.study.solution import Solution

_WHEELS = "hub", "second wheel"
_RIM = 0.97  # of the wheel's radius: the rail's force is spread over what lies beyond


@dataclass(frozen=True, eq=False)
class Bent(bending.Turned):
    """With the amplitude of the bending stress."""

    mesh: Mesh
    amplitudes: Floats
    surface: Floats  # (n, 2) z and amplitude along the outside of the axle
    bore: Floats


def whole(fit: Assembly, shape: AxleShape) -> Assembly:
    axle = outline_of(shape.profile(whole=True), "axle.segments")
    bare = Outline(tuple(replace(each, name="") for each in fit.seat.hub.segments))
    return fit.coarse(assemble(bare, axle, 2 * fit.seat.radius, "wheel", "axle.segments"))


def declare(fit: Assembly, shape: AxleShape, beam: Beam) -> Model:
    steady = Nodal(Whole(), lambda continuum, _: RailLoads(fit, shape, beam, continuum).steady())
    materials = fit.materials | {_WHEELS[1]: fit.case.hub.material}
    meshes = Graded(partial(_mesh, fit, shape))
    return replace(bending.declare(fit, [steady]), meshes=meshes, materials=materials)


def _mesh(fit: Assembly, shape: AxleShape, size: float) -> Mesh:
    seat, sizing = fit.seat, fit.grading.sizing(fit.seat.shaft, size)
    arcs = [each for each in seat.shaft.segments if each.centre and each.start[1] < shape.middle]
    finer = [Refinement(each, size * min(each.radius, seat.radius / 2) / 14) for each in arcs]
    if bore := shape.case.axle.bore / 2:
        under_seat = Segment((bore, seat.spans[0][0]), (bore, seat.spans[-1][1]))
        finer.append(Refinement(under_seat, size * max(bore / 4, seat.length / 60)))
    largest = max(0.3 * size * seat.radius, sizing.largest)
    sizing = replace(sizing, largest=largest, refinements=[*sizing.refinements, *finer])
    drawing = Sections({"shaft": [seat.shaft], _WHEELS[1]: [seat.hub.mirrored(shape.middle)]})
    hub = mesh_outline(seat.hub, fit.grading.sizing(seat.hub, size))
    return joined({"hub": hub, "rest": mesh_drawing(drawing, sizing)})


class RailLoads:
    """The forces of the beam, on one mesh."""

    def __init__(self, fit: Assembly, shape: AxleShape, beam: Beam, continuum: Continuum) -> None:
        self.fit, self.shape, self.beam, self.continuum = fit, shape, beam, continuum
        self.mesh = continuum.mesh
        self._weights = {y: self._shares(y) for y in self._forces}

    def _shares(self, y: float) -> Floats:
        """Each node's share of a load at this place: on a rim, or else within the axle."""
        mesh, borders, (r, z) = self.mesh, self.shape.borders, self.mesh.points.T
        if (wheel := self._wheel(y)) is not None:
            skin = mesh.of_body(mesh.skin, _WHEELS[wheel])
            weights = self.continuum.weights(skin[np.all(r[skin] > _RIM * r.max(), axis=1)])
        else:
            reach = min(self.fit.seat.radius / 2, y - borders[0], 2 * borders[-1] - y - borders[0])
            offsets = np.clip((z - y + self.shape.origin) / reach, -1, 1)
            weights = np.cos(offsets * math.pi / 2) ** 2 * self._axle
        return np.asarray(weights / weights.sum())

    @cached_property
    def _axle(self) -> Floats:
        return self.continuum.weights(self.mesh.cells[self.mesh.cells_of("shaft")])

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

    def steady(self) -> Floats:
        """What is the same all around: the thrust, the rails' mean push, and the torque."""
        load = np.zeros((len(self.mesh.points), 3))
        for y, (down, thrust, _) in self._forces.items():
            weights, parts = self._weights[y], [0.0, thrust, 0.0]
            if (wheel := self._wheel(y)) is not None:
                torque = (2 * wheel - 1) * self.fit.case.loads.torque
                parts = [down, thrust, torque / (weights @ self.mesh.points[:, 0])]
            load += np.outer(weights, parts)
        return load

    def rotating(self, n: int) -> Complex:
        load = np.zeros((3, len(self.mesh.points)), complex)
        for y, (down, thrust, ahead) in self._forces.items():
            weights, across = self._weights[y], down - 1j * ahead
            (r, z), on_rail = weights @ self.mesh.points, self._wheel(y) is not None
            parts = [down, thrust, 1j * ahead] if on_rail else [across / 2, 0, -across / 2]
            if n == 1:  # the moment is that of a force at its true place
                lever = self.beam.at.R.value * on_rail
                parts[1] = ((z - y + self.shape.origin) * across + lever * thrust) / r
            if n == 1 or on_rail:
                load += np.outer(parts, weights)
        return load.ravel()

    def bending_moments(self, places: Floats) -> Floats:
        """By statics, from the loads on the mesh. The first wheel's enter the axle at z = 0."""
        (r, z), (radial, axial, hoop) = self.mesh.points.T, self.rotating(1).reshape(3, -1)
        before = np.where(self.mesh.nodes_of("hub"), 0.0, z) < places[:, None]
        moments = (z - places[:, None]) * (radial - hoop) - r * axial
        return np.asarray(np.abs(np.sum(moments * before, axis=1)))


def solve(
    fit: Assembly, shape: AxleShape, beam: Beam, model: Model, mesh: Mesh, size: float
) -> Solved[Bent]:
    solution = Solution(model, mesh, size)
    loads = RailLoads(fit, shape, beam, solution.continuum)
    solved, seat = bending.follow(fit, solution, loads.rotating)
    samples = 2 * seat.bending_stress()[..., :2]
    nodal = by_patches(solution.continuum, np.concatenate([samples.real, samples.imag], axis=-1))
    stress, apart = nodal[:, :2] + 1j * nodal[:, 2:], mesh.apart[0]

    (r, z), skin = apart.points.T, np.zeros(len(nodal), dtype=bool)
    skin[apart.of_body(apart.skin, "shaft")] = True
    inner = skin & (r < shape.case.axle.bore / 2 + 1e-6)
    outer = skin & ~inner & (np.abs(z - shape.middle) < shape.middle - z[skin].min() - 1e-6)
    under_hub = np.abs(r - fit.seat.radius) < 1e-6
    # On a free surface, the two normal stresses add up to the one along it.
    along = np.abs(np.where(under_hub | inner, stress[:, 1], stress.sum(axis=1)))
    surface, bore = (np.c_[z, along][each][np.argsort(z[each])] for each in (outer, inner))

    values = {"middle_bending_stress": float(np.interp(shape.middle, *surface.T))}
    if shape.case.axle.bore:
        values["bore_bending_stress"] = float(np.interp(fit.seat.mid_plane, *bore.T))
    for number, at in enumerate(shape.transitions, 1):
        values[f"transition_{number}.factor"] = _factor(
            loads, at, apart.points[outer], along[outer]
        )
    bent = Bent(
        **vars(solved.solution),
        mesh=apart,
        amplitudes=abs(stress[:, 1]),
        surface=surface,
        bore=bore,
    )
    readings = {**solved.readings, **{name: Reading(e) for name, e in values.items()}}
    return Solved(bent, readings, solved.iterations, solved.residual, solved.title)


def _factor(loads: RailLoads, at: Transition, points: Floats, stress: Floats) -> float:
    """Over the lower part of the arc: its top may be the edge of a seat."""
    shape, (r, z) = loads.shape, points.T
    d, bore = shape.case.axle.segments[at.segment].diameter, shape.case.axle.bore
    low, high = sorted((at.foot - shape.origin, at.shoulder - shape.origin))
    on_arc = (z > low - 1e-6) & (z < high + 1e-6) & (r < d / 2 + 0.7 * at.rise)
    nominal = 32 * loads.bending_moments(z[on_arc]) * d / (math.pi * (d**4 - bore**4))
    return float(np.max(stress[on_arc] / nominal))
