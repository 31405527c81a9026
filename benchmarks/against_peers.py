"""Beside CalculiX and NGSolve, and on ten times the unknowns: make bench

The part is half of the plain caliper body, held on one outer face and pulled by 1 MPa on the other.
The answers are compared by the work of that load.
"""

import json
import pickle
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import calculix
import numpy as np
from export import export
from measure import measure

from proofstress.cases import kinds
from proofstress.meshing.generate import mesh_drawing
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.sizing import Sizing
from proofstress.processes import Helper, isolated
from proofstress.runner import load
from proofstress.solvers.continuum import Continuum
from proofstress.solvers.elastic import Elastic

CASE = """kind = "part"
geometry = { file = "peer.inp", unit = "mm" }
material = { youngs_modulus = "210 GPa", poisson_ratio = 0.3 }
supports = [{ on = "HELD", fix = ["x", "y", "z"] }]
loads = [{ on = "PULLED", pressure = "-1 MPa" }]
probes.move = { on = "PULLED", value = "displacement_x", take = "mean" }
probes.stress = { value = "von_mises" }
mesh.refine = false
"""


def conditions(mesh):
    continuum = Continuum(mesh, (Elastic(210e3, 0.3),))
    pulled = mesh.skin[np.all(mesh.points[mesh.skin, 0] > 70 - 1e-6, axis=1)]
    forces = continuum.patch(pulled).load(np.array([1.0, 0, 0]), len(mesh.points))
    return continuum, mesh.points[:, 0] < -85 + 1e-6, pulled, forces


def solve_here(path):
    """Assembly and solve alone, once the kernels are loaded."""
    from proofstress.solvers.solid import SolidSystem

    for name in (path.with_name("warm"), path):
        mesh = Mesh(*pickle.loads(name.read_bytes()))
        start = time.perf_counter()
        continuum, held, _, forces = conditions(mesh)
        found = SolidSystem(continuum, np.outer(held, [True] * 3)).solve(forces)
        seconds = time.perf_counter() - start
    work = float(np.sum(found.displacement * forces))
    print(json.dumps({"unknowns": mesh.points.size, "seconds": seconds, "work": work}))


def meshed(solid, unknowns, path):
    size = 5.0 * (1.9e5 / unknowns) ** (1 / 3)
    for _ in range(2):
        mesh = mesh_drawing(solid, Sizing(size, per_turn=12))
        size *= (mesh.points.size / unknowns) ** (1 / 2.85)
    Helper.stop_all()
    path.write_bytes(pickle.dumps((mesh.points, mesh.cells)))
    return mesh


def timed(command, folder):
    cost = measure(command, folder, calculix.TWO_THREADS)
    if cost.status:
        sys.exit(cost.printed)
    return json.loads(cost.printed.splitlines()[-1]) | {"gigabytes": cost.gigabytes}


def whole_processes(mesh, folder):
    _, held, pulled, forces = conditions(mesh)
    loaded = np.unique(pulled)
    cards = [
        *calculix.mesh_cards(mesh),
        *calculix.node_set("HELD", np.flatnonzero(held)),
        *calculix.node_set("PULLED", loaded),
    ]
    cards += [
        "*MATERIAL, NAME=STEEL",
        "*ELASTIC",
        "210000, 0.3",
        "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL",
    ]
    cards += ["*STEP", "*STATIC", "*BOUNDARY", "HELD, 1, 3", "*CLOAD"]
    cards += [f"{node + 1}, 1, {forces[node, 0]:.10e}" for node in loaded]
    cards += ["*NODE PRINT, NSET=PULLED", "U", "*NODE FILE", "U", "*EL FILE", "S", "*END STEP"]
    (folder / "peer.inp").write_text("\n".join(cards) + "\n")
    (folder / "case.toml").write_text(CASE)
    command = [sys.executable, "-m", "proofstress", "run", "case.toml", "--report", "none"]
    ours = measure(command, folder, calculix.TWO_THREADS)
    move = json.loads((folder / "case-results" / "results.json").read_text())["quantities"]["move"]
    theirs = calculix.run(folder, "peer")
    printed = np.loadtxt(folder / "peer.dat", skiprows=2)
    works = move["fem"] * forces.sum(), printed[:, 1] @ forces[printed[:, 0].astype(int) - 1, 0]
    return [
        {
            "unknowns": mesh.points.size,
            "seconds": cost.seconds,
            "gigabytes": cost.gigabytes,
            "work": work,
        }
        for cost, work in zip((ours, theirs), works, strict=True)
    ]


def row(name, run):
    figures = (
        f"{run['unknowns']:,} | {run['seconds']:.1f} s | {run['gigabytes']:.2f} GB | "
        f"{run['work']:.3f}"
    )
    print(f"| {name} | {figures} |", flush=True)
    return run


def main(peer_python, folder):
    solid = kinds.analyse(*load("caliper", {})).shape.solid()
    isolated("gmsh", export, solid, folder / "part.step")
    meshed(solid, 30_000, folder / "warm")
    here = [sys.executable, str(Path(__file__).resolve()), "--solve", str(folder / "mesh")]
    print("| Run | Unknowns | Time | Memory | Work, N mm |\n|---|---|---|---|---|")
    ours = {}
    for unknowns in (200_000, 2_000_000, 460_000):
        mesh = meshed(solid, unknowns, folder / "mesh")
        ours[unknowns] = row("proofstress, assembly and solve", timed(here, folder))
    script = str(Path(__file__).resolve().with_name("ngsolve_solid.py"))
    ngsolve = row(
        "NGSolve, assembly and solve", timed([peer_python, script, "part.step", "460000"], folder)
    )
    whole, ccx = whole_processes(mesh, folder)
    row("proofstress, whole process", whole)
    row("CalculiX, whole process", ccx)

    small, large, usual = ours.values()
    per_unknown = ngsolve["seconds"] / ngsolve["unknowns"] * usual["unknowns"] / usual["seconds"]
    print(f"\nAs fast as CalculiX: {ccx['seconds'] / whole['seconds']:.1f} times")
    print(f"As fast as NGSolve, for each unknown: {per_unknown:.2f} times")
    growth = [f"{large[each] / small[each]:.1f}" for each in ("unknowns", "seconds", "gigabytes")]
    print("{} times the unknowns cost {} times the time and {} times the memory".format(*growth))
    if (
        abs(ccx["work"] / whole["work"] - 1) > 1e-4
        or abs(ngsolve["work"] / usual["work"] - 1) > 5e-3
    ):
        sys.exit("The answers do not agree.")


if __name__ == "__main__":
    if sys.argv[1] == "--solve":
        solve_here(Path(sys.argv[2]))
    else:
        with TemporaryDirectory() as scratch:
            main(str(Path(sys.argv[1]).absolute()), Path(scratch))
