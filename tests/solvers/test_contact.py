import math
from dataclasses import replace

import numpy as np
import pytest
from shapes import contact_between, flat, load_on, rectangle, ring, torque_of

from proofstress.geometry.outline import Outline, Segment
from proofstress.meshing.mesh import joined
from proofstress.meshing.plane import mesh_outline
from proofstress.meshing.sizing import Refinement, Sizing
from proofstress.solvers.contact import Loading
from proofstress.solvers.coulomb import NotHeld
from proofstress.solvers.elastic import Elastic
from proofstress.solvers.mortar import RigidPlane
from proofstress.solvers.section import AXIAL, HOOP

STEEL = Elastic(210e3, 0.3)


def stacked(inner=0.0, direction=None):
    """Two blocks whose meshes do not match, the upper one free, and a pressure of 50 on top."""
    lower = rectangle(inner, 10, -4, 0, 1.37)
    lower = replace(lower, boundaries={**lower.boundaries, "base": lower.boundaries["bottom"]})
    mesh = joined({"upper": rectangle(inner, 10, 0, 4, 0.83), "lower": lower})
    system = ring(mesh, STEEL, [("base", AXIAL), ("base", HOOP)])
    contact, _ = contact_between(system, ("upper", "bottom"), ("lower", "top"), direction)
    return system, contact, flat(load_on(system, lambda r, z: (0.0, -50.0, 0.0), "top", "upper"))


@pytest.mark.parametrize("inner", [0.0, 3.0])
@pytest.mark.parametrize("friction", [0.0, 0.3])
@pytest.mark.parametrize("direction", [None, np.array([0.0, -1.0])])
def test_patch_test_on_meshes_that_do_not_match(inner, friction, direction):
    system, contact, pressure = stacked(inner, direction)
    state = contact.load(contact.unloaded(), Loading(pressure), friction)
    assert state.tractions[0] == pytest.approx(50, rel=1e-7)
    stress = system.continuum.stress(state.displacement.reshape(3, -1).T)
    assert np.abs(stress - [0, -50, 0, 0, 0, 0]).max() < 1e-5


def test_contact_cannot_pull():
    _, contact, pressure = stacked()
    with pytest.raises(NotHeld):
        contact.load(contact.unloaded(), Loading(-pressure), 0.3)


def twisted(share):
    """Twist the upper block with this share of the torque at which it slips as a whole."""
    system, contact, pressure = stacked(3.0, np.array([0.0, -1.0]))
    twist = load_on(system, lambda r, z: (0.0, 0.0, r), "top", "upper")
    twist *= share * 0.2 * 50 * math.tau * (10**3 - 3**3) / 3 / torque_of(system, twist)
    pressed = contact.load(contact.unloaded(), Loading(pressure), 0.2)
    return contact.load(pressed, Loading(pressure + flat(twist)), 0.2, increments=5)


def test_friction_sticks_inside_and_slips_outside():
    state = twisted(0.95)
    slips, shear = np.abs(state.motion[2]) > 1e-10, np.hypot(*state.tractions[1:])
    assert slips[-1]
    assert not slips[0]
    assert shear[slips] == pytest.approx(0.2 * state.tractions[0, slips])
    assert np.all(shear <= 0.2 * state.tractions[0] * (1 + 1e-9))
    assert np.all(state.tractions[2, slips] * state.motion[2, slips] < 0)


def test_past_the_friction_torque_there_is_no_equilibrium():
    with pytest.raises(NotHeld):
        twisted(1.02)


def test_vm292_interference_between_two_rings():
    rings = {"outer": rectangle(1516, 1750, 0, 200, 40), "inner": rectangle(1250, 1516, 0, 200, 53)}
    system = ring(joined(rings), Elastic(206e3, 0.0))
    contact, _ = contact_between(system, ("outer", "inside"), ("inner", "outside"))
    start = contact.unloaded()
    state = contact.load(start, Loading(start.loading.load, overlap=20), 0.0)
    assert state.tractions[0] == pytest.approx(221.638, rel=1e-3)


def test_vm63_sphere_on_a_rigid_plane():
    near = 8 * math.sin(0.2), 8 - 8 * math.cos(0.2)
    touching = Segment((0, 0), near, (0, 8), "pole")
    rest = (
        Segment(near, (8, 8), (0, 8)),
        Segment((8, 8), (0, 8), name="top"),
        Segment((0, 8), (0, 0)),
    )
    mesh = mesh_outline(Outline((touching, *rest)), Sizing(1.0, 0.2, [Refinement(touching, 0.015)]))
    sphere = ring(mesh, Elastic(1000, 0.3))
    contact, pair = contact_between(sphere, ("body", "pole"), RigidPlane(AXIAL, 0.0))
    load = load_on(sphere, lambda r, z: (0.0, -60 / 64, 0.0), "top")
    state = contact.load(contact.unloaded(), Loading(flat(load)), 0.0)
    assert state.tractions[0] @ pair.areas == pytest.approx(60 * math.pi)
    assert pair.points[state.tractions[0] > 0, 0].max() == pytest.approx(1.010, rel=0.03)
