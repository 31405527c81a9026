"""Membrane and bending stress: over the section that a plane cuts, or along a line."""

from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.postprocess import slices
from proofstress.postprocess.readings import SMALL_STRESS, Reading
from proofstress.postprocess.stresses import Stresses
from proofstress.solvers.continuum import rule


@dataclass(frozen=True, eq=False)
class Linearised:
    """The linear stress with the same force and moments as the real one."""

    area: float
    centre: Floats
    membrane: Floats  # (6,)
    slopes: Floats  # (dimension, 6)
    outline: Floats  # (n, dimension) points of the section, its extremes among them
    nodes: Indices  # of the cells that it passes through

    def bending(self, points: Floats) -> Floats:
        return np.asarray((points - self.centre) @ self.slopes)


def linearise(
    places: Floats, weights: Floats, stress: Floats, outline: Floats, nodes: Indices
) -> Linearised:
    """From quadrature points (n, dimension). Take an equivalent stress after this, not before."""
    area = float(weights.sum())
    centre, membrane = weights @ places / area, weights @ stress / area
    arms = places - centre
    weighted = (arms * weights[:, None]).T
    slopes = np.linalg.pinv(weighted @ arms, 1e-8) @ weighted @ stress
    return Linearised(area, centre, membrane, slopes, outline, nodes)


def over_section(
    stresses: Stresses, origin: Floats, normal: Floats, within: Flags | None = None
) -> Linearised | None:
    """Linearise over all that a plane cuts, or only over the cells of these nodes."""
    mesh = stresses.field.mesh
    height = slices.heights(mesh.points, origin, normal)
    above = height.max() if within is None else height[within].max()
    cut = slices.slice_mesh(mesh, height if above > 0 else -height)
    if not len(cut.nodes):
        return None
    corners = cut.of(mesh.points)
    local, shares = rule(mesh.dimension - 1, 3 if mesh.dimension == 2 else 2)
    mix = np.column_stack([1 - local.sum(axis=1), local])
    sides = corners[:, 1:] - corners[:, :1]
    sizes = np.sqrt(np.abs(np.linalg.det(sides @ sides.transpose(0, 2, 1))))
    places = mix @ corners
    kept = sizes > 0 if within is None else within[cut.nodes].all(axis=1)
    weights = (sizes[:, None] * shares * stresses.continuum.depth(places))[kept].ravel()
    if not weights.sum() > 0:
        return None
    stress = cut.of(stresses.field.stress, mix)[kept].reshape(-1, 6)
    points, outline = (each[kept].reshape(-1, mesh.dimension) for each in (places, corners))
    return linearise(points, weights, stress, outline, np.unique(cut.nodes[kept]))


def part_of(stresses: Stresses, section: Linearised, value: float, whole: float) -> Reading:
    """A membrane or bending stress. `whole` is their sum, by which a small one is judged."""
    scale = stresses.scale(whole)
    return Reading(value, SMALL_STRESS * scale, focus=[stresses.focus(section.nodes, scale)])
