"""Solids that are revolved or extruded from outlines, against closed forms."""

import math

import numpy as np
import pytest
from shapes import volume_of
from support import STEEL, assert_covered

import proofstress
from proofstress.cases.part.outlines import outlines
from proofstress.cases.part.schema import Part
from proofstress.cases.part.source import meshes_of
from proofstress.inputs.casefile import with_overrides
from proofstress.inputs.validation import validate
from proofstress.meshing.face_shapes import shape_of
from proofstress.meshing.features import features
from proofstress.postprocess.regions import extent

PI = math.pi


def mm(*values):
    return [f"{each} mm" for each in values]


def corner(first, second, **keys):
    typed = {key: e if isinstance(e, str) else f"{e} mm" for key, e in keys.items()}
    return {"at": mm(first, second), **typed}


def box(x0, x1, y0, y1, names=("", "", "", "")):
    """The names are those of its left, lower, right and upper edge."""
    places = (x0, y0), (x1, y0), (x1, y1), (x0, y1)
    return [corner(*place, edge=name) for place, name in zip(places, names, strict=True)]


def disc(x, y, diameter, edge=""):
    return {"centre": mm(x, y), "diameter": f"{diameter} mm", "edge": edge}


def case(geometry, **keys):
    loads = [{"temperature_rise": "1 K"}]
    return {"kind": "part", "geometry": geometry, "material": STEEL, "loads": loads, **keys}


def drawn(geometry, **keys):
    meshes, cautions = meshes_of(validate(Part, case(geometry, mesh={"size": "9 mm"}, **keys)))
    return meshes.first, cautions


def assert_measures(mesh, volume, areas):
    """A mesh with nine elements to a turn has volumes to 0.2 %, and `extent` areas to 1 %."""
    assert volume_of(mesh) == pytest.approx(volume, rel=2e-3)
    found = {name: extent(mesh, mesh.boundaries[name]) for name in areas}
    assert found == pytest.approx(areas, rel=0.02)


@pytest.mark.parametrize("degrees", [360, 270, 180, 20])
def test_a_shaft_with_a_fillet_a_point_and_a_ball_end_has_the_measures_of_pappus(degrees):
    outline = [
        *(corner(0, -8), corner(8, 0, edge="point"), corner(8, 5), corner(8, 10, edge="journal")),
        *(corner(4, 10, fillet=2, fillet_name="root"), corner(4, 15)),
        corner(0, 19, arc_radius=4, edge="ball"),
    ]
    mesh, _ = drawn({"revolve": f"{degrees} deg", "outline": outline})
    share, web = degrees / 360, 4 - PI
    fillet = 2 * PI * (4 * 5 - PI * (6 - 8 / (3 * PI)))
    volume = PI * (64 * 8 / 3 + 64 * 10 + 16 * 5 + 2 * 64 / 3) + fillet
    faces = {"point": 64 * PI * 2**0.5, "journal": 80 * PI, "ball": 32 * PI}
    faces["root"] = PI * 2 * PI * (6 - 4 / PI)
    ends = dict.fromkeys(("start face", "end face") * (share < 1), 132 + 4 * PI + web)
    assert_measures(mesh, share * volume, {n: share * area for n, area in faces.items()} | ends)
    assert len(features(mesh, 2)) == 7 + len(ends)
    for name, angle in zip(ends, (0, math.radians(degrees)), strict=False):
        middle = shape_of(mesh, mesh.boundaries[name]).centre[:2]
        assert math.dist(middle / np.hypot(*middle), (math.cos(angle), math.sin(angle))) < 1e-6


@pytest.mark.parametrize("degrees", [360, 90])
def test_a_revolved_disc_with_a_hole_is_a_hollow_ring(degrees):
    tube = {**disc(20, 3, 16, "skin"), "holes": [disc(20, 3, 8, "duct")]}
    mesh, _ = drawn({"revolve": f"{degrees} deg", **tube})
    path = 20 * math.radians(degrees)
    assert_measures(mesh, 48 * PI * path, {"skin": 16 * PI * path, "duct": 8 * PI * path})


def test_an_extruded_lug_has_its_bore_as_one_face():
    outline = [corner(-30, -10, edge="root"), corner(0, -10), corner(0, 10, arc_radius=10)]
    holes = [disc(0, 0, 10, "bore"), {"outline": box(-25, -15, -3, 3), "edge": "slot"}]
    lug = {"outline": [*outline, corner(-30, 10)], "edge": "rim", "holes": holes}
    mesh, _ = drawn({"extrude": "6 mm", **lug})
    area = 600 + 50 * PI - 25 * PI - 60
    sides = {"root": 20, "rim": 60 + 10 * PI, "bore": 10 * PI, "slot": 32}
    areas = {name: 6 * length for name, length in sides.items()}
    assert_measures(mesh, 6 * area, areas | {"start face": area, "end face": area})
    assert mesh.points[mesh.boundaries["end face"], 2] == pytest.approx(6)
    assert any(np.array_equal(e, mesh.boundaries["bore"]) for e in features(mesh, 2).values())


