"""Put files into a folder of results, so that no fault mixes two runs or loses a good one.

Files are made aside. When all are whole, the earlier run moves to `last-good/`, its `results.json`
first, and the new one moves in, its `results.json` last. So a `results.json` always stands beside
its own files. `last-good/` is removed once a run with an answer stands in its place. If a move
fails, all are taken back, and the new run is left in `new-run/`.
"""

import json
import os
import re
import secrets
import shutil
import signal
import stat
import tempfile
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from proofstress.errors import InputError
from proofstress.report.moves import Moves, NotUndone, all_or_none

RESULTS, LAST_GOOD, UNFINISHED = "results.json", "last-good", "UNFINISHED.txt"
NEW_RUN = "new-run"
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


def _cannot_replace(path: Path | str, error: OSError) -> str:
    advice = " If a program such as Word or Excel has it open, close it."
    reason = f"{path}: cannot be replaced: {error.strerror or error}."
    return reason + advice * isinstance(error, PermissionError)


def _culprit(error: OSError, scratch: Path, folder: Path) -> Path:
    """Of the two ends of a move that failed, the user's."""
    ends = [
        Path(each) for each in (error.filename, error.filename2) if isinstance(each, str | Path)
    ]
    return next((each for each in ends if not each.is_relative_to(scratch)), folder)


def require_free(paths: Iterable[Path]) -> None:
    """Refuse files that a program has open, before any work is spent on their successors."""
    for path in paths:
        try:
            if path.is_file() and not path.is_symlink():
                os.rename(path, path)  # changes nothing, and needs the same access as a move
        except PermissionError as error:
            raise InputError(f"{_cannot_replace(path, error)} Nothing was changed.") from None
        except OSError:
            continue  # no lock; whoever writes it will say what is wrong


def begin(folder: Path, formats: Sequence[str] = ()) -> None:
    """Find out before the solve whether files can be written, and mark those there as old."""
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        names = RESULTS, *_listed(folder), *(f"report.{each}" for each in formats)
        require_free(folder / name for name in names)
        if _is_good(folder):  # it is to take the place of the one in last-good/
            require_free(folder / LAST_GOOD / name for name in _listed(folder / LAST_GOOD))
        if _record(folder) and not (folder / UNFINISHED).exists():
            (folder / UNFINISHED).write_text(_WARNING, "utf-8")


@contextmanager
def aside(folder: Path) -> Iterator[Path]:
    """A scratch folder within this one. Those that killed runs left are cleared away."""
    with _writing(folder), _scratch(folder) as scratch:
        yield scratch


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    import psutil

    folder.mkdir(parents=True, exist_ok=True)
    for each in folder.glob(".unfinished-*"):
        owner = re.fullmatch(r"\.unfinished-(\d{1,9})-\w{8}", each.name)
        if owner and not psutil.pid_exists(int(owner[1])):
            shutil.rmtree(each, ignore_errors=True)
    # Not mkdtemp: on Windows, its files keep an access list that shuts out all but their owner.
    (scratch := folder / f".unfinished-{os.getpid()}-{secrets.token_hex(4)}").mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def files_in(folder: Path) -> list[str]:
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )


def write_whole(path: Path, content: str | bytes) -> None:
    """One file, which is either the old or the new one at every moment. A link is written
    through, and a device or a pipe is written to."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if mode := _mode_in_place(path):
            with path.open(mode) as file:
                file.write(data)
            return
        target = Path(os.path.realpath(path))
        with _scratch(target.parent) as scratch:
            (scratch / "file").write_bytes(data)
            with suppress(OSError):
                shutil.copymode(target, scratch / "file")
            os.replace(scratch / "file", target)
    except BrokenPipeError:
        raise
    except OSError as error:
        if os.path.isfile(path):
            raise InputError(_cannot_replace(path, error)) from None
        reason = error.strerror or error
        raise InputError(f"{path}: cannot write to it: {reason}. Choose another place.") from None


def _mode_in_place(path: Path) -> str:
    """How to open a file that a new one of its name would not stand in for."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return ""
    is_stream = re.match(r"/dev/(std|fd/)|/proc/\w+/fd/", path.as_posix())  # even if redirected
    if is_stream or not stat.S_ISREG(status.st_mode):
        return "ab"
    return "wb" if status.st_nlink > 1 or not os.access(path.resolve().parent, os.W_OK) else ""


