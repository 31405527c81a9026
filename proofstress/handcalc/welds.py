"""Nominal stress in welds. Each gives the stress, and the share of the allowed stress."""

from proofstress.handcalc.expression import PI, Expression, Variable, least, sqrt
from proofstress.handcalc.sheet import Sheet

SOURCE = "Nominal weld stress, with the factors of a published calculation (unconfirmed)"

Weld = tuple[Expression, float]


def slot(sheet: Sheet, key: str, F: Variable, n: Variable, length: Variable, t: Variable) -> Weld:
    extra = sheet.step(f"{key}.allowance", "b_0", 5.0, "mm", "Allowance on the slot's width")
    b = sheet.step(f"{key}.width", "b", least(1.5 * t + extra, 2 * t), "mm", "Width of a slot")
    return F / (0.7 * n * length * b), 0.65


def fillet(F: Variable, throat: Variable, length: Variable) -> Weld:
    return F / (throat * length), 0.75


def butt_axial(sheet: Sheet, key: str, F: Variable, outer: Variable, bore: Variable) -> Weld:
    A = sheet.step(
        f"{key}.section", "A", PI * (outer**2 - bore**2) / 4, "mm^2", "Section of the tube"
    )
    return F / (0.7 * A), 1.0


def butt_vessel(sheet: Sheet, key: str, p: Variable, outer: Variable, bore: Variable) -> Weld:
    s = sheet.step(f"{key}.wall", "s", (outer - bore) / 2, "mm", "Wall of the tube")
    h = sheet.step(f"{key}.hoop_stress", "σ_t", p * (outer - s) / (2 * s), "MPa", "Hoop stress")
    return sqrt((h / 1.4) ** 2 + (h / 0.9) ** 2 - h**2 / 1.26), 1.0
