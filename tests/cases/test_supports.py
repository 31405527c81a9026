"""Sliding and round supports, pivots, beds and cyclic symmetry, against closed forms."""

import math
from itertools import pairwise

import numpy as np
import pytest
from support import assert_covered
from typed import NU, E, at, mm, newtons, oblong, part, sheet, solid

from proofstress import InputError, run
from proofstress.cases.kinds import analyse
from proofstress.cases.part.model import declare
from proofstress.cases.part.source import meshes_of
from proofstress.meshing.series import Remeshed
from proofstress.meshing.sizing import Refinement
from proofstress.runner import load
from proofstress.study.constraints import twins_of

ONCE = {"refine": False}
INNER, OUTER = 20, 40


def polar(radius, degrees):
    return radius * math.cos(math.radians(degrees)), radius * math.sin(math.radians(degrees))


def sector(degrees, skew=0, **more):
    """Of a ring. With a `skew`, its cuts are no planes of mirror symmetry."""
    edges = (
        (polar(OUTER, skew), "first", 0),
        (polar(OUTER, skew + degrees), "rim", OUTER),
        (polar(INNER, degrees), "second", 0),
        (polar(INNER, 0), "bore", -INNER),
    )
    corners = (
        {"x": f"{x} mm", "y": f"{y} mm", "edge": name, "arc_radius": f"{radius} mm"}
        for (x, y), name, radius in edges
    )
    return sheet(*corners, **more)


def extruded(plane):
    return {"model": "solid", "outline": plane["outline"], "extrude": plane["thickness"]}


def values(case):
    return {name: each.fem for name, each in run(case | {"mesh": ONCE}).quantities.items()}


PRESSED = [{"on": "bore", "pressure": "10 MPa"}]
LAME = {"hoop": {"value": "principal_1"}, "u": {"value": "displacement"}}
LAME_HOOP = 10 * (OUTER**2 + INNER**2) / (OUTER**2 - INNER**2)
LAME_GROWTH = INNER * (LAME_HOOP + NU * 10) / E


@pytest.mark.parametrize(
    ("geometry", "support"),
    [
        (sector(50), {"fix": ["normal"]}),
        (sector(50), {"fix": ["hoop"]}),
        (sector(60, skew=20), {"sectors": 6}),
        pytest.param(extruded(sector(50)), {"fix": ["normal"]}, marks=pytest.mark.slow),
        pytest.param(extruded(sector(60, skew=20)), {"sectors": 6}, marks=pytest.mark.slow),
    ],
)
def test_lame_in_a_sector(geometry, support):
    """The peak is a result: no zone lies along a cut."""
    result = run(part(geometry, [{"on": ["first", "second"], **support}], PRESSED, LAME))
    assert_covered(result.quantities["hoop"], LAME_HOOP)
    thinning = NU * (LAME_HOOP - 10) / E * 5 * ("extrude" in geometry)  # of half the thickness
    assert_covered(result.quantities["u"], math.hypot(LAME_GROWTH, thinning), 1e-4)


def test_each_cut_carries_the_hoop_force():
    supports = [{"on": "first", "fix": ["y"]}, {"on": "second", "fix": ["hoop"]}]
    probes = {name: {"value": f"reaction_{name}", "on": "second"} for name in "xy"}
    found = values(part(extruded(sector(50)), supports, PRESSED, probes))
    assert (found["x"], found["y"]) == pytest.approx(polar(10 * INNER * 10, 140), rel=1e-4)


def test_a_torque_crosses_the_cuts_of_a_sector():
    """A ring that is held at its bore has the shear T / (2 π r² t), which no mirror gives."""
    supports = [{"on": ["first", "second"], "sectors": 4}, {"on": "bore", "fix": ["hoop"]}]
    lever = OUTER * (math.pi / 4) / math.sin(math.pi / 4)  # of an even traction on an arc
    shear = [
        {"on": "rim", "force": newtons(*polar(1000, 135)), "at": mm(*polar(lever, 45))},
    ]
    probes = {
        "shear": {"value": "stress_rt", "at": mm(*polar(30, 0))},
        "torque": {"value": "reaction_moment_z", "about": mm(0, 0)},
    }
    result = run(part(sector(90), supports, shear, probes))
    assert_covered(result.quantities["torque"], -lever, 1e-5)
    assert_covered(result.quantities["shear"], 4 * 1000 * lever / (2 * math.pi * 30**2 * 10), 1e-4)


