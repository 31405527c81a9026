"""Find which temperatures in a formula are points on a scale, and which are differences.

`80 degC` is typed for both. A formula of points is sound if it does not depend on where the scale
has its zero: raise every point by a degree, and a difference or a stress stays as it is, while a
temperature rises by that degree. The likeliest choice that passes this test is taken, and its
points are brought to one scale in the formula itself, so that the report shows the conversion.

A value stays the figure on its own scale, in kelvin-sized degrees: 150 °C is held as 150.
"""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from itertools import combinations, product

from proofstress import units
from proofstress.handcalc.expression import Constant, Expression, Operation, Variable
from proofstress.inputs.terms import (
    Measured,
    Parameter,
    dimension,
    literal,
    measures,
    rewritten,
    spelled,
)

_NAMES_A_DIFFERENCE = re.compile(
    r"[dD]_?(T|[tT]heta|θ|[tT]emp)|d_?t(\d|_|$)|[dD]elta|DELTA|Δ"
    r"|(.*_)?(rise|drop|diff|difference|range)\d*$"
)
_ZERO_TYPED_WITHIN = 0.2  # K: handbooks round 273.15 to 273, and 459.67 to 460
_MOST_EXCEPTIONS = 3  # to the likeliest roles, before all count as differences


class Role(Enum):
    """Its value is how the figure moves when the zero of the scale drops by a degree."""

    POINT = 1
    DIFFERENCE = 0
    ZERO = -1  # the 273.15 K of an analyst who goes to the absolute scale by hand


Roles = Mapping[Expression, Role]


@dataclass(frozen=True)
class Resolved:
    expression: Expression
    scale: str = "K"
    is_difference: bool = False
    doubt: str = ""
    cautions: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Choice:
    roles: Roles
    cost: int
    scale: str  # to which its points are brought
    expression: Expression
    value: float
    slope: float  # of the value, when every point rises


def names_a_difference(name: str) -> bool:
    return bool(_NAMES_A_DIFFERENCE.match(name))


def resolve(formula: Expression, wanted: Role | None) -> Resolved:
    """`wanted` is what a temperature must be. A point that is wanted comes back in °C."""
    is_temperature = measures(formula, "K")
    wanted = wanted if is_temperature else Role.DIFFERENCE
    costs = {leaf: _costs(leaf) for leaf in _temperatures(formula)}
    if not costs:
        return Resolved(formula, is_difference=is_temperature)
    sound = [each for each in _choices(formula, costs) if _is_sound(each, is_temperature)]
    fitting = [each for each in sound if wanted is None or _gives(each, wanted)]
    if not fitting:
        raise ValueError(
            "It comes out as a difference of temperature, but a temperature is needed. Add the "
            f'one that it starts from, as in "20 degC + dT". {_doubts(formula)}'.strip()
        )
    best = fitting[0]
    if any(e.cost == best.cost and not _same(e, best) for e in fitting):
        raise ValueError(
            f"It cannot be told which of {_listed(best.roles)} is a temperature and which a "
            "difference. Type temperatures in degC, and differences in K with names such as dT."
        )
    cautions = tuple(_as_differences(formula, best))
    if wanted is Role.POINT:
        return Resolved(_on(best.expression, _scale_of(best), "degC"), "degC", cautions=cautions)
    doubt = _doubt(best, sound) if wanted is None else ""
    if doubt and any(_scale(e) != "K" for e in best.roles) and not best.slope:
        cautions += (f"{doubt} If one is a difference, start its name with dT.",)
    is_difference = is_temperature and not best.slope and not _is_absolute(best)
    return Resolved(best.expression, _scale_of(best), is_difference, doubt, cautions)


def _scale(leaf: Expression) -> str | None:
    return units.scale_of(leaf.unit) if isinstance(leaf, Constant | Variable) else None


def _temperatures(node: Expression) -> Iterator[Expression]:
    if not isinstance(node, Operation):
        yield from [node] * bool(_scale(node))
        return
    first, last = node.operands[0], node.operands[-1]
    # T/(1 degC) is the figure on the thermometer, as an empirical formula wants it.
    if node.name != "/" or not isinstance(last, Constant) or not _shares_scale(first, last):
        for operand in node.operands:
            yield from _temperatures(operand)


def _shares_scale(first: Expression, second: Expression) -> bool:
    return _scale(first) == _scale(second) and _scale(first) in ("degC", "degF")


def _costs(leaf: Expression) -> dict[Role, int]:
    """The roles that it can have, the likeliest first, each with how unlikely it is."""
    value, scale = leaf.evaluate({}), _scale(leaf)
    if isinstance(leaf, Parameter) and leaf.is_difference:
        return {Role.DIFFERENCE: 0}
    if _zero_of(leaf):
        return {Role.ZERO: 0, Role.POINT: 1, Role.DIFFERENCE: 2}
    if scale != "K":
        return {Role.POINT: 0, Role.DIFFERENCE: 2 if isinstance(leaf, Constant) else 3}
    if value < units.COLDEST_IN_KELVIN:
        return {Role.DIFFERENCE: 0}
    return {Role.POINT: 0, Role.DIFFERENCE: 1}


