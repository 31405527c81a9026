"""Axisymmetric parts under side forces and bending moments, against beam theory."""

import math

import numpy as np
import pytest
from support import assert_covered
from typed import MATERIAL, NU, E, at, mm, newtons, part

import proofstress
from proofstress.errors import InputError
from proofstress.postprocess.circumference import Extreme
from proofstress.postprocess.fields import component, von_mises

R, L, F = 10, 200, 1000
AREA, INERTIA = math.pi * R**2, math.pi * R**4 / 4
MODULUS, G = INERTIA / R, E / (2 * (1 + NU))
SHEAR_AREA = AREA * 6 * (1 + NU) / (7 + 6 * NU)  # Cowper's
ONE_MESH = {"refine": False, "size": "4 mm"}
CLAMPED = [{"on": at(z=0), "fix": ["radial", "axial", "hoop"]}]
TIP = [{"on": at(z=L), "side_force": f"{F} N"}]


def turned(*corners, **keys):
    """Each corner is r, z and perhaps the name of the edge that arrives there."""
    outline = [
        each
        if isinstance(each, dict)
        else {"r": f"{each[0]} mm", "z": f"{each[1]} mm"} | ({"edge": each[2]} if each[2:] else {})
        for each in corners
    ]
    return {"outline": outline, **(keys or {"model": "axisymmetric"})}


BAR = turned((0, 0), (R, 0), (R, L), (0, L))
SHAFT = turned(
    *((0, -5), (R, -5), (R, 5, "left"), (R, 55), (R, 65, "gear")),
    *((R, L - 5), (R, L + 5, "right"), (0, L + 5)),
)
BEARINGS = [
    {"on": "left", "fix": ["radial", "axial"], "pivot": True},
    {"on": "right", "fix": ["radial"], "pivot": True},
]


def probe(value, place=None, **keys):
    return {"value": value, **({"at": mm(*place)} if place else {}), **keys}


def values(*case, **keys):
    quantities = proofstress.run(part(*case, mesh=ONE_MESH, **keys)).quantities
    return {name: quantities[name].fem for name in case[3]}


def test_the_worst_angle_is_found_between_the_planes_of_symmetry():
    both = np.random.default_rng(1).normal(size=(200, 12))
    angles = np.linspace(0, math.tau, 3601)[:, None, None]
    waves = np.where(np.arange(6) < 4, np.cos(angles), np.sin(angles))
    every = np.array([von_mises(each) for each in both[:, :6] + waves * both[:, 6:]])
    assert Extreme(von_mises)(both) == pytest.approx(every.max(axis=0), rel=1e-4)
    assert Extreme(component(4), -1)(both) == pytest.approx(both[:, 4] - abs(both[:, 10]))


def test_a_cantilever_has_the_stress_the_deflection_and_the_reactions_of_beam_theory():
    middle, shear = {"section": at(z=L / 2)}, F / AREA / (1 + NU)
    expected = {
        "fibre": (probe("stress_axial", (R, L / 2)), F * L / 2 / MODULUS),
        # Saint-Venant's flexure, in Timoshenko and Goodier's Theory of Elasticity
        "centre": (probe("stress_rz", (0, L / 2)), (3 + 2 * NU) / 2 * shear),
        "flank": (probe("stress_tz", (R, L / 2)), (1 + 2 * NU) * shear),
        "bending": (probe("stress_axial", take="bending", **middle), F * L / 2 / MODULUS),
        "shear": (probe("stress_rz", take="membrane", **middle), F / AREA),
        "line": (probe("stress_axial", along=[mm(R, 50), mm(0, 50)]), F * 150 / MODULUS),
        "tip": (
            probe("displacement_r", (0, L)),
            F * L**3 / (3 * E * INERTIA) + F * L / G / SHEAR_AREA,
        ),
        "force": (probe("reaction_side_force"), -F),
        "moment": (probe("reaction_bending_moment", on=at(z=0)), -F * L / 1000),
    }
    found = values(BAR, CLAMPED, TIP, {name: each for name, (each, _) in expected.items()})
    assert found == pytest.approx({name: each for name, (_, each) in expected.items()}, rel=0.01)


