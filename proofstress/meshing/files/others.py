"""Whatever else meshio reads. It skips what it does not know, so these come with a caution."""

import contextlib
import io
import re
from pathlib import Path
from typing import Any

import numpy as np

from proofstress.errors import InputError
from proofstress.meshing.files.contents import MOST_TAGS, Contents, Omissions, add_tagged
from proofstress.meshing.files.elements import NODE_COUNTS, SHAPES, Elements


def read(path: Path, omissions: Omissions, kind: str | None = None) -> Contents:
    mesh, said = _opened(path, kind)
    points = np.asarray(mesh.points, dtype=float).reshape(
        len(mesh.points), -1 if len(mesh.points) else 3
    )
    found = Contents(np.pad(points, ((0, 0), (0, max(0, 3 - points.shape[1])))))
    blocks = {n: block for n, each in enumerate(mesh.cells) if (block := _elements(each))}
    omissions.refuse_elements(e.type for n, e in enumerate(mesh.cells) if n not in blocks)
    found.elements = list(blocks.values())
    for array, tags in mesh.cell_data.items():
        whole = all(each.dtype.kind in "iu" and each.ndim == 1 for each in tags)
        if tags and whole and len(np.unique(np.concatenate(tags))) <= MOST_TAGS:
            for number, block in blocks.items():
                add_tagged(found, array, block, tags[number])
    for name, members in mesh.cell_sets.items():
        found.groups[name] = [
            blocks[number].only(chosen)
            for number, chosen in enumerate(members)
            if number in blocks and chosen is not None and len(chosen)
        ]
    found.node_sets = {n: np.asarray(nodes, dtype=np.int64) for n, nodes in mesh.point_sets.items()}
    found.cautions.append(
        f"{path.name} is read by meshio, which may skip what it does not know. "
        "Check its volume and groups with `proofstress inspect`."
        + f" meshio says: {said}"
        * bool(said)
    )
    return found


def _opened(path: Path, kind: str | None) -> tuple[Any, str]:
    """The mesh, and meshio's warnings."""
    import meshio

    if path.suffix.lower() not in meshio.extension_to_filetypes:
        raise InputError(
            "has an ending that is not known. Use STEP (.step), IGES (.igs), BREP (.brep) "
            "or a mesh, such as .msh, .inp, .vtu, .med or .bdf."
        )
    try:
        with contextlib.redirect_stderr(said := io.StringIO()):
            mesh = meshio.read(path, kind or meshio.extension_to_filetypes[path.suffix.lower()][0])
    except ImportError as error:
        raise InputError(f"needs another package to be read: pip install {error.name}") from None
    except (Exception, SystemExit) as error:
        cause = "it is not in that format" if isinstance(error, SystemExit) else repr(error)[:200]
        raise InputError(f"cannot be read as a {path.suffix} mesh: {cause}.") from None
    return mesh, " ".join(said.getvalue().split())[:300]


def _elements(cells: Any) -> Elements | None:
    shape = re.sub(r"\d", "", cells.type)
    if shape not in SHAPES or np.shape(cells.data)[-1] not in NODE_COUNTS[shape]:
        return None
    return Elements(SHAPES[shape], np.asarray(cells.data, dtype=np.int64))
