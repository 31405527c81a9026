"""The speed of sweeps: python benchmarks/sweeps.py"""

import sys
from tempfile import TemporaryDirectory

from measure import measure


def seconds(*arguments):
    with TemporaryDirectory() as folder:
        cost = measure([sys.executable, "-m", "proofstress", "sweep", *arguments], folder)
    if cost.status > 1:
        sys.exit(cost.printed)
    return cost.seconds


if __name__ == "__main__":
    for case, vary in (
        ("sled-brake", "sled.mass=400 kg..600 kg:1000"),
        ("wheel-seat", "loads.torque=5 kN*m..50 kN*m:1000"),
    ):
        print(
            f"1,000 variants of {case} by hand: "
            f"{seconds(case, '--hand-only', '--vary', vary):.1f} s"
        )
    fem = "wheel-seat", "--vary", "shaft.bore=40 mm..95 mm:12", "--threads", "1", "--workers"
    one, two = (seconds(*fem, count) for count in "12")
    print(
        f"12 variants by FEM: {one:.0f} s on one worker, {two:.0f} s on two: {one / two:.2f} times"
    )
