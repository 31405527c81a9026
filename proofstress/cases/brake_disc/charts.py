"""The figures of a brake disc that need no mesh."""

import numpy as np

from proofstress.cases.press_fit.shape import Shape
from proofstress.figures.records import Chart, Curve, Diameter, Sketch, Width
from proofstress.geometry.disc import Disc
from proofstress.geometry.rings import tube
from proofstress.handcalc import slab
from proofstress.handcalc.sheet import Sheet
from proofstress.units import figure


def sketch(disc: Disc, seat: Shape) -> Sketch:
    back, face = disc.heights
    cheeks = [
        tube(2 * disc.inner, 2 * disc.outer, *ends) for ends in ((back, face), (-face, -back))
    ]
    lug = tube(
        2 * disc.lug.start - disc.lug.width, 2 * disc.lug.end, -disc.lug.height, disc.lug.height
    )
    diameters = [
        Diameter((r, z), f"Ø{figure(2 * r, 5)}")
        for r, z in ((disc.outer, face), (disc.inner, face), (disc.lug.start, 0))
    ]
    widths = [
        Width(((disc.outer, -face), (disc.outer, face)), 1.14 * disc.outer, figure(2 * face)),
        Width(((disc.outer, back), (disc.outer, face)), 1.05 * disc.outer, figure(face - back)),
    ]
    caption = "Half section of the cheeks and the hub, in mm. The dashed outline is that of a lug."
    return Sketch(
        "disc_sketch",
        "Geometry",
        caption,
        [*cheeks, seat.seat.hub],
        diameters,
        widths,
        [lug],
        kinds=(0, 0, 1),
    )


def temperatures(sheet: Sheet) -> Chart:
    fourier, time, final = sheet.values(["fourier_number", "stop_time", "cheek_temperature_rise"])
    shares = np.linspace(0, 1, 61) ** 2
    mean = slab.mean_rise(fourier, shares)
    surface = mean + np.r_[0, slab.excess(fourier, shares[1:])]
    curves = [
        Curve(f"Slab, {name}", time * shares, 2 * final / fourier * each, colour, "dashed")
        for colour, (name, each) in enumerate((("surface", surface), ("mean", mean)))
    ]
    return Chart(
        "temperatures",
        "Curves",
        "Warming of a cheek during the first stop.",
        "Time, s",
        "Rise in temperature, K",
        curves,
    )
