"""Seeded machined parts as STEP files: milled blocks and turned shafts.

A part lies along x. It is clamped at x = 0, and pulled and bent at its other end. Each station
along it has one feature. `awkward` parts also have what careless CAD leaves behind: slivers, tiny
edges, thin walls and narrow slits.
"""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from proofstress.geometry.drawing import flat, loop
from proofstress.geometry.profile import Corner, outline_through
from proofstress.meshing.session import gmsh_session
from proofstress.processes import isolated

STRENGTH = 355.0
_POINT = math.tan(math.radians(59))  # a twist drill's radius over the length of its point


@dataclass(frozen=True)
class Machined:
    path: Path
    features: tuple  # their names, for the message of a failing test
    length: float
    depth: float  # of the stock, or the least diameter
    area: float  # of the same section
    volume: float  # as OpenCASCADE measures it


def machined(seed, folder, awkward=None):
    """Writes the part. Every third seed is awkward, unless that is given."""
    awkward = seed % 3 == 2 if awkward is None else awkward
    return isolated("gmsh", _write, seed, Path(folder, f"machined-{seed}.step"), awkward)


def case_of(seed, folder, awkward=None):
    """A `part` whose plain section bears 20 MPa of tension and about 60 MPa of bending."""
    part = machined(seed, folder, awkward)
    across = 60 * part.area * part.depth / 6 / part.length
    force = 20 * part.area, 0.3 * across, -across
    material = {"youngs_modulus": "210 GPa", "poisson_ratio": 0.3}
    return {
        "kind": "part",
        "geometry": {"file": str(part.path)},
        "material": material | {"yield_strength": f"{STRENGTH} MPa"},
        "supports": [{"on": {"x": "0 mm"}, "fix": ["x", "y", "z"]}],
        "loads": [{"on": {"x": f"{part.length} mm"}, "force": [f"{e:.4g} N" for e in force]}],
        "probes": {"peak": {"value": "von_mises"}, "u": {"value": "displacement"}},
    }


def _write(seed, path, awkward):
    rng = np.random.default_rng(seed)
    with gmsh_session() as gmsh:
        stock = (_Shaft if rng.random() < 0.3 else _Block)(gmsh.model.occ, rng)
        names = [*rng.choice(stock.SOUND, stock.stations)]
        for station in rng.choice(stock.stations, 2 * awkward, replace=False):
            names[station] = rng.choice(stock.AWKWARD)
        for station, name in enumerate(names):
            getattr(stock, name)((station + 0.5) * stock.pitch)
        gmsh.model.occ.synchronize()
        (body,) = gmsh.model.getEntities(3)
        gmsh.write(str(path))
        volume = gmsh.model.occ.getMass(*body)
    return Machined(path, tuple(map(str, names)), stock.length, stock.depth, stock.area, volume)


class _Stock:
    """Its features are methods, which take their station's x."""

    def __init__(self, occ, rng):
        self.occ, self.rng, self.between = occ, rng, rng.uniform
        self.stations, self.pitch = int(rng.integers(2, 6)), float(rng.integers(24, 45))
        self.length = self.stations * self.pitch

    def tiny(self):
        return 10 ** self.between(-2.7, -0.8)

    def cut(self, *tools):
        self.body = self.occ.cut(self.body, [(3, tool) for tool in tools])[0]

    def drill(self, start, direction, radius, depth):
        """A blind hole with its point."""
        along, occ = np.array(direction), self.occ
        self.cut(
            occ.addCylinder(*start, *depth * along, radius),
            occ.addCone(*(start + depth * along), *radius / _POINT * along, radius, 0),
        )

    def edges(self, solid, test):
        """Those whose box, as its lowest and highest corner, passes the test."""
        loops = [e for shell in self.occ.getSurfaceLoops(solid)[1] for e in shell]
        edges = {abs(e) for face in loops for wire in self.occ.getCurveLoops(face)[1] for e in wire}
        boxes = {edge: np.reshape(self.occ.getBoundingBox(1, edge), (2, 3)) for edge in edges}
        return [edge for edge in sorted(edges) if test(*boxes[edge].round(4))]

    def cutter(self, x, y, z, length, width, corner, floor=0.0):
        """What an end mill takes away, from z upwards."""
        occ = self.occ
        base = occ.addRectangle(x - length / 2, y - width / 2, z, length, width, -1, corner)
        tool = next(tag for kind, tag in occ.extrude([(2, base)], 0, 0, 200) if kind == 3)
        if floor:
            lowest = self.edges(tool, lambda low, high: high[2] < z + 1)
            ((_, tool),) = occ.fillet([tool], lowest, [floor])
        return tool


