"""A seat under rotating bending, at the least interference. Its solver plugs into the study."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np

from proofstress import watch
from proofstress.arrays import Floats
from proofstress.cases.press_fit.figures import away_from_edges
from proofstress.cases.press_fit.model import NOTICEABLY_OPEN, Assembly, moment_loads
from proofstress.errors import SolveError
from proofstress.figures.records import Chart, Curve, Figure, Maps, Panel
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.series import Graded
from proofstress.postprocess.contacts import Tractions
from proofstress.postprocess.readings import Reading
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings
from proofstress.results.evidence import FemQuantity
from proofstress.results.record import Check
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.harmonics import Harmonics, RotatingLoads
from proofstress.solvers.rotating_bending import RotatingSeat, SeatState
from proofstress.study.loads import Load
from proofstress.study.model import Model
from proofstress.study.refinement import Solved, Study, converge_with
from proofstress.study.solution import Solution
from proofstress.units import show

CAPACITY = "slip_torque_under_bending"

_FIRST_HARMONICS = 9  # they follow an open zone of a tenth of the seat
_MOST_MESHES = 5  # a sixth would have 288 harmonics, each a dense matrix: several gigabytes
_MOST_TURNS = 40  # most seats repeat within ten
_MOST_UNKNOWNS = 150_000  # each mesh is factorised once for each harmonic
_REPEATS = 0.1  # of the tolerance: what a quantity may still change by, in all turns to come
_SLOWEST = 0.95  # the ratio of two turns' changes, where they do not shrink
_TURNS_AHEAD = 20, 100  # that a grip must last at its present rate of loss, if that falls or rises
_NAMING = {
    "seat_open_share": ("Share of the seat that is open", "1"),
    "seat_slip_amplitude": ("Slip amplitude at the hub's edge", "um"),
    CAPACITY: ("Torque capacity left under bending", "N*m"),
    "pressure_under_bending": ("Mean pressure under bending", "MPa"),
}


class Loose(Exception):
    """The seat holds nothing even before it is bent."""


@dataclass(frozen=True, eq=False)
class Turned:
    contact: Tractions  # before it is bent
    state: SeatState
    turns: int
    creep: float  # of the whole hub around the shaft, in the last turn


def declare(fit: Assembly, drive: Sequence[Load] | None = None) -> Model:
    """What comes before the bending."""
    watch.current().units |= {name: unit for name, (_, unit) in _NAMING.items()}
    model = fit.model(list(islice(fit.history("least", drive), 4)), {}, "Bending")
    most = min(model.settings.max_levels, _MOST_MESHES)
    settings = model.settings.model_copy(update={"max_levels": most})
    return replace(model, settings=settings, most_unknowns=_MOST_UNKNOWNS)


def harmonics_for(size: float) -> int:
    """They double from mesh to mesh. The fronts of opening and slip converge at order 1 around the
    seat, and a gentler series could not tell that from noise."""
    return round(_FIRST_HARMONICS * math.pow(2, -math.log(size, Graded.ratio)))


def follow(
    fit: Assembly, solution: Solution, loads: RotatingLoads
) -> tuple[Solved[Turned], RotatingSeat]:
    """Turn the wheel until what is read off the seat repeats."""
    start = solution.states.get("least.loaded")
    if not (start and start.history and start.contacts[0].pressure.any()):
        raise Loose
    (contact,) = start.contacts
    angles = 2 * harmonics_for(solution.relative_size) + 1
    bodies = Harmonics(solution.plane), solution.contact
    seat = RotatingSeat(*bodies, start.history, loads, contact.friction, angles)
    states = [seat.raise_loads(angles // 8)]
    for turns in range(1, _MOST_TURNS + 1):
        states = [*states[-3:], seat.turn()]
        if len(states) < 4:
            continue
        # A slow drift is not waited out: what is left of it goes into the error bar.
        allowed = max(_REPEATS, turns / _MOST_TURNS) * fit.case.mesh.tolerance
        series = [_read(fit, contact, state) for state in states]
        readings = {
            name: replace(now, resolution=still_to_come([each[name].value for each in series]))
            for name, now in series[-1].items()
        }
        grip = [_least_grip_used(state, contact.friction) for state in states]
        is_decided = not _holds(states[-1]) or keeps_its_grip(grip)
        if is_decided and all(
            each.resolution <= allowed * max(abs(each.value), each.least_scale)
            for each in readings.values()
        ):
            creep = float(np.abs(states[-1].motion[2] - states[-2].motion[2]).mean(axis=1).min())
            title = f"Bending: {angles // 2} harmonics, {turns} turns of {angles} steps"
            turned = Turned(contact, states[-1], turns, creep)
            return Solved(turned, readings, seat.iterations, seat.residual, title), seat
    raise SolveError(f"The contact under bending does not repeat after {_MOST_TURNS} turns.")


def still_to_come(values: Sequence[float]) -> float:
    """How far a value may yet move, after these from turn to turn: a change, and all that follow
    it if they shrink as it did. The worst counts, since a value pauses where it turns back."""
    changes = np.abs(np.diff(values))
    ratios = np.minimum(changes[1:], _SLOWEST * changes[:-1]) / np.where(changes, changes, 1.0)[:-1]
    return float(np.max(changes[1:] / (1 - ratios)))


def keeps_its_grip(used: Sequence[float]) -> bool:
    """From the share of friction that is used, turn by turn. Rings that slip hand their torque on
    to those that stick, so the last of these can give way long after all else seems to repeat."""
    *_, before, last = np.diff(used)
    turns = _TURNS_AHEAD[int(last > before)]
    return bool(used[-1] + turns * max(before, last, 0.0) < 1)


def _holds(state: SeatState) -> bool:
    """Whether some ring of the seat sticks all around, and so through a whole turn."""
    return bool(np.any(np.all((state.tractions[0] > 0) & ~state.slips, axis=1)))


def _least_grip_used(state: SeatState, friction: float) -> float:
    """Of the friction, at its worst angle, by the ring of the seat that is farthest from slip."""
    shear, limit = np.hypot(*state.tractions[1:]), friction * state.tractions[0]
    return float(np.divide(shear, limit, np.ones_like(limit), where=limit > 0).max(axis=1).min())


def open_shares(closure: Floats) -> Floats:
    """Of each ring. An open zone ends between two angles: a count of them would move in jumps."""
    both = np.array([closure, np.roll(closure, 1, axis=-1)])
    below, whole = np.maximum(-both, 0.0).sum(axis=0), np.abs(both).sum(axis=0)
    return np.asarray(np.divide(below, whole, np.ones_like(whole), where=whole > 0).mean(axis=1))


def amplitudes(state: SeatState) -> Floats:
    """Half the axial range of each station's slip. In a turn, a point passes every angle."""
    count = state.motion.shape[-1]
    smooth = np.fft.irfft(np.fft.rfft(state.motion[1]), 8 * count) * 8
    return np.asarray(np.ptp(smooth, axis=-1) / 2)


