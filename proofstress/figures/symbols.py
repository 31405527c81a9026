"""Supports and loads as a free-body diagram shows them, for plane and solid pictures alike."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.figures.records import ARROW_LENGTH, Arrows, Ground, Stroke, colours_of
from proofstress.meshing.mesh import Mesh, distinct
from proofstress.solvers.continuum import in_space
from proofstress.study import loads
from proofstress.study.bending import BendingMoment
from proofstress.study.directions import are_facets, normals_of_the_mesh, unit
from proofstress.study.holds import holds_of
from proofstress.study.loads import Applied
from proofstress.study.model import Support

_APART = 0.06  # of the part's size: arrows that stand closer cover each other
_LEAN = 0.01  # too little to be seen
_SHORTEST = 0.1  # of the longest arrow of a load: a shorter one is only a head
_FAN = np.radians([0, -24, 24, -48, 48, -70, 70])  # the arrows of a bearing load, from its crest


@dataclass(frozen=True, eq=False)
class Symbols:
    arrows: list[Arrows] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    grounds: list[Ground] = field(default_factory=list)


def symbols_of(mesh: Mesh, applied: Sequence[Applied], revolved: bool = False) -> Symbols:
    symbols = Symbols()
    for colour, each in zip(colours_of([e.label for e in applied]), applied, strict=True):
        source = each.source
        if isinstance(source, Support):
            symbols.grounds.extend(_grounds(mesh, source, colour, revolved))
        elif isinstance(source, loads.RemoteForce):
            symbols.strokes.extend(_lever(mesh, each.region, source, colour))
        elif isinstance(source, loads.Moment):
            symbols.strokes.extend(_couple(mesh, each.region, source.vector, colour, revolved))
        elif isinstance(source, BendingMoment):
            symbols.strokes.extend(_couple(mesh, each.region, (0, 0, -source.size), colour, False))
        elif each.forces is not None:
            symbols.arrows.extend(_arrows(mesh, each, colour))
    return symbols


def spread_over(mesh: Mesh, region: Indices, count: int = 9, apart: float = _APART) -> Indices:
    """Mid-side nodes that lie well apart, the most central first."""
    nodes = _mid_sides(region)
    points = mesh.points[nodes]
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    chosen = [int(np.argmin(np.linalg.norm(points - centre, axis=1)))]
    room = np.linalg.norm(points - points[chosen[0]], axis=1)
    while len(chosen) < count and room.max() > apart * np.ptp(mesh.points, axis=0).max():
        chosen.append(int(np.argmax(room)))
        room = np.minimum(room, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return nodes[chosen]


def _mid_sides(region: Indices) -> Indices:
    """Their share of a traction points its way, which that of a corner need not."""
    return distinct(region[:, region.shape[1] // 3 + (region.shape[1] > 1) :])


def _middle(mesh: Mesh, region: Indices) -> tuple[Floats, float]:
    """And half of the region's greatest extent."""
    points = in_space(mesh.points[np.unique(region)])
    return (points.min(axis=0) + points.max(axis=0)) / 2, float(np.ptp(points, axis=0).max() / 2)


def _outwards(mesh: Mesh, region: Indices, nodes: Indices) -> Floats:
    """The normal, leaning from the part's middle so that it decides along the surface too."""
    away = unit(in_space(mesh.points[nodes] - mesh.points.mean(axis=0)))
    if not are_facets(mesh, region):
        return away
    return np.asarray(normals_of_the_mesh(mesh, mesh.outwards(region))[nodes] + _LEAN * away)


def _arrows(mesh: Mesh, applied: Applied, colour: int) -> Iterator[Arrows]:
    """Each is as long as its pressure is great, where that varies."""
    assert applied.forces is not None
    source, forces = applied.source, applied.forces[:, : mesh.dimension]
    nodes = spread_over(mesh, applied.region)
    lengths = np.ones(len(nodes))
    if isinstance(source, loads.RoundBearing):
        nodes, lengths = _fan(mesh, applied, source)
    elif isinstance(source, loads.Pressure):
        pressures = np.abs(source.at(mesh.points[nodes]))
        lengths = pressures / (pressures.max() or 1.0)
        lengths *= lengths > _SHORTEST
    sizes = np.linalg.norm(forces[nodes], axis=1)
    is_shown = (sizes > 1e-6 * sizes.max()) & (lengths > 0)
    nodes, lengths, ways = nodes[is_shown], lengths[is_shown], unit(forces[nodes[is_shown]])
    pushes = np.sum(in_space(ways) * _outwards(mesh, applied.region, nodes), axis=1) < 0
    for chosen, pushing in ((pushes, True), (~pushes, False)):
        if chosen.any():
            places = mesh.points[nodes[chosen]]
            yield Arrows(applied.label, places, ways[chosen], colour, pushing, lengths[chosen])


