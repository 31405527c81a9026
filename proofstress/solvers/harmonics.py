"""A solid of revolution under loads that vary around it, one Fourier harmonic at a time.

A field is the sum of û_n exp(i n θ) over positive and negative n. Its three parts are the radial,
the axial, and i times the hoop part, which makes every matrix real. Loads are the whole ring's:
a force F at θ = 0 is F in each harmonic.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from proofstress.arrays import Floats
from proofstress.machine import in_parallel
from proofstress.solvers.contact import bonding_forces
from proofstress.solvers.direct import FactorisedBody
from proofstress.solvers.plane import Forms, harmonic_terms, on_axis
from proofstress.solvers.rigid import bent_motions
from proofstress.solvers.section import PlaneSystem

Complex = NDArray[np.complex128]
RotatingLoads = Callable[[int], Complex]  # for each harmonic from 1 up
Kept = TypeVar("Kept")
_Solve = Callable[[Floats], Floats]


class Harmonics:
    """Of bodies that have no supports. Their stiffness is K₀ + n K₁ + n² K₂."""

    def __init__(self, system: PlaneSystem) -> None:
        self.system, self.mesh = system, system.continuum.mesh
        self._parts = system.body.stiffness, *harmonic_terms(Forms(system.continuum))
        self._axis = on_axis(self.mesh)

    def stiffness(self, n: int) -> csr_array:
        constant, linear, square = self._parts
        return csr_array(constant + n * linear + n**2 * square)

    @cached_property
    def bending(self) -> FactorisedBody:
        """The first harmonic, in which each body can shift and tilt."""
        motions = bent_motions(self.mesh.points).transpose(1, 0, 2).reshape(-1, 2)
        pieces = np.tile(self.mesh.piece_of_node, 3)[:, None]
        motions = np.hstack([motions * (pieces == piece) for piece in range(pieces.max() + 1)])
        fixed = np.flatnonzero(np.outer([False, True, False], self._axis))
        return FactorisedBody(self.stiffness(1), fixed, motions, is_compiled=True)

    def _each(
        self, orders: Sequence[int], gauge: csr_array, use: Callable[[int, Floats, _Solve], Kept]
    ) -> list[Kept]:
        """Use each harmonic's compliance and factors, from the first up, and let them go."""
        from proofstress.solvers.multifrontal import Elimination  # it loads the compiler

        is_needed = max(orders) > 1
        plan = Elimination(self._parts, ~np.tile(self._axis, 3), gauge) if is_needed else None

        def harmonic(n: int) -> Kept:
            if not plan or n == 1:
                return use(n, self.bending.compliance(gauge), self.bending.solve)
            factors = plan.factorise([1, n, n**2])
            return use(n, factors.compliance, factors.solve)

        return in_parallel(harmonic, orders)

    def condensed(
        self, orders: Sequence[int], gauge: csr_array, loads: RotatingLoads
    ) -> list[tuple[Floats, Complex]]:
        """For each: what the gauge reads under unit loads on itself, and under the load."""

        def read(n: int, compliance: Floats, solve: _Solve) -> tuple[Floats, Complex]:
            load = loads(n)
            real, imaginary = (gauge @ solve(part.copy()) for part in (load.real, load.imag))
            return compliance, np.asarray(real + 1j * imaginary, complex)

        return self._each(orders, gauge, read)

    def bonded(self, orders: Sequence[int], gauge: csr_array, loads: RotatingLoads) -> Complex:
        """The displacements, (harmonics, unknowns, cases), if all that a gauge reads stays zero.
        Each body's rigid motion is left open."""

        def moved(n: int, compliance: Floats, solve: _Solve) -> Complex:
            parts = np.ascontiguousarray(loads(n)).view(float)
            motions = self.bending.rigid_motions if n == 1 else np.zeros((len(parts), 0))
            seen, pull = gauge @ motions, motions.T @ parts
            forces = bonding_forces(compliance, seen, gauge @ solve(parts), pull)
            return np.ascontiguousarray(solve(parts + gauge.T @ forces)).view(complex)

        return np.array(self._each(orders, gauge, moved))

    def stress_at(self, angle: float, steady: Floats, rotating: Complex) -> Floats:
        """At the sample points, from the displacements of harmonic 0 and of those from 1 up.

        Stress is linear in the number of the harmonic, so two fields do for all of them.
        """
        orders = np.arange(1, len(rotating) + 1)
        phases = 2 * np.exp(1j * angle * orders)
        plain, weighted = (np.reshape(e @ rotating, (3, -1)) for e in (phases, orders * phases))
        own = np.array([*plain[:2].real, plain[2].imag]) + steady.reshape(3, -1)
        around = np.array([*weighted[:2].imag, weighted[2].real])
        continuum = self.system.continuum
        return continuum.stress((own - around).T) + replace(continuum, harmonic=1).stress(around.T)

    def bending_stress(self, load: Complex) -> Complex:
        """The first harmonic at the sample points, (cells, points, 6), under a load that
        balances."""
        continuum = replace(self.system.continuum, harmonic=1)
        real, imaginary = (
            continuum.stress(self.bending.solve(part.copy()).reshape(3, -1).T)
            for part in (load.real, load.imag)
        )
        return real + 1j * imaginary
