"""The thermal benchmarks. No kind of case takes their boundary conditions, so they call the
solver."""

import math

import numpy as np

from proofstress.arrays import Floats
from proofstress.geometry.rings import tube
from proofstress.inputs.schema import MeshSettings
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.plane import mesh_outline
from proofstress.meshing.series import Graded
from proofstress.meshing.sizing import Refinement, Sizing
from proofstress.postprocess.locate import locate
from proofstress.postprocess.readings import Reading
from proofstress.solvers.heat import Conduction
from proofstress.study.refinement import Series, Solved
from proofstress.units import size_of

_TOLERANCE = 5e-4


def _t3(mesh: Mesh, size: float) -> Floats:
    x = mesh.points[:, 0]
    capacity, ends = 7200 * size_of("kg/m^3") * 440.5 * size_of("J/(kg*K)"), abs(x - 50) > 50 - 1e-9
    bar = Conduction(mesh, 35 * size_of("W/(m*K)"), capacity, mesh.skin, 0.0, ends)
    times = np.linspace(0, 32, 1 + round(16 / size)).tolist()
    *_, last = bar.march(
        0 * x, times, lambda t: 0 * x, lambda t: (x > 50) * 100 * math.sin(math.pi * t / 40)
    )
    return last


def _t4(mesh: Mesh, size: float) -> Floats:
    (x, y), fixed = mesh.points[mesh.skin[:, 2]].T, mesh.points[:, 1] < 1e-9
    cooled, film = mesh.skin[(x > 1e-9) & (y > 1e-9)], 750 * size_of("W/(m^2*K)")
    plate = Conduction(mesh, 52 * size_of("W/(m*K)"), 0.0, cooled, film, fixed)
    return plate.steady(np.where(fixed, 100.0, 0.0))


def _bar(size: float) -> Mesh:
    return mesh_outline(tube(0, 200, 0, 10), Sizing(5 * size))


def _plate(size: float) -> Mesh:
    corner = Refinement((600, 0), 4 * size**2)
    return mesh_outline(tube(0, 1200, 0, 1000), Sizing(60 * size, 0.3 * size, [corner]))


_BENCHMARKS = {"t3": (_bar, _t3, (80.0, 5.0)), "t4": (_plate, _t4, (600.0, 200.0))}


def temperature(name: str) -> float | None:
    """None unless it converges."""
    meshes, temperatures, point = _BENCHMARKS[name]

    def solve(mesh: Mesh, size: float) -> Solved[None]:
        value = locate(mesh, np.array([point])).of(temperatures(mesh, size))[0]
        return Solved(None, {name: Reading(float(value))})

    series = Series(Graded(meshes, 2.0), solve, MeshSettings(tolerance=_TOLERANCE))
    estimate = series.converged(lambda _: None).estimates[name]
    return estimate.value if estimate.convergence == "converged" else None
