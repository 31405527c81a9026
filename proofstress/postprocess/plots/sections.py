"""Plane meshes and the values on them: the whole, and a detail beside it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Rectangle
from matplotlib.tri import Triangulation

from proofstress.arrays import Floats, Indices
from proofstress.meshing.mesh import FLAT_TRIANGLES
from proofstress.postprocess.figures import MeshView, Section
from proofstress.postprocess.plots import style


def mesh(wanted: MeshView) -> Canvas:
    canvas, both = _frame(wanted)
    for axes, width in zip(both, (0.15, 0.25), strict=True):
        for index, body in enumerate(wanted.meshes):
            points = _on_paper(wanted, body.points)
            _lines(axes, points, body.edges, style.colour(index), width)
            _lines(axes, points, body.skin, style.INK, 0.7)
    return canvas


def section(wanted: Section) -> Canvas:
    canvas, both = _frame(wanted)
    scale = wanted.scale
    for axes in both:
        for body, values in zip(wanted.meshes, wanted.values, strict=True):
            points = _on_paper(wanted, body.points)
            axes.tricontourf(
                Triangulation(
                    points[:, 0], points[:, 1], body.cells[:, FLAT_TRIANGLES].reshape(-1, 3)
                ),
                values,
                levels=style.levels(scale),
                colors=style.colour_map()(np.arange(-1, style.BANDS + 1)),
                extend="both",
            )
            _lines(axes, points, body.skin, style.INK, 0.6)
        style.cross_out(axes, [_on_paper(wanted, each).tolist() for each in scale.singular])
        marks = [(_on_paper(wanted, each.point).tolist(), each.label) for each in scale.peaks]
        style.point_out(axes, marks)
    style.colour_bar(canvas, both, scale, wanted.values)
    style.legend(canvas)
    return canvas


def _on_paper(wanted: MeshView | Section, points: Floats | Sequence[object]) -> Floats:
    return np.asarray(points, dtype=float)[..., :: -1 if wanted.revolved else 1]


def _frame(wanted: MeshView | Section) -> tuple[Canvas, list[Axes]]:
    points = _on_paper(wanted, np.vstack([body.points for body in wanted.meshes]))
    margin = 0.03 * np.ptp(points, axis=0).max()
    whole = np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])
    detail = _on_paper(wanted, wanted.detail)
    width, height = whole[1] - whole[0]
    share = float(np.clip(width / height, 0.7, 1.9))
    canvas = style.canvas(float(np.clip(4.4 * height / width + 1.1, 3.5, 4.7)))
    both = list(canvas.subplots(1, 2, width_ratios=[share, 0.9]))
    across, upwards = ("z, mm", "r, mm") if wanted.revolved else ("x, mm", "y, mm")
    for axes, window in zip(both, (whole, detail), strict=True):
        axes.set(xlim=window[:, 0], ylim=window[:, 1], xlabel=across, aspect="equal")
        axes.locator_params(nbins=5)
    both[0].set_ylabel(upwards)
    both[1].set_title("Detail")
    size = detail[1] - detail[0]
    both[0].add_patch(
        Rectangle(tuple(detail[0]), *size, fill=False, ec=style.INK, lw=0.7, zorder=3)
    )
    return canvas, both


def _lines(axes: Axes, points: Floats, edges: Indices, colour: str, width: float) -> None:
    """Curved edges (start, end, middle) as one broken line, which is far quicker than many."""
    path = np.pad(points[edges[:, [0, 2, 1]]], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
    axes.plot(*path.reshape(-1, 2).T, color=colour, lw=width)
