"""A drawing inside gmsh. It stays there between meshes, as drawing can take longer than meshing."""

import hashlib
import pickle
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from proofstress.errors import SolveError
from proofstress.geometry.drawing import Drawing, Entity, box_around
from proofstress.meshing.floors import floors_of, widths_of_uneven
from proofstress.meshing.session import failures_as_errors, lasting_session
from proofstress.meshing.sizing import Sizing, set_fields


@dataclass(frozen=True)
class Extent:
    """What a drawing measures, before it is meshed."""

    dimension: int
    volume: float  # an area, in the plane
    surface: float
    low: tuple[float, ...]
    high: tuple[float, ...]

    @property
    def thickness(self) -> float:
        return 2 * self.volume / self.surface


class GmshModel:
    def __init__(self, gmsh: Any, drawing: Drawing) -> None:
        self.gmsh, self.drawn = gmsh, drawing.draw(gmsh)
        self.bodies = [each for body in self.drawn.bodies.values() for each in body]
        self.dimension = self.bodies[0][0]
        self.features = [each for each in gmsh.model.getEntities() if each[0] < self.dimension]
        self.faces = [tag for _, tag in gmsh.model.getEntities(2)]
        self._masses: dict[Entity, float] = {}
        self._markers: list[Entity] = []  # the points of the size fields

    def mass(self, entity: Entity) -> float:
        """Volume, area or length."""
        if entity not in self._masses:
            self._masses[entity] = abs(self.gmsh.model.occ.getMass(*entity))
        return self._masses[entity]

    def faces_of(self, bodies: list[Entity]) -> list[int]:
        """Those between two of them too."""
        return sorted({int(e) for body in bodies for e in self.gmsh.model.getAdjacencies(*body)[1]})

    @cached_property
    def extent(self) -> Extent:
        faces = self.gmsh.model.getBoundary(self.bodies, oriented=False)
        volume, surface = (sum(map(self.mass, each)) for each in (self.bodies, faces))
        low, high = box_around(self.gmsh, self.bodies)
        return Extent(self.dimension, volume, surface, tuple(low), tuple(high))

    @cached_property
    def rough_volume(self) -> float:
        """That of the box around it, where OpenCASCADE did not draw it."""
        with suppress(SolveError), failures_as_errors():
            return sum(map(self.mass, self.bodies))
        return float(np.ptp(box_around(self.gmsh, self.bodies), axis=0)[: self.dimension].prod())

    @cached_property
    def uneven(self) -> dict[Entity, float]:
        return widths_of_uneven(self.gmsh, self.mass)

    @contextmanager
    def meshing(self) -> Iterator[None]:
        """After an exception gmsh thinks that it is still busy, so the drawing is drawn anew."""
        try:
            with failures_as_errors():
                yield
        except BaseException:
            _kept.clear()
            raise

    def start(self, sizing: Sizing) -> None:
        """Forget the last mesh, and take these sizes."""
        model = self.gmsh.model
        model.mesh.clear()
        model.mesh.removeSizeCallback()
        self.gmsh.option.setNumber("Mesh.MeshSizeMax", sizing.largest)
        self.gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", round(sizing.per_turn))
        if self.dimension == 2:
            self._set_fields(sizing)
            return
        floors = floors_of(self.uneven, sizing) if sizing.per_turn else {}
        if sizing.refinements:
            from proofstress.meshing.size_tree import SizeTree  # it loads the compiler

            self._sizes = SizeTree(sizing, floors)
            self._sizes.hand_to(self.gmsh)
        elif floors:
            model.mesh.setSizeCallback(lambda *asked: max(asked[-1], floors.get(asked[:2], 0.0)))

    def _set_fields(self, sizing: Sizing) -> None:
        model = self.gmsh.model
        for field in model.mesh.field.list():
            model.mesh.field.remove(field)
        if self._markers:
            model.geo.remove(self._markers)
            model.geo.synchronize()
        self._markers = set_fields(self.gmsh, sizing)


_kept: dict[bytes, GmshModel] = {}


def model_of(drawing: Drawing) -> GmshModel:
    """Call it in `isolated`."""
    key = hashlib.sha256(pickle.dumps(drawing))
    if isinstance(path := getattr(drawing, "path", None), Path):  # the file may have been edited
        key.update(path.read_bytes())
    if key.digest() not in _kept:
        gmsh = lasting_session(at_end=_kept.clear)
        with failures_as_errors():
            _kept[key.digest()] = GmshModel(gmsh, drawing)
    return _kept[key.digest()]
