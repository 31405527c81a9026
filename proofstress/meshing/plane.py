"""Mesh an outline with curved six-node triangles, graded to chosen points and segments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from proofstress.arrays import Indices
from proofstress.errors import SolveError
from proofstress.geometry.outline import Outline, Point, Segment
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.session import gmsh_session

_LINE_3, _TRIANGLE_6 = 8, 9  # gmsh's element types
_REVERSED = [0, 2, 1, 5, 4, 3]


@dataclass(frozen=True)
class Refinement:
    """Elements of `size` at a point or along a segment."""

    at: Point | Segment
    size: float


@dataclass(frozen=True)
class Sizing:
    """Away from a refinement, size grows by `growth` times the distance, up to `largest`."""

    largest: float
    growth: float = 0.3
    refinements: Sequence[Refinement] = ()


def mesh_outline(outline: Outline, sizing: Sizing) -> Mesh:
    """The checked mesh, with a boundary for each name in the outline."""
    with gmsh_session() as gmsh:
        curves = _draw(gmsh.model.geo, outline)
        _set_sizes(gmsh, sizing, curves)
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(2)
        mesh = _extract(gmsh.model.mesh, curves)
    mesh.check()
    return mesh


def _draw(geo: Any, outline: Outline) -> dict[Segment, int]:
    starts = [geo.addPoint(*segment.start, 0) for segment in outline.segments]
    curves = {}
    for segment, start, end in zip(outline.segments, starts, starts[1:] + starts[:1], strict=True):
        curves[segment] = _curve(geo, segment, start, end)
    geo.addPlaneSurface([geo.addCurveLoop(list(curves.values()))])
    return curves


def _curve(geo: Any, segment: Segment, start: int = 0, end: int = 0) -> int:
    start, end = start or geo.addPoint(*segment.start, 0), end or geo.addPoint(*segment.end, 0)
    if segment.centre is None:
        return int(geo.addLine(start, end))
    return int(geo.addCircleArc(start, geo.addPoint(*segment.centre, 0), end))


def _set_sizes(gmsh: Any, sizing: Sizing, curves: dict[Segment, int]) -> None:
    fields = gmsh.model.mesh.field
    ramps = []
    for refinement in sizing.refinements:
        if refinement.size >= sizing.largest:
            continue
        distance, ramp = fields.add("Distance"), fields.add("Threshold")
        if isinstance(refinement.at, Segment):
            samples = 20 + 2 * math.ceil(refinement.at.length / refinement.size)
            curve = curves.get(refinement.at) or _curve(gmsh.model.geo, refinement.at)
            fields.setNumbers(distance, "CurvesList", [curve])
            fields.setNumber(distance, "Sampling", samples)
        else:
            fields.setNumbers(distance, "PointsList", [gmsh.model.geo.addPoint(*refinement.at, 0)])
        fields.setNumber(ramp, "InField", distance)
        fields.setNumber(ramp, "SizeMin", refinement.size)
        fields.setNumber(ramp, "SizeMax", sizing.largest)
        fields.setNumber(ramp, "DistMin", 0)
        fields.setNumber(ramp, "DistMax", (sizing.largest - refinement.size) / sizing.growth)
        ramps.append(ramp)
    gmsh.model.geo.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMax", sizing.largest)
    if ramps:
        smallest = fields.add("Min")
        fields.setNumbers(smallest, "FieldsList", ramps)
        fields.setAsBackgroundMesh(smallest)


def _extract(mesher: Any, curves: dict[Segment, int]) -> Mesh:
    tags, coordinates, _ = mesher.getNodes()
    used, cells = np.unique(mesher.getElementsByType(_TRIANGLE_6)[1], return_inverse=True)
    if not len(used):
        raise SolveError("gmsh made no elements inside the outline.")
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2]
    cells = cells.reshape(-1, 6)
    a, b = (points[cells[:, corner]] - points[cells[:, 0]] for corner in (1, 2))
    if np.sum(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) < 0:  # gmsh may wind a surface either way
        cells = cells[:, _REVERSED]
    facets: dict[str, list[Indices]] = {}
    for segment, curve in curves.items():
        if segment.name:
            nodes = np.searchsorted(used, mesher.getElementsByType(_LINE_3, curve)[1])
            facets.setdefault(segment.name, []).append(nodes.reshape(-1, 3))
    return Mesh(points, cells, {name: np.vstack(parts) for name, parts in facets.items()})
