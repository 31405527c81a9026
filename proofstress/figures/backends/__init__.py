"""Draw figures into files. A figure that cannot be drawn costs nothing but itself."""

import io
import threading
from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure as Canvas

from proofstress.figures import records
from proofstress.figures.backends import charts, scenes, sections, sketches, style

_LOCK = threading.Lock()  # matplotlib's settings are global


def draw_all(wanted: Sequence[records.Figure], folder: Path) -> dict[str, str]:
    """Write NAME.png and, for line drawings, NAME.svg. Returns why each missing one is missing."""
    folder.mkdir(exist_ok=True)
    in_space = [each for each in wanted if isinstance(each, records.Scene)]
    failures = {}
    with scenes.Renderer(in_space) as renderer, _LOCK, matplotlib.rc_context(style.SETTINGS):
        for figure in [*(each for each in wanted if each not in in_space), *in_space]:
            try:
                _save(_draw(figure, renderer), figure, folder)
            except OSError:
                raise
            except scenes.NotRendered as error:
                failures[figure.name] = str(error)
            except Exception as error:
                failures[figure.name] = f"Drawing it failed, which is a fault of ours: {error!r}."
    return failures


def draw_one(figure: records.Figure, ending: str, size: tuple[int, int] | None) -> bytes:
    """The content of one file. `size` is in pixels."""
    in_space = [figure] if isinstance(figure, records.Scene) else []
    with scenes.Renderer(in_space) as renderer, _LOCK, matplotlib.rc_context(style.SETTINGS):
        canvas, dpi = _draw(figure, renderer), size[0] / style.WIDTH if size else style.DPI
        if size:
            canvas.set_size_inches((size[0] + 0.01) / dpi, (size[1] + 0.01) / dpi)
        canvas.savefig(stream := io.BytesIO(), format=ending, dpi=dpi)
    return stream.getvalue()


def _draw(figure: records.Figure, renderer: scenes.Renderer) -> Canvas:
    match figure:
        case records.Chart():
            return charts.chart(figure)
        case records.ConvergencePlots():
            return charts.convergence(figure)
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
            return scenes.compose(figure, renderer.shots(figure))
    raise TypeError(f"No way to draw a {type(figure).__name__}.")


def _save(canvas: Canvas, figure: records.Figure, folder: Path) -> None:
    canvas.savefig(folder / f"{figure.name}.png", dpi=style.DPI, metadata={"Software": None})
    if isinstance(figure, records.Chart | records.ConvergencePlots | records.Sketch):
        canvas.set_layout_engine("none")  # it is laid out already
        canvas.savefig(folder / f"{figure.name}.svg", metadata={"Date": None, "Creator": None})
