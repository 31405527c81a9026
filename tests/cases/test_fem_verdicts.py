"""Parts that invite a wrong PASS. Each right value is from statics or a closed form."""

from math import pi, sqrt

import pytest
from support import DATA, assert_covered

from proofstress import InputError, run
from proofstress.inputs.casefile import read_case, with_overrides

slow = pytest.mark.slow


def fault(name, overrides=None):
    return with_overrides(read_case(DATA / "verdicts" / f"{name}.toml"), overrides or {})


def failed(result):
    return {name for name, each in result.checks.items() if each.passed is False}


def fem(result, name):
    return result.quantities[name].fem


def strength_of(case, body):
    material = case["bodies"][body]["material"] if body else case["material"]
    return float(material["yield_strength"].removesuffix(" MPa"))


# The case, the body that is too weak, and the least and the most that its checked stress may be.
OVERSTRESSED = [
    ("neck", "", 300, 600),  # F/A of the ligament
    ("hidden-fillet", "", 525, 555),  # 538 without the sharp shoulder
    ("hole-corner", "", 295, 310),  # as hole-smooth
    ("hole-smooth", "", 270, 310),  # Kirsch gives 3 x 90 far from any edge
    ("missed-neck", "", 297, 310),  # M/W
    pytest.param("faceted-hole", "", 400, 520, marks=slow),  # Kirsch, 3 x 150
    ("plane-overlap", "", 536, 540),  # von Mises of 50 and -(525 - 15) MPa is 536.7
    ("earlier-step", "", 399, 440),  # F/A, before most of the load is taken off
    pytest.param("normal-patch", "", 570, 720, marks=slow),  # the pressure itself
    pytest.param("oblique-patch", "", 570, 720, marks=slow),
    ("shear-patch", "", 400 * sqrt(3), 1400),  # the traction itself
    pytest.param("support-patch", "", 600, 1200, marks=slow),  # it bears 600 MPa
    pytest.param("support-clamped-patch", "", 300, 600, marks=slow),  # it bears 300 MPa
    ("tapered-cantilever", "", 252, 275),  # M/W at the root is 255
    ("taper-with-head", "", 252, 275),
    ("waisted-clamped", "", 258, 300),  # qL²/12 over W is 260
    ("weld-at-clamp", "a", 238, 310),  # M/W is 240
    ("half-patch", "", 570, 720),  # the pressure itself, beside a plane of symmetry
    ("axis-patch", "", 590, 620),  # Love: two thirds of 900 MPa, under the middle
    pytest.param("axis-torque-patch", "", 600, 750, marks=slow),  # 689 at its very rim
    pytest.param("half-support", "", 600, 1100, marks=slow),  # it bears 600 MPa
    ("hot-spot-in-zone", "", 350, 380),  # E α ΔT/2 is 378, far from any edge
    ("sharp-opposite-fillet", "", 260, 320),  # F/A + M/W is 260
    pytest.param("coating-heat", "a", 360, 420, marks=slow),  # E Δα ΔT is 378, on a rigid base
]


@pytest.mark.parametrize(("name", "body", "least", "most"), OVERSTRESSED)
def test_an_overstressed_part_fails_and_passes_in_a_stronger_material(name, body, least, most):
    result, check = run(case := fault(name)), f"{body}.strength".lstrip(".")
    assert (result.status, failed(result)) == ("fail", {check})
    assert least <= result.checks[check].utilisation * strength_of(case, body) <= most

    table = f"bodies.{body}.material" if body else "material"
    assert run(fault(name, {f"{table}.yield_strength": f"{most * 1.01} MPa"})).status == "pass"


@slow
def test_a_glue_line_is_judged_through_its_own_section():
    result = run(fault("glue-bending", {"mesh.max_levels": 3}))
    assert fem(result, "a.structural_stress") == pytest.approx(60, rel=0.01)  # M/W
    assert "a.strength" in failed(result)


@slow
def test_the_zone_of_a_clamp_does_not_hide_a_contact_beside_it():
    assert "b.strength" in failed(run(fault("hertz-in-zone", {"mesh.tolerance": 0.05})))


def test_a_fit_says_that_a_slender_end_may_buckle():
    left = run(fault("slender-push"), hand_only=True).not_checked
    assert any("Buckling" in each for each in left)


def test_a_solid_stub_on_its_clamp_is_no_false_alarm():
    result = run(fault("stub-pull"))
    assert result.status == "pass"
    assert 50 <= result.checks["strength"].utilisation * 235 <= 70  # it is pulled by 50 MPa


@slow
def test_a_point_support_at_an_acute_tip_gets_a_verdict():
    result = run(fault("knife-support", {"mesh.max_levels": 3}))
    assert result.status == "fail"
    assert fem(result, "r") == pytest.approx(20_000)


