"""How often the error bars of default runs hold the truth, on seeded random parts.

python benchmarks/error_bars.py [sections | solids]

A section is set against itself on five meshes or more. A solid is held to plane strain, and set
against its section, which the plane solver takes to 0.2 %. A part holds if all its values do.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from random_parts import SMOOTH, bar, case_of, slice_of_a_long_bar

from proofstress import run


def smooth_section(seed, folder):
    case = case_of(bar(seed, features=SMOOTH)) | {"probes": {"u": {"value": "displacement"}}}
    return case, case | {"mesh": {"min_levels": 5}}


STUDIES = {"sections": (smooth_section, range(100)), "solids": (slice_of_a_long_bar, range(20, 40))}


def values_of(case):
    """Not `structural_stress`: a solid has walls across its depth too, which a section has not."""
    quantities = run(case).quantities
    stress = quantities.get("greatest_stress_at_distance", quantities["greatest_stress"])
    return {"displacement": quantities["u"], "stress": stress}


def misses(cases):
    """For each value, its error over its bar. The truth's own bar is taken off the error."""
    tried, truth = map(values_of, cases)
    for name, value in tried.items():
        if value.convergence == truth[name].convergence == "converged":
            error = abs(value.fem - truth[name].fem) - truth[name].fem_error
            yield name, max(error, 0.0) / value.fem_error
        else:
            yield name, float("inf")


if __name__ == "__main__":
    for study in sys.argv[1:] or STUDIES:
        (cases, seeds), held = STUDIES[study], 0
        for seed in seeds:
            with TemporaryDirectory() as folder:
                shares = dict(misses(cases(seed, Path(folder))))
            held += max(shares.values()) <= 1
            print(seed, *(f"{name} {share:.2f}" for name, share in shares.items()), flush=True)
        print(f"The bars hold in {held} of {len(seeds)} {study}.")
