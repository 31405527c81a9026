"""Each load's and each support's resultant, against statics."""

import math

import numpy as np
import pytest
from typed import at, mm, newtons, oblong, part, sheet

from proofstress import run
from proofstress.cases.kinds import analyse
from proofstress.cases.part.model import declare
from proofstress.cases.part.source import meshes_of
from proofstress.runner import load
from proofstress.study.free_body import free_body
from proofstress.study.solution import Solution


def resultants(case):
    analysis = analyse(*load(case, {}))
    model = declare(analysis.case, analysis.axes, meshes_of(analysis.case)[0])
    found = free_body(Solution(model, model.meshes.first))
    forces, moments = np.moveaxis([(e.force, e.moment_about(np.zeros(3))) for e in found], 1, 0)
    for parts in (forces, moments):
        assert np.abs(parts.sum(axis=0)).max() < 1e-4 * np.abs([parts, forces]).max()
    return {each.key: each for each in found}


@pytest.mark.parametrize("holding", [{}, {"bed": "1000 N/mm^3"}], ids=["clamp", "bed"])
def test_a_cantilever_on_a_lever(holding):
    supports = [{"on": at(x=0), "fix": ["x", "y"], **holding}]
    loads = [{"on": at(x=100), "force": newtons(0, -10), "at": mm(150, 0)}]
    found = resultants(part(oblong(0, 100, -5, 5), supports, loads))
    assert found["loads[1]"].moment == pytest.approx([0, 0, -500])
    assert found["supports[1]"].force == pytest.approx([0, 10, 0], abs=1e-6)
    assert found["supports[1]"].moment == pytest.approx([0, 0, 1500])


def test_a_pivot_and_an_inclined_roller():
    """The roller at 45° gives as much along the beam as across it."""
    beam = sheet((0, -5), (95, -5), {"x": "105 mm", "y": "5 mm", "edge": "ramp"}, (0, 5))
    supports = [
        {"on": at(x=0), "fix": ["x", "y"], "pivot": True},
        {"on": "ramp", "fix": ["normal"], "pivot": True},
    ]
    found = resultants(part(beam, supports, [{"on": at(x=0), "moment": "-1 N*m"}]))
    assert found["supports[2]"].force == pytest.approx([-10, 10, 0])
    assert found["supports[1]"].moment == pytest.approx([0, 0, 0], abs=1e-6)


def test_a_ring_has_only_a_thrust_and_a_torque():
    ring = oblong(10, 20, 0, 30, model="axisymmetric")
    loads = [{"on": at(z=30), "pressure": "1 MPa", "moment": "2 N*m"}]
    found = resultants(part(ring, [{"on": at(z=0), "fix": ["r", "z", "hoop"]}], loads))
    assert found["supports[1]"].force == pytest.approx([0, 300 * math.pi, 0])
    assert found["supports[1]"].moment == pytest.approx([0, -2000, 0])


def test_a_rigid_plane_carries_a_block():
    case = part(None, [{"on": at(x=0), "fix": ["x"]}], [{"on": at(y=10), "pressure": "1 MPa"}])
    case["geometry"] = {"model": "plane-stress", "thickness": "10 mm"}
    case["bodies"] = {"block": {"outline": oblong(0, 20, 0, 10)["outline"]}}
    case["contacts"] = [{"bodies": ["block"], "plane": at(y=0)}]
    assert resultants(case)["contacts[1]"].force == pytest.approx([0, 200, 0])


def test_the_cuts_of_a_sector_hold_its_pressure():
    corners = [((40, 0), "first"), ((0, 40), "rim"), ((0, 20), "second"), ((20, 0), "bore")]
    quarter = sheet(*({"x": f"{x} mm", "y": f"{y} mm", "edge": e} for (x, y), e in corners))
    supports = [{"on": ["first", "second"], "sectors": 4}]
    found = resultants(part(quarter, supports, [{"on": "bore", "pressure": "1 MPa"}]))
    assert found["supports[1]"].force == pytest.approx([-200, -200, 0])


def test_the_report_s_table_holds_the_statics_of_a_beam(tmp_path):
    """A pressure that grows from nothing to 2 MPa acts at two thirds of the span."""
    supports = [
        {"on": at(x=0), "fix": ["x", "y"], "pivot": True},
        {"on": at(x=200), "fix": ["y"], "pivot": True},
    ]
    loads = [{"on": at(y=8), "pressure": "x*0.01 MPa/mm"}]
    case = part(oblong(0, 200, -8, 8), supports, loads, mesh={"refine": False})
    table = run(case, out=tmp_path).listings["free_body"]
    assert table.columns[1:] == ["At x, y, mm", "Fx, N", "Fy, N", "Mz, N·m"]
    assert [row[1:] for row in table.rows] == [
        ["100, 8", 0, -2000, -66.67],
        ["0, 0", 0, 666.7, 0],
        ["200, 0", 0, 1333.3, 0],
        ["0, 0", 0, 0, 0],
    ]
    assert "supports[2]: Pivot in y" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_sum_shows_a_load_that_nothing_takes():
    loads = [{"on": at(x=0), "pressure": "-1 MPa"}, {"on": at(x=100), "pressure": "-1.0005 MPa"}]
    table = run(part(oblong(0, 100, 0, 10), [], loads, mesh={"refine": False})).listings[
        "free_body"
    ]
    assert table.rows[-1][2] == 0.05


@pytest.mark.parametrize("fix", [["x", "y"], ["x"]])
def test_warming_alone_leaves_no_round_off_in_the_table(fix):
    case = part(
        oblong(0, 100, 0, 10), [{"on": at(x=0), "fix": fix}], [{"temperature_rise": "50 K"}]
    )
    case |= {"material": case["material"] | {"expansion": "12e-6 1/K"}, "mesh": {"refine": False}}
    assert [row[2:] for row in run(case).listings["free_body"].rows] == [[0, 0, 0]] * 2