def test_a_strut_past_eulers_load_fails():
    euler = 4.4934**2 * 210e3 * 10 * 10**3 / 12 / 1000**2  # clamped, and pinned at its other end
    result = run(fault("strut"))
    assert result.status == "fail"
    assert "buckling" in failed(result)
    assert fem(result, "buckling_factor") == pytest.approx(euler / 20e3, rel=0.01)


def test_a_flat_ended_strut_on_a_plane_is_a_flagpole():
    result = run(fault("strut-on-plane"))
    assert "buckling" in failed(result)
    flagpole = pi**2 * 210e3 * 4**2 / (48 * 500**2) / 2
    assert fem(result, "buckling_factor") == pytest.approx(flagpole, rel=0.02)


def test_grey_iron_is_checked_in_compression():
    assert "compression" in failed(run(fault("iron-compression")))
    sound = fault("iron-compression", {"loads[1].pressure": "100 MPa"})
    assert run(sound).status == "pass"


def test_heat_does_not_hide_a_missing_support():
    with pytest.raises(InputError, match="along y"):
        run(fault("heat-hides-missing-support"))


def test_a_small_load_that_nothing_holds_fails_beside_large_ones_that_balance():
    assert "equilibrium" in failed(run(fault("imbalance-arm")))


@pytest.mark.parametrize("name", ["slot-closes", "contact-on-part"])
def test_faces_that_pass_through_each_other_fail(name):
    assert "interpenetration" in failed(run(fault(name)))


def test_a_slot_that_stays_open_passes():
    case = fault("slot-closes")
    closed = run(case).checks["interpenetration"].utilisation
    case["loads"][0]["force"] = ["0 N", "-15 N"]
    result = run(case)
    assert result.checks["interpenetration"].utilisation == pytest.approx(
        15 / 50 * closed, rel=0.01
    )
    assert not failed(result)


def test_a_limit_takes_the_greatest_magnitude():
    result = run(fault("limit-deflection"))
    assert failed(result) == {"deflection"}
    assert fem(result, "deflection") == pytest.approx(-0.952, rel=0.015)  # FL³/3EI


@pytest.mark.parametrize(
    ("name", "left"),
    [("signed-max", "other extreme of u"), ("steps-limit", "before the last step")],
)
def test_what_a_limit_does_not_cover_is_named(name, left):
    assert any(left in each for each in run(fault(name), hand_only=True).not_checked)


def test_a_line_is_read_at_its_worse_end_and_hoop_stress_by_equilibrium():
    result = run(fault("linearised"))
    for name in ("inside_out", "outside_in"):
        assert fem(result, name) == pytest.approx(156.5, rel=0.003)  # Lamé
    assert fem(result, "hoop") == pytest.approx(100, rel=0.001)  # pa/t
    assert failed(result) == {"outside_in"}


def test_a_section_in_a_step_takes_the_worse_side():
    result = run(fault("section-at-a-step"))
    assert fem(result, "at_joint") == pytest.approx(2 * 250**2 / (270**2 - 250**2), rel=0.005)
    assert "worse side" in result.quantities["at_joint"].note
    assert failed(result) == {"at_joint"}


def test_a_body_is_read_without_its_neighbour():
    result = run(fault("on-body-reads-neighbour"))
    assert fem(result, "interface") == pytest.approx(210)  # the worse side of the bond
    assert [fem(result, name) for name in ("alu_max", "steel_min")] == pytest.approx([70, 210])


def test_a_gauge_beside_a_corner_has_a_value():
    result = run(fault("probe-near-corner"))
    assert fem(result, "gauge") == pytest.approx(229.7, rel=0.01)
    assert "gauge" in failed(result)


def test_a_contact_has_its_resultant():
    result = run(fault("contact-force", {"probes.force.value": "contact_force_y"}))
    assert abs(fem(result, "force")) == pytest.approx(50_000, rel=1e-3)


def test_a_body_rests_on_a_plane_that_it_just_touches():
    result = run(fault("plane-resting"))
    assert_covered(result.quantities["N"], 10_000, 1e-4)
    assert abs(fem(result, "tau")) == pytest.approx(2.9, rel=0.01)


def test_a_support_on_a_whole_body_is_refused():
    case = fault("weld-at-clamp")
    case["supports"][0]["on"] = "a"
    with pytest.raises(InputError, match=r"supports\[1\]"):
        run(case)


@pytest.mark.parametrize(
    ("name", "part", "least"),
    [("fit-web", "hub", 475), pytest.param("fit-bent-neck", "shaft", 489, marks=slow)],
)
def test_fem_alone_finds_the_weak_section_of_a_fit(name, part, least):
    result = run(fault(name))
    stresses = [q.fem or 0 for key, q in result.quantities.items() if key.startswith(f"{part}_st")]
    assert max(stresses) >= 0.99 * least
    assert f"{part}_strength" in failed(result)
