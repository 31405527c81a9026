"""Mesh a drawing with curved second-order triangles or tetrahedra, and do not give up easily."""

import os
import re
import tempfile
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar, cast

from proofstress import watch
from proofstress.geometry.drawing import Drawing
from proofstress.meshing.attempt import attempt
from proofstress.meshing.faults import Fault, Misshapen, Trouble, Unmeshable
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.model import Extent, model_of
from proofstress.meshing.recipes import Recipe
from proofstress.meshing.session import failures_as_errors
from proofstress.meshing.sizing import Sizing
from proofstress.processes import Crashed, Hung, Overdue, isolated

__all__ = ["Extent", "cautions_on", "measure", "mesh_drawing", "persistently"]

Made = TypeVar("Made")

_ATTEMPTS = 8  # enough for every remedy
# Four patches part faces that are 1/25,000 of their radius apart. Those that still cross truly do,
# and each further patch would only cost more.
_MOST_CROSSINGS = 5
_MOST_MISSHAPEN = 4  # meshes: by then a place has had another algorithm and two patches
_MOST_OVERDUE = 3  # attempts that are cut short; each may take four times as long as the last
# Seconds of processor time before an attempt counts as hung: about ten times the usual.
_ALLOWANCE, _FOR_A_FACE, _FOR_A_CELL = 20.0, 0.2, 1e-3
_CELLS_OF_A_CUBE, _CELLS_AT_A_POINT = 8, 20  # of a cube of the largest size; of a refinement

_recipes: dict[int, Recipe] = {}  # what has worked, for each drawing that is alive


def measure(drawing: Drawing) -> Extent:
    return isolated("gmsh", _measure, drawing)


def _measure(drawing: Drawing) -> Extent:
    with failures_as_errors():
        return model_of(drawing).extent


def cautions_on(drawing: Drawing) -> list[str]:
    """What was left out or changed in drawing it."""
    return isolated("gmsh", _cautions, drawing)


def _cautions(drawing: Drawing) -> list[str]:
    return list(model_of(drawing).drawn.cautions)


def mesh_drawing(drawing: Drawing, sizing: Sizing) -> Mesh:
    """The checked mesh. Beside the drawing's own names, each feature has one such as `face 3`."""
    return persistently(attempt, drawing, sizing)


def persistently(
    make: Callable[[Drawing, Sizing, Recipe], Made], drawing: Drawing, sizing: Sizing
) -> Made:
    """Try one recipe after another. Raises `Unmeshable` with the fault that is placed best.

    If the only meshes are misshapen, it gives the least bad one, and the run gets a caution.
    """
    usable: list[tuple[Misshapen, Recipe]] = []
    recipe, faults, overdue = _recipes.get(id(drawing), Recipe()), list[Fault](), 0
    while len(faults) < _ATTEMPTS and overdue < _MOST_OVERDUE:
        allowance = 4**overdue * isolated("gmsh", _allowance, drawing, sizing)
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            log = Path(folder, "gmsh.log")
            try:
                made: Made = isolated(
                    "gmsh", _logged, log, make, drawing, sizing, recipe, allowance=allowance
                )
            except Misshapen as error:
                faults.append(error.fault)
                usable.append((error, recipe))
            except Unmeshable as error:
                faults.append(error.fault)
            except Hung:
                if not faults:
                    raise
                break
            except Crashed as error:
                faults.append(_last_words(log, str(error)))
                overdue += isinstance(error, Overdue)
            else:
                if faults:
                    _remember(drawing, recipe)
                return made
        crossings = sum(each.trouble is Trouble.CROSSING for each in faults)
        if crossings == _MOST_CROSSINGS or len(usable) == _MOST_MISSHAPEN:
            break
        recipe = recipe.after(faults[-1])
    if usable:
        least_bad, recipe = min(usable, key=lambda each: each[0].excess)
        _remember(drawing, recipe)
        _caution(least_bad)
        return cast(Made, least_bad.mesh)
    raise Unmeshable(max(faults, key=lambda each: (bool(each.faces), len(each.places) > 0)))


def _caution(flaw: Misshapen) -> None:
    """One for each kind of flaw in a run, on its latest mesh."""
    watch.current().cautions[flaw.fault.trouble.name] = (
        f"A mesh of this run kept a flaw that meshing again did not mend. {flaw} The error bars "
        "may not cover that: compare with a run on smaller elements."
    )


def _remember(drawing: Drawing, recipe: Recipe) -> None:
    """By identity, so that another run of the same case goes the same way as the first."""
    with suppress(TypeError):  # it takes no weak reference
        weakref.finalize(drawing, _recipes.pop, id(drawing), None)
        _recipes[id(drawing)] = recipe


def _allowance(drawing: Drawing, sizing: Sizing) -> float:
    model = model_of(drawing)
    cells = _CELLS_OF_A_CUBE * model.rough_volume / sizing.largest**model.dimension
    for each in sizing.refinements:
        filled = (1 + each.reach / each.size) ** 2
        cells += _CELLS_AT_A_POINT * len(each.points()) * filled
    faces = len(model.faces) * max(1.0, sizing.per_turn / 9) ** 2
    return float(_ALLOWANCE + _FOR_A_FACE * faces + _FOR_A_CELL * cells)


def _logged(
    log: Path,
    make: Callable[[Drawing, Sizing, Recipe], Made],
    drawing: Drawing,
    sizing: Sizing,
    recipe: Recipe,
) -> Made:
    """gmsh's own log file is buffered, and lost in a crash. What it prints is not."""
    options, usual = model_of(drawing).gmsh.option, os.dup(1)
    with log.open("wb") as file:
        os.dup2(file.fileno(), 1)
    options.setNumber("General.Terminal", 1)
    try:
        return make(drawing, sizing, recipe)
    finally:
        options.setNumber("General.Terminal", 0)
        os.dup2(usual, 1)
        os.close(usual)


def _last_words(log: Path, cause: str) -> Fault:
    """Where gmsh was when it crashed or hung."""
    text = log.read_text("utf-8", "replace") if log.exists() else ""
    stages = re.findall(r"Meshing (surface (\d+)|curve|3D)", text)
    stage, face = stages[-1] if stages else ("", "")
    if stage == "3D":
        return Fault(Trouble.VOLUME, cause)
    return Fault(Trouble.FACE, cause, (int(face),) if face else ())
