"""What a run says, and no longer vouches for, when a study was cut short or never solved."""

from collections.abc import Iterable, Mapping, Sequence

from proofstress.results.record import Check
from proofstress.watch import Shortfall

_UNCONFIRMED = "It does not fail so far, but the run ended before FEM had confirmed it."


def errors(shortfalls: Sequence[Shortfall]) -> list[str]:
    """One for each reason."""
    lines = []
    for reason in dict.fromkeys(each.reason for each in shortfalls):
        own = [each for each in shortfalls if each.reason == reason]
        cut = [f"{e.study}, after {e.meshes} mesh{'es' * (e.meshes > 1)}" for e in own if e.meshes]
        unsolved = [each.study for each in own if not each.meshes]
        lines.append(reason + _named("Cut short", cut) + _named("Not solved", unsolved))
    return lines


def _named(heading: str, studies: Iterable[str]) -> str:
    names = "; ".join(dict.fromkeys(studies))
    return f" {heading}: {names}." if names else ""


def not_checked(shortfalls: Sequence[Shortfall]) -> list[str]:
    return [f"{each.study}: FEM solved no mesh of it." for each in shortfalls if not each.meshes]


def withheld(checks: Mapping[str, Check]) -> dict[str, Check]:
    """No check passes. What is missing may bear on any: buckling, for one, raises every stress."""
    unconfirmed = {"passed": None, "note": _UNCONFIRMED}
    return {
        name: each.model_copy(update=unconfirmed) if each.passed else each
        for name, each in checks.items()
    }
