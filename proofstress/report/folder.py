"""Put files into a folder of results, so that no fault mixes two runs or loses a good one.

Files are made aside. When all are whole, the earlier run moves to `last-good/`, its `results.json`
first, and the new one moves in, its `results.json` last. So a `results.json` always stands beside
its own files. `last-good/` is removed once a run with an answer stands in its place.
"""

import json
import os
import re
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from proofstress.errors import InputError

RESULTS, LAST_GOOD, UNFINISHED = "results.json", "last-good", "UNFINISHED.txt"
_OURS = r"report\.(html|pdf|docx)|fields(_\w+)?\.vtu|figures/\w+\.(png|svg)"
_WARNING = (
    "proofstress began a run here and has not finished it. The other files are from an earlier "
    "run.\n"
)
_EDITED = 5.0  # seconds after results.json: a file that is younger has been changed by its reader


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"--out: cannot write to {folder}: {error.strerror or error}. Choose another folder."
        ) from None


def begin(folder: Path) -> None:
    """Find out before the solve whether files can be written, and mark those there as old."""
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        if _record(folder) and not (folder / UNFINISHED).exists():
            (folder / UNFINISHED).write_text(_WARNING, "utf-8")


@contextmanager
def aside(folder: Path) -> Iterator[Path]:
    """A scratch folder within this one. Those that killed runs left are cleared away."""
    import psutil

    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        for each in folder.glob(".unfinished-*"):
            if (
                owner := re.fullmatch(r"\.unfinished-(\d{1,9})-\w{8}", each.name)
            ) and not psutil.pid_exists(int(owner[1])):
                shutil.rmtree(each, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=f".unfinished-{os.getpid()}-", dir=folder) as name:
            yield Path(name)


def files_in(folder: Path) -> list[str]:
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )


def write_whole(path: Path, content: str | bytes) -> None:
    """One file, which is either the old or the new one at every moment."""
    with aside(path.parent) as scratch:
        (scratch / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        os.replace(scratch / "file", path)


def commit(scratch: Path, folder: Path, has_answer: bool) -> None:
    """Replace the run in `folder` by that in `scratch`."""
    earlier, spare = _record(folder), folder / LAST_GOOD
    with _uninterrupted():
        if earlier and earlier.get("status") != "inconclusive":
            _remove_run(spare)
            _move(folder, spare, [RESULTS, *_owned(folder)])
        else:
            _remove_run(folder)
        _move(scratch, folder, [*(name for name in files_in(scratch) if name != RESULTS), RESULTS])
        if has_answer:
            _remove_run(spare)
        with suppress(OSError, ValueError):
            if (folder / UNFINISHED).read_text("utf-8") == _WARNING:
                (folder / UNFINISHED).unlink()


def amend(scratch: Path, folder: Path) -> None:
    """Add the files in `scratch` to the run in `folder`."""
    owned = _owned(folder)
    with _uninterrupted():
        for name in [*(name for name in files_in(scratch) if name != RESULTS), RESULTS]:
            if name in (*owned, RESULTS):
                os.replace(scratch / name, folder / name)
            else:
                _move(scratch, folder, [name])


def _record(folder: Path) -> dict[str, Any] | None:
    """The results in a folder, if they are ours."""
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        found: dict[str, Any] = json.loads((folder / RESULTS).read_text("utf-8"))
        if found["versions"]["proofstress"] and isinstance(found["files"], list):
            return found
    return None


def _owned(folder: Path) -> list[str]:
    """The files that the run in this folder wrote, and that nobody has changed since."""
    if not (record := _record(folder)):
        return []
    written = (folder / RESULTS).stat().st_mtime
    listed = [
        name for name in record["files"] if isinstance(name, str) and re.fullmatch(_OURS, name)
    ]
    for name in listed:
        if (folder / name).is_file() and (folder / name).stat().st_mtime > written + _EDITED:
            _keep(folder / name)
    return [name for name in listed if (folder / name).is_file()]


def _keep(path: Path) -> None:
    """Move a file that is not ours out of the way."""
    names = (path.with_stem(f"{path.stem}.kept-{n}") for n in range(1, 10_000))
    path.rename(next(each for each in names if not each.exists()))


def _move(source: Path, target: Path, names: Sequence[str]) -> None:
    for name in names:
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        if (target / name).exists():
            _keep(target / name)
        os.replace(source / name, target / name)
    with suppress(OSError):
        (source / "figures").rmdir()


def _remove_run(folder: Path) -> None:
    if _record(folder):
        for name in [RESULTS, *_owned(folder)]:
            (folder / name).unlink()
        for empty in (folder / "figures", *([folder] if folder.name == LAST_GOOD else [])):
            with suppress(OSError):
                empty.rmdir()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ctrl-C and a polite kill wait until the files are in place."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    before = {
        each: signal.signal(each, lambda number, _: caught.append(number))
        for each in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for each, handler in before.items():
            signal.signal(each, handler)
        for number in caught[:1]:
            signal.raise_signal(number)
