"""Meshing awkward shapes."""

import math
import os
from dataclasses import dataclass

import numpy as np
import pytest
from shapes import Bar, volume_of
from support import DATA

from proofstress.cases.part.unmeshable import UnmeshablePart
from proofstress.geometry.cad import CadFile
from proofstress.geometry.drawing import Drawn
from proofstress.meshing import generate
from proofstress.meshing.attempt import attempt
from proofstress.meshing.faults import Unmeshable, crossing_triangles
from proofstress.meshing.generate import measure, mesh_drawing, persistently
from proofstress.meshing.mesh import EDGES, Mesh
from proofstress.meshing.model import model_of
from proofstress.meshing.recipes import MESH_ADAPT, Recipe
from proofstress.meshing.sizing import Refinement, Sizing
from proofstress.meshing.slivers import WORTH_MENDING, cell_fullness, without_slivers
from proofstress.processes import isolated


@dataclass(frozen=True)
class Drilled:
    """A cube of 40 mm. A blind hole ends in a tip at (20, 20, 17), and a tiny one goes through."""

    def draw(self, gmsh):
        occ = gmsh.model.occ
        tools = [
            occ.addCylinder(20, 20, 20, 0, 0, 20, 5),
            occ.addCone(20, 20, 20, 0, 0, -3, 5, 0),
            occ.addCylinder(0, 0.5, 5, 0.5, -0.5, 0, 0.05),
        ]
        body = occ.cut([(3, occ.addBox(0, 0, 0, 40, 40, 40))], [(3, each) for each in tools])[0]
        occ.synchronize()
        return Drawn({"block": body})


def size_at(mesh, place):
    """The mean side of the nearest facet."""
    corners = mesh.points[mesh.skin[:, :3]]
    nearest = corners[np.argmin(np.linalg.norm(corners.mean(axis=1) - place, axis=1))]
    return np.linalg.norm(nearest - np.roll(nearest, 1, axis=0), axis=1).mean()


def test_the_point_of_a_drill_costs_few_elements():
    mesh = mesh_drawing(CadFile(DATA / "cad/drill-point.step"), Sizing(11, 0.9, per_turn=9))
    assert len(mesh.cells) < 3000


def test_the_floor_at_a_tip_starves_neither_a_small_hole_nor_a_refinement():
    tip = np.array([[20.0, 20, 17]])
    plain = mesh_drawing(Drilled(), Sizing(10, 0.9, per_turn=9))
    assert size_at(plain, tip) > 0.2
    assert size_at(plain, [0.25, 0.25, 5.05]) == pytest.approx(0.05 * math.tau / 9, rel=0.6)
    refined = mesh_drawing(Drilled(), Sizing(10, 0.5, [Refinement(tip, 0.01, 0.02)], per_turn=9))
    assert size_at(refined, tip) < 0.02


@dataclass(frozen=True)
class Tube:
    """Its bore is off centre, and turned so that its nodes do not line up with those outside."""

    wall: float
    offset: float = 0.0

    def draw(self, gmsh):
        occ = gmsh.model.occ
        bore = [(3, occ.addCylinder(0, 0, 0, 0, 0, 20, 20 - self.wall - self.offset))]
        occ.rotate(bore, 0, 0, 0, 0, 0, 1, 0.35)
        occ.translate(bore, 0, self.offset, 0)
        body = occ.cut([(3, occ.addCylinder(0, 0, 0, 0, 0, 20, 20))], bore)[0]
        occ.synchronize()
        return Drawn({"tube": body})


@pytest.mark.parametrize("tube", [Tube(0.3), Tube(0.02, offset=2)])
def test_facets_that_cut_through_a_thin_wall_are_made_finer(tube):
    sizing = Sizing(15, 0.9, per_turn=9)
    with pytest.raises(Unmeshable):
        isolated("gmsh", attempt, tube, sizing, Recipe())
    mesh = mesh_drawing(tube, sizing)
    assert volume_of(mesh) == pytest.approx(measure(tube).volume, rel=0.01)


