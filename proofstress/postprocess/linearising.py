"""Membrane and bending stress: over the section that a plane cuts, or along a line."""

from dataclasses import dataclass, replace

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.postprocess import slices
from proofstress.postprocess.readings import SMALL_STRESS, Reading
from proofstress.postprocess.stresses import Stresses
from proofstress.solvers.continuum import in_space, rule
from proofstress.solvers.elastic import SQUARE, TENSOR

# In a solid. A section's mean of noisy stress errs by far less than one point does, and it needs no
# fine elements where it grazes an edge.
_AVERAGED, _MOST_REFINEMENT = 4.0, 2.0
_FLAT = 1e-8  # of a section's greatest second moment: across its own plane it has only round-off


@dataclass(frozen=True, eq=False)
class Linearised:
    """The linear stress with the same force and moments as the real one."""

    area: float
    centres: Floats  # (6, dimension) where each component has its membrane value
    membrane: Floats  # (6,)
    gyration: Floats  # (6, dimension, dimension) second moments about the centres, over the area
    slopes: Floats  # (6, dimension)
    outline: Floats  # (n, dimension) points of the section, its extremes among them
    nodes: Indices  # of the cells that it passes through
    through: Floats | None = None  # its direction, if it is a line through a wall

    def bending(self, points: Floats, in_the_wall: bool = False) -> Floats:
        """`in_the_wall` leaves out the stress through the thickness, and the shear along it, as the
        pressure vessel codes do for an equivalent stress."""
        bending = np.einsum("psd,sd->ps", points[:, None] - self.centres, self.slopes)
        if self.through is None or not in_the_wall:
            return np.asarray(bending)
        flat = np.eye(3) - np.outer(*[in_space(self.through)] * 2)
        return np.asarray((flat @ bending[:, SQUARE] @ flat)[:, *TENSOR])

    def carried_from(self, near: "Linearised", far: "Linearised", axis: int) -> "Linearised":
        """This section with what two parallel ones carry, of which `far` is twice as far off.

        Equilibrium makes force and moment change linearly, however the section tapers. So they
        give the traction across `axis`. The other components change linearly themselves.
        """
        force, moment = (
            (2 * one - other) / self.area
            for one, other in zip(near._resultants(), far._resultants(), strict=True)
        )
        turning = moment - force[:, None] * self.centres
        slopes = (np.linalg.pinv(self.gyration, _FLAT) @ turning[..., None])[..., 0]
        is_traction = np.isin(np.arange(6), np.asarray(SQUARE)[axis])
        return replace(
            self,
            membrane=np.where(is_traction, force, 2 * near.membrane - far.membrane),
            slopes=np.where(is_traction[:, None], slopes, 2 * near.slopes - far.slopes),
            nodes=np.union1d(near.nodes, far.nodes),
        )

    def _resultants(self) -> tuple[Floats, Floats]:
        """The integral of each component, and its first moments about the origin."""
        about_the_centre = (self.gyration @ self.slopes[..., None])[..., 0]
        moments = self.membrane[:, None] * self.centres + about_the_centre
        return self.area * self.membrane, self.area * moments


def linearise(
    places: Floats, weights: Floats, stress: Floats, outline: Floats, nodes: Indices
) -> Linearised:
    """From quadrature points (n, dimension) with weights (n, 6).

    Take an equivalent stress after this, not before.
    """
    shares = (weights / weights.sum(axis=0)).T
    centres = shares @ places
    arms = places - centres[:, None]
    weighted = (arms * shares[..., None]).swapaxes(1, 2)
    gyration = weighted @ arms
    slopes = (np.linalg.pinv(gyration, _FLAT) @ weighted @ stress.T[..., None])[..., 0]
    membrane, area = np.sum(shares * stress.T, axis=1), float(weights[:, 1].sum())
    return Linearised(area, centres, membrane, gyration, slopes, outline, nodes)


def over_section(
    stresses: Stresses, origin: Floats, normal: Floats, within: Flags
) -> Linearised | None:
    """Over all that a plane cuts of the cells of some nodes, on the side of `normal`."""
    mesh = stresses.field.mesh
    cut = slices.slice_mesh(mesh, slices.heights(mesh.points, origin, normal))
    if not len(cut.nodes):
        return None
    corners = cut.of(mesh.points)
    local, shares = rule(mesh.dimension - 1, 3 if mesh.dimension == 2 else 2)
    mix = np.column_stack([1 - local.sum(axis=1), local])
    sides = corners[:, 1:] - corners[:, :1]
    sizes = np.sqrt(np.abs(np.linalg.det(sides @ sides.transpose(0, 2, 1))))
    kept = within[cut.nodes].all(axis=1) & (sizes > 0)
    places, plain = (mix @ corners)[kept].reshape(-1, mesh.dimension), np.outer(sizes[kept], shares)
    weights = np.outer(plain.ravel() * stresses.continuum.depth(places), np.ones(6))
    if not weights.sum() > 0:
        return None
    if stresses.continuum.model == "axisymmetric":
        # Hoop stress acts on the meridian's plane, so its equilibrium knows no radius.
        weights[:, [0, 2]] = plain.reshape(-1, 1)
    stress = cut.of(stresses.field.stress, mix)[kept].reshape(-1, 6)
    outline = corners[kept].reshape(-1, mesh.dimension)
    section = linearise(places, weights, stress, outline, np.unique(cut.nodes[kept]))
    if stresses.continuum.harmonic and normal[1]:
        section = _across_the_axis(section, places[:, 0], weights[:, 1], stress)
    return replace(section, through=normal[::-1]) if mesh.dimension == 2 else section


def _across_the_axis(
    section: Linearised, radii: Floats, areas: Floats, stress: Floats
) -> Linearised:
    """The first harmonic over a whole ring, as beam theory has it: the side force over the area,
    and a bending stress that grows from the axis."""
    shear = np.average(stress[:, 3] - stress[:, 4], weights=areas) / 2
    slopes = (areas * radii) @ stress / (areas @ radii**2) * [1, 1, 1, 0, 0, 1]
    return replace(
        section,
        centres=section.centres * [0, 1],
        membrane=shear * np.array([0, 0, 0, 1, -1, 0]),
        gyration=np.tile(np.diag([np.average(radii**2, weights=areas), 0.0]), (6, 1, 1)),
        slopes=np.outer(slopes, [1, 0]),
    )


def part_of(stresses: Stresses, section: Linearised, value: float, whole: float) -> Reading:
    """A membrane or bending stress. `whole` is their sum, by which a small one is judged."""
    scale = stresses.scale(whole)
    if stresses.field.mesh.dimension == 2:
        return Reading(value, SMALL_STRESS * scale, focus=[stresses.focus(section.nodes, scale)])
    focus = stresses.focus(section.nodes, _AVERAGED * scale)
    focus = replace(focus, sizes=np.maximum(focus.sizes, focus.present / _MOST_REFINEMENT))
    return Reading(value, SMALL_STRESS * scale, focus=[focus])
