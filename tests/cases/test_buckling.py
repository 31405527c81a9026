"""Linear buckling against closed forms, and what it does to the verdict."""

from math import pi

import pytest
from support import STEEL

from proofstress import run

STIFFNESS = 210e3 * 10 * 10**3 / 12  # EI of the flagpole
EULER = pi**2 * STIFFNESS / (2 * 500) ** 2


def flagpole(factor, **more):
    corners = [(0, 0), (500, 0), (500, 10), (0, 10)]
    outline = [[f"{x} mm", f"{y} mm"] for x, y in corners]
    return {
        "kind": "part",
        "geometry": {"model": "plane-stress", "thickness": "10 mm", "outline": outline},
        "material": STEEL | {"poisson_ratio": 0.0},
        "supports": [{"on": {"x": "0 mm"}, "fix": ["x", "y"]}],
        "loads": [{"on": {"x": "500 mm"}, "force": [f"{-EULER / factor} N", "0 N"]}],
        **more,
    }


@pytest.mark.parametrize(("factor", "status"), [(0.5, "fail"), (2.5, "fail"), (4, "pass")])
def test_a_flagpole_needs_a_factor_of_three_on_eulers_load(factor, status):
    result = run(flagpole(factor))
    assert result.quantities["buckling_factor"].fem == pytest.approx(factor, rel=0.005)
    assert result.status == status


@pytest.mark.parametrize(("factor", "raised"), [(4, 4 / 3), (15, 1)])
def test_stress_is_amplified_under_a_factor_of_ten(factor, raised):
    check = run(flagpole(factor)).checks["strength"]
    assert check.utilisation == pytest.approx(raised * EULER / factor / 100 / 600, rel=0.02)
    assert ("Buckling" in (check.note or "")) == (raised > 1)


@pytest.mark.parametrize("factor", [100, -1])
def test_a_stocky_or_pulled_bar_is_only_screened(factor):
    result = run(flagpole(factor))
    assert result.checks["buckling"].passed
    assert "buckling_factor" not in result.quantities


@pytest.mark.parametrize("pressure", ["-200 MPa", "(y - 5 mm) * 80 MPa/mm"])
def test_a_bar_that_a_pressure_pulls_or_bends_does_not_buckle(pressure):
    pulled = flagpole(1, loads=[{"on": {"x": "500 mm"}, "pressure": pressure}])
    assert run(pulled).checks["buckling"].passed


def test_a_probe_converges_a_large_factor_and_the_mode_is_pictured(tmp_path):
    probes = {"euler": {"value": "buckling_factor", "hand": "100"}}
    result = run(flagpole(100, probes=probes), out=tmp_path)
    assert result.quantities["euler"].fem == pytest.approx(100, rel=0.005)
    assert list(tmp_path.glob("figures/buckling_mode.*"))


@pytest.mark.parametrize(("on", "pressure"), [("outside", "0.1 MPa"), ("bore", "-0.1 MPa")])
def test_a_pressure_follows_the_ring_that_it_buckles(on, pressure):
    """It takes 3EI/R³; a load that kept its direction would take a third more."""
    corners = [
        {"at": [f"{x} mm", f"{y} mm"], "arc_radius": "101 mm", "edge": "outside"}
        for x, y in ((101, 0), (0, 101), (-101, 0), (0, -101))
    ]
    holes = [{"centre": ["0 mm", "0 mm"], "diameter": "198 mm", "edge": "bore"}]
    geometry = {"model": "plane-stress", "thickness": "10 mm", "outline": corners, "holes": holes}
    loads = [{"on": on, "pressure": pressure}]
    result = run({"kind": "part", "geometry": geometry, "material": STEEL, "loads": loads})
    critical = 3 * 210e3 * 2**3 / 12 / 100**3
    assert result.quantities["buckling_factor"].fem == pytest.approx(critical / 0.1, rel=0.02)
