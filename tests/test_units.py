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
    ],
)
def test_doubtful_or_wrong_units_are_refused(unit, like):
    with pytest.raises(units.UnitError):
        units.to_internal(1.0, unit, like)


@pytest.mark.parametrize(("value", "unit"), [(100, "°C"), (212, "degF"), (373.15, "K")])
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
    ],
)
def test_numbers_as_analysts_type_them(text, number):
    assert float(split_quantity(text)[0]) == number


def test_a_comma_before_three_digits_is_refused():
    with pytest.raises(ValueError, match="two things"):
        split_quantity("13,088 N*m")
