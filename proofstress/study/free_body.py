"""The part as a free body: the resultant of each load and of each reaction."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from proofstress.arrays import Floats
from proofstress.solvers.continuum import in_space
from proofstress.study.bending import resultant
from proofstress.study.model import LOADED, Sector
from proofstress.study.solution import Solution

Role = Literal["load", "support", "contact", "cuts", "sum"]


@dataclass(frozen=True, eq=False)
class Resultant:
    """What one thing puts on the part, along the mesh's x, y and z.

    On a solid of revolution, y is the axis, and side forces point along x.
    """

    role: Role
    key: str  # of its table in the case
    label: str
    force: Floats  # (3,)
    moment: Floats  # (3,) about `point`
    point: Floats  # (3,) the middle of its region, or of a contact's pressure

    def moment_about(self, point: Floats) -> Floats:
        return np.asarray(self.moment + np.cross(self.point - point, self.force))


def free_body(solution: Solution, step: str = LOADED) -> list[Resultant]:
    """Loads first. They sum to what the solution leaves out of balance.

    Warming has no resultant, nor has a contact between two of the part's own bodies.
    """
    acting = _by_source([e for each in solution.harmonics for e in _acting(each, step)])
    sector = solution.model.sector
    return [*acting, _across_the_cuts(sector, acting)] if sector else acting


def total(resultants: Sequence[Resultant]) -> Resultant:
    """At the origin."""
    origin = np.zeros(3)
    force = sum((each.force for each in resultants), origin)
    moment = sum((each.moment_about(origin) for each in resultants), origin)
    return Resultant("sum", "", "Sum", force, moment, origin)


def _by_source(resultants: list[Resultant]) -> list[Resultant]:
    """A support of a bent part carries something of each harmonic."""
    supports: dict[str, Resultant] = {}
    for each in (each for each in resultants if each.role == "support"):
        if first := supports.get(each.key):
            moment = first.moment + each.moment_about(first.point)
            each = replace(first, force=first.force + each.force, moment=moment)
        supports[each.key] = each
    loads, contacts = ([e for e in resultants if e.role == role] for role in ("load", "contact"))
    return [*loads, *supports.values(), *contacts]


def _acting(solution: Solution, step: str) -> Iterator[Resultant]:
    model, points = solution.model, in_space(solution.mesh.points)
    for load in model.loads_in(step):
        if (applied := solution.applied_by(load)).forces is not None:
            nodes = np.unique(applied.region)
            weights = solution.continuum.weights(applied.region)[nodes]
            own = applied.forces[nodes], points[nodes], weights
            yield Resultant("load", load.key, applied.label, *_summed(solution, *own))
    for carried in solution.carried(step):
        weights = solution.continuum.weights(carried.rows)[carried.nodes]
        own, support = (carried.forces, points[carried.nodes], weights), carried.support
        yield Resultant("support", support.key, support.label, *_summed(solution, *own))
    for contact, tractions in zip(model.contacts, solution.states[step].contacts, strict=False):
        if contact.plane:
            # At the mesh's nodes, since tractions lumped at their own would miss some moment.
            pair, lumped = tractions.pair, tractions.components * tractions.pair.areas
            on_nodes = [gauge.T @ each for gauge, each in zip(pair.gauges, lumped, strict=True)]
            forces = np.sum(on_nodes, axis=0).reshape(3, -1).T
            own = forces, points, np.abs(on_nodes[0]).reshape(3, -1).sum(axis=0)
            yield Resultant("contact", contact.key, "Rigid plane", *_summed(solution, *own))


def _summed(
    solution: Solution, forces: Floats, places: Floats, weights: Floats
) -> tuple[Floats, Floats, Floats]:
    """The force, its moment, and the point that this is about."""
    middle = weights @ places / weights.sum() if weights.sum() > 0 else places.mean(axis=0)
    if solution.model.idealisation != "axisymmetric":
        return forces.sum(axis=0), np.cross(places - middle, forces).sum(axis=0), middle
    side, axis, across = np.eye(3)
    if solution.model.harmonic:
        force, moment = resultant(places[:, :2], forces, middle[1])
        return force * side, -moment * across, axis * middle
    return axis * forces[:, 1].sum(), axis * (places[:, 0] @ forces[:, 2]), axis * middle


def _across_the_cuts(sector: Sector, others: list[Resultant]) -> Resultant:
    """One cut takes what the other gives, turned. So along the axis they cancel, which leaves a
    test of equilibrium, and across it they balance the rest."""
    through, way = sector.axis.through, sector.axis.way
    across = np.outer(way, way) - np.eye(3)
    force = across @ sum((each.force for each in others), np.zeros(3))
    moment = across @ sum((each.moment_about(through) for each in others), np.zeros(3))
    return Resultant("cuts", sector.key, sector.label, force, moment, through)
