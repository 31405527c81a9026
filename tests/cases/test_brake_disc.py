from dataclasses import replace

import numpy as np
import pytest
from shapes import BareCheek
from support import assert_row, example, expected, solved

import proofstress
from proofstress.cases import kinds
from proofstress.cases.brake_disc.heat import conduction_in, heat, vertex
from proofstress.cases.brake_disc.instants import MISSED, worst_instants
from proofstress.cases.brake_disc.model import Ring
from proofstress.cases.brake_disc.study import stop_of
from proofstress.cases.validation.heat import temperature
from proofstress.geometry.rings import tube
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.plane import mesh_outline
from proofstress.meshing.sizing import Sizing
from proofstress.postprocess.fields import von_mises
from proofstress.postprocess.locate import locate
from proofstress.postprocess.transfer import transfer
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.heat import Conduction
from proofstress.study.solution import Solution


@pytest.fixture(scope="module")
def claimed():
    return proofstress.run("brake-disc-610", claims="brake-disc-610", hand_only=True)


@pytest.mark.parametrize("row", expected("brake-disc-610"))
def test_reference_values(claimed, row):
    assert_row(claimed, row)


def test_the_checks(claimed):
    hand = {name: each.hand for name, each in claimed.quantities.items()}
    assert [
        hand["empty.brake_force"],
        hand["empty.adhesion_force"],
        hand["adhesion_force"],
    ] == pytest.approx([51026, 62686, 71162], abs=1)
    assert "principal stress against tensile" in claimed.checks["hub_strength"].label
    assert claimed.checks["hub_strength"].utilisation == pytest.approx(150.828 / 250, rel=2e-3)
    assert claimed.checks["slip"].utilisation == pytest.approx(
        8.25371 / (18.8873 - 0.224074), rel=1e-4
    )
    assert claimed.checks["supply_pressure"].utilisation == pytest.approx(3.89 / 3.8, rel=1e-3)


@pytest.mark.parametrize(
    ("key", "value", "fault"),
    [
        ("disc.cooling.fill", 0.9, "pins overlap"),
        ("disc.cheek_thickness", "55 mm", "no gap"),
        ("vehicle.stopping_distance", "100 m", "vehicle.fill_time"),
        ("bolts.hole_diameter", "11 mm", "does not pass its hole"),
        ("disc.material.conductivity", "", "is missing"),
    ],
)
def test_what_cannot_exist_is_refused(command, key, value, fault):
    status, printed = command("run", "brake-disc-610", "--set", f"{key}={value}")
    assert (status, key in printed, fault in printed) == (2, True, True)


@pytest.mark.parametrize(("name", "target", "within"), [("t3", 36.603, 2e-3), ("t4", 18.3, 5e-3)])
def test_nafems_heat(name, target, within):
    assert temperature(name) == pytest.approx(target, rel=within)


def test_time_steps_converge_at_order_two():
    mesh = mesh_outline(tube(0, 2, 0, 1), Sizing(0.5))
    lump = Conduction(mesh, 1e9, 4.0, mesh.skin, 1.0)  # it cools as exp(-t)
    ends = [
        list(lump.march(np.ones(len(mesh.points)), np.linspace(0, 1, n + 1), lambda t: 0.0))[-1]
        for n in (4, 8)
    ]
    errors = [abs(each.mean() - np.exp(-1)) for each in ends]
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.05)


def model(overrides=None):
    analysis = kinds.analyse(example("brake-disc-610", overrides))
    return Ring(analysis.case, analysis.disc, stop_of(analysis.by_hand.sheet))


def test_a_bare_cheek_without_cooling_is_the_slab(monkeypatch):
    whole = model({"heat.convection": "0 W/(m^2*K)", "bolts.count": 24})
    mesh = mesh_drawing(BareCheek(whole.disc), Sizing(6.0))
    monkeypatch.setattr(Ring, "holes", whole.face)
    history = heat(whole, mesh, 0.5)
    assert vertex(history.times, history.surface)[1] == pytest.approx(200.182, rel=5e-3)
    assert history.cheek[-1] == pytest.approx(176.08, rel=5e-3)


@pytest.fixture(scope="module")
def sector():
    small = {
        "bolts.count": 4,
        "disc.outer_diameter": "440 mm",
        "disc.cooling": {"type": "ribs", "fill": 0.15, "count": 4},
    }
    own = model(small | {"heat.stops": 2})
    return own, mesh_drawing(own.disc, Sizing(8.5, per_turn=9))


def stress_in(ring, mesh, time, rise):
    model = replace(ring.declare(), steps=[ring.at("loaded", time, rise)])
    return Solution(model, mesh).stresses().field.stress


def test_the_heat_balance_closes_over_a_series(sector):
    put_in, stored, lost = heat(*sector, 1.0).balance
    assert put_in == pytest.approx(2 * 0.95 * 4.95142e10 / 8, rel=1e-4)
    assert lost > 0.1 * put_in
    assert stored + lost == pytest.approx(put_in, rel=5e-3)


