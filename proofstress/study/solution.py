"""Solve every step of a model on one mesh."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from proofstress.arrays import Floats
from proofstress.meshing.mesh import Mesh
from proofstress.postprocess.circumference import superposed
from proofstress.postprocess.contacts import Tractions
from proofstress.postprocess.readings import Cause, Focus, Reading
from proofstress.postprocess.singularities import Conditions, Traction, Zone, find_zones
from proofstress.postprocess.stresses import Stresses, recovered
from proofstress.postprocess.surroundings import Survey
from proofstress.postprocess.window_log import WindowLog
from proofstress.solvers.contact import Condensed, ContactState, Loading
from proofstress.solvers.coulomb import NotHeld
from proofstress.solvers.pivots import Pivoted
from proofstress.solvers.rigid import Equilibrium
from proofstress.solvers.section import PlaneSystem
from proofstress.study.loads import Applied, Load
from proofstress.study.model import LOADED, Model, Probe, Step
from proofstress.study.quarter_points import StrongEdges
from proofstress.study.stiffness import StiffnessError, stiffness_error
from proofstress.study.structure import Structure
from proofstress.study.supports import Carried

if TYPE_CHECKING:
    from proofstress.solvers.solid import SolidSystem
    from proofstress.study.joints import Joined

_AT_A_SINGULAR_POINT = 0.15  # element size over the radius of its zone, on the first mesh
_MOST_INCREMENTS = 40  # more change a friction history by less than the finest mesh does
_FITTED_TOGETHER = 4  # states: the fit is then a small share of their cost, and more take memory
_CARRIES = 1e-4  # of all forces: a pivot or a bed that takes less only stops rigid motion


@dataclass(frozen=True, eq=False)
class State:
    """An equilibrium, with all that acts in it."""

    forces: Floats  # (nodes, 3) but for those that stand for thermal strain
    prescribed: Floats
    free_strain: Floats | None
    overlaps: Sequence[float]
    equilibrium: Equilibrium
    contacts: Sequence[Tractions] = ()
    history: ContactState | None = None
    added_stress: Floats | float = 0.0  # at the sample points, from a solver of a kind's own
    targets: Floats | float = 0.0  # the prescribed movements of the pivots
    joined: "Joined | None" = None  # what a solid's contacts and bolts go on from

    @property
    def displacement(self) -> Floats:
        return self.equilibrium.displacement


class Solution:
    """`states` has none for a step in which a joint slips, or for those after it."""

    def __init__(
        self,
        model: Model,
        mesh: Mesh,
        relative_size: float = 1.0,
        structure: Structure | None = None,
    ) -> None:
        self.model, self.mesh, self.relative_size = model, mesh, relative_size
        self.structure = structure = structure or Structure([model], mesh)
        self.materials, self.continuum = structure.materials, structure.continuum
        self.supports, self.pairs = structure.supports, structure.pairs
        self.held, self.moving_steps = self.supports.held, self.supports.moving_steps
        self.states: dict[str, State] = {}
        self.iterations, self.residual = 0, 0.0
        self._loads: dict[Load, Applied] = {}
        self._solved: dict[object, State] = {}
        self._stresses: dict[State, Stresses] = {}
        for step in model.steps:
            self.add(step)
        self.bending: Solution | None = None
        if model.bending:
            self.bending = Solution(model.bending, mesh, relative_size, structure.bending)
            self.iterations += self.bending.iterations
            self.residual = max(self.residual, self.bending.residual)

    @property
    def is_linear(self) -> bool:
        return not self.model.contacts

    @property
    def harmonics(self) -> list["Solution"]:
        return [self, self.bending] if self.bending else [self]

    @property
    def all_round(self) -> "Solution":
        """Itself. If it is bent, a copy with the displacements and the stresses of both harmonics,
        as `postprocess.circumference` lists them."""
        return self._superposed if self.bending else self

    @cached_property
    def _superposed(self) -> "Solution":
        both, (_, bending) = copy(self), self.harmonics
        both.zones, both.bending, both.states, both._stresses = self.zones, None, {}, {}
        steady, bent = (each.stresses_in(self.states) for each in self.harmonics)
        for step, state in self.states.items():
            moved = np.hstack([state.displacement, bending.states[step].displacement])
            state = replace(state, equilibrium=replace(state.equilibrium, displacement=moved))
            both.states[step], both._stresses[state] = state, superposed(steady[step], bent[step])
        return both

    def add(self, step: Step) -> None:
        """Solve one more step. Steps that are alike share one state."""
        if step.after and step.after not in self.states:
            return
        before = self.states[step.after] if step.after else self._unloaded
        if step.slips_if and step.slips_if(before):
            return
        overlaps = tuple(before.overlaps if step.overlaps is None else step.overlaps)
        moves = step.name in self.moving_steps
        key = (
            before,
            tuple(step.loads),
            overlaps,
            step.friction,
            moves and step.name,
            *step.preloads,
        )
        acts = step.loads or moves or step.preloads
        if not (acts or overlaps != tuple(before.overlaps) or self._is_new(before)):
            self._solved[key] = before
        with suppress(*[NotHeld] * bool(step.slips_if)):
            self._solved[key] = self._solved.get(key) or self._solve(step, before, overlaps)
            self.states[step.name] = self._solved[key]

    def superpose(self, name: str, step: str, samples: Floats) -> None:
        """A state that has some stress more than another, such as one side of a bent shaft."""
        self.states[name] = replace(self.states[step], added_stress=samples)

    def read(self, probes: Mapping[str, Probe] | None = None) -> dict[str, Reading]:
        """By default the model's own."""
        readings = {name: probe(self) for name, probe in (probes or self.model.probes).items()}
        # Those of loads do not slow convergence far from them.
        mild = Cause.LOAD_EDGE, Cause.PRESSURE_EDGE, Cause.POINT_LOAD
        slowed = any(zone.cause not in mild for zone in self.zones)
        order = self.model.order_if_singular if slowed else Reading.highest_order
        return {
            name: replace(reading, focus=[*reading.focus, *self.focus], highest_order=order)
            for name, reading in readings.items()
            if reading
        }

    def window_log(self, probe: Probe, step: str) -> WindowLog:
        """Unless it is linear, a finer mesh may shift load onto an edge that was cold."""
        logs = self.model.window_logs if self.is_linear else {}
        _, log = logs.setdefault((id(probe), step), (probe, WindowLog()))
        log.relative_size = self.relative_size
        return log

    @cached_property
    def focus(self) -> list[Focus]:
        """Whatever is read, contacts must be resolved, and in the plane every singular point."""
        contacts = [each.focus() for state in self._distinct[-1:] for each in state.contacts]
        zones = self.zones if self.mesh.dimension == 2 else []
        # These shrink twice as fast as the rest, or stiffness would converge at order 1 or less.
        share = _AT_A_SINGULAR_POINT * self.relative_size
        return contacts + [Focus(zone.points, share * zone.radii, 0 * zone.radii) for zone in zones]

    def stiffness_error(self) -> StiffnessError | None:
        return stiffness_error_of([self])

    def stresses(self, step: str = LOADED) -> Stresses:
        return self.stresses_in([step])[step]

    def stresses_in(self, steps: Iterable[str]) -> dict[str, Stresses]:
        """Of those of these steps that have a state."""
        states = {step: self.states[step] for step in steps if step in self.states}
        if any(state not in self._stresses for state in states.values()):
            more = filter(None, map(self.states.get, self.model.read_together))
            new = [e for e in dict.fromkeys([*states.values(), *more]) if e not in self._stresses]
            self._stresses |= zip(new, self._recovered(new), strict=True)
        return {step: self._stresses[state] for step, state in states.items()}

    def _recovered(self, states: Sequence[State]) -> list[Stresses]:
        moved = [(state.displacement, state.free_strain, state.added_stress) for state in states]
        return recovered(self.continuum, moved, self.supports.restraints.cyclic)

    @cached_property
    def zones(self) -> list[Zone]:
        if not self.model.edge_distance:
            return []
        states, nowhere = self._distinct, np.zeros((0, self.mesh.dimension))
        contacts = [each for state in states for each in state.contacts]
        reactions = [np.abs(h._nodal_reactions(e)) for h in self.harmonics for e in h._distinct]
        conditions = Conditions(
            materials=self.materials,
            strains=list(zip(self.continuum.materials, self._swellings(), strict=True)),
            held=self.supports.cartesian,
            following=[(hold.nodes, hold.ways) for hold in self.supports.following],
            cyclic=self.supports.restraints.cyclic,
            reactions=np.max(reactions, axis=0),
            loads=[traction for each in self.harmonics for traction in each._tractions()],
            pressed=np.vstack([nowhere, *(each.pressed for each in contacts)]),
            bearing=np.concatenate([[], *(each.bearing for each in contacts)]).astype(np.int64),
            hottest=np.vstack([nowhere, *self._extremes_of_warming()]),
            waived=np.vstack([nowhere, *self.model.waived_edges]),
        )
        drawn = self.mesh.before_sliding or self.mesh  # whose faces meet at their true angles
        asked, once = (tuple(conditions.strains), self.model.edge_distance), self.structure.once
        survey = once((Survey, asked), lambda: Survey(drawn, *asked))
        zones = find_zones(self.continuum, conditions, survey, self.model.surveyed)
        known: dict[Hashable, Zone] = once(Zone, dict)
        return [known.setdefault(zone.likeness, zone) for zone in zones]

    def carried(self, step: str = LOADED) -> list[Carried]:
        """What each support puts on the part."""
        return self.supports.carried(self.states[step].equilibrium)

    def _nodal_reactions(self, state: State) -> Floats:
        """Where a held point or edge lies on an inclined face, its own share alone."""
        reactions = state.equilibrium.reactions
        if self.supports.following:
            reactions = reactions.copy()
            for each in self.supports.carried(state.equilibrium):
                if each.support.holds_each_node and each.rows.shape[1] < self.mesh.skin.shape[1]:
                    reactions[each.nodes] = each.forces
        return reactions

    def _tractions(self) -> Iterator[Traction]:
        """Loads that end at once. A pivot or a bed acts on the part as such a load does."""
        for load in self._loads.values():
            if load.is_abrupt and load.forces is not None:
                yield Traction(load.region, load.forces, load.is_normal)
        if all(each.holds_each_node for each in self.model.supports):
            return
        for state in self._distinct:
            carried = self.supports.carried(state.equilibrium)
            sizes = [np.abs(each.forces).sum() for each in carried]
            least = _CARRIES * (sum(sizes) + np.abs(state.forces).sum())
            for each, size, holds in zip(carried, sizes, self.supports.holds, strict=True):
                if size > least and not each.support.holds_each_node:
                    is_normal = all(hold.is_normal(self.mesh) for hold in holds)
                    yield Traction(each.rows, each.everywhere(len(self.held)), is_normal)

    def _extremes_of_warming(self) -> Iterator[Floats]:
        for strain in (e.free_strain for e in self._loads.values() if e.free_strain is not None):
            if np.ptp(strain, axis=1).any():
                for extreme in (strain.min(), strain.max()):
                    nodes = self.mesh.cells[np.abs(strain - extreme) < 1e-6 * np.ptp(strain)]
                    yield self.mesh.points[np.unique(nodes)]

    def _swellings(self) -> list[tuple[float, ...]]:
        """For each body, its expansion under each of the loads that warm it, and else zero."""
        warmed = [e.free_strain for e in self._loads.values() if e.free_strain is not None]
        return [
            tuple(
                (material.expansion or 0.0) * each[self.mesh.cells_of(name)].any()
                for each in warmed
            )
            for name, material in zip(self.mesh.body_names, self.materials, strict=True)
        ]

    @property
    def applied(self) -> list[Applied]:
        """The supports and loads that have a label, to be pictured."""
        shown = [each for each in self.model.supports if each.label]
        held = [Applied(each.label, each.on.rows(self.mesh), source=each) for each in shown]
        if (sector := self.model.sector) and sector.label:
            cuts = [each.rows(self.mesh) for each in (sector.before, sector.after)]
            held.append(Applied(sector.label, np.vstack(cuts)))
        loads = [load for each in self.harmonics for load in each._loads.values()]
        return [*held, *(each for each in loads if each.label)]

    def applied_by(self, load: Load) -> Applied:
        return self._loads.setdefault(load, self.structure.applied(load))

    def free_gaps(self, loads: Sequence[Load], overlap: float = 0.0) -> Floats:
        """The gaps under some loads, if the bodies could pass through each other."""
        forces, strain = self._total(self._unloaded, loads)
        load = forces + self._swelling(strain)
        return np.asarray(self.contact.free_motion(Loading(load.T.ravel(), overlap))[0])

    def release(self) -> None:
        """Free the matrices, once all is read."""
        self.structure.release()

    @property
    def plane(self) -> PlaneSystem:
        return self.structure.plane

    @property
    def pivoted(self) -> Pivoted | None:
        return self.structure.pivoted

    @property
    def contact(self) -> Condensed:
        return self.structure.contact

    def solid(self) -> "SolidSystem":
        return self.structure.solid()

    @property
    def _distinct(self) -> list[State]:
        return list(dict.fromkeys(self.states.values()))

    @cached_property
    def _unloaded(self) -> State:
        nothing = np.zeros(self.held.shape)
        at_rest = Equilibrium(nothing, nothing, 0, 0.0, 0)
        return State(nothing, nothing, None, (0.0,) * len(self.pairs), at_rest)

    def _is_new(self, before: State) -> bool:
        """Contacts may overlap as they are drawn, so their first step is always solved."""
        return before is self._unloaded and bool(self.pairs)

    def _total(self, before: State, loads: Sequence[Load]) -> tuple[Floats, Floats | None]:
        forces, strain = before.forces, before.free_strain
        for load in loads:
            applied = self.applied_by(load)
            forces = forces if applied.forces is None else forces + applied.forces
            if applied.free_strain is not None:
                strain = applied.free_strain + (0.0 if strain is None else strain)
        return forces, strain

    def _swelling(self, strain: Floats | None) -> Floats | float:
        return 0.0 if strain is None else self.continuum.swelling(strain)

    def _solve(self, step: Step, before: State, overlaps: Sequence[float]) -> State:
        forces, strain = self._total(before, step.loads)
        prescribed = before.prescribed + self.supports.moves.get(step.name, 0.0)
        targets = before.targets + self.supports.targets.get(step.name, 0.0)
        thermal, contacts, history = self._swelling(strain), list[Tractions](), None
        # The increment shrinks with the mesh, so its error is part of the error bar.
        increments = min(round(self.model.increments / self.relative_size), _MOST_INCREMENTS)
        joined = None
        added: Floats | float = 0.0
        if self.pivoted:
            assert not [*self.pairs, *self.model.bolts], "Contact is solved without the pivots."
            equilibrium = self.pivoted.solve(forces, prescribed, thermal, targets)
        elif joints := self.structure.joints:
            target = forces, prescribed, thermal, overlaps
            equilibrium, pressed, joined = joints.solve(step, before.joined, target, increments)
            contacts, added = [*pressed], before.added_stress
            added = joints.added_stress(joined) if step.preloads else added
        elif self.mesh.dimension == 3:
            equilibrium = self.solid().solve(forces, prescribed, thermal)
        elif not self.pairs:
            equilibrium = self.plane.solve(forces, prescribed, thermal)
        else:
            counts = [len(pair.gaps) for pair in self.pairs]
            frictions = [each.friction for each in self.model.contacts]
            equilibrium, history = self.plane.in_contact(
                self.contact,
                before.history or self.contact.unloaded(),
                (forces, prescribed, thermal, np.repeat(overlaps, counts)),
                np.repeat(frictions, counts) * step.friction,
                increments,
            )
            parts = np.split(history.tractions, np.cumsum(counts)[:-1], axis=1)
            contacts = list(map(Tractions, self.pairs, parts, frictions))
        self.iterations += equilibrium.iterations
        self.residual = max(self.residual, equilibrium.residual)
        return State(
            forces,
            prescribed,
            strain,
            overlaps,
            equilibrium,
            contacts,
            history,
            added,
            targets,
            joined,
        )


def stiffness_error_of(solutions: Sequence[Solution]) -> StiffnessError | None:
    """Of the worst of some solutions on one mesh, place by place."""
    if not (model := solutions[0].model).is_adaptive_solid:
        return None
    states = [
        stresses
        for each in solutions
        for stresses in (each._stresses or each.stresses_in(each.states)).values()
    ]
    zones = list(dict.fromkeys(zone for each in solutions for zone in each.zones))
    return stiffness_error(states, zones, StrongEdges.of(zones, solutions[0].mesh, model.sector))


def recover_together(solutions: Sequence[Solution]) -> None:
    """The stress in the last state of each. On one mesh they share the work of the fit."""
    for start in range(0, len(solutions), _FITTED_TOGETHER):
        some = solutions[start : start + _FITTED_TOGETHER]
        states = [each.states[LOADED] for each in some]
        for solution, state, stresses in zip(some, states, some[0]._recovered(states), strict=True):
            solution._stresses[state] = stresses
