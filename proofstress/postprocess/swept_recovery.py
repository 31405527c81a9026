"""Nodal stresses of a swept mesh, where they change slowly from layer to layer.

The samples of a layer are carried along the sweep to its middle, and recovered there by the
patches of the section. That is one linear map for all layers. Between them, cubics interpolate.
"""

import numpy as np

from proofstress.arrays import Floats
from proofstress.meshing.swept import Sweep
from proofstress.postprocess.recovery import recover


def section_weights(sweep: Sweep, places: Floats) -> Floats:
    """From the samples at these places (cells, points, 3) of the first layer to the section's
    nodes: (2, nodes, samples). The second map gives the moment about the layer's middle."""
    by_triangle = places.reshape(len(sweep.section.cells), -1, 3)
    each_alone = np.eye(by_triangle[..., 0].size).reshape(*by_triangle.shape[:2], -1)
    weights = recover(sweep.section, np.ascontiguousarray(by_triangle[..., :2]), each_alone)
    return np.stack([weights, weights * (places[..., 2].ravel() / sweep.thickness - 0.5)])


def on_the_planes(weighted: Floats) -> Floats:
    """From what those maps give for each layer, (layers, 2, ...), to (planes, ...)."""
    middles = weighted[:, 0] - np.gradient(weighted[:, 1], axis=0)
    before, after = (3 * (end[0] - end[1]) + end[2] for end in (middles, middles[::-1]))
    wider = np.concatenate([[before], middles, [after]])
    planes = np.empty((2 * len(middles) + 1, *middles.shape[1:]))
    planes[1::2] = middles
    planes[2:-2:2] = (9 * (wider[1:-2] + wider[2:-1]) - wider[:-3] - wider[3:]) / 16
    planes[0], planes[-1] = (before + middles[0]) / 2, (after + middles[-1]) / 2
    return planes
