import json
import subprocess
import sys

import pytest

from proofstress.cases import bundled

QUICK = "--hand-only", "--report", "none"


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("shaft.diameter=240", ["shaft.diameter", "240", "unit is missing", '"240 mm"']),
        ("shaft.diameter=240 kg", ["shaft.diameter", "cannot be converted"]),
        ("shaft.diamter=240 mm", ["shaft.diamter", "Did you mean shaft.diameter"]),
        ("shaft.bore=250 mm", ["shaft.bore", "less than shaft.diameter"]),
        ("shaft.material=EA4", ['Did you mean "EA4T"']),
        ("shaft.material.youngs_modulus=210 Pa", ["youngs_modulus", "at least"]),
        ("shaft.material.poisson_ratio=0.5", ["poisson_ratio", "at most 0.49"]),
        ("hub.rings[2].outer_diameter=300 mm", ["hub.rings[2].outer_diameter", "360 mm"]),
        ("hub.fillet=90 mm", ["hub.fillet", "Type at most"]),
        ("hub.material.density=", ["hub.material.density", "loads.speed"]),
        ("fit.length=250 mm", ["fit.length", "202 mm"]),
        ("fit.designation=H7/q6", ["fit.designation", "q6"]),
        ("fit.interference=200 um", ["fit.designation", "fit.interference", "Keep one"]),
        ("fit.friction=nan", ["fit.friction", "finite"]),
        ("fit.friction=", ["fit.friction", "missing"]),
        ("loads.torque=13,088 N*m", ["loads.torque", "two things"]),
        ("kind=pressfit", ['Did you mean "press-fit"']),
        ("nonsense", ["--set", "KEY=VALUE"]),
    ],
)
def test_bad_input_gets_exit_2_and_says_what_to_type(command, tmp_path, setting, words):
    status, printed = command("run", "wheel-seat", "--set", setting)
    assert status == 2
    assert [word for word in words if word not in printed] == []
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "kind: is missing"), (b"a = 240 mm", "in quotes"), (b"\x00\x01", "not plain text")],
)
def test_bad_files(command, tmp_path, content, words):
    (tmp_path / "case.toml").write_bytes(content)
    status, printed = command("run", "case.toml")
    assert status == 2
    assert words in printed


@pytest.mark.parametrize("name", bundled.examples())
def test_each_example_is_listed_and_its_copy_runs(command, name):
    assert name in command("examples")[1]
    assert command("new", name)[0] == 0
    assert command("run", f"{name}.toml", *QUICK)[0] == command("run", name, *QUICK)[0] < 2


def test_new_overwrites_nothing(command, tmp_path):
    (tmp_path / "wheel-seat.toml").write_text("mine")
    assert command("new", "wheel-seat")[0] == 2
    assert (tmp_path / "wheel-seat.toml").read_text() == "mine"


def test_fit(command):
    status, printed = command("fit", "240", "H7/t6")
    assert status == 0
    assert "150 to 225 µm" in printed
    assert "240.196" in printed


def test_overrides_reach_the_results(command, tmp_path):
    settings = "--set", "fit.designation=H7/s6", "--set", "shaft.bore=0 mm"
    assert command("run", "wheel-seat", *settings, *QUICK, "--out", "out")[0] == 0
    found = json.loads((tmp_path / "out" / "results.json").read_text("utf-8"))["quantities"]
    assert found["interference_max"]["hand"] == 169
    assert "shaft_bore_hoop_stress" not in found


def test_a_new_run_removes_the_last_one_s_files_and_no_others(command, tmp_path):
    assert command("run", "wheel-seat", "--hand-only", "--out", "out")[0] == 0
    (tmp_path / "out" / "figures" / "mine.png").write_text("mine")
    assert command("run", "wheel-seat", *QUICK, "--out", "out")[0] == 0
    assert sorted(each.name for each in (tmp_path / "out").rglob("*.*")) == [
        "mine.png",
        "results.json",
    ]


def test_the_title_stays_text(command, tmp_path):
    command("run", "wheel-seat", "--hand-only", "--set", "title=<b>[red]$x$ & co", "--out", "out")
    assert "&lt;b&gt;[red]$x$ &amp; co" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_a_hand_only_run_loads_no_mesher_solver_or_renderer(tmp_path):
    script = (
        "import sys; from proofstress.cli import main;"
        "main(['run', 'wheel-seat', '--hand-only', '--report', 'none']);"
        "heavy = {'gmsh', 'vtk', 'vtkmodules', 'pyvista', 'skfem', 'matplotlib'} & "
        "set(sys.modules);"
        "sys.exit(str(heavy) if heavy else 0)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
