"""The solid helix of a spring's active coils, with both end sections held as by parallel plates."""

import math
from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.cases.spring.wire import Windings, WireState, Wound, states_of, system_of
from proofstress.geometry.helix import Helix
from proofstress.inputs.schema import MeshSettings
from proofstress.meshing.mesh import Mesh, shape_values
from proofstress.postprocess.fields import greatest_shear, von_mises
from proofstress.postprocess.readings import Reading
from proofstress.solvers.elastic import Elastic
from proofstress.study.model import Model
from proofstress.study.refinement import Solved, most_unknowns

END_TURNS = 0.25  # next to each held end, where no stress is read
# It is pushed sideways in so many directions, and then in as many between the worst one's
# neighbours. What that misses, under 0.01 % of the push's own stress, no error bar would show.
_DIRECTIONS = 24
_ON_AN_EDGE = 6  # places at which stress is read: its peak seldom lies at a node
# Times the first mesh's unknowns, which lets a sixth mesh in. A section is factorised as a dense
# matrix, and that of a seventh would take minutes and over 5 GB.
_MOST_GROWTH = 150
_UNFORESEEN = 1.5  # by which a mesh can outgrow the trend of those before it: its rings are whole
# Of a stress at a given deflection, on the first mesh. The errors of rate and of stress cancel in
# it, so its series can be flat by chance, while each of the two is still about this far off.
_LEAST_ERROR = 0.004
_DOWN, _SIDEWAYS = -np.eye(3)[2:], np.eye(3)[:2]  # shifts of the top, in mm


@dataclass(frozen=True)
class Peak:
    """The greatest shear stress on the inside of the coil, and the node nearest to it."""

    value: float
    plane: int
    node: int  # of the section


def declared(helix: Helix, settings: MeshSettings, title: str) -> Model:
    """Its meshes. `pressed` and `Laden.pushed` solve and read them."""
    meshes = Windings(helix)
    most = min(_MOST_GROWTH * meshes.first.points.size, int(most_unknowns(3) / _UNFORESEEN))
    return Model(
        meshes=meshes,
        materials={},
        steps=[],
        probes={},
        settings=settings,
        title=title,
        most_unknowns=most,
    )


def pressed(material: Elastic, mesh: Mesh, size: float) -> Solved[WireState]:
    """The free helix under a unit force. A stress that is `_deflected` is that of 1 mm."""
    assert isinstance(mesh, Wound)
    system = system_of(mesh, material)
    down = system.shifted(_DOWN)
    rate = down.stiffness.item()
    unit = states_of(mesh, system, down)[0].scaled(1 / rate)
    worst, equivalent = peak(unit).value, _equivalent_peak(unit)
    readings = {
        "rate": Reading(rate),
        # Held ends push sideways, and the moment of that force grows from the middle outwards.
        "stress": Reading(peak(unit, 0.5).value),
        "stress_peak": Reading(worst),
        "stress_peak_deflected": _deflected(worst * rate, size),
        "stress_greatest": Reading(equivalent),
        "stress_greatest_deflected": _deflected(equivalent * rate, size),
    }
    return Solved(unit, readings, down.iterations, down.residual)


