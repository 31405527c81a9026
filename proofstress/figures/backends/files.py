"""From a figure to the content of its files, with matplotlib."""

import gc
import io
import threading
from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure as Canvas
from PIL import Image

from proofstress.figures import records
from proofstress.figures.backends import charts, png, scenes, sections, sketches, style
from proofstress.figures.backends.convergence import convergence
from proofstress.figures.camera import Shot

_LOCK = threading.Lock()  # matplotlib's settings are global


def of(figure: records.Figure, shots: Sequence[Shot] = ()) -> dict[str, bytes]:
    """By the ending of each file. `savefig` would draw each twice."""
    with _LOCK, matplotlib.rc_context(style.SETTINGS):
        canvas = _canvas(figure, shots)
        canvas.set_dpi(style.DPI)
        raster = FigureCanvasAgg(canvas)
        raster.draw()  # type: ignore[no-untyped-call]
        image = Image.fromarray(np.asarray(raster.buffer_rgba()))  # type: ignore[no-untyped-call]
        files = {"png": png.encoded(np.asarray(image.convert("RGB")), style.DPI)}
        if isinstance(figure, records.Chart | records.ConvergencePlots | records.Sketch):
            canvas.set_layout_engine("none")  # it is laid out already
            stream, undated = io.BytesIO(), {"Date": None, "Creator": None}
            FigureCanvasSVG(canvas).print_svg(stream, metadata=undated)  # type: ignore[no-untyped-call]
            files["svg"] = stream.getvalue()
    return files


def warm_up() -> None:
    """For the painter's process. The first figure pays for the fonts."""
    of(records.Chart("", "Curves", "", "x", "y", []))
    gc.freeze()  # so that no collection looks through the libraries again


def to_order(
    figure: records.Figure, shots: Sequence[Shot], ending: str, size: tuple[int, int] | None
) -> bytes:
    with _LOCK, matplotlib.rc_context(style.SETTINGS):
        canvas, dpi = _canvas(figure, shots), size[0] / style.WIDTH if size else style.DPI
        if size:
            canvas.set_size_inches((size[0] + 0.01) / dpi, (size[1] + 0.01) / dpi)
        canvas.savefig(stream := io.BytesIO(), format=ending, dpi=dpi)
    return stream.getvalue()


def _canvas(figure: records.Figure, shots: Sequence[Shot]) -> Canvas:
    match figure:
        case records.Chart():
            return charts.chart(figure)
        case records.ConvergencePlots():
            return convergence(figure)
        case records.Maps():
            return charts.maps(figure)
        case records.Sketch():
            return sketches.sketch(figure)
        case records.MeshView():
            return sections.mesh(figure)
        case records.Section():
            return sections.section(figure)
        case records.Plan():
            return sections.plan(figure)
        case records.Scene():
            return scenes.compose(figure, shots)
    raise TypeError(f"No way to draw a {type(figure).__name__}.")
