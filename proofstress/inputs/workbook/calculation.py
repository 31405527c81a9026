"""Calculate a cell's formula, by Excel's rules of precedence.

Programs that write workbooks store no value for a formula, or store zero. This covers arithmetic,
references and the functions below, and names whatever else it meets. Nothing is run as code.
"""

import math
import operator
from collections.abc import Callable, Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from typing import Any

Value = float | str | bool | None
Operand = Value | list[Value]  # a reference gives a list, even of one cell
Pending = Callable[[], Operand]  # IF calculates only the branch that it takes


class NotCalculated(Exception):
    """Its message is the reason, as a clause."""


def _rounding(way: str) -> Callable[[float, float], float]:
    def rounded(number: float, places: float) -> float:
        return float(Decimal(f"{number:.15g}").quantize(Decimal(1).scaleb(-int(places)), way))

    return rounded


_OF_NUMBERS: dict[str, Callable[..., float]] = {
    **{name.upper(): getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan")},
    **{
        name.upper(): getattr(math, name) for name in ("sqrt", "exp", "log10", "radians", "degrees")
    },
    "PI": lambda: math.pi,
    "ABS": abs,
    "LN": lambda number: math.log(number),
    "LOG": lambda number, base=10: math.log(number, base),
    "POWER": math.pow,
    "INT": math.floor,
    "ROUND": _rounding(ROUND_HALF_UP),
    "ROUNDUP": _rounding(ROUND_UP),
    "ROUNDDOWN": _rounding(ROUND_DOWN),
}
_OF_LISTS: dict[str, Callable[[list[float]], float]] = {
    "SUM": math.fsum,
    "PRODUCT": lambda numbers: math.prod(numbers or [0]),
    "MIN": lambda numbers: min(numbers, default=0),
    "MAX": lambda numbers: max(numbers, default=0),
    "AVERAGE": lambda numbers: math.fsum(numbers) / len(numbers),
}
_COMPARISONS = {"=": operator.eq, "<>": operator.ne, "<": operator.lt, ">": operator.gt}
_COMPARISONS |= {"<=": operator.le, ">=": operator.ge}
_ARITHMETIC: dict[str, Callable[[float, float], float]] = {"+": operator.add, "-": operator.sub}
_ARITHMETIC |= {"*": operator.mul, "/": operator.truediv, "^": math.pow}
# From the loosest. All join from the left, and a sign binds tighter than any: -2^2 is 4.
_LEVELS = tuple(_COMPARISONS), ("&",), ("+", "-"), ("*", "/"), ("^",)


def calculate(formula: str, look_up: Callable[[str], list[Value]]) -> Value:
    """`look_up` gives the values in a reference."""
    from openpyxl.formula.tokenizer import Tokenizer, TokenizerError

    try:
        tokens = [each for each in Tokenizer(formula).items if each.type != "WHITE-SPACE"]
        value = _one(_Parser(tokens, look_up).whole()())
    except (TokenizerError, IndexError, TypeError):
        raise NotCalculated(f"{formula[:40]} cannot be read") from None
    except (ArithmeticError, ValueError):
        value = math.nan
    if isinstance(value, float) and not math.isfinite(value):
        raise NotCalculated(f"{formula[:40]} has no finite value")
    return 0.0 if value is None else value


class _Parser:
    def __init__(self, tokens: Sequence[Any], look_up: Callable[[str], list[Value]]) -> None:
        self.rest, self.look_up = list(reversed(tokens)), look_up

    def whole(self) -> Pending:
        pending = self._level(0)
        if self.rest:
            raise NotCalculated(f'it holds "{self.rest[-1].value}"')
        return pending

    def _take(self, kind: str, *values: str) -> str:
        if self.rest and self.rest[-1].type == kind and self.rest[-1].value in values:
            return str(self.rest.pop().value)
        return ""

    def _level(self, level: int) -> Pending:
        if level == len(_LEVELS):
            return self._signed()
        pending = self._level(level + 1)
        while sign := self._take("OPERATOR-INFIX", *_LEVELS[level]):
            pending = _joined(sign, pending, self._level(level + 1))
        return pending

    def _signed(self) -> Pending:
        if sign := self._take("OPERATOR-PREFIX", "+", "-"):
            operand = self._signed()
            return operand if sign == "+" else _joined("-", lambda: 0.0, operand)
        pending = self._operand()
        while self._take("OPERATOR-POSTFIX", "%"):
            pending = _joined("/", pending, lambda: 100.0)
        return pending

    def _operand(self) -> Pending:
        token = self.rest.pop()
        if token.type in ("PAREN", "FUNC") and token.subtype == "OPEN":
            arguments = [] if self.rest[-1].subtype == "CLOSE" else [self._level(0)]
            while token.type == "FUNC" and self._take("SEP", ","):
                arguments.append(self._level(0))
            if not self._take(token.type, ")"):
                raise NotCalculated(f'it holds "{self.rest[-1].value}"')
            name = token.value[:-1].upper()
            return (lambda: _call(name, arguments)) if name else arguments[0]
        text = str(token.value)
        operands: dict[str, Pending] = {
            "NUMBER": lambda: float(text),
            "TEXT": lambda: text[1:-1].replace('""', '"'),
            "LOGICAL": lambda: text == "TRUE",
            "RANGE": lambda: self.look_up(text),
        }
        if token.subtype not in operands:
            raise NotCalculated(f'it holds "{text}"')
        return operands[token.subtype]


def _one(operand: Operand) -> Value:
    if isinstance(operand, list) and len(operand) != 1:
        raise NotCalculated("it has a range where one value is needed")
    return operand[0] if isinstance(operand, list) else operand


def _number(operand: Operand) -> float:
    if isinstance(value := _one(operand), str):  # whether it is a number hangs on the language
        raise NotCalculated(f'it calculates with the text "{value[:20]}"')
    return float(value or 0)


def _text(operand: Operand) -> str:
    value = _one(operand)
    return value if isinstance(value, str) else "" if value is None else f"{value:.15g}"


def _joined(sign: str, first: Pending, second: Pending) -> Pending:
    def value() -> Value:
        left, right = _one(first()), _one(second())
        if sign in _ARITHMETIC:
            return _ARITHMETIC[sign](_number(left), _number(right))
        if sign == "&":
            return _text(left) + _text(right)
        if sign in ("=", "<>") and all(isinstance(e, str | None) for e in (left, right)):
            return bool(_COMPARISONS[sign](_text(left).lower(), _text(right).lower()))
        return bool(_COMPARISONS[sign](*(float(f"{_number(e):.15g}") for e in (left, right))))

    return value


def _call(name: str, arguments: Sequence[Pending]) -> Operand:
    if name == "IF":
        condition, *branches = [*arguments, lambda: False]
        return branches[0 if _number(condition()) else 1]()
    if name in _OF_NUMBERS:
        return float(_OF_NUMBERS[name](*(_number(each()) for each in arguments)))
    if name not in _OF_LISTS:
        raise NotCalculated(f"it uses {name}")
    numbers: list[float] = []
    for operand in (each() for each in arguments):
        if isinstance(operand, list):  # text and blanks in a range do not count
            numbers += [each for each in operand if isinstance(each, float)]
        else:
            numbers.append(_number(operand))
    return float(_OF_LISTS[name](numbers))
