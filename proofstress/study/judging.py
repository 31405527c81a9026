"""From one probe's readings on a series of meshes to its estimate, singular or with a bar."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from proofstress.postprocess.readings import AtZone, Cause, Reading
from proofstress.postprocess.singularities import grows
from proofstress.study.convergence import Estimate, FieldErrors, LeftOut, estimate
from proofstress.units import figure, listed, place

AT_DISTANCE = "_at_distance"  # ends the name of what replaces a singular peak

# Of the peak. Nearly every part has a sharp corner somewhere, and one that reads less than this on
# the finest mesh is too cold to be called the peak. It is left out, and the note says so.
_COLD = 0.3
_MOST_SLACK = 0.05  # no value is held more loosely than this, unless the case asks for that
_NOISE = 1e-3  # of the peak: growth of a smaller reading means nothing
# The least bars in a solid, over its error in stiffness and over the roughness at a local stress.
# With these, the bars of the seeded solids hold the values of far finer meshes.
_OF_TOO_STIFF, _OF_ROUGHNESS = 1.25, 2.0
# Of the roughness from one mesh to the next, were the elements halved. Where it falls by more, one
# node is smooth by chance, or lies in a small patch of fine elements among coarse ones.
_MOST_SMOOTHING = 4.0
_TWINS = 0.9  # of a reading: the mesh alone can part two places this alike, so the first leads


@dataclass(frozen=True)
class Judge:
    sizes: Sequence[float]  # of the meshes, coarsest first
    tolerance: float
    letters: str
    too_stiff: Sequence[float] = ()  # each mesh's error in stiffness, if that is known

    def estimates(self, name: str, series: Sequence[Reading]) -> dict[str, Estimate]:
        """The quantity, and if it is singular the one that replaces it."""
        last = series[-1]
        singular = [zone for zone in last.zones if _is_singular(zone, series, "intensity")]
        if last.at_distance:
            return {name: self._finite(series, singular, ())}
        unbounded = [zone for zone in singular if _is_singular(zone, series, "value")]
        is_peak = any(zone.inside for zone in last.zones) or bool(last.regular and not last.zones)
        if not (worst := _governing(unbounded, last)):
            finite = self._finite(series, unbounded, singular) if is_peak else self._bar(series)
            return {name: finite}

        note = f"It grows without bound at {worst.cause.value}, {place(worst.point, self.letters)}."
        values = tuple(last.sign * each.value for each in series)
        infinite = Estimate("singular", values, location=worst.point, note=note)
        infinite = replace(infinite, left_out=tuple(map(_left_out, unbounded)))
        if last.replaced_by or not last.regular:
            return {name: replace(infinite, replaced_by=last.replaced_by or None)}
        instead = name + AT_DISTANCE
        regular = self._finite([each for each in series if each.regular], singular, ())
        return {name: replace(infinite, replaced_by=instead), instead: regular}

    def _finite(
        self, series: Sequence[Reading], left_out: Sequence[AtZone], cored: Sequence[AtZone]
    ) -> Estimate:
        """The peak without some zones, and without the cores of others."""
        outside, coreless = ({zone.key for zone in zones} for zones in (left_out, cored))
        peaks = [_peak(reading, outside, coreless) for reading in series]
        if not (kept := [each for each in peaks if each]) or peaks[-1] is None:
            levels = tuple(each.sign * each.value for each in series)
            return Estimate("unconverged", levels, note="The zones leave nothing to read.")
        bounded = self._bar(kept)
        if not left_out:
            return bounded
        causes = listed(list(dict.fromkeys(zone.cause.value for zone in left_out)))
        radii = [zone.radius for zone in left_out]
        reach = "up to " * (min(radii) < 0.99 * max(radii)) + figure(max(radii), 2)
        note = f"{bounded.note} Leaves out {reach} mm around {causes}."
        return replace(bounded, note=note, left_out=tuple(map(_left_out, left_out)))

    def _bar(self, series: Sequence[Reading]) -> Estimate:
        last, values = series[-1], [series[-1].sign * each.value for each in series]
        slack = max(each.slack for each in series[-3:])  # a peak may hop on and off a zone's rim
        tolerance = loosened(self.tolerance, slack)
        limits = last.least_scale, last.resolution, last.highest_order
        judged = estimate(self.sizes, values, tolerance, *limits, self._field_errors(series[-3:]))
        if len(self.sizes) == 1:
            doubts = [zone.cause.value for zone in last.zones if zone.share >= 1]
            doubt = f"It lies on {doubts[0]}, and may be singular." if doubts else ""
            judged = Estimate("unchecked", judged.levels, values[-1], note=doubt)
        where = f"At {place(last.location, self.letters)}." if last.location else ""
        note = " ".join(filter(None, (where, last.note, judged.note)))
        return replace(judged, location=last.location, note=note, step=last.step)

    def _field_errors(self, series: Sequence[Reading]) -> FieldErrors | None:
        """A local stress errs by its own elements, and by the stiffness of all the others."""
        first, last = series[0], series[-1]
        if len(self.too_stiff) < 3 or len(series) < 2 or not self.too_stiff[-1]:
            return None
        before, now = (_OF_TOO_STIFF * self.too_stiff[n] * abs(last.value) for n in (-3, -1))
        if last.of_stiffness:
            return FieldErrors(self.too_stiff[-3] / self.too_stiff[-1], now)
        if not last.roughness:
            return None
        at_first, at_last = (_OF_ROUGHNESS * each.roughness for each in (first, last))
        expected = _OF_ROUGHNESS * series[-2].roughness / _MOST_SMOOTHING
        return FieldErrors((before + at_first) / (now + at_last), max(now, at_last, expected))


def loosened(tolerance: float, slack: float) -> float:
    return min(slack * tolerance, max(tolerance, _MOST_SLACK))


def _is_singular(zone: AtZone, series: Sequence[Reading], measure: str) -> bool:
    """In any stress, by its `intensity`; or in the `value` that is read."""
    if zone.proven:
        return measure == "intensity" or zone.cause is not Cause.ROUNDED_EDGE
    same = [each for reading in series for each in reading.zones if each.key == zone.key]
    return grows(same, [getattr(each, measure) for each in same], _NOISE * series[-1].value)


def _governing(unbounded: Sequence[AtZone], last: Reading) -> AtZone | None:
    """The zone that makes a peak singular. One at a support or a load must be the very peak."""

    def counts(zone: AtZone) -> bool:
        if zone.cause is Cause.PRESSURE_EDGE:
            return False
        if zone.cause is Cause.INSIDE_CORNER or not zone.proven:
            return zone.share > _COLD
        return not (zone.inside and last.regular) or zone.inside.value >= last.regular.value

    hot = sorted(filter(counts, unbounded), key=lambda zone: zone.point)
    top = _TWINS * max((zone.share for zone in hot), default=0.0)
    return next((zone for zone in hot if zone.share >= top), None)


def _peak(reading: Reading, outside: set[Hashable], coreless: set[Hashable]) -> Reading | None:
    counted = [
        zone.off_core if zone.key in coreless else zone.inside
        for zone in reading.zones
        if zone.key not in outside
    ]
    peaks = [each for each in (reading.regular, *counted) if each]
    if not (best := max(peaks, key=lambda each: each.value, default=None)):
        return None
    zones = [zone for zone in reading.zones if zone.key not in outside]
    return replace(
        best,
        note=reading.note,
        resolution=reading.regular.resolution if reading.regular else 0.0,
        highest_order=reading.highest_order,
        zones=zones,
        sign=reading.sign,
    )


def _left_out(zone: AtZone) -> LeftOut:
    is_singular = zone.cause not in (Cause.ROUNDED_EDGE, Cause.PRESSURE_EDGE)
    return LeftOut(zone.cause.value, zone.corners or (zone.point,), zone.radius, is_singular)