@dataclass(frozen=True)
class Pierced:
    """No valid solid: its cavity, face 7, reaches out through its top, face 6."""

    def draw(self, gmsh):
        occ = gmsh.model.occ
        solids = [occ.addBox(0, 0, 0, 10, 10, 10), occ.addSphere(5, 5, 9, 2)]
        faces = [occ.getSurfaceLoops(each)[1][0] for each in solids]
        occ.remove([(3, each) for each in solids])
        body = occ.addVolume([occ.addSurfaceLoop(each) for each in faces])
        occ.synchronize()
        return Drawn({"block": [(3, body)]})


def test_what_cannot_be_meshed_is_named_and_pictured():
    with pytest.raises(Unmeshable, match=r"cut through .* face 7, face 6, near") as raised:
        mesh_drawing(Pierced(), Sizing(5, 0.9, per_turn=9))
    (scene,) = UnmeshablePart(raised.value, Pierced()).figures()
    assert [each.label for each in scene.surfaces] == ["face 7", "face 6", ""]
    assert scene.tags[0].point[2] == pytest.approx(10, abs=1)


def crashes_at_face_2(drawing, sizing, recipe):
    if recipe.for_faces.get(2) != MESH_ADAPT:
        model_of(drawing).gmsh.logger.write("Meshing surface 2 (Plane)")
        os._exit(1)
    return recipe


def hangs_at_first(drawing, sizing, recipe):
    while not recipe.faults:
        pass
    return recipe


def test_a_crash_is_traced_to_its_face_and_the_remedy_is_kept_for_that_drawing():
    bar, sizing = Bar(10, side=10), Sizing(5)
    assert persistently(crashes_at_face_2, bar, sizing).for_faces == {2: MESH_ADAPT}
    assert len(persistently(hangs_at_first, bar, sizing).faults) == 1
    assert id(Bar(10, side=10)) not in generate._recipes


def no_allowance(drawing, sizing):
    return 0.1


def test_a_hang_is_cut_short_and_tried_again(monkeypatch):
    monkeypatch.setattr(generate, "_allowance", no_allowance)
    assert len(persistently(hangs_at_first, Bar(10, side=10), Sizing(5)).faults) == 1


def test_a_mesh_does_not_depend_on_those_before_it():
    sizing = Sizing(12, 0.9, [Refinement(np.array([[0.0, 0, 0]]), 2.0)], per_turn=6)
    drawing = CadFile(DATA / "cad/drill-point.step")
    measure(Bar(10, side=10))
    first = mesh_drawing(drawing, sizing)
    mesh_drawing(drawing, Sizing(9, 0.9, [Refinement(np.array([[9.0, 9, 9], [0, 9, 0]]), 3.0)]))
    again = mesh_drawing(drawing, sizing)
    assert np.array_equal(first.points, again.points)
    assert np.array_equal(first.cells, again.cells)


def test_a_flat_cell_is_split_and_the_skin_stays():
    """A pyramid, whose square base is covered by a cell of no volume."""
    corners = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0.5, 0.5, 1]])
    cells = np.array([[0, 1, 2, 4], [0, 2, 3, 4], [0, 2, 1, 3]])
    ends, middles = np.unique(np.sort(cells[:, EDGES[3]]).reshape(-1, 2), False, True, axis=0)
    points = np.vstack([corners, corners[ends].mean(axis=1)])
    bare = Mesh(points, np.hstack([cells, 5 + middles.reshape(-1, 6)]))
    mesh = Mesh(points, bare.cells, {"face 1": bare.skin})
    assert cell_fullness(mesh).min() == 0
    mended = without_slivers(mesh, cell_fullness(mesh))
    assert cell_fullness(mended).min() > WORTH_MENDING
    assert volume_of(mended) == pytest.approx(1 / 3)
    assert np.array_equal(np.sort(mended.skin), np.sort(mesh.skin))
    assert np.array_equal(mended.points[mesh.skin], points[mesh.skin])


def test_triangles_that_only_touch_do_not_cross():
    points = np.array([[0, 0, 0], [2, 0, 0], [0, 2, 0], [2, 2, 0], [0.5, 0.5, 1], [0.6, 0.4, -1.0]])
    assert not len(crossing_triangles(points, np.array([[0, 1, 2], [1, 3, 2], [0, 1, 4]])))
    assert [*crossing_triangles(points, np.array([[0, 1, 2], [3, 4, 5]]))] == [0, 1]
