"""Hard cases in yardsticks: the time of `caliper --report none` at an earlier commit.

python benchmarks/yardsticks.py COMMIT [CASE]...

Without cases of your own it takes the caliper, three springs and a seat that bending opens.
"""

import sys
from pathlib import Path

from versions import versions

HERE = Path(__file__).resolve().parent
RUNS = {
    "`caliper`": ["caliper"],
    "`coil-spring`": ["coil-spring"],
    "A spring of index 10": [str(HERE / "spring-of-index-10.toml")],
    "A spring of index 20": [str(HERE / "slender-spring.toml")],
    "An opened seat": ["wheel-seat", "--set", "loads.bending_moment=300 kN*m"],
}
OUTCOMES = {0: "converged", 1: "converged, and fails a check", 2: "refused", 3: "unconverged"}

if __name__ == "__main__":
    own = {f"`{Path(case).stem}`": [str(Path(case).resolve())] for case in sys.argv[2:]}
    with versions(sys.argv[1]) as (earlier, present):
        yardstick = earlier("run", "caliper", "--report", "none").seconds
        print(f"A yardstick is {yardstick:.1f} s.\n")
        print("| Case | Time | Yardsticks | Memory | Outcome |\n|---|---|---|---|---|")
        for name, arguments in (own or RUNS).items():
            cost = present("run", *arguments, "--report", "none")
            time = f"{cost.seconds:.1f} s | {cost.seconds / yardstick:.2f}"
            outcome = OUTCOMES.get(cost.status, f"exit status {cost.status}")
            print(f"| {name} | {time} | {cost.gigabytes:.1f} GB | {outcome} |", flush=True)
