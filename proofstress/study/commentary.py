"""The line that tells of a mesh just solved: its size, and the values that move most."""

from collections.abc import Mapping

from proofstress import watch
from proofstress.progress import Finding
from proofstress.study.convergence import Estimate
from proofstress.study.judging import AT_DISTANCE
from proofstress.units import show

_MOST_SHOWN = 3  # values: more would not fit two lines of a terminal


def on_a_mesh(heading: str, unknowns: int, estimates: Mapping[str, Estimate]) -> Finding:
    run = watch.current()
    size = f"{heading}: {unknowns:,} unknowns, at {watch.now() - run.start:.0f} s."
    moving = {n: e for n, e in estimates.items() if e.convergence == "unconverged" and e.levels}
    if not moving:
        return Finding(size + " All values have converged." * bool(estimates))
    units = {n: run.units.get(n) or run.unit_of(n.removesuffix(AT_DISTANCE)) for n in moving}
    names = sorted(moving, key=lambda n: (not units[n], -abs(_change(moving[n]) or 0.0)))
    told = [_told(name, moving[name], units[name]) for name in names[:_MOST_SHOWN]]
    more = [f"and {len(names) - len(told)} more"] * (len(names) > len(told))
    return Finding(f"{size} Not yet converged: {', '.join(told + more)}")


def _change(estimate: Estimate) -> float | None:
    """From the mesh before, as a share of the greater value."""
    if len(estimate.levels) < 2:
        return None
    before, last = estimate.levels[-2:]
    return (last - before) / (max(abs(before), abs(last)) or 1.0)


def _told(name: str, estimate: Estimate, unit: str | None) -> str:
    """A value is in internal units, so it is left out where its own unit is not known."""
    value = f" {show(estimate.levels[-1], unit)}" if unit else ""
    change = _change(estimate)
    return name + value + ("" if change is None else f" ({100 * change:+.2f} %)")
