"""The loads of a model. Each turns itself into nodal forces (nodes, 3) on any of its meshes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.errors import InputError
from proofstress.inputs.material import Material
from proofstress.solvers.continuum import Continuum, in_space
from proofstress.study.directions import Z_AXIS, Axis
from proofstress.study.regions import Region

Vector = Sequence[float] | Floats  # of three parts
OfPlaces = Callable[[Floats], Floats]  # from places (..., 3)

# A keyway or an oil hole shifts a pin's pressure by some degrees. A face that shifts it by more
# than this does not hold the half on which the pin bears.
_MOST_SHIFT = math.radians(15)
_SHIFTS = 10  # steps of Newton's method, which needs three or four
_NO_LEVER = 1e-5  # of the part's size: five typed digits place a point no closer


@dataclass(frozen=True, eq=False)
class Applied:
    """A support or a load on one mesh."""

    label: str
    region: Indices
    forces: Floats | None = None  # (nodes, 3) if it has any of its own
    free_strain: Floats | None = None  # at each cell's nodes
    is_abrupt: bool = False  # whether it ends at once at the edge of its region
    is_normal: bool = False  # whether it is known to have no shear, whatever curved facets show
    source: object = None  # the load or the support, which decides its symbol in a picture


@dataclass(frozen=True, eq=False)
class Load:
    on: Region
    _: KW_ONLY
    label: str = ""
    key: str = "loads"  # for errors
    is_abrupt: ClassVar[bool] = False
    is_normal: ClassVar[bool] = False

    def apply(self, continuum: Continuum, materials: Sequence[Material]) -> Applied:
        rows = self.on.rows(continuum.mesh)
        forces = self.forces(continuum, rows)
        return Applied(self.label, rows, forces, None, self.is_abrupt, self.is_normal, self)

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Pressure(Load):
    pressure: float | OfPlaces
    is_abrupt = True

    def at(self, places: Floats) -> Floats:
        even = np.ones(places.shape[:-1])
        return self.pressure(in_space(places)) if callable(self.pressure) else self.pressure * even

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        mesh = continuum.mesh
        if rows.shape[1] != mesh.skin.shape[1] or mesh.on_skin(rows).min() < 0:
            raise InputError(
                f"{self.key}.on: is not on the part's surface, so no pressure can act on it."
            )
        patch = continuum.patch(rows)
        return patch.load(-self.at(patch.places)[..., None] * patch.normals, len(mesh.points))


@dataclass(frozen=True, eq=False)
class _Resultant(Load):
    """It is spread evenly, or in proportion to a `weight`."""

    vector: Vector
    weight: OfPlaces | None = None
    is_abrupt = True

    def _spread(self, continuum: Continuum, rows: Indices, density: OfPlaces) -> Floats:
        if (weight := self.weight) is None:
            return continuum.spread(rows, density)
        return continuum.spread(rows, lambda places: density(places) * weight(places)[..., None])

    def _shares(self, continuum: Continuum, rows: Indices) -> Floats:
        weights = self._spread(continuum, rows, np.ones_like)[:, 0]
        if not weights.sum() > 1e-12 * continuum.mesh.size:
            raise InputError(
                f"{self.key}.on: lies on the axis, and has no area to spread a load over."
            )
        return np.asarray(weights / weights.sum())


class Force(_Resultant):
    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        return np.outer(self._shares(continuum, rows), self.vector)


class Moment(_Resultant):
    """Its traction grows with the lever arm. In a solid of revolution it is a torque about y."""

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        points, moment = in_space(continuum.mesh.points), np.asarray(self.vector, dtype=float)
        centre = self._shares(continuum, rows) @ points
        if continuum.model == "axisymmetric":
            twist = self._spread(continuum, rows, lambda places: places[..., :1] * [0, 0, 1])
            return np.asarray(twist * moment[1] / (twist[:, 2] @ points[:, 0]))
        turns = [self._spread(continuum, rows, partial(turning, e, centre)) for e in np.eye(3)]
        inertia = np.cross(points - centre, turns).sum(axis=1)
        rates = np.linalg.pinv(inertia, 1e-9) @ moment
        if np.linalg.norm(inertia @ rates - moment) > 1e-6 * np.linalg.norm(moment):
            raise InputError(f"{self.key}.on: has no lever arm for this moment. Put it on a face.")
        return np.tensordot(rates, turns, 1)


@dataclass(frozen=True, eq=False)
class SectorTorque(Moment):
    """One sector's share of the torque on a ring. Its lever arms count from the ring's axis."""

    axis: Axis = Z_AXIS

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        way, through = self.axis.way, self.axis.through
        twist = self._spread(continuum, rows, partial(turning, way, through))
        unit = np.cross(in_space(continuum.mesh.points) - through, twist).sum(axis=0) @ way
        return np.asarray(twist * (way @ self.vector) / unit)


@dataclass(frozen=True, eq=False)
class RemoteForce(Load):
    """It acts at a point, and enters the region as a force and as the moment of its lever."""

    vector: Floats
    point: Floats
    is_abrupt = True

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        force = Force(self.on, self.vector, key=self.key).forces(continuum, rows)
        moment = np.cross(self.point - in_space(continuum.mesh.points), force).sum(axis=0)
        if np.linalg.norm(moment) <= _NO_LEVER * continuum.mesh.size * np.linalg.norm(self.vector):
            return force
        return force + Moment(self.on, moment, key=self.key).forces(continuum, rows)


@dataclass(frozen=True, eq=False)
class Bearing(Load):
    """A pin's pressure, which follows the cosine over the half of the hole that it bears on."""

    vector: Vector

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        patch, force = continuum.patch(rows), np.asarray(self.vector)
        pressure = np.maximum(-patch.normals @ force, 0.0)
        forces = patch.load(-pressure[..., None] * patch.normals, len(continuum.mesh.points))
        return np.asarray(forces * (force @ force) / (forces.sum(axis=0) @ force))


