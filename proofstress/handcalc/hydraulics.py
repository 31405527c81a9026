"""A spring-applied hydraulic brake: from the sled's energy to the spring's stroke."""

from dataclasses import dataclass

from proofstress.handcalc.expression import PI, Variable, not_negative, sqrt
from proofstress.handcalc.sheet import Sheet

_SLACK = "The spring is slack before the pads touch."


@dataclass(frozen=True)
class Brake:
    mass: Variable
    speed: Variable
    track: Variable
    safety: Variable
    pistons: Variable
    piston_diameter: Variable
    friction: Variable
    clearance: Variable
    trigger_diameter: Variable
    rod_diameter: Variable
    stroke: Variable
    rate: Variable
    compression: Variable
    compression_max: Variable
    release_diameter: Variable


@dataclass(frozen=True)
class Greatest:
    """With the spring at its greatest compression."""

    pressure: Variable
    clamp: Variable
    brake: Variable
    trigger: Variable
    release: Variable


def stopping(sheet: Sheet, brake: Brake) -> None:
    sheet.section(
        "What the stop needs", "Even deceleration, with friction on both sides of the rail"
    )
    m, v, f = brake.mass, brake.speed, brake.friction
    allowed = sheet.step(
        "distance_allowed", "l", brake.track / brake.safety, "m", "Distance allowed"
    )
    a = sheet.result(
        "deceleration_required", "a_req", v**2 / (2 * allowed), "m/s^2", "Deceleration required"
    )
    Fb = sheet.result("brake_force_required", "F_b,req", m * a, "N", "Brake force required")
    Fc = sheet.result("clamp_force_required", "F_c,req", Fb / (2 * f), "N", "Clamp force required")
    Ap = sheet.step(
        "piston_area", "A_p", brake.pistons * PI * brake.piston_diameter**2 / 4,
        "mm^2", "Area of all pistons",
    )  # fmt: skip
    p = sheet.result("line_pressure_required", "p_req", Fc / Ap, "MPa", "Line pressure required")

    sheet.section("What the spring gives", "Incompressible fluid between rigid parts")
    c, s = brake.rate, brake.compression
    At = sheet.step(
        "trigger_area", "A_t", PI * (brake.trigger_diameter**2 - brake.rod_diameter**2) / 4,
        "mm^2", "Annulus of the trigger",
    )  # fmt: skip
    used = sheet.result(
        "trigger_stroke_used", "x_0", Ap * brake.clearance / At,
        "mm", "Stroke that closes the clearance",
    )  # fmt: skip
    force = sheet.result(
        "spring_force_available", "F_s", c * not_negative(s - used), "N", "Spring force available"
    )
    sheet.result("force_reserve_stroke", "x_res", s - p * At / c - used, "mm", "Stroke in reserve")
    needed = sheet.step("spring_force_required", "F_s,req", p * At, "N", "Spring force required")
    _distance(sheet, brake, force, "stopping_distance", "l_0", "Stopping distance")
    sheet.check("trigger_stroke", "Trigger, stroke used against its stroke", used, brake.stroke)
    sheet.check(
        "force_reserve",
        f"Spring force, safety {brake.safety.value:g} on the distance",
        needed,
        force,
        _SLACK,
    )


def _distance(
    sheet: Sheet, brake: Brake, spring_force: Variable, name: str, symbol: str, label: str
) -> None:
    if spring_force.value <= 0:
        sheet.cautions.append(f"{name} has no value: the sled does not stop. {_SLACK}")
        return
    Ap, At = sheet.steps["piston_area"], sheet.steps["trigger_area"]
    distance = brake.mass * brake.speed**2 * At / (4 * brake.friction * spring_force * Ap)
    sheet.result(name, symbol, distance, "m", label)


def greatest(sheet: Sheet, brake: Brake) -> Greatest:
    sheet.section("Greatest forces", "The spring at its greatest compression, with no clearance")
    Ap, At = sheet.steps["piston_area"], sheet.steps["trigger_area"]
    Ft = sheet.step(
        "trigger_force_max", "F_t", brake.rate * brake.compression_max, "N", "Force on the trigger"
    )
    p = sheet.result("line_pressure_max", "p_max", Ft / At, "MPa", "Greatest line pressure")
    Fc = sheet.result("clamp_force_max", "F_c", p * Ap, "N", "Greatest clamp force")
    Fb = sheet.result(
        "brake_force_max", "F_b", 2 * brake.friction * Fc, "N", "Greatest brake force"
    )
    Ar = sheet.step(
        "release_area", "A_r", PI * brake.release_diameter**2 / 4,
        "mm^2", "Area of the release piston",
    )  # fmt: skip
    Fr = sheet.step("release_force_max", "F_r", p * Ar, "N", "Force on the release piston")
    sheet.result(
        "release_stroke_required", "x_r", At * brake.stroke / Ar, "mm", "Release stroke required"
    )
    return Greatest(p, Fc, Fb, Ft, Fr)


def tube(sheet: Sheet, name: str, p: Variable, D: Variable, d: Variable) -> Variable:
    sheet.section(f"Tube of the {name}", "Lamé, a thick tube with closed ends")
    return sheet.result(
        f"{name}_tube_stress", "σ_v", sqrt(3) * p * D**2 / (D**2 - d**2),
        "MPa", f"Von Mises stress in the {name}'s bore",
    )  # fmt: skip


def wear(
    sheet: Sheet, brake: Brake, set_to: Variable, rate: Variable, length: Variable, height: Variable
) -> None:
    sheet.section("Wear", "Wear in proportion to the energy braked")
    energy = sheet.step(
        "kinetic_energy", "E_k", brake.mass * brake.speed**2 / 2, "J", "Energy of a stop"
    )
    each = sheet.step(
        "wear_per_stop", "h_w", rate * energy / (2 * length * height), "um", "Wear in a stop"
    )
    stops = not_negative(brake.clearance - set_to) / each
    sheet.result("stops_between_adjustments", "N", stops, "1", "Stops between adjustments")


def with_spread(sheet: Sheet, brake: Brake, spread: Variable, at: Variable) -> None:
    """The caliper spreads by `spread` under the clamp force `at`, and the spring must follow it."""
    sheet.section("Stroke with the caliper's spread", "The caliper as a spring in series")
    Ap, At, used = (
        sheet.steps[each] for each in ("piston_area", "trigger_area", "trigger_stroke_used")
    )
    c, s, needed = brake.rate, brake.compression, sheet.steps["spring_force_required"]
    give = sheet.step(
        "caliper_give", "f_c", spread / at * (Ap / At) ** 2,
        "mm/N", "Give of the caliper, at the trigger",
    )  # fmt: skip
    force = sheet.result(
        "spring_force_with_spread", "F_s,δ", c * not_negative(s - used) / (1 + c * give),
        "N", "Spring force, with the spread",
    )  # fmt: skip
    extra = sheet.result("spread_stroke", "x_δ", give * force, "mm", "Stroke that the spread uses")
    total = sheet.result(
        "trigger_stroke_with_spread", "x", used + extra, "mm", "Stroke used, with the spread"
    )
    _distance(
        sheet,
        brake,
        force,
        "stopping_distance_with_spread",
        "l_δ",
        "Stopping distance, with the spread",
    )
    sheet.check(
        "trigger_stroke_with_spread", "Trigger's stroke, with the spread", total, brake.stroke
    )
    sheet.check("force_reserve_with_spread", "Spring force, with the spread", needed, force, _SLACK)