@pytest.mark.parametrize("sense", [1, -1])
def test_bending_is_superposed_on_thrust_and_torque_on_whichever_side_is_worse(sense):
    loads = [
        {"on": at(z=z), "bending_moment": f"{sense * way * 60} N*m", "moment": f"{way * 90} N*m"}
        | {"force": newtons(0, way * -9000)}
        for z, way in ((0, -1), (L, 1))
    ]
    probes = {
        "high": probe("stress_axial", take="max"),
        "low": probe("stress_axial", take="min"),
        "limited": probe("stress_axial", limit="1 GPa"),
        "here": probe("stress_axial", (R, 70)),
        "mean": probe("stress_axial", on=at(r=R), take="mean"),
        "membrane": probe("stress_axial", section=at(z=70), take="membrane"),
        "mises": probe("von_mises"),
    }
    thrust, bending, twist = -9000 / AREA, 60e3 / MODULUS, 45e3 / MODULUS
    expected = dict.fromkeys(probes, thrust - bending) | {"high": thrust + bending}
    expected |= {"membrane": thrust, "mises": math.hypot(thrust - bending, 3**0.5 * twist)}
    assert values(BAR, [], loads, probes) == pytest.approx(expected, rel=1e-4)


def test_a_moment_turns_as_a_side_force_beyond_it_does():
    loads = [*TIP, {"on": at(z=L), "bending_moment": "50 N*m"}]
    found = values(BAR, CLAMPED, loads, {"root": probe("stress_axial", (R, 50))})
    assert found["root"] == pytest.approx((F * 150 + 50e3) / MODULUS, rel=1e-3)


def test_a_shaft_on_two_bearings_is_simply_supported_and_free_to_contract():
    loads = [{"on": "gear", "side_force": f"{F} N"}]
    loads += [{"on": at(z=z), "force": newtons(0, e * 2e4)} for z, e in ((-5, -1), (L + 5, 1))]
    probes = {name: probe("reaction_side_force", on=name) for name in ("left", "right")}
    probes |= {"fibre": probe("stress_axial", (R, 100)), "sag": probe("displacement_r", (0, 60))}
    probes |= {"hoop": probe("stress_hoop", (0, L))}
    found = values(SHAFT, BEARINGS, loads, probes)
    assert abs(found.pop("hoop")) < 0.1
    sag = F * (60 * 140) ** 2 / (3 * E * INERTIA * L) + F * 60 * 140 / L / (G * SHEAR_AREA)
    expected = {"left": -700, "right": -300, "fibre": 3e4 / MODULUS + 2e4 / AREA, "sag": sag}
    assert found == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("strength", "passed"), [(245, False), (330, True)])
def test_the_structural_stress_at_a_clamp_takes_the_bending(strength, passed):
    """Beam theory has 255 MPa there."""
    material = MATERIAL | {"yield_strength": f"{strength} MPa"}
    result = proofstress.run(part(BAR, CLAMPED, TIP, material=material))
    assert result.quantities["greatest_stress"].convergence == "singular"
    assert result.quantities["structural_stress"].fem == pytest.approx(F * L / MODULUS, rel=0.08)
    assert result.checks["strength"].passed is passed
    assert any("reverses in each turn" in each for each in result.not_checked)


def shoulder(**keys):
    fillet = {"r": "10 mm", "z": "30 mm", "fillet": "2 mm", "fillet_name": "root"}
    return turned((0, 0), (15, 0), (15, 30), fillet, (10, 60), (0, 60), **keys)


def bent_shoulder():
    loads = [{"on": at(z=z), "bending_moment": f"{e} N*m"} for z, e in ((0, -100), (60, 100))]
    case = part(shoulder(), [], loads, {"peak": probe("principal_1", on="root")})
    return proofstress.run(case).quantities["peak"]


