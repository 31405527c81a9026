import numpy as np
import pytest

from proofstress.meshing.disc import mesh_disc
from proofstress.meshing.mesh import shape_values
from proofstress.meshing.swept import Sweep
from proofstress.postprocess.swept_recovery import on_the_planes, section_weights
from proofstress.solvers.continuum import STRAIGHT, Continuum


@pytest.fixture(scope="module")
def sweep():
    return Sweep(mesh_disc(1.0, 3, 1.5), 6, 0.7)


@pytest.mark.parametrize("rings", [3, 5])
def test_a_disc_is_round_and_graded(rings):
    disc = mesh_disc(3.0, rings, 2.0)
    disc.check()
    assert np.hypot(*disc.points[disc.skin].T) == pytest.approx(3.0)
    assert len(disc.cells) == 4 * rings**2
    edges = np.linalg.norm(np.diff(disc.points[disc.skin[:, :2]], axis=1), axis=2)[:, 0]
    assert edges.max() / edges.min() == pytest.approx(2.0, rel=0.1)
    assert disc.points[disc.skin[np.argmin(edges), 2], 0] > 2.5


def test_the_cells_fill_the_bar_and_meet_face_to_face(sweep):
    mesh, section = sweep.mesh, sweep.section
    mesh.check()
    assert Continuum(mesh, ()).weights(mesh.cells).sum() == pytest.approx(np.pi * 4.2, rel=1e-3)
    assert len(mesh.skin) == 2 * len(section.cells) + 2 * sweep.layers * len(section.skin)
    assert len(np.unique(mesh.cells)) == len(mesh.points)
    assert mesh.bulges.max() == pytest.approx(section.bulges.max())


def test_recovery_is_exact_for_a_stress_quadratic_across_and_linear_along(sweep):
    def stress(points):
        x, y, z = np.moveaxis(points, -1, 0)
        return (1 + 2 * x - y + x * y / 3) * (3 - z)

    places = shape_values(STRAIGHT[0]) @ sweep.mesh.points[sweep.mesh.cells]
    weights = section_weights(sweep, places[: len(places) // sweep.layers])
    weighted = np.einsum("mns,ls->lmn", weights, stress(places).reshape(sweep.layers, -1))
    assert on_the_planes(weighted).ravel() == pytest.approx(stress(sweep.mesh.points), abs=0.02)


def test_a_wave_along_the_bar_keeps_its_crests_between_the_layers():
    wave = np.cos(np.arange(41) * np.pi / 20)
    found = on_the_planes(np.column_stack([wave[1::2], np.zeros(20)]))
    assert found[1:-1] == pytest.approx(wave[1:-1], abs=1e-3)
