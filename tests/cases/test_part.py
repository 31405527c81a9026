"""The analyst's own part in two dimensions, against closed forms."""

import math

import pytest
from support import STEEL, assert_covered

import proofstress
from proofstress.inputs.casefile import with_overrides

ALUMINIUM = {"youngs_modulus": "70 GPa", "poisson_ratio": 0.3}


def corners(*points):
    return [[f"{each} mm" for each in point] for point in points]


def box(x0, x1, y0, y1):
    return corners((x0, y0), (x1, y0), (x1, y1), (x0, y1))


def strip(overrides=None):
    """100 x 10 x 2 mm, pulled by 50 MPa."""
    case = {
        "kind": "part",
        "geometry": {"model": "plane-stress", "thickness": "2 mm", "outline": box(0, 100, 0, 10)},
        "material": STEEL,
        "criteria": {"check_strength": False},
        "supports": [
            {"on": {"x": "0 mm"}, "fix": ["x"]},
            {"on": {"x": "0 mm", "y": "0 mm"}, "fix": ["y"]},
        ],
        "loads": [{"on": {"x": "100 mm"}, "force": ["1 kN", "0 N"]}],
        "probes": {"p": {"at": ["50 mm", "5 mm"], "value": "stress_xx"}},
    }
    return with_overrides(case, overrides or {})


def tube(overrides):
    """Radii 10 and 20 mm, 50 mm long."""
    geometry = {"model": "axisymmetric", "outline": box(10, 20, 0, 50)}
    return strip(
        {
            "geometry": geometry,
            "supports": [{"on": {"z": "0 mm"}, "fix": ["z", "hoop"]}],
            **overrides,
        }
    )


def assert_probes(case, **wanted):
    """Each probe is given as its table and its true value."""
    result = proofstress.run(
        case, overrides={"probes": {name: each[0] for name, each in wanted.items()}}
    )
    for name, (_, truth) in wanted.items():
        assert result.quantities[name].fem == pytest.approx(truth, rel=2e-3, abs=1e-6), name
        assert result.quantities[name].convergence == "converged"
    return result


END, TOP = {"x": "100 mm"}, ["50 mm", "10 mm"]


def test_force_and_moment_on_a_strip():
    assert_probes(
        strip({"loads[1].moment": "-1 N*m"}),  # 30 MPa of bending, which pulls the top
        top=({"at": TOP, "value": "stress_xx"}, 80),
        least=({"on": {"y": "0 mm"}, "value": "principal_1", "take": "min"}, 20),
        membrane=({"section": {"x": "30 mm"}, "value": "von_mises", "take": "membrane"}, 50),
        bending=(
            {"along": corners((40, 0), (40, 10)), "value": "stress_xx", "take": "bending"},
            -30,
        ),
        both=({"section": {"x": "30 mm"}, "value": "stress_xx"}, 80),
        stretch=({"on": END, "value": "displacement_x", "take": "mean"}, 50 * 100 / 210e3),
        reaction=({"on": {"x": "0 mm"}, "value": "reaction_x"}, -1000),
        moment=({"on": {"x": "0 mm"}, "value": "reaction_moment_z"}, 1),
    )


def test_a_prescribed_displacement_in_plane_strain():
    case = strip({"geometry.model": "plane-strain", "loads": None})
    case["supports"].append({"on": END, "displacement": {"x": "-0.1 mm"}})
    stress = -210e3 * 1e-3 / (1 - 0.3**2)
    assert_probes(
        case,
        along=({"at": TOP, "value": "stress_xx"}, stress),
        normal=({"at": TOP, "value": "stress_zz"}, 0.3 * stress),
        push=({"on": END, "value": "reaction_x"}, 20 * stress),
    )


def test_gravity_and_temperature():
    case = strip({"loads": [{"gravity": ["10 m/s^2", "0 m/s^2"]}, {"temperature": "70 degC"}]})
    assert_probes(
        case,
        weight=({"value": "reaction_x"}, -7850e-9 * 2000 * 10),
        growth=({"value": "displacement_x"}, 12e-6 * 50 * 100),
    )


def test_a_tube_under_pressure_and_torque():
    loads = [
        {"on": {"r": "10 mm"}, "pressure": "30 MPa"},
        {"on": {"z": "50 mm"}, "moment": "100 N*m"},
    ]
    assert_probes(
        tube({"loads": loads}),
        hoop=({"at": ["10 mm", "25 mm"], "value": "stress_hoop"}, 50),
        twist=({"at": ["20 mm", "25 mm"], "value": "stress_tz"}, 1e5 * 20 / (math.pi / 2 * 15e4)),
        torque=({"value": "reaction_moment_z"}, -100),
    )


def two_bodies(overrides):
    bodies = {"a": {"outline": box(0, 40, 0, 10)}, "b": {"outline": box(40, 100, 0, 10)}}
    return strip({"geometry.outline": None, "bodies": bodies, **overrides})


