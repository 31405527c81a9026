"""Formulas as handbooks print them. The right values are worked out here, in mm, N, t and s."""

import math
import re

import pytest
from support import DATA

import proofstress
from proofstress import InputError
from proofstress.inputs.parameters import cautions_of, read_parameters

GIVEN = {
    **{"n": "1500 rpm", "omega": "150 rad/s", "v": "72 km/h", "time": "2 h", "g": "9.81 m/s^2"},
    **{"d": "40 mm", "L": "1200 mm", "d_in": "2 in", "span": "4 ft", "a": "30 deg"},
    **{"F": "5 kN", "C": "30 kN", "G": "100 kgf", "M": "200 N*m", "P": "15 kW", "H": "20 hp"},
    **{"E": "210 GPa", "p": "10 bar", "k": "2000 N/mm", "m": "100 kg", "rho": "7850 kg/m^3"},
    **{"i": 30, "b": 20, "mu": 0.12, "share": "5 %", "eta": "0.03 Pa*s"},
}
OMEGA, TURNS = 50 * math.pi, 25.0
POWER, HORSES = 15e6, 20 * 745.69987158e3


def read(*lines):
    """The last line's value, and all cautions. A line is `name = formula`, or a formula for x."""
    typed = dict(line.split(" = ") if " = " in line else ("x", line) for line in lines)
    known = read_parameters(GIVEN | typed)
    return known[list(typed)[-1]].value, cautions_of(known)


@pytest.mark.parametrize(
    ("handbook", "right"),
    [
        *((each, OMEGA) for each in ("2*pi*n/60", "pi*n/30", "n/60*2*pi", "2*3.14*n/60")),
        *((each, OMEGA) for each in ("0.1047*n", "0.105*n", "n/9.55", "2*pi*n", "6.283*n")),
        ("2*pi*1500 rpm/60", OMEGA),
        ("n/i*pi/30", OMEGA / 30),
        ("abs(n - omega)*pi/30", OMEGA - 150),
        ("n/60", TURNS),
        ("60/n", 1 / TURNS),
        *((each, POWER / OMEGA) for each in ("9550*P/n", "9.55*10^6*P/n", "60*P/(2*pi*n)")),
        *((each, POWER / OMEGA) for each in ("30000*P/(pi*n)", "P/(2*pi*n)", "974*P/n")),
        *((each, HORSES / OMEGA) for each in ("63025*H/n", "H*5252/n")),
        *((each, 2e5 * OMEGA) for each in ("M*n/9549", "2*pi*n*M/60000", "M*n/5252")),
        ("1.91e7*P/(n*d)", POWER / OMEGA / 20),
        *((f"pi*d*n{each}", 20 * OMEGA) for each in ("/60", "/60000", "/(60*1000)", "/1000", "")),
        *((f"m*d*{each}", 4 * OMEGA**2) for each in ("(pi*n/30)^2", "(2*pi*n)^2", "0.011*n^2")),
        ("m*d*4*pi^2*n^2/3600", 4 * OMEGA**2),
        ("rho*(pi*d*n/60)^2", 7.85e-9 * (20 * OMEGA) ** 2),
        ("m*d^2*(pi/30)^2*(n^2 - omega^2)", 160 * (OMEGA**2 - 150**2)),
        ("m*d^2*n^2/182.4", 80 * OMEGA**2),
        *((each, 25.4 * OMEGA) for each in ("pi*d_in*n/12", "0.262*d_in*n")),
        *((f"{each}*H/(2*pi*n)", HORSES / OMEGA) for each in (4500, 33000)),
        ("30/pi*sqrt(k/m)", math.sqrt(2e4)),
        ("omega*60/(2*pi)", 150),
        ("60*v/(pi*d)", 1000),
        ("1e6/(60*n)*(C/F)^3", 216e6 / TURNS),
        *((each, 0.5) for each in ("sin(a*pi/180)", "sin(a/57.3)", "sin(0.01745*a)")),
        ("cos((a + 30 deg)*pi/180)", 0.5),
        ("pi*d*a/360", 40 * math.pi / 12),
        ("a/360", 1 / 12),
        ("m*9.81", 981),
        ("F/9.81", 5000 / 9810),
        ("G*9.81", 980.665),
        ("d_in*25.4", 50.8),
        ("span*0.3048", 1219.2),
        ("H*746", HORSES),
        ("m*(v/3.6)^2/2", 0.05 * 2e4**2),
        ("share/100*F", 250),
        ("F_kN = F/1000", 5000),
    ],
)
def test_a_second_conversion_is_refused_with_a_line_that_gives_the_right_value(handbook, right):
    with pytest.raises(InputError) as refusal:
        read(handbook)
    name, line = re.search(r'Type (\w+) = "(.+?)"', str(refusal.value)).groups()
    assert read(f"{name} = {line}") == (pytest.approx(right), [])


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["q = n/30", "pi*q"], "converts it again"),
        (["c = 2*pi/60", "c*n"], "converts it again"),
        (["omega_1 = 3000 rpm", "2*pi*omega_1"], "converts it again"),
        (["seconds = 60", "2*pi*n/seconds"], "seconds converts minutes"),
        (["w = n", "w*pi/30"], "converts it again"),
        (["f = sqrt(g/d)/(2*pi)", "60*f"], "converts it again"),
        (["tan(b)"], '"20 deg"'),
        (["sin(45)"], '"45 deg"'),
        (["cos(360/7)"], "radians"),
        (["cos(90 - a)"], '"90 deg"'),
        (["tan(45 + a/2)"], '"45 deg"'),
        (["q = atan(mu)*180/pi", "tan(q)"], "turned into degrees"),
        (["q = 57.3*atan(mu)", "tan(a + q)"], "turned into degrees"),
        (["sin(radians(30))"], "30 deg"),
    ],
)
def test_other_slips_that_cannot_be_meant(lines, words):
    with pytest.raises(InputError, match=words):
        read(*lines)


