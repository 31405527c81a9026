"""The greatest stress in a region of one solved mesh, and the stress at a point."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats, Indices
from proofstress.postprocess.fields import StressMeasure
from proofstress.postprocess.locate import Located
from proofstress.postprocess.readings import (
    CONVENTION,
    SMALL_STRESS,
    AtZone,
    Cause,
    Focus,
    Reading,
    tip,
)
from proofstress.postprocess.singularities import Zone
from proofstress.postprocess.stresses import Stresses
from proofstress.postprocess.window_log import WindowLog
from proofstress.postprocess.windows import Windows

# A finer mesh moves a smooth stress by a few times its roughness. So a node within this share of
# the peak may overtake it, and is refined too.
_MAY_OVERTAKE = 0.12
_MAY_OVERTAKE_AT_A_RIM = 0.5  # beside a zone, coarse elements misread by a third either way
# The error indicator, in roughnesses. A place that this could lift to the peak is refined, and
# until half of it could not, the peak has not converged.
_ERROR = 3.0
_WITHIN_A_RIM = 0.08  # of its stress: the indicator may lift a node so far, as half of it counts
_ALONG_A_HOT_EDGE = {2: 1 / 4, 3: 1 / 1.2}  # element size over radius, for 1 % and for 5 %
# In radii. Up to this size, the elements at a singular point read its rim too high, which is safe.
_RESOLVES = 3.5
_MARGIN = 1.5  # gmsh misses a size by up to this factor
_IN_STEP = 1.8  # asked of a peak's elements with each mesh: gmsh makes 1.4 of that, as elsewhere
_ELEMENTS_AWAY = 3  # growth is read this far from a point, past the noise of its own elements
_CORE = 1 / 8  # of a zone's radius: that noise, on the first mesh
_TYPED = 1e-4  # of the part's size: what rounding does to a typed place
_AROUND_A_POINT = 3  # radii within which the stress at a distance replaces a singular one


def peak(
    stresses: Stresses,
    zones: Sequence[Zone],
    measure: StressMeasure,
    within: Flags | None = None,
    at_distance: bool = False,
    by_windows: WindowLog | None = None,
) -> Reading:
    """With `at_distance`, a zone counts if it overlaps the region; else only if it lies on it.

    `by_windows` is for a solid whose next mesh can be refined wherever this one asks.
    """
    mesh = stresses.field.mesh
    region = np.ones(len(mesh.points), dtype=bool) if within is None else within
    values = np.full(len(region), -np.inf)
    values[region] = measure(stresses.field.stress[region])
    zones = [
        zone
        for zone in zones
        if np.any(region & (np.less(*zone.at_nodes) if at_distance else zone.nodes))
    ]
    anywhere = _greatest(stresses, values, np.flatnonzero(region))
    regular = _outside(stresses, zones, measure, values, by_windows)
    read = [_at_zone(stresses, zone, measure, values, anywhere.value) for zone in zones]
    focus = list(regular.focus) if regular else []
    for zone, at_zone in zip(zones, read, strict=True):
        hottest = at_zone.inside
        if (
            hottest
            and at_zone.share > 1 - _MAY_OVERTAKE
            and not (zone.proven and at_distance)
            and zone.cause is not Cause.PRESSURE_EDGE
        ):
            focus.append(tip(np.array(at_zone.point), at_zone.distance / _ELEMENTS_AWAY))
        elif hottest and not zone.proven and hottest.value == anywhere.value:
            hot = np.less(*zone.at_nodes) & ~zone.touches & (values >= _lowest(hottest))
            focus.append(stresses.focus(hot, hottest.least_scale))
    anywhere = replace(anywhere, focus=focus, spent=regular.spent if regular else ())
    return replace(anywhere, zones=read, regular=regular, at_distance=at_distance)


def stress_at(
    stresses: Stresses, zones: Sequence[Zone], spot: Located, measure: StressMeasure, body: Flags
) -> Reading:
    """`body` holds the nodes among which to look, should the stress be singular."""
    mesh, stress = stresses.field.mesh, spot.of(stresses.field.stress)
    point, size = spot.of(mesh.points)[0], float(spot.of(mesh.node_sizes)[0])
    value = float(measure(stress)[0])
    scale = max(stresses.scale(value), SMALL_STRESS * float(stresses.equivalent(stress)[0]))
    distances = np.linalg.norm(mesh.points - point, axis=1)
    zone = zone_at([each for each in zones if each.cause is not Cause.PRESSURE_EDGE], point)
    if zone is None:
        around = distances < 1.5 * size
        around[spot.nodes] = True
        # A point has no neighbours to make up for its noise, so it asks for a tenth of the usual.
        focus = [stresses.focus(around, 0.1 * scale)]
        for near in zones:  # the elements between it and a singular point must be smaller still
            (distance,), (which,) = near.nearest(point[None])
            if near.proven and distance < near.radii[which]:
                pair = np.array([point, near.points[which]])
                focus.append(Focus(pair, np.full(2, distance / 4), np.zeros(2)))
        roughness = float(stresses.roughness[spot.nodes].mean())
        return Reading(value, scale, tuple(point), focus, roughness=roughness)

    sign, focus, regular = -1 if value < 0 else 1, [tip(point, size)], None
    at_zone = on_point(zone, point, size, sign * value)
    if zone.proven:
        close = distances < _AROUND_A_POINT * at_zone.radius
        close[mesh.cells[close[mesh.cells].any(axis=1)]] = True
        regular = peak(stresses, zones, lambda s: sign * measure(s), close & body, True).regular
        focus += regular.focus if regular else ()
    point_read = Reading(sign * value, scale, tuple(point), focus, sign=sign)
    return replace(point_read, zones=[at_zone], regular=regular)


def zone_at(zones: Sequence[Zone], point: Floats) -> Zone | None:
    """The one on whose very point or edge this lies, as nearly as it can be typed."""
    for zone in zones:
        distances = np.linalg.norm(zone.points - point, axis=1)
        first = int(np.argmin(distances))
        miss, radius = distances[first], zone.radii[first]
        gaps = np.linalg.norm(zone.points - zone.points[first], axis=1)
        if len(point) == 3 and len(beside := np.flatnonzero((gaps > 1e-6) & (gaps < radius / 3))):
            edges = (zone.points[beside] - zone.points[first]) / gaps[beside, None]
            aside = np.linalg.norm(np.cross(edges, point - zone.points[first]), axis=1)
            miss = aside.min() if miss < radius / 6 else miss
        if miss < min(_TYPED * zone.mesh.size, radius / 10):
            return zone
    return None


def on_point(zone: Zone, point: Floats, size: float, value: float, share: float = 1.0) -> AtZone:
    """For a value that is read right on a zone, by elements of this size."""
    radius = float(zone.radii[zone.nearest(point[None])[1][0]])
    return AtZone(
        zone.key, zone.cause, zone.proven, tuple(point), radius, share, size, abs(value), value
    )


def _lowest(reading: Reading, margin: float = _MAY_OVERTAKE) -> float:
    return reading.value - margin * reading.least_scale


def _greatest(stresses: Stresses, values: Floats, nodes: Indices) -> Reading:
    best = nodes[np.argmax(values[nodes])]
    value, point = float(values[best]), tuple(stresses.field.mesh.points[best])
    return Reading(value, stresses.scale(value), point, roughness=float(stresses.roughness[best]))


def _at_zone(
    stresses: Stresses, zone: Zone, measure: StressMeasure, values: Floats, greatest: float
) -> AtZone:
    field, (distances, radii) = stresses.field, zone.at_nodes
    region = np.isfinite(values)
    inside = region & (distances < radii)
    on_it = np.flatnonzero(region & zone.touches if np.any(region & zone.touches) else inside)
    node = on_it[np.argmax(values[on_it])]
    point = zone.points[zone.nearest(field.mesh.points[[node]])[1][0]]
    size = field.mesh.node_sizes[on_it[np.argmin(distances[on_it])] if len(point) == 2 else node]
    distance, intensity, value = _ELEMENTS_AWAY * float(size), 0.0, 0.0
    if len(ring := field.cut(distances - distance, region)[1]):
        # A regular hoop stress can be large, and would hide the singular term for long.
        revolved = stresses.continuum.model == "axisymmetric"
        hoop = np.arange(2, ring.shape[1] * revolved, 6)  # in each harmonic
        intensity = float(np.linalg.norm(np.delete(ring, hoop, axis=1), axis=1).max())
        value = float(measure(ring).max())
    off_core = np.flatnonzero(inside & (distances > _CORE * radii))
    return AtZone(
        key=zone.key,
        cause=zone.cause,
        proven=zone.proven,
        point=tuple(point),
        radius=float(radii[node]),
        share=float(values[node] / greatest) if greatest > 0 else 0.0,
        distance=distance,
        intensity=intensity,
        value=intensity if measure == stresses.equivalent else value,
        corners=tuple(map(tuple, zone.points.tolist())) if len(point) == 2 else (),
        inside=_greatest(stresses, values, np.flatnonzero(inside)),
        off_core=_greatest(stresses, values, off_core) if len(off_core) else None,
    )


def _outside(
    stresses: Stresses,
    zones: Sequence[Zone],
    measure: StressMeasure,
    values: Floats,
    by_windows: WindowLog | None,
) -> Reading | None:
    """The greatest of the nodal values outside the zones, and of the stress on their rims."""
    field, region = stresses.field, np.isfinite(values)
    beyond = np.min([region + 1e30, *(np.subtract(*zone.at_nodes) for zone in zones)], axis=0)
    if not len(nodes := np.flatnonzero(region & (beyond >= 0))):
        return None
    rim, rim_stress = field.cut(beyond, region)
    on_rim = measure(rim_stress)
    if by_windows and zones:
        errors = _ERROR / 2 * stresses.roughness
        windows = Windows(stresses, zones, measure, (values, errors), (rim, on_rim), by_windows)
        return _through_windows(stresses, zones, windows, nodes, values[nodes].min())

    best = _greatest(stresses, values, nodes)
    if on_rim.max(initial=-np.inf) > best.value:
        best = _on_the_rim(stresses, rim, on_rim)
    if any(_is_at_the_rim(zone, best) for zone in zones):
        best = replace(best, slack=CONVENTION)
    beside = np.any(
        [region & False, *(np.less(d, 2 * r) for d, r in (z.at_nodes for z in zones))], axis=0
    )
    loosely = best.least_scale * (CONVENTION if field.mesh.dimension == 3 else 1.0)
    hot, cool = nodes[values[nodes] >= _lowest(best)], nodes[values[nodes] < _lowest(best)]
    doubtful, may_reach = _may_pass(stresses, values, cool, best.value)
    focus = [
        stresses.focus(hot[~beside[hot]], best.least_scale),
        stresses.focus(hot[beside[hot]], loosely),
        doubtful,
    ]
    if by_windows:
        focus.append(_finer_at(stresses, nodes[np.argmax(values[nodes])]))
    for zone in zones:
        unresolved, reach = _under_large_elements(stresses, zone, values, _lowest(best))
        focus, may_reach = [*focus, *unresolved], max(may_reach, reach)
    if len(hot_rim := rim[on_rim >= _lowest(best)]):
        warm_rim = rim[on_rim >= _lowest(best, _MAY_OVERTAKE_AT_A_RIM)]
        for zone in zones:
            focus += _around_a_hot_rim(stresses, zone, region, hot_rim, warm_rim)
    return replace(best, focus=focus, resolution=max(may_reach - best.value, 0.0))


def _through_windows(
    stresses: Stresses, zones: Sequence[Zone], windows: Windows, nodes: Indices, least: float
) -> Reading:
    """A rim governs until some node is shown to be higher. Till then no node needs more elements
    than will keep it within the rim's tolerance."""
    values, errors = windows.values, _ERROR * stresses.roughness
    nodes = nodes[np.isfinite(values[nodes])]
    best = Reading(least, stresses.scale(least))
    if len(nodes):  # a node that an edge disturbs must win by more than its noise
        winner = np.argmax((values - errors * ~windows.is_clear)[nodes])
        best = _greatest(stresses, values, nodes[[winner]])
    is_rim = windows.on_rim.max(initial=-np.inf) > (values - errors)[nodes].max(initial=-np.inf)
    if is_rim:
        best = _on_the_rim(stresses, windows.rim, windows.on_rim)
    spent = windows.closed(best)  # before any more are opened
    # Among fine elements, a node on a rim can pass the rim's mean. It is still the rim's stress.
    if is_rim or (len(nodes) and any(_is_at_the_rim(zone, best) for zone in zones)):
        best = replace(best, slack=CONVENTION, of_stiffness=True)
        focus, reach = windows.beside(best)
        limit, cool = best.value + _WITHIN_A_RIM * best.least_scale, nodes
    else:
        focus, reach = windows.beside(best)
        is_hot = (values - errors / 2 * ~windows.is_clear)[nodes] >= _lowest(best)
        is_likely = reach < best.value + _MAY_OVERTAKE_AT_A_RIM * best.least_scale
        scale = best.least_scale * (1.0 if is_likely else CONVENTION)
        focus.append(stresses.focus(nodes[is_hot], scale))
        if len(nodes) and is_likely:
            focus.append(_finer_at(stresses, nodes[winner]))
        limit, cool = best.value, nodes[~is_hot]
    doubtful, may_reach = _may_pass(stresses, values, cool[windows.is_clear[cool]], limit)
    resolution = max(may_reach, reach, best.value) - best.value
    return replace(best, focus=[*focus, doubtful], spent=spent, resolution=resolution)


