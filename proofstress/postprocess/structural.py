"""The structural stress: membrane and bending through the wall at each singular point.

Force and moment are read on a parallel at the zone's rim, where the mesh resolves them, and carried
to the section through the point by equilibrium (after Dong 2001). As in the pressure vessel codes,
stress through the thickness counts by its mean alone.
"""

from collections.abc import Sequence

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.postprocess.fields import StressMeasure
from proofstress.postprocess.locate import locate
from proofstress.postprocess.readings import CONVENTION, Focus, Reading
from proofstress.postprocess.singularities import Zone
from proofstress.postprocess.stresses import Stresses
from proofstress.postprocess.surroundings import Walls
from proofstress.solvers.continuum import in_space
from proofstress.solvers.elastic import SQUARE, TENSOR

_POINTS = {2: 16, 3: 7}  # of Gauss, on each of four stretches of a line
# The power by which they crowd towards the wall's surfaces, where the stress peaks. Evenly spread,
# so few would miss a solid's value by 1 %, on every mesh alike.
_CROWDING = {2: 1, 3: 2}
_READ_CLOSELY = 40  # lines, the worst by their nearest nodes: to find each cell is dear
_MAY_OVERTAKE = 0.8  # of the greatest: such a line is refined too
_ACROSS_THE_WALL = {2: 5, 3: 2}  # elements on the first mesh
_AT_THE_FOOT = 2  # elements between a solid's edge and the parallel, likewise
_FAR_UNDER = {2: 0.5, 3: 1.0}  # of the local peak: a smaller stress is held to that tolerance
_IDLE = 0.05  # of the local peak: a line with less needs no elements of its own
_THROUGH, _NORMAL, _ALONG = range(3)  # the directions of a line: its own, its section's, the third


def _along_the_stretches(dimension: int) -> tuple[Floats, Floats]:
    """Points (4, n) as shares of each, and their weights: before, in, in and behind the wall."""
    (local, weights), power = (
        np.polynomial.legendre.leggauss(_POINTS[dimension]),
        _CROWDING[dimension],
    )
    even = (local + 1) / 2
    shares, weights = even**power, weights / 2 * power * even ** (power - 1)
    return np.array([1 - shares[::-1], shares] * 2), np.array([weights[::-1], weights] * 2)


