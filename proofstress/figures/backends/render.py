"""The process that renders scenes with pyvista. It is given a folder that holds its jobs."""

import os
import pickle
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyvista
from matplotlib.colors import ListedColormap, to_rgb

from proofstress.figures.camera import ARROW_LENGTH, Camera, Job
from proofstress.figures.records import Arrows, Surface

_LIGHT = {"ambient": 0.68, "diffuse": 0.42, "specular": 0.0}
_INK, _METAL, _SHARP = "#1c2530", "#c3cad3", 35  # degrees


def render(job: Job, folder: Path) -> None:
    plotter = pyvista.Plotter(off_screen=True, lighting="none")
    plotter.set_background("white")
    plotter.add_light(pyvista.Light((-0.4, 0.6, 1.0), light_type="camera light"))
    for surface in job.scene.surfaces:
        _add_surface(plotter, surface, job)
    for arrows in job.scene.arrows:
        _add_arrows(plotter, arrows, job)
    plotter.enable_parallel_projection()
    plotter.enable_anti_aliasing("ssaa")
    for index, camera in enumerate(job.cameras):
        _look(plotter, camera)
        plotter.screenshot(folder / "unfinished.png")
        os.replace(folder / "unfinished.png", folder / f"{job.scene.name}-{index}.png")
    plotter.close()


def _add_surface(plotter: Any, surface: Surface, job: Job) -> None:
    if surface.lines is not None and not len(surface.triangles):  # edges or points alone
        marked = pyvista.PolyData(
            surface.points, lines=np.insert(surface.lines, 0, 2, axis=1).ravel()
        )
        radius, colour = (
            0.004 * job.cameras[0].size,
            job.colours[(surface.colour or 0) % len(job.colours)],
        )
        is_points = (surface.lines[:, 0] == surface.lines[:, 1]).all()
        solid = (
            marked.glyph(False, False, geom=pyvista.Sphere(3 * radius))
            if is_points
            else marked.tube(radius=radius)
        )
        plotter.add_mesh(solid, color=colour, **_LIGHT)
        return
    shape = pyvista.PolyData.from_regular_faces(surface.points, surface.triangles)
    joined = shape.clean(tolerance=1e-7, absolute=False) if surface.loose else shape
    if surface.loose:
        joined = joined.compute_normals(point_normals=False)  # winds them all one way
    sharp = joined.extract_feature_edges(_SHARP, manifold_edges=False, non_manifold_edges=False)
    if sharp.n_cells:
        colour = "#8a939e" if surface.ghost else _INK
        plotter.add_mesh(sharp, color=colour, line_width=2, lighting=False)
    if surface.lines is not None:
        lines = np.insert(surface.lines, 0, 2, axis=1).ravel()
        grid = pyvista.PolyData(surface.points, lines=lines)
        plotter.add_mesh(grid, color="#33475c", line_width=1, lighting=False)
    if surface.ghost:
        return
    look: dict[str, Any] = {
        "smooth_shading": not surface.loose,
        "split_sharp_edges": not surface.loose,
        **_LIGHT,
    }
    if surface.values is None or job.scene.scale is None:
        chosen = surface.colour
        look["color"] = _METAL if chosen is None else _tint(job.colours[chosen % len(job.colours)])
    else:
        # One band more at each end holds what is off the scale.
        low, high = job.scene.scale.limits
        band = (high - low) / (len(job.bands) - 2)
        shape["value"] = surface.values
        look |= {"scalars": "value", "clim": (low - 1.01 * band, high + 1.01 * band)}
        look |= {"cmap": ListedColormap(job.bands), "n_colors": len(job.bands)}
    actor = plotter.add_mesh(shape, show_scalar_bar=False, feature_angle=_SHARP, **look)
    actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()  # so that lines lie on top


def _tint(colour: str) -> list[float]:
    """Paler than the arrows that stand on it."""
    return [0.45 + 0.55 * part for part in to_rgb(colour)]


def _add_arrows(plotter: Any, arrows: Arrows, job: Job) -> None:
    vectors = ARROW_LENGTH * job.cameras[0].size * arrows.directions
    tails = pyvista.PolyData(arrows.places - vectors * arrows.pushes)
    tails["vector"] = vectors
    arrow = pyvista.Arrow(tip_length=0.3, tip_radius=0.09, shaft_radius=0.03)
    colour = job.colours[arrows.colour % len(job.colours)]
    plotter.add_mesh(tails.glyph("vector", "vector", geom=arrow), color=colour, **_LIGHT)


def _look(plotter: Any, camera: Camera) -> None:
    plotter.window_size = list(camera.window)
    eye = camera.centre + 2 * camera.size * camera.frame[2]
    plotter.camera_position = [tuple(eye), tuple(camera.centre), tuple(camera.frame[1])]
    plotter.camera.parallel_scale = camera.extent[3]
    plotter.reset_camera_clipping_range()
    plotter.render()


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    for job in pickle.loads((folder / "jobs").read_bytes()):  # written by the parent process
        render(job, folder)