class _Block(_Stock):
    SOUND = "hole", "blind", "sunk", "pocket", "rib", "boss", "slot", "crossed"
    AWKWARD = "ledge", "graze", "skin", "slit", "burr", "nick"

    def __init__(self, occ, rng):
        super().__init__(occ, rng)
        self.width, self.depth = float(rng.integers(30, 60)), float(rng.integers(12, 30))
        self.area = self.width * self.depth
        w, d, edge = self.width, self.depth, self.between(0.5, 2)
        top = [
            [Corner((w, d)), Corner((0, d))],
            [Corner((w, d), edge), Corner((0, d), edge)],
            [*map(Corner, [(w, d - edge), (w - edge, d), (edge, d), (0, d - edge)])],
        ][rng.integers(3)]
        outline = outline_through([Corner((0, 0)), Corner((w, 0)), *top], "")
        end = occ.addPlaneSurface([loop(occ, outline, lambda point: (0, *point))[0]])
        occ.remove(occ.getEntities(0))  # the centres of arcs
        self.body = [each for each in occ.extrude([(2, end)], self.length, 0, 0) if each[0] == 3]

    def spot(self):
        return self.width * self.between(0.4, 0.6), self.between(2, 5.5)

    def bore(self, x, y, radius):
        return self.occ.addCylinder(x, y, -1, 0, 0, self.depth + 2, radius)

    def hole(self, x):
        self.cut(self.bore(x, *self.spot()))

    def blind(self, x):
        y, radius = self.spot()
        self.drill((x, y, self.depth), (0, 0, -1), radius, self.depth * self.between(0.2, 0.55))

    def sunk(self, x):
        """Countersunk above and counterbored below."""
        (y, radius), occ = self.spot(), self.occ
        self.cut(occ.addCone(x, y, self.depth - 1.6 * radius, 0, 0, 2 * radius, 0, 2 * radius))
        self.cut(self.bore(x, y, radius), occ.addCylinder(x, y, 0, 0, 0, 3, 1.6 * radius))

    def pocket(self, x, web=None):
        corner, web = self.between(2, 5), web or self.depth * self.between(0.25, 0.7)
        floor = self.between(0.3, 1.5) * self.rng.integers(2)
        sizes = self.pitch * self.between(0.5, 0.8), self.width * self.between(0.4, 0.7)
        self.cut(self.cutter(x, self.width / 2, web, *sizes, corner, floor))

    def stand(self, tool, x):
        """Join it to the top face, mostly with a fillet at its root."""
        self.body = self.occ.fuse(self.body, [(3, tool)])[0]
        solid, reach = self.body[0][1], 0.45 * self.pitch

        def at_root(low, high):
            within = x - reach < low[0] and high[0] < x + reach and low[1] > 3
            return within and low[2] == high[2] == self.depth

        if self.rng.random() < 0.7:
            self.body = self.occ.fillet([solid], self.edges(solid, at_root), [self.between(0.8, 3)])

    def rib(self, x):
        length, thick, high = 0.6 * self.pitch, self.between(3, 7), self.between(6, 20)
        corner = x - length / 2, (self.width - thick) / 2, self.depth - 1
        self.stand(self.occ.addBox(*corner, length, thick, high), x)

    def boss(self, x):
        y, radius, high = self.width / 2, self.between(5, 7), self.between(6, 15)
        self.stand(self.occ.addCylinder(x, y, self.depth, 0, 0, high, radius), x)
        self.drill((x, y, self.depth + high), (0, 0, -1), radius / 2, high)

    def slot(self, x):
        """Right across, with a round bottom."""
        radius, low, occ = self.between(1.5, 5), self.depth * self.between(0.7, 0.9), self.occ
        self.cut(
            occ.addCylinder(x, -1, low, 0, self.width + 2, 0, radius),
            occ.addBox(x - radius, -1, low, 2 * radius, self.width + 2, self.depth),
        )

    def crossed(self, x):
        """An oil way that runs into a hole."""
        y, radius = self.spot()
        self.cut(self.bore(x, y, radius))
        start = x + self.between(-0.3, 0.3) * radius, 0, self.depth / 2
        self.drill(start, (0, 1, 0), min(0.6 * radius, 2.5), y + radius + 2)

    def ledge(self, x):
        """A cut that barely skims the top."""
        self.cut(self.cutter(x, 0, self.depth - self.tiny(), 0.6 * self.pitch, self.width, 3))

    def graze(self, x):
        """A hole that barely misses the side, or barely breaks through it."""
        radius = self.between(2, 5)
        self.cut(self.bore(x, radius + self.tiny() * self.rng.choice([-1, 1]), radius))

    def skin(self, x):
        self.pocket(x, web=self.between(0.2, 0.8))

    def slit(self, x):
        gap = self.between(0.03, 0.3)
        self.cut(self.occ.addBox(x, -1, 0.7 * self.depth, gap, self.width + 2, self.depth))

    def burr(self, x):
        """A hole with a chamfer far too small to matter."""
        (y, radius), size = self.spot(), self.tiny()
        self.cut(self.occ.addCone(x, y, 0, 0, 0, radius, radius + size, size))
        self.cut(self.bore(x, y, radius))

    def nick(self, x):
        """Two notches that nearly line up."""
        for start, inwards in ((x - 6, 4), (x, 4 + self.tiny())):
            self.cut(self.occ.addBox(start, -1, -1, 6, inwards + 1, self.depth + 2))


