"""The isotropic, linear elastic material.

Stress and strain are listed as xx, yy, zz, xy, yz, xz, which is VTK's order. In a solid of
revolution x is the radius, y the axis and z the hoop direction. Shear strain is
the engineering one.
"""

from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Floats


@dataclass(frozen=True)
class Elastic:
    youngs_modulus: float
    poisson_ratio: float

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def lame_constant(self) -> float:
        return 2 * self.shear_modulus * self.poisson_ratio / (1 - 2 * self.poisson_ratio)

    def stress(self, strain: Floats) -> Floats:
        """Hooke's law, on arrays of shape (..., 6)."""
        normal, shear = strain[..., :3], strain[..., 3:]
        swelling = self.lame_constant * normal.sum(axis=-1, keepdims=True)
        parts = swelling + 2 * self.shear_modulus * normal, self.shear_modulus * shear
        return np.concatenate(parts, axis=-1)
