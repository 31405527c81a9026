"""Values within formulas, beside parameters that are named like units."""

import math
import tomllib

import pytest
from support import DATA

import proofstress
from proofstress import InputError
from proofstress.cases.kinds import analyse
from proofstress.cases.part.outlines import outlines
from proofstress.inputs import formula
from proofstress.inputs.casefile import read_case, with_overrides
from proofstress.inputs.parameters import cautions_of, read_parameters

NAMESAKES = {"m": "100 kg", "g": "9.81 m/s^2", "t": "8 mm", "s": "20 mm", "h": "50 mm"}
NAMESAKES |= {"K": 2.5, "W": "100 mm", "N": 6, "t1": "3 mm", "F": "5 kN"}


@pytest.mark.parametrize(
    ("text", "like", "value"),
    [
        ("m*g", "N", 981),
        ("m * 9.81 m/s^2", "N", 981),
        ("9.81 m/s²*m", "N", 981),
        ("7850 kg/m^3", "kg/m^3", 7.85e-9),
        ("2 t", "kg", 2),
        ("500 g", "kg", 5e-4),
        ("5 s", "s", 5),
        ("72 km/h", "m/s", 2e4),
        ("100 N m", "N*m", 1e5),
        ("48 W/(m*K)", "W/(m*K)", 48),
        ("F * 2 m", "N*m", 1e7),
        ("10 kN/m*h", "N", 500),
        ("100 N*m/W", "N", 1000),
        ("80 mm*t", "mm^2", 640),
        ("80 mm*t1", "mm^2", 240),
        ("5 kN/s", "N/mm", 250),
        ("5 kN/t", "N/mm", 625),
        ("5 mm*min(t, s)", "mm^2", 40),
        ("210 GPa * 12e-6 1/K * 50 K", "MPa", 126),
        ("12e-6/°C", "1/K", 12e-6),
        ("1/2 in", "mm", 12.7),
        ('t + 1 1/2"', "mm", 46.1),
        ("F/(3/8 in * t)", "MPa", 5000 / 76.2),
        ("3.309*10^-5 mm", "mm", 3.309e-5),
        ("t + 2.1·10² mm", "mm", 218),
        ("F/10^2 mm", "N/mm", 50),
        ("100 in-lb/t", "N", 11298.4829 / 8),
        ("1/500 mm", "1/mm", 0.002),
        ("t⁴", "mm^4", 4096),
    ],
)
def test_values_as_a_parameter_and_in_a_key(text, like, value):
    known = read_parameters(NAMESAKES | {"x": text})
    for each in ("x", text):
        assert formula.value_of(formula.parse(each, known, like)) == pytest.approx(value)
    assert cautions_of(known) == []


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"x": "0.5 m*g"}, "unit or your parameter"),
        ({"x": "F/(2t)"}, "unit or your parameter"),
        ({"weight": "2 m * g", "x": "F + weight"}, "read as the unit"),
        ({"m": "5 mm", "x": "t + 2 m"}, "unit or your parameter"),
        ({"T": "5 lb*in", "x": "T + F*t"}, r"type lbf\*in"),
    ],
)
def test_a_product_without_its_sign_is_never_taken_in_silence(typed, words):
    with pytest.raises(InputError, match=words):
        read_parameters(NAMESAKES | typed)


def test_a_length_beside_a_module_gets_a_caution():
    known = read_parameters({"m": "5 mm", "rho": "7850 kg/m^3", "depth": "2.25 m"})
    assert [each.split(" =")[0] for each in cautions_of(known)] == ["parameters.depth"]


def test_the_weight_of_a_mass():
    reaction = proofstress.run(DATA / "typed" / "mass-times-g.toml").quantities["R"]
    assert (reaction.hand, reaction.fem) == pytest.approx((-981, -981))


@pytest.mark.parametrize(
    ("typed", "millimetres"), [("1 1/2 in", 38.1), ('1.5"', 38.1), ("3.81*10^1 mm", 38.1)]
)
def test_a_key_takes_these_spellings_too(typed, millimetres):
    case = with_overrides(
        read_case(DATA / "typed" / "xlsx-drops-zeros.toml"), {"shaft.diameter": typed}
    )
    assert analyse(case).case.shaft.diameter == pytest.approx(millimetres)


def test_two_half_circles_are_answered_with_a_disc_that_can_be_pasted():
    case = read_case(DATA / "typed" / "round-pin.toml")
    with pytest.raises(InputError) as refusal:
        analyse(case)
    disc = tomllib.loads(str(refusal.value).partition("quarter circles: ")[2])
    mended = with_overrides(case, {"parameters.R": "d/2", "bodies.pin": disc})
    (pin,) = outlines(analyse(mended).case).bodies["pin"]
    assert pin.polygon.area == pytest.approx(math.pi * 25**2, rel=0.01)