def _finer_at(stresses: Stresses, node: int) -> Focus:
    """A window nearby may give a peak all the elements that it asks for. Were they the same on
    each mesh, its error would not be seen to fall, and the whole part would be refined again."""
    mesh = stresses.field.mesh
    size = float(mesh.node_sizes[node])
    points = mesh.points[stresses.nodes.query_ball_point(mesh.points[node], size)]
    return Focus(points, np.full(len(points), size / _IN_STEP), np.full(len(points), size), True)


def _on_the_rim(stresses: Stresses, rim: Floats, values: Floats) -> Reading:
    value = float(values.max())
    return Reading(value, stresses.scale(value), tuple(rim[np.argmax(values)]))


def _may_pass(
    stresses: Stresses, values: Floats, cool: Indices, limit: float
) -> tuple[Focus, float]:
    """A cool place needs only so much that it is seen to stay under a limit, but it needs that for
    good. With what such places may reach."""
    mesh, errors = stresses.field.mesh, _ERROR * stresses.roughness
    doubtful = cool[(values + errors)[cool] > limit]
    room = np.maximum(limit - values[doubtful], _WITHIN_A_RIM * abs(limit))
    present = mesh.node_sizes[doubtful]
    wanted = present * np.sqrt(room / (errors[doubtful] + 1e-30)) / _MARGIN
    may_reach = float((values + errors / 2)[cool].max(initial=-np.inf))
    return Focus(mesh.points[doubtful], wanted, present, lasts=True), may_reach


