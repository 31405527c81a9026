import os

from support import flush_ring

import proofstress
from proofstress import run


def test_a_renderer_that_aborts_costs_only_its_own_pictures(tmp_path, monkeypatch):
    (tmp_path / "pyvista.py").write_text("import os; os.abort()")
    monkeypatch.syspath_prepend(tmp_path)
    result = run(flush_ring(), out=tmp_path / "out")
    assert result.status == "pass"
    assert "Not drawn: cutaway" in result.cautions[-1]
    assert "figures/stress_at_rest.png" in result.files
    assert "This figure is missing" in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert not [name for name in os.listdir(tmp_path / "out") if name.startswith(".")]


def test_the_verdict_points_to_the_cautions():
    result = proofstress.run("wheelset", hand_only=True)
    assert f"Read the {len(result.cautions)} cautions below." in result._repr_html_()
