"""The sizes of a solid's elements, as one compiled function that gmsh calls.

gmsh's own fields search every cloud of points for every node, which is most of its time. Here all
points lie in one tree of boxes, and a box that cannot ask for less than was found is passed over.
"""

import ctypes
from collections.abc import Mapping, Sequence
from typing import Any

import numba
import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.geometry.drawing import Entity
from proofstress.meshing.sizing import Sizing

_IN_A_LEAF = 8  # points
# The columns of a row, which is a box or a point. The first six are its low and its high corner.
# It asks for its offset plus its growth times the distance, but for no less than its size.
_SIZE, _OFFSET, _GROWTH, _WIDTH = 6, 7, 8, 9
# The table's head: three counts, the largest size, the row that decided last, and a stack of boxes.
_TAGS, _LEAVES, _POINTS, _LARGEST, _LATEST, _STACK, _HEAD = 0, 1, 2, 3, 4, 5, 100
_WORTH_A_LOOK = 0.95  # of the size that was found: gmsh misses a size by far more
_CALLBACK = "float64(intc, intc, float64, float64, float64, float64, CPointer(float64))"


class SizeTree:
    """`floors` bound the sizes from curvature. What a refinement asks for is always granted."""

    def __init__(self, sizing: Sizing, floors: Mapping[Entity, float]) -> None:
        self._table = _table(sizing, floors)
        self._start = self._table.ctypes.data_as(ctypes.POINTER(ctypes.c_double))

    def __call__(self, entity: Entity, point: Sequence[float], by_curvature: float) -> float:
        return float(_size.ctypes(*entity, *point, by_curvature, self._start))

    def hand_to(self, gmsh: Any) -> None:
        """Keep this while gmsh uses it. gmsh's Python interface would slow down every call."""
        failed = ctypes.c_int()
        gmsh.lib.gmshModelMeshSetSizeCallback(_size.ctypes, self._start, ctypes.byref(failed))


def _table(sizing: Sizing, floors: Mapping[Entity, float]) -> Floats:
    """The head, the floors by tag and dimension, the boxes as a heap, and the points."""
    by_tag = np.zeros((1 + max((tag for _, tag in floors), default=0), 3))
    for (dimension, tag), floor in floors.items():
        by_tag[tag, dimension] = floor
    clouds = []
    for each in sizing.refinements:
        places, growth = each.places(), min(each.growth, sizing.growth)
        ramp = each.size, each.size - growth * each.reach, growth
        clouds.append(np.hstack([places, places, np.tile(ramp, (len(places), 1))]))
    points = np.vstack(clouds)
    leaves = 2 ** int(np.log2(max(len(points) / _IN_A_LEAF, 1)))
    points = points[_halved_again_and_again(points, leaves)]
    levels = [_enclosing(points, np.arange(leaves) * len(points) // leaves)]
    while len(levels[0]) > 1:
        levels.insert(0, _enclosing(levels[0], np.arange(0, len(levels[0]), 2)))
    head = np.r_[len(by_tag), leaves, len(points), sizing.largest, 2 * leaves]
    head = np.pad(head, (0, _HEAD - len(head)))
    rows = np.vstack([np.zeros(_WIDTH), *levels, points])
    return np.concatenate([head, by_tag.ravel(), rows.ravel()])


def _halved_again_and_again(points: Floats, leaves: int) -> Indices:
    """An order in which each box is split where it is widest. Unlike sizes count as far apart."""
    places = np.column_stack([points[:, :3], points[:, _SIZE] / points[:, _GROWTH]])
    order, boxes = np.arange(len(points)), 1
    while boxes < leaves:
        cuts, present = np.arange(boxes + 1) * len(points) // boxes, places[order]
        spans = np.maximum.reduceat(present, cuts[:-1]) - np.minimum.reduceat(present, cuts[:-1])
        box = np.repeat(np.arange(boxes), np.diff(cuts))
        along = present[np.arange(len(box)), spans.argmax(axis=1)[box]]
        order, boxes = order[np.lexsort((along, box))], 2 * boxes
    return order


def _enclosing(rows: Floats, starts: Indices) -> Floats:
    """For each run of rows, a box that asks for no more than any of them, anywhere."""
    boxes = np.minimum.reduceat(rows, starts)
    boxes[:, 3:6] = np.maximum.reduceat(rows[:, 3:6], starts)
    return boxes


@numba.njit(inline="always")  # type: ignore[untyped-decorator]
def _asked_by(row: int, table: Any, place: Any) -> Any:
    at, (x, y, z) = _HEAD + 3 * int(table[_TAGS]) + _WIDTH * row, place
    dx = max(table[at] - x, x - table[at + 3], 0.0)
    dy = max(table[at + 1] - y, y - table[at + 4], 0.0)
    dz = max(table[at + 2] - z, z - table[at + 5], 0.0)
    distance = np.sqrt(dx * dx + dy * dy + dz * dz)
    return max(table[at + _SIZE], table[at + _OFFSET] + table[at + _GROWTH] * distance)


def _search(
    dimension: int, tag: int, x: float, y: float, z: float, proposed: float, table: Any
) -> Any:
    leaves, count, place = int(table[_LEAVES]), int(table[_POINTS]), (x, y, z)
    if 0 <= dimension < 3 and 0 <= tag < table[_TAGS]:
        proposed = max(proposed, table[_HEAD + 3 * tag + dimension])
    least = min(proposed, table[_LARGEST], _asked_by(int(table[_LATEST]), table, place))
    # Along an edge gmsh integrates the size, and would halve its steps for ever at a jump.
    worth, top = _WORTH_A_LOOK if dimension > 1 else 1.0, _STACK
    table[top], table[top + 1] = 1.0, 0.0
    while top >= _STACK:
        box, bound = int(table[top]), table[top + 1]
        top -= 2
        if bound >= worth * least:
            continue
        if box < leaves:
            first, second = _asked_by(2 * box, table, place), _asked_by(2 * box + 1, table, place)
            table[top + 2], table[top + 3] = 2 * box + (first < second), max(first, second)
            table[top + 4], table[top + 5] = 2 * box + (first >= second), min(first, second)
            top += 4
            continue
        leaf = box - leaves
        for point in range(leaf * count // leaves, (leaf + 1) * count // leaves):
            size = _asked_by(2 * leaves + point, table, place)
            if size < least:
                least, table[_LATEST] = size, 2 * leaves + point
    return least


_OPTIONS = {"fastmath": True, "error_model": "numpy"}
try:
    _size = numba.cfunc(_CALLBACK, cache=True, **_OPTIONS)(_search)
except RuntimeError:  # nowhere to keep the compiled code
    _size = numba.cfunc(_CALLBACK, **_OPTIONS)(_search)
