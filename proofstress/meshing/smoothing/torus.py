"""Fit a torus to points, many at once. Planes, cylinders, cones and spheres are its limits.

It is stated at one of its points, by curvatures and not by radii, so that those limits are regular
(after Lukács, Marshall and Martin). The local axes u, v and w run along the profile, around the
axis and along the normal.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from proofstress.arrays import Flags, Floats, Indices

_ITERATIONS = 16  # an exact fit has converged in half of them
_STEP = 1e-7  # of a difference quotient, in units of the points' spread


@dataclass(frozen=True, eq=False)
class Tori:
    origins: Floats  # (n, 3)
    axes: Floats  # (n, 3, 3), one in each row
    bends: Floats  # (n, 3) the profile's curvature, and the parallel's along u and along w

    def __getitem__(self, chosen: Indices | Flags) -> "Tori":
        return Tori(self.origins[chosen], self.axes[chosen], self.bends[chosen])

    def put(self, chosen: Indices, others: "Tori") -> None:
        self.origins[chosen], self.axes[chosen] = others.origins, others.axes
        self.bends[chosen] = others.bends

    def unrolled(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """For points (n, m, 3): u and w once turned into the profile's plane, and the angle."""
        u, v, w = np.moveaxis((points - self.origins[:, None]) @ self.axes.swapaxes(1, 2), -1, 0)
        _, along_u, along_w = self.bends.T[..., None]
        squared = along_u**2 + along_w**2
        near = 1 - along_u * u - along_w * w
        radius = np.sqrt(near**2 + squared * v**2)
        # Two forms of one number. Each would be 0 / 0 on the other's side of the axis.
        inwards = np.where(near > 0, v**2, radius - near) / np.where(
            near > 0, radius + near, squared
        )
        return u - along_u * inwards, w - along_w * inwards, np.arctan2(np.sqrt(squared) * v, near)

    def distances(self, points: Floats) -> Floats:
        """Signed along the normal: (n, m)."""
        u, w, _ = self.unrolled(points)
        bend = self.bends[:, :1]
        return np.asarray((2 * w - bend * (u**2 + w**2)) / (1 + np.hypot(1 - bend * w, bend * u)))

    def normals(self, points: Floats, step: Floats) -> Floats:
        """At one point each, (n, 3), by central differences over the lengths `step`."""
        offsets = np.vstack([np.eye(3), -np.eye(3)]) * step[:, None, None]
        around = self.distances(points[:, None] + offsets)
        return np.asarray((around[:, :3] - around[:, 3:]) / (2 * step[:, None]))


def planes(origins: Floats, normals: Floats) -> Tori:
    across = np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)])
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    axes = np.stack([across, np.cross(normals, across), normals], axis=1)
    return Tori(origins.copy(), axes, np.zeros((len(origins), 3)))


def fitted(tangent: Tori, points: Floats, used: Flags, ruled: bool) -> Tori:
    """From the planes `tangent`. With `ruled` the profile is straight: a cone or a cylinder."""
    local = (points - tangent.origins[:, None]) @ tangent.axes.swapaxes(1, 2)
    spread = np.abs(local * used[..., None]).max(axis=(1, 2))
    u, v, w = np.moveaxis(local / spread[:, None, None], -1, 0)
    terms = np.stack([u * u / 2, u * v, v * v / 2, u, v, u * 0 + 1], axis=-1) * used[..., None]
    heights = (np.linalg.pinv(terms, 1e-3) @ (w * used)[..., None])[..., 0]
    bends, ways = np.linalg.eigh(heights[:, [[0, 1], [1, 2]]])
    fits = []
    for profile in (0, 1):  # either principal direction may be the profile's
        along = (ways[:, None, :, profile] @ tangent.axes[:, :2])[:, 0]
        axes = np.stack([along, np.cross(tangent.axes[:, 2], along), tangent.axes[:, 2]], axis=1)
        start = np.column_stack(
            [bends[:, profile] * (not ruled), 0 * spread, bends[:, 1 - profile]]
        )
        fits.append(
            refitted(Tori(tangent.origins, axes, start / spread[:, None]), points, used, ruled)
        )
    first, second = (np.sum(each.distances(points) ** 2 * used, axis=1) for each in fits)
    fits[0].put(better := np.flatnonzero(second < first), fits[1][better])
    return fits[0]


def refitted(start: Tori, points: Floats, used: Flags, ruled: bool, tapered: bool = True) -> Tori:
    """Levenberg-Marquardt on the distances of the points (n, m, 3) that are `used`.

    Unless `tapered`, the profile keeps its slope to the axis: a cylinder stays one.
    """
    count, each = len(points), np.arange(len(points))
    spread = np.abs((points - start.origins[:, None]) * used[..., None]).max(axis=(1, 2))
    free = np.eye(7)[[True] * 4 + [tapered, True, not ruled]]
    repeated = np.repeat(each, len(free))
    best, damping = start[each], np.full(count, 1e-4)

    def misses(tori: Tori, rows: Indices) -> Floats:
        return np.asarray(tori.distances(points[rows]) * used[rows] / spread[rows, None])

    now = misses(best, each)
    for _ in range(_ITERATIONS):
        nudged = _changed(best[repeated], _STEP * np.tile(free, (count, 1)), spread[repeated])
        slopes = (misses(nudged, repeated).reshape(count, len(free), -1) - now[:, None]) / _STEP
        normal = slopes @ slopes.swapaxes(1, 2) + damping[:, None, None] * np.eye(len(free))
        steps = -np.linalg.solve(normal, slopes @ now[..., None])[..., 0]
        then = misses(trial := _changed(best, steps @ free, spread), each)
        better = np.sum(then**2, axis=1) < np.sum(now**2, axis=1)
        best.put(each[better], trial[better])
        now[better] = then[better]
        damping = np.clip(damping * np.where(better, 0.1, 30.0), 1e-12, None)
        if np.abs(steps).max() < _STEP:
            break
    return best


def _changed(tori: Tori, steps: Floats, spread: Floats) -> Tori:
    """Steps (n, 7): along the normal, three turns, the parallel's bends and the profile's."""
    origins = tori.origins + tori.axes[:, 2] * (steps[:, 0] * spread)[:, None]
    axes = Rotation.from_rotvec(steps[:, 1:4]).as_matrix().swapaxes(1, 2) @ tori.axes
    return Tori(origins, axes, tori.bends + steps[:, [6, 4, 5]] / spread[:, None])
