import numpy as np
import pytest
from shapes import Bar

from proofstress.meshing.disc import mesh_disc
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.mesh import Mesh, node_places
from proofstress.meshing.sizing import Sizing
from proofstress.postprocess.locate import locate, nearest_in_each
from proofstress.postprocess.recovery import Patches, recover
from proofstress.solvers.continuum import Continuum


@pytest.fixture(scope="module")
def rod():
    return mesh_drawing(Bar(30, radius=5), Sizing(4.0))


@pytest.mark.parametrize(("threads", "is_plane"), [("1", False), ("3", False), ("2", True)])
def test_the_compiled_fit_equals_the_plain_one(rod, threads, is_plane, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", threads)
    mesh = mesh_disc(5.0, 4, 3.0) if is_plane else rod
    places, patches = Continuum(mesh, ()).sample_points, Patches(mesh)
    samples = np.random.default_rng(0).standard_normal((*places.shape[:2], 7))
    plain = patches.sums(places, samples)
    assert patches.compiled_sums(places, samples) == pytest.approx(plain, rel=1e-8, abs=1e-10)


@pytest.mark.parametrize("height", [1.0, 1e-4, 1e-9])
def test_a_lone_sliver_recovers_an_even_stress(height):
    mesh = Mesh(
        node_places(3) @ [[1, 0, 0], [0, 1, 1], [0.3, 0.3, 0.3 + height]], np.arange(10)[None]
    )
    nodal = recover(mesh, Continuum(mesh, ()).sample_points, np.full((1, 4, 1), 7.0))
    assert nodal == pytest.approx(np.full((10, 1), 7.0), rel=1e-4)


def test_points_in_and_beside_a_curved_mesh_get_the_nearest_of_all_cells(rod):
    points = rod.points[::40] + np.random.default_rng(0).normal(0, 0.3, rod.points[::40].shape)
    least = [nearest_in_each(rod.points[rod.cells] - point, 3)[1].min() for point in points]
    assert min(least) < 1e-9 < 0.1 < max(least)
    located = locate(rod, points)
    assert located.misses == pytest.approx(least, abs=1e-7)
    assert np.linalg.norm(located.of(rod.points) - points, axis=1) == pytest.approx(least, abs=1e-7)