def test_bodies_of_their_own_heights_are_bonded_and_keep_their_names():
    bodies = {
        "plate": {"outline": box(-15, 15, -15, 15), "holes": [disc(0, 0, 10, "bore")]},
        "pin": {**disc(0, 0, 10, "shank"), "extrude": mm(-4, 12)},
        "pad": {"outline": box(8, 15, -15, 15), "extrude": mm(5, 9)},
    }
    mesh, cautions = drawn({"extrude": "5 mm"}, bodies=bodies)
    areas = {"bore": 50 * PI, "shank": 160 * PI, "start face": 900, "end face": 900}
    assert_measures(mesh, 4500 + 25 * PI * 11 + 840, areas)
    assert not mesh.piece_of_node.any()
    assert cautions == []


def test_bodies_that_share_only_a_line_get_a_caution():
    bodies = {"a": {"outline": box(0, 5, 0, 5)}, "b": {"outline": box(5, 9, 5, 9)}}
    assert "hinge" in drawn({"extrude": "5 mm"}, bodies=bodies)[1][0]


def test_a_quarter_of_a_tube_has_the_stress_of_lame():
    tube = {"revolve": "90 deg", "outline": box(20, 40, 0, 10, ("bore", "foot", "", ""))}
    held = {"start face": "y", "end face": "x", "foot": "z"}
    result = proofstress.run(
        case(
            tube,
            supports=[{"on": face, "fix": [way]} for face, way in held.items()],
            loads=[{"on": "bore", "pressure": "30 MPa"}],
            probes={"hoop": {"on": "bore", "value": "principal_1", "take": "mean"}},
            criteria={"check_strength": False},
        )
    )
    assert_covered(result.quantities["hoop"], 30 * (40**2 + 20**2) / (40**2 - 20**2))


def test_a_spinning_disc_has_its_closed_form_at_the_centre():
    wheel = {"model": "plane-stress", "thickness": "2 mm", **disc(0, 0, 200)}
    probes = {"middle": {"at": mm(0, 0), "value": "stress_xx"}}
    result = proofstress.run(case(wheel, loads=[{"spin": "1000 rad/s"}], probes=probes))
    assert_covered(result.quantities["middle"], 3.3 / 8 * 7850e-12 * 1000**2 * 100**2)


RING = [{"r": f"{r} mm", "z": f"{z} mm"} for r, z in ((1, 0), (2, 0), (2, 1))]
FLAT = [{"x": each["r"], "y": each["z"]} for each in RING]
TURNED = {"geometry.extrude": None, "geometry.revolve": "90 deg"}
OWN = {"geometry.outline": None, "bodies": {"a": disc(0, 0, 2), "b": disc(5, 0, 2)}}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"geometry.extrude": None}, 'For a solid, add geometry.extrude = "10 mm"'),
        ({"geometry.revolve": "90 deg"}, "revolved or extruded"),
        ({"geometry.model": "plane-strain"}, "geometry.extrude makes a solid"),
        ({"geometry.outline": RING}, r"outline\[1\]: found r and z.*Type x and y"),
        ({**TURNED, "geometry.outline": FLAT}, "Type r and z"),
        ({**TURNED, "geometry.revolve": "400 deg"}, "at most 360 deg"),
        ({**TURNED, "geometry.outline": box(-1, 5, 0, 5)}, "crosses the axis"),
        ({**TURNED, "geometry.outline[1].edge": "axis"}, '"axis". It lies on the axis'),
        ({**TURNED, "geometry.outline": [mm(0, 3), mm(5, 0), mm(5, 5)]}, "one point, z = 3 mm"),
        ({"geometry.outline[1].edge": "end face"}, "gives that name itself"),
        ({"geometry.outline[1].fillet_name": "root"}, "needs a fillet"),
        ({"geometry.diameter": "5 mm"}, "It has diameter and outline"),
        ({"geometry.outline": disc(0, 0, 5)}, "For a disc, type in its place"),
        ({**OWN, "bodies.a.extrude": mm(3, 1)}, "found 3 mm to 1 mm. Give the lower z first"),
        ({**OWN, "bodies.a.extrude": mm(1, 3), "geometry.extrude": None}, "b.extrude: is missing"),
        ({**OWN, "geometry.edge": "rim"}, "geometry.edge: needs an outline"),
    ],
)
def test_a_shape_that_cannot_be_is_named(overrides, message):
    typed = with_overrides(case({"extrude": "5 mm", "outline": box(0, 5, 0, 5)}), overrides)
    with pytest.raises(proofstress.InputError, match=message):
        outlines(validate(Part, typed))
