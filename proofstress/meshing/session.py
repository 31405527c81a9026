"""Borrow gmsh, which keeps global state, for one model at a time."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from proofstress.errors import InputError, SolveError

_LOCK = threading.Lock()
_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,  # more would make the mesh differ from run to run
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.LcIntegrationPrecision": 1e-4,
}
_INSTALL = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """The gmsh module with an empty model. A failure inside gmsh comes out as a SolveError."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise SolveError(
            f"gmsh cannot be loaded: {error}. On Debian or Ubuntu: sudo apt-get install {_INSTALL}"
        ) from None
    with _LOCK:
        if gmsh.isInitialized():
            raise SolveError("This program is using gmsh already. Call gmsh.finalize() first.")
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            for option, value in _OPTIONS.items():
                gmsh.option.setNumber(option, value)
            yield gmsh
        except (InputError, SolveError):
            raise
        except Exception as error:
            if type(error) is not Exception:  # gmsh raises nothing more specific
                raise
            raise SolveError(f"gmsh could not mesh the geometry: {error}") from None
        finally:
            gmsh.finalize()
