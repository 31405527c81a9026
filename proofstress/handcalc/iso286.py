"""ISO 286 limits and fits to 500 mm, for grades 5 to 11. Deviations are in micrometres."""

import csv
import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

LARGEST_SIZE = 500.0
GRADES = range(5, 12)
_CLEARANCE_LETTERS = ("d", "e", "f", "g", "h")
LETTERS = (*_CLEARANCE_LETTERS, "js", "k", "m", "n", "p", "r", "s", "t", "u", "v", "x", "y", "z")


class NotTabulated(ValueError):
    """The size or the tolerance class is not in the tables."""


@dataclass(frozen=True)
class Limits:
    """A tolerance class, such as H7 or t6, and its deviations from the nominal size."""

    name: str
    lower: float
    upper: float


@dataclass(frozen=True)
class Fit:
    """A hole and its shaft. Interference is on the diameter; a negative one is clearance."""

    hole: Limits
    shaft: Limits

    @property
    def designation(self) -> str:
        return f"{self.hole.name}/{self.shaft.name}"

    @property
    def least_interference(self) -> float:
        return self.shaft.lower - self.hole.upper

    @property
    def largest_interference(self) -> float:
        return self.shaft.upper - self.hole.lower

    @property
    def description(self) -> str:
        least, largest = self.least_interference, self.largest_interference
        if least >= 0:
            return f"Interference fit: {least:g} to {largest:g} µm of interference."
        if largest <= 0:
            return f"Clearance fit: {abs(largest):g} to {-least:g} µm of clearance."
        return f"Transition fit: {-least:g} µm of clearance to {largest:g} µm of interference."


def fit(size: float, designation: str) -> Fit:
    """The limits of a fit such as `H7/t6`, at a nominal size in millimetres."""
    match = re.fullmatch(r"\s*([A-Z]{1,2}\d{1,2})\s*[/-]?\s*([a-z]{1,2}\d{1,2})\s*", designation)
    if not match:
        raise NotTabulated('Type the hole in capitals, then the shaft in small letters: "H7/t6".')
    return Fit(limits(size, match[1]), limits(size, match[2]))


def limits(size: float, name: str) -> Limits:
    """The limits of one tolerance class: a hole in capitals, a shaft in small letters."""
    match = re.fullmatch(r"([A-Z]{1,2}|[a-z]{1,2})(\d{1,2})", name)
    if not match:
        raise NotTabulated('Type a fit such as "H7/t6", or one class such as "H7" or "t6".')
    letter, grade = match[1].lower(), int(match[2])
    if letter not in LETTERS:
        raise NotTabulated(f"The letter of {name} is not one of: {', '.join(LETTERS)}.")
    if grade not in GRADES:
        raise NotTabulated(f"The grade of {name} is not one of {GRADES[0]} to {GRADES[-1]}.")
    width = _look_up("it_grades", size, f"IT{grade}_um")
    if letter == "js":
        return Limits(name, -width / 2, width / 2)
    if letter in _CLEARANCE_LETTERS:
        upper = _look_up("shaft_deviations", size, f"{letter}_es_um")
        lower = upper - width if name.islower() else 0 - upper
    elif name.islower():
        lower = 0.0 if letter == "k" and grade > 7 else _shaft_lower(size, letter)
    else:
        lower = _hole_upper(size, letter, grade) - width
    return Limits(name, lower, lower + width)


def _shaft_lower(size: float, letter: str) -> float:
    return _look_up("shaft_deviations", size, f"{letter}_ei_um")


def _hole_upper(size: float, letter: str, grade: int) -> float:
    if (letter, grade) == ("m", 6) and 250 < size <= 315:
        return -9.0  # the standard's one exception to its own rule
    if grade <= (8 if letter in "kmn" else 7):
        return _look_up("hole_delta", size, f"delta_IT{grade}_um") - _shaft_lower(size, letter)
    if letter == "k" or (letter == "n" and size > 3):
        return 0.0
    return -_shaft_lower(size, letter)


@cache
def _table(name: str) -> list[dict[str, str]]:
    text = (files("proofstress.handcalc") / "data" / f"iso286_{name}.csv").read_text("utf-8")
    return list(csv.DictReader(text.splitlines()))


def _look_up(table: str, size: float, column: str) -> float:
    for row in _table(table):
        if float(row["over_mm"]) < size <= float(row["up_to_incl_mm"]):
            if not row[column]:
                raise NotTabulated(f"ISO 286 has no letter {column[0]} at {size:g} mm.")
            return float(row[column])
    raise NotTabulated(
        f"The ISO 286 tables run from above 0 to {LARGEST_SIZE:g} mm, and the size is {size:g} mm."
    )
