"""The usual pictures of a solved part in three dimensions."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, product

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.figures.camera import sees
from proofstress.figures.records import Chapter, Scale, Scene, Surface, View, colours_of
from proofstress.figures.symbols import spread_over, symbols_of
from proofstress.meshing.mesh import FLAT_TRIANGLES, REVERSED, Mesh
from proofstress.postprocess import slices
from proofstress.postprocess.fields import Field
from proofstress.solvers.elastic import TENSOR
from proofstress.study.loads import Applied
from proofstress.units import figure

FRONT = View((0.8, -1.0, 0.6))
_AROUND = [
    View((across * x, y, rise * z))
    for across, rise in ((0.8, 0.6), (0.3, 0.6), (0.2, 1.8))
    for z, y, x in product((-1, 1), (1, -1), (-1, 1))
]


def mirrored(field: Field, axis: int) -> Field:
    """The whole, from the half that was solved on the positive side of a coordinate plane."""
    mesh, flip = field.mesh, np.where(np.arange(3) == axis, -1.0, 1.0)
    off = mesh.points[:, axis] > 1e-6
    twin = np.where(off, len(off) + np.cumsum(off) - 1, np.arange(len(off)))
    cells = np.vstack([mesh.cells, twin[mesh.cells[:, REVERSED[3]]]])
    parts = (
        (mesh.points, flip),
        (field.displacement, flip),
        (field.stress, np.outer(flip, flip)[TENSOR]),
    )
    points, displacement, stress = (np.vstack([each, each[off] * signs]) for each, signs in parts)
    rise = None if field.temperature is None else np.r_[field.temperature, field.temperature[off]]
    return Field(Mesh(points, cells), displacement, stress, rise)


def surface(points: Floats, facets: Indices, values: Floats | None = None) -> Surface:
    nodes, local = np.unique(facets, return_inverse=True)
    triangles = local[:, FLAT_TRIANGLES].reshape(-1, 3)
    return Surface(points[nodes], triangles, None if values is None else values[nodes])


def views_of(mesh: Mesh, points: Sequence[Sequence[float]]) -> list[View]:
    """The usual view, and another that shows what that one hides."""
    skin = [Surface(mesh.points, mesh.skin[:, :3])]
    clear = sees(skin, FRONT, points)
    hidden = [point for point, seen in zip(points, clear, strict=True) if not seen]
    best, most = _AROUND[0], 0
    for view in _AROUND:
        if most < len(hidden) and (count := sum(sees(skin, view, hidden))) > most:
            best, most = view, count
    return [FRONT, best]


def loads(mesh: Mesh, applied: Sequence[Applied], caption: str) -> Scene:
    bare, coloured, middles = np.ones(len(mesh.skin), dtype=bool), [], []
    for colour, each in zip(colours_of([e.label for e in applied]), applied, strict=True):
        middles.append(mesh.points[spread_over(mesh, each.region, 1)[0]])
        if each.region.shape[1] == 6:
            found = mesh.on_skin(each.region)
            bare[found[found >= 0]] = False
            patch = surface(mesh.points, each.region)
            coloured.append(replace(patch, colour=colour, label=each.label))
        elif each.region.shape[1] < 6:
            nodes, local = np.unique(each.region, return_inverse=True)
            lines = local[:, [(0, -1), (-1, min(1, local.shape[1] - 1))]].reshape(-1, 2)
            nothing = np.zeros((0, 3), dtype=np.int64)
            coloured.append(Surface(mesh.points[nodes], nothing, None, colour, each.label, lines))
    rest = [surface(mesh.points, mesh.skin[bare])] if bare.any() else []
    views = views_of(mesh, [at.tolist() for at in middles])
    unseen = dict.fromkeys(each.label for each in applied if each.free_strain is not None)
    caption += "".join(f" {label}." for label in unseen)
    scene = Scene("loads", "Geometry", caption, [*rest, *coloured], views)
    return replace(scene, **vars(symbols_of(mesh, applied)))


def mesh_picture(
    mesh: Mesh, levels: int, looked_at: Sequence[Sequence[float]], more: str = ""
) -> Scene:
    skin = surface(mesh.points, mesh.skin)
    local = np.searchsorted(np.unique(mesh.skin), mesh.skin)
    lines = local[:, [(0, 3), (3, 1), (1, 4), (4, 2), (2, 5), (5, 0)]].reshape(-1, 2)
    skin = replace(skin, lines=lines[lines[:, 0] < lines[:, 1]])
    which = f"The finest of {levels} meshes" if levels > 1 else "The mesh"
    caption = f"{which}, with {len(mesh.cells):,} curved ten-node tetrahedra. {more}".strip()
    return Scene("mesh", "Mesh", caption, [skin], views_of(mesh, looked_at))


def outside(mesh: Mesh, values: Floats, scale: Scale, caption: str, name: str = "stress") -> Scene:
    skin = surface(mesh.points, mesh.skin, values)
    views = views_of(mesh, [mark.point for mark in scale.peaks])
    return Scene(name, "Stress", caption, [skin], views, scale)


def all_around(
    mesh: Mesh,
    copies: int,
    values: Floats | None,
    scale: Scale | None,
    name: str,
    chapter: Chapter,
    caption: str,
) -> Scene:
    """The whole, from the upper half of a sector about z. A quarter of that half is left out."""
    facets = (
        mesh.skin[:, FLAT_TRIANGLES].reshape(-1, 3)
        if len(mesh.skin) * copies < 60_000
        else mesh.skin[:, :3]
    )
    nodes, local = np.unique(facets, return_inverse=True)
    flat, z = mesh.points[nodes, 0] + 1j * mesh.points[nodes, 1], mesh.points[nodes, 2]
    pieces = [
        (n, side)
        for n in range(copies)
        for side in (1, -1)
        if side < 0 or not 0.66 < n / copies < 0.91
    ]
    turned = [(flat * np.exp(1j * math.tau * n / copies), side * z) for n, side in pieces]
    points = np.vstack([np.column_stack([each.real, each.imag, height]) for each, height in turned])
    triangles = np.vstack([local[:, ::side] + n * len(nodes) for n, (_, side) in enumerate(pieces)])
    whole = Surface(
        points, triangles, None if values is None else np.tile(values[nodes], len(pieces))
    )
    return Scene(name, chapter, caption, [whole], [View((0.45, -1.0, 0.9))], scale)


def cut_through(mesh: Mesh, point: Floats) -> tuple[Floats, int]:
    """The plane through a point that cuts deepest into the part, or else one through its middle."""
    low, high = mesh.points.min(axis=0), mesh.points.max(axis=0)
    depths = np.minimum(point - low, high - point) / (high - low)
    if depths.max() < 0.05:
        return (low + high) / 2, int(np.argmin(high - low))
    return point, int(np.argmax(np.minimum(depths, 0.25) - 0.01 * (high - low) / mesh.size))


def in_section(
    mesh: Mesh,
    values: Floats,
    scale: Scale,
    origin: Floats,
    axis: int,
    name: str = "stress_section",
) -> Scene:
    """Cut through `origin`, normal to an axis, and keep the side that lies away from the eye."""
    eye = np.array(FRONT.eye) * np.where(np.arange(3) == axis, 1.0, 0.45)
    normal = -np.sign(eye[axis]) * np.eye(3)[axis]
    if slices.heights(mesh.points, origin, normal).max() <= 0:
        eye[axis], normal = -eye[axis], -normal
    height = slices.heights(mesh.points, origin, normal)
    nodal = np.column_stack([mesh.points, values])
    triangles = mesh.skin[:, FLAT_TRIANGLES].reshape(-1, 3)
    behind = (height[triangles] > 0).all(axis=1)
    nodes, local = np.unique(triangles[behind], return_inverse=True)
    cap, border = (
        slices.slice_mesh(mesh, height).of(nodal),
        slices.clipped(triangles[~behind], height, nodal),
    )
    loose = np.concatenate([border, cap]).reshape(-1, 4)
    corners = np.vstack([nodal[nodes], loose])
    faces = np.vstack([local, len(nodes) + np.arange(len(loose)).reshape(-1, 3)])
    shown = Surface(corners[:, :3], faces, corners[:, 3], loose=True)
    view = View((eye[0], eye[1], eye[2]))
    marks = [mark for mark in scale.peaks if (np.array(mark.point) - origin) @ normal > -1e-6]
    kept = list(compress(marks, sees([shown], view, [mark.point for mark in marks])))
    singular = [at for at in scale.singular if (np.array(at) - origin) @ normal > -1e-6]
    where = f"{'xyz'[axis]} = {figure(round(float(origin[axis]), 2))} mm"
    caption = f"{scale.label.rpartition(',')[0]}, cut at {where}."
    return Scene(
        name, "Stress", caption, [shown], [view], replace(scale, peaks=kept, singular=singular)
    )


def magnification(field: Field) -> float:
    """A round factor that shows the greatest displacement at about a twelfth of the part's size."""
    greatest = float(np.linalg.norm(field.displacement, axis=1).max())
    wanted = float(np.ptp(field.mesh.points, axis=0).max()) / 12 / greatest if greatest else 1.0
    decade = 10.0 ** math.floor(math.log10(wanted))
    return max(step * decade for step in (1, 2, 5) if step * decade <= wanted * (1 + 1e-9))


def deformed(field: Field, more: str = "", view: View = FRONT) -> Scene:
    mesh, factor = field.mesh, magnification(field)
    sizes = np.linalg.norm(field.displacement, axis=1)
    moved = surface(mesh.points + factor * field.displacement, mesh.skin, sizes)
    before = replace(surface(mesh.points, mesh.skin), ghost=True)
    caption = (
        f"Deformed shape, with displacements magnified {figure(factor)} times. "
        f"The grey lines are the unloaded part. {more}"
    )
    scale = Scale("Displacement, mm", (0.0, float(sizes.max()) or 1.0))
    return Scene("deformed", "Stress", caption.strip(), [moved, before], [view], scale)