def test_a_shoulder_has_its_published_factor():
    """By the fit of Tipton, Sorem and Rolovic (1996). Other fits lie up to 5 % under it."""
    k, sharpness = 1.5, 0.1  # D/d and r/d
    root = math.sqrt((-0.14 - 0.363 * k**2 + 0.503 * k**4) / (1 - 2.39 * k**2 + 3.368 * k**4))
    factor = 0.632 + 0.377 * k**-4.4 + root / math.sqrt(sharpness)
    assert bent_shoulder().fem == pytest.approx(factor * 1e5 / MODULUS, rel=0.02)


@pytest.mark.slow
def test_a_shoulder_has_the_same_peak_as_a_solid():
    """A quarter of it, in a moment's plane of symmetry and in its plane of antisymmetry."""
    supports = [{"on": "start face", "fix": ["y"]}, {"on": "end face", "fix": ["y", "z"]}]
    supports += [{"on": at(z=0), "fix": ["z"]}]
    loads = [{"on": at(z=60), "pressure": f"-x * {1e5 / INERTIA} MPa/mm"}]
    case = part(
        shoulder(revolve="90 deg"), supports, loads, {"peak": probe("principal_1", on="root")}
    )
    solid, harmonic = proofstress.run(case).quantities["peak"], bent_shoulder()
    assert_covered(solid, harmonic.fem, harmonic.fem_error / harmonic.fem)


def test_the_free_body_of_a_bent_shaft():
    loads = [
        {"on": "gear", "side_force": f"{F} N"},
        {"on": at(z=L + 5), "bending_moment": "20 N*m", "force": newtons(0, 500)},
    ]
    table = proofstress.run(part(SHAFT, BEARINGS, loads, mesh=ONE_MESH)).listings["free_body"]
    assert table.columns[2::2] == ["Fz, N", "Side force, N"]
    expected = [[500, 0, 0], [0, F, 0], [0, 0, 20], [-500, -600, 0], [0, -400, 0], [0, 0, 0]]
    found = [[row[2], *row[4:]] for row in table.rows]
    assert np.array(found) == pytest.approx(np.array(expected), abs=0.1)


def test_load_cases_of_a_bent_shaft_and_the_range_between_them():
    """Half a turn reverses the bending, and leaves the thrust."""
    moments = {"up": 60, "down": -60, "idle": 0}
    loads = [
        {"on": at(z=z), "bending_moment": f"{way * moment} N*m", "case": name}
        for name, moment in moments.items()
        for z, way in ((0, -1), (L, 1))
    ]
    loads += [{"on": at(z=z), "force": newtons(0, e * 9000)} for z, e in ((0, -1), (L, 1))]
    probes = {"s": probe("stress_axial", (R, 70))}
    probes |= {"swing": probe("stress_axial", (R, 70), between=["idle", "up"])}
    found = proofstress.run(part(BAR, [], loads, probes, mesh=ONE_MESH)).quantities
    thrust, bending = 9000 / AREA, 60e3 / MODULUS
    expected = {"down.s": thrust + bending, "idle.s": thrust, "swing": bending}
    expected |= {"stress_range": 2 * bending}
    assert {name: found[name].fem for name in expected} == pytest.approx(expected, rel=1e-4)


