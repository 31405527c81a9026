"""A two-stage spring set under a freight wagon, and that wagon on twisted track."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add

from proofstress.handcalc.expression import Constant, Expression, Variable, least
from proofstress.handcalc.sheet import Sheet

_METRE = Constant(1e3, unit="m")


def deflection(F: Expression, outer: Variable, inner: Variable, knee: Variable) -> Expression:
    """The outer spring alone up to the knee, and then both."""
    return least(F / outer, (F + inner * knee) / (outer + inner))


def buffers(
    sheet: Sheet, height: Variable, tolerance: Variable, wear: Sequence[Variable], lowest: Variable
) -> None:
    sheet.section("Height of the buffers", "Laden and fully worn")
    left = height - tolerance - (sheet.steps["deflection_loaded"] - sheet.steps["deflection_empty"])
    if wear:
        left -= sheet.step("wear", "w", reduce(add, wear), "mm", "All wear")
    found = sheet.result("buffer_height_min", "h_min", left, "mm", "Least height of the buffers")
    sheet.check("buffer_height", "Height of the buffers, laden and worn", lowest, found)


@dataclass(frozen=True)
class Twist:
    wheelbase: Variable
    pivot_distance: Variable
    wheel_spacing: Variable
    spring_spacing: Variable
    bearer_spacing: Variable
    bearer_rate: Variable
    frame: Variable
    body: Variable
    guiding_force: Variable
    limit: Variable


def twisted_track(
    sheet: Sheet, on: Twist, R: Expression, sets: Variable, weight: Expression
) -> None:
    """For the empty wagon, whose sets have the rate R and are shared among eight axle boxes."""
    sheet.section("Twisted track", "EN 14363, method 2, as published calculations give it")
    a1, a2, e, unit = on.wheelbase, on.pivot_distance, on.wheel_spacing, "N*m/rad"
    g1 = sheet.step("bogie_twist", "g_+", (7 - 5 * _METRE / a1) / 1000, "1", "Twist over the bogie")
    g2 = sheet.step(
        "body_twist", "g_*", (2 + 15 * _METRE / a2) / 1000, "1", "Twist between the bogies"
    )
    Rb = sheet.step("axle_box_rate", "R_b", sets * R / 8, "N/mm", "Rate of an axle box's springs")
    ka = sheet.step(
        "wheelset_roll_stiffness", "k_a", Rb * on.spring_spacing**2 / 2,
        unit, "Roll stiffness of a wheelset's springs",
    )  # fmt: skip
    kg = sheet.step(
        "bearer_roll_stiffness", "k_g", on.bearer_rate * on.bearer_spacing**2 / 2,
        unit, "Roll stiffness of the side bearers",
    )  # fmt: skip
    k1 = sheet.step(
        "bogie_twist_stiffness", "k_+", 1 / (2 / ka + 1 / on.frame),
        unit, "Twist stiffness of a bogie",
    )  # fmt: skip
    k2 = sheet.step(
        "wagon_twist_stiffness", "k_*", 1 / (1 / ka + 2 / kg + 1 / on.body),
        unit, "Twist stiffness of the wagon",
    )  # fmt: skip
    first = sheet.step(
        "unloading_by_bogie", "ΔQ_+", k1 * g1 * a1 / e**2, "N", "Unloading by the bogie's twist"
    )
    second = sheet.step(
        "unloading_by_body", "ΔQ_*", k2 * g2 * a2 / (2 * e**2), "N", "Unloading by the body's twist"
    )
    unloading = sheet.result("wheel_unloading", "ΔQ", first + second, "N", "Unloading of a wheel")
    sheet.step(
        "twist_travel", "s_t", unloading * e / (Rb * on.spring_spacing),
        "mm", "Travel of the sets on twisted track",
    )  # fmt: skip
    left = sheet.step(
        "wheel_force_left", "Q", weight / 8 - unloading, "N", "Force left on that wheel"
    )
    label = "Derailment on twisted track"
    if left.value > 0:
        sheet.check(
            "derailment",
            label,
            sheet.result(
                "derailment_ratio", "Y/Q", on.guiding_force / left, "1", "Derailment ratio"
            ),
            on.limit,
        )
    else:
        sheet.check("derailment", label, on.guiding_force, left, "The wheel lifts off its rail.")
