"""Read the analyst's own formula: parse it, check its units, put its temperatures on one scale,
and look for conversions that it makes a second time."""

from collections.abc import Mapping
from dataclasses import dataclass

from proofstress import units
from proofstress.handcalc.expression import Expression, Variable
from proofstress.inputs import habits, temperatures
from proofstress.inputs.grammar import FUNCTIONS, NAME, Mismatch, Parser, value_of
from proofstress.inputs.habits.products import product_at
from proofstress.inputs.literals import Literals
from proofstress.inputs.temperatures import Role
from proofstress.inputs.terms import Literal, Parameter, dimension, measures, noun

__all__ = ["FUNCTIONS", "NAME", "Formula", "parse", "parse_any", "read", "value_of"]

LONGEST = 500  # characters


@dataclass(frozen=True)
class Formula:
    expression: Expression
    unit: str  # to print it in
    cautions: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()  # these three are a parameter's
    is_difference: bool = False
    doubt: str = ""

    def cautions_at(self, key: str, text: str) -> list[str]:
        return [f'{key} = "{text}": {each}' for each in self.cautions]


def read(
    text: str, known: Mapping[str, Variable], like: str | None = None, name: str = ""
) -> Formula:
    """A value or a formula, for the key or the parameter `name`.

    It must measure the same thing as the unit `like`, if there is one. There, degC asks for a
    temperature and K for a difference.
    """
    if len(text) > LONGEST:
        raise ValueError(
            f"It has more than {LONGEST} characters. Move parts of it to [parameters]."
        )
    try:
        return _read(text, known, like, name)
    except RecursionError:
        raise ValueError("With its parameters written out, it is too long to check.") from None


def _read(text: str, known: Mapping[str, Variable], like: str | None, name: str) -> Formula:
    literals = Literals(known)
    for word in NAME.findall(text):
        literals.hints += used.hints if isinstance(used := known.get(word), Parameter) else ()
    try:
        node = literals.one_value(text, like) or Parser(text, known, literals).whole()
    except Mismatch as error:
        raise ValueError(" ".join([str(error), *_last(literals.hints)])) from None
    cautions = [*literals.cautions, *habits.cautions_on(node, name, like)]
    if like is not None and not measures(node, like):
        wanted = units.pretty(like) or "a plain number"
        mismatch = f"It comes out as {noun(node)}, but {wanted} is needed. Check its units."
        raise ValueError(" ".join([mismatch, *_last([*literals.hints, *cautions])]))
    hints = _last([*literals.hints, *cautions])
    is_difference = like == "K" or (like is None and temperatures.names_a_difference(name))
    if isinstance(node, Literal) and like != "degC":
        return Formula(node, node.unit, tuple(cautions), hints, is_difference)
    wanted_role = Role.POINT if like == "degC" else Role.DIFFERENCE if is_difference else None
    resolved = temperatures.resolve(node, wanted_role)
    return Formula(
        resolved.expression,
        resolved.scale if measures(node, "K") else _unit_of(node),
        (*cautions, *resolved.cautions),
        hints,
        resolved.is_difference,
        resolved.doubt,
    )


def parse(text: str, known: Mapping[str, Variable], like: str) -> Expression:
    """A value or a formula that must measure the same thing as the unit `like`."""
    return read(text, known, like).expression


def parse_any(text: str, known: Mapping[str, Variable]) -> tuple[Expression, str]:
    """The same for any dimension, with a unit to print it in."""
    formula = read(text, known)
    return formula.expression, formula.unit


def _last(hints: list[str]) -> tuple[str, ...]:
    """The nearest to the fault. More would bury it."""
    return tuple(dict.fromkeys(hints))[-2:]


def _unit_of(node: Expression) -> str:
    unit = units.unit_for(dimension(node))
    if not units.is_unit(unit):
        raise ValueError(f"It comes out as {unit}, which is no unit that can be printed.")
    counts_turns = unit == "rad/s" and product_at(node).power_of_pi == -1
    return "1/s" if counts_turns else unit
