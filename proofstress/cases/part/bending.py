"""An axisymmetric part under `side_force` and `bending_moment`: its model and its report."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from proofstress.errors import InputError
from proofstress.postprocess.circumference import meridian
from proofstress.postprocess.fields import Field
from proofstress.solvers.plane import on_axis
from proofstress.solvers.section import AXIAL
from proofstress.study.bending import split
from proofstress.study.bent_probes import all_round
from proofstress.study.model import LOADED, Model
from proofstress.study.solution import Solution


def with_its_bending(model: Model) -> Model:
    model, mesh = split(model), model.meshes.first
    if not model.bending:
        return model
    for support in model.supports:
        rows = support.on.rows(mesh)
        is_a_body = rows.shape[1] == mesh.cells.shape[1]
        if {*support.directions} - {AXIAL} and np.any(on_axis(mesh)[rows].all(axis=1)) > is_a_body:
            raise InputError(
                f"{support.key}.on: lies on the axis, and would keep that from bending. Symmetry "
                'needs no support there. For a bearing, give a journal fix = ["radial"] and '
                "pivot = true."
            )
    return replace(model, probes={name: all_round(each) for name, each in model.probes.items()})


def fields_of(solution: Solution, step: str = LOADED) -> dict[str, list[Field]]:
    """By the name of each state: one, or a meridian at each quarter turn."""
    field = solution.all_round.stresses(step).field
    if not solution.bending:
        return {step: [field]}
    return {f"{step}_at_{e}_deg": [meridian(field, math.radians(e))] for e in range(0, 360, 90)}


def assumptions_of(model: Model) -> Iterator[str]:
    if model.bending:
        yield (
            "Side forces and bending moments act in one plane, and are solved as the first "
            "harmonic. The angle θ counts from the side to which a positive side force points. "
            "Each stress and displacement is the worst round the circumference."
        )
