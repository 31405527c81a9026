"""How many cores and how much memory there are to use."""

import ctypes
import gc
import math
import os
import platform
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from functools import cache
from pathlib import Path
from typing import TypeVar

from proofstress.watch import checkpoint

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MOST_THREADS = 8  # the kernels are bound by memory, so more do not pay
_M_TRIM_THRESHOLD, _M_MMAP_MAX, _M_ARENA_MAX = -1, -4, -8  # from glibc's malloc.h
_OBJECTS_BETWEEN_SEARCHES = 20_000  # a few megabytes of them
_SPINS = 16  # as a power of two, in cycles: about as long as it takes to wake a thread
_NICENESS = 6  # a quarter of the usual share of a busy core, so that it is never starved
_ROOT = Path("/")
_is_limited = ContextVar("one BLAS thread", default=False)


def cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    present = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min([present, *(max(1, math.ceil(each)) for each in _quotas(_ROOT))])


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's control groups and of those above them, in version 1 and 2.

    The limits of each hold. A container may see its own group at the top.
    """
    lines = ["0::/", f"0:{controller}:/"]
    with suppress(OSError, ValueError):
        lines += (root / "proc/self/cgroup").read_text().splitlines()
    for line in lines:
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            own = Path(group.lstrip("/"))
            for each in (own, *own.parents):
                yield root / "sys/fs/cgroup" / controllers / each


@cache
def _quotas(root: Path) -> list[float]:
    """In cores. A container sees all the machine's, and is throttled if it uses more than this."""
    quotas = []
    for folder in _control_groups(root, "cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError, ZeroDivisionError):  # "max" is no number
                quota, period = " ".join((folder / name).read_text() for name in names).split()
                quotas.append(int(quota) / int(period))
    return [each for each in quotas if each > 0]  # -1 is none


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

    def checked(item: Item) -> Outcome:
        checkpoint()
        return work(item)

    def share(start: int) -> list[Outcome]:
        return [checked(item) for item in listed[start::count]]

    pool = _pool(os.getpid())
    others = [pool.submit(copy_context().run, share, start) for start in range(1, count)]
    shares = [share(0) if listed else [], *(each.result() for each in others)]
    return [shares[index % count][index // count] for index in range(len(listed))]


def in_chunks(work: Callable[[slice], Outcome], count: int, size: int = 4000) -> list[Outcome]:
    """The same for a long array, in pieces that stay in the cache."""
    return in_parallel(work, [slice(at, min(at + size, count)) for at in range(0, count, size)])


def in_shares(work: Callable[[slice], Outcome], count: int) -> list[Outcome]:
    """The same in one piece for each thread, for a compiled loop."""
    return in_chunks(work, count, max(1, math.ceil(count / threads())))


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """BLAS threads spin while idle, and would take the cores from our own.

    Only the outermost sets the limit, which holds for the whole process.
    """
    if _is_limited.get():
        yield
        return
    import scipy.linalg  # noqa: F401 (it brings a BLAS of its own)
    from threadpoolctl import threadpool_limits

    token = _is_limited.set(True)
    try:
        with threadpool_limits(1, "blas"):
            yield
    finally:
        _is_limited.reset(token)


def keep_freed_memory() -> None:
    """Else glibc hands each large array back to the system, and a tenth of a run goes into having
    its pages cleared again. It holds for the whole process, so only our own command asks for it."""
    look_for_garbage_seldom()
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(_M_MMAP_MAX, 0)
        libc.mallopt(
            _M_ARENA_MAX, 1
        )  # a thread's own arena would hand its arrays back all the same
        libc.mallopt(_M_TRIM_THRESHOLD, 2**31 - 1)  # bytes: the most that it takes


def let_blas_threads_sleep() -> None:
    """Call it before NumPy is loaded. Each copy of OpenBLAS starts a thread for each core, and they
    spin for a tenth of a second after any work. Helper processes inherit this."""
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", str(_SPINS))


def give_way() -> None:
    """For a process whose work is not needed yet: it then fills the gaps that the others leave."""
    if hasattr(os, "nice"):
        with suppress(OSError):
            os.nice(_NICENESS)


def look_for_garbage_seldom() -> None:
    """Loading a library or drawing a chart makes objects by the hundred thousand, and at Python's
    usual rate a tenth of that time goes into searching them for cycles."""
    gc.set_threshold(_OBJECTS_BETWEEN_SEARCHES)


def memory() -> int:
    """Bytes that this process may use: the machine's, or its container's if that is less."""
    import psutil

    limits = [int(psutil.virtual_memory().total)]
    for folder in _control_groups(_ROOT, "memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                limits.append(int((folder / name).read_text()))
    return min(limits)
