"""Rays through a mesh, and first meshes that resolve what they find."""

import numpy as np
import pytest
from shapes import rectangle

from proofstress.meshing.rays import Surface
from proofstress.meshing.walls import resolving_walls, thinnest


def test_rays_meet_the_sides_of_a_rectangle_where_geometry_says():
    angles = np.linspace(0.01, 2 * np.pi, 50)
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    mesh = rectangle(-30, 30, -10, 10, 7)
    hits = Surface(mesh).cast(0 * ways, ways)
    assert hits.distances == pytest.approx(np.min([30, 10] / np.abs(ways), axis=1))
    assert hits.of(mesh.points) == pytest.approx(hits.distances[:, None] * ways, abs=1e-6)


def test_a_ray_that_leaves_the_part_behind_meets_nothing():
    hits = Surface(rectangle(0, 60, 0, 20, 7)).cast(np.array([[70.0, 5]]), np.array([[1.0, 0]]))
    assert np.isinf(hits.distances).all()


def test_a_thin_strip_gets_elements_of_its_own_thickness():
    mesh, refinements = resolving_walls(lambda more: rectangle(0, 100, 0, 1, 20, more))
    assert refinements
    assert thinnest(mesh) == pytest.approx(1)
    assert np.linalg.norm(np.diff(mesh.points[mesh.skin[:, :2]], axis=1), axis=2).max() <= 1.6


def test_a_stocky_block_keeps_its_mesh():
    assert not resolving_walls(lambda more: rectangle(0, 100, 0, 50, 20, more))[1]
