"""Bearing loads, levers and varying pressure, against statics and closed forms."""

import math

import numpy as np
import pytest
from support import assert_covered
from typed import at, mm, newtons, oblong, part, sheet, solid

from proofstress import InputError, run

ONCE = {"refine": False}
CLAMPED = [{"on": at(x=-100), "fix": ["x", "y"]}]
BORE = {"centre": mm(0, 0), "diameter": "20 mm", "edge": "bore"}
LUG = oblong(-100, 20, -20, 20, holes=[BORE])


def reactions(case, *names, about=(0, 0, 0)):
    probes = {name: {"value": f"reaction_{name}"} for name in names}
    for name in (name for name in names if "moment" in name):
        probes[name]["about"] = mm(*about)
    result = run(case | {"probes": probes, "mesh": ONCE})
    return [result.quantities[name].fem for name in names]


def test_a_bearing_load_presses_by_the_cosine():
    """p = 2 F cos θ / (π r t), and nothing on the other half."""
    places = {"crest": 0, "flank": 60, "behind": 180}
    probes = {
        name: {"value": "stress_rr", "at": mm(10 * math.cos(e), 10 * math.sin(e))}
        for name, e in zip(places, np.radians([*places.values()]), strict=True)
    }
    result = run(part(LUG, CLAMPED, [{"on": "bore", "bearing": newtons(20e3, 0)}], probes))
    crest = 2 * 20e3 / (math.pi * 10 * 10)
    assert_covered(result.quantities["crest"], -crest)
    assert_covered(result.quantities["flank"], -crest / 2)
    assert abs(result.quantities["behind"].fem) < 0.002 * crest
    assert not result.cautions


def test_half_a_lug_takes_half_the_bearing_load():
    ends = mm(0, 10), mm(10, 0)
    arc = [{"x": x, "y": y, "arc_radius": "-10 mm", "edge": "bore"} for x, y in ends]
    half = sheet((-100, 0), (-10, 0), *arc, (20, 0), (20, 20), (-100, 20))
    supports = [*CLAMPED, {"on": at(y=0), "fix": ["y"]}]
    probes = {"crest": {"value": "stress_xx", "at": mm(10, 0)}}
    loads = [{"on": "bore", "bearing": newtons(10e3, 0)}]
    result = run(part(half, supports, loads, probes))
    assert_covered(result.quantities["crest"], -2 * 20e3 / (math.pi * 10 * 10))
    with pytest.raises(InputError, match=r"loads\[1\].on: does not hold the half"):
        run(part(half, CLAMPED, loads, probes))


def test_a_bearing_load_on_a_keyed_bore_sums_to_its_force(tmp_path):
    def draw(occ):
        block, bore = occ.addBox(-100, -20, 0, 120, 40, 10), occ.addCylinder(0, 0, 0, 0, 0, 10, 10)
        occ.cut([(3, block)], [(3, bore), (3, occ.addBox(0, -2, 0, 13, 4, 10))])

    on = {"faces_at": [mm(0, 10, 5), mm(0, -10, 5)]}
    supports = [{"on": at(x=-100), "fix": ["x", "y", "z"]}]
    case = part(solid(tmp_path, draw), supports, [{"on": on, "bearing": newtons(4e3, 3e3, 0)}])
    found = reactions(case, "x", "y", "moment_z")
    assert found == pytest.approx([-4e3, -3e3, 0], abs=0.05)


@pytest.mark.parametrize(("on", "cautioned"), [("bore", True), (at(x=20), False)])
def test_an_even_force_across_a_bore_is_cautioned(on, cautioned):
    result = run(part(LUG, CLAMPED, [{"on": on, "force": newtons(20e3, 0)}], mesh=ONCE))
    assert any("type bearing" in each for each in result.cautions) == cautioned


@pytest.mark.parametrize(
    ("holding", "load", "cautioned"),
    [
        ({"fix": ["x", "y"]}, {"on": at(x=-100), "force": newtons(-1e3, 0)}, True),
        ({"fix": ["radial"], "pivot": True}, {"on": at(x=-100), "force": newtons(-1e3, 0)}, True),
        ({"fix": ["x", "y"]}, {"on": at(x=-100), "moment": "1 N*m"}, False),
        ({"displacement": {"radial": "0.01 mm"}}, None, False),
    ],
)
def test_a_support_that_pulls_across_a_bore_is_cautioned(holding, load, cautioned):
    """A lug that has 556 MPa under a bearing load has 141 if it is held by its bore instead."""
    result = run(part(LUG, [{"on": "bore", **holding}], [load] if load else [], mesh=ONCE))
    assert any("holds a bore all round" in each for each in result.cautions) == cautioned


def test_a_lever_bends_a_beam_by_its_moment():
    """1 kN at 300 mm beyond the end, and 500 N along a line 40 mm above the axis."""
    loads = [{"on": at(x=0), "force": newtons(500, -1000), "at": mm(300, 40)}]
    probes = {"top": {"value": "stress_xx", "at": mm(-50, 10)}}
    result = run(part(oblong(-100, 0, -10, 10), CLAMPED, loads, probes))
    moment = 1000 * 350 + 500 * 40
    assert_covered(result.quantities["top"], moment / (10 * 20**2 / 6) + 500 / 200, 1e-4)


