"""The finite element model of a caliper's body. Its loads balance, so it needs no support."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.cases.caliper.shape import Shape
from proofstress.errors import SolveError
from proofstress.figures.solid import Applied
from proofstress.geometry.caliper import Box
from proofstress.meshing.features import features
from proofstress.meshing.mesh import Mesh
from proofstress.postprocess import probes
from proofstress.postprocess.fields import StressMeasure, greatest_principal, von_mises
from proofstress.postprocess.probes import Reading, State
from proofstress.postprocess.suspects import zones
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.elastic import Elastic
from proofstress.solvers.solid import SolidSystem
from proofstress.study.adaptive import Solved
from proofstress.units import show

_X, _Y, _Z = np.eye(3)
_NEAR = 1e-4  # mm


@dataclass(frozen=True, eq=False)
class Solution:
    state: State
    applied: list[Applied]


def measure_of(shape: Shape) -> StressMeasure:
    return greatest_principal if shape.case.body.material.is_brittle else von_mises


def solve(shape: Shape, edge_distance: float, mesh: Mesh) -> Solved[Solution]:
    material = shape.case.body.material
    continuum = Continuum(mesh, (Elastic(material.youngs_modulus, material.poisson_ratio),))
    applied = list(_Loads(shape, continuum).each())
    held = np.outer((mesh.points[:, 1] < _NEAR) & shape.is_halved, _Y > 0)
    found = SolidSystem(continuum, held).solve(
        np.sum([e.forces for e in applied if e.forces is not None], axis=0)
    )
    pad, threads = (each.region for each in applied[:2])
    suspects = zones(continuum, held, [("thread", threads)], edge_distance / 6)
    state = State(continuum, found.displacement, suspects, edge_distance)
    spread = [continuum.patch(region).mean(found.displacement)[0] for region in (pad, threads)]
    readings = {**_stresses(shape, state), "throat_spread": Reading(spread[0] - spread[1])}
    return Solved(Solution(state, applied), readings, found.iterations, found.residual)


def _stresses(shape: Shape, state: State) -> dict[str, Reading]:
    body, measure = shape.case.body, measure_of(shape)
    section = probes.over_section(state, np.zeros(3), _X)
    peak = probes.regular_peak(state, measure)
    if section is None or peak is None:
        raise SolveError("criteria.edge_distance leaves nothing of the body to check.")
    underside = np.array([0.0, section.centre[1], body.throat_depth])
    membrane, bending = float(section.membrane[0]), float(section.bending(underside)[0])
    readings = {
        "bridge_membrane_stress": probes.part_of(state, section, membrane, membrane + bending),
        "bridge_bending_stress": probes.part_of(state, section, bending, membrane + bending),
    }
    x, _, z = state.field.mesh.points.T
    reach = (body.fillet or 3 * state.edge_distance) + _NEAR
    on_surface = state.nodes_of(state.continuum.mesh.skin) & (
        np.abs(z - body.throat_depth) <= reach
    )
    for name, side in (("piston", -1), ("reaction", 1)):
        on_fillet = on_surface & (np.abs(side * x - shape.inner) <= reach)
        if body.fillet:
            arm = np.hypot(
                side * x - shape.inner + body.fillet, z - body.throat_depth + body.fillet
            )
            on_fillet &= arm < 1.01 * body.fillet
        read = probes.regular_peak if body.fillet else probes.peak
        readings[f"{name}_fillet_stress"] = read(state, measure, on_fillet) or probes.peak(
            state, measure, on_fillet
        )
    return readings | {"peak_stress": peak}


class _Loads:
    def __init__(self, shape: Shape, continuum: Continuum) -> None:
        self.shape, self.case, self.continuum = shape, shape.case, continuum
        self.mesh = continuum.mesh
        self.share = 0.5 if shape.is_halved else 1.0

    def each(self) -> Iterator[Applied]:
        """The pad and the threads come first."""
        shape, loads = self.shape, self.case.loads
        in_bore = self._on_cylinders(
            0, [(y, shape.axis_height) for y in shape.bores], self.case.pistons.diameter
        )
        x, thread_end = self.mesh.points[:, 0], shape.outer + shape.thread_length
        clamp = show(loads.clamp_force, "kN")
        pad = self._faces(self._in(shape.pad))
        threads = self._faces(in_bore & (x < thread_end + _NEAR))
        yield self._force(f"Pad, {clamp}", pad, loads.clamp_force * _X)
        yield self._force(f"Cap threads, {clamp}", threads, -loads.clamp_force * _X)
        if loads.bore_pressure and thread_end < -shape.inner - _NEAR:
            wetted = [self._faces(in_bore & (x > thread_end - _NEAR) & (x < 0))]
            if feed := self.case.feed:
                centre = shape.outer + feed.position, shape.axis_height
                wetted.append(self._faces(self._on_cylinders(1, [centre], feed.diameter)))
            patch = self.continuum.patch(np.vstack(wetted))
            forces = patch.load(-loads.bore_pressure * patch.normals, len(x))
            yield Applied(f"Fluid, {show(loads.bore_pressure, 'MPa')}", patch.nodes, forces)
        if loads.brake_force:
            yield from self._braking(loads.brake_force)

    def _braking(self, force: float) -> Iterator[Applied]:
        shape, lug = self.shape, self.case.lug
        assert lug is not None
        (_, _, low), (_, end, high) = shape.pad.low, shape.pad.high
        shoulders = self._faces(self._in(Box((-shape.inner, end, low), (shape.inner, end, high))))
        yield self._force(f"Abutments, {show(force, 'kN')}", shoulders, force * _Y)
        yield self._force(
            f"Stop, {show(force, 'kN')}", self._faces(self._in(shape.stop)), -force * _Y
        )
        on_pin = (
            force * (shape.top - self.case.body.bridge / 2 - shape.axis_height) / lug.pin_spacing
        )
        holes, forces = [], np.zeros_like(self.mesh.points)
        for side in (-1, 1):
            centre = side * lug.pin_spacing / 2, shape.top + lug.pin_height
            holes.append(self._faces(self._on_cylinders(0, [centre], lug.pin_diameter)))
            forces += self._bearing(holes[-1], -side * on_pin * _Z)
        yield Applied(f"Guide pins, {show(on_pin, 'kN')} each", np.vstack(holes), forces)

    def _in(self, box: Box) -> Flags:
        points = self.mesh.points
        return np.asarray(
            np.all(
                (points > np.array(box.low) - _NEAR) & (points < np.array(box.high) + _NEAR), axis=1
            )
        )

    def _on_cylinders(
        self, axis: int, centres: list[tuple[float, float]], diameter: float
    ) -> Flags:
        """Loosely: where two holes cross, the drawing only approximates their common edge."""
        across = np.delete(self.mesh.points, axis, axis=1)
        radii = np.linalg.norm(across[:, None] - np.array(centres), axis=-1).min(axis=1)
        return np.asarray(radii < 1.01 * diameter / 2)

    def _faces(self, nodes: Flags) -> Indices:
        """The drawing's faces that have no node outside these."""
        faces = [each for each in features(self.mesh, 2).values() if nodes[each].all()]
        if not faces:
            raise SolveError("A loaded face of the caliper is missing from its mesh.")
        return self.mesh.outwards(np.vstack(faces))

    def _force(self, label: str, facets: Indices, force: Floats) -> Applied:
        patch = self.continuum.patch(facets)
        forces = patch.load(self.share * force / patch.areas.sum(), len(self.mesh.points))
        return Applied(label, facets, forces)

    def _bearing(self, hole: Indices, force: Floats) -> Floats:
        """A pin's pressure, which follows the cosine over the half of the hole that it bears on."""
        patch = self.continuum.patch(hole)
        pressure = np.maximum(-patch.normals @ force, 0.0)
        forces = patch.load(-pressure[..., None] * patch.normals, len(self.mesh.points))
        return np.asarray(forces * (force @ force) / (forces.sum(axis=0) @ force))
