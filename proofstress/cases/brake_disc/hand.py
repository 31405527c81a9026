"""Write a brake disc onto a calculation sheet."""

from proofstress.cases.brake_disc.schema import BrakeDisc
from proofstress.errors import require
from proofstress.handcalc import braking, slab
from proofstress.handcalc.expression import not_negative
from proofstress.handcalc.sheet import Sheet
from proofstress.inputs.givens import givens, gravity
from proofstress.units import show

_HUB_WARMING = 30.0  # K, assumed
_RIG = {
    "vehicle.wheelsets": "n_w",
    "vehicle.wheelset_inertia": "J",
    "vehicle.wheel_diameter": "D_w",
    "vehicle.speed": "v",
    "vehicle.stopping_distance": "l_s",
    "vehicle.fill_time": "t_f",
    "vehicle.adhesion": "μ_a",
    "rigging.discs_per_wheelset": "n_d",
    "rigging.pad_friction": "f",
    "rigging.cylinder_arm": "a_c",
    "rigging.pad_arm": "a_p",
    "rigging.cylinder_diameter": "d_c",
    "rigging.return_spring": "F_s",
    "rigging.efficiency": "η",
    "disc.outer_diameter": "D_o",
    "disc.inner_diameter": "D_i",
}


def forces(sheet: Sheet, case: BrakeDisc) -> None:
    vehicle, given = case.vehicle, givens(sheet, case)
    run = vehicle.speed * vehicle.fill_time / 2e3
    require(
        "The vehicle runs past its stop before the brakes fill",
        "vehicle.speed × vehicle.fill_time/2",
        run,
        "vehicle.stopping_distance",
        vehicle.stopping_distance / 1e3,
        0.1,
        "m",
    )
    rig = braking.Rig(gravity(sheet), *(given(*each) for each in _RIG.items()))
    braking.stop(sheet, rig)
    empty = given("vehicle.empty_mass", "m_0")
    laden = sheet.step(
        "laden_mass", "m", empty + given("vehicle.payload", "m_p"), "kg", "Laden mass"
    )
    braking.forces(sheet, rig, laden, empty=False)
    braking.forces(sheet, rig, empty, empty=True)
    if (pressure := sheet.steps["cylinder_pressure"].value) > case.rigging.supply_pressure:
        sheet.cautions.append(
            f"The cylinder needs {show(pressure, 'bar', 3)}, more than the supply of "
            f"{show(case.rigging.supply_pressure, 'bar')}."
        )


def heat(sheet: Sheet, case: BrakeDisc) -> None:
    given = givens(sheet, case)
    sizes = {
        "outer_diameter": "D_o",
        "inner_diameter": "D_i",
        "cheek_thickness": "s",
        "heat_share": "ξ",
    }
    properties = (
        "density",
        "specific_heat",
        "conductivity",
        "youngs_modulus",
        "poisson_ratio",
        "expansion",
    )
    cheek = slab.Cheek(
        *(given(f"disc.{key}", symbol) for key, symbol in sizes.items()),
        *(case.disc.material.given(sheet, "disc.material", key) for key in properties),
    )
    slab.heat(sheet, cheek)


def warm_hub(sheet: Sheet, case: BrakeDisc) -> str:
    """The sheet must hold the press fit. Returns the assumption."""
    own, given = case.hub.material.expansion is not None, case.heat.hub_warming is not None
    table, material = (
        ("hub.material", case.hub.material) if own else ("disc.material", case.disc.material)
    )
    alpha = material.given(sheet, table, "expansion", "h")
    rise = sheet.given(
        "heat.hub_warming",
        "ΔT_h",
        case.heat.hub_warming or (0.0 if given else _HUB_WARMING),
        "K",
        "Warming of the hub",
    )
    sheet.section("The fit with a warm hub", "Free thermal growth of the hub, over the compliance")
    C, least, required = (
        sheet.steps[each] for each in ("compliance", "pressure_least", "pressure_required")
    )
    left = not_negative(
        sheet.steps["pressure_min"] - sheet.steps["pressure_loss_at_speed"] - alpha * rise / C
    )
    warm = sheet.result(
        "pressure_warm_hub", "p_warm", left, "MPa", "Least pressure at speed, with a warm hub"
    )
    if alpha.value > 0:
        spare = not_negative(least - required) * C / alpha
        sheet.result(
            "hub_warming_allowed",
            "ΔT_allowed",
            spare,
            "K",
            "Warming of the hub that uses up the slip reserve",
        )
    if given:
        sheet.check(
            "slip_warm_hub",
            "Slip, least interference, warm hub",
            required,
            warm,
            "The warm hub is loose.",
        )
    return (
        f"The hub is {'' if given else 'assumed to be '}{show(rise.value, 'K')} warmer than the "
        "shaft, evenly"
        + (
            "."
            if own
            else ", and to expand as the disc does."
            if not given
            else "; it expands as the disc does."
        )
    )
