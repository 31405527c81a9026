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


@dataclass(frozen=True)
class Inspection:
    summary: str
    listings: list[Listing]
    cautions: list[str]
    files: list[Path]


def inspect(path: Path, unit: str | None, folder: Path, with_edges: bool) -> Inspection:
    meshes, cautions = open_file(path, unit)
    mesh = meshes.first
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
        "Bodies": {name: mesh.cells[mesh.cells_of(name)] for name in mesh.body_names},
        "Named groups": {
            n: rows
            for n, rows in mesh.boundaries.items()
            if not is_feature(n) and n not in mesh.body_names
        },
        "Faces": features(mesh, 2),
        "Edges": features(mesh, 1) if with_edges or mesh.dimension == 2 else {},
    }
    listings = [_listing(mesh, title, named) for title, named in tables.items()]
    wanted = _pictures(mesh)
    with aside(folder) as scratch:
        failures = draw_all(wanted, scratch)
        files = [each.replace(folder / each.name) for each in sorted(scratch.iterdir())]
    return Inspection(summary, listings, [*cautions, *dict.fromkeys(failures.values())], files)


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

    columns = ["Name", "Kind", "About", "Lies in, mm", "A point on it, mm"]
    return Listing(title=title, columns=columns, rows=[row(*each) for each in named.items()])


def _pictures(mesh: Mesh) -> list[Figure]:
    found = dict(list(features(mesh, mesh.dimension - 1).items())[:_MOST_LABELS])
    if mesh.dimension == 2:
        marks = [Mark(tuple(regions.point_on(mesh, rows)), name) for name, rows in found.items()]
        marks += [
            Mark(tuple(regions.point_on(mesh, mesh.cells[mesh.cells_of(n)])), n)
            for n in mesh.body_names
        ]
        return [
            Plan("edges", "Geometry", "", mesh, [("", rows) for rows in found.values()], tags=marks)
        ]
    surfaces = [
        replace(solid.surface(mesh.points, rows), colour=n % 6)
        for n, rows in enumerate(features(mesh, 2).values())
    ]
    skin, scenes = [solid.surface(mesh.points, mesh.skin)], []
    for name, view in _VIEWS.items():
        tags = []
        for face, rows in found.items():
            places = regions.centres(mesh, rows)[:: 1 + len(rows) // 40]
            if len(seen := places[sees(skin, view, places.tolist())]) > 0.2 * len(places):
                middle = seen[np.argmin(np.linalg.norm(seen - seen.mean(axis=0), axis=1))]
                tags.append(Mark(tuple(middle), face.removeprefix("face ")))
        scenes.append(Scene(f"faces_{name}", "Geometry", "", surfaces, [view], tags=tags))
    bodies = [
        replace(
            solid.surface(mesh.points, Mesh(mesh.points, mesh.cells[mesh.cells_of(name)]).skin),
            colour=n,
            label=name,
        )
        for n, name in enumerate(mesh.body_names)
    ]
    return [
        *scenes,
        *(
            [Scene("bodies", "Geometry", "", bodies, list(_VIEWS.values())[:2])]
            if bodies[1:]
            else []
        ),
    ]
