"""The whole axle with both wheels. The more loaded wheel is in contact; the other is bonded."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.press_fit import bending
from proofstress.cases.press_fit.model import Assembly
from proofstress.cases.press_fit.shape import outline_of
from proofstress.cases.wheelset.loads import WHEELS, RailLoads, Side
from proofstress.cases.wheelset.shape import AxleShape, Transition
from proofstress.geometry.outline import Outline, Segment
from proofstress.geometry.seat import assemble
from proofstress.geometry.sections import Sections
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.mesh import Mesh, joined
from proofstress.meshing.plane import mesh_outline
from proofstress.meshing.series import Graded
from proofstress.meshing.sizing import Refinement
from proofstress.postprocess.readings import Reading
from proofstress.postprocess.stresses import by_patches
from proofstress.study.loads import Nodal
from proofstress.study.model import Model
from proofstress.study.refinement import Solved
from proofstress.study.regions import Whole
from proofstress.study.solution import Solution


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


def declare(fit: Assembly, shape: AxleShape, side: Side) -> Model:
    loads = partial(RailLoads, fit, shape, side, fit.case.loads.torque)
    steady = Nodal(Whole(), lambda continuum, _: loads(continuum).steady())
    materials = fit.materials | {WHEELS[1]: fit.case.hub.material}
    meshes = Graded(partial(_mesh, fit, shape))
    return replace(bending.declare(fit, [steady]), meshes=meshes, materials=materials)


def _mesh(fit: Assembly, shape: AxleShape, size: float) -> Mesh:
    seat, sizing = fit.seat, fit.grading.sizing(fit.seat.shaft, size)
    arcs = [each for each in seat.shaft.segments if each.centre and each.start[1] < shape.middle]
    finer = [Refinement(each, size * fit.grading.in_fillet(each)) for each in arcs]
    if bore := shape.case.axle.bore / 2:
        under_seat = Segment((bore, seat.spans[0][0]), (bore, seat.spans[-1][1]))
        finer.append(Refinement(under_seat, size * max(bore / 4, seat.length / 60)))
    largest = max(0.3 * size * seat.radius, sizing.largest)
    sizing = replace(sizing, largest=largest, refinements=[*sizing.refinements, *finer])
    drawing = Sections({"shaft": [seat.shaft], WHEELS[1]: [seat.hub.mirrored(shape.middle)]})
    hub = mesh_outline(seat.hub, fit.grading.sizing(seat.hub, size))
    return joined({"hub": hub, "rest": mesh_drawing(drawing, sizing)})


def solve(
    fit: Assembly, shape: AxleShape, side: Side, model: Model, mesh: Mesh, size: float
) -> Solved[Bent]:
    solution = Solution(model, mesh, size)
    loads = RailLoads(fit, shape, side, fit.case.loads.torque, solution.continuum)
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
