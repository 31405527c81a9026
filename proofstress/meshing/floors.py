"""Bound the size that gmsh takes from curvature, which is infinite at a cone's tip, and nearly so
at a spline's wrinkle.

The floor of a face is its width over the elements of a turn. No cylinder, sphere or torus is wider
than its own circle is long, so the floor never starves a real fillet, however small.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

from proofstress.geometry.drawing import Entity
from proofstress.meshing.sizing import Sizing

_NO_LENGTH = 1e-6  # of a face's rim: OpenCASCADE closes a face at its tip by such an edge
_NARROWEST = 1e-3  # of a face's rim: a narrower one is a sliver, and its curvature is noise
_WIDEST = 0.5  # of the largest size: a wide spline may have a fillet within it
_EVEN, _EVEN_BUT_AT_TIPS = ("Plane", "Sphere", "Cylinder"), ("Cone", "Torus")


def widths_of_uneven(gmsh: Any, mass: Callable[[Entity], float]) -> dict[Entity, float]:
    """For faces whose curvature has no bound, and their edges and points: the narrowest face."""
    model = gmsh.model
    rims = {tag: model.getAdjacencies(2, tag)[1].tolist() for _, tag in model.getEntities(2)}

    def rim(face: int) -> float:
        return sum(mass((1, edge)) for edge in rims[face])

    def width(entity: Entity) -> float:
        dimension, tag = entity
        if dimension < 2:
            above = model.getAdjacencies(*entity)[0].tolist()
            return min(width((dimension + 1, each)) for each in above)
        around = max(rim(tag), 2 * math.sqrt(mass(entity)))  # a closed face has no rim to speak of
        return max(2 * mass(entity) / around, _NARROWEST * around) if around else 0.0

    entities: set[Entity] = set()
    for face, edges in rims.items():
        if (kind := model.getType(2, face)) in _EVEN or not edges:
            continue
        has_tip = min(mass((1, edge)) for edge in edges) < _NO_LENGTH * rim(face)
        if has_tip or kind not in _EVEN_BUT_AT_TIPS:
            entities |= {(2, face), *((1, edge) for edge in edges)}
            entities |= {(0, int(end)) for e in edges for end in model.getAdjacencies(1, e)[1]}
    return {entity: width(entity) for entity in entities}


def floors_of(widths: Mapping[Entity, float], sizing: Sizing) -> dict[Entity, float]:
    widest = _WIDEST * sizing.largest
    return {entity: min(width, widest) / sizing.per_turn for entity, width in widths.items()}
