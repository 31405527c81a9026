"""All of a model's supports on one mesh: what they ask of a solver, and what each one carries."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add

import numpy as np
from scipy.sparse import csr_array, vstack

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import InputError
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.plane import on_axis
from proofstress.solvers.restraints import Inclined, Restraints
from proofstress.solvers.rigid import Equilibrium
from proofstress.study.constraints import held_by, twins_of
from proofstress.study.holds import Hold, bed_of, holds_of, means_of
from proofstress.study.model import Model, Support

# Directions within a degree of each other are one. Taken as two, they would lock a node that the
# mesh's rounding alone has put between them. This is the ratio of their eigenvalues.
_ONE_DIRECTION = math.tan(math.radians(0.5)) ** 2
_AGREE = 0.02  # of the displacements given for such directions
_ALONG_AN_AXIS = 1e-9  # round-off
# In the first harmonic, a point of the axis can only move sideways.
_ON_A_BENT_AXIS = np.array([[0.0, 1.0, 0.0], [0.5**0.5, 0.0, 0.5**0.5]])


@dataclass(frozen=True, eq=False)
class Carried:
    """What one support puts on the part."""

    support: Support
    rows: Indices
    nodes: Indices
    forces: Floats  # (nodes, 3)

    def everywhere(self, count: int) -> Floats:
        forces = np.zeros((count, 3))
        forces[self.nodes] = self.forces
        return forces


class Supports:
    """`held` (nodes, 3) is along x, y and z. `moves` (nodes, 3) and `targets` (pivots,) are what
    each step adds to the displacements of the held nodes, and of the pivots."""

    def __init__(self, model: Model, continuum: Continuum) -> None:
        self.model, self.continuum, mesh = model, continuum, continuum.mesh
        self.holds = [list(holds_of(support, mesh)) for support in model.supports]
        self.cartesian, self.moves = held_by(model, mesh)
        self.held = self.cartesian.copy()
        self._cyclic = twins_of(model.sector, mesh) if model.sector else None
        self._beds = {
            number: bed_of(continuum, support.bed, self.holds[number])
            for number, support in enumerate(model.supports)
            if support.bed
        }
        bed = reduce(add, self._beds.values()) if self._beds else None
        self.restraints = Restraints(self._incline(), self._cyclic, bed)
        pivots = list(self._pivots())
        self._pivot_of = np.array([number for number, _, _ in pivots], dtype=np.int64)
        rows = [row for _, _, row in pivots]
        self.gauges = csr_array(vstack(rows)) if rows else None
        self.targets = {
            step: np.array([_given(model.supports[n], part, step) for n, part, _ in pivots])
            for step in {step for each in model.supports for step in each.displacements}
        }

    @property
    def moving_steps(self) -> set[str]:
        return {step for each in (self.moves, self.targets) for step in each if each[step].any()}

    @property
    def following(self) -> list[Hold]:
        """Those that hold each node in a direction that follows the shape."""
        return [hold for each, hold in self._nodal() if isinstance(each.directions[hold.part], str)]

    def loose_gauges(self, held: Flags) -> csr_array:
        """What the pivots read of the movements that are otherwise free."""
        assert self.gauges is not None
        loads = [self.gauges[[n]].toarray().reshape(-1, 3) for n in range(self.gauges.shape[0])]
        gathered = map(self._cyclic.gathered, loads) if self._cyclic else loads
        loose = (self.restraints.free_part(held, each) for each in gathered)
        return csr_array(vstack([csr_array(each.reshape(1, -1)) for each in loose]))

    def carried(self, equilibrium: Equilibrium) -> list[Carried]:
        """By each support. Where two hold a node in one direction, each takes half."""
        mesh, carried = self.continuum.mesh, []
        nodes, _, inverses = self._spans
        shared = np.zeros_like(equilibrium.reactions)
        shared[nodes] = np.einsum("nij,nj->ni", inverses, equilibrium.reactions[nodes])
        shared = self._cyclic.followed(shared) if self._cyclic else shared
        for number, support in enumerate(self.model.supports):
            forces = np.zeros_like(shared)
            if support.bed:
                forces -= (self._beds[number] @ equilibrium.displacement.ravel()).reshape(-1, 3)
            elif not support.pivot:
                for hold in self.holds[number]:
                    along = np.sum(hold.ways * shared[hold.nodes], axis=1, keepdims=True)
                    forces[hold.nodes] += along * hold.ways
            elif self.gauges is not None and equilibrium.pivot_forces is not None:
                own = equilibrium.pivot_forces * (self._pivot_of == number)
                forces += (self.gauges.T @ own).reshape(-1, 3)
            nodes = np.unique(rows := support.on.rows(mesh))
            carried.append(Carried(support, rows, nodes, forces[nodes]))
        return carried

    def _nodal(self) -> Iterator[tuple[Support, Hold]]:
        for support, holds in zip(self.model.supports, self.holds, strict=True):
            yield from ((support, hold) for hold in holds if support.holds_each_node)

    def _pivots(self) -> Iterator[tuple[int, int, csr_array]]:
        """The number of each one's support, that of its direction, and its gauge."""
        for number, support in enumerate(self.model.supports):
            for part in range(len(support.directions) * support.pivot):
                holds = [each for each in self.holds[number] if each.part == part]
                for mean in means_of(self.continuum, support, holds):
                    yield number, part, csr_array(mean.reshape(1, -1))

    def _on_the_axis(self) -> Iterator[tuple[Indices, Floats]]:
        """Nodes that symmetry keeps on it, and each direction square to it."""
        mesh, sector = self.continuum.mesh, self.model.sector
        if self.continuum.model == "axisymmetric":
            ways = _ON_A_BENT_AXIS if self.continuum.harmonic else np.eye(3)[[0, 2]]
            yield from ((np.flatnonzero(on_axis(mesh)), way) for way in ways)
        if sector:
            nodes = np.intersect1d(sector.before.rows(mesh), sector.after.rows(mesh))
            yield from ((nodes, way) for way in np.linalg.svd(sector.axis.way[None])[2][1:])

    def _at_twins(self, nodes: Indices, ways: Floats) -> tuple[Indices, Floats]:
        """A direction that is held at a node is held, turned back, at the node that it follows."""
        ways = np.broadcast_to(ways, (len(nodes), 3))
        if not self._cyclic:
            return nodes, ways
        return self._cyclic.twins[nodes], np.einsum("nij,ni->nj", self._cyclic.frames[nodes], ways)

    @cached_property
    def _spans(self) -> tuple[Indices, Floats, Floats]:
        """The nodes that are held and follow no other. For each, the projector onto its held
        directions d, and the pseudo-inverse of Σ d dᵀ."""
        every = [*((hold.nodes, hold.ways) for _, hold in self._nodal()), *self._on_the_axis()]
        at_twins = [(np.zeros(0, dtype=np.int64), np.zeros((0, 3)))]
        at_twins += [self._at_twins(*each) for each in every]
        nodes, which = np.unique(np.concatenate([e for e, _ in at_twins]), return_inverse=True)
        ways, sums = np.vstack([each for _, each in at_twins]), np.zeros((len(nodes), 3, 3))
        np.add.at(sums, which, ways[:, :, None] * ways[:, None, :])
        sizes, frames = np.linalg.eigh(sums)
        counts = sizes > _ONE_DIRECTION * sizes[:, -1:]
        projectors, inverses = (
            (frames * each[:, None]) @ frames.swapaxes(1, 2)
            for each in (counts, counts / np.where(counts, sizes, 1.0))
        )
        return nodes, projectors, inverses

    def _incline(self) -> Inclined | None:
        """Adds to `held` and `moves` what the other directions and the twins ask."""
        if not (self.following or self._cyclic or self.continuum.harmonic):
            return None
        nodes, projectors, _ = self._spans
        steps = {step for support, _ in self._nodal() for step in support.displacements}
        self.moves = {step: self._moves_in(step) for step in steps}
        if cyclic := self._cyclic:
            tied = cyclic.tied[np.isin(cyclic.twins[cyclic.tied], nodes)]
            turns, theirs = cyclic.frames[tied], np.searchsorted(nodes, cyclic.twins[tied])
            turned = turns @ projectors[theirs] @ turns.swapaxes(1, 2)
            nodes, projectors = np.r_[nodes, tied], np.concatenate([projectors, turned])
        is_inclined = np.abs(projectors * (1 - np.eye(3))).max(axis=(1, 2)) > _ALONG_AN_AXIS
        self.held[nodes] = (np.einsum("nii->ni", projectors) > 0.5) & ~is_inclined[:, None]
        return Inclined(nodes[is_inclined], projectors[is_inclined]) if is_inclined.any() else None

    def _moves_in(self, step: str) -> Floats:
        """By least squares, which must then meet every support."""
        (nodes, _, inverses), moves = self._spans, np.zeros(self.held.shape)
        wanted = [(each, hold, _given(each, hold.part, step)) for each, hold in self._nodal()]
        for _, hold, value in wanted:
            twins, ways = self._at_twins(hold.nodes, hold.ways)
            np.add.at(moves, twins, value * ways)
        moves[nodes] = np.einsum("nij,nj->ni", inverses, moves[nodes])
        moves = self._cyclic.followed(moves) if self._cyclic else moves
        allowed = _AGREE * max(abs(value) for _, _, value in wanted)
        for support, hold, value in reversed(wanted):
            if np.abs(np.sum(moves[hold.nodes] * hold.ways, axis=1) - value).max() > allowed:
                raise InputError(
                    f"{support.key}: another support, or the symmetry, holds some of the same "
                    "nodes at another displacement."
                )
        return moves


def _given(support: Support, part: int, step: str) -> float:
    return support.displacements[step][part] if step in support.displacements else 0.0
