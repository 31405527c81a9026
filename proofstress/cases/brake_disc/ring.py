"""Converge the ventilated ring, with the heat of the stops plugged in."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import count

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.brake_disc import charts
from proofstress.cases.brake_disc.heat import History, heat, vertex
from proofstress.cases.brake_disc.instants import BORE, FACE, MISSED, worst_instants
from proofstress.cases.brake_disc.model import Ring
from proofstress.cases.second_thread import ahead
from proofstress.cases.strength import STRUCTURAL, label_of
from proofstress.errors import SolveError
from proofstress.figures import solid
from proofstress.figures.records import Curve, Figure, Mark, Scale
from proofstress.handcalc.sheet import Sheet
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.series import Remeshed
from proofstress.postprocess.fields import Field, FieldSet, principal
from proofstress.postprocess.readings import Reading
from proofstress.postprocess.transfer import transfer
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings
from proofstress.results.evidence import FemQuantity
from proofstress.results.record import Listing
from proofstress.solvers.continuum import Continuum
from proofstress.study.convergence import Estimate
from proofstress.study.model import Model
from proofstress.study.refinement import Solved, Study, converge_with, refuse_oversize, solved
from proofstress.study.solution import Solution
from proofstress.units import figure, show
from proofstress.watch import stoppable

_BALANCE = 0.005  # of the heat put in: half of the usual tolerance
_SURELY_NEEDED = 1, 2  # levels after the first: no series has fewer than three meshes
_SINKS = "The slab has no pins or ribs to draw heat, and no air to cool it."
_NAMING = {
    "cheek_temperature_rise": (_SINKS, "", "K"),
    "surface_temperature_rise": (_SINKS, "", "K"),
    "surface_thermal_stress": (
        "The slab is free to grow. The real cheek is held by cooler pins or ribs and lugs; spin "
        "and braking act too.", "", "MPa",
    ),
    "series_temperature_rise": ("", "Greatest rise of the surface in the series", "K"),
    "lug_temperature_rise": ("", "Greatest rise at a bolt, with no hub to cool it", "K"),
    "ring_stress": ("", "Greatest stress in the ring, outside the zones of its sharp roots", "MPa"),
    "ring_bore_stress": ("", "Greatest stress at the bore of a cheek", "MPa"),
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Braked:
    solution: Solution
    history: History
    instants: Mapping[str, float]  # by step
    rises: Mapping[str, Floats]  # by step, on the solution's mesh

    def field(self, step: str) -> Field:
        return replace(self.solution.stresses(step).field, temperature=self.rises[step])


def _histories(ring: Ring, meshes: Remeshed) -> Callable[[float], History]:
    """By relative size. Heat has plain meshes of its own, for it needs no more at a sharp root."""

    def at_level(level: int) -> History:
        mesh = meshes.mesh(level, []) if level else first
        return heat(ring, mesh, meshes.relative_size(level))

    @cache
    def history(size: float) -> History:
        level = next(n for n in count() if meshes.relative_size(n) <= size)
        return begun[level]() if level in begun else at_level(level)

    first = meshes.first
    begun = {level: ahead(partial(at_level, level)) for level in _SURELY_NEEDED}
    return history


def _solve(
    ring: Ring,
    model: Model,
    histories: Callable[[float], History],
    instants: Mapping[str, float],
    mesh: Mesh,
    size: float,
) -> Solved[Braked]:
    history = histories(size)
    times, first = history.times, history.times < ring.stop.time + 1e-6
    readings = {
        "cheek_temperature_rise": Reading(float(history.cheek[first][-1])),
        "surface_temperature_rise": Reading(vertex(times[first], history.surface[first])[1]),
    }
    if ring.case.heat.stops > 1:
        readings["series_temperature_rise"] = Reading(vertex(times, history.surface)[1])
    readings["lug_temperature_rise"] = Reading(vertex(times, history.lug)[1], history.cheek.max())
    carried = transfer(history.mesh, mesh.points)
    rises = {name: carried @ history.rise(time) for name, time in instants.items()}
    steps = [ring.at(name, time, rises[name]) for name, time in instants.items()]
    solution = Solution(model.restated(steps), mesh, size)
    for name, probe in ((FACE, ring.face_stress), (BORE, ring.bore_stress)):
        readings[name] = replace(
            probe(name, solution), note=f"After {figure(instants[name], 3)} s."
        )
    read = solved(solution, readings)
    return read.keeping(Braked(solution, history, instants, rises))


def study(ring: Ring, sheet: Sheet, progress: Progress) -> FemFindings:
    model = ring.declare()
    assert isinstance(model.meshes, Remeshed)
    advice = "Give it more bolts or thicker cheeks."
    refuse_oversize(model.meshes.unknowns(2), 3, "The third mesh of the disc", advice)
    with stoppable():
        progress("Looking for the worst instants of the stop")
        histories = _histories(ring, model.meshes)
        instants = worst_instants(model, histories(1.0))
    model = replace(model, probes=ring.strength_probes([*instants]), read_together=[*instants])
    outcome = converge_with(model, partial(_solve, ring, model, histories, instants), progress)

    put_in, stored, lost = outcome.finest.history.balance
    if abs(miss := (stored + lost) / put_in - 1) > _BALANCE:
        raise SolveError(f"The heat balance is out by {100 * abs(miss):.2g} %.")
    balance = Listing(
        title="Heat balance of a disc, on the finest mesh",
        columns=["Put in, MJ", "Stored, MJ", "Lost, MJ", "Out of balance, %"],
        rows=[[put_in / 1e9, stored / 1e9, lost / 1e9, round(100 * miss, 3)]],
    )
    states = {
        "compressed": [outcome.finest.field(FACE)],
        "stretched": [outcome.finest.field(BORE)],
    }
    return FemFindings(
        quantities={
            name: FemQuantity(_over_time(name, e), *_NAMING.get(name, ("", label_of(name), "MPa")))
            for name, e in outcome.estimates.items()
        },
        meshes=outcome.meshes,
        fields={"disc": FieldSet(states, "solid", mirror=2, copies=ring.disc.sectors)},
        figures=lambda: [*_pictures(ring, outcome), *_charts(ring, sheet, outcome.finest.history)],
        assumptions=[
            "The ring is half of one sector, with cyclic symmetry. Heat and the pads' forces are "
            "spread evenly around the band, so there are no hot spots. "
            "Heat is solved on meshes of its own, which are refined in step with those for stress.",
            f"Every surface loses {show(ring.case.heat.convection, 'W/(m^2*K)')} to the air; "
            "none passes into the hub. The lugs can slide along the radius.",
        ],
        stopped_by=outcome.stopped_by,
        listings={"heat_balance": balance},
    )


def _over_time(name: str, estimate: Estimate) -> Estimate:
    """Strength may be read at an instant beside its peak."""
    if name == BORE or not name.startswith("ring_") or not (estimate.value and estimate.error):
        return estimate
    return replace(estimate, error=max(estimate.error, MISSED * abs(estimate.value)))


def _pictures(ring: Ring, study: Study[Braked]) -> Iterator[Figure]:
    def marks(name: str) -> list[Mark]:
        at, value = study.estimates[name].location, study.estimates[name].value
        return [Mark(at, show(value, "MPa"))] if at and value else []

    solution, brittle = study.finest.solution, ring.case.disc.material.is_brittle
    mesh, history = solution.mesh, study.finest.history
    whole = partial(solid.all_around, copies=ring.disc.sectors, chapter="Stress")
    caption = "The whole ring, with one cheek cut away over a quarter."
    yield solid.all_around(history.mesh, ring.disc.sectors, None, None, "disc", "Geometry", caption)
    caption = "The sector that is solved, with the forces of braking."
    braking = [load.apply(Continuum(history.mesh, ()), ()) for load in ring.braking]
    yield replace(solid.loads(history.mesh, braking, caption), name="disc_loads")
    looked_at = [mark.point for mark in marks(BORE)]
    yield replace(solid.mesh_picture(mesh, len(study.meshes), looked_at), name="disc_mesh")

    rise = history.rise(study.finest.instants[BORE])
    scale = Scale("Rise in temperature, K", (0.0, float(rise.max())))
    caption = "Temperature when the stress at the bore is greatest."
    yield whole(history.mesh, values=rise, scale=scale, name="disc_temperature", caption=caption)

    least = np.minimum(principal(study.finest.field(FACE).stress)[:, 0], 0.0)
    np.put(least, *ring.in_the_face(solution, FACE))
    limits = study.estimates[FACE].levels[-1], 0.0
    scale = Scale("Least principal stress, MPa", limits, marks(FACE))
    caption = "Compression when that of the rubbed face is greatest."
    yield whole(mesh, values=least, scale=scale, name="disc_compression", caption=caption)

    label = f"{'Greatest principal' if brittle else 'Von Mises'} stress, MPa"
    for name, where in (
        (BORE, "stress at its bore"),
        ("ring_stress", "stress outside the zones of its sharp roots"),
        (f"ring_{STRUCTURAL}", "structural stress at its roots"),
    ):
        if not (estimate := study.estimates.get(name)):
            continue
        scale = Scale(label, (0.0, estimate.levels[-1]), marks(name))
        caption = (
            f"The sector when the {where} is greatest. "
            "The scale ends at the next step, for the roots of pins, ribs and lugs are singular."
        )
        values = np.maximum(ring.measure(solution.stresses(estimate.step).field.stress), 0.0)
        yield solid.outside(mesh, values, scale, caption, name)


def _charts(ring: Ring, sheet: Sheet, history: History) -> Iterator[Figure]:
    chart, first = charts.temperatures(sheet), history.times < ring.stop.time + 1e-6
    series = {"surface": history.surface, "mean": history.cheek, "at a bolt": history.lug}
    curves = [
        Curve(f"FEM, {name}", history.times, values, colour)
        for colour, (name, values) in enumerate(series.items())
    ]
    in_the_stop = [replace(each, x=each.x[first], y=each.y[first]) for each in curves[:2]]
    yield replace(chart, curves=[*in_the_stop, *chart.curves])
    caption = "Warming and cooling over all stops."
    yield replace(chart, name="temperatures_in_series", caption=caption, curves=curves)
