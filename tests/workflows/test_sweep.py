import csv
import os
import signal
import subprocess
import sys
import time

import openpyxl
import psutil
import pytest

import proofstress
from proofstress import InputError
from proofstress.workflows.sweep import tables, variants

DISTANCE = "stopping_distance.hand [m]"


def table(folder):
    with (folder / "sweep.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_lists_are_combined_and_a_bad_variant_is_recorded(command, tmp_path):
    vary = (
        "--vary",
        "sled.mass=480 kg,520 kg,-1 kg",
        "--vary",
        "trigger.spring_compression=50 mm,52.8 mm",
    )
    assert command("sweep", "sled-brake", "--hand-only", *vary, "--out", "out")[0] == 3
    rows = table(tmp_path / "out")
    assert [float(each[DISTANCE]) for each in rows[1:4]] == pytest.approx(
        [1.431, 1.671, 1.550], abs=1e-3
    )
    assert [(each["status"], "sled.mass" in each["message"]) for each in rows[4:]] == [
        ("bad input", True)
    ] * 2
    assert list((tmp_path / "out" / "plots").glob("*.png"))


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("a.b=1 kg..2 kg:3", ["1 kg", "1.5 kg", "2 kg"]),
        ("a.b=0.1..0.3 step 0.1", [0.1, 0.2, 0.3]),
        ("a.b=0,4 mm; 0,7 mm", ["0,4 mm", "0,7 mm"]),
        ("a.b=0,4;0,45", [0.4, 0.45]),
        ("a.b=H7/s6, H7/t6", ["H7/s6", "H7/t6"]),
        ("a.b=2..4:3", [2, 3, 4]),
    ],
)
def test_values(typed, values):
    assert [each.overrides["a.b"] for each in variants.varied(typed)] == values


@pytest.mark.parametrize(
    "typed", ["a.b=0,4 mm,0,7 mm", "a.b=1 kg..2 t:3", "a.b=1..2", "a.b=0..1:999999999", "a.b"]
)
def test_doubtful_values_are_refused(typed):
    with pytest.raises(InputError):
        variants.varied(typed)


def test_a_table_of_variants_whose_text_stays_text(command, tmp_path):
    lines = "My variants\n\nName;Sled.Mass [kg];pad.friction\n=1+1;480;\n;;\nmore grip;;0,45\n"
    (tmp_path / "variants.csv").write_text(lines, "utf-16")
    assert (
        command("sweep", "sled-brake", "--hand-only", "--table", "variants.csv", "--out", "out")[0]
        == 0
    )
    rows = table(tmp_path / "out")
    assert [float(each[DISTANCE]) for each in rows] == pytest.approx([1.431, 1.484], abs=1e-3)
    assert rows[0]["variant"] == "'=1+1"
    cell = openpyxl.load_workbook(tmp_path / "out" / "sweep.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


@pytest.mark.parametrize("cell", ["inf", "nan", "n/a", "2026-01-02", "#DIV/0!"])
def test_a_cell_that_is_no_number_costs_its_variant_alone(command, tmp_path, cell):
    (tmp_path / "v.csv").write_text(f"pad.friction,Remarks\n{cell},odd\n0.45,fine\n", "utf-8")
    assert command("sweep", "sled-brake", "--hand-only", "--table", "v.csv", "--out", "out")[0] == 3
    assert [each["status"] for each in table(tmp_path / "out")] == ["bad input", "pass"]


def test_the_chance_of_slip(command, tmp_path):
    """At 200 µm the seat holds 86,707 N m with a friction of 0.12, so it slips at any less."""
    fixed = (
        "--set",
        "fit.designation=",
        "--set",
        "fit.interference=200 um",
        "--set",
        "loads.speed=",
        "--set",
        "loads.torque=86721 N*m",
    )
    options = (
        "sweep",
        "wheel-seat",
        "--hand-only",
        *fixed,
        "--samples",
        400,
        "--friction",
        "0.11..0.15",
        "--seed",
        3,
    )
    printed = command(*options, "--out", "a")[1]
    slipping = sum(float(each["fit.friction"]) < 0.12 for each in table(tmp_path / "a"))
    assert 80 < slipping < 120
    assert f"{slipping} of 400" in printed
    command(*options, "--out", "b", "--workers", 1)
    assert table(tmp_path / "a") == table(tmp_path / "b")


def started(folder, *more):
    vary = (
        "--vary",
        "parameters.F=10 kN..45 kN:8",
        "--set",
        "mesh.tolerance=0.05",
        "--out",
        str(folder),
    )
    command = [sys.executable, "-m", "proofstress", "sweep", "plate-with-hole", *vary, *more]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    journal = folder / "journal.jsonl"
    while process.poll() is None and not (journal.exists() and journal.stat().st_size):
        time.sleep(0.02)
    return process


def assert_whole(folder):
    rows = table(folder)
    assert [float(each["net_stress.fem [MPa]"]) for each in rows] == pytest.approx(
        [(10 + 5 * n) / 0.64 for n in range(8)], rel=2e-3
    )


def test_a_killed_sweep_resumes(tmp_path):
    (process := started(tmp_path)).kill()
    process.communicate()
    assert not (tmp_path / "sweep.csv").exists()
    assert "are done already" in started(tmp_path).communicate()[0]
    assert_whole(tmp_path)


def test_a_variant_that_crashes_its_worker_is_recorded(tmp_path):
    process = started(tmp_path, "--workers", "1")
    time.sleep(0.1)
    psutil.Process(process.pid).children()[0].kill()
    process.communicate()
    assert process.returncode == 3
    assert sorted(each["status"] for each in table(tmp_path)) == ["crashed"] + ["pass"] * 7


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker(tmp_path):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, processes=False, protocol="tcp"
    ) as cluster:
        address = cluster.scheduler_address
        worker = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            "--no-nanny",
            "--no-dashboard",
            "--nthreads=1",
            "--host=127.0.0.1",
        ]
        workers = [subprocess.Popen(worker, cwd=tmp_path.parent) for _ in range(2)]
        try:
            cluster.wait_for_workers(2, timeout=60)
            process = started(tmp_path, "--scheduler", address)
            os.kill(workers[0].pid, signal.SIGKILL)
            printed = process.communicate(timeout=200)[0]
        finally:
            for each in workers:
                each.kill()
                each.wait()
    assert process.returncode == 0, printed
    assert_whole(tmp_path)


def test_a_scheduler_with_no_workers_is_named_and_given_up(command, monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setenv("PROOFSTRESS_TIMEOUT", "0.2")
    with LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, processes=False, protocol="tcp"
    ) as cluster:
        options = "--hand-only", "--vary", "sled.mass=480 kg", "--scheduler"
        status, printed = command("sweep", "sled-brake", *options, cluster.scheduler_address)
    printed = " ".join(printed.split())
    assert (status, "Waiting 0.2 s" in printed, "dask worker" in printed) == (2, True, True)


def test_a_sweep_tells_the_cautions_of_its_variants():
    results = [
        proofstress.run("plate-with-hole", overrides={"parameters.c": each}, hand_only=True)
        for each in ("F/1000", "F/2", "F/1000")
    ]
    (line,) = tables.cautions([*results, None])
    assert line.startswith('Caution, in 2 of 4: parameters.c = "F/1000"')
