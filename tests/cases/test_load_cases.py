"""Load cases: each reads what it would alone, checks take the worst, and ranges between them."""

import math

import pytest
from support import assert_covered
from typed import MATERIAL, E, at, mm, newtons, oblong, part

from proofstress import InputError, run

ONCE = {"refine": False}
BAR = oblong(0, 100, -5, 5)  # 100 mm², and 1000/6 mm³ in bending
SOLID_BAR = {"model": "solid", "outline": BAR["outline"], "extrude": "10 mm"}
SLIDING = [{"on": at(x=0), "fix": ["x"]}, {"on": at(x=0), "fix": ["y"], "pivot": True}]
EULER = math.pi**2 * E * 100 / 12 / 200**2  # MPa, at which it buckles as a flagpole
STRONG = MATERIAL | {"yield_strength": "100 MPa"}


def pull(stress, case=None):
    return {"on": at(x=100), "pressure": f"{-stress} MPa"} | ({"case": case} if case else {})


def bend(stress, case):
    """So that the top fibre is in that tension."""
    return {"on": at(x=100), "moment": f"{-stress / 6} N*m", "case": case}


def test_each_case_the_worst_and_the_range():
    loads = [pull(10), bend(60, "up"), bend(-30, "down"), pull(-90, "push"), pull(0, "rest")]
    probes = {
        "top": {"value": "stress_xx", "at": mm(50, 5), "hand": "-80 MPa"},
        "tension": {"value": "stress_xx", "on": at(y=5), "take": "max"},
        "only": {"value": "stress_xx", "at": mm(50, 5), "case": "down", "limit": "40 MPa"},
        "swing": {
            "value": "stress_xx",
            "on": at(y=5),
            "between": ["up", "down"],
            "limit": "80 MPa",
        },
    }
    result = run(part(BAR, SLIDING, loads, probes, material=STRONG))
    true = {"up.top": 70, "down.top": -20, "push.top": -80, "rest.top": 10, "top": -80}
    true |= {"tension": 70, "only": -20, "swing": -90, "greatest_stress": 80, "stress_range": 150}
    for name, value in true.items():
        assert_covered(result.quantities[name], value, 1e-6)
    assert "up.only" not in result.quantities
    assert "between up and push" in result.quantities["stress_range"].note
    assert result.quantities["stress_range"].location[1] == 5
    used = {name: result.checks[name].utilisation_fem for name in ("strength", "only", "swing")}
    pushed = 0.8 / (1 - 80 / EULER)
    assert used == pytest.approx({"strength": pushed, "only": 0.5, "swing": 9 / 8}, rel=2e-3)
    assert "is push" in result.checks["strength"].note
    assert result.status == "fail"
    assert result.listings["free_body.push"].rows[2][2] == 8000


def test_the_loads_of_each_case_are_pictured(tmp_path):
    run(part(BAR, SLIDING, [pull(10, "a"), bend(60, "b")], mesh=ONCE), out=tmp_path)
    assert {each.stem for each in tmp_path.glob("figures/loads*.png")} == {"loads", "loads_a"}


def test_a_limit_sees_the_case_that_is_not_the_greatest():
    probes = {"s": {"value": "stress_xx", "take": "max", "limit": "25 MPa"}}
    result = run(part(BAR, SLIDING, [pull(10, "a"), pull(-30, "b")], probes, mesh=ONCE))
    assert result.quantities["s"].fem == pytest.approx(10)
    assert result.checks["s"].utilisation == pytest.approx(1.2)


def test_a_point_load_makes_no_other_case_singular():
    loads = [bend(60, "bent"), {"on": at(x=50, y=5), "force": newtons(0, -10), "case": "poked"}]
    probes = {"top": {"value": "von_mises", "at": mm(50, 5)}}
    marked = BAR | {"outline": [mm(0, -5), mm(100, -5), mm(100, 5), mm(50, 5), mm(0, 5)]}
    case = part(marked, SLIDING, loads, probes, criteria={"stress_range": False})
    found = run(case).quantities
    assert_covered(found["bent.top"], 60, 1e-6)
    assert found["poked.top"].replaced_by == "poked.top_at_distance"
    assert (found["top"].convergence, found["top"].replaced_by) == ("singular", "top_at_distance")
    assert_covered(found["top_at_distance"], 60, 1e-6)
    assert "stress_range" not in found


def test_buckling_amplifies_only_its_own_case():
    euler = math.pi**2 * E * 10**4 / 12 / 2000**2 / 100  # MPa, in a flagpole of 1 m
    strut, loads = oblong(0, 1000, -5, 5), [pull(90, "pulled"), pull(-euler / 4, "pushed")]
    loads = [each | {"on": at(x=1000)} for each in loads]
    probes = {"factor": {"value": "buckling_factor"}}
    result = run(part(strut, SLIDING, loads, probes, material=STRONG, mesh=ONCE))
    assert result.quantities["factor"].fem == pytest.approx(4, rel=1e-3)
    assert result.quantities["pushed.factor"].fem == result.quantities["factor"].fem
    assert result.checks["buckling"].utilisation == pytest.approx(0.75, rel=1e-3)
    assert result.checks["strength"].utilisation == pytest.approx(0.9)


