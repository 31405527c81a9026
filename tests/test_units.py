import math

import pytest

from proofstress import units
from proofstress.inputs.numbers import split_quantity


@pytest.mark.parametrize(
    ("unit", "like", "internal"),
    [
        ("m", "mm", 1000),
        ("µm", "mm", 1e-3),
        ("μm", "mm", 1e-3),
        ("in", "mm", 25.4),
        ("Nm", "N*m", 1000),
        ("kN·m", "N*m", 1e6),
        ("N m", "N*m", 1000),
        ("lbf*ft", "N*m", 1355.8179483),
        ("N/mm2", "MPa", 1),
        ("N/mm²", "MPa", 1),
        ("psi", "MPa", 0.006894757293),
        ("bar", "MPa", 0.1),
        ("kg/m3", "kg/m^3", 1e-12),
        ("g/cm³", "kg/m^3", 1e-9),
        ("rpm", "rad/s", math.tau / 60),
        ("1/min", "rad/s", math.tau / 60),
        ("min⁻¹", "rad/s", math.tau / 60),
        ("Hz", "rad/s", math.tau),
        ("rad/s", "rad/s", 1),
        ("1/°C", "1/K", 1),
        ("1/°F", "1/K", 1.8),
        ("km/h", "m/s", 1000 / 3.6),
        # The factors are those of NIST Special Publication 811, appendix B.
        *((each, "N*m", 112.98482903) for each in ("in-lb", "in·lbs", "lb-in", "lb*in", "IN-LB")),
        *((each, "N*m", 1355.8179483) for each in ("ft-lb", "ft lbs", "lbf-ft", "ftlb", "lb.ft")),
        ("oz-in", "N*m", 7.061551814),
        ("kip-ft", "N*m", 1355817.9483),
        ("lb", "N", 4.4482216153),
        ("lbs", "kg", 0.45359237e-3),
        ("lb/in", "N/mm", 0.17512683525),
        ("lb/in²", "MPa", 0.006894757293),
        ("lb/in^3", "kg/m^3", 27679.90471e-12),
        ("lb-in^2", "kg*m^2", 0.29263965343),
        ("kpsi", "MPa", 6.894757293),
        ("Mpsi", "GPa", 6894.757293),
        ("mNm", "N*m", 1),
        ("MNm", "N*m", 1e9),
        ("Ncm", "N*m", 10),
        ("kgf", "N", 9.80665),
        ("kp/cm²", "MPa", 0.0980665),
        ("kgf·m", "N*m", 9806.65),
        ("hp", "W", 745699.87158),
        ("PS", "W", 735498.75),
        ("mph", "m/s", 447.04),
        *((each, "MPa", 1) for each in ("MPA", "mpa", "Mpa", "N/MM2", "N·mm⁻²")),
        *((each, "mm", 25.4) for each in ('"', "″", "''", "inches")),
        ("cm⁴", "mm^4", 1e4),
        ("rpm", "Hz", 1 / 60),
        ("rad/s", "Hz", 1 / math.tau),
        ("U/min", "rad/s", math.tau / 60),
    ],
)
def test_units_as_analysts_type_them(unit, like, internal):
    assert units.to_internal(1.0, unit, like) == pytest.approx(internal, rel=1e-9)


@pytest.mark.parametrize(
    ("unit", "like"),
    [
        ("1/s", "rad/s"),
        ("kg", "N"),
        ("mPa", "MPa"),
        ("mms", "mm"),
        ("mm0", "1"),
        ("N*mm^-0", "N"),
        ("W/m*K", "W/(m*K)"),
        ("N", "N*m"),
        ("Mm", "mm"),
        ("nm", "N*m"),
        ("ton", "kg"),
        ("lbm", "N"),
        ("kgf", "kg"),
        ("kg*m", "N*m"),
    ],
)
def test_doubtful_or_wrong_units_are_refused(unit, like):
    with pytest.raises(units.UnitError):
        units.to_internal(1.0, unit, like)


@pytest.mark.parametrize(
    ("value", "unit"), [(100, "°C"), (100, "deg C"), (212, "degF"), (212, "℉"), (373.15, "K")]
)
def test_thermometer_readings(value, unit):
    assert units.temperature(value, unit) == pytest.approx(100)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0,24 m", 0.24),
        ("13 088 Nm", 13088),
        ("Ø240 mm", 240),
        ("−1.5e3 N", -1500),
        ("1,250.5 mm", 1250.5),
        ("1/2 in", 0.5),
        ('3/8"', 0.375),
        ("1 1/2 in", 1.5),
        ("-2-3/16 in", -2.1875),
        ("1½ in", 1.5),
        ("5 1/min", 5),
        ("3.309*10^-5 mm", 3.309e-5),
        ("3,31·10⁻⁵ mm", 3.31e-5),
        ("2.1 x 10^(5) MPa", 2.1e5),
        ("-10**3 N", -1000),
    ],
)
def test_numbers_as_analysts_type_them(text, number):
    assert float(split_quantity(text)[0]) == number


def test_a_comma_before_three_digits_is_refused():
    with pytest.raises(ValueError, match="two things"):
        split_quantity("13,088 N*m")


@pytest.mark.parametrize("text", ["240/250 mm", "20/10 mm", "1/0 in", "1 5/4 in"])
def test_what_is_no_plain_fraction_is_refused(text):
    with pytest.raises(ValueError, match=r"two values|cannot be read"):
        split_quantity(text)
