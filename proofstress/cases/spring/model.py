"""The solid helix of a spring's active coils, with both end sections held as by parallel plates."""

import math
from dataclasses import dataclass, replace

import numpy as np

from proofstress.arrays import Flags, Floats
from proofstress.geometry.helix import Helix
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.sizing import Refinement, Sizing
from proofstress.postprocess.fields import Field, greatest_shear
from proofstress.postprocess.recovery import recover
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.elastic import SQUARE, TENSOR, Elastic
from proofstress.solvers.solid import SolidSystem
from proofstress.study.convergence import MeshLevel

_LAYER, _DIRECTIONS = 0.6, 24  # a layer's length, over the wire's diameter
_REFINEMENT = 1.35
END_TURNS = 0.25  # next to each held end, where no stress is read


@dataclass(frozen=True)
class Model:
    helix: Helix
    material: Elastic
    laden: tuple[float, float] | None  # deflection and force, if it is to be pushed sideways
    sideways: float


@dataclass(frozen=True, eq=False)
class Solution:
    straight: Mesh
    axial: Field  # under a unit force
    peak: int  # its node
    readings: dict[str, float]
    pushed: Field | None = None


class _Wound:
    def __init__(self, model: Model, straight: Mesh, pitch: float) -> None:
        self.helix, self.straight = replace(model.helix, pitch=pitch), straight
        self.mesh = Mesh(self.helix.wound(straight.points), straight.cells)
        self.mesh.check()
        self.continuum = Continuum(self.mesh, (model.material,))
        self.share = straight.points[:, 2] / model.helix.length
        self.held = np.outer(np.abs(self.share - 0.5) > 0.5 - 1e-9, [True] * 3)
        self.iterations, self.residual = 0, 0.0

    def moved(
        self, ways: Floats, prestressed_by: Floats | None = None
    ) -> tuple[list[Floats], Floats]:
        """The top moves by a unit along each way: the displacements, and the stiffness matrix."""
        system = SolidSystem(self.continuum, self.held, prestressed_by=prestressed_by, slender=True)
        found = [
            system.solve(0 * self.mesh.points, np.outer(np.round(self.share, 9), way))
            for way in ways
        ]
        self.iterations += sum(each.iterations for each in found)
        self.residual = max(self.residual, *(each.residual for each in found))
        moves = [each.displacement for each in found]
        return moves, np.array([[system.work(a, b) for a in moves] for b in moves])

    def stresses(self, moves: list[Floats]) -> list[Floats]:
        """Recovered in the wire's own frame, in which stress hardly changes along it."""
        places = replace(self.continuum, mesh=self.straight).sample_points
        into, back = (
            self.helix.frames(places[..., 2]).swapaxes(-1, -2),
            self.helix.frames(self.straight.points[:, 2]),
        )
        samples = np.concatenate(
            [_turned(self.continuum.stress(each), into) for each in moves], axis=-1
        )
        return [
            _turned(each, back)
            for each in np.split(recover(self.straight, places, samples), len(moves), axis=1)
        ]


def _turned(stress: Floats, frames: Floats) -> Floats:
    return np.asarray((frames @ stress[..., SQUARE] @ frames.swapaxes(-1, -2))[..., *TENSOR])


def solve(model: Model, level: int) -> tuple[MeshLevel, Solution]:
    scale, helix = _REFINEMENT**-level, model.helix
    layers = round(
        min(max(math.pi * helix.diameter / (_LAYER * helix.wire), 20), 60) * helix.coils / scale
    )
    inner = Refinement((helix.wire / 2, 0.0), scale * helix.wire / 4)
    straight = mesh_drawing(
        replace(helix, layers=layers), Sizing(scale * helix.wire / 2.6, 0.3 * scale, [inner])
    )
    x, y, along = straight.points.T
    turns = np.abs(along / helix.length - 0.5) * helix.coils - 1e-9  # from the middle
    away = turns < helix.coils / 2 - END_TURNS
    inside = away & (np.hypot(x, y) > 0.499 * helix.wire) & (x > 0)

    free = _Wound(model, straight, helix.pitch)
    (move,), ((rate,),) = free.moved(np.array([[0.0, 0.0, -1.0]]))
    axial = Field(free.mesh, move / rate, free.stresses([move / rate])[0])
    shear = greatest_shear(axial.stress[inside])
    solution = Solution(
        straight,
        axial,
        int(np.flatnonzero(inside)[np.argmax(shear)]),
        {
            "rate": float(rate),
            # Held ends push sideways, and the moment of that force grows from the middle outwards.
            "stress": float(shear[turns[inside] < 0.5].max()),
            "stress_peak": float(shear.max()),
        },
    )
    solved = [free]
    if model.laden:
        solved.append(_Wound(model, straight, helix.pitch - model.laden[0] / helix.coils))
        solution = _sideways(model, solved[1], model.laden[1], inside, solution)
    return MeshLevel(
        relative_size=scale,
        elements=len(straight.cells),
        unknowns=straight.points.size,
        residual=max(each.residual for each in solved),
        iterations=sum(each.iterations for each in solved),
    ), solution


def _sideways(
    model: Model, laden: _Wound, force: float, inside: Flags, solution: Solution
) -> Solution:
    """The compressed helix, with the geometric stiffness of the stress that compresses it."""
    (move,), ((rate,),) = laden.moved(np.array([[0.0, 0.0, -1.0]]))
    pressed = move * force / rate
    moves, stiffness = laden.moved(np.eye(3)[:2], pressed)
    stress, *across = laden.stresses([pressed, *moves])
    ways = model.sideways * np.array(
        [(math.cos(a), math.sin(a)) for a in math.tau * np.arange(_DIRECTIONS) / _DIRECTIONS]
    )
    peaks = [
        greatest_shear(stress[inside] + a * across[0][inside] + b * across[1][inside]).max()
        for a, b in ways
    ]
    a, b = ways[np.argmax(peaks)]
    least, most = np.linalg.eigvalsh(stiffness)
    readings = {
        "lateral_rate": (least + most) / 2,
        "lateral_rate_least": least,
        "stress_lateral": max(peaks),
    }
    pushed = Field(laden.mesh, a * moves[0] + b * moves[1], stress + a * across[0] + b * across[1])
    return replace(
        solution,
        readings=solution.readings | {n: float(v) for n, v in readings.items()},
        pushed=pushed,
    )
