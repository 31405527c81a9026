"""The stress at a distance from a solid's edges, which is read through a few windows."""

from dataclasses import replace

import pytest
from random_parts import bar, case_of
from support import assert_covered

from proofstress import run


def slice_of_a_long_bar(seed, folder):
    """A solid that is held to plane strain, and the section that it stands for."""
    solid = replace(bar(seed, solid=True), pocket=())
    shared = {
        "criteria": {"edge_distance": f"{solid.height / 50} mm"},
        "probes": {"u": {"value": "displacement"}},
    }
    in_space = case_of(solid, folder) | shared | {"mesh": {}}
    in_space["supports"] += [{"on": {"z": f"{z} mm"}, "fix": ["z"]} for z in (0, solid.depth)]
    section = case_of(replace(solid, model="plane-strain")) | shared
    return in_space, section | {"mesh": {"tolerance": 0.002}}


@pytest.mark.parametrize("seed", [0, pytest.param(2, marks=pytest.mark.slow)])
def test_a_solid_in_plane_strain_has_the_values_of_its_section(seed, tmp_path):
    solid, section = (run(each).quantities for each in slice_of_a_long_bar(seed, tmp_path))
    for name in ("u", "greatest_stress_at_distance"):
        truth = section[name]
        assert_covered(solid[name], truth.fem, truth.fem_error / truth.fem)
