"""Which reader a file needs, and which other files it draws in."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from proofstress.errors import InputError
from proofstress.meshing.files import abaqus, exodus, medit, msh, nastran, others, vtk
from proofstress.meshing.files.abaqus.cards import read_cards
from proofstress.meshing.files.contents import Contents, Omissions
from proofstress.meshing.files.nastran.cards import lines_with_includes
from proofstress.meshing.files.text import Includes, decoded

Reader = Callable[[Path, Omissions], Contents]

_READERS: dict[str, Reader] = {
    ".inp": abaqus.read,
    ".msh": msh.read,
    ".med": msh.read_med,
    ".mesh": medit.read,
    **dict.fromkeys((".bdf", ".nas", ".fem", ".blk"), nastran.read),
    **dict.fromkeys((".e", ".exo", ".ex2", ".g"), exodus.read),
    **dict.fromkeys((".vtk", ".vtu"), vtk.read),
}
_HEAD = 200_000  # bytes in which a file shows its format, after any comments


def reader_for(path: Path) -> Reader:
    """By its ending, and by its start where several programs use that ending."""
    ending = path.suffix.lower()
    if ending in (".msh", ".dat"):
        with path.open("rb") as file:
            head = decoded(file.read(_HEAD)).lstrip()
        if head.startswith("*"):  # as CalculiX's preprocessor writes it
            return abaqus.read
        if ending == ".msh" and head.startswith("("):
            return partial(others.read, kind="ansys")
        if ending == ".dat" and re.search(r"(?im)^(BEGIN +BULK|CEND|GRID[ *,])", head):
            return nastran.read
    return _READERS.get(ending, others.read)


def included_files(path: Path) -> list[Path]:
    """As paths from its folder. It stops at a fault, which the file's reader will name."""
    includes, ending = Includes(path), path.suffix.lower()
    with suppress(InputError, OSError):
        if (reader := reader_for(path)) is abaqus.read:
            read_cards(path, includes)
        elif reader is nastran.read:
            lines_with_includes(path, includes)
        elif ending in (".node", ".ele"):
            includes.find(path.stem + (".ele" if ending == ".node" else ".node"), path, "", 0)
        elif ending in (".xdmf", ".xmf"):
            text = decoded(path.read_bytes())
            for data in re.findall(r"""Format=["'](?:HDF|Binary)["'][^>]*>\s*([^<]+)""", text):
                includes.find(data.partition(":/")[0].strip(), path, "", 0)
    return list(dict.fromkeys(includes.files))
