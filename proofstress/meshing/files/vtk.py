"""VTK's .vtk and .vtu, by VTK's own readers. meshio's skip the types of cell that it lacks."""

from pathlib import Path
from typing import Any

import numpy as np

from proofstress.errors import InputError
from proofstress.meshing.files.contents import (
    MOST_TAGS,
    Contents,
    Omissions,
    add_tagged,
    check_nodes,
)
from proofstress.meshing.files.elements import SHAPES, Elements, in_edge_order

_TYPES = {
    number: SHAPES[shape]
    for shape, numbers in {
        "vertex": (1,),
        "line": (3, 21),
        "triangle": (5, 22, 34),
        "quad": (8, 9, 23, 28),
        "tetra": (10, 24),
        "hexahedron": (11, 12, 25, 29, 33),
        "wedge": (13, 26, 32),
        "pyramid": (14, 27),
    }.items()
    for number in numbers
}
_GRID_ORDER = {8: (0, 1, 3, 2), 11: (0, 1, 3, 2, 4, 5, 7, 6)}  # of a pixel and of a voxel


def read(path: Path, omissions: Omissions) -> Contents:
    import pyvista

    grid = _opened(pyvista, path)
    found = Contents(np.array(grid.points, dtype=float))
    kinds, nodes = np.asarray(grid.celltypes), np.asarray(grid.cell_connectivity, dtype=np.int64)
    starts = np.asarray(pyvista.convert_array(grid.GetCells().GetOffsetsArray()), dtype=np.int64)
    present = list(dict.fromkeys(kinds.tolist()))
    omissions.refuse_elements(pyvista.CellType(e).name for e in present if e not in _TYPES)
    arrays = {name: np.asarray(grid.cell_data[name]) for name in grid.cell_data}
    tags = {
        name: array
        for name, array in arrays.items()
        if array.dtype.kind in "iu" and array.ndim == 1 and len(np.unique(array)) <= MOST_TAGS
    }
    for kind in (each for each in present if each in _TYPES):
        cells, shape = np.flatnonzero(kinds == kind), _TYPES[kind]
        width, *others = np.unique(np.diff(starts)[cells])
        if others or (width != shape.corners and width < shape.corners + len(shape.edges)):
            raise InputError(f"is damaged: a {pyvista.CellType(kind).name} lacks some nodes.")
        columns = np.array(_GRID_ORDER.get(kind, range(width)))
        found.elements.append(Elements(shape, nodes[starts[cells, None] + columns]))
        if shape == SHAPES["pyramid"]:  # gmsh writes its own order of mid-side nodes
            check_nodes(found.points, found.elements[-1:])
            found.elements[-1] = in_edge_order(found.elements[-1], found.points)
        for name, array in tags.items():
            add_tagged(found, name, found.elements[-1], array[cells])
    return found


def _opened(pyvista: Any, path: Path) -> Any:
    """VTK reports a fault in words, and goes on with what it has."""
    with pyvista.VtkErrorCatcher(send_to_logging=False) as caught:
        try:
            data = pyvista.read(path)
            grid = (
                data
                if isinstance(data, pyvista.UnstructuredGrid)
                else data.cast_to_unstructured_grid()
            )
        except Exception:
            grid = None
    if grid is None or caught.events or not grid.n_cells:
        raise InputError(
            f"cannot be read as a {path.suffix} mesh: it is damaged, or is not in that format."
        )
    return grid
