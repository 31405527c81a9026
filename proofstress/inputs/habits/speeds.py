"""A speed of rotation counts as rad/s. Handbooks take it in turns a minute, or turns a second."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from proofstress import units
from proofstress.handcalc.expression import Expression, Variable
from proofstress.inputs.habits.products import Habit, Number, Origin, Product, number, written
from proofstress.inputs.terms import (
    dimension,
    measures,
    spelled,
    typed_unit,
    typed_words,
)

_ROUNDED = 0.0035  # handbooks print 2π/60 as 0.105, and its square as 0.011
_EXACT = 1e-9
_RPM = math.tau / 60
# Torque from power and rpm: hp to lbf·in and lbf·ft; PS to kgf·m and kgf·cm; kW to kgf·m and
# kgf·cm; hp and PS to N·m.
_TORQUE_FROM_POWER = 63025, 5252, 716.2, 71620, 974, 97400, 7121, 7024
# Inches to feet, prefixes, and horsepower in kgf·m or lbf·ft, a second or a minute.
_BESIDE_TURNS = 12, 100, 1e3, 1e-3, 1e6, 75, 4500, 550, 33000, 396000
_FEWEST_TEETH = 7  # on a pinion
_HIGHEST_POWER = 3  # of a speed in any law: that of a fan
_NAMES_RADIANS = "omega", "Omega", "ω", "Ω"


def habits(product: Product) -> Iterator[Habit]:
    power = _power(product)
    if product.sets_its_unit("s", "1/s") or abs(power) > _HIGHEST_POWER:
        return
    if power:
        yield from _from_minutes(product, power)
        yield from _from_turns(product, power)
        yield from _as_frequency(product)
    if power or measures(product.root, "1/s"):
        yield from _to_minutes(product, power or 1)


def _speeds(product: Product) -> list[Expression]:
    return [node for node, _ in product.quantities if _own_power(node)]


def _power(product: Product) -> float:
    """With which speeds stand in it."""
    return sum(power * _own_power(node) for node, power in product.quantities)


def _own_power(node: Expression) -> float:
    """n1^2 - n2^2 counts twice. An acceleration that is typed in rpm/s counts once."""
    if set(dimension(node)) != {"[time]"} or dimension(node)["[time]"] > 0:
        return 0
    return 1 if typed_unit(node) else float(-dimension(node)["[time]"])


def _twice(product: Product, group: Sequence[Number], instead: Sequence[Number] | None) -> Habit:
    speeds = _speeds(product)
    subject = f"{spelled(speeds[0])} counts" if speeds else "A speed of rotation counts"
    is_typed = group[0].origin is not Origin.NAMED and not _may_be_teeth(product, group)
    return Habit(
        f"{subject} as rad/s already, whatever its unit, so {written(group)} converts it again.",
        is_typed,
        group,
        instead,
        "For gears, make their ratio a parameter." * _is_round(group),
    )


def _may_be_teeth(product: Product, group: Sequence[Number]) -> bool:
    """n*20/60."""
    others = [each for each in product.numbers if each not in group]
    return (
        len(product.quantities) == 1
        and _is_round([*group, *others])
        and any(e.value >= _FEWEST_TEETH and e.power * group[0].power < 0 for e in others)
    )


def _is_round(group: Sequence[Number]) -> bool:
    return all(each.value.is_integer() and each.value < 100 for each in group)


def _with_prefixes(product: Product, factor: float) -> Iterator[Sequence[Number]]:
    """Handbooks fold a change from mm to m, or from kW to W, into the same number."""
    groups = [
        group
        for thousands in (0, 1, -1, 2, -2)
        for group in product.conversions(factor * 1e3**thousands, _ROUNDED)
        # A number without π or many digits, such as 105, is no rounding of this factor.
        if not all(_is_short(each.value) for each in group) or thousands == 0
    ]
    yield from sorted(groups, key=len, reverse=True)


def _is_short(value: float) -> bool:
    return float(f"{value:.2g}") == value


def _from_minutes(product: Product, power: float) -> Iterator[Habit]:
    """2*pi*n/60, pi*d*n/60000, 9550*P/n and n/60."""
    for factor, instead in ((_RPM, []), (_RPM / 2, [number(2, -power)])):
        for group in _with_prefixes(product, factor**power):
            if len(group) == 1 or not all(_is_short(each.value) for each in group):
                yield _twice(product, group, instead)
    if abs(power) == 1 and any(measures(node, "W", "N*m") for node, _ in product.quantities):
        for factor in _TORQUE_FROM_POWER:
            for group in product.conversions(factor**-power, _ROUNDED):
                yield from [_twice(product, group, [])] * (len(group) == 1)
    # Feet a minute from a diameter in inches, and a flywheel's energy as J*n^2/182.4.
    for like, own, factor in (("m/s", 1, math.pi / 12), ("J", 2, _RPM**2 / 2)):
        for group in product.conversions(factor, _ROUNDED) if measures(product.root, like) else ():
            if power == own and len(group) == 1:
                yield _twice(product, group, [number(2, -1)])
    for factor in (1 / 60, 1 / 60_000):
        for group in _sixties(product, factor**power):
            yield _twice(product, group, _per_turn(power))


def _sixties(product: Product, factor: float) -> Iterator[Sequence[Number]]:
    """One number that is typed here: several round ones, or a named one, are gears."""
    for group in product.conversions(factor, _EXACT):
        if len(group) == 1 and group[0].origin is Origin.HERE:
            yield group


def _per_turn(power: float) -> list[Number]:
    return [number(2, -power), number(math.pi, -power)]


def _to_minutes(product: Product, power: float) -> Iterator[Habit]:
    """30/pi*sqrt(k/m), 60*v/(pi*d) and 60/n."""
    for factor, instead in ((1 / _RPM, []), (2 / _RPM, [number(2, power)])):
        for group in product.conversions(factor**power, _ROUNDED):
            has_pi = any(each.is_pi or not _is_short(each.value) for each in group)
            if has_pi and (product.power_of_pi == -power or len(group) == 1):
                yield _twice(product, group, instead)
    counts_turns = any(map(_counts_turns, _speeds(product)))
    for group in _sixties(product, 60**power):
        yield _twice(product, group, _per_turn(power) if counts_turns else None)


def _counts_turns(node: Expression) -> bool:
    """Whether it was typed in turns, under a name that does not say radians."""
    if isinstance(node, Variable) and node.label.startswith(_NAMES_RADIANS):
        return False
    return bool(typed_words(node) & {"rpm", "rev"})


def _name_in_turns(product: Product) -> str:
    return spelled(next(filter(_counts_turns, _speeds(product))))


def _is_in_turns(product: Product) -> bool:
    renamed = any(each.label.startswith(_NAMES_RADIANS) for each in product.root.variables())
    return any(map(_counts_turns, _speeds(product))) and not renamed


def _from_turns(product: Product, power: float) -> Iterator[Habit]:
    """2*pi*n and pi*d*n, which take turns a second."""
    if not _is_in_turns(product) or product.power_of_pi / power < 1:
        return
    # A speed, a velocity, a torque or a power from one other quantity has no π of its own.
    count = sum(bool(dimension(node)) for node, _ in product.quantities)
    is_simple = count <= 2 and measures(product.root, "1/s", "m/s", "N*m", "W")
    is_squared = abs(power) == 2 and product.power_of_pi == power
    reason = f"{_name_in_turns(product)} counts as rad/s already, not as turns a second"
    # They have to go too, or the line that is offered would be wrong.
    own = [each for each in product.numbers if each.origin is Origin.HERE]
    others = [each for each in own if is_simple and each.value in _BESIDE_TURNS]
    minutes = "".join(
        f"If {spelled(each.node)} converts minutes, take it out too."
        for each in product.numbers
        if each.origin is Origin.NAMED and each.value in (30, 60)
    )
    meant = "If it is, give the speed a name that starts with omega."
    is_sure = is_simple or is_squared
    for group in product.conversions(math.tau**power, _ROUNDED):
        if not all(_is_short(each.value) for each in group):
            again = f"{reason}, so {written(group)} converts it again."
            yield Habit(again, is_sure, [*group, *others], [], minutes if is_sure else meant)
    for group in product.conversions(math.pi**power, _ROUNDED) if is_sure else ():
        again, half = f"{reason}, so pi converts it again.", [number(2, -power)]
        yield Habit(again, is_simple, [*group, *others], half, minutes if is_simple else meant)


def _as_frequency(product: Product) -> Iterator[Habit]:
    """2*pi*omega. It can be meant, by one who typed a frequency with the unit rad/s."""
    (speed, power), *others = product.quantities
    if not others and power == product.power_of_pi == 1 and typed_words(speed) & units.ANGLES:
        for group in product.conversions(math.tau, _ROUNDED):
            habit = _twice(product, group, [])
            yield replace(habit, is_certain=bool(typed_words(speed) & {"rpm", "rev"}))


def miscounts(product: Product, like: str | None) -> Iterator[Habit]:
    """Of a whole formula: radians where turns are meant, or turns where radians are needed."""
    power = _power(product)
    if like == "rad/s" and product.power_of_pi == -1 and not product.sets_its_unit("s", "1/s"):
        yield Habit(
            "It divides by pi, as a count of turns a second does, but it is taken as rad/s. If it "
            "counts turns, multiply it by 2*pi.",
            is_certain=False,
        )
    has_angle = any(
        typed_unit(node) and not units.dimension_of(typed_unit(node)) and typed_unit(node) != "%"
        for node, _ in product.quantities
    )
    if not _is_in_turns(product) or product.power_of_pi or has_angle:
        return
    has_time = any(measures(node, "s") for node, _ in product.quantities)
    if (power == 1 and has_time and measures(product.root, "1")) or (
        power == -1 and measures(product.root, "s")
    ):
        name = _name_in_turns(product)
        yield Habit(
            f"{name} counts radians, not turns. To count turns, type {name}/(2*pi); if radians are "
            "meant, give the speed a name that starts with omega.",
            is_certain=False,
        )
