"""Run several cases, each into a folder of its own. Bad input in one does not stop the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from proofstress.cases import bundled
from proofstress.errors import InputError
from proofstress.report.notebook import Result

_NO_CASES = "pyproject.toml", "ruff.toml"


@dataclass(frozen=True)
class Outcome:
    name: str
    result: Result | None
    refusal: str = ""  # why there is none
    lack: str = "Bad input"  # the same as a heading

    @classmethod
    def not_run(cls, name: str) -> "Outcome":
        return cls(name, None, "The batch was interrupted before this case.", "Not run")

    @property
    def exit_code(self) -> int:
        return self.result.exit_code if self.result else 2


def worst(outcomes: Sequence[Outcome]) -> int:
    return max((each.exit_code for each in outcomes), key=(0, 1, 3, 2).index)


def cases_in(typed: Sequence[str]) -> dict[str, str]:
    """Each case by the name of its folder of results. A folder stands for its TOML files."""
    found: dict[str, str] = {}
    for case in dict.fromkeys(each for one in typed for each in _expanded(one)):
        name = Path(case).stem
        found[
            next(each for n in range(1, 10_000) if (each := name + f"-{n}" * (n > 1)) not in found)
        ] = case
    return found


def is_folder(typed: str) -> bool:
    try:
        return Path(typed).is_dir() and (
            typed not in bundled.examples() or any(Path(typed).glob("*.toml"))
        )
    except OSError:
        return False


def _expanded(typed: str) -> Iterator[str]:
    if not is_folder(typed):
        yield typed
        return
    files = sorted(
        e
        for e in Path(typed).iterdir()
        if e.suffix.lower() == ".toml" and e.name not in _NO_CASES and e.name[0] != "."
    )
    if not files:
        raise InputError(f"{typed}: is a folder that holds no case file (*.toml).")
    yield from map(str, files)


def claims_for(name: str, claims: str | None) -> str | None:
    """In a folder, a case's claims are NAME.claims.csv, or the like."""
    if claims and Path(claims).is_dir():
        return next(
            (str(each) for each in sorted(Path(claims).iterdir()) if each.stem == f"{name}.claims"),
            None,
        )
    return claims


def baseline_for(name: str, baseline: str | None, several: bool) -> str | None:
    """In a folder, a case's baseline is NAME/results.json or NAME.json."""
    if not baseline or (not several and not Path(baseline, f"{name}.json").is_file()):
        return baseline
    for each in (Path(baseline, name), Path(baseline, f"{name}.json")):
        if each.exists():
            return str(each)
    raise InputError(
        f"--baseline: for several cases it is a folder, and must hold {name}/results.json or "
        f"{name}.json."
    )
