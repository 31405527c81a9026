"""The compiled search for an element's size, against a look at every point."""

import numpy as np
import pytest

from proofstress.meshing.size_tree import SizeTree
from proofstress.meshing.sizing import Refinement, Sizing


def by_every_point(sizing, place):
    sizes = [sizing.largest]
    for each in sizing.refinements:
        beyond = max(np.linalg.norm(each.places() - place, axis=1).min() - each.reach, 0.0)
        sizes.append(each.size + beyond * min(each.growth, sizing.growth))
    return min(sizes)


@pytest.mark.parametrize("count", [1, 5, 700])
def test_it_finds_the_least_size_that_any_refinement_asks_for(count):
    random = np.random.default_rng(count)
    clouds = [
        Refinement(random.uniform(0, 100, (count, 3)), size, 0.6 * size, growth)
        for size, growth in ((0.1, np.inf), (1.0, 0.45), (4.0, 0.3))
    ]
    tree = SizeTree(sizing := Sizing(20.0, 0.9, clouds), {})
    for place in random.uniform(-50, 150, (300, 3)):
        least = by_every_point(sizing, place)
        assert tree((1, 7), place, 1e22) == pytest.approx(least)
        assert 0.9999 * least <= tree((3, 1), place, 1e22) <= least / 0.95


def test_a_floor_bounds_curvature_and_no_refinement():
    sizing = Sizing(20.0, 0.5, [Refinement(np.zeros((1, 3)), 0.01)])
    tree, far = SizeTree(sizing, {(2, 3): 1.0}), (90.0, 0.0, 0.0)
    assert tree((2, 3), far, 1e-9) == 1.0
    assert tree((2, 3), far, 5.0) == 5.0
    assert tree((1, 3), far, 0.2) == tree((2, 4), far, 0.2) == 0.2
    assert tree((2, 3), (0.0, 0.0, 0.0), 1e-9) == 0.01
