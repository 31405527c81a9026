"""How the bodies of a file hang together, once they are bonded."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice
from typing import Any

import numpy as np

from proofstress.geometry.drawing import Entity, box_around, linked

Bodies = Mapping[str, Sequence[Entity]]


def _pieces(gmsh: Any, bodies: Bodies, by_points: bool) -> dict[str, int]:
    """The piece of each body, where those that share a face hang together, or even a point."""
    rims = {
        name: gmsh.model.getBoundary(own, False, False, by_points) for name, own in bodies.items()
    }
    return {name: number for number, piece in enumerate(linked(rims)) for name in piece}


def near_misses(gmsh: Any, bodies: Bodies, gap: float) -> Iterator[tuple[str, str]]:
    """Bodies that nothing joins, though they are no farther apart than this."""
    piece_of = _pieces(gmsh, bodies, by_points=True)
    boxes = {name: box_around(gmsh, own) for name, own in bodies.items()}
    for first, second in combinations(bodies, 2):
        low, high = np.stack([boxes[first], boxes[second]], axis=1)
        if piece_of[first] != piece_of[second] and np.all(low.max(0) <= high.min(0) + gap):
            pairs = ((*one, *other) for one in bodies[first] for other in bodies[second])
            if any(0 <= gmsh.model.occ.getDistance(*pair)[0] <= gap for pair in pairs):
                yield first, second


def _hinges(gmsh: Any, bodies: Bodies) -> Iterator[tuple[str, str]]:
    """Bodies that are joined along a line or at a point, and by nothing wider."""
    piece_of = _pieces(gmsh, bodies, by_points=False)
    points = {n: {*gmsh.model.getBoundary(own, False, False, True)} for n, own in bodies.items()}
    for first, second in combinations(bodies, 2):
        if piece_of[first] != piece_of[second] and points[first] & points[second]:
            yield first, second


def cautions_on_hinges(gmsh: Any, bodies: Bodies) -> list[str]:
    """On the first of them."""
    return [
        f"{first} and {second} are joined only along a line or at a point. Such a joint "
        "is a hinge, and its stress and stiffness depend on the mesh."
        for first, second in islice(_hinges(gmsh, bodies), 1)
    ]
