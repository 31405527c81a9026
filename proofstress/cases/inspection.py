"""List and picture what a geometry file holds, so that regions can be picked."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from proofstress.arrays import Indices
from proofstress.cases.part.source import MeshFile, open_file
from proofstress.figures import solid
from proofstress.figures.backends import draw_all
from proofstress.figures.camera import sees
from proofstress.figures.records import Figure, Mark, Plan, Scene, View
from proofstress.geometry import cad
from proofstress.meshing.features import features, is_feature
from proofstress.meshing.mesh import DIMENSION_OF, FEATURES, Mesh
from proofstress.meshing.series import Remeshed
from proofstress.meshing.surfaces import Surfaces, mesh_surfaces
from proofstress.postprocess import regions
from proofstress.report.folder import aside
from proofstress.results.record import Listing
from proofstress.units import figure

_VIEWS = {
    "front": solid.FRONT,
    "back": View((-0.8, 1.0, -0.6)),
    "above": View((-1.0, -0.5, 1.3)),
    "below": View((1.0, 0.5, -1.3)),
}
_MOST_LABELS = 300
_POWERS = "", " mm", " mm²", " mm³"
_COLUMNS = ["Name", "Kind", "About", "Lies in, mm", "A point on it, mm"]


@dataclass(frozen=True)
class Inspection:
    summary: str
    listings: list[Listing]
    cautions: list[str]
    files: list[Path]


def inspect(path: Path, unit: str | None, folder: Path, with_edges: bool) -> Inspection:
    meshes, cautions = open_file(path, unit)
    surfaces = None
    if isinstance(meshes, Remeshed) and meshes.extent.dimension == 3:
        surfaces = mesh_surfaces(meshes.drawing)
        cautions += [f"face {tag} cannot be meshed, and is not listed." for tag in surfaces.bare]
    mesh = surfaces.mesh if surfaces else meshes.first
    declared = cad.declared_unit(path) if meshes.adapts else None
    if not meshes.adapts and not unit:
        cautions.append("A mesh declares no unit. It is listed as if in mm; --unit says otherwise.")
    if isinstance(meshes, MeshFile):
        unusable = meshes.imported.catalogue.unusable
        cautions += [f'"{name}" cannot be picked: {fault}.' for name, fault in unusable.items()]
    low, high = (regions.coordinates(mesh, end(mesh.points, axis=0)) for end in (np.min, np.max))
    box = ", ".join(
        f"{letter} from {a} to {b}" for letter, a, b in zip("xyz", low, high, strict=False)
    )
    summary = (
        f"{path.name}: {mesh.dimension} dimensions; {box} mm."
        + f" The file's unit is {declared}." * bool(declared)
    )
    tables = {
        "Named groups": {
            n: rows
            for n, rows in mesh.boundaries.items()
            if not is_feature(n) and n not in mesh.body_names
        },
        "Faces": features(mesh, 2),
        "Edges": features(mesh, 1) if with_edges or mesh.dimension == 2 else {},
    }
    listings = [_bodies(mesh, surfaces), *(_listing(mesh, *each) for each in tables.items())]
    wanted = _plan(mesh) if mesh.dimension == 2 else _scenes(mesh, _hulls(mesh, surfaces))
    with aside(folder) as scratch:
        failures = draw_all(wanted, scratch)
        files = [each.replace(folder / each.name) for each in sorted(scratch.iterdir())]
    return Inspection(summary, listings, [*cautions, *dict.fromkeys(failures.values())], files)


def _bodies(mesh: Mesh, surfaces: Surfaces | None) -> Listing:
    if not surfaces:
        return _listing(mesh, "Bodies", {n: mesh.cells[mesh.cells_of(n)] for n in mesh.body_names})
    rows: list[list[str | float | None]] = [
        [
            name,
            "body",
            figure(hull.volume, 3) + _POWERS[3],
            "",
            ", ".join(regions.coordinates(mesh, hull.inside)),
        ]
        for name, hull in surfaces.bodies.items()
    ]
    return Listing(title="Bodies", columns=_COLUMNS, rows=rows)


def _listing(mesh: Mesh, title: str, named: dict[str, Indices]) -> Listing:
    def row(name: str, rows: Indices) -> list[str | float | None]:
        dimension = DIMENSION_OF[rows.shape[1]]
        return [
            name,
            "body" if dimension == mesh.dimension else FEATURES[dimension],
            figure(regions.extent(mesh, rows), 3) + _POWERS[dimension],
            regions.lies_in(mesh, rows, "xyz"[: mesh.dimension]),
            ", ".join(regions.coordinates(mesh, regions.point_on(mesh, rows))),
        ]

    return Listing(title=title, columns=_COLUMNS, rows=[row(*each) for each in named.items()])


def _labelled(mesh: Mesh) -> dict[str, Indices]:
    return dict(list(features(mesh, mesh.dimension - 1).items())[:_MOST_LABELS])


def _plan(mesh: Mesh) -> list[Figure]:
    found = _labelled(mesh)
    marks = [Mark(tuple(regions.point_on(mesh, rows)), name) for name, rows in found.items()]
    marks += [
        Mark(tuple(regions.point_on(mesh, mesh.cells[mesh.cells_of(n)])), n)
        for n in mesh.body_names
    ]
    return [Plan("edges", "Geometry", "", mesh, [("", e) for e in found.values()], tags=marks)]


def _hulls(mesh: Mesh, surfaces: Surfaces | None) -> dict[str, Indices]:
    """The facets around each body."""
    if surfaces:
        return {name: hull.facets for name, hull in surfaces.bodies.items() if len(hull.facets)}
    return {n: Mesh(mesh.points, mesh.cells[mesh.cells_of(n)]).skin for n in mesh.body_names}


def _scenes(mesh: Mesh, hulls: dict[str, Indices]) -> list[Figure]:
    found = _labelled(mesh)
    surfaces = [
        replace(solid.surface(mesh.points, rows), colour=n % 6)
        for n, rows in enumerate(features(mesh, 2).values())
    ]
    skin, scenes = [solid.surface(mesh.points, np.vstack([*hulls.values()]))], []
    for name, view in _VIEWS.items():
        tags = []
        for face, rows in found.items():
            places = regions.centres(mesh, rows)[:: 1 + len(rows) // 40]
            if len(seen := places[sees(skin, view, places.tolist())]) > 0.2 * len(places):
                middle = seen[np.argmin(np.linalg.norm(seen - seen.mean(axis=0), axis=1))]
                tags.append(Mark(tuple(middle), face.removeprefix("face ")))
        scenes.append(Scene(f"faces_{name}", "Geometry", "", surfaces, [view], tags=tags))
    bodies = [
        replace(solid.surface(mesh.points, facets), colour=n, label=name)
        for n, (name, facets) in enumerate(hulls.items())
    ]
    return [
        *scenes,
        *(
            [Scene("bodies", "Geometry", "", bodies, list(_VIEWS.values())[:2])]
            if bodies[1:]
            else []
        ),
    ]
