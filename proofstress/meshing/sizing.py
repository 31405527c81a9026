"""How large the elements are to be, place by place."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from proofstress.arrays import Floats
from proofstress.geometry.outline import Point, Segment

_STEP = math.sqrt(2)  # between the sizes of two clouds


@dataclass(frozen=True, eq=False)
class Refinement:
    """Elements of `size` within `reach` of a point, a segment, or a cloud of points (n, 2 or 3)."""

    at: Point | Segment | Floats
    size: float
    reach: float = 0.0
    growth: float = math.inf  # if gentler than the sizing's

    def points(self) -> Floats:
        if isinstance(self.at, Segment):
            count = 20 + 2 * math.ceil(self.at.length / self.size)
            return np.array([self.at.point(share) for share in np.linspace(0, 1, count)])
        return np.atleast_2d(self.at)

    def places(self) -> Floats:
        """Its points in space: (n, 3)."""
        points = self.points()
        return np.pad(points, ((0, 0), (0, 3 - points.shape[1])))


@dataclass(frozen=True)
class Sizing:
    """Away from a refinement, size grows by `growth` times the distance, up to `largest`."""

    largest: float
    growth: float = 0.3
    refinements: Sequence[Refinement] = ()
    per_turn: float = 0.0  # elements around a whole circle, at the least

    def scaled(self, factor: float) -> "Sizing":
        """Every element smaller by this factor."""
        smaller = [replace(each, size=factor * each.size) for each in self.refinements]
        return Sizing(factor * self.largest, factor * self.growth, smaller, self.per_turn / factor)


def clouds(points: Floats, sizes: Floats, growth: float = math.inf) -> list[Refinement]:
    """A few refinements that give about these sizes at these points."""
    classes, found = np.round(np.log(sizes) / math.log(_STEP)), []
    for each in np.unique(classes):
        size, chosen = _STEP**each, points[classes == each]
        kept = np.unique(np.floor(chosen / (0.7 * size)), axis=0, return_index=True)[1]
        found.append(Refinement(chosen[kept], size, 0.6 * size, growth))
    return found


def set_fields(gmsh: Any, sizing: Sizing) -> list[tuple[int, int]]:
    """Hand the refinements to gmsh, whose model must be complete. Returns the points that it adds.

    This is for the plane, where meshing takes less time than it would to load the compiler.
    """
    fields, ramps = gmsh.model.mesh.field, []
    first = tag = max(tag for _, tag in gmsh.model.getEntities(0) or [(0, 0)])
    for refinement in sizing.refinements:
        if refinement.size >= sizing.largest:
            continue
        points = refinement.places()
        tags = range(tag + 1, (tag := tag + len(points)) + 1)
        for each, point in zip(tags, points.tolist(), strict=True):
            gmsh.model.geo.addPoint(*point, 0, each)
        distance, ramp = fields.add("Distance"), fields.add("Threshold")
        fields.setNumbers(distance, "PointsList", list(tags))
        ramp_length = (sizing.largest - refinement.size) / min(sizing.growth, refinement.growth)
        settings = {"InField": distance, "SizeMin": refinement.size, "SizeMax": sizing.largest}
        settings |= {"DistMin": refinement.reach, "DistMax": refinement.reach + ramp_length}
        for name, value in settings.items():
            fields.setNumber(ramp, name, value)
        ramps.append(ramp)
    gmsh.model.geo.synchronize()
    if ramps:
        smallest = fields.add("Min")
        fields.setNumbers(smallest, "FieldsList", ramps)
        fields.setAsBackgroundMesh(smallest)
    return [(0, each) for each in range(first + 1, tag + 1)]
