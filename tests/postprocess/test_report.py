import os

from support import flush_ring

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