def test_a_moment_on_the_rim_of_a_sector_is_its_share_of_the_torque():
    supports = [{"on": ["first", "second"], "sectors": 12}, {"on": "bore", "fix": ["hoop"]}]
    probes = {"rim": {"value": "von_mises", "on": "rim"}}
    found = values(part(sector(30), supports, [{"on": "rim", "moment": "10 N*m"}], probes))
    assert found["rim"] == pytest.approx(3**0.5 * 12e4 / (2 * math.pi * OUTER**2 * 10), rel=2e-3)
    bending = [{"on": "rim", "moment": ["10 N*m", "0 N*m", "0 N*m"]}]
    with pytest.raises(InputError, match="not about the axis of the sectors"):
        run(part(extruded(sector(30)), supports, bending, probes))


def test_a_spinning_disc_from_a_sector_with_its_centre():
    corners = [(0, 0), {"x": "50 mm", "y": "0 mm", "edge": "first"}]
    x, y = mm(*polar(50, 120))
    corners.append({"x": x, "y": y, "arc_radius": "50 mm"})
    corners[0] = {"x": "0 mm", "y": "0 mm", "edge": "second"}
    probes = {"peak": {"value": "principal_1"}}
    centre = (3 + NU) / 8 * 7850e-12 * 1000**2 * 50**2
    for support in ({"sectors": 3}, {"fix": ["normal"]}):
        supports = [{"on": ["first", "second"], **support}]
        result = run(part(sheet(*corners), supports, [{"spin": "1000 rad/s"}], probes))
        assert_covered(result.quantities["peak"], centre)


def tube_along_x(occ):
    outer, inner = ((3, occ.addCylinder(0, 5, 7, 10, 0, 0, each)) for each in (OUTER, INNER))
    occ.cut([outer], [inner])


BORE, RIM = ({"faces_at": [mm(5, 5, 7 + each)]} for each in (INNER, OUTER))


@pytest.mark.parametrize("way", ["radial", "normal"])
def test_a_bore_is_widened_about_its_own_axis(tmp_path, way):
    growth = LAME_GROWTH if way == "radial" else -LAME_GROWTH
    supports = [{"on": BORE, "displacement": {way: f"{growth} mm"}}]
    probes = {"hoop": {"value": "principal_1", "on": RIM, "take": "mean"}}
    found = values(part(solid(tmp_path, tube_along_x), supports, [], probes))
    assert found["hoop"] == pytest.approx(2 * 10 * INNER**2 / (OUTER**2 - INNER**2), rel=0.01)


def test_a_bush_lets_a_shaft_turn_and_hoop_stops_it(tmp_path):
    tube, torque = (
        solid(tmp_path, tube_along_x),
        [{"on": RIM, "moment": ["1 kN*m", "0 N*m", "0 N*m"]}],
    )
    with pytest.raises(InputError, match="drive a rotation about x"):
        run(part(tube, [{"on": BORE, "fix": ["normal", "axial"]}], torque, mesh=ONCE))
    probes = {"u": {"value": "displacement", "on": RIM, "take": "mean"}}
    twist = 1e6 * 2 * (1 + NU) / (4 * math.pi * E * 10) * (INNER**-2 - OUTER**-2)
    for more in ({}, {"pivot": True}):
        found = values(part(tube, [{"on": BORE, "fix": ["hoop"], **more}], torque, probes))
        assert found["u"] == pytest.approx(twist * OUTER, rel=0.01)


BEAM = oblong(0, 200, -5, 5)
RIGIDITY, ON_TOP = E * 10 * 10**3 / 12, [{"on": at(y=5), "pressure": "0.1 MPa"}]
PIVOTS = [
    {"on": at(x=0), "fix": ["x", "y"], "pivot": True},
    {"on": at(x=200), "fix": ["y"], "pivot": True},
]


def test_a_simply_supported_beam():
    """Timoshenko and Goodier's beam under an even load of 1 N/mm."""
    probes = {
        "sag": {"value": "displacement_y", "at": mm(100, 0)},
        "stress": {"value": "stress_xx", "at": mm(100, -5)},
        "left": {"value": "reaction_y", "on": at(x=0)},
    }
    found = run(part(BEAM, PIVOTS, ON_TOP, probes)).quantities
    by_shear = 1 + 12 / 5 * (5 / 100) ** 2 * (4 / 5 + NU / 2)
    assert_covered(found["sag"], -5 * 200**4 / (384 * RIGIDITY) * by_shear, 2e-4)
    assert_covered(found["stress"], 200**2 / 8 / (1000 / 6) + 0.1 / 5, 1e-4)
    assert_covered(found["left"], 100, 1e-6)


