"""The thermal benchmarks. No kind of case takes their boundary conditions, so they call the
solver."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from proofstress.geometry.rings import tube
from proofstress.inputs.schema import MeshSettings
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.plane import mesh_outline
from proofstress.meshing.sizing import Refinement, Sizing
from proofstress.postprocess.locate import locate
from proofstress.solvers.heat import Conduction
from proofstress.study.convergence import Estimate, MeshLevel, estimate
from proofstress.study.ladder import climb
from proofstress.units import size_of

_TOLERANCE = 5e-4


def _t3(scale: float) -> tuple[Mesh, float]:
    mesh = mesh_outline(tube(0, 200, 0, 10), Sizing(5 * scale))
    x = mesh.points[:, 0]
    capacity = 7200 * size_of("kg/m^3") * 440.5 * size_of("J/(kg*K)")
    bar = Conduction(
        mesh, 35 * size_of("W/(m*K)"), capacity, mesh.skin, 0.0, np.abs(x - 50) > 50 - 1e-9
    )
    times = np.linspace(0, 32, 1 + round(16 / scale)).tolist()
    *_, last = bar.march(
        0 * x, times, lambda t: 0 * x, lambda t: (x > 50) * 100 * math.sin(math.pi * t / 40)
    )
    return mesh, float(locate(mesh, np.array([[80.0, 5.0]])).of(last)[0])


def _t4(scale: float) -> tuple[Mesh, float]:
    mesh = mesh_outline(
        tube(0, 1200, 0, 1000),
        Sizing(60 * scale, 0.3 * scale, [Refinement((600, 0), 4 * scale**2)]),
    )
    x, y = mesh.points[mesh.skin[:, 2]].T
    fixed = mesh.points[:, 1] < 1e-9
    plate = Conduction(
        mesh,
        52 * size_of("W/(m*K)"),
        0.0,
        mesh.skin[(x > 1e-9) & (y > 1e-9)],
        750 * size_of("W/(m^2*K)"),
        fixed,
    )
    return mesh, float(
        locate(mesh, np.array([[600.0, 200.0]])).of(plate.steady(np.where(fixed, 100.0, 0.0)))[0]
    )


_BENCHMARKS: dict[str, Callable[[float], tuple[Mesh, float]]] = {"t3": _t3, "t4": _t4}


def temperature(name: str) -> float | None:
    """None unless it converges."""

    def solve(level: int) -> tuple[MeshLevel, float]:
        mesh, value = _BENCHMARKS[name](scale := 2.0**-level)
        return MeshLevel(
            relative_size=scale,
            elements=len(mesh.cells),
            unknowns=len(mesh.points),
            residual=0,
            iterations=0,
        ), value

    def assess(sizes: Sequence[float], values: Sequence[float]) -> dict[str, Estimate]:
        return {name: estimate(sizes, values, _TOLERANCE)}

    found = climb(solve, assess, MeshSettings(), 500_000, lambda _: None).estimates[name]
    return found.value if found.convergence == "converged" else None
