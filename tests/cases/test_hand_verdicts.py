"""Each limit that the formulas compute is a check. The right values here are from statics."""

from math import hypot, pi, sqrt

import pytest
from support import DATA, STEEL, example, flush_ring

from proofstress import run
from proofstress.inputs.casefile import read_case, with_overrides

IRON = {"youngs_modulus": "110 GPa", "poisson_ratio": 0.26, "tensile_strength": "250 MPa"}
PLAIN_DISC = {"rigging.supply_pressure": "4.2 bar"}


def fault(name, overrides=None):
    return with_overrides(read_case(DATA / "verdicts" / f"{name}.toml"), overrides or {})


def by_hand(case):
    return run(case, hand_only=True)


def failed(result):
    return {name for name, each in result.checks.items() if each.passed is False}


def profile(*corners):
    return [{"r": f"{r} mm", "z": f"{z} mm"} for r, z in corners]


def shaft(*corners, **loads):
    changes = {"shaft.protrusion": None, "shaft.profile": profile(*corners), "loads": loads}
    return flush_ring(changes)


@pytest.mark.parametrize(
    ("name", "check", "mended"),
    [
        ("bolt-loose", "bolt_slip_warm", {"bolts.bolt_warming": "30 K"}),
        ("bolts-slip-passes", "bolt_slip", {"bolts.preload_factor": 0.35}),
        (
            "spring-past-yield",
            "strength",
            {"material.yield_strength": "2300 MPa", "material.tensile_strength": "2500 MPa"},
        ),
        ("shrink-ignores-roughness", "slip", {"fit.roughness_rz": None}),
        ("fit-bent-neck", "shaft_section", {"shaft.material.yield_strength": "500 MPa"}),
        ("fit-web", "hub_section", {"hub.material.yield_strength": "500 MPa"}),
    ],
)
def test_each_fault_fails_its_own_check_and_passes_once_mended(name, check, mended):
    assert failed(by_hand(fault(name))) == {check}
    sound = by_hand(fault(name, mended))
    assert sound.status == "pass"
    assert len(sound.cautions) <= 1


@pytest.mark.parametrize(
    ("name", "check", "used"),
    [
        ("bolts-slip-passes", "bolt_slip", 55_986 / 49_710),
        ("spring-past-yield", "strength", 1318 / 693),
        ("shrink-ignores-roughness", "slip", 3000 / 2667),
        ("fit-bent-neck", "shaft_section", 32 * 6e6 / (pi * 50**3) / 320),
        ("fit-web", "hub_section", sqrt(3) * 70e6 / (2 * pi * 180**2 * 1.2) / 420),
    ],
)
def test_the_utilisation_of_each_fault(name, check, used):
    assert by_hand(fault(name)).checks[check].utilisation == pytest.approx(used, rel=1e-3)


def test_loose_bolts_are_called_loose():
    assert "loose" in by_hand(fault("bolt-loose")).checks["bolt_slip_warm"].note


def test_a_torque_adds_nothing_to_the_force_in_a_bolt():
    result = by_hand(fault("bolts-slip-passes", {"bolts.preload_factor": 1.0, "bolts.safety": 1.0}))
    tension = 94_499 / (pi / 4 * 13.546**2)  # on the root of M16
    torsion = result.quantities["bolt_torsion_stress"].hand
    used = hypot(tension, sqrt(3) * torsion) / 940
    assert result.checks["bolt_strength"].utilisation == pytest.approx(used, rel=1e-3)


def test_a_spring_that_goes_solid_bears_the_stress_of_its_solid_length():
    result = by_hand(fault("spring-past-yield", {"loads.force": "9 kN"}))
    travel = 110 - (9.5 + 1.2) * 5
    shear = 81_500 * 5 * travel / (pi * 9.5 * 25**2)  # G d s / (pi n D^2)
    assert result.quantities["stress_solid"].hand == pytest.approx(shear)
    assert result.checks["strength"].utilisation == pytest.approx(5.5 / 4.25 * shear / 692.82, 1e-4)


def test_a_lightly_loaded_spring_passes_unless_it_must_bear_being_solid():
    light = {"loads.force": "500 N"}
    result = by_hand(fault("spring-past-yield", light))
    assert result.status == "pass"
    assert any("pressed solid" in each for each in result.not_checked)
    solid = by_hand(fault("spring-past-yield", light | {"criteria.check_solid": True}))
    assert failed(solid) == {"strength_solid"}


BASE = (0, -20), (50, -20), (50, 20)


