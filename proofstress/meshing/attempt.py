"""Ask gmsh for a mesh in one way, and check it. Call this in `isolated`."""

from collections.abc import Mapping

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.errors import SolveError
from proofstress.geometry.drawing import Drawing
from proofstress.meshing import faults
from proofstress.meshing.extraction import elements, extracted, node_table
from proofstress.meshing.faults import Fault, Trouble, Unmeshable, by_count, mean_sides
from proofstress.meshing.fidelity import refuse_misshapen
from proofstress.meshing.mesh import (
    EDGES,
    FEATURES,
    Mesh,
    determinants,
    facet_normals,
    linked_groups,
)
from proofstress.meshing.model import GmshModel, model_of
from proofstress.meshing.recipes import DELAUNAY, FRONTAL, HXT, Recipe
from proofstress.meshing.sizing import Sizing
from proofstress.meshing.slivers import WORTH_MENDING, cell_fullness, without_slivers
from proofstress.meshing.untangle import untangled

# The fullness of a cell that the solver can still use. Its stiffness across is then a million times
# its neighbours', which leaves digits enough. Faces that meet in a cusp force such cells.
LEAST_FULLNESS = 1e-6
# HXT puts too few nodes behind small facets. If a tenth of its cells are worse than this against a
# regular one, or this share of them is flat, Delaunay's algorithm does far better.
_POOR_SHAPE, _MANY_FLAT = 0.15, 0.03
# A face's mesh may miss its area by this share. Nine elements to a turn miss less than 1 %.
_AREA_MISS = 0.1
_NO_AREA = 1e-4  # of the whole surface: the area of a sliver is not known well enough to compare
_GAUSS = np.array([[1, 1], [4, 1], [1, 4]]) / 6


def attempt(drawing: Drawing, sizing: Sizing, recipe: Recipe) -> Mesh:
    """Raises `Unmeshable`."""
    model = model_of(drawing)
    mesh_faces(model, sizing, recipe)
    points, facets = node_table(model.gmsh), {}  # gmsh may drop them if it fails
    if model.dimension == 3:
        facets = {face: elements(model.gmsh, (2, face), 1) for face in model.faces}
        _refuse_open_bodies(model, points, facets)
    try:
        with model.meshing():
            mesh = untangled(curved := _filled(model, recipe) if facets else extracted(model))
    except SolveError as error:
        crossing = _crossing(model, points, facets) if facets else None
        other = Fault(Trouble.VOLUME if facets else Trouble.FACE, str(error), _bare(model))
        raise Unmeshable(crossing or other) from None
    _refuse_bad_cells(mesh)
    if facets and sizing.per_turn:
        _refuse_wrong_faces(model, mesh)
    refuse_misshapen(curved, mesh, *_facets(mesh))
    return mesh


def mesh_faces(model: GmshModel, sizing: Sizing, recipe: Recipe) -> None:
    """A face that gmsh cannot mesh is left bare, so that all such are found in one go."""
    gmsh, sizing = model.gmsh, recipe.applied(sizing)
    try:
        with model.meshing():
            model.start(sizing)
            for face in model.faces:
                gmsh.model.mesh.setAlgorithm(2, face, recipe.for_faces.get(face, FRONTAL))
            gmsh.option.setNumber("General.AbortOnError", 0)
            gmsh.model.mesh.generate(2)
            gmsh.option.setNumber("General.AbortOnError", 2)
            if not sizing.refinements:  # floors alone mean nothing inside, and would slow it
                gmsh.model.mesh.removeSizeCallback()
    except SolveError as error:
        raise Unmeshable(Fault(Trouble.FACE, str(error))) from None


def _bare(model: GmshModel) -> tuple[int, ...]:
    """The faces of a plane model that have no elements."""
    faces = model.faces if model.dimension == 2 else []
    return tuple(face for face in faces if not len(model.gmsh.model.mesh.getElementTypes(2, face)))


def _stacked(facets: Mapping[int, Indices], faces: list[int]) -> tuple[Indices, Indices]:
    """Those of these faces, and the face of each."""
    parts = [facets[face] for face in faces]
    return np.vstack(parts), np.repeat(faces, [len(part) for part in parts])


def _at(trouble: Trouble, cause: str, faces: Indices, corners: Floats) -> Fault:
    return Fault(trouble, cause, by_count(faces), corners.mean(axis=1), mean_sides(corners))


def _refuse_open_bodies(model: GmshModel, points: Floats, facets: Mapping[int, Indices]) -> None:
    for body in model.bodies:
        faces = model.faces_of([body])
        triangles, face_of = _stacked(facets, faces)
        if not len(triangles) or len(loose := faults.open_triangles(triangles)):
            corners = points[triangles[loose] if len(triangles) else triangles]
            if len(bare := np.setdiff1d(faces, face_of)):
                raise Unmeshable(_at(Trouble.FACE, "gmsh could not mesh a face.", bare, corners))
            cause = "The faces of a body do not close."
            raise Unmeshable(_at(Trouble.FACE, cause, face_of[loose], corners))


