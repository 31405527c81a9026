"""Let one study of a case end without a mesh, and keep what the others found."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from proofstress import watch
from proofstress.errors import OUT_OF_MEMORY, SolveError, sentence
from proofstress.report.findings import FemFindings

Found = TypeVar("Found", bound=FemFindings | None)


def attempted(
    name: str, study: Callable[[], Found], then: Sequence[str] = ()
) -> Found | FemFindings:
    """Its findings, or none and a shortfall. `then` names those that it would have gone on to.

    A failure before any mesh of the run is raised: there is nothing to keep.
    """
    run = watch.current()
    run.study = name
    try:
        return study()
    except watch.Stopped as stop:
        reason = sentence(str(stop))
    except (SolveError, MemoryError) as error:
        if not run.has_a_mesh:
            raise
        reason = str(error) if isinstance(error, SolveError) else OUT_OF_MEMORY
    run.shortfalls += [watch.Shortfall(each, 0, reason) for each in (name, *then)]
    return FemFindings()
