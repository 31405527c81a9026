"""What the command asks of the system's allocator."""

import platform
import subprocess
import sys

import pytest

NEW_PAGES = """
import resource, sys
from proofstress.machine import keep_freed_memory
if sys.argv[1:]:
    keep_freed_memory()
for _ in range(2):
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    block = b"x" * 200_000_000
    del block
print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before)
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="Only glibc is asked")
def test_a_second_array_takes_the_pages_of_the_first():
    usual, kept = (
        int(subprocess.check_output([sys.executable, "-c", NEW_PAGES, *more]))
        for more in ([], ["keep"])
    )
    assert kept < usual / 10
