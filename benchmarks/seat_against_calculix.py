"""A seat that partly opens under bending, against a full contact model in CalculiX.

A hub of Ø180 x 60 sits on a solid Ø100 shaft with 40 µm of interference. The fit closes without
friction; then a moment rises to 9 kN m, with a friction of 0.15. CalculiX solves half of it.
"""

import sys
import time
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import calculix
import numpy as np

from proofstress.cases import kinds
from proofstress.cases.press_fit import bending
from proofstress.cases.press_fit.model import assembly_of
from proofstress.geometry.seat import LOADED_END
from proofstress.machine import one_blas_thread
from proofstress.solvers.harmonics import Harmonics
from proofstress.solvers.rotating_bending import RotatingSeat
from proofstress.study.solution import Solution

MOMENT, OVERLAP, FRICTION, STEPS = 9e6, 0.02, 0.15, 5
STEEL = {"youngs_modulus": "210 GPa", "poisson_ratio": 0.3}
CASE = {
    "kind": "press-fit",
    "shaft": {"diameter": "100 mm", "protrusion": "150 mm", "material": STEEL},
    "hub": {"rings": [{"outer_diameter": "180 mm", "width": "60 mm"}], "material": STEEL},
    "fit": {"interference": "40 um", "assembly": "shrink", "friction": FRICTION},
    "loads": {"bending_moment": "9 kN*m"},
}
SEAT = np.r_[-30, -29, -27, -24, -20, -16, np.arange(-12, 13, 3.0), 16, 20, 24, 27, 29, 30]
HUB = [50 - OVERLAP, 51, 54, 61, 73, 90]
SECTORS, ANGLES = 10, 59
# The twenty nodes of a brick, on a grid of half steps along the radius, the hoop and the axis.
BRICK = "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021"


