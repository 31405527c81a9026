"""Medit's text format, .mesh.

Its writers disagree on the order of mid-side nodes, and gmsh puts some elements of the second order
under the keyword of the first. So the count of numbers tells the order, and the places the rest.
"""

import re
from pathlib import Path
from typing import Any

import numpy as np

from proofstress.errors import InputError
from proofstress.meshing.files.contents import Contents, Omissions, add_tagged, check_nodes
from proofstress.meshing.files.elements import NODE_COUNTS, SHAPES, Elements, in_edge_order
from proofstress.meshing.files.text import lines_of

_SHAPES = {
    "Edges": "line",
    "Triangles": "triangle",
    "Quadrilaterals": "quad",
    "Tetrahedra": "tetra",
    "Pyramids": "pyramid",
    "Prisms": "wedge",
    "Hexahedra": "hexahedron",
    "Hexaedra": "hexahedron",
}
# What guides a remesher, and is no part of the mesh.
_HINTS = re.compile(r"Corners|Ridges|Required.*|Normal.*|Tangent.*|.*Ordering|.*OnGeometric.*")


def read(path: Path, omissions: Omissions) -> Contents:
    text = "\n".join(line.partition("#")[0] for line in lines_of(path))
    _, *parts = re.split(r"(?<!\S)([A-Za-z]\w+)", text)
    if parts[:1] != ["MeshVersionFormatted"]:
        raise InputError("is not a Medit mesh: it does not start with MeshVersionFormatted.")
    found, dimension = Contents(np.zeros((0, 3))), 3
    for keyword, data in zip(parts[2::2], parts[3::2], strict=True):
        try:
            if keyword == "Dimension":
                dimension = int(data)
            elif keyword == "Vertices":
                found.points = np.pad(_table(data)[:, :dimension], ((0, 0), (0, 3 - dimension)))
            elif keyword == "End":
                break
            elif not _HINTS.fullmatch(keyword):
                _add(found, keyword, data, omissions)
        except InputError:
            raise
        except (ValueError, IndexError, OverflowError):
            raise InputError(f"is damaged or cut short in its {keyword}.") from None
    return found


def _table(data: str, kind: type = float) -> Any:
    count, *numbers = data.split()
    return np.array(numbers, dtype=kind).reshape(int(count), -1 if numbers else 0)


def _add(found: Contents, keyword: str, data: str, omissions: Omissions) -> None:
    if data.split() == ["0"]:
        return
    shape = _SHAPES.get(re.sub(r"[PQ][12]$", "", keyword))
    if shape is None or (rows := _table(data, np.int64)).shape[1] - 1 not in NODE_COUNTS[shape]:
        omissions.refuse_elements([keyword])
        return
    check_nodes(found.points, [block := Elements(SHAPES[shape], rows[:, :-1] - 1)])
    found.elements.append(in_edge_order(block, found.points))
    add_tagged(found, "medit:ref", found.elements[-1], rows[:, -1])
