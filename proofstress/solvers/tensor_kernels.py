"""Compiled loops over many small matrices, for which NumPy and LAPACK are slow."""

import numpy as np

from proofstress.arrays import Floats
from proofstress.solvers.compiler import compiled


@compiled
def inverse_jacobians(nodes: Floats, gradients: Floats) -> tuple[Floats, Floats]:
    """With their determinants. `nodes` is (cells, 10, 3), and `gradients` (points, 10, 3)."""
    inverses = np.empty((len(nodes), len(gradients), 3, 3))
    sizes = np.empty((len(nodes), len(gradients)))
    for cell in range(len(nodes)):
        for point in range(len(gradients)):
            a = b = c = d = e = f = g = h = i = 0.0  # the Jacobian, row by row
            for node in range(10):
                x, y, z = nodes[cell, node, 0], nodes[cell, node, 1], nodes[cell, node, 2]
                r, s = gradients[point, node, 0], gradients[point, node, 1]
                t = gradients[point, node, 2]
                a, b, c = a + x * r, b + x * s, c + x * t
                d, e, f = d + y * r, e + y * s, f + y * t
                g, h, i = g + z * r, h + z * s, i + z * t
            size = a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)
            # fmt: off
            cofactors = (e * i - f * h, c * h - b * i, b * f - c * e,
                         f * g - d * i, a * i - c * g, c * d - a * f,
                         d * h - e * g, b * g - a * h, a * e - b * d)
            # fmt: on
            sizes[cell, point] = size
            for entry in range(9):
                inverses[cell, point, entry // 3, entry % 3] = cofactors[entry] / size
    return inverses, sizes
