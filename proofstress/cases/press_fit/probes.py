"""The FEM quantities of a press fit, read off each mesh and judged over the ladder."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.press_fit.model import Model, Solution
from proofstress.cases.press_fit.stresses import stress_estimates
from proofstress.geometry.profile import place
from proofstress.postprocess.fields import Field
from proofstress.postprocess.peaks import keeps_growing, worst_first
from proofstress.solvers.contact import ContactState
from proofstress.study.convergence import Estimate, estimate

_HOOP = 2  # among the stress components
_SMALL = 0.05  # of its value at rest: a smaller pressure is held to the tolerance of that size


def read(model: Model, solution: Solution) -> dict[str, tuple[float, float]]:
    """Each plain quantity on one mesh, with the size below which its error counts absolutely."""
    case, seat = model.case, model.grading.seat
    area = math.tau * seat.radius * seat.length
    least, largest, friction = solution.least, solution.largest, case.fit.friction

    def mean(state: ContactState) -> float:
        return solution.mean_pressure(state, area)

    p_min, p_max = mean(least.rest), mean(largest.rest)
    middle = np.interp(seat.mid_plane, solution.mortar.stations, largest.rest.pressure)
    hub, shaft = solution.rest_fields
    values = {
        "pressure_min": (p_min, 0.0),
        "pressure_max": (p_max, 0.0),
        "pressure_mid_seat": (float(middle), _SMALL * p_max),
        "hub_hoop_stress": (_hoop_at(hub, seat.radius, seat.mid_plane), _SMALL * p_max),
    }
    if model.grading.bore:
        hoop = _hoop_at(shaft, model.grading.bore / 2, seat.mid_plane)
        values["shaft_bore_hoop_stress"] = hoop, _SMALL * p_max
    negligible = 1e-3 * p_max
    values["pressure_loss_at_speed"] = p_max - mean(solution.spin_only), negligible
    if case.loads.warming("hub") or case.loads.warming("shaft"):
        values["pressure_loss_at_temperature"] = p_max - mean(solution.temperature_only), negligible
    if largest.warm is not largest.rest and not case.fit.assembly_friction:
        values["pressure_loss_with_friction"] = p_max - mean(largest.warm), _SMALL * p_max
    if solution.lift_off_speed is not None and math.isfinite(solution.lift_off_speed):
        values["lift_off_speed"] = solution.lift_off_speed, 0.0
    lever = friction * area * seat.radius
    values["slip_torque"] = lever * mean(least.warm), lever * _SMALL * p_min
    if case.fit.assembly == "press":
        values["press_in_force"] = friction * area * p_max, 0.0
    return values


def _hoop_at(field: Field, radius: float, z: float) -> float:
    points, stress = field.cut(field.mesh.points[:, 1] - z)
    return float(stress[np.argmin(np.abs(points[:, 0] - radius)), _HOOP])


def assess(model: Model, sizes: Sequence[float], ladder: Sequence[Solution]) -> dict[str, Estimate]:
    def judge(values: Sequence[float], least_scale: float = 0.0) -> Estimate:
        return estimate(sizes, values, model.case.mesh.tolerance, least_scale)

    levels = [read(model, solution) for solution in ladder]
    found = {
        name: judge([level[name][0] for level in levels if name in level], least_scale)
        for name, (_, least_scale) in levels[-1].items()
    }
    p_min, p_max = levels[-1]["pressure_min"][0], levels[-1]["pressure_max"][0]
    found["pressure_least"] = judge(_least_pressures(model, ladder), _SMALL * p_min)
    found |= _peak_pressure(model, ladder, judge, p_max)
    return found | stress_estimates(model, ladder, judge, p_max)


def _least_pressures(model: Model, ladder: Sequence[Solution]) -> list[float]:
    """The lowest mean over the states that exist on every mesh."""
    seat = model.grading.seat
    area = math.tau * seat.radius * seat.length
    histories = [[each.least.rest, *each.least.in_service] for each in ladder]
    series = [
        [each.mean_pressure(state, area) for each, state in zip(ladder, states, strict=True)]
        for states in zip(*histories, strict=True)
        if all(states)
    ]
    return [min(level) for level in zip(*series, strict=True)]


def singular_edges(model: Model, ladder: Sequence[Solution]) -> list[tuple[float, float]]:
    """The sharp edges of the seat at which the pressure grows without bound, worst first."""
    seat = model.grading.seat

    def at(edge: tuple[float, float]) -> list[float]:
        return [
            float(np.interp(edge[1], each.mortar.stations, each.largest.rest.pressure))
            for each in ladder
        ]

    sharp = [edge for edge in seat.edges if not seat.is_rounded(edge)]
    return worst_first({edge: at(edge)[-1] for edge in sharp if keeps_growing(at(edge))})


def _peak_pressure(
    model: Model,
    ladder: Sequence[Solution],
    judge: Callable[[Sequence[float], float], Estimate],
    p_max: float,
) -> dict[str, Estimate]:
    seat, finest = model.grading.seat, ladder[-1]
    peaks = [float(each.largest.rest.pressure.max()) for each in ladder]
    if edges := singular_edges(model, ladder):
        note = f"It grows without bound at the sharp edge of the contact, {place(edges[0])}."
        peak = Estimate("singular", tuple(peaks), location=edges[0], note=note)
        peak = replace(peak, replaced_by="edge_pressure")
    else:
        z = float(finest.mortar.stations[np.argmax(finest.largest.rest.pressure)])
        peak = replace(judge(peaks, 0.0), location=(seat.radius, z))
    at_edges = [_edge_pressure(model, each) for each in ladder]
    note = f"Mean over the last {model.grading.edge_distance:g} mm of the seat, at its worse edge."
    edge = replace(judge(at_edges, _SMALL * p_max), note=note)
    return {"peak_contact_pressure": peak, "edge_pressure": edge}


def _edge_pressure(model: Model, solution: Solution) -> float:
    """The load on the last stretch of each span, and on what touches beyond it, over its area."""
    spans, z = model.grading.seat.spans, solution.mortar.stations
    pressure, joined = solution.largest.rest.pressure, solution.mortar.joined
    partings = [z[0], *((a[1] + b[0]) / 2 for a, b in pairwise(spans)), z[-1]]
    means = []
    for (low, high), before, after in zip(spans, partings, partings[1:], strict=False):
        length = min(model.grading.edge_distance, high - low)
        for start, end in ((before, low + length), (high - length, after)):
            ends: Floats = np.clip(z, start, end)
            heights = np.interp(ends, z, pressure)
            means.append(np.sum(joined * np.diff(ends) * (heights[1:] + heights[:-1]) / 2) / length)
    return float(max(means))
