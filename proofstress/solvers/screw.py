"""Elasticity of a solid of like layers, each of which is the one before it turned and shifted.

In frames that turn with the layers all have one stiffness, so one layer is assembled and the chain
of them is solved directly. Geometric stiffness differs from layer to layer. Conjugate gradients
take that in, with the direct solution as their preconditioner, and polish its round-off away.

Displacements and forces are (planes, cases, 3 × nodes of a plane), each plane in its own frame.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from proofstress.arrays import Floats
from proofstress.errors import SolveError
from proofstress.machine import in_chunks
from proofstress.meshing.mesh import Mesh
from proofstress.solvers.chain import Chain
from proofstress.solvers.elastic import Elastic
from proofstress.solvers.layer import Layer
from proofstress.watch import checkpoint

# The last correction, against the displacement, in the norm of energy. What is left after it is
# about a tenth of that in the stress, and its square in a stiffness.
_TOLERANCE = 1e-5
_MOST_ITERATIONS = 100  # half way to buckling takes under ten
_OUT_OF_BALANCE = 1e-5  # of the reactions, as for any solid
_AT_ONCE = 32  # layers, so that their values stay in the cache

Forces = Callable[[Floats], Floats]  # from displacements


@dataclass(frozen=True, eq=False)
class Shifted:
    """Equilibria with the first plane held, and the last shifted without turning."""

    displacement: Floats
    stiffness: Floats  # (cases, cases): the work of one case's forces along another's displacement
    iterations: int
    residual: float


class ScrewSystem:
    """`layer` is the first, with its nodes in three like planes. `frames` is (planes, 3, 3) for the
    whole solid, with each plane's directions as columns."""

    def __init__(self, layer: Mesh, frames: Floats, material: Elastic) -> None:
        self.frames, self.layers, self.nodes = frames, len(frames) // 2, len(layer.points) // 3
        self.layer = Layer(layer, np.repeat(frames[:3], self.nodes, axis=0), material)
        self._chain = Chain(self.layer.stiffness, self.layers)
        self._shifts = (self.layer.frames.swapaxes(1, 2) @ frames[0]).reshape(-1, 3)

    def shifted(self, shifts: Floats, prestressed_by: Floats | None = None) -> Shifted:
        """`shifts` is (cases, 3), along x, y and z. `prestressed_by` is the displacement of one
        case, whose stress adds geometric stiffness."""
        geometric = None if prestressed_by is None else self._geometric(prestressed_by)

        def resisting(moved: Floats) -> Floats:
            return self._elastic(moved) + geometric(moved) if geometric else self._elastic(moved)

        moved = np.zeros((len(self.frames), len(shifts), 3 * self.nodes))
        moved[-1] = np.tile(shifts @ self.frames[-1], self.nodes)
        moved -= self._chain.solve(self._elastic(moved))
        # These set the scale: with geometric stiffness, work and reactions vanish at buckling.
        elastic = self._elastic(moved)
        left = -elastic - geometric(moved) if geometric else -elastic
        iterations = self._iterate(moved, left, resisting, np.diag(_work(moved, elastic)))
        forces = resisting(moved)
        residual = float(np.max(self._unbalanced(forces) / np.abs(elastic[0]).sum(axis=1)))
        if not residual <= _OUT_OF_BALANCE:
            raise SolveError(f"Reactions and loads are out of balance by {residual:.1e} of them.")
        return Shifted(moved, _work(moved, forces), iterations, residual)

    def in_space(self, displacement: Floats) -> Floats:
        """Along x, y and z: (planes, nodes, cases, 3)."""
        planes, cases, _ = displacement.shape
        turned = displacement.reshape(planes, -1, 3) @ self.frames.swapaxes(1, 2)
        return turned.reshape(planes, cases, -1, 3).swapaxes(1, 2)

    def by_layer(self, moved: Floats, linear: Callable[[Floats], Floats]) -> Floats:
        """A map from a layer's unknowns, as columns, for all: (layers, cases, its rows).

        It must not feel a shift. That of each layer is taken out first, since in a slender part
        its round-off would rival the strain.
        """
        mapped = in_chunks(lambda e: linear(self._columns(moved, e)).T, self.layers, _AT_ONCE)
        return np.concatenate(mapped).reshape(self.layers, moved.shape[1], -1)

    def _columns(self, moved: Floats, layers: slice) -> Floats:
        own = moved[2 * layers.start : 2 * layers.stop + 1]
        planes = np.concatenate([own[:-2:2], own[1::2], own[2::2]], axis=-1)
        columns = np.ascontiguousarray(planes.reshape(-1, planes.shape[-1]).T)
        return np.asarray(columns - self._shifts @ columns[:3])

    def _iterate(self, moved: Floats, residual: Floats, resisting: Forces, scale: Floats) -> int:
        """Block conjugate gradients, in place: each case gains from the others' directions."""
        direction, before = np.zeros_like(moved), np.eye(len(scale))
        for count in range(1, _MOST_ITERATIONS + 1):
            checkpoint()
            improved = self._chain.solve(residual)
            energy = _work(residual, improved)
            direction = improved + np.linalg.solve(before, energy).T @ direction
            image = resisting(direction)
            curvature, before = _work(direction, image), energy
            if not np.linalg.eigvalsh(curvature)[0] > 0:
                raise SolveError("The part buckles under its load, even with both its ends held.")
            steps = np.linalg.solve(curvature, energy).T
            moved += steps @ direction
            if np.all(np.diag(energy) <= _TOLERANCE**2 * scale):
                return count
            residual -= steps @ image
        raise SolveError(f"The linear solver did not converge in {_MOST_ITERATIONS} iterations.")

    def _unbalanced(self, forces: Floats) -> Floats:
        """For each case, the most by which the force through a section misses the reaction."""
        planes = np.einsum("pcnd->pcd", forces.reshape(*forces.shape[:2], -1, 3))
        missed = np.cumsum((planes @ self.frames.swapaxes(1, 2))[1:-1], axis=0)
        return np.asarray(np.abs(missed).max(axis=(0, 2)))

    def _elastic(self, moved: Floats) -> Floats:
        shares = self.by_layer(moved, self.layer.stiffness.dot)
        return _gathered(shares.reshape(*shares.shape[:2], 3, -1).swapaxes(1, 2))

    def _geometric(self, prestressed_by: Floats) -> Forces:
        """It links like directions of space alone, so one number stands for a pair of nodes."""
        rows, columns, entries = self.layer.stiffening
        steps = np.arange(_AT_ONCE)[:, None]
        starts = np.searchsorted(
            (rows + 3 * self.nodes * steps).ravel(), np.arange(3 * self.nodes * _AT_ONCE + 1)
        )
        pattern = (
            (columns + 2 * self.nodes * steps).ravel().astype(np.int32),
            starts.astype(np.int32),
        )

        def assembled(layers: slice) -> csr_array:
            """From the nodes of some layers to each layer's own."""
            values = (entries @ self._columns(prestressed_by, layers)).T
            own = pattern[0][: values.size], pattern[1][: 3 * self.nodes * len(values) + 1]
            return csr_array((values.ravel(), *own))

        matrices = in_chunks(assembled, self.layers, _AT_ONCE)

        def forces(moved: Floats) -> Floats:
            planes, cases, _ = moved.shape
            along_axes = self.in_space(moved)

            def shares(layers: slice) -> Floats:
                own = along_axes[2 * layers.start : 2 * layers.stop + 1].reshape(-1, 3 * cases)
                return np.asarray(matrices[layers.start // _AT_ONCE] @ own)

            apart = np.concatenate(in_chunks(shares, self.layers, _AT_ONCE))
            nodal = _gathered(apart.reshape(self.layers, 3, self.nodes, cases, 3)).swapaxes(1, 2)
            return np.asarray(nodal.reshape(planes, -1, 3) @ self.frames).reshape(moved.shape)

        return forces


def _gathered(shares: Floats) -> Floats:
    """From each layer's three planes, (layers, 3, ...), to (planes, ...)."""
    planes = np.empty((2 * len(shares) + 1, *shares.shape[2:]))
    planes[:-1:2], planes[1::2], planes[-1] = shares[:, 0], shares[:, 1], 0.0
    planes[2::2] += shares[:, 2]
    return planes


def _work(first: Floats, second: Floats) -> Floats:
    """Of each case along each: (cases, cases)."""
    return np.asarray((first @ second.swapaxes(1, 2)).sum(axis=0))