@dataclass(frozen=True)
class Laden:
    """The compressed helix, with the geometric stiffness of the force that compresses it."""

    material: Elastic
    force: float
    sideways: float
    deflection: float | None = None  # if it is given, and the force only follows from it

    def pushed(self, mesh: Mesh, size: float) -> Solved[WireState]:
        """The state is that of the worst direction, with the sideways part of its motion."""
        assert isinstance(mesh, Wound)
        system = system_of(mesh, self.material)
        down = system.shifted(_DOWN)
        rate = down.stiffness.item()
        aside = system.shifted(_SIDEWAYS, down.displacement * self.force / rate)
        unit, x, y = states_of(mesh, system, down, aside)
        worst = self._in_the_worst_direction(unit.scaled(self.force / rate), x, y)
        rates, scale = np.linalg.eigvalsh(aside.stiffness), 0.2 * rate  # they vanish at buckling
        readings = {
            "lateral_rate": Reading(float(rates.mean()), scale),
            "lateral_rate_least": Reading(float(rates[0]), scale),
            "stress_lateral": Reading(peak(worst).value),
        }
        if self.deflection:
            deflected = self._in_the_worst_direction(unit.scaled(self.deflection), x, y)
            readings["stress_lateral_deflected"] = _deflected(peak(deflected).value, size)
        residual = max(down.residual, aside.residual)
        return Solved(worst, readings, down.iterations + aside.iterations, residual)

    def _in_the_worst_direction(self, laden: WireState, x: WireState, y: WireState) -> WireState:
        mesh, nodes = laden.mesh, np.unique(_inside(laden.mesh))
        parts = [each.stress[:, nodes] for each in (laden, x, y)]

        def stress(angle: float) -> float:
            a, b = self.sideways * math.cos(angle), self.sideways * math.sin(angle)
            return _greatest(mesh.helix, parts[0] + a * parts[1] + b * parts[2])[0]

        angle = 0.0
        for reach in (math.pi, math.tau / _DIRECTIONS) if self.sideways else ():
            angle = max(angle + np.linspace(-reach, reach, _DIRECTIONS, endpoint=False), key=stress)
        a, b = self.sideways * math.cos(angle), self.sideways * math.sin(angle)
        moved = a * x.displacement + b * y.displacement
        return WireState(mesh, moved, laden.stress + a * x.stress + b * y.stress)


def _deflected(stress: float, size: float) -> Reading:
    return Reading(stress, resolution=_LEAST_ERROR * size**2 * stress)


def peak(state: WireState, turns: float = math.inf) -> Peak:
    """Within some turns of the middle."""
    value, plane, place = _greatest(state.mesh.helix, _on_the_inside(state), turns)
    edge, on_it = divmod(place, _ON_AN_EDGE)
    start, end, middle = _inside(state.mesh)[edge]
    return Peak(value, plane, int((start, middle, end)[round(2 * on_it / _ON_AN_EDGE)]))


def _equivalent_peak(state: WireState) -> float:
    """Von Mises stress over √3. Where a steep pitch bends the wire, it passes the shear."""
    read = _in_the_stretch(state.mesh.helix, _on_the_inside(state), math.inf)[1]
    return float(von_mises(read).max() / math.sqrt(3))


def _on_the_inside(state: WireState) -> Floats:
    """The stress: (planes, places, 6)."""
    shapes = shape_values(np.arange(_ON_AN_EDGE)[:, None] / _ON_AN_EDGE)
    return (shapes @ state.stress[:, _inside(state.mesh)]).reshape(len(state.stress), -1, 6)


def _inside(mesh: Wound) -> Indices:
    """The edges of the section's rim that face the spring's axis."""
    section = mesh.sweep.section
    return np.asarray(section.skin[section.points[section.skin[:, 2], 0] > 0])


def _in_the_stretch(helix: Helix, stress: Floats, turns: float) -> tuple[Floats, Floats]:
    """The planes that are read, and of the stress (planes, places, 6) the rows that lie in them.

    A peak often lies at an end of that stretch. So stress is interpolated to those ends, or the
    value would hop with the planes from mesh to mesh.
    """
    reach = min(turns, helix.coils / 2 - END_TURNS) / helix.coils
    start, end = (len(stress) - 1) * (0.5 + np.array([-reach, reach]))
    planes = np.r_[start, math.ceil(start) : math.floor(end) + 1, end]
    below, share = planes.astype(int), planes[:, None, None] % 1
    return planes, ((1 - share) * stress[below] + share * stress[below + 1]).reshape(-1, 6)


def _greatest(helix: Helix, stress: Floats, turns: float = math.inf) -> tuple[float, int, int]:
    """The greatest shear of the stress (planes, places, 6), with its plane and its place."""
    planes, read = _in_the_stretch(helix, stress, turns)
    # Shear is at most 1/√3 of von Mises stress, which is far quicker to find.
    bound = von_mises(read) / math.sqrt(3)
    rivals = np.flatnonzero(bound >= (1 - 1e-9) * greatest_shear(read[[np.argmax(bound)]]))
    shear = greatest_shear(read[rivals])
    plane, place = divmod(int(rivals[np.argmax(shear)]), stress.shape[1])
    return float(shear.max()), round(planes[plane]), place
