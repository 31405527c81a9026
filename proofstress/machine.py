"""How many cores and how much memory there are to use."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MOST_THREADS = 8  # the kernels are bound by memory, so more do not pay


def cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def threads() -> int:
    with suppress(KeyError, ValueError):
        return max(1, int(os.environ["OMP_NUM_THREADS"]))
    return min(cores(), _MOST_THREADS)


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(_MOST_THREADS)  # one for each process: threads do not survive a fork


def in_parallel(work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """Work that releases the interpreter's lock, shared among the threads. Never nest it."""
    listed = list(items)
    count = min(threads(), len(listed))

    def share(start: int) -> list[Outcome]:
        return [work(item) for item in listed[start::count]]

    others = [_pool(os.getpid()).submit(share, start) for start in range(1, count)]
    shares = [share(0) if listed else [], *(each.result() for each in others)]
    return [shares[index % count][index // count] for index in range(len(listed))]


def in_chunks(work: Callable[[slice], Outcome], count: int, size: int = 4000) -> list[Outcome]:
    """The same for a long array, in pieces that stay in the cache."""
    return in_parallel(work, [slice(start, start + size) for start in range(0, count, size)])


def one_blas_thread() -> AbstractContextManager[object]:
    """BLAS threads spin while idle, and would take the cores from our own."""
    from threadpoolctl import threadpool_limits

    limits: AbstractContextManager[object] = threadpool_limits(1, "blas")
    return limits


def memory() -> int:
    """Bytes that this process may use: the machine's, or its container's if that is less."""
    import psutil

    limits = [int(psutil.virtual_memory().total)]
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    return min(limits)
