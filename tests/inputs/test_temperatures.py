import itertools

import pytest
from support import DATA

import proofstress
from proofstress.handcalc.notation import Notation, write
from proofstress.inputs import formula
from proofstress.inputs.parameters import cautions_of, read_parameters

BAR = DATA / "typed" / "celsius-minus-kelvin.toml"
HOT, ROOM = ("150 degC", "423.15 K", "302 °F"), ("20 °C", "293.15 K", "68 degF")
OTHERS = {"c": "2 MPa/K", "p": "1 MPa", "q": 0.25}


def read(text, like, **typed):
    known = read_parameters(OTHERS | typed)
    read = formula.read(text, known, like)
    return formula.value_of(read.expression), [*cautions_of(known), *read.cautions]


@pytest.mark.parametrize(
    ("text", "like", "right"),
    [
        ("T1 - T0", "K", 130),
        ("abs(T0 - T1)", "K", 130),
        ("max(T0, T1) - 20 degC", "K", 130),
        ("c*(T1 - T0)", "MPa", 260),
        ("c*T1 - c*T0", "MPa", 260),
        ("c*(T0 + 300 K - T1)", "MPa", 340),
        ("T1 - (-40 degF)", "K", 190),
        ("-196 degC - T0", "K", -216),
        ("T1", "degC", 150),
        ("T1 - 30 K", "degC", 120),
        ("T0 + 300 K", "degC", 320),
        ("(T0 + T1)/2", "degC", 85),
        ("T0 + q*(T1 - T0)", "degC", 52.5),
        ("q*T1 + (1 - q)*T0", "degC", 52.5),
        ("p*(T1 + 273.15 K)/(T0 + 273.15 K)", "MPa", 423.15 / 293.15),
    ],
)
def test_the_scales_that_temperatures_are_typed_on_do_not_matter(text, like, right):
    for hot, room in itertools.product(HOT, ROOM):
        assert read(text, like, T1=hot, T0=room) == (pytest.approx(right), []), (hot, room)


@pytest.mark.parametrize(
    ("text", "like", "typed", "right"),
    [
        ("dT", "K", {"dT": "300 degF - 20 degC"}, 1160 / 9),
        ("dT", "K", {"T0": "273.15 K", "dT": "150 degC - T0"}, 150),
        ("warming", "K", {"warming": "150 degC - 293.15 K"}, 130),
        ("50 degC", "K", {}, 50),
        ("c*dT", "MPa", {"dT": "80 degC"}, 160),
        ("c*delta_T", "MPa", {"delta_T": "90 degF"}, 100),
        ("c*45 degF", "MPa", {}, 50),
        ("T - dT", "degC", {"T": "900 degC", "dT": "250 K"}, 650),
        ("T + warming", "degC", {"T": "20 degC", "warming": "80 degC"}, 100),
        ("mean - T", "K", {"T": "68 degF", "mean": "(T + 423.15 K)/2"}, 65),
        ("T_K - 300 K", "K", {"T": "150 degC", "T_K": "T + 273.15 K"}, 123.15),
        ("T_C", "degC", {"T": "423.15 K", "T_C": "T - 273.15 K"}, 150),
        ("c*(T + 459.67 degF)", "MPa", {"T": "32 degF"}, 546.3),
        ("c*T", "MPa", {"T": "300 K"}, 600),
        ("p*(1 - T/(1000 degC))", "MPa", {"T": "150 degC"}, 0.85),
    ],
)
def test_points_and_differences_are_told_apart(text, like, typed, right):
    assert read(text, like, **typed) == (pytest.approx(right), [])


@pytest.mark.parametrize(
    ("text", "like", "typed", "value", "words"),
    [
        ("c*T", "MPa", {"T": "150 degC"}, 300, "difference of 150 K"),
        ("T", "K", {"T": "150 degC"}, 150, "difference of 150 K"),
        ("x", "K", {"x": "900 degC - 250 K"}, 923.15, "read as temperatures"),
    ],
)
def test_a_doubtful_reading_gets_a_caution(text, like, typed, value, words):
    found, (caution,) = read(text, like, **typed)
    assert (found, words in caution) == (pytest.approx(value), True)


@pytest.mark.parametrize(
    ("text", "like", "typed", "words"),
    [
        ("p*T1/T0", "MPa", {"T1": HOT[0], "T0": ROOM[0]}, r"T1 \+ 273.15 K"),
        ("p*T1/T0", "MPa", {"T1": HOT[0], "T0": ROOM[1]}, "different zeros"),
        ("p*T^4/(1 K^4)", "MPa", {"T": HOT[2]}, r"T \+ 459.67 degF"),
        ("T + 273.15", "K", {"T": HOT[0]}, "Type 273.15 K"),
        ("(T - 32 degF)*5/9", "K", {"T": HOT[2]}, "°F and °C"),
        ("c*(T0 - T1)", "MPa", {"T0": ROOM[0], "T1": "77 K"}, "-196.15 degC"),
        ("c*x", "MPa", {"x": "20 degC - 77 K"}, "-196.15 degC"),
        ("x - 20 degC", "K", {"x": "900 K - 250 K"}, "read as temperatures"),
        ("x", "K", {"x": "(20 degC + 100 K)/2"}, "-173.15 degC"),
        ("dT", "degC", {"dT": "150 degC - 20 degC"}, "a temperature is needed"),
        ("T1 + T0", "degC", {"T1": HOT[0], "T0": ROOM[2]}, "cannot be told"),
    ],
)
def test_what_can_mean_two_things_is_refused(text, like, typed, words):
    with pytest.raises(ValueError, match=words):
        read(text, like, **typed)


def test_the_sheet_shows_the_conversion():
    difference = read_parameters({"dT": "150 degC - 293.15 K"})["dT"]
    assert write(difference.formula, Notation(), True) == "150 °C - (293.15 K - 273.15 K)"


@pytest.mark.parametrize(
    "overrides",
    [
        {},
        {"loads": [{"temperature": "T_hot"}], "reference_temperature": "T_room"},
        {"loads": [{"temperature_rise": "T_room + dT*sqrt(abs(x - 2 mm)/abs(x - 2 mm)) - T_room"}]},
    ],
)
def test_a_bar_between_walls(overrides):
    result = proofstress.run(BAR, overrides=overrides)
    stress = result.quantities["stress"]
    assert (stress.hand, stress.fem) == pytest.approx((-327.6, -327.6), rel=1e-4)
    assert not [each for each in result.cautions if "T_" in each]


@pytest.mark.parametrize("claim", ["85,degC", "358.15,K", "185,°F"])
def test_a_temperature_is_claimed_on_any_scale(tmp_path, claim):
    (claims := tmp_path / "claims.csv").write_text(
        f"quantity,value,unit\nparameters.T,{claim}", "utf-8"
    )
    mean = {"parameters.T": "(T_hot + T_room)/2"}
    result = proofstress.run(BAR, overrides=mean, claims=claims, hand_only=True)
    assert result.quantities["parameters.T"].claimed == pytest.approx(85)
