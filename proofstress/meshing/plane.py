"""Mesh one outline with curved six-node triangles."""

from dataclasses import dataclass
from typing import Any

from proofstress.geometry.drawing import Drawn, Entity, flat, loop
from proofstress.geometry.outline import Outline
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.sizing import Sizing


@dataclass(frozen=True)
class _Section:
    outline: Outline

    def draw(self, gmsh: Any) -> Drawn:
        # gmsh's own kernel, whose tolerance suits the smallest elements at a contact's edge.
        boundary, curves = loop(gmsh.model.geo, self.outline, flat)
        surface = gmsh.model.geo.addPlaneSurface([boundary])
        gmsh.model.geo.synchronize()
        regions: dict[str, list[Entity]] = {}
        for segment, curve in zip(self.outline.segments, curves, strict=True):
            if segment.name:
                regions.setdefault(segment.name, []).append((1, curve))
        return Drawn({"body": [(2, surface)]}, regions)


def mesh_outline(outline: Outline, sizing: Sizing) -> Mesh:
    """The checked mesh, with a boundary for each name in the outline."""
    return mesh_drawing(_Section(outline), sizing)
