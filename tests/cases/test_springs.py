import numpy as np
import pytest
from support import assert_row, example, expected, solved

import proofstress

SIZING = {
    "inner_rate": "700 N/mm",
    "outer_diameter": "260 mm",
    "outer_length": "290 mm",
    "inner_free_length": "290 mm",
}


def by_hand(name, overrides=None):
    return proofstress.run(example(name, overrides), hand_only=True)


@pytest.fixture(scope="module")
def claimed():
    return proofstress.run("wagon-springs", claims="wagon-springs", hand_only=True)


@pytest.mark.parametrize("row", expected("wagon-springs"))
def test_reference_values(claimed, row):
    assert_row(claimed, row)
    if row["claim"] == "inherited":
        assert set(claimed.quantities[row["quantity"]].claim_roots) <= {"outer.rate", "inner.rate"}


def test_the_published_lateral_rate():
    found = by_hand("coil-spring").quantities
    assert [found["rate"].hand, found["lateral_rate"].hand] == pytest.approx(
        [323.41, 156.585], rel=2e-5
    )


def test_the_standard_set():
    result = by_hand("y25-standard")
    published = {
        "deflection_empty": 21.5,
        "deflection_loaded": 55.1,
        "outer.stress_lower": 392,
        "outer.stress_upper": 604,
    }
    published |= {"inner.stress_lower": 323, "inner.stress_upper": 757}
    assert {name: result.quantities[name].hand for name in published} == pytest.approx(
        published, rel=5e-3
    )
    assert result.checks["outer.fatigue"].passed
    assert not result.checks["inner.fatigue"].passed


@pytest.mark.parametrize(
    ("key", "value", "fault"),
    [
        ("inner.mean_diameter", "115 mm", "do not nest"),
        ("outer.active_coils", 9, "overlap when free"),
    ],
)
def test_what_cannot_exist_is_refused(command, key, value, fault):
    status, printed = command("run", "wagon-springs", "--set", f"{key}={value}")
    assert (status, key in printed, fault in printed) == (2, True, True)


def test_a_set_that_goes_solid_fails_and_gives_nothing_beyond():
    result = by_hand("wagon-springs", {"wagon.payload": "300 t"})
    assert "goes solid" in result.checks["inner.solid"].note
    assert (
        not {"deflection_loaded", "outer.stress_upper", "buffer_height_min"}
        & result.quantities.keys()
    )


def test_a_spring_that_buckles_fails_and_has_no_lateral_rate():
    result = by_hand("coil-spring", {"spring.free_length": "900 mm", "loads.deflection": "200 mm"})
    assert (result.status, "buckles" in result.checks["buckling"].note) == ("fail", True)
    assert not {"lateral_rate", "stress_lateral", "stress_upper"} & result.quantities.keys()


def test_sizing_lists_pairs_that_pass_every_check():
    sized = {"sizing": SIZING, "outer": None, "inner": None}
    result = by_hand("wagon-springs", sized | {"set.max_deflection": "82 mm"})
    assert result.status == "pass"
    assert result.quantities["outer.rate"].hand == pytest.approx(365.1, rel=0.03)
    assert result.quantities["inner.rate"].hand == pytest.approx(700, rel=0.03)
    used = [row[-1] for row in result.listings["sizing"].rows]
    assert used == sorted(used)


def test_sizing_minds_the_stop_unless_that_is_waived():
    """These rates give 80.6 mm under the upper force, and the stop is at 77.7 mm."""
    sized = {"sizing": SIZING | {"coil_step": 1.0}, "outer": None, "inner": None}
    assert "the rates and stop" in by_hand("wagon-springs", sized).checks["sizing"].note
    assert by_hand("wagon-springs", sized | {"criteria.waive": ["stop"]}).status == "pass"


def test_sizing_names_the_limits_that_collide():
    wanted = {"rate": "320 N/mm", "outer_diameter": "120 mm", "free_length": "360 mm"}
    result = by_hand("coil-spring", {"sizing": wanted, "spring": None})
    assert result.status == "fail"
    assert "collide: the rate, the outer diameter" in result.checks["sizing"].note
    roomy = by_hand(
        "coil-spring", {"sizing": wanted | {"outer_diameter": "200 mm"}, "spring": None}
    )
    assert roomy.status == "pass"


SLENDER = {
    "wire_diameter": "10 mm",
    "mean_diameter": "100 mm",
    "active_coils": 5,
    "free_length": "100 mm",
}


def slender(coils):
    spring = SLENDER | {"active_coils": coils}
    return proofstress.run(example("coil-spring", {"spring": spring, "loads.deflection": "20 mm"}))


def torque_in_a_held_rod(coils):
    """By Castigliano, over F D/2: the greatest on the middle turn, and on the worst one."""
    E, G, radius, pitch = 206e3, 78.5e3, 50, (100 - 1.2 * 10) / coils
    turns = np.linspace(0, coils, 4001)
    points = np.c_[
        radius * np.cos(2 * np.pi * turns), radius * np.sin(2 * np.pi * turns), pitch * turns
    ]
    along = np.gradient(points, axis=0)
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    of_forces = np.cross((points[-1] - points)[:, None], np.eye(3))
    moments = np.concatenate([of_forces, np.broadcast_to(np.eye(3), of_forces.shape)], axis=1)
    torques = np.einsum("skj,sj->sk", moments, along)
    give = np.einsum("ski,sli->kl", moments, moments) / E + torques.T @ torques * (0.5 / G - 1 / E)
    at_the_top = np.linalg.solve(give, np.eye(6)[2])
    torque = np.abs(torques @ at_the_top / at_the_top[2]) / radius
    return [torque[np.abs(turns - coils / 2) <= reach].max() for reach in (0.5, coils / 2 - 0.25)]


@pytest.mark.slow
def test_a_slender_spring_follows_its_formulas():
    result = slender(5)
    found = result.quantities
    assert abs(found["rate"].deviation) < 0.01
    assert abs(found["stress_upper"].deviation) < 0.02

    peak, upper, fatigue = found["stress_peak"], found["stress_upper"], result.checks["fatigue"]
    assert peak.fem / upper.hand == pytest.approx(torque_in_a_held_rod(5)[1], rel=0.01)
    assert fatigue.utilisation_fem / fatigue.utilisation_hand == pytest.approx(
        (peak.fem + peak.fem_error) / upper.hand
    )


@pytest.mark.slow
def test_half_a_coil_more_puts_the_force_off_the_axis_as_in_a_held_rod():
    found = slender(3.5).quantities
    by_fem = [
        found[name].fem / found["stress_upper"].hand for name in ("stress_upper", "stress_peak")
    ]
    assert by_fem == pytest.approx(torque_in_a_held_rod(3.5), rel=0.01)


@pytest.mark.slow
def test_the_tight_inner_spring_strays_furthest():
    found = solved("wagon-springs").quantities
    assert {each.convergence for each in found.values()} == {None, "converged"}
    assert abs(found["inner.rate"].deviation) > abs(found["outer.rate"].deviation)


@pytest.mark.parametrize(("wire", "is_named"), [("5 mm", True), ("12 mm", False)])
def test_a_thin_wire_is_told_that_the_rules_are_for_hot_coiling(wire, is_named):
    case = example("coil-spring", {"spring.wire_diameter": wire})
    left = proofstress.run(case, hand_only=True).not_checked
    assert any("cold coiled" in each for each in left) == is_named
