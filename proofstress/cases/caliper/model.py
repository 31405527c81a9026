"""The model of a caliper's body. Its loads balance, so only its plane of symmetry is held."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from proofstress.arrays import Flags, Floats
from proofstress.cases import strength
from proofstress.cases.caliper.shape import Shape
from proofstress.geometry.caliper import Box
from proofstress.meshing.series import Remeshed, usual_edge_distance
from proofstress.postprocess.fields import component, strength_measure
from proofstress.postprocess.readings import Reading
from proofstress.study.loads import Bearing, Force, Load, Pressure
from proofstress.study.model import LOADED, Model, Probe, Step, Support
from proofstress.study.probes import Displacement, Linearised, Peak
from proofstress.study.regions import Faces, Surface, Volume, Whole
from proofstress.study.solution import Solution
from proofstress.units import show

_X, _Y, _Z = np.eye(3)
_NEAR = 1e-4  # mm


def declare(shape: Shape) -> Model:
    case, meshes = shape.case, Remeshed(shape.solid())
    distance = case.criteria.edge_distance or usual_edge_distance(meshes.extent.thickness)
    pad, threads, *others = _loads(shape)
    mirror = Support(Faces(lambda points: points[:, 1] < _NEAR), [1])

    def spread(solution: Solution) -> Reading:
        at_pad, at_threads = (
            Displacement(component(0), take="mean", on=load.on)(solution) for load in (pad, threads)
        )
        return Reading(at_pad.value - at_threads.value, of_stiffness=True)

    return Model(
        meshes=meshes,
        materials={"body": case.body.material},
        supports=[mirror] if shape.is_halved else [],
        steps=[Step(loads=[pad, threads, *others])],
        probes={**_stresses(shape, distance), "throat_spread": spread},
        settings=case.mesh,
        edge_distance=distance,
    )


def _stresses(shape: Shape, edge_distance: float) -> dict[str, Probe]:
    body = shape.case.body
    measure, underside = (
        strength_measure(body.material.is_brittle),
        (0, math.nan, body.throat_depth),
    )

    def on_fillet(side: int, points: Floats) -> Flags:
        across, up = side * points[:, 0] - shape.inner, points[:, 2] - body.throat_depth
        near = np.maximum(np.abs(across), np.abs(up)) <= (body.fillet or 3 * edge_distance) + _NEAR
        arm = np.hypot(across + body.fillet, up + body.fillet)
        return np.asarray(near & (arm < 1.01 * body.fillet) if body.fillet else near)

    def fillet(side: int) -> Peak:
        region = Surface if body.fillet else Volume  # a sharp corner's rim is hottest inside
        return Peak(measure, on=region(partial(on_fillet, side)), at_distance=bool(body.fillet))

    return {
        "bridge_membrane_stress": Linearised(component(0), "membrane", read_at=underside),
        "bridge_bending_stress": Linearised(component(0), "bending", read_at=underside),
        "piston_fillet_stress": fillet(-1),
        "reaction_fillet_stress": fillet(1),
        "peak_stress": Peak(measure, at_distance=True),
        **strength.probes("", body.material, Whole(), [LOADED]),
    }


def _loads(shape: Shape) -> Iterator[Load]:
    """The pad and the threads come first."""
    case, thread_end = shape.case, shape.outer + shape.thread_length
    loads, centres = case.loads, [(y, shape.axis_height) for y in shape.bores]
    clamp, label = loads.clamp_force / (1 + shape.is_halved) * _X, show(loads.clamp_force, "kN")

    def in_bore(points: Floats) -> Flags:
        return _on_cylinders(0, centres, case.pistons.diameter, points)

    def wetted(points: Floats) -> Flags:
        inside = in_bore(points) & (points[:, 0] > thread_end - _NEAR) & (points[:, 0] < 0)
        if feed := case.feed:
            centre = shape.outer + feed.position, shape.axis_height
            inside |= _on_cylinders(1, [centre], feed.diameter, points)
        return inside

    threads = Faces(lambda points: in_bore(points) & (points[:, 0] < thread_end + _NEAR))
    yield Force(_in(shape.pad), clamp, label=f"Pad, {label}")
    yield Force(threads, -clamp, label=f"Cap threads, {label}")
    if (pressure := loads.bore_pressure) and shape.has_wet_bores:
        yield Pressure(Faces(wetted), pressure, label=f"Fluid, {show(pressure, 'MPa')}")
    if loads.brake_force:
        yield from _braking(shape, loads.brake_force)


def _braking(shape: Shape, force: float) -> Iterator[Load]:
    lug, (_, _, low), (_, end, high) = shape.case.lug, shape.pad.low, shape.pad.high
    assert lug is not None
    shoulders = _in(Box((-shape.inner, end, low), (shape.inner, end, high)))
    yield Force(shoulders, force * _Y, label=f"Abutments, {show(force, 'kN')}")
    yield Force(_in(shape.stop), -force * _Y, label=f"Stop, {show(force, 'kN')}")
    on_pin = force * (shape.top - shape.case.body.bridge / 2 - shape.axis_height) / lug.pin_spacing
    for side in (-1, 1):
        centre = side * lug.pin_spacing / 2, shape.top + lug.pin_height
        hole = Faces(partial(_on_cylinders, 0, [centre], lug.pin_diameter))
        yield Bearing(hole, -side * on_pin * _Z, label=f"Guide pin, {show(on_pin, 'kN')}")


def _in(box: Box) -> Faces:
    low, high = np.array(box.low) - _NEAR, np.array(box.high) + _NEAR
    return Faces(lambda points: np.all((points > low) & (points < high), axis=1))


def _on_cylinders(
    axis: int, centres: Sequence[tuple[float, float]], diameter: float, points: Floats
) -> Flags:
    """Loosely: where two holes cross, the drawing only approximates their common edge."""
    across = np.delete(points, axis, axis=1)
    radii = np.linalg.norm(across[:, None] - np.array(centres), axis=-1).min(axis=1)
    return np.asarray(radii < 1.01 * diameter / 2)
