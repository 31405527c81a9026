"""A seat under rotating bending, at the least interference: its ladder and its quantities."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.press_fit.model import Assembly, Model
from proofstress.cases.press_fit.sizing import relative_size
from proofstress.errors import SolveError
from proofstress.figures.records import Chart, Curve, Figure, Maps, Panel
from proofstress.geometry.seat import LOADED_END
from proofstress.machine import one_blas_thread
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings
from proofstress.results.evidence import FemQuantity
from proofstress.solvers.harmonics import Complex
from proofstress.solvers.mortar import Mortar
from proofstress.solvers.rotating_bending import SeatState, TurningLoads, TurningSeat
from proofstress.study.convergence import Estimate, MeshLevel, estimate
from proofstress.study.ladder import Ladder, climb
from proofstress.units import show

CAPACITY = "slip_torque_under_bending"
_FIRST_ANGLES = 21
_MOST_TURNS, _MOST_UNKNOWNS = 40, 150_000
_REPEATS = 0.03  # of the tolerance: what a quantity may still change by in a turn
_NAMING = {
    "seat_open_share": ("Share of the seat that is open", "1"),
    "seat_slip_amplitude": ("Slip amplitude at the hub's edge", "um"),
    CAPACITY: ("Torque capacity left under bending", "N*m"),
    "pressure_under_bending": ("Mean pressure under bending", "MPa"),
}
Readings = dict[
    str, tuple[float, float]
]  # a value, and the size under which its error counts absolutely


@dataclass(frozen=True, eq=False)
class Turned:
    mortar: Mortar
    state: SeatState
    turns: int
    creep: float  # of the whole hub around the shaft, in the last turn
    readings: Readings


def coarse(model: Model) -> Model:
    """Each mesh is solved for many harmonics, and no peak stress is read off it."""
    return replace(model, grading=replace(model.grading, for_peaks=False))


def follow(
    assembly: Assembly, loads: TurningLoads, level: int
) -> tuple[MeshLevel, Turned, TurningSeat]:
    """Turn the wheel until what is read off the seat repeats."""
    model, mortar = assembly.model, assembly.contact.mortar
    start = assembly.history(model.overlaps[0]).loaded
    if start is None or not start.pressure.any():
        raise Loose
    angles = 2 * round((_FIRST_ANGLES / relative_size(level) - 1) / 2) + 1
    seat = TurningSeat(assembly.contact, start, loads, model.case.fit.friction, angles)
    before = _read(model, mortar, state := seat.raise_loads(angles // 4))
    for turns in range(1, _MOST_TURNS + 1):
        earlier, state = state, seat.turn()
        now = _read(model, mortar, state)
        creep = float(np.abs(state.motion[2] - earlier.motion[2]).mean(axis=1).min())
        allowed = _REPEATS * model.case.mesh.tolerance
        if all(
            abs(a - before[n][0]) <= allowed * max(abs(a), least) for n, (a, least) in now.items()
        ):
            mesh = assembly.describe().model_copy(
                update={"iterations": seat.iterations, "residual": seat.residual}
            )
            study = f"Bending: {angles // 2} harmonics, {turns} turns of {angles} steps"
            return (
                mesh.model_copy(update={"study": study}),
                Turned(mortar, state, turns, creep, now),
                seat,
            )
        before = now
    raise SolveError(f"The contact under bending does not repeat after {_MOST_TURNS} turns.")


class Loose(Exception):
    """The seat holds nothing even before it is bent."""


def _on_seat(model: Model, mortar: Mortar) -> Floats:
    """The area of the seat proper that each station stands for."""
    z = mortar.stations
    inside = sum((z > low - 1e-6) & (z < high + 1e-6) for low, high in model.grading.seat.spans)
    return np.asarray(inside * mortar.areas)


def amplitudes(state: SeatState) -> Floats:
    """Half the axial range of each station's slip. In a turn, a point passes every angle."""
    count = state.motion.shape[-1]
    smooth = np.fft.irfft(np.fft.rfft(state.motion[1]), 8 * count) * 8
    return np.asarray(np.ptp(smooth, axis=-1) / 2)


def _read(model: Model, mortar: Mortar, state: SeatState) -> Readings:
    seat, areas, friction = model.grading.seat, _on_seat(model, mortar), model.case.fit.friction
    pressure, axial, _ = state.tractions
    mean = float(mortar.areas @ pressure.mean(axis=1)) / (math.tau * seat.radius * seat.length)
    spare = np.sqrt(np.maximum((friction * pressure) ** 2 - axial**2, 0.0)).mean(axis=1)
    edges = [np.argmin(np.abs(mortar.stations - z)) for _, z in (seat.edges[0], seat.edges[-1])]
    whole = friction * float(mortar.areas @ pressure.mean(axis=1)) * seat.radius
    return {
        "pressure_under_bending": (mean, 0.0),
        "seat_open_share": (float(areas @ (pressure <= 0).mean(axis=1) / areas.sum()), 1.0),
        "seat_slip_amplitude": (float(amplitudes(state)[edges].max()), 0.25 * model.overlaps[0]),
        CAPACITY: (float(mortar.areas @ spare) * seat.radius, whole),
    }


