"""Nastran's grid points, taken from their own coordinate systems into the basic one."""

from collections.abc import Sequence

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.meshing.files.frames import Frame, Kind, triad
from proofstress.meshing.files.nastran.cards import Entry

_KINDS: dict[str, Kind] = {"R": "rectangular", "C": "cylindrical", "S": "spherical"}
SYSTEMS = tuple(f"CORD{way}{kind}" for way in "12" for kind in _KINDS)


class Grids:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self._given: dict[int, tuple[int, list[float]]] = {}  # each one's system and place in it
        self._entries: dict[int, tuple[Entry, int]] = {}  # of each system, and its first field
        self._frames, self._open = {0: Frame()}, set[int]()
        usual = 0
        for entry in (each for each in entries if each.name in (*SYSTEMS, "GRDSET")):
            with entry.blamed():
                if entry.name == "GRDSET":
                    usual = entry.whole(1)
                    continue
                for start in (0, 4) if entry.name[4] == "1" and entry.text(4) else (0,):
                    earlier = self._entries.setdefault(entry.whole(start), (entry, start))[0]
                    if (earlier.name, earlier.fields) != (entry.name, entry.fields):
                        raise ValueError(f"system {entry.whole(start)} is defined twice")
        self._users: dict[int, Entry] = {}
        for entry in (each for each in entries if each.name == "GRID"):
            with entry.blamed():
                given = entry.whole(1, usual), entry.reals(2, 3)
                if self._given.setdefault(entry.whole(0), given) != given:
                    raise ValueError(f"grid {entry.whole(0)} is defined twice, at different places")
                self._users.setdefault(given[0], entry)

    def placed(self) -> tuple[Indices, Floats]:
        """Their numbers and places, in the order of the file."""
        systems = np.array([system for system, _ in self._given.values()])
        points = np.array([local for _, local in self._given.values()]).reshape(-1, 3)
        for system, user in self._users.items():
            with user.blamed():
                points[systems == system] = self._frame(system).place(points[systems == system])
        return np.array(list(self._given), dtype=np.int64), points

    def _frame(self, number: int) -> Frame:
        if number in self._frames:
            return self._frames[number]
        if number not in self._entries:
            raise ValueError(f"no {', '.join(SYSTEMS)} defines the coordinate system {number}")
        if number in self._open:
            raise ValueError(f"the coordinate system {number} is defined by itself")
        self._open.add(number)
        entry, start = self._entries[number]
        with entry.blamed():
            if entry.name[4] == "2":
                points = self._frame(entry.whole(1)).place(np.reshape(entry.reals(2, 9), (3, 3)))
            else:
                points = np.vstack([self._grid(entry.whole(start + n)) for n in (1, 2, 3)])
            origin, on_z, in_xz = points
            axes = triad(on_z - origin, in_xz - origin)[[1, 2, 0]]
        return self._frames.setdefault(number, Frame(origin, axes, _KINDS[entry.name[5]]))

    def _grid(self, number: int) -> Floats:
        if number not in self._given:
            raise ValueError(f"grid {number} is not defined")
        system, local = self._given[number]
        return self._frame(system).place(np.array([local]))
