"""A section through a singular point carries what statics says."""

import math

import pytest
from typed import at, newtons, part, sheet

from proofstress import run

CLAMPED = [{"on": at(z=0), "fix": ["radial", "axial", "hoop"]}]
AREA, MODULUS = math.pi * 10**2, math.pi * 10**3 / 4


def turned(*corners):
    return sheet((0, 0), *corners, (0, 60), model="axisymmetric")


def read(geometry, supports, loads, value, plane, *takes):
    probes = {take: {"value": value, "section": plane, "take": take} for take in takes}
    found = run(part(geometry, supports, loads, probes)).quantities
    return [found[take].fem for take in takes]


def test_the_ligament_under_a_v_notch():
    """The plane is typed a little off, as a rounded coordinate is."""
    notched = sheet((0, 0), (60, 0), (60, 15), (32, 15), (30, 10), (28, 15), (0, 15))
    loads = [{"on": at(x=x), "force": newtons(e * 1e4, 0)} for x, e in ((0, -1), (60, 1))]
    found = read(notched, [], loads, "stress_xx", at(x=30.0002), "membrane", "bending")
    assert found == pytest.approx([100, 150], rel=3e-3)


def test_the_root_of_a_v_groove_in_bending():
    grooved = turned((15, 0), (15, 28), (10, 30), (15, 32), (15, 60))
    loads = [{"on": at(z=60), "bending_moment": "100 N*m"}]
    found = read(grooved, CLAMPED, loads, "stress_axial", at(z=30), "bending")
    assert found == pytest.approx([1e5 / MODULUS], rel=3e-3)


def test_a_section_through_a_load_is_read_on_the_side_that_carries_it():
    loads = [{"on": at(r=10, z=30), "force": newtons(0, 1e4)}]
    bar = turned((10, 0), (10, 30), (10, 60))
    found = read(bar, CLAMPED, loads, "stress_axial", at(z=30), "membrane")
    assert found == pytest.approx([1e4 / AREA], rel=3e-3)


def test_a_point_that_is_singular_in_one_harmonic_only():
    loads = [{"on": at(r=10, z=30), "force": newtons(0, 1e3)}]
    loads += [{"on": at(z=60), "side_force": "1 kN"}]
    cone = turned((13, 0), (10, 30), (7, 60))
    found = read(cone, CLAMPED, loads, "stress_axial", at(z=30), "membrane")
    assert found == pytest.approx([1e3 / AREA], rel=3e-3)
