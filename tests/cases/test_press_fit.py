import math

import numpy as np
import pytest
from support import STEEL, assert_covered, example, flush_ring, stored

from proofstress import run


def profile(*corners):
    keys = "r", "z", "fillet"
    return [{key: f"{size} mm" for key, size in zip(keys, each, strict=False)} for each in corners]


@pytest.mark.parametrize("seed", range(10))
def test_a_flush_ring_equals_lame(seed):
    draw = np.random.default_rng(seed).uniform
    seat = 10 ** draw(0.7, 2.5)  # radii
    bore, outer = seat * draw(0.1, 0.85) * (seed % 2), seat * draw(1.1, 3.5)
    (hub_modulus, shaft_modulus), (hub_poisson, shaft_poisson) = (
        draw(6e4, 4e5, 2),
        draw(0.1, 0.42, 2),
    )
    overlap = seat * draw(5e-4, 2e-3)
    changes = {
        "shaft.diameter": f"{2 * seat} mm",
        "shaft.bore": f"{2 * bore} mm",
        "shaft.material": {
            "youngs_modulus": f"{shaft_modulus} MPa",
            "poisson_ratio": shaft_poisson,
        },
        "hub.rings": [{"outer_diameter": f"{2 * outer} mm", "width": f"{seat * draw(0.3, 3)} mm"}],
        "hub.material": {"youngs_modulus": f"{hub_modulus} MPa", "poisson_ratio": hub_poisson},
        "fit.interference": f"{2 * overlap} mm",
    }
    found = run(flush_ring(changes)).quantities

    hub_give = ((1 - hub_poisson) * seat**2 + (1 + hub_poisson) * outer**2) / (outer**2 - seat**2)
    shaft_give = ((1 - shaft_poisson) * seat**2 + (1 + shaft_poisson) * bore**2) / (
        seat**2 - bore**2
    )
    pressure = overlap / seat / (hub_give / hub_modulus + shaft_give / shaft_modulus)
    hoop = pressure * (outer**2 + seat**2) / (outer**2 - seat**2)
    exact = dict.fromkeys(("pressure_max", "pressure_mid_seat", "peak_contact_pressure"), pressure)
    exact |= {"hub_hoop_stress": hoop, "peak_shaft_stress": pressure}
    exact["peak_hub_stress"] = math.sqrt(hoop**2 + hoop * pressure + pressure**2)
    if bore:
        exact["peak_shaft_stress"] = 2 * pressure * seat**2 / (seat**2 - bore**2)
        exact["shaft_bore_hoop_stress"] = -exact["peak_shaft_stress"]
    for name, truth in exact.items():
        assert found[name].hand == pytest.approx(truth, rel=1e-9), name
        assert found[name].fem == pytest.approx(truth, rel=1e-3), name
        assert_covered(found[name], truth, slack=1e-6)


def test_a_thin_spinning_ring_loses_what_the_closed_form_says():
    found = run(flush_ring({"hub.rings[1].width": "4 mm", "loads.speed": "1000 rad/s"})).quantities
    # For one material and a solid shaft, the loss is the radial stress of a solid spinning disc.
    loss = 3.3 / 8 * 7850e-12 * 1000**2 * (90**2 - 50**2)
    assert found["pressure_loss_at_speed"].hand == pytest.approx(loss, rel=1e-9)
    assert found["pressure_loss_at_speed"].fem == pytest.approx(loss, rel=1e-3)
    assert found["lift_off_speed"].fem == pytest.approx(found["lift_off_speed"].hand, rel=2e-3)


def test_a_warm_hub_loses_its_free_growth():
    found = run(flush_ring({"loads.hub_temperature": "45 degC"})).quantities
    share = 12e-6 * 25 * 100 / 0.1
    loss = found["pressure_loss_at_temperature"]
    assert loss.hand == pytest.approx(share * found["pressure_max"].hand)
    assert_covered(loss, loss.hand, slack=1e-6)


def test_above_lift_off_the_pressure_is_zero_and_the_run_fails_cleanly(command, tmp_path):
    status, printed = command("run", "wheel-seat", "--set", "loads.speed=500 rad/s", "--out", "out")
    result = stored(tmp_path / "out")
    assert status == 1
    assert "loose" in printed
    assert (result.checks["slip"].passed, result.checks["slip"].utilisation) == (False, None)
    for name in ("slip_torque", "pressure_least"):
        assert (result.quantities[name].hand, result.quantities[name].fem) == (0, 0)
    assert not any("Not drawn" in caution for caution in result.cautions)


@pytest.mark.parametrize(("share", "holds"), [(0.97, True), (1.03, False)])
def test_the_seat_holds_up_to_its_slip_torque(share, holds):
    limit = run(flush_ring(), hand_only=True).quantities["slip_torque"].hand
    result = run(flush_ring({"loads.torque": f"{share * limit} N*m"}))
    assert result.checks["slip"].passed is holds
    assert result.checks["slip"].utilisation_fem == pytest.approx(share, rel=1e-3)


def test_a_clearance_fit_is_loose():
    result = run(flush_ring({"fit.interference": None, "fit.designation": "H7/g6"}))
    assert result.exit_code == 1
    assert result.quantities["pressure_max"].fem == 0


def test_a_profile_gives_what_the_same_rings_give():
    rings = [
        {"outer_diameter": "140 mm", "width": "60 mm"},
        {"outer_diameter": "260 mm", "width": "20 mm"},
    ]
    drawn = profile(
        (50, -30), (70, -30), (70, -10, 8), (130, -10), (130, 10), (70, 10, 8), (70, 30), (50, 30)
    )
    case = flush_ring({"hub.rings": rings, "shaft.protrusion": "50 mm"})
    by_rings = run(case, overrides={"hub.fillet": "8 mm"}).quantities
    by_profile = run(case, overrides={"hub.profile": drawn[::-1], "hub.rings": None}).quantities
    for name in ("pressure_max", "hub_hoop_stress"):
        assert by_profile[name].fem == pytest.approx(by_rings[name].fem, rel=1e-3)


