"""Solve elasticity in three dimensions, by conjugate gradients with a multigrid preconditioner.

Slender and thin parts can slow that down, but they are the ones that factorise cheaply. So once
the iterations have cost what a factorisation would, the solver switches to it.
"""

import weakref
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.linalg.blas import daxpy
from scipy.sparse import bsr_array, csr_array

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import SolveError
from proofstress.machine import one_blas_thread
from proofstress.meshing.mesh import Mesh, distinct, node_places
from proofstress.solvers import blocks, buckling, kernels
from proofstress.solvers.blocks import padded, zeros
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.earlier import EarlierSolutions
from proofstress.solvers.elastic import Elastic
from proofstress.solvers.interpolation import from_corners
from proofstress.solvers.multigrid import Multigrid, Preconditioner, factorised
from proofstress.solvers.needles import Needles, nodes_of_needles
from proofstress.solvers.restraints import Inclined, Restraints, one_block_each
from proofstress.solvers.rigid import (
    Equilibrium,
    balanced,
    free_motions,
    rigid_motions,
    without_drift,
)
from proofstress.watch import checkpoint

_TOLERANCE = 1e-8  # of the load
_ROUGH_TOLERANCE = 1e-3  # likewise: what one shape of a million takes of a random load
_ROUND_OFF = 1e-14  # of the forces between neighbours, which can dwarf the load
_FIRST_ITERATIONS, _MOST_ITERATIONS = 60, 3000
_OPERATIONS_PER_BLOCK = 80  # what a factorisation gets done in the time of one iteration
# The preconditioner knows an inclined support as a spring of so many times its node's own
# stiffness. The iterations hold it exactly, so this decides only how many they are.
_SPRING = 10.0


