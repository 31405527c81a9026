"""Meshes that can be solved, but do not have the shape of their drawing."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from shapes import Bar
from support import DATA

from proofstress import run, watch
from proofstress.geometry.drawing import Drawn
from proofstress.meshing import series
from proofstress.meshing.faults import Fault, Misshapen, Trouble, Unmeshable
from proofstress.meshing.fidelity import refuse_misshapen
from proofstress.meshing.generate import mesh_drawing, persistently
from proofstress.meshing.mesh import EDGES, Mesh
from proofstress.meshing.recipes import MESH_ADAPT, Recipe
from proofstress.meshing.sizing import Sizing


@dataclass(frozen=True)
class Disc:
    """Its mean thickness, 2 V/A, is 4 mm."""

    def draw(self, gmsh):
        body = gmsh.model.occ.addCylinder(0, 0, 0, 0, 0, 5, 20)
        gmsh.model.occ.synchronize()
        return Drawn({"disc": [(3, body)]})


def test_a_surface_that_was_moved_is_asked_for_finer_there():
    mesh = mesh_drawing(Disc(), Sizing(6, per_turn=9))
    facets = mesh.skin
    node = next(e for e in mesh.boundaries["face 1"][:, 3] if 1 < mesh.points[e, 2] < 4)

    def check(shift):
        points = mesh.points.copy()
        points[node, :2] *= 1 - shift / 20
        refuse_misshapen(mesh, replace(mesh, points=points), facets, np.ones(len(facets), int))

    check(0.1)
    with pytest.raises(Misshapen, match=r"0\.3 mm off the drawing") as raised:
        check(0.3)
    patches = Recipe().after(raised.value.fault).patches
    assert patches
    for patch in patches:
        assert patch.size < 3
        assert np.linalg.norm(patch.places() - mesh.points[node], axis=1).max() < 6


def test_a_pleat_is_found_and_gets_another_algorithm():
    """A facet on a rim of radius 90 mm. Its chord sags by 1.7 mm, and it is 1.5 mm high."""

    def check(degrees):
        corners = np.array([[0, 1.5], [degrees, 1.5], [degrees / 2, 3]])
        angles, heights = np.vstack([corners, corners[list(EDGES[2]), :].mean(axis=1)]).T
        turns = 90 * np.exp(1j * np.radians(angles))
        points = np.column_stack([turns.real, turns.imag, heights])
        cell = [[0, 2, 1, 6, 0, 0, 0, 0, 0, 0]]  # only its corners count
        mesh = Mesh(np.vstack([points, [0, 0, 2]]), np.array(cell))
        refuse_misshapen(mesh, mesh, np.arange(6)[None], np.array([7]))

    check(5)
    with pytest.raises(Misshapen, match=r"distorted.*face 7") as raised:
        check(22)
    second = Recipe().after(raised.value.fault)
    assert (second.for_faces, second.patches) == ({7: MESH_ADAPT}, ())
    assert second.after(raised.value.fault).patches


def never_right(drawing, sizing, recipe):
    """The second mesh is the least bad, and after the third there is none."""
    if (count := len(recipe.faults)) > 2:
        raise Unmeshable(Fault(Trouble.VOLUME, "No mesh."))
    fault = Fault(Trouble.FLATTENED, f"Flaw {count}.", (2,), np.zeros((1, 3)), np.ones(1))
    raise Misshapen(fault, count, [3.0, 1.5, 2.0][count])


def test_the_least_bad_mesh_is_used_with_a_caution():
    with watch.watching(watch.Watch()) as clock:
        assert persistently(never_right, Bar(10, side=10), Sizing(5)) == 1
    (caution,) = clock.cautions.values()
    assert "Flaw 1. The fault lies at face 2" in caution


def test_the_caution_reaches_the_result(monkeypatch):
    def flawed(drawing, sizing):
        persistently(never_right, Bar(10, side=10), sizing)
        return mesh_drawing(drawing, sizing)

    monkeypatch.setattr(series, "mesh_drawing", flawed)
    case = {
        "kind": "part",
        "geometry": {"file": str(DATA / "cad/drill-point.step")},
        "material": {"youngs_modulus": "210 GPa", "poisson_ratio": 0.3},
        "supports": [{"on": "face 1", "fix": ["x", "y", "z"]}],
        "loads": [{"on": "face 2", "pressure": "1 MPa"}],
        "mesh": {"refine": False},
    }
    assert sum("Flaw 1." in each for each in run(case).cautions) == 1
