"""The solid helix of a spring's active coils, with both end sections held as by parallel plates."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.geometry.helix import Helix
from proofstress.inputs.material import Material
from proofstress.inputs.schema import MeshSettings
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.series import Graded
from proofstress.meshing.sizing import Refinement, Sizing
from proofstress.postprocess.fields import Field, greatest_shear
from proofstress.postprocess.readings import Reading
from proofstress.postprocess.recovery import recover
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.elastic import SQUARE, TENSOR
from proofstress.study.model import LOADED, Model, Probe, Step, Support
from proofstress.study.probes import Peak
from proofstress.study.regions import Named
from proofstress.study.solution import Solution

END_TURNS = 0.25  # next to each held end, where no stress is read
_LAYER = 0.6  # the length of a layer of elements, over the wire's diameter
_DIRECTIONS = 24  # in which it is pushed sideways: the worst is then missed by under 1 %
_REFINEMENT = 1.35  # the unknowns go with its cube
_MOST_UNKNOWNS = 1_500_000  # a slender part may have to be factorised
_MOVES = {LOADED: (0, 0, -1), "x": (1, 0, 0), "y": (0, 1, 0)}  # of the top, in mm, by step
_SIDEWAYS = "x", "y"


@dataclass(frozen=True, eq=False)
class Wound(Mesh):
    straight: Floats = field(kw_only=True)  # its points before they were wound


def straight_points(mesh: Mesh) -> Floats:
    assert isinstance(mesh, Wound)
    return mesh.straight


@dataclass(frozen=True)
class InsideOfCoil:
    """The surface that faces the axis, within some turns of the middle."""

    helix: Helix
    turns: float = math.inf

    def rows(self, mesh: Mesh) -> Indices:
        helix, (x, y, along) = self.helix, straight_points(mesh).T
        turns = np.abs(along / helix.length - 0.5) * helix.coils - 1e-9
        within = turns < min(self.turns, helix.coils / 2 - END_TURNS)
        return np.flatnonzero(within & (np.hypot(x, y) > 0.499 * helix.wire) & (x > 0))[:, None]


def axial(helix: Helix, material: Material, settings: MeshSettings, title: str) -> Model:
    """The free helix. Its stresses are those of a unit force."""

    def stress(turns: float, solution: Solution) -> Reading:
        peak = Peak(greatest_shear, on=InsideOfCoil(helix, turns))(solution)
        return Reading(peak.value / rate(solution))

    probes: dict[str, Probe] = {
        "rate": lambda solution: Reading(rate(solution)),
        # Held ends push sideways, and the moment of that force grows from the middle outwards.
        "stress": partial(stress, 0.5),
        "stress_peak": partial(stress, math.inf),
    }
    return _model(helix, material, settings, title, [Step()], probes)


@dataclass(frozen=True)
class Laden:
    """The compressed helix, with the geometric stiffness of the force that compresses it."""

    helix: Helix
    force: float
    sideways: float

    def model(self, material: Material, settings: MeshSettings, title: str) -> Model:
        steps = [Step(), *(Step(name, prestress=self._pressed) for name in _SIDEWAYS)]
        probes: dict[str, Probe] = {
            "lateral_rate": partial(self._rate, (0.5, 0.5)),
            "lateral_rate_least": partial(self._rate, (1.0, 0.0)),
            "stress_lateral": lambda solution: Reading(self.pushed(solution)[0]),
        }
        return _model(self.helix, material, settings, title, steps, probes)

    def _pressed(self, solution: Solution) -> Floats:
        return solution.states[LOADED].displacement * self.force / rate(solution)

    def _rate(self, shares: tuple[float, float], solution: Solution) -> Reading:
        """A mix of the least and the greatest. Near buckling it is judged by the axial rate."""
        matrix = [[solution.work(a, b, self._pressed) for a in _SIDEWAYS] for b in _SIDEWAYS]
        return Reading(float(np.linalg.eigvalsh(matrix) @ shares), 0.2 * rate(solution))

    def pushed(self, solution: Solution) -> tuple[float, Field]:
        """The greatest stress in the worst direction, and the field there."""
        down, x, y = (each.field for each in solution.stresses_in(_MOVES).values())
        pressed = down.stress * self.force / rate(solution)
        inside = InsideOfCoil(self.helix).rows(solution.mesh)[:, 0]
        ways = self.sideways * np.exp(1j * math.tau * np.arange(_DIRECTIONS) / _DIRECTIONS)
        parts = pressed[inside], x.stress[inside], y.stress[inside]
        peaks = [
            greatest_shear(parts[0] + e.real * parts[1] + e.imag * parts[2]).max() for e in ways
        ]
        a, b = ways[np.argmax(peaks)].real, ways[np.argmax(peaks)].imag
        moved, stress = a * x.displacement + b * y.displacement, a * x.stress + b * y.stress
        return float(max(peaks)), Field(down.mesh, moved, pressed + stress)


def rate(solution: Solution) -> float:
    return solution.work(LOADED, LOADED)


def _model(
    helix: Helix,
    material: Material,
    settings: MeshSettings,
    title: str,
    steps: list[Step],
    probes: Mapping[str, Probe],
) -> Model:
    return Model(
        meshes=Graded(partial(_mesh, helix), _REFINEMENT),
        materials={"wire": material},
        supports=[
            Support(Named(("bottom",)), range(3)),
            Support(Named(("top",)), range(3), _MOVES),
        ],
        steps=[replace(step, guess=partial(_evenly, helix, step.name)) for step in steps],
        probes=probes,
        settings=settings,
        slender=True,
        recovery=partial(_along_the_wire, helix),
        title=title,
        most_unknowns=_MOST_UNKNOWNS,
    )


def _evenly(helix: Helix, step: str, mesh: Mesh) -> Floats:
    return np.outer(straight_points(mesh)[:, 2] / helix.length, _MOVES[step])


@lru_cache(maxsize=4)  # the free and the laden helix are wound from the same bars
def _bar(helix: Helix, size: float) -> Mesh:
    in_a_turn = min(max(math.pi * helix.diameter / (_LAYER * helix.wire), 20), 60)
    inner = Refinement((helix.wire / 2, 0.0), size * helix.wire / 4)
    drawing = replace(helix, layers=round(in_a_turn * helix.coils / size))
    return mesh_drawing(drawing, Sizing(size * helix.wire / 2.6, 0.3 * size, [inner]))


def _mesh(helix: Helix, size: float) -> Wound:
    bar = _bar(replace(helix, pitch=0.0), size)
    ends = {name: bar.boundaries[name] for name in ("bottom", "top")}
    mesh = Wound(helix.wound(bar.points), bar.cells, ends, None, ("wire",), straight=bar.points)
    mesh.check()
    return mesh


def _along_the_wire(helix: Helix, continuum: Continuum, samples: Floats) -> Floats:
    """Recover the stress in the wire's own frame, in which it hardly changes along the wire."""
    straight = Mesh(straight_points(continuum.mesh), continuum.mesh.cells)
    places = replace(continuum, mesh=straight).sample_points
    local = _turned(samples, helix.frames(places[..., 2]).swapaxes(-1, -2))
    return _turned(recover(straight, places, local), helix.frames(straight.points[:, 2]))


def _turned(stresses: Floats, frames: Floats) -> Floats:
    states = np.split(stresses, stresses.shape[-1] // 6, axis=-1)
    turned = [
        (frames @ each[..., SQUARE] @ frames.swapaxes(-1, -2))[..., *TENSOR] for each in states
    ]
    return np.concatenate(turned, axis=-1)
