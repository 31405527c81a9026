import math

import numpy as np
import pytest

from proofstress import InputError, errors
from proofstress.geometry.profile import Corner, outline_through
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.plane import mesh_outline
from proofstress.meshing.sizing import Sizing

SQUARE = (10, 0), (30, 0), (30, 20), (10, 20)


def meshed_area(corners):
    mesh = mesh_outline(outline_through(corners, "profile"), Sizing(1.0))
    points = np.array([[1, 1], [4, 1], [1, 4]]) / 6
    return np.linalg.det(mesh.jacobians(points)).sum() / 6


@pytest.mark.parametrize("sense", [1, -1])
def test_fillets_are_meshed_as_true_arcs(sense):
    corners = [Corner(point, fillet=5) for point in SQUARE[::sense]]
    assert meshed_area(corners) == pytest.approx(400 - (4 - math.pi) * 25, rel=1e-6)


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_positive_arc_bulges_whichever_way_the_corners_run(sense, sign):
    first, *rest = SQUARE[::sense]
    corners = [Corner(first, arc_radius=20 * sign), *map(Corner, rest)]
    segment = 200 * (math.pi / 3 - math.sin(math.pi / 3))
    assert meshed_area(corners) == pytest.approx(400 + sign * segment, rel=1e-6)


def test_a_crossed_outline_is_refused():
    with pytest.raises(InputError, match="crosses"):
        outline_through([Corner(at) for at in ((0, 0), (9, 9), (9, 0), (0, 5))], "profile")


def test_an_inverted_element_is_found():
    points = np.array([[0, 0], [1, 0], [0, 1], [0.5, 0.6], [0.5, 0.5], [0, 0.5]])
    with pytest.raises(errors.SolveError, match="inverted"):
        Mesh(points, np.arange(6)[None]).check()
