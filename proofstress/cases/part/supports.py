"""From a part's `[[supports]]` to the supports of its model, and what the reader must know."""

import math
from collections.abc import Iterator

import numpy as np

from proofstress.arrays import Indices
from proofstress.cases.part import schema
from proofstress.cases.part.axes import Axes
from proofstress.cases.part.faces import (
    IN_LINE,
    are_coaxial,
    is_about_z,
    is_across_a_bore,
    what_is,
    whole_cylinders,
)
from proofstress.cases.part.schema.loading import POLAR
from proofstress.cases.part.selection import Picker
from proofstress.errors import InputError, refuse
from proofstress.meshing.face_shapes import Kind, direction, shape_of
from proofstress.meshing.mesh import Mesh
from proofstress.postprocess.circumference import on_meridian
from proofstress.solvers.continuum import in_space
from proofstress.study.directions import (
    Z_AXIS,
    Axis,
    are_facets,
    face_by_face,
    normals_of_the_mesh,
    unit,
)
from proofstress.study.model import LOADED, Direction, Model, Support
from proofstress.study.solution import Solution
from proofstress.units import figure, place, show

_PULLS = 0.01  # of a bed's force: with less, lifting off changes nothing within the usual tolerance
_CARRIES = 0.02  # of the greatest force on the part: with less, a bore only locates it
_MERIDIANS = np.radians(np.arange(0, 360, 5))  # of a bent part: enough for two digits of that share


def support_of(case: schema.Part, axes: Axes, picker: Picker, number: int, step: str) -> Support:
    typed, key = case.supports[number - 1], f"supports[{number}]"
    on, mesh = picker.pick(typed.on, f"{key}.on"), picker.mesh
    rows, wanted = on.rows(mesh), dict.fromkeys(typed.fix, 0.0) | typed.displacement
    if "normal" in wanted or typed.bed:
        _require_a_surface(mesh, rows, axes, key, "A bed" if typed.bed else "normal")
    names = {name: _direction(axes, name, key) for name in wanted}
    axis = given_axis(typed, axes, key)
    if polar := {each for each in names.values() if each in POLAR}:
        axis = axis or _axis_of(mesh, rows, axes, key, polar == {"axial"})
        if axis and polar != {"axial"}:
            _require_a_radius(mesh, rows, axis, key)
    by_direction: dict[Direction, float] = {}
    for name, value in wanted.items():
        way = 2 if names[name] == "axial" and axis is Z_AXIS else names[name]
        if by_direction.setdefault(way, value) != value:
            raise InputError(f"{key}: holds {name} twice, at two displacements.")
    moves, elastic = {step: list(by_direction.values())}, (bool(typed.pivot), typed.bed or 0.0)
    support = Support(on, list(by_direction), moves, _label(typed), key, axis, *elastic)
    if support.holds_each_node:
        _require_free_nodes(case, mesh, rows, key)
    return support


def given_axis(typed: schema.Support, axes: Axes, key: str) -> Axis | None:
    if not (typed.axis or typed.through):
        return None
    if axes.revolved:
        raise InputError(f"{key}: an axisymmetric model has its own axis. Remove axis and through.")
    way = unit(np.array(typed.axis or (0, 0, 1), dtype=float))
    if axes.dimension == 2 and way[:2].any():
        raise InputError(f"{key}.axis: must stand normal to the plane. Remove it.")
    return Axis(in_space(axes.vector(typed.through or (0, 0, 0), f"{key}.through")), way)


def _direction(axes: Axes, name: str, key: str) -> Direction:
    if name == "normal":
        return "normal"
    is_fixed = axes.revolved or (name == "axial" and axes.dimension == 2)
    return POLAR[name] if name in POLAR and not is_fixed else axes.index(name, key)


def _label(typed: schema.Support) -> str:
    wanted = dict.fromkeys(typed.fix, 0.0) | typed.displacement
    parts = ", ".join(f"{name} = {show(e, 'mm')}" if e else name for name, e in wanted.items())
    if typed.bed:
        return f"Bed of {show(typed.bed, 'N/mm^3')} in {parts}"
    if typed.pivot:
        return f"Pivot in {parts}"
    return "Sliding" if parts == "normal" else f"Held in {parts}"


def _axis_of(mesh: Mesh, rows: Indices, axes: Axes, key: str, is_axial: bool) -> Axis | None:
    """That of the round faces, or None if each has its own. Without any, z if that makes sense."""
    faces = face_by_face(mesh, rows)
    shapes = [shape_of(mesh, each) for each in faces if are_facets(mesh, rows)]
    if faces[1:] and (whole := shape_of(mesh, rows)).has_axis:
        return Axis.of(whole)
    own = [Axis.of(each) for each in shapes if each.has_axis]
    if own and all(are_coaxial(own[0], each, mesh.size) for each in own):
        return own[0]
    if len(own) == len(faces):
        return None
    if not own and (is_axial or all(is_about_z(mesh, each) for each in faces)):
        return Z_AXIS
    named = "axis = [1, 0, 0] and " * (axes.dimension == 3)
    raise refuse(
        f"{key}.on",
        what_is(mesh, rows, axes.letters),
        f"That has no one axis for radial, hoop or axial, and is not about z. Give {named}"
        f"through = [{', '.join(axes.letters)}], pick a round face, or let it slide with "
        'fix = ["normal"].',
    )