class _Shaft(_Stock):
    SOUND = "plain", "groove", "keyway", "cross_hole", "flats", "dimple"
    AWKWARD = "skim", "scratch"

    def __init__(self, occ, rng):
        super().__init__(occ, rng)
        steps = rng.uniform(1.5, 4, self.stations)
        self.radii = self.between(8, 14) + np.cumsum(steps)[::-1] - steps[0]
        self.depth = 2 * float(self.radii[-1])
        self.area = math.pi * self.depth**2 / 4
        corners = [Corner((0, self.radii[0])), Corner((0, 0)), Corner((self.length, 0))]
        corners += map(
            Corner, [(self.length, self.radii[-1] - 1), (self.length - 1, self.radii[-1])]
        )
        for station in range(self.stations - 1, 0, -1):
            (high, low), x = self.radii[station - 1 : station + 1], station * self.pitch
            fillet = (high - low) * self.between(0.3, 0.9) * (rng.random() < 0.8)
            corners += Corner((x, low), fillet), Corner((x, high))
        face = occ.addPlaneSurface([loop(occ, outline_through(corners, ""), flat)[0]])
        self.body = [e for e in occ.revolve([(2, face)], 0, 0, 0, 1, 0, 0, math.tau) if e[0] == 3]
        for kind in (2, 1, 0):  # the profile, which no solid has
            occ.remove(occ.getEntities(kind))
        self.drill((self.length, 0, 0), (-1, 0, 0), self.between(1.5, 3), self.between(3, 6))

    def radius(self, x):
        return self.radii[int(x / self.pitch)]

    def plain(self, x):
        pass

    def groove(self, x, size=None):
        ring = self.occ.addTorus(x, 0, 0, self.radius(x), size or self.between(0.8, 2.5))
        self.occ.rotate([(3, ring)], x, 0, 0, 0, 1, 0, math.pi / 2)
        self.cut(ring)

    def keyway(self, x):
        width, floor = 0.5 * self.radius(x), self.between(0.2, 0.5) * self.rng.integers(2)
        length = max(0.6 * self.pitch, 1.2 * width)
        self.cut(self.cutter(x, 0, 0.7 * self.radius(x), length, width, 0.45 * width, floor))

    def cross_hole(self, x):
        self.cut(self.occ.addCylinder(x, 0, -50, 0, 0, 100, self.between(1.5, 4)))

    def flats(self, x, sunk=None):
        height = self.radius(x) - (sunk or self.between(1, 2.5))
        self.cut(self.occ.addBox(x - 6, -50, height, 12, 100, 50))

    def dimple(self, x):
        self.drill((x, 0, self.radius(x)), (0, 0, -1), self.between(2, 3.5), self.between(1, 3))

    def skim(self, x):
        self.flats(x, self.tiny())

    def scratch(self, x):
        self.groove(x, self.between(0.25, 0.5))