@pytest.mark.parametrize(
    ("case", "stress"),
    [
        pytest.param(
            shaft(*BASE, (10, 20), (10, 30), (50, 30), (50, 60), (0, 60), torque="1 kN*m"),
            sqrt(3) * 16e6 / (pi * 20**3),
            id="a groove",
        ),
        pytest.param(
            shaft((0, -60), (2, -60), (2, -20), *BASE[1:], (50, 60), (0, 60), torque="1 kN*m"),
            sqrt(3) * 16e6 / (pi * 100**3),
            id="a thin stub off the path",
        ),
        pytest.param(
            shaft(
                *BASE, (50, 50), (20, 50), (20, 20), (5, 20), (5, 80), (0, 80), axial_force="20 kN"
            ),
            20e3 / (pi * 5**2),
            id="a stem inside a skirt",
        ),
        pytest.param(
            shaft(
                (30, -20), (50, -20), (50, 40), (20, 40), (20, 80), (0, 80), (0, 39.5), (30, 39.5),
                torque="1 kN*m",
            ),
            sqrt(3) * 1e6 / (2 * pi * 20**2 * 0.5),
            id="a diaphragm",
        ),
        pytest.param(
            shaft(
                *BASE[:2], (50, -5), (10, -5), (10, 5), (50, 5), (50, 60), (0, 60), torque="1 kN*m"
            ),
            sqrt(3) * 16e6 / 2 / (pi * 20**3),
            id="a groove between two equal lands",
        ),
    ],
)  # fmt: skip
def test_the_weakest_section_of_a_shaft(case, stress):
    assert by_hand(case).quantities["shaft_section_stress"].hand == pytest.approx(stress, rel=1e-3)


def test_a_web_carries_a_bending_moment_in_shear():
    case = fault("fit-web", {"loads": {"bending_moment": "40 kN*m"}})
    shear = 40e6 / (pi * 180**2 * 1.2)  # varying as the cosine, it has the moment pi r^2 t tau
    found = by_hand(case).checks["hub_section"].utilisation
    assert found == pytest.approx(sqrt(3) * shear / 420, rel=1e-3)


def test_a_bell_carries_its_torque_as_a_tube():
    bell = profile(
        (50, -20), (90, -20), (90, 60), (150, 60), (150, 80), (89.8, 80), (89.8, 20), (50, 20)
    )
    case = flush_ring({"hub.rings": None, "hub.profile": bell, "loads.torque": "4 kN*m"})
    bredt = 4e6 / (2 * pi * 89.9**2 * 0.2)
    found = by_hand(case).quantities["hub_section_stress"].hand
    assert found == pytest.approx(sqrt(3) * bredt, rel=2e-3)


def test_a_brittle_neck_breaks_in_tension_and_crushes_in_compression():
    def neck(force):
        case = shaft(*BASE, (3, 20), (3, 60), (0, 60), axial_force=force)
        return failed(by_hand(with_overrides(case, {"shaft.material": IRON})))

    assert neck("10 kN") == {"shaft_section"}  # 354 MPa
    assert neck("-10 kN") == set()
    assert neck("-20 kN") == {"shaft_compression"}


def test_a_brittle_tube_is_crushed_by_its_hub():
    changes = {"shaft.material": IRON, "shaft.bore": "90 mm", "fit.interference": "600 um"}
    result = by_hand(flush_ring(changes))
    hoop = 2 * result.quantities["pressure_max"].hand * 100**2 / (100**2 - 90**2)
    assert failed(result) == {"shaft_compression"}
    assert result.checks["shaft_compression"].utilisation == pytest.approx(hoop / 500)
    strong = by_hand(flush_ring(changes | {"shaft.material.compressive_strength": "840 MPa"}))
    assert strong.status == "pass"


def test_parting_a_hub_into_rings_does_not_ease_it():
    def used(*diameters):
        rings = [{"outer_diameter": f"{each} mm", "width": "40 mm"} for each in diameters]
        checks = by_hand(flush_ring({"hub.rings": rings, "shaft.bore": "80 mm"})).checks
        return checks["shaft_strength"].utilisation

    assert used(102, 140, 180) == pytest.approx(used(180), rel=1e-9)


def test_warmth_that_eases_the_fit_earns_no_credit():
    cold = {"loads.torque": "3 kN*m", "loads.speed": "1500 rad/s"}
    used = [
        by_hand(flush_ring(cold | warmth)).checks[f"{part}_strength"].utilisation
        for part in ("hub", "shaft")
        for warmth in ({}, {"loads.hub_temperature": "50 degC"})
    ]
    assert used[::2] == pytest.approx(used[1::2])


def test_twice_the_sets_of_half_the_rate_unload_a_wheel_as_much():
    def unloading(sets, coils):
        changes = {"wagon.spring_sets": sets, "outer.active_coils": coils}
        result = by_hand(example("wagon-springs", changes))
        return result.quantities["wheel_unloading"].hand

    assert unloading(32, 6) == pytest.approx(unloading(16, 3))


