import math

import numpy as np
import pytest
from support import assert_covered, assert_row, example, expected, flush_ring, solved, stored

import proofstress
from proofstress.cases.press_fit import bending
from proofstress.handcalc.axle_strength import concentration
from proofstress.handcalc.expression import Constant
from proofstress.solvers import rotating_bending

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


def test_an_open_zone_ends_between_two_angles():
    angles = np.linspace(0, math.tau, 37)[:-1]
    closure = np.array([np.cos(angles) + each for each in (2.0, 0.6, 0.55, -2.0)])
    wanted = [0, math.acos(0.6) / math.pi, math.acos(0.55) / math.pi, 1]
    assert bending.open_shares(closure) == pytest.approx(wanted, abs=1e-3)


def test_a_slow_drift_from_turn_to_turn_counts_with_all_that_is_to_come():
    assert bending.still_to_come([1.0, 0.9, 0.81]) == pytest.approx(0.9)
    assert bending.still_to_come([5.0, 5.0, 5.0]) == 0
    assert bending.still_to_come([1.0, 0.99]) > 0.1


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
    assert abs(found["middle_bending_stress"].deviation) < 0.005
    # Peterson's chart gives about 1.25 for r/d = 0.36 and D/d = 1.14; the hub adds a little.
    assert 1.2 < found["transition_3.factor"].fem < 1.4
    *_, at_the_end = result.listings["pressing"].rows
    assert 1e3 * at_the_end[3] == pytest.approx(found["press_in_force"].fem, rel=2e-3)
