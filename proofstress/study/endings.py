"""What a refinement can still give when the time limit, Ctrl-C or a failed mesh ends it early."""

from dataclasses import replace

from proofstress import watch
from proofstress.errors import OUT_OF_MEMORY, SolveError, TooLarge, sentence
from proofstress.study.convergence import Estimate

EARLY = watch.Stopped, SolveError, MemoryError, TooLarge


def recorded(cause: BaseException, study: str | None, meshes: int) -> str:
    """Tell the run, which then passes no check. Returns the cause in a few words."""
    if isinstance(cause, watch.Stopped):
        brief, reason = str(cause), sentence(str(cause))
    else:
        detail = OUT_OF_MEMORY if isinstance(cause, MemoryError) else str(cause)
        brief, reason = "a finer mesh failed", f"A finer mesh failed: {detail}"
    run = watch.current()
    run.shortfalls.append(watch.Shortfall(study or run.study, meshes, reason))
    return brief


def unproven(estimate: Estimate) -> Estimate:
    """The value of one mesh is given only to a case that asked for one mesh."""
    if estimate.convergence != "unchecked":
        return estimate
    return replace(estimate, convergence="unconverged", value=None)
