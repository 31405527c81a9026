"""The shapes of faces, against the figures that they were drawn with."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from proofstress.geometry.drawing import Drawn
from proofstress.geometry.profile import Corner, outline_through
from proofstress.geometry.sections import Sections, circle
from proofstress.meshing.extraction import extracted
from proofstress.meshing.face_shapes import Kind, shape_of
from proofstress.meshing.features import features
from proofstress.meshing.model import GmshModel
from proofstress.meshing.session import gmsh_session
from proofstress.meshing.subdivide import subdivided

TURN, SHIFT = Rotation.from_rotvec([0.3, -0.5, 0.2]), np.array([100.0, -40.0, 7.0])
AXIS = TURN.apply([0, 0, 1])


@dataclass
class Bush:
    """Bore 5, journal 12, a cone of 45°, a fillet of 2 at radius 10, and a ball of radius 8."""

    degrees: float

    def draw(self, gmsh):
        occ, angle = gmsh.model.occ, math.radians(self.degrees)
        places = [(5, 0), (11, 0), (12, 1), (12, 6), (10, 6), (8, 8), (5, 8 + 39**0.5)]
        points = [occ.addPoint(r, 0, z) for r, z in places]
        centres = {5: occ.addPoint(10, 0, 8), 6: occ.addPoint(0, 0, 8)}
        curves = [
            occ.addCircleArc(points[n - 1], centres[n], end)
            if n in centres
            else occ.addLine(points[n - 1], end)
            for n, end in enumerate(points)
        ]
        face = occ.addPlaneSurface([occ.addCurveLoop(curves)])
        occ.revolve([(2, face)], 0, 0, 0, 0, 0, 1, angle)
        occ.synchronize()
        return Drawn({"body": gmsh.model.getEntities(3)})


def meshed(drawing, size, per_turn=9):
    with gmsh_session() as gmsh:
        model = GmshModel(gmsh, drawing)
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", per_turn)
        gmsh.model.mesh.generate(model.dimension)
        return extracted(model)


def straightened(mesh):
    points = mesh.points.copy()
    points[mesh.edges[:, 2]] = points[mesh.edges[:, :2]].mean(axis=1)
    return replace(mesh, points=points)


@cache
def bush(degrees, size=5.0, per_turn=9):
    mesh = meshed(Bush(degrees), size, per_turn)
    return replace(mesh, points=TURN.apply(mesh.points) + SHIFT)


def round_faces(mesh):
    shapes = [shape_of(mesh, rows) for rows in features(mesh, 2).values()]
    return sorted((e for e in shapes if e.kind is not Kind.PLANE), key=lambda e: e.radius or 0)


@pytest.mark.parametrize(
    ("mesh", "error"),
    [
        (lambda: bush(360), 1e-6),
        (lambda: bush(180), 1e-6),
        (lambda: bush(8), 1e-5),
        (lambda: subdivided(bush(180), 2), 0.02),
        (lambda: straightened(bush(180, 1.0, 20)), 1e-6),
        (lambda: replace(bush(180), points=bush(180).points.round(3)), 0.01),
    ],
    ids=["whole", "half", "sector", "subdivided", "first-order", "six-digits"],
)
def test_each_face_of_a_tilted_bush(mesh, error):
    bore, ball, fillet, cone, journal = shapes = round_faces(mesh())
    assert [each.name for each in shapes] == [
        *("concave cylinder", "convex sphere", "concave torus", "convex cone", "convex cylinder")
    ]
    radii = [each.radius for each in (bore, ball, fillet, journal)]
    assert [*radii, fillet.tube_radius] == pytest.approx([5, 8, 10, 12, 2], abs=error)
    assert cone.half_angle == pytest.approx(math.pi / 4, abs=error)
    assert cone.radius == pytest.approx(11 + (cone.centre - SHIFT) @ AXIS, abs=error)
    for each in (bore, fillet, cone, journal):
        assert each.axis == pytest.approx(AXIS, abs=error)
        assert np.cross(each.centre - SHIFT, AXIS) == pytest.approx(0, abs=error)
    assert ball.centre == pytest.approx(SHIFT + 8 * AXIS, abs=error)
    assert journal.centre == pytest.approx(SHIFT + 3.5 * AXIS, abs=0.02)


def test_pieces_of_one_bore_are_a_cylinder_and_two_shapes_are_none():
    mesh = bush(360)
    faces = {shape_of(mesh, rows).name: rows for rows in features(mesh, 2).values()}
    bore = faces["concave cylinder"]
    heights = (mesh.points[bore].mean(axis=1) - SHIFT) @ AXIS
    assert shape_of(mesh, bore[np.abs(heights - 7) > 4]).radius == pytest.approx(5)
    for other in ("convex cylinder", "plane"):
        assert shape_of(mesh, np.vstack([bore, faces[other]])).describe() == "a free-form face"


def polygon(sides, name):
    angles = np.arange(sides) * math.tau / sides
    corners = [Corner((3 * math.cos(a), 3 * math.sin(a)), "", 0.0, 0.0, name) for a in angles]
    return outline_through(corners, "")


def test_lines_and_arcs():
    corners = [(-9, -9), (29, -9), (29, 9), (-9, 9)]
    plate = outline_through([Corner(each, "", 2.0, 0.0, str(each)) for each in corners], "")
    outlines = [plate, circle((20, 1), 4, "hole"), polygon(6, "hexagon")]
    mesh = meshed(Sections({"body": outlines}), 5.0, 12)
    said = [shape_of(mesh, rows).describe() for rows in features(mesh, 1).values()]
    assert "a line with its normal along -y" in said
    assert "a convex arc of radius 2 mm about x = 27, y = 7 mm" in said
    for each in (mesh, straightened(mesh)):
        hole = shape_of(each, mesh.boundaries["hole"])
        assert hole.describe() == "a concave arc of radius 4 mm about x = 20, y = 1 mm"
    assert shape_of(mesh, mesh.boundaries["hexagon"]).kind is Kind.FREE_FORM
