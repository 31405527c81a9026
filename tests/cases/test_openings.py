"""A press fit with holes in its web, and with keyways."""

import math
from dataclasses import replace

import numpy as np
import pytest
from support import STEEL, example, flush_ring, solved

from proofstress import run
from proofstress.cases import press_fit
from proofstress.cases.press_fit.model import PARTS, assembly_of
from proofstress.cases.press_fit.openings import drive
from proofstress.cases.press_fit.openings.model import Sector
from proofstress.cases.press_fit.openings.shape import sector_of
from proofstress.cases.press_fit.probes import TIGHTEST, declare
from proofstress.errors import InputError
from proofstress.geometry.sections import Sections, circle
from proofstress.meshing.generate import measure
from proofstress.meshing.series import Remeshed
from proofstress.postprocess.fields import von_mises
from proofstress.study import refinement
from proofstress.study.model import LOADED, Contact, Model, Step
from proofstress.study.probes import Peak
from proofstress.study.refinement import converge
from proofstress.study.regions import Named
from proofstress.study.solution import Solution

HOLES = {"count": 6, "diameter": "24 mm", "circle_diameter": "140 mm"}
KEYWAY = {"width": "28 mm", "hub_depth": "6.4 mm", "fillet": "2 mm"}
THIN = {"hub.rings": [{"outer_diameter": "180 mm", "width": "6 mm"}]}


def sector(overrides):
    analysis = press_fit.analyse(press_fit.SCHEMA.model_validate(flush_ring(overrides)))
    fit = assembly_of(analysis.case, analysis.shape, analysis.hand)
    return Sector(fit, sector_of(analysis.case, fit.seat))


def converged(solid, names):
    model = replace(solid.model, probes={n: solid.model.probes[n] for n in names}, edge_distance=0)
    return converge(model, lambda _: None)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"holes": HOLES | {"circle_diameter": "120 mm"}}, "break into the bore"),
        ({"holes": HOLES | {"circle_diameter": "160 mm"}}, "break out of the rim"),
        ({"holes": HOLES | {"count": 20}}, "holes overlap"),
        ({"holes": HOLES, "loads.bending_moment": "1 kN*m"}, "not solved together"),
        ({"holes": HOLES, "cone.taper": "1:50"}, "holes: is not solved together with cone"),
        ({"keyway": KEYWAY, "analysis.plasticity": True}, "keyway: is not solved together"),
        ({"keyway": KEYWAY | {"width": "60 mm"}}, "too little of the seat"),
        ({"keyway": KEYWAY | {"hub_depth": "39 mm"}}, "breaks out of the hub"),
        ({"keyway": KEYWAY | {"fillet": "14 mm"}}, "no floor"),
        ({"keyway": KEYWAY | {"fillet": "7 mm"}}, "no flank"),
        ({"keyway": KEYWAY | {"shaft_depth": "3 mm"}}, "no flank"),
        ({"keyway": KEYWAY | {"shaft_depth": "10 mm"}, "shaft.bore": "80 mm"}, "too deep"),
        ({"keyway": KEYWAY | {"under_a_hole": True}}, "has no .holes."),
        (
            {"holes": HOLES, "keyway": KEYWAY | {"under_a_hole": True, "hub_depth": "8 mm"}},
            "within",
        ),
    ],
)
def test_what_cannot_exist_is_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        run(flush_ring(overrides), hand_only=True)


def test_the_formulas_alone_do_not_confirm_a_hub_with_holes():
    result = run(flush_ring({"holes": HOLES}), hand_only=True)
    assert any("hole_strength" in each for each in result.not_checked)
    assert any("Slip and strength with the holes" in each for each in result.not_checked)


@pytest.mark.parametrize(
    ("overrides", "share"),
    [
        ({"holes": HOLES}, 1 / 24),
        ({"holes": HOLES, "loads.torque": "1 kN*m"}, 1 / 12),
        ({"holes": HOLES, "keyway": KEYWAY}, 1 / 4),
        ({"holes": HOLES, "keyway": KEYWAY | {"count": 4, "width": "8 mm"}}, 1 / 8),
    ],
)
def test_the_sector_is_its_share_of_the_hub(overrides, share):
    solid = sector(overrides)
    area = math.pi * (90**2 - 50**2 - 6 * 12**2)
    if keyway := solid.fit.case.keyway:
        half = keyway.width / 2
        of_the_bore = half * math.sqrt(50**2 - half**2) + 50**2 * math.asin(half / 50)
        area -= keyway.count * (56.4 * 2 * half - of_the_bore - (2 - math.pi / 2) * 2**2)
    assert solid.share == pytest.approx(share)
    whole = 40 * (area + math.pi * 50**2)
    assert solid.model.meshes.extent.volume == pytest.approx(share * whole, rel=1e-5)


def test_holes_are_cut_out_of_a_dished_web():
    """The web's section has straight faces there, so a hole takes its area times the middle."""
    holes = {"count": 8, "diameter": "60 mm", "circle_diameter": "520 mm"}
    wheel = press_fit.analyse(press_fit.SCHEMA.model_validate(example("wheel-profile")))
    case = press_fit.SCHEMA.model_validate(example("wheel-profile", {"holes": holes}))
    drawing = sector_of(case, wheel.shape.seat)
    taken = measure(replace(drawing, prisms=())).volume - measure(drawing).volume
    assert taken == pytest.approx(math.pi * 30**2 / 2 * (30 - 10 * 120 / 255), rel=0.01)


