"""Find the conversions that handbooks write into their formulas, such as 2*pi/60 and /1000.

Every value here carries its unit and is converted already, so such a number converts it twice. It
has no dimension, and the check of units cannot see it. What cannot be meant is refused with the
line to type; what can is given a caution.
"""

from collections.abc import Iterator

from proofstress.handcalc.expression import Expression
from proofstress.inputs.habits import angles, factors, speeds
from proofstress.inputs.habits.products import Habit, Origin, Product, product_at, without
from proofstress.inputs.terms import Parameter, spelled, terms_of


def cautions_on(formula: Expression, name: str, like: str | None) -> list[str]:
    """`name` is that of its key or parameter, and `like` the unit that a key asks for."""
    cautions = []
    for product in _products(formula):
        habits = [*speeds.habits(product), *angles.habits(product), *factors.habits(product, name)]
        if product.root is formula:
            habits += speeds.miscounts(product, like)
        habits = [each for each in habits if each.is_certain or not _is_said(product, each)]
        for habit in sorted(habits, key=lambda each: not each.is_certain)[:1]:
            line = _line(formula, product, habit, "" if like else name)  # a key may be a list
            if habit.is_certain:
                raise ValueError(f"{habit.reason} {line} {habit.otherwise}".strip())
            line = line and f"If that is not meant, {line[0].lower()}{line[1:]}"
            cautions.append(" ".join(filter(None, (habit.reason, line, habit.otherwise))))
    return cautions


def _is_said(product: Product, habit: Habit) -> bool:
    """Whether it comes from a parameter that has its own caution."""
    is_own = habit.numbers and all(each.origin is not Origin.JUDGED for each in habit.numbers)
    used = (each for each in product.root.variables() if isinstance(each, Parameter))
    return not is_own and any(each.cautions for each in used)


def _products(node: Expression) -> Iterator[Product]:
    yield (product := product_at(node))
    for operation in product.own:
        for operand in terms_of(operation):
            yield from _products(operand)


def _line(formula: Expression, product: Product, habit: Habit, name: str) -> str:
    if not habit.numbers:
        return ""
    if habit.instead is None or any(each.origin is Origin.JUDGED for each in habit.numbers):
        return "Take the conversion out, here and in the parameters that it uses."
    if any(each.origin is Origin.CONSTANT for each in habit.numbers):
        return "Take out the parameter that holds the conversion."
    mended = spelled(without(formula, product, habit.numbers, habit.instead))
    return f'Type {name} = "{mended}".' if name else f'Type "{mended}".'
