"""What changes from one load case to another, and the greatest range of stress between any two.

A range is the von Mises stress of the difference of two tensors, so a stress that turns or reverses
counts in full.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from proofstress.arrays import Floats
from proofstress.machine import in_chunks
from proofstress.postprocess.circumference import on_meridian
from proofstress.postprocess.fields import von_mises
from proofstress.postprocess.readings import Reading, greatest
from proofstress.study.bent_probes import all_round
from proofstress.study.model import LOADED, Model, Probe
from proofstress.study.probes import Peak
from proofstress.study.solution import Solution, State, recover_together

Pair = tuple[str, str]

# Of the greatest range away from singular points. Beside one, coarse elements misread by a third.
# A pair that stays under this wherever it is the greatest cannot govern, and is not read closely.
_MAY_GOVERN = 0.5
_MERIDIANS = np.radians(np.arange(0, 360, 15))  # of a bent part: they miss a crest by under 1 %
_ALIKE = 1e-6  # of a displacement: a smaller change is what the solver's tolerance leaves
# von Mises' stress squared is σ · this σ.
_DISTORTION = np.block(
    [[1.5 * np.eye(3) - 0.5, np.zeros((3, 3))], [np.zeros((3, 3)), 3 * np.eye(3)]]
)


@dataclass(frozen=True)
class Changes:
    """`probes` read the second case of their pair less the first. `greatest_range` names the
    greatest range of any pair, if that is wanted; its `step` then names the pair."""

    probes: Mapping[Pair, Mapping[str, Probe]]
    greatest_range: str | None = None
    _models: dict[Pair, Model] = field(default_factory=dict)  # each keeps the sizes of its zones

    def read(self, solutions: Mapping[str, Solution]) -> tuple[dict[str, Reading], list[Solution]]:
        """With the changes that it has read them off."""
        rivals = _rivals(solutions) if self.greatest_range else []
        changes = {pair: self._change(solutions, pair) for pair in [*self.probes, *rivals]}
        recover_together(list(changes.values()))
        readings = {name: e for pair in self.probes for name, e in changes[pair].read().items()}
        if self.greatest_range:
            peaks = [_range(changes[pair], " and ".join(pair)) for pair in rivals]
            readings[self.greatest_range] = greatest(peaks)
        return readings, list(changes.values())

    def _change(self, solutions: Mapping[str, Solution], pair: Pair) -> Solution:
        first, second = (solutions[case] for case in pair)
        if pair not in self._models:
            unloaded = first.model.with_steps(lambda _: ())
            self._models[pair] = replace(unloaded, probes=self.probes.get(pair, {}))
        return _less(second, first, self._models[pair], " and ".join(pair))


def _less(solution: Solution, other: Solution, model: Model, name: str) -> Solution:
    """The change from another's last state to this one's, as that of a model without steps.

    It is the last state, and also has that name. A load that both have is none of it, and so
    makes no singular point in it.
    """
    change = Solution(model, solution.mesh, solution.relative_size, solution.structure)
    for own, now, before in zip(change.harmonics, solution.harmonics, other.harmonics, strict=True):
        state = _difference(now.states[LOADED], before.states[LOADED])
        own.states |= {LOADED: state, name: state}
        after, earlier = (each.model.loads_in(LOADED) for each in (now, before))
        for load in [*after, *earlier]:
            if (load in after) != (load in earlier):
                own.applied_by(load)
    return change


def _difference(state: State, other: State) -> State:
    """It keeps the contacts of both, whose edges are singular points of it."""

    def less(one: Floats | None, another: Floats | None) -> Floats | None:
        return one if another is None else (0.0 if one is None else one) - another

    now, before = state.equilibrium, other.equilibrium
    moved, strain = (
        now.displacement - before.displacement,
        less(state.free_strain, other.free_strain),
    )
    moved *= np.abs(moved).max() > _ALIKE * np.abs(now.displacement).max()
    equilibrium = replace(
        now,
        displacement=moved,
        reactions=now.reactions - before.reactions,
        unbalanced=less(now.unbalanced, before.unbalanced),
        pivot_forces=less(now.pivot_forces, before.pivot_forces),
    )
    forces, prescribed = state.forces - other.forces, state.prescribed - other.prescribed
    return State(forces, prescribed, strain, (), equilibrium, [*state.contacts, *other.contacts])


def _range(change: Solution, name: str) -> Reading:
    peak = Peak(von_mises, step=name)
    return change.read({name: all_round(peak) if change.bending else peak})[name]


def _rivals(solutions: Mapping[str, Solution]) -> list[Pair]:
    """The pairs that have the greatest range at some node where that is high."""
    cases = list(solutions)
    stresses = [each.all_round.stresses().field.stress for each in solutions.values()]
    first, second = np.triu_indices(len(cases), 1)

    def of_nodes(part: slice) -> Floats:
        """(2, nodes): the greatest range, and the number of its pair."""
        some = [each[part] for each in stresses]
        meridians = [some]
        if solutions[cases[0]].bending:
            meridians = [[on_meridian(each, angle) for each in some] for angle in _MERIDIANS]
        squares = reduce(np.maximum, map(_squared_ranges, meridians))[:, first, second]
        return np.array([np.sqrt(squares.max(axis=1).clip(0)), squares.argmax(axis=1)])

    ranges, winners = np.hstack(in_chunks(of_nodes, len(stresses[0])))
    zones = dict.fromkeys(zone for each in solutions.values() for zone in each.zones)
    inside = np.any([ranges < 0, *(np.less(*zone.at_nodes) for zone in zones)], axis=0)
    hot = ranges >= _MAY_GOVERN * ranges[~inside].max(initial=0.0)
    return [(cases[first[n]], cases[second[n]]) for n in np.unique(winners[hot]).astype(int)]


def _squared_ranges(stresses: Sequence[Floats]) -> Floats:
    """(nodes, cases, cases)"""
    tensors = np.stack(stresses, axis=1) - stresses[0][:, None]  # so a great mean costs no digits
    products = (tensors @ _DISTORTION) @ tensors.swapaxes(1, 2)
    own = np.einsum("nii->ni", products)
    return np.asarray(own[:, :, None] + own[:, None, :] - 2 * products)