def _require_a_surface(mesh: Mesh, rows: Indices, axes: Axes, key: str, what: str) -> None:
    if not are_facets(mesh, rows) or mesh.on_skin(rows).min() < 0:
        surface = "a face" if axes.dimension == 3 else "an edge"
        advice = f"{what} needs {surface} on the part's surface. Pick one, or hold this in x or y."
        raise refuse(f"{key}.on", what_is(mesh, rows, axes.letters), advice)


def _require_a_radius(mesh: Mesh, rows: Indices, axis: Axis, key: str) -> None:
    radii = np.linalg.norm(axis.arms(in_space(mesh.points[rows])), axis=-1)
    if radii.max(axis=1).min() < 1e-3 * IN_LINE * mesh.size:
        raise InputError(
            f"{key}.on: lies on the axis, where radial and hoop point nowhere. Name the "
            'directions, such as fix = ["x", "y"].'
        )


def _require_free_nodes(case: schema.Part, mesh: Mesh, rows: Indices, key: str) -> None:
    driven = {name for contact in case.contacts for name in contact.bodies}
    held = np.isin(np.arange(len(mesh.points)), rows)
    for body in set(mesh.body_names) - driven:  # one that is in contact may stand for a rigid tool
        if held[mesh.nodes_of(body)].all():
            raise InputError(
                f"{key}.on: holds every node of {body}, so no load could strain it. "
                "Hold a face, an edge or points."
            )


def assumptions_of(model: Model) -> Iterator[str]:
    for support in model.supports:
        if polar := [each for each in support.directions if each in POLAR]:
            about = _described(support.axis, model) if support.axis else "each face's own axis"
            yield f"{support.key} holds {' and '.join(map(str, polar))} about {about}."
    if any({"normal", "radial"} & {*each.directions} for each in model.supports):
        yield "A support that is normal or radial pulls as well as it pushes."
    if any(each.pivot for each in model.supports):
        yield (
            "A pivot's force is spread over its whole region, so the stress there is not that "
            "under a real bearing."
        )
    if sector := model.sector:
        yield (
            f"The model is one of {round(math.tau / sector.angle)} like sectors about "
            f"{_described(sector.axis, model)}. Loads and reactions are those on this sector, and "
            "turn with each of the others."
        )


def _described(axis: Axis, model: Model) -> str:
    dimension = len(model.letters)
    through = place(axis.through[:dimension].round(6).tolist(), model.letters)
    return through if dimension == 2 else f"the axis along {direction(axis.way)} through {through}"


def cautions_on(case: schema.Part, solution: Solution) -> Iterator[str]:
    mesh, typed = solution.mesh, [each for each in case.supports if not each.sectors]
    for given, support in zip(typed, solution.model.supports, strict=True):
        if support.axis is Z_AXIS and "axial" in {*given.fix, *given.displacement}:
            rows = support.on.rows(mesh)
            is_askew = are_facets(mesh, rows) and not is_about_z(mesh, rows)
            if is_askew and (shape := shape_of(mesh, rows)).kind is Kind.PLANE:
                yield (
                    f"{support.key} holds {shape.describe()} in z: axial means that where no "
                    'round face is picked. To hold it along its normal, type fix = ["normal"].'
                )
    for number, support in enumerate(solution.model.supports):
        if support.bed and (share := _pulling(solution, number)) > _PULLS:
            yield (
                f"The bed of {support.key} pulls on the part, with "
                f"{figure(100 * share, 2)} % of all its force. Unless they are bonded the part "
                "lifts off there, and presses harder elsewhere."
            )
    for key in _pinned_bores(solution):
        yield (
            f"{key} holds a bore all round, as if a pin were welded in. A loose pin presses on "
            "one half, and the stress beside the bore can be several times as high. For that, "
            "hold the part elsewhere, and put this reaction on the bore as bearing."
        )


def _pinned_bores(solution: Solution) -> Iterator[str]:
    """The keys of the supports that carry a force across a bore. A bed has its own caution."""
    mesh, model = solution.mesh, solution.model
    if model.idealisation == "axisymmetric" or model.sector:
        return
    carried = solution.carried()
    every = [solution.states[LOADED].forces, *(each.forces for each in carried)]
    least = _CARRIES * max(np.linalg.norm(each, axis=1).sum() for each in every)
    for each in (each for each in carried if not each.support.bed):
        forces = each.everywhere(len(mesh.points))
        for rows in whole_cylinders(mesh, each.rows):
            force = forces[np.unique(rows)].sum(axis=0)
            if np.linalg.norm(force) > least and is_across_a_bore(mesh, rows, force):
                yield each.support.key
                break


def _pulling(solution: Solution, number: int) -> float:
    """The share of a bed's force that pulls, all round if the part is bent."""
    mesh, harmonics = solution.mesh, [each.carried()[number] for each in solution.harmonics]
    rows, nodes = harmonics[0].rows, harmonics[0].nodes
    middles = np.isin(nodes, rows[:, mesh.dimension :])  # corners carry no area
    forces = np.hstack([each.forces[middles] for each in harmonics])
    if solution.bending:
        forces = np.array([on_meridian(forces, angle) for angle in _MERIDIANS])
    pulls = np.sum(forces * normals_of_the_mesh(mesh, rows)[nodes[middles]], axis=-1)
    return float(pulls.clip(0).sum() / (np.abs(forces).sum() or 1.0))
