"""Bodies from a STEP or BREP file."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from proofstress.errors import InputError
from proofstress.geometry.drawing import Drawn, Entity, bond
from proofstress.geometry.step_units import length_units

FORMATS = {".step": "step", ".stp": "step", ".brep": "brep", ".brp": "brep"}
_SIGNATURES = {"step": b"ISO-10303-21", "brep": b"CASCADE Topology"}
_STEP_SOLID = re.compile(rb"=\s*(?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP)\s*\(")


def declared_unit(path: Path) -> str | None:
    is_step = FORMATS[path.suffix.lower()] == "step"
    return " and ".join(length_units(path.read_bytes()) if is_step else ()) or None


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

    def left_out(self, gmsh: Any) -> list[str]:
        """Cautions on what the file holds beside its bodies. It draws into the empty model."""
        bodies = self._imported(gmsh)
        gmsh.model.occ.synchronize()
        dimension, cautions = bodies[0][0], []
        loose = {
            noun: sum(
                not len(gmsh.model.getAdjacencies(*each)[0])
                for each in gmsh.model.getEntities(kind)
            )
            for kind, noun in ((2, "face"), (1, "curve"))
            if kind < dimension
        }
        if any(loose.values()):
            parts = " and ".join(f"{n} {noun}{'s' * (n > 1)}" for noun, n in loose.items() if n)
            cautions.append(
                f"{self.path.name} holds {parts} that no {'solid' if dimension == 3 else 'face'} "
                "has. They are left out: sheets and wires carry no load here."
            )
        declared = len(_STEP_SOLID.findall(self.path.read_bytes()))
        if declared > (solids := len(bodies) * (dimension == 3)):
            cautions.append(
                f"{self.path.name} declares {declared} solids, and only {solids} could be read. "
                "The others are left out."
            )
        return cautions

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
