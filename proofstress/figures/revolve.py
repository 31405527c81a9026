"""Turn the section of a solid of revolution into a picture in space."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from proofstress.arrays import Floats
from proofstress.figures.records import Mark, Scene, Section, Surface, View
from proofstress.meshing.mesh import FLAT_TRIANGLES, Mesh

# The axis lies along x. The section stands upright at the first angle, and lies level at the last.
_ANGLES = np.linspace(0, 1.5 * math.pi, 73)  # so each chord is within a quarter of a pixel


def cutaway(
    section: Section,
    subject: str,
    name: str = "cutaway",
    on_meridian: Callable[[float], Floats] | None = None,
) -> Scene:
    """The section, revolved, with a quarter cut out. A bent part has values `on_meridian`."""
    surfaces = []
    for mesh, values in zip(section.meshes, section.values, strict=True):
        triangles = mesh.cells[:, FLAT_TRIANGLES].reshape(-1, 3)
        around = [on_meridian(angle) if on_meridian else values for angle in _ANGLES]
        surfaces += [
            Surface(_turned(mesh.points, _ANGLES[n]), triangles, around[n]) for n in (0, -1)
        ]
        surfaces.append(_skin(mesh, around))

    def upright(point: tuple[float, ...]) -> tuple[float, ...]:
        return point[1], 0.0, point[0]

    scale = replace(
        section.scale,
        peaks=[Mark(upright(each.point), each.label) for each in section.scale.peaks],
        singular=[upright(each) for each in section.scale.singular],
    )
    caption = f"{subject}, with a quarter cut away."
    if on_meridian:  # a mark has no angle
        scale, caption = replace(scale, peaks=[]), f"{caption} The upright cut is at θ = 0."
    return Scene(name, "Stress", caption, surfaces, [View((0.85, -1.0, 0.5))], scale, axes=False)


def _turned(points: Floats, angle: float) -> Floats:
    r, z = points.T
    return np.column_stack([z, r * math.sin(angle), r * math.cos(angle)])


def _skin(mesh: Mesh, around: list[Floats]) -> Surface:
    halves = mesh.skin[:, [[0, 2], [2, 1]]].reshape(-1, 2)
    halves = halves[mesh.points[halves, 0].max(axis=1) > 0]  # the axis sweeps no surface
    nodes, ends = np.unique(halves, return_inverse=True)
    points = np.vstack([_turned(mesh.points[nodes], angle) for angle in _ANGLES])
    here = ends.reshape(-1, 2) + len(nodes) * np.arange(len(_ANGLES) - 1)[:, None, None]
    quads = np.concatenate([here, here[..., ::-1] + len(nodes)], axis=-1).reshape(-1, 4)
    triangles = quads[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    return Surface(points, triangles, np.concatenate([each[nodes] for each in around]))
