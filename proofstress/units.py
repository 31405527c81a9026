"""Units, converted once at the edge. Inside, everything is a plain float in mm, N, t, s and K.

The registry holds only the units listed here. Pint's full list reads `Nm` as a yarn count,
`mil` as an angle and `1/min` as radians per minute, and takes ten times as long to load.
"""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import pint

_DEFINITIONS = """
mm = [length]
t = [mass] = tonne
s = [time] = sec
K = [temperature]
rad = []
um = 1e-3 mm = micron
cm = 10 mm
m = 1e3 mm
km = 1e6 mm
inch = 25.4 mm = in
ft = 12 inch
thou = 1e-3 inch = mil
uin = 1e-6 inch
g = 1e-6 t
kg = 1e-3 t
lb = 0.45359237 kg
ms = 1e-3 s
minute = 60 s = min
h = 3600 s
N = t * mm / s ** 2
daN = 10 N
kN = 1e3 N
MN = 1e6 N
lbf = 9.80665 lb * m / s ** 2
kip = 1e3 lbf
MPa = N / mm ** 2
Pa = 1e-6 MPa
kPa = 1e-3 MPa
GPa = 1e3 MPa
bar = 0.1 MPa
psi = lbf / inch ** 2
ksi = 1e3 psi
Nmm = N * mm
Nm = N * m
kNm = kN * m
MNm = MN * m
J = N * m
kJ = 1e3 J
MJ = 1e6 J
W = J / s
kW = 1e3 W
kWh = kW * h
deg = 0.017453292519943295 rad
rev = 360 deg
rpm = rev / minute
Hz = 1 / s
degC = K
degF = K / 1.8
percent = 0.01 rad
"""
_SPELLINGS = {"µ": "u", "μ": "u", "²": "^2", "³": "^3", "⁻¹": "^-1", "−": "-", "%": "percent"}
_SPELLINGS |= {"·": "*", "⋅": "*", "×": "*", "º": "°", "℃": "degC", "°C": "degC", "°F": "degF"}
_SPELLINGS |= {"°": "deg", "**": "^", "RPM": "rpm", "Mpa": "MPa", "Gpa": "GPa", "KN": "kN"}
_FACTOR = r"[A-Za-z]+(?:\^-?[1-9])?"
_PRODUCT = rf"{_FACTOR}(?:\*{_FACTOR})*"
# `W/m*K` is left out on purpose: people mean W/(m*K), and algebra says otherwise.
_UNIT = re.compile(rf"(?:1|{_PRODUCT})(?:/(?:{_FACTOR}|\({_PRODUCT}\)))*")
_KELVIN_AT_0_CELSIUS = 273.15
_COLDEST_IN_KELVIN = 200.0


class UnitError(ValueError):
    """A unit is unknown, ambiguous or of the wrong kind."""


@cache
def registry() -> "pint.UnitRegistry[Any]":  # not generic in every version
    """The units that a case may use."""
    units: pint.UnitRegistry[Any] = pint.UnitRegistry(None)
    units.load_definitions(_DEFINITIONS.strip().splitlines())
    return units


def _normalise(unit: str) -> str:
    for spelling, plain in _SPELLINGS.items():
        unit = unit.replace(spelling, plain)
    unit = re.sub(r"\s*([*/^()])\s*", r"\1", unit.strip())
    unit = re.sub(r"(?<=[A-Za-z\d])(?:\s+|[.-])(?=[A-Za-z])", "*", unit)
    unit = re.sub(r"(?<=[A-Za-z])(-?\d)", r"^\1", unit)
    return "1" + unit if unit.startswith("/") else unit or "1"


