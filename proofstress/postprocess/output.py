"""Write a run's files. They are made in a folder aside, and moved in only when all are whole."""

import json
import os
import re
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from proofstress.errors import InputError
from proofstress.postprocess.findings import FemFindings, HandFindings
from proofstress.postprocess.ladder import Progress
from proofstress.postprocess.results import Result

RESULTS, REPORT, FIELDS = "results.json", "report.html", "fields.vtu"


def prepare(folder: Path) -> None:
    """Find out before the solve whether the files can be written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise _unwritable(folder, error) from None


def write(
    folder: Path,
    result: Result,
    hand: HandFindings,
    fem: FemFindings | None,
    formats: Sequence[str],
    progress: Progress,
) -> Result:
    """Write everything, and return the result with its list of files."""
    try:
        with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=folder) as name:
            aside = Path(name)
            if fem and fem.fields:
                from proofstress.postprocess.vtu import write_vtu

                write_vtu(aside / FIELDS, fem.fields)
            if formats:
                from proofstress.postprocess.report import write_report

                progress("Drawing the figures and writing the report")
                result = write_report(aside / REPORT, result, hand, fem)
            files = [path.relative_to(aside) for path in aside.rglob("*") if path.is_file()]
            result = result.model_copy(update={"files": sorted(map(Path.as_posix, files))})
            (aside / RESULTS).write_text(result.model_dump_json(indent=2) + "\n", "utf-8")
            _move_in(aside, folder, result.files)
    except OSError as error:
        raise _unwritable(folder, error) from None
    return result


def _move_in(aside: Path, folder: Path, files: list[str]) -> None:
    for stale in _earlier_files(folder) - set(files):
        (folder / stale).unlink(missing_ok=True)
    for name in [*files, RESULTS]:
        (folder / name).parent.mkdir(exist_ok=True)
        os.replace(aside / name, folder / name)


def _earlier_files(folder: Path) -> set[str]:
    """What the last run wrote here. Left in place, it would pass for part of this one."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        listed = json.loads((folder / RESULTS).read_text("utf-8"))["files"]
        ours = r"report\.html|fields\.vtu|figures/\w+\.(png|svg)"
        return {name for name in listed if re.fullmatch(ours, name)}
    return set()


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"--out: cannot write to {folder}: {error.strerror}. Choose another folder.")