@pytest.mark.parametrize(
    ("lines", "as_typed"),
    [
        (["F/1000"], 5),
        (["d*1e-3"], 0.04),
        (["p*1e6"], 1e6),
        (["F*10^3"], 5e6),
        (["M*1000/d^3"], 3125),
        (["2000*M/d"], 1e7),
        (["p/(E*1000)"], 1 / 210e6),
        (["p/10"], 0.1),
        (["span*12"], 14630.4),
        (["time*3600"], 7200 * 3600),
        (["p*145"], 145),
        (["m*9.8"], 0.98),
        (["n*20/60"], OMEGA / 3),
        (["2*pi*omega"], math.tau * 150),
        (["n*time"], OMEGA * 7200),
        (["c = 9550", "c*P/n"], 9550 * POWER / OMEGA),
        (["2*pi*eta*n*d^3"], math.tau * 3e-8 * OMEGA * 64e3),
        (["tan(3)"], math.tan(3)),
        (["q = 17.3", "sin(q)"], math.sin(17.3)),
        (["max(0,5*mu)"], 0.6),
    ],
)
def test_what_can_be_meant_is_taken_as_typed_with_one_caution(lines, as_typed):
    value, cautions = read(*lines, "y = 2*x")
    assert value == pytest.approx(2 * as_typed)
    assert [each.split(":")[0] for each in cautions] == [f'parameters.x = "{lines[-1]}"']


@pytest.mark.parametrize(
    "lines",
    [
        *(["n"], ["n/i"], ["n/3"], ["n*d/2"], ["P/n"], ["2*pi/n"], ["n*time/(1 rev)"]),
        *(["16*P/(pi*d^3*n)"], ["16*P*i/(pi*d^3*n)"], ["q = n/30", "16*P/(q*pi*d^3)"]),
        *(["f = n/(2*pi)", "pi*d*f"], ["f = n/(2*pi)", "2*pi*f"], ["sqrt(k/m)/(2*pi)"]),
        *(["rho*pi*d^4*L/32*n^2/2"], ["2*pi*rho*n^2*L*d^3/3"], ["2*pi*eta*omega*d^3"]),
        *(["rpm = 1500", "2*pi*rpm/(60 s)"], ["rpm = 1500", "pi*rpm/30 * 1 rad/s"]),
        ["0.3142*m*d*n/3"],
        ["9550*(P/(1 kW))/(n/(1 rpm))*1 N*m"],
        *(["sin(b*pi/180)"], ["sin(30*pi/180)"], ["cos(2*pi/i)"], ["cos(180 deg/i)"]),
        *(["tan(a) - a"], ["cos(4.73)*cosh(4.73)"], ["2 + pi - 2*a"], ["12.5 - 3.1*a"]),
        *(
            ["atan(mu)*180/pi"],
            ["q = atan(mu)*180/pi", "tan((q + b)*pi/180)"],
            ["sin(57.3*pi/180)"],
        ),
        *(["5*F*L^3/(384*E*d^4)"], ["d*L^3/12"], ["F*span/12"], ["0.225*F"], ["0.002*E"]),
        *(["L/250"], ["sag_allowed = L/1000"], ["0.1 %*d"], ["ratio = 1000", "L/ratio"]),
        *(["1e6*(C/F)^3"], ["1000*d/L"], ["9.81*100 N"], ["m*g"], ["E*11.5*10^-6"]),
        ["12.882 - 52.714*mu + 89.762*mu^2 - 51.667*mu^3"],
        ["1 + 1/sqrt(3.4*d/L + 38*mu*(1 + 2*mu)^2)"],
    ],
    ids="; ".join,
)
def test_sound_formulas_raise_no_alarm(lines):
    assert read(*lines)[1] == []


def test_a_disc_at_speed_is_refused_and_then_fails():
    case = DATA / "typed" / "rpm-converted-twice.toml"
    with pytest.raises(InputError, match='Type omega = "n"'):
        proofstress.run(case)
    result = proofstress.run(case, overrides={"parameters.omega": "n"})
    hoop = result.quantities["hoop"]
    assert (hoop.hand, hoop.fem) == pytest.approx((640.5, 640.5), rel=5e-3)
    assert result.status == "fail"


@pytest.mark.parametrize(
    ("key", "typed"),
    [
        ("parameters.c", "a/1000"),
        ("probes.hoop.hand", "1e6*rho*omega^2*b^2"),
        ("probes.hoop.limit", "1e3*rho*omega^2*b^2"),
        ("loads[1].spin", "n/(2*pi)"),
        ("material.density", "rho/1e1/1e-3/1e2"),
    ],
)
def test_a_caution_reaches_the_result_from_any_key(key, typed):
    case, sound = DATA / "typed" / "rpm-converted-twice.toml", {"parameters.omega": "n"}
    assert proofstress.run(case, overrides=sound, hand_only=True).cautions == []
    (caution,) = proofstress.run(case, overrides=sound | {key: typed}, hand_only=True).cautions
    assert f'{key.split(".")[-1]} = "{typed}"' in caution


def test_a_key_is_refused_like_a_parameter():
    overrides = {"parameters.omega": "n", "loads[1].spin": "pi*n/30"}
    with pytest.raises(InputError, match=r'loads\[1\].spin: .* Type "n"'):
        proofstress.run(DATA / "typed" / "rpm-converted-twice.toml", overrides=overrides)