@cache
def _parse(unit: str) -> tuple[float, Any]:
    """A unit's size in the internal system, and its dimension."""
    plain = _normalise(unit)
    if len(plain) > 40 or not _UNIT.fullmatch(plain):
        raise UnitError(f'The unit "{unit}" cannot be read.')
    known = re.findall(r"[A-Za-z]\w+|[A-Za-z]", _DEFINITIONS)
    if any(name not in known or name not in registry() for name in re.findall("[A-Za-z]+", plain)):
        raise UnitError(f'The unit "{unit}" is not known.')
    quantity = registry().Quantity(1.0, "rad" if plain == "1" else plain).to_root_units()
    return float(quantity.magnitude), quantity.dimensionality


def size_of(unit: str) -> float:
    """How many internal units make one of this unit."""
    return _parse(unit)[0]


def dimension_of(unit: str) -> Any:
    """It can be multiplied, divided, raised to a power and compared."""
    return _parse(unit)[1]


def is_unit(word: str) -> bool:
    try:
        _parse(word)
    except UnitError:
        return False
    return True


def unit_for(dimension: Any) -> str:
    """A unit in which to print a value of this dimension."""
    for unit in ("1", "MPa", "kg", "kg/m^3", "kg*m^2", "m/s", "m/s^2", "rad/s"):
        if dimension_of(unit) == dimension:
            return unit
    force = dimension["[mass]"]
    powers = {"N": force, "mm": dimension["[length]"] - force, "s": dimension["[time]"] + 2 * force}
    powers["K"] = dimension["[temperature]"]
    above, below = (
        [
            f"{name}^{side * power:g}".removesuffix("^1")
            for name, power in powers.items()
            if side * power > 0
        ]
        for side in (1, -1)
    )
    return "/".join(["*".join(above) or "1", *below])


def to_internal(value: float, unit: str, like: str) -> float:
    """Convert a value whose unit must measure the same thing as `like`.

    Degrees Celsius and Fahrenheit count as differences; `temperature` reads a thermometer.
    """
    size, dimension = _parse(unit)
    if dimension != _parse(like)[1]:
        raise UnitError(f'"{unit}" cannot be converted to {pretty(like) or "a plain number"}.')
    if like == "rad/s":
        size *= _radians_per_count(_normalise(unit))
    return value * size


def _radians_per_count(unit: str) -> float:
    if re.search(r"rad|rev|rpm|deg\b", unit):
        return 1.0
    if unit in ("1/min", "min^-1", "Hz"):
        return math.tau
    raise UnitError(f'"{unit}" can mean radians or turns, which differ by 2π: use rad/s or rpm.')


def temperature(value: float, unit: str) -> float:
    """A thermometer reading, in degrees Celsius."""
    plain = _normalise(unit)
    if plain in ("degC", "C"):
        return value
    if plain in ("degF", "F"):
        return (value - 32) / 1.8
    if plain != "K":
        raise UnitError(f'"{unit}" is not a unit of temperature.')
    if value < _COLDEST_IN_KELVIN:
        raise UnitError("That looks like a rise in temperature; give the temperature itself.")
    return value - _KELVIN_AT_0_CELSIUS


def pretty(unit: str) -> str:
    """A unit as it is printed for people."""
    if unit == "1":
        return ""
    for plain, printed in (("um", "µm"), ("^2", "²"), ("^3", "³"), ("^4", "⁴"), ("*", "·")):
        unit = unit.replace(plain, printed)
    return unit.replace("degC", "°C")


def figure(value: float, digits: int = 4) -> str:
    """A number to so many significant digits, with an exponent only when it is far from one."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e8:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{float(mantissa):.{digits}g}e{int(exponent)}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def show(value: float, unit: str, digits: int = 4) -> str:
    """An internal value in the given unit, for people."""
    return f"{figure(value / size_of(unit), digits)} {pretty(unit)}".strip()


def place(point: Iterable[float], axes: str = "xyz") -> str:
    """A point, for people."""
    parts = (
        f"{axis} = {round(float(at), 2) + 0.0:g}" for axis, at in zip(axes, point, strict=False)
    )
    return f"{', '.join(parts)} mm"


def listed(things: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(things[:-1]), *things[-1:])))
