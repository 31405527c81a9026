"""Nominal stress in a section of a solid of revolution. No notch counts."""

from typing import Literal

from proofstress.handcalc.expression import PI, Expression, Term, sqrt

Measure = Literal["von Mises stress", "principal stress", "compression"]


def annulus(D: Expression, d: Expression, T: Term, F: Term, M: Term) -> tuple[Expression, ...]:
    """Axial, bending and torsion stress at the surface of a plane section."""
    return (
        4 * F / (PI * (D**2 - d**2)),
        32 * M * D / (PI * (D**4 - d**4)),
        16 * T * D / (PI * (D**4 - d**4)),
    )


def cylinder(D: Expression, t: Expression, T: Term, F: Expression, M: Term) -> Expression:
    """Mean shear through a cylindrical section, on the side where bending adds to the force."""
    along = abs(F) + 4 * M / D if M else F
    return sqrt((2 * T / D) ** 2 + along**2) / (PI * D * t)


def combined(
    measure: Measure, axial: Expression, bending: Expression, shear: Expression
) -> Expression:
    """On the worse side of the section. `bending` is a magnitude."""
    if measure == "von Mises stress":
        return sqrt((abs(axial) + bending) ** 2 + 3 * shear**2)
    normal = bending + axial if measure == "principal stress" else bending - axial
    return normal / 2 + sqrt((normal / 2) ** 2 + shear**2)


def of_shear(measure: Measure, shear: Expression) -> Expression:
    return sqrt(3) * shear if measure == "von Mises stress" else shear
