"""How much pressure a fit loses at speed.

Each ring of the hub is a rotating annulus in plane stress. Radial displacement, and radial force
per unit of circumference, carry across each step. Working inwards from the rim gives the growth
of the bore and its give under that force. Adding up centrifugal force over the seat's area instead
ignores the hoop stress that carries most of it, and is several times too high.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from proofstress.handcalc.expression import Variable
from proofstress.handcalc.joint import HubRing, Joint, Part
from proofstress.handcalc.rings import Give
from proofstress.handcalc.sheet import Sheet


@dataclass(frozen=True)
class Spin:
    """Free radial growths per speed squared, and the pressure lost per speed squared."""

    hub_growth: Variable
    shaft_growth: Variable
    loss: Variable


def spin(sheet: Sheet, joint: Joint, shaft_factor: Variable, gives: Sequence[Give]) -> Spin:
    sheet.section("Spin", "Rotating annuli in plane stress, joined at each step")
    bores = [joint.diameter, *(ring.outer_diameter for ring in joint.rings)]
    outside = None
    for index in reversed(range(len(joint.rings))):
        outside = _ring(
            sheet, joint.hub, index + 1, bores[index], joint.rings[index], gives[index], outside
        )
    assert outside is not None
    assert joint.shaft.density is not None
    hub_growth, hub_give = outside, gives[0].bore

    d, d0, L = joint.diameter, joint.bore, joint.length
    rho, nu, E = joint.shaft.density, joint.shaft.poisson, joint.shaft.modulus
    shaft_growth = sheet.step(
        "shaft_growth", "g_s", rho * d * ((1 - nu) * d**2 + (3 + nu) * d0**2) / (32 * E),
        "mm*s^2", "Growth of the free shaft, per speed squared",
    )  # fmt: skip
    loss = sheet.step(
        "loss_per_speed_squared", "κ",
        (hub_growth - shaft_growth) / (hub_give * L + d * (shaft_factor - nu) / (2 * E)),
        "MPa*s^2", "Pressure lost, per speed squared",
    )  # fmt: skip
    return Spin(hub_growth, shaft_growth, loss)


def _ring(
    sheet: Sheet,
    hub: Part,
    number: int,
    bore: Variable,
    ring: HubRing,
    give: Give,
    outside: Variable | None,
) -> Variable:
    """Growth at this ring's bore, with all the rings outside it attached."""
    assert hub.density is not None
    rho, nu, E = hub.density, hub.poisson, hub.modulus
    a, b = bore, ring.outer_diameter
    name, title = f"ring_{number}", f"Ring {number}"

    growth = sheet.step(
        f"{name}_bore_growth", f"g_i{number}",
        rho * a * ((3 + nu) * b**2 + (1 - nu) * a**2) / (32 * E),
        "mm*s^2", f"{title} alone: growth of its bore, per speed squared",
    )  # fmt: skip
    if not (outside and give.across and give.at_the_step):
        return growth

    rim_growth = sheet.step(
        f"{name}_rim_growth", f"g_o{number}",
        rho * b * ((1 - nu) * b**2 + (3 + nu) * a**2) / (32 * E),
        "mm*s^2", f"{title} alone: growth of its rim, per speed squared",
    )  # fmt: skip
    return sheet.step(
        f"{name}_growth", f"g_{number}",
        growth + give.across * (outside - rim_growth) / give.at_the_step,
        "mm*s^2", f"{title} with those outside it: growth of the bore",
    )  # fmt: skip
