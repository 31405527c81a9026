"""The pictures of the analyst's part, all from the finest mesh."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.part.axes import Axes
from proofstress.cases.part.hand import GREATEST, checked_materials
from proofstress.cases.part.schema import Part
from proofstress.cases.part.values import Value, value_of
from proofstress.figures import plane, solid
from proofstress.figures.records import Chart, Curve, Figure, Mark, MeshView, Plan, Scale, Section
from proofstress.figures.revolve import cutaway
from proofstress.postprocess import peaks
from proofstress.postprocess.circumference import Extreme, measured_at, meridian
from proofstress.postprocess.contacts import Tractions
from proofstress.postprocess.fields import Field, greatest_principal, von_mises
from proofstress.postprocess.readings import Reading
from proofstress.postprocess.singularities import Zone
from proofstress.postprocess.window_log import WindowLog
from proofstress.study.convergence import Estimate
from proofstress.study.judging import AT_DISTANCE
from proofstress.study.model import LOADED
from proofstress.study.refinement import Study
from proofstress.study.solution import Solution
from proofstress.units import show

_MOST_STRESSES, _MOST_MARKS = 4, 5
_RIM = 1.2  # of a zone's radius: a peak on its rim is placed no more exactly
_VON_MISES = Value("stress", "MPa", "von Mises stress", von_mises)
_PRINCIPAL = Value("stress", "MPa", "first principal stress", greatest_principal)


def figures(case: Part, axes: Axes, study: Study[Solution]) -> list[Figure]:
    finest, levels = study.finest, len(study.meshes)
    field, contacts = finest.all_round.stresses().field, finest.states[LOADED].contacts
    values = {n: value_of(case, axes, n, e) for n, e in case.probes.items() if not e.between}
    shown = {_VON_MISES.noun: _VON_MISES}
    for value in values.values():
        if value.family == "stress" and not value.local and len(shown) < _MOST_STRESSES:
            shown.setdefault(value.noun, replace(value, take="", where=""))

    brittle = {name for name, _, material in checked_materials(case) if material.is_brittle}
    greatest = {name for name in study.estimates if GREATEST in name}
    by_principal = {name for name in greatest if name.removesuffix(AT_DISTANCE) in brittle}
    if by_principal:
        shown = {_PRINCIPAL.noun: _PRINCIPAL} | shown

    def noun_of(name: str) -> str | None:
        probed = values.get(name) or values.get(name.removesuffix(AT_DISTANCE))
        checked = _PRINCIPAL if name in by_principal else _VON_MISES if name in greatest else None
        return value.noun if (value := probed or checked) else None

    drawn: list[Figure] = []
    if axes.dimension == 3:
        places = [each.location for each in study.estimates.values() if each.location]
        drawn.append(loads_picture(axes, finest))
        drawn.append(solid.mesh_picture(finest.mesh, levels, places[:_MOST_MARKS]))
    for number, value in enumerate(shown.values()):
        own = {name: e for name, e in study.estimates.items() if noun_of(name) == value.noun}
        step = next((e.step for name, e in own.items() if name in greatest and e.step), LOADED)
        own = {name: each for name, each in own.items() if (each.step or step) == step}
        scale, spot = _scale(finest, step, value, own)
        stress = finest.all_round.stresses(step).field.stress
        nodal = (Extreme(value.measure, 0) if finest.bending else value.measure)(stress)
        name, caption = (
            f"stress_{number + 1}" if number else "stress",
            f"{value.label}{f', after {step}' * (step != LOADED)}.",
        )
        caption += " Each place shows the worst round its circumference." * bool(finest.bending)
        if nodal.max() > scale.limits[1] or nodal.min() < scale.limits[0]:
            caption += " The scale leaves out what is near a singular edge."
        if axes.dimension == 3:
            drawn.append(solid.outside(field.mesh, nodal, scale, caption, name))
            cut = solid.cut_through(field.mesh, spot)
            drawn += [] if number else [solid.in_section(field.mesh, nodal, scale, *cut)]
            continue
        window = plane.around(field.mesh, spot)
        section = plane.contours(field.mesh, nodal, scale, caption, name, window, axes.revolved)
        drawn.append(section)
        if not number:
            drawn.append(loads_picture(axes, finest))
            drawn.append(plane.mesh_picture(field.mesh, levels, window, axes.revolved))
            around = partial(measured_at, value.measure, stress) if finest.bending else None
            drawn += [cutaway(section, value.label, on_meridian=around)] if axes.revolved else []
    drawn.append(_deformed(field, axes, bool(finest.bending)))
    if axes.dimension == 3 and contacts:
        from proofstress.figures.contact_faces import of_all  # it loads the compiler

        drawn += of_all(finest.mesh, contacts, [each.name for each in finest.model.contacts])
    for number, contact in enumerate(contacts, 1) if axes.dimension == 2 else ():
        drawn += _tractions(case, axes, number, contact)
    return [_lettered(each, axes) for each in drawn]


def _lettered(drawn: Figure, axes: Axes) -> Figure:
    if isinstance(drawn, MeshView | Section | Plan):
        return replace(drawn, letters=axes.letters)
    return drawn


def loads_picture(axes: Axes, finest: Solution) -> Figure:
    caption, contacts = "Supports and loads.", finest.states[LOADED].contacts
    if axes.dimension == 3:
        return solid.loads(finest.mesh, finest.applied, caption)
    closed = [plane.touching(finest.mesh, n, each) for n, each in enumerate(contacts, 1)]
    plan = plane.loads(finest.mesh, [*finest.applied, *closed], caption, axes.revolved)
    return _lettered(plan, axes)


def _deformed(field: Field, axes: Axes, is_bent: bool) -> Figure:
    if axes.dimension == 3:
        return solid.deformed(field)
    drawn = plane.deformed(meridian(field, 0.0) if is_bent else field, axes.revolved)
    return replace(drawn, caption=drawn.caption + " It is the meridian at θ = 0." * is_bent)


def _scale(
    finest: Solution, step: str, value: Value, estimates: Mapping[str, Estimate]
) -> tuple[Scale, Floats]:
    """And the place to look at closely."""
    placed = {name: each for name, each in estimates.items() if each.location}
    # Coarse elements misread a rim, and would end the scale above the value that is reported.
    by_windows = finest.model.is_adaptive_solid and any(AT_DISTANCE in name for name in placed)
    read = partial(peaks.peak, finest.all_round.stresses(step), finest.zones, at_distance=True)
    greatest, least = (
        Extreme(value.measure, e) if finest.bending else value.measure for e in (1, -1)
    )
    high, low = (
        read(greatest, by_windows=WindowLog() if by_windows else None),
        read(lambda stress: -least(stress)),
    )
    singular = [each.location or () for each in placed.values() if each.convergence == "singular"]
    marks = [
        Mark(each.location or (), f"{name}: {show(each.value, 'MPa')}")
        for name, each in placed.items()
        if each.value is not None
    ][:_MOST_MARKS]
    if not marks:
        marks = _greatest(high, finest.zones)
        hottest = max(high.zones, key=lambda zone: zone.share, default=None)
        if hottest and hottest.proven and high.value > (high.regular or high).value:
            singular.append(hottest.point)
    ends = [-(low.regular or low).value, (high.regular or high).value, 0.0]
    ends += [each.value or 0.0 for each in placed.values()]
    limits = min(ends), max(*ends, min(ends) + 1e-9)
    spot = np.array(marks[0].point if marks else high.location)
    return Scale(f"{value.label}, MPa", limits, marks, singular), spot


def _greatest(peak: Reading, zones: Sequence[Zone]) -> list[Mark]:
    """No mark on the rim of a zone: the stress there is only the flank of a singular one."""
    if not (peak.regular and (point := peak.regular.location)):
        return []
    for zone in zones:
        (distance,), (nearest,) = zone.nearest(np.array([point]))
        if distance < _RIM * zone.radii[nearest]:
            return []
    where = "outside the zones" if peak.value > peak.regular.value else "on this mesh"
    return [Mark(point, f"Greatest {where}, unchecked")]


def _tractions(case: Part, axes: Axes, number: int, contact: Tractions) -> Iterator[Chart]:
    if not contact.closed.any():
        return
    points = contact.pair.points
    shown = np.convolve(contact.closed, np.ones(5), "same")[: len(points)] > 0
    way = int(np.argmax(np.ptp(points[shown], axis=0)))
    steps = np.diff(points[shown, way])[contact.pair.joined[np.flatnonzero(shown)[:-1]]]
    along, label = points[:, way], f"{axes.letters[way]}, mm"
    if steps.min(initial=0) < 0 < steps.max(initial=0):
        along, label = np.cumsum(contact.pair.lengths), "Length along the contact, mm"
    breaks = np.flatnonzero(~contact.pair.joined) + 1
    series = {"Pressure": contact.pressure}
    if contact.friction:
        series |= {
            "Shear": contact.shear,
            "Friction × pressure": contact.friction * contact.pressure,
        }
    curves = [
        Curve(
            name,
            np.insert(along, breaks, np.nan),
            np.insert(np.where(shown, each, np.nan), breaks, np.nan),
            colour,
            "dotted" if colour == 2 else "solid",
        )
        for colour, (name, each) in enumerate(series.items())
    ]
    mean = contact.pressure @ contact.pair.lengths / contact.pair.lengths[contact.closed].sum()
    top = min(1.1 * contact.pressure.max(), 5 * mean)
    caption = f"Tractions on {case.contacts[number - 1].bodies[0]} in contact {number}."
    yield Chart(
        f"contact_{number}", "Curves", caption, label, "Traction, MPa", curves, y_range=(0, top)
    )
