"""Tell a number's unit from a parameter of the same name, such as m, g, t or s.

A product is always written with its `*`, so the word after a number is a unit. Further on, a
parameter wins unless the whole is a customary unit, such as m/s^2. A wrong choice then changes the
dimension, and is found out. Where it would not, the formula is refused or gets a caution.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from proofstress import units
from proofstress.handcalc.expression import Variable
from proofstress.inputs import numbers
from proofstress.inputs.terms import Literal, literal, measures

_ONE_VALUE = re.compile(r"\s*[Ø⌀+−-]?[\d.,\s]*\d([eE][+-]?\d+)?(\s*[^\d\s*/^+×·(−-].*|\s+1/.*)?")
_FACTOR = re.compile(r"""(?P<word>(?:[A-Za-zµμ°º℃℉%]+|["″”]|'')\d?)(?:\^-?\d)?(?![\w.]|\s*\()""")
# What engineers measure in compound units of metres, seconds and kelvin.
_CUSTOMARY = (
    *("1", "m/s", "m/s^2", "rad/s", "rad/s^2", "rad/m", "m^2/s", "m^3/s"),
    *("kg/m", "kg/m^2", "kg/m^3", "kg*m", "kg*m^2", "kg/s"),
    *("N", "N*m", "N/m", "N/m^2", "N*m^2", "N*s/m", "Pa*s", "W"),
    *("1/K", "K/m", "K/s", "W/m^2", "W/(m*K)", "W/(m^2*K)", "J/(kg*K)"),
)


def quantity(number: float, unit: str) -> Literal:
    typed = literal(number, unit if re.match(r"[\w°%]", unit) else units.normalise(unit))
    if not measures(typed, "rad/s"):
        return typed
    if not units.words_of(unit) & units.ANGLES:
        raise ValueError(
            f'In a formula, "{unit}" can mean turns or radians. Use rpm, rev/s or rad/s. All '
            "count as rad/s, and need no 2*pi/60."
        )
    return replace(typed, unit="rad/s")


@dataclass
class Literals:
    """Reads the values of one formula, and notes what was doubtful."""

    known: Mapping[str, Variable]
    hints: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    def one_value(self, text: str, like: str | None) -> Literal | None:
        """The text as one value, if it is no formula. It may then be typed as for any key."""
        is_plain = bool(_ONE_VALUE.fullmatch(text))
        try:
            number, unit = numbers.split_quantity(text)
        except ValueError:
            if is_plain:
                raise
            return None
        if not units.is_unit(unit) or not (is_plain or self._ends_a_long_number(text, unit, like)):
            return None
        words = re.findall(r"[^\W\d]\w*", units.with_carets(unit))
        if self.known.keys() & words and words[1:]:
            is_spaced = self.known.keys() & words[1:] and re.search(r"\s[*/·×]|[*/·×]\s", unit)
            if is_spaced or not self._is_customary(unit, words):
                return None
        if like and (pounds := units.as_force(unit)) and measures(literal(1, pounds), like):
            unit = pounds
        value = quantity(float(number), unit or "1")
        self._note(text.strip(), unit, words)
        self.cautions += self.doubts_about(unit)
        return value

    def doubts_about(self, unit: str) -> list[str]:
        """`2 m` beside a gear's module m: no check of units can tell which is meant."""
        words = re.findall(r"[^\W\d]\w*", unit)
        is_customary = words[1:] and units.is_unit(unit) and units.dimension_of(unit)
        return [
            f"{word} is read as the unit, not as your parameter {word}. For the parameter, put a * "
            "before it; to say that the unit is meant, rename the parameter."
            for word in words
            if self._is_twin(word) and not is_customary
        ]

    def _ends_a_long_number(self, text: str, unit: str, like: str | None) -> bool:
        if unit.startswith("/"):  # 12e-6/K
            return bool(units.scale_of(unit[1:])) and unit[1:].strip() not in self.known
        if not unit or not numbers.FRACTION.match(numbers.with_slashes(text).lstrip(" Ø⌀−")):
            return bool(unit)
        # `1/500 mm` is a curvature unless a length is asked for. Inches come in fractions.
        return measures(literal(1, unit), like) if like else units.normalise(unit) in ("in", "inch")

    def unit_after(self, number: str, text: str) -> tuple[str, str]:
        """The unit with which the text starts, and the rest. A unit holds no spaces."""
        rest = text.lstrip()
        if (torque := units.POUND_TORQUE.match(rest)) and not self.known.keys() & {"lb", "ft"}:
            return torque[0], rest[torque.end() :]
        ends, words = [], []
        start = 2 if rest != text and rest.startswith("1/") else 0
        while (factor := _FACTOR.match(rest, start)) and units.is_unit(factor[0]):
            ends.append(factor.end())
            words.append(factor["word"])
            start = factor.end() + 1
            if rest[factor.end() : start] not in ("*", "/"):
                break
        if not words:
            return "", text
        while self.known.keys() & words[1:] and not self._is_customary(rest[: ends[-1]], words):
            del ends[-1], words[-1]
        unit, after = rest[: ends[-1]], rest[ends[-1] :]
        # 2t and 0.5 m*v^2 are products with a * left out.
        is_product = unit == words[0] and (rest == text or after[:1] in ("*", "/"))
        for word in words:
            if self._is_twin(word) or (word in self.known and is_product):
                raise ValueError(
                    f'In "{number} {unit}", {word} can be the unit or your parameter. For the '
                    f'parameter, put a * and spaces before it. For the unit, put "{number} {unit}" '
                    "in [parameters] under a name."
                )
        self._note(f"{number} {unit}", unit, words)
        return unit, after

    def _is_twin(self, word: str) -> bool:
        """Whether a parameter has the name of a unit, and measures the same thing too."""
        return word in self.known and units.is_unit(word) and measures(self.known[word], word)

    def _is_customary(self, unit: str, words: Sequence[str]) -> bool:
        doubtful = (self.known.keys() & words[1:]) - {"m", "s", "K"}
        return (
            units.is_unit(unit)
            and (not doubtful or unit in ("km/h", "t/m^3") or unit.endswith("/min"))
            and measures(literal(1, unit), *_CUSTOMARY)
        )

    def _note(self, value: str, unit: str, words: Sequence[str]) -> None:
        self.hints += [
            f'In "{value}", {word} can be the unit or your parameter, and is read as the unit. For '
            "the parameter, put a * and spaces before it."
            for word in words
            if word in self.known and not (words[1:] and word == words[0])
        ]
        if pounds := units.as_force(unit):
            self.hints.append(f'In "{value}", a pound is a mass. For a force, type {pounds}.')