def by_harmonics():
    fit = kinds.analyse(CASE)
    assembly = assembly_of(fit.case, fit.shape, fit.hand).coarse()
    model = bending.declare(assembly)
    model.meshes.mesh(0, [])  # starts the mesher, as CalculiX is given its mesh
    start = time.perf_counter()
    with one_blas_thread():
        solution = Solution(model, mesh := model.meshes.mesh(2, []), model.meshes.relative_size(2))
        rim = solution.continuum.weights(
            mesh.skin[np.all(mesh.points[mesh.skin, 0] > 89.99, axis=1)]
        )
        end = solution.continuum.spread(mesh.boundaries[LOADED_END], lambda at: at)[:, 0]
        pull = MOMENT * (end / (end @ mesh.points[:, 0]) - rim / rim.sum() / 90)
        load = np.outer([0, 1, 0], pull).ravel() + 0j
        closed, bodies = solution.states["least.rest"].history, Harmonics(solution.plane)
        seat = RotatingSeat(
            bodies, solution.contact, closed, lambda n: load * (n == 1), FRICTION, ANGLES
        )
        pressure = seat.raise_loads(STEPS).tractions[0]
    seconds, (mortar,) = time.perf_counter() - start, solution.pairs
    sides = pressure[:, [0, ANGLES // 2]]  # the second is 3° off the plane of bending
    mean = mortar.areas @ pressure.mean(axis=1) / mortar.areas.sum()
    return (
        mortar.points[:, 1],
        sides,
        mean,
        mortar.areas @ (pressure == 0).mean(axis=1) / mortar.areas.sum(),
        seconds,
    )


class Deck:
    def __init__(self):
        self.nodes, self.cards, self.elements = {}, [], 0

    def tube(self, name, radii, heights):
        """Its elements by their indices. On the axis, the bricks collapse."""
        grids = [
            np.interp(np.arange(2 * len(e) - 1) / 2, np.arange(len(e)), e)
            for e in (radii, np.linspace(0, np.pi, SECTORS + 1), heights)
        ]
        found, self.cards = {}, [*self.cards, f"*ELEMENT, TYPE=C3D20R, ELSET={name}"]
        for cell in product(range(len(radii) - 1), range(SECTORS), range(len(heights) - 1)):
            places = [
                [grid[2 * n + int(k)] for grid, n, k in zip(grids, cell, word, strict=True)]
                for word in BRICK.split()
            ]
            nodes = [
                self.nodes.setdefault((name, r, angle * bool(r), z), len(self.nodes))
                for r, angle, z in places
            ]
            self.elements += 1
            found[cell] = self.elements, nodes
            numbers = [str(each) for each in (self.elements, *(node + 1 for node in nodes))]
            self.cards += [", ".join(numbers[:16]) + ",", ", ".join(numbers[16:])]
        return found


def mean_pressure(folder, hub):
    """From the hub's radial balance: the bore's pressure sums to hoop stress over radius.

    CalculiX's pressure at the nodes is extrapolated, which is too coarse to sum at singular edges.
    """
    cells = {number: cell for cell, (number, _) in hub.items()}
    total = 0.0
    last = (folder / "seat.dat").read_text().rpartition("stresses")[2].splitlines()[1:]
    for number, point, xx, yy, _, xy, _, _ in np.loadtxt(last):
        i, j, k = cells[int(number)]
        angle = (j + 0.5 + (-1, 1)[int(point - 1) // 2 % 2] / 12**0.5) * np.pi / SECTORS
        hoop = xx * np.sin(angle) ** 2 + yy * np.cos(angle) ** 2 - xy * np.sin(2 * angle)
        total += hoop * (HUB[i + 1] - HUB[i]) * (SEAT[k + 1] - SEAT[k]) / 8
    return total / SECTORS / (50 * 60)


def by_calculix(folder):
    deck, beyond = Deck(), np.array([31, 34, 41, 56, 85, 130, 180.0])
    shaft = deck.tube("SHAFT", [0, 22, 38, 46, 49, 50], np.r_[-beyond[::-1], SEAT, beyond])
    hub = deck.tube("HUB", HUB, SEAT)
    in_hub = np.array([key[0] == "HUB" for key in deck.nodes])
    r, angle, z = np.array([key[1:] for key in deck.nodes]).T
    cards = [
        "*NODE",
        *(
            f"{n + 1}, {r[n] * np.cos(angle[n]):.10f}, {r[n] * np.sin(angle[n]):.10f}, {z[n]:.6f}"
            for n in range(len(r))
        ),
        *deck.cards,
    ]
    forces = np.zeros(len(r))
    for (i, _, k), (_, nodes) in hub.items():
        if i == 4:  # an even axial shear on the rim, times the cosine
            for node, share in zip(
                np.array(nodes)[[1, 2, 6, 5, 9, 18, 13, 17]],
                [-1 / 12] * 4 + [1 / 3] * 4,
                strict=True,
            ):
                forces[node] -= share * (SEAT[k + 1] - SEAT[k]) * np.cos(angle[node])
    forces *= MOMENT / 2 / -(forces @ (r * np.cos(angle)))
    neutral = np.isclose(angle, np.pi / 2)
    sets = {
        "PLANE": np.abs(r * np.sin(angle)) < 1e-9,
        "END": z == 180,
        "PIN": (z == 180) & (r == 0),
        "CLOSING": in_hub & neutral & (z == 0) & (r == 90),
    }
    for name, inside in sets.items():
        cards += calculix.node_set(name, np.flatnonzero(inside))
    cards += ["*SURFACE, NAME=BORE", *(f"{n}, S6" for (i, _, _), (n, _) in hub.items() if i == 0)]
    cards += [
        "*SURFACE, NAME=SEAT",
        *(f"{n}, S4" for (i, _, k), (n, _) in shaft.items() if i == 4 and 5 <= k < len(SEAT) + 8),
    ]
    cards += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3"]
    cards += [f"*SOLID SECTION, ELSET={name}, MATERIAL=STEEL" for name in ("SHAFT", "HUB")]
    cards += [
        "*SURFACE INTERACTION, NAME=FIT",
        "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR",
        "1e6",
        "*FRICTION",
        "1e-6, 1e5",
    ]
    cards += ["*CONTACT PAIR, INTERACTION=FIT, TYPE=SURFACE TO SURFACE", "BORE, SEAT"]
    held = ["PLANE, 2, 2", "END, 3, 3", "PIN, 1, 1"]
    cards += ["*STEP", "*STATIC", "1, 1", "*BOUNDARY", *held, "CLOSING, 3, 3", "*END STEP"]
    cards += [
        "*STEP, INC=200",
        "*STATIC",
        f"{1 / STEPS}, 1, 1e-4, {1 / STEPS}",
        "*CHANGE FRICTION, INTERACTION=FIT",
        "*FRICTION",
        f"{FRICTION}, 1e5",
    ]
    cards += [
        "*BOUNDARY, OP=NEW",
        *held,
        "*CLOAD",
        *(f"{n + 1}, 3, {forces[n]:.8e}" for n in np.flatnonzero(forces)),
    ]
    cards += ["*CONTACT FILE", "CSTR", "*EL PRINT, ELSET=HUB", "S", "*END STEP"]
    (folder / "seat.inp").write_text("\n".join(cards) + "\n")
    seconds = calculix.run(folder, "seat").seconds

    block = (folder / "seat.frd").read_text().rpartition(" -4  CONTACT")[2].partition("\n -3")[0]
    pressure = np.zeros(len(r))
    for line in (each for each in block.splitlines() if each.startswith(" -1")):
        pressure[int(line[3:13]) - 1] = float(line[49:61])
    sides = [
        [pressure[deck.nodes["HUB", 50 - OVERLAP, at, height]] for at in (0.0, np.pi)]
        for height in SEAT
    ]
    return np.array(sides), mean_pressure(folder, hub), 3 * len(r), seconds


if __name__ == "__main__":
    stations, sides, mean, open_share, seconds = by_harmonics()
    with TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if sys.argv[1:] else scratch)  # to keep CalculiX's files
        their_sides, their_mean, unknowns, their_seconds = by_calculix(folder)
    ours = np.column_stack([np.interp(SEAT, stations, each) for each in sides.T])
    inner = np.abs(SEAT) <= 20
    print(
        "| z, mm | Tension side, MPa | CalculiX | Compression side, MPa | CalculiX "
        "|\n|---|---|---|---|---|"
    )
    for at, own, theirs in zip(SEAT[inner], ours[inner], their_sides[inner], strict=True):
        print(f"| {at:g} | {own[0]:.2f} | {theirs[0]:.2f} | {own[1]:.2f} | {theirs[1]:.2f} |")
    worst = np.max(
        np.abs(ours - their_sides)[inner] / np.maximum(their_sides[inner], their_mean), axis=0
    )
    print(
        f"\n{100 * open_share:.0f} % of the seat is open. Mean pressure {mean:.2f} MPa, CalculiX "
        f"{their_mean:.2f} MPa."
    )
    print(
        f"Greatest difference: {100 * worst[0]:.1f} % in tension, {100 * worst[1]:.1f} % in "
        "compression."
    )
    print(
        f"{seconds:.1f} s; CalculiX {their_seconds:.0f} s on {unknowns:,} unknowns: "
        f"{their_seconds / seconds:.0f} times."
    )
    sys.exit(int(abs(mean / their_mean - 1) > 0.02 or worst.max() > 0.05))
