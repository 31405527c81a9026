import math

import numpy as np
import pytest
from shapes import rectangle

from proofstress.geometry.outline import Outline, Segment
from proofstress.meshing.plane import mesh_outline
from proofstress.meshing.sizing import Refinement, Sizing
from proofstress.solvers.axisymmetric import AXIAL, HOOP, RADIAL, AxisymmetricBody
from proofstress.solvers.contact import Contact, Loading
from proofstress.solvers.coulomb import NotHeld
from proofstress.solvers.elastic import Elastic

STEEL = Elastic(210e3, 0.3)


def stacked(inner=0.0):
    """Two blocks whose meshes do not match, the upper one free, and a pressure of 50 on top."""
    upper = AxisymmetricBody(rectangle(inner, 10, 0, 4, 0.83), STEEL)
    lower = AxisymmetricBody(
        rectangle(inner, 10, -4, 0, 1.37), STEEL, [("bottom", AXIAL), ("bottom", HOOP)]
    )
    pressure = upper.traction("top", lambda r, z: (0.0, -50.0, 0.0))
    return Contact([(upper, "bottom"), (lower, "top")], AXIAL), pressure, np.zeros(3 * lower.nodes)


@pytest.mark.parametrize("inner", [0.0, 3.0])
@pytest.mark.parametrize("friction", [0.0, 0.3])
def test_patch_test_on_meshes_that_do_not_match(inner, friction):
    contact, pressure, nothing = stacked(inner)
    state = contact.load(contact.unloaded(), Loading((pressure, nothing)), friction)
    assert state.pressure == pytest.approx(50, rel=1e-7)
    for body, displacement in zip(contact.bodies, state.displacements, strict=True):
        assert np.abs(body.stress(displacement) - [0, -50, 0, 0, 0, 0]).max() < 1e-5


def test_contact_cannot_pull():
    contact, pressure, nothing = stacked()
    with pytest.raises(NotHeld):
        contact.load(contact.unloaded(), Loading((-pressure, nothing)), 0.3)


def twisted(share):
    """Twist the upper block with this share of the torque at which it slips as a whole."""
    contact, pressure, nothing = stacked(3.0)
    upper = contact.bodies[0]
    twist = upper.traction("top", lambda r, z: (0.0, 0.0, r))
    twist *= share * 0.2 * 50 * math.tau * (10**3 - 3**3) / 3 / upper.resultant(twist)[1]
    pressed = contact.load(contact.unloaded(), Loading((pressure, nothing)), 0.2)
    return contact.load(pressed, Loading((pressure + twist, nothing)), 0.2, steps=5)


def test_friction_sticks_inside_and_slips_outside():
    state = twisted(0.95)
    slips = np.abs(state.motion[2]) > 1e-10
    assert slips[-1]
    assert not slips[0]
    assert state.shear[slips] == pytest.approx(0.2 * state.pressure[slips])
    assert np.all(state.shear <= 0.2 * state.pressure * (1 + 1e-9))
    assert np.all(state.tractions[2, slips] * state.motion[2, slips] < 0)


def test_past_the_friction_torque_there_is_no_equilibrium():
    with pytest.raises(NotHeld):
        twisted(1.02)


def test_vm292_interference_between_two_rings():
    material = Elastic(206e3, 0.0)
    outer = AxisymmetricBody(rectangle(1516, 1750, 0, 200, 40), material)
    inner = AxisymmetricBody(rectangle(1250, 1516, 0, 200, 53), material)
    contact = Contact([(outer, "inside"), (inner, "outside")], RADIAL)
    start = contact.unloaded()
    state = contact.load(start, Loading(start.loading.loads, overlap=20), 0.0)
    assert state.pressure == pytest.approx(221.638, rel=1e-3)


def test_vm63_sphere_on_a_rigid_plane():
    near = 8 * math.sin(0.2), 8 - 8 * math.cos(0.2)
    touching = Segment((0, 0), near, (0, 8), "pole")
    rest = (
        Segment(near, (8, 8), (0, 8)),
        Segment((8, 8), (0, 8), name="top"),
        Segment((0, 8), (0, 0)),
    )
    mesh = mesh_outline(Outline((touching, *rest)), Sizing(1.0, 0.2, [Refinement(touching, 0.015)]))
    sphere = AxisymmetricBody(mesh, Elastic(1000, 0.3))
    contact = Contact([(sphere, "pole")], AXIAL)
    load = sphere.traction("top", lambda r, z: (0.0, -60 / 64, 0.0))
    state = contact.load(contact.unloaded(), Loading((load,)), 0.0)
    assert state.pressure @ contact.mortar.areas == pytest.approx(60 * math.pi)
    assert contact.mortar.stations[state.pressure > 0].max() == pytest.approx(1.010, rel=0.03)