class Sections:
    """The lines of some zones, on one mesh."""

    def __init__(self, stresses: Stresses, zones: Sequence[Zone], within: Flags) -> None:
        self.continuum, self.mesh, self.zones = stresses.continuum, stresses.field.mesh, zones
        self.within, groups = within, dict.fromkeys(zone.walls for zone in zones)
        walls = Walls(*map(np.concatenate, zip(*(vars(e).values() for e in groups), strict=True)))
        if self.continuum.model == "axisymmetric":  # a line along the axis is no section
            radii = walls.origins[:, 0] + walls.ways[:, 0] * walls.lengths / 2
            walls = walls[radii > np.linalg.norm(walls.asides, axis=1)]
        middles = walls.origins + walls.asides + walls.ways * walls.lengths[:, None] / 2
        self.walls = walls = walls[
            np.flatnonzero(within[locate(self.mesh, middles).nodes].all(axis=1))
        ]

        (start, end), t = walls.spans.T, walls.lengths
        breaks = np.clip([start, 0 * t, t / 2, t, end], start, end).T
        shares, weights = _along_the_stretches(self.mesh.dimension)
        lengths, shape = np.diff(breaks)[..., None], (len(t), shares.size)
        self.x = (breaks[:, :-1, None] + lengths * shares).reshape(shape)
        self.weights = (lengths * weights).reshape(shape)
        self.line = walls.origins[:, None] + self.x[..., None] * walls.ways[:, None]
        self.places = self.line + walls.asides[:, None]
        self.nearest = stresses.nodes.query(self.places)[1]
        self._is_used = self.weights > 1e-6 * t[:, None]
        self._spots: dict[int, tuple[Indices, Floats]] = {}  # by line: nodes, and their shares

    def read(self, stresses: Stresses, measure: StressMeasure) -> Reading | None:
        stress, dimension = stresses.field.stress, self.mesh.dimension
        if not len(self.x):
            return None
        chosen = np.arange(len(self.x))
        if len(chosen) > _READ_CLOSELY:
            rough = self._values(chosen, stress[self.nearest], measure).max(axis=1)
            chosen = np.argsort(-rough)[:_READ_CLOSELY]
        used = self._is_used[chosen]
        samples = np.zeros((*used.shape, stress.shape[1]))
        nodes, shapes = self._located(chosen)
        samples[used] = np.einsum("pn,pns->ps", shapes, stress[nodes])
        values = self._values(chosen, samples, measure).max(axis=1)

        outside = self.within & ~np.any([np.less(*zone.at_nodes) for zone in self.zones], axis=0)
        peak, best = measure(stress[outside]).max(initial=0.0), int(np.argmax(values))
        scale = max(stresses.scale(values[best]), _FAR_UNDER[dimension] * peak)
        hot = chosen[values > max(_MAY_OVERTAKE * values[best], _IDLE * peak)]
        walls, sizes = self.walls[hot], self.walls.lengths[hot] / _ACROSS_THE_WALL[dimension]
        radii = np.linalg.norm(walls.asides, axis=1)
        focus = [
            Focus(
                self.places[hot].reshape(-1, dimension),
                *np.outer([1, 0], sizes.repeat(used.shape[1])),
            ),
            Focus(walls.origins, radii / (4 if dimension == 2 else 1.5), 0 * radii),
        ]
        if dimension == 3:  # else the stress at the parallel's foot reads a tenth too high at first
            focus.append(Focus(walls.origins + walls.asides, radii / _AT_THE_FOOT, 0 * radii))
        wall = self.walls[chosen[[best]]]
        return Reading(
            value=float(values[best]),
            least_scale=scale,
            location=tuple(wall.origins[0].round(3)),
            focus=focus,
            note=f"Linearised through the wall of {wall.lengths[0]:.3g} mm there.",
            slack=CONVENTION if dimension == 3 else 1.0,
        )

    def _located(self, lines: Indices) -> tuple[Indices, Floats]:
        """Their points in the mesh. Most are asked for again, by the next step or load case."""
        if new := [line for line in lines.tolist() if line not in self._spots]:
            used = self._is_used[new]
            cells = self.within[self.mesh.cells[:, -1]] & self.within[self.mesh.cells[:, 0]]
            found, ends = (
                locate(self.mesh, self.places[new][used], cells),
                used.sum(axis=1).cumsum(),
            )
            by_line = (np.split(each, ends[:-1]) for each in (found.nodes, found.shapes))
            self._spots |= zip(new, zip(*by_line, strict=True), strict=True)
        nodes, shapes = zip(*(self._spots[line] for line in lines.tolist()), strict=True)
        return np.vstack(nodes), np.vstack(shapes)

    def _values(self, chosen: Indices, samples: Floats, measure: StressMeasure) -> Floats:
        """At both ends of each line, and of the mean traction on its section alone: (lines, 3)."""
        harmonics = np.split(samples, samples.shape[-1] // 6, axis=-1)
        tensors = [self._tensors(chosen, each, n) for n, each in enumerate(harmonics)]
        return measure(np.hstack(tensors)).reshape(-1, 3)

    def _tensors(self, chosen: Indices, samples: Floats, harmonic: int) -> Floats:
        walls, x, weights = self.walls[chosen], self.x[chosen], self.weights[chosen]
        t, offsets = walls.lengths[:, None], np.linalg.norm(walls.asides, axis=1, keepdims=True)
        through, normal = in_space(walls.ways), in_space(walls.asides / offsets)
        frames = np.stack([through, normal, np.cross(through, normal)], axis=1)
        local = np.einsum("lij,lqjk,lmk->lqim", frames, samples[..., SQUARE], frames, optimize=True)

        # Stress in the section's own plane: a plain fit over the wall.
        inside = weights * ((x > 0) & (x < t))
        arms = x - np.sum(inside * x, axis=1, keepdims=True) / inside.sum(axis=1, keepdims=True)
        membrane = np.einsum("lq,lqij->lij", inside / inside.sum(axis=1, keepdims=True), local)
        fit = inside * arms / np.sum(inside * arms**2, axis=1, keepdims=True)
        bending = np.einsum("lq,lqij,le->leij", fit, local, t * [-0.5, 0.5])

        # Traction on the section: the force and the moment of the whole parallel.
        ends = walls.origins[:, None] + (t * [0, 1])[..., None] * walls.ways[:, None]
        first, last = np.maximum(self.continuum.depth(ends), 0.0).T[..., None]
        area, centre = t * (first + last) / 2, t * (first + 2 * last) / (3 * (first + last))
        inertia = t**3 * (first + 3 * last) / 12 - area * centre**2
        forces = (
            local[:, :, _NORMAL] * (weights * self.continuum.depth(self.places[chosen]))[..., None]
        )
        force, moment = forces.sum(axis=1), np.einsum("lq,lqi->li", x - centre, forces)
        moment[:, _NORMAL] -= offsets[:, 0] * force[:, _THROUGH]
        traction = np.zeros_like(membrane)
        traction[:, _NORMAL] = traction[:, :, _NORMAL] = force / area
        if harmonic:  # the section's load is then a beam's moment, with its stress at the far fibre
            widening, radius = walls.ways[:, :1], walls.origins[:, :1] + centre * walls.ways[:, :1]
            hoop_force = force[:, [_ALONG]] * frames[:, _ALONG, 2:]
            turning = force[:, [_NORMAL]] * radius + moment[:, [_NORMAL]] * widening
            turning += offsets * hoop_force * widening**2
            fibre = ends[..., 0].max(axis=1, keepdims=True)
            beam = turning * fibre / (area * radius**2 + inertia * widening**2)
            traction[:, _NORMAL, _NORMAL] = beam[:, 0]
        membrane[:, _NORMAL] = membrane[:, :, _NORMAL] = force / area
        bent = (moment / inertia)[:, None] * (t * [0, 1] - centre)[..., None]
        bending[:, :, _NORMAL] = bending[..., _NORMAL] = bent
        bending[:, :, _THROUGH] = bending[..., _THROUGH] = 0.0

        # A notch's triaxial tension lowers von Mises' stress, but not the section's load.
        tensors = np.concatenate([membrane[:, None] + bending, traction[:, None]], axis=1)
        return np.asarray(tensors[..., *TENSOR].reshape(-1, 6))
