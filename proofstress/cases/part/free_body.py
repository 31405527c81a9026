"""The free-body table of the analyst's part."""

import math

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.part.axes import Axes
from proofstress.results.record import Listing
from proofstress.study.free_body import Resultant, free_body, total
from proofstress.study.model import LOADED
from proofstress.study.solution import Solution
from proofstress.units import figure, size_of

_DIGITS = 5  # of the greatest entry. What is left is the round-off of the solver
_OF_FULL_RESTRAINT = 1e-4  # of the force that would stop all thermal growth


def listing(solution: Solution, axes: Axes, step: str = LOADED) -> Listing:
    resultants, size = free_body(solution, step), solution.mesh.size
    if axes.revolved:  # the mesh's y is the axis, whatever the case calls it
        names, pulls, turns, places = ["", axes.letters[1], ""], [1], [1], [1]
    else:
        names, pulls = list("xyz"), list(range(axes.dimension))
        turns, places = [2] if axes.dimension == 2 else pulls, pulls
    rows = [*resultants, total(resultants)]
    greatest = max(max(np.abs(e.force).max(), np.abs(e.moment).max() / size) for e in rows)
    greatest = max(greatest, _of_restraint(solution, step))
    per_unit = 1 / size_of("N*m")
    columns = ["Load or support", f"At {', '.join(names[n] for n in places)}, mm"]
    columns += [*(f"F{names[n]}, N" for n in pulls), *(f"M{names[n]}, N·m" for n in turns)]
    sideways = [0] if solution.bending else []
    columns += ["Side force, N", "Bending moment, N·m"] * len(sideways)
    cells: list[list[str | float | None]] = [
        [
            _name(each),
            ", ".join(map(figure, _rounded(each.point[places], size / 10))),
            *_rounded(each.force[pulls], greatest),
            *_rounded(each.moment[turns] * per_unit, greatest * size * per_unit),
            *_rounded(each.force[sideways], greatest),
            *_rounded(-each.moment[::-1][sideways] * per_unit, greatest * size * per_unit),
        ]
        for each in rows
    ]
    title = "Free body, on the finest mesh: each force, with the moment about its own point"
    return Listing(title=title, columns=columns, rows=cells)


def _of_restraint(solution: Solution, step: str) -> float:
    """A scale where all resultants are round-off, as under warming or a pressure all round."""
    state = solution.states[step]
    nodal = [state.forces, *(each.forces for each in solution.carried(step))]
    greatest = max(float(np.abs(each).max()) for each in nodal)
    if state.free_strain is None:
        return greatest
    modulus = max(each.youngs_modulus for each in solution.materials)
    pressed = modulus * float(np.abs(state.free_strain).max()) * solution.mesh.size**2
    return max(greatest, _OF_FULL_RESTRAINT * pressed)


def _name(resultant: Resultant) -> str:
    by_difference = ", by difference" * (resultant.role == "cuts")
    return ": ".join(filter(None, (resultant.key, resultant.label))) + by_difference


def _rounded(values: Floats, greatest: float) -> list[float]:
    decimals = _DIGITS - 1 - math.floor(math.log10(greatest)) if greatest else 0
    return [round(float(each), decimals) + 0.0 for each in values]
