"""Units, converted once at the edge. Inside, everything is a plain float in mm, N, t, s and K.

The registry holds only the units listed here. Pint's full list reads `Nm` as a yarn count,
`mil` as an angle and `1/min` as radians per minute, and takes ten times as long to load.
"""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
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
dm = 100 mm
m = 1e3 mm
km = 1e6 mm
inch = 25.4 mm = in
ft = 12 inch
thou = 1e-3 inch = mil
uin = 1e-6 inch
g = 1e-6 t
kg = 1e-3 t
lb = 0.45359237 kg = lbm
oz = lb / 16
ms = 1e-3 s
minute = 60 s = min
h = 3600 s
N = t * mm / s ** 2
mN = 1e-3 N
daN = 10 N
kN = 1e3 N
MN = 1e6 N
lbf = 9.80665 lb * m / s ** 2
ozf = lbf / 16
kip = 1e3 lbf
kgf = 9.80665 N = kp
tf = 1e3 kgf
MPa = N / mm ** 2
Pa = 1e-6 MPa
kPa = 1e-3 MPa
GPa = 1e3 MPa
bar = 0.1 MPa
mbar = 1e-3 bar = hPa
psi = lbf / inch ** 2
psf = lbf / ft ** 2
ksi = 1e3 psi = kpsi
Msi = 1e6 psi = Mpsi
Nmm = N * mm
Ncm = N * cm
Nm = N * m
mNm = mN * m
daNm = daN * m
kNmm = kN * mm
kNcm = kN * cm
kNm = kN * m
MNm = MN * m
J = N * m
kJ = 1e3 J
MJ = 1e6 J
W = J / s
kW = 1e3 W
MW = 1e6 W
hp = 550 lbf * ft / s
PS = 75 kgf * m / s
kWh = kW * h
mph = 5280 ft / h
mrad = 1e-3 rad
deg = 0.017453292519943295 rad
rev = 360 deg
rpm = rev / minute
Hz = 1 / s
degC = K
degF = K / 1.8
percent = 0.01 rad
"""
_SIGNS = {"µ": "u", "μ": "u", "−": "-", "%": "percent", "·": "*", "⋅": "*", "∙": "*", "×": "*"}
_SIGNS |= {"**": "^", "º": "°", "˚": "°", "℃": "°C", "℉": "°F", "°": "deg"}
_SIGNS |= dict.fromkeys(('"', "″", "”", "''"), "in")
# Other spellings, word by word. Letter case is forgiven only where no prefix hangs on it, so that
# `mPa`, `Mm` and `nm` stay unknown.
_WORDS = {
    spelling: plain
    for plain, spellings in {
        "mm": "MM",
        "um": "microns",
        "in": "IN inches",
        "ft": "FT foot feet",
        "mil": "mils",
        "kg": "KG Kg",
        "t": "tonnes",
        "lb": "LB lbs LBS",
        "h": "hr",
        "kN": "KN Kn kn",
        "lbf": "LBF",
        "kgf": "KGF Kgf",
        "kip": "KIP kips",
        "kPa": "KPA KPa Kpa kpa",
        "MPa": "MPA Mpa mpa",
        "GPa": "GPA Gpa gpa",
        "bar": "BAR Bar",
        "psi": "PSI Psi",
        "ksi": "KSI Ksi KPSI Kpsi",
        "Msi": "MSI MPSI",
        "Nm": "NM",
        "Nmm": "NMM",
        "kNm": "KNM KNm",
        "kW": "KW Kw kw",
        "hp": "HP",
        "deg": "DEG degree degrees",
        "rpm": "RPM Rpm",
        "Hz": "HZ hz",
    }.items()
    for spelling in spellings.split()
}
# As torque wrenches are marked. `lb*in` is left alone: as a mass on an arm it is an unbalance.
POUND_TORQUE = re.compile(r"(?:(in|ft)[-. ]?lb[sf]?|lb[sf]?[- ](in|ft))(?![\w^])")
SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴-⁹]+")
_FACTOR = r"[A-Za-z]+(?:\^-?[1-9])?"
_PRODUCT = rf"{_FACTOR}(?:\*{_FACTOR})*"
# `W/m*K` is left out on purpose: people mean W/(m*K), and algebra says otherwise.
_UNIT = re.compile(rf"(?:1|{_PRODUCT})(?:/(?:{_FACTOR}|\({_PRODUCT}\)))*")
ANGLES = frozenset(("rad", "mrad", "deg", "rev", "rpm"))  # units that say what they count
# Where each scale of temperature has its zero, in kelvin.
ZEROS = {"K": 0.0, "degC": 273.15, "degF": 459.67 / 1.8}
COLDEST_IN_KELVIN = 200.0  # under -73 °C, a figure in kelvin is far more often a difference


class UnitError(ValueError):
    """A unit is unknown, ambiguous or of the wrong kind."""


@cache
def registry() -> "pint.UnitRegistry[Any]":  # not generic in every version
    """The units that a case may use."""
    units: pint.UnitRegistry[Any] = pint.UnitRegistry(None)
    units.load_definitions(_DEFINITIONS.strip().splitlines())
    return units


def with_carets(text: str) -> str:
    """`mm⁴` as `mm^4`."""
    plain = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
    return SUPERSCRIPT.sub(lambda power: "^" + power[0].translate(plain), text)


@lru_cache(1000)
def normalise(unit: str) -> str:
    """The one spelling of a unit that the registry reads."""
    for sign, plain in _SIGNS.items():
        unit = unit.replace(sign, plain)
    unit = re.sub(r"\s*([*/^()])\s*", r"\1", with_carets(unit).strip())
    unit = re.sub("[A-Za-z]+", lambda word: _WORDS.get(word[0], word[0]), unit)
    unit = re.sub(r"\bdeg[ .]*([CF])\b", r"deg\1", unit)
    unit = re.sub(r"^(?:r|U|tr|ot)/min$", "rpm", unit)  # English, German, French and Czech
    unit = POUND_TORQUE.sub(lambda torque: f"lbf*{torque[1] or torque[2]}", unit)
    unit = re.sub(r"(?<=[A-Za-z\d])(?:\s+|[.-])(?=[A-Za-z])", "*", unit)
    unit = re.sub(r"(?<=[A-Za-z])(-?\d)", r"^\1", unit)
    return "1" + unit if unit.startswith("/") else unit or "1"


@cache
def _parse(unit: str) -> tuple[float, Any]:
    """A unit's size in the internal system, and its dimension."""
    plain = normalise(unit)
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
        size, dimension = _parse(as_force(unit) or unit)
    if dimension != _parse(like)[1]:
        raise UnitError(f'"{unit}" cannot be converted to {pretty(like) or "a plain number"}.')
    if like == "rad/s":
        size *= _radians_per_count(normalise(unit))
    elif like in ("Hz", "1/s") and words_of(unit) & ANGLES:
        size /= math.tau
    return value * size


