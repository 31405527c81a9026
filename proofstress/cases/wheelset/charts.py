"""The figures of a wheelset that need no mesh, and over which FEM's curves are laid."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.press_fit import PressFitAnalysis
from proofstress.cases.wheelset.fatigue import pressing_band
from proofstress.cases.wheelset.shape import AxleShape
from proofstress.figures.records import Band, Chart, Curve, Diameter, Figure, Sketch, Width
from proofstress.handcalc.axle_loads import Beam
from proofstress.units import figure

_ALONG = "Distance y from the more loaded journal, mm"


def by_hand(shape: AxleShape, beams: Sequence[Beam], fit: PressFitAnalysis) -> list[Figure]:
    drawn = [
        _sketch(shape, fit),
        *(_moments(shape, each) for each in beams),
        stresses(shape, beams[0]),
    ]
    return [*drawn, pressing(fit)] if fit.case.fit.assembly == "press" else drawn


def _sketch(shape: AxleShape, fit: PressFitAnalysis) -> Sketch:
    seat, axle = fit.shape.seat, shape.case.axle
    z = [y - shape.origin for y in shape.borders]
    widths = [
        Width(((axle.bore / 2, a), (axle.bore / 2, b)), -0.04 * (z[-1] - z[0]), figure(b - a, 5))
        for a, b in pairwise(z)
    ]
    points = {each.diameter: end for each, end in zip(axle.segments, z[1:], strict=True)}
    points |= {
        ring.outer_diameter: ring.width / 2
        for ring in fit.shape.rings
        if not shape.case.wheel.profile
    }
    points |= {axle.bore: z[-1]} if axle.bore else {}
    diameters = [Diameter((d / 2, at), f"Ø{figure(d, 5)}") for d, at in points.items()]
    caption = (
        "The axle from one end to its middle, with its wheel, in mm. Segments count from the left."
    )
    return Sketch("sketch", "Geometry", caption, (seat.hub, seat.shaft), diameters, widths)


def _places(shape: AxleShape, beam: Beam) -> Floats:
    span = 2 * shape.borders[-1]
    marked = np.array([*beam.places, *shape.borders, *(span - y for y in shape.borders)])
    return np.unique(np.r_[np.linspace(0, span, 80), marked - 1e-3, marked + 1e-3])


def _seats(shape: AxleShape) -> Band:
    span, (low, high) = 2 * shape.borders[-1], shape.borders[shape.seat : shape.seat + 2]
    return Band("Wheel seats", [(low, high), (span - high, span - low)])


def _moments(shape: AxleShape, beam: Beam) -> Chart:
    y, name = _places(shape, beam), beam.drive.name
    moments = np.array([beam.moments(each) for each in y]).T / 1e6
    series = zip(
        ("Resultant", "Vertical", "Horizontal", "Torque"),
        (np.linalg.norm(moments, axis=0), *moments),
        strict=True,
    )
    curves = [
        Curve(label, y, each, n, "dashed" if n else "solid")
        for n, (label, each) in enumerate(series)
    ]
    return Chart(
        f"moments_{name}",
        "Curves",
        f"Moments along the axle in a curve, for the load case {name}.",
        _ALONG,
        "Moment, kN·m",
        curves,
        bands=[_seats(shape)],
    )


def stresses(shape: AxleShape, beam: Beam) -> Chart:
    axle, y, half = shape.case.axle, _places(shape, beam), shape.borders[-1]
    index = np.searchsorted(shape.borders[1:-1], half - np.abs(y - half))
    d = np.array([each.diameter for each in axle.segments])[index]
    slope = (
        np.array([math.hypot(*beam.moments(each)[:2]) for each in y])
        * 32
        / (math.pi * (d**4 - axle.bore**4))
    )
    curves = [
        Curve("Beam, surface", y, slope * d, 0, "dashed"),
        Curve("Beam, bore", y, slope * axle.bore, 1, "dashed"),
    ]
    caption = "Amplitude of the bending stress along the axle."
    return Chart(
        "stress_along_axle",
        "Curves",
        caption,
        _ALONG,
        "Stress amplitude, MPa",
        curves[: 1 + bool(axle.bore)],
        bands=[_seats(shape)],
    )


def pressing(fit: PressFitAnalysis) -> Chart:
    hand, length = fit.hand, fit.shape.seat.length
    travel, slope = (
        np.array([0.0, length]),
        fit.case.fit.friction * math.pi * fit.case.shaft.diameter / 1e3,
    )
    ends = {"largest": hand.rest.largest.value, "least": hand.rest.least.value}
    curves = [
        Curve(f"Lamé, {end} interference", travel, slope * p * travel, n, "dashed")
        for n, (end, p) in enumerate(ends.items())
    ]
    band = np.array(pressing_band(fit.case.shaft.diameter)) / 1e3
    advice = Curve(
        "Advised final force (unconfirmed)",
        length * np.array([0.8, 1.05, np.nan] * 2),
        np.repeat(band, 3),
        2,
        "dotted",
    )
    return Chart(
        "pressing",
        "Curves",
        "Pressing force against travel.",
        "Travel, mm",
        "Force, kN",
        [*curves, advice],
    )