def test_a_sharp_inside_corner_is_singular_and_a_rounded_one_is_not():
    rings = [
        {"outer_diameter": "140 mm", "width": "60 mm"},
        {"outer_diameter": "260 mm", "width": "20 mm"},
    ]
    sharp = run(flush_ring({"hub.rings": rings})).quantities["peak_hub_stress"]
    assert (sharp.convergence, sharp.fem) == ("singular", None)
    assert np.abs(sharp.location) == pytest.approx([70, 10])
    rounded = run(flush_ring({"hub.rings": rings, "hub.fillet": "8 mm"}))
    assert rounded.quantities["peak_hub_stress"].convergence == "converged"


@pytest.mark.parametrize("part", ["hub", "shaft"])
def test_a_groove_parts_the_seat_in_two(part):
    depth, back = (53, 90) if part == "hub" else (47, 0)
    groove = (50, 20), (50, 4), (depth, 4, 2), (depth, -4, 2), (50, -4), (50, -20)
    unused = "hub.rings" if part == "hub" else "shaft.protrusion"
    result = run(
        flush_ring({f"{part}.profile": profile((back, -20), (back, 20), *groove), unused: None})
    )
    pressure = result.quantities["pressure_max"]
    assert result.status == "pass"
    assert result.inputs["fit"]["length"] == "32 mm"
    # The lands carry more than Lamé's pressure, but less than the force on a seat with no groove.
    assert pressure.hand < pressure.fem < pressure.hand * 40 / 32


@pytest.mark.parametrize("friction", [0.1, 0.3])
def test_friction_settles_when_nearly_the_whole_seat_slips(friction):
    changes = {
        "fit.friction": friction,
        "hub.material.expansion": "23e-6 1/K",
        "loads.hub_temperature": "55 degC",
    }
    found = run(flush_ring(changes)).quantities
    assert found["pressure_least"].fem == pytest.approx(found["pressure_least"].hand, rel=0.1)


def test_a_brittle_hub_is_judged_by_its_principal_stress():
    iron = {"youngs_modulus": "110 GPa", "poisson_ratio": 0.26, "tensile_strength": "80 MPa"}
    result = run(flush_ring({"hub.material": iron}))
    hoop = result.quantities["hub_hoop_stress"].hand
    assert result.checks["hub_strength"].utilisation == pytest.approx(hoop / 80, rel=2e-3)
    assert result.checks["hub_strength"].passed is False


def test_what_does_not_converge_gives_exit_3_and_confirms_no_check():
    result = run(example("wheel-seat", {"mesh.tolerance": 1e-6, "mesh.max_levels": 3}))
    assert result.exit_code == 3
    assert result.checks["hub_strength"].passed is None
    assert flags_on_marks(result) == {True}


def test_a_converged_run_flags_no_mark():
    assert flags_on_marks(run(flush_ring())) == {False}


def flags_on_marks(result):
    marks = [
        mark
        for each in result._in_memory.fem.figures()
        for mark in (each.scale.peaks if hasattr(each, "scale") else getattr(each, "marks", ()))
    ]
    return {"unconverged" in mark.label for mark in marks}


def test_fits_are_listed_best_first_and_all_pass():
    result = run("plain-ring", hand_only=True)
    rows = result.listings["fits"].rows
    assert rows[0][0] in result.cautions[0]
    assert max(rows[0][3:]) == min(max(row[3:]) for row in rows if not row[0].startswith("H6"))
    for row in rows:
        assert (
            run("plain-ring", overrides={"fit.designation": row[0]}, hand_only=True).status
            == "pass"
        )


def test_when_no_fit_passes_the_reason_is_given():
    result = run(
        "plain-ring",
        overrides={"loads.torque": "10 kN*m", "criteria.yield_safety": 3},
        hand_only=True,
    )
    assert result.exit_code == 1
    assert "overstresses" in result.cautions[0]


def test_heating_for_a_shrink_fit():
    changes = {
        "fit.assembly": "shrink",
        "fit.designation": "H7/s6",
        "hub.material.expansion": "11.5e-6 1/K",
    }
    found = run(example("wheel-seat", changes), hand_only=True).quantities
    assert found["heating_required"].hand == pytest.approx(67, abs=0.5)
    assert found["smoothing_loss"].hand == 0
    assert "press_in_force" not in found


@pytest.mark.parametrize(("rule", "loss"), [("din-7190-2017", 6.4), ("din-7190-2001", 12.8)])
def test_smoothing_by_rz(rule, loss):
    changes = {"fit.smoothing": rule, "fit.roughness_rz": {"shaft": "6 um", "hub": "10 um"}}
    found = run(example("wheel-seat", changes), hand_only=True).quantities
    assert found["smoothing_loss"].hand == pytest.approx(loss)


@pytest.mark.slow
def test_a_rounded_edge_has_a_finite_peak():
    hub = profile((50, -20, 6), (90, -20), (90, 20), (50, 20, 6))
    changes = {"hub": {"profile": hub, "material": STEEL}, "shaft.protrusion": "50 mm"}
    peak = run(flush_ring(changes)).quantities["peak_contact_pressure"]
    assert peak.convergence == "converged"
    assert abs(peak.location[1]) == pytest.approx(14, abs=0.3)