def _zero_of(leaf: Expression) -> str | None:
    """The scale whose zero it is: 273.15 K or 459.67 degF."""
    scale = {"K": "degC", "degF": "degF"}.get(_scale(leaf) or "")
    is_zero = scale and abs(leaf.evaluate({}) - units.ZEROS[scale]) < _ZERO_TYPED_WITHIN
    return scale if is_zero else None


def _choices(formula: Expression, costs: Mapping[Expression, Mapping[Role, int]]) -> list[_Choice]:
    """The likeliest first."""
    likeliest = {leaf: next(iter(roles)) for leaf, roles in costs.items()}
    open_ = [leaf for leaf, roles in costs.items() if len(roles) > 1]
    candidates = [
        likeliest | dict(zip(leaves, roles, strict=True))
        for count in range(1 + (_MOST_EXCEPTIONS if len(open_) <= 10 else 1))
        for leaves in combinations(open_, count)
        for roles in product(*(list(costs[leaf])[1:] for leaf in leaves))
    ]
    candidates.append(dict.fromkeys(costs, Role.DIFFERENCE))
    choices = [
        _choice(formula, roles, sum(costs[leaf][role] for leaf, role in roles.items()))
        for roles in candidates
    ]
    return sorted(choices, key=lambda each: each.cost)


def _choice(formula: Expression, roles: Roles, cost: int) -> _Choice:
    points = {leaf: _scale(leaf) or "" for leaf, role in roles.items() if role is Role.POINT}
    zeros = {_zero_of(leaf) or "" for leaf, role in roles.items() if role is Role.ZERO}
    scales = zeros or set(points.values()) or {"K"}
    scale = scales.pop() if len(scales) == 1 else "degC"
    expression = rewritten(
        formula, lambda node: _on(node, points[node], scale) if node in points else None
    )
    value, slope = _value_and_slope(expression, roles)
    is_lone_zero = zeros and not points
    return _Choice(roles, cost, scale, expression, value, math.nan if is_lone_zero else slope)


def _on(point: Expression, own: str, scale: str) -> Expression:
    """A point on its own scale, as one on another."""
    if not (shift := units.ZEROS[own] - units.ZEROS[scale]):
        return point
    unit = "degF" if "degF" in (own, scale) else "K"
    offset = literal(abs(shift) / units.size_of(unit), unit)
    return Measured("+" if shift > 0 else "-", (point, offset), dimension(point))


def _value_and_slope(node: Expression, roles: Roles) -> tuple[float, float]:
    """Forward differentiation. The slope is NaN where the formula is not linear in its points."""
    if not isinstance(node, Operation):
        return node.evaluate({}), roles.get(node, Role.DIFFERENCE).value
    values, slopes = zip(*(_value_and_slope(each, roles) for each in node.operands), strict=True)
    try:
        value = Operation(node.name, tuple(map(Constant, values))).evaluate({})
    except (ArithmeticError, ValueError):
        value = math.e  # a field may be undefined at our trial place; any figure serves
    if not any(slopes):
        return value, 0.0
    if node.name in ("+", "-"):
        slope = slopes[0] + slopes[1] * (1 if node.name == "+" else -1)
        return value, 0.0 if abs(slope) < 1e-9 * abs(slopes[0]) else slope
    if node.name == "negate":
        return value, -slopes[0]
    if node.name == "abs":
        return value, slopes[0] * math.copysign(1, values[0])
    if node.name in ("min", "max") and value in values:
        return value, slopes[values.index(value)]
    if node.name == "*" and not all(slopes):
        return value, slopes[0] * values[1] + slopes[1] * values[0]
    if node.name == "/" and not slopes[1] and values[1]:
        return value, slopes[0] / values[1]
    return value, math.nan


def _is_sound(choice: _Choice, is_temperature: bool) -> bool:
    return choice.slope == 0 or (is_temperature and math.isclose(choice.slope, 1))


def _is_absolute(choice: _Choice) -> bool:
    """Whether the analyst has brought it to the absolute scale by hand."""
    by_hand = Role.ZERO in choice.roles.values()
    return by_hand and not choice.slope and choice.value >= units.COLDEST_IN_KELVIN


def _gives(choice: _Choice, wanted: Role) -> bool:
    return bool(choice.slope) or _is_absolute(choice) if wanted is Role.POINT else not choice.slope


def _scale_of(choice: _Choice) -> str:
    return choice.scale if choice.slope else "K"


