"""Try each library that a run leans on, and name the fix for one that fails."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from proofstress import machine
from proofstress.errors import SolveError
from proofstress.geometry.drawing import Drawn
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.sizing import Sizing
from proofstress.processes import isolated

_REINSTALL = "If nothing else helps, reinstall it: pip install --force-reinstall"


class _Rod:
    def draw(self, gmsh: Any) -> Drawn:
        body = gmsh.model.occ.addCylinder(0, 0, 0, 0, 0, 30, 5)
        gmsh.model.occ.synchronize()
        return Drawn({"rod": [(3, body)]}, {})


def _rod() -> Mesh:
    return mesh_drawing(_Rod(), Sizing(4.0))


def _gmsh() -> str:
    return f"meshed a rod with {len(_rod().cells)} elements"


def _cube() -> Mesh:
    """Needs no gmsh, so that the rendering is judged alone."""
    from proofstress.meshing.mesh import node_places
    from proofstress.meshing.subdivide import subdivided

    return subdivided(Mesh(node_places(3), np.arange(10)[None]), 5)


def _solver() -> str:
    from proofstress.workflows.solver_trials import try_all  # it loads the compiler

    try_all()
    return (
        "passed the patch test and those of heat, contact and yield, "
        f"on {machine.threads()} threads and {machine.memory() / 1e9:.0f} GB"
    )


def _rendering() -> str:
    from proofstress.figures import solid
    from proofstress.figures.backends import draw_one

    return (
        "drew a picture of "
        f"{len(draw_one(solid.mesh_picture(_cube(), 1, []), 'png', None)) // 1000} kB"
    )


def _reports() -> str:
    from proofstress.report.document import Document
    from proofstress.report.publishing import publish

    with tempfile.TemporaryDirectory() as name:
        if missing := publish(
            Path(name),
            Path(name),
            Document("Test", "pass", "", "", [("A", "B")], []),
            ("html", "pdf", "docx"),
        ):
            raise SolveError(" ".join(missing))
    return "wrote HTML, PDF and Word"


_PARTS: dict[str, tuple[Callable[[], str], str]] = {
    "gmsh": (_gmsh, f"{_REINSTALL} gmsh"),
    "solver": (
        lambda: isolated("The solver", _solver),
        f"{_REINSTALL} numba scipy pyamg scikit-fem",
    ),
    "rendering": (_rendering, f"Results and charts do not need it. {_REINSTALL} pyvista vtk"),
    "reports": (_reports, f"{_REINSTALL} typst python-docx"),
}


def examine() -> Iterator[tuple[str, bool, str]]:
    for name, (attempt, fix) in _PARTS.items():
        try:
            yield name, True, attempt()
        except Exception as error:
            cause = (str(error).strip().splitlines() or [repr(error)])[-1]
            yield name, False, f"{cause}\n  {fix}"
