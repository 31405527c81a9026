"""Solve every step of a model on one mesh, past yield."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from proofstress.arrays import Floats
from proofstress.meshing.mesh import Mesh
from proofstress.postprocess.contacts import Tractions
from proofstress.postprocess.face_contacts import FaceTractions
from proofstress.postprocess.readings import Focus
from proofstress.postprocess.stresses import Stresses
from proofstress.postprocess.yielding import Yielding, floored, within_yield
from proofstress.solvers.face_mortar import FacePair
from proofstress.solvers.plastic.faces import OnFaces, unresisted
from proofstress.solvers.plastic.hardening import Hardening
from proofstress.solvers.plastic.newton import Balance, Loading, Newton
from proofstress.solvers.plastic.path import equilibrium_of, follow
from proofstress.solvers.rigid import balanced, without_drift
from proofstress.study.model import Model, Step
from proofstress.study.plastic.setting import contacts_of, held_in, on_the_flow
from proofstress.study.quarter_points import StrongEdges
from proofstress.study.solution import Solution, State
from proofstress.study.stiffness import StiffnessError, stiffness_error

_MOST_INCREMENTS = 40  # for friction, as in elasticity
_IDLE = 1e-3  # of the greatest force at play, likewise
_SMALL_RESIDUAL = 0.2  # of the typical stress under load: less is held to the tolerance of that


@dataclass(frozen=True)
class Plasticity:
    hardenings: Mapping[str, Hardening]  # by body; any other stays elastic
    pieces: int = 4  # into which the plastic stretch of each step is cut, at the least


@dataclass(frozen=True)
class Instant(Step):
    """Its loads take the place of those before, and are not added to them."""


@dataclass(frozen=True)
class Unloading(Instant):
    """Takes off all loads, temperatures and prescribed displacements. Overlaps stay."""


@dataclass(frozen=True, eq=False)
class Station:
    """The end of one increment."""

    loading: Loading
    displacement: Floats
    unbalanced: Floats  # which the supports take


@dataclass(frozen=True, eq=False)
class History:
    balance: Balance
    overshoot: Floats  # as `Yielding` has it
    stations: Sequence[Station] = ()  # since the start, if a displacement is to be drawn


class PlasticSolution(Solution):
    def __init__(
        self, model: Model, mesh: Mesh, relative_size: float, plasticity: Plasticity
    ) -> None:
        assert not any([model.bending, *model.bolts, *(each.pivot for each in model.supports)])
        self.plasticity = plasticity
        self.hardenings = [plasticity.hardenings.get(name) for name in mesh.body_names]
        self.histories: dict[State, History] = {}
        self._yieldings: dict[State, Yielding] = {}
        self._unloaded_from: dict[State, State] = {}
        self._newtons: dict[bool, Newton] = {}
        super().__init__(model, mesh, relative_size)

    @property
    def is_linear(self) -> bool:
        return False

    def add(self, step: Step) -> None:
        if not isinstance(step, Instant):
            super().add(step)
        elif before := self.states.get(step.after) if step.after else self._unloaded:
            forces, strain = self._total(nothing := self._unloaded, step.loads)
            wanted = replace(
                before, forces=forces, prescribed=nothing.prescribed, free_strain=strain
            )
            state = self.states[step.name] = self._go_on(step, before, wanted)
            if isinstance(step, Unloading):
                self._unloaded_from[state] = before

    def yielding(self, step: str) -> Yielding:
        return self._yieldings[self.states[step]]

    @property
    def has_yielded(self) -> bool:
        return any(each.samples.any() for each in self._yieldings.values())

    @cached_property
    def in_plastic_strain(self) -> Solution:
        """A copy whose stress xx is the plastic strain, so that any probe of stress reads that."""
        view = copy(self)
        view.zones = self.zones
        view._stresses = {
            state: self._yieldings[state].as_stresses(state.displacement)
            for state in self._distinct
        }
        return view

    @cached_property
    def focus(self) -> list[Focus]:
        """Also the contacts before unloading, and the flow as far as it takes the loads' work."""
        pressed = [e.focus() for state in self._unloaded_from.values() for e in state.contacts]
        flows = [self._yieldings[state] for state in self._distinct]
        most = max(flows, key=lambda each: each.share_of_work)
        share = most.share_of_work ** (0.25 if self._unloaded_from else 1.0)  # a set is all flow
        flow = [on_the_flow(self.mesh, most.work, share)] if most.work.any() else []
        return [*super().focus, *pressed, *flow]

    def stiffness_error(self) -> StiffnessError | None:
        """It guides the mesh, but once the part yields it cannot vouch for a value. The solver's
        four points do not suit quarter-point elements."""
        if not self.model.is_adaptive_solid:
            return None
        steps = [step for step, state in self.states.items() if state not in self._unloaded_from]
        states = list(dict.fromkeys(self.stresses_in(steps).values()))
        error = stiffness_error(states, self.zones, StrongEdges.of([], self.mesh, None))
        return replace(error, is_whole=error.is_whole and not self.has_yielded)

    def release(self) -> None:
        self._newtons = {}
        super().release()

    def _recovered(self, states: Sequence[State]) -> list[Stresses]:
        recovered = []
        for state, stresses in zip(states, super()._recovered(states), strict=True):
            stresses = within_yield(stresses, self._yieldings[state])
            if before := self._unloaded_from.get(state):
                loaded = self._stresses.get(before) or self._recovered([before])[0]
                stresses = floored(stresses, _SMALL_RESIDUAL * loaded.typical)
            recovered.append(stresses)
        return recovered

    @cached_property
    def _unloaded(self) -> State:
        state, shape = super()._unloaded, self.continuum.sample_points.shape[:2]
        nothing = np.zeros(shape)
        self._yieldings[state] = Yielding(
            self.continuum, self.hardenings, nothing, nothing - 1, 0.0
        )
        return state

    def _newton(self, acting: Sequence[Floats]) -> Newton:
        held = held_in(self.structure, acting)
        if (is_flat := bool(held[:, 2].all())) not in self._newtons:
            restraints, contacts = self.supports.restraints, contacts_of(self.structure)
            joints = self.structure.joints
            corrector = partial(OnFaces, joints.solver) if joints else None
            self._newtons[is_flat] = Newton(
                self.continuum, self.hardenings, held, restraints, contacts, None, corrector
            )
        return self._newtons[is_flat]

    def _solve(self, step: Step, before: State, overlaps: Sequence[float]) -> State:
        forces, strain = self._total(before, step.loads)
        prescribed = before.prescribed + self.supports.moves.get(step.name, 0.0)
        wanted = replace(before, forces=forces, prescribed=prescribed, free_strain=strain)
        return self._go_on(step, before, replace(wanted, overlaps=overlaps))

    def _go_on(self, step: Step, before: State, wanted: State) -> State:
        """From one state to the loads of another."""
        newton = self._newton([wanted.forces, wanted.prescribed, before.displacement])
        cells, counts = newton.cells, [len(each.gaps) for each in self.pairs]
        friction = np.repeat([e.friction for e in self.model.contacts], counts) * step.friction
        free = self._unresisted(newton, friction)
        carried, unbalanced = balanced(self.continuum, wanted.forces, free)
        strain = 0.0 if wanted.free_strain is None else wanted.free_strain
        goal = Loading(carried, wanted.prescribed, strain, np.repeat(wanted.overlaps, counts))
        increments = min(round(self.model.increments / self.relative_size), _MOST_INCREMENTS)

        past = self.histories.get(before) or History(newton.unloaded(), 0 * cells.volumes - 1)
        now, overshoot, stations = past.balance, past.overshoot, list(past.stations)
        counted = newton.iterations
        for now in follow(newton, past.balance, goal, self.plasticity.pieces, friction, increments):
            overshoot = np.maximum(overshoot, cells.overshoot(now.response))
            moved = without_drift(self.continuum, now.displacement, free)
            taken = newton.unbalanced(now) if now.loading.prescribed.any() else now.loading.forces
            stations.append(Station(now.loading, moved, taken))

        solved = equilibrium_of(newton, now, free)
        # An elastic model with contacts counts its motion out of the plane as free.
        is_idle = bool(self.pairs) and not self.held[:, 2].any() and bool(newton.held[:, 2].all())
        solved = replace(
            solved,
            iterations=newton.iterations - counted,
            residual=max(solved.residual, unbalanced),
            free_motions=solved.free_motions + is_idle,
            unbalanced=wanted.forces - carried,
        )
        self.iterations += solved.iterations
        self.residual = max(self.residual, solved.residual)
        history = History(_without_its_tangent(now), overshoot, stations)
        return self._kept(newton, replace(wanted, equilibrium=solved), history)

    def _unresisted(self, newton: Newton, friction: Floats) -> Floats:
        if joints := self.structure.joints:
            return joints.solver.system.motions @ unresisted(joints.solver, friction)
        return newton.contacts.unresisted(newton.motions) if newton.contacts else newton.motions

    def _kept(self, newton: Newton, state: State, history: History) -> State:
        """With its stress and its contacts."""
        cells, response = newton.cells, history.balance.response
        elastic = self.continuum.stress(state.displacement, state.free_strain)
        added = cells.tensors(response.stress) - elastic
        tractions = list(self._tractions_in(newton, history.balance, state))
        state = replace(state, contacts=tractions, added_stress=added)
        stored = cells.size(response.stress / cells.moduli[:, None, None]) ** 2 / 2
        self.histories[state] = history
        self._yieldings[state] = Yielding(
            self.continuum, self.hardenings, response.plastic_strain, history.overshoot, stored
        )
        return state

    def _tractions_in(self, newton: Newton, now: Balance, state: State) -> Iterator[Tractions]:
        if not (contacts := newton.contacts):
            return
        motion = (contacts.gauge @ now.displacement.ravel()).reshape(3, -1)
        motion[0] += contacts.gaps - now.loading.overlaps
        cuts = np.cumsum([len(each.gaps) for each in self.pairs])[:-1]
        forces, motions = (
            np.split(e, cuts, axis=1) for e in (now.reactions.reshape(3, -1), motion)
        )
        at_play = [state.forces, state.equilibrium.reactions, *(each[0] for each in forces)]
        least = _IDLE * max(float(np.abs(each).sum()) for each in at_play)
        for pair, contact, own, moved in zip(
            self.pairs, self.model.contacts, forces, motions, strict=True
        ):
            if isinstance(pair, FacePair):
                yield FaceTractions(
                    pair, own / pair.areas, contact.friction, moved, own[0].sum() <= least
                )
            else:
                yield Tractions(pair, own / pair.areas, contact.friction)


def _without_its_tangent(now: Balance) -> Balance:
    """That takes three quarters of its memory, and the next step starts elastically."""
    ones, zeros = (np.broadcast_to(each, now.strain.shape) for each in (1.0, 0.0))
    return replace(now, response=replace(now.response, scales=ones, left=zeros, right=zeros))
