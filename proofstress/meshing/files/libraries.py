"""The formats that gmsh and meshio read for us."""

import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from proofstress.errors import InputError
from proofstress.meshing.files.elements import SHAPES, Contents, Elements, unsupported
from proofstress.meshing.session import gmsh_session

_GMSH_SHAPES = {
    "Point": "vertex",
    "Quadrilateral": "quad",
    "Tetrahedron": "tetra",
    "Prism": "wedge",
}
_SECOND_ORDER = (
    "line3 triangle6 quad8 quad9 tetra10 pyramid13 pyramid14 wedge15 wedge18 hexahedron20 "
    "hexahedron27"
)


def by_gmsh(path: Path) -> Contents:
    content = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    if content.lstrip().startswith(b"("):
        return by_meshio(path, "ansys")
    # gmsh runs whatever it does not recognise as a script, and so a .opt file beside the mesh.
    if not content.startswith(b"$MeshFormat"):
        raise InputError("is not a gmsh mesh: it does not start with $MeshFormat.")
    if b"$EndElements" not in content:
        raise InputError("is cut short, or holds no elements.")
    with gmsh_session() as gmsh, tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "part.msh")).write_bytes(content)
        try:
            gmsh.merge(str(copy))
        except Exception as error:
            raise InputError(f"is damaged: {str(error).replace(str(copy), path.name)}.") from None
        return _gmsh_model(gmsh)


def _gmsh_model(gmsh: Any) -> Contents:
    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    order = np.argsort(tags)
    found = Contents(coordinates.reshape(-1, 3)[order])
    for entity in gmsh.model.getEntities():
        kinds, _, nodes = gmsh.model.mesh.getElements(*entity)
        blocks = [
            _gmsh_elements(gmsh, kind, np.searchsorted(tags[order], each))
            for kind, each in zip(kinds, nodes, strict=True)
        ]
        found.elements += blocks
        for tag in gmsh.model.getPhysicalGroupsForEntity(*entity):
            name = gmsh.model.getPhysicalName(entity[0], tag) or f"group {entity[0]}.{tag}"
            found.groups.setdefault(name, []).extend(blocks)
    return found


def _gmsh_elements(gmsh: Any, kind: int, nodes: Any) -> Elements:
    name, _, order, count, local, _ = gmsh.model.mesh.getElementProperties(kind)
    word = name.split()[0]
    shape = SHAPES.get(_GMSH_SHAPES.get(word, word.lower()))
    if shape is None or order > 2:
        raise unsupported(f'"{name}"')
    places, columns = local.reshape(count, -1), list(range(shape.corners))
    for edge in shape.edges if order == 2 else ():
        columns.append(int(np.abs(places - places[list(edge)].mean(axis=0)).sum(axis=1).argmin()))
    return Elements(shape, nodes.reshape(-1, count)[:, columns].astype(np.int64))


def by_meshio(path: Path, kind: str | None = None) -> Contents:
    import meshio

    if path.suffix.lower() not in meshio.extension_to_filetypes:
        raise InputError(
            "has an ending that is not known. Use STEP (.step), BREP (.brep) or a mesh, such as "
            ".msh, .inp, .vtu, .med or .bdf."
        )
    try:
        read = meshio.read(path, kind or meshio.extension_to_filetypes[path.suffix.lower()][0])
    except ImportError as error:
        raise InputError(f"needs another package to be read: pip install {error.name}") from None
    except (Exception, SystemExit) as error:
        cause = "it is not in that format" if isinstance(error, SystemExit) else repr(error)[:200]
        raise InputError(f"cannot be read as a {path.suffix} mesh: {cause}.") from None
    points = np.asarray(read.points, dtype=float).reshape(
        len(read.points), -1 if len(read.points) else 3
    )
    found = Contents(np.pad(points, ((0, 0), (0, max(0, 3 - points.shape[1])))))
    for block in read.cells:
        if block.type not in (*SHAPES, *_SECOND_ORDER.split()):
            raise unsupported(f'"{block.type}"')
        shape = SHAPES[re.sub(r"\d", "", block.type)]
        nodes = np.asarray(block.data, dtype=np.int64)[:, : shape.corners + len(shape.edges)]
        found.elements.append(Elements(shape, nodes))
    for name, members in (_tagged(read) | read.cell_sets).items():
        found.groups[name] = [
            Elements(block.shape, block.nodes[chosen])
            for block, chosen in zip(found.elements, members, strict=False)
            if chosen is not None and len(chosen)
        ]
    found.node_sets = {
        name: np.asarray(nodes, dtype=np.int64) for name, nodes in read.point_sets.items()
    }
    return found


def _tagged(read: Any) -> dict[str, list[Any]]:
    """Formats without sets mark cells with whole numbers: each number is a group."""
    groups: dict[str, list[Any]] = {}
    for array, blocks in read.cell_data.items():
        if all(each.dtype.kind in "iu" and each.ndim == 1 for each in blocks):
            tags = np.unique(np.concatenate(blocks))
            for tag in tags if len(tags) <= 500 else ():
                for name in getattr(read, "cell_tags", {}).get(tag) or [f"{array} {tag}"]:
                    chosen = [np.flatnonzero(each == tag) for each in blocks]
                    before = groups.get(name, chosen)
                    groups[name] = [np.union1d(a, b) for a, b in zip(before, chosen, strict=True)]
    return groups
