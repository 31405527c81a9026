"""The rigid motions that supports leave free, and loads that would drive them."""

from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Flags, Floats
from proofstress.errors import InputError
from proofstress.solvers.continuum import Continuum, in_space
from proofstress.solvers.restraints import Restraints

# Of the translations along x, y and z and the rotations about them, those that strain nothing.
_POSSIBLE = {"solid": range(6), "axisymmetric": (1, 4)}
_IN_THE_PLANE = 0, 1, 2, 5
_NOT_HELD = 5e-3  # of the loads: more than the mesh alone can leave out of balance
# Of a rigid motion: supports that it moves by less do not stop it. Directions that are fitted to a
# mesh file's six digits are far less exact than x, y and z.
_STOPS, _STOPS_IF_FITTED = 1e-7, 1e-4


class Unsupported(InputError):
    """The loads drive a motion that no support stops."""


@dataclass(frozen=True, eq=False)
class Equilibrium:
    displacement: Floats  # (nodes, 3)
    reactions: Floats  # (nodes, 3) what the held nodes put on the part
    iterations: int
    residual: float  # the force out of balance, as a share of the forces at play
    free_motions: int  # how many rigid motions nothing holds
    unbalanced: Floats | None = None  # (nodes, 3) what was taken off the load, as inertia
    pivot_forces: Floats | None = None  # one for each mean that is held. Not among `reactions`


def rigid_motions(points: Floats, centre: Floats | None = None) -> Floats:
    """Three translations and three rotations, all of like size: (nodes, 3, 6)."""
    arms = in_space(points) - (in_space(points).mean(axis=0) if centre is None else centre)
    motions = np.zeros((len(points), 3, 6))
    motions[:, :, :3] = np.eye(3)
    arms /= np.abs(arms).max()
    for axis, after, before in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        motions[:, after, 3 + axis], motions[:, before, 3 + axis] = -arms[:, before], arms[:, after]
    return motions


def bent_motions(points: Floats) -> Floats:
    """The shift and the tilt of a solid of revolution, in its first harmonic: (..., 3, 2)."""
    r, z = np.moveaxis(points, -1, 0)
    shift = np.broadcast_to([1.0, 0.0, -1.0], (*r.shape, 3))
    return np.stack([shift, np.stack([z, -r, -z], axis=-1)], axis=-1)


def free_motions(continuum: Continuum, held: Flags, restraints: Restraints) -> Floats:
    """(nodes, 3, modes). `held` is (nodes, 3)."""
    least = _STOPS_IF_FITTED if restraints.inclined or restraints.bed is not None else _STOPS
    mesh, found = continuum.mesh, []
    possible = list(_POSSIBLE.get(continuum.model, _IN_THE_PLANE))
    for piece in range(mesh.piece_of_node.max() + 1):
        inside = mesh.piece_of_node == piece
        centre = np.zeros(3) if continuum.model == "axisymmetric" else None
        motions = own = rigid_motions(mesh.points[inside], centre).take(possible, axis=-1)
        if continuum.harmonic:
            points = mesh.points[inside]
            motions = own = bent_motions(points - [0.0, points[:, 1].mean()])
        own /= [np.abs(own[..., mode]).max() for mode in range(len(possible))]
        if not inside.all():
            motions = np.zeros((len(inside), 3, len(possible)))
            motions[inside] = own
        stopped = [np.zeros((len(possible),) * 2), *restraints.resisted(motions)]
        _, sizes, mixes = np.linalg.svd(np.vstack([*stopped, motions[held]]), full_matrices=False)
        found.append(np.tensordot(motions, mixes[sizes <= least * max(sizes[0], 1.0)].T, 1))
    free = np.concatenate(found, axis=-1)
    return restraints.inclined.remove_from(free) if restraints.inclined else free


def balanced(continuum: Continuum, load: Floats, motions: Floats) -> tuple[Floats, float]:
    """The load less the little that the mesh leaves out of balance, and that share. Refuses more.

    That little is spread over the volume as inertia would spread it, so no point has to carry it.
    """
    if not motions.shape[-1] or not load.any():
        return load, 0.0
    drift, rates = _accelerated(continuum, load, motions)
    share = float(np.abs(drift).sum() / np.abs(load).sum())
    if share > _NOT_HELD:
        raise Unsupported(
            "supports: the model is not held. Its loads drive "
            f"{describe(continuum, motions @ rates)}. "
            "Add a support against that, or balance the loads."
        )
    return load - drift, share


