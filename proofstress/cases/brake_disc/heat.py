"""The heat of the stops in a sector of the ventilated ring."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.cases.brake_disc.model import NEAR, Ring
from proofstress.meshing.mesh import Mesh
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.heat import Conduction

_STEPS_IN_A_STOP, _STEPS_IN_A_PAUSE = 14, 6  # on the first mesh: they miss the peak by under 1 %


@dataclass(frozen=True, eq=False)
class History:
    """Rises in temperature over time, and the heat of a whole disc."""

    times: Floats
    surface: Floats  # the greatest
    cheek: Floats  # the mean
    lug: Floats  # the mean around the bolt
    kept: dict[float, Floats]  # whole fields
    balance: tuple[float, float, float]  # put in, stored, lost


def heat(ring: Ring, mesh: Mesh, size: float, kept: Sequence[float] | None) -> History:
    """With no times to keep, the first and the last stop are kept."""
    stop, settings, face = ring.stop, ring.case.heat, ring.face.rows(mesh)
    # The mid-plane and the sector's sides are planes of symmetry, which no heat crosses.
    cut = np.all(mesh.points[mesh.skin, 2] < NEAR, axis=1)
    for side in {"before", "after"} & mesh.boundaries.keys():
        cut[mesh.on_skin(mesh.boundaries[side])] = True
    conductivity, capacity = ring.figure("conductivity"), ring.figure("specific_heat")
    capacity *= ring.figure("density")
    conduction = Conduction(mesh, conductivity, capacity, mesh.skin[~cut], settings.convection)

    def mean(rows: Indices) -> Floats:
        weights = Continuum(mesh, ()).weights(rows)
        return np.asarray(weights / weights.sum())

    at_first = mean(face) * 2 * stop.heat * ring.share / stop.time
    cheek = mesh.cells[mesh.points[mesh.cells, 2].mean(axis=1) > ring.disc.heights[0]]
    gauges = np.array([mean(cheek), mean(ring.holes.rows(mesh)), conduction.losing])
    cooling = settings.pause * conduction.losing.sum() / conduction.storing.sum()
    in_a_pause = round((_STEPS_IN_A_PAUSE + 10 * min(cooling, 10)) / size)
    braking = stop.time * np.linspace(0, 1, 1 + round(_STEPS_IN_A_STOP / size)) ** 1.5
    pause = settings.pause * np.linspace(0, 1, 1 + in_a_pause) ** 2

    now, rows, fields = np.zeros(len(mesh.points)), [[0.0] * 5], {}
    for number in range(settings.stops):
        start = number * ring.period
        usual = np.r_[start + braking, start + stop.time + pause[1:]]
        wanted = [time for time in kept or () if usual[0] < time <= usual[-1] + 1e-6]
        times = sorted([*wanted, *(t for t in usual if all(abs(t - e) > 1e-6 for e in wanted))])

        def power(time: float, start: float = start) -> Floats:
            return at_first * max(0.0, 1 - (time - start) / stop.time)

        steps = conduction.march(now, times, power)
        for time, now in zip(times[1:], steps, strict=True):
            rows.append([time, now[face].max(), *gauges @ now])
            if time in wanted or (kept is None and number in (0, settings.stops - 1)):
                fields[float(time)] = now
    instants, surface, in_cheek, at_lug, losing = np.array(rows).T
    stored, lost = float(conduction.storing @ now), np.trapezoid(losing, instants)
    balance = 2 * settings.stops * stop.heat, 2 * stored / ring.share, 2 * lost / ring.share
    return History(instants, surface, in_cheek, at_lug, fields, balance)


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
