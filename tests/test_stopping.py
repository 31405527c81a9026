"""Time limits, Ctrl-C and meshes that fail. The clock is a fake one, and the signals are real."""

import os
import signal
import subprocess
import sys
import threading
import time

import pytest
from support import flush_ring, stored

from proofstress import InputError, run, terminal, watch
from proofstress.cases.part import source
from proofstress.errors import SolveError
from proofstress.meshing.faults import Fault, Trouble, Unmeshable
from proofstress.meshing.series import Remeshed
from proofstress.processes import Helper, isolated
from proofstress.progress import Counted, Finding
from proofstress.study import refinement
from proofstress.study.forecast import Forecast

PLATE = "plate-with-hole"


class Clock:
    time = 0.0

    def ending_at(self, words):
        """A `progress` that lets all time pass at the first line with these words."""

        def progress(line):
            self.time += 1000 * (words in line)

        return progress


@pytest.fixture
def clock(monkeypatch):
    fake = Clock()
    monkeypatch.setattr(watch, "monotonic", lambda: fake.time)
    return fake


@pytest.fixture
def ctrl_c():
    """Python's own handler, which a test run in the background does not have."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def assert_vouches_for_nothing(result):
    assert result.status == "inconclusive"
    assert not any(check.passed for check in result.checks.values())


@pytest.mark.parametrize("meshes", [1, 2])
def test_too_few_meshes_give_levels_and_no_value(clock, tmp_path, meshes):
    progress = clock.ending_at(f"Solving on mesh {meshes + 1}")
    live = run(PLATE, time_limit=60, progress=progress, out=tmp_path, report="none")
    assert any("did not converge" in each.caption for each in live._in_memory.fem.figures())
    result = stored(tmp_path)
    stress = result.quantities["hole_stress"]
    assert (stress.convergence, stress.fem, stress.fem_error) == ("unconverged", None, None)
    assert len(stress.levels) == len(result.meshes) == meshes
    assert "time limit of 60 s" in result.errors[0]
    assert "Not solved: Buckling" in result.errors[0]
    assert (tmp_path / "fields.vtu").exists()
    assert_vouches_for_nothing(result)


def test_converged_stress_does_not_pass_without_its_buckling(clock):
    result = run(PLATE, time_limit=60, progress=clock.ending_at("All values have converged"))
    assert result.quantities["hole_stress"].convergence == "converged"
    assert result.not_checked[0].startswith("Buckling")
    assert_vouches_for_nothing(result)


def test_fewer_meshes_than_were_asked_for_are_no_pass(clock):
    progress = clock.ending_at("Solving on mesh 4")
    result = run("disc-bolts", overrides={"mesh.min_levels": 4}, time_limit=60, progress=progress)
    assert all(each.convergence in (None, "converged") for each in result.quantities.values())
    assert "Bolt, after 3 meshes" in result.errors[0]
    assert_vouches_for_nothing(result)


def test_a_limit_that_is_not_reached_changes_nothing(clock):
    lines = []
    result = run(PLATE, time_limit=60, progress=lines.append)
    assert result == run(PLATE)
    (first,) = (line for line in lines if line.startswith("Mesh 1"))
    assert f"{result.meshes[0].unknowns:,} unknowns" in first
    assert f"hole_stress {result.quantities['hole_stress'].levels[0]:.4g} MPa" in first


@pytest.mark.parametrize(
    ("name", "studies"),
    [
        (PLATE, "The part; Buckling"),
        pytest.param("caliper", "The body; Buckling", marks=pytest.mark.slow),
        ("wheelset", "The seat; Bending; Pressing"),
        ("brake-disc-590", "The seat; Warm hub; Bolt; Disc"),
        ("coil-spring", "Spring; Spring, sideways"),
    ],
)
def test_a_stop_before_any_mesh_gives_the_hand_results(name, studies):
    result, by_hand = run(name, time_limit=1e-9), run(name, hand_only=True)
    assert result.quantities == by_hand.quantities
    assert f"Not solved: {studies}." in result.errors[0]
    assert_vouches_for_nothing(result)


def test_a_check_that_fails_by_hand_still_fails():
    result = run(flush_ring({"loads.torque": "900 kN*m"}), time_limit=1e-9)
    assert result.checks["slip"].passed is False


def test_what_a_stopped_run_lacks_has_not_moved_from_the_baseline(clock, tmp_path):
    run(PLATE, out=tmp_path, report="none")
    result = run(PLATE, time_limit=60, progress=clock.ending_at("Mesh 1"), baseline=tmp_path)
    assert result.checks["baseline"].passed is None


@pytest.mark.parametrize(
    ("fault", "words"),
    [(SolveError("It broke."), "It broke."), (MemoryError(), "out of memory"), (None, "too large")],
)
def test_a_mesh_that_fails_leaves_those_before_it(monkeypatch, fault, words):
    def fail(*_):
        raise fault

    def progress(line):
        if "Solving on mesh 3" in line and fault:
            monkeypatch.setattr(refinement, "Solution", fail)
        elif "Solving on mesh 3" in line:
            monkeypatch.setattr(refinement, "most_unknowns", lambda _: 10)

    result = run(PLATE, progress=progress)
    assert len(result.quantities["hole_stress"].levels) == 2
    assert words in result.errors[0]
    assert_vouches_for_nothing(result)


def test_a_mesh_that_cannot_be_solved_in_time_is_not_begun(clock):
    forecast = Forecast()
    with watch.watching(watch.Watch(60)):
        forecast.note(1000, 50.0)  # with the compiler's time in it
        forecast.require_time_for(100_000)
        forecast.note(2000, 2.0)
        forecast.require_time_for(100_000)
        with pytest.raises(watch.Stopped, match="130,000 unknowns"):
            forecast.require_time_for(130_000)


def test_a_long_call_of_the_helper_is_cut(clock):
    with watch.watching(watch.Watch(60)), watch.stoppable():
        threading.Timer(0.05, setattr, (clock, "time", 61)).start()
        with pytest.raises(watch.Stopped):
            isolated("gmsh", time.sleep, 600)


def test_a_helper_outlives_the_terminals_ctrl_c():
    helper = Helper()
    os.kill(helper.call("It", os.getpid), signal.SIGINT)
    assert helper.call("It", abs, -1) == 1
    helper.stop()


def test_ctrl_c_is_passed_on_with_the_result(ctrl_c, tmp_path):
    with pytest.raises(KeyboardInterrupt) as caught:
        run(PLATE, out=tmp_path, report="none", progress=lambda e: "Mesh 2" in e and ctrl_c())
    assert caught.value.result == stored(tmp_path)
    assert len(caught.value.result.meshes) == 2
    assert "interrupted" in caught.value.result.errors[0]


def test_a_second_ctrl_c_aborts(ctrl_c, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        run(PLATE, out=tmp_path, report="none", progress=lambda _: (ctrl_c(), ctrl_c()))
    assert not (tmp_path / "results.json").exists()


def test_ctrl_c_ends_a_batch_and_keeps_what_is_done(tmp_path):
    cases = "disc-bolts", "wheelset", PLATE
    options = "--out", tmp_path, "--report", "none", "--summary", tmp_path / "summary.md"
    process = subprocess.Popen(
        [sys.executable, "-m", "proofstress", "run", *cases, *options],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    next(line for line in process.stderr if "Solving on mesh 1 ..." in line)
    os.killpg(process.pid, signal.SIGINT)  # as a terminal does
    printed, logged = process.communicate()
    assert (process.returncode, "Traceback" in logged, "unknowns" in printed) == (130, False, False)
    assert [stored(tmp_path / each).status for each in cases[:2]] == ["pass", "inconclusive"]
    assert "Not run" in (tmp_path / "summary.md").read_text("utf-8")


@pytest.mark.parametrize("limit", ["0", "-5", "nan", "inf", "2 min", ""])
def test_a_bad_limit_is_refused(command, limit):
    with pytest.raises(InputError, match="number of seconds"):
        run(PLATE, time_limit=limit)
    with pytest.raises(SystemExit, match="2"):
        command("run", PLATE, f"--time-limit={limit}")


def test_the_limit_holds_for_each_variant_of_a_sweep(command, tmp_path):
    options = "--vary", "fit.friction=0.1,0.2", "--workers", 1, "--time-limit", 1e-9
    status, printed = command("sweep", "plain-ring", *options, "--out", tmp_path)
    assert (status, "2 inconclusive" in printed) == (3, True)


def test_a_terminal_gets_a_bar(monkeypatch, capsys):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    with terminal.progress(60) as progress:
        progress(Finding("Mesh 1: [a] 5 MPa"))
        progress(Counted("Solving on mesh 2").after(1, 3))
    printed = capsys.readouterr()
    assert not printed.out
    assert all(each in printed.err for each in ("Mesh 1: [a] 5 MPa", "━", "of 60 s", "on mesh 2"))


def test_the_report_pictures_where_a_part_cannot_be_meshed(monkeypatch, tmp_path):
    class Failing(Remeshed):
        @property
        def first(self):
            raise Unmeshable(Fault(Trouble.FACE, "It failed.", (2,)))

    monkeypatch.setattr(source, "Remeshed", Failing)
    result = run("elliptic-plate", out=tmp_path)
    assert result.status == "inconclusive"
    assert [each.name for each in result.figures] == ["unmeshable"]
    assert "Where the part cannot be meshed" in (tmp_path / "report.html").read_text("utf-8")
