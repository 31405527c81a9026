"""Draw the symbols of supports, levers and couples over a picture, as on a drawing."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D, ScaledTranslation

from proofstress.arrays import Floats
from proofstress.figures.backends import palette
from proofstress.figures.records import Ground, Stroke

OnPaper = Callable[[Floats], Floats]  # from places (n, 3) to the axes' own (n, 2)

_SIZE = 0.16  # inches: the height of a pin's triangle
_END_ON = 0.3  # of a direction: with less of it in the picture's plane, a symbol hangs downwards
_CLEAR = [withStroke(linewidth=2.4, foreground="white")]

# Lines through complex points. The part is at 0, and the ground lies along the real axis.
_TRIANGLE = np.array([0, 1 + 0.6j, 1 - 0.6j, 0])
_WHEEL = 0.2 * np.exp(1j * np.linspace(0, 2 * np.pi, 17))
_COIL = np.r_[0, 0.3, np.linspace(0.4, 1.4, 6) + 0.35j * (-1) ** np.arange(6), 1.5, 1.8]
_SHAPES = {  # with the depth at which the ground begins
    "wall": ([], 0.0),
    "pin": ([_TRIANGLE], 1.0),
    "roller": ([_TRIANGLE, _WHEEL + 1.2 + 0.35j, _WHEEL + 1.2 - 0.35j], 1.4),
    "spring": ([_COIL], 1.8),
}


def draw_grounds(axes: Axes, grounds: Sequence[Ground], on_paper: OnPaper) -> None:
    for ground in grounds:
        start, end = on_paper(np.array([ground.place, ground.place + ground.way]))
        way = complex(*(end - start))
        way = way / abs(way) if abs(way) > _END_ON else -1j
        lines, depth = _SHAPES[ground.kind]
        hatches = [depth + 1j * at + np.array([0, 0.35 - 0.3j]) for at in np.linspace(-0.6, 0.9, 6)]
        parts = [*lines, depth + np.array([-0.9j, 0.9j]), *hatches]
        path = way * np.concatenate([np.r_[each, np.nan] for each in parts])
        there = ScaledTranslation(start[0], start[1], axes.transData)  # type: ignore[arg-type]
        inches = Affine2D().scale(_SIZE) + axes.figure.dpi_scale_trans + there
        (line,) = axes.plot(path.real, path.imag, transform=inches, scalex=False, scaley=False)
        line.set(color=palette.colour(ground.colour), lw=1.0, path_effects=_CLEAR, clip_on=False)
        line.set_in_layout(False)


def draw_strokes(axes: Axes, strokes: Sequence[Stroke], on_paper: OnPaper) -> None:
    for stroke in strokes:
        path, colour = on_paper(stroke.points), palette.colour(stroke.colour)
        width, dashes = (0.9, "--") if stroke.is_dashed else (1.8, "-")
        axes.plot(*path.T, dashes, color=colour, lw=width, scalex=False, scaley=False)
        pen = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "mutation_scale": 16}
        for head in range(stroke.heads):
            look = pen | {"shrinkB": 7 * head - 1}
            axes.annotate("", tuple(path[-1]), tuple(path[-2]), arrowprops=look)
