"""Each example's cost over that of an earlier commit, in one run.

python benchmarks/against_release.py COMMIT [EXAMPLE]...

Processor time holds up on a busy machine, and wall time does not.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import measure

from proofstress.cases import bundled

ROOT = Path(__file__).parents[1]

if __name__ == "__main__":
    print("| Example | Processor time before | Now | Ratio | Of wall time |\n|---|---|---|---|---|")
    with TemporaryDirectory() as earlier, TemporaryDirectory() as scratch:
        archive = ["git", "archive", sys.argv[1], "proofstress"]
        files = subprocess.run(archive, cwd=ROOT, check=True, capture_output=True).stdout
        subprocess.run(["tar", "x"], cwd=earlier, check=True, input=files)
        versions = [{"PYTHONPATH": str(folder)} for folder in (earlier, ROOT)]
        program = [sys.executable, "-m", "proofstress"]
        for version in versions:
            measure([*program, "doctor"], scratch, version)  # compiles the kernels
        for name in sys.argv[2:] or bundled.examples():
            before, now = (measure([*program, "run", name], scratch, each) for each in versions)
            if max(before.status, now.status) > 1:
                sys.exit(before.printed + now.printed)
            busy, wall = (
                now.processor_seconds / before.processor_seconds,
                now.seconds / before.seconds,
            )
            times = f"{before.processor_seconds:.1f} s | {now.processor_seconds:.1f} s"
            print(f"| `{name}` | {times} | {busy:.2f} | {wall:.2f} |", flush=True)