def _read(fit: Assembly, contact: Tractions, state: SeatState) -> dict[str, Reading]:
    (pressure, axial, _), pair, on_seat = state.tractions, contact.pair, fit.on_seat(contact)
    force = float(pair.areas @ pressure.mean(axis=1))
    spare = np.sqrt(np.maximum((contact.friction * pressure) ** 2 - axial**2, 0.0)).mean(axis=1)
    ends = fit.seat.edges[0], fit.seat.edges[-1]
    edges = [np.argmin(np.abs(pair.points[:, 1] - z)) for _, z in ends]
    opened, radius = float(on_seat @ open_shares(state.closure) / on_seat.sum()), fit.seat.radius
    return {
        "pressure_under_bending": Reading(force / fit.area),
        "seat_open_share": Reading(opened, 1.0),
        "seat_slip_amplitude": Reading(amplitudes(state)[edges].max(), fit.overlaps[0] / 4),
        CAPACITY: Reading(float(pair.areas @ spare) * radius, contact.friction * force * radius),
    }


def findings(fit: Assembly, study: Study[Turned]) -> FemFindings:
    finest = study.finest
    holds = _holds(finest.state)
    pace = f", by about {show(finest.creep, 'um', 1)} a turn"
    creeps = (
        "At the least interference, every point of the seat slips once in each turn under bending. "
        "While that lasts, any steady torque or thrust makes the hub creep"
        f"{pace if finest.creep > 1e-4 * fit.overlaps[0] else ''}."
    )
    label = "Some of the seat sticks through a whole turn under bending"
    creep = Check(label=label, passed=holds, note=None if holds else creeps)
    unseen = "The stress that the seat's opening adds in the hub: for strength, the seat sticks."
    return FemFindings(
        quantities={n: FemQuantity(study.estimates[n], "", *each) for n, each in _NAMING.items()},
        meshes=study.meshes,
        figures=lambda: list(_figures(fit, finest)),
        assumptions=[
            "Bending is followed at the least interference, after all other loads, through turns "
            "of the wheel until it repeats. Harmonics and load steps are refined with the mesh.",
            "The torque capacity left is the hoop shear that friction can add to the axial shear.",
        ],
        checks={"seat_creep": creep},
        not_checked=[unseen] * (study.estimates["seat_open_share"].levels[-1] > NOTICEABLY_OPEN),
        stopped_by=study.stopped_by,
    )


def loose() -> FemFindings:
    why = "The seat slips or is loose before it is bent, so bending is not solved."
    return FemFindings(cautions=[why], failures={"slip_under_bending": why})


def study(fit: Assembly, progress: Progress) -> FemFindings:
    """For a moment that enters near the hub's rim and leaves at one end of the shaft."""
    fit = fit.coarse()
    return converged(fit, declare(fit), partial(moment_loads, fit), progress)


def converged(
    fit: Assembly, model: Model, loads: Callable[[Continuum], RotatingLoads], progress: Progress
) -> FemFindings:
    def solve(mesh: Mesh, size: float) -> Solved[Turned]:
        solution = Solution(model, mesh, size)
        return follow(fit, solution, loads(solution.continuum))[0]

    try:
        return findings(fit, converge_with(model, solve, progress))
    except Loose:
        return loose()


def _figures(fit: Assembly, turned: Turned) -> Iterator[Figure]:
    state, z = turned.state, turned.contact.pair.points[:, 1]
    pressure, count = state.tractions[0], state.tractions.shape[-1]
    top = away_from_edges(fit, turned.contact, pressure)
    slip = 1e3 * (state.motion[1] - state.motion[1].mean(axis=1, keepdims=True))
    gap = 1e3 * state.motion[0] * (fit.on_seat(turned.contact) > 0)[:, None]
    most = max(float(np.abs(slip).max()), 0.1)
    panels = [
        Panel("Pressure, MPa", pressure, (0.0, top)),
        Panel("Opening, µm", gap, (0.0, max(float(gap.max()), 0.1))),
        Panel("State", np.where(pressure > 0, state.slips, 2.0), kinds=("Sticks", "Slips", "Open")),
        Panel("Axial slip about its mean, µm", slip, (-most, most)),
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
