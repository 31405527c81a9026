"""Whatever is typed gives a result or a refusal, and the units that it is typed in do not
matter."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import example

import proofstress
from proofstress import InputError
from proofstress.cases import bundled
from proofstress.handcalc import iso286, threads
from proofstress.inputs import formula
from proofstress.inputs.claimsfile import read_claims
from proofstress.inputs.parameters import read_parameters
from proofstress.inputs.schema import Measure
from proofstress.workflows.sweep import variants

KNOWN = read_parameters({"a": "2 mm", "F": "3 kN", "k": 2, "t": "1 s"})


def texts(*pieces):
    return st.lists(st.sampled_from([*pieces, *"019 ,.-"]) | st.text(max_size=2), max_size=12).map(
        "".join
    )


@given(
    texts("e", "mm", "N", "/", "*", "^", "²", "°C", "(", ")", "Ø", "rpm", "1e999"),
    st.sampled_from(["mm", "MPa", "degC", "rad/s"]),
)
def test_quantities(text, unit):
    with suppress(ValueError):
        assert np.isfinite(Measure(unit, "", -1e300, 1e300).read(text))


@given(texts("H", "h", "js", "t", "ZC", "/", "7", "6"), st.floats(-1, 600))
def test_fits(text, size):
    with suppress(iso286.NotTabulated):
        fit = iso286.fit(size, text)
        assert fit.least_interference < fit.largest_interference


@given(texts("M", "x", "×", "12"))
def test_threads(text):
    with suppress(ValueError):
        assert threads.parse_thread(text).pitch > 0


@given(texts("a", "F", "k", "t", "mm", "sqrt(", "max(", "sin(", *"+*/^()", "1e300", "pi"))
def test_formulas(text):
    with suppress(ValueError):
        assert np.isfinite(formula.value_of(formula.parse_any(text, KNOWN)[0]))


@given(texts("a.b=", "..", ":", " step ", "kg", ";", "e9"))
def test_values_to_vary(text):
    with suppress(InputError):
        assert variants.varied(text)


@given(
    texts("quantity,value,unit\n", "quantity;value;unit\n", "a.b\n", "p", "MPa", *';\t\n"#'),
    st.sampled_from(["utf-8", "utf-16-le", "cp1252"]),
)
def test_tables(tmp_path_factory, text, encoding):
    (path := tmp_path_factory.getbasetemp() / "table.csv").write_bytes(
        text.encode(encoding, "replace")
    )
    with suppress(InputError):
        assert all(np.isfinite(each.value) for each in read_claims(path, {"p": "MPa"}))
    with suppress(InputError):
        assert variants.tabled(path)


def changed(node, change):
    if isinstance(node, dict):
        return {key: changed(each, change) for key, each in node.items()}
    return [changed(each, change) for each in node] if isinstance(node, list) else change(node)


@pytest.mark.parametrize("name", bundled.examples())
def test_hand_calculations_on_strayed_inputs(name):
    generator, answered = np.random.default_rng(1), 0

    def stray(value):
        wild = generator.choice([0, -1, 1e-3, 0.3, 3, 1e3]) if generator.random() < 0.02 else 1
        factor = wild * (generator.uniform(0.8, 1.25) if generator.random() < 0.1 else 1)
        if isinstance(value, str) and (
            found := re.fullmatch(r"(-?[\d.]+(?:e-?\d+)?) (\S+)", value)
        ):
            return f"{float(found[1]) * factor:.6g} {found[2]}"
        return value * float(factor) if isinstance(value, float) else value

    for _ in range(60):
        with suppress(InputError):
            result = proofstress.run(changed(example(name), stray), hand_only=True)
            assert not re.search(r"NaN|Infinity|\bnan\b", result.model_dump_json())
            answered += 1
    assert answered


OTHER_UNITS = {
    "mm": [("in", 25.4), ("m", 1e3), ("µm", 1e-3)],
    "GPa": [("psi", 6.894757293168e-6), ("N/mm²", 1e-3), ("N/mm2", 1e-3)],
    "MPa": [("ksi", 6.894757293168), ("bar", 0.1)],
    "N*m": [("lbf*ft", 1.3558179483314), ("Nm", 1), ("kN·m", 1e3)],
    "rad/s": [("rpm", np.pi / 30), ("1/min", np.pi / 30)],
    "kg/m^3": [("g/cm³", 1e3), ("lb/in^3", 27679.904710203)],
}


@pytest.fixture(scope="module")
def in_millimetres():
    return proofstress.run("wheel-seat")


@pytest.mark.xdist_group("units")
@pytest.mark.parametrize("seed", range(3))
def test_other_units_give_the_same_results_and_iterations(in_millimetres, seed):
    generator = np.random.default_rng(seed)

    def converted(value):
        number, _, unit = str(value).partition(" ")
        if unit not in OTHER_UNITS:
            return value
        other, size = OTHER_UNITS[unit][generator.integers(len(OTHER_UNITS[unit]))]
        return f"{float(number) / size:.14e} {other}".replace(".", "," if seed else ".")

    result = proofstress.run(changed(example("wheel-seat"), converted))
    assert [(e.unknowns, e.iterations) for e in result.meshes] == [
        (e.unknowns, e.iterations) for e in in_millimetres.meshes
    ]
    for name, quantity in result.quantities.items():
        own = in_millimetres.quantities[name]
        assert [quantity.hand or 0, quantity.fem or 0] == pytest.approx(
            [own.hand or 0, own.fem or 0], rel=1e-8
        )
