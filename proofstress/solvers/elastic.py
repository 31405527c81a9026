"""The isotropic, linear elastic material.

Stress and strain are listed as xx, yy, zz, xy, yz, xz, which is VTK's order. In a solid of
revolution x is the radius, y the axis and z the hoop direction.
"""

from dataclasses import dataclass

TENSOR = (0, 1, 2, 0, 1, 0), (0, 1, 2, 1, 2, 2)  # the row and the column of each
SQUARE = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]  # from that list back to a matrix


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
