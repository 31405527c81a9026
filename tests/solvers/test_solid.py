import weakref

import numpy as np
import pytest
from scipy.sparse import bsr_array
from shapes import Bar, face_at
from skfem import Basis, ElementTetP2, ElementVector
from skfem.models.elasticity import linear_elasticity

from proofstress.errors import SolveError
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.sizing import Sizing
from proofstress.solvers import blocks
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.elastic import Elastic
from proofstress.solvers.plane import scalar_basis
from proofstress.solvers.rigid import Unsupported
from proofstress.solvers.solid import SolidSystem

STEEL = Elastic(210e3, 0.3)


@pytest.fixture(scope="module")
def rod():
    return mesh_drawing(Bar(30, radius=5), Sizing(4.0))


def pulled(continuum, x, traction):
    patch = continuum.patch(face_at(continuum.mesh, x))
    return patch.load(np.array(traction, dtype=float), len(continuum.mesh.points))


def test_the_fast_assembly_equals_the_stock_form(rod):
    assert rod.is_curved.any()
    assert not rod.is_curved.all()
    ours = blocks.stiffness(Continuum(rod, (STEEL,)), np.arange(len(rod.points))).whole()
    scalar, unknown_of_node = scalar_basis(rod)
    basis = Basis(scalar.mesh, ElementVector(ElementTetP2()), intorder=5)
    stock = linear_elasticity(STEEL.lame_constant, STEEL.shear_modulus).assemble(basis)
    order = (3 * unknown_of_node[:, None] + np.arange(3)).ravel()
    assert abs(ours - stock[order][:, order]).max() < 1e-11 * abs(stock).max()


def test_patch_test_on_curved_cells_with_no_support(rod):
    continuum = Continuum(rod, (STEEL,))
    skin = continuum.patch(rod.skin)
    load = skin.load(skin.normals @ [[100, 30, 0], [30, -20, 0], [0, 0, 5]], len(rod.points))
    found = SolidSystem(continuum, np.zeros_like(rod.points, dtype=bool)).solve(load)
    assert np.abs(continuum.stress(found.displacement) - [100, -20, 5, 30, 0, 0]).max() < 1e-4
    assert not found.reactions.any()


@pytest.mark.parametrize(
    ("way", "motion"), [((0, 0, 1), "a translation along z"), ((0, 1, 0), "a translation along y")]
)
def test_a_free_motion_that_the_loads_drive_is_named(rod, way, motion):
    continuum = Continuum(rod, (STEEL,))
    held = np.outer(rod.points[:, 0] < 1e-9, [True, False, False])
    with pytest.raises(Unsupported, match=motion):
        SolidSystem(continuum, held).solve(pulled(continuum, 30, way))


@pytest.mark.parametrize(
    ("length", "size", "poisson"), [(4000, 6.0, 0.3), (200, 2.5, 0.49)], ids=["slender", "rubbery"]
)
def test_hard_cantilevers_converge_to_beam_theory(length, size, poisson):
    mesh = mesh_drawing(Bar(length, side=10), Sizing(size))
    continuum = Continuum(mesh, (Elastic(210e3, poisson),))
    held = np.outer(mesh.points[:, 0] < 1e-9, [True, True, True])
    found = SolidSystem(continuum, held).solve(pulled(continuum, length, (0, 0, 0.01)))
    beam = length**3 / (3 * 210e3 * 10**4 / 12)
    assert found.displacement[:, 2].max() == pytest.approx(beam, rel=0.02)
    assert found.reactions.sum(axis=0) == pytest.approx([0, 0, -1], abs=1e-3)


def test_an_inverted_element_is_noticed(rod):
    points = rod.points.copy()
    points[rod.cells[0, 4]] = 2 * points[rod.cells[0, 0]] - points[rod.cells[0, 1]]
    assert not len(rod.distorted_cells())
    assert 0 in Mesh(points, rod.cells).distorted_cells()


