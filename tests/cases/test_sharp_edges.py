"""The stress at a distance from a solid's edges, which is read through a few windows."""

import machined_parts
import numpy as np
import pytest
from random_parts import Bar, bar, case_of, slice_of, slice_of_a_long_bar
from support import DATA, assert_covered
from typed import at, newtons, part, sheet

from proofstress import run
from proofstress.geometry.profile import Corner
from proofstress.meshing.mesh import Mesh, node_places
from proofstress.postprocess.edge_layout import nearest_stations
from proofstress.postprocess.readings import tip
from proofstress.postprocess.stations import Stations
from proofstress.postprocess.window_log import Read, Window, WindowLog
from proofstress.study.quarter_points import has_them


def test_a_face_that_ends_in_a_sharp_corner_has_the_value_of_its_section(tmp_path):
    points = (0, 0), (100, 0), (100, 20), (40, 20), (40, 40), (0, 40)
    edges = "root", "", "end", "", "", ""
    corners = tuple(Corner(point, edge=edge) for point, edge in zip(points, edges, strict=True))
    stepped = Bar(corners, (), length=100, height=20, model="solid", depth=6, force=(0, -300))
    cases = slice_of(stepped, tmp_path, top={"value": "von_mises", "on": {"y": "20 mm"}})
    solid, section = (run(each).quantities["top_at_distance"] for each in cases)
    assert_covered(solid, section.fem, section.fem_error / section.fem)


def test_the_window_at_a_cold_step_is_closed_and_the_hot_one_is_read(tmp_path, monkeypatch):
    """The step near the load is so cold that one look at it will do."""
    points = (0, 0), (100, 0), (100, 14), (73, 14), (73, 20), (40, 20), (40, 40), (0, 40)
    edges = "root", "", "end", "", "", "", "", ""
    corners = tuple(Corner(point, edge=edge) for point, edge in zip(points, edges, strict=True))
    stepped = Bar(corners, (), length=100, height=20, model="solid", depth=6, force=(0, -300))
    closed, spent = WindowLog.closed, []

    def noted(log, read, cold):
        spent.extend(shut := closed(log, read, cold))
        return shut

    monkeypatch.setattr(WindowLog, "closed", noted)
    solid, section = (run(each).quantities for each in slice_of(stepped, tmp_path))
    for name in ("greatest_stress_at_distance", "structural_stress"):
        assert_covered(solid[name], section[name].fem, section[name].fem_error / section[name].fem)
    assert any(abs(window.points[0, 0] - 73) < 1 for window in spent)


def test_a_closed_window_is_remembered_until_its_place_is_read_again():
    def stations(*places):
        points, ones = np.outer(places, [1.0, 0, 0]), np.ones(len(places))
        return Stations(points, 0 * points, ones, ones, ones, 0 * ones, ones, ones < 0)

    def read(**at_most):
        return Read(stations(*(int(name[1:]) for name in at_most)), np.array([*at_most.values()]))

    log, edge, mesh = WindowLog(), stations(*range(20)), Mesh(node_places(3), np.arange(10)[None])
    hot, cold, unread = (
        log.opened(Window(np.array([x, 0, 0]), 1.0, tip(np.zeros(3), 1.0))) for x in (2, 10, 18)
    )
    assert not len(log.earlier(first := read(x2=100.0, x10=50.0), edge, mesh).at_most)
    assert log.closed(first, 90.0) == [cold]
    assert log.earlier(read(x2=101.0), edge, mesh).at_most.tolist() == [50.0]
    assert log.earlier(last := read(x10=52.0), edge, mesh).at_most.tolist() == [101.0]
    assert log.closed(last, 1000.0) == []
    assert log.closed(read(x2=1.0, x18=1.0), 90.0) == [hot, unread]


