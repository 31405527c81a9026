"""The small charts that show convergence.

They are drawn in inches, straight on the figure: matplotlib's own axes take a second for twenty.
"""

import math
import textwrap
from functools import partial

import numpy as np
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from proofstress.arrays import Floats
from proofstress.figures.backends import palette, style
from proofstress.figures.records import ConvergencePlots, Series
from proofstress.results.wording import signed
from proofstress.units import figure, pretty

_STATES = {"converged": 0, "singular": 4, "unconverged": 1, "unchecked": 6}
_COLUMNS = 4
_ROW, _HEIGHT, _TICK, _GAP = 1.75, 0.98, 0.03, 0.07  # inches
_LEAST_SPAN = 2e-3  # of the value: a hair's change must not fill the chart as if it mattered
_MARGINS = 0.1, 0.05  # of the span, across and upwards


def convergence(wanted: ConvergencePlots) -> Canvas:
    columns = min(_COLUMNS, len(wanted.series) + 1)
    rows, spare = math.ceil(len(wanted.series) / columns), max(0, columns - len(wanted.series)) / 2
    height, pitch = _ROW * rows + 0.25, style.WIDTH / columns
    canvas = Canvas(figsize=(style.WIDTH, height))
    for index, series in enumerate(wanted.series):
        row, column = divmod(index, columns)
        left, bottom = (column + spare + 0.25) * pitch, height - _ROW * row - 1.48
        _series(canvas, series, left, bottom, 0.68 * pitch)
    canvas.text(0.5, 0.08 / height, "Unknowns, in thousands", ha="center", fontsize=8)
    return canvas


def _series(canvas: Canvas, series: Series, left: float, bottom: float, width: float) -> None:
    inches, last, error = canvas.dpi_scale_trans, series.values[-1], series.error or 0.0
    places, colour = np.log(series.unknowns), palette.colour(_STATES[series.convergence])
    across = _limits(places, _MARGINS[0], 0.0)
    upwards = _limits(np.r_[series.values, last - error, last + error], _MARGINS[1], last)
    x = np.interp(places, across, (left, left + width))
    height_of = partial(np.interp, xp=upwards, fp=(bottom, bottom + _HEIGHT))
    line, text = partial(Line2D, transform=inches), partial(canvas.text, transform=inches)

    if error:
        low, high = height_of(last - error), height_of(last + error)
        band = Rectangle((left, low), width, high - low, transform=inches)
        band.set(color=colour, alpha=0.15, lw=0)
        canvas.add_artist(band)
    frame = [(left, bottom + _HEIGHT), (left, bottom), (left + width, bottom)]
    for at, unknowns in zip(x, series.unknowns, strict=True):
        frame += [(np.nan, np.nan), (at, bottom), (at, bottom - _TICK)]
        text(at, bottom - _GAP, figure(unknowns / 1e3, 2), fontsize=7, ha="center", va="top")
    for value, label in ticks(*upwards):
        at = height_of(value)
        frame += [(np.nan, np.nan), (left, at), (left - _TICK, at)]
        text(left - _GAP, at, label, fontsize=7, ha="right", va="center_baseline")
    canvas.add_artist(line(*np.transpose(frame), color=palette.GREY, lw=0.7))
    canvas.add_artist(line(x, height_of(series.values), color=colour, marker="o", ms=3.5, lw=1.2))

    unit = f"{pretty(series.unit)}, " if pretty(series.unit) else ""
    name = textwrap.fill(series.name.replace("_", "_ "), 33).replace("_ ", "_")  # breaks at a _
    title = f"{name}\n{unit}{series.convergence}"
    text(left + 0.38 * width, bottom + _HEIGHT + 0.055, title, fontsize=7.5, ha="center")


def _limits(values: Floats, margin: float, size: float) -> tuple[float, float]:
    middle = (values.min() + values.max()) / 2
    span = max((1 + 2 * margin) * float(np.ptp(values)), _LEAST_SPAN * abs(size)) or 1.0
    return middle - span / 2, middle + span / 2


def ticks(low: float, high: float) -> list[tuple[float, str]]:
    """A few round values between these, each in as many digits as it takes to tell them apart."""
    values = np.asarray(MaxNLocator(3, steps=[1, 2, 5, 10]).tick_values(low, high))
    power = math.floor(math.log10(values[1] - values[0]) + 1e-6)
    greatest = math.floor(math.log10(np.abs(values).max()))
    form = f".{max(-power, 0)}f" if -6 < greatest < 9 else f".{greatest - power}e"
    inside = [round(each, -power) + 0.0 for each in values.tolist() if low <= each <= high]
    return [(each, signed(format(each, form))) for each in inside]
