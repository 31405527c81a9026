"""The inner loops of the multifrontal method (Duff and Reid).

A pattern is the starts and the columns of its rows. A numbering is the unknowns in their order,
pivots first and gauges after them, and each unknown's place in it: -1 if it is held. A front is a
dense matrix of some consecutive pivots and of all that they touch, of which only the upper triangle
counts.
"""

from typing import Any

import numpy as np

from proofstress.solvers.compiler import compiled

_PANEL = 32  # pivots that are applied to the rest of a front together, from the first-level cache


@compiled
def find_tree(pattern: Any, numbering: Any, parents: Any, widths: Any, marks: Any) -> None:
    """Each pivot's parent, and the entries after it in its row of factors.

    `parents` starts at -1 and `widths` at 0.
    """
    (starts, columns), (order, place_of) = pattern, numbering
    for row in range(len(order)):
        for entry in range(starts[order[row]], starts[order[row] + 1]):
            pivot = place_of[columns[entry]]
            while 0 <= pivot < min(row, len(parents)) and marks[pivot] != row:
                marks[pivot] = row
                widths[pivot] += 1
                if parents[pivot] < 0:
                    parents[pivot] = row
                pivot = parents[pivot]


@compiled
def number_tree(parents: Any, sizes: Any, places: Any, by_width: Any) -> None:
    """Places that put each subtree together, and the widest child just before its parent.

    The root is the last of `sizes`, which start at 1. `by_width` lists the pivots, narrowest first.
    """
    count = len(parents)
    for pivot in range(count):
        sizes[parents[pivot]] += sizes[pivot]
    taken = np.zeros(count + 1, np.int64)
    for pivot in by_width:  # for now, counted from the start of the parent's subtree
        taken[parents[pivot]] += sizes[pivot]
        places[pivot] = taken[parents[pivot]] - 1
    for pivot in range(count - 1, -1, -1):
        if parents[pivot] < count:
            places[pivot] += places[parents[pivot]] + 1 - sizes[parents[pivot]]


@compiled
def join_pivots(parents: Any, widths: Any, opens: Any) -> None:
    """Whether each pivot opens a front. It joins its child's if that brings few zeros."""
    pivots, zeros = 0, 0
    for pivot in range(len(parents)):
        zeros += pivots * (widths[pivot] + 1 - widths[pivot - 1])
        # Passing an update on to another front costs about as much as two more pivots.
        if not pivots or parents[pivot - 1] != pivot or zeros > 2 * widths[pivot] + pivots**2 // 8:
            opens[pivot], pivots, zeros = True, 0, 0
        pivots += 1


@compiled
def list_members(pattern: Any, numbering: Any, tree: Any, marks: Any) -> None:
    """The places of each front but the last, in any order after its pivots."""
    (starts, columns), (order, place_of) = pattern, numbering
    firsts, children, offsets, members = tree
    waiting, depth = np.zeros(len(children), np.int64), 0
    for front in range(len(children) - 1):
        end, last = offsets[front], firsts[front + 1]
        for pivot in range(firsts[front], last):
            members[end], marks[pivot], end = pivot, front, end + 1
        for pivot in range(firsts[front], last):
            for entry in range(starts[order[pivot]], starts[order[pivot] + 1]):
                place = place_of[columns[entry]]
                if place >= last and marks[place] != front:
                    members[end], marks[place], end = place, front, end + 1
        for _ in range(children[front]):
            depth -= 1
            for entry in range(offsets[waiting[depth]], offsets[waiting[depth] + 1]):
                if members[entry] >= last and marks[members[entry]] != front:
                    members[end], marks[members[entry]], end = members[entry], front, end + 1
        waiting[depth], depth = front, depth + 1


@compiled
def _subtract(dense: Any, size: int, low: int, high: int, first: int, last: int) -> None:
    """Take the pivots from `low` to `high` off the rows from `first` to `last`.

    Four pivots and two rows at a time keep the arithmetic units busy, and unsigned indices let the
    compiler use vectors.
    """
    step, one = np.uint64(size), np.uint64(1)
    whole = low + (high - low) // 4 * 4 if (last - first) > 1 else low
    paired = first + (last - first) // 2 * 2
    for pivot in range(low, whole, 4):
        at = pivot * size
        d0, d1 = 1 / dense[at + pivot], 1 / dense[at + size + pivot + 1]
        d2, d3 = 1 / dense[at + 2 * size + pivot + 2], 1 / dense[at + 3 * size + pivot + 3]
        for row in range(first, paired, 2):
            p0 = np.uint64(at + row)
            p1, p2, p3 = p0 + step, p0 + step + step, p0 + step + step + step
            a0, a1, a2, a3 = dense[p0] * d0, dense[p1] * d1, dense[p2] * d2, dense[p3] * d3
            b0, b1 = dense[p0 + one] * d0, dense[p1 + one] * d1
            b2, b3 = dense[p2 + one] * d2, dense[p3 + one] * d3
            upper = np.uint64(row * size + row)
            lower = upper + step
            for j in range(np.uint64(size - row)):
                x0, x1, x2, x3 = dense[p0 + j], dense[p1 + j], dense[p2 + j], dense[p3 + j]
                dense[upper + j] -= a0 * x0 + a1 * x1 + a2 * x2 + a3 * x3
                dense[lower + j] -= b0 * x0 + b1 * x1 + b2 * x2 + b3 * x3
    for pivot in range(low, high):
        for row in range(paired if pivot < whole else first, last):
            source, target = np.uint64(pivot * size + row), np.uint64(row * size + row)
            factor = dense[source] / dense[pivot * size + pivot]
            for j in range(np.uint64(size - row)):
                dense[target + j] -= factor * dense[source + j]