def inertia_of(continuum: Continuum, load: Floats, motions: Floats) -> Floats:
    """The share of the load that would only accelerate the part along these motions."""
    return _accelerated(continuum, load, motions)[0] if motions.shape[-1] else 0 * load


def _accelerated(continuum: Continuum, load: Floats, motions: Floats) -> tuple[Floats, Floats]:
    weighted = motions * node_volumes(continuum)[:, None, None]
    inertia = np.tensordot(motions, weighted, axes=([0, 1], [0, 1]))
    rates = np.linalg.solve(inertia, np.tensordot(load, motions, 2))
    return np.tensordot(weighted, rates, 1), np.asarray(rates, dtype=float)


def without_drift(continuum: Continuum, displacement: Floats, motions: Floats) -> Floats:
    """The displacement whose mean rigid motion is zero."""
    if not motions.shape[-1]:
        return displacement
    weighted = motions * node_volumes(continuum)[:, None, None]
    inertia = np.tensordot(motions, weighted, axes=([0, 1], [0, 1]))
    mean = np.linalg.solve(inertia, np.tensordot(displacement, weighted, 2))
    return np.asarray(displacement - np.tensordot(motions, mean, 1))


def node_volumes(continuum: Continuum) -> Floats:
    """A rough share of the volume for each node, never negative."""
    mesh = continuum.mesh
    volumes = mesh.cell_volumes * continuum.depth(mesh.points[mesh.cells[:, :3]].mean(axis=1))
    count = mesh.cells.shape[1]
    return np.bincount(mesh.cells.ravel(), np.repeat(volumes / count, count)).astype(np.float64)


def describe(continuum: Continuum, motion: Floats) -> str:
    """A rigid motion (nodes, 3) in words."""
    mesh = continuum.mesh
    piece = mesh.piece_of_node == mesh.piece_of_node[np.argmax(np.abs(motion).sum(axis=1))]
    whose = f" of {mesh.body_at(piece)}" if not piece.all() else ""
    if continuum.harmonic:
        return f"a sideways shift or a tilt{whose}"
    if continuum.model == "axisymmetric":
        slides = np.abs(motion[piece, 1]).max() >= np.abs(motion[piece, 2]).max()
        return f"a {'translation along' if slides else 'rotation about'} the axis{whose}"
    points = in_space(mesh.points[piece])
    centre, size = points.mean(axis=0), np.abs(points - points.mean(axis=0)).max()
    basis = rigid_motions(points).reshape(-1, 6)
    shift, turn = np.split(np.linalg.lstsq(basis, motion[piece].ravel(), rcond=None)[0], 2)
    if np.linalg.norm(turn) < 0.02 * np.linalg.norm(shift):
        return f"a translation{whose} along {_direction(shift)}"
    pivot = centre + size * np.cross(turn, shift) / (turn @ turn)
    place = ", ".join(f"{round(each, 1) + 0.0:g}" for each in pivot[: mesh.dimension])
    rotation = f"a rotation{whose} about {_direction(turn)} through ({place}) mm"
    if np.linalg.norm(shift) < 0.02 * np.linalg.norm(turn) or _is_in_part(points, pivot, size):
        return rotation
    return (
        f"a translation{whose} along {_direction(shift)}, with a rotation about {_direction(turn)}"
    )


def _is_in_part(points: Floats, pivot: Floats, size: float) -> bool:
    """Whether the axis of a rotation passes through the part, as it does at a hinge."""
    return bool(np.linalg.norm(points - pivot, axis=1).min() < 0.03 * size)


def _direction(vector: Floats) -> str:
    unit = vector / np.linalg.norm(vector)
    if np.abs(unit).max() > 0.995:
        return "xyz"[np.argmax(np.abs(unit))]
    return f"({', '.join(f'{round(each, 2) + 0.0:g}' for each in unit)})"
