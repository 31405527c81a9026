"""Use gmsh for one model. It keeps global state and may crash, so call this in `isolated`."""

from collections.abc import Iterator
from contextlib import contextmanager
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


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """The gmsh module with an empty model. A failure inside gmsh comes out as a SolveError."""
    try:
        import gmsh
    except ImportError as error:
        raise SolveError(f"gmsh cannot be loaded: {error}. Install it: pip install gmsh") from None
    except OSError as error:
        advice = system_libraries.for_meshing()
        raise SolveError(f"gmsh cannot be loaded: {error}. {advice}") from None
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for option, value in _OPTIONS.items():
            gmsh.option.setNumber(option, value)
        yield gmsh
    except Exception as error:
        if type(error) is not Exception:  # gmsh raises nothing more specific
            raise
        raise SolveError(f"gmsh could not mesh the geometry: {error}") from None
    finally:
        gmsh.finalize()
