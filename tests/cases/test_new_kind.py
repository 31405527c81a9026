"""The kind with which the docs show how to add one."""

from pathlib import Path

import pytest
from support import STEEL, assert_covered

import proofstress
from proofstress.cases import kinds

DOCS = Path(__file__).parents[2] / "docs"


def test_the_kind_of_the_docs_is_short_and_equals_lame(monkeypatch):
    assert len((DOCS / "thick_cylinder.py").read_text("utf-8").splitlines()) < 150
    monkeypatch.syspath_prepend(DOCS)
    monkeypatch.setitem(kinds.MODULES, "thick-cylinder", "thick_cylinder")
    case = {"kind": "thick-cylinder", "bore": "200 mm", "diameter": "400 mm", "material": STEEL}
    result = proofstress.run(case | {"pressure": "300 MPa"})
    assert_covered(result.quantities["hoop_stress"], 500)
    assert_covered(result.quantities["peak_stress"], 400 * 3**0.5)
    assert result.status == "fail"
    assert result.checks["strength"].utilisation_fem == pytest.approx(400 * 3**0.5 / 600, rel=0.01)
