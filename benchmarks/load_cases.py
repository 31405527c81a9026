"""Twelve load cases against one: python benchmarks/load_cases.py [--report html]

The part is a lever with an eye, a lightening hole and a clamped root. Its strength, buckling, peak
stress and deflection are converged in every case, and the greatest range between any two. Some
need finer meshes than others, so the time of one is the mean of the twelve, each run alone.
"""

import argparse
import json
import math
import sys
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from measure import measure

MOST = 4.0  # times the time of one
LEVER = """
kind = "part"
material = { youngs_modulus = "210 GPa", poisson_ratio = 0.3, yield_strength = "700 MPa" }
supports = [{ on = { x = "0 mm" }, fix = ["x", "y", "z"] }]
probes = { peak = { value = "von_mises" }, deflection = { value = "displacement" } }
[geometry]
model = "solid"
extrude = "12 mm"
outline = [
  ["0 mm", "-35 mm"], { x = "25 mm", y = "-35 mm" }, { x = "25 mm", y = "-20 mm", fillet = "8 mm" },
  ["120 mm", "-20 mm"], { x = "120 mm", y = "20 mm", arc_radius = "20 mm" },
  { x = "25 mm", y = "20 mm", fillet = "8 mm" }, ["25 mm", "35 mm"], ["0 mm", "35 mm"],
]
holes = [
  { centre = ["120 mm", "0 mm"], diameter = "20 mm", edge = "eye" },
  { centre = ["65 mm", "0 mm"], diameter = "16 mm" },
]
"""


def pin(number):
    """Its pressure turns with its force, so no case is a sum of the others."""
    x, y = (10 * f(math.radians(90 + 30 * number)) for f in (math.cos, math.sin))
    return f'on = "eye"\nbearing = ["{x:.6f} kN", "{y:.6f} kN", "0 kN"]'


def mix(number):
    """Sums of three forces, as a table of load combinations has them."""
    x, y, z = 4 * math.sin(number), 10 * math.cos(0.7 * number), 0.5 * math.sin(2.0 * number)
    return f'on = "eye"\nforce = ["{x:.6f} kN", "{y:.6f} kN", "{z:.6f} kN"]'


def cost(loads, report):
    """One load has no case."""
    named = [f'case = "c{number}"\n' * (len(loads) > 1) for number in range(len(loads))]
    tables = [f"[[loads]]\n{name}{load}\n" for name, load in zip(named, loads, strict=True)]
    with TemporaryDirectory() as folder:
        Path(folder, "lever.toml").write_text(LEVER + "".join(tables), "utf-8")
        command = "run", "lever.toml", "--out", "out", "--report", report
        spent = measure([sys.executable, "-m", "proofstress", *command], folder)
        if spent.status > 1:
            sys.exit(spent.printed)
        meshes = json.loads(Path(folder, "out", "results.json").read_text("utf-8"))["meshes"]
    times = f"{spent.seconds:5.1f} s, {spent.processor_seconds:5.1f} s of the processor"
    unknowns = max(each["unknowns"] for each in meshes)
    print(f"  {len(loads):2}: {times}, {spent.gigabytes:.1f} GB, up to {unknowns:,} unknowns")
    return spent


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--report", default="none")
    report, ratios = parser.parse_args().report, []
    for title, load in (("A pin's load that turns", pin), ("Combinations of three forces", mix)):
        print(title)
        loads = [load(number) for number in range(12)]
        one = mean(cost([each], report).seconds for each in loads)
        ratios.append(cost(loads, report).seconds / one)
        print(f"  {ratios[-1]:.1f} times the {one:.1f} s for one")
    sys.exit(max(ratios) > MOST)
