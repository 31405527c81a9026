"""Bare numbers that change one unit into another: 1000, 9.81, 25.4, 3.6, 5/9 and their like."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from proofstress import units
from proofstress.handcalc.expression import Expression
from proofstress.inputs.habits.products import Habit, Number, Origin, Product, number, written
from proofstress.inputs.terms import (
    Literal,
    dimension,
    literal,
    measures,
    spelled,
    typed_unit,
    typed_words,
)

_ROUNDED = 5e-4  # takes 9.81 and 4.45, but not a handbook's coefficients 0.225 and 0.454
_MEANT = "If it is, make the number a parameter."
_LENGTHS, _FORCES = ("mm", "mm^2", "mm^3", "mm^4"), ("N", "N*m", "N/mm", "MPa")
_WEIGHTS = ("kg", "kg/m", "kg/m^2", "kg/m^3", "m/s^2", *_FORCES, "N/m^3")
# L/1000 is a sound limit of deflection, and d/1000 a sound interference.
_NAMES_AN_ALLOWANCE = re.compile("allow|lim|tol|adm|zul|perm|interference|overlap", re.IGNORECASE)


@dataclass(frozen=True)
class _Change:
    between: str
    figures: tuple[float, ...]
    likes: tuple[str, ...]  # what it is applied to
    words: tuple[str, ...] | None  # the typed units that leave no doubt; None if none is needed


_CHANGES = (
    _Change("inches and millimetres", (25.4, 0.0254, 25.4**2, 25.4**3, 25.4**4), _LENGTHS, None),
    _Change("inches and metres", (39.37,), _LENGTHS, ("in", "inch")),
    _Change("feet and metres", (0.3048, 304.8, 3.281), _LENGTHS, ("ft",)),
    _Change("lbf and N", (4.4482, 4448.2, 0.22481), _FORCES, ("lbf", "kip")),
    _Change("lbf·ft and N·m", (1.3558, 0.73756), ("N*m",), ("lbf",)),
    _Change("lb and kg", (0.45359, 2.2046), ("kg",), ("lb",)),
    _Change("psi and MPa", (6.8948, 6894.8, 0.0068948, 145.04, 14.504), ("MPa",), ("psi", "ksi")),
    _Change("horsepower and watts", (745.7, 0.7457, 735.5, 0.7355, 1.341), ("W",), ("hp", "PS")),
    _Change("horsepower and lbf·ft", (550, 33000), ("W",), ("hp",)),
    _Change("km/h and m/s", (3.6, 3.6**2, 1 / 3.6), ("m/s",), ("km",)),
)
_GRAVITY = 9.80665, 9806.65
_ROUGH_GRAVITY = 9.8, 32.17, 32.2, 386.0, 386.4  # these can be a coefficient too
# Round factors, which tell only on a value that was typed in this unit, and only in this direction.
_FROM_TYPED = {"ft": (12,), "min": (60,), "h": (3600, 60), "bar": (0.1, 1e5), "cm": (10, 0.01)}
_FROM_TYPED |= {"daN": (10,), "percent": (0.01,)}
_PREFIXES = 1e3, 1e6, 1e9, 1e12
_WITH_A_MOMENT = 2, 4, 6, 8, 16, 32  # thousands, as in 2000*T/d and 32000*M/(pi*d^3)


def habits(product: Product, name: str) -> Iterator[Habit]:
    # In 9.81*100 N, the number is part of the value.
    named = [each for each in product.quantities if not isinstance(each[0], Literal)]
    if not named or product.sets_its_unit():
        return
    nodes = [node for node, _ in named]
    for figure in product.numbers:
        if figure.origin is not Origin.JUDGED:
            yield from _gravity(figure, nodes)
            yield from _foreign(figure, nodes)
        if figure.origin is Origin.HERE:
            yield from _from_typed(figure, named)
            yield from _prefix(product, figure, named, name)
    yield from _fahrenheit(product, nodes)


def _is(figure: Number, figures: tuple[float, ...]) -> bool:
    return any(abs(figure.value / each - 1) < _ROUNDED for each in figures)


def _again(node: Expression, figure: Number, between: str) -> str:
    return (
        f"{spelled(node)} carries its unit and needs no conversion, but {spelled(figure.node)} "
        f"looks like one {between}."
    )


def _gravity(figure: Number, nodes: list[Expression]) -> Iterator[Habit]:
    weights = [node for node in nodes if measures(node, *_WEIGHTS)]
    is_sure = _is(figure, _GRAVITY)
    if weights and (is_sure or _is(figure, _ROUGH_GRAVITY)):
        unit = {1: "m", 2: "ft", 3: "in", 4: "mm"}[len(str(int(figure.value)))]
        gravity = replace(figure, node=literal(figure.value, f"{unit}/s^2"))
        is_weight = figure.power > 0 and any(measures(e, "m/s^2", *_FORCES) for e in weights)
        fault = "is applied to what is no mass" if is_weight else "has no unit"
        yield Habit(
            f"{spelled(figure.node)} looks like gravity, but {fault}.",
            is_sure and figure.origin is not Origin.NAMED,
            [figure],
            [] if is_weight else [gravity],
        )


def _foreign(figure: Number, nodes: list[Expression]) -> Iterator[Habit]:
    for change in (each for each in _CHANGES if _is(figure, each.figures)):
        for node in (each for each in nodes if measures(each, *change.likes)):
            is_sure = change.words is None or bool(typed_words(node) & set(change.words))
            if figure.origin is not Origin.NAMED:
                reason = _again(node, figure, f"between {change.between}")
                yield Habit(reason, is_sure, [figure], [], "" if is_sure else _MEANT)
            elif change.words is None:
                yield Habit(_again(node, figure, f"between {change.between}"), False, [figure])


def _from_typed(figure: Number, named: list[tuple[Expression, float]]) -> Iterator[Habit]:
    for word, sizes in _FROM_TYPED.items():
        powers = {node: units.power_of(word, typed_unit(node)) for node, _ in named}
        power = sum(own * powers[node] for node, own in named)
        if 0 < abs(power) <= 4 and any(math.isclose(figure.factor, e**power) for e in sizes):
            reason = _again(next(filter(powers.get, powers)), figure, f"from {word}")
            is_sure = word == "percent"
            yield Habit(reason, is_sure, [figure], [], "" if is_sure else _MEANT)


def _prefix(
    product: Product, figure: Number, named: list[tuple[Expression, float]], name: str
) -> Iterator[Habit]:
    # What is left once like units have cancelled: 1e6*(C/P)^3 converts nothing.
    powers: Counter[str] = Counter()
    nodes: dict[str, Expression] = {}
    for node, power in named:
        if dimension(node)["[length]"] or dimension(node)["[mass]"]:
            unit = units.normalise(typed_unit(node)) if typed_unit(node) else str(dimension(node))
            powers[unit] += round(6 * power)  # in sixths, for roots
            nodes.setdefault(unit, node)
    left = [nodes[unit] for unit, power in powers.items() if power]
    if not left or _is_scientific(product, figure):
        return
    has_moment = any(measures(node, "N*m") for node in left)
    multiples = {each**side: 1 for each in _PREFIXES for side in (1, -1)}
    multiples |= {1e3 * each: each for each in _WITH_A_MOMENT * has_moment}
    for size, multiple in multiples.items():
        if math.isclose(figure.value, size):
            is_share = len(named) == 1 and measures(left[0], "mm") and figure.factor < 1
            if is_share and _NAMES_AN_ALLOWANCE.search(name):
                return
            # F_kN = F/1000 says what it is for.
            suffix = name.rpartition("_")[2] if "_" in name else ""
            is_sure = bool(suffix) and units.is_unit(suffix) and measures(product.root, suffix)
            instead = [number(multiple, figure.power)] * (multiple > 1)
            reason = _again(left[0], figure, "between prefixes, such as mm and m")
            yield Habit(reason, is_sure, [figure], instead, "" if is_sure else _MEANT)


def _is_scientific(product: Product, figure: Number) -> bool:
    """Whether it is the 10^-6 of 11.5*10^-6."""
    place = product.numbers.index(figure)
    before = product.numbers[place - 1] if place else None
    is_small_power = not isinstance(figure.node, Literal) and figure.value < 1
    return bool(is_small_power and before and before.origin is Origin.HERE and not before.is_pi)


def _fahrenheit(product: Product, nodes: list[Expression]) -> Iterator[Habit]:
    for node in (each for each in nodes if dimension(each)["[temperature]"]):
        for group in (*product.conversions(1.8, 1e-3), *product.conversions(1 / 1.8, 1e-3)):
            is_sure = sorted(each.value for each in group) == [5, 9]
            is_alone = len(group) == 1 and group[0].origin is Origin.HERE
            if is_sure or (is_alone and "degF" in typed_words(node)):
                reason = (
                    f"{spelled(node)} carries its unit and needs no conversion, but "
                    f"{written(group)} looks like one between °F and °C."
                )
                yield Habit(reason, is_sure, group, None, "" if is_sure else _MEANT)
