"""What holds a mesh, besides its nodes being held along x, y or z."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import bsr_array, csr_array

from proofstress.arrays import Flags, Floats, Indices
from proofstress.solvers.continuum import scatter


@dataclass(frozen=True, eq=False)
class Cyclic:
    """Each node moves, in its own frame, as its twin does along x, y and z."""

    frames: Floats  # (nodes, 3, 3) the columns are a node's directions
    twins: Indices  # (nodes,) itself for most

    @property
    def tied(self) -> Indices:
        """The nodes that follow another."""
        return np.flatnonzero(self.twins != np.arange(len(self.twins)))

    def local(self, vectors: Floats) -> Floats:
        turned, tied = vectors.copy(), self.tied
        turned[tied] = np.einsum("nij,ni...->nj...", self.frames[tied], vectors[tied])
        return turned

    def gathered(self, forces: Floats) -> Floats:
        """Those on each node that follows another, passed on to that one."""
        return scatter(self.local(forces), self.twins, len(forces))

    def followed(self, displacement: Floats) -> Floats:
        """With each node moving as its twin does."""
        moved, tied = displacement.copy(), self.tied
        moved[tied] = np.einsum("nij,nj->ni", self.frames[tied], displacement[self.twins[tied]])
        return moved


@dataclass(frozen=True, eq=False)
class Inclined:
    """Nodes that are held in one or two directions which are not x, y or z."""

    nodes: Indices
    projectors: Floats  # (n, 3, 3) from a vector to its part in those directions

    def part_of(self, vectors: Floats) -> Floats:
        """(n, 3, ...) of the vectors at all nodes."""
        return np.asarray(np.einsum("nij,nj...->ni...", self.projectors, vectors[self.nodes, :3]))

    def remove_from(self, vectors: Floats) -> Floats:
        """In place."""
        vectors[self.nodes, :3] -= self.part_of(vectors)
        return vectors


@dataclass(frozen=True, eq=False)
class Restraints:
    inclined: Inclined | None = None
    cyclic: Cyclic | None = None
    bed: csr_array | None = None  # (3 nodes, 3 nodes) a stiffness, node by node

    def free_part(self, held: Flags, vectors: Floats) -> Floats:
        """Of vectors (nodes, 3), what lies in no direction that is held."""
        return self.inclined.remove_from(vectors * ~held) if self.inclined else vectors * ~held

    def resisted(self, motions: Floats) -> list[Floats]:
        """How far motions (nodes, 3, modes) go against each restraint: arrays (n, modes)."""
        count, parts = motions.shape[-1], []
        if self.inclined:
            parts.append(self.inclined.part_of(motions))
        if cyclic := self.cyclic:
            parts.append((cyclic.local(motions) - motions[cyclic.twins])[cyclic.tied])
        if self.bed is not None:
            stiffness = abs(self.bed).sum(axis=1).reshape(-1, 3).max(axis=1)
            forces = (self.bed @ motions.reshape(-1, count)).reshape(motions.shape)
            parts.append(forces[stiffness > 0] / stiffness[stiffness > 0, None, None])
        return [each.reshape(-1, count) for each in parts]


def one_block_each(blocks: Floats, columns: Indices, width: int) -> csr_array:
    """The matrix whose rows of 3x3 blocks hold one each, in one of `width` columns."""
    shape = 3 * len(blocks), 3 * width
    matrix = csr_array(bsr_array((blocks, columns, np.arange(len(blocks) + 1)), shape=shape))
    matrix.eliminate_zeros()
    return matrix
