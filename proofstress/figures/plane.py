"""The usual pictures of a solved part in two dimensions."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from proofstress.arrays import Floats
from proofstress.figures.records import MeshView, Plan, Scale, Section, Window
from proofstress.figures.solid import magnification
from proofstress.figures.symbols import symbols_of
from proofstress.meshing.mesh import Mesh
from proofstress.postprocess.contacts import Tractions
from proofstress.postprocess.fields import Field
from proofstress.study.loads import Applied
from proofstress.units import figure


def around(mesh: Mesh, point: Floats) -> Window:
    """A window that shows the elements at a point."""
    nearest = np.argmin(np.linalg.norm(mesh.points - point, axis=1))
    reach = float(np.clip(30 * mesh.node_sizes[nearest], 0.01 * mesh.size, 0.1 * mesh.size))
    return (point[0] - reach, point[1] - reach), (point[0] + reach, point[1] + reach)


def _bodies(mesh: Mesh) -> list[Mesh]:
    return [Mesh(mesh.points, mesh.cells[mesh.cells_of(name)]) for name in mesh.body_names]


def mesh_picture(mesh: Mesh, levels: int, detail: Window, revolved: bool) -> MeshView:
    which = f"The finest of {levels} meshes" if levels > 1 else "The mesh"
    caption = f"{which}, with {len(mesh.cells):,} curved six-node triangles."
    return MeshView("mesh", "Mesh", caption, _bodies(mesh), detail, revolved)


def contours(
    mesh: Mesh,
    values: Floats,
    scale: Scale,
    caption: str,
    name: str,
    detail: Window | None,
    revolved: bool,
) -> Section:
    return Section(name, "Stress", caption, [mesh], [values], scale, detail, revolved)


def deformed(field: Field, revolved: bool) -> Section:
    mesh, factor = field.mesh, magnification(field)
    sizes = np.linalg.norm(field.displacement, axis=1)
    moved = replace(mesh, points=mesh.points + factor * field.displacement[:, :2])
    caption = (
        f"Deformed shape, with displacements magnified {figure(factor)} times. "
        "The grey lines are the unloaded part."
    )
    scale = Scale("Displacement, mm", (0.0, float(sizes.max()) or 1.0))
    return replace(contours(moved, sizes, scale, caption, "deformed", None, revolved), ghost=mesh)


def touching(mesh: Mesh, number: int, contact: Tractions) -> Applied:
    """The edges on which a contact is closed."""
    closed = contact.pair.points[contact.closed]
    misses = np.linalg.norm(mesh.points[mesh.skin[:, :2], None] - closed, axis=-1).min(
        axis=-1, initial=np.inf
    )
    return Applied(f"Contact {number}, closed", mesh.skin[misses.max(axis=1) < 1e-7 * mesh.size])


def loads(mesh: Mesh, applied: Sequence[Applied], caption: str, revolved: bool) -> Plan:
    marked = [(each.label, each.region) for each in applied]
    plan = Plan("loads", "Geometry", caption, mesh, marked, revolved=revolved)
    return replace(plan, **vars(symbols_of(mesh, applied, revolved)))
