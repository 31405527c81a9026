"""From one quantity's values on a series of meshes to a value with an error bar."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict

Convergence = Literal["converged", "unconverged", "singular", "unchecked"]

SAFETY = 1.25  # Roache's factors, where the order has been observed
_SAFETY_WITHOUT_ORDER = 3.0  # and where it has not
# Stress converges at order 2 on quadratic elements, so a higher observed order is luck. The lower
# bound gives a series that does not contract a bar of about twelve times its last step.
_ORDERS = 0.25, 2.0
_ROUND_OFF = 1e-8  # of the value: the tolerance of the linear solver
# Below this share of the value, what changes from mesh to mesh is mostly the luck of the meshing.
_LUCK = 2e-4
_SAFETY_BY_THE_FIELD = 1.75  # its error falls faster than the true one, by up to this factor
_TELLING = 1.5  # the least fall of the field's error over three meshes that noise cannot feign


class MeshLevel(BaseModel):
    """One mesh of a refinement."""

    model_config = ConfigDict(
        frozen=True, allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True
    )

    relative_size: float
    """Element size, against the first mesh's."""
    elements: int
    unknowns: int
    residual: float
    """The worst force out of balance in any solve, as a share of the forces at play."""
    iterations: int
    """Of the contact or the linear solver, over all solves."""
    study: str | None = None
    """Which study it belongs to, if the case has several."""


@dataclass(frozen=True)
class GridIndex:
    """Observed order, extrapolated value, and the index as a share of the finest value."""

    order: float
    extrapolated: float
    index: float


@dataclass(frozen=True)
class LeftOut:
    """A zone that a peak does not count."""

    description: str
    points: tuple[tuple[float, ...], ...]  # its corners, or in a solid its hottest point
    radius: float
    is_singular: bool


@dataclass(frozen=True)
class Estimate:
    """A FEM quantity in internal units. `value` is the finest mesh's, if it has earned a bar."""

    convergence: Convergence
    levels: tuple[float, ...]  # coarsest first
    value: float | None = None
    error: float | None = None
    grid: GridIndex | None = None
    location: tuple[float, ...] | None = None
    note: str = ""
    replaced_by: str | None = None
    step: str = ""  # in which a peak is greatest
    left_out: tuple[LeftOut, ...] = ()


@dataclass(frozen=True)
class FieldErrors:
    """What the stress field itself says of a quantity's error."""

    fall: float  # the factor by which it has fallen over the last three meshes
    least: float  # the least bar, lest the steps be small by chance


def grid_index(sizes: Sequence[float], values: Sequence[float]) -> GridIndex | None:
    """The grid convergence index of Celik et al. (2008), from three meshes, coarsest first.

    Its order is positive for a diverging series too, so it cannot decide convergence alone.
    """
    (coarse, medium, fine), (first, second, last) = sizes, values
    if first == second or second == last or last == 0:
        return None
    r21, r32, ratio = medium / fine, coarse / medium, (first - second) / (second - last)
    sign, correction, order = math.copysign(1.0, ratio), 0.0, 0.0
    for _ in range(200):
        before, order = order, abs(math.log(abs(ratio)) + correction) / math.log(r21)
        if not 1e-6 < order < 50:
            return None
        if abs(order - before) < 1e-10:
            step = (last - second) / (r21**order - 1)
            return GridIndex(order, last + step, SAFETY * abs(step / last))
        correction = math.log((r21**order - sign) / (r32**order - sign))
    return None


def estimate(
    sizes: Sequence[float],
    values: Sequence[float],
    tolerance: float,
    least_scale: float = 0.0,
    least_error: float = 0.0,
    highest_order: float = _ORDERS[1],
    field: FieldErrors | None = None,
) -> Estimate:
    """Judge a series. A value under `least_scale` is held to the tolerance of that scale."""
    levels = tuple(map(float, values))
    if len(levels) < 3:
        return Estimate("unconverged", levels, note="Fewer than three meshes gave a value.")
    first, second, last = levels[-3:]
    before, latest = second - first, last - second
    scale = max(abs(last), least_scale)
    noise = max(abs(before), abs(latest)) <= _ROUND_OFF * scale
    wander = min(_LUCK * scale, _SAFETY_WITHOUT_ORDER * (abs(before) + abs(latest)))
    if len(levels) > 3:  # three meshes can agree by chance, so the step before them counts too
        ratio, earlier = sizes[-3] / sizes[-1], abs(first - levels[-4])
        wander = max(
            wander, earlier / ratio ** _ORDERS[1] / ((sizes[-2] / sizes[-1]) ** _ORDERS[1] - 1)
        )
    by_order = _error_bar(sizes[-3:], before, latest, highest_order)
    if len(levels) > 3 and (first - levels[-4]) * before < 0 and highest_order == _ORDERS[1]:
        # It has just swung, so two like steps are the luck of the meshing, and no slow convergence.
        by_order = min(by_order, _SAFETY_WITHOUT_ORDER * max(abs(before), abs(latest)))
    contracts, by_travel = abs(latest) < abs(before), _SAFETY_WITHOUT_ORDER * abs(last - first)
    if before * latest > 0 and not contracts and by_travel <= tolerance * scale:
        # No order of convergence makes steps grow. So far under the tolerance, they are noise.
        by_order = min(by_order, by_travel)
    if field and not noise:
        if by_the_field := _by_the_field(levels[-3:], field):
            by_order, wander = by_the_field, min(wander, _LUCK * scale)  # its least bar stands in
        by_order = max(by_order, field.least)
    error = max(
        by_order,
        wander,
        _ROUND_OFF * scale,
        least_error,
    )
    grid = grid_index(sizes[-3:], levels[-3:]) if contracts and not noise else None
    if error <= tolerance * scale:
        return Estimate("converged", levels, last, error, grid)
    if contracts:
        return Estimate("unconverged", levels, last, error, grid)
    return Estimate("unconverged", levels, note="It moves as much with each finer mesh as before.")


def mapped(found: Estimate, function: Callable[[float], float]) -> Estimate:
    """What follows from a quantity, with the bar that follows from its bar."""
    levels = tuple(map(function, found.levels))
    if found.value is None:
        return Estimate(found.convergence, levels)
    value = function(found.value)
    ends = [function(found.value + side * (found.error or 0.0)) for side in (-1, 1)]
    error = None if found.error is None else max(abs(end - value) for end in ends)
    return Estimate(found.convergence, levels, value, error)


def _by_the_field(values: Sequence[float], field: FieldErrors) -> float | None:
    """Richardson's extrapolation, with the field's error in place of a power of the size."""
    if field.fall < _TELLING:
        return None
    spread, latest = max(values) - min(values), abs(values[-1] - values[-2])
    return max(_SAFETY_BY_THE_FIELD * spread / (field.fall - 1), latest / 2)


def _error_bar(sizes: Sequence[float], before: float, latest: float, highest: float) -> float:
    """The grid convergence index, widened where unstructured meshes can make it too small."""
    if before * latest <= 0:
        growing = abs(latest) > abs(before)
        return _SAFETY_WITHOUT_ORDER * abs(latest) if growing else SAFETY * abs(before)
    coarse, medium, fine = sizes

    def contraction(order: float) -> float:
        return float((coarse**order - medium**order) / (medium**order - fine**order))

    low, high = _ORDERS[0], highest
    for _ in range(40):
        order = (low + high) / 2
        low, high = (order, high) if contraction(order) < before / latest else (low, order)
    # Two meshes can agree by chance: the last step counts for no less than theory expects.
    step = max(abs(latest), abs(before) / contraction(highest))
    return float(SAFETY * step / ((medium / fine) ** order - 1))
