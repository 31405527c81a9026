"""Picture the faces at which a part cannot be meshed."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from proofstress.errors import SolveError
from proofstress.figures import solid
from proofstress.figures.records import Figure, Mark, Scene, View
from proofstress.geometry.drawing import Drawing
from proofstress.meshing.faults import MOST_NAMED, Fault, Unmeshable
from proofstress.meshing.features import features
from proofstress.meshing.surfaces import mesh_surfaces
from proofstress.postprocess import regions

_BEHIND = View((-0.8, 1.0, -0.6))


class UnmeshablePart(SolveError):
    """It says what to do, and can picture the fault."""

    def __init__(self, error: Unmeshable, drawing: Drawing) -> None:
        super().__init__(
            f"{error} No other way of meshing helped. Mend the geometry there, or try another "
            "mesh.size. proofstress inspect pictures the faces with their numbers."
        )
        self._fault, self._drawing = error.fault, drawing

    def figures(self) -> list[Figure]:
        with suppress(SolveError):
            return _figures(self._drawing, self._fault)
        return []


def _figures(drawing: Drawing, fault: Fault) -> list[Figure]:
    """Those faces in colour, inside the part's edges, so that nothing hides them."""
    mesh = mesh_surfaces(drawing).mesh
    faces = features(mesh, 2)
    blamed = [name for tag in fault.faces[:MOST_NAMED] if (name := f"face {tag}") in faces]
    coloured = [
        replace(solid.surface(mesh.points, faces[name]), colour=colour, label=name)
        for colour, name in enumerate(blamed)
    ]
    marks = [Mark(tuple(place), "fault") for place in fault.places[:1]] or [
        Mark(tuple(regions.point_on(mesh, faces[name])), name) for name in blamed
    ]
    if not faces or not marks:
        return []
    ghost = replace(solid.surface(mesh.points, np.vstack([*faces.values()])), ghost=True)
    caption, views = "Where the part cannot be meshed.", [solid.FRONT, _BEHIND]
    return [Scene("unmeshable", "Geometry", caption, [*coloured, ghost], views, tags=marks)]
