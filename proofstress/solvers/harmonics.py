"""A solid of revolution under loads that vary around it, one Fourier harmonic at a time.

A field is the sum of û_n exp(i n θ) over positive and negative n. Its three parts are the radial,
the axial, and i times the hoop part, which makes every matrix real. Loads are the whole ring's:
a force F at θ = 0 is F in each harmonic.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import orth
from scipy.sparse import csr_array

from proofstress.arrays import Floats
from proofstress.machine import in_parallel
from proofstress.solvers.direct import FactorisedBody
from proofstress.solvers.plane import Forms, blocks, on_axis
from proofstress.solvers.section import PlaneSystem

Complex = NDArray[np.complex128]
RotatingLoads = Callable[[int], Complex]  # for each harmonic from 1 up


class Harmonics:
    """Of bodies that have no supports. Their stiffness is K₀ + n K₁ + n² K₂."""

    def __init__(self, system: PlaneSystem) -> None:
        self.system, self.mesh = system, system.continuum.mesh
        forms = Forms(system.continuum)
        r, z, hoop, lame, shear = forms.r, forms.z, forms.hoop, forms.lame, forms.shear
        radial = forms.matrix(
            (lame, r + hoop, hoop), (2 * shear, hoop, hoop), (-shear, hoop, r - hoop)
        )
        axial = forms.matrix((lame, z, hoop), (-shear, hoop, z))
        sheared, stretched = (forms.matrix((e, hoop, hoop)) for e in (shear, lame + 2 * shear))
        self._parts = (
            system.body.stiffness,
            blocks([None, None, radial], [None, None, axial], [radial.T, axial.T, None]),
            blocks([sheared, None, None], [None, sheared, None], [None, None, stretched]),
        )
        self._axis = on_axis(self.mesh)

    def stiffness(self, n: int) -> csr_array:
        constant, linear, square = self._parts
        return csr_array(constant + n * linear + n**2 * square)

    @cached_property
    def bending(self) -> FactorisedBody:
        """The first harmonic, in which each body can shift and tilt."""
        r, z = self.mesh.points.T
        motions = np.column_stack([np.r_[1 + 0 * r, 0 * r, -1 + 0 * r], np.r_[z, -r, -z]])
        pieces = np.tile(self.mesh.piece_of_node, 3)[:, None]
        motions = np.hstack([motions * (pieces == piece) for piece in range(pieces.max() + 1)])
        fixed = np.flatnonzero(np.outer([False, True, False], self._axis))
        return FactorisedBody(self.stiffness(1), fixed, motions, is_compiled=True)

    def condensed(
        self, orders: Sequence[int], gauge: csr_array, loads: RotatingLoads
    ) -> list[tuple[Floats, Complex]]:
        """From the first harmonic up: what the gauge reads under unit loads on itself, and under
        the load."""
        from proofstress.solvers.multifrontal import Elimination  # it loads the compiler

        plan = Elimination(self._parts, ~np.tile(self._axis, 3), gauge)

        def harmonic(n: int) -> tuple[Floats, Complex]:
            load = loads(n)
            if n == 1:
                compliance, solve = self.bending.compliance(gauge), self.bending.solve
            else:
                factors = plan.factorise([1, n, n**2])
                compliance, solve = factors.compliance, factors.solve
            real, imaginary = (gauge @ solve(part.copy()) for part in (load.real, load.imag))
            return compliance, np.asarray(real + 1j * imaginary, complex)

        return in_parallel(harmonic, orders)

    def bonded_stress(self, gauge: csr_array, load: Floats) -> Floats:
        """The first harmonic at the sample points, if all that a gauge reads stays zero."""
        body = self.bending
        seen = gauge @ body.rigid_motions
        relative = orth(seen.T, rcond=1e-9)
        compliance, pull = body.compliance(gauge), relative.T @ body.rigid_motions.T @ load
        border = seen @ relative * (scale := compliance.diagonal().mean())
        matrix = np.block([[compliance, border], [border.T, np.zeros((len(pull),) * 2)]])
        forces = np.linalg.solve(matrix, -np.r_[gauge @ body.solve(load), scale * pull])
        return self.bending_stress(load + gauge.T @ forces[: len(compliance)] + 0j).real

    def bending_stress(self, load: Complex) -> Complex:
        """The first harmonic at the sample points, (cells, points, 6), under a load that
        balances."""
        continuum = replace(self.system.continuum, harmonic=1)
        real, imaginary = (
            continuum.stress(self.bending.solve(part.copy()).reshape(3, -1).T)
            for part in (load.real, load.imag)
        )
        return real + 1j * imaginary
