"""The lateral rate of a slender helix against Haringx's column.

With many thin coils, the ground ends that FEM leaves out hardly count.
"""

import sys
from pathlib import Path

import proofstress

CASE = Path(__file__).with_name("slender-spring.toml")
ALLOWED = 0.15

if __name__ == "__main__":
    rate = proofstress.run(CASE).quantities["lateral_rate"]
    print(f"Haringx {rate.hand}, FEM {rate.fem} {rate.unit}")
    sys.exit(rate.deviation is None or abs(rate.deviation) >= ALLOWED)
