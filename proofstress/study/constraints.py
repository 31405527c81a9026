"""A model's supports along x, y and z, its contacts and its cyclic symmetry, on one mesh."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import InputError, SolveError
from proofstress.meshing.mesh import Mesh
from proofstress.solvers.continuum import Continuum, in_space
from proofstress.solvers.mortar import ContactPair, RigidPlane, couple
from proofstress.solvers.restraints import Cyclic
from proofstress.study.model import Contact, Model, Sector

_REACH = 0.05  # of the smaller body: a wider gap cannot close under small displacements
SAME_NODE = 1e-4  # mm


def held_by(model: Model, mesh: Mesh) -> tuple[Flags, dict[str, Floats]]:
    """What is held, and the displacement that each step adds: all (nodes, 3)."""
    held = np.zeros((len(mesh.points), 3), dtype=bool)
    moves: dict[str, Floats] = {}  # NaN where no support of that step has a say
    for support in model.supports:
        parts = [n for n, each in enumerate(support.directions) if isinstance(each, int)]
        if not (parts and support.holds_each_node):
            continue
        directions = np.array([support.directions[part] for part in parts])
        nodes = np.ix_(np.unique(support.on.rows(mesh)), directions)
        held[nodes] = True
        for step, every in support.displacements.items():
            values = [every[part] for part in parts]
            given = moves.setdefault(step, np.full(held.shape, np.nan))
            if np.any(np.abs(given[nodes] - values) > 0):
                raise InputError(
                    f"{support.key}: an earlier support holds some of the same nodes "
                    "at another displacement."
                )
            given[nodes] = values
    return held, {step: np.nan_to_num(given) for step, given in moves.items()}


def twins_of(sector: Sector, mesh: Mesh) -> Cyclic:
    before, after = (np.unique(side.rows(mesh)) for side in (sector.before, sector.after))
    turn, points = sector.axis.turn(sector.angle), in_space(mesh.points) - sector.axis.through
    misses, nearest = KDTree(points[before] @ turn.T).query(points[after])
    if len(before) != len(after) or np.max(misses) > SAME_NODE:
        raise SolveError("gmsh did not mesh both sides of the sector alike.")
    frames, twins = np.tile(np.eye(3), (len(mesh.points), 1, 1)), np.arange(len(mesh.points))
    twins[after] = before[nearest]
    frames[after[twins[after] != after]] = turn  # a node on the axis is its own twin
    return Cyclic(frames, twins)


def pair_of(contact: Contact, continuum: Continuum) -> ContactPair:
    mesh, key = continuum.mesh, contact.key
    skins = [mesh.of_body(mesh.skin, name) for name in contact.bodies]
    sides = [
        skin if on is None else mesh.of_body(on.rows(mesh), name)
        for on, name, skin in zip(contact.on, contact.bodies, skins, strict=False)
    ]
    if sides[0].shape[1] != 3 or not len(sides[0]):
        raise InputError(
            f"{key}.on: holds no edge of {contact.bodies[0]}, the first of the bodies."
        )
    size = min(np.ptp(mesh.points[skin[:, 0]], axis=0).max() for skin in skins)
    half_thickness = min(
        mesh.cell_volumes[mesh.cells_of(name)].sum()
        / np.linalg.norm(np.diff(mesh.points[skin[:, :2]], axis=1), axis=-1).sum()
        for name, skin in zip(contact.bodies, skins, strict=True)
    )
    reach = -half_thickness / 2, _REACH * size
    direction = None if contact.direction is None else np.array(contact.direction)
    second = (
        _facing(contact.plane, mesh, sides[0], contact.bodies[0]) if contact.plane else sides[1]
    )
    pair = couple(continuum, sides[0], second, reach, direction)
    if pair is None:
        raise InputError(
            f"{key}: the surfaces do not face each other within {reach[1]:.3g} mm. "
            "Draw them so that they touch, or nearly."
        )
    normals = pair.normals[pair.gaps < pair.gaps.min() + 1e-4 * size]
    is_round = (
        np.abs(normals[:, 0]).max() > 0.9
        if continuum.model == "axisymmetric"
        else np.ptp(normals, axis=0).max() > 0.1
    )
    if contact.on_a_diameter and not is_round:
        raise InputError(
            f"{key}.interference: is on a diameter, but this is no round seat. "
            "Give overlap, which is along the normal."
        )
    return pair


def _facing(plane: RigidPlane, mesh: Mesh, edges: Indices, body: str) -> RigidPlane:
    """The plane lies where the edges that may touch it look, or else away from the body."""
    chords = mesh.points[edges[:, 1]] - mesh.points[edges[:, 0]]
    looks = (chords[:, ::-1] * [1, -1]).sum(axis=0)[plane.axis] / np.linalg.norm(
        chords, axis=1
    ).sum()
    if abs(looks) < 0.1:  # a whole skin looks every way alike
        cells = mesh.cells_of(body)
        centres = mesh.points[mesh.cells[cells, :3], plane.axis].mean(axis=1)
        looks = plane.place - np.average(centres, weights=mesh.cell_volumes[cells])
    return replace(plane, side=1 if looks > 0 else -1)
