"""Meshing awkward shapes."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from support import DATA

from proofstress.geometry.cad import CadFile
from proofstress.geometry.drawing import Drawn
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.sizing import Refinement, Sizing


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
