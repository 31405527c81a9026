"""Pictures in three dimensions. pyvista renders them; labels and scale are laid over that here.

Rendering runs in a process of its own, because VTK aborts where it finds no OpenGL.
"""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.image import imread

from proofstress import system_libraries
from proofstress.arrays import Floats
from proofstress.figures.backends import style
from proofstress.figures.camera import Camera, Job, aim, sees
from proofstress.figures.records import Scene, View
from proofstress.processes import child_environment, patience

_PATIENCE = 180  # seconds


class NotRendered(RuntimeError):
    """This machine cannot render a picture."""


@dataclass(frozen=True, eq=False)
class Shot:
    camera: Camera
    pixels: Floats


class Renderer:
    """Starts rendering at once, so that other figures can be drawn meanwhile."""

    def __init__(self, scenes: Sequence[Scene]) -> None:
        self._cameras = {each.name: [aim(each, view) for view in each.views] for each in scenes}
        self._scenes = scenes
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        self._scratch = tempfile.TemporaryDirectory(prefix="proofstress-")
        self._folder = Path(self._scratch.name)
        if self._scenes:
            colours = style.colour_map()(np.arange(-1, style.BANDS + 1))[:, :3]
            jobs = [
                Job(each, self._cameras[each.name], colours, style.COLOURS) for each in self._scenes
            ]
            (self._folder / "jobs").write_bytes(pickle.dumps(jobs))
            command = [sys.executable, "-P", "-m", f"{__package__}.render", str(self._folder)]
            with (self._folder / "log").open("wb") as log:
                self._process = subprocess.Popen(
                    command,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    env=child_environment(),
                )
        return self

    def __exit__(self, *failure: object) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        self._scratch.cleanup()

    def shots(self, scene: Scene) -> list[Shot]:
        assert self._process is not None
        try:
            self._process.wait(patience(_PATIENCE))
        except subprocess.TimeoutExpired:
            self._process.kill()
        cameras = self._cameras[scene.name]
        files = [self._folder / f"{scene.name}-{index}.png" for index in range(len(cameras))]
        if not all(file.exists() for file in files):
            advice = system_libraries.for_rendering()
            raise NotRendered(f"This machine could not render it ({self._reason()}). {advice}")
        return [Shot(camera, imread(file)) for camera, file in zip(cameras, files, strict=True)]

    def _reason(self) -> str:
        assert self._process is not None
        status = self._process.wait()
        lines = (self._folder / "log").read_text("utf-8", "replace").strip().splitlines()
        if status == 1 and lines:
            return lines[-1][:200]
        return f"VTK stopped with status {status}; it needs OpenGL"


def compose(scene: Scene, shots: Sequence[Shot]) -> Canvas:
    shape = max(shot.pixels.shape[0] / shot.pixels.shape[1] for shot in shots)
    canvas = style.canvas(float(np.clip(7.8 * shape / len(shots) + 0.4, 3.0, 5.6)))
    panels = list(canvas.subplots(1, len(shots), squeeze=False)[0])
    for axes, view, shot in zip(panels, scene.views, shots, strict=True):
        axes.imshow(shot.pixels, extent=shot.camera.extent, interpolation="antialiased")
        axes.set_autoscale_on(False)
        axes.axis("off")
        _overlay(axes, scene, view, shot.camera)
    if scene.scale:
        values = [each.values for each in scene.surfaces if each.values is not None]
        style.colour_bar(canvas, panels, scene.scale, values)
    named = [(each.label, each.colour) for each in scene.surfaces if each.label]
    for label, colour in [*named, *((each.label, each.colour) for each in scene.arrows)]:
        panels[0].plot([], [], "s", color=style.colour(colour or 0), label=label)
    style.legend(canvas, 3)
    return canvas


def _overlay(axes: Axes, scene: Scene, view: View, camera: Camera) -> None:
    marks = list(scene.scale.peaks if scene.scale else ())
    style.tag(axes, [(camera.project(each.point), each.label) for each in scene.tags])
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
                axes.annotate(
                    name,
                    (0.0, 0.05),
                    (26 * across, 26 * upwards),
                    xycoords="axes fraction",
                    textcoords="offset points",
                    ha="center",
                    va="center",
                    arrowprops={"arrowstyle": "<|-", "color": style.GREY, "lw": 0.8, "shrinkB": 0},
                )
