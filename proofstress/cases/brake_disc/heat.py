"""The heat of the stops in a sector of the ventilated ring."""

from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.cases.brake_disc.model import NEAR, Ring
from proofstress.meshing.mesh import Mesh
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.heat import Conduction, Modes

# Modes for each tenfold of time, on the first mesh. They miss that mesh's own rise by under 0.1 %.
_MODES_IN_A_DECADE = 5
_SHORTEST = 0.01  # of a stop: the shortest span of time that gets a mode
_SAMPLES = 100  # of each stop and each pause: the heat lost is then summed to 0.2 %


@dataclass(frozen=True, eq=False)
class History:
    """Rises in temperature over time, and the heat of a whole disc."""

    ring: Ring
    mesh: Mesh
    modes: Modes
    starts: Floats  # (stops, modes) the amplitudes as each stop begins
    times: Floats
    surface: Floats  # the greatest
    cheek: Floats  # the mean
    lug: Floats  # the mean around the bolt
    balance: tuple[float, float, float]  # put in, stored, lost

    def rise(self, time: float) -> Floats:
        """At each node of its mesh."""
        number = min(int(time // self.ring.period), len(self.starts) - 1)
        since = np.array([time - number * self.ring.period])
        amplitudes = _cycle(self.ring, self.modes, self.starts[number], since)[0]
        return np.asarray(self.modes.shapes @ amplitudes)


def heat(ring: Ring, mesh: Mesh, size: float) -> History:
    """The number of modes grows as the relative `size` of the mesh falls."""
    stop, settings, face = ring.stop, ring.case.heat, ring.face.rows(mesh)
    conduction = conduction_in(ring, mesh)

    def mean(rows: Indices) -> Floats:
        weights = Continuum(mesh, ()).weights(rows)
        return np.asarray(weights / weights.sum())

    shortest, longest = _SHORTEST * stop.time, settings.stops * ring.period
    count = round(_MODES_IN_A_DECADE * np.log10(longest / shortest) / size**0.5)
    at_first = mean(face) * 2 * stop.heat * ring.share / stop.time
    modes = conduction.modes(at_first, list(np.geomspace(shortest, longest, count)))

    shares = np.linspace(0, 1, _SAMPLES + 1)[1:]
    since = np.r_[stop.time * shares**1.5, stop.time + settings.pause * shares**3]
    cycles = [np.zeros((1, len(modes.rates)))]
    for _ in range(settings.stops):
        cycles.append(_cycle(ring, modes, cycles[-1][-1], since))
    amplitudes, starts = np.vstack(cycles).T, np.array([cycle[-1] for cycle in cycles[:-1]])
    times = np.r_[0.0, np.add.outer(ring.period * np.arange(settings.stops), since).ravel()]

    cheek = mesh.cells[mesh.points[mesh.cells, 2].mean(axis=1) > ring.disc.heights[0]]
    gauges = [mean(cheek), mean(ring.holes.rows(mesh)), conduction.losing, conduction.storing]
    in_cheek, at_lug, losing, stored = np.array(gauges) @ modes.shapes @ amplitudes
    on_the_face = modes.shapes[np.unique(face)]
    surface = np.concatenate([(on_the_face @ cycle.T).max(axis=0) for cycle in cycles])
    lost = float(np.trapezoid(losing, times))
    balance = 2 * settings.stops * stop.heat, 2 * stored[-1] / ring.share, 2 * lost / ring.share
    return History(ring, mesh, modes, starts, times, surface, in_cheek, at_lug, balance)


def conduction_in(ring: Ring, mesh: Mesh) -> Conduction:
    """The mid-plane and the sector's sides are planes of symmetry, which no heat crosses."""
    cut = np.all(mesh.points[mesh.skin, 2] < NEAR, axis=1)
    for side in {"before", "after"} & mesh.boundaries.keys():
        cut[mesh.on_skin(mesh.boundaries[side])] = True
    capacity, film = (
        ring.figure("specific_heat") * ring.figure("density"),
        ring.case.heat.convection,
    )
    return Conduction(mesh, ring.figure("conductivity"), capacity, mesh.skin[~cut], film)


def _cycle(ring: Ring, modes: Modes, start: Floats, since: Floats) -> Floats:
    """The amplitudes at some times into one stop and its pause."""
    braked = np.minimum(since, ring.stop.time)
    at_release = modes.after(start, braked, 1.0, -1 / ring.stop.time)
    return modes.after(at_release, since - braked)


def vertex(times: Floats, values: Floats) -> tuple[float, float]:
    """When a smooth series peaks, and at what."""
    best = int(np.argmax(values))
    around = slice(best - 1, best + 2)
    steps = np.diff(times[around])
    if not 0 < best < len(values) - 1 or steps.min() < 1e-3 * steps.max():
        return float(times[best]), float(values[best])
    a, b, c = np.polyfit(times[around] - times[best], values[around], 2)
    shift = -b / (2 * a) if a < 0 else 0.0
    return float(times[best] + shift), float(c + b * shift / 2)