def test_a_propped_cantilever_and_a_prop_that_sinks():
    supports = [{"on": at(x=0), "fix": ["x", "y"]}, PIVOTS[1]]
    probes = {"prop": {"value": "reaction_y", "on": at(x=200)}}
    assert values(part(BEAM, supports, ON_TOP, probes))["prop"] == pytest.approx(75, rel=2e-3)
    supports[1] = {"on": at(x=200), "displacement": {"y": "-1 mm"}, "pivot": True}
    pull = -3 * RIGIDITY / 200**3
    assert values(part(BEAM, supports, [], probes))["prop"] == pytest.approx(pull, rel=5e-3)


def test_a_shaft_on_three_bearings(tmp_path):
    """Two equal spans under their own weight: the middle takes 5/8 of it."""

    def draw(occ):
        ends = 0, 4, 150, 154, 300, 304
        pieces = [(3, occ.addCylinder(a, 0, 0, b - a, 0, 0, 5)) for a, b in pairwise(ends)]
        occ.fragment(pieces[:1], pieces[1:])

    journals = [{"faces_at": [mm(x, 0, 5)]} for x in (2, 152, 302)]
    supports = [{"on": each, "fix": ["radial"], "pivot": True} for each in journals]
    probes = {"middle": {"value": "reaction_y", "on": journals[1]}}
    gravity = [{"gravity": ["0 m/s^2", "-10 m/s^2", "0 m/s^2"]}]
    found = values(part(solid(tmp_path, draw), supports, gravity, probes))
    assert found["middle"] == pytest.approx(5 / 8 * 7850e-8 * math.pi * 25 * 300, rel=5e-3)


@pytest.mark.parametrize("geometry", [BEAM, extruded(BEAM)], ids=["plane", "solid"])
@pytest.mark.parametrize(("is_clamped", "length"), [(False, 1.0), (True, 0.6992)])
def test_euler_struts_on_pivots(geometry, is_clamped, length):
    across = ["y"] if "thickness" in geometry else ["y", "z"]
    supports = [
        {"on": at(x=0), "fix": ["x", *across], "pivot": not is_clamped},
        {"on": at(x=200), "fix": across, "pivot": True},
    ]
    loads = [{"on": at(x=200), "force": newtons(-1000, 0, 0)}]
    found = values(part(geometry, supports, loads, {"factor": {"value": "buckling_factor"}}))
    euler = math.pi**2 * RIGIDITY / (length * 200) ** 2
    # Shear and the turning of the sections lower it, by 0.8 % on pivots and 1.7 % if clamped.
    lowered = euler / (1 + euler / (E * 100) * (1 + 2 * (1 + NU) * 6 / 5))
    assert found["factor"] == pytest.approx(lowered / 1000, rel=0.01)


@pytest.mark.parametrize(("degrees", "support"), [(90, {"fix": ["normal"]}), (180, {"sectors": 2})])
def test_a_ring_buckles_in_its_sector(degrees, support):
    """Under a fluid's pressure, at 3 E I / r³."""
    corners = []
    for radius, angle, name, bulge in (
        (101, 10, "first", 0), (101, 10 + degrees / 2, "rim", 101), (101, 10 + degrees, "rim", 101),
        (99, 10 + degrees, "second", 0), (99, 10 + degrees / 2, "bore", -99), (99, 10, "bore", -99),
    ):  # fmt: skip
        x, y = mm(*polar(radius, angle))
        corners.append({"x": x, "y": y, "edge": name, "arc_radius": f"{bulge} mm"})
    supports, loads = (
        [{"on": ["first", "second"], **support}],
        [{"on": "rim", "pressure": "0.1 MPa"}],
    )
    found = values(part(sheet(*corners), supports, loads, {"factor": {"value": "buckling_factor"}}))
    assert found["factor"] == pytest.approx(3 * E * 2**3 / 12 / 100**3 / 0.1, rel=0.015)


def test_a_beam_on_an_elastic_bed():
    """Hetényi's endless beam under a force sinks by F β / 2 k, and lifts further off."""
    rail = sheet((-600, 0), (600, 0), (600, 5), (0, 5), (-600, 5))
    supports = [{"on": at(y=0), "fix": ["normal"], "bed": "0.1 N/mm^3"}]
    loads = [{"on": at(x=0, y=5), "force": newtons(0, -100)}]
    probes = {"sag": {"value": "displacement_y", "at": mm(0, 0)}, "bed": {"value": "reaction_y"}}
    result = run(part(rail, supports, loads, probes, mesh=ONCE))
    beta = (1.0 / (4 * E * 10 * 5**3 / 12)) ** 0.25
    assert result.quantities["sag"].fem == pytest.approx(-100 * beta / 2, rel=2e-3)
    assert result.quantities["bed"].fem == pytest.approx(100)
    assert any("bed of supports[1] pulls" in each for each in result.cautions)