class SolidSystem:
    """`held` is (nodes, 3). What holds a node that follows a twin must hold that twin too.

    `prestressed_by` is a displacement whose stress adds geometric stiffness.
    """

    def __init__(
        self,
        continuum: Continuum,
        held: Flags,
        restraints: Restraints | None = None,
        prestressed_by: Floats | None = None,
    ) -> None:
        restraints = restraints or Restraints()
        self.continuum, self.cyclic = continuum, (cyclic := restraints.cyclic)
        points = continuum.mesh.points
        twins = cyclic.twins if cyclic else np.arange(len(points))
        own = np.flatnonzero(twins == np.arange(len(points)))
        self.node_of = own[_z_order(points[own])]
        row_of = np.empty(len(points), dtype=np.int64)
        row_of[self.node_of] = np.arange(len(own))
        self.row_of = row_of[twins]
        self.held = held[self.node_of]
        with one_blas_thread():
            self.motions = free_motions(continuum, held, restraints)
            unheld = np.pad(self.motions[self.node_of], ((0, 0), (0, 1), (0, 0)))
            unheld = np.linalg.qr(unheld.reshape(4 * len(own), -1))[0]
            self._unheld = np.ascontiguousarray(unheld.T)
            self.matrix = blocks.stiffness(
                continuum, self.row_of, cyclic.frames if cyclic else None, prestressed_by
            )
        if restraints.bed is not None:
            self._add_bed(restraints.bed)
        self.inclined: Inclined | None = None
        self._springs: Floats = np.zeros((0, 1))
        if restraints.inclined:
            self._add_springs(restraints.inclined)
        # By a proxy: in a cycle of references, the matrix would outlive the system.
        self._stages = SolidSystem._preconditioners(weakref.proxy(self))
        self._stage: tuple[Preconditioner, int] | None = None
        self._earlier = EarlierSolutions()

    def solve(
        self, load: Floats, prescribed: Floats | None = None, thermal: Floats | float = 0.0
    ) -> Equilibrium:
        """Loads and results are along x, y and z. Where nothing is held, `prescribed` is a
        guess. The load must balance by itself: `thermal` forces always do, and would dwarf it."""
        with one_blas_thread():
            carried, unbalanced = balanced(self.continuum, load, self.motions)
            right = self.in_rows(carried + thermal)
            x = np.zeros_like(right) if prescribed is None else prescribed[self.node_of]
            iterations, residual = self._iterate(x, right)
            reactions, left = np.zeros_like(load), self.forces_of(x) - right
            reactions[self.node_of] = left - self.free_part(left)
            moved = without_drift(self.continuum, self.at_nodes(x), self.motions)
        worst, free = max(residual, unbalanced), self.motions.shape[-1]
        return Equilibrium(moved, reactions, iterations, worst, free, load - carried)

    def stiffness(self, displacement: Floats) -> Floats:
        """K times it. In a sector, the force on a node that follows a twin is at that twin."""
        forces = np.zeros_like(displacement)
        forces[self.node_of] = self.forces_of(displacement.take(self.node_of, axis=0))
        return forces

    def roughly_solved(self, load: Floats) -> Floats:
        """By the preconditioner that the solves so far have settled on."""
        self._stage = self._stage or next(self._stages)
        right = self.strained(padded(self.in_rows(load)))
        return self.at_nodes(self.strained(self._stage[0](right))[:, :3])

    def softest_in(self, load: Floats) -> Floats:
        """A displacement under it in which the softest shapes are right."""
        self._stage = self._stage or next(self._stages)
        right = self.free_part(self.in_rows(load))
        x, wanted = np.zeros_like(right), _ROUGH_TOLERANCE * float(np.linalg.norm(right))
        if self._conjugate_gradients(x, right, wanted, *self._stage) >= self._stage[1]:
            return self.solve(load).displacement
        return self.at_nodes(x)

    def work(self, first: Floats, second: Floats) -> float:
        """first · K second, which is far more exact than the reactions."""
        return float(np.vdot(first[self.node_of], self.forces_of(second[self.node_of])))

    def in_rows(self, load: Floats) -> Floats:
        return (self.cyclic.gathered(load) if self.cyclic else load).take(self.node_of, axis=0)

    def at_nodes(self, x: Floats) -> Floats:
        moved = x.take(self.row_of, axis=0)
        return self.cyclic.followed(moved) if self.cyclic else moved

    def _add_bed(self, bed: csr_array) -> None:
        """Its blocks are among the matrix's, since the nodes of a facet share a cell."""
        size, (_, columns, entries) = self.matrix.size, self.matrix.parts
        frames = self.cyclic.frames if self.cyclic else np.tile(np.eye(3), (size, 1, 1))
        spread = one_block_each(frames, self.row_of, size)
        added = bsr_array(spread.T @ bed @ spread, blocksize=(3, 3))
        rows = np.repeat(np.arange(size), np.diff(added.indptr))
        shares = (added.indices > rows) + (added.indices == rows) / 2  # as the matrix is stored
        keys = self.matrix.rows() * size + columns
        order = np.argsort(keys, kind="stable")
        wanted = (rows * size + added.indices)[shares > 0]
        slots = order[np.searchsorted(keys, wanted, sorter=order)]
        entries[slots] += (shares[:, None, None] * added.data)[shares > 0]

    def _add_springs(self, inclined: Inclined) -> None:
        own = self.node_of[self.row_of[inclined.nodes]] == inclined.nodes
        rows, projectors = self.row_of[inclined.nodes[own]], inclined.projectors[own]
        self.inclined, (starts, _, entries) = Inclined(rows, projectors), self.matrix.parts
        self._springs = _SPRING * np.einsum("nii->n", self.matrix.diagonal()[rows])[:, None] / 3
        entries[starts[rows]] += self._springs[..., None] * projectors / 2

    def forces_of(self, x: Floats) -> Floats:
        """K x, without the springs that only the preconditioner is to know."""
        forces = self.matrix @ x
        if self.inclined:
            forces[self.inclined.nodes] -= self._springs * self.inclined.part_of(x)
        return forces

    def free_part(self, forces: Floats) -> Floats:
        return Restraints(self.inclined).free_part(self.held, forces)

    def _residual(self, forces: Floats) -> Floats:
        """A motion that inclined supports all but leave free takes a trace of their reactions."""
        free = self.free_part(forces)
        return self.strained(padded(free))[:, :3] if self.inclined else free

    def _iterate(self, x: Floats, right: Floats) -> tuple[int, float]:
        """Improve x in place until its true residual is small."""
        forces = self.forces_of(x) if x.any() else np.zeros_like(x)
        residual = self._residual(right - forces)
        wanted, iterations = _TOLERANCE * np.linalg.norm(residual), 0
        start, springs = x.copy(), self._diagonal
        if (guess := self._earlier.nearest(residual)) is not None:
            x += guess
            residual = self._residual(right - (forces := self.forces_of(x)))
            wanted = min(wanted, _TOLERANCE * np.linalg.norm(forces))
        while not np.linalg.norm(residual) <= 2 * wanted + _ROUND_OFF * np.linalg.norm(springs * x):
            if iterations or not self._stage:
                self._stage = next(self._stages, self._stage)
            if not self._stage or iterations >= _MOST_ITERATIONS:
                raise SolveError(f"The linear solver did not converge in {iterations} iterations.")
            iterations += self._conjugate_gradients(x, residual, float(wanted), *self._stage)
            forces = self.forces_of(x)
            residual = self._residual(right - forces)
            # A prescribed displacement starts with forces far above those that it ends with.
            wanted = min(wanted, _TOLERANCE * np.linalg.norm(forces))
        at_play = np.abs(right).sum() + np.abs(forces).sum()
        at_play += 1e6 * _ROUND_OFF * np.abs(springs * x).sum()
        # What the supports do not take up is the sum of what is left at the free nodes.
        unbalanced = float(np.abs(residual).sum() / at_play) if at_play else 0.0
        if not unbalanced <= 1e-5:
            raise SolveError(f"Reactions and loads are out of balance by {unbalanced:.1e} of them.")
        if iterations:
            self._earlier.add(x - start, self.forces_of(x - start) if start.any() else forces)
        return iterations, unbalanced

    def _conjugate_gradients(
        self, x: Floats, residual: Floats, wanted: float, precondition: Preconditioner, most: int
    ) -> int:
        residual, free, before = padded(residual), padded(~self.held), 1.0
        change, direction, image = (zeros(len(x)) for _ in range(3))
        for count in range(1, most + 1):
            checkpoint()
            improved = self.strained(precondition(self.strained(residual)))
            energy = float(np.vdot(residual, improved))
            direction *= energy / before
            direction += improved
            self.matrix.times(direction, image)
            if self.inclined:
                self.strained(image)
            curvature, before = float(np.vdot(direction, image)), energy
            if not curvature > 0 or not energy > 0:
                count = max(count, most // 10)
                break
            if (
                kernels.advance(energy / curvature, direction, image, free, change, residual)
                <= wanted
            ):
                break
        x += change[:, :3]
        return count

    def strained(self, vector: Floats) -> Floats:
        """A padded one, without the rigid motions that nothing holds, or what is held askew."""
        if self.inclined:
            self.inclined.remove_from(vector)
        for motion in self._unheld:
            daxpy(motion, vector.ravel(), a=-(motion @ vector.ravel()))
        return vector

    @cached_property
    def _diagonal(self) -> Floats:
        return np.array(np.einsum("nii->ni", self.matrix.diagonal()))

    @cached_property
    def _corners(self) -> Indices:
        return distinct(self.row_of[self.continuum.mesh.cells[:, :4]])

    def multigrid(self) -> Multigrid:
        mesh = self.continuum.mesh
        motions = rigid_motions(mesh.points[self.node_of[self._corners]])
        weights = from_corners(self.row_of[mesh.edges], self.matrix.size)
        pieces = mesh.piece_of_node[self.node_of[self._corners]]  # they may slide on each other
        return Multigrid(self.matrix, self.held, weights, self._corners, motions, pieces)

    @cached_property
    def _needles(self) -> Needles | None:
        rows = self.row_of[nodes_of_needles(self.continuum.mesh)]
        return Needles(self.matrix, self.held, rows) if (~self.held[rows]).any() else None

    def with_needles(self, cycle: Preconditioner) -> Preconditioner:
        return self._needles.around(cycle) if self._needles else cycle

    def factorising_costs(self) -> tuple[float, float]:
        """Of the corners alone and of the whole, counted in iterations."""
        work = _OPERATIONS_PER_BLOCK * len(self.matrix.parts[1])
        edges = np.array([self.matrix.rows(), self.matrix.parts[1]])
        whole = _factorising_cost(self.continuum.mesh.points[self.node_of], edges) / work
        return whole / 64, whole  # a separator holds four times fewer corners than nodes

    def _preconditioners(self) -> Iterator[tuple[Preconditioner, int]]:
        """Ever stronger ones, each with the iterations that it may take before the next is due."""
        grid = self.multigrid()
        yield (cycle := self.with_needles(grid.cycle(exact_coarse=False))), _FIRST_ITERATIONS

        coarse, whole = self.factorising_costs()
        if whole > _FIRST_ITERATIONS:
            if coarse > _FIRST_ITERATIONS:
                yield cycle, int(min(coarse, _MOST_ITERATIONS))
            yield (
                self.with_needles(grid.cycle(exact_coarse=True)),
                int(min(whole, _MOST_ITERATIONS)),
            )
        yield factorised(self.matrix.whole(), self.held), _FIRST_ITERATIONS


def load_kernels() -> None:
    """Their first call takes about a second, which can be spent while waiting for a mesh."""
    cell = Continuum(Mesh(node_places(3), np.arange(10)[None]), (Elastic(1.0, 0.3),))
    system = SolidSystem(cell, np.outer(cell.mesh.points[:, 0] == 0, [True] * 3))
    buckling.stress_softening(cell, cell.stress(system.solve(np.ones((10, 3))).displacement))
    blocks.product(system.matrix.upper(), system.matrix.upper())


def _factorising_cost(points: Floats, edges: Indices) -> float:
    """A rough count of operations, from the separators of a nested dissection."""
    if len(points) < 500:
        return float(1e4 * len(points) ** 1.5)
    along = points[:, np.argmax(np.ptp(points, axis=0))]
    first = np.argsort(np.argsort(along)) < len(points) // 2
    sides = first[edges]
    cut = np.unique(edges[:, sides[0] != sides[1]])
    cost = 8 * (3 * min(first[cut].sum(), (~first[cut]).sum())) ** 3.0
    # The halves are taken to cost alike.
    inner = (np.cumsum(first) - 1)[edges[:, sides.all(axis=0)]]
    return float(cost + 2 * _factorising_cost(points[first], inner))


def _z_order(points: Floats) -> Indices:
    """An order in which neighbours in space are mostly neighbours in memory.

    The first split is along the longest side, so that few blocks reach from thread to thread.
    """
    spans = np.ptp(points, axis=0)
    grid = ((points - points.min(axis=0)) * (2**16 - 1) / spans.max()).astype(np.uint64)
    code = np.zeros(len(points), dtype=np.uint64)
    for place, axis in enumerate(np.argsort(spans)):
        bits = grid[:, axis]
        for shift, mask in (
            (16, 0xFF0000FF),
            (8, 0xF00F00F00F),
            (4, 0xC30C30C30C3),
            (2, 0x249249249249),
        ):
            bits = (bits | bits << np.uint64(shift)) & np.uint64(mask)
        code |= bits << np.uint64(place)
    return np.argsort(code)
