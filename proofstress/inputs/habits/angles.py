"""An angle counts as radians. Handbooks and calculators take it in degrees."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from proofstress import units
from proofstress.handcalc.expression import Expression, Operation
from proofstress.inputs.grammar import CIRCULAR, INVERSE_CIRCULAR
from proofstress.inputs.habits.products import (
    Habit,
    Number,
    Origin,
    Product,
    number,
    product_at,
    written,
)
from proofstress.inputs.terms import dimension, spelled, terms_of, typed_unit

_ROUNDED = 0.003  # handbooks print π/180 as 0.0175
_DEGREE = math.pi / 180
_LIKE_TERMS = "+", "-", "min", "max", "abs"
# A round figure of radians is rare from 2 up. From 10 up, past a turn and a half, it is not meant.
_DOUBTFUL_RADIANS, _IMPOSSIBLE_RADIANS, _FULL_TURN = 2, 10, 360


def habits(product: Product) -> Iterator[Habit]:
    if (power := _power(product)) and not product.sets_its_unit("1"):
        yield from _from_degrees(product, power)
    for operation in product.own:
        terms = [product_at(each) for each in terms_of(operation)]
        if operation.name in CIRCULAR:
            yield from _degrees_as_radians(terms[0])
        elif operation.name in _LIKE_TERMS and any(_is_an_angle(each) for each in terms):
            for term in terms:  # 2 + a is at home in the theory of plasticity; 90 - a is not
                yield from (each for each in _degrees_as_radians(term) if each.is_certain)


def _is_an_angle(term: Product) -> bool:
    """Alone, halved or doubled. With another coefficient it may be a term of a fit."""
    is_plain = all(each.value in (1, 2, 0.5) for each in term.numbers)
    return is_plain and len(term.quantities) == 1 and _power(term) == 1 and not dimension(term.root)


def _power(product: Product) -> float:
    """With which angles stand in it. One that the analyst turned into degrees is a number."""
    power = sum(power * _own_power(node) for node, power in product.quantities)
    return 0 if power and _has(product, _DEGREE**-power) else power


@lru_cache(4096)  # each parameter would else be searched again by all below it
def _own_power(node: Expression) -> float:
    if isinstance(node, Operation):
        terms = terms_of(node) if node.name in _LIKE_TERMS else ()
        powers = (_power(product_at(each)) for each in terms)
        return node.name in INVERSE_CIRCULAR or next(filter(None, powers), 0)
    unit = typed_unit(node) or "1"
    return units.normalise(unit) in ("rad", "mrad", "rev") or units.power_of("deg", unit)


def _has(product: Product, factor: float) -> bool:
    return any(product.groups(factor, _ROUNDED))


def _from_degrees(product: Product, power: float) -> Iterator[Habit]:
    """a*pi/180, a/57.3, pi*d*a/360 and a/360."""
    half, per_pi = number(2, -power), number(math.pi, -power)
    angle = next(spelled(node) for node, _ in product.quantities if _own_power(node))
    for factor, within, instead in (
        (_DEGREE, _ROUNDED, []),
        (_DEGREE / 2, _ROUNDED, [half]),
        (1 / 360, 1e-9, [half, per_pi]),
        (1 / 180, 1e-9, [per_pi]),
    ):
        for group in product.conversions(factor**power, within):
            if len(group) == 1 or any(each.is_pi for each in group):
                yield Habit(
                    f"{angle} counts as radians already, whatever its unit, so {written(group)} "
                    "converts it again.",
                    group[0].origin is not Origin.NAMED,
                    group,
                    instead,
                )


def _degrees_as_radians(term: Product) -> Iterator[Habit]:
    """sin(30), 90 - a, and tan(a) after a = atan(x)*180/pi."""
    text = spelled(term.root)
    if _has(term, 1 / _DEGREE) and not _has(term, _DEGREE) and not term.sets_its_unit("1"):
        groups = term.groups(1 / _DEGREE, 1e-3)
        if any(any(e.is_pi for e in group) or _is_typed_alone(group) for group in groups):
            yield Habit(
                f"{text} has been turned into degrees by 180/pi, but counts as radians here. Take "
                "the 180/pi out.",
                is_certain=True,
            )
    if any(_is_measured(node) for node, _ in term.quantities):
        for operation in term.own if len(term.quantities) == 1 and not term.numbers else ():
            for each in terms_of(operation) if operation.name in _LIKE_TERMS else ():
                yield from _degrees_as_radians(product_at(each))
        return
    try:
        size = abs(term.root.evaluate({}))
    except (ArithmeticError, ValueError):
        return
    is_whole = all(each.value.is_integer() for each in term.numbers)
    divides_a_turn = is_whole and any(
        (each.value, each.power) in ((180, 1), (_FULL_TURN, 1)) for each in term.numbers
    )
    is_round = (4 * size).is_integer() or divides_a_turn
    is_short = size >= _IMPOSSIBLE_RADIANS and round(size, 1) == size  # 17.3, but not 10.996
    if _DOUBTFUL_RADIANS <= size <= _FULL_TURN and (is_round or is_short):
        yield Habit(
            f'{text} has no unit, and counts as {size:g} radians. Give it one: "{size:g} deg", or '
            f'"{size:g} rad" if that is meant.',
            is_certain=is_round and size >= _IMPOSSIBLE_RADIANS,
        )


def _is_typed_alone(group: Sequence[Number]) -> bool:
    return len(group) == 1 and group[0].origin is not Origin.NAMED


def _is_measured(node: Expression) -> bool:
    """Whether it is more than a sum of bare numbers."""
    if isinstance(node, Operation) and node.name in ("+", "-"):
        terms = map(product_at, terms_of(node))
        return any(_is_measured(each) for term in terms for each, _ in term.quantities)
    return True