@pytest.mark.parametrize("model", ["solid", "axisymmetric"])
def test_a_ring_in_an_elastic_housing(model):
    """The bed's pressure p is what makes Lamé's growth of the rim p / k."""
    bed = {"fix": ["radial"], "bed": "5000 N/mm^3"}
    if model == "solid":
        ring, supports = extruded(sector(60)), [{"on": ["first", "second"], "sectors": 6}]
    else:
        ring, supports = oblong(INNER, OUTER, 0, 10, model=model), []
    probes = {"u": {"value": "displacement", "at": mm(OUTER, 0, 5) if supports else mm(OUTER, 5)}}
    loads = [{"on": at(r=INNER), "pressure": "10 MPa"}]
    found = values(part(ring, [*supports, {"on": at(r=OUTER), **bed}], loads, probes))
    free = 2 * 10 * INNER**2 / (OUTER**2 - INNER**2) * OUTER / E
    compliance = OUTER / E * (LAME_HOOP / 10 - NU)
    assert found["u"] == pytest.approx(free / (1 + 5000 * compliance), rel=2e-3)


def test_a_cone_in_its_seat_is_wedged():
    """Without friction, the seat's axial reaction is the load, and an even pressure is exact."""
    plug = sheet(
        (0, 0), (10, 0), {"x": "20 mm", "y": "30 mm", "edge": "seat"}, (0, 30), model="axisymmetric"
    )
    loads = [{"on": at(y=each), "pressure": "10 MPa"} for each in (0, 30)]
    probes = {"s": {"value": "stress_hoop", "at": mm(5, 15)}, "seat": {"value": "reaction_y"}}
    found = values(part(plug, [{"on": "seat", "fix": ["normal"]}], loads, probes))
    assert (found["s"], found["seat"]) == pytest.approx((-10, 10 * math.pi * 300), rel=1e-6)


def test_the_end_of_a_sliding_face_within_a_flat_one_is_singular():
    x, y = polar(1, 30)
    turned = [
        (a * x - b * y, a * y + b * x) for a, b in ((0, 0), (20, 0), (40, 0), (40, 20), (0, 20))
    ]
    names = "side", "seat", "", "", "top"
    corners = [
        {"x": f"{a} mm", "y": f"{b} mm", "edge": e} for (a, b), e in zip(turned, names, strict=True)
    ]
    supports = [{"on": ["seat", "side"], "fix": ["normal"]}]
    case = part(
        sheet(*corners),
        supports,
        [{"on": "top", "pressure": "1 MPa"}],
        {"peak": {"value": "von_mises"}},
    )
    peak = run(case).quantities["peak"]
    assert (peak.convergence, peak.location) == ("singular", pytest.approx(turned[1], abs=1e-3))


@pytest.mark.parametrize(
    ("support", "message"),
    [
        ({"on": at(x=INNER, y=0), "fix": ["normal"]}, "found a point. normal needs an edge"),
        ({"on": at(x=INNER, y=0), "fix": ["y"], "bed": "1 N/mm^3"}, "found a point. A bed needs"),
        ({"on": "first", "fix": ["hoop"]}, r'found a line with its normal .* \["normal"\]'),
        ({"on": "bore", "fix": ["radial"], "pivot": True}, "all the way round"),
        ({"on": ["first", "second"], "sectors": 5}, "72° does not .* sectors = 6"),
        ({"on": ["first", "bore"], "sectors": 6}, "concave arc of radius 20 mm.*Pick every face"),
        ({"on": "first", "sectors": 6, "fix": ["x"]}, "a support of its own"),
        ({"on": "first", "fix": ["x"], "through": mm(0, 0)}, "axis and through belong"),
        ({"on": "first", "fix": ["x"], "pivot": True, "bed": "1 N/mm^3"}, "no pivot"),
        ({"on": "bore", "displacement": {"radial": "1 mm", "normal": "1 mm"}}, "another displ"),
    ],
)
def test_a_support_that_does_not_suit_is_refused(support, message):
    with pytest.raises(InputError, match=message):
        run(part(sector(60, skew=20), [support], PRESSED, mesh=ONCE))


@pytest.mark.parametrize("cuts", [{"sectors": 18}, {"fix": ["normal"]}])
@pytest.mark.parametrize("way", ["radial", "normal", "x"])
def test_a_radial_pivot_may_not_take_the_pressure_in_a_narrow_sector(cuts, way):
    supports = [{"on": ["first", "second"], **cuts}, {"on": "bore", "fix": [way], "pivot": True}]
    with pytest.raises(InputError, match="as the two cuts of this sector do already"):
        run(part(sector(20), supports, PRESSED, mesh=ONCE))


