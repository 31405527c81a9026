"""Seeded bars with notches, necks, webs, holes and fillets, whose cuts statics can judge.

A bar lies along x. It is clamped at x = 0, and pulled and bent at its other end. Its features reach
right up to both ends. As a solid of revolution, x is its axis and y its radius.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from shapely import LineString, Point, Polygon, get_parts

from proofstress.geometry.drawing import flat, loop
from proofstress.geometry.profile import Corner, outline_through
from proofstress.geometry.sections import circle
from proofstress.meshing.session import gmsh_session
from proofstress.processes import isolated

STRENGTH = 235.0
FEATURES = "slot", "vee", "groove", "neck", "web", "hole", "window", "step", "fillet"
SMOOTH = "groove", "hole", "fillet"


@dataclass(frozen=True)
class Bar:
    corners: tuple  # of Corner, anticlockwise
    holes: tuple  # of (centre, diameter), or of the corners of a window
    length: float
    height: float
    model: str
    depth: float
    force: tuple
    bore: float = 0.0  # the radius at y = 0, of a solid of revolution
    pocket: tuple = ()  # of a solid: from and to x, from and to y, and the web that it leaves

    @property
    def polygon(self):
        shape = outline_through(self.corners, "").polygon
        for hole in self.holes:
            is_round = len(hole) == 2
            shape -= Point(hole[0]).buffer(hole[1] / 2, 32) if is_round else Polygon(hole)
        return shape

    def stress_on_the_worst_cut(self):
        """The von Mises stress of the mean traction, by statics."""
        shape, least = self.polygon, math.inf
        corners = [each.point[0] + side for each in self.corners for side in (-1e-4, 1e-4)]
        for x in np.clip([*np.linspace(0, self.length, 400), *corners], 1e-4, self.length - 1e-4):
            cut = shape.intersection(LineString([(x, -1e4), (x, 1e4)]))
            area = cut.length * self.depth
            if self.model == "axisymmetric":
                area = sum(math.tau * (self.bore + e.centroid.y) * e.length for e in get_parts(cut))
            elif self.pocket and self.pocket[0] < x < self.pocket[1]:
                sunk = cut.intersection(LineString([(x, y) for y in self.pocket[2:4]]))
                area -= sunk.length * (self.depth - self.pocket[4])
            least = min(least, area)
        return math.hypot(self.force[0], math.sqrt(3) * self.force[1]) / least

    def greatest_bending(self):
        """By beam theory, as if each cut stayed plane."""
        shape, greatest = self.polygon, 0.0
        for x in np.linspace(1e-4, self.length - 1e-4, 200) * (self.model != "axisymmetric"):
            cut = shape.intersection(LineString([(x, -1e4), (x, 1e4)]))
            ends = np.array([each.bounds[1::2] for each in get_parts(cut)]) - cut.centroid.y
            inertia = self.depth * np.sum(ends[:, 1] ** 3 - ends[:, 0] ** 3) / 3
            moment = self.force[1] * (self.length - x)
            moment -= self.force[0] * (self.height / 2 - cut.centroid.y)
            greatest = max(greatest, abs(moment) * np.abs(ends).max() / inertia)
        return greatest

    def with_a_step(self, fillet):
        """A low step is added at the loaded end, far from all else, on a longer bar."""
        end, top = self.length + 2 * self.height, 1.1 * self.height
        at = next(n for n, each in enumerate(self.corners) if each.edge == "end")
        more = [
            Corner((end, 0)),
            Corner((end, top), edge="end"),
            Corner((end - self.height / 2, top)),
            Corner((end - self.height / 2, self.height), fillet=fillet * self.height),
        ]
        corners = *self.corners[: at - 1], *more, *self.corners[at + 1 :]
        return replace(self, corners=corners, length=end)


def bar(seed, solid=False, features=FEATURES):
    draw = np.random.default_rng([seed, solid])
    between = draw.uniform
    height, count = between(20, 80), int(draw.integers(1, 3 if solid else 4))
    pitch, least = height * between(0.8, 1.6), 0.08 if solid else 0.01
    bottom, top, holes = [], [], []
    for slot in range(count):
        kind = draw.choice(features)
        # Small, or as large as the room allows; in the middle of it, or hard against one side.
        width = pitch * math.exp(between(math.log(2 * least), math.log(0.8)))
        start = slot * pitch + (pitch - width) * draw.choice([0.06, between(0.1, 0.9), 0.94])
        end, middle = start + width, start + width / 2
        deep = height * between(0.05, 0.47 - least)
        if kind in ("hole", "window"):
            size = min(width, 0.7 * height)
            y = size / 2 + (height - size) * draw.choice([3 * least, between(0.25, 0.75)])
            square = [
                (middle + a * size / 2, y + b * size / 2)
                for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))
            ]
            holes.append(((middle, y), size) if kind == "hole" else tuple(square))
            continue
        if kind == "vee":
            deep = min(deep, 3 * width)
            dent = [(start, 0, 0), (middle, deep, 0), (end, 0, 0)]
        else:
            if kind in ("web", "step", "fillet"):
                start, end = slot * pitch + 0.05 * pitch, (slot + 0.95) * pitch
            deep = height * (0.5 - between(least, 0.15)) if kind in ("neck", "web") else deep
            radius = 0.0
            if kind in ("groove", "fillet") or (kind == "neck" and draw.random() < 0.5):
                radius = min(0.45 * (end - start), 0.9 * deep) * between(0.5 if solid else 0.1, 1)
            dent = [(start, 0, 0), (start, deep, radius), (end, deep, radius), (end, 0, 0)]
        bottom += [Corner((x, y), fillet=radius) for x, y, radius in dent]
        if kind in ("neck", "web") or draw.random() < 0.4:
            top += [Corner((x, height - y), fillet=radius) for x, y, radius in dent]
    length = count * pitch
    corners = (
        Corner((0, 0), edge="root"),
        *bottom,
        Corner((length, 0)),
        Corner((length, height), edge="end"),
        *reversed(top),
        Corner((0, height)),
    )
    model = "solid" if solid else str(draw.choice(["plane-stress", "plane-strain", "axisymmetric"]))
    sideways = 0.0 if model == "axisymmetric" or draw.random() < 0.4 else between(-0.05, 0.05)
    depth, bore, pocket = height * between(0.3, 0.6), height * between(0.3, 4), ()
    if solid and not bottom and draw.random() < 0.7:
        pocket = 0.1 * length, 0.9 * length, 0.12 * height, 0.88 * height, depth * between(0.3, 0.6)
    unit = Bar(corners, tuple(holes), length, height, model, depth, (1.0, sideways), bore, pocket)
    # So that some pass and some fail.
    pull = STRENGTH * between(0.1, 0.6) / (unit.stress_on_the_worst_cut() + unit.greatest_bending())
    return replace(unit, force=(pull, pull * sideways))


def case_of(bar, folder=None, turn=0.0, mirror=False, unit="mm", load=1.0):
    """The same bar can be turned, mirrored, and typed in another unit."""
    size = {"mm": 1.0, "in": 25.4}[unit]

    def placed(point, bore=bar.bore):
        if bar.model == "axisymmetric":
            return bore + point[1], -point[0] if mirror else point[0]
        moved = complex(point[0], -point[1] if mirror else point[1]) * np.exp(1j * turn)
        return moved.real, moved.imag

    def typed(*lengths):
        return [f"{each / size:.12g} {unit}" for each in lengths]

    force = [f"{load * each:.12g} N" for each in placed(bar.force, bore=0.0)]
    root, end = "root", "end"
    if bar.model == "solid":
        path = folder / f"bar-{len(list(folder.iterdir()))}.brep"
        isolated("gmsh", _write, bar, str(path), turn, mirror, 1 / size)
        geometry, force = {"file": str(path), "unit": unit}, [*force, "0 N"]
        root, end = (
            {"faces_at": typed(*placed((x, bar.height / 2)), bar.depth / 2)}
            for x in (0, bar.length)
        )
    else:
        outline = [
            {"at": typed(*placed(each.point)), "fillet": typed(each.fillet)[0], "edge": each.edge}
            for each in bar.corners
        ]
        holes = [
            {"centre": typed(*placed(hole[0])), "diameter": typed(hole[1])[0]}
            if len(hole) == 2
            else {"outline": [typed(*placed(point)) for point in hole]}
            for hole in bar.holes
        ]
        geometry = {"model": bar.model, "outline": outline, "holes": holes}
        geometry |= {} if bar.model == "axisymmetric" else {"thickness": typed(bar.depth)[0]}
    fixed = {"solid": ["x", "y", "z"], "axisymmetric": ["radial", "axial"]}.get(
        bar.model, ["x", "y"]
    )
    material = {"youngs_modulus": "210 GPa", "poisson_ratio": 0.3}
    return {
        "kind": "part",
        "geometry": geometry,
        "material": material | {"yield_strength": f"{STRENGTH} MPa"},
        "supports": [{"on": root, "fix": fixed}],
        "loads": [{"on": end, "force": force}],
        "mesh": {"tolerance": 0.05} if bar.model == "solid" else {},
    }


def slice_of_a_long_bar(seed, folder):
    return slice_of(replace(bar(seed, solid=True), pocket=()), folder)


def slice_of(solid, folder, **probes):
    """The cases of a solid that is held to plane strain, and of the section that it stands for."""
    shared = {
        "criteria": {"edge_distance": f"{solid.height / 50} mm"},
        "probes": {"u": {"value": "displacement"}} | probes,
    }
    in_space = case_of(solid, folder) | shared | {"mesh": {}}
    in_space["supports"] += [{"on": {"z": f"{z} mm"}, "fix": ["z"]} for z in (0, solid.depth)]
    section = case_of(replace(solid, model="plane-strain")) | shared
    return in_space, section | {"mesh": {"tolerance": 0.002}}


def _write(bar, path, turn, mirror, scale):
    with gmsh_session() as gmsh:
        occ, outlines = gmsh.model.occ, [outline_through(bar.corners, "")]
        face = [(2, occ.addPlaneSurface([loop(occ, outlines[0], flat)[0]]))]
        for hole in bar.holes:
            is_round = len(hole) == 2
            edge = (
                circle(hole[0], hole[1] / 2)
                if is_round
                else outline_through([*map(Corner, hole)], "")
            )
            face = occ.cut(face, [(2, occ.addPlaneSurface([loop(occ, edge, flat)[0]]))])[0]
        body = [each for each in occ.extrude(face, 0, 0, bar.depth) if each[0] == 3]
        if bar.pocket:
            x0, x1, y0, y1, web = bar.pocket
            sunk = (bar.depth - web) / 2
            sides = [(3, occ.addBox(x0, y0, z, x1 - x0, y1 - y0, sunk)) for z in (0, sunk + web)]
            body = occ.cut(body, sides)[0]
        if mirror:  # a half turn about x, which for a bar that is even in z is its mirror image
            occ.rotate(body, 0, 0, bar.depth / 2, 1, 0, 0, math.pi)
        occ.rotate(body, 0, 0, 0, 0, 0, 1, turn)
        if scale != 1:
            occ.dilate(body, 0, 0, 0, scale, scale, scale)
        occ.synchronize()
        gmsh.write(path)
