"""Read the analyst's own formula into an expression, and check its units.

The grammar is the whitelist: numbers with or without a unit, known names, + - * / ^, brackets and
a few functions. Nothing that is typed ever reaches Python's own parser.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from proofstress import units
from proofstress.errors import suggest
from proofstress.handcalc.expression import PI, Constant, Expression, Operation, Variable
from proofstress.inputs.numbers import split_quantity

LONGEST, DEEPEST = 500, 30  # characters, and brackets within brackets
_OF_A_NUMBER = (
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "exp",
    "ln",
    "log10",
)
FUNCTIONS = (*_OF_A_NUMBER, "sqrt", "abs", "min", "max")
_SPELLINGS = {"**": "^", "−": "-", "·": "*", "⋅": "*", "×": "*", "²": "^2", "³": "^3", "⁴": "^4"}
NAME = re.compile(r"[^\W\d_]\w{0,39}")
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_UNIT_FACTOR = re.compile(r"([A-Za-zµμ°%]+)(\^-?\d|\d)?(?![\w.])")


@dataclass(frozen=True)
class _Piece:
    expression: Expression
    dimension: Any

    @property
    def unit(self) -> str:
        return units.pretty(units.unit_for(self.dimension)) or "a plain number"


def parse(text: str, known: Mapping[str, Variable], like: str) -> Expression:
    """A value or a formula that must measure the same thing as the unit `like`."""
    piece = _piece(text, known)
    if piece.dimension != units.dimension_of(like):
        wanted = units.pretty(like) or "a plain number"
        raise ValueError(f"It comes out as {piece.unit}, but {wanted} is needed. Check its units.")
    return piece.expression


def parse_any(text: str, known: Mapping[str, Variable]) -> tuple[Expression, str]:
    """The same for any dimension, with a unit to print it in."""
    piece = _piece(text, known)
    own = piece.expression.unit if isinstance(piece.expression, Constant) else None
    unit = own or units.unit_for(piece.dimension)
    if not units.is_unit(unit):
        raise ValueError(f"It comes out as {unit}, which is no unit that can be printed.")
    return piece.expression, unit


def value_of(expression: Expression, figures: Mapping[str, float] | None = None) -> float:
    try:
        value = expression.evaluate(figures or {})
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise ValueError("It has no finite value: look for a division by zero or a negative root.")
    return value


def _quantity(number: float, unit: str) -> _Piece:
    dimension = units.dimension_of(unit)
    if dimension == units.dimension_of("rad/s"):
        if not re.search("rad|rev|rpm|RPM", unit):
            raise ValueError(
                f'In a formula, "{unit}" can mean turns or radians. Use rpm or rad/s; both count '
                "as rad/s."
            )
        number, unit = number * units.size_of(unit), "rad/s"
    return _Piece(Constant(number * units.size_of(unit), unit=unit), dimension)


def _piece(text: str, known: Mapping[str, Variable]) -> _Piece:
    if len(text) > LONGEST:
        raise ValueError(
            f"It has more than {LONGEST} characters. Move parts of it to [parameters]."
        )
    if re.fullmatch(r"\s*[Ø⌀+−-]?[\d.,\s]*\d([eE][+-]?\d+)?(\s*[^\d\s*/^+×·(−-].*|\s+1/.*)?", text):
        number, unit = split_quantity(text)
        first, *others = re.findall(r"[^\W\d]\w*", unit) or [""]
        if (
            units.is_unit(unit)
            and not (len(first) == 1 and first in known and others)
            and not known.keys() & others
        ):
            return _quantity(float(number), unit or "1")
    for spelling, plain in _SPELLINGS.items():
        text = text.replace(spelling, plain)
    return _Parser(text, known).whole()


class _Parser:
    def __init__(self, text: str, known: Mapping[str, Variable]) -> None:
        self.rest, self.known, self.depth = text, known, 0

    def whole(self) -> _Piece:
        piece = self._sum()
        if self.rest.strip():
            raise self._unexpected()
        return piece

    def _unexpected(self) -> ValueError:
        rest = self.rest.strip()
        if not rest:
            return ValueError("The formula ends too early.")
        if rest[0] == "," and rest[1:2].isdigit():
            return ValueError("A number in a formula takes a decimal point.")
        return ValueError(
            f'It cannot be read from "{rest[:20]}" on. A formula holds numbers, parameters, '
            f"+ - * / ^, brackets and {', '.join(FUNCTIONS)}. Write every * out."
        )

    def _take(self, signs: str) -> str:
        rest = self.rest.lstrip()
        if rest and rest[0] in signs:
            self.rest = rest[1:]
            return rest[0]
        return ""

    def _match(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self.rest.lstrip())
        if found:
            self.rest = self.rest.lstrip()[found.end() :]
        return found[0] if found else ""

    def _sum(self) -> _Piece:
        piece = self._product()
        while sign := self._take("+-"):
            piece = _alike(sign, [piece, self._product()])
        return piece

    def _product(self) -> _Piece:
        piece = self._signed()
        while sign := self._take("*/"):
            other = self._signed()
            dimension = piece.dimension * other.dimension ** (1 if sign == "*" else -1)
            piece = _Piece(Operation(sign, (piece.expression, other.expression)), _tidy(dimension))
        return piece

    def _signed(self) -> _Piece:
        self.depth += 1
        if self.depth > DEEPEST:
            raise ValueError(f"It is nested more than {DEEPEST} deep.")
        sign = self._take("+-")
        piece = self._signed() if sign else self._power()
        self.depth -= 1
        return _Piece(-piece.expression, piece.dimension) if sign == "-" else piece

    def _power(self) -> _Piece:
        base = self._atom()
        if not self._take("^"):
            return base
        exponent = self._signed()
        if exponent.dimension:
            raise ValueError(f"An exponent is a plain number, but one is in {exponent.unit}.")
        dimension = base.dimension and _tidy(base.dimension ** value_of(exponent.expression))
        return _Piece(base.expression**exponent.expression, dimension)

    def _atom(self) -> _Piece:
        if self._take("("):
            return self._closed(self._sum())
        if number := self._match(_NUMBER):
            return _quantity(float(number), self._unit(number) or "1")
        name = self._match(NAME)
        if not name:
            raise self._unexpected()
        if name in self.known:
            return _Piece(self.known[name], units.dimension_of(self.known[name].unit))
        if name in ("pi", "π"):
            return _Piece(PI, units.dimension_of("1"))
        if name == "log":
            raise ValueError("log can mean two things: write ln or log10.")
        if name in FUNCTIONS and self._take("("):
            return self._closed(self._call(name))
        choices = [*self.known, "pi", *FUNCTIONS]
        raise ValueError(f'"{name}" is not a parameter or a function. {suggest(name, choices)}')

    def _closed(self, piece: _Piece) -> _Piece:
        if not self._take(")"):
            raise self._unexpected()
        return piece

    def _unit(self, number: str) -> str:
        """A unit follows its number, and goes on as long as it has no spaces."""
        unit, joint, rest = "", "", self.rest.lstrip()
        while (factor := _UNIT_FACTOR.match(rest)) and units.is_unit(factor[1]):
            unit += joint + factor[0]
            if factor[1] in self.known:
                raise ValueError(
                    f'In "{number} {unit}", {factor[1]} can be the unit or your parameter. Put a * '
                    "or spaces before a parameter, or make this value a parameter of its own."
                )
            self.rest = rest[factor.end() :]
            joint, rest = self.rest[:1], self.rest[1:]
            if joint not in ("*", "/"):
                break
        return unit

    def _call(self, function: str) -> _Piece:
        arguments = [self._sum()]
        while function in ("min", "max") and self._take(","):
            arguments.append(self._sum())
        first = arguments[0]
        if function in ("min", "max"):
            return _alike(function, arguments) if arguments[1:] else first
        if function in _OF_A_NUMBER and first.dimension:
            raise ValueError(f"{function} takes a plain number, but is given {first.unit}.")
        dimension = _tidy(first.dimension**0.5) if function == "sqrt" else first.dimension
        return _Piece(Operation(function, (first.expression,)), dimension)


def _alike(operation: str, pieces: list[_Piece]) -> _Piece:
    measured = [
        e for e in pieces if not (isinstance(e.expression, Constant) and not e.expression.value)
    ]
    first = (measured or pieces)[0]
    for other in measured:
        if other.dimension != first.dimension:
            raise ValueError(
                f"The units do not match: {operation} joins {first.unit} and {other.unit}."
            )
    return _Piece(Operation(operation, tuple(each.expression for each in pieces)), first.dimension)


def _tidy(dimension: Any) -> Any:
    """Without the round-off of a cube root."""
    powers = {name: round(power, 9) for name, power in dimension.items()}
    whole = {name: round(p) if abs(p - round(p)) < 1e-6 else p for name, p in powers.items()}
    return type(dimension)({name: power for name, power in whole.items() if power})
