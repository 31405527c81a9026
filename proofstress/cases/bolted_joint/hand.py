"""Write a circle of bolts onto a calculation sheet, and draw its joint diagram."""

import math

import numpy as np

from proofstress.cases.bolted_joint.schema import Bolts
from proofstress.errors import require
from proofstress.figures.records import Chart, Curve, Mark
from proofstress.handcalc import bolts as formulas
from proofstress.handcalc.expression import Variable
from proofstress.handcalc.sheet import Sheet
from proofstress.handcalc.threads import parse_thread
from proofstress.inputs.givens import givens
from proofstress.inputs.material import Material

HEAD = formulas.HEAD


def pitch(bolts: Bolts) -> float:
    return bolts.circle_diameter * math.sin(math.pi / max(bolts.count, 2))


def calculate(
    sheet: Sheet,
    bolts: Bolts,
    plates: tuple[str, Material],
    torque: Variable,
    warming: Variable | None = None,
) -> None:
    """`plates` is a material with its key. `warming` holds unless the case gives its own."""
    thread, (table, material) = parse_thread(bolts.thread), plates
    require(
        "The bolt does not pass its hole",
        "the diameter of bolts.thread",
        thread.diameter,
        "bolts.hole_diameter",
        bolts.hole_diameter,
        0.02,
    )
    require(
        "The head does not cover the hole",
        "bolts.hole_diameter",
        bolts.hole_diameter,
        "1.4 × the diameter of bolts.thread",
        1.4 * thread.diameter,
    )
    require(
        "The holes overlap",
        "bolts.hole_diameter",
        bolts.hole_diameter,
        "the pitch of bolts.count on bolts.circle_diameter",
        pitch(bolts),
        1.0,
    )
    require(
        "The plates are smaller than the head",
        "1.6 × the diameter of bolts.thread",
        1.6 * thread.diameter,
        "bolts.plate_diameter",
        bolts.plate_diameter or math.inf,
    )
    given = givens(sheet, bolts, "bolts.")
    strength = formulas.YIELD_STRENGTHS[bolts.property_class]
    keys = {
        "count": "z",
        "circle_diameter": "d_b",
        "hole_diameter": "d_h",
        "clamp_length": "l_k",
        "loaded_length": "l_b",
    }
    keys |= {
        "joint_friction": "μ_j",
        "thread_friction": "μ_t",
        "head_friction": "μ_h",
        "preload_factor": "ψ",
        "youngs_modulus": "E_B",
    }
    figures = [given(*each) for each in keys.items()]
    figures.append(material.given(sheet, table, "youngs_modulus"))
    label = f"Yield strength of class {bolts.property_class}"
    figures += [
        sheet.given("bolts.property_class", "R_e,B", strength, "MPa", label),
        given("safety", "S_B"),
    ]
    joint = formulas.Bolts(thread, *figures)
    formulas.joint(sheet, joint, torque)
    if bolts.property_class != "10.9":
        sheet.cautions.append(f"The yield strength of class {bolts.property_class} is unconfirmed.")
    if bolts.loaded_length < bolts.clamp_length:
        sheet.cautions.append("bolts.loaded_length is less than bolts.clamp_length. Is that meant?")
    if bolts.plate_warming is not None or (bolts.bolt_warming is not None and warming is None):
        warming = sheet.given(
            "bolts.plate_warming", "ΔT_P", bolts.plate_warming or 0.0, "K", "Warming of the plates"
        )
    change = None
    if warming:
        own = warming if bolts.bolt_warming is None else given("bolt_warming", "ΔT_B")
        change = formulas.warming(
            sheet,
            joint,
            (material.given(sheet, table, "expansion"), warming),
            (given("expansion", "α_B"), own),
        )
        sheet.not_checked.append("Strength that the bolts lose when hot.")
    _bearing(sheet, joint, plates, formulas.limits(sheet, joint, change))
    sheet.not_checked.append(
        "The bolts' fatigue, stripping of their threads, and preload lost to embedding or to the "
        "scatter of tightening."
    )


def _bearing(
    sheet: Sheet, joint: formulas.Bolts, plates: tuple[str, Material], force: Variable
) -> None:
    table, material = plates
    if not material.strength:
        sheet.not_checked.append(f"Pressure under the bolts' heads: {table} has no strength.")
        return
    pressure = formulas.head_pressure(sheet, joint, force)
    # The metal around a head supports that under it: VDI 2230 allows about the tensile strength
    # or more (from memory).
    key = "tensile_strength" if material.tensile_strength else "yield_strength"
    limit = (
        material.compression_limit(sheet, table)
        if material.is_brittle
        else material.given(sheet, table, key)
    )
    allowed = sheet.step(
        "bolt_head_pressure_allowed", "p_allowed", limit,
        "MPa", "Allowed pressure under a head", "Assumed from the plates' strength",
    )  # fmt: skip
    sheet.check("bolt_head_pressure", "Plates, pressure under a bolt's head", pressure, allowed)


def joint_diagram(sheet: Sheet) -> Chart:
    C1, C2, Q0, Q1, Fb = (
        each / 1e3
        for each in sheet.values(
            [
                "bolt_stiffness",
                "plate_stiffness",
                "bolt_preload",
                "bolt_force",
                "bolt_clamp_required",
            ]
        )
    )
    preloaded, loaded, end = 1e3 * Q0 / C1, 1e3 * Q1 / C1, 1e3 * (Q0 / C1 + Q0 / C2)
    curves = [
        Curve("Bolt", np.array([0, loaded]), np.array([0, Q1]), 0),
        Curve("Plates", np.array([preloaded, end]), np.array([Q0, 0]), 1),
        Curve("Load", np.array([loaded, loaded]), np.array([Q1 - Fb, Q1]), 2, "dashed"),
    ]
    marks = [
        Mark((preloaded, Q0), f"Preload: {Q0:.4g} kN"),
        Mark((loaded, Q1), f"Bolt: {Q1:.4g} kN"),
        Mark((loaded, Q1 - Fb), f"Left on the plates: {Q1 - Fb:.4g} kN"),
    ]
    return Chart(
        "joint_diagram",
        "Curves",
        "Joint diagram of one bolt, by hand.",
        "Stretch of the bolt, µm",
        "Force, kN",
        curves,
        marks,
    )