@compiled
def eliminate(matrix: Any, numbering: Any, tree: Any, room: Any) -> None:
    """Each front's pivot rows into `factors`. The last front has no pivots, and stays in `dense`.

    The matrix is a weighted sum of terms, whose rows stand one term after the other.
    """
    (starts, columns, values, weights), (order, place_of) = matrix, numbering
    (firsts, children, offsets, members), (factors, dense, stack) = tree, room
    local, places = np.zeros(len(order), np.uint64), np.zeros(len(order), np.uint64)
    waiting, depth, top, stored = np.zeros(len(children), np.int64), 0, np.uint64(0), 0
    for front in range(len(children)):
        size, pivots = offsets[front + 1] - offsets[front], firsts[front + 1] - firsts[front]
        for index in range(size):
            local[members[offsets[front] + index]] = index
        for index in range(np.uint64(size * size)):
            dense[index] = 0.0
        for row in range(pivots):
            for term in range(len(weights)):
                given = term * ((len(starts) - 1) // len(weights)) + order[firsts[front] + row]
                for entry in range(starts[given], starts[given + 1]):
                    place = place_of[columns[entry]]
                    if place >= firsts[front] + row:
                        dense[np.uint64(row * size) + local[place]] += weights[term] * values[entry]
        for _ in range(children[front]):
            depth -= 1
            child = waiting[depth]
            start = offsets[child] + firsts[child + 1] - firsts[child]
            count = offsets[child + 1] - start
            for index in range(count):
                places[index] = local[members[start + index]]
            for row in range(count - 1, -1, -1):
                top -= np.uint64(count - row)
                at, skipped = places[row] * np.uint64(size), np.uint64(row)
                for j in range(np.uint64(count - row)):
                    dense[at + places[skipped + j]] += stack[top + j]

        for low in range(0, pivots, _PANEL):
            high = min(low + _PANEL, pivots)
            for four in range(low, high, 4):
                end = min(four + 4, high)
                for pivot in range(four, end - 1):
                    _subtract(dense, size, pivot, pivot + 1, pivot + 1, end)
                _subtract(dense, size, four, end, end, high)
            for first in range(high, size, _PANEL):
                _subtract(dense, size, low, high, first, min(first + _PANEL, size))

        for index in range(np.uint64(pivots * size)):
            factors[np.uint64(stored) + index] = dense[index]
        stored += pivots * size
        for row in range(pivots, size if pivots else 0):
            at = np.uint64(row * size + row)
            for j in range(np.uint64(size - row)):
                stack[top + j] = dense[at + j]
            top += np.uint64(size - row)
        waiting[depth], depth = front, depth + 1


@compiled
def substitute(tree: Any, factors: Any, vector: Any, part: Any) -> None:
    """Solve in place, forwards and then backwards, with what is not eliminated held at zero."""
    firsts, _, offsets, members = tree
    stored, fronts = 0, len(firsts) - 2
    for turn in range(2 * fronts):
        front = turn if turn < fronts else 2 * fronts - 1 - turn
        size, pivots = offsets[front + 1] - offsets[front], firsts[front + 1] - firsts[front]
        if turn == fronts:
            for index in range(firsts[-1], len(vector)):
                vector[index] = 0.0
        for index in range(size):
            part[index] = vector[members[offsets[front] + index]]
        for index in range(pivots):
            row = index if turn < fronts else pivots - 1 - index
            stored -= size * (turn >= fronts)
            after, later = np.uint64(stored + row + 1), np.uint64(row + 1)
            if turn < fronts:
                factor = part[row] / factors[stored + row]
                for j in range(np.uint64(size - row - 1)):
                    part[later + j] -= factor * factors[after + j]
                stored += size
            else:
                total = part[row]
                for j in range(np.uint64(size - row - 1)):
                    total -= factors[after + j] * part[later + j]
                part[row] = total / factors[stored + row]
        for index in range(size):
            vector[members[offsets[front] + index]] = part[index]
