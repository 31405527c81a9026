"""Compile a loop with numba on its first use, and keep the code for later runs.

Loading the compiler takes most of a second, so import a kernel only where it repays that.
numba notices a change to a kernel's own file alone: keep a kernel and those it calls together.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(kernel: Kernel) -> Kernel:
    """It releases the interpreter's lock. It may reorder sums, and must not test for NaN."""
    options: dict[str, Any] = {"nogil": True, "fastmath": True, "error_model": "numpy"}
    try:
        return cast(Kernel, numba.njit(cache=True, **options)(kernel))
    except RuntimeError:  # nowhere to keep the compiled code
        return cast(Kernel, numba.njit(**options)(kernel))
