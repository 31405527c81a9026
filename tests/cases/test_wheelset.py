import math
from dataclasses import replace

import numpy as np
import pytest
from support import assert_covered, assert_row, example, expected, flush_ring, solved, stored

import proofstress
from proofstress.cases import kinds
from proofstress.cases.press_fit import bending
from proofstress.cases.press_fit.model import assembly_of
from proofstress.cases.press_fit.probes import declare
from proofstress.cases.wheelset.loads import sides_of, worst_for_the_seat
from proofstress.cases.wheelset.strength import under_the_rail
from proofstress.handcalc.axle_strength import concentration
from proofstress.handcalc.expression import Constant
from proofstress.solvers import rotating_bending
from proofstress.study.solution import Solution

DISCS = {
    "type": "disc",
    "clamp_force": "40 kN",
    "pad_friction": 0.35,
    "friction_radius": "250 mm",
    "disc_spacing": "900 mm",
}


def by_hand(overrides=None):
    return proofstress.run(example("wheelset", overrides), hand_only=True)


@pytest.fixture(scope="module")
def claimed():
    return proofstress.run("wheelset", claims="wheelset", hand_only=True)


@pytest.mark.parametrize("row", expected("wheelset"))
def test_reference_values(claimed, row):
    assert_row(claimed, row)


def test_the_published_concentration_factor():
    assert concentration(*map(Constant, (25, 159.8, 277))).evaluate({}) == pytest.approx(
        1.2102, abs=1e-4
    )


def test_a_solid_trailing_axle_with_discs():
    result = by_hand({"vehicle.role": "trailing", "axle.bore": None, "braking": DISCS})
    found = {name: each.hand for name, each in result.quantities.items()}
    W = 20526 * 9.81
    P1 = (0.625 + 0.075 * 1875 / 1154) * W
    assert found["moment_vertical"] == pytest.approx((P1 + 14e3) * 0.404 + 0.30 * W * 0.625)
    assert found["moment_horizontal"] == pytest.approx(14e3 * 250 / 625 * 404 / 1e3)
    assert found["axle_torque"] == pytest.approx(0.3 * 22426 * 9.81 / 2 * 0.625)
    assert "bore_bending_stress" not in found
    assert any("trailing axle are unconfirmed" in each for each in result.cautions)


def test_a_mass_loads_the_nearer_wheel_more_and_traction_is_a_load_case():
    plain = by_hand().quantities
    result = by_hand(
        {
            "masses": [{"mass": "400 kg", "position": "-375 mm"}],
            "traction.force_per_wheelset": "75 kN",
        }
    )
    extra = [
        result.quantities[f"wheel_force_{n}"].hand - plain[f"wheel_force_{n}"].hand for n in (1, 2)
    ]
    assert extra == pytest.approx([2943, 981])
    assert result.quantities["segment_3.stress"].hand > plain["segment_3.stress"].hand
    assert [name for name, each in result.checks.items() if not each.passed] == [
        "traction_adhesion"
    ]


def test_the_stricter_check_fails_the_example():
    assert not by_hand({"criteria.check_combined": True}).checks["seat_combined"].passed


@pytest.mark.parametrize(
    ("key", "value", "named"),
    [
        ("axle.segments[4].length", "600 mm", "axle.segments, axle.wheel_spacing"),
        ("axle.segments[2].length", "300 mm", "axle.segments, axle.journal_spacing"),
        ("axle.bore", "175 mm", "axle.bore, axle.segments[1].diameter"),
        ("axle.segments[1].transition_radius", "2000 mm", "axle.segments[1].transition_radius"),
        ("wheel.rings[1].outer_diameter", "200 mm", "more than axle.segments[3].diameter"),
        ("fit.length", "150 mm", None),
    ],
)
def test_what_cannot_exist_is_refused(command, key, value, named):
    status, printed = command(
        "run", "wheelset", "--set", f"{key}={value}", "--hand-only", "--report", "none"
    )
    assert status == (2 if named else 0)
    assert (named or "") in printed


BENT = {"shaft.protrusion": "150 mm", "loads.bending_moment": "6 kN*m", "mesh.tolerance": 0.05}


@pytest.mark.slow
def test_a_press_fit_opens_under_a_bending_moment():
    found = proofstress.run(flush_ring(BENT | {"fit.interference": "50 um"})).quantities
    assert 0.02 < found["seat_open_share"].fem < 0.5
    assert found["seat_slip_amplitude"].fem > 1
    assert found["slip_torque_under_bending"].fem < found["slip_torque"].fem


