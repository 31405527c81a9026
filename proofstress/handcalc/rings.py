"""The radial give of a hub of concentric rings, each an annulus in plane stress.

Radial displacement, and radial force per unit of circumference, carry across each step.
"""

from dataclasses import dataclass

from proofstress.handcalc.expression import Expression, Variable
from proofstress.handcalc.joint import Joint
from proofstress.handcalc.sheet import Sheet

GIVE = "mm^2/N"  # radial displacement per force per unit of circumference


@dataclass(frozen=True)
class Give:
    """Of one ring, with all the rings outside it attached."""

    bore: Variable
    across: Variable | None = None  # of its bore under force on its rim; the last ring has none
    at_the_step: Expression | None = None  # of its rim and the next ring's bore together


def gives(sheet: Sheet, joint: Joint) -> list[Give]:
    """From the bore outwards."""
    sheet.section("Give of the hub", "Annuli in plane stress, joined at each step")
    bores = [joint.diameter, *(ring.outer_diameter for ring in joint.rings)]
    nu, E, found = joint.hub.poisson, joint.hub.modulus, list[Give]()
    for index, ring in reversed(list(enumerate(joint.rings))):
        a, b, t, number = bores[index], ring.outer_diameter, ring.width, index + 1
        name, title, G = f"ring_{number}", f"Ring {number}", (b**2 + a**2) / (b**2 - a**2)
        give = sheet.step(
            f"{name}_bore_give", f"f_i{number}", a / (2 * E * t) * (G + nu),
            GIVE, f"{title} alone: give of its bore",
        )  # fmt: skip
        if not found:
            found.append(Give(give))
            continue
        rim_give = sheet.step(
            f"{name}_rim_give", f"f_o{number}", b / (2 * E * t) * (G - nu),
            GIVE, f"{title} alone: give of its rim",
        )  # fmt: skip
        across = sheet.step(
            f"{name}_cross_give", f"f_x{number}", a * b**2 / (E * t * (b**2 - a**2)),
            GIVE, f"{title} alone: give of its bore under force on its rim",
        )  # fmt: skip
        at_the_step = rim_give + found[0].bore
        joined = sheet.step(
            f"{name}_give", f"f_{number}", give - a / b * across**2 / at_the_step,
            GIVE, f"{title} with those outside it: give of the bore",
        )  # fmt: skip
        found.insert(0, Give(joined, across, at_the_step))
    return found
