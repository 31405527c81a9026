"""Side forces and bending moments on a solid of revolution, which are its first harmonic.

The angle θ counts from the side to which a positive side force points. Radial and axial parts go
with cos θ, and hoop parts with sin θ. Nodal forces are the amplitudes on the whole ring, so that a
resultant is half their work in a rigid motion.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.errors import InputError
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.rigid import bent_motions
from proofstress.study.loads import Force, Load

if TYPE_CHECKING:
    from proofstress.study.model import Model


def resultant(points: Floats, forces: Floats, height: float = 0.0) -> tuple[float, float]:
    """The side force of nodal forces, and their moment about the axis's point at that height."""
    force, moment = np.tensordot(forces, bent_motions(points - [0.0, height]), 2) / 2
    return float(force), float(moment)


@dataclass(frozen=True, eq=False)
class SideLoad(Load):
    size: float
    is_abrupt = True

    def _shares(self, continuum: Continuum, rows: Indices) -> Floats:
        if not continuum.mesh.points[rows, 0].max() > 1e-9 * continuum.mesh.size:
            raise InputError(f"{self.key}.on: lies on the axis. Put the load on a face.")
        return Force(self.on, (1, 0, 0), key=self.key).forces(continuum, rows)[:, 0]


class SideForce(SideLoad):
    """It is spread evenly, all round."""

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        return np.outer(self._shares(continuum, rows), [self.size, 0, -self.size])


class BendingMoment(SideLoad):
    """Its traction grows with the lever arm. A positive one turns its region as a positive side
    force at a greater height would."""

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        points = continuum.mesh.points
        centre = np.array([0.0, self._shares(continuum, rows) @ points[:, 1]])
        tilt = continuum.spread(rows, lambda places: bent_motions(places[..., :2] - centre)[..., 1])
        return tilt * self.size / resultant(points, tilt, centre[1])[1]


def split(model: "Model") -> "Model":
    """The model with its side loads moved into a `bending` one, which has the same steps."""
    steady, bending = (
        [
            replace(step, loads=[e for e in step.loads if isinstance(e, SideLoad) == is_bending])
            for step in model.steps
        ]
        for is_bending in (False, True)
    )
    if not any(step.loads for step in bending):
        return model
    assert not model.contacts, "A contact is not linear, so harmonics cannot be superposed on it."
    still = [replace(support, displacements={}) for support in model.supports]
    harmonic = replace(model, steps=bending, supports=still, probes={}, harmonic=1)
    return replace(model, steps=steady, bending=harmonic)
