"""A ventilated brake disc, on one side of its mid-plane z = 0. The first lug lies along x."""

import math
from dataclasses import dataclass
from typing import Any

from proofstress.geometry.drawing import Drawn, Entity


@dataclass(frozen=True)
class Pin:
    radius: float  # at which it stands
    angle: float
    diameter: float


@dataclass(frozen=True)
class Bar:
    """Along a radius, from the mid-plane up to a height."""

    start: float
    end: float
    angle: float
    width: float
    height: float


@dataclass(frozen=True)
class Disc:
    """Pins and bars are those of one sector, which has a lug in its middle."""

    inner: float
    outer: float
    heights: tuple[float, float]  # of a cheek's back, and of its face
    sectors: int
    pins: tuple[Pin, ...]
    bars: tuple[Bar, ...]
    lug: Bar  # it starts at its bolt, and is rounded around that
    hole: float  # the bolt's radius
    whole: bool = False  # whether to draw every sector

    @property
    def angle(self) -> float:
        return math.tau / self.sectors

    def draw(self, gmsh: Any) -> Drawn:
        occ, (back, face) = gmsh.model.occ, self.heights
        span = math.tau if self.whole else self.angle
        outer, inner = (
            occ.addCylinder(0, 0, back, 0, 0, face - back, r, angle=span)
            for r in (self.outer, self.inner)
        )
        cheek = _turned(occ, occ.cut([(3, outer)], [(3, inner)])[0], -self.angle / 2)
        parts, holes = [], []
        for turn in (n * self.angle for n in range(self.sectors if self.whole else 1)):
            for pin in self.pins:
                parts += _turned(
                    occ,
                    [(3, occ.addCylinder(pin.radius, 0, 0, 0, 0, back, pin.diameter / 2))],
                    pin.angle + turn,
                )
            for bar in (*self.bars, self.lug):
                box = occ.addBox(
                    bar.start, -bar.width / 2, 0, bar.end - bar.start, bar.width, bar.height
                )
                parts += _turned(occ, [(3, box)], bar.angle + turn)
            nose, hole = (
                occ.addCylinder(self.lug.start, 0, 0, 0, 0, self.lug.height, r)
                for r in (self.lug.width / 2, self.hole)
            )
            parts += _turned(occ, [(3, nose)], turn)
            holes += _turned(occ, [(3, hole)], turn)
        # The cheek stays a volume of its own, so that no cell reaches across its back.
        behind = occ.cut(occ.fuse(parts[:1], parts[1:])[0], holes)[0]
        body = occ.fragment(cheek, behind)[0]
        occ.synchronize()
        if self.whole:
            return Drawn({"disc": body})
        before, after = (self._side(gmsh, sign * self.angle / 2) for sign in (-1, 1))
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        gmsh.model.mesh.setPeriodic(
            2, [after[1]], [before[1]], [cos, -sin, 0, 0, sin, cos, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
        )
        return Drawn({"disc": body}, {"before": [before], "after": [after]})

    def _side(self, gmsh: Any, angle: float) -> Entity:
        middle = (self.inner + self.outer) / 2
        centre = middle * math.cos(angle), middle * math.sin(angle), sum(self.heights) / 2
        faces: list[Entity] = gmsh.model.getEntities(2)
        return min(faces, key=lambda each: math.dist(centre, gmsh.model.occ.getCenterOfMass(*each)))


def _turned(occ: Any, entities: list[Entity], angle: float) -> list[Entity]:
    if angle:
        occ.rotate(entities, 0, 0, 0, 0, 0, 1, angle)
    return entities