@pytest.mark.slow
def test_a_seat_that_bending_opens_wide_converges_on_three_meshes():
    result = proofstress.run(example("wheel-seat", {"loads.bending_moment": "300 kN*m"}))
    found = result.quantities
    assert "unconverged" not in {each.convergence for each in found.values()}
    assert len(found["seat_open_share"].levels) == 3
    # The limits of series to 105 angles, with steps of order 1 and of order 2 alike.
    assert_covered(found["seat_open_share"], 0.4005, 1e-3)
    assert_covered(found["seat_slip_amplitude"], 389.4, 1e-3)
    assert_covered(found["slip_torque_under_bending"], 26_750, 5e-3)
    assert not result.checks["seat_creep"].passed
    assert any("seat's opening" in each for each in result.not_checked)


def test_an_open_zone_ends_between_two_angles():
    angles = np.linspace(0, math.tau, 37)[:-1]
    closure = np.array([np.cos(angles) + each for each in (2.0, 0.6, 0.55, -2.0)])
    wanted = [0, math.acos(0.6) / math.pi, math.acos(0.55) / math.pi, 1]
    assert bending.open_shares(closure) == pytest.approx(wanted, abs=1e-3)


def test_a_slow_drift_from_turn_to_turn_counts_with_all_that_is_to_come():
    assert bending.still_to_come([1.0, 0.9, 0.81]) == pytest.approx(0.9)
    assert bending.still_to_come([5.0, 5.0, 5.0]) == 0
    assert bending.still_to_come([83.56, 82.68, 82.66, 82.78]) > 1  # it has only turned back


@pytest.mark.parametrize(
    ("used", "keeps"),
    [
        ([0.3, 0.62, 0.63, 0.632], True),
        ([0.9, 0.95, 0.94, 0.935], True),
        ([0.3, 0.62, 0.70, 0.72], False),
        ([0.6, 0.603, 0.607, 0.612], False),
    ],
)
def test_a_grip_that_is_still_being_lost_is_not_trusted(used, keeps):
    assert bending.keeps_its_grip(used) == keeps


def analysed(overrides):
    wheelset = kinds.analyse(example("wheelset", overrides))
    fit = assembly_of(wheelset.fit.case, wheelset.fit.shape, wheelset.fit.hand)
    return wheelset, fit, sides_of(wheelset.loads.beams)


@pytest.mark.parametrize(
    ("overrides", "worst"),
    [
        ({}, ["braking_wheel_1"]),
        ({"traction.force_per_wheelset": "70 kN"}, ["traction_wheel_1"]),
        ({"coefficients.lateral_2": 0.7}, ["braking_wheel_1", "braking_wheel_2"]),
    ],
)
def test_the_seat_is_followed_in_each_case_that_may_govern(overrides, worst):
    assert [side.name for side in worst_for_the_seat(analysed(overrides)[2])] == worst


def test_a_wheels_own_torque_must_be_held_under_bending():
    found = by_hand({"fit.slip_safety": 2.0})
    wheel = 56.5e3 * 0.625 - found.quantities["axle_torque"].hand
    wanted = 2.0 * wheel / found.quantities["slip_torque"].hand
    assert found.checks["slip_under_bending"].utilisation == pytest.approx(wanted)


