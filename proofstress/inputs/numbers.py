"""Numbers as people type them."""

import math
import re
from decimal import Decimal

_SPACES = r"[ \u00a0\u2009\u202f'’]"
_LEADING_NUMBER = re.compile(
    rf"[+-]?(?:\d{{1,3}}(?:{_SPACES}\d{{3}}(?!\d))+[\d.,]*|[\d.,]*\d[.,]?)(?:[eE][+-]?\d{{1,3}})?",
    re.ASCII,
)


def split_quantity(text: str, decimal_comma: bool = False) -> tuple[Decimal, str]:
    """Split `13 088,5 N*m` into its number, with the digits as printed, and its unit.

    `decimal_comma` says that the file has shown a comma to be its decimal mark.
    """
    text = text.replace("−", "-").strip().lstrip("Øø⌀∅").strip()
    match = _LEADING_NUMBER.match(text)
    if not match:
        raise ValueError("It does not start with a number.")
    digits, _, exponent = re.sub(_SPACES, "", match[0]).lower().partition("e")
    plain = _with_decimal_point(digits, decimal_comma)
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)", plain):
        raise ValueError("The number cannot be read.")
    number = Decimal(f"{plain}e{exponent or 0}")
    if not math.isfinite(float(number)):
        raise ValueError("The number is too large.")
    return number, text[match.end() :].strip()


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
