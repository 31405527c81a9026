"""Bodies from a STEP or BREP file."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from proofstress.errors import InputError
from proofstress.geometry.drawing import Drawn, Entity, bond

FORMATS = {".step": "step", ".stp": "step", ".brep": "brep", ".brp": "brep"}
_SIGNATURES = {"step": b"ISO-10303-21", "brep": b"CASCADE Topology"}
_STEP_UNITS = {
    rb"CONVERSION_BASED_UNIT\s*\(\s*'INCH": "in",
    rb"CONVERSION_BASED_UNIT\s*\(\s*'FOOT": "ft",
    rb"\.MILLI\.\s*,\s*\.METRE\.": "mm",
    rb"\.CENTI\.\s*,\s*\.METRE\.": "cm",
    rb"\.MICRO\.\s*,\s*\.METRE\.": "um",
    rb"\$\s*,\s*\.METRE\.": "m",
}


def declared_unit(path: Path) -> str | None:
    content = path.read_bytes() if FORMATS[path.suffix.lower()] == "step" else b""
    return next((u for p, u in _STEP_UNITS.items() if re.search(p, content, re.IGNORECASE)), None)


@dataclass(frozen=True)
class CadFile:
    """Solids, or faces in the x-y plane. They are bonded where they touch, unless kept `apart`."""

    path: Path
    scale: float = 1.0  # mm for each unit of a file that declares none
    apart: Sequence[tuple[str, str]] = ()

    def draw(self, gmsh: Any) -> Drawn:
        entities = self._imported(gmsh)
        gmsh.model.occ.synchronize()
        labels = [_label(gmsh, each) for each in entities]
        names = [
            label if label and labels.count(label) == 1 else f"{label or 'body'}_{number}"
            for number, label in enumerate(labels, 1)
        ]
        bodies = bond(gmsh, dict(zip(names, entities, strict=True)), self.apart)
        regions: dict[str, list[Entity]] = {}
        for entity in gmsh.model.getEntities(entities[0][0] - 1):
            if (label := _label(gmsh, entity)) and label not in labels:
                regions.setdefault(label, []).append(entity)
        return Drawn(bodies, regions)

    def _imported(self, gmsh: Any) -> list[Entity]:
        kind, content = FORMATS[self.path.suffix.lower()], self.path.read_bytes()
        if _SIGNATURES[kind] not in content[:2000]:
            raise InputError(f"{self.path}: is not a {kind.upper()} file: its header is missing.")
        if kind == "step" and b"END-ISO-10303-21" not in content:
            raise InputError(f"{self.path}: is cut short. Export or copy it again.")
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        gmsh.option.setNumber("Geometry.OCCScaling", self.scale)
        with tempfile.TemporaryDirectory() as folder:  # a plain name, with nothing beside it
            (copy := Path(folder, f"part.{kind}")).write_bytes(
                content.removeprefix(b"\xef\xbb\xbf")
            )
            try:
                entities = gmsh.model.occ.importShapes(str(copy), False, kind)
            except Exception:
                raise InputError(f"{self.path}: is damaged: OpenCASCADE cannot read it.") from None
        dimension = max((each[0] for each in entities), default=0)
        if dimension < 2:
            raise InputError(f"{self.path}: holds no solid and no face, or is damaged.")
        return list(gmsh.model.occ.getEntities(dimension))


def _label(gmsh: Any, entity: Entity) -> str:
    name = gmsh.model.getEntityName(*entity).rpartition("/")[2]
    generic = re.fullmatch(
        r"Open CASCADE.*|SOLID|COMPOUND|SHELL|FACE|NONE|Shapes|=>.*|[\d.]*", name
    )
    return "" if generic else re.sub(r"\W+", "_", name).strip("_")