def _is_at_the_rim(zone: Zone, peak: Reading) -> bool:
    (distance,), (which,) = zone.nearest(np.array([peak.location]))
    return bool(distance < 1.1 * zone.radii[which])


def _under_large_elements(
    stresses: Stresses, zone: Zone, values: Floats, hot: float
) -> tuple[list[Focus], float]:
    """Elements that are larger than a zone hide the stress on its rim. What could that reach?"""
    mesh, radii = stresses.field.mesh, zone.at_nodes[1]
    nodes = np.flatnonzero(np.isfinite(values) & zone.nodes & (mesh.node_sizes > _RESOLVES * radii))
    errors = _ERROR * stresses.roughness[nodes] * (mesh.node_sizes / radii)[nodes] ** zone.order
    may_reach = float((values[nodes] + errors / 2).max(initial=-np.inf))
    if not len(nodes := nodes[values[nodes] + errors >= hot]):
        return [], may_reach
    distances, which = KDTree(mesh.points[nodes]).query(zone.points)
    present = mesh.node_sizes[nodes[which]]
    near = distances < present / 2
    wanted = zone.radii[near] * _RESOLVES / _MARGIN
    # In a solid each mesh may refine only so much, lest a cold edge be resolved on a first guess.
    return [
        Focus(zone.points[near], wanted, present[near] * (mesh.dimension == 3), lasts=True)
    ], may_reach


