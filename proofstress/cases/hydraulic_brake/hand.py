"""Write a hydraulic brake onto a calculation sheet."""

from proofstress.cases.hydraulic_brake.schema import HydraulicBrake, Thread, Weld
from proofstress.handcalc import hydraulics, threads, welds
from proofstress.handcalc.expression import PI
from proofstress.handcalc.sheet import Sheet
from proofstress.inputs.givens import givens


def calculate(sheet: Sheet, case: HydraulicBrake) -> tuple[hydraulics.Brake, hydraulics.Greatest]:
    given = givens(sheet, case)
    compression = given("trigger.spring_compression", "s")
    has_max = case.trigger.spring_compression_max
    brake = hydraulics.Brake(
        mass=given("sled.mass", "m"),
        speed=given("sled.speed", "v"),
        track=given("sled.track_length", "l_t"),
        safety=given("sled.distance_safety", "k"),
        pistons=given("pistons.count", "n"),
        piston_diameter=given("pistons.diameter", "d_p"),
        friction=given("pad.friction", "f"),
        clearance=given("pad.clearance", "e"),
        trigger_diameter=given("trigger.piston_diameter", "d_t"),
        rod_diameter=given("trigger.rod_diameter", "d_rod"),
        stroke=given("trigger.stroke", "x_t"),
        rate=given("trigger.spring_rate", "c"),
        compression=compression,
        compression_max=given("trigger.spring_compression_max", "s_max")
        if has_max
        else compression,
        release_diameter=given("release.piston_diameter", "d_r"),
    )
    hydraulics.stopping(sheet, brake)
    greatest = hydraulics.greatest(sheet, brake)
    if case.pad.set_clearance is not None:
        _clearance(sheet, case, brake)
    for name in ("trigger", "release"):
        _tube(sheet, case, name, greatest)
    for name, thread in case.threads.items():
        _thread(sheet, case, name, thread, greatest)
    for name, weld in case.welds.items():
        _weld(sheet, case, name, weld, greatest)
    return brake, greatest


def _clearance(sheet: Sheet, case: HydraulicBrake, brake: hydraulics.Brake) -> None:
    """The formulas close `pad.clearance`, so the pads must be within it at least for one stop."""
    given = givens(sheet, case)
    reached = set_to = given("pad.set_clearance", "e_0")
    if case.pad.wear_rate:
        symbols = {"wear_rate": "w_r", "length": "l_p", "height": "h"}
        sizes = (given(f"pad.{key}", each) for key, each in symbols.items())
        hydraulics.wear(sheet, brake, set_to, *sizes)
        reached = sheet.step(
            "clearance_after_a_stop", "e_1", set_to + sheet.steps["wear_per_stop"],
            "mm", "Clearance after one stop",
        )  # fmt: skip
    if reached.value:
        label = "Clearance of the pads against the most allowed"
        sheet.check("pad_clearance", label, reached, brake.clearance, "No clearance is allowed.")


def _tube(sheet: Sheet, case: HydraulicBrake, name: str, greatest: hydraulics.Greatest) -> None:
    if not (getattr(case, name).outer_diameter and case.criteria.yield_strength):
        sheet.not_checked.append(
            f"The {name}'s tube: it needs {name}.outer_diameter and criteria.yield_strength."
        )
        return
    given = givens(sheet, case)
    outer = given(f"{name}.outer_diameter", f"D_{name[0]}")
    bore = given(f"{name}.piston_diameter", f"d_{name[0]}")
    stress = hydraulics.tube(sheet, name, greatest.pressure, outer, bore)
    limit = given("criteria.yield_strength", "R_e") / given("criteria.yield_safety", "S")
    allowed = sheet.step(f"{name}_tube_allowed", "σ_allowed", limit, "MPa", "Allowed stress")
    sheet.check(f"{name}_tube", f"Tube of the {name}, against yield", stress, allowed)


def _thread(
    sheet: Sheet, case: HydraulicBrake, name: str, thread: Thread, greatest: hydraulics.Greatest
) -> None:
    key = f"threads.{name}"
    given = givens(sheet, thread, f"{key}.")
    sheet.section(
        f"Thread {name}, {thread.size}", "Even pressure on the flanks of ten turns at most"
    )
    sizes = threads.dimensions(sheet, key, threads.parse_thread(thread.size))
    if thread.load == "cap":
        on_cap = greatest.pressure * PI * sizes[0] ** 2 / 4
        force = sheet.step(f"{key}.force", "F", on_cap, "N", "Force on the cap")
    else:
        force = getattr(greatest, thread.load)
    pressure = threads.flank_pressure(sheet, key, sizes, given("length", "l_e"), force)
    if thread.allowed_pressure:
        allowed = given("allowed_pressure", "p_allowed")
    else:
        allowed = givens(sheet, case)("criteria.thread_pressure", "p_allowed")
    sheet.check(key, f"Thread {name}, flank pressure", pressure, allowed)


def _weld(
    sheet: Sheet, case: HydraulicBrake, name: str, weld: Weld, greatest: hydraulics.Greatest
) -> None:
    key, force = f"welds.{name}", getattr(greatest, weld.load)
    given, of_case = givens(sheet, weld, f"{key}."), givens(sheet, case)
    sheet.section(f"Weld {name}, {weld.type}", welds.SOURCE)
    if weld.type == "slot":
        sizes = given("count", "n_w"), given("length", "l_w"), given("plate_thickness", "t_w")
        formula, share = welds.slot(sheet, key, force, *sizes)
    elif weld.type == "fillet":
        formula, share = welds.fillet(force, given("throat", "a_w"), given("length", "l_w"))
    else:
        outer = of_case(f"{weld.load}.outer_diameter", f"D_{weld.load[0]}")
        bore = of_case(f"{weld.load}.piston_diameter", f"d_{weld.load[0]}")
        if weld.type == "butt-axial":
            formula, share = welds.butt_axial(sheet, key, force, outer, bore)
        else:
            formula, share = welds.butt_vessel(sheet, key, greatest.pressure, outer, bore)
    stress = sheet.result(f"{key}.stress", "σ_w", formula, "MPa", f"Stress in weld {name}")
    limit = (
        share * of_case("criteria.yield_strength", "R_e") / of_case("criteria.yield_safety", "S")
    )
    allowed = sheet.step(f"{key}.allowed", "σ_allowed", limit, "MPa", "Allowed stress")
    sheet.check(key, f"Weld {name}", stress, allowed)
