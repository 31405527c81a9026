"""From what a file holds to a checked mesh of second-order simplices."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from proofstress.errors import InputError, SolveError
from proofstress.geometry.drawing import AllBut, is_apart
from proofstress.meshing.features import with_features
from proofstress.meshing.files.bodies import with_bodies
from proofstress.meshing.files.contents import Contents, Idealisation, Request, counted, listed
from proofstress.meshing.files.regions import Catalogue, Regions
from proofstress.meshing.files.splitting import Split
from proofstress.meshing.mesh import FEATURES, Mesh
from proofstress.meshing.parting import parted
from proofstress.meshing.smoothing import FEATURE_ANGLE, joined_faces, smoothed
from proofstress.meshing.untangle import centred, untangled

_COINCIDENT = 1e-7  # of the mesh's size
_MOST_MENDED = 0.05  # of the cells, and at least a few: more is no blemish, but a broken mesh
_FEW = 12  # cells: two bricks


@dataclass(frozen=True, eq=False)
class Imported:
    mesh: Mesh  # in mm
    catalogue: Catalogue
    idealisations: list[Idealisation]
    thickness: float | None  # mm, where the file states one
    cautions: list[str]


def assemble(found: Contents, request: Request) -> Imported:
    split = Split(found)
    mesh = Mesh(request.scale * split.points, split.cells)
    _check_cells(mesh)
    regions = Regions(found, split, mesh)
    cautions = [*found.cautions, *split.cautions, *regions.cautions, *_left_out(found, split)]
    wanted = request.bodies
    if isinstance(request.apart, AllBut):  # as if typed, so a stray set cuts no body
        wanted = with_bodies(mesh, regions, None).body_names
    named = with_bodies(replace(mesh, boundaries=regions.rows), regions, wanted)
    apart = [pair for pair in combinations(named.body_names, 2) if is_apart(*pair, request.apart)]
    mesh = _with_features(_with_the_skin_of(mesh, parted(named, apart)), regions.catalogue)
    cautions += [] if apart else _unmerged(mesh)
    mesh, mended = _mended(mesh, split, request.scale)
    angle = FEATURE_ANGLE if request.feature_angle is None else request.feature_angle
    smooth, recovered = smoothed(mesh, angle) if split.is_straight else (mesh, [])
    catalogue = replace(regions.catalogue, smooth_faces=joined_faces(mesh, smooth))
    thickness = found.thickness and request.scale * found.thickness
    cautions += [*mended, *recovered]
    return Imported(smooth, catalogue, found.idealisations, thickness, cautions)


def _with_features(mesh: Mesh, catalogue: Catalogue) -> Mesh:
    """A numbered face ends where a group does, but not at the scraps of a mixed set."""
    scraps = {part for parts in catalogue.mixtures.values() for part in parts}
    groups = {name: rows for name, rows in mesh.boundaries.items() if name not in scraps}
    numbered = with_features(_with_the_skin_of(mesh, replace(mesh, boundaries=groups)))
    both = {**numbered.boundaries, **mesh.boundaries}
    return _with_the_skin_of(mesh, replace(numbered, boundaries=both))


def _with_the_skin_of(known: Mesh, mesh: Mesh) -> Mesh:
    """If only its names differ, it need not be found again."""
    if mesh.cells is known.cells and mesh.points is known.points:
        vars(mesh)["skin"] = known.skin
    return mesh


def _check_cells(mesh: Mesh) -> None:
    """All cells are wound alike by now, so one that was folded over shows in the total volume."""
    if len(flat := np.flatnonzero(mesh.cell_volumes <= 0)):
        near = ", ".join(f"{each:.4g}" for each in mesh.points[mesh.cells[flat[0], 0]])
        raise InputError(f"cannot be used: some elements are flat or inverted, one at ({near}) mm.")
    arms = (mesh.points - mesh.points.mean(axis=0))[mesh.skin[:, : mesh.dimension]]
    enclosed = np.linalg.det(arms).sum() / (6 if mesh.dimension == 3 else 2)
    if not abs(enclosed - mesh.cell_volumes.sum()) <= 1e-8 * mesh.cell_volumes.sum():
        raise InputError(
            "cannot be used: some elements are inverted, and overlap their neighbours."
        )


def _left_out(found: Contents, split: Split) -> Iterator[str]:
    marks = [each for each in found.elements if 0 < each.shape.dimension < split.dimension]
    if kinds := {FEATURES[each.shape.dimension] for each in marks if split.strays(each)}:
        yield (
            f"Some of the file's {'s and '.join(sorted(kinds))}s are no part of its "
            f"{'solid' if split.dimension == 3 else 'plane'} elements. They are left out: "
            "shells, beams and rods carry no load here."
        )
    unused = split.number_of < 0
    unused[found.merged] = False
    for block in found.elements:  # a lone point is a mesher's, such as the centre of an arc
        unused[block.nodes] = False
    if unused.any():
        sets = [name for name, members in found.node_sets.items() if unused[members].any()]
        yield (
            f"Left out, for no element has them: {counted(int(unused.sum()), 'node')}"
            + f", in {listed(sets)}" * bool(sets)
            + "."
        )


def _unmerged(mesh: Mesh) -> Iterator[str]:
    corners = mesh.points[np.unique(mesh.skin[:, : mesh.dimension])]
    if twins := len(KDTree(corners).query_pairs(_COINCIDENT * mesh.size)):
        yield f"{twins} pairs of nodes coincide but are not merged: no load passes there."


def _mended(mesh: Mesh, split: Split, scale: float) -> tuple[Mesh, list[str]]:
    """Our own nodes on diagonals move without a word, and the file's with a caution."""
    if not (count := len(mesh.distorted_cells())):
        return mesh, []
    mended = untangled(centred(mesh))
    moves = np.linalg.norm(mended.points - mesh.points, axis=1)
    own = KDTree(scale * split.points[split.number_of[split.number_of >= 0]])
    moves[own.query(mesh.points)[0] > 0] = 0.0
    try:
        mended.check()
        if moves.any() and count > max(_MOST_MENDED * len(mesh.cells), _FEW):
            mesh.check()
    except SolveError as error:
        raise InputError(f"cannot be used. {error} Mesh it finer there.") from None
    if not moves.any():
        return mended, []
    near = ", ".join(f"{each:.4g}" for each in mesh.points[np.argmax(moves)])
    return mended, [
        f"To mend distorted elements, {counted(int(np.sum(moves > 0)), 'mid-side node')} of the "
        f"file had to move, by up to {moves.max():.3g} mm, at ({near}) mm."
    ]
