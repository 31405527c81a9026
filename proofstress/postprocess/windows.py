"""Read the stress at a distance in a solid through a few windows of fine elements.

To resolve the rim all along an edge would take millions of unknowns. Yet coarse elements misread
it by half, and the greatest of many such readings is the greatest error. So only the rims of
resolved stations are read. Every other station is bounded, by a like one that is resolved or else
by the error indicator, and gets a window of its own if that bound passes the peak.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.mesh import distinct
from proofstress.postprocess.edge_layout import layout_of
from proofstress.postprocess.fields import StressMeasure
from proofstress.postprocess.readings import Focus, Reading
from proofstress.postprocess.singularities import Zone
from proofstress.postprocess.stations import Averages
from proofstress.postprocess.stresses import Stresses
from proofstress.postprocess.window_log import Read, Window, WindowLog

# In radii of the zone. With these sizes, two layers of elements fit between the edge and the rim.
_REACH, _AT_THE_EDGE, _AT_THE_RIM = 1.25, 0.25, 0.35
# Beside stiff, coarse elements a window would shed a tenth of its load. So along the edge they
# grow by only this share of the distance, up to this many radii.
_ALONG_THE_EDGE, _SKIRT = 0.2, 4.0
# A station's coarseness is its elements' size over a new window's.
_AS_MADE = 1.4  # what gmsh makes of a new window
_RESOLVED = 1.8  # the most at which a rim is read: at 2.2, some read a tenth too high
_FRINGE = 1.25  # times that in its middle: there a window ends
_FINER = 1.4  # a hot window, from one mesh to the next
_MISREAD = 0.03  # of a rim's stress: what a new window misses that of a plane model by, as a rule
_NOISE = 0.03  # of the peak: likewise for a like station. A bound may pass the peak by so much
_MAY_OVERTAKE = 0.1  # of the peak: both of those errors, on each of two windows
_MOST_NEW, _MOST_HOT = 10, 2  # windows, from one mesh to the next: each costs some 8,000 unknowns
_WORTH_A_LOOK = 0.5  # of the greatest bound: while that stands, a lesser one may wait
_HIDES = 3.5  # radii: larger elements read even the edge's own nodes under its rim
_ABREAST = 0.7, 0.15  # radii along the edge and across it, within which the rim is averaged

_GRID = np.indices((9, 9, 9)).reshape(3, -1).T / 4 - 1
_BALL = _REACH * _GRID[np.linalg.norm(_GRID, axis=1) < 1.01]


class Windows:
    """`nodal` holds the values, infinitely low off the region, and what each may be short by.
    `rim` holds the points of the rims in the region, and their values."""

    def __init__(
        self,
        stresses: Stresses,
        zones: Sequence[Zone],
        measure: StressMeasure,
        nodal: tuple[Floats, Floats],
        rim: tuple[Floats, Floats],
        log: WindowLog,
    ) -> None:
        mesh, layout = stresses.field.mesh, layout_of(stresses, zones)
        self._zones, self._layout, self._stations = zones, layout, (stations := layout.stations)
        self._edges = np.vstack([zone.points for zone in zones])
        beside, count = layout.nearest(rim[0]), len(stations.points)
        coarseness = np.maximum(stations.sizes / _AT_THE_EDGE, layout.rim_sizes / _AT_THE_RIM)
        self._coarseness = coarseness = coarseness / stations.radii
        finest = self._finest(np.bincount(beside, None, count) > 0)
        bodies = distinct(mesh.body_of_cell[np.isfinite(nodal[0])[mesh.cells].any(axis=1)])
        averages = partial(Averages, stresses, measure, np.isin(mesh.body_of_cell, bodies))
        self._averages, self._log = averages(stations), log

        self._read((coarseness < _RESOLVED) & (coarseness < _FRINGE * finest), rim, beside)
        if (outdone := self._outdone()).any():
            self._read(self._is_read & ~outdone, rim, beside)
        read = np.flatnonzero(self._is_read & np.isfinite(self._readings))
        self._now = Read(stations[read], self._at_most(read))
        self._earlier = log.earlier(self._now, stations, mesh)
        self._averages = averages(stations + self._earlier.stations)
        self._bounds = np.full(count, -np.inf)
        np.maximum.at(self._bounds, beside, rim[1])
        # The nodes that no edge disturbs, and the values, without those that are spoilt.
        self.is_clear, self.values = layout.is_clear, self._bound_by_nodes(*nodal)

    def _read(self, stations: Flags, rim: tuple[Floats, Floats], beside: Indices) -> None:
        self._is_read, counts = stations, stations[beside]
        self.rim = rim[0][counts]
        self.on_rim = self._along_the_edge(rim[1][counts])
        self._readings = np.full(len(stations), -np.inf)
        np.maximum.at(self._readings, beside[counts], self.on_rim)

    def _outdone(self) -> Flags:
        """Barely resolved stations whose like is read far more finely. As a mesh gets finer, more
        and more stations are resolved by chance, and the worst of them reads a tenth too high."""
        coarseness, outdone = self._coarseness, np.zeros(len(self._readings), dtype=bool)
        fine = np.flatnonzero((self._readings > 0) & (coarseness < _RESOLVED / _FINER))
        if not len(fine):
            return outdone
        hot = np.flatnonzero(self._is_read & (self._readings > self._readings[fine].max()))
        for ball in np.unique(balls := self._stations.balls[hot]):
            some = hot[balls == ball]
            is_alike = self._averages.compared(some, fine, ball)[1] == 1
            outdone[some] = np.any(
                is_alike & (_FINER * coarseness[fine] < coarseness[some, None]), 1
            )
        return outdone

    def beside(self, peak: Reading) -> tuple[list[Focus], float]:
        """The windows for the next mesh, and what any rim may reach."""
        to_pass, scale = self._to_pass(peak), peak.least_scale
        doubtful = np.flatnonzero(~self._is_read & (self._bounds > to_pass))
        bounds = np.minimum(self._bounds[doubtful], self._likely(doubtful, to_pass))
        reach = float(bounds.max(initial=-np.inf))
        allowed = _NOISE * scale * (peak.slack > 1)
        waiting = bounds > max(to_pass + allowed, _WORTH_A_LOOK * reach)
        new = self._leaders(doubtful[waiting][np.argsort(-bounds[waiting])])

        read = self._one_of_each_window()
        readings, coarseness = self._readings[read], self._coarseness[read] / _AS_MADE
        at_most, coarseness = self._at_most(read), coarseness.clip(max=1.0)
        hot = np.flatnonzero(readings > to_pass - _MAY_OVERTAKE * coarseness * scale)
        hot = hot[np.argsort(-at_most[hot])][:_MOST_HOT]
        next_sizes = coarseness.clip(min=self._log.relative_size) / _FINER
        finer = list(map(self._window, read[hot], next_sizes[hot]))
        # A window that gmsh made too coarse is asked for again, finer.
        sizes = np.where(self._coarseness[new] < _FINER * _RESOLVED, 1 / _FINER, 1.0)
        return [*finer, *map(self._window, new, sizes)], at_most.max(initial=reach)

    def closed(self, peak: Reading) -> list[Focus]:
        """Earlier windows that the next mesh does not need."""
        return self._log.closed(self._now, self._to_pass(peak) - _MAY_OVERTAKE * peak.least_scale)

    def _to_pass(self, peak: Reading) -> float:
        return max(peak.value, self._log.in_other_steps)

    def _at_most(self, read: Indices) -> Floats:
        readings = self._readings[read]
        return np.asarray(readings + _MISREAD * abs(readings) * self._coarseness[read] / _AS_MADE)

    def _bound_by_nodes(self, values: Floats, errors: Floats) -> Floats:
        """The nodes that an edge disturbs bound their station."""
        layout, stations = self._layout, self._stations
        nodes = np.flatnonzero(np.isfinite(values) & ~layout.is_clear)
        outside, at = layout.is_outside, layout.station_of[nodes]

        in_radii = (stations.sizes / stations.radii)[at]
        rise = np.maximum(in_radii, 1.0) ** (stations.orders[at] * ~outside[nodes])
        bounds = values[nodes] + errors[nodes] * rise * (self._coarseness[at] >= _RESOLVED)
        tells = outside[nodes] | (in_radii > _HIDES)
        np.maximum.at(self._bounds, at[tells], bounds[tells])

        usable = values.copy()
        usable[nodes[layout.is_spoilt[nodes] & ~self._is_read[at]]] = -np.inf
        return usable

    def _likely(self, stations: Indices, to_pass: float) -> Floats:
        """By the stations that were read, now or earlier. If that passes, by all that are resolved
        now, as on the fringe of a window. Each of those counts by the greatest that it shows."""
        likely = self._by_like_ones(stations, np.r_[self._readings, self._earlier.at_most])
        fringes = np.where(self._coarseness < _RESOLVED, self._bounds, -np.inf)
        left = np.flatnonzero(likely > to_pass)
        likely[left] = np.minimum(likely[left], self._by_like_ones(stations[left], fringes))
        return likely

    def _by_like_ones(self, stations: Indices, readings: Floats) -> Floats:
        """What the likest of those with a reading say of these."""
        balls = self._stations.balls[stations]
        # Where a window was closed, the elements may now be too large for a small ball.
        least_balls = np.r_[np.zeros(len(self._readings)), self._earlier.stations.balls / 2]
        likely, least_balls = np.full(len(stations), np.inf), least_balls[: len(readings)]
        for ball in np.unique(balls):
            if not len(known := np.flatnonzero((readings > 0) & (least_balls <= ball))):
                continue
            ratios, doubts = self._averages.compared(stations[balls == ball], known, ball)
            likest = doubts <= doubts.min(axis=1, keepdims=True)
            each = ratios * doubts * readings[known]
            # The median, since some stations are nearest to only the cold side of a rim.
            likely[balls == ball] = np.nanmedian(np.where(likest, each, np.nan), axis=1)
        return likely

    def _leaders(self, waiting: Indices) -> list[int]:
        """The hottest of each group of like stations, in the order of their first members."""
        stations, leaders = self._stations, list[int]()
        while len(waiting) and len(leaders) < _MOST_NEW:
            ball = stations.balls[waiting[0]]
            ratios, doubts = np.squeeze(self._averages.compared(waiting, waiting[:1], ball), axis=2)
            best = np.argmax(ratios * (doubts == 1))
            leaders.append(leader := waiting[best])
            away = np.linalg.norm(stations.points[waiting] - stations.points[leader], axis=1)
            is_beside = (away < _REACH * stations.radii[leader]) & ~stations.is_corner[waiting]
            is_left = (ratios * doubts > ratios[best]) & ~is_beside
            waiting = waiting[1:][is_left[1:]]
        return leaders

    def _window(self, station: int, size: float) -> Focus:
        centre, radius = self._stations.points[station], self._stations.radii[station]
        away = np.linalg.norm(self._edges - centre, axis=1) / radius
        along = _AT_THE_EDGE + _ALONG_THE_EDGE * np.maximum(away - _REACH, 0.0)
        points = np.vstack([centre + radius * _BALL, centre, self._edges[along < _SKIRT]])
        sizes = np.r_[np.full(len(_BALL), _AT_THE_RIM), _AT_THE_EDGE, along[along < _SKIRT]]
        focus = Focus(points, size * radius * sizes, 0 * sizes, lasts=True)
        return self._log.opened(Window(centre, radius, focus))

    def _one_of_each_window(self) -> Indices:
        """Its hottest station."""
        stations, kept = self._stations, []
        left = np.argsort(-self._readings)[: np.isfinite(self._readings).sum()]
        while len(left):
            kept.append(left[0])
            away = np.linalg.norm(stations.points[left] - stations.points[left[0]], axis=1)
            left = left[away > 2 * _REACH * stations.radii[left[0]]]
        return np.array(kept, dtype=np.int64)

    def _along_the_edge(self, values: Floats) -> Floats:
        """The mean over the points of the rim that lie abreast, which halves its noise."""
        if not len(values):
            return values
        feet = KDTree(self._edges).query(self.rim)[1]
        radii = np.concatenate([zone.radii for zone in self._zones])[feet, None]
        edges, steps = self._edges[feet], np.round(np.log2(radii))
        along, across = edges / 2**steps / _ABREAST[0], (self.rim - edges) / radii / _ABREAST[1]
        pairs = KDTree(np.hstack([along, across, 2 * steps])).query_pairs(1, output_type="ndarray")
        own, other = np.r_[pairs, pairs[:, ::-1]].T
        sums, counts = (np.bincount(own, each, len(values)) for each in (values[other], None))
        return np.asarray((values + sums) / (1 + counts))

    def _finest(self, has_a_rim: Flags) -> Floats:
        """For each resolved station, the least coarseness in its window. The small elements of a
        corner do not count: beside them, one that is as fine as a new window must still be read."""
        stations, least = self._stations, np.full(len(has_a_rim), np.inf)
        fine = np.flatnonzero((self._coarseness < _RESOLVED) & has_a_rim)
        if len(fine):
            points, reach = stations.points[fine], 2 * _REACH * stations.radii[fine]
            nearby = KDTree(points).query_ball_point(points, reach)
            least[fine] = [self._coarseness[fine[each]].min() for each in nearby]
        return least.clip(min=_AS_MADE / _FRINGE)
