"""The interference of a fit, on the diameter, and what is left of it after assembly."""

from dataclasses import dataclass
from typing import Literal

from proofstress.handcalc import iso286
from proofstress.handcalc.expression import Term, Variable
from proofstress.handcalc.sheet import Sheet
from proofstress.units import size_of

Smoothing = Literal["ra", "din-7190-2017", "din-7190-2001", "none"]

_SMOOTHING = {
    "ra": (5.5, "Ra", "Customary rule for pressed fits"),
    "din-7190-2017": (0.4, "Rz", "DIN 7190-1:2017 (factor unconfirmed)"),
    "din-7190-2001": (0.8, "Rz", "DIN 7190, earlier edition (factor unconfirmed)"),
}


@dataclass(frozen=True)
class Interference:
    least: Variable
    largest: Variable
    smoothing: Variable


def iso_band(sheet: Sheet, fit: iso286.Fit) -> tuple[Term, Term]:
    """The least and the largest interference of an ISO fit."""
    sheet.section("Interference", f"ISO 286, {fit.designation}")

    def deviation(name: str, symbol: str, microns: float, label: str) -> Variable:
        return sheet.step(name, symbol, microns * size_of("um"), "um", label)

    hole, shaft = fit.hole, fit.shaft
    ES = deviation("hole_upper_deviation", "ES", hole.upper, f"Hole {hole.name}, upper deviation")
    EI = deviation("hole_lower_deviation", "EI", hole.lower, f"Hole {hole.name}, lower deviation")
    es = deviation(
        "shaft_upper_deviation", "es", shaft.upper, f"Shaft {shaft.name}, upper deviation"
    )
    ei = deviation(
        "shaft_lower_deviation", "ei", shaft.lower, f"Shaft {shaft.name}, lower deviation"
    )
    return ei - ES, es - EI


def given_band(sheet: Sheet, least: float, largest: float) -> tuple[Term, Term]:
    sheet.section("Interference", "Given in the case")
    return least, largest


def interference(
    sheet: Sheet, band: tuple[Term, Term], rule: Smoothing, roughness: tuple[float, float]
) -> Interference:
    """`roughness` is that of shaft and hub: Ra or Rz, as the rule needs."""
    least = sheet.result("interference_min", "U_min", band[0], "um", "Least interference")
    largest = sheet.result("interference_max", "U_max", band[1], "um", "Largest interference")
    loss: Term = 0.0
    source = "No smoothing"
    if rule != "none":
        factor, R, source = _SMOOTHING[rule]
        key = f"fit.roughness_{R.lower()}"
        shaft = sheet.given(f"{key}.shaft", f"{R}_s", roughness[0], "um", "Roughness of the shaft")
        hub = sheet.given(f"{key}.hub", f"{R}_h", roughness[1], "um", "Roughness of the hub")
        loss = factor * (shaft + hub)
    smoothing = sheet.result("smoothing_loss", "w", loss, "um", "Smoothing loss", source)
    return Interference(least, largest, smoothing)