def _crossing(model: GmshModel, points: Floats, facets: Mapping[int, Indices]) -> Fault | None:
    """Bodies that are bonded are filled together. Others may well touch or overlap."""
    own = [model.faces_of([body]) for body in model.bodies]
    firsts = np.repeat([faces[0] for faces in own], [*map(len, own)])
    group_of = linked_groups(firsts, np.hstack(own), max(model.faces) + 1)
    found = []
    for group in np.unique(group_of[firsts]):
        triangles, face_of = _stacked(facets, np.flatnonzero(group_of == group).tolist())
        bad = faults.crossing_triangles(points, triangles)
        found.append((face_of[bad], points[triangles[bad]]))
    faces, corners = map(np.concatenate, zip(*found, strict=True))
    cause = "Faces cut through each other, or lie too close to be meshed."
    return _at(Trouble.CROSSING, cause, faces, corners) if len(faces) else None


def _filled(model: GmshModel, recipe: Recipe) -> Mesh:
    if recipe.for_bodies == HXT:
        insisted = Trouble.VOLUME in recipe.faults  # the other has failed
        _fill(model, HXT)
        if insisted or not _is_poor(model):
            model.gmsh.model.mesh.optimize(force=True)
            full = cell_fullness(mesh := extracted(model))
            if insisted or np.mean(full < WORTH_MENDING) < _MANY_FLAT:
                return without_slivers(mesh, full)
            model.gmsh.model.mesh.setOrder(1)
    _fill(model, DELAUNAY)
    return without_slivers(mesh := extracted(model), cell_fullness(mesh))


def _fill(model: GmshModel, algorithm: int) -> None:
    gmsh = model.gmsh
    gmsh.model.mesh.clear(gmsh.model.getEntities(3))
    gmsh.option.setNumber("Mesh.Algorithm3D", algorithm)
    # Beside small facets, HXT's own optimiser takes a hundred times as long as its meshing.
    gmsh.option.setNumber("Mesh.Optimize", algorithm != HXT)
    gmsh.model.mesh.generate(3)


def _is_poor(model: GmshModel) -> bool:
    corners = node_table(model.gmsh)[elements(model.gmsh, (3, -1), 1)[::7]]  # a sample will do
    sides = np.diff(corners[:, EDGES[3]], axis=2)[:, :, 0]
    regular = np.mean(np.sum(sides**2, axis=2), axis=1) ** 1.5 / np.sqrt(2)
    shapes = np.abs(determinants(sides[:, [0, 2, 3]].T)) / regular
    return not len(shapes) or bool(np.percentile(shapes, 10) < _POOR_SHAPE)


def _numbered(mesh: Mesh, feature: str) -> dict[int, Indices]:
    numbers = ((name.removeprefix(f"{feature} "), rows) for name, rows in mesh.boundaries.items())
    return {int(number): rows for number, rows in numbers if number.isdigit()}


def _facets(mesh: Mesh) -> tuple[Indices, Indices]:
    """Those of the drawing's faces, or in the plane of its edges, and the number of each one's."""
    named = _numbered(mesh, FEATURES[mesh.dimension - 1])
    return _stacked(named, [*named])


def _refuse_bad_cells(mesh: Mesh) -> None:
    bad = mesh.distorted_cells()
    if mesh.dimension == 3:
        bad = np.union1d(bad, np.flatnonzero(~(cell_fullness(mesh) > LEAST_FULLNESS)))
    if len(bad):
        touched = np.zeros(len(mesh.points), dtype=bool)
        touched[mesh.cells[bad]] = True
        counts = {face: touched[rows].sum() for face, rows in _numbered(mesh, "face").items()}
        faces = np.repeat([*counts], [*counts.values()]).astype(np.int64)
        cause = f"The mesh has {len(bad)} flat or inverted elements."
        corners = mesh.points[mesh.cells[bad, : mesh.dimension + 1]]
        raise Unmeshable(_at(Trouble.CELLS, cause, faces, corners))


def _refuse_wrong_faces(model: GmshModel, mesh: Mesh) -> None:
    """gmsh may mesh a face across its hole or around the wrong side, or leave a body hollow."""
    facets, face_of = _facets(mesh)
    areas = np.bincount(face_of, facet_normals(mesh.points, facets, _GAUSS)[1].sum(axis=1) / 6)
    wrong = np.isin(
        face_of,
        [
            face
            for face in np.unique(face_of).tolist()
            if abs(areas[face] - (true := model.mass((2, face))))
            > _AREA_MISS * true + _NO_AREA * areas.sum()
        ],
    )
    if wrong.any():
        cause = "The mesh of a face does not have the face's area."
        raise Unmeshable(_at(Trouble.FACE, cause, face_of[wrong], mesh.points[facets[wrong, :3]]))
    if np.count_nonzero(mesh.on_skin(facets) >= 0) != len(mesh.skin):
        raise Unmeshable(Fault(Trouble.VOLUME, "gmsh left a hole in a body."))