def test_bonded_bodies_of_unlike_materials():
    case = two_bodies(
        {"bodies.b.material": ALUMINIUM | {"poisson_ratio": 0.1}}
    )  # equal contraction
    assert_probes(case, stretch=({"value": "displacement_x"}, 50 * (40 / 210e3 + 60 / 70e3)))
    with pytest.raises(proofstress.InputError, match="jumps between them"):
        proofstress.run(case, overrides={"probes.p.at": ["40 mm", "5 mm"]})


def test_contact_passes_the_patch_test_and_cannot_pull():
    case = two_bodies({"contacts": [{"bodies": ["b", "a"], "friction": 0.2}]})
    assert "cannot hold" in proofstress.run(case).errors[0]
    case["loads"][0]["force"][0] = "-1 kN"
    result = assert_probes(
        case,
        least=({"value": "contact_pressure", "take": "min"}, 50),
        most=({"value": "contact_pressure"}, 50),
        force=({"value": "contact_force"}, 1000),
    )
    assert result.quantities["most"].fem == pytest.approx(50, rel=1e-6)


def test_a_round_interference_fit_in_the_plane_equals_lame():
    def quarter(inner, outer):
        return [
            {"at": [f"{inner} mm", "0 mm"], "arc_radius": f"-{inner} mm"},
            [f"{outer} mm", "0 mm"],
            {"at": ["0 mm", f"{outer} mm"], "arc_radius": f"{outer} mm"},
            ["0 mm", f"{inner} mm"],
        ]

    case = two_bodies(
        {"bodies.a.outline": quarter(10, 20), "bodies.b.outline": quarter(20, 40), "loads": None}
    )
    case["contacts"] = [{"bodies": ["b", "a"], "interference": "40 um"}]
    case["supports"][1]["on"] = {"y": "0 mm"}
    pressure = 210e3 * 1e-3 / (2 * 5 / 3)
    assert_probes(
        case,
        pressure=({"value": "contact_pressure", "take": "mean"}, pressure),
        hoop=(
            {"at": ["14.1422 mm", "14.1422 mm"], "body": "b", "value": "stress_hoop"},
            pressure * 5 / 3,
        ),
    )


def test_a_hole_has_its_textbook_concentration_factor(tmp_path):
    result = proofstress.run("plate-with-hole", out=tmp_path)
    # Howland (1930): 3.14 on the gross stress, for a hole a fifth as wide as the strip.
    assert_covered(result.quantities["hole_stress"], 3.14 * 50, slack=4e-3)
    assert (result.status, result.cautions) == ("pass", [])
    assert "<mfrac>" in (tmp_path / "report.html").read_text("utf-8")


def test_a_sharp_inside_corner_is_singular_and_is_replaced():
    outline = corners((0, 0), (100, 0), (100, 10), (50, 10), (50, 20), (0, 20))
    probes = {
        "p": {"at": TOP, "value": "stress_xx", "limit": "500 MPa"},
        "peak": {"value": "von_mises"},
    }
    result = proofstress.run(strip({"geometry.outline": outline, "probes": probes}))
    for name in probes:
        found = result.quantities[name]
        assert (found.convergence, found.fem) == ("singular", None)
        assert found.location == pytest.approx([50, 10], abs=0.1)
        assert result.quantities[found.replaced_by].convergence == "converged"
    assert result.checks["p"].passed


def test_a_limit_holds_for_either_sign():
    result = proofstress.run(
        strip({"loads[1].force": ["-100 N", "0 N"], "probes.p.limit": "4 MPa"})
    )
    assert result.exit_code == 1
    assert result.checks["p"].utilisation == pytest.approx(1.25)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"loads[1].on": {"x": "99 mm"}}, r"no edge lies in x = 99 mm. The nearest are .*x = 100"),
        ({"loads[1].on": "tip"}, 'nothing is called "tip"'),
        ({"loads[1].on": {"edges_at": ["100 mm", "10 mm"]}}, "lies on both"),
        ({"probes.p.at": ["50 mm", "12 mm"]}, "outside the part"),
        ({"probes.p.value": "stress_x"}, 'Did you mean "stress_x'),
        ({"probes.p.hand": "5 kN"}, "comes out as N, but MPa"),
        ({"supports": None}, "not held.*translation along x"),
        ({"geometry.thickness": None}, "geometry.thickness: is missing"),
        ({"mesh.size": "0.01 mm"}, r"too large.*about [\d,]+ unknowns"),
        ({"loads[1].force": ["1 kN", "0 N", "1 N"]}, r"Give \[x, y\]"),
        (
            {"geometry.holes": [{"centre": ["50 mm", "9 mm"], "diameter": "4 mm"}]},
            "does not lie inside",
        ),
        ({"loads": [{"spin": "10 rpm"}], "material": ALUMINIUM}, "material.density: is missing"),
    ],
)
def test_bad_input_is_named(overrides, message):
    with pytest.raises(proofstress.InputError, match=message):
        proofstress.run(strip(overrides))
