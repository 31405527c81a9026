"""The ways in which a run can end without an answer."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

OUT_OF_MEMORY = "The machine ran out of memory. Raise mesh.tolerance or lower mesh.max_levels."


class InputError(ValueError):
    """The input cannot be used. The message says which key, what was found and what to type."""


class SolveError(RuntimeError):
    """Meshing or solving gave no answer that can be trusted."""


class TooLarge(InputError):
    """A mesh would not fit this machine."""


def sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:].rstrip('.')}."


def refuse(key: str, found: str, advice: str) -> InputError:
    """Word an input error in the one form that all of them share."""
    return InputError(f"{key}: found {found}. {advice}")


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that a misspelt word most likely stands for."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """Advice for a word that is not among the choices."""
    listed = list(choices)
    if match := nearest(word, listed):
        return f'Did you mean "{match}"?'
    return f"Choose from: {', '.join(listed)}."


def require(
    fault: str,
    lesser: str,
    low: float,
    greater: str,
    high: float,
    gap: float = 0.0,
    unit: str = "mm",
) -> None:
    """Refuse sizes that cannot exist together. `lesser` and `greater` are sums of keys, as text."""
    if low + gap > high + 1e-9 * abs(high):
        keys = ", ".join(
            dict.fromkeys(re.findall(r"[a-z_]+(?:\.[a-z_]+|\[\d+\])+", f"{lesser} {greater}"))
        )
        limit = f"be at least {gap:g} {unit} less than" if gap else "not pass"
        raise InputError(
            f"{keys}: {fault}. {lesser} is {low:.6g} {unit}, and must {limit} {greater}, "
            f"{high:.6g} {unit}."
        )
