"""What one mesh says about one quantity, and where the next mesh should be finer for it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from proofstress.arrays import Floats

Point = tuple[float, ...]

# A value under this share of the stress around it is held to the tolerance of that share. Else a
# stress that should be zero could never converge.
SMALL_STRESS = 0.25

# The stress at a distance is a convention, and gets five times the tolerance: 5 % by default.
CONVENTION = 5.0
_MAY_GOVERN = 0.3  # a step whose peak is this much under the worst, indicator and all, cannot


class Cause(Enum):
    """Why the elastic stress at a place may have no finite value."""

    INSIDE_CORNER = "a sharp inside corner"
    SUPPORT_EDGE = "the edge of a support"
    POINT_SUPPORT = "a support on a line or a point"
    BOND_EDGE = "the edge of a bond between unlike materials"
    LOAD_EDGE = "the edge of a load"
    PRESSURE_EDGE = "the edge of a pressure"  # stress is finite, but jumps, and so has no one value
    POINT_LOAD = "a load on a line or a point"
    CONTACT_EDGE = "the sharp edge of a contact"
    ROUNDED_EDGE = "the rounded edge of a contact"  # it is finite, and left out only on request

    @property
    def is_of_a_contact(self) -> bool:
        """Whether two bodies feel it."""
        return self in (Cause.CONTACT_EDGE, Cause.ROUNDED_EDGE)


@dataclass(frozen=True, eq=False)
class Focus:
    """Element sizes that the first mesh should have had at some points."""

    points: Floats
    sizes: Floats  # zero asks for smaller ones on each mesh, whatever its level
    present: Floats  # the sizes that this mesh has there
    lasts: bool = False  # whether these very sizes are to hold on every later mesh


def tip(point: Floats, size: float) -> Focus:
    """Shrink the elements at a point with each mesh, so that a singular stress shows itself."""
    return Focus(point[None], np.zeros(1), np.array([size]))


@dataclass(frozen=True, eq=False)
class AtZone:
    """What is read at one zone. Whether that counts is decided over the series of meshes."""

    key: Hashable  # the same on every mesh
    cause: Cause
    proven: bool  # whether the theory of wedges says that it is singular
    point: Point
    radius: float
    share: float  # the value at the point, against the greatest anywhere
    distance: float  # from the point, at which the next two are read; it shrinks with the mesh
    intensity: float  # a size of the stress in which a singular term shows early
    value: float
    corners: tuple[Point, ...] = ()  # all its points, in the plane
    inside: "Reading | None" = None  # for a peak: the greatest within the zone
    off_core: "Reading | None" = None  # likewise, but not right at the point


@dataclass(frozen=True, eq=False)
class Reading:
    value: float
    least_scale: float = 0.0  # a smaller value is held to the tolerance of this size
    location: Point | None = None
    focus: Sequence[Focus] = ()
    note: str = ""
    resolution: float = 0.0  # the least error that this mesh can claim
    highest_order: float = 2.0  # that its convergence can have
    roughness: float = 0.0  # of a local stress: how far raw and recovered are apart there
    of_stiffness: bool = False  # whether the whole mesh's stiffness decides it, and no one place
    slack: float = 1.0  # the factor on the tolerance
    step: str = ""  # in which it was read, if several were looked at
    zones: Sequence[AtZone] = ()
    regular: "Reading | None" = None  # the greatest outside those zones
    sign: int = 1  # -1 if it is a least value: the values above are then those of the opposite
    at_distance: bool = False  # whether singular zones are left out, and do not make it singular
    replaced_by: str = ""  # if it is singular: another probe to use, instead of `regular`
    spent: Sequence[Focus] = ()  # lasting ones of earlier meshes, which it needs no more


def greatest(readings: Sequence[Reading]) -> Reading:
    """The worst of several peaks, with the zones of all, and the foci of those that may govern."""
    regular = [each.regular for each in readings if each.regular]
    best = max(regular, key=lambda each: each.value, default=None)
    if best:
        reach = max(each.value + each.resolution for each in regular)
        best = replace(best, resolution=reach - best.value)
    reaches = [(e.regular or e).value + (e.regular or e).resolution for e in readings]
    worst = max(readings, key=lambda each: each.value)
    least = (best or worst).value - _MAY_GOVERN * (best or worst).least_scale
    rivals = [each for each, reach in zip(readings, reaches, strict=True) if reach >= least]
    return replace(
        worst,
        focus=[focus for each in rivals for focus in each.focus],
        spent=[focus for each in readings for focus in each.spent],
        zones=[zone for each in readings for zone in each.zones],
        regular=best,
    )
