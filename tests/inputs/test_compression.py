"""The limit of a brittle material in compression."""

import pytest

from proofstress import InputError
from proofstress.cases.bolted_joint.schema import Plates
from proofstress.cases.brittle import check_compression
from proofstress.handcalc.sheet import Sheet
from proofstress.inputs.validation import validate

IRON = {"youngs_modulus": "110 GPa", "poisson_ratio": 0.26, "tensile_strength": "200 MPa"}


def checked(material):
    sheet = Sheet()
    sheet.section("Strength", "")
    sheet.step("pressed", "σ", 300.0, "MPa", "Compression")
    safety = sheet.given("safety", "S", 1.5, "1", "Safety")
    typed = validate(Plates, {"material": material}).material
    check_compression(sheet, "crushing", ["pressed"], ("material", typed), safety, "Block")
    return sheet


@pytest.mark.parametrize(
    ("material", "limit", "assumed"),
    [
        (IRON, 400, True),
        (IRON | {"compressive_strength": "720 MPa"}, 720, False),
        ("EN-GJL-250", 840, False),
        ({"name": "EN-GJL-250", "tensile_strength": "150 MPa"}, 300, True),
    ],
)
def test_the_limit_is_given_or_marked_as_assumed(material, limit, assumed):
    sheet = checked(material)
    (criterion,) = sheet.criteria
    assert sheet.utilisation(criterion) == pytest.approx(1.5 * 300 / limit)
    assert ("assumed" in criterion.label) == assumed


def test_a_ductile_material_has_no_such_check_and_takes_no_such_key():
    assert checked({"name": "EN-GJL-250", "yield_strength": "160 MPa"}).criteria == []
    with pytest.raises(InputError, match="compressive_strength is for a brittle material"):
        checked({"name": "S235JR", "compressive_strength": "300 MPa"})