def test_buckling_amplifies_a_change_as_it_does_the_nearer_of_its_cases():
    euler = math.pi**2 * E * 10**4 / 12 / 2000**2
    forces = {"calm": (-euler / 8, 0), "wind": (-euler / 4, 1)}
    loads = [{"on": at(x=1000), "force": newtons(*e), "case": name} for name, e in forces.items()]
    sway = {"value": "displacement_y", "at": mm(1000, 0), "between": [*forces], "limit": "2 mm"}
    result = run(part(oblong(0, 1000, -5, 5), SLIDING, loads, {"sway": sway}, mesh=ONCE))
    linear = 1000**3 / (3 * E * 10**4 / 12)
    assert result.checks["sway"].utilisation == pytest.approx(linear / 2 / (1 - 1 / 4), rel=1e-3)


def test_the_least_buckling_factor_converges_and_fails():
    euler = math.pi**2 * E * 10**4 / 12 / 600**2 / 100
    loads = [pull(-euler / factor, f"by{factor}") | {"on": at(x=300)} for factor in (5, 2, 500)]
    probes = {"u": {"value": "displacement"}}
    result = run(part(oblong(0, 300, -5, 5), SLIDING, loads, probes))
    assert_covered(result.quantities["buckling_factor"], 2, 2e-3)
    assert_covered(result.quantities["by5.buckling_factor"], 5, 2e-3)
    assert result.checks["buckling"].passed is False


def test_a_sum_of_earlier_cases_costs_a_solid_no_iterations():
    def solved(*forces):
        loads = [
            {"on": at(x=100), "force": newtons(*force), "case": f"c{number}"}
            for number, force in enumerate(forces)
        ]
        probes = {"u": {"value": "displacement_y", "at": mm(100, 0, 5)}}
        clamp = [{"on": at(x=0), "fix": ["x", "y", "z"]}]
        return run(part(SOLID_BAR, clamp, loads, probes, mesh=ONCE))

    one, four = solved((0, 10, 0)), solved((0, 10, 0), (0, -5, 0), (0, 2, 0), (0, 0, 0))
    assert four.meshes[0].iterations == one.meshes[0].iterations
    deflections = [four.quantities[f"c{number}.u"].fem for number in range(4)]
    assert deflections == pytest.approx([one.quantities["u"].fem * e for e in (1, -0.5, 0.2, 0)])


def test_opposite_torques_do_not_cancel():
    tube, clamp = oblong(10, 20, 0, 30, model="axisymmetric"), [{"on": at(z=0), "fix": ["hoop"]}]
    loads = [
        {"on": at(z=30), "moment": f"{e} N*m", "case": n} for n, e in (("a", 100), ("b", -100))
    ]
    found = run(part(tube, clamp, loads, mesh=ONCE)).quantities
    shear = 1e5 * 20 / (math.pi / 2 * (20**4 - 10**4))
    assert found["stress_range"].fem == pytest.approx(2 * math.sqrt(3) * shear, rel=1e-3)


def test_each_case_has_its_own_temperature():
    walls = [{"on": at(x=each), "fix": ["x"]} for each in (0, 100)]
    loads = [{"temperature": f"{e} degC", "case": n} for n, e in (("hot", 70), ("cold", 0))]
    probes = {"s": {"value": "stress_xx", "at": mm(50, 0)}}
    case = part(BAR, walls, loads, probes, mesh=ONCE, material=MATERIAL | {"expansion": "1e-5 1/K"})
    found = {name: each.fem for name, each in run(case).quantities.items()}
    assert [found[e] for e in ("hot.s", "cold.s", "stress_range")] == pytest.approx([-105, 42, 147])
    with pytest.raises(InputError, match="an earlier load heats"):
        run(case | {"loads": [*loads, {"temperature": "30 degC"}]})


def test_a_contact_is_solved_in_each_case():
    """A block is pressed on a plane in one, and hangs from its support in the other."""
    loads = [pull(-5, "pressed"), pull(5, "lifted")]
    supports = [{"on": at(x=100), "fix": ["x"], "bed": "2100 N/mm^3"}]
    case = part({"model": "plane-stress", "thickness": "10 mm"}, supports, loads, mesh=ONCE)
    case |= {"bodies": {"bar": {"outline": BAR["outline"]}}}
    case |= {"contacts": [{"bodies": ["bar"], "plane": at(x=0)}]}
    found = run(case | {"probes": {"f": {"value": "contact_force"}}}).quantities
    assert (found["pressed.f"].fem, found["lifted.f"].fem) == pytest.approx((250, 0), abs=1e-3)


def test_a_case_that_nothing_holds_is_named():
    loads = [pull(10, "along"), {"on": at(x=100), "force": newtons(0, 5), "case": "across"}]
    with pytest.raises(InputError, match=r"not held.* load case across"):
        run(part(BAR, SLIDING[:1], loads, mesh=ONCE))


@pytest.mark.parametrize(
    ("name", "probe", "message"),
    [
        ("part", {}, r"loads\[2\].case.*Choose another"),
        ("two words", {}, "A name starts with a letter"),
        ("full", {"case": "ful"}, 'probes.p.case.*"full"'),
        ("full", {"between": ["empty", "half"]}, 'probes.p.between: found "half"'),
        ("full", {"between": ["full", "full"]}, "two different load cases"),
        ("full", {"value": "buckling_factor", "case": "full"}, "does not go with"),
    ],
)
def test_names_that_do_not_fit_are_refused(name, probe, message):
    probes = {"p": {"value": "von_mises"} | probe}
    with pytest.raises(InputError, match=message):
        run(part(BAR, SLIDING, [pull(1, "empty"), pull(2, name)], probes), hand_only=True)