def test_a_narrow_saddle_is_a_pivot():
    supports = [{"on": "bore", "fix": ["radial"], "pivot": True}]
    case = part(sector(20), supports, [{"on": "rim", "pressure": "1 MPa"}], mesh=ONCE)
    assert run(case).listings["free_body"].rows[1][2] == pytest.approx(
        10 * OUTER * math.sin(math.radians(20)), rel=1e-3
    )


@pytest.mark.parametrize("on", [["a", "b"], {"edges_at": [mm(0, 0), mm(200, 0)]}])
def test_two_bearings_are_not_one_pivot(on):
    holes = [{"centre": mm(x, 0), "diameter": "8 mm", "edge": n} for x, n in ((20, "a"), (32, "b"))]
    supports = [{"on": on, "fix": ["x", "y"], "pivot": True}]
    with pytest.raises(InputError, match="Give each a support of its own"):
        run(part(oblong(0, 200, -5, 5, holes=holes), supports, ON_TOP, mesh=ONCE))


def test_one_pivot_does_not_hold_a_beam():
    with pytest.raises(InputError, match=r"drive a rotation about z through \(0, 0\)"):
        run(part(BEAM, PIVOTS[:1], ON_TOP, mesh=ONCE))


def test_gravity_across_the_axis_is_not_alike_in_all_sectors():
    supports = [{"on": ["first", "second"], "sectors": 6}]
    with pytest.raises(InputError, match=r"loads\[1\].gravity: is not along the axis"):
        run(part(sector(60), supports, [{"gravity": ["0 m/s^2", "-10 m/s^2"]}]))


def test_a_shrink_fit_in_a_sector():
    """Contact is condensed onto the unknowns that the inclined supports leave."""

    def ring(inner, outer):
        corners = ((outer, 0, 0), (outer, 50, outer), (inner, 50, 0), (inner, 0, -inner))
        places = [(mm(*polar(radius, degrees)), arc) for radius, degrees, arc in corners]
        return {"outline": [{"x": x, "y": y, "arc_radius": f"{e} mm"} for (x, y), e in places]}

    cuts = {"edges_at": [mm(*polar(radius, angle)) for radius in (15, 30) for angle in (0, 50)]}
    probes = {"p": {"value": "contact_pressure", "take": "mean"}}
    case = part(
        {"model": "plane-stress", "thickness": "10 mm"},
        [{"on": cuts, "fix": ["normal"]}],
        [],
        probes,
    )
    case["bodies"] = {"hub": ring(INNER, OUTER), "shaft": ring(10, INNER)}
    case["contacts"] = [{"bodies": ["hub", "shaft"], "interference": "20 um"}]
    assert values(case)["p"] == pytest.approx(E * 0.02 / (2 * INNER) / (2 * 5 / 3), rel=2e-3)


@pytest.mark.parametrize("form", [dict, extruded])
def test_cuts_that_are_typed_to_four_decimals_are_meshed_alike(form):
    geometry = sector(20)
    for corner in geometry["outline"]:
        corner |= {name: f"{float(corner[name].split()[0]):.4f} mm" for name in "xy"}
    case = part(form(geometry), [{"on": ["first", "second"], "sectors": 18}], PRESSED, LAME)
    analysis = analyse(*load(case, {}))
    model = declare(analysis.case, analysis.axes, meshes_of(analysis.case)[0])
    near_one_cut = Refinement(np.array([[INNER, 0.0, 0.0]]), 0.3, 1.0)
    mesh = Remeshed.mesh(model.meshes, 1, [near_one_cut])
    assert len(twins_of(model.sector, mesh).tied)


def test_a_load_towards_one_side_is_not_alike_in_all_sectors():
    def pushed(**load):
        supports = [{"on": ["first", "second"], "sectors": 6}]
        return run(part(sector(60), supports, [{"on": "bore", **load}], mesh=ONCE))

    force = newtons(*polar(1000, 30))
    with pytest.raises(InputError, match="bearing: acts on one side of a ring"):
        pushed(bearing=force)
    with pytest.raises(InputError, match="at: lies on the axis"):
        pushed(force=force, at=mm(0, 0))
    with pytest.raises(InputError, match="pressure: differs between the two cuts"):
        pushed(pressure="x * 1 MPa/mm")
    assert pushed(pressure="r * 1 MPa/mm").quantities
    assert any("turns with each sector" in each for each in pushed(force=force).cautions)
