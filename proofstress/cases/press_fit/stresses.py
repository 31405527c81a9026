"""The peak stresses of hub and shaft, and the stresses that their checks use."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from proofstress.arrays import Floats
from proofstress.cases.press_fit.model import PARTS, Model, Solution
from proofstress.geometry.profile import place
from proofstress.postprocess.fields import Field, StressMeasure, greatest_principal, von_mises
from proofstress.postprocess.peaks import (
    Peak,
    Suspect,
    keeps_growing,
    peak,
    reading_near,
    worst_first,
)
from proofstress.study.convergence import Estimate

SHARP_EDGE, ROUNDED_EDGE = "the sharp edge of the contact", "the rounded edge of the contact"
_TIP_DISTANCE = 3  # in elements

Judge = Callable[[Sequence[float], float], Estimate]


@dataclass(frozen=True)
class Survey:
    """One part in one state, over the ladder."""

    singular: list[Suspect]  # worst first
    avoided: list[Suspect]
    checked: list[Peak]  # on each mesh, away from what is avoided


def measure_of(model: Model, part: int) -> StressMeasure:
    material = (model.case.hub, model.case.shaft)[part].material
    return greatest_principal if material.is_brittle else von_mises


def _without_hoop(stress: Floats) -> Floats:
    """A singular term shows first here, before the large and regular hoop stress is overtaken."""
    return np.asarray(np.linalg.norm(np.delete(stress, 2, axis=1), axis=1))


def _growing(
    suspects: Sequence[Suspect],
    ladder: Sequence[Solution],
    fields: Sequence[Field],
    sensor: StressMeasure,
) -> list[Suspect]:
    noise = 1e-3 * float(np.median(von_mises(fields[-1].stress)))
    pairs = list(zip(fields, ladder, strict=True))[-3:]
    series = {
        suspect: [reading_near(f, sensor, suspect, _TIP_DISTANCE * s.tip_size) for f, s in pairs]
        for suspect in suspects
    }
    return worst_first({at: each[-1] for at, each in series.items() if keeps_growing(each, noise)})


def survey(model: Model, ladder: Sequence[Solution], fields: Sequence[Field], part: int) -> Survey:
    seat, measure = model.grading.seat, measure_of(model, part)
    suspects = [Suspect(at, SHARP_EDGE) for at in seat.edges if not seat.is_rounded(at)]
    corners = (seat.hub, seat.shaft)[part].inside_corners()
    suspects += [Suspect(at, "a sharp inside corner") for at in corners if at not in seat.edges]
    singular = _growing(suspects, ladder, fields, _without_hoop)
    avoided = list(singular)
    if not model.case.criteria.check_rounded_edges:
        avoided += [Suspect(at, ROUNDED_EDGE) for at in seat.edges if seat.is_rounded(at)]
    distance = model.grading.edge_distance
    return Survey(singular, avoided, [peak(field, measure, avoided, distance) for field in fields])


def survey_at_rest(model: Model, ladder: Sequence[Solution], part: int) -> Survey:
    return survey(model, ladder, [each.rest_fields[part] for each in ladder], part)


def surveys_in_service(
    model: Model, ladder: Sequence[Solution], part: int
) -> dict[tuple[Field, ...], Survey]:
    """Each service state that exists on every mesh, by its fields on the finest."""
    surveys = {}
    for states in zip(*(each.service_fields for each in ladder), strict=True):
        if all(states) and states[-1] not in surveys:
            surveys[states[-1]] = survey(model, ladder, [fields[part] for fields in states], part)
    return surveys


def stress_estimates(
    model: Model, ladder: Sequence[Solution], judge: Judge, pressure: float
) -> dict[str, Estimate]:
    """A stress below the mean `pressure` is held to the tolerance of that pressure."""
    found = {}
    loads = model.case.loads
    for part, name in enumerate(PARTS):
        rest = survey_at_rest(model, ladder, part)
        found[f"peak_{name}_stress"] = _peak(model, ladder, part, rest.singular, judge, pressure)
        found[f"{name}_stress_at_rest"] = _checked(model, [rest], judge, pressure)
        if loads.torque or loads.axial_force or loads.speed or any(map(loads.warming, PARTS)):
            surveys = list(surveys_in_service(model, ladder, part).values())
            service = _checked(model, surveys, judge, pressure)
            if not all(all(each.service_fields) for each in ladder):
                note = f"Without torque and axial force where the joint slips. {service.note}"
                service = replace(service, note=note.strip())
            found[f"{name}_stress_in_service"] = service
    return found


def _peak(
    model: Model,
    ladder: Sequence[Solution],
    part: int,
    singular: list[Suspect],
    judge: Judge,
    pressure: float,
) -> Estimate:
    fields, measure = [each.rest_fields[part] for each in ladder], measure_of(model, part)
    if measure is not von_mises or not singular:
        # Where only compression is singular, the principal stress has a peak all the same.
        tip = _TIP_DISTANCE * ladder[0].tip_size
        peaks = [peak(field, measure, singular, tip) for field in fields]
        beside = [
            each for each in singular if math.dist(each.point, peaks[-1].location) < 1.5 * tip
        ]
        singular = _growing(singular, ladder, fields, measure) or beside
        if not singular:
            found = judge([each.value for each in peaks], pressure)
            return replace(found, location=peaks[-1].location)
    values, worst = tuple(peak(field, measure).value for field in fields), singular[0]
    note = f"It grows without bound at {worst.description}, {_place(worst.point)}."
    checked = f"{PARTS[part]}_stress_at_rest"
    return Estimate("singular", values, location=worst.point, note=note, replaced_by=checked)


def _checked(model: Model, surveys: Sequence[Survey], judge: Judge, pressure: float) -> Estimate:
    levels = zip(*(each.checked for each in surveys), strict=True)
    greatest = [max(level, key=lambda each: each.value) for level in levels]
    found = judge([each.value for each in greatest], pressure)
    avoided = dict.fromkeys(place.description for each in surveys for place in each.avoided)
    note = f"The greatest, at {_place(greatest[-1].location)}"
    if avoided:
        note += f", leaving out {model.grading.edge_distance:g} mm around {' and '.join(avoided)}"
    return replace(found, location=greatest[-1].location, note=f"{note}. {found.note}".strip())


def _place(point: tuple[float, ...]) -> str:
    return place((point[0], point[1]))
