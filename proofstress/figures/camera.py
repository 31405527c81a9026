"""A parallel projection that the renderer and the labels over its picture share."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from proofstress.arrays import Floats
from proofstress.figures.records import ARROW_LENGTH, Scene, Surface, View

_WIDEST = 1500  # pixels


@dataclass(frozen=True, eq=False)
class Camera:
    frame: Floats  # (3, 3) rows: right, up, towards the eye
    centre: Floats
    size: float  # of the part
    pixel: float  # in mm
    window: tuple[int, int]

    @property
    def extent(self) -> tuple[float, float, float, float]:
        across, upwards = (self.pixel * count / 2 for count in self.window)
        return -across, across, -upwards, upwards

    def project(self, point: Sequence[float]) -> list[float]:
        return [float(each) for each in self.frame[:2] @ (np.array(point) - self.centre)]


@dataclass(frozen=True, eq=False)
class Shot:
    camera: Camera
    pixels: NDArray[np.uint8]  # (rows, columns, 3): the camera's window


def _frame(view: View) -> Floats:
    right = np.cross(view.up, view.eye)
    frame = np.array([right, np.cross(view.eye, right), view.eye], dtype=float)
    return np.asarray(frame / np.linalg.norm(frame, axis=1, keepdims=True))


def sees(surfaces: Sequence[Surface], view: View, points: Sequence[Sequence[float]]) -> list[bool]:
    """For each point, whether no surface lies between it and the eye."""
    frame, clear = _frame(view), [True] * len(points)
    for surface in (each for each in surfaces if points and len(each.triangles) and not each.ghost):
        seen, corners = frame @ surface.points.T, np.ascontiguousarray(surface.triangles.T)
        for index, point in enumerate(np.array(points) @ frame.T):
            # A triangle over the point has corners on both sides of it, across and upwards.
            a, b, c = ((seen[0] > point[0]) + np.uint8(2) * (seen[1] > point[1]))[corners]
            near = surface.triangles[(a ^ b | a ^ c) == 3]
            x, y, depth = seen[:, near] - point[:, None, None]
            areas = np.roll(x, -1, 1) * np.roll(y, -2, 1) - np.roll(x, -2, 1) * np.roll(y, -1, 1)
            hit = np.all(areas > 0, axis=1) | np.all(areas < 0, axis=1)
            ahead = np.sum(areas[hit] * depth[hit], axis=1) / areas[hit].sum(axis=1)
            clear[index] &= not np.any(ahead > 0.01 * np.ptp(seen[0]))
    return clear


def aim(scene: Scene, view: View, tallest: int) -> Camera:
    """The camera that just takes the whole scene in, on no more rows of pixels than `tallest`."""
    frame = _frame(view)
    seen = frame @ np.vstack([surface.points for surface in scene.surfaces]).T
    low, high = seen.min(axis=1), seen.max(axis=1)
    size = float(np.linalg.norm(high - low))
    for stroke in scene.strokes:
        seen = frame @ stroke.points.T
        low, high = np.minimum(low, seen.min(axis=1)), np.maximum(high, seen.max(axis=1))
    has_symbols = bool(scene.arrows or scene.grounds or scene.strokes)
    span = (high - low)[:2] + size * (0.06 + 1.6 * ARROW_LENGTH * has_symbols)
    span = np.maximum(span, 0.4 * span.max())
    pixel = float(np.max(span / (_WIDEST / len(scene.views), tallest)))
    window = int(span[0] / pixel), int(span[1] / pixel)
    return Camera(frame, (low + high) / 2 @ frame, size, pixel, window)
