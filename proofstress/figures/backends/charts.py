"""Line charts, and maps over a seat."""

import math
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure as Canvas

from proofstress.figures.backends import palette, style
from proofstress.figures.records import Chart, Maps, Scale

_LINES: dict[str, dict[str, Any]] = {
    "solid": {"lw": 1.6},
    "dashed": {"lw": 1.3, "ls": (0, (5, 3))},
    "dotted": {"lw": 1.5, "ls": (0, (1, 2))},
    "points": {"ls": "none", "marker": "o", "ms": 6},
}


def chart(wanted: Chart) -> Canvas:
    canvas = style.canvas(4.1)
    axes = canvas.add_subplot(xlabel=wanted.x_label, ylabel=wanted.y_label)
    axes.grid(True)
    for curve in wanted.curves:
        colour = palette.colour(curve.colour)
        axes.plot(curve.x, curve.y, color=colour, label=curve.label, **_LINES[curve.style])
    for band, shade in zip(wanted.bands, ("#f6d9a8", "#c9ced6", "#bfe3d6"), strict=False):
        for start, end in band.ranges:
            axes.axvspan(start, end, color=shade, alpha=0.6, lw=0, label=band.label, zorder=0)
    if wanted.y_range:
        axes.set_ylim(wanted.y_range)
    style.point_out(axes, [(mark.point, mark.label) for mark in wanted.marks])
    style.legend(canvas)
    return canvas


def maps(wanted: Maps) -> Canvas:
    rows = math.ceil(len(wanted.panels) / 2)
    canvas, angles = style.canvas(2.7 * rows), np.r_[wanted.angles, 360]
    for axes, panel in zip(
        canvas.subplots(rows, 2, sharex=True, sharey=True).flat, wanted.panels, strict=False
    ):
        values = np.column_stack([panel.values, panel.values[:, 0]])
        axes.set(
            title=panel.label,
            xticks=range(0, 361, 90),
            xlim=(0, 360),
            xlabel="Angle θ, degrees",
            ylabel=f"z, {wanted.unit}",
        )
        axes.label_outer()
        if panel.kinds:
            colours = ListedColormap(["#bcd7ea", palette.colour(1), "#2b3440"][: len(panel.kinds)])
            drawn = axes.pcolormesh(
                angles, wanted.stations, values, cmap=colours, vmin=-0.5, vmax=colours.N - 0.5
            )
            canvas.colorbar(drawn, shrink=0.85, pad=0.02).set_ticks(
                range(colours.N), labels=panel.kinds
            )
        else:
            scale = Scale("", panel.limits)
            shades = palette.scale_colours(scale.bands)
            axes.contourf(
                angles, wanted.stations, values, style.levels(scale), colors=shades, extend="both"
            )
            style.colour_bar(canvas, [axes], scale, [values])
        axes.set_ylim(wanted.stations[0], wanted.stations[-1])
    return canvas
