"""One cheek of a disc as a slab, insulated behind, under a flux that falls linearly to zero.

In units of q₀ s/k, at the share τ of a stop whose Fourier number is Fo, the mean has risen by
Fo (τ − τ²/2). The surface exceeds the mean by the cosine series, with λ = n² π² Fo:

    Σ 2/(n² π²) [1 − τ − exp(−λ τ) + (1 − exp(−λ τ))/λ]
"""

import math
from dataclasses import dataclass

import numpy as np

from proofstress.arrays import Floats
from proofstress.handcalc.expression import PI, Function, Variable
from proofstress.handcalc.sheet import Sheet

_SHARES = np.linspace(0, 1, 161)[1:] ** 2


def mean_rise(fourier: float, shares: Floats) -> Floats:
    return np.asarray(fourier * (shares - shares**2 / 2))


def excess(fourier: float, shares: Floats) -> Floats:
    """The part that does not die away is summed in closed form: Σ 2/(n² π²) = 1/3."""
    squares = (math.pi * np.arange(1, 61 + min(int(25 / math.sqrt(fourier)), 5000))) ** 2
    dying = np.exp(-np.outer(shares, fourier * squares))
    return np.asarray(
        (1 - shares) / 3 + ((1 - dying) / (fourier * squares) - dying) @ (2 / squares)
    )


def greatest_surface(fourier: float) -> float:
    return float(np.max(mean_rise(fourier, _SHARES) + excess(fourier, _SHARES)))


def greatest_excess(fourier: float) -> float:
    return float(np.max(excess(fourier, _SHARES)))


@dataclass(frozen=True)
class Cheek:
    outer_diameter: Variable
    inner_diameter: Variable
    thickness: Variable
    heat_share: Variable
    density: Variable
    specific_heat: Variable
    conductivity: Variable
    modulus: Variable
    poisson: Variable
    expansion: Variable


def heat(sheet: Sheet, cheek: Cheek) -> None:
    sheet.section("Heat of one stop", "One cheek as a slab, insulated behind")
    E, n, ts = (sheet.steps[each] for each in ("kinetic_energy", "disc_count", "stop_time"))
    s, k, rho, c = cheek.thickness, cheek.conductivity, cheek.density, cheek.specific_heat
    Q = sheet.step("heat_per_face", "Q", cheek.heat_share * E / (2 * n), "J", "Heat into each face")
    A = sheet.step(
        "rubbed_area",
        "A",
        PI * (cheek.outer_diameter**2 - cheek.inner_diameter**2) / 4,
        "mm^2",
        "Rubbed area of a face",
    )
    q0 = sheet.step("heat_flux", "q_0", 2 * Q / (A * ts), "W/mm^2", "Flux at the start")
    sheet.result(
        "cheek_temperature_rise",
        "ΔT_m",
        Q / (rho * c * A * s),
        "K",
        "Mean rise of a cheek, after the stop",
    )
    Fo = sheet.step(
        "fourier_number", "Fo", k * ts / (rho * c * s**2), "1", "Fourier number of the stop"
    )
    series = "The slab's cosine series, at its greatest during the stop"
    surface = q0 * s / k * Function("surface", (Fo,), greatest_surface)
    sheet.result(
        "surface_temperature_rise", "ΔT_s", surface, "K", "Greatest rise of the surface", series
    )
    over = q0 * s / k * Function("excess", (Fo,), greatest_excess)
    over = sheet.step(
        "surface_excess", "ΔT_e", over, "K", "Greatest excess of the surface over the mean", series
    )
    stress = -(cheek.modulus * cheek.expansion / (1 - cheek.poisson) * over)
    sheet.result("surface_thermal_stress", "σ_T", stress, "MPa", "Thermal stress in the surface")
