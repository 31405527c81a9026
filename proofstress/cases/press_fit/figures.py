"""The FEM figures of a press fit, all from the finest mesh."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from shapely import intersects_xy

from proofstress.arrays import Flags, Floats
from proofstress.cases.press_fit.curves import lame_charts
from proofstress.cases.press_fit.hand import HandCalculation
from proofstress.cases.press_fit.model import PARTS, Model, Solution
from proofstress.cases.press_fit.readings import singular_edges
from proofstress.cases.press_fit.shape import Shape
from proofstress.cases.press_fit.stresses import (
    Survey,
    measure_of,
    survey_at_rest,
    surveys_in_service,
)
from proofstress.figures import records
from proofstress.figures.records import Band, Chart, Curve, Figure, Mark, Window
from proofstress.figures.revolve import cutaway
from proofstress.postprocess.fields import Field, von_mises
from proofstress.solvers.mortar import Mortar
from proofstress.units import show


def fem_figures(
    model: Model, shape: Shape, hand: HandCalculation, ladder: Sequence[Solution]
) -> list[Figure]:
    along_seat, along_radius = lame_charts(shape, hand)
    drawn = [
        _mesh(model, ladder),
        *_contours(model, ladder, hand.joint.is_loaded),
        _pressure(along_seat, model, ladder),
        _stress_along_radius(along_radius, model, ladder[-1]),
    ]
    return [*drawn, _friction(model, ladder[-1])] if hand.joint.is_loaded else drawn


def _around(point: tuple[float, ...], reach: float) -> Window:
    return (point[0] - reach, point[1] - reach), (point[0] + reach, point[1] + reach)


def _mesh(model: Model, ladder: Sequence[Solution]) -> Figure:
    meshes = [field.mesh for field in ladder[-1].rest_fields]
    count = sum(len(mesh.cells) for mesh in meshes)
    caption = (
        f"The finest of {len(ladder)} meshes, with {count:,} curved six-node triangles, and its "
        "grading at an edge of the contact. Hub and shaft are meshed separately."
    )
    detail = _around(model.grading.seat.edges[-1], 2.5 * model.grading.edge_distance)
    return records.MeshView("mesh", "Mesh", caption, meshes, detail)


def _contours(model: Model, ladder: Sequence[Solution], loaded: bool) -> Iterator[Figure]:
    rest = [survey_at_rest(model, ladder, part) for part in range(2)]
    section = _section(model, "stress_at_rest", "at rest", ladder[-1].rest_fields, rest)
    yield section
    if loaded:
        states = [surveys_in_service(model, ladder, part).items() for part in range(2)]
        worst = [max(each, key=lambda state: state[1].checked[-1].value) for each in states]
        fields = [state[part] for part, (state, _) in enumerate(worst)]
        state = "in service, each part in its worst state"
        yield _section(model, "stress_in_service", state, fields, [each for _, each in worst])
    yield cutaway(section, f"{section.scale.label.removesuffix(', MPa')} at rest")


def _section(
    model: Model, name: str, state: str, fields: Sequence[Field], surveys: Sequence[Survey]
) -> records.Section:
    measures = [measure_of(model, part) for part in range(2)]
    names = ["von Mises stress" if each is von_mises else "principal stress" for each in measures]
    label = names[0] if names[0] == names[1] else f"{names[0]} (hub), {names[1]} (shaft)"
    label = label[0].upper() + label[1:]
    peaks = [survey.checked[-1] for survey in surveys]
    values = [measure(field.stress) for measure, field in zip(measures, fields, strict=True)]
    caption = f"{label} {state}, at the largest interference."
    singular = list(dict.fromkeys(place.point for each in surveys for place in each.singular))
    if any(each.avoided for each in surveys):
        caption += (
            " The scale ends at the greatest checked stress; what lies above it is within "
            f"{model.grading.edge_distance:g} mm of an edge or corner."
        )
    top = max(peaks, key=lambda each: each.value)
    lowest = min(0.0, *(float(np.percentile(each, 25)) for each in values))
    return records.Section(
        name=name,
        chapter="Stress",
        caption=caption,
        meshes=[field.mesh for field in fields],
        values=values,
        scale=records.Scale(
            label=f"{label}, MPa",
            limits=(lowest, max(top.value, lowest + 1e-3)),
            peaks=[
                Mark(peak.location, f"{part.title()}: {show(peak.value, 'MPa')}")
                for part, peak in zip(PARTS, peaks, strict=True)
            ],
            singular=singular,
        ),
        detail=_around(top.location, 5 * model.grading.edge_distance),
    )


def _broken(mortar: Mortar, values: Floats) -> Floats:
    """Values along the seat, with a break at each groove."""
    return np.insert(values, np.flatnonzero(~mortar.joined) + 1, np.nan)


def _pressure(lame: Chart, model: Model, ladder: Sequence[Solution]) -> Chart:
    finest, seat = ladder[-1], model.grading.seat
    z, pressure = finest.mortar.stations, finest.largest.rest.pressure
    ends = {"largest": finest.largest, "least": finest.least}
    curves = [
        Curve(
            f"FEM, {end} interference",
            _broken(finest.mortar, z),
            _broken(finest.mortar, history.rest.pressure),
            colour,
        )
        for colour, (end, history) in enumerate(ends.items())
    ][: 1 if finest.least is finest.largest else 2]
    assert lame.y_range is not None
    top = max(lame.y_range[1], 1.5 * _away_from_edges(model, finest, pressure))
    if edges := singular_edges(model, ladder):
        marks = [
            Mark((edge[1], top), "singular")
            for edge in edges
            if edge in (seat.edges[0], seat.edges[-1])
        ]
        caption = f"{lame.caption} At a sharp edge it grows without bound, and runs off the chart."
    else:
        peak = float(pressure.max())
        marks = [Mark((float(z[np.argmax(pressure)]), min(peak, top)), f"peak {show(peak, 'MPa')}")]
        caption = lame.caption
    return replace(
        lame, curves=[*curves, *lame.curves], marks=marks, y_range=(0, top), caption=caption
    )


def _away_from_edges(model: Model, solution: Solution, values: Floats) -> float:
    offsets = solution.mortar.stations[:, None] - [z for _, z in model.grading.seat.edges]
    return float(values[np.abs(offsets).min(axis=1) > model.grading.edge_distance].max())


def _stress_along_radius(lame: Chart, model: Model, finest: Solution) -> Chart:
    seat, parts = model.grading.seat, []
    for field, body in zip(finest.rest_fields[::-1], (seat.shaft, seat.hub), strict=True):
        points, stress = field.cut(field.mesh.points[:, 1] - seat.mid_plane)
        rows = np.column_stack([points[:, 0], stress[:, 2], stress[:, 0]])[np.argsort(points[:, 0])]
        between = (rows[1:, 0] + rows[:-1, 0]) / 2
        outside = ~intersects_xy(body.polygon.buffer(1e-3), between, seat.mid_plane)
        parts.append(np.insert(rows, np.r_[np.flatnonzero(outside) + 1, len(rows)], np.nan, axis=0))
    radius, hoop, radial = np.vstack(parts).T
    peak = np.nanargmax(np.abs(hoop))
    return replace(
        lame,
        curves=[
            Curve("FEM, hoop", radius, hoop, 0),
            Curve("FEM, radial", radius, radial, 1),
            *lame.curves,
        ],
        marks=[Mark((radius[peak], hoop[peak]), f"peak {show(hoop[peak], 'MPa')}")],
    )


def _friction(model: Model, finest: Solution) -> Chart:
    state, mortar = finest.least.loaded or finest.least.warm, finest.mortar
    z, limit = mortar.stations, model.case.fit.friction * state.pressure
    borders = np.r_[z[0], (z[1:] + z[:-1]) / 2, z[-1]]

    def band(label: str, holds: Flags) -> Band:
        changes = np.flatnonzero(np.diff(np.r_[False, holds, False]))
        return Band(label, [(start, end) for start, end in borders[changes].reshape(-1, 2)])

    slipping = (limit > 0) & (state.shear >= limit * (1 - 1e-6))
    caption = (
        "Shear on the seat in service, at the least interference. It slips where it meets the "
        "friction limit."
    )
    if finest.least.loaded is None:
        caption += (
            " The seat cannot hold the torque and axial force: this is the state before them."
        )
    return Chart(
        name="friction_along_seat",
        chapter="Curves",
        caption=caption,
        x_label="Axial position z, mm",
        y_label="Shear stress, MPa",
        curves=[
            Curve("Shear", _broken(mortar, z), _broken(mortar, state.shear), 0),
            Curve("Friction × pressure", _broken(mortar, z), _broken(mortar, limit), 1, "dotted"),
        ],
        bands=[band("Slipping", slipping), band("Open", limit == 0)],
        y_range=(0, 1.5 * _away_from_edges(model, finest, limit) or 1.0),
    )
