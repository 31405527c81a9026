"""Read a mesh from a file. Call this in `isolated`: the libraries below may exit or crash."""

from collections.abc import Sequence
from pathlib import Path

from proofstress.errors import InputError
from proofstress.meshing.files import abaqus, libraries
from proofstress.meshing.files.assembly import assemble
from proofstress.meshing.mesh import Mesh


def read_mesh(
    path: Path, scale: float, bodies: Sequence[str] | None, apart: Sequence[tuple[str, str]]
) -> tuple[Mesh, list[str]]:
    """The checked mesh in mm, and cautions. `bodies` are the groups of cells to tell apart."""
    readers = {".inp": abaqus.read, ".msh": libraries.by_gmsh}
    try:
        return assemble(
            readers.get(path.suffix.lower(), libraries.by_meshio)(path), scale, bodies, apart
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
