"""The examples that ship with the package."""

from pathlib import Path

from proofstress.errors import InputError, refuse, suggest

_FOLDER = Path(__file__).parent / "examples"
CASE, CLAIMS = ".toml", ".claims.csv"


def examples(ending: str = CASE) -> dict[str, Path]:
    """Each example's case file, or its claims, by the example's name."""
    found = {path.name.removesuffix(ending): path for path in _FOLDER.glob(f"*{ending}")}
    return dict(sorted(found.items()))


def example(name: str) -> Path:
    if name not in examples():
        raise refuse("EXAMPLE", f'"{name}"', suggest(name, examples()))
    return examples()[name]


def locate(name: str | Path, ending: str = CASE) -> Path:
    """A user's file or, if there is none of that name, a bundled one."""
    path, bundled = Path(name), examples(ending)
    try:
        if str(name) in bundled and not path.is_file():
            return bundled[str(name)]
        if path.exists():
            return path
    except (OSError, ValueError):
        pass
    advice = suggest(path.name.removesuffix(ending), bundled)
    raise InputError(f"{name}: is neither a file nor a bundled example. {advice}")
