"""Files that are open in another program, links, and permissions."""

import os
import stat
from pathlib import Path

import pytest
from support import stored

import proofstress
from proofstress import InputError, runner
from proofstress.report import folder as files

QUICK = "--hand-only", "--report", "none"


@pytest.fixture
def lock(monkeypatch):
    """As on Windows, a file that is open cannot be moved, replaced or removed."""
    locked = set()

    def guarded(call):
        def attempt(*paths, **options):
            if locked & {Path(each).absolute() for each in paths}:
                raise PermissionError(13, "In use by another process", paths[0], None, paths[-1])
            return call(*paths, **options)

        return attempt

    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    return locked


def make_run(scratch, mark, status="pass"):
    names = ["fields.vtu", "figures/a.png", "report.docx", "report.html"]
    for name in names:
        (scratch / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / name).write_text(mark)
    record = f'"status": "{status}", "versions": {{"proofstress": "{mark}"}}, "files": {names}'
    (scratch / "results.json").write_text(f"{{{record}}}".replace("'", '"'))
    return contents(scratch)


def contents(folder):
    return {name: (folder / name).read_bytes() for name in files.files_in(folder)}


def test_an_open_report_is_refused_before_the_solve(tmp_path, lock, monkeypatch):
    before = make_run(tmp_path, "old")
    lock.add(tmp_path / "report.docx")
    monkeypatch.setattr(runner, "_by_fem", lambda *_: pytest.fail("it was solved"))
    with pytest.raises(InputError, match=r"report\.docx: cannot be replaced.*close it"):
        proofstress.run("plain-ring", out=tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("status", ["pass", "inconclusive"])
@pytest.mark.parametrize("name", ["results.json", "figures/a.png", "report.docx", "report.html"])
def test_a_file_that_is_opened_during_the_solve_costs_neither_run(tmp_path, lock, name, status):
    make_run(tmp_path / "last-good", "older")
    before = make_run(tmp_path, "old", status)
    lock.add(tmp_path / name)
    with files.aside(tmp_path) as scratch:
        new = make_run(scratch, "new")
        with pytest.raises(InputError, match=rf"{Path(name).name}: cannot be .* is in .*new-run"):
            files.commit(scratch, tmp_path, has_answer=True)
    beside = {f"new-run/{each}": new[each] for each in new}
    assert contents(tmp_path) == before | beside

    lock.clear()
    with files.aside(tmp_path) as scratch:
        newest = make_run(scratch, "newest")
        files.commit(scratch, tmp_path, has_answer=True)
    assert contents(tmp_path) == newest | beside
    assert not (tmp_path / "last-good").exists()


def test_the_run_that_was_put_beside_can_be_read(tmp_path, lock, monkeypatch):
    make_run(tmp_path, "old")

    def opens_the_report(analysis, hand, say):
        lock.add(tmp_path / "report.docx")
        return hand, None, []

    monkeypatch.setattr(runner, "_by_fem", opens_the_report)
    with pytest.raises(InputError, match="new-run"):
        proofstress.run("plain-ring", out=tmp_path, report="none")
    assert stored(tmp_path / "new-run").kind == "press-fit"


def test_reports_that_are_made_again_are_taken_back_too(tmp_path, lock):
    before = make_run(tmp_path, "old")
    lock.add(tmp_path / "report.html")
    with files.aside(tmp_path) as scratch:
        make_run(scratch, "new")
        with pytest.raises(InputError, match=r"report\.html: cannot be replaced"):
            files.amend(scratch, tmp_path)
    assert contents(tmp_path) == before


def test_a_sweep_does_not_start_while_its_workbook_is_open(command, tmp_path, lock):
    (book := tmp_path / "sweep.xlsx").write_text("open")
    lock.add(book)
    status, printed = command("sweep", "sled-brake", "--vary", "sled.mass=1 t", "--out", tmp_path)
    assert (status, "close it" in printed, files.files_in(tmp_path)) == (2, True, ["sweep.xlsx"])


def test_results_are_made_in_a_folder_with_ordinary_permissions(tmp_path):
    """On Windows, a mode of 0o700 gives an access list that its files take with them."""
    before = os.umask(0o022)
    try:
        with files.aside(tmp_path) as scratch:
            assert stat.S_IMODE(scratch.stat().st_mode) & 0o777 == 0o755
    finally:
        os.umask(before)


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_summary_is_written_through_a_link(command, tmp_path, link):
    (target := tmp_path / "job.md").write_text("old")
    target.chmod(0o640)
    link(target, tmp_path / "summary.md")
    assert command("run", "wheel-seat", *QUICK, "--summary", "summary.md")[0] == 0
    assert (tmp_path / "summary.md").samefile(target)
    assert ("Wheel seat" in target.read_text("utf-8"), target.stat().st_mode & 0o777) == (
        True,
        0o640,
    )


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    files.write_whole(pipe, "summary")
    assert (os.read(reader, 100), pipe.is_fifo()) == (b"summary", True)
    os.close(reader)
