"""The mesh of a spring's wire, and its solution on that mesh with the top shifted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from proofstress.arrays import Floats
from proofstress.geometry.helix import Helix
from proofstress.meshing.disc import mesh_disc
from proofstress.meshing.mesh import Mesh, shape_values
from proofstress.meshing.sizing import Refinement
from proofstress.meshing.swept import Sweep
from proofstress.postprocess.fields import Field
from proofstress.postprocess.swept_recovery import on_the_planes, section_weights
from proofstress.solvers.continuum import STRAIGHT
from proofstress.solvers.elastic import SQUARE, TENSOR, Elastic
from proofstress.solvers.screw import ScrewSystem, Shifted

_RINGS = 2, 3, 4, 6, 8, 10, 12, 14  # of elements in the section, on each mesh of a series
_GRADING = 1.5  # of their size, from the inside of the coil, where stress is read, to the outside
_LAYER = 0.6  # the length of a layer of the first mesh, over the wire's diameter
_FEWEST_IN_A_TURN = 20  # layers of the first mesh, so that they follow the curve
# Curved layers are too stiff, by the fourth power of their angle times the square of the index. So
# many in a turn, times the root of the index, hold that under 1 % however long they are.
_ENOUGH_IN_A_TURN = 20


@dataclass(frozen=True, eq=False)
class Wound(Mesh):
    helix: Helix = field(kw_only=True)
    sweep: Sweep = field(kw_only=True)  # the wire before it was wound

    @property
    def layer(self) -> Mesh:
        """The first. All the others are like it."""
        straight = replace(self.sweep, layers=1).mesh
        return Mesh(self.points[: len(straight.points)], straight.cells)

    @property
    def frames(self) -> Floats:
        """Of each plane of nodes."""
        return self.helix.frames(self.sweep.heights)


@dataclass(frozen=True, eq=False)
class WireState:
    """Nodal values by plane and node of the section."""

    mesh: Wound
    displacement: Floats  # (planes, nodes, 3) along x, y and z
    stress: Floats  # (planes, nodes, 6) in the wire's own frame

    def scaled(self, factor: float) -> "WireState":
        return WireState(self.mesh, factor * self.displacement, factor * self.stress)

    def field(self) -> Field:
        frames = self.mesh.frames[:, None]
        stress = (frames @ self.stress[..., SQUARE] @ frames.swapaxes(-1, -2))[..., *TENSOR]
        return Field(self.mesh, self.displacement.reshape(-1, 3), stress.reshape(-1, 6))


@dataclass(frozen=True)
class Windings:
    """The meshes of one helix."""

    helix: Helix
    adapts = False

    @cached_property
    def first(self) -> Wound:
        return wound(self.helix, _RINGS[0])

    def relative_size(self, level: int) -> float:
        return _RINGS[0] / _RINGS[level]

    def mesh(self, level: int, refinements: Sequence[Refinement]) -> Wound:
        return wound(self.helix, _RINGS[level]) if level else self.first


def wound(helix: Helix, rings: int) -> Wound:
    """With so many rings of elements in its section, and layers in proportion."""
    index = helix.diameter / helix.wire
    in_a_turn = np.clip(math.pi * index / _LAYER, _FEWEST_IN_A_TURN, _ENOUGH_IN_A_TURN * index**0.5)
    layers = round(in_a_turn * helix.coils * rings / _RINGS[0])
    sweep = Sweep(mesh_disc(helix.wire / 2, rings, _GRADING), layers, helix.length / layers)
    mesh = Wound(helix.wound(sweep.mesh.points), sweep.mesh.cells, helix=helix, sweep=sweep)
    mesh.layer.check()
    return mesh


def system_of(mesh: Wound, material: Elastic) -> ScrewSystem:
    return ScrewSystem(mesh.layer, mesh.frames, material)


def states_of(mesh: Wound, system: ScrewSystem, *solved: Shifted) -> list[WireState]:
    """One for each case. Stress is recovered in the wire's own frame, in which it hardly changes
    along the wire."""
    moved = np.concatenate([each.displacement for each in solved], axis=1)
    straight = replace(mesh.sweep, layers=1).mesh
    places = shape_values(STRAIGHT[0]) @ straight.points[straight.cells]
    sampling = system.layer.sampling(mesh.helix.frames(places[..., 2]))
    weights = section_weights(mesh.sweep, places).reshape(2 * system.nodes, -1)

    def recovered(unknowns: Floats) -> Floats:
        samples = (sampling @ unknowns).reshape(weights.shape[1], -1)
        return np.asarray(weights @ samples).reshape(-1, unknowns.shape[1])

    weighted = system.by_layer(moved, recovered).reshape(system.layers, -1, 2, system.nodes, 6)
    displacements = system.in_space(moved)
    return [
        WireState(mesh, displacements[:, :, case], on_the_planes(weighted[:, case]))
        for case in range(moved.shape[1])
    ]
