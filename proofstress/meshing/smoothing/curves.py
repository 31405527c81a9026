"""The smooth curve behind a polygon, in the plane or in space.

A side bends only on evidence: it shares a circle or a conic with its neighbours, or the curvature
runs evenly past it. So a straight run stays straight, and a lone kink stays a corner.
"""

from collections.abc import Iterator

import numpy as np

from proofstress.arrays import Flags, Floats, Indices

STRAIGHT = 2e-3  # radians: a smaller kink is the rounding of a file with five or six digits
_SAME_CIRCLE = 0.01  # of the curvature
_ON_A_CONIC = 2e-4  # of the shortest side: five points fit any conic, so the sixth must be close
_GRADING = 3.0  # of neighbouring sides: a mesher changes size more slowly along one curve
# The second difference of curvature, over the curvature. Where a line meets an arc it is over 0.5.
_EVEN = 0.4
_WRAP = 5  # points by which a closed polygon is continued: a conic's six, less one


def curve_middles(points: Floats, sides: Indices, angle: float) -> Floats:
    """For sides (n, 2) in any order, the point of the curve midway along each."""
    places = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    middles = places[sides].mean(axis=1)
    for nodes, order in _chains(places, sides, angle):
        chain, wrap = places[nodes], 0
        if nodes[0] == nodes[-1] and len(order) > _WRAP and _turn(chain[[-2, 0, 1]])[0] < angle:
            chain, wrap = np.vstack([chain[-1 - _WRAP : -1], chain, chain[1 : 1 + _WRAP]]), _WRAP
        if len(order) > 1:
            middles[order] = _middles(chain)[wrap : wrap + len(order)]
    return np.asarray(middles[:, : points.shape[1]])


def _turn(chain: Floats) -> Floats:
    """The angle at each inner point."""
    steps = np.diff(chain, axis=-2)
    before, after = steps[..., :-1, :], steps[..., 1:, :]
    sines = np.linalg.norm(np.cross(before, after), axis=-1)
    return np.asarray(np.arctan2(sines, np.sum(before * after, axis=-1)))


def _chains(places: Floats, sides: Indices, angle: float) -> Iterator[tuple[list[int], list[int]]]:
    """Nodes and sides in order, from corner to corner or around a loop."""
    at: dict[int, list[tuple[int, int]]] = {}  # each node's sides, and their other ends
    for side, (start, end) in enumerate(sides.tolist()):
        at.setdefault(start, []).append((side, end))
        at.setdefault(end, []).append((side, start))
    inner = [(own[0][1], node, own[1][1]) for node, own in at.items() if len(own) == 2]
    triples = np.array(inner, dtype=np.int64).reshape(-1, 3)
    passed = set(triples[_turn(places[triples])[:, 0] < angle, 1].tolist())
    left = set(range(len(sides)))
    for start in sorted(at, key=passed.__contains__):
        for side, node in at[start]:
            nodes, order = [start], []
            while side in left:
                left.remove(side)
                nodes.append(node)
                order.append(side)
                if node in passed:
                    side, node = next(each for each in at[node] if each[0] != side)
            if order:
                yield nodes, order


