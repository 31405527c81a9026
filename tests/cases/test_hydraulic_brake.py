import pytest
from support import assert_row, example, expected, solved

import proofstress

NO_BODY = dict.fromkeys(("body", "lug", "stop", "abutments", "feed"))


@pytest.fixture(scope="module")
def by_hand():
    return proofstress.run("sled-brake", claims="sled-brake", hand_only=True)


@pytest.mark.parametrize("row", expected("sled-brake"))
def test_reference_values(by_hand, row):
    assert_row(by_hand, row)


@pytest.mark.parametrize(
    ("changes", "distance"),
    [
        ({}, 1.669),
        ({"trigger.spring_compression": "50 mm"}, 1.800),
        ({"trigger.spring_compression": "47 mm"}, 1.964),
        ({"sled.mass": "520 kg"}, 1.550),
        ({"sled.mass": "480 kg"}, 1.431),
        ({"pad.clearance": "0.7 mm"}, 1.505),
        ({"pad.clearance": "0.4 mm"}, 1.370),
        ({"pad.friction": 0.45}, 1.484),
        ({"pad.friction": 0.5}, 1.336),
        ({"sled.mass": "520 kg", "trigger.spring_compression": "50 mm"}, 1.671),
        ({"trigger.spring_compression": "40 mm"}, 2.494),
    ],
)
def test_published_stopping_distances(changes, distance):
    result = proofstress.run("sled-brake", overrides=changes, hand_only=True)
    assert result.quantities["stopping_distance"].hand == pytest.approx(distance, abs=6e-4)


def test_without_a_body_the_case_is_the_hand_calculation(tmp_path):
    result = proofstress.run(example("sled-brake", NO_BODY), out=tmp_path)
    assert (result.status, result.meshes) == ("pass", [])
    assert "figures/stopping_distance.svg" in result.files


def test_a_spring_that_is_used_up_fails_and_gives_no_distance():
    result = proofstress.run(example("sled-brake", NO_BODY | {"pad.clearance": "4 mm"}))
    assert result.status == "fail"
    assert "stopping_distance" not in result.quantities


@pytest.mark.slow
def test_the_real_part_converges_and_its_spread_uses_up_stroke():
    found = solved("sled-brake").quantities
    assert {each.convergence for each in found.values()} == {None, "converged"}
    assert "feed channel" in found["peak_stress"].explanation
    pistons_over_trigger = 2 * 52**2 / (22**2 - 10**2)
    # The spread is given at the full compression, and falls with the spring's force.
    extra = found["spread_stroke"].fem
    share_of_force = (52.8 - 1 * pistons_over_trigger - extra) / 52.8
    assert extra == pytest.approx(
        found["throat_spread"].fem * share_of_force * pistons_over_trigger
    )
