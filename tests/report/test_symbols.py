"""How supports and loads are drawn."""

import numpy as np
import pytest
from typed import MATERIAL, at, mm, newtons, oblong, part

from proofstress import run
from proofstress.figures.backends import draw_one, sections
from proofstress.figures.camera import aim

ROOT = {"on": at(x=-60), "fix": ["x", "y"]}


def picture(supports, loads, solid=False):
    lug = oblong(
        -60, 30, -30, 30, holes=[{"centre": mm(0, 0), "diameter": "30 mm", "edge": "bore"}]
    )
    if solid:
        lug |= {"model": "solid", "extrude": lug.pop("thickness")}
    probes = {"u": {"value": "displacement"}}
    result = run(part(lug, supports, loads, probes, mesh={"refine": False}))
    return next(each for each in result._in_memory.fem.figures() if each.name == "loads")


def test_each_kind_of_support_has_its_symbol():
    supports = [
        ROOT,
        {"on": at(y=-30), "fix": ["y"], "bed": "100 N/mm^3"},
        {"on": at(x=30), "fix": ["normal"]},
        {"on": "bore", "fix": ["x", "y"], "pivot": True},
    ]
    drawn = picture(supports, [{"on": at(y=30), "pressure": "1 MPa"}])
    grounds = {each.colour: each for each in drawn.grounds}
    assert [grounds[n].kind for n in range(4)] == ["wall", "spring", "roller", "pin"]
    ways = np.array([grounds[n].way for n in range(3)])
    assert ways == pytest.approx(np.array([[-1, 0, 0], [0, -1, 0], [1, 0, 0]]), abs=0.02)
    assert grounds[3].place == pytest.approx([0, 0, 0], abs=0.1)
    assert draw_one(drawn, "png", None)


def test_arrows_are_as_long_as_their_pressure_is_great():
    loads = [
        {"on": "bore", "bearing": newtons(1000, 0)},
        {"on": at(y=30), "pressure": "(x + 60 mm)*0.01 MPa/mm"},
    ]
    pin, water = picture([ROOT], loads).arrows
    assert pin.pushes
    assert pin.lengths / pin.lengths.max() == pytest.approx(pin.places[:, 0] / 15, abs=0.02)
    depths = water.places[:, 0] + 60
    assert water.lengths == pytest.approx(depths / depths.max())


@pytest.mark.parametrize("moment", [5, -5])
def test_a_couple_s_arc_turns_its_way(moment):
    (arc,) = picture([ROOT], [{"on": at(x=30), "moment": f"{moment} N*m"}]).strokes
    assert np.cross(*(arc.points[:2] - [30, 0, 0]))[2] * moment > 0


def test_a_remote_force_is_drawn_at_its_point_and_kept_in_view():
    loads = [{"on": at(y=30), "force": newtons(0, 0, -100), "at": mm(20, 170, 30)}]
    drawn = picture([ROOT | {"fix": ["x", "y", "z"]}], loads, solid=True)
    *lever, arrow = drawn.strokes
    assert all(each.points[0, 1] == pytest.approx(30) for each in lever)
    assert arrow.points[0] == pytest.approx([20, 170, 30])
    assert arrow.points[1, 2] < 30
    assert not drawn.arrows
    camera = aim(drawn, drawn.views[0], 500)
    assert np.all(np.abs(camera.project(arrow.points[0])) < np.array(camera.extent[1::2]))


def test_the_caption_of_a_solid_s_loads_names_its_warming(monkeypatch):
    monkeypatch.setitem(MATERIAL, "expansion", "12e-6 1/K")
    drawn = picture([ROOT], [{"temperature_rise": "80 K"}], solid=True)
    assert "Warmed by up to 80 K." in drawn.caption


@pytest.mark.parametrize("letters", ["rz", "xy"])
def test_a_ring_s_pictures_use_the_case_s_letters(letters):
    radius, axis = letters
    supports = [{"on": at(**{axis: 0}), "fix": [axis]}]
    loads = [{"on": at(**{radius: 20}), "pressure": "1 MPa"}]
    case = part(oblong(20, 40, 0, 10, model="axisymmetric"), supports, loads)
    figures = run(case | {"mesh": {"refine": False}})._in_memory.fem.figures()
    drawn = next(each for each in figures if each.name == "loads")
    axes = sections.plan(drawn).axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == (f"{axis}, mm", f"{radius}, mm")
