"""Draw figures into files. A figure that cannot be drawn costs nothing but itself."""

import io
import threading
from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure as Canvas

from proofstress.postprocess import figures
from proofstress.postprocess.plots import charts, scenes, sections, sketches, style

_LOCK = threading.Lock()  # matplotlib's settings are global


def draw_all(wanted: Sequence[figures.Figure], folder: Path) -> dict[str, str]:
    """Write NAME.png and, for line drawings, NAME.svg. Returns why each missing one is missing."""
    folder.mkdir(exist_ok=True)
    in_space = [each for each in wanted if isinstance(each, figures.Scene)]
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


def draw_one(figure: figures.Figure, ending: str, size: tuple[int, int] | None) -> bytes:
    """The content of one file. `size` is in pixels."""
    in_space = [figure] if isinstance(figure, figures.Scene) else []
    with scenes.Renderer(in_space) as renderer, _LOCK, matplotlib.rc_context(style.SETTINGS):
        canvas, dpi = _draw(figure, renderer), size[0] / style.WIDTH if size else style.DPI
        if size:
            canvas.set_size_inches((size[0] + 0.01) / dpi, (size[1] + 0.01) / dpi)
        canvas.savefig(stream := io.BytesIO(), format=ending, dpi=dpi)
    return stream.getvalue()


def _draw(figure: figures.Figure, renderer: scenes.Renderer) -> Canvas:
    match figure:
        case figures.Chart():
            return charts.chart(figure)
        case figures.ConvergencePlots():
            return charts.convergence(figure)
        case figures.Maps():
            return charts.maps(figure)
        case figures.Sketch():
            return sketches.sketch(figure)
        case figures.MeshView():
            return sections.mesh(figure)
        case figures.Section():
            return sections.section(figure)
        case figures.Plan():
            return sections.plan(figure)
        case figures.Scene():
            return scenes.compose(figure, renderer.shots(figure))
    raise TypeError(f"No way to draw a {type(figure).__name__}.")


def _save(canvas: Canvas, figure: figures.Figure, folder: Path) -> None:
    canvas.savefig(folder / f"{figure.name}.png", dpi=style.DPI, metadata={"Software": None})
    if isinstance(figure, figures.Chart | figures.ConvergencePlots | figures.Sketch):
        canvas.set_layout_engine("none")  # it is laid out already
        canvas.savefig(folder / f"{figure.name}.svg", metadata={"Date": None, "Creator": None})
