"""A solid of revolution under loads that vary around it, one Fourier harmonic at a time.

A field is the sum of û_n exp(i n θ) over positive and negative n. Its three parts are the radial,
the axial, and i times the hoop part, which makes every matrix real. Loads are the whole ring's:
a force F at θ = 0 is F in each harmonic.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import orth
from scipy.sparse import block_array, csr_array, vstack

from proofstress.arrays import Floats, Indices
from proofstress.solvers.direct import FactorisedBody, condense
from proofstress.solvers.plane import assemble, on_axis
from proofstress.solvers.section import PlaneSystem

Complex = NDArray[np.complex128]


def _radial_hoop(u: Any, v: Any, w: Any) -> Any:
    swelling = w.lame * u * (v.grad[0] + v * w.bend) + 2 * w.shear * u * v * w.bend
    return (swelling - w.shear * v * (u.grad[0] - u * w.bend)) * w.bend * w.depth


def _axial_hoop(u: Any, v: Any, w: Any) -> Any:
    return (w.lame * u * v.grad[1] - w.shear * v * u.grad[1]) * w.bend * w.depth


def _sheared(u: Any, v: Any, w: Any) -> Any:
    return w.shear * u * v * w.bend**2 * w.depth


def _stretched(u: Any, v: Any, w: Any) -> Any:
    return (w.lame + 2 * w.shear) * u * v * w.bend**2 * w.depth


class Harmonics:
    """Of bodies that have no supports. Their stiffness is K₀ + n K₁ + n² K₂."""

    def __init__(self, system: PlaneSystem) -> None:
        self.system, self.mesh = system, system.continuum.mesh
        rh, ah, shear, stretch = assemble(
            system.continuum, _radial_hoop, _axial_hoop, _sheared, _stretched
        )
        linear: Any = [[None, None, rh], [None, None, ah], [rh.T, ah.T, None]]
        square: Any = [[shear, None, None], [None, shear, None], [None, None, stretch]]
        self._parts = (
            system.body.stiffness,
            csr_array(block_array(linear)),
            csr_array(block_array(square)),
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
        return FactorisedBody(self.stiffness(1), fixed, motions)

    def prepare(self) -> None:
        """Do what all harmonics share, before they go to several threads."""
        _ = self._order

    @cached_property
    def _order(self) -> Indices:
        """Of the unknowns of the higher harmonics, so that they fill in little."""
        order = self.bending.fill_reducing_order()
        return order[~np.tile(self._axis, 3)[order]]

    def condensed(self, n: int, gauge: csr_array, load: Complex) -> tuple[Floats, Complex]:
        """What the gauge reads under unit loads on itself, and under the load."""
        if n < 2:
            system = self.bending if n else self.system.body
            real, imaginary = (gauge @ system.solve(part.copy()) for part in (load.real, load.imag))
            return system.compliance(gauge), np.asarray(real + 1j * imaginary, complex)
        # The load joins the gauge as two more rows, so that one factorisation gives all.
        size, order = np.abs(load).sum() or 1.0, self._order
        rows = csr_array(vstack([gauge, csr_array(np.array([load.real, load.imag]) / size)]))
        matrix = condense(self.stiffness(n)[order][:, order], rows[:, order])
        return matrix[:-2, :-2], np.asarray(
            size * (matrix[:-2, -2] + 1j * matrix[:-2, -1]), complex
        )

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
