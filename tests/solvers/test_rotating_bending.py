"""Harmonics against beam theory, and the seat under bending against its laws."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array
from shapes import contact_between, flat, load_on, rectangle, ring, torque_of

from proofstress.errors import SolveError
from proofstress.meshing.mesh import joined
from proofstress.solvers import packed, rotating_bending
from proofstress.solvers.contact import Loading
from proofstress.solvers.elastic import Elastic
from proofstress.solvers.harmonics import Harmonics

STEEL, FRICTION, ANGLES = Elastic(210e3, 0.3), 0.2, 15


def bent(system, end, moment, body=None):
    load = load_on(system, lambda r, z: (0.0, r, 0.0), end, body)
    return flat(load) * moment / (load[:, 1] @ system.continuum.mesh.points[:, 0]) + 0j


@pytest.mark.parametrize("bore", [0.0, 6.0])
def test_the_first_harmonic_is_beam_theory(bore):
    body = ring(rectangle(bore, 10, 0, 50, 3.0), STEEL)
    stress = 2 * Harmonics(body).bending_stress(bent(body, "top", 1e5) - bent(body, "bottom", 1e5))
    beam = 1e5 * body.continuum.sample_points[..., 0] / (math.pi / 4 * (10**4 - bore**4))
    assert np.abs(stress - beam[..., None] * [0, 1, 0, 0, 0, 0]).max() < 1e-6 * beam.max()


@pytest.mark.parametrize("n", [2, 3, 5])
def test_higher_harmonics_bend_a_thin_ring_as_theory_says(n):
    body = ring(rectangle(99.5, 100.5, 0, 1, 0.3), STEEL)
    load = flat(load_on(body, lambda r, z: (1.0, 0.0, 0.0)))
    gauge = csr_array(load[None] / load.sum())
    ((_, moved),) = Harmonics(body).condensed([n], gauge, lambda _: load + 0j)
    assert moved.real[0] == pytest.approx(100**4 / (210e3 / 12 * (n**2 - 1) ** 2), rel=2e-3)


def test_the_sum_of_harmonics_is_the_stress_of_each_at_that_angle():
    body = ring(rectangle(5, 10, 0, 8, 2.0), STEEL)
    random, angle, count = np.random.default_rng(2), 0.7, 3 * len(body.continuum.mesh.points)
    steady, rotating = random.normal(size=count), random.normal(size=(3, 2 * count)).view(complex)
    wanted = body.continuum.stress(steady.reshape(3, -1).T)
    for n, moved in enumerate(rotating, 1):
        turned = 2 * moved.reshape(3, -1).T * np.exp(1j * n * angle)
        harmonic = replace(body.continuum, harmonic=n)
        wanted[..., :4] += harmonic.stress(turned.real)[..., :4]
        wanted[..., 4:] += harmonic.stress(turned.imag)[..., 4:]
    assert Harmonics(body).stress_at(angle, steady, rotating) == pytest.approx(wanted, abs=1e-6)


def seat(moment, torque=0.0, angles=ANGLES):
    bodies = {"hub": rectangle(10, 20, -8, 8, 1.5), "shaft": rectangle(0, 10, -8, 30, 1.9)}
    system = ring(joined(bodies), STEEL)
    contact, pair = contact_between(
        system, ("hub", "inside"), ("shaft", "outside"), np.array([-1.0, 0])
    )
    state = contact.load(contact.unloaded(), Loading(contact.unloaded().loading.load, 0.005), 0.0)
    if torque:
        torque *= FRICTION * 10 * state.tractions[0] @ pair.areas
        into, out_of = (
            load_on(system, lambda r, z: (0.0, 0.0, r), *at)
            for at in (("outside", "hub"), ("top", "shaft"))
        )
        load = torque * (into / torque_of(system, into) - out_of / torque_of(system, out_of))
        state = contact.load(state, Loading(flat(load), 0.005), FRICTION, 3)
    load = bent(system, "top", moment, "shaft") - bent(system, "outside", moment, "hub")
    turned = rotating_bending.RotatingSeat(
        Harmonics(system), contact, state, lambda n: load * (n == 1), FRICTION, angles
    )
    return turned, state


def test_under_a_small_moment_the_seat_is_as_if_bonded():
    turned, start = seat(500.0)
    turned.raise_loads(1)
    state = turned.turn()
    assert not state.slips.any()
    # Bonded: both bodies and the constraint in one system, with the shaft's rigid motions removed.
    matrix, gauge = turned.harmonics.stiffness(1).toarray(), turned.contact.gauge.toarray()
    free = np.delete(np.arange(len(matrix)), turned.harmonics.bending.fixed)
    whole = np.block(
        [
            [matrix[np.ix_(free, free)], -gauge[:, free].T],
            [-gauge[:, free], np.zeros((len(gauge),) * 2)],
        ]
    )
    whole[range(len(free)), range(len(free))] *= 1 + 1e-13
    forces = np.linalg.solve(whole, np.r_[turned.loads(1).real[free], np.zeros(len(gauge))])[
        len(free) :
    ]
    bonded = 2 * forces.reshape(3, -1) / turned.contact.areas
    assert (
        np.abs((state.tractions[..., 0] - start.tractions - bonded)[:2]).max()
        < 0.01 * np.abs(bonded).max()
    )


def test_a_seat_that_opens_keeps_to_the_laws_of_contact_and_to_statics():
    turned, _ = seat(2.2e5, torque=0.2)
    turned.raise_loads(4)
    state = turned.turn()
    pressure, axial, hoop = state.tractions
    assert 0.02 < np.mean(pressure == 0) < 0.5
    assert pressure.min() >= 0
    assert state.motion[0].min() >= 0
    assert not np.any(pressure * state.motion[0])
    assert np.all(np.hypot(axial, hoop) <= FRICTION * pressure * (1 + 1e-12))
    theta, points = math.tau * np.arange(ANGLES) / ANGLES, turned.harmonics.mesh.points
    # The place at which each node of the contact acts, as its gauge of the gap weights the hub's.
    on_hub = points[:, 1] * turned.harmonics.mesh.nodes_of("hub")
    z = (turned.contact.gauge[: len(pressure), : len(points)] @ on_hub)[:, None]
    moments = z * (pressure * np.cos(theta) - hoop * np.sin(theta)) - 10 * axial * np.cos(theta)
    assert turned.contact.areas @ moments.mean(axis=1) == pytest.approx(-2.2e5, rel=1e-4)


def test_the_slip_of_an_open_seat_converges_faster_than_order_1_around_it():
    def slip(angles):
        turned, _ = seat(2.2e5, torque=0.2, angles=angles)
        turned.raise_loads(2)
        turned.turn()
        return np.abs(np.fft.rfft(turned.turn().motion[1, -1])[1]) / angles

    coarse, medium, fine = map(slip, (11, 21, 41))
    assert abs(medium - coarse) > 2.7 * abs(fine - medium)  # order 1 would give 1.9
    assert medium == pytest.approx(fine, rel=0.01)


def test_packed_matrices_multiply_as_whole_ones():
    random = np.random.default_rng(1)
    matrices, pairs = random.normal(size=(3, 37, 37)), random.normal(size=(3, 2, 37))
    matrices += matrices.transpose(0, 2, 1)
    products = np.zeros_like(pairs)
    packed.multiply(np.array([packed.triangle_of(each) for each in matrices]), pairs, products)
    assert products == pytest.approx(pairs @ matrices)


def test_a_contact_that_does_not_settle_gives_no_iterate(monkeypatch):
    monkeypatch.setattr(rotating_bending, "_MOST_ITERATIONS", 3)
    with pytest.raises(SolveError, match="did not settle"):
        seat(2.2e5)[0].raise_loads(1)
