"""The mesh in Nastran's bulk data. Each entry is read, refused or named in a caution."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from proofstress.arrays import Indices
from proofstress.errors import InputError
from proofstress.meshing.files.contents import (
    Contents,
    Idealisation,
    Omissions,
    add_tagged,
    one_thickness,
    several_materials,
)
from proofstress.meshing.files.elements import (
    SHAPES,
    UPRIGHTS_FIRST,
    Elements,
    Shape,
    in_edge_order,
)
from proofstress.meshing.files.nastran.cards import Entry, read_entries
from proofstress.meshing.files.nastran.grids import SYSTEMS, Grids
from proofstress.meshing.files.numbering import Numbering
from proofstress.meshing.files.text import Includes

# Each element's shape, and how many of its fields may hold nodes.
_ELEMENTS = {
    name: (SHAPES[shape], nodes)
    for names, shape, nodes in (
        ("CTETRA CTETRA_", "tetra", 10),  # meshio marks the second order with an underscore
        ("CPYRAM CPYRA CPYRA_", "pyramid", 13),
        ("CPENTA CPENTA_", "wedge", 15),
        ("CHEXA CHEXA_", "hexahedron", 20),
        ("CTRIA3 CTRIAR CPLSTS3 CPLSTN3", "triangle", 3),
        ("CTRIA6 CPLSTS6 CPLSTN6", "triangle", 6),
        ("CQUAD4 CQUADR CPLSTS4 CPLSTN4", "quad", 4),
        ("CQUAD8 CPLSTS8 CPLSTN8", "quad", 8),
        ("CQUAD CQUAD9", "quad", 9),
        ("CBAR CBEAM CROD", "line", 2),
    )
    for name in names.split()
}
# Every other entry that carries load or mass. The names of elements start with C.
_OTHER_ELEMENTS = re.compile(
    r"C(?!ORD|LOAD|ONV|SUP|SET|REEP|AMPBLL).*|RB(E|AR).*|RROD|RTRPLT.*|RSPLINE|RSSCON|RJOINT|GENEL"
)
_PROPERTY = re.compile(r"P(?!ARAM|LOAD|LOTEL).*")
_NAME = re.compile(r"[A-Z][A-Z0-9_]*")
_PLANE_STRAIN = "-1"  # as the second material of a PSHELL
_OWN_THICKNESS = 10  # the first of the fields in which a shell gives one at each corner
_GROUP = "nastran:ref"  # with its number, the name of the elements of one property


def read(path: Path, omissions: Omissions) -> Contents:
    entries = read_entries(path, Includes(path))
    if not any(each.name == "GRID" for each in entries):
        raise InputError("holds no GRID. Is it Nastran's bulk data?")
    for entry in (each for each in entries if not _NAME.fullmatch(each.name)):
        raise InputError(
            f'{entry.place} starts with "{entry.name[:20]}", which is no entry. '
            "Fields are eight columns wide, or parted by commas."
        )
    kept = _solids_and_marks(entries, omissions)
    numbers, points = Grids(entries).placed()
    found, grids = Contents(points), Numbering(numbers)
    tables: dict[str, list[list[int]]] = {}
    for entry in kept:
        with entry.blamed():
            row = [entry.whole(n) for n in range(2 + _ELEMENTS[entry.name][1])]
        tables.setdefault(entry.name, []).append(row)
    for name, table in tables.items():
        rows = np.array(table, dtype=np.int64)
        found.elements.append(block := _block(found, _ELEMENTS[name][0], rows, grids))
        add_tagged(found, _GROUP, block, rows[:, 1])
    _read_properties(found, entries, kept, omissions)
    known = {*_ELEMENTS, *SYSTEMS, *omissions.left_out, "GRID", "GRDSET", "PSOLID", "PARAM"}
    if others := [name for name in dict.fromkeys(e.name for e in entries) if name not in known]:
        found.cautions.append(f"Only the mesh is read from the deck, not its {', '.join(others)}.")
    return found


def _solids_and_marks(entries: Sequence[Entry], omissions: Omissions) -> list[Entry]:
    """A mesher writes no properties, and its lesser elements only mark faces and edges."""
    names = [name for name in dict.fromkeys(e.name for e in entries) if not omissions.allow(name)]
    dimensions = {name: _ELEMENTS[name][0].dimension for name in names if name in _ELEMENTS}
    is_a_model = any(_PROPERTY.fullmatch(each.name) for each in entries)
    lesser = [name for name, own in dimensions.items() if own < max(dimensions.values())]
    others = [name for name in names if name not in _ELEMENTS and _OTHER_ELEMENTS.fullmatch(name)]
    omissions.refuse_elements([*(lesser if is_a_model else ()), *others])
    return [each for each in entries if each.name in dimensions]


def _block(found: Contents, shape: Shape, rows: Indices, grids: Numbering) -> Elements:
    """Any mid-side node may be left out. One is then added on the straight edge."""
    given = rows[:, 2:][:, UPRIGHTS_FIRST.get(rows.shape[1] - 2, slice(None))]
    second_order = shape.corners + len(shape.edges)
    if not given[:, shape.corners :].any():
        given = given[:, : shape.corners]
    elif not given[:, second_order:].all():
        given = given[:, :second_order]
    absent = (given == 0) & (np.arange(given.shape[1]) >= shape.corners)
    nodes = grids.of_elements(np.where(absent, given[:, :1], given), rows[:, 0])
    if absent.any():
        ends = np.sort(nodes[:, shape.edges][absent[:, shape.corners : second_order]])
        edges, number = np.unique(ends, axis=0, return_inverse=True)
        nodes[absent] = len(found.points) + number.ravel()
        found.points = np.vstack([found.points, found.points[edges].mean(axis=1)])
    block = Elements(shape, nodes)
    # gmsh writes a pyramid's mid-side nodes in its own order.
    return in_edge_order(block, found.points) if shape == SHAPES["pyramid"] else block


def _read_properties(
    found: Contents, entries: Sequence[Entry], kept: Sequence[Entry], omissions: Omissions
) -> None:
    materials: dict[str, list[str]] = {}
    thicknesses, is_plane = [], all(each.shape.dimension < 3 for each in found.elements)
    stated = [
        Idealisation(name, "plane-stress" if name[5] == "S" else "plane-strain")
        for name in dict.fromkeys(each.name for each in kept if each.name.startswith("CPLST"))
    ]
    for entry in (each for each in entries if each.name in ("PSOLID", "PSHELL", "PPLANE")):
        with entry.blamed():
            if (group := f"{_GROUP} {entry.whole(0)}") not in found.groups:
                continue
            materials.setdefault(f"material {entry.text(1)}", []).append(f'"{group}"')
            if entry.name != "PSOLID":
                thicknesses += entry.reals(2, 1)
        if entry.name == "PSHELL":
            model = "plane-strain" if entry.text(3) == _PLANE_STRAIN else "plane-stress"
            stated.append(Idealisation("PSHELL", model))
    found.cautions += several_materials(materials)
    if is_plane:
        for entry in (each for each in kept if len(each.fields) > _OWN_THICKNESS):
            with entry.blamed():
                thicknesses += entry.reals(_OWN_THICKNESS, 4)
        found.idealisations = list(dict.fromkeys(stated))
        found.thickness = one_thickness(filter(None, thicknesses), "PSHELL", omissions)
