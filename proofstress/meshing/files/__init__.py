"""Read a mesh from a file. Call this in `isolated`: the libraries below may exit or crash."""

from pathlib import Path

from proofstress.errors import InputError
from proofstress.meshing.files.assembly import Imported, assemble
from proofstress.meshing.files.contents import Omissions, Request
from proofstress.meshing.files.formats import included_files, reader_for

__all__ = ["Imported", "Request", "included_files", "read_mesh"]


def read_mesh(path: Path, request: Request) -> Imported:
    try:
        omissions = Omissions(request.ignore)
        found = reader_for(path)(path, omissions)
        found.cautions += omissions.cautions()
        return assemble(found, request)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
