"""Halve chosen edges of a plane mesh. Longest edges go first (Rivara), which keeps angles wide."""

from collections.abc import Iterator, Sequence

import numpy as np

from proofstress.arrays import Flags, Indices
from proofstress.meshing.mesh import Mesh, shape_values

Row = Sequence[int]
# The middles of the two halves of a triangle's first edge, and of the line that parts the halves.
_NEW_NODES = shape_values(np.array([[0.25, 0.0], [0.75, 0.0], [0.25, 0.5]]))


def bisected(mesh: Mesh, middles: Indices) -> Mesh:
    """Edges are named by their mid-side nodes. Old nodes keep their numbers and places."""
    lengths = np.zeros(len(mesh.points))
    lengths[mesh.edges[:, 2]] = np.linalg.norm(
        np.diff(mesh.points[mesh.edges[:, :2]], axis=1)[:, 0], axis=1
    )
    sides = mesh.cells[:, 3:]
    longest = sides[np.arange(len(sides)), lengths[sides].argmax(axis=1)]
    marked = np.zeros(len(mesh.points), dtype=bool)
    marked[middles] = True
    while not marked[wanted := longest[marked[sides].any(axis=1)]].all():
        marked[wanted] = True
    cutter = _Cutter(mesh, {int(n): (lengths[n], int(n)) for n in np.flatnonzero(marked)})
    cells, parents = cutter.cut(mesh.cells, marked)
    regions = {
        name: rows if rows.shape[1] == 1 else cutter.cut(rows, marked)[0]
        for name, rows in mesh.boundaries.items()
    }
    return Mesh(
        np.array(cutter.points), cells, regions, mesh.body_of_cell[parents], mesh.body_names
    )


class _Cutter:
    def __init__(self, mesh: Mesh, rank: dict[int, tuple[float, int]]) -> None:
        self.points, self._rank = list(mesh.points), rank
        self._new: dict[frozenset[int], int] = {}  # the middle of each new edge, by its ends

    def cut(self, rows: Indices, marked: Flags) -> tuple[Indices, Indices]:
        """Edges or triangles, and the row from which each comes."""
        touched = marked[rows[:, rows.shape[1] // 3 + 1 :]].any(axis=1)
        pieces = [(n, e) for n in np.flatnonzero(touched) for e in self._pieces(rows[n].tolist())]
        new = np.array([each for _, each in pieces], dtype=np.int64).reshape(-1, rows.shape[1])
        parents = np.array([*np.flatnonzero(~touched), *(n for n, _ in pieces)], dtype=np.int64)
        return np.vstack([rows[~touched], new]), parents

    def _pieces(self, row: Row) -> Iterator[Row]:
        if len(row) == 3:
            yield [row[0], row[2], self._new[frozenset(row[::2])]]
            yield [row[2], row[1], self._new[frozenset(row[1:])]]
            return
        sides = [side for side in range(3) if row[3 + side] in self._rank]
        if not sides:
            yield row
            return
        first = max(sides, key=lambda side: self._rank[row[3 + side]])
        turned = [row[start + (first + n) % 3] for start in (0, 3) for n in range(3)]
        a, b, c, ab, bc, ca = turned
        places = _NEW_NODES @ np.array([self.points[node] for node in turned])
        for corner, place in zip((a, b, c), places, strict=True):
            if self._new.setdefault(frozenset((corner, ab)), len(self.points)) == len(self.points):
                self.points.append(place)
        to_a, to_b, to_c = (self._new[frozenset((corner, ab))] for corner in (a, b, c))
        yield from self._pieces([a, ab, c, to_a, to_c, ca])
        yield from self._pieces([ab, b, c, to_b, bc, to_c])
