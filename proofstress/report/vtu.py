"""The finest meshes and their fields: for ParaView, for pyvista, and to be plotted again."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from proofstress.errors import InputError
from proofstress.meshing.mesh import Mesh
from proofstress.postprocess.fields import Field, FieldSet, greatest_principal, von_mises
from proofstress.results.record import FieldFile

_WORTH_PACKING = 50_000  # nodes: more take longer to compress than to solve


def grid(fields: FieldSet) -> Any:
    """One meshio grid for all bodies, with the cell array `body` and point arrays for each
    state."""
    meshes = [field.mesh for field in next(iter(fields.states.values()))]
    starts = np.cumsum([0, *(len(mesh.points) for mesh in meshes)])
    points = np.vstack([mesh.points for mesh in meshes])
    cells = np.vstack([mesh.cells + start for mesh, start in zip(meshes, starts, strict=False)])
    arrays = {}
    for state, bodies in fields.states.items():
        stress = np.vstack([field.stress for field in bodies])
        arrays[f"displacement_{state}"] = np.vstack([field.displacement for field in bodies])
        arrays[f"stress_{state}"] = stress
        arrays[f"von_mises_{state}"] = von_mises(stress)
        arrays[f"greatest_principal_{state}"] = greatest_principal(stress)
        if rises := [field.temperature for field in bodies if field.temperature is not None]:
            arrays[f"temperature_rise_{state}"] = np.concatenate(rises)
    firsts = np.cumsum([0, *(len(mesh.body_names) for mesh in meshes)])
    body = np.concatenate([m.body_of_cell + n for m, n in zip(meshes, firsts, strict=False)])
    return meshio.Mesh(
        np.pad(points, ((0, 0), (0, 3 - points.shape[1]))),
        [("triangle6" if points.shape[1] == 2 else "tetra10", cells)],
        point_data=arrays,
        cell_data={"body": [body]},
    )


def write_fields(folder: Path, models: Mapping[str, FieldSet]) -> dict[str, FieldFile]:
    written: dict[str, FieldFile] = {}
    for name, fields in models.items():
        file = f"fields_{name}.vtu" if written else "fields.vtu"
        whole = grid(fields)
        whole.write(
            folder / file, compression=None if len(whole.points) > _WORTH_PACKING else "zlib"
        )
        written[name] = FieldFile(
            file=file,
            shape=fields.shape,
            states=list(fields.states),
            mirror=fields.mirror,
            copies=fields.copies,
        )
    return written


def read_fields(folder: Path, stored: FieldFile) -> FieldSet:
    """All bodies of a state come back as one field."""
    path = folder / stored.file
    try:
        if not re.fullmatch(r"\w+\.vtu", stored.file):
            raise ValueError(stored.file)
        whole = meshio.vtu.read(str(path))
        mesh = Mesh(
            whole.points[:, : 3 if stored.shape == "solid" else 2],
            whole.cells[0].data.astype(np.int64),
        )
        arrays = whole.point_data
        states = {
            state: [
                Field(
                    mesh,
                    arrays[f"displacement_{state}"],
                    arrays[f"stress_{state}"],
                    arrays.get(f"temperature_rise_{state}"),
                )
            ]
            for state in stored.states
        }
    except Exception:
        raise InputError(f"{path}: is missing or damaged. Run the case again.") from None
    return FieldSet(states, stored.shape, stored.mirror, stored.copies)
