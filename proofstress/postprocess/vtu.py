"""The finest mesh and its fields, for ParaView."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import meshio
import numpy as np

from proofstress.postprocess.fields import Field, greatest_principal, von_mises

_WORTH_PACKING = 50_000  # nodes: more take longer to compress than to solve


def write_vtu(path: Path, states: Mapping[str, Sequence[Field]]) -> None:
    """One grid for all bodies, with the cell array `body` and four point arrays for each state."""
    meshes = [field.mesh for field in next(iter(states.values()))]
    starts = np.cumsum([0, *(len(mesh.points) for mesh in meshes)])
    points = np.vstack([mesh.points for mesh in meshes])
    cells = np.vstack([mesh.cells + start for mesh, start in zip(meshes, starts, strict=False)])
    arrays = {}
    for state, fields in states.items():
        stress = np.vstack([field.stress for field in fields])
        arrays[f"displacement_{state}"] = np.vstack([field.displacement for field in fields])
        arrays[f"stress_{state}"] = stress
        arrays[f"von_mises_{state}"] = von_mises(stress)
        arrays[f"greatest_principal_{state}"] = greatest_principal(stress)
    firsts = np.cumsum([0, *(len(mesh.body_names) for mesh in meshes)])
    body = np.concatenate([m.body_of_cell + n for m, n in zip(meshes, firsts, strict=False)])
    meshio.Mesh(
        np.pad(points, ((0, 0), (0, 3 - points.shape[1]))),
        [("triangle6" if points.shape[1] == 2 else "tetra10", cells)],
        point_data=arrays,
        cell_data={"body": [body]},
    ).write(path, compression=None if len(points) > _WORTH_PACKING else "zlib")
