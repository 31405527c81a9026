"""Write a wheelset's loads onto a calculation sheet."""

from collections.abc import Sequence
from dataclasses import dataclass

from proofstress.cases.wheelset.schema import Share, Wheelset
from proofstress.errors import InputError
from proofstress.handcalc import axle_loads
from proofstress.handcalc.axle_loads import METHOD, Beam, Drive
from proofstress.handcalc.expression import PI, Expression, Variable, greatest, sqrt
from proofstress.handcalc.joint import Joint
from proofstress.handcalc.sheet import Sheet
from proofstress.inputs.givens import givens, gravity

_POWERED = {"vertical": 0.625, "roll": 0.0875, "lateral_1": 0.35, "lateral_2": 0.175, "torque": 0.3}
_TRAILING = {"roll": 0.075, "lateral_1": 0.30, "lateral_2": 0.15}
_SYMBOLS = {
    "vertical": "c_v",
    "roll": "c_r",
    "lateral_1": "c_1",
    "lateral_2": "c_2",
    "torque": "c_T",
}


@dataclass(frozen=True)
class Loads:
    beams: list[Beam]  # braking first
    seat_torque: Variable
    speed: Variable


def loads(sheet: Sheet, case: Wheelset, wheel_diameter: float) -> Loads:
    given, g = givens(sheet, case), gravity(sheet)
    diameter = sheet.given(
        "wheel.diameter", "D_w", wheel_diameter, "mm", "Diameter of the wheel's rim"
    )
    at = axle_loads.layout(
        sheet, given("axle.journal_spacing", "l_j"), given("axle.wheel_spacing", "l_w"), diameter
    )
    speed = sheet.step(
        "wheel_speed", "ω", given("vehicle.speed", "v") / at.R, "rad/s", "Speed of rotation"
    )

    sheet.section("Forces in a curve", METHOD)
    mass = given("vehicle.mass_on_journals", "m_1")
    W = sheet.step("weight_on_journals", "W", mass * g, "N", "Weight on the journals")
    masses = []
    for n, each in enumerate(case.masses, 1):
        own = givens(sheet, each, f"masses[{n}].")
        place = sheet.step(
            f"mass_{n}.place",
            f"y_m{n}",
            at.b + own("position", f"e_{n}"),
            "mm",
            f"Place of mass {n}",
        )
        weight = own("mass", f"m_m{n}") * own("acceleration", f"a_{n}")
        masses.append(
            (place, sheet.step(f"mass_{n}.force", f"F_m{n}", weight, "N", f"Force of mass {n}"))
        )
    factors = [_coefficient(sheet, case, key) for key in list(_POWERED)[:4]]
    curving = axle_loads.curving(
        sheet, at, W, given("vehicle.gravity_height", "h"), factors, masses
    )
    if min(curving.P2.value, sheet.steps["wheel_force_2"].value) < 0:
        raise InputError(
            "vehicle.gravity_height: the second wheel would lift off its rail, which the method "
            "does not cover. Check that height, and axle.wheel_spacing."
        )

    sheet.section("Braking", METHOD)
    axle_load = sheet.step(
        "axle_load",
        "A",
        (mass + given("vehicle.wheelset_mass", "m_2")) * g,
        "N",
        "Static axle load",
    )
    grip = sheet.result(
        "adhesion_force",
        "F_adh",
        given("vehicle.adhesion", "μ_a") * axle_load,
        "N",
        "Force that adhesion holds",
    )

    def torque(rule: Share, force: Variable, braked: bool) -> Expression:
        if rule == "journal-ratio":
            return axle_loads.by_journal_ratio(at, curving, force)
        load = given("braking.braked_share", "k_b") * axle_load / 2 if braked else axle_load / 2
        return _coefficient(sheet, case, "torque") * load * at.R

    braking, label = case.braking, "Torque between the wheels"
    if braking.type == "none":
        formula = (
            _coefficient(sheet, case, "torque") * axle_load / 2 * at.R
            if braking.torque_share == "standard"
            else 0.0
        )
        drives = [Drive("running", sheet.result("axle_torque", "T", formula, "N*m", label))]
    elif braking.type == "disc":
        rubbing = given("braking.clamp_force", "F_f") * given("braking.pad_friction", "Γ")
        rubbing = sheet.step("disc_force", "F_d", rubbing, "N", "Friction force on each disc")
        force = sheet.result(
            "brake_force",
            "F",
            2 * rubbing * given("braking.friction_radius", "R_b") / at.R,
            "N",
            "Brake force",
        )
        T = sheet.result(
            "axle_torque", "T", torque(braking.torque_share, force, True), "N*m", label
        )
        drives = [
            axle_loads.on_discs(sheet, at, rubbing, force, given("braking.disc_spacing", "l_d"), T)
        ]
    else:
        force = given("braking.force_per_wheelset", "F")
        T = sheet.result(
            "axle_torque", "T", torque(braking.torque_share, force, True), "N*m", label
        )
        drives = [axle_loads.at_the_rails(sheet, at, "braking", force, T)]
    if braking.type != "none":
        sheet.check("adhesion", "Brake force against adhesion", force, grip)

    seat_torque = drives[0].torque
    if case.traction:
        sheet.section("Traction", METHOD)
        force = given("traction.force_per_wheelset", "F_t")
        T = sheet.result(
            "traction_torque",
            "T_t",
            torque(case.traction.torque_share, force, False),
            "N*m",
            f"{label}, in traction",
        )
        drives.append(axle_loads.at_the_rails(sheet, at, "traction", force, T))
        sheet.check("traction_adhesion", "Tractive force against adhesion", force, grip)
        seat_torque = sheet.step(
            "seat_torque", "T_s", greatest(seat_torque, T), "N*m", "Torque on the seat"
        )
    elif case.vehicle.role == "powered":
        sheet.not_checked.append("Traction: give traction.force_per_wheelset.")
    if braking.type == "none":
        sheet.not_checked.append("Braking: the case has no brake.")

    beams = [Beam(at, curving, each) for each in drives]
    sheet.section("Moments just inside the first wheel", METHOD)
    Mx = sheet.result(
        "moment_vertical",
        "M_x",
        beams[0].vertical(at.first_wheel),
        "N*m",
        "Vertical bending moment",
    )
    Mz = sheet.result(
        "moment_horizontal",
        "M_z",
        beams[0].horizontal(at.first_wheel),
        "N*m",
        "Horizontal bending moment",
    )
    sheet.result(
        "moment_resultant",
        "M_R",
        axle_loads.resultant(Mx, Mz, drives[0].torque),
        "N*m",
        "Resultant moment",
    )
    return Loads(beams, seat_torque, speed)


