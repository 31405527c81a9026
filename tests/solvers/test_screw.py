"""The solver of like layers, against the general one and against statics."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from proofstress.cases.spring import wire
from proofstress.errors import SolveError
from proofstress.geometry.helix import Helix
from proofstress.solvers.chain import Chain
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.elastic import SQUARE, TENSOR, Elastic
from proofstress.solvers.solid import SolidSystem

STEEL = Elastic(206e3, 0.3)
DOWN, ASIDE = -np.eye(3)[2:], np.eye(3)[:2]


@pytest.mark.parametrize("count", [1, 2, 3, 7, 8, 13, 22, 150])
def test_a_chain_of_any_length_is_solved_as_its_whole_matrix(count):
    random, width = np.random.default_rng(count), 4
    root = random.normal(size=(3 * width, 3 * width))
    whole = np.zeros(((2 * count + 1) * width,) * 2)
    for start in 2 * width * np.arange(count):
        whole[start : start + 3 * width, start : start + 3 * width] += root @ root.T
    forces = random.normal(size=(2 * count + 1, 2, width))
    moved = Chain(csr_array(root @ root.T), count).solve(forces)
    found, loads = (each.swapaxes(1, 2).reshape(-1, 2) for each in (moved, forces))
    assert not moved[[0, -1]].any()
    assert (whole @ found)[width:-width] == pytest.approx(loads[width:-width], abs=1e-8)


@pytest.fixture(scope="module")
def coil():
    mesh = wire.wound(Helix(10.0, 40.0, 2.3, 25.0), 2)
    return mesh, wire.system_of(mesh, STEEL)


def by_the_general_solver(mesh, shift, prestressed_by=None):
    held = np.zeros((len(mesh.frames), len(mesh.sweep.section.points), 3), dtype=bool)
    held[[0, -1]] = True
    start = np.zeros(held.shape)
    start[-1] = shift
    general = SolidSystem(Continuum(mesh, (STEEL,)), held.reshape(-1, 3), None, prestressed_by)
    found = general.solve(0 * mesh.points, start.reshape(-1, 3))
    return found.displacement, found.reactions.reshape(held.shape)[-1].sum(axis=0)


def test_a_pressed_coil_moves_and_is_stressed_as_by_the_general_solver(coil):
    mesh, system = coil
    moved, force = by_the_general_solver(mesh, DOWN[0])
    found = system.shifted(DOWN)
    assert system.in_space(found.displacement).reshape(-1, 3) == pytest.approx(moved, abs=1e-6)
    assert found.stiffness.item() == pytest.approx(-force[2], rel=1e-5)

    cells = len(mesh.layer.cells)
    sampling = system.layer.sampling(np.broadcast_to(np.eye(3), (cells, 4, 3, 3)))
    samples = system.by_layer(found.displacement, sampling.dot).reshape(system.layers, -1, 6)
    turns = (system.frames[:-1:2] @ system.frames[0].T)[:, None]
    samples = (turns @ samples[..., SQUARE] @ turns.swapaxes(-1, -2))[..., *TENSOR]
    general = Continuum(mesh, (STEEL,)).stress(moved).reshape(samples.shape)
    assert np.abs(samples - general).max() < 1e-4 * np.abs(general).max()


def test_geometric_stiffness_is_that_of_the_general_solver(coil):
    mesh, system = coil
    pressed = 20 * system.shifted(DOWN).displacement
    found = system.shifted(ASIDE, pressed)
    before = system.in_space(pressed).reshape(-1, 3)
    forces = np.array([by_the_general_solver(mesh, each, before)[1][:2] for each in ASIDE])
    assert found.stiffness == pytest.approx(forces, abs=1e-5 * forces.max())
    assert np.trace(found.stiffness) < 0.95 * np.trace(system.shifted(ASIDE).stiffness)


def test_a_coil_that_buckles_between_its_held_ends_gives_no_number(coil):
    _, system = coil
    with pytest.raises(SolveError, match="buckles"):
        system.shifted(ASIDE, 2000 * system.shifted(DOWN).displacement)


def test_round_off_does_not_reach_the_rate_of_a_very_long_wire():
    """The rate times the coils is the same, but for the held ends."""

    def rate(coils):
        system = wire.system_of(wire.wound(Helix(1.0, 100.0, coils, 2.0), 1), STEEL)
        return system.shifted(DOWN).stiffness.item()

    assert 2 * rate(60) == pytest.approx(rate(30), rel=1e-4)