def test_a_bent_shaft_is_pictured_with_its_bending(tmp_path):
    result = proofstress.run(part(BAR, CLAMPED, TIP, mesh=ONE_MESH), out=tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert not result.errors
    assert "the worst round its circumference" in page
    assert (tmp_path / "figures" / "cutaway.png").exists()


def test_a_rise_in_x_is_still_one_in_the_radius():
    def warmed(rise):
        probes = {"s": probe("stress_hoop", (R, 100))}
        material = MATERIAL | {"expansion": "1e-5 1/K"}
        loads = [{"temperature_rise": rise}]
        return proofstress.run(part(BAR, [], loads, probes, mesh=ONE_MESH, material=material))

    in_x, in_r = warmed("x * 2 K/mm"), warmed("r * 2 K/mm")
    long_cylinder = -E * 1e-5 * 2 * R / 3 / (1 - NU)
    assert in_x.quantities["s"].fem == pytest.approx(long_cylinder, rel=0.01)
    assert ["x as the radius" in " ".join(each.cautions) for each in (in_x, in_r)] == [True, False]


def test_side_loads_that_nearly_balance_fail_the_check_of_equilibrium():
    loads = [{"on": at(z=z), "bending_moment": f"{e} N*m"} for z, e in ((0, -100), (L, 100))]
    loads += [{"on": at(r=R), "side_force": "60 N"}]
    result = proofstress.run(part(BAR, [], loads, mesh=ONE_MESH))
    assert result.checks["equilibrium"].passed is False


@pytest.mark.parametrize(("thrust", "pulls"), [(0, "50 %"), (-9000, None)])
def test_a_bed_pulls_on_the_side_that_bending_lifts(thrust, pulls):
    """Under the thrust, the resultant lies within the kern."""
    bed = [{"on": at(z=0), "fix": ["axial"], "bed": "1000 N/mm^3"}]
    loads = [{"on": at(z=L), "bending_moment": "20 N*m", "force": newtons(0, thrust)}]
    cautions = proofstress.run(part(BAR, bed, loads, mesh=ONE_MESH)).cautions
    assert [pulls in each for each in cautions if "lifts off" in each] == [True] * bool(pulls)


def test_a_radial_force_is_told_from_a_side_force():
    loads = [{"on": at(z=L), "force": newtons(F, 0)}]
    result = proofstress.run(part(BAR, CLAMPED, loads, mesh=ONE_MESH))
    assert any("type side_force" in each for each in result.cautions)


@pytest.mark.parametrize(
    ("load", "left"), [({"temperature_rise": "9 K"}, "axial force"), ({"spin": "9 rpm"}, "spin")]
)
def test_what_deflection_adds_to_the_bending_is_listed_as_not_checked(load, left):
    result = proofstress.run(part(BAR, CLAMPED, [*TIP, load]), hand_only=True)
    assert any(f"{left} adds as the part deflects" in each for each in result.not_checked)


def test_a_gap_that_closes_on_the_far_side_fails():
    corners = [(0, 0), (20, 0), (20, L), (10.1, L), (10.1, 10), (R, 10), (R, L), (0, L)]
    loads = [{"on": {"edges_at": [mm(5, L)]}, "side_force": f"-{F} N"}]
    result = proofstress.run(part(turned(*corners), CLAMPED, loads, mesh={"refine": False}))
    assert result.checks["interpenetration"].passed is False


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"geometry": turned((0, 0), (R, 0), (R, L), (0, L), revolve="360 deg")},
            "force or moment",
        ),
        ({"contacts": [{"bodies": "part", "plane": at(z=0)}]}, "not solved together with contacts"),
        ({"supports": [*CLAMPED, {"on": at(r=0), "fix": ["r"]}]}, "keep that from bending"),
        ({"supports": [{"on": at(r=R), "fix": ["radial"], "pivot": True}]}, "shift or a tilt"),
        ({"supports": [{"on": at(z=0), "fix": ["axial"]}]}, "shift or a tilt"),
        ({"loads": [{"on": at(r=0), "side_force": "1 N"}]}, "lies on the axis"),
        ({"loads": [{"on": at(r=R), "pressure": "1 MPa * x / r"}]}, "Nothing varies round"),
        ({"probes": {"a": probe("reaction_r")}}, "reaction_side_force"),
        (
            {"probes": {"a": probe("reaction_side_force")}, "loads": [{"spin": "9 rpm"}]},
            "needs a side_force",
        ),
    ],
)
def test_what_cannot_be_honoured_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        proofstress.run(part(BAR, CLAMPED, TIP, mesh=ONE_MESH) | change)
