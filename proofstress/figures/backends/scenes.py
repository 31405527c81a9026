"""Lay labels and a scale over the pictures in three dimensions that pyvista has rendered."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.image import AxesImage
from matplotlib.transforms import IdentityTransform
from PIL import Image

from proofstress.arrays import Floats
from proofstress.figures.backends import glyphs, palette, style
from proofstress.figures.camera import Camera, Shot, sees
from proofstress.figures.records import Scene, View


class _Picture(AxesImage):
    """It fills its axes. Pillow scales it to them, in a fifth of matplotlib's time."""

    def make_image(self, renderer: Any, magnification: float = 1.0, unsampled: bool = False) -> Any:
        if unsampled:
            return super().make_image(renderer, magnification, unsampled)
        box = self.get_window_extent()
        size = round(box.width * magnification), round(box.height * magnification)
        image = Image.fromarray(np.asarray(self.get_array())[::-1])
        scaled = image.resize((max(size[0], 1), max(size[1], 1)), Image.Resampling.HAMMING)
        return np.array(scaled.convert("RGBA")), box.x0, box.y0, IdentityTransform()


def compose(scene: Scene, shots: Sequence[Shot]) -> Canvas:
    shape = max(shot.pixels.shape[0] / shot.pixels.shape[1] for shot in shots)
    canvas = style.canvas(float(np.clip(7.8 * shape / len(shots) + 0.4, 3.0, 5.6)))
    panels = list(canvas.subplots(1, len(shots), squeeze=False)[0])
    for axes, view, shot in zip(panels, scene.views, shots, strict=True):
        extent = shot.camera.extent
        axes.add_image(_Picture(axes, extent=extent, data=shot.pixels))
        axes.set(xlim=extent[:2], ylim=extent[2:], aspect="equal", autoscale_on=False)
        axes.axis("off")
        _overlay(axes, scene, view, shot.camera)
    if scene.scale:
        values = [each.values for each in scene.surfaces if each.values is not None]
        style.colour_bar(canvas, panels, scene.scale, values)
    named = [(each.label, each.colour) for each in scene.surfaces if each.label]
    for label, colour in [*named, *((each.label, each.colour) for each in scene.arrows)]:
        panels[0].plot([], [], "s", color=palette.colour(colour or 0), label=label)
    style.legend(canvas, 3)
    return canvas


def _symbols(axes: Axes, scene: Scene, view: View, camera: Camera) -> None:
    def on_paper(points: Floats) -> Floats:
        return np.asarray((points - camera.centre) @ camera.frame[:2].T)

    seen = sees(scene.surfaces, view, [each.place.tolist() for each in scene.grounds])
    shown = [e for e, clear in zip(scene.grounds, seen, strict=True) if clear or e.shows_through]
    glyphs.draw_grounds(axes, shown, on_paper)
    glyphs.draw_strokes(axes, scene.strokes, on_paper)


def _overlay(axes: Axes, scene: Scene, view: View, camera: Camera) -> None:
    marks = list(scene.scale.peaks if scene.scale else ())
    style.tag(axes, [(camera.project(each.point), each.label) for each in scene.tags])
    _symbols(axes, scene, view, camera)
    singular = list(scene.scale.singular if scene.scale else ())
    clear = sees(scene.surfaces, view, singular)
    style.cross_out(axes, [camera.project(at) for at in compress(singular, clear)])
    # Each mark goes in the first view that sees it.
    seen = np.array([sees(scene.surfaces, each, [m.point for m in marks]) for each in scene.views])
    labels = [
        (camera.project(mark.point), mark.label + " (hidden)" * (not views.any()))
        for mark, views in zip(marks, seen.T, strict=True)
        if scene.views[int(np.argmax(views))] is view
    ]
    style.point_out(axes, labels)
    if scene.axes:
        for name, (across, upwards) in zip("xyz", camera.frame[:2].T, strict=True):
            if np.hypot(across, upwards) > 0.1:
                # Apart, since matplotlib is slow to clip an arrow at its text.
                base, way = (0.0, 0.05), np.array([across, upwards])
                look: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
                pen = {
                    "arrowstyle": "<|-",
                    "color": palette.GREY,
                    "lw": 0.8,
                    "shrinkA": 0,
                    "shrinkB": 0,
                }
                axes.annotate("", base, tuple(20 * way), arrowprops=pen, **look).set_in_layout(
                    False
                )
                beyond = 20 * way + 6 * way / np.linalg.norm(way)
                axes.annotate(name, base, tuple(beyond), ha="center", va="center", **look)