def test_a_crank_twists_and_bends_a_solid(tmp_path):
    rod = solid(tmp_path, lambda occ: occ.addCylinder(0, 0, 0, 40, 0, 0, 10))
    force, point = np.array([100, -200, 300]), np.array([70, 150, -20])
    loads = [{"on": at(x=40), "force": newtons(*force), "at": mm(*point)}]
    case = part(rod, [{"on": at(x=0), "fix": ["x", "y", "z"]}], loads)
    found = reactions(case, "y", "moment_x", "moment_y", "moment_z")
    assert found == pytest.approx([200, *-np.cross(point, force) / 1000], rel=1e-5)


def test_water_behind_a_wall():
    """The thrust is ρ g h² / 2, and acts at a third of the depth."""
    loads = [{"on": at(x=0), "pressure": "rho * g * max(h - y, 0 mm)"}]
    case = part(
        oblong(0, 200, 0, 2500, thickness=1000), [{"on": at(y=0), "fix": ["x", "y"]}], loads
    )
    case["parameters"] = {"rho": "1000 kg/m^3", "g": "9.81 m/s^2", "h": "2 m"}
    thrust = 1000 * 9.81 * 2**2 / 2
    assert reactions(case, "x", "moment_z") == pytest.approx([-thrust, thrust * 2 / 3], rel=1e-4)


def test_water_in_a_tank_and_a_stored_case_that_runs_again():
    """Far from its ends, Lamé holds at each depth."""
    loads = [{"on": at(r=100), "pressure": "0.01 MPa/mm * (400 mm - z)"}]
    probes = {"hoop": {"value": "stress_hoop", "at": mm(100, 150)}}
    wall = oblong(100, 105, 0, 400, model="axisymmetric")
    result = run(part(wall, [{"on": at(z=0), "fix": ["z"]}], loads, probes))
    assert_covered(result.quantities["hoop"], 2.5 * (105**2 + 100**2) / (105**2 - 100**2), 1e-4)
    assert run(result.inputs, hand_only=True).input_hash == result.input_hash


@pytest.mark.parametrize(("depth", "cautioned"), [("-y", True), ("max(-y, 0 mm)", False)])
def test_suction_above_the_water_is_cautioned(depth, cautioned):
    loads = [{"on": at(x=20), "pressure": f"9.81 kPa/m * ({depth})"}]
    result = run(part(LUG, CLAMPED, loads, mesh=ONCE))
    assert any("changes its sign" in each for each in result.cautions) == cautioned


def test_a_parameter_called_r_is_no_coordinate():
    case = part(LUG, CLAMPED, [{"on": at(x=20), "pressure": "1 kN / r^2"}])
    assert reactions(case | {"parameters": {"r": "10 mm"}}, "x") == pytest.approx([4000])


@pytest.mark.parametrize(
    ("load", "message"),
    [
        ({"on": at(x=20), "bearing": newtons(1, 0)}, "found a line with its normal along x.*force"),
        ({"on": at(x=20, y=20), "bearing": newtons(1, 0)}, "found a point"),
        ({"on": at(x=20, y=20), "force": newtons(1, 0), "at": mm(0, 0)}, "no lever arm"),
        ({"on": "bore", "bearing": newtons(1, 0), "at": mm(0, 0)}, "at belongs to force"),
        ({"on": "bore", "pressure": "2 * y"}, r"loads\[1\].pressure.*MPa is needed"),
        ({"on": "bore", "pressure": "1 MPa * sqrt(y / r)"}, "pressure: It has no finite value"),
    ],
)
def test_a_load_that_does_not_suit_is_refused(load, message):
    with pytest.raises(InputError, match=message):
        run(part(LUG, CLAMPED, [load], mesh=ONCE))


def test_a_bearing_load_needs_as_much_of_each_ear(tmp_path):
    def draw(occ):
        block = [(3, occ.addBox(-30, -15, -15, 45, 30, 30))]
        halves = [(3, occ.addCylinder(0, 0, -20, 0, 0, 40, 6, angle=math.pi)) for _ in range(2)]
        occ.rotate(halves[1:], 0, 0, 0, 0, 0, 1, math.pi)
        occ.cut(block, [(3, occ.addBox(-15, -20, -7, 50, 40, 14)), *halves])

    on = {"faces_at": [mm(0, 6, 11), mm(0, -6, 11), mm(0, 6, -11)]}
    supports = [{"on": at(x=-30), "fix": ["x", "y", "z"]}]
    case = part(solid(tmp_path, draw), supports, [{"on": on, "bearing": newtons(1e3, 0, 0)}])
    with pytest.raises(InputError, match="more of one round face than of another"):
        run(case)
    on["whole"] = True
    assert reactions(case, "x", "moment_y") == pytest.approx([-1e3, 0], abs=0.01)
