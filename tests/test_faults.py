"""Real interruptions, a real write limit, and libraries that really crash or hang."""

import os
import resource
import signal
import subprocess
import sys
import time

import pytest
from support import stored

import proofstress

RUN = [sys.executable, "-m", "proofstress", "run", "plate-with-hole", "--set", "parameters.F=20 kN"]


@pytest.fixture
def folder(tmp_path):
    """With a good run in it, and a file of the user's."""
    proofstress.run("wheel-seat", hand_only=True, out=tmp_path / "out")
    (tmp_path / "out" / "figures" / "mine.png").write_text("mine")
    return tmp_path / "out"


def contents(folder):
    files = (
        each for each in folder.rglob("*") if each.is_file() and ".unfinished" not in str(each)
    )
    return {each.relative_to(folder).as_posix(): each.read_bytes() for each in files}


def assert_untouched_but_marked(folder, before):
    after = contents(folder)
    assert b"earlier run" in after.pop("UNFINISHED.txt")
    assert after == before


def writing(folder):
    """A run that has begun to write its files."""
    process = subprocess.Popen(
        [*RUN, "--out", folder],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    while process.poll() is None and not list(folder.glob(".unfinished-*/fields.vtu")):
        time.sleep(0.01)
    return process


def test_one_ctrl_c_lets_a_run_finish_writing(folder):
    process = writing(folder)
    process.send_signal(signal.SIGINT)
    process.communicate()
    assert (process.returncode, stored(folder).kind) == (130, "part")
    assert "report.html" in stored(folder).files


@pytest.mark.parametrize("fault", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_run_that_is_stopped_while_it_writes(folder, fault):
    before, process = contents(folder), writing(folder)
    process.send_signal(fault)
    if fault == signal.SIGINT:  # the second aborts; two that come together count as one
        time.sleep(0.2)
        process.send_signal(fault)
    assert b"Traceback" not in process.communicate()[1]
    assert process.returncode not in (0, 1)
    assert_untouched_but_marked(folder, before)
    proofstress.run("sled-brake", hand_only=True, out=folder, report="none")
    assert sorted(each.name for each in folder.rglob("*")) == [
        "figures",
        "mine.png",
        "results.json",
    ]


def test_a_kill_between_any_two_moves_loses_nothing(folder, monkeypatch):
    before, replace = contents(folder), os.replace

    def checked(source, target):
        replace(source, target)
        now = contents(folder)
        assert all(
            content in (now.get(name), now.get(f"last-good/{name}"))
            for name, content in before.items()
        )
        if "results.json" in now:
            assert all(now[name] != before.get(name) for name in stored(folder).files)

    monkeypatch.setattr(os, "replace", checked)
    proofstress.run("sled-brake", hand_only=True, out=folder)
    assert stored(folder).kind == "hydraulic-brake"


def test_a_disk_that_takes_no_more(folder):
    before = contents(folder)
    ended = subprocess.run(
        [*RUN, "--out", folder],
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
    )
    assert (ended.returncode, b"cannot write" in ended.stderr) == (2, True)
    assert_untouched_but_marked(folder, before)


def broken(tmp_path, library, code):
    (tmp_path / f"{library}.py").write_text(code)
    return {**os.environ, "PYTHONPATH": str(tmp_path), "PROOFSTRESS_TIMEOUT": "3"}


@pytest.mark.parametrize(
    ("code", "cause"),
    [("import os; os.abort()", "crashed"), ("import time; time.sleep(99)", "no answer")],
)
def test_when_gmsh_fails_the_last_good_run_is_kept(folder, tmp_path, code, cause):
    before = contents(folder)
    ended = subprocess.run(
        [*RUN, "--out", folder, "--report", "none"],
        env=broken(tmp_path, "gmsh", code),
        capture_output=True,
    )
    assert (ended.returncode, cause in stored(folder).errors[0]) == (3, True)
    assert not (folder / "report.html").exists()
    assert contents(folder / "last-good") | {"figures/mine.png": b"mine"} == before


def test_when_vtk_hangs_the_results_still_arrive(tmp_path):
    command = [*RUN[:4], "plain-ring", "--out", tmp_path / "out"]
    assert (
        subprocess.run(
            command,
            env=broken(tmp_path, "pyvista", "import time; time.sleep(99)"),
            capture_output=True,
        ).returncode
        == 0
    )
    assert "Not drawn: cutaway" in stored(tmp_path / "out").cautions[-1]


def test_files_of_our_names_that_are_not_ours_are_kept(folder, tmp_path):
    (tmp_path / "results.json").write_text("mine")
    os.utime(folder / "report.html", (time.time() + 60,) * 2)  # as if it had been edited
    for each in (tmp_path, folder):
        proofstress.run("sled-brake", hand_only=True, out=each, report="none")
    assert (tmp_path / "results.kept-1.json").read_text() == "mine"
    assert (folder / "report.kept-1.html").exists()


def test_the_doctor_names_what_fails(command, tmp_path):
    status, printed = command("doctor")
    assert (status, printed.count(": ok")) == (0, 4)
    settings = broken(tmp_path, "gmsh", "raise OSError('libGLU.so.1: cannot open')") | {
        "PROOFSTRESS_TIMEOUT": "200"
    }
    ended = subprocess.run([*RUN[:3], "doctor"], env=settings, capture_output=True, text=True)
    assert (ended.returncode, "apt-get install libglu1-mesa" in ended.stdout) == (1, True)
