"""The worst place round the circumference of a solid of revolution that is bent.

A tensor or a vector of such a part is listed twice over: the part that is the same all round, and
then the amplitudes of the first harmonic. Those that point round the axis once go with sin θ, and
the others with cos θ.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from proofstress.arrays import Floats
from proofstress.postprocess.fields import Field, StressMeasure, von_mises
from proofstress.postprocess.stresses import Stresses

_WITH_THE_SINE = {3: np.arange(3) == 2, 6: np.arange(6) > 3}  # of a vector, and of a tensor
# They hold both planes of symmetry, and miss the crest of any cosine by under 0.4 %. Each halving
# then quarters what is missed.
_ANGLES, _HALVINGS = 36, 4
ALIKE = 0.01  # tension leads where both signs are alike within this share


def on_meridian(both: Floats, angle: Floats | float) -> Floats:
    """From (n, 12) to (n, 6), or from (n, 6) to (n, 3). Each row may have an angle of its own."""
    steady, amplitudes = np.split(both, 2, axis=-1)
    angles = np.asarray(angle)[..., None]
    waves = np.where(_WITH_THE_SINE[steady.shape[-1]], np.sin(angles), np.cos(angles))
    return np.asarray(steady + amplitudes * waves)


def measured_at(measure: StressMeasure, both: Floats, angle: float) -> Floats:
    return measure(on_meridian(both, angle))


def meridian(field: Field, angle: float) -> Field:
    return Field(field.mesh, *(on_meridian(e, angle) for e in (field.displacement, field.stress)))


@dataclass(frozen=True)
class Extreme:
    """A measure at its greatest round each ring; with a `sign` of -1 at its least, and with 0 at
    its greatest magnitude."""

    measure: StressMeasure
    sign: int = 1

    def __call__(self, both: Floats) -> Floats:
        return self.with_angles(both)[0]

    def with_angles(self, both: Floats) -> tuple[Floats, Floats]:
        angles = np.arange(_ANGLES) * math.tau / _ANGLES
        values = np.array([self.measure(on_meridian(both, angle)) for angle in angles])
        crests = [
            self._refined(both, sign, angles[np.argmax(sign * values, axis=0)])
            for sign in ([self.sign] if self.sign else [1, -1])
        ]
        if self.sign:
            return self.sign * crests[0][0], crests[0][1]
        (high, at_high), (low, at_low) = crests
        is_low = low > (1 + ALIKE) * high
        return np.where(is_low, -low, np.maximum(high, low)), np.where(is_low, at_low, at_high)

    def _refined(self, both: Floats, sign: int, angles: Floats) -> tuple[Floats, Floats]:
        best = sign * self.measure(on_meridian(both, angles))
        for halving in range(1, _HALVINGS + 1):
            step = math.tau / _ANGLES / 2**halving
            for tried in (angles - step, angles + step):
                values = sign * self.measure(on_meridian(both, tried))
                best, angles = np.maximum(values, best), np.where(values > best, tried, angles)
        return best, angles


def superposed(steady: Stresses, bending: Stresses) -> Stresses:
    """Both in one, for measures that are `Extreme`."""
    one, other = steady.field, bending.field
    moves, stress = [one.displacement, other.displacement], [one.stress, other.stress]
    field = Field(one.mesh, np.hstack(moves), np.hstack(stress))
    roughness = steady.roughness + bending.roughness
    return replace(steady, field=field, roughness=roughness, equivalent=Extreme(von_mises))
