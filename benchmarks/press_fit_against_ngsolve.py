"""Random press fits against NGSolve at order 5: python benchmarks/press_fit_against_ngsolve.py

NGSolve ties the two bodies radially, so it stands for the contact wherever that stays closed.
It draws its own geometry from the dimensions. It is not a dependency: pip install ngsolve
"""

import math
from dataclasses import dataclass

import ngsolve as ng
import numpy as np
from netgen.occ import Glue, OCCGeometry, WorkPlane

import proofstress

NAMES = "pressure_max", "hub_hoop_stress", "shaft_bore_hoop_stress", "pressure_loss_at_speed"


@dataclass(frozen=True)
class Wheel:
    radii: list[float]  # bore, seat, boss, web
    widths: list[float]  # shaft, boss, web
    fillet: float
    materials: dict[str, tuple[float, float, float]]  # modulus, Poisson's ratio, density
    overlap: float
    speed: float


def draw(seed: int) -> Wheel:
    between = np.random.default_rng(seed).uniform
    seat = between(15, 200)
    boss, width = seat * between(1.3, 2), seat * between(1, 2.5)
    return Wheel(
        radii=[seat * between(0.15, 0.7), seat, boss, boss * between(1.5, 3)],
        widths=[width + seat * between(0.5, 4), width, width * between(0.25, 0.6)],
        fillet=0.1 * width,
        materials={
            part: (between(7e4, 2.2e5), between(0.22, 0.36), between(2.7e-9, 8e-9))
            for part in ("hub", "shaft")
        },
        overlap=1e-3 * seat,
        speed=4000 / seat,
    )


def ours(wheel: Wheel) -> proofstress.Result:
    def material(part: str) -> dict[str, object]:
        modulus, poisson, density = wheel.materials[part]
        elastic = {"youngs_modulus": f"{modulus} MPa", "poisson_ratio": poisson}
        return {**elastic, "density": f"{density} t/mm^3"}

    bore, seat, *outer = (f"{2 * radius} mm" for radius in wheel.radii)
    pairs = zip(outer, wheel.widths[1:], strict=True)
    rings = [{"outer_diameter": diameter, "width": f"{width} mm"} for diameter, width in pairs]
    shaft = {"diameter": seat, "bore": bore, "material": material("shaft")}
    return proofstress.run(
        {
            "kind": "press-fit",
            "shaft": {**shaft, "protrusion": f"{(wheel.widths[0] - wheel.widths[1]) / 2} mm"},
            "hub": {"rings": rings, "fillet": f"{wheel.fillet} mm", "material": material("hub")},
            "fit": {"interference": f"{2 * wheel.overlap} mm", "friction": 0.1},
            "loads": {"speed": f"{wheel.speed} rad/s"},
        }
    )


def half_section(wheel: Wheel) -> ng.Mesh:
    (bore, seat, boss, rim), fillet = wheel.radii, wheel.fillet
    shaft_end, boss_end, web_end = (width / 2 for width in wheel.widths)
    shaft = WorkPlane().MoveTo(bore, 0).Rectangle(seat - bore, shaft_end).Face()
    pen = WorkPlane().MoveTo(seat, 0).LineTo(rim, 0).LineTo(rim, web_end)
    pen.LineTo(boss + fillet, web_end).Direction(-1, 0).Arc(fillet, -90)
    hub = pen.LineTo(boss, boss_end).LineTo(seat, boss_end).Close().Face()
    shaft.faces.name, hub.faces.name = "shaft", "hub"
    both = Glue([shaft, hub])
    for edge in both.edges:
        edge.name = "middle" if abs(edge.center[1]) < 1e-9 else "other"
    both.vertices.Nearest((seat, boss_end, 0)).maxh = seat * 1e-4
    mesh = OCCGeometry(both, dim=2).GenerateMesh(maxh=min(seat / 12, bore / 2), grading=0.2)
    return ng.Mesh(mesh).Curve(5)


def theirs(wheel: Wheel) -> list[float]:
    mesh, r = half_section(wheel), ng.x
    modulus, poisson, density = (
        mesh.MaterialCF({part: each[i] for part, each in wheel.materials.items()}) for i in range(3)
    )
    axial = [ng.H1(mesh, order=5, definedon=p, dirichlet="middle") for p in ("hub", "shaft")]
    space = ng.H1(mesh, order=5) * axial[0] * axial[1]
    in_hub = mesh.MaterialCF({"hub": 1}, default=0)

    def strain(u, of_hub, of_shaft):
        radial, along = ng.grad(u), in_hub * ng.grad(of_hub) + (1 - in_hub) * ng.grad(of_shaft)
        return ng.CF((radial[0], along[1], u / r, (radial[1] + along[0]) / math.sqrt(2)))

    def stress(e):
        swelling = poisson / (1 - 2 * poisson) * (e[0] + e[1] + e[2])
        return modulus / (1 + poisson) * (e + swelling * ng.CF((1, 1, 1, 0)))

    trial, test = space.TnT()
    ring, shifted = ng.dx(bonus_intorder=4), ng.CF((0, 0, in_hub / r, 0))  # the hub, moved out by 1
    stiffness = ng.BilinearForm(stress(strain(*trial)) * strain(*test) * r * ring).Assemble()
    inverse = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")

    def solve(overlap: float, speed: float) -> tuple[float, ng.CF]:
        spin, found = density * speed**2 * r, ng.GridFunction(space)
        load = (spin * test[0] - overlap * stress(shifted) * strain(*test)) * r * ring
        found.vec.data = inverse * ng.LinearForm(load).Assemble().vec
        field = stress(strain(*found.components) + overlap * shifted)
        force = ng.Integrate((field * shifted - in_hub * spin) * r, mesh, order=14)
        return force / (wheel.radii[1] * wheel.widths[1] / 2), field

    pressure, field = solve(wheel.overlap, 0.0)
    hoop = [field(mesh(radius * (1 + 1e-7), 0))[2] for radius in wheel.radii[1::-1]]
    return [pressure, *hoop, pressure - solve(wheel.overlap, wheel.speed)[0]]


if __name__ == "__main__":
    ng.SetHeapSize(10**8)
    worst, covered = np.zeros(len(NAMES)), []
    for wheel in map(draw, range(12)):
        found = [each for each in map(ours(wheel).quantities.get, NAMES) if each]
        truth = np.array(theirs(wheel))
        error = np.abs([each.fem for each in found] - truth)
        worst = np.maximum(worst, error / np.abs(truth))
        covered += list(error <= [each.fem_error for each in found])
    for name, share in zip(NAMES, worst, strict=True):
        print(f"{name}: at most {100 * share:.4f} % apart")
    print(f"The error bar holds NGSolve's value in {sum(covered)} of {len(covered)}.")
