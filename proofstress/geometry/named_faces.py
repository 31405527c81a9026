"""Find the named faces of a STEP file on its bodies, whose faces bonding may have cut up."""

import math
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from proofstress.geometry import step_names
from proofstress.geometry.drawing import Drawn, Entity, Place, is_numbered, point_inside

# Of a name's area, and of all: sewing and bonding change areas a little, and those of slivers much.
_SAME_AREA, _NO_AREA = 0.01, 1e-6
_MOST_LISTED = 3


@dataclass(frozen=True)
class _Piece:
    """A face of the drawing."""

    face: Entity
    place: Place
    area: float


@dataclass(frozen=True)
class _Hull:
    """The faces of a body as the file has them, in its order."""

    product: str
    faces: Sequence[Entity]
    areas: Sequence[float]
    names: tuple[str | None, ...]  # None where the colour was lost

    def is_an_instance_of(self, part: "_Hull") -> bool:
        alike = self.product == part.product and len(self.areas) == len(part.areas)
        return alike and np.allclose(self.areas, part.areas, _SAME_AREA, _NO_AREA * sum(self.areas))


def with_named_faces(gmsh: Any, drawn: Drawn, path: Path, reach: float) -> Drawn:
    """`reach` is the most by which a face may have moved since it was read."""
    if not (painted := step_names.painted(path.read_bytes())):
        return drawn
    pieces = [_pieces(gmsh, own) for own in drawn.bodies.values()]
    with _other_model(gmsh, painted.content):
        hulls = _hulls(gmsh, painted.names)
        if any(None in each.names for each in hulls):
            with _other_model(gmsh, painted.unplaced):
                parts = _hulls(gmsh, painted.names)
            hulls = [_named_as_its_part(each, parts) for each in hulls]
        if len(hulls) != len(pieces):
            pieces = [[each for own in pieces for each in own]]
        named = dict(_found(gmsh, hulls, pieces, reach))
    regions, cautions = dict(drawn.regions), list(drawn.cautions)
    for name, faces in named.items():
        is_taken = is_numbered(name) or name in drawn.bodies or name in drawn.regions
        regions[f"{name} (named)" if is_taken else name] = faces
    if lost := [f'"{name}"' for name in painted.names.values() if name and name not in named]:
        more = f" and {len(lost) - _MOST_LISTED} more" * (len(lost) > _MOST_LISTED)
        cautions.append(
            f"The faces that {path.name} calls {', '.join(lost[:_MOST_LISTED])}{more} cannot be "
            "found on its bodies. Pick them by their numbers, or by points on them."
        )
    return replace(drawn, regions=regions, cautions=cautions)


def _pieces(gmsh: Any, body: Sequence[Entity]) -> list[_Piece]:
    return [
        _Piece(face, point_inside(gmsh, face), gmsh.model.occ.getMass(*face))
        for face in gmsh.model.getBoundary(body, oriented=False)
    ]


@contextmanager
def _other_model(gmsh: Any, content: bytes) -> Iterator[None]:
    """The present one keeps its shapes and their numbers."""
    present = gmsh.model.getCurrent()
    gmsh.model.add(f"{present} again")
    try:
        with tempfile.TemporaryDirectory() as folder:
            (copy := Path(folder, "part.step")).write_bytes(content)
            gmsh.model.occ.importShapes(str(copy), False, "step")
        gmsh.model.occ.synchronize()
        yield
    finally:
        gmsh.model.remove()
        gmsh.model.setCurrent(present)


def _hulls(gmsh: Any, names: Mapping[step_names.Colour, str]) -> list[_Hull]:
    """Of each solid. Loose faces, which were sewn in the drawing, make one."""
    model = gmsh.model

    def hull(label: str, faces: Sequence[Entity]) -> _Hull:
        areas = [model.occ.getMass(*face) for face in faces]
        own = tuple(names.get(model.getColor(*face)[:3]) for face in faces)
        return _Hull(label.rpartition("/")[2], faces, areas, own)

    return [
        hull(model.getEntityName(*solid), model.getBoundary([solid], False, False))
        for solid in model.getEntities(3)
    ] or [hull("", model.getEntities(2))]


def _named_as_its_part(hull: _Hull, parts: Sequence[_Hull]) -> _Hull:
    """gmsh loses the colours of a part that an assembly moves."""
    names = {part.names for part in parts if hull.is_an_instance_of(part)}
    return replace(hull, names=names.pop()) if None in hull.names and len(names) == 1 else hull


def _found(
    gmsh: Any, hulls: Sequence[_Hull], pieces: Sequence[Sequence[_Piece]], reach: float
) -> Iterator[tuple[str, list[Entity]]]:
    """Each name whose pieces have the area of its faces. Where a face's name was lost, it may have
    been any, so none is known to be whole."""
    if any(None in hull.names for hull in hulls):
        return
    wanted, found = dict[str | None, float](), dict[str | None, list[_Piece]]()
    for hull, own in zip(hulls, pieces, strict=True):
        for name, area in zip(hull.names, hull.areas, strict=True):
            wanted[name] = wanted.get(name, 0.0) + area
        boxes = np.array([gmsh.model.getBoundingBox(*face) for face in hull.faces])
        for piece in own:
            outside = np.maximum(boxes[:, :3] - piece.place, piece.place - boxes[:, 3:]).max(axis=1)
            near = np.flatnonzero(outside < reach).tolist()
            if len({hull.names[each] for each in near}) > 1:
                near.sort(key=lambda each: _distance(gmsh.model.occ, piece.place, hull.faces[each]))
            if near:
                found.setdefault(hull.names[near[0]], []).append(piece)
    slivers = _NO_AREA * sum(wanted.values())
    for name, own in found.items():
        area = sum(each.area for each in own)
        if name and math.isclose(area, wanted[name], rel_tol=_SAME_AREA, abs_tol=slivers):
            yield name, list(dict.fromkeys(each.face for each in own))


def _distance(occ: Any, place: Place, face: Entity) -> float:
    distance = float(occ.getDistance(0, occ.addPoint(*place), *face)[0])
    return distance if distance >= 0 else math.inf
