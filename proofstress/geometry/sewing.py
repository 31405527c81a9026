"""Sew loose faces, as IGES gives them, into solids."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from proofstress.errors import InputError
from proofstress.geometry.drawing import diagonal, linked

# Gaps to close, in turn, against the part's size. Exporters trim their faces to 0.001 to 0.05 mm;
# a wider gap is a face that is missing.
_GAPS = 1e-7, 1e-6, 1e-5, 1e-4, 5e-4
_SEWING_ONLY = dict.fromkeys(
    ("fixDegenerated", "fixSmallEdges", "fixSmallFaces", "makeSolids"), False
)
_ALL = 0.999  # of a volume: OpenCASCADE integrates no better on splines


def sew(gmsh: Any, file: str) -> float:
    """Turn all faces into solids. Returns the widest gap that it may have closed."""
    occ, size = gmsh.model.occ, diagonal(gmsh, gmsh.model.getEntities(2))
    for gap in (share * size for share in _GAPS):
        occ.healShapes([], gap, **_SEWING_ONLY)
        occ.synchronize()
        rims = {
            face: [abs(edge) for _, edge in gmsh.model.getBoundary([(2, face)], False, False)]
            for _, face in gmsh.model.getEntities(2)
        }
        uses = Counter(edge for rim in rims.values() for edge in rim)  # a seam counts twice
        if not (loose := [e for e, n in uses.items() if n != 2 and occ.getMass(1, e) > gap]):
            _fill(gmsh, file, rims, gap)
            return gap
    longest = max(loose, key=lambda edge: occ.getMass(1, edge))
    (start,), (end,) = gmsh.model.getParametrizationBounds(1, longest)
    middle = gmsh.model.getValue(1, longest, [(start + end) / 2])
    raise InputError(
        f"{file}: holds no solid, and its faces do not close: {len(loose)} edges have no partner "
        f"within {gap:.2g} mm. The longest passes through "
        f"({', '.join(f'{round(x, 6) + 0.0:.5g}' for x in middle)}) mm. Export the part as a "
        "solid, in STEP. The faces of a plane model must lie in the x-y plane."
    )


def _fill(gmsh: Any, file: str, rims: Mapping[int, Sequence[int]], gap: float) -> None:
    """A shell inside another is a cavity."""
    occ, groups = gmsh.model.occ, linked(rims)
    shells = [occ.addSurfaceLoop(faces) for faces in groups]
    solids = [(3, occ.addVolume([shell])) for shell in shells]
    volumes = [abs(occ.getMass(*each)) for each in solids]
    for faces, volume in zip(groups, volumes, strict=True):
        if volume < gap * sum(occ.getMass(2, face) for face in faces):
            raise InputError(
                f"{file}: has faces that lie on each other, as those of bodies that touch do. "
                "They cannot be sewn: export the bodies as solids, in STEP."
            )

    def holds(outer: int, inner: int) -> bool:
        around, within = (occ.getBoundingBox(*solids[each]) for each in (outer, inner))
        spans = zip(around[:3], within[:3], within[3:], around[3:], strict=True)
        if volumes[outer] <= volumes[inner] or not all(a < b and c < d for a, b, c, d in spans):
            return False
        before = {*occ.getEntities()}
        common = occ.intersect([solids[outer]], [solids[inner]], -1, False, False)[0]
        volume = math.fsum(abs(occ.getMass(*each)) for each in common)
        occ.remove(sorted({*occ.getEntities()} - before, reverse=True))
        return bool(volume > _ALL * volumes[inner])

    numbers = range(len(shells))
    holders = [[outer for outer in numbers if holds(outer, inner)] for inner in numbers]
    if any(holders):
        occ.remove(solids)
        for outer in (each for each in numbers if len(holders[each]) % 2 == 0):
            cavities = [e for e in numbers if sorted([*holders[outer], outer]) == holders[e]]
            occ.addVolume([occ.addSurfaceLoop(groups[each]) for each in (outer, *cavities)])
    for kind in (2, 1, 0):  # what was replaced in mending the shells; a solid keeps its own
        occ.remove(occ.getEntities(kind))
    occ.synchronize()
