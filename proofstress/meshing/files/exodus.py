"""Exodus II: its blocks, node sets and side sets."""

import re
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from proofstress.arrays import Indices
from proofstress.errors import InputError
from proofstress.meshing.files.contents import Contents, Omissions, check_nodes
from proofstress.meshing.files.elements import NODE_COUNTS, SHAPES, Elements, in_edge_order
from proofstress.meshing.files.msh import HDF5
from proofstress.meshing.files.text import decoded

_SHAPES = {  # by the start of a type's name
    "HEX": "hexahedron",
    "TET": "tetra",
    "WED": "wedge",
    "PYR": "pyramid",
    "QUA": "quad",
    "SHE": "quad",  # which Cubit writes for any surface mesh
    "TRI": "triangle",
}
# Exodus's sides in turn, as places in `Shape.faces`.
_SIDES = {
    SHAPES["hexahedron"]: (2, 3, 4, 5, 0, 1),
    SHAPES["tetra"]: (1, 2, 3, 0),
    SHAPES["wedge"]: (2, 3, 4, 0, 1),
    SHAPES["pyramid"]: (1, 2, 3, 4, 0),
    SHAPES["quad"]: (0, 1, 2, 3),
    SHAPES["triangle"]: (0, 1, 2),
}


def read(path: Path, omissions: Omissions) -> Contents:
    try:
        with _opened(path) as file:
            return _contents(file.variables, omissions)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, IndexError, AttributeError, OSError) as error:
        raise InputError(f"is no Exodus mesh, or is damaged: {error!s:.80}.") from None


def _opened(path: Path) -> Any:
    with path.open("rb") as file:
        start = file.read(4)
    if start not in (HDF5, b"CDF\x05"):
        from scipy.io import netcdf_file

        return netcdf_file(path, mmap=False)
    try:
        library = import_module("netCDF4")
    except ImportError:
        raise InputError("needs another package to be read: pip install netCDF4") from None
    dataset = library.Dataset(path)
    dataset.set_auto_mask(False)
    return dataset


def _contents(variables: Any, omissions: Omissions) -> Contents:
    def indices(name: str) -> Indices:
        return np.asarray(variables[name][:], dtype=np.int64) - 1

    axes = [variables[name][:] for name in ("coordx", "coordy", "coordz") if name in variables]
    points = np.array(axes or variables["coord"][:], dtype=float).T
    found = Contents(np.pad(points, ((0, 0), (0, 3 - points.shape[1]))))
    blocks: list[tuple[int, str, Elements]] = []  # the index of its first element, and its type
    first = 0
    for number, name in _named(variables, "connect", "eb", "block"):
        nodes, kind = indices(f"connect{number}"), variables[f"connect{number}"].elem_type
        kind = (kind.decode() if isinstance(kind, bytes) else kind).upper().strip("\0 ")
        shape = _SHAPES.get(kind[:3])
        if shape is None or nodes.shape[1] not in NODE_COUNTS[shape] or omissions.allow(kind):
            omissions.refuse_elements([kind])
        else:
            check_nodes(found.points, [block := Elements(SHAPES[shape], nodes)])
            # Not by the standard's order: meshio writes its own under the same name.
            blocks.append((first, kind, in_edge_order(block, found.points)))
            found.groups.setdefault(name, []).append(blocks[-1][2])
        first += len(nodes)
    found.elements = [block for _, _, block in blocks]
    if any(each.shape.dimension == 3 for each in found.elements):
        omissions.refuse_elements(kind for _, kind, _ in blocks if "SHELL" in kind)
    for number, name in _named(variables, "node_ns", "ns", "nodeset"):
        found.node_sets[name] = indices(f"node_ns{number}")
    for number, name in _named(variables, "elem_ss", "ss", "sideset"):
        elements, sides = indices(f"elem_ss{number}"), indices(f"side_ss{number}")
        found.surfaces[name] = faces = _faces(blocks, elements, sides, points.shape[1])
        if sum(len(each.nodes) for each in faces) != len(elements):
            found.unusable[name] = "some of its sides are no faces or edges of the part's elements"
    return found


def _named(variables: Any, prefix: str, short: str, noun: str) -> list[tuple[int, str]]:
    """The number and name of each block or set. One with no name is called by its identifier."""
    found = (re.fullmatch(rf"{prefix}(\d+)", each) for each in variables)
    named = []
    for number in sorted(int(each[1]) for each in found if each):
        name = ""
        if f"{short}_names" in variables:
            letters = np.asarray(variables[f"{short}_names"][number - 1]).tobytes()
            name = decoded(letters.partition(b"\0")[0]).strip()
        identifiers = variables.get(f"{short}_prop1")
        own = number if identifiers is None else identifiers[number - 1]
        named.append((number, name or f"{noun} {own}"))
    return named


def _faces(
    blocks: list[tuple[int, str, Elements]], elements: Indices, sides: Indices, axes: int
) -> list[Elements]:
    faces = []
    for first, kind, block in blocks:
        own = (elements >= first) & (elements < first + len(block.nodes))
        # A shell's first two sides are its faces. A triangle in space counts as a shell.
        is_shell = "SHELL" in kind or (kind.startswith("TRI") and axes == 3)
        for side, face in enumerate(_SIDES[block.shape], 2 * is_shell):
            if len(chosen := elements[own & (sides == side)] - first):
                faces.append(block.only(chosen).side(block.shape.faces[face]))
    return faces