def commit(scratch: Path, folder: Path, has_answer: bool) -> None:
    """Replace the run in `folder` by that in `scratch`."""
    spare = folder / LAST_GOOD
    with _uninterrupted():
        try:
            with _moving(folder) as moves:
                if _is_good(folder):
                    _remove_run(moves, spare)
                    _move(moves, folder, spare, [RESULTS, *_owned(moves, folder)])
                else:
                    _remove_run(moves, folder)
                _move(moves, scratch, folder, _results_last(scratch))
        except OSError as error:
            fault = _cannot_replace(_culprit(error, scratch, folder), error)
            if isinstance(error, NotUndone):
                raise InputError(f"{fault} Part of the earlier run is in {spare}.") from None
            raise InputError(
                f"{fault} The earlier run is as it was. {_put_beside(scratch, folder)}"
            ) from None
        if has_answer and _record(spare):
            with suppress(OSError, InputError), _moving(folder) as moves:
                names = RESULTS, *_owned(moves, spare)
                require_free(spare / name for name in names)  # one that is open stays whole
                for name in names:
                    (spare / name).unlink()
        _remove_if_empty(spare / "figures", spare, folder / "figures")
        with suppress(OSError, ValueError):
            if (folder / UNFINISHED).read_text("utf-8") == _WARNING:
                (folder / UNFINISHED).unlink()


def _put_beside(scratch: Path, folder: Path) -> str:
    """Save a run that cannot take its place. Says where it is."""
    names = (folder / (NEW_RUN + f"-{n}" * (n > 1)) for n in range(1, 10_000))
    target = next(each for each in names if not os.path.lexists(each))
    try:
        scratch.rename(target)
    except OSError:
        return "The new one could not be saved."
    return f"The new one is in {target}."


def amend(scratch: Path, folder: Path) -> None:
    """Add the files in `scratch` to the run in `folder`."""
    try:
        with _uninterrupted(), _moving(folder) as moves:
            owned = _owned(moves, folder)
            for name in _results_last(scratch):
                is_ours = name in (*owned, RESULTS) and (folder / name).exists()
                (moves.overwrite if is_ours else moves.move)(scratch / name, folder / name)
    except OSError as error:
        fault = _cannot_replace(_culprit(error, scratch, folder), error)
        outcome = "Make them again." if isinstance(error, NotUndone) else "Nothing was changed."
        raise InputError(f"{fault} {outcome}") from None


@contextmanager
def _moving(folder: Path) -> Iterator[Moves]:
    with _scratch(folder) as trash, all_or_none(trash) as moves:
        yield moves


def _results_last(scratch: Path) -> list[str]:
    return sorted(files_in(scratch), key=lambda name: name == RESULTS)


def _record(folder: Path) -> dict[str, Any] | None:
    """The results in a folder, if they are ours."""
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        found: dict[str, Any] = json.loads((folder / RESULTS).read_text("utf-8"))
        if found["versions"]["proofstress"] and isinstance(found["files"], list):
            return found
    return None


def _is_good(folder: Path) -> bool:
    record = _record(folder)
    return record is not None and record.get("status") != "inconclusive"


def _listed(folder: Path) -> list[str]:
    """The files that the run in this folder wrote."""
    names = record["files"] if (record := _record(folder)) else []
    return [name for name in names if isinstance(name, str) and re.fullmatch(_OURS, name)]


def _owned(moves: Moves, folder: Path) -> list[str]:
    """Those of them that nobody has changed since. The others are kept under new names."""
    present = [name for name in dict.fromkeys(_listed(folder)) if (folder / name).is_file()]
    for name in present:
        if (folder / name).stat().st_mtime > (folder / RESULTS).stat().st_mtime + _EDITED:
            moves.keep(folder / name)
    return [name for name in present if (folder / name).is_file()]


def _move(moves: Moves, source: Path, target: Path, names: Sequence[str]) -> None:
    for name in names:
        moves.move(source / name, target / name)


def _remove_run(moves: Moves, folder: Path) -> None:
    for name in [RESULTS, *_owned(moves, folder)] if _record(folder) else ():
        moves.remove(folder / name)


def _remove_if_empty(*folders: Path) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()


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
