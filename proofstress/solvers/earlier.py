"""Start each solve from the earlier ones on the same matrix, by Galerkin projection.

Load cases are mostly sums of a few loads. Once those have been solved, the rest cost no iterations.
"""

import numpy as np

from proofstress.arrays import Floats

_MOST_KEPT = 24  # solutions: as many take a tenth of the memory that the matrix does
_NEW = 1e-8  # of a solution's energy: with less that is its own, it is a sum of the earlier ones


class EarlierSolutions:
    """They are zero wherever the supports hold the part."""

    def __init__(self) -> None:
        self._shapes: list[Floats] = []  # each of unit energy
        self._energies = np.zeros((0, 0))  # each · K each other

    def nearest(self, load: Floats) -> Floats | None:
        """The sum of them that is nearest to the solution, by the energy of its error."""
        if not self._shapes:
            return None
        amounts = np.linalg.solve(self._energies, self._works(load))
        return sum((a * shape for a, shape in zip(amounts, self._shapes, strict=True)), 0 * load)

    def add(self, shape: Floats, forces: Floats) -> None:
        """`forces` are K times it."""
        energy = float(np.vdot(shape, forces))
        if len(self._shapes) == _MOST_KEPT or not energy > 0:
            return
        works = self._works(forces) / energy**0.5
        if 1 - works @ np.linalg.solve(self._energies, works) > _NEW:
            self._shapes.append(shape / energy**0.5)
            self._energies = np.block([[self._energies, works[:, None]], [works, 1.0]])

    def _works(self, load: Floats) -> Floats:
        return np.array([np.vdot(shape, load) for shape in self._shapes], dtype=float)
