import numpy as np
import pytest
from matplotlib.image import imread
from support import assert_covered, assert_row, example, expected

import proofstress


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("caliper")


@pytest.fixture(scope="module")
def result(folder):
    return proofstress.run("caliper", out=folder)


@pytest.mark.xdist_group("caliper")
class TestTheExample:
    @pytest.mark.parametrize("row", expected("caliper"))
    def test_reference_values(self, result, row):
        assert_row(result, row)

    def test_the_bars_cover_what_is_known_exactly(self, result):
        for name in ("bridge_membrane_stress", "bridge_bending_stress"):
            assert_covered(result.quantities[name], result.quantities[name].hand)

    def test_the_peak_is_on_the_reaction_fillet_and_sets_the_strength(self, result):
        peak = result.quantities["peak_stress"]
        x, _, z = peak.location
        assert np.hypot(x - 15, z - 75) == pytest.approx(10, abs=0.05)
        assert result.quantities["yield_strength_required"].fem == pytest.approx(2 * peak.fem)
        utilisation = result.checks["body_strength"].utilisation_fem
        assert utilisation == pytest.approx((peak.fem + peak.fem_error) / 140)

    def test_every_picture_is_drawn(self, result, folder):
        assert not result.cautions
        for name in ("loads", "mesh", "stress", "stress_section", "deformed"):
            assert imread(folder / "figures" / f"{name}.png")[..., :3].std() > 0.05
        assert "magnified" in (folder / "report.html").read_text("utf-8")


@pytest.mark.slow
def test_sharp_corners_are_singular_and_replaced():
    result = proofstress.run("caliper", overrides={"body.fillet": "0 mm", "mesh.tolerance": 0.05})
    # No closed form exists. Meshes of 2 million unknowns give these within 0.2 MPa.
    for leg, settled in (("piston", 97.7), ("reaction", 104.1)):
        corner = result.quantities[f"{leg}_fillet_stress"]
        assert (corner.convergence, corner.fem) == ("singular", None)
        assert result.quantities[corner.replaced_by].convergence == "converged"
        assert_covered(result.quantities[corner.replaced_by], settled)


@pytest.mark.parametrize(
    ("key", "value", "named"),
    [
        ("pistons.pitch", "50 mm", "pistons.diameter"),
        ("pistons.axis_height", "52 mm", "body.fillet"),
        ("pistons.axis_height", "25 mm", "pistons.diameter"),
        ("pistons.count", 3, "body.length"),
        ("body.fillet", "26 mm", "body.throat_width"),
        ("pad.length", "151 mm", "body.length"),
        ("pistons.cap_thread_length", "61 mm", "body.piston_leg"),
        ("loads.brake_force", "1 kN", "abutments"),
    ],
)
def test_a_body_that_cannot_exist_is_refused(command, key, value, named):
    status, printed = command("run", "caliper", "--set", f"{key}={value}")
    assert status == 2
    assert key in printed
    assert named in printed


def sensible_body(seed):
    between = np.random.default_rng(seed).uniform
    count, diameter, fillet = 1 + seed % 3, between(28, 60), between(4, 14)
    pitch, height = diameter * between(1.2, 1.6), diameter * between(0.65, 0.9)
    pad_length = (count - 1) * pitch + diameter * between(1.15, 1.5)
    real = seed % 5 == 0
    length = pad_length + between(*((30, 50) if real else (0, 30)))
    bridge, leg = diameter * between(0.7, 1.2), diameter * between(0.9, 1.3)
    sizes = {
        "body.length": length,
        "body.piston_leg": leg,
        "body.reaction_leg": diameter * between(0.6, 1.1),
        "body.bridge": bridge,
        "body.throat_width": between(32, 70),
        "body.throat_depth": height + 0.6 * diameter + fillet + between(1, 15),
        "body.fillet": fillet,
        "pistons.diameter": diameter,
        "pistons.pitch": pitch,
        "pistons.axis_height": height,
        "pistons.cap_thread_length": leg * between(0.15, 0.35),
        "pad.length": pad_length,
        "pad.height": diameter * between(0.8, 1.2),
    }
    others = {"pistons.count": count, "mesh.tolerance": 0.1}
    if real:
        sizes |= {"lug.height": 45, "lug.thickness": between(20, 36), "lug.fillet": between(3, 8)}
        sizes |= {"lug.pin_diameter": 14, "lug.pin_spacing": 0.6 * length, "lug.pin_height": 25}
        sizes |= {"stop.width": 40, "stop.height": 0.7 * bridge, "abutments.depth": between(5, 10)}
        sizes |= {"feed.diameter": between(4, 7), "feed.position": 0.6 * leg}
        others |= {"loads.brake_force": "30 kN", "loads.bore_pressure": "10 MPa"}
    return example("caliper", {key: f"{size:.1f} mm" for key, size in sizes.items()} | others)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_sensible_bodies_mesh_and_solve(seed):
    case = sensible_body(seed)
    result = proofstress.run(case)
    assert not result.errors
    if "lug" not in case:  # statics gives these two exactly
        for name in ("bridge_membrane_stress", "bridge_bending_stress"):
            assert result.quantities[name].fem == pytest.approx(
                result.quantities[name].hand, rel=0.01
            )


@pytest.mark.parametrize(
    ("overrides", "said"),
    [
        ({}, ["under the 12.99 MPa that the clamp force needs"]),
        ({"loads.bore_pressure": "13 MPa"}, []),
        ({"loads.bore_pressure": "40 MPa"}, ["under the 169.9 kN"]),
        ({"loads.bore_pressure": "13 MPa", "pistons.cap_thread_length": "60 mm"}, ["whole length"]),
    ],
)
def test_a_fluid_that_does_not_match_the_clamp_force_stands_beside_the_verdict(overrides, said):
    result = proofstress.run("caliper", overrides=overrides, hand_only=True)
    lines = [line for line in result.not_checked if "bore" in line]
    assert len(lines) == len(said)
    assert all(words in line for words, line in zip(said, lines, strict=True))
