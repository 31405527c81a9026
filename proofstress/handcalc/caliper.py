"""A caliper's body as a C-shaped frame of rectangular beams."""

from dataclasses import dataclass

from proofstress.handcalc.expression import Variable, call, greatest
from proofstress.handcalc.sheet import Sheet


@dataclass(frozen=True)
class Frame:
    length: Variable
    piston_leg: Variable
    reaction_leg: Variable
    bridge: Variable
    throat_width: Variable
    throat_depth: Variable
    axis_height: Variable
    fillet: Variable
    modulus: Variable
    poisson: Variable


def stresses(sheet: Sheet, frame: Frame, F: Variable) -> Variable | None:
    """The peak stress. A sharp corner has none."""
    sheet.section("Bridge of the caliper", "Straight beam under tension and bending")
    L, t = frame.length, frame.bridge
    a = sheet.step(
        "arm", "a", frame.throat_depth - frame.axis_height, "mm", "Arm of the clamp force"
    )
    membrane = sheet.result(
        "bridge_membrane_stress", "σ_m", F / (L * t), "MPa", "Bridge, membrane stress"
    )
    bending = sheet.result(
        "bridge_bending_stress", "σ_b", 6 * F * (a + t / 2) / (L * t**2),
        "MPa", "Bridge, bending stress",
    )  # fmt: skip
    if not frame.fillet.value:
        return None

    sheet.section(
        "Fillets of the caliper", "Winkler's curved beam, with the fillet as its inner radius"
    )
    K = _curved_beam(sheet, "bridge", "b", t, frame.fillet)
    from_bridge = sheet.step(
        "bridge_corner_stress", "σ_c", K * bending + membrane,
        "MPa", "Stress in the bridge at a corner",
    )  # fmt: skip
    fillets = []
    for name, h in (("piston", frame.piston_leg), ("reaction", frame.reaction_leg)):
        K = _curved_beam(sheet, f"{name}_leg", name[0], h, frame.fillet)
        stress = greatest(from_bridge, K * 6 * F * a / (L * h**2))
        label = f"Stress in the {name} leg's fillet"
        fillets.append(sheet.result(f"{name}_fillet_stress", f"σ_{name[0]}", stress, "MPa", label))
    return sheet.result("peak_stress", "σ_max", greatest(*fillets), "MPa", "Peak stress")


def _curved_beam(sheet: Sheet, name: str, index: str, h: Variable, r: Variable) -> Variable:
    """The bending stress on the inside, over that of a straight beam of depth h."""
    title = name.replace("_", " ").capitalize()
    neutral = sheet.step(
        f"{name}_neutral_radius", f"r_n,{index}", h / call("ln", 1 + h / r),
        "mm", f"{title}: neutral radius",
    )  # fmt: skip
    factor = h * (neutral - r) / (6 * r * (r + h / 2 - neutral))
    return sheet.step(f"{name}_factor", f"K_{index}", factor, "1", f"{title}: curved-beam factor")


def spread(sheet: Sheet, frame: Frame, F: Variable) -> Variable:
    sheet.section("Spread of the caliper", "Castigliano, on a frame with rigid corners")
    L, t, E, nu, a = frame.length, frame.bridge, frame.modulus, frame.poisson, sheet.steps["arm"]
    legs = {"piston": frame.piston_leg, "reaction": frame.reaction_leg}
    b = sheet.step(
        "bridge_span", "b", frame.throat_width + (frame.piston_leg + frame.reaction_leg) / 2,
        "mm", "Span between the legs' centre lines",
    )  # fmt: skip
    of_bridge = sheet.step(
        "bridge_spread", "δ_b", F * b / (E * L * t) * (12 * (a + t / 2) ** 2 / t**2 + 1),
        "mm", "Bridge: bending and stretch",
    )  # fmt: skip
    of_piston_leg, of_reaction_leg = (
        sheet.step(
            f"{name}_leg_spread", f"δ_{name[0]}",
            F * a / (E * L * h) * (4 * a**2 / h**2 + 2.4 * (1 + nu)),
            "mm", f"{name.title()} leg: bending and shear",
        )
        for name, h in legs.items()
    )  # fmt: skip
    total = of_bridge + of_piston_leg + of_reaction_leg
    return sheet.result("throat_spread", "δ", total, "mm", "Spread of the throat")
