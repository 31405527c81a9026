"""What all probes share: the region, body and point at which one reads."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import InputError
from proofstress.postprocess.circumference import ALIKE
from proofstress.postprocess.locate import Located, locate
from proofstress.postprocess.readings import Point
from proofstress.study.model import LOADED
from proofstress.study.regions import Region, Whole, tolerance
from proofstress.study.solution import Solution
from proofstress.units import place

Take = Literal["max", "min", "mean", "magnitude"]


@dataclass(frozen=True, kw_only=True)
class Placed:
    on: Region = Whole()  # noqa: RUF009
    body: str | None = None  # the only one in which to read
    step: str = LOADED
    key: str = "probe"  # for errors

    def _rows(self, solution: Solution) -> Indices:
        rows = self.on.rows(solution.mesh)
        rows = solution.mesh.of_body(rows, self.body) if self.body else rows
        if not len(rows):
            raise InputError(f"{self.key}.on: is no part of the body {self.body}.")
        return rows

    def _parts(self, solution: Solution) -> dict[str, tuple[Indices, Flags]]:
        """For each body that the region lies on, its share of the rows, and the nodes of those in
        the mesh with its bodies apart. So a body never reads the neighbour that it touches."""
        mesh, (apart, origin), parts = solution.mesh, solution.mesh.apart, {}
        rows = self._rows(solution)
        cells = mesh.among(rows) if rows.shape[1] == mesh.cells.shape[1] else None
        for name in [self.body] if self.body else mesh.body_names:
            own = (
                mesh.of_body(rows, name)
                if cells is None
                else mesh.cells[cells & mesh.cells_of(name)]
            )
            if len(own):
                nodes = np.zeros(len(mesh.points), dtype=bool)
                nodes[own] = True
                parts[name] = own, nodes[origin] & apart.nodes_of(name)
        return parts

    def _nodes(self, solution: Solution) -> Flags:
        if isinstance(self.on, Whole) and not self.body:
            return np.ones(len(solution.mesh.apart[1]), dtype=bool)
        return np.asarray(np.any([nodes for _, nodes in self._parts(solution).values()], axis=0))

    def _mean(self, solution: Solution, values: Floats) -> tuple[float, str]:
        """With a note, if the region lies in a bond across which the value jumps."""
        parts, origin, sums = self._parts(solution), solution.mesh.apart[1], {}
        for name, (rows, nodes) in parts.items():
            weights = solution.continuum.weights(rows)
            if weights.sum() > 0:
                sums[name] = np.array([weights[origin[nodes]] @ values[nodes], weights.sum()])
        if not sums:
            raise InputError(f"{self.key}.on: lies on the axis, and has no area for a mean.")
        is_shared = sum(len(rows) for rows, _ in parts.values()) > len(self._rows(solution))
        if is_shared and len({solution.model.materials[name].youngs_modulus for name in sums}) > 1:
            worse = max(sums, key=lambda name: abs(sums[name][0] / sums[name][1]))
            return sums[worse][0] / sums[worse][1], f"Read in {worse}, the worse side of the bond."
        total, weight = np.sum(list(sums.values()), axis=0)
        return float(total / weight), ""

    def _located(self, solution: Solution, points: Floats, what: str) -> Located:
        """A place that misses the part is refused on the first mesh, and held to it after that."""
        mesh, letters = solution.mesh.apart[0], solution.model.letters
        spots = locate(mesh, points, mesh.cells_of(self.body) if self.body else None)
        allowed = tolerance(mesh, 0.0) + 0.04 * spots.of(mesh.node_sizes)
        if is_first(solution) and np.any(spots.misses > allowed):
            worst = int(np.argmax(spots.misses))
            typed, nearest = (place(e[worst], letters) for e in (points, spots.of(mesh.points)))
            raise InputError(
                f"{self.key}.{what}: {typed} is outside {self.body or 'the part'}, "
                f"which comes nearest at {nearest}."
            )
        return spots

    def _at(self, solution: Solution, point: Point, is_stress: bool) -> Located:
        mesh, points = solution.mesh, np.array([point])
        if not self.body and is_first(solution) and mesh.body_names[1:]:
            here = [
                name
                for name in mesh.body_names
                if locate(mesh, points, mesh.cells_of(name)).misses[0] < tolerance(mesh, 0.0)
            ]
            pieces = {mesh.piece_of_node[mesh.cells[mesh.cells_of(name)][0, 0]] for name in here}
            materials = {solution.continuum.materials[mesh.body_names.index(n)] for n in here}
            if len(pieces) > 1 or (is_stress and len(materials) > 1):
                raise InputError(
                    f"{self.key}.at: lies in {' and '.join(here)}, and the value jumps between "
                    f'them. Say which: body = "{here[0]}"'
                )
        return self._located(solution, points, "at")


def is_first(solution: Solution) -> bool:
    return solution.mesh is solution.model.meshes.first


def sign_of(values: Floats) -> int:
    """Of the greatest magnitude. Tension leads where both signs are alike."""
    return -1 if -values.min() > (1 + ALIKE) * values.max() else 1
