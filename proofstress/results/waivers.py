"""`criteria.waive`: checks that are made and shown, but do not decide the verdict."""

from collections.abc import Iterable, Mapping, Sequence

from proofstress.errors import refuse, suggest
from proofstress.results.record import Check

# The checks of the gate are named after FEM's quantities, so they are known only after the solve.
_LIMITS = "limits."
_EVERY_LIMIT = f"{_LIMITS}*"


def refuse_unknown(waived: Sequence[str], checks: Iterable[str]) -> None:
    """`checks` are those of the sheet."""
    known = [*checks, "baseline", _EVERY_LIMIT]
    for name in waived:
        if name not in known and not name.startswith(_LIMITS):
            advice = f"This case has no such check. {suggest(name, known)}"
            raise refuse("criteria.waive", f'"{name}"', advice)


def _covers(waived: str, check: str) -> bool:
    if waived.startswith(_LIMITS):  # a quantity's name stands for both of its limits
        return f"{check}.".startswith(_LIMITS if waived == _EVERY_LIMIT else f"{waived}.")
    return waived == check


def marked(waived: Sequence[str], checks: Mapping[str, Check]) -> dict[str, Check]:
    return {
        name: check.model_copy(update={"waived": any(_covers(each, name) for each in waived)})
        for name, check in checks.items()
    }


def idle_limits(waived: Sequence[str], checks: Mapping[str, Check]) -> list[str]:
    """A caution for each waived limit that a run with FEM turned out not to have."""
    return [
        f'criteria.waive: "{name}" waives nothing, as this run has no such check.'
        for name in waived
        if name.startswith(_LIMITS) and not any(_covers(name, check) for check in checks)
    ]
