"""Numbers as people type them."""

import math
import re
import unicodedata
from decimal import Decimal

from proofstress.units import with_carets

_SPACES = r"[ \u00a0\u2009\u202f'’]"
_LEADING_NUMBER = re.compile(
    rf"[+-]?(?:\d{{1,3}}(?:{_SPACES}\d{{3}}(?!\d))+[\d.,]*|[\d.,]*\d[.,]?)(?:[eE][+-]?\d{{1,3}})?",
    re.ASCII,
)
FRACTION = re.compile(
    r"(?P<sign>[+-]?)(?:(?P<whole>\d{1,4})(?: +|-))?(?P<above>\d{1,4})/(?P<below>\d{1,4})"
    r"(?!\d|[.,/^]|[eE][+-]?\d)",
    re.ASCII,
)
_DENOMINATORS = 2, 3, 4, 8, 16, 32, 64, 128
_POWER_OF_TEN = r"10\s*(?:\^|\*\*)\s*(?:\(([+-]?\d{1,3})\)|([+-]?\d{1,3}))(?![\d.,^])"


def split_quantity(text: str, decimal_comma: bool = False) -> tuple[Decimal, str]:
    """Split `13 088,5 N*m` into its number, with the digits as printed, and its unit.

    `decimal_comma` says that the file has shown a comma to be its decimal mark.
    """
    text = with_slashes(text.replace("−", "-").strip().lstrip("Øø⌀∅").strip())
    if fraction := FRACTION.match(text):
        return _fraction(fraction), text[fraction.end() :].strip()
    if re.match(f"[+-]?{_POWER_OF_TEN}", with_carets(text), re.ASCII):
        text = text.replace("10", "1*10", 1)
    match = _LEADING_NUMBER.match(text)
    if not match:
        raise ValueError("It does not start with a number.")
    digits, _, exponent = re.sub(_SPACES, "", match[0]).lower().partition("e")
    plain = _with_decimal_point(digits, decimal_comma)
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)", plain):
        raise ValueError("The number cannot be read.")
    rest = text[match.end() :].strip()
    power = re.match(rf"[*x×·⋅]\s*{_POWER_OF_TEN}", with_carets(rest), re.ASCII)
    if power and not exponent:
        exponent, rest = power[1] or power[2], power.string[power.end() :].strip()
    number = Decimal(f"{plain}e{exponent or 0}")
    if not math.isfinite(float(number)):
        raise ValueError("The number is too large.")
    return number, rest


def with_slashes(text: str) -> str:
    """`1½` as `1 1/2`."""

    def spelled(sign: re.Match[str]) -> str:
        return f"{sign[1] and sign[1] + ' '}{unicodedata.normalize('NFKC', sign[2])}"

    return re.sub("([0-9]?)([¼-¾⅐-⅞])", spelled, text).replace("⁄", "/")


def is_customary(fraction: re.Match[str]) -> bool:
    """Whether it is one that a rule or a drawing shows, such as 3/8, 17/16 or 1/3."""
    above, below = int(fraction["above"]), int(fraction["below"])
    return below > 1 and (above == 1 or (below in _DENOMINATORS and math.gcd(above, below) == 1))


def _fraction(typed: re.Match[str]) -> Decimal:
    whole, above, below = (Decimal(typed[part] or 0) for part in ("whole", "above", "below"))
    if not below or (whole and above >= below):
        raise ValueError("The fraction cannot be read. Write it like 3/8 or 1 1/2.")
    if not is_customary(typed):
        # `240/250 mm` and `20/10 mm` are limits, or two sizes, more often than they are quotients.
        raise ValueError(f"{typed[0]} can mean two values. Write one, as a decimal.")
    size = whole + above / below
    return -size if typed["sign"] == "-" else size


def _with_decimal_point(digits: str, decimal_comma: bool) -> str:
    doubtful = re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", digits)
    if doubtful and doubtful[1] == ("." if decimal_comma else ","):
        whole, part = digits.split(doubtful[1])
        mark = "," if decimal_comma else "."
        raise ValueError(
            f"{digits} can mean two things: write {whole}{part} for thousands, "
            f"or {whole}{mark}{part} for a decimal."
        )
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits) and not doubtful:
        return digits.replace(",", "")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(\.\d{3})+,\d*", digits):
        return digits.replace(".", "").replace(",", ".")
    return digits.replace(",", ".")