def _middles(chain: Floats) -> Floats:
    """Side n runs from point n to point n + 1."""
    steps = np.diff(chain, axis=0)
    lengths, count = np.linalg.norm(steps, axis=1), len(steps)
    tangents = steps / lengths[:, None]
    turns = np.r_[np.nan, _turn(chain), np.nan]
    # At each point, of the circle through its neighbours: the curvature along the binormal.
    bends = np.full((count + 1, 3), np.nan)
    spans = np.linalg.norm(chain[2:] - chain[:-2], axis=1, keepdims=True)
    bends[1:-1] = 2 * np.cross(tangents[:-1], tangents[1:]) / spans
    sizes = np.linalg.norm(bends, axis=1)
    round_ = np.linalg.norm(np.diff(bends, axis=0), axis=1) < _SAME_CIRCLE * sizes[1:]
    round_ &= turns[1:] >= STRAIGHT
    flat = (turns < STRAIGHT) & ~_inflections(bends, round_)
    straight = flat[:-1] | flat[1:]
    settled, curvatures = straight.copy(), np.zeros((count, 3))

    def free(first: int, last: int) -> bool:
        return first >= 0 and last < count and not straight[first : last + 1].any()

    def settle(side: int, bend: Floats) -> None:
        if not settled[side]:
            curvatures[side], settled[side] = bend, True

    arcs = [side for side in np.flatnonzero(round_).tolist() if free(side - 1, side + 1)]
    for offset in (0, -1, 1):
        for side in arcs:
            settle(side + offset, (bends[side] + bends[side + 1]) / 2)
    for point in (each for each in range(1, count) if free(each - 1, each)):
        # Two sides prove no arc, unless it meets a straight run as a tangent.
        for side, end, beyond in ((point - 1, point - 1, point - 2), (point, point + 1, point + 1)):
            half = np.arcsin(min(sizes[point] * lengths[side] / 2, 1.0))
            tangent = abs(turns[end] - half) < STRAIGHT < half and bends[end] @ bends[point] > 0
            if tangent and straight[beyond]:
                settle(point - 1, bends[point])
                settle(point, bends[point])
    on_conics = _conic_middles(chain, [s for s in range(count) if free(s, s + 4)], settled)
    even = _even_points(bends, [p for p in range(2, count - 1) if free(p - 2, p + 1)])
    for side in np.flatnonzero(~settled).tolist():
        if even[side] and even[side + 1]:
            settle(side, (bends[side] + bends[side + 1]) / 2)
        elif even[side] or even[side + 1]:
            near, far = (side, side - 1) if even[side] else (side + 1, side + 2)
            settle(side, 1.5 * bends[near] - 0.5 * bends[far])
    sines = np.minimum(np.linalg.norm(curvatures, axis=1) * lengths / 2, 1.0)
    reach = lengths**2 / (4 * (1 + np.sqrt(1 - sines**2)))  # an arc's height, over its curvature
    middles = chain[:-1] + steps / 2 + np.cross(tangents, curvatures) * reach[:, None]
    for side, middle in on_conics.items():
        middles[side] = middle
    return np.asarray(middles)


def _inflections(bends: Floats, round_: Flags) -> Flags:
    """The points between two arcs that bend opposite ways. They may show no kink."""
    between = np.zeros(len(bends), dtype=bool)
    if len(round_) > 3:
        opposed = np.sum(bends[1:-3] * bends[3:-1], axis=1) < 0
        between[2:-2] = round_[:-3] & round_[3:] & opposed
    return between


def _even_points(bends: Floats, centres: list[int]) -> Flags:
    even = np.zeros(len(bends), dtype=bool)
    for point in centres:
        three = bends[point - 1 : point + 2]
        if np.linalg.norm(np.diff(three, 2, axis=0)) < _EVEN * np.linalg.norm(three, axis=1).max():
            even[point - 1 : point + 2] = True
    return even


def _conic_middles(chain: Floats, starts: list[int], settled: Flags) -> dict[int, Floats]:
    """From six points on one conic. Each side takes the six in which it stands most central."""
    fits = {s: _on_a_conic(chain[s : s + 6]) for s in starts if not settled[s : s + 5].all()}
    middles: dict[int, Floats] = {}
    for offset in (2, 1, 3, 0, 4):
        for start, fit in fits.items():
            if fit is not None and not settled[start + offset]:
                middles.setdefault(start + offset, fit[offset])
    return middles


def _on_a_conic(six: Floats) -> Floats | None:
    lengths = np.linalg.norm(np.diff(six, axis=0), axis=1)
    centre = six.mean(axis=0)
    _, spreads, axes = np.linalg.svd(six - centre)
    places = (six - centre) @ axes[:2].T / spreads[:2]  # an affine map keeps a conic one
    steps = np.diff(places, axis=0)
    senses = np.sign(steps[:-1, 0] * steps[1:, 1] - steps[:-1, 1] * steps[1:, 0])
    ratios = lengths[1:] / lengths[:-1]
    tolerance = _ON_A_CONIC * lengths.min()
    if abs(senses.sum()) < 4 or max(*ratios, *1 / ratios) > _GRADING or spreads[2] > tolerance:
        return None

    def terms(at: Floats) -> Floats:
        x, y = at.T
        return np.column_stack([x * x, x * y, y * y, x, y, np.ones(len(at))])

    a, b, c, d, e, _ = conic = np.linalg.svd(terms(places))[2][-1]

    def corrections(at: Floats) -> Floats:
        """Newton's step onto the conic, in true lengths."""
        slopes = (at @ [[2 * a, b], [b, 2 * c]] + [d, e]) / spreads[:2]
        return np.asarray(-slopes * (terms(at) @ conic / np.sum(slopes**2, axis=1))[:, None])

    if np.abs(corrections(places)).max() > tolerance:
        return None
    middles = places[:-1] + steps / 2
    for _ in range(6):
        middles += corrections(middles) / spreads[:2]
    return np.asarray(centre + middles * spreads[:2] @ axes[:2])