@dataclass(frozen=True, eq=False)
class RoundBearing(Load):
    """The same on a cylinder whose axis is known, so that the resultant is exact.

    The cosine is turned until the pressure sums to the force. On a face that `is_halved` by a plane
    of symmetry it is not: that plane takes up what acts across the force.
    """

    vector: Floats
    axis: Axis
    is_halved: bool = False
    is_abrupt = True
    is_normal = True

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        patch, size = continuum.patch(rows), float(np.linalg.norm(self.vector))
        radial = self.axis.direction("radial", in_space(patch.places))
        inwards = -radial * np.sign(np.sum(radial * patch.normals, axis=-1, keepdims=True))
        crest = self.vector  # the greatest pressure, as a vector
        for _ in range(_SHIFTS):
            pressed = inwards @ crest > 0
            resultant_of = (inwards[pressed].T * patch.areas[pressed]) @ inwards[pressed]
            if self.is_halved:
                crest = self.vector * size**2 / (self.vector @ resultant_of @ self.vector or np.inf)
            else:
                crest = np.linalg.pinv(resultant_of, 1e-9) @ self.vector
        if not crest @ self.vector > math.cos(_MOST_SHIFT) * np.linalg.norm(crest) * size:
            raise InputError(
                f"{self.key}.on: does not hold the half of the round face on which this force "
                "bears. Pick all the faces of the bore or the journal, and check the force's sign."
            )
        traction = np.maximum(inwards @ crest, 0.0)[..., None] * inwards
        return patch.load(traction, len(continuum.mesh.points))


@dataclass(frozen=True, eq=False)
class Nodal(Load):
    """Any other load, from a function of the continuum and of the region's rows."""

    function: Callable[[Continuum, Indices], Floats]

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        return self.function(continuum, rows)


@dataclass(frozen=True, eq=False)
class Inertia(Load):
    """Gravity or spin, on bodies."""

    acceleration: OfPlaces

    def apply(self, continuum: Continuum, materials: Sequence[Material]) -> Applied:
        mesh = continuum.mesh
        chosen = mesh.among(rows := self.on.rows(mesh))
        forces = [
            (material.density or 0.0) * continuum.spread(mesh.cells[cells], self.acceleration)
            for number, material in enumerate(materials)
            if (cells := chosen & (mesh.body_of_cell == number)).any()
        ]
        return Applied(self.label, rows, np.sum(forces, axis=0))


@dataclass(frozen=True, eq=False)
class Warming(Load):
    """A rise in temperature of bodies: even, at each node, or a function of the place."""

    rise: float | Floats | OfPlaces

    def apply(self, continuum: Continuum, materials: Sequence[Material]) -> Applied:
        mesh = continuum.mesh
        chosen = mesh.among(rows := self.on.rows(mesh))
        rise = np.zeros(len(mesh.points))
        if callable(self.rise):
            rise[np.unique(rows)] = self.rise(in_space(mesh.points[np.unique(rows)]))
        else:
            rise += self.rise
        expansions = np.array([each.expansion or 0.0 for each in materials])[mesh.body_of_cell]
        label = self.label.format(rise=rise[np.argmax(np.abs(rise))])
        return Applied(label, rows, None, (chosen * expansions)[:, None] * rise[mesh.cells])


def spin(speed: float, axis: Vector, through: Vector = (0, 0, 0)) -> OfPlaces:
    """The centrifugal acceleration about an axis of unit length."""
    outward = speed**2 * (np.eye(3) - np.outer(axis, axis))
    return lambda places: (places - through) @ outward


def turning(axis: Vector, centre: Vector, places: Floats) -> Floats:
    return np.asarray(np.cross(axis, places - centre))
