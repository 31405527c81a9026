"""Factorise the stiffness of a plane model by dense fronts, and condense it onto some gauges.

Eliminating K from [[K, Gᵀ], [G, 0]] leaves -G K⁻¹ Gᵀ in the corner, so one pass gives both the
factors and the compliance. There is no pivoting. The order is by minimum degree, node by node, and
the unknowns are listed direction by direction.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array, eye_array, vstack
from scipy.sparse.linalg import spilu

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import SolveError
from proofstress.solvers import fronts


class Elimination:
    """The plan for any weighted sum of some symmetric `terms`. What does not move stays zero."""

    def __init__(self, terms: Sequence[csr_array], moves: Flags, gauges: csr_array) -> None:
        size, count = len(moves), int(np.count_nonzero(moves))
        self._total = total = size + gauges.shape[0]
        border = csr_array(gauges.T)
        border = csr_array((border.data, border.indices + size, border.indptr), (size, total))
        parts: Any = [csr_array((e.data, e.indices, e.indptr), (size, total)) for e in terms]
        stacked = csr_array(vstack([*parts, border], format="csr"))
        self._matrix = *_pattern(stacked), stacked.data

        links: Any = sum(map(_links, parts), _links(border))
        links.resize((total, total))
        links = csr_array(links + links.T)  # round-off may cancel an entry on one side alone
        nodes = -(-size // 3)
        order = np.argsort(np.tile(_ranks(links[:nodes, :nodes]), 3)[:size], kind="stable")
        self.pivots, pattern = order[moves[order]], _pattern(links)

        parents, widths = np.full(count, -1), np.zeros(count, dtype=np.int64)
        fronts.find_tree(pattern, self._numbering(gauges), parents, widths, np.full(count, -1))
        parents[(parents < 0) | (parents > count)] = count
        places, by_width = np.full(count + 1, count), np.argsort(widths, kind="stable")
        fronts.number_tree(parents, np.ones(count + 1, dtype=np.int64), places, by_width)
        before = np.argsort(places[:-1])
        self.pivots = self.pivots[before]
        self.numbering = self._numbering(gauges)
        self._plan_fronts(pattern, places[parents[before]], widths[before])

    def _numbering(self, gauges: csr_array) -> tuple[Indices, Indices]:
        order = np.r_[self.pivots, np.arange(gauges.shape[1], self._total)]
        place_of = np.full(self._total, -1)
        place_of[order] = np.arange(len(order))
        return order, place_of

    def _plan_fronts(self, pattern: Any, parents: Indices, widths: Indices) -> None:
        """The tree is each front's first pivot, its number of children, and where its members
        start among those of all. The last front holds the gauges."""
        count, total = len(parents), len(self.numbering[0])
        opens = np.zeros(count, dtype=bool)
        fronts.join_pivots(parents, widths, opens)
        firsts = np.r_[np.flatnonzero(opens), count, count]
        lasts, pivots = firsts[1:-1] - 1, np.diff(firsts)
        takers = np.searchsorted(firsts[:-1], parents[lasts], side="right") - 1
        sizes = pivots + np.r_[widths[lasts], total - count]
        offsets = np.r_[0, np.cumsum(sizes)]
        members = np.zeros(offsets[-1], dtype=np.int64)
        self.tree = firsts, np.bincount(takers, minlength=len(sizes)), offsets, members
        fronts.list_members(pattern, self.numbering, self.tree, np.full(total, -1))
        members[offsets[-2] :] = np.arange(count, total)
        bases = total * np.repeat(np.arange(len(sizes)), sizes)
        members[:] = np.sort(members + bases) - bases

        updates = widths[lasts] * (widths[lasts] + 1) // 2
        waiting = np.cumsum(updates - np.bincount(takers, updates, len(sizes))[:-1])
        strides = np.repeat(sizes + 1, pivots)
        strides[lasts] -= pivots[:-1]  # from a front's last pivot to the next one's first
        self._diagonal = np.cumsum(strides) - strides
        self.widest = int(sizes.max())
        self._room = int(pivots @ sizes), self.widest**2, int(waiting.max(initial=0))

    def factorise(self, weights: Sequence[float]) -> "Factors":
        try:
            rows, dense, _ = room = tuple(map(np.empty, self._room))
        except MemoryError:
            raise SolveError(
                f"The stiffness matrix, of {len(self.pivots):,} unknowns, is too large to "
                "factorise. Raise mesh.tolerance or lower mesh.max_levels."
            ) from None
        matrix = *self._matrix, np.array([*weights, 1.0])
        fronts.eliminate(matrix, self.numbering, self.tree, room)
        count = len(self.numbering[0]) - len(self.pivots)
        corner = np.triu(dense[: count**2].reshape(count, count))
        if not (np.isfinite(rows.sum() + corner.sum()) and rows[self._diagonal].all()):
            raise SolveError("The stiffness matrix cannot be factorised: it is singular.")
        return Factors(self, rows, -corner - np.triu(corner, 1).T)


@dataclass(frozen=True, eq=False)
class Factors:
    plan: Elimination
    rows: Floats
    compliance: Floats  # G K⁻¹ Gᵀ

    def solve(self, load: Floats) -> Floats:
        """For one load, or for each column."""
        if load.ndim > 1:
            return np.column_stack([self.solve(column) for column in load.T])
        plan, moved = self.plan, np.zeros(len(load))
        if load.any():
            vector = np.r_[load[plan.pivots], np.zeros(len(self.compliance))]
            fronts.substitute(plan.tree, self.rows, vector, np.empty(plan.widest))
            moved[plan.pivots] = vector[: len(plan.pivots)]
        return moved


def _links(matrix: csr_array) -> csr_array:
    """True where it stores an entry, even a zero."""
    return csr_array((np.ones(matrix.nnz, bool), matrix.indices, matrix.indptr), matrix.shape)


def _pattern(matrix: csr_array) -> tuple[Any, Any]:
    """Of one type, so that each kernel is compiled once."""
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False)


def _ranks(links: csr_array) -> Indices:
    """Each node's place in an order that fills in little.

    SciPy orders only to factorise, so it is asked for factors that drop all that they can.
    """
    dominant = (links + (links.nnz + 1.0) * eye_array(links.shape[0])).tocsc()
    options = {"SymmetricMode": True, "Equil": False, "RowPerm": "NOROWPERM"}
    factors = spilu(dominant, 0.5, 1.0, "basic", "MMD_AT_PLUS_A", 0.0, 1, 1, options)
    return np.asarray(factors.perm_c, dtype=np.int64)