def _same(first: _Choice, second: _Choice) -> bool:
    if first.slope and second.slope:
        zeros = units.ZEROS[first.scale] - units.ZEROS[second.scale]
        return math.isclose(first.value + zeros, second.value, abs_tol=1e-9)
    return math.isclose(first.value, second.value)


def _as_differences(formula: Expression, choice: _Choice) -> Iterator[str]:
    """Question each figure in °C or °F that the choice takes for a difference."""
    demoted = [
        leaf
        for leaf, role in choice.roles.items()
        if role is Role.DIFFERENCE and Role.POINT in _costs(leaf) and not _zero_of(leaf)
    ]
    relative = [leaf for leaf in demoted if _scale(leaf) != "K"]
    if not relative:
        return
    if doubts := _doubts(formula):
        raise ValueError(f"{doubts} That does not fit here. Start each difference's name with dT.")
    if choice.slope:  # one is added to another, so that one of them has to be a difference
        return
    points = {**choice.roles, **dict.fromkeys(relative, Role.POINT)}
    for leaf in choice.roles:
        is_cold = _scale(leaf) == "K" and 0 < leaf.evaluate({}) < units.COLDEST_IN_KELVIN
        if is_cold and not (isinstance(leaf, Parameter) and leaf.is_difference):
            cold = {**points, leaf: Role.POINT}
            if _is_sound(_choice(formula, cold, 0), measures(formula, "K")):
                raise ValueError(_too_cold(leaf))
    named = [leaf for leaf in relative if isinstance(leaf, Variable)]
    if not named:
        return
    first, scale = spelled(named[0]), _scale(named[0]) or ""
    zero = spelled(_on(named[0], scale, "K"))
    advice = (
        f"For the absolute temperature, type ({zero}); for a rise, take the starting temperature "
        f"from it. If {first} is a difference, type it in K, or start its name with dT."
    )
    if (
        len({_scale(leaf) for leaf in demoted if leaf in relative or isinstance(leaf, Variable)})
        > 1
    ):
        raise ValueError(f"{_listed(demoted)} count from different zeros. {advice}")
    if math.isnan(_value_and_slope(formula, points)[1]) and _is_raised_or_divides(formula, named):
        raise ValueError(f"{first} counts from 0 {units.pretty(scale)}, not from 0 K. {advice}")
    yield (
        f"{first} counts as a difference of {units.show(named[0].value, 'K')} here, as if it were "
        f"measured from 0 {units.pretty(scale)}. {advice}"
    )


def _is_raised_or_divides(node: Expression, points: list[Variable]) -> bool:
    """As in the laws of gases, radiation and creep. A sum of such terms may be a fit in °C."""
    if not isinstance(node, Operation):
        return False
    if node.name == "/" and _is_factor(node.operands[1], points):
        return True
    if node.name == "^" and node.operands[0] in points and node.operands[1].evaluate({}) == 4:
        return True
    return any(_is_raised_or_divides(each, points) for each in node.operands)


def _is_factor(node: Expression, points: list[Variable]) -> bool:
    if isinstance(node, Operation) and node.name == "*":
        return any(_is_factor(each, points) for each in node.operands)
    return node in points


def _too_cold(leaf: Expression) -> str:
    celsius = units.figure(leaf.evaluate({}) - units.ZEROS["degC"], 5)
    return (
        f"{spelled(leaf)} can be a difference, or the temperature {celsius} °C. For the "
        f'temperature, type "{celsius} degC". If all are differences, type them in K.'
    )


def _doubt(best: _Choice, sound: list[_Choice]) -> str:
    """How it was read, if it could as well be a point as a difference, and the figure differs."""
    if best.slope:
        colds = (
            leaf
            for leaf, role in best.roles.items()
            if role is Role.DIFFERENCE
            and _scale(leaf) == "K"
            and not (isinstance(leaf, Parameter) and leaf.is_difference)
            and _value_and_slope(best.expression, {**best.roles, leaf: Role.POINT})[1] == 0
        )
        return next(map(_too_cold, colds), "") if best.scale != "K" else ""
    points = [leaf for leaf, role in best.roles.items() if role is Role.POINT]
    has_rival = any(each.slope and each.cost <= best.cost + 1 for each in sound)
    # 293.15 K is a whole number of degrees Celsius, which no difference is typed to be.
    kelvins = [leaf.evaluate({}) - units.ZEROS["degC"] for leaf in points if _scale(leaf) == "K"]
    is_plain = all(abs(each - round(each)) < 1e-6 for each in kelvins)
    if has_rival and not is_plain and not _is_absolute(best):
        return f"{_listed(points)} are read as temperatures, so that it is their difference."
    return ""


def _doubts(formula: Expression) -> str:
    used = dict.fromkeys(each for each in formula.variables() if isinstance(each, Parameter))
    return " ".join(f"In {each.label}, {each.doubt}" for each in used if each.doubt)


def _listed(leaves: Roles | list[Expression]) -> str:
    return " and ".join(map(spelled, leaves))