def slip_under_rail_forces(sheet: Sheet, joint: Joint, beams: Sequence[Beam]) -> None:
    """A seat carries its own wheel's forces, which the torque between the wheels does not show."""
    sheet.section("Slip under the rail's forces", "Coulomb friction, even over the seat")
    at, loads, d = beams[0].at, beams[0].loads, joint.diameter
    at_rails = [abs(F) * at.R for beam in beams for F in beam.drive.along_the_rails]
    T = sheet.step(
        "wheel_torque",
        "T_w",
        greatest(joint.torque, *at_rails),
        "N*m",
        "Greatest torque on a wheel",
    )
    carried = sqrt((2 * T / d) ** 2 + greatest(loads.Y1, loads.Y2) ** 2)
    required = sheet.result(
        "pressure_required_by_rail", "p_req,rail",
        joint.slip_safety * carried / (PI * d * joint.length * joint.friction),
        "MPa", "Pressure required by a wheel's torque and lateral force",
    )  # fmt: skip
    label = f"Slip under a wheel's torque and lateral force, safety {joint.slip_safety.value:g}"
    sheet.check(
        "slip_rail_forces", label, required, sheet.steps["pressure_least"], "The wheel is loose."
    )


def side_name(beam: Beam, wheel: int) -> str:
    """It starts the names of what FEM finds for one seat in one load case."""
    return f"{beam.drive.name}_wheel_{wheel}"


def _coefficient(sheet: Sheet, case: Wheelset, key: str) -> Variable:
    trailing = case.vehicle.role == "trailing" and key in _TRAILING
    if getattr(case.coefficients, key) is None:
        usual = _TRAILING[key] if trailing else _POWERED[key]
        case = case.model_copy(
            update={"coefficients": case.coefficients.model_copy(update={key: usual})}
        )
        caution = (
            "The force coefficients of a trailing axle are unconfirmed: check them against EN "
            "13103-1."
        )
        if trailing and caution not in sheet.cautions:
            sheet.cautions.append(caution)
    return givens(sheet, case)(f"coefficients.{key}", _SYMBOLS[key])