def test_the_modes_give_what_time_steps_give(sector):
    ring, mesh = sector
    stop, weights = ring.stop, Continuum(mesh, ()).weights(ring.face.rows(mesh))
    at_first = weights / weights.sum() * 2 * stop.heat * ring.share / stop.time
    times = np.r_[stop.time * np.linspace(0, 1, 15) ** 1.5, stop.time + np.geomspace(2, 300, 12)]
    marched = conduction_in(ring, mesh).march(
        0 * weights, times, lambda time: at_first * max(0.0, 1 - time / stop.time)
    )
    history = heat(ring, mesh, 1.0)
    misses = [abs(rise - history.rise(t)).max() for t, rise in zip(times[1:], marched, strict=True)]
    assert max(misses[3:]) < 3e-3 * history.surface.max()


def test_a_linear_field_is_carried_exactly_to_another_mesh(sector):
    ring, mesh = sector
    points = mesh_drawing(ring.disc, Sizing(12.0, per_turn=12)).points
    carried = transfer(mesh, points) @ mesh.points
    assert np.median(np.abs(carried - points)) < 1e-9
    assert np.abs(carried - points).max() < 0.05


def test_strength_is_read_at_its_own_worst_instant():
    ribs = {"type": "ribs", "fill": 0.15, "count": 12}
    ring = model({"disc.outer_diameter": "440 mm", "disc.cooling": ribs})
    declared = ring.declare()
    history = heat(ring, declared.meshes.first, 1.0)
    chosen = list(worst_instants(declared, history).values())
    steps = [ring.at(str(t), t, history.rise(t)) for t in (*chosen, 5, 9, 10.5, 12, 14, 20, 100)]
    solution = Solution(replace(declared, steps=steps), history.mesh)
    series = ring.strength_over_time(solution, [step.name for step in steps])
    for values in series.values():
        assert values[: len(chosen)].max() > (1 - MISSED) * values.max()
    at_face_and_bore = series["structural_stress"][:2].max()
    assert at_face_and_bore < (1 - MISSED) * series["structural_stress"].max()


def test_a_free_body_heated_evenly_has_no_stress(sector):
    stress = stress_in(*sector, 100.0, 200.0)
    assert von_mises(stress).max() < 1e-4 * 110e3 * 11e-6 * 200


def test_a_sector_gives_what_the_whole_ring_gives(sector):
    ring = replace(sector[0], disc=replace(sector[0].disc, whole=True))
    points = np.array(
        [[r * np.cos(a), r * np.sin(a), 54.0] for r in (175, 205) for a in (-0.78, -0.4, 0.5, 0.78)]
    )
    found = []
    for own, mesh in (sector, (ring, mesh_drawing(ring.disc, Sizing(8.5, per_turn=9)))):
        x, y, z = mesh.points.T
        stress = stress_in(own, mesh, 1.0, 1e-3 * (np.hypot(x, y) - 160) * z)
        at = locate(mesh, points)
        found.append(at.of(stress))
    assert np.abs(found[0] - found[1]).max() < 0.03 * np.abs(found[1]).max()


def test_what_length_adds_to_bolt_and_plates_is_a_bar_and_a_sleeve():
    short, long = (
        proofstress.run(
            "disc-bolts",
            overrides={"bolts.clamp_length": f"{each} mm", "bolts.plate_diameter": "26 mm"},
        ).quantities
        for each in (100, 200)
    )
    for name, rigidity in (("bolt", 210e3 * 12**2), ("plate", 110e3 * (26**2 - 13**2))):
        added = 1 / long[f"{name}_stiffness"].fem - 1 / short[f"{name}_stiffness"].fem
        assert added == pytest.approx(100 / (rigidity * np.pi / 4), rel=2e-3)


def test_preload_changes_with_temperature():
    found = proofstress.run("disc-bolts", hand_only=True).quantities["bolt_preload_change"]
    assert found.hand == pytest.approx(
        (11e-6 * 60 - 11.5e-6 * 40) * 77 / (1 / 260421 + 1 / 568853), rel=1e-4
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["brake-disc-590", "brake-disc-610"])
def test_the_whole_disc(name):
    result = solved(name)
    assert [key for key, each in result.checks.items() if not each.passed] == ["supply_pressure"]
    assert -0.2 < result.quantities["surface_temperature_rise"].deviation < 0
    stress = {key: each.fem for key, each in result.quantities.items() if key.startswith("ring_")}
    assert stress["ring_stress"] > stress["ring_bore_stress"]
    assert abs(result.listings["heat_balance"].rows[0][-1]) < 0.5
    assert result.quantities["pressure_warm_hub"].fem < result.quantities["pressure_least"].fem


@pytest.mark.slow
def test_a_ring_past_its_strength_fails():
    faster = {"vehicle.speed": "300 km/h", "vehicle.stopping_distance": "3500 m"}
    result = proofstress.run("brake-disc-590", overrides=faster | {"mesh.tolerance": 0.05})
    assert result.quantities["ring_bore_stress"].fem > 250
    assert result.checks["ring_strength"].passed is False