@pytest.mark.parametrize(
    ("name", "changes", "check"),
    [
        ("brake-disc-610", {}, "supply_pressure"),
        ("brake-disc-590", {}, "supply_pressure"),
        ("brake-disc-610", PLAIN_DISC | {"fit.slip_safety": 4.5}, "slip_warm_hub"),
        ("brake-disc-610", PLAIN_DISC | {"heat.hub_warming": "-120 K"}, "hub_strength_cold_hub"),
        (
            "brake-disc-610",
            PLAIN_DISC | {"disc.material.conductivity": "3 W/(m*K)"},
            "face_strength",
        ),
        ("disc-bolts", {"bolts.plate_warming": "260 K"}, "bolt_strength_warm"),
        ("disc-bolts", {"plates.material.yield_strength": "100 MPa"}, "bolt_head_pressure"),
        ("coil-spring", {"material.tensile_strength": "600 MPa"}, "strength"),
        ("coil-spring", {"loads.max_deflection": "90 mm"}, "stop"),
        ("sled-brake", {"pad.set_clearance": "1.5 mm"}, "pad_clearance"),
        ("sled-brake", {"trigger.outer_diameter": "24.6 mm"}, "trigger_tube"),
        ("wheelset", {"fit.friction": 0.07}, "slip_rail_forces"),
        ("wheelset", {"axle.material.yield_strength": "235 MPa"}, "axle_grade"),
        (
            "wheelset",
            {"criteria.yield_safety": 3.15, "wheel.material.yield_strength": "600 MPa"},
            "axle_strength",
        ),
    ],
)
def test_an_exceedance_fails_its_check(name, changes, check):
    assert failed(by_hand(example(name, changes))) == {check}


def test_the_discs_pass_on_a_supply_that_suits_them():
    for name in ("brake-disc-590", "brake-disc-610"):
        result = by_hand(example(name, PLAIN_DISC))
        assert (result.status, result.cautions) == ("pass", [])


def test_a_set_that_hits_its_stop_fails():
    result = by_hand(example("y25-standard", {"set.max_deflection": "60 mm"}))
    assert failed(result) - failed(by_hand("y25-standard")) == {"stop"}
    assert result.checks["stop"].utilisation == pytest.approx(66.8 / 60, rel=2e-3)


def test_the_published_inner_spring_takes_a_set_at_its_stop():
    result = by_hand("wagon-springs")
    shear = 8 * 1449 * (77.7 - 26) * 88 / (pi * 26.5**3)
    assert result.checks["inner.strength"].utilisation == pytest.approx(shear / 672, rel=1e-3)
    assert result.checks["outer.strength"].passed


def test_a_spring_cannot_pass_through_buckling_to_a_stable_length():
    spring = {"wire_diameter": "1 mm", "mean_diameter": "40 mm", "active_coils": 3}
    case = example("coil-spring", {"spring": spring | {"free_length": "112 mm"}})
    used = [
        by_hand(case | {"loads": {"deflection": f"{each} mm"}}).checks["buckling"].utilisation
        for each in (90, 104)
    ]
    assert used[1] >= used[0]


def test_a_safety_that_misses_the_brittle_part_earns_a_caution():
    result = by_hand(flush_ring({"hub.material": IRON, "criteria.yield_safety": 2.0}))
    assert any("tensile_safety" in each for each in result.cautions)


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("plain-ring", "criteria.tensile_safety", 2.0),
        ("wheel-seat", "fit.roughness_rz", {"shaft": "10 um", "hub": "10 um"}),
        ("wheel-seat", "fit.assembly_clearance", "50 um"),
        ("wheel-seat", "loads.reference_temperature", "0 degC"),
        ("wheelset", "braking.braked_share", 0.5),
        ("wheelset", "axle.fatigue_strength.solid_seat", "100 MPa"),
        ("wheelset", "axle.gear", True),
        ("sled-brake", "criteria.tensile_safety", 2.0),
    ],
)
def test_a_key_without_effect_is_named(name, key, value):
    plain = by_hand(name)
    added = set(by_hand(example(name, {key: value})).cautions) - set(plain.cautions)
    assert [each.split()[0] for each in added] == [key]
    assert not any("no effect" in each for each in by_hand(plain.inputs).cautions)


def test_a_shrink_fit_names_the_roughness_that_it_cannot_use():
    result = by_hand(flush_ring({"fit.roughness_ra": {"shaft": "3 um", "hub": "3 um"}}))
    assert [each.split()[0] for each in result.cautions] == ["fit.roughness_ra"]


def test_a_part_without_a_strength_is_named_beside_the_verdict():
    bare = {key: value for key, value in STEEL.items() if key != "yield_strength"}
    result = by_hand(example("wheelset", {"wheel.material": bare}))
    assert "hub_strength" not in result.checks
    assert any("wheel.material has no" in each for each in result.not_checked)
