"""The lateral rate of a slender helix against Haringx's column. It takes about ten minutes.

With many thin coils, the ground ends that FEM leaves out hardly count.
"""

import sys

import proofstress

TALL = {
    "wire_diameter": "5 mm",
    "mean_diameter": "100 mm",
    "active_coils": 12,
    "free_length": "250 mm",
}
ALLOWED = 0.15

if __name__ == "__main__":
    changes = {"spring": TALL, "loads.deflection": "90 mm", "mesh.tolerance": 0.05}
    rate = proofstress.run("coil-spring", overrides=changes).quantities["lateral_rate"]
    print(f"Haringx {rate.hand}, FEM {rate.fem} {rate.unit}")
    sys.exit(rate.deviation is None or abs(rate.deviation) >= ALLOWED)