def _fan(mesh: Mesh, applied: Applied, load: loads.RoundBearing) -> tuple[Indices, Floats]:
    """One row of nodes over the loaded half. In a bore, their arrows stop short of its axis."""
    assert applied.forces is not None
    nodes = _mid_sides(applied.region)
    nodes = nodes[applied.forces[nodes].any(axis=1)]
    points, along = in_space(mesh.points[nodes]), unit(load.vector)
    arms, heights = load.axis.arms(points), points @ load.axis.way
    radius = float(np.linalg.norm(arms, axis=1).mean())
    is_a_bore = float(arms.mean(axis=0) @ along) > 0
    crest = radius * along * (1 if is_a_bore else -1)
    off_middle = np.abs(heights - (heights.min() + heights.max()) / 2)
    misses = [np.linalg.norm(arms - load.axis.turn(angle) @ crest, axis=1) for angle in _FAN]
    chosen = np.unique(np.argmin(np.hypot(misses, off_middle / 2), axis=1))
    longest = min(1.0, 0.75 * radius / (ARROW_LENGTH * mesh.size)) if is_a_bore else 1.0
    return nodes[chosen], longest * np.abs(unit(arms[chosen]) @ along)


def _lever(mesh: Mesh, region: Indices, load: loads.RemoteForce, colour: int) -> Iterator[Stroke]:
    ends = in_space(mesh.points[spread_over(mesh, region, 5, 0.0)[1:]])
    for end in ends if len(ends) else [_middle(mesh, region)[0]]:
        yield Stroke(np.array([end, load.point]), colour, is_dashed=True)
    if load.vector.any():
        tip = load.point + 1.5 * ARROW_LENGTH * mesh.size * unit(load.vector)
        yield Stroke(np.array([load.point, tip]), colour, heads=1)


def _couple(
    mesh: Mesh, region: Indices, moment: loads.Vector, colour: int, revolved: bool
) -> Iterator[Stroke]:
    """A curved arrow in the plane. In space that could be read either way round, so there it is
    a vector with a double head."""
    if not np.any(moment):
        return
    axis, (centre, reach) = unit(np.asarray(moment, dtype=float)), _middle(mesh, region)
    length = ARROW_LENGTH * mesh.size
    if revolved or mesh.dimension == 3:
        outwards = _outwards(mesh, region, spread_over(mesh, region, 1))[0]
        ends = np.array([centre, centre + 1.5 * length * axis])
        yield Stroke(ends - (ends[1] - ends[0]) * (outwards @ axis < 0), colour, heads=2)
        return
    first = unit(np.cross(axis, np.eye(3)[np.argmin(np.abs(axis))]))
    angles = np.linspace(0, 1.5 * math.pi, 28)[:, None]
    arc = np.cos(angles) * first + np.sin(angles) * np.cross(axis, first)
    yield Stroke(centre + np.clip(1.2 * reach, length / 2, 2 * length) * arc, colour, heads=1)


def _grounds(mesh: Mesh, support: Support, colour: int, revolved: bool) -> Iterator[Ground]:
    downwards = -np.eye(3)[0 if revolved else mesh.dimension - 1]
    rows, holds = support.on.rows(mesh), list(holds_of(support, mesh))
    nodes = spread_over(mesh, rows, 1 if support.pivot else 3, 2.5 * _APART)
    for node, outwards in zip(nodes, _outwards(mesh, rows, nodes), strict=True):
        ways = np.vstack([hold.ways[hold.nodes == node] for hold in holds])
        ways[:, mesh.dimension :] = 0.0
        if not (count := np.linalg.matrix_rank(ways, 0.1)):
            continue  # it holds only what the plane does not show
        place = _middle(mesh, rows)[0] if support.pivot else in_space(mesh.points[node])
        way = ways[np.argmax(np.abs(ways @ outwards))]
        way = way * math.copysign(1.0, way @ (outwards + 2 * _LEAN * downwards))
        if support.bed:
            yield Ground(place, way, "spring", colour)
        elif count < mesh.dimension:
            yield Ground(place, way, "roller", colour, support.pivot)
        elif support.pivot or not are_facets(mesh, rows):
            yield Ground(place, way, "pin", colour, support.pivot)
        else:
            yield Ground(place, outwards, "wall", colour)
