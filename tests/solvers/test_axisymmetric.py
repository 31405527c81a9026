import math

import numpy as np
import pytest
from shapes import load_on, rectangle, ring, torque_of
from support import order

from proofstress.postprocess.recovery import recover
from proofstress.solvers.elastic import Elastic
from proofstress.solvers.section import AXIAL, HOOP, RADIAL

STEEL = Elastic(210e3, 0.3)


def nodal_stress(body, displacement, free_strain=None):
    solid = body.continuum
    return recover(solid.mesh, solid.sample_points, solid.stress(displacement, free_strain))


def solve(body, load):
    return body.solve(load, 0 * load).displacement


def exact_displacement(r, z):
    bubble = np.sin(math.pi * (r - 1)) * np.sin(math.pi * z)
    return np.array([bubble * np.cos(z), bubble * r, bubble * np.exp(z)])


def slopes(function, r, z, step=1e-4):
    along_r = (function(r + step, z) - function(r - step, z)) / (2 * step)
    return along_r, (function(r, z + step) - function(r, z - step)) / (2 * step)


def exact_stress(r, z):
    """rr, zz, θθ, rz, zθ, rθ, from the textbook's strains in cylindrical coordinates."""
    u, _, v = exact_displacement(r, z)
    (u_r, w_r, v_r), (u_z, w_z, v_z) = slopes(exact_displacement, r, z)
    shear, lame = 210e3 / 2.6, 210e3 * 0.3 / (1.3 * 0.4)
    normal = [lame * (u_r + w_z + u / r) + 2 * shear * each for each in (u_r, w_z, u / r)]
    return np.array([*normal, shear * (u_z + w_r), shear * v_z, shear * (v_r - v / r)])


def balancing_force(r, z):
    s, (s_r, s_z) = exact_stress(r, z), slopes(exact_stress, r, z)
    radial = s_r[0] + s_z[3] + (s[0] - s[2]) / r
    return -radial, -(s_r[3] + s_z[1] + s[3] / r), -(s_r[5] + s_z[4] + 2 * s[5] / r)


def test_a_manufactured_solution_converges_at_the_theoretical_orders():
    sides = [
        (side, way)
        for side in ("bottom", "outside", "top", "inside")
        for way in (RADIAL, AXIAL, HOOP)
    ]
    in_displacement, in_stress = [], []
    for size in (0.1, 0.05, 0.025):
        body = ring(rectangle(1, 2, 0, 1, size), STEEL, sides)
        found = solve(body, load_on(body, balancing_force))
        in_displacement.append(np.std(found - exact_displacement(*body.continuum.mesh.points.T).T))
        exact = exact_stress(*body.continuum.sample_points.transpose(2, 0, 1)).transpose(1, 2, 0)
        in_stress.append(np.std(body.continuum.stress(found) - exact))
    assert order(in_displacement) > 2.85  # nodal values may do better than the theory's 3
    assert order(in_stress) == pytest.approx(2, abs=0.1)


def test_rotating_disc_benchmark():
    body = ring(rectangle(28, 125, 0, 2, 1.0), STEEL, [("bottom", AXIAL)])
    displacement = solve(
        body, load_on(body, lambda r, z: (7800e-12 * (14000 * math.tau / 60) ** 2 * r, 0, 0))
    )
    bore = np.unique(body.continuum.mesh.boundaries["inside"])
    assert nodal_stress(body, displacement)[bore, 2].mean() == pytest.approx(218.41, rel=3e-3)
    assert displacement[bore, 0].mean() == pytest.approx(0.029122, rel=3e-3)


def test_torsion_of_a_bar():
    body = ring(rectangle(0, 10, 0, 50, 3.0), STEEL, [("bottom", HOOP)])
    load = load_on(body, lambda r, z: (0.0, 0.0, r), "top")
    assert torque_of(body, load) == pytest.approx(math.pi * 10**4 / 2)
    stress = nodal_stress(body, solve(body, load))
    assert stress[:, 4] == pytest.approx(body.continuum.mesh.points[:, 0], abs=1e-6)


def test_a_free_body_heated_evenly_has_no_stress():
    body = ring(rectangle(0, 10, 0, 20, 3.0), STEEL)
    strain = np.full(body.continuum.mesh.cells.shape, 1e-3)
    displacement = solve(body, body.continuum.swelling(strain))
    assert displacement[:, 0] == pytest.approx(1e-3 * body.continuum.mesh.points[:, 0], abs=1e-10)
    assert np.abs(nodal_stress(body, displacement, strain)).max() < 1e-6
