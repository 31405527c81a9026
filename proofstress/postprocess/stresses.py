"""The recovered stress of one equilibrium, and how well its mesh resolves it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats, Indices
from proofstress.machine import in_chunks
from proofstress.meshing.mesh import Mesh, shape_values
from proofstress.postprocess.fields import Field, StressMeasure, von_mises
from proofstress.postprocess.readings import SMALL_STRESS, Focus
from proofstress.postprocess.recovery import recover
from proofstress.solvers.continuum import Continuum, scatter
from proofstress.solvers.elastic import SQUARE, TENSOR
from proofstress.solvers.restraints import Cyclic

# Of a stress: how far raw and recovered may differ on the first mesh. Two meshes later that is
# under 0.5 %, which meets the usual tolerance.
_ROUGHNESS = 0.02
_ROUND_OFF = 1e-4  # of the stress that its motion would cause: far over what the solvers leave


@dataclass(frozen=True, eq=False)
class Stresses:
    continuum: Continuum
    field: Field  # its bodies share no nodes, so that stress can jump between them
    roughness: Floats  # how far the raw stress is from the recovered one, around each node
    equivalent: StressMeasure = von_mises  # of a bent part, its greatest round the circumference

    @property
    def origin(self) -> Indices:
        """The mesh's node for each of the field's."""
        return self.continuum.mesh.apart[1]

    def nodes_of(self, rows: Indices) -> Flags:
        """The field's nodes that stand for some of the mesh's."""
        return np.isin(self.origin, rows)

    @property
    def nodes(self) -> KDTree:
        return self.field.mesh.node_tree

    @cached_property
    def typical(self) -> float:
        """The root mean square of the von Mises stress over the volume."""
        mesh = self.field.mesh
        squares = (self.equivalent(self.field.stress) ** 2)[mesh.cells].mean(axis=1)
        return float(np.sqrt(np.average(squares, weights=np.abs(mesh.cell_volumes))))

    @cached_property
    def noise(self) -> float:
        """A part that only moves or swells has a stress of round-off, which no mesh can resolve."""
        strain = np.abs(self.field.displacement).max() / self.field.mesh.size
        return float(_ROUND_OFF * self.continuum.moduli.max() * strain + 1e-20)

    def scale(self, stress: float) -> float:
        """The size against which the error of a stress is measured."""
        return max(abs(stress), SMALL_STRESS * self.typical, self.noise)

    def focus(self, nodes: Flags | Indices, stress: float) -> Focus:
        """Roughness goes with the square of the size, which says what size would do."""
        present = self.field.mesh.node_sizes[nodes]
        ratio = _ROUGHNESS * stress / np.maximum(self.roughness[nodes], 1e-9 * stress + 1e-30)
        return Focus(self.field.mesh.points[nodes], present * np.sqrt(ratio + 1e-6), present)


def by_patches(continuum: Continuum, samples: Floats) -> Floats:
    """From (cells, points, 6 for each state) to the nodes of the mesh with its bodies apart."""
    return recover(continuum.mesh.apart[0], continuum.sample_points, samples)


def recovered(
    continuum: Continuum,
    states: Sequence[tuple[Floats, Floats | None, Floats | float]],
    cyclic: Cyclic | None = None,
) -> list[Stresses]:
    """From displacements, each with its thermal strain and with stress samples to add.

    Several share the work of the fit.
    """
    mesh, origin = continuum.mesh.apart
    samples = [continuum.stress(moved, strain) + added for moved, strain, added in states]
    together = samples[0] if len(states) == 1 else np.concatenate(samples, axis=-1)
    nodal, all_stresses = np.split(by_patches(continuum, together), len(states), axis=1), []
    for (displacement, _, _), raw, stress in zip(states, samples, nodal, strict=True):
        if cyclic:
            _join_the_cuts(continuum.mesh, cyclic, stress)
        misses = partial(_misses, shape_values(continuum.sampling[0]), mesh.cells, raw, stress)
        of_cells = np.concatenate(in_chunks(misses, len(mesh.cells)))
        shares = np.repeat(of_cells, mesh.cells.shape[1])
        roughness = scatter(shares, mesh.cells, len(stress))[:, 0] / np.bincount(mesh.cells.ravel())
        field = Field(mesh, displacement[origin], stress)
        all_stresses.append(Stresses(continuum, field, roughness))
    return all_stresses


def _join_the_cuts(mesh: Mesh, cyclic: Cyclic, stress: Floats) -> None:
    """A patch at a sector's cut sees one side only. So where a body goes on across the cut, a node
    and its twin take their mean."""
    (apart, origin), count = mesh.apart, len(mesh.points)
    body = np.zeros(len(origin), dtype=np.int64)
    body[apart.cells] = apart.body_of_cell[:, None]
    tied = np.flatnonzero(np.isin(origin, cyclic.tied))
    wanted = cyclic.twins[origin[tied]] + count * body[tied]
    _, found, twins = np.intersect1d(wanted, origin + count * body, return_indices=True)
    turns = cyclic.frames[origin[tied := tied[found]]]
    turned_back = turns.swapaxes(1, 2) @ stress[tied][:, SQUARE] @ turns
    mean = (turned_back + stress[twins][:, SQUARE]) / 2
    stress[twins], stress[tied] = (
        mean[:, *TENSOR],
        (turns @ mean @ turns.swapaxes(1, 2))[:, *TENSOR],
    )


def _misses(shapes: Floats, cells: Indices, raw: Floats, nodal: Floats, part: slice) -> Floats:
    """In each of some cells, the root mean square of the raw stress less the recovered one."""
    misses = raw[part] - shapes @ nodal[cells[part]]
    return np.asarray(np.sqrt(np.einsum("cqs,cqs->c", misses, misses) / len(shapes)))