def _around_a_hot_rim(
    stresses: Stresses, zone: Zone, region: Flags, hot: Floats, warm: Floats
) -> list[Focus]:
    """Small elements along the edge, and twice as large ones from there to its hot rim.

    The whole warm stretch of the edge is refined, with its rim on the surface. To refine the hot
    spots alone would chase the noise of coarse elements up and down the edge.
    """
    field, (distances, radii) = stresses.field, zone.at_nodes
    offsets, which = zone.nearest(hot)
    if not len(hot := hot[offsets < 1.5 * zone.radii[which]]):
        return []
    inside = region & (distances < radii)
    near = KDTree(hot).query(field.mesh.points[inside])[0] < 1.1 * radii[inside]
    between = np.vstack([hot, field.mesh.points[inside][near]])

    on_skin = stresses.nodes_of(stresses.continuum.mesh.skin)
    edge = np.vstack([zone.points, field.cut(distances - radii, on_skin)[0]])
    sizes = field.mesh.node_sizes[stresses.nodes.query(edge)[1]]
    edge = edge[KDTree(warm).query(edge)[0] < 1.5 * zone.radii[zone.nearest(edge)[1]] + sizes]
    share = _ALONG_A_HOT_EDGE[field.mesh.dimension]

    def focus(points: Floats, factor: float, lasts: bool = False) -> Focus:
        sizes = factor * share * zone.radii[zone.nearest(points)[1]]
        return Focus(points, sizes, 0 * sizes, lasts)

    # Should finer elements show the rim cool, coarse ones must not come back and heat it again.
    return [focus(between, 2), focus(edge, 1), focus(edge, 1, lasts=True)]
