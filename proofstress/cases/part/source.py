"""From a part's file or outlines to its series of meshes."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from proofstress.cases.part.mesh_file import MeshFile, Source
from proofstress.cases.part.outlines import outlines
from proofstress.cases.part.schema import Geometry, Part
from proofstress.cases.part.split_faces import cautions_on_split_faces
from proofstress.errors import InputError, SolveError, refuse, suggest
from proofstress.geometry import cad
from proofstress.geometry.drawing import AllBut, Apart, Overlap
from proofstress.geometry.sections import Sections
from proofstress.geometry.solids import Solids
from proofstress.meshing.faults import Unmeshable
from proofstress.meshing.files import Imported, Request, read_mesh
from proofstress.meshing.generate import cautions_on
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.series import Remeshed
from proofstress.processes import Crashed, isolated
from proofstress.study.refinement import refuse_oversize
from proofstress.units import figure, size_of

__all__ = ["MeshFile", "Source", "meshes_of", "open_file", "source_of"]

LARGEST_FILE = 500_000_000  # bytes
_SCRIPTS = ".geo", ".geo_unrolled", ".py", ".opt", ".pos"
_SAME_THICKNESS = 1e-4  # a deck's eight columns hold no more digits


def open_file(
    path: Path,
    unit: str | None,
    size: float | None = None,
    bodies: Sequence[str] | None = None,
    apart: Apart = (),
    feature_angle: float | None = None,
    ignore: Sequence[str] = (),
) -> tuple[Source, list[str]]:
    """The meshes, and cautions. Without `bodies` it is only looked at, so those may overlap."""
    if path.suffix.lower() in _SCRIPTS:
        raise InputError(
            f"{path}: is a script, which could run code. Export STEP, BREP or a mesh from it."
        )
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(
                f"{path}: is larger than {LARGEST_FILE // 10**6} MB, which is the limit."
            )
        path.open("rb").close()
        if path.suffix.lower() in cad.FORMATS:
            return _cad(path, unit, size, apart, bodies is None)
        request = Request(size_of(unit or "mm"), bodies, apart, feature_angle, ignore)
        imported = isolated("its reader", read_mesh, path, request)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    except Crashed as error:
        raise InputError(f"{path}: cannot be read, and is likely damaged: {error}") from None
    return MeshFile(imported), list(imported.cautions)


def _cad(
    path: Path, unit: str | None, size: float | None, apart: Apart, may_overlap: bool
) -> tuple[Source, list[str]]:
    declared = cad.declared_unit(path)
    if declared and unit not in (None, declared):
        raise refuse(
            "geometry.unit", f'"{unit}"', f"{path.name} declares {declared}: remove the key."
        )
    drawing = cad.CadFile(path, 1.0 if declared else size_of(unit or "mm"), apart)
    try:
        meshes = _numbered_as_bonded(drawing, size) or Remeshed(drawing, size)
        extent = meshes.extent
    except Overlap:
        if not may_overlap:
            raise
        meshes = Remeshed(replace(drawing, apart=AllBut()), size)
    extent = meshes.extent
    spans = np.subtract(extent.high, extent.low)
    cautions = cautions_on(meshes.drawing)
    if declared or unit:
        return meshes, cautions
    measures = " × ".join(figure(each) for each in spans[: extent.dimension])
    return meshes, [
        *cautions,
        f"{path.name} declares no unit. It is read in mm, and measures {measures} mm. Set "
        "geometry.unit.",
    ]


def _numbered_as_bonded(drawing: cad.CadFile, size: float | None) -> Remeshed | None:
    """Solids that only touch are drawn bonded, and their mesh is parted. So their faces keep the
    numbers that `inspect` gives the file, and each contact ends on edges of both meshes."""
    if not drawing.apart:
        return None
    meshes = Remeshed(replace(drawing, apart=(), is_parted=True), size, drawing.apart)
    with suppress(InputError, SolveError):
        return meshes if meshes.extent.dimension == 3 else None
    return None


def _typed(sections: Sections | Solids, size: float | None) -> Remeshed:
    """Each body has a mesh of its own, unless a third bonds two that are in contact."""
    meshes = Remeshed(sections, size)
    if isinstance(sections, Solids) and sections.apart and len(sections.bodies) > 2:
        try:
            meshes.extent  # noqa: B018
        except InputError:
            return Remeshed(replace(sections, apart=()), size, sections.apart)
    return meshes


def source_of(case: Part) -> tuple[Source, list[str]]:
    """With cautions. A drawing is not yet meshed."""
    geometry = case.geometry
    if sections := outlines(case):
        found: Source = (typed := _typed(sections, case.mesh.size))
        cautions = cautions_on(typed.drawing) if geometry.model == "solid" else []
    else:
        found, cautions = open_file(
            Path(geometry.file or ""),
            geometry.unit,
            case.mesh.size,
            _named_bodies(case),
            case.apart,
            geometry.feature_angle,
            geometry.ignore or (),
        )
        _check_file(case, found)
    if isinstance(found, MeshFile):
        cautions += _against_the_file(geometry, found.imported)
    for key in ("feature_angle", "ignore") if found.adapts else ():
        if getattr(geometry, key) is not None:
            raise InputError(f"geometry.{key}: has a meaning for a mesh file only. Remove it.")
    return found, cautions


def meshes_of(case: Part) -> tuple[Source, list[str]]:
    """The same, with the first mesh made and checked."""
    geometry, (found, cautions) = case.geometry, source_of(case)
    dimension, last = 3 if geometry.model == "solid" else 2, 2 * case.mesh.refine
    advice = (
        "Raise mesh.size." if found.adapts else "Give a coarser mesh, or set mesh.refine = false."
    )
    what = "The third mesh" if last else "The mesh"
    refuse_oversize(found.unknowns(last), dimension, what, advice)
    mesh = _first_mesh(found)
    for name in (each for each in _named_bodies(case) if each not in mesh.body_names):
        raise refuse("bodies", f'"{name}"', suggest(name, mesh.body_names))
    if geometry.model == "axisymmetric" and mesh.points[:, 0].min() < -1e-7 * mesh.size:
        raise InputError("geometry: crosses the axis. In the file, x is the radius and y the axis.")
    if mesh.piece_of_node.max() and not case.contacts:
        cautions.append(
            f"The part is in {mesh.piece_of_node.max() + 1} pieces that are not joined."
        )
    is_redrawn = geometry.file and isinstance(found, Remeshed) and case.apart and not found.apart
    if (
        is_redrawn
        and dimension == 3
        and re.search(r'"(face|edge|point) \d+"', case.model_dump_json())
    ):
        cautions.append(
            "Bodies in contact overlap, so the faces may be numbered otherwise than in the file "
            "alone. Check the picture of the loads, or run `proofstress inspect` on this case."
        )
    return found, [*cautions, *cautions_on_split_faces(case, found)]


def _named_bodies(case: Part) -> list[str]:
    in_contact = (name for each in case.contacts for name in each.names)
    return list(dict.fromkeys([*case.bodies, *in_contact, *(each.body for each in case.bolts)]))


def _first_mesh(meshes: Source) -> Mesh:
    try:
        return meshes.first
    except Unmeshable as error:
        if not isinstance(meshes, Remeshed) or meshes.extent.dimension < 3:
            raise
        from proofstress.cases.part.unmeshable import UnmeshablePart

        raise UnmeshablePart(error, meshes.drawing) from None


def _check_file(case: Part, found: Source) -> None:
    geometry = case.geometry
    dimension = found.extent.dimension if isinstance(found, Remeshed) else found.first.dimension
    if (dimension == 3) != (geometry.model == "solid"):
        suits = '"solid"' if dimension == 3 else '"plane-stress", "plane-strain" or "axisymmetric"'
        raise refuse(
            "geometry.model",
            f'"{geometry.model}"',
            f"The file has {dimension} dimensions: type {suits}.",
        )
    if not found.adapts and not geometry.unit:
        spans = " × ".join(figure(each) for each in np.ptp(found.first.points, axis=0))
        raise InputError(
            f"geometry.unit: is missing, and a mesh declares none. It measures {spans}. Example: "
            'unit = "mm"'
        )
    if not found.adapts and case.mesh.size:
        raise InputError("mesh.size: has no meaning for a given mesh. Remove it.")


def _against_the_file(geometry: Geometry, imported: Imported) -> Iterator[str]:
    """Refuses a model that the file's elements deny. Yields cautions."""
    for stated in (each for each in imported.idealisations if each.model != geometry.model):
        if stated.binding:
            raise refuse(
                "geometry.model",
                f'"{geometry.model}"',
                f"The file's {stated.element} elements are {stated.model}: "
                f'type "{stated.model}", or change their type in the file.',
            )
        yield (
            f"The file's {stated.element} elements are {stated.model}, as gmsh writes all plane "
            f"elements. They are solved as {geometry.model}."
        )
    own, given = imported.thickness, geometry.thickness or 1.0
    if own and not math.isclose(own, given, rel_tol=_SAME_THICKNESS):
        yield (
            f"The file gives a thickness of {figure(own)} mm. "
            f"It is solved with geometry.thickness, {figure(given)} mm."
        )
