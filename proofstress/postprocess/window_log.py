"""What one probe has read through windows on the meshes of a series, in one step.

Most windows show a cold edge, and read the same on every later mesh. So such a window is closed,
and its reading is kept to bound the stations that are like it. No value is ever taken from here.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Floats
from proofstress.meshing.mesh import Mesh
from proofstress.postprocess.readings import Focus
from proofstress.postprocess.stations import Stations

_BESIDE = 1.25  # radii: a station this near to another lies in its window


@dataclass(frozen=True, eq=False)
class Read:
    """Stations, and the most that the rim of each may carry."""

    stations: Stations
    at_most: Floats

    def __add__(self, other: "Read") -> "Read":
        return Read(self.stations + other.stations, np.r_[self.at_most, other.at_most])


@dataclass(frozen=True, eq=False)
class Window:
    centre: Floats
    radius: float  # of the zone
    focus: Focus


class WindowLog:
    def __init__(self) -> None:
        self.relative_size = 1.0  # of the mesh that is being read
        self.in_other_steps = -np.inf  # the greatest that the probe has read on it so far
        self.peak = -np.inf  # in its own step, on the mesh before
        self._open: list[Window] = []
        self._read: Read | None = None

    def opened(self, window: Window) -> Focus:
        self._open.append(window)
        return window.focus

    def closed(self, read: Read, cold: float) -> list[Focus]:
        """Its windows in which all that was read stays under this."""
        places, shut = KDTree(read.stations.points), []
        for window in self._open:
            within = places.query_ball_point(window.centre, _BESIDE * window.radius)
            if within and read.at_most[within].max() < cold:
                shut.append(window)
        self._open = [window for window in self._open if window not in shut]
        return [window.focus for window in shut]

    def earlier(self, read: Read, present: Stations, mesh: Mesh) -> Read:
        """Those that are no longer read, as they lie in this mesh. `read` is kept for the next."""
        before = self._read or Read(present[:0], np.zeros(0))
        points, radii = before.stations.points, before.stations.radii
        distances, nearest = KDTree(present.points).query(points)
        is_on_an_edge = distances < np.maximum(present.sizes[nearest], radii)
        is_kept = is_on_an_edge & (KDTree(read.stations.points).query(points)[0] > _BESIDE * radii)
        sizes = mesh.node_sizes[mesh.node_tree.query(points)[1]]
        now = replace(before.stations, sizes=sizes, zones=present.zones[nearest])
        earlier = Read(now[is_kept], before.at_most[is_kept])
        self._read = earlier + read
        return earlier
