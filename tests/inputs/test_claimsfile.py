import pytest

from proofstress import InputError
from proofstress.inputs.claimsfile import read_claims

UNITS = {"pressure_max": "MPa", "press_in_force": "N"}


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "claims.csv").write_bytes(text.encode(encoding))
    return {each.name: each.value for each in read_claims(tmp_path / "claims.csv", UNITS)}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("quantity,value,unit\npressure_max,47.55,MPa\npress_in_force,0.82,MN\n", "utf-8"),
        (
            "Quantity;Value;Unit\r\npressure_max;47,55;N/mm²\r\n;;\r\npress_in_force;820;kN",
            "utf-8-sig",
        ),
        (
            "My sums\n\nunit\tquantity\tvalue\nbar\tPressure max\t475.5\nN\tpress_in_force\t820 "
            "000",
            "utf-16",
        ),
    ],
)
def test_tables_as_they_are_saved(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == pytest.approx(
        {"pressure_max": 47.55, "press_in_force": 82e4}
    )


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("presure_max,1,MPa", 'Did you mean "pressure_max"'),
        ("pressure_max,1,", "unit is missing"),
        ("pressure_max,1,N", "cannot be converted"),
        ("pressure_max,47,55,MPa", "more cells"),
        ("pressure_max,1,MPa\npressure_max,2,MPa", "a second time"),
        ("", "no rows"),
    ],
)
def test_bad_tables(tmp_path, rows, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, f"quantity,value,unit\n{rows}\n")
