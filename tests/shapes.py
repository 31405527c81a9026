from proofstress.geometry.outline import Outline, Segment
from proofstress.meshing.plane import mesh_outline
from proofstress.meshing.sizing import Sizing


def rectangle(inner, outer, low, high, size, refinements=()):
    corners = (inner, low), (outer, low), (outer, high), (inner, high)
    names = "bottom", "outside", "top", "inside"
    sides = [Segment(corners[i], corners[(i + 1) % 4], name=names[i]) for i in range(4)]
    return mesh_outline(Outline(tuple(sides)), Sizing(size, 0.2, refinements))
