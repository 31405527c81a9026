"""gmsh's own files, and Salome's MED, which gmsh reads for us."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from proofstress.arrays import Indices
from proofstress.errors import InputError
from proofstress.meshing.files import msh2
from proofstress.meshing.files.contents import Contents, Omissions
from proofstress.meshing.files.elements import SHAPES, Elements
from proofstress.meshing.files.numbering import Numbering
from proofstress.meshing.session import gmsh_session

_GMSH_SHAPES = {
    "Point": "vertex",
    "Quadrilateral": "quad",
    "Tetrahedron": "tetra",
    "Prism": "wedge",
}
HDF5 = b"\x89HDF"
# gmsh's type, the elements' numbers, their nodes' numbers, and the names of their groups.
Batch = tuple[int, Indices, Indices, list[str]]


def read(path: Path, omissions: Omissions) -> Contents:
    content = path.read_bytes().removeprefix(b"\xef\xbb\xbf").lstrip()
    # gmsh runs whatever it does not recognise as a script, and so a .opt file beside the mesh.
    if not content.startswith(b"$MeshFormat"):
        raise InputError("is not a gmsh mesh: it does not start with $MeshFormat.")
    if b"$EndElements" not in content:
        raise InputError("is cut short, or holds no elements.")
    with gmsh_session() as gmsh:
        if not content[:40].split()[1].startswith(b"2"):
            return _merged(gmsh, path, content, omissions)
        try:
            numbers, points, batches = msh2.parse(content, lambda kind: _describe(gmsh, kind))
        except (ValueError, IndexError, OverflowError) as error:
            raise InputError(f"is damaged: {error!s:.80}.") from None
        return _contents(gmsh, Contents(points), Numbering(numbers), batches, omissions)


def read_med(path: Path, omissions: Omissions) -> Contents:
    if not (content := path.read_bytes()).startswith(HDF5):
        raise InputError("is not a MED file: it does not start as HDF5 does.")
    with gmsh_session() as gmsh:
        gmsh.option.setNumber("Mesh.MedImportGroupsOfNodes", 1)
        found = _merged(gmsh, path, content, omissions)
    for name, blocks in found.groups.items():  # gmsh makes a point of each node in a group
        if nodes := [each.nodes.ravel() for each in blocks if not each.shape.dimension]:
            found.node_sets[name] = np.concatenate(nodes)
            blocks[:] = [each for each in blocks if each.shape.dimension]
    return found


def _merged(gmsh: Any, path: Path, content: bytes, omissions: Omissions) -> Contents:
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, f"part{path.suffix.lower()}")).write_bytes(content)
        gmsh.logger.start()
        try:
            gmsh.merge(str(copy))
        except Exception as error:
            raise InputError(f"is damaged: {str(error).replace(str(copy), path.name)}.") from None
        finally:
            said = [each for each in gmsh.logger.get() if each.startswith("Warning")]
            gmsh.logger.stop()
    if len(gmsh.model.list()) > 2:  # the empty one, and one for each mesh of a MED file
        raise InputError("holds several meshes. Export the one that is the part.")
    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    order = np.argsort(tags)
    found = Contents(coordinates.reshape(-1, 3)[order])
    found.cautions += (
        [f"gmsh read the file with a {said[0].replace('Warning', 'warning', 1)}"] if said else []
    )
    numbering = Numbering(tags[order].astype(np.int64))
    return _contents(gmsh, found, numbering, list(_batches(gmsh)), omissions)


def _batches(gmsh: Any) -> Iterator[Batch]:
    for dimension, entity in gmsh.model.getEntities():
        names = [
            gmsh.model.getPhysicalName(dimension, tag).strip() or f"group {dimension}.{tag}"
            for tag in gmsh.model.getPhysicalGroupsForEntity(dimension, entity)
        ]
        for kind, tags, nodes in zip(*gmsh.model.mesh.getElements(dimension, entity), strict=True):
            yield kind, tags, nodes.astype(np.int64).reshape(len(tags), -1), names


def _describe(gmsh: Any, kind: int) -> tuple[int, int]:
    """A type's dimension and number of nodes."""
    try:
        _, dimension, _, count, _, _ = gmsh.model.mesh.getElementProperties(kind)
    except Exception:
        raise ValueError(f"there is no element type {kind}") from None
    return dimension, count


def _contents(
    gmsh: Any, found: Contents, numbering: Numbering, batches: list[Batch], omissions: Omissions
) -> Contents:
    numbering.refuse_repeats("node")
    for kind, numbers, nodes, names in batches:
        name, _, order, count, local, _ = gmsh.model.mesh.getElementProperties(kind)
        word = name.split()[0]
        shape = SHAPES.get(_GMSH_SHAPES.get(word, word.lower()))
        if shape is None or order > 2:
            omissions.refuse_elements([name])
            continue
        places, columns = local.reshape(count, -1), list(range(shape.corners))
        for edge in shape.edges if order == 2 else ():
            middle = places[list(edge)].mean(axis=0)
            columns.append(int(np.abs(places - middle).sum(axis=1).argmin()))
        columns += sorted(set(range(count)) - set(columns))
        found.elements.append(Elements(shape, numbering.of_elements(nodes[:, columns], numbers)))
        for group in names:
            found.groups.setdefault(group, []).append(found.elements[-1])
    return found
