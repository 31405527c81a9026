"""What all figures share: colours, type, the colour scale and the way a place is pointed out."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, Colormap, ListedColormap
from matplotlib.figure import Figure as Canvas

from proofstress.arrays import Floats
from proofstress.figures.records import Scale
from proofstress.results.wording import signed
from proofstress.units import figure

DPI, WIDTH = 170, 9.0  # inches
INK, GREY, FAINT, OFF_SCALE = "#1c2530", "#66707c", "#dfe3e8", "#e0217d"
# Okabe and Ito's colours, which stay apart for the colour-blind.
COLOURS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"
BANDS = 12

SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 9,
    "text.color": INK,
    "text.parse_math": False,  # a user's $ is a dollar
    "text.usetex": False,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.7,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "grid.color": FAINT,
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "svg.hashsalt": "proofstress",
    "savefig.facecolor": "white",
}


def canvas(height: float) -> Canvas:
    return Canvas(figsize=(WIDTH, height), layout="constrained")


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def colour_map() -> Colormap:
    """Viridis, less its darkest end, on which neither shading nor a line would show."""
    bands = ListedColormap(colormaps["viridis"](np.linspace(0.17, 1.0, BANDS)))
    return bands.with_extremes(over=OFF_SCALE, under="#9aa3ad")


def levels(scale: Scale) -> Floats:
    """The bands' borders. The outer two are widened a hair, so that the peak is on the scale."""
    borders = np.linspace(*scale.limits, BANDS + 1)
    borders[[0, -1]] += np.array([-1e-3, 1e-3]) * (borders[-1] - borders[0])
    return borders


def colour_bar(
    target: Canvas, axes: Sequence[Axes], scale: Scale, values: Sequence[Floats]
) -> None:
    borders = levels(scale)
    under, over = min(map(np.min, values)) < borders[0], max(map(np.max, values)) > borders[-1]
    bar = target.colorbar(
        ScalarMappable(BoundaryNorm(borders, BANDS), colour_map()),
        ax=list(axes),
        extend=("neither", "min", "max", "both")[int(under) + 2 * int(over)],
        label=scale.label,
        shrink=0.85,
        aspect=28,
        pad=0.02,
        panchor=False,
    )
    ticks = np.linspace(*scale.limits, BANDS // 2 + 1)
    ticks[np.abs(ticks) < 1e-9 * np.ptp(ticks)] = 0.0
    bar.set_ticks(list(ticks), labels=[signed(figure(each, 3)) for each in ticks])
    bar.minorticks_off()


def point_out(axes: Axes, marks: Sequence[tuple[Sequence[float], str]], ring: bool = True) -> None:
    """Label places that are in view. Each label takes the free spot nearest the middle."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    inside = [
        (np.array([(x - left) / (right - left), (y - bottom) / (top - bottom)]), (x, y), label)
        for (x, y), label in marks
    ]
    inside = [each for each in inside if np.all(np.abs(each[0] - 0.5) <= 0.5 + 1e-9)]
    taken = [each[0] for each in inside]
    offsets = np.array([(x, y) for x in (0.17, -0.17, 0.28, -0.28) for y in (0.1, -0.1, 0.2, -0.2)])
    for share, place, label in inside:
        spots = np.clip(share + offsets, (0.14, 0.05), (0.86, 0.95))
        room = np.abs((spots[:, None] - np.array(taken)) / (0.24, 0.075)).max(axis=2).min(axis=1)
        spot = spots[np.argmax(np.minimum(room, 1.0))]
        taken.append(spot)
        if ring:
            axes.plot(*place, "o", ms=7, mfc="none", mec="white", mew=2.4, clip_on=False)
            axes.plot(*place, "o", ms=7, mfc="none", mec=INK, mew=1.0, clip_on=False)
        axes.annotate(
            signed(label),
            place,
            tuple(spot),
            textcoords="axes fraction",
            ha="center",
            va="center",
            annotation_clip=False,
            bbox={"boxstyle": "round,pad=0.25", "fc": "white", "ec": GREY, "lw": 0.5},
            arrowprops={"arrowstyle": "-", "color": INK, "lw": 0.7, "shrinkB": 4 * ring},
        ).set_in_layout(False)


def tag(axes: Axes, marks: Sequence[tuple[Sequence[float], str]]) -> None:
    paper = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": GREY, "lw": 0.4, "alpha": 0.9}
    for (x, y), label in marks:
        axes.text(x, y, label, ha="center", va="center", fontsize=8, bbox=paper)


def cross_out(axes: Axes, places: Sequence[Sequence[float]]) -> None:
    """Mark singular points."""
    if places:
        x, y = np.array(places).T
        look: dict[str, Any] = {"ms": 6, "mfc": OFF_SCALE, "mec": "white", "mew": 0.6}
        axes.plot(x, y, "X", label="Singular point", scalex=False, scaley=False, **look)


def legend(target: Canvas, columns: int = 4) -> None:
    """One legend under the whole figure, if anything has a label."""
    handles: dict[str, Any] = {}
    for axes in target.axes:
        found, labels = axes.get_legend_handles_labels()
        handles |= dict(zip(labels, found, strict=True))
    columns = max(1, min(columns, 110 // (8 + max(map(len, handles), default=0))))
    if handles:
        target.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=columns)