def test_an_inverted_element_that_reaches_the_solver_is_refused_with_its_place(rod):
    points = rod.points.copy()
    points[rod.cells[0, 4]] = 4 * points[rod.cells[0, 0]] - 3 * points[rod.cells[0, 1]]
    held = np.outer(rod.points[:, 0] < 1e-9, [True, True, True])
    with pytest.raises(SolveError, match=r"flat or inverted, near \("):
        SolidSystem(Continuum(Mesh(points, rod.cells), (STEEL,)), held)


def test_the_load_of_a_thermal_strain_does_the_work_of_its_pressure(rod):
    """On u = (x², 0, 0), under a strain of x / 1000: the integral of E α T / (1 - 2 ν) div u."""
    load = Continuum(rod, (STEEL,)).swelling(rod.points[rod.cells, 0] / 1000)
    exact = 210 / 0.4 * np.pi * 5**2 * 2 * 30**3 / 3
    assert load[:, 0] @ rod.points[:, 0] ** 2 == pytest.approx(exact, rel=2e-3)
    assert np.abs(load.sum(axis=0)).max() < 1e-9 * np.abs(load).sum()


def test_a_body_that_swells_freely_has_no_stress_and_a_held_one_has(rod):
    continuum, strain = Continuum(rod, (STEEL,)), np.full(rod.cells.shape, 1e-3)
    assert np.abs(continuum.stress(1e-3 * rod.points, strain)).max() < 1e-9
    held = continuum.stress(0 * rod.points, strain)
    assert np.abs(held - np.repeat([-210 / 0.4, 0], 3)).max() < 1e-9


@pytest.mark.parametrize("threads", ["1", "5"])
@pytest.mark.parametrize("is_held", [True, False])
def test_the_multigrid_needs_few_iterations_on_any_number_of_threads(threads, is_held, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", threads)
    monkeypatch.setattr("proofstress.solvers.blocks._WORTH_A_THREAD", 20_000)
    mesh = mesh_drawing(Bar(30, side=20), Sizing(1.9))
    continuum = Continuum(mesh, (STEEL,))
    system = SolidSystem(continuum, np.outer(mesh.points[:, 0] < 1e-9, [is_held, False, False]))
    assert len(system.matrix.shares) == int(threads)
    load = pulled(continuum, 30, (9, 0, 0)) + pulled(continuum, 0, (-9, 0, 0))
    solved = system.solve(load)
    assert solved.iterations < 30
    assert np.abs(continuum.stress(solved.displacement) - [9, 0, 0, 0, 0, 0]).max() < 1e-5


def test_a_wall_of_elements_a_hundred_times_as_wide_as_thick_is_solved():
    block = mesh_drawing(Bar(30, side=20), Sizing(3.0))
    continuum = Continuum(Mesh(block.points * [1, 1, 0.01], block.cells), (STEEL,))
    held = np.outer(block.points[:, 0] < 1e-9, [True, False, False])
    solved = SolidSystem(continuum, held).solve(pulled(continuum, 30, (9, 0, 0)))
    assert np.abs(continuum.stress(solved.displacement) - [9, 0, 0, 0, 0, 0]).max() < 1e-3


def test_the_product_of_blocks_equals_scipys(monkeypatch):
    monkeypatch.setattr(blocks, "_BLOCKS_AT_ONCE", 9)
    rng = np.random.default_rng(0)
    left, right = (
        bsr_array(rng.random(shape) * (rng.random(shape) < 0.03), blocksize=(3, 3))
        for shape in ((30, 45), (45, 18))
    )
    assert blocks.product(left, right).toarray() == pytest.approx((left @ right).toarray())


def test_a_system_frees_its_matrix_without_the_garbage_collector(rod):
    continuum = Continuum(rod, (STEEL,))
    system = SolidSystem(continuum, np.outer(rod.points[:, 0] < 1e-9, [True, True, True]))
    system.solve(pulled(continuum, 30, (1, 0, 0)))
    matrix = weakref.ref(system.matrix)
    del system
    assert matrix() is None
