"""Solve a chain of like links, held at both ends, by cyclic reduction.

Two links are joined into one of twice the length by eliminating the plane between them. All such
pairs are alike, so a chain of n links takes at most 2 log₂ n dense eliminations, not n.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg import cholesky, lapack
from scipy.sparse import csr_array

from proofstress.arrays import Floats, Indices
from proofstress.machine import in_chunks, in_parallel

_AT_ONCE = 64  # planes: enough for dense products to run at full speed


@dataclass(frozen=True, eq=False)
class _Link:
    """The stiffness between its first and its last plane, with all between them left free."""

    first: Floats
    across: Floats  # rows of the first, columns of the last
    last: Floats


@dataclass(frozen=True, eq=False)
class _Elimination:
    """Of some planes that are all tied alike to their two neighbours."""

    planes: Indices  # (places, 3): a neighbour, the plane itself, and the other neighbour
    flexibility: Floats  # of a plane, with both its neighbours held
    following: Floats  # how it moves with its neighbours: (2 × width, width)

    def passed_on(self, forces: Floats, places: slice) -> Floats:
        """What the forces on these planes put on their neighbours: (places, cases, 2 × width)."""
        own = forces[self.planes[places, 1]]
        if not own.any():
            return np.zeros((*own.shape[:2], len(self.following)))
        return (own.reshape(-1, own.shape[-1]) @ self.following.T).reshape(*own.shape[:2], -1)

    def place(self, forces: Floats, moved: Floats, places: slice) -> None:
        """Once their neighbours are placed."""
        planes, width = self.planes[places], forces.shape[-1]
        beside = moved[planes[:, ::2]].swapaxes(1, 2).reshape(-1, 2 * width)
        own = beside @ self.following
        if (loads := forces[planes[:, 1]]).any():
            own += loads.reshape(-1, width) @ self.flexibility
        moved[planes[:, 1]] = own.reshape(loads.shape)


class Chain:
    """`link` is the stiffness of three planes of unknowns. Its last is the next link's first."""

    def __init__(self, link: csr_array, count: int) -> None:
        self._eliminations: list[_Elimination] = []
        (first, to_middle, across), (_, middle, to_last), (_, _, last) = (
            np.hsplit(row, 3) for row in np.vsplit(link.toarray(), 3)
        )
        starts, span = 2 * np.arange(count), 2
        planes = starts[:, None] + np.arange(3)
        like = self._eliminate(_Link(first, across, last), to_middle, middle, to_last, planes)
        rest: _Link | None = None  # from the last of the like links to the end of the chain
        while len(starts):
            if len(starts) % 2:
                planes = np.array([[starts[-1], starts[-1] + span, 2 * count]])
                rest, starts = self._join(like, rest, planes) if rest else like, starts[:-1]
            starts = starts[::2]
            if len(starts):
                like = self._join(like, like, starts[:, None] + span * np.arange(3))
            span *= 2

    def solve(self, forces: Floats) -> Floats:
        """The displacements under forces (planes, cases, width). The two end planes are held."""
        forces, moved, width = forces.copy(), np.zeros_like(forces), forces.shape[-1]
        for each in self._eliminations:
            parts = in_chunks(partial(each.passed_on, forces), len(each.planes), _AT_ONCE)
            passed = np.concatenate(parts)
            forces[each.planes[:, 0]] += passed[..., :width]
            forces[each.planes[:, 2]] += passed[..., width:]
        for each in reversed(self._eliminations):
            in_chunks(partial(each.place, forces, moved), len(each.planes), _AT_ONCE)
        return moved

    def _join(self, lower: _Link, upper: _Link, planes: Indices) -> _Link:
        ends = _Link(lower.first, np.zeros_like(lower.across), upper.last)
        return self._eliminate(ends, lower.across, lower.last + upper.first, upper.across, planes)

    def _eliminate(
        self, ends: _Link, to_middle: Floats, middle: Floats, to_last: Floats, planes: Indices
    ) -> _Link:
        root = lapack.dtrtri(cholesky(middle))[0]  # the flexibility is this times its transpose
        lower, upper = in_parallel(lambda ties: ties @ root, [to_middle, to_last.T])
        pairs = [(lower, root), (upper, root), (lower, lower), (upper, upper), (lower, upper)]
        *following, first, last, across = in_parallel(lambda pair: pair[0] @ pair[1].T, pairs)
        self._eliminations.append(_Elimination(planes, root @ root.T, -np.vstack(following)))
        return _Link(ends.first - first, ends.across - across, ends.last - last)
