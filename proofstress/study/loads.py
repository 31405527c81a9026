"""The loads of a model. Each turns itself into nodal forces (nodes, 3) on any of its meshes."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.errors import InputError
from proofstress.inputs.material import Material
from proofstress.solvers.continuum import Continuum, in_space
from proofstress.study.regions import Region

Vector = Sequence[float] | Floats  # of three parts
OfPlaces = Callable[[Floats], Floats]  # from places (..., 3)


@dataclass(frozen=True, eq=False)
class Applied:
    """A support or a load on one mesh."""

    label: str
    region: Indices
    forces: Floats | None = None  # (nodes, 3) if it has any of its own
    free_strain: Floats | None = None  # at each cell's nodes
    is_abrupt: bool = False  # whether it ends at once at the edge of its region


@dataclass(frozen=True, eq=False)
class Load:
    on: Region
    _: KW_ONLY
    label: str = ""
    key: str = "loads"  # for errors
    is_abrupt: ClassVar[bool] = False

    def apply(self, continuum: Continuum, materials: Sequence[Material]) -> Applied:
        rows = self.on.rows(continuum.mesh)
        return Applied(self.label, rows, self.forces(continuum, rows), is_abrupt=self.is_abrupt)

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Pressure(Load):
    pressure: float
    is_abrupt = True

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        mesh = continuum.mesh
        if rows.shape[1] != mesh.skin.shape[1] or mesh.on_skin(rows).min() < 0:
            raise InputError(
                f"{self.key}.on: is not on the part's surface, so no pressure can act on it."
            )
        patch = continuum.patch(rows)
        return patch.load(-self.pressure * patch.normals, len(mesh.points))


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
class Bearing(Load):
    """A pin's pressure, which follows the cosine over the half of the hole that it bears on."""

    vector: Vector

    def forces(self, continuum: Continuum, rows: Indices) -> Floats:
        patch, force = continuum.patch(rows), np.asarray(self.vector)
        pressure = np.maximum(-patch.normals @ force, 0.0)
        forces = patch.load(-pressure[..., None] * patch.normals, len(continuum.mesh.points))
        return np.asarray(forces * (force @ force) / (forces.sum(axis=0) @ force))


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
