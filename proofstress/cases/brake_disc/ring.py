"""Converge the ventilated ring, with the heat of the stops plugged in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from proofstress.cases.brake_disc import charts
from proofstress.cases.brake_disc.heat import History, heat, vertex
from proofstress.cases.brake_disc.model import Ring
from proofstress.cases.strength import STRUCTURAL, label_of
from proofstress.errors import SolveError
from proofstress.figures import solid
from proofstress.figures.records import Curve, Figure, Mark, Scale
from proofstress.handcalc.sheet import Sheet
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.series import Remeshed
from proofstress.postprocess.fields import Field, FieldSet, principal
from proofstress.postprocess.readings import Reading
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings
from proofstress.results.evidence import FemQuantity
from proofstress.results.record import Listing
from proofstress.study.model import Model
from proofstress.study.refinement import Solved, Study, converge_with, refuse_oversize, solved
from proofstress.study.solution import Solution
from proofstress.units import figure, show
from proofstress.watch import stoppable

_FACE, _BORE, _ROOTS = (
    "surface_thermal_stress",
    "ring_bore_stress",
    "ring_stress",
)  # each names its worst step too
_BALANCE = 0.005  # of the heat put in: half of the usual tolerance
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
    "ring_stress": ("", "Greatest stress in the ring, away from its sharp roots", "MPa"),
    "ring_bore_stress": ("", "Greatest stress at the bore of a cheek", "MPa"),
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Braked:
    solution: Solution
    history: History
    instants: Mapping[str, float]

    def field(self, step: str) -> Field:
        rise = self.history.kept[self.instants[step]]
        return replace(self.solution.stresses(step).field, temperature=rise)


def worst_instants(ring: Ring, model: Model) -> dict[str, float]:
    """Found on a coarse mesh. A peak is flat in time, so its instant need not be exact."""
    kept, solution = (
        heat(ring, model.meshes.first, 1.0, None).kept,
        Solution(model, model.meshes.first),
    )
    times = np.array([time for time in kept if 0 < time % ring.period < 2 * ring.stop.time])
    steps, instants = [str(time) for time in times], {}
    for step, time in zip(steps, times, strict=True):
        solution.add(ring.at(step, time, kept[time]))
    solution.stresses_in(steps)
    stop, is_braking = np.ceil(times / ring.period), times % ring.period < ring.stop.time + 1e-6
    for name, probe in {
        _FACE: ring.face_stress,
        _BORE: ring.bore_stress,
        _ROOTS: ring.root_stress,
    }.items():
        series = np.array([probe(step, solution).value for step in steps])
        phase = (stop == stop[series.argmax()]) & (is_braking == is_braking[series.argmax()])
        instants[name] = vertex(times[phase], series[phase])[0]
    return instants


def _solve(
    ring: Ring, model: Model, instants: Mapping[str, float], mesh: Mesh, size: float
) -> Solved[Braked]:
    history = heat(ring, mesh, size, list(set(instants.values())))
    times, first = history.times, history.times < ring.stop.time + 1e-6
    readings = {
        "cheek_temperature_rise": Reading(float(history.cheek[first][-1])),
        "surface_temperature_rise": Reading(vertex(times[first], history.surface[first])[1]),
    }
    if ring.case.heat.stops > 1:
        readings["series_temperature_rise"] = Reading(vertex(times, history.surface)[1])
    readings["lug_temperature_rise"] = Reading(vertex(times, history.lug)[1], history.cheek.max())
    steps = [ring.at(name, time, history.kept[time]) for name, time in instants.items()]
    solution = Solution(
        replace(
            model,
            steps=steps,
            probes=ring.strength_probes(list(instants)),
            read_together=list(instants),
        ),
        mesh,
        size,
    )
    for name, probe in ((_FACE, ring.face_stress), (_BORE, ring.bore_stress)):
        readings[name] = replace(
            probe(name, solution), note=f"After {figure(instants[name], 3)} s."
        )
    read = solved(solution, readings)
    return read.keeping(Braked(solution, history, instants))


def study(ring: Ring, sheet: Sheet, progress: Progress) -> FemFindings:
    model = ring.declare()
    assert isinstance(model.meshes, Remeshed)
    advice = "Give it more bolts or thicker cheeks."
    refuse_oversize(model.meshes.unknowns(2), 3, "The third mesh of the disc", advice)
    with stoppable():
        progress("Looking for the worst instants of the stop")
        solve = partial(_solve, ring, model, worst_instants(ring, model))
    outcome = converge_with(model, solve, progress)

    put_in, stored, lost = outcome.finest.history.balance
    if abs(miss := (stored + lost) / put_in - 1) > _BALANCE:
        raise SolveError(f"The heat balance is out by {100 * abs(miss):.2g} %.")
    balance = Listing(
        title="Heat balance of a disc, on the finest mesh",
        columns=["Put in, MJ", "Stored, MJ", "Lost, MJ", "Out of balance, %"],
        rows=[[put_in / 1e9, stored / 1e9, lost / 1e9, round(100 * miss, 3)]],
    )
    states = {
        "compressed": [outcome.finest.field(_FACE)],
        "stretched": [outcome.finest.field(_BORE)],
    }
    return FemFindings(
        quantities={
            name: FemQuantity(e, *_NAMING.get(name, ("", label_of(name), "MPa")))
            for name, e in outcome.estimates.items()
        },
        meshes=outcome.meshes,
        fields={"disc": FieldSet(states, "solid", mirror=2, copies=ring.disc.sectors)},
        figures=lambda: [*_pictures(ring, outcome), *_charts(ring, sheet, outcome.finest.history)],
        assumptions=[
            "The ring is half of one sector, with cyclic symmetry. Heat and the pads' forces are "
            "spread evenly around the band, so there are no hot spots. "
            "The time step shrinks with the mesh.",
            f"Every surface loses {show(ring.case.heat.convection, 'W/(m^2*K)')} to the air; "
            "none passes into the hub. The lugs can slide along the radius.",
        ],
        stopped_by=outcome.stopped_by,
        listings={"heat_balance": balance},
    )


def _pictures(ring: Ring, study: Study[Braked]) -> Iterator[Figure]:
    def marks(name: str) -> list[Mark]:
        at, value = study.estimates[name].location, study.estimates[name].value
        return [Mark(at, show(value, "MPa"))] if at and value else []

    solution, brittle = study.finest.solution, ring.case.disc.material.is_brittle
    mesh, stretched = solution.mesh, study.finest.field(_BORE)
    whole = partial(solid.all_around, mesh, ring.disc.sectors)
    caption = "The whole ring, with one cheek cut away over a quarter."
    yield whole(None, None, "disc", "Geometry", caption)
    caption = "The sector that is solved, with the forces of braking."
    braking = [load.apply(solution.continuum, solution.materials) for load in ring.braking]
    yield replace(solid.loads(mesh, braking, caption), name="disc_loads")
    looked_at = [mark.point for mark in marks(_BORE)]
    yield replace(solid.mesh_picture(mesh, len(study.meshes), looked_at), name="disc_mesh")

    assert stretched.temperature is not None
    scale = Scale("Rise in temperature, K", (0.0, float(stretched.temperature.max())))
    caption = "Temperature when the stress at the bore is greatest."
    yield whole(stretched.temperature, scale, "disc_temperature", "Stress", caption)

    least = np.minimum(principal(study.finest.field(_FACE).stress)[:, 0], 0.0)
    np.put(least, *ring.in_the_face(solution, _FACE))
    limits = study.estimates[_FACE].levels[-1], 0.0
    scale = Scale("Least principal stress, MPa", limits, marks(_FACE))
    caption = "Compression when that of the rubbed face is greatest."
    yield whole(least, scale, "disc_compression", "Stress", caption)

    label = f"{'Greatest principal' if brittle else 'Von Mises'} stress, MPa"
    for name, where in (
        (_BORE, "stress at its bore"),
        (f"ring_{STRUCTURAL}", "structural stress at its roots"),
    ):
        if not (estimate := study.estimates.get(name)):
            continue
        scale = Scale(label, (0.0, estimate.levels[-1]), marks(name))
        caption = (
            f"The sector when the {where} is greatest. "
            "The scale ends there, for the roots of pins, ribs and lugs are singular."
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