def as_force(unit: str) -> str | None:
    """A unit with its pounds or ounces as forces, which they are where a force is needed."""
    forces, count = re.subn(r"\b(lb|oz)\b", r"\1f", normalise(unit))
    return forces if count else None


def _radians_per_count(unit: str) -> float:
    if words_of(unit) & ANGLES:
        return 1.0
    if unit in ("1/min", "min^-1", "Hz"):
        return math.tau
    raise UnitError(f'"{unit}" can mean radians or turns, which differ by 2π: use rad/s or rpm.')


def temperature(value: float, unit: str) -> float:
    """A thermometer reading, in degrees Celsius."""
    plain = normalise(unit)
    if plain in ("degC", "C"):
        return value
    if plain in ("degF", "F"):
        return (value - 32) / 1.8
    if plain != "K":
        raise UnitError(f'"{unit}" is not a unit of temperature.')
    if value < COLDEST_IN_KELVIN:
        raise UnitError("That looks like a rise in temperature; give the temperature itself.")
    return value - ZEROS["degC"]


def scale_of(unit: str) -> str | None:
    """The scale of temperature that a unit names, if it names one."""
    plain = normalise(unit)
    return plain if plain in ZEROS else None


def words_of(unit: str) -> frozenset[str]:
    """The simple units in a compound one."""
    return frozenset(re.findall("[A-Za-z]+", normalise(unit)))


def power_of(word: str, unit: str) -> int:
    """The power with which one simple unit stands in a compound one: -2 for mm in N/mm^2."""
    return sum(
        (-1 if below else 1) * int(power or 1)
        for below, product in enumerate(normalise(unit).split("/"))
        for name, power in re.findall(r"([A-Za-z]+)(?:\^(-?\d))?", product)
        if name == word
    )


def pretty(unit: str) -> str:
    """A unit as it is printed for people."""
    if unit == "1":
        return ""
    for plain, printed in (("um", "µm"), ("^2", "²"), ("^3", "³"), ("^4", "⁴"), ("*", "·")):
        unit = unit.replace(plain, printed)
    return unit.replace("degC", "°C").replace("degF", "°F")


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
