"""Seeded machined parts get meshes that the solver can use."""

import numpy as np
import pytest
from machined_parts import case_of, machined
from shapes import volume_of

import proofstress
from proofstress.geometry.cad import CadFile
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.sizing import Sizing


def assert_meshes(part):
    mesh = mesh_drawing(CadFile(part.path), Sizing(part.depth / 2.5, 0.9, per_turn=9))
    assert not len(mesh.distorted_cells()), part.features
    # A parabola across a sixth of a circle, as the longest edges are, misses 0.13 % of its area.
    assert volume_of(mesh) == pytest.approx(part.volume, rel=2e-3), part.features
    faces = [rows for name, rows in mesh.boundaries.items() if name.startswith("face")]
    assert np.array_equal(np.sort(mesh.on_skin(np.vstack(faces))), np.arange(len(mesh.skin)))


@pytest.mark.parametrize("seed", range(3))
def test_a_few_parts(tmp_path, seed):
    assert_meshes(machined(seed, tmp_path))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3, 36))
def test_more_parts(tmp_path, seed):
    assert_meshes(machined(seed, tmp_path))


@pytest.mark.slow
def test_a_seed_gives_a_case_that_runs(tmp_path):
    result = proofstress.run(case_of(1, tmp_path) | {"mesh": {"refine": False}})
    assert result.quantities["peak"].fem > 20
