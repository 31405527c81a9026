"""Use gmsh for one model. It keeps global state and may crash, so call this in `isolated`."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from proofstress import system_libraries
from proofstress.errors import SolveError

_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,  # more would make the mesh differ from run to run
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.LcIntegrationPrecision": 1e-4,
}
_lasting = ExitStack()


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """The gmsh module with an empty model. A failure inside gmsh comes out as a SolveError."""
    _lasting.close()
    try:
        import gmsh
    except ImportError as error:
        raise SolveError(f"gmsh cannot be loaded: {error}. Install it: pip install gmsh") from None
    except OSError as error:
        advice = system_libraries.for_meshing()
        raise SolveError(f"gmsh cannot be loaded: {error}. {advice}") from None
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        with failures_as_errors():
            for option, value in _OPTIONS.items():
                gmsh.option.setNumber(option, value)
            yield gmsh
    finally:
        gmsh.finalize()


def lasting_session(at_end: Callable[[], object]) -> Any:
    """The same, but the model stays until the next session begins."""
    gmsh = _lasting.enter_context(gmsh_session())
    _lasting.callback(at_end)
    return gmsh


@contextmanager
def failures_as_errors() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if type(error) is not Exception:  # gmsh raises nothing more specific
            raise
        raise SolveError(f"gmsh could not mesh the geometry: {error}") from None
