"""Write a press-fit case onto a calculation sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from proofstress.cases.brittle import check_compression
from proofstress.cases.limit_load import LIMIT_FACTOR, check_limit_load
from proofstress.cases.press_fit import load_path
from proofstress.cases.press_fit.givens import given_band, given_joint
from proofstress.cases.press_fit.host import Host, renamed
from proofstress.cases.press_fit.remarks import assumptions_of, cautions_on, note_what_is_left_out
from proofstress.cases.press_fit.schema import PressFit
from proofstress.cases.press_fit.shape import Shape
from proofstress.cases.strength import crushing
from proofstress.errors import refuse
from proofstress.handcalc import cones, fit_strength, interference, iso286, plastic_fit, press_fit
from proofstress.handcalc.cones import Cone
from proofstress.handcalc.expression import PI, Variable
from proofstress.handcalc.fit_selection import rank_fits
from proofstress.handcalc.joint import Joint
from proofstress.handcalc.sheet import Criterion, Sheet
from proofstress.results.record import Listing
from proofstress.units import size_of

UNREAD = {  # why each of these keys can stay off the sheet
    "fit.roughness_ra": 'the smoothing rule does not use it; fit.smoothing = "ra" does',
    "fit.roughness_rz": 'the smoothing rule does not use it; fit.smoothing = "din-7190-2017" does',
    "criteria.yield_safety": "no material has a yield strength",
    "criteria.tensile_safety": "no material is brittle",
}


@dataclass(frozen=True)
class HandCalculation:
    sheet: Sheet
    joint: Joint
    fit: interference.Interference
    rest: press_fit.Pressures
    designation: str | None
    assumptions: tuple[str, ...]
    listings: dict[str, Listing] = field(default_factory=dict)


def calculate(case: PressFit, shape: Shape, host: Host | None = None) -> HandCalculation:
    hand = _with_its_fit(case, shape, host)
    sheet = hand.sheet
    # No choice of fit changes these, so they have no part in it.
    moment = next((each for each in sheet.inputs if each.name == "loads.bending_moment"), None)
    load_path.check(sheet, shape, hand.joint, "hub", moment)
    if (case.shaft.profile or moment or hand.joint.shaft.brittle) and not (
        host and host.bends_the_shaft
    ):
        load_path.check(sheet, shape, hand.joint, "shaft", moment)
    note_what_is_left_out(sheet, case, shape, host)
    return hand


def _with_its_fit(case: PressFit, shape: Shape, host: Host | None) -> HandCalculation:
    fit = case.fit
    if fit.interference is not None or fit.interference_range or case.cone:
        return _calculate(case, shape, None, host)
    if fit.designation is None:
        return _choose(case, shape, host)
    try:
        limits = iso286.fit(case.shaft.diameter, fit.designation)
    except iso286.NotTabulated as error:
        advice = f"{error} For another fit, give fit.interference_range instead."
        raise refuse("fit.designation", f'"{fit.designation}"', advice) from None
    return _calculate(case, shape, limits, host)


def _calculate(
    case: PressFit, shape: Shape, limits: iso286.Fit | None, host: Host | None = None
) -> HandCalculation:
    sheet, keys = (host.sheet, host.keys) if host else (Sheet(), {})
    sheet.rename = lambda key: renamed(key, keys)
    joint = given_joint(sheet, case, shape, host)
    roughness = case.fit.roughness
    heights = (roughness.shaft, roughness.hub) if roughness else (0.0, 0.0)
    cone = cones.cone(sheet, case.cone.taper, case.cone.retained) if case.cone else None
    band = interference.iso_band(sheet, limits) if limits else given_band(sheet, case, cone)
    fit = interference.interference(sheet, band, case.fit.smoothing_rule, heights)
    rest = (_elastic_plastic if case.yields else _elastic)(sheet, case, joint, fit, cone)

    if case.loads.bending_moment:
        moment = sheet.given(
            "loads.bending_moment", "M", case.loads.bending_moment, "N*m", "Bending moment"
        )
        fit_strength.under_bending(sheet, joint, moment)
        check_under_bending(sheet, joint)
    sheet.cautions += [renamed(each, keys) for each in cautions_on(case, shape)]
    sheet.rename = str
    designation = limits.designation if limits else None
    return HandCalculation(sheet, joint, fit, rest, designation, assumptions_of(case))


def _elastic(
    sheet: Sheet, case: PressFit, joint: Joint, fit: interference.Interference, cone: Cone | None
) -> press_fit.Pressures:
    rest = press_fit.pressures(sheet, joint, fit)
    fit_strength.at_rest(sheet, joint, rest)
    lost = press_fit.losses(sheet, joint, rest)
    press_fit.slip(sheet, joint, fit, rest, lost, cone)
    _assembly(sheet, case, joint, fit, rest, cone)
    if len(joint.rings) > 1:
        fit_strength.with_all_rings(sheet, joint, rest)
    if joint.is_loaded:
        fit_strength.in_service(sheet, joint, rest, lost)
    fit_strength.limits(sheet, joint)
    _compression(sheet, case, joint, rest)
    return rest


def _elastic_plastic(
    sheet: Sheet, case: PressFit, joint: Joint, fit: interference.Interference, cone: Cone | None
) -> press_fit.Pressures:
    hub = plastic_fit.YieldingHub(sheet, joint)
    rest = hub.pressures(fit)
    lost = hub.with_its_yielding(fit, rest, press_fit.losses(sheet, joint, rest, is_elastic=False))
    press_fit.slip(sheet, joint, fit, rest, lost, cone, hub.strain_for)
    _assembly(sheet, case, joint, fit, rest, cone)
    hub.checks()
    fit_strength.allowed_stresses(sheet, joint)
    if case.is_driven:
        check_limit_load(sheet, "limit_load", LIMIT_FACTOR, None)
    return rest


def _assembly(
    sheet: Sheet,
    case: PressFit,
    joint: Joint,
    fit: interference.Interference,
    rest: press_fit.Pressures,
    cone: Cone | None,
) -> None:
    if case.fit.assembly != "press":
        _shrinking(sheet, case, joint, fit)
    elif not cone:
        press_fit.pressing(sheet, joint, rest)
    if cone:
        cone.on_and_off(sheet, joint, fit, rest.largest, case.fit.assembly == "press")


def _compression(sheet: Sheet, case: PressFit, joint: Joint, rest: press_fit.Pressures) -> None:
    parts = ("hub", joint.hub, case.hub.material), ("shaft", joint.shaft, case.shaft.material)
    for name, part, material in parts:
        if part.brittle and part.safety:
            at_the_seat = fit_strength.compression(sheet, joint, rest, name)
            demands = at_the_seat.name, f"{name}_crushed_section_stress", *crushing(f"{name}_")
            keyed, title = (f"{name}.material", material), name.title()
            check_compression(
                sheet, f"{name}_compression", demands, keyed, part.safety, title, name[0]
            )


def check_under_bending(
    sheet: Sheet, joint: Joint, own_torque: Variable | None = None, cases: Sequence[str] = ()
) -> None:
    """No formula knows what bending costs the seat, so by hand this is the check without it.

    A host may know a greater torque on the seat, and further cases whose capacity FEM gives.
    """
    sheet.section("Slip under bending", "Coulomb friction, even over the seat")
    grip = joint.friction * PI * joint.diameter**2 * joint.length / 2
    required = sheet.steps["pressure_required"] * grip
    torque = required if own_torque is None else joint.slip_safety * own_torque
    sheet.step("slip_torque_required", "T_req", torque, "N*m", "Torque capacity required")
    sheet.checks_by_fem["seat_creep"] = "Creep of the seat under rotating bending"
    capacities = "slip_torque", *(f"{e}slip_torque_under_bending" for e in ("", *cases))
    label = "Slip under bending; the formula leaves bending out"
    sheet.criteria.append(
        Criterion("slip_under_bending", label, ("slip_torque_required",), capacities)
    )


def _shrinking(sheet: Sheet, case: PressFit, joint: Joint, fit: interference.Interference) -> None:
    clearance, source = case.fit.assembly_clearance, "Given in the case"
    if clearance is None and case.shaft.diameter <= iso286.LARGEST_SIZE:
        clearance = -iso286.fit(case.shaft.diameter, "H7/g6").largest_interference * size_of("um")
        source = "ISO 286, the least clearance of H7/g6"
    if clearance is None or not (joint.hub.expansion and joint.hub.expansion.value > 0):
        key = "fit.assembly_clearance" if clearance is None else "hub.material.expansion above zero"
        sheet.cautions.append(f"heating_required is not calculated: it needs {key}.")
    else:
        press_fit.shrinking(sheet, joint, fit, clearance, source)


def _choose(case: PressFit, shape: Shape, host: Host | None) -> HandCalculation:
    if case.shaft.diameter > iso286.LARGEST_SIZE:
        advice = f"Fits are chosen up to {iso286.LARGEST_SIZE:g} mm: give fit.interference_range."
        raise refuse("shaft.diameter", f"{case.shaft.diameter:g} mm and no fit", advice)
    ranked = rank_fits(case.shaft.diameter, lambda fit: _calculate(case, shape, fit).sheet)
    passing = [each for each in ranked if each.governing <= 1]
    best = ranked[0]
    hand = _calculate(case, shape, best.fit, host)
    if passing:
        caution = (
            f"No fit was given. {best.fit.designation} is the best of {len(passing)} that pass by "
            "hand."
        )
    else:
        holds = any(each.slip <= 1 for each in ranked)
        why = "each one that holds the load overstresses a part" if holds else "none holds the load"
        caution = (
            f"No ISO fit passes: {why}. The results are for the nearest, {best.fit.designation}."
        )
    hand.sheet.cautions.insert(0, caution)
    listing = Listing(
        title="ISO fits that pass by hand, best first",
        columns=["Fit", "Least, µm", "Largest, µm", "Slip utilisation", "Strength utilisation"],
        rows=[
            [
                c.fit.designation,
                c.fit.least_interference,
                c.fit.largest_interference,
                c.slip,
                c.strength,
            ]
            for c in passing
        ],
    )
    return replace(hand, listings={"fits": listing})
