"""The units of length that a STEP file declares, by following its own definitions."""

import math
import re

_NAMES = {"um": 1e-3, "mm": 1.0, "cm": 10.0, "dm": 100.0, "m": 1e3, "in": 25.4, "ft": 304.8}
_PREFIXES = {"": 0, "KILO": 3, "HECTO": 2, "DECA": 1, "DECI": -1, "CENTI": -2, "MILLI": -3}
_PREFIXES |= {"MICRO": -6, "NANO": -9}
_TEXT_OR_COMMENT = re.compile(rb"'[^']*'|/\*.*?\*/", re.DOTALL)
_DEEPEST = 5  # units that are defined by one another: the foot by the inch by the millimetre


def length_units(content: bytes) -> list[str]:
    """Each by its name, or else by its size. The parts of an assembly may each have their own."""
    # A line may end anywhere, even inside a word.
    text = _TEXT_OR_COMMENT.sub(b"", content).translate(None, b" \t\r\n").upper().decode("latin-1")
    entities = dict(
        each[1:].split("=", 1)
        for each in text.split(";")
        if "UNIT" in each and re.match(r"#\d+=", each)
    )
    assigned = re.findall(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\(,*\(([#\d,]*)\)", text)
    numbers = re.findall(r"\d+", ",".join(assigned)) or entities
    sizes = (_size(entities, number, 0) for number in numbers)
    return list(dict.fromkeys(_name(size) for size in sizes if size))


def _size(entities: dict[str, str], number: str, depth: int) -> float | None:
    """In mm. None for what is no length."""
    entity = entities.get(number, "") if depth < _DEEPEST else ""
    if found := re.search(r"SI_UNIT\((?:\*,)?(?:\$|\.(\w+)\.),\.METRE\.", entity):
        power = _PREFIXES.get(found[1] or "")
        return None if power is None else 10.0 ** (power + 3)
    if found := re.search(r"CONVERSION_BASED_UNIT\([^)]*#(\d+)\)", entity):
        measure = entities.get(found[1], "")
        if found := re.search(r"MEASURE_WITH_UNIT\((?:\w+\()?([-+.\dE]+)\)?,#(\d+)", measure):
            base = _size(entities, found[2], depth + 1)
            return base and float(found[1]) * base
    return None


def _name(size: float) -> str:
    named = (name for name, own in _NAMES.items() if math.isclose(size, own, rel_tol=1e-6))
    return next(named, f"{size:g} mm")
