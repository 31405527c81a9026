"""Checks that a case or a CI job adds: limits on FEM's error and deviation, and a baseline."""

from collections.abc import Iterator, Mapping

from proofstress.errors import suggest
from proofstress.inputs.schema import Limits
from proofstress.results.record import Check, Quantity, Record
from proofstress.units import figure

_SAME = 1e-6  # of a value that has no bar


def limit_checks(limits: Limits, quantities: Mapping[str, Quantity]) -> Iterator[tuple[str, Check]]:
    """For a run with FEM."""
    by_fem = {name: each for name, each in quantities.items() if each.convergence}
    for name in sorted(limits.quantities.keys() - by_fem.keys()):
        yield (
            f"limits.{name}",
            Check(
                label=f"Limits on {name}", note=f"FEM has no such quantity. {suggest(name, by_fem)}"
            ),
        )
    for name, quantity in by_fem.items():
        own = limits.quantities.get(name)
        for kind, noun in (("fem_error", "Error bar"), ("deviation", "Deviation from hand")):
            named = getattr(own, kind) if own else None
            if limit := named or getattr(limits, kind):
                label, share = (
                    f"{noun} of {name}, within {figure(100 * limit)} %",
                    _share(quantity, kind),
                )
                if share is not None:
                    used = share / limit
                    yield (
                        f"limits.{name}.{kind}",
                        Check(
                            label=label, utilisation=used, utilisation_fem=used, passed=used <= 1
                        ),
                    )
                elif named or (kind == "fem_error" and quantity.convergence == "unchecked"):
                    yield (
                        f"limits.{name}.{kind}",
                        Check(label=label, note="This run has no such figure for it."),
                    )


def _share(quantity: Quantity, kind: str) -> float | None:
    if kind == "deviation":
        return None if quantity.deviation is None else abs(quantity.deviation)
    if quantity.fem is None or quantity.fem_error is None:
        return None
    return quantity.fem_error / abs(quantity.fem) if quantity.fem else 0.0


def baseline_check(baseline: Record, quantities: Mapping[str, Quantity], with_fem: bool) -> Check:
    label = "Results against the baseline"
    if not any(
        _is_compared(e, quantities.get(name), with_fem) for name, e in baseline.quantities.items()
    ):
        reason = (
            f'The baseline, "{baseline.title}", has no value in common with this run, '
            "so nothing was compared. "
            "Give this case's own results, made with the same choice of --hand-only."
        )
        return Check(label=label, passed=False, note=reason)
    moves = [
        f"{name} {move}"
        for name, before in baseline.quantities.items()
        if (move := _moved(before, quantities.get(name), with_fem))
    ]
    note = f"Moved by more than the error bars allow: {'; '.join(moves)}." if moves else None
    return Check(label=label, passed=not moves, note=note)


def _compares_fem(before: Quantity, with_fem: bool) -> bool:
    return with_fem and before.convergence not in (None, "unconverged")


def _is_compared(before: Quantity, now: Quantity | None, with_fem: bool) -> bool:
    return now is not None and (before.hand is not None or _compares_fem(before, with_fem))


def _moved(before: Quantity, now: Quantity | None, with_fem: bool) -> str:
    compares_fem = _compares_fem(before, with_fem)
    if now is None:
        return (
            "is gone" if compares_fem or (before.hand is not None and before.claim is None) else ""
        )
    if before.unit != now.unit:
        return f"is in {now.unit}, and was in {before.unit}"
    pairs = [("by hand", before.hand, now.hand, 0.0)]
    if compares_fem:
        if (before.convergence == "singular") != (now.convergence == "singular"):
            return f"is {now.convergence}, and was {before.convergence}"
        pairs.append(
            ("by FEM", before.fem, now.fem, (before.fem_error or 0.0) + (now.fem_error or 0.0))
        )
    for method, old, new, bars in pairs:
        if old is not None and (new is None or abs(new - old) > bars + _SAME * abs(old)):
            return (
                f"{method} from {figure(old, 6)} to "
                f"{'nothing' if new is None else figure(new, 6)} {now.unit}"
            ).removesuffix(" 1")
    return ""
