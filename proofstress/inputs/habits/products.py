"""A product taken apart into its bare numbers and its quantities, each with its power."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from itertools import combinations

from proofstress import units
from proofstress.handcalc.expression import Constant, Expression, Operation, Variable
from proofstress.inputs.terms import (
    Literal,
    Parameter,
    dimension,
    literal,
    measures,
    rewritten,
    spelled,
    typed_unit,
)

_MOST_IN_A_FACTOR = 4  # numbers that make up one conversion, as in 2*pi/(60*1000)
_MOST_NUMBERS = 14  # that are searched for one; no handbook's product has more
_WITH_ROUND_NUMBERS = math.pi, math.tau, math.pi**2, math.tau**2, 180 / math.pi


class Origin(Enum):
    HERE = auto()  # typed in this formula
    NAMED = auto()  # a parameter that is one number, such as a gear ratio
    CONSTANT = auto()  # in a parameter made of numbers alone, such as 2*pi/60
    JUDGED = auto()  # in a parameter with quantities, where it has been looked at already


@dataclass(frozen=True)
class Number:
    node: Expression
    value: float
    power: float
    origin: Origin

    @property
    def factor(self) -> float:
        return math.exp(max(-700.0, min(700.0, self.power * math.log(self.value))))

    @property
    def is_pi(self) -> bool:
        return abs(self.value / math.pi - 1) < 1e-3  # 3.14 too


@dataclass
class Product:
    root: Expression
    numbers: list[Number] = field(default_factory=list)
    quantities: list[tuple[Expression, float]] = field(default_factory=list)
    own: list[Operation] = field(default_factory=list)  # the sums and calls among its own factors

    @property
    def power_of_pi(self) -> float:
        squares = [e.power for e in self.numbers if abs(e.value / math.pi**2 - 1) < 1e-3]
        turns = [e.power for e in self.numbers if abs(e.value / math.tau - 1) < 1e-3]
        return sum(e.power for e in self.numbers if e.is_pi) + 2 * sum(squares) + sum(turns)

    def sets_its_unit(self, *likes: str) -> bool:
        """Whether it holds a value such as `1 rpm`, with which the analyst strips a unit off or
        puts one on. Its numbers are then the analyst's own business."""
        return any(
            isinstance(node, Literal)
            and math.isclose(node.value, units.size_of(node.typed_unit))
            and (measures(node, *likes) if likes else not measures(node, "K", "1/K"))
            for node, _ in self.quantities
        )

    def conversions(self, factor: float, within: float) -> Iterator[Sequence[Number]]:
        """Those groups that can be one. A named number is data, and is none with others."""
        for group in self.groups(factor, within):
            origins = {each.origin for each in group}
            is_split = Origin.JUDGED in origins and len(self.quantities) > 1
            if origins != {Origin.JUDGED} and not is_split and _is_one_factor(group):
                yield from [group] * (Origin.NAMED not in origins or len(group) == 1)

    def groups(self, factor: float, within: float) -> Iterator[Sequence[Number]]:
        """The sets of its numbers that multiply to a factor, the smallest first."""
        aim = math.log(factor)
        return (group for logarithm, group in self._groups if abs(logarithm - aim) < within)

    @cached_property
    def _groups(self) -> list[tuple[float, Sequence[Number]]]:
        numbers = [each for each in self.numbers if each.value != 1]
        if len(numbers) > _MOST_NUMBERS:
            numbers = [each for each in numbers if each.origin is Origin.HERE][:_MOST_NUMBERS]
        return [
            (sum(each.power * math.log(each.value) for each in group), group)
            for count in range(1, _MOST_IN_A_FACTOR + 1)
            for group in combinations(numbers, count)
        ]


def _is_one_factor(group: Sequence[Number]) -> bool:
    """π with round numbers, or any one number with powers of ten. Other sets of a long product
    meet a factor by chance."""
    figures = [each for each in group if not math.log10(each.value).is_integer()]
    odd = [each for each in figures if float(f"{each.value:.2g}") != each.value]
    is_customary = all(
        any(abs(each.value / size - 1) < 1e-3 for size in _WITH_ROUND_NUMBERS) for each in odd
    )
    is_round = all(each in odd or each.value.is_integer() for each in figures)
    return len(figures) == 1 or (len(odd) <= 1 and is_customary and is_round)