def ladder_of(
    model: Model, solve: Callable[[int], tuple[MeshLevel, Turned]], progress: Progress
) -> Ladder[Turned]:
    def assess(sizes: Sequence[float], ladder: Sequence[Turned]) -> dict[str, Estimate]:
        tolerance = model.case.mesh.tolerance
        return {
            name: estimate(
                sizes,
                [each.readings[name][0] for each in ladder],
                tolerance,
                least,
                least_error=_REPEATS * tolerance * abs(value),
            )
            for name, (value, least) in ladder[-1].readings.items()
        }

    with one_blas_thread():
        return climb(
            solve,
            assess,
            model.case.mesh,
            _MOST_UNKNOWNS,
            lambda text: progress(f"{text}, under bending"),
        )


def findings(model: Model, ladder: Ladder[Turned]) -> FemFindings:
    finest = ladder.solutions[-1]
    holds = np.any(np.all((finest.state.tractions[0] > 0) & ~finest.state.slips, axis=1))
    creeps = (
        "At the least interference, every point of the seat slips once in each turn under bending. "
        "While that lasts, any steady torque or thrust makes the hub creep"
    ) + (
        f", by about {show(finest.creep, 'um', 1)} a turn."
        if finest.creep > 1e-4 * model.overlaps[0]
        else "."
    )
    return FemFindings(
        quantities={
            name: FemQuantity(found, "", *_NAMING[name])
            for name, found in ladder.estimates.items()
            if name in _NAMING
        },
        meshes=ladder.meshes,
        fields={},
        figures=lambda: list(_figures(model, finest)),
        assumptions=[
            "Bending is followed at the least interference, after all other loads, through turns "
            "of the wheel until it repeats. Harmonics and load steps are refined with the mesh.",
            "The torque capacity left is the hoop shear that friction can add to the axial shear.",
        ],
        cautions=[] if holds else [creeps],
        stopped_by=ladder.stopped_by,
    )


def loose() -> FemFindings:
    why = "The seat slips or is loose before it is bent, so bending is not solved."
    return FemFindings(cautions=[why], failures={"slip_under_bending": why})


def study(model: Model, progress: Progress) -> FemFindings:
    """For a moment that enters near the hub's rim and leaves at one end of the shaft."""
    model = coarse(model)

    def solve(level: int) -> tuple[MeshLevel, Turned]:
        assembly = Assembly(model, level)
        return follow(assembly, moment_loads(assembly, model.case.loads.bending_moment), level)[:2]

    try:
        return findings(model, ladder_of(model, solve, progress))
    except Loose:
        return loose()


def moment_loads(assembly: Assembly, moment: float) -> TurningLoads:
    """The shaft is in tension at θ = 0."""
    hub, shaft = assembly.bodies
    into = hub.body_force(lambda r, z: (0.0, -assembly.near_rim(r), 0.0))
    out_of = shaft.traction(LOADED_END, lambda r, z: (0.0, r, 0.0))
    loads: list[Complex] = [
        load * abs(moment) / abs(load.reshape(3, -1)[1] @ body.mesh.points[:, 0]) + 0j
        for body, load in ((hub, into), (shaft, out_of))
    ]
    return lambda n: loads if n == 1 else [0 * each for each in loads]


def _figures(model: Model, turned: Turned) -> Iterator[Figure]:
    state, z = turned.state, turned.mortar.stations
    pressure, count = state.tractions[0], state.tractions.shape[-1]
    away = (
        np.abs(z[:, None] - [at for _, at in model.grading.seat.edges]).min(axis=1)
        > model.grading.edge_distance
    )
    top = float(pressure[away].max())
    slip = 1e3 * (state.motion[1] - state.motion[1].mean(axis=1, keepdims=True))
    gap = 1e3 * state.motion[0] * (_on_seat(model, turned.mortar) > 0)[:, None]
    panels = [
        Panel("Pressure, MPa", pressure, (0.0, top)),
        Panel("Opening, µm", gap, (0.0, max(float(gap.max()), 0.1))),
        Panel("State", np.where(pressure > 0, state.slips, 2.0), kinds=("Sticks", "Slips", "Open")),
        Panel(
            "Axial slip about its mean, µm",
            slip,
            (-(most := max(float(np.abs(slip).max()), 0.1)), most),
        ),
    ]
    caption = (
        f"The seat unrolled, at the least interference, after {turned.turns} turns under bending."
    )
    yield Maps("seat_maps", "Curves", caption, 360 * np.arange(count) / count, z, panels)
    curves = [
        Curve("Greatest in a turn", z, pressure.max(axis=1), 0),
        Curve("Least in a turn", z, pressure.min(axis=1), 1),
    ]
    along = "Axial position z, mm"
    yield Chart(
        "pressure_under_bending",
        "Curves",
        "Contact pressure along the seat under bending, at the least interference.",
        along,
        "Contact pressure, MPa",
        curves,
        y_range=(0, 1.3 * top),
    )
    yield Chart(
        "slip_along_seat",
        "Curves",
        "Amplitude of the axial slip in a turn.",
        along,
        "Slip amplitude, µm",
        [Curve("", z, 1e3 * amplitudes(state))],
    )
