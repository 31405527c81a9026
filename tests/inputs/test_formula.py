import math

import pytest

from proofstress import InputError
from proofstress.handcalc.notation import Notation, write
from proofstress.inputs.formula import parse, value_of
from proofstress.inputs.parameters import read_parameters

KNOWN = read_parameters(
    {"F": "2 kN", "t": "0,4 cm", "w": "1 in", "n": "60 rpm", "k": 1.5, "A": "w * t", "m": "2 kg"}
)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("-5.38 MPa", "MPa", -5.38),
        ("12,5 N/mm2", "MPa", 12.5),
        ("k * F / A", "MPa", 3000 / 101.6),
        ("F / (2 mm * t) + 3 N/mm²", "MPa", 253),
        ("-t^2 / w", "mm", -16 / 25.4),
        ("2**3**2 * t", "mm", 2048),
        ("(t^3)^(1/3) + sqrt(A)", "mm", 4 + 101.6**0.5),
        ("max(0, t - w) + w * cos(60 deg)", "mm", 12.7),
        ("m * n² * w", "N", 2e-3 * math.tau**2 * 25.4),
        ("2 m", "mm", 2000),
        ("6 / 2 * t", "mm", 12),
    ],
)
def test_values(text, unit, value):
    assert value_of(parse(text, KNOWN, unit)) == pytest.approx(value)


def test_a_formula_prints_with_its_numbers_and_units():
    assert (
        write(parse("k*F/(2 mm*3)", KNOWN, "N/mm"), Notation(), True) == "1.5 · 2 kN / (2 mm · 3)"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("F / t", "comes out as N/mm"),
        ("F + t", "units do not match"),
        ("sin(t)", "takes a plain number"),
        ("F / (2 t * w)", "unit or your parameter"),
        ("F / a", 'Did you mean "A"'),
        ("1,5 * F / A", "decimal point"),
        ("F / (A - A)", "no finite value"),
        ("9^9^9^9 * F / A", "no finite value"),
        ("(" * 40 + "F" + ")" * 40, "nested"),
        ("F+" * 300 + "F", "characters"),
        ("__import__('os').getcwd()", "cannot be read"),
        ("F.real", "cannot be read"),
        ("open(F)", "not a parameter"),
        ("5", "plain number"),
    ],
)
def test_faults(text, message):
    with pytest.raises(ValueError, match=message):
        value_of(parse(text, KNOWN, "MPa"))


def test_a_speed_that_may_count_turns_or_radians_is_refused():
    with pytest.raises(InputError, match="turns or radians"):
        read_parameters({"n": "1500 1/min"})
