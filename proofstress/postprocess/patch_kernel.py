"""The fits of `recovery` compiled. That module states the method.

A plane mesh is fitted as if it lay in space: the terms in z then stay zero.
"""

from typing import Any

import numpy as np

from proofstress.solvers.compiler import compiled

_TERMS = 10  # of a quadratic in space


@compiled
def add_fits(
    low: int,
    high: int,
    mesh: Any,  # (points, cells)
    patches: Any,  # (centre nodes, reaches, whether inner, starts, each member's corner)
    samples: Any,  # (places (cells, points, 3), values (cells, points, parts))
    weights: Any,  # (closeness (corners, nodes), that of a one-sided patch, ridge)
    total: Any,  # (nodes, parts + 1)
) -> None:
    """Add the weighted values of some patches to each of their nodes, and last the weights."""
    (points, cells), (places, values) = mesh, samples
    centres, reaches, inner, starts, members = patches
    closeness, one_sided, ridge = weights
    (count, parts), corners = values.shape[1:], len(closeness)
    most = 0
    for patch in range(low, high):
        most = max(most, starts[patch + 1] - starts[patch])
    # A row for each term and each part, and a column for each sample or node.
    table, normal = np.empty((_TERMS + parts, 10 * most)), np.empty((_TERMS + parts, _TERMS))
    nodes, trust = np.empty(10 * most, dtype=np.int64), np.empty(10 * most)
    column_of, variances = np.full(len(points), -1), np.empty(10 * most)
    for patch in range(low, high):
        centre, scale, used = centres[patch], 1 / reaches[patch], 0
        for member in range(starts[patch], starts[patch + 1]):
            cell = members[member] // corners
            for q in range(count):
                for i in range(3):
                    table[1 + i, used] = (places[cell, q, i] - points[centre, i]) * scale
                for part in range(parts):
                    table[_TERMS + part, used] = values[cell, q, part]
                used += 1
        _fill_terms(table, used)
        _factorise(table, used, ridge, normal)

        used = 0
        for member in range(starts[patch], starts[patch + 1]):
            cell, corner = divmod(members[member], corners)
            for a in range(cells.shape[1]):
                node = cells[cell, a]
                if column_of[node] < 0:
                    column_of[node], nodes[used], trust[used] = used, node, 0.0
                    for i in range(3):
                        table[1 + i, used] = (points[node, i] - points[centre, i]) * scale
                    used += 1
                trust[column_of[node]] += closeness[corner, a] if inner[patch] else one_sided
        _fill_terms(table, used)
        _evaluate(normal, used, table, variances)
        for column in range(used):
            node, weight = nodes[column], trust[column] / variances[column]
            for part in range(parts):
                total[node, part] += weight * table[_TERMS + part, column]
            total[node, parts] += weight
            column_of[node] = -1


@compiled
def _fill_terms(table: Any, used: int) -> None:
    """From the three linear ones."""
    for n in range(used):
        x, y, z = table[1, n], table[2, n], table[3, n]
        table[0, n], table[4, n], table[5, n], table[6, n] = 1.0, x * x, x * y, x * z
        table[7, n], table[8, n], table[9, n] = y * y, y * z, z * z


@compiled
def _factorise(table: Any, used: int, ridge: float, normal: Any) -> None:
    """Cholesky's L of the normal equations, with its diagonal inverted, and below it L⁻¹ of each
    right side."""
    for i in range(len(normal)):
        for j in range(min(i + 1, _TERMS)):
            product = ridge if i == j > 3 else 0.0
            for n in range(used):
                product += table[i, n] * table[j, n]
            rest = product
            for k in range(j):
                rest -= normal[i, k] * normal[j, k]
            # The samples of a lone sliver lie in a plane, and round-off may leave no pivot.
            normal[i, j] = (
                max(rest, 1e-15 * product, 1e-30) ** -0.5 if i == j else rest * normal[j, j]
            )


@compiled
def _evaluate(normal: Any, used: int, table: Any, variances: Any) -> None:
    """Turn the terms t into L⁻¹ t. Its square is the variance, and it gives each part's fit."""
    for n in range(used):
        variances[n] = 0.0
    for i in range(_TERMS):
        for k in range(i):
            factor = normal[i, k]
            for n in range(used):
                table[i, n] -= factor * table[k, n]
        factor = normal[i, i]
        for n in range(used):
            table[i, n] *= factor
            variances[n] += table[i, n] ** 2
    for i in range(_TERMS, len(normal)):
        for n in range(used):
            table[i, n] = 0.0
        for k in range(_TERMS):
            factor = normal[i, k]
            for n in range(used):
                table[i, n] += factor * table[k, n]
