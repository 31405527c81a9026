import pickle
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import proofstress

ROOT = Path(__file__).parents[1]


def test_the_public_api_is_this_and_stays():
    assert proofstress.__all__ == ["InputError", "Result", "__version__", "run"]


def test_the_tutorial_runs(tmp_path):
    code = "\n".join(
        re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text("utf-8"), re.S)
    )
    printed = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    assert "61.9" in printed
    assert "-129" in printed


def test_runs_in_threads_show_their_plots_and_can_be_copied(tmp_path):
    def run(force):
        return proofstress.run(
            "plate-with-hole",
            overrides={"parameters.F": f"{force} kN"},
            out=tmp_path / str(force),
            report="none",
        )

    with ThreadPoolExecutor(2) as pool:
        half, whole = pool.map(run, (20, 40))
    assert whole.quantities["hole_stress"].fem == pytest.approx(
        2 * half.quantities["hole_stress"].fem, rel=2e-3
    )
    assert "<img" in whole._repr_html_()
    copy = pickle.loads(pickle.dumps(whole))
    assert copy == whole
    assert "hole_stress" in copy._repr_html_()


@pytest.mark.slow
def test_a_wheel_installs_and_runs_away_from_the_checkout(tmp_path):
    def call(*command):
        subprocess.run(command, cwd=tmp_path, check=True)

    call(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT)
    call(sys.executable, "-m", "venv", "clean")
    call(
        "clean/bin/pip",
        "install",
        "--quiet",
        "-c",
        ROOT / "constraints.txt",
        *tmp_path.glob("*.whl"),
    )
    call(
        "clean/bin/proofstress",
        "run",
        "elliptic-plate",
        "--out",
        "out",
        "--report",
        "html,pdf,docx",
    )
    result = proofstress.Result.model_validate_json(
        (tmp_path / "out" / "results.json").read_bytes()
    )
    assert (result.status, result.cautions) == ("pass", [])
