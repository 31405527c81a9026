"""The numbered faces of a mesh with their shapes, and which of them make up one round face.

Most CAD systems export a bore as two halves. In the plane, the faces are edges.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.meshing.face_shapes import FaceShape, Kind, fitted_shape
from proofstress.meshing.features import features
from proofstress.meshing.mesh import Mesh

_ONE_CIRCLE = 1e-3  # of a joint's length: if it strays less from a circle about the axis, it is one
_LIKE_RADII = 0.02  # only such faces are fitted together, which costs time and then decides


class Faces:
    def __init__(
        self, points: Floats, facets: Mapping[str, Indices], two_sided: Collection[str]
    ) -> None:
        """The facets are wound outwards, but for those of faces with no known outside."""
        self._points, self.facets, self._two_sided = points, facets, two_sided
        self._shapes: dict[str, FaceShape] = {}
        self._wholes: dict[str, tuple[str, ...]] = {}

    @classmethod
    def of(cls, mesh: Mesh) -> "Faces":
        named = features(mesh, mesh.dimension - 1)
        bonds = {name for name, rows in named.items() if mesh.on_skin(rows).min() < 0}
        return cls(mesh.points, {name: mesh.outwards(rows) for name, rows in named.items()}, bonds)

    def shape(self, name: str) -> FaceShape:
        if name not in self._shapes:
            self._shapes[name] = self.shape_of_all([name])
        return self._shapes[name]

    def shape_of_all(self, names: Collection[str]) -> FaceShape:
        shape = fitted_shape(self._points, np.vstack([self.facets[name] for name in names]))
        return replace(shape, hollow=None) if any(e in self._two_sided for e in names) else shape

    def whole(self, name: str) -> tuple[str, ...]:
        """A face, and those that continue it around its axis. One that only continues it along the
        axis is left out: such a joint is drawn on purpose, to mark a bearing's seat."""
        if name not in self._wholes:
            group = [name]
            for member in group if self.shape(name).radius else ():  # it grows on the way
                group += [
                    other
                    for other in self._neighbours(member)
                    if other not in group and self._continues(member, other)
                ]
            self._wholes |= dict.fromkeys(group, tuple(e for e in self.facets if e in group))
        return self._wholes[name]

    @cached_property
    def _nodes(self) -> dict[str, Indices]:
        return {name: np.unique(rows) for name, rows in self.facets.items()}

    def _neighbours(self, name: str) -> list[str]:
        """Those that share an edge with it, which has three nodes, or in the plane a point."""
        own = np.zeros(len(self._points), dtype=bool)
        own[self._nodes[name]] = True
        least = 3 if self._points.shape[1] == 3 else 1
        return [other for other, nodes in self._nodes.items() if own[nodes].sum() >= least]

    def _continues(self, name: str, other: str) -> bool:
        first, second = self.shape(name), self.shape(other)
        if (first.kind, first.hollow) != (second.kind, second.hollow):
            return False
        radii = first.radius or 0.0, second.radius or 0.0
        if first.kind is not Kind.CONE and not math.isclose(*radii, rel_tol=_LIKE_RADII):
            return False
        joint = self._points[np.intersect1d(self._nodes[name], self._nodes[other])]
        if first.axis is not None and first.kind is not Kind.ARC:
            offsets = joint - first.centre
            profile = offsets @ first.axis, np.linalg.norm(np.cross(offsets, first.axis), axis=1)
            if np.ptp(profile, axis=1).max() < _ONE_CIRCLE * np.ptp(joint, axis=0).max():
                return False
        return self.shape_of_all([name, other]).kind is first.kind
