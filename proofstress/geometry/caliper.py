"""A caliper's body. x runs along the pistons' axes from the middle of the throat, y along the rail
from the middle of the body, and z up from the leg tips. The piston leg lies at negative x."""

from dataclasses import dataclass
from typing import Any

from proofstress.geometry.drawing import Drawn, Place, loop
from proofstress.geometry.outline import Outline


@dataclass(frozen=True)
class Hole:
    start: Place
    along: Place  # its length and direction
    radius: float


@dataclass(frozen=True)
class Box:
    """One that has no thickness is a rectangle."""

    low: Place
    high: Place


@dataclass(frozen=True)
class CaliperBody:
    section: Outline  # its points are (z, x)
    ends: tuple[float, float]  # in y
    blocks: tuple[Box, ...]
    holes: tuple[Hole, ...]
    patches: tuple[Box, ...]  # rectangles on the surface that get faces of their own

    def draw(self, gmsh: Any) -> Drawn:
        occ, (start, end) = gmsh.model.occ, self.ends
        boundary, _ = loop(occ, self.section, lambda point: (point[1], start, point[0]))
        extruded = occ.extrude([(2, occ.addPlaneSurface([boundary]))], 0, end - start, 0)
        body = [each for each in extruded if each[0] == 3]
        blocks = [
            (3, occ.addBox(*box.low, *(b - a for a, b in zip(box.low, box.high, strict=True))))
            for box in self.blocks
        ]
        if blocks:
            body = occ.fuse(body, blocks)[0]
        holes = [(3, occ.addCylinder(*each.start, *each.along, each.radius)) for each in self.holes]
        body = occ.cut(body, holes)[0]
        pieces = occ.fragment(body, [(2, _rectangle(occ, each)) for each in self.patches])[0]
        occ.synchronize()
        return Drawn({"body": [each for each in pieces if each[0] == 3]})


def _rectangle(occ: Any, box: Box) -> int:
    (x0, y0, z0), (x1, y1, z1) = box.low, box.high
    corners = [occ.addPoint(*at) for at in ((x0, y0, z0), (x1, y1, z0), (x1, y1, z1), (x0, y0, z1))]
    sides = [occ.addLine(corners[index - 1], corners[index]) for index in range(4)]
    return int(occ.addPlaneSurface([occ.addCurveLoop(sides)]))
