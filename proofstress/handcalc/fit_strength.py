"""Stresses in the hub and the shaft of a press fit, at the largest interference."""

import numpy as np

from proofstress.arrays import Floats
from proofstress.handcalc.expression import PI, Expression, Term, Variable, greatest, sqrt
from proofstress.handcalc.joint import Joint, Part
from proofstress.handcalc.press_fit import LAME, Losses, Pressures
from proofstress.handcalc.sheet import Criterion, Sheet


def measure_name(part: Part) -> str:
    return "principal stress" if part.brittle else "von Mises stress"


def at_rest(sheet: Sheet, joint: Joint, rest: Pressures) -> None:
    sheet.section("Stress at rest", LAME)
    p = rest.largest
    hoop = sheet.result(
        "hub_hoop_stress", "σ_θh", p * rest.hub_factor, "MPa", "Hoop stress at the hub's bore"
    )
    in_shaft: Expression = p
    if joint.is_hollow:
        bore_hoop = sheet.result(
            "shaft_bore_hoop_stress", "σ_θ0", -(p * (rest.shaft_factor + 1)),
            "MPa", "Hoop stress at the shaft's bore",
        )  # fmt: skip
        in_shaft = abs(bore_hoop)

    in_hub = hoop if joint.hub.brittle else sqrt(hoop**2 + hoop * p + p**2)
    _peak(sheet, "hub", joint.hub, in_hub)
    _peak(sheet, "shaft", joint.shaft, 0.0 if joint.shaft.brittle else in_shaft)  # all compressed


def _peak(sheet: Sheet, name: str, part: Part, stress: Term) -> None:
    label = f"Peak {measure_name(part)} in the {name}"
    peak = sheet.result(f"peak_{name}_stress", f"σ_{name[0]},peak", stress, "MPa", label)
    label = f"Checked {name} stress, at rest"
    sheet.result(f"{name}_stress_at_rest", f"σ_{name[0]},rest", peak, "MPa", label)


def in_service(sheet: Sheet, joint: Joint, rest: Pressures, lost: Losses) -> None:
    sheet.section("Stress in service", f"{LAME}, with spin and nominal shear added")
    p = sheet.step(
        "pressure_max_in_service", "p_serv", lost.left_of(rest.largest),
        "MPa", "Pressure in service, largest interference",
    )  # fmt: skip
    _hub_in_service(sheet, joint, rest, lost, p)
    _shaft_in_service(sheet, joint, rest, lost, p)


def _hub_in_service(sheet: Sheet, joint: Joint, rest: Pressures, lost: Losses, p: Variable) -> None:
    d, L, T, Fa, omega = joint.diameter, joint.length, joint.torque, joint.axial_force, joint.speed
    fit_and_spin = p * rest.hub_factor
    if lost.spin and omega.value:
        fit_and_spin += 2 * joint.hub.modulus * lost.spin.hub_growth * omega**2 / d
    hoop = sheet.step(
        "hub_hoop_stress_in_service", "σ_θh,serv", fit_and_spin,
        "MPa", "Hoop stress at the hub's bore",
    )  # fmt: skip
    shear = sheet.step(
        "seat_shear_stress", "τ", sqrt((2 * T / d) ** 2 + Fa**2) / (PI * d * L),
        "MPa", "Mean shear on the seat",
    )  # fmt: skip
    if joint.hub.brittle:
        stress = (hoop - p) / 2 + sqrt(((hoop + p) / 2) ** 2 + shear**2)
    else:
        stress = sqrt(hoop**2 + hoop * p + p**2 + 3 * shear**2)
    sheet.result(
        "hub_stress_in_service", "σ_h,serv", stress, "MPa", "Checked hub stress, in service"
    )


