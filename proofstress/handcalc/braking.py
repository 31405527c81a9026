"""From a vehicle's energy to the forces on each of its brake discs."""

from dataclasses import dataclass

from proofstress.handcalc.expression import PI, Expression, Variable
from proofstress.handcalc.sheet import Sheet


@dataclass(frozen=True)
class Rig:
    """All that is the same for the empty and the laden vehicle."""

    gravity: Variable
    wheelsets: Variable
    inertia: Variable
    wheel_diameter: Variable
    speed: Variable
    stopping_distance: Variable
    fill_time: Variable
    adhesion: Variable
    discs_per_wheelset: Variable
    pad_friction: Variable
    cylinder_arm: Variable
    pad_arm: Variable
    cylinder_diameter: Variable
    return_spring: Variable
    efficiency: Variable
    outer_diameter: Variable
    inner_diameter: Variable


def stop(sheet: Sheet, rig: Rig) -> None:
    sheet.section("The stop", "Even deceleration; the brakes count from half their fill time")
    v = rig.speed
    sheet.step("wheel_speed", "ω", 2 * v / rig.wheel_diameter, "rad/s", "Speed of rotation")
    sheet.step("disc_count", "n", rig.wheelsets * rig.discs_per_wheelset, "1", "Discs in all")
    mean = (rig.outer_diameter + rig.inner_diameter) / 4
    sheet.step("friction_radius", "r_m", mean, "mm", "Mean radius of the rubbed band")
    distance = rig.stopping_distance - v * rig.fill_time / 2
    braked = sheet.result("braking_distance", "l", distance, "m", "Braking distance")
    sheet.result("stop_time", "t_s", 2 * braked / v, "s", "Time of braking")


def forces(sheet: Sheet, rig: Rig, m: Variable, empty: bool) -> None:
    state, prefix = ("empty", "empty.") if empty else ("laden", "")
    sheet.section(f"Forces, {state}", "Energy and levers")
    omega, n, rm, distance = (
        sheet.steps[each]
        for each in ("wheel_speed", "disc_count", "friction_radius", "braking_distance")
    )

    def result(name: str, symbol: str, formula: Expression, unit: str, label: str) -> Variable:
        return sheet.result(prefix + name, symbol, formula, unit, f"{label}, {state}")

    energy = m * rig.speed**2 / 2 + rig.wheelsets * rig.inertia * omega**2 / 2
    F = result(
        "brake_force",
        "F",
        result("kinetic_energy", "E_k", energy, "J", "Kinetic energy") / distance,
        "N",
        "Brake force",
    )
    grip = result(
        "adhesion_force", "F_adh", rig.adhesion * m * rig.gravity, "N", "Force that adhesion holds"
    )
    on_disc = result(
        "disc_force", "F_d", F * rig.wheel_diameter / (2 * n * rm), "N", "Friction force on a disc"
    )
    on_pad = result("pad_force", "F_p", on_disc / (2 * rig.pad_friction), "N", "Force on a pad")
    result("brake_torque", "T", on_disc * rm, "N*m", "Torque on a disc")
    pushed = (on_pad * rig.pad_arm / rig.cylinder_arm + rig.return_spring) / rig.efficiency
    cylinder = result("cylinder_force", "F_c", pushed, "N", "Force of the cylinder")
    result(
        "cylinder_pressure",
        "p_c",
        4 * cylinder / (PI * rig.cylinder_diameter**2),
        "MPa",
        "Pressure in the cylinder",
    )
    result("brake_ratio", "β", 2 * n * on_pad / (m * rig.gravity), "1", "Brake ratio")
    sheet.check(f"{prefix}adhesion", f"Brake force against adhesion, {state}", F, grip)
