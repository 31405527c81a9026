"""A factorised stiffness matrix, for a body that may be free to move as a whole."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.linalg import qr
from scipy.sparse import block_array, csr_array, eye_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spilu, splu

from proofstress.arrays import Floats, Indices
from proofstress.errors import SolveError
from proofstress.machine import in_parallel

# SuperLU counts in 32 bits, and starts by asking for room for 30 times the matrix's entries.
_MOST_ENTRIES, _FIRST_FILL = 2**31 - 1, 30


@dataclass(frozen=True)
class _Block:
    unknowns: Indices
    factors: Any


class FactorisedBody:
    """Solves K u = f with the `fixed` unknowns at zero.

    The rigid motions (unknowns, modes) that the supports leave free are pinned at one unknown
    each. A pin carries nothing if the loads balance, and `residual` shows it if they do not.
    """

    def __init__(self, stiffness: csr_array, fixed: Indices, rigid_motions: Floats) -> None:
        self.stiffness = stiffness
        self.fixed = fixed
        self.rigid_motions = rigid_motions
        count = rigid_motions.shape[1]
        pins = qr(rigid_motions.T, pivoting=True, mode="r")[1][:count] if count else fixed
        free = np.setdiff1d(np.arange(stiffness.shape[0]), np.concatenate([fixed, pins]))
        # Torsion does not couple with the rest, and each part is cheaper to solve alone.
        parts, part_of = connected_components(stiffness[free][:, free], directed=False)
        self._blocks = in_parallel(self._factorise, [free[part_of == n] for n in range(parts)])

    def _factorise(self, unknowns: Indices) -> _Block:
        return _Block(unknowns, factorise(self.stiffness[unknowns][:, unknowns]))

    def solve(self, load: Floats) -> Floats:
        displacement = np.zeros_like(load)
        for block in self._blocks:
            if load[block.unknowns].any():
                displacement[block.unknowns] = block.factors.solve(load[block.unknowns])
        return displacement

    def fill_reducing_order(self) -> Indices:
        """Of all unknowns. Those that are fixed or pinned come last."""
        order = np.concatenate(
            [each.unknowns[np.argsort(each.factors.perm_c)] for each in self._blocks]
        )
        return np.concatenate([order, np.setdiff1d(np.arange(self.stiffness.shape[0]), order)])

    def compliance(self, gauges: csr_array) -> Floats:
        """G K⁻¹ Gᵀ: what each gauge (a row of G) reads under a unit load on each other."""
        matrix = np.zeros((gauges.shape[0],) * 2)
        for block in self._blocks:
            unknowns = block.unknowns[np.argsort(block.factors.perm_c)]
            part = gauges[:, unknowns]
            rows = np.flatnonzero(np.diff(part.indptr))
            if len(rows):
                stiffness = self.stiffness[unknowns][:, unknowns]
                matrix[np.ix_(rows, rows)] += condense(stiffness, part[rows])
        return matrix

    def residual(self, displacement: Floats, load: Floats) -> Floats:
        """The force out of balance at every unknown but the supports; pins count."""
        unbalanced: Floats = self.stiffness @ displacement - load
        unbalanced[self.fixed] = 0.0
        return unbalanced


def factorise(matrix: Any, ordering: Literal["MMD_AT_PLUS_A", "NATURAL"] = "MMD_AT_PLUS_A") -> Any:
    """SuperLU on a symmetric matrix that needs no pivoting."""
    matrix = matrix.tocsc()
    try:
        if matrix.nnz * _FIRST_FILL <= _MOST_ENTRIES:
            return splu(matrix, ordering, 0.0, options={"SymmetricMode": True})
        return _factorise_large(matrix, ordering)
    except MemoryError:
        raise SolveError(
            f"The stiffness matrix, of {matrix.shape[0]:,} unknowns, is too large to factorise: "
            "its factors exceed the memory, or the 2 billion entries that SuperLU can count. "
            "Raise mesh.tolerance or lower mesh.max_levels."
        ) from None
    except RuntimeError as error:
        raise SolveError(f"The stiffness matrix cannot be factorised: {error}.") from None


def _factorise_large(matrix: Any, ordering: Literal["MMD_AT_PLUS_A", "NATURAL"]) -> Any:
    """Only the incomplete factorisation can be told to start with less room. If it drops nothing it
    is exact, and takes twice as long."""
    fill = max(1.0, min(_FIRST_FILL, _MOST_ENTRIES / matrix.nnz) / 2)
    options = {"SymmetricMode": True, "Equil": False, "RowPerm": "NOROWPERM"}
    return spilu(matrix, 0.0, fill, "basic", ordering, 0.0, options=options)


def condense(stiffness: csr_array, gauges: csr_array) -> Floats:
    """G K⁻¹ Gᵀ, for K in a fill-reducing order.

    Eliminating K from [[K, Gᵀ], [G, -s I]] leaves -(G K⁻¹ Gᵀ + s I) in the corner. That takes one
    factorisation instead of a solve for each gauge. The shift s keeps the corner regular.
    """
    count = gauges.shape[0]
    shift = 1 / stiffness.diagonal().mean()
    blocks: Any = [[stiffness, gauges.T], [gauges, -shift * eye_array(count)]]
    factors = factorise(block_array(blocks), "NATURAL")
    last = factors.perm_c[-count:]
    upper = factors.U[:, last][last].toarray()
    return np.asarray(-upper.T @ (upper / np.diag(upper)[:, None]) - shift * np.eye(count))