def _shaft_in_service(
    sheet: Sheet, joint: Joint, rest: Pressures, lost: Losses, p: Variable
) -> None:
    d, d0, omega, shaft = joint.diameter, joint.bore, joint.speed, joint.shaft
    axial = sheet.step(
        "shaft_axial_stress", "σ_z", 4 * joint.axial_force / (PI * (d**2 - d0**2)),
        "MPa", "Axial stress in the shaft",
    )  # fmt: skip
    torsion = sheet.step(
        "shaft_torsion_stress", "τ_t", 16 * joint.torque * d / (PI * (d**4 - d0**4)),
        "MPa", "Torsion stress at the shaft's surface",
    )  # fmt: skip

    at_surface = -(p * rest.shaft_factor)
    inside = -(p * (rest.shaft_factor + 1)) if joint.is_hollow else -p
    if lost.spin and shaft.density and omega.value:
        rho, nu = shaft.density, shaft.poisson
        at_surface += 2 * shaft.modulus * lost.spin.shaft_growth * omega**2 / d
        if joint.is_hollow:
            inside += rho * omega**2 * ((3 + nu) * d**2 + (1 - nu) * d0**2) / 16
        else:
            inside += rho * omega**2 * (3 + nu) * d**2 / 32
    core = "at the bore" if joint.is_hollow else "on the axis"
    outer = sheet.step("seat_hoop_stress", "σ_θs", at_surface, "MPa", "Hoop stress under the seat")
    inner = sheet.step("core_hoop_stress", "σ_θc", inside, "MPa", f"Hoop stress {core}")

    if shaft.brittle:
        seat = _principal(outer, axial, torsion)
        in_core = _principal(inner, axial, torsion * d0 / d)
        beside = axial / 2 + sqrt((axial / 2) ** 2 + torsion**2)
    else:
        differences = (outer + p) ** 2 + (outer - axial) ** 2 + (axial + p) ** 2
        seat = sqrt(differences / 2 + 3 * torsion**2)
        in_core = abs(inner - axial)  # on the axis, radial stress equals hoop stress
        if joint.is_hollow:
            in_core = sqrt(inner**2 - inner * axial + axial**2 + 3 * (torsion * d0 / d) ** 2)
        beside = sqrt(axial**2 + 3 * torsion**2)
    title = measure_name(shaft)[0].upper() + measure_name(shaft)[1:]
    worst = greatest(
        sheet.step("shaft_stress_under_seat", "σ_1", seat, "MPa", f"{title} under the seat"),
        sheet.step("shaft_stress_in_core", "σ_2", in_core, "MPa", f"{title} {core}"),
        sheet.step("shaft_stress_beside_seat", "σ_3", beside, "MPa", f"{title} beside the seat"),
    )
    label = "Checked shaft stress, in service"
    sheet.result("shaft_stress_in_service", "σ_s,serv", worst, "MPa", label)


def under_bending(sheet: Sheet, joint: Joint, M: Variable) -> None:
    sheet.section("Bending", "Beam theory; the sum of the two stresses is an upper bound")
    d, d0 = joint.diameter, joint.bore
    bending = sheet.result(
        "seat_bending_stress", "σ_b", 32 * abs(M) * d / (PI * (d**4 - d0**4)),
        "MPa", "Bending stress at the seat",
    )  # fmt: skip
    others = sheet.steps["shaft_stress_in_service" if joint.is_loaded else "shaft_stress_at_rest"]
    label = "Checked shaft stress, with bending"
    sheet.result("shaft_stress_with_bending", "σ_s,b", others + bending, "MPa", label)
    sheet.cautions.append(
        "Bending is in the shaft's strength by hand only, and fatigue is not checked."
    )


def _principal(hoop: Expression, axial: Expression, shear: Expression) -> Expression:
    return (hoop + axial) / 2 + sqrt(((hoop - axial) / 2) ** 2 + shear**2)


def limits(sheet: Sheet, joint: Joint) -> None:
    sheet.section("Allowed stress", "Strength over safety")
    for name, part in (("hub", joint.hub), ("shaft", joint.shaft)):
        if part.strength is None or part.safety is None:
            sheet.cautions.append(
                f"The {name}'s strength is not checked: "
                "its material has no yield_strength or tensile_strength."
            )
            continue
        allowed = sheet.step(
            f"{name}_stress_allowed", f"σ_{name[0]},allowed", part.strength / part.safety,
            "MPa", f"Allowed {measure_name(part)} in the {name}",
        )  # fmt: skip
        limit = "tensile strength" if part.brittle else "yield"
        label = (
            f"{name.title()}, {measure_name(part)} against {limit}, safety {part.safety.value:g}"
        )
        stresses = tuple(
            f"{name}_stress_{each}" for each in ("at_rest", "in_service", "with_bending")
        )
        sheet.criteria.append(Criterion(f"{name}_strength", label, stresses, (allowed.name,)))


def lame_stresses(
    radius: Floats, seat: float, free: float, pressure: float
) -> tuple[Floats, Floats]:
    """Radial and hoop stress across a ring with pressure on one radius and none on the other."""
    mean = pressure * seat**2 / (free**2 - seat**2)
    swing = mean * (free / radius) ** 2 if free else np.zeros_like(radius)
    return mean - swing, mean + swing