def test_a_sector_with_a_sharp_shoulder_has_the_values_of_its_section():
    """Its elements at the shoulder are of the quarter-point kind, but its cuts stay alike."""
    section = sheet((10, 0), (30, 0), (30, 12), (18, 12), (18, 30), (10, 30), model="axisymmetric")
    held, pulled = [{"on": at(z=0), "fix": ["z"]}], [{"on": at(z=30), "pressure": "-50 MPa"}]
    probes = {"peak": {"value": "von_mises"}, "u": {"value": "displacement"}}
    near = {"criteria": {"edge_distance": "0.5 mm"}}
    truths = run(part(section, held, pulled, probes, mesh={"tolerance": 0.002}, **near)).quantities
    turned = {"model": "solid", "outline": section["outline"], "revolve": "30 deg"}
    cuts = [{"on": ["start face", "end face"], "sectors": 12}]
    result = run(part(turned, [*held, *cuts], pulled, probes, **near))
    for name in ("peak_at_distance", "u"):
        truth = truths[name]
        assert_covered(result.quantities[name], truth.fem, truth.fem_error / truth.fem)
    (field,) = result._in_memory.fem.fields["part"].states["loaded"]
    assert has_them(field.mesh).any()


def test_the_end_of_a_narrow_rim_belongs_to_a_narrow_station():
    def along_x(x):
        return np.outer(x, [1, 0, 0]), np.where(np.array(x) < 0, 1.0, 5.0)

    stations, edges = along_x([-3.0, 0.5]), along_x(np.arange(-4.95, 5, 0.1))
    on_rims = np.array([[-0.2, 1, 0], [0.3, 5, 0]])
    assert nearest_stations(on_rims, stations, edges).tolist() == [0, 1]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 7])
def test_a_solid_in_plane_strain_has_the_values_of_its_section(seed, tmp_path):
    solid, section = (run(each).quantities for each in slice_of_a_long_bar(seed, tmp_path))
    for name in ("u", "greatest_stress_at_distance"):
        truth = section[name]
        assert_covered(solid[name], truth.fem, truth.fem_error / truth.fem)


@pytest.mark.slow
def test_a_rim_that_is_resolved_by_chance_does_not_raise_the_peak(tmp_path):
    """The coarsest such stations of this solid read 7 % too high."""
    solid, section = (run(each).quantities for each in slice_of_a_long_bar(44, tmp_path))
    name = "greatest_stress_at_distance"
    assert solid[name].fem == pytest.approx(section[name].fem, rel=0.03)


@pytest.mark.slow
def test_a_hot_rim_beside_the_small_elements_of_a_corner_is_read(tmp_path):
    """At the clamped corner it shows 139 to 141 MPa on every finer mesh, and elsewhere 136."""
    case = case_of(bar(3, True, ("slot", "window", "step")), tmp_path)
    case["loads"][0]["force"] = newtons(0, 1981.7882, 990.8941)
    probes = {"p1": {"value": "principal_1"}, "p3": {"value": "principal_3", "take": "min"}}
    found = run(case | {"mesh": {}, "probes": probes}).quantities["p1_at_distance"]
    assert_covered(found, 140.0, 1 / 140)


@pytest.mark.slow
def test_a_long_rib_needs_few_fine_elements_along_its_roots():
    """Far from its ends it is in plane strain, where its section gives 41.0 MPa and 0.1386 mm.
    Near them it gives way a little more."""
    result = run(DATA / "cad" / "long-corner.toml")
    assert result.quantities["peak_at_distance"].fem == pytest.approx(41.0, rel=0.05)
    assert result.quantities["u"].fem == pytest.approx(0.1386, rel=0.02)
    assert result.exit_code == 0
    scale = next(each.scale for each in result._in_memory.fem.figures() if each.name == "stress")
    assert scale.limits[1] == pytest.approx(result.quantities["peak_at_distance"].fem)
    assert result.meshes[-1].unknowns < 1_000_000


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_machined_part_converges_above_the_stress_of_its_plain_section(seed, tmp_path):
    result = run(machined_parts.case_of(seed, tmp_path))
    assert result.status != "inconclusive"
    assert result.checks["strength"].utilisation * machined_parts.STRENGTH > 60