@dataclass(frozen=True)
class Habit:
    """A conversion that a product seems to make."""

    reason: str
    is_certain: bool
    numbers: Sequence[Number] = ()
    instead: Sequence[Number] | None = ()  # what takes their place, if that is known
    otherwise: str = ""  # what to type if they are meant


def number(value: float, power: float) -> Number:
    node = Constant(value, "π" * (value == math.pi))
    return Number(node, value, power, Origin.HERE)


def written(numbers: Sequence[Number]) -> str:
    """As the analyst would know them again: 2*pi/60."""
    above, below = (
        [
            f"{spelled(each.node)}^{abs(each.power):g}".removesuffix("^1")
            for each in numbers
            if side * each.power > 0
        ]
        for side in (1, -1)
    )
    return "/".join(["*".join(above), *below])


def product_at(root: Expression) -> Product:
    """Parameters that are plain numbers, angles or rates are written out: a conversion may be
    split between two lines."""
    product = Product(root)
    _gather(product, root, 1.0, Origin.HERE)
    return product


def _gather(product: Product, node: Expression, power: float, origin: Origin) -> None:
    if (value := _bare(node)) is not None:
        named = Origin.NAMED if isinstance(node, Variable) else origin
        product.numbers += [Number(node, abs(value), power, named)] * (0 < abs(value) < math.inf)
    elif isinstance(node, Operation) and (powers := _powers(node)):
        for operand, own in zip(node.operands, powers, strict=False):
            _gather(product, operand, power * own, origin)
    elif isinstance(node, Parameter) and node.formula and set(dimension(node)) <= {"[time]"}:
        upstream = Origin.JUDGED if node.typed_words else Origin.CONSTANT
        _gather(product, node.formula, power, upstream if origin is Origin.HERE else origin)
    else:
        product.quantities.append((node, power))
    if origin is Origin.HERE and isinstance(node, Operation) and not _powers(node):
        product.own.append(node)


def _bare(node: Expression) -> float | None:
    """Its value, if it is a number with no unit. 10^3 is one number."""
    if typed_unit(node) == "1":
        return node.evaluate({})
    if isinstance(node, Operation) and node.name == "^" and (powers := _powers(node)):
        base = node.operands[0]
        if isinstance(base, Constant) and _bare(base) == 10:
            return 10 ** powers[0]
    return None


def _powers(node: Operation) -> Sequence[float]:
    """With which its operands enter a product. Empty if it is no product."""
    if node.name != "^":
        return {"*": (1, 1), "/": (1, -1), "negate": (1,), "sqrt": (0.5,)}.get(node.name, ())
    try:
        power = node.operands[1].evaluate({})
    except (ArithmeticError, ValueError):
        return ()
    return (power,) if 0 < abs(power) <= 12 else ()


def without(
    formula: Expression, product: Product, numbers: Sequence[Number], times: Sequence[Number] = ()
) -> Expression:
    """The formula with some numbers struck out of one of its products, and others put in."""
    struck = [each.node for each in numbers]
    rest = _struck(product.root, struck) or literal(1)
    for sign, side in (("*", 1), ("/", -1)):
        factor: Expression | None = None
        for each in (each for each in times if side * each.power > 0):
            node = each.node if abs(each.power) == 1 else each.node ** abs(each.power)
            factor = node if factor is None else factor * node
        rest = rest if factor is None else Operation(sign, (rest, factor))
    return rewritten(formula, lambda node: rest if node is product.root else None)


def _struck(node: Expression, struck: Sequence[Expression]) -> Expression | None:
    if node in struck:
        return None
    if not isinstance(node, Operation) or not _powers(node):
        return node
    first = _struck(node.operands[0], struck)
    if node.name not in ("*", "/"):
        if first is None:
            return literal(-1) if node.name == "negate" else None
        return replace(node, operands=(first, *node.operands[1:]))
    last = _struck(node.operands[1], struck)
    if last is None or (first is None and node.name == "*"):
        return first or last
    return replace(node, operands=(first or literal(1), last))
