"""Write a wagon's suspension onto a calculation sheet."""

import numpy as np

from proofstress.cases.spring import hand as spring
from proofstress.cases.spring.schema import Spring
from proofstress.cases.suspension.schema import Suspension
from proofstress.errors import require
from proofstress.figures.records import Chart, Curve, Mark
from proofstress.handcalc import wagon
from proofstress.handcalc.expression import PI, Expression, Variable, not_negative, sqrt
from proofstress.handcalc.sheet import Criterion, Sheet
from proofstress.handcalc.springs import Coil, Duty
from proofstress.inputs.givens import givens, gravity
from proofstress.units import show

STATES = "empty", "lower", "loaded", "upper"
_TWIST = {
    "bogie_wheelbase": "a_+",
    "pivot_distance": "a_*",
    "wheel_spacing": "e",
    "spring_spacing": "b_s",
    "side_bearer_spacing": "b_g",
    "side_bearer_rate": "R_g",
    "bogie_frame_stiffness": "k_f",
    "body_stiffness": "k_b",
    "guiding_force": "Y",
    "limit": "(Y/Q)_max",
}


def forces(sheet: Sheet, case: Suspension) -> None:
    given, g = givens(sheet, case), gravity(sheet)
    sheet.section("Forces on a set", "Each set takes the same share")
    sets, share = given("wagon.spring_sets", "z"), given("wagon.dynamic_share", "k_d")
    sprung = given("wagon.empty_mass", "m_0") - given("wagon.unsprung_mass", "m_u")
    empty = sheet.step("sprung_mass_empty", "m_e", sprung / sets, "kg", "Sprung mass, empty")
    laden = sheet.step(
        "sprung_mass_loaded",
        "m_l",
        empty + given("wagon.payload", "m_p") / sets,
        "kg",
        "Sprung mass, laden",
    )
    sheet.step("force_empty", "F_e", empty * g, "N", "Force, empty")
    F = sheet.step("force_loaded", "F_l", laden * g, "N", "Force, laden")
    sheet.step("force_lower", "F_1", (1 - share) * F, "N", "Lower force")
    sheet.step("force_upper", "F_2", (1 + share) * F, "N", "Upper force")
    if case.wagon.target_frequency:
        rate = (2 * PI * given("wagon.target_frequency", "f_0")) ** 2 * empty
        sheet.result("outer.rate_required", "R_req", rate, "N/mm", "Rate for the target frequency")
        sheet.not_checked.append(
            "The bounce frequency: wagon.target_frequency is an aim, no limit."
        )


def duty(
    sheet: Sheet, case: Suspension, deflections: dict[str, Expression], solid: float, inner: bool
) -> Duty:
    """From the set's deflections, and that at which it goes solid."""
    given = givens(sheet, case)

    def own(deflection: Expression) -> Expression:
        return not_negative(deflection - given("set.knee", "s_k")) if inner else deflection

    lower, laden, upper = (
        own(deflections[n]) if deflections[n].evaluate({}) <= solid else None for n in STATES[1:]
    )
    return Duty(
        lower,
        laden,
        upper,
        own(deflections["upper"]),
        own(given("set.max_deflection", "s_stop")),
        given("set.lateral_deflection", "s_Q"),
    )


def calculate(sheet: Sheet, case: Suspension, outer: Spring, inner: Spring) -> list[Coil]:
    require(
        "The springs do not nest",
        "inner.mean_diameter + inner.wire_diameter",
        inner.mean_diameter + inner.wire_diameter,
        "outer.mean_diameter − outer.wire_diameter",
        outer.mean_diameter - outer.wire_diameter,
        0.1,
    )
    coils = [
        spring.coil_of(sheet, each, name, ("set.material", case.set.material))
        for name, each in (("outer", outer), ("inner", inner))
    ]
    Ro, Ri, knee = (
        sheet.steps["outer.rate"],
        sheet.steps["inner.rate"],
        givens(sheet, case)("set.knee", "s_k"),
    )
    solid = min(sheet.steps["outer.travel"].value, knee.value + sheet.steps["inner.travel"].value)
    sheet.section("The set", "The outer spring alone up to the knee, then both")
    deflections: dict[str, Expression] = {}
    for state in STATES:
        deflections[state] = found = wagon.deflection(sheet.steps[f"force_{state}"], Ro, Ri, knee)
        if found.evaluate({}) <= solid:
            write = sheet.result if state in ("empty", "loaded") else sheet.step
            deflections[state] = write(
                f"deflection_{state}", f"s_{state}", found, "mm", f"Deflection of the set, {state}"
            )
    rates = {
        n: Ro if sheet.steps[f"deflection_{n}"].value < knee.value else Ro + Ri
        for n in ("empty", "loaded")
        if f"deflection_{n}" in sheet.steps
    }
    for state, rate in rates.items():
        frequency = sqrt(rate / sheet.steps[f"sprung_mass_{state}"]) / (2 * PI)
        sheet.result(
            f"frequency_{state}", f"f_{state}", frequency, "Hz", f"Bounce frequency, {state}"
        )
    _stop(sheet, case, deflections["upper"])
    material = "set.material", case.set.material
    for coil in coils:
        own = duty(sheet, case, deflections, solid, coil is coils[1])
        spring.under_load(sheet, coil, own, material, case.fatigue, case.criteria)
    _wagon(sheet, case, rates)
    return coils


