"""Bound the size that gmsh takes from curvature, which is infinite at the tip of a cone.

The floor of a face is its width over the elements of a turn. No cylinder, sphere or torus is wider
than its own circle is long, so the floor never starves a real fillet, however small.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from proofstress.geometry.drawing import Entity
from proofstress.meshing.sizing import Sizing

_NO_LENGTH = 1e-6  # of a face's rim: OpenCASCADE closes a face at its tip by such an edge


def tip_widths(gmsh: Any) -> dict[Entity, float]:
    """For the faces that end in a tip, and their edges and points: the narrowest face there."""
    model = gmsh.model
    lengths = {tag: model.occ.getMass(1, tag) for _, tag in model.getEntities(1)}
    rims = {tag: model.getAdjacencies(2, tag)[1] for _, tag in model.getEntities(2)}

    def rim(face: int) -> float:
        return float(sum(lengths[edge] for edge in rims[face]))

    def width(entity: Entity) -> float:
        dimension, tag = entity
        if dimension < 2:
            return min(width((dimension + 1, each)) for each in model.getAdjacencies(*entity)[0])
        area = abs(model.occ.getMass(2, tag))
        return float(min(2 * area / rim(tag), math.sqrt(area)))

    entities: set[Entity] = set()
    for face, edges in rims.items():
        if model.getType(2, face) in ("Plane", "Sphere", "Cylinder") or not rim(face):
            continue
        if min(lengths[edge] for edge in edges) < _NO_LENGTH * rim(face):
            entities |= {(2, face), *((1, int(edge)) for edge in edges)}
            entities |= {
                (0, int(end)) for edge in edges for end in model.getAdjacencies(1, edge)[1]
            }
    return {entity: width(entity) for entity in entities}


def floored(widths: Mapping[Entity, float], sizing: Sizing) -> Callable[..., float]:
    """A size callback for gmsh. What a refinement asks for is granted, however small."""
    from scipy.spatial import KDTree

    floors = {entity: width / sizing.per_turn for entity, width in widths.items()}
    finer = [
        (each, KDTree(each.places()))
        for each in sizing.refinements
        if each.size < max(floors.values())
    ]

    def size(dimension: int, tag: int, x: float, y: float, z: float, proposed: float) -> float:
        floor = floors.get((dimension, tag), 0.0)
        if proposed >= floor:
            return proposed
        for each, tree in finer:
            if each.size < floor:
                beyond = max(0.0, float(tree.query(np.array([x, y, z]))[0]) - each.reach)
                floor = min(floor, each.size + beyond * min(each.growth, sizing.growth))
        return floor

    return size
