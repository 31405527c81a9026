"""The finite element model of the analyst's part, solved on one mesh."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.cases.part.axes import Axes
from proofstress.cases.part.conditions import Conditions
from proofstress.cases.part.schema import Contact, Part
from proofstress.cases.part.selection import Region
from proofstress.errors import InputError
from proofstress.figures.solid import Applied
from proofstress.inputs.material import Material
from proofstress.meshing.features import ridges, sharp
from proofstress.meshing.mesh import Mesh
from proofstress.postprocess.contacts import Touch
from proofstress.postprocess.probes import State
from proofstress.postprocess.suspects import Zone, zones
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.elastic import Elastic
from proofstress.solvers.facing import RigidPlane, facing
from proofstress.solvers.rigid import Equilibrium
from proofstress.solvers.section import Pairing, PlaneSystem

_REACH = 0.05  # of the smaller body: a wider gap cannot close under small displacements


@dataclass(frozen=True)
class Model:
    case: Part
    axes: Axes
    regions: Mapping[str, Region]  # by the key of each selector
    edge_distance: float

    def materials(self, mesh: Mesh) -> list[tuple[str, Material]]:
        """Each body's, with the key that gives it."""
        found = []
        for name in mesh.body_names:
            own = self.case.bodies[name].material if name in self.case.bodies else None
            if not (material := own or self.case.material):
                raise InputError(f"material: is missing, and the body {name} has none of its own.")
            found.append((f"bodies.{name}.material" if own else "material", material))
        return found


@dataclass(frozen=True, eq=False)
class Solution:
    state: State
    equilibrium: Equilibrium
    held: Flags
    regions: Mapping[str, Indices]
    applied: list[Applied]
    touches: list[Touch]


def solve(model: Model, mesh: Mesh, relative_size: float) -> Solution:
    case, materials = model.case, model.materials(mesh)
    elastic = tuple(Elastic(each.youngs_modulus, each.poisson_ratio) for _, each in materials)
    continuum = Continuum(mesh, elastic, case.geometry.model, case.geometry.thickness or 1.0)
    regions = {key: region.rows(mesh) for key, region in model.regions.items()}
    given = Conditions(case, model.axes, continuum, regions, materials)
    suspects, touches = zones(continuum, given.held, given.abrupt, model.edge_distance / 6), []
    if mesh.dimension == 3:
        from proofstress.solvers.solid import SolidSystem  # it loads the compiler

        found = SolidSystem(continuum, given.held).solve(*given.steps[-1])
    elif not case.contacts:
        twisted = any(each[:, 2].any() for each in given.steps[-1])
        found = PlaneSystem(continuum, given.held | [False, False, not twisted]).solve(
            *given.steps[-1]
        )
    else:
        pairings = [
            _pairing(model, continuum, regions, each, f"contacts[{number}]")
            for number, each in enumerate(case.contacts, 1)
        ]
        # The load step shrinks with the mesh, so its error is part of the error bar.
        increments = min(round(4 / relative_size), 40)
        found, state = PlaneSystem(continuum, given.held).in_contact(
            pairings, given.steps, increments
        )
        parts = np.split(
            state.tractions, np.cumsum([len(e.facing.gaps) for e in pairings])[:-1], axis=1
        )
        touches = [
            Touch(e.facing, part, e.friction) for e, part in zip(pairings, parts, strict=True)
        ]
        suspects += _contact_edges(continuum, given.held, touches)
    solved = State(continuum, found.displacement, suspects, model.edge_distance, given.free_strain)
    return Solution(solved, found, given.held, regions, given.applied, touches)


def _pairing(
    model: Model, continuum: Continuum, regions: Mapping[str, Indices], contact: Contact, key: str
) -> Pairing:
    mesh = continuum.mesh
    skins = [mesh.of_body(mesh.skin, name) for name in contact.bodies]
    first = regions.get(f"{key}.on", skins[0])
    if first.shape[1] != 3 or not len(first := mesh.of_body(first, contact.bodies[0])):
        raise InputError(
            f"{key}.on: holds no edge of {contact.bodies[0]}, the first of the bodies."
        )
    second: Indices | RigidPlane = skins[-1]
    for letter, at in contact.plane.coordinates.items() if contact.plane else ():
        second = RigidPlane(model.axes.coordinate(letter, f"{key}.plane"), at)
    size = min(np.ptp(mesh.points[skin[:, 0]], axis=0).max() for skin in skins)
    thickness = min(
        mesh.cell_volumes[mesh.cells_of(name)].sum()
        / np.linalg.norm(np.diff(mesh.points[skin[:, :2]], axis=1), axis=-1).sum()
        for name, skin in zip(contact.bodies, skins, strict=True)
    )
    found = facing(continuum, first, second, (-thickness / 2, _REACH * size))
    if found is None:
        raise InputError(
            f"{key}: the surfaces do not face each other within {_REACH * size:.3g} mm. Draw them "
            "so that they touch, or nearly."
        )
    if contact.interference is not None and not _is_round(
        model.axes, found.normals[found.gaps < found.gaps.min() + 1e-4 * size]
    ):
        raise InputError(
            f"{key}.interference: is on a diameter, but this is no round seat. Give overlap, which "
            "is along the normal."
        )
    return Pairing(found, contact.friction, contact.overlap or (contact.interference or 0.0) / 2)


def _is_round(axes: Axes, normals: Floats) -> bool:
    return bool(
        np.abs(normals[:, 0]).max() > 0.9 if axes.revolved else np.ptp(normals, axis=0).max() > 0.1
    )


def _contact_edges(continuum: Continuum, held: Flags, touches: list[Touch]) -> Iterator[Zone]:
    """The corners of either body at which a contact is pressed, but for those of symmetry."""
    mesh = continuum.mesh
    found = ridges(mesh, mesh.skin)
    corners = found.nodes[sharp(mesh, found) & (found.angles < math.pi), 0]
    corners = corners[~held[corners, :2].any(axis=1)]
    points = mesh.points[corners]
    points = (
        points[continuum.depth(points) > 1e-6 * mesh.size]
        if continuum.model == "axisymmetric"
        else points
    )
    pressed = np.vstack([each.facing.points[each.pressure > 0] for each in touches])
    near = (
        np.linalg.norm(points[:, None] - pressed, axis=-1).min(axis=1, initial=np.inf)
        < 1e-3 * mesh.size
    )
    if near.any():
        yield Zone("the sharp edge of a contact", points[near])
