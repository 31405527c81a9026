"""The bodies that a case draws itself. Whatever cannot exist is refused here."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from proofstress.cases.part import schema
from proofstress.errors import InputError, refuse, suggest
from proofstress.geometry.outline import COINCIDENT, Outline
from proofstress.geometry.profile import Corner, outline_through
from proofstress.geometry.sections import Sections, circle


def outlines(case: schema.Part) -> Sections | None:
    if case.geometry.file:
        return None
    if case.geometry.outline:
        bodies = {next(iter(case.bodies), "body"): _body(case, case.geometry, "geometry")}
    else:
        bodies = {name: _body(case, body, f"bodies.{name}") for name, body in case.bodies.items()}
    for number, contact in enumerate(case.contacts, 1):
        for name in set(contact.bodies) - bodies.keys():
            raise refuse(f"contacts[{number}].bodies", f'"{name}"', suggest(name, bodies))
    return Sections(bodies, case.apart)


def _body(case: schema.Part, body: schema.Outlined, key: str) -> list[Outline]:
    outer = _through(body.outline or [], f"{key}.outline")
    if case.geometry.model == "axisymmetric" and outer.polygon.bounds[0] < -COINCIDENT:
        raise InputError(f"{key}.outline: crosses the axis. Keep the whole outline at r ≥ 0.")
    holes = {}
    for number, hole in enumerate(body.holes, 1):
        name = f"{key}.holes[{number}]"
        if hole.centre and hole.diameter:
            holes[name] = circle((hole.centre[0], hole.centre[1]), hole.diameter / 2, hole.edge)
        else:
            edges = _through(hole.outline or [], f"{name}.outline").segments
            holes[name] = Outline(
                tuple(replace(each, name=each.name or hole.edge) for each in edges)
            )
        if not outer.polygon.contains_properly(holes[name].polygon):
            raise InputError(
                f"{name}: does not lie inside {key}.outline. Draw a notch in the outline itself."
            )
    for first, second in combinations(holes, 2):
        if holes[first].polygon.intersects(holes[second].polygon):
            raise InputError(f"{first}, {second}: the holes overlap. Draw them as one outline.")
    return [outer, *holes.values()]


def _through(corners: Sequence[schema.Corner], key: str) -> Outline:
    return outline_through(
        [
            Corner(each.point, f"{key}[{n}]", each.fillet, each.arc_radius, each.edge)
            for n, each in enumerate(corners, 1)
        ],
        key,
    )
