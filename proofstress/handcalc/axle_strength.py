"""Stresses and fatigue limits of a railway axle."""

from dataclasses import dataclass

from proofstress.handcalc.expression import PI, Expression, Term, Variable, sqrt
from proofstress.handcalc.sheet import Sheet


@dataclass(frozen=True)
class Grade:
    """Fatigue strengths in MPa, and safety factors. The standard's text was not at hand."""

    figures: dict[str, float]
    unconfirmed: tuple[str, ...]
    yield_strength: float  # the least of a steel of this grade


_KEYS = "body", "solid_seat", "hollow_seat", "hollow_journal", "bore", "trailing", "powered", "gear"
GRADES = {
    "EA4T": Grade(
        dict(zip(_KEYS, (240, 145, 132, 113, 96, 1.33, 1.44, 1.66), strict=True)),
        ("solid_seat", "powered", "gear"),
        420,
    ),
    "EA1N": Grade(
        dict(zip(_KEYS, (200, 120, 110, 94, 80, 1.2, 1.3, 1.5), strict=True)), _KEYS, 320
    ),
}


def concentration(r: Variable, d: Variable, D: Variable) -> Expression:
    """Of a transition of radius r from d up to D."""
    X, Y = r / d, D / d
    return 1 + (4 - Y) * (Y - 1) / (5 * (10 * X) ** (2.5 * X + 1.5 - 0.5 * Y))


def bending(moment: Term, at: Variable, d: Variable, d0: Variable) -> Expression:
    """On the diameter `at`."""
    return 32 * moment * at / (PI * (d**4 - d0**4)) if d0.value else 32 * moment / (PI * d**3)


def at_the_seat(
    sheet: Sheet, Mx: Variable, Mz: Variable, T: Variable, d: Variable, d0: Variable
) -> list[Variable]:
    """The combined stresses. The sheet must hold the press fit."""
    sheet.section("Stress at the wheel seat", "Beam theory, with the hoop stress of the fit")
    I_x = sheet.step(
        "seat_second_moment", "I", PI * (d**4 - d0**4) / 64, "mm^4", "Second moment of area"
    )
    hoops: dict[str, tuple[Variable, Expression]] = {
        "seat": (d, -(sheet.steps["pressure_max"] * sheet.steps["shaft_factor"]))
    }
    if d0.value:
        hoops["bore"] = d0, sheet.steps["shaft_bore_hoop_stress"]
    combined = []
    for name, (diameter, hoop) in hoops.items():
        mark = name[0]
        sigma = sheet.result(
            f"{name}_bending_stress", f"σ_b{mark}", sqrt(Mx**2 + Mz**2) * diameter / (2 * I_x),
            "MPa", f"Bending stress at the {name}",
        )  # fmt: skip
        tau = sheet.result(
            f"{name}_torsion_stress",
            f"τ_{mark}",
            T * diameter / (4 * I_x),
            "MPa",
            f"Torsion stress at the {name}",
        )
        formula = sqrt((sigma - hoop) ** 2 + 3 * tau**2)
        combined.append(
            sheet.result(
                f"{name}_combined_stress",
                f"σ_c{mark}",
                formula,
                "MPa",
                f"Combined stress at the {name}",
            )
        )
    return combined
