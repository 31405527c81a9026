"""Displacements, and the reactions of what holds them."""

from dataclasses import dataclass, replace

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.errors import InputError
from proofstress.postprocess import peaks
from proofstress.postprocess.fields import StressMeasure
from proofstress.postprocess.readings import Cause, Point, Reading
from proofstress.solvers.continuum import in_space
from proofstress.study.probes.placed import Placed, Take, sign_of
from proofstress.study.solution import Solution
from proofstress.units import place

_SMALL = 0.05  # of the greatest of its kind: a smaller value is held to the tolerance of that size


@dataclass(frozen=True)
class Displacement(Placed):
    measure: StressMeasure  # of vectors
    point: Point | None = None
    take: Take = "max"  # over the region, if there is no point

    def __call__(self, solution: Solution) -> Reading:
        return replace(self._read(solution), of_stiffness=True)

    def _read(self, solution: Solution) -> Reading:
        mesh, origin = solution.mesh.apart
        moves = solution.states[self.step].displacement[origin]
        least = _SMALL * float(np.linalg.norm(moves, axis=1).max())
        if self.point:
            spot = self._at(solution, self.point, is_stress=False)
            point, value = spot.of(mesh.points)[0], float(self.measure(spot.of(moves))[0])
            under = [zone for zone in solution.zones if zone.cause is Cause.POINT_LOAD]
            zone, size = peaks.zone_at(under, point), float(spot.of(mesh.node_sizes)[0])
            # Under a point load it is infinite too, but grows so slowly that it may still converge.
            zones = [peaks.on_point(zone, point, size, abs(value))] if zone else []
            zones = [replace(each, proven=False) for each in zones]
            return Reading(value, least, tuple(point), zones=zones)
        values = self.measure(moves)
        if self.take == "mean":
            return Reading(self._mean(solution, values)[0], least)
        nodes = np.flatnonzero(self._nodes(solution))
        sign = {"max": 1, "min": -1}.get(self.take) or sign_of(values[nodes])
        ranked = np.abs(values) if self.take == "magnitude" else sign * values
        best = nodes[np.argmax(ranked[nodes])]
        return Reading(float(ranked[best]), least, tuple(mesh.points[best]), sign=sign)


@dataclass(frozen=True)
class Reaction(Placed):
    measure: StressMeasure  # of vectors
    is_moment: bool = False
    about: Point | None = None  # else about the middle of its region

    def __call__(self, solution: Solution) -> Reading:
        return replace(self._read(solution), of_stiffness=True)

    def _read(self, solution: Solution) -> Reading:
        rows, mesh = self._rows(solution), solution.mesh
        nodes, reactions = self._reactions(solution, rows)
        forces, scale = reactions[nodes], _SMALL * float(np.linalg.norm(reactions, axis=1).sum())
        if not self.is_moment:
            return Reading(float(self.measure(forces).sum()), scale)
        points, scale = in_space(mesh.points), scale * _SMALL * mesh.size
        if solution.model.idealisation == "axisymmetric":
            return Reading(float(points[nodes, 0] @ forces[:, 2]), scale)
        weights = solution.continuum.weights(rows)
        centre = in_space(np.array(self.about)) if self.about else weights @ points / weights.sum()
        moment = float(self.measure(np.cross(points[nodes] - centre, forces)).sum())
        return Reading(moment, scale, note=f"About {place(centre, solution.model.letters)}.")

    def _reactions(self, solution: Solution, rows: Indices) -> tuple[Indices, Floats]:
        """The nodes to sum over, and the reactions at all nodes.

        A support along x, y or z adds nothing in another's directions where their regions meet.
        Any other would, so then a region that holds whole supports reads those alone.
        """
        nodes, model = np.unique(rows), solution.model
        if not model.sector and all(e.is_cartesian and e.holds_each_node for e in model.supports):
            is_held = solution.held[nodes].any()
            reactions = solution.states[self.step].equilibrium.reactions
        else:
            carried, reactions = solution.carried(self.step), np.zeros(solution.held.shape)
            within = [each for each in carried if np.isin(each.nodes, nodes).all()]
            is_held = np.any([np.isin(each.nodes, nodes).any() for each in carried])
            for each in carried:
                counts = each in within or not within or _reaches_into(each.rows, rows)
                reactions[each.nodes] += (
                    each.forces * (counts | ~np.isin(each.nodes, nodes))[:, None]
                )
        if not is_held:
            raise InputError(f"{self.key}.on: no support holds it, so it has no reaction.")
        return nodes, reactions


def _reaches_into(held: Indices, rows: Indices) -> bool:
    """Whether a support has whole elements in a region, and does not only border on it."""
    return bool(np.isin(held, rows).all(axis=1).any())
