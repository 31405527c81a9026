"""The pictures of the analyst's part, all from the finest mesh."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from proofstress.cases.part.model import Model, Solution
from proofstress.cases.part.values import Value, value_of
from proofstress.figures import plane, solid
from proofstress.figures.records import Chart, Curve, Figure, Mark, Scale
from proofstress.figures.revolve import cutaway
from proofstress.postprocess import probes
from proofstress.postprocess.contacts import Touch
from proofstress.postprocess.fields import von_mises
from proofstress.study.convergence import Estimate
from proofstress.units import show

_MOST_STRESSES, _MOST_MARKS = 4, 5


def figures(
    model: Model, finest: Solution, found: Mapping[str, Estimate], levels: int
) -> list[Figure]:
    case, axes, field = model.case, model.axes, finest.state.field
    solved = finest.state.continuum.mesh
    values = {name: value_of(case, axes, name, probe) for name, probe in case.probes.items()}
    shown = {"von Mises stress": Value("stress", "MPa", "von Mises stress", von_mises)}
    for value in values.values():
        if value.family == "stress" and not value.local and len(shown) < _MOST_STRESSES:
            shown.setdefault(value.noun, replace(value, take=""))
    places = [each.location for each in found.values() if each.location][:_MOST_MARKS]
    drawn: list[Figure] = []
    if axes.dimension == 3:
        drawn += [
            solid.loads(solved, finest.applied, "Supports and loads."),
            solid.mesh_picture(solved, levels, places),
        ]
    for number, value in enumerate(shown.values()):
        own = {
            n: e
            for n, e in found.items()
            if (values[n].noun if n in values else "von Mises stress") == value.noun
            and (n in values or "greatest_stress" in n)
        }
        scale, nodal = _scale(finest, value, own), value.measure(field.stress)
        name = f"stress_{number + 1}" if number else "stress"
        caption = f"{value.label}." + " The scale leaves out what is near a singular edge." * bool(
            nodal.max() > scale.limits[1] or nodal.min() < scale.limits[0]
        )
        spot = np.array([*(each.point for each in scale.peaks), *scale.singular][0])
        if axes.dimension == 3:
            drawn.append(solid.outside(field.mesh, nodal, scale, caption, name))
            if not number:
                drawn.append(
                    solid.in_section(field.mesh, nodal, scale, *solid.cut_through(field.mesh, spot))
                )
            continue
        window = plane.around(field.mesh, spot)
        section = plane.contours(field.mesh, nodal, scale, caption, name, window, axes.revolved)
        drawn.append(section)
        if not number:
            applied = [
                *finest.applied,
                *(plane.touching(solved, n, e) for n, e in enumerate(finest.touches, 1)),
            ]
            drawn.append(plane.loads(solved, applied, "Supports and loads.", axes.revolved))
            drawn.append(plane.mesh_picture(field.mesh, levels, window, axes.revolved))
            drawn += [cutaway(section, value.label)] if axes.revolved else []
    drawn.append(
        solid.deformed(field) if axes.dimension == 3 else plane.deformed(field, axes.revolved)
    )
    return [
        *drawn,
        *(each for n, touch in enumerate(finest.touches, 1) for each in _contact(model, n, touch)),
    ]


def _scale(finest: Solution, value: Value, found: Mapping[str, Estimate]) -> Scale:
    state = finest.state
    high, low = (
        probes.regular_peak(state, measure) or probes.peak(state, measure)
        for measure in (value.measure, lambda stress: -value.measure(stress))
    )
    marks = [
        Mark(each.location, f"{name}: {show(each.value, 'MPa')}")
        for name, each in found.items()
        if each.location and each.value is not None
    ][:_MOST_MARKS]
    assert high.location is not None
    ends = [
        -low.value,
        high.value,
        0.0,
        *(e.value for e in found.values() if e.location and e.value),
    ]
    singular = [
        each.location for each in found.values() if each.convergence == "singular" and each.location
    ]
    marks = marks or [Mark(high.location, "Greatest on this mesh, unchecked")]
    return Scale(f"{value.label}, MPa", (min(ends), max(*ends, min(ends) + 1e-9)), marks, singular)


def _contact(model: Model, number: int, touch: Touch) -> Iterator[Chart]:
    if not touch.closed.any():
        return
    points = touch.facing.points
    shown = np.convolve(touch.closed, np.ones(5), "same")[: len(points)] > 0
    way = int(np.argmax(np.ptp(points[shown], axis=0)))
    steps = np.diff(points[shown, way])[touch.facing.joined[np.flatnonzero(shown)[:-1]]]
    along, label = points[:, way], f"{model.axes.letters[way]}, mm"
    if steps.min(initial=0) < 0 < steps.max(initial=0):
        along, label = np.cumsum(touch.facing.lengths), "Length along the contact, mm"
    breaks = np.flatnonzero(~touch.facing.joined) + 1
    series = {"Pressure": touch.pressure}
    if touch.friction:
        series |= {"Shear": touch.shear, "Friction × pressure": touch.friction * touch.pressure}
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
    mean = touch.pressure @ touch.facing.lengths / touch.facing.lengths[touch.closed].sum()
    top = min(1.1 * touch.pressure.max(), 5 * mean)
    caption = f"Tractions on {model.case.contacts[number - 1].bodies[0]} in contact {number}."
    yield Chart(
        f"contact_{number}", "Curves", caption, label, "Traction, MPa", curves, y_range=(0, top)
    )