@pytest.mark.parametrize(
    "opening", [{"holes": HOLES}, pytest.param({"keyway": KEYWAY}, marks=pytest.mark.slow)]
)
def test_torque_and_axial_force_pass_through_the_shaft(opening):
    loads = {"loads.torque": "2 kN*m", "loads.axial_force": "50 kN", "shaft.protrusion": "150 mm"}
    solid = sector(opening | loads)
    mesh = solid.model.meshes.first
    places = Solution(replace(solid.model, steps=[], contacts=[]), mesh).continuum.sample_points
    far = places[..., 2] > 120
    shear = 2e6 * np.linalg.norm(places[far][:, :2], axis=1) / (math.pi * 100**4 / 32)
    by_hand = np.hypot(50e3 / (math.pi * 50**2), 3**0.5 * shear)
    sides = drive.stresses(solid.fit, solid.model, mesh, solid.share)
    assert len(sides) == 2
    for stress in sides:
        assert von_mises(stress[far]) == pytest.approx(by_hand, abs=0.02 * by_hand.max())


@pytest.mark.slow
def test_with_tiny_holes_the_sector_agrees_with_the_axisymmetric_seat():
    tiny = {"count": 12, "diameter": "0.4 mm", "circle_diameter": "176 mm"}
    loads = {"loads.speed": "6000 rpm", "loads.hub_temperature": "40 degC"}
    solid = sector(
        {"holes": tiny, "shaft.protrusion": "5 mm", "shaft.bore": "60 mm"} | THIN | loads
    )
    names = "pressure_max", "pressure_least", "slip_torque"
    model = declare(solid.fit)
    plain = converge(replace(model, probes={n: model.probes[n] for n in names}), lambda _: None)
    for name, own in converged(solid, names).estimates.items():
        other = plain.estimates[name]
        assert own.convergence == other.convergence == "converged"
        assert abs(own.value - other.value) <= own.error + other.error


@pytest.mark.slow
def test_a_holed_ring_in_plane_stress_has_the_same_pressures_and_peak():
    """Without Poisson's effect, the solid is in plane stress too."""
    steel = STEEL | {"poisson_ratio": 0.0}
    solid = sector({"holes": HOLES, "hub.material": steel, "shaft.material": steel} | THIN)
    study = converged(solid, ["pressure_max", "pressure_around_least", "hole_stress"])

    turns = np.exp(1j * np.pi / 3 * np.arange(6))
    holes = [circle((70 * each.real, 70 * each.imag), 12, "holes") for each in turns]
    bodies = {
        "hub": [circle((0, 0), 90), circle((0, 0), 50), *holes],
        "shaft": [circle((0, 0), 50)],
    }
    plane = Model(
        meshes=Remeshed(Sections(bodies, [PARTS]), 2.5),
        materials=solid.fit.materials,
        idealisation="plane-stress",
        contacts=[Contact(PARTS)],
        steps=[Step(overlaps=[0.05])],
        probes={"hole_stress": Peak(von_mises, on=Named(("holes",)))},
        settings=solid.model.settings,
    )
    flat = converge(plane, lambda _: None)
    own, other = study.estimates["hole_stress"], flat.estimates["hole_stress"]
    assert abs(own.value - other.value) <= own.error + other.error

    (seat,) = flat.finest.states[LOADED].contacts
    angles, means = solid.round_the_seat(study.finest, TIGHTEST)
    off = np.angle((seat.pair.points @ [1, 1j]) * np.exp(-1j * angles[:, None])) / math.radians(5)
    weights = (np.abs(off) < 1) * np.cos(np.pi * off / 2) ** 2 * seat.pair.areas
    expected = weights @ seat.pressure / weights.sum(axis=1)
    assert np.ptp(expected) > 0.3 * expected.mean()
    assert means == pytest.approx(expected, abs=0.01 * expected.mean())


@pytest.mark.slow
def test_the_checks_of_the_example_rest_on_the_solid():
    result = solved("holed-hub")
    q, checks = result.quantities, result.checks
    least, stress = q["pressure_least"], q["hub_stress_in_service"]
    assert least.fem < 0.9 * q["plain.pressure_least"].fem
    assert stress.fem > 1.03 * q["plain.hub_stress_in_service"].fem
    required = q["pressure_required"].hand
    assert checks["slip"].utilisation_fem == pytest.approx(required / (least.fem - least.fem_error))
    assert checks["hub_strength"].utilisation_fem >= stress.fem / 420
    assert checks["hole_strength"].utilisation_fem >= q["hole_stress"].fem / 420
    assert (
        q["pressure_around_least"].fem < q["pressure_max"].fem < q["pressure_around_greatest"].fem
    )
    assert "ignore the holes" in least.explanation


@pytest.mark.slow
def test_a_thin_sector_on_coarse_meshes_keeps_a_round_seat_and_its_pressure():
    """Here gmsh pleats the seat and the rim, which once raised the pressure by 1.3 %."""
    steel = STEEL | {"poisson_ratio": 0.0}
    solid = sector({"holes": HOLES, "hub.material": steel, "shaft.material": steel} | THIN)
    names, pressures = ["pressure_max", "pressure_around_least", "hole_stress"], []
    model = replace(
        solid.model,
        meshes=Remeshed(solid.drawing, 2 * Remeshed(solid.drawing).largest, [PARTS]),
        probes={name: solid.model.probes[name] for name in names},
        edge_distance=0,
        settings=solid.model.settings.model_copy(update={"max_levels": 3}),
    )

    def solve(mesh, size):
        seat = mesh.points[Named(("contact",), "hub").rows(mesh)]
        assert np.hypot(seat[..., 0], seat[..., 1]) == pytest.approx(50, abs=1e-6)
        pressures.append(solid.mean_pressure(solution := Solution(model, mesh, size), TIGHTEST))
        return refinement.solved(solution)

    refinement.converge_with(model, solve, lambda _: None)
    assert np.ptp(pressures) < 0.003 * pressures[-1]
