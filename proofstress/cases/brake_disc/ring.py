"""Run the ladder for the ventilated ring, and gather what it finds."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.cases.brake_disc import charts
from proofstress.cases.brake_disc.model import History, Model, Sector
from proofstress.errors import SolveError
from proofstress.figures import solid
from proofstress.figures.records import Curve, Figure, Mark, Scale
from proofstress.figures.solid import Applied
from proofstress.handcalc.sheet import Sheet
from proofstress.meshing.ladders import Remeshed
from proofstress.meshing.mesh import Mesh
from proofstress.postprocess import probes
from proofstress.postprocess.fields import (
    Field,
    FieldSet,
    StressMeasure,
    greatest_principal,
    principal,
    von_mises,
)
from proofstress.postprocess.probes import Reading, State
from proofstress.postprocess.suspects import zones
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings
from proofstress.results.evidence import FemQuantity
from proofstress.results.record import Listing
from proofstress.study import adaptive
from proofstress.study.convergence import Estimate
from proofstress.units import figure, show

_BALANCE = 0.005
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
    "ring_bore_stress": ("", "Greatest stress at the bore of a cheek", "MPa"),
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Solution:
    mesh: Mesh
    history: History
    fields: Mapping[str, Field]  # at the worst instant for each stress
    state: State  # of the last of them
    applied: list[Applied]
    face: tuple[Indices, Floats]  # its nodes, and their least stress


def vertex(times: Floats, values: Floats) -> tuple[float, float]:
    """When a smooth series peaks, and at what."""
    best = int(np.argmax(values))
    if (
        not 0 < best < len(values) - 1
        or np.diff(times[best - 1 : best + 2]).min()
        < 1e-3 * np.diff(times[best - 1 : best + 2]).max()
    ):
        return float(times[best]), float(values[best])
    a, b, c = np.polyfit(times[best - 1 : best + 2] - times[best], values[best - 1 : best + 2], 2)
    return (
        (float(times[best] - b / (2 * a)), float(c - b**2 / (4 * a)))
        if a < 0
        else (float(times[best]), float(c))
    )


def stresses(sector: Sector, state: State, rise: Floats, name: str) -> Reading:
    """Compression counts as positive here."""
    if name == "surface_thermal_stress":
        nodes, least = sector.in_the_face(state, rise)
        return Reading(
            -float(least.min()), location=tuple(sector.mesh.points[nodes[np.argmin(least)]])
        )
    radii = np.linalg.norm(sector.mesh.points[:, :2], axis=1)
    on_bore = (np.abs(radii - sector.model.disc.inner) < 1e-3) & (
        sector.mesh.points[:, 2] > sector.model.disc.heights[0] - 1e-3
    )
    return probes.peak(state, _measure(sector.model), on_bore)


def _measure(model: Model) -> StressMeasure:
    return greatest_principal if model.case.disc.material.is_brittle else von_mises


def worst_instants(model: Model, mesh: Mesh) -> dict[str, float]:
    """Found on a coarse mesh. A peak is flat in time, so its instant need not be exact."""
    sector, instants = Sector(model, mesh), {}
    kept = sector.heat(1.0, None).kept
    kept = {
        time: rise for time, rise in kept.items() if 0 < time % model.period < 2 * model.stop.time
    }
    names, times = ("surface_thermal_stress", "ring_bore_stress"), np.array(list(kept))
    states = ((sector.stress(time, rise), rise) for time, rise in kept.items())
    values = np.array([[stresses(sector, *each, name).value for name in names] for each in states])
    for name, series in zip(names, values.T, strict=True):
        best = times[np.argmax(series)]
        phase = np.ceil(best / model.period) == np.ceil(times / model.period)
        phase &= (best % model.period < model.stop.time + 1e-6) == (
            times % model.period < model.stop.time + 1e-6
        )
        instants[name] = vertex(times[phase], series[phase])[0]
    return instants


def solve(
    model: Model, instants: Mapping[str, float], mesh: Mesh, size: float
) -> adaptive.Solved[Solution]:
    sector = Sector(model, mesh)
    history = sector.heat(size, list(set(instants.values())))
    first = history.times < model.stop.time + 1e-6
    readings = {
        "cheek_temperature_rise": Reading(float(history.cheek[first][-1])),
        "surface_temperature_rise": Reading(
            vertex(history.times[first], history.surface[first])[1]
        ),
    }
    if model.case.heat.stops > 1:
        readings["series_temperature_rise"] = Reading(vertex(history.times, history.surface)[1])
    readings["lug_temperature_rise"] = Reading(
        vertex(history.times, history.lug)[1], float(history.cheek.max())
    )
    fields, faces = {}, {}
    for name, time in instants.items():
        state = sector.stress(time, history.kept[time])
        found = stresses(sector, state, history.kept[time], name)
        faces[name] = sector.in_the_face(state, history.kept[time])
        sign = 1 if name == "ring_bore_stress" else -1
        readings[name] = replace(
            found, value=sign * found.value, note=f"After {figure(time, 3)} s. {found.note}".strip()
        )
        fields[name] = replace(state.field, temperature=history.kept[time])
    return adaptive.Solved(
        Solution(mesh, history, fields, state, sector.braking, faces["surface_thermal_stress"]),
        readings,
        sector.iterations,
        sector.residual,
    )


def study(model: Model, sheet: Sheet, progress: Progress) -> FemFindings:
    case, disc = model.case, model.disc
    meshes = Remeshed(disc, case.disc.cheek_thickness / 2)
    adaptive.refuse_oversize(
        meshes.unknowns(2), 3, "The third mesh of the disc", "Give it more bolts or thicker cheeks."
    )
    progress("Looking for the worst instants of the stop")
    instants = worst_instants(model, meshes.first)
    ladder, finest = adaptive.study(
        meshes,
        partial(solve, model, instants),
        case.mesh,
        lambda text: progress(f"{text}, of the disc"),
    )
    put_in, stored, lost = finest.history.balance
    if abs(stored + lost - put_in) > _BALANCE * put_in:
        raise SolveError(
            f"The heat balance is out by {100 * abs((stored + lost) / put_in - 1):.2g} %."
        )
    balance = Listing(
        title="Heat balance of a disc, on the finest mesh",
        columns=["Put in, MJ", "Stored, MJ", "Lost, MJ", "Out of balance, %"],
        rows=[
            [put_in / 1e9, stored / 1e9, lost / 1e9, round(100 * ((stored + lost) / put_in - 1), 3)]
        ],
    )
    states = {
        "compressed": [finest.fields["surface_thermal_stress"]],
        "stretched": [finest.fields["ring_bore_stress"]],
    }
    return FemFindings(
        quantities={
            name: FemQuantity(each, *_NAMING[name]) for name, each in ladder.estimates.items()
        },
        meshes=[each.model_copy(update={"study": "Disc"}) for each in ladder.meshes],
        fields={"disc": FieldSet(states, "solid", mirror=2, copies=disc.sectors)},
        figures=lambda: list(_figures(model, sheet, finest, ladder.estimates, len(ladder.meshes))),
        assumptions=[
            "The ring is half of one sector, with cyclic symmetry. Heat and the pads' forces are "
            "spread "
            "evenly around the band, so there are no hot spots. The time step shrinks with the "
            "mesh.",
            f"Every surface loses {show(case.heat.convection, 'W/(m^2*K)')} to the air; none "
            "passes into the hub. "
            "The lugs can slide along the radius.",
        ],
        cautions=list(_past_strength(model, finest, ladder.estimates)),
        stopped_by=ladder.stopped_by,
        listings={"heat_balance": balance},
    )


def _past_strength(model: Model, finest: Solution, found: Mapping[str, Estimate]) -> Iterator[str]:
    strength = model.case.disc.material.strength
    for name in ("surface_thermal_stress", "ring_bore_stress"):
        if strength and abs(found[name].value or 0) > strength:
            yield (
                f"{name} passes the disc's strength of {show(strength, 'MPa')}. The model stays "
                "elastic; the real disc may yield or crack."
            )
    anywhere = probes.regular_peak(
        replace(
            finest.state,
            zones=zones(
                finest.state.continuum,
                np.zeros(finest.mesh.points.shape, dtype=bool),
                [],
                model.edge_distance / 6,
            ),
        ),
        _measure(model),
    )
    if strength and anywhere and anywhere.value > strength > (found["ring_bore_stress"].value or 0):
        yield (
            f"{model.edge_distance:g} mm from the root of a pin, rib or lug, the elastic stress "
            "on the finest "
            "mesh passes the disc's strength. That place has no converged value."
        )


def _figures(
    model: Model, sheet: Sheet, finest: Solution, found: Mapping[str, Estimate], levels: int
) -> Iterator[Figure]:
    def marks(name: str) -> list[Mark]:
        each = found[name]
        return (
            [Mark(each.location, show(each.value, "MPa"))] if each.location and each.value else []
        )

    mesh, copies, history = finest.mesh, model.disc.sectors, finest.history
    compressed, stretched = (
        finest.fields[name] for name in ("surface_thermal_stress", "ring_bore_stress")
    )
    whole = partial(solid.all_around, mesh, copies)
    yield whole(
        None, None, "disc", "Geometry", "The whole ring, with one cheek cut away over a quarter."
    )
    yield replace(
        solid.loads(mesh, finest.applied, "The sector that is solved, with the forces of braking."),
        name="disc_loads",
    )
    yield replace(
        solid.mesh_picture(mesh, levels, [m.point for m in marks("ring_bore_stress")]),
        name="disc_mesh",
    )
    assert stretched.temperature is not None
    scale = Scale("Rise in temperature, K", (0.0, float(stretched.temperature.max())))
    yield whole(
        stretched.temperature,
        scale,
        "disc_temperature",
        "Stress",
        "Temperature when the stress at the bore is greatest.",
    )
    least = np.minimum(principal(compressed.stress)[:, 0], 0.0)
    least[finest.face[0]] = finest.face[1]
    scale = Scale(
        "Least principal stress, MPa",
        (found["surface_thermal_stress"].levels[-1], 0.0),
        marks("surface_thermal_stress"),
    )
    yield whole(
        least,
        scale,
        "disc_compression",
        "Stress",
        "Compression when that of the rubbed face is greatest.",
    )
    brittle = model.case.disc.material.is_brittle
    scale = Scale(
        f"{'Greatest principal' if brittle else 'Von Mises'} stress, MPa",
        (0.0, found["ring_bore_stress"].levels[-1]),
        marks("ring_bore_stress"),
    )
    caption = (
        "The sector when the stress at its bore is greatest. The scale ends there, for the sharp "
        "roots of pins, ribs and lugs are singular."
    )
    yield solid.outside(
        mesh,
        np.maximum(_measure(model)(stretched.stress), 0.0),
        scale,
        caption,
        "ring_bore_stress",
    )
    chart, first = charts.temperatures(sheet), history.times < model.stop.time + 1e-6
    series = {"surface": history.surface, "mean": history.cheek, "at a bolt": history.lug}
    curves = [
        Curve(f"FEM, {name}", history.times, each, colour)
        for colour, (name, each) in enumerate(series.items())
    ]
    yield replace(
        chart,
        curves=[
            *(replace(each, x=each.x[first], y=each.y[first]) for each in curves[:2]),
            *chart.curves,
        ],
    )
    yield replace(
        chart,
        name="temperatures_in_series",
        caption="Warming and cooling over all stops.",
        curves=curves,
    )
