"""A factorised stiffness matrix, for a body that may be free to move as a whole."""

from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from scipy.linalg import qr
from scipy.sparse import block_array, csr_array, eye_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spilu, splu

from proofstress.arrays import Floats, Indices
from proofstress.errors import SolveError
from proofstress.machine import in_parallel

if TYPE_CHECKING:
    from proofstress.solvers.multifrontal import Factors

# SuperLU counts in 32 bits, and starts by asking for room for 30 times the matrix's entries.
_MOST_ENTRIES, _FIRST_FILL = 2**31 - 1, 30
# Unknowns. The compiled solver is several times as fast, but takes half a second to load.
_WORTH_COMPILING = 40_000
# Likewise with gauges, for which SuperLU needs two passes. A contact's third mesh is four times as
# large as its first, and would load it anyway.
_WORTH_COMPILING_WITH_GAUGES = 5_000


class _Blocks:
    """By SuperLU. Torsion does not couple with the rest, and each part is cheaper alone."""

    def __init__(self, stiffness: csr_array, free: Indices, gauges: csr_array) -> None:
        count, part_of = connected_components(stiffness[free][:, free], directed=False)
        parts = [free[part_of == n] for n in range(count)]
        factors = in_parallel(lambda part: factorise(stiffness[part][:, part]), parts)
        self._parts = list(zip(parts, factors, strict=True))
        self.compliance = np.zeros((gauges.shape[0],) * 2)
        for part, each in self._parts:
            unknowns = part[np.argsort(each.perm_c)]
            read = gauges[:, unknowns]
            if len(rows := np.flatnonzero(np.diff(read.indptr))):
                ordered = stiffness[unknowns][:, unknowns]
                self.compliance[np.ix_(rows, rows)] += condense(ordered, read[rows])

    def solve(self, load: Floats) -> Floats:
        displacement = np.zeros_like(load)
        for unknowns, factors in self._parts:
            if load[unknowns].any():
                displacement[unknowns] = factors.solve(load[unknowns])
        return displacement


class FactorisedBody:
    """Solves K u = f with the `fixed` unknowns at zero.

    The rigid motions (unknowns, modes) that the supports leave free are pinned at one unknown
    each. A pin carries nothing if the loads balance, and `residual` shows it if they do not.
    A large body goes to the compiled solver, and with `is_compiled` any.
    """

    def __init__(
        self, stiffness: csr_array, fixed: Indices, rigid_motions: Floats, is_compiled: bool = False
    ) -> None:
        self.stiffness = stiffness
        self.fixed = fixed
        self.rigid_motions = rigid_motions
        count = rigid_motions.shape[1]
        pins = qr(rigid_motions.T, pivoting=True, mode="r")[1][:count] if count else fixed
        self._moves = np.ones(stiffness.shape[0], dtype=bool)
        self._moves[fixed] = self._moves[pins] = False
        self._is_compiled = is_compiled
        self._factors: _Blocks | Factors | None = None

    def solve(self, load: Floats) -> Floats:
        self._factors = self._factors or self._factorised(csr_array((0, len(self._moves))))
        return self._factors.solve(load)

    def compliance(self, gauges: csr_array) -> Floats:
        """G K⁻¹ Gᵀ: what each gauge (a row of G) reads under a unit load on each other.

        Ask for it before the first solve: the factors come with it.
        """
        self._factors = self._factorised(gauges)
        return self._factors.compliance

    def _factorised(self, gauges: csr_array) -> "_Blocks | Factors":
        least = _WORTH_COMPILING_WITH_GAUGES if gauges.shape[0] else _WORTH_COMPILING
        if not self._is_compiled and np.count_nonzero(self._moves) < least:
            return _Blocks(self.stiffness, np.flatnonzero(self._moves), gauges)
        from proofstress.solvers.multifrontal import Elimination  # it loads the compiler

        return Elimination([self.stiffness], self._moves, gauges).factorise([1.0])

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