def _stop(sheet: Sheet, case: Suspension, upper: Expression) -> None:
    demanded = sheet.step(
        "deflection_demanded", "s_d", upper, "mm", "Deflection that the upper force asks for"
    )
    stop = givens(sheet, case)("set.max_deflection", "s_stop")
    why = "The set hits its stop. The formulas leave the stop out, so the springs take it all."
    sheet.criteria.append(
        Criterion(
            "stop",
            "Travel of the set until its stop",
            (demanded.name,),
            (stop.name,),
            when_failed=why,
        )
    )


def _wagon(sheet: Sheet, case: Suspension, rates: dict[str, Expression]) -> None:
    given = givens(sheet, case)
    if case.buffers and "loaded" in rates:
        wear: list[Variable] = [
            sheet.given(f"buffers.wear.{name}", f"w_{n}", each, "mm", f"Wear: {name}")
            for n, (name, each) in enumerate(case.buffers.wear.items(), 1)
        ]
        wagon.buffers(
            sheet,
            given("buffers.height", "h"),
            given("buffers.lower_tolerance", "t"),
            wear,
            given("buffers.least_height", "h_allowed"),
        )
    else:
        why = "the laden set is solid" if case.buffers else "there is no [buffers]"
        sheet.not_checked.append(f"The height of the buffers: {why}.")
    if case.twist and "empty" in rates:
        twist = wagon.Twist(*(given(f"twist.{key}", symbol) for key, symbol in _TWIST.items()))
        weight = given("wagon.empty_mass", "m_0") * gravity(sheet)
        wagon.twisted_track(sheet, twist, rates["empty"], given("wagon.spring_sets", "z"), weight)
        empty, travel = sheet.values(["deflection_empty", "twist_travel"])
        if empty < case.set.knee < empty + travel:
            sheet.not_checked.append(
                "What the inner springs add to the unloading: twisted track brings them in."
            )
    else:
        why = "the empty set is solid" if case.twist else "there is no [twist]"
        sheet.not_checked.append(f"Derailment on twisted track: {why}.")


def curve(sheet: Sheet, case: Suspension) -> Chart:
    Ro, Ri, outer, inner = sheet.values(
        ["outer.rate", "inner.rate", "outer.travel", "inner.travel"]
    )
    end = min(
        outer,
        case.set.knee + inner,
        max(case.set.max_deflection, *sheet.values(["deflection_upper"]), 0),
    )
    s = np.array([0, min(case.set.knee, end), end])
    parts = Ro * s / 1e3, Ri * np.maximum(s - case.set.knee, 0) / 1e3
    curves = [
        Curve("Set", s, parts[0] + parts[1]),
        Curve("Outer spring", s, parts[0], 1, "dashed"),
        Curve("Inner spring", s, parts[1], 2, "dashed"),
    ]
    marks = [
        Mark((found[0], found[1] / 1e3), f"{state.title()}: {show(found[0], 'mm', 3)}")
        for state in STATES
        if len(found := sheet.values([f"deflection_{state}", f"force_{state}"])) == 2
    ]
    return Chart(
        "spring_curve",
        "Curves",
        "Force against deflection of one set, by hand.",
        "Deflection, mm",
        "Force, kN",
        curves,
        marks,
    )