def test_the_stress_under_the_rail_is_that_of_the_beam_and_of_the_plate():
    """On the first mesh, with discs, a mass and a thin web, for both wheels."""
    masses = [{"mass": "900 kg", "position": "200 mm", "acceleration": "-50 m/s^2"}]
    wheelset, fit, sides = analysed(
        {"braking": DISCS, "masses": masses, "wheel.rings[2].width": "15 mm"}
    )
    model, torque = declare(fit), 2e7
    solution = Solution(replace(model, steps=model.steps[:3]), model.meshes.first)
    bent = under_the_rail(fit, wheelset.shape, sides, torque)
    bent.superpose(solution)
    places = solution.continuum.sample_points
    r, z = np.moveaxis(places, -1, 0)
    y, inertia = z + wheelset.shape.origin, math.pi / 64 * (210**4 - 75**4)
    plain = (r < 105) & (np.abs(y - 760) < 15)
    for side in sides:
        added = [solution.states[e].added_stress for e in bent.steps if e.startswith(side.words)]
        at = y[plain] if side.wheel == 1 else 2308 - y[plain]
        moments = [math.hypot(*side.beam.moments(each)[:2]) for each in at]
        amplitude = np.max(added, axis=0)[plain, 1] - np.mean(added, axis=0)[plain, 1]
        assert amplitude == pytest.approx(moments * r[plain] / inertia, rel=0.01, abs=0.2)
        twist = np.abs(np.mean(added, axis=0)[plain, 4])
        assert twist == pytest.approx(torque * r[plain] / (2 * inertia), rel=0.02)

    # A plate between a rigid boss and a rigid rim, which a moment tilts: w = f(r) cos θ, with f
    # a sum of r, 1/r, r³ and r ln r. The moment sets the last. The real rim and boss give way.
    inner, outer, rigidity = 195.0, 542.0, 15**3 / 12 / (1 - 0.33**2)
    last = sides[0].beam.loads.Y1.value * 625 / (4 * math.pi * rigidity)
    rows = [[-2 / each**2, 2 * each**2] for each in (inner, outer)]
    b, c = np.linalg.solve(rows, [-last, -last])
    web = (np.abs(r - 250) < 15) & (np.abs(z) > 3)
    curvature = (2 - 2 * 0.33) * b / r**3 + (6 + 2 * 0.33) * c * r + (1 + 0.33) * last / r
    first, opposite = (solution.states[name].added_stress[web, 0] for name in bent.steps[:2])
    bending_part = np.polyfit((z * curvature)[web] / (1 - 0.33**2), (first - opposite) / 2, 1)[0]
    assert abs(bending_part) == pytest.approx(1, abs=0.1)


TIGHT = {"fit.designation": "H7/v6", "fit.assembly": "shrink", "mesh.tolerance": 0.05}
EDGE_OF_CREEP = {
    "fit.designation": None,
    "fit.interference": "235 um",
    "braking": {"type": "none"},
    "traction.force_per_wheelset": "70 kN",
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("overrides", "failing"),
    [
        ({}, []),
        # The plate's formula gives 290 MPa, which the fillet and the fit raise past yield.
        (
            {"wheel.rings[2].width": "22 mm", "fit.slip_safety": 5.5},
            ["hub_strength", "slip_under_bending"],
        ),
        # Its last ring of stick gives way in the third or fourth turn.
        (EDGE_OF_CREEP, ["seat_creep"]),
    ],
    ids=["sound", "thin web and great torque", "edge of creep"],
)
def test_the_verdict_on_other_wheelsets(overrides, failing):
    result = proofstress.run(example("wheelset", TIGHT | overrides))
    assert not result.errors
    assert [name for name, each in result.checks.items() if not each.passed] == failing


def test_when_the_contact_does_not_settle_the_hand_results_are_written(tmp_path, monkeypatch):
    monkeypatch.setattr(rotating_bending, "_MOST_ITERATIONS", 2)
    proofstress.run(flush_ring(BENT), out=tmp_path, report="none")
    result = stored(tmp_path)
    assert result.exit_code == 3
    assert "did not settle" in result.errors[0]
    assert result.quantities["seat_bending_stress"].hand == pytest.approx(61.115, rel=1e-4)
    assert "seat_open_share" not in result.quantities


@pytest.mark.slow
def test_the_whole_wheelset():
    result = solved("wheelset")
    found = result.quantities
    assert [name for name, each in result.checks.items() if not each.passed] == ["seat_creep"]
    # The fillet beside the seat: its elastic factor on the beam's stress, and the fit's share.
    fillet = found["transition_3.stress"].hand / found["transition_3.factor"].hand
    assert (
        1
        < found["shaft_stress_under_bending"].fem / fillet / found["transition_3.factor"].fem
        < 1.15
    )
    assert (
        result.checks["shaft_strength"].utilisation > found["shaft_stress_under_bending"].fem / 420
    )
    assert abs(found["middle_bending_stress"].deviation) < 0.005
    # Peterson's chart gives about 1.25 for r/d = 0.36 and D/d = 1.14; the hub adds a little.
    assert 1.2 < found["transition_3.factor"].fem < 1.4
    *_, at_the_end = result.listings["pressing"].rows
    assert 1e3 * at_the_end[3] == pytest.approx(found["press_in_force"].fem, rel=2e-3)
