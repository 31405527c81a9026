"""A helper process for libraries that may crash, hang, exit or keep global state.

It is started on first use, serves one call at a time, and ends with its parent.
"""

import atexit
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import traceback
import weakref
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import IO, Any, ClassVar, TypeVar

from proofstress.errors import InputError, SolveError
from proofstress.machine import look_for_garbage_seldom
from proofstress.watch import checkpoint

Answer = TypeVar("Answer")

PATIENCE = 900.0  # seconds for one call, unless PROOFSTRESS_TIMEOUT gives another figure
_GLANCE = 0.2  # seconds between two looks at the time limit, and at the processor time of a call


class Crashed(SolveError):
    """The helper died or hung."""


class Hung(Crashed):
    """It gave no answer in time, so it is no use to ask again."""


class Overdue(Crashed):
    """It used up the processor time that the call was allowed."""


def child_environment() -> dict[str, str]:
    """An environment in which a child Python imports from the same places as this one."""
    return {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}


def patience(usual: float = PATIENCE) -> float:
    with suppress(KeyError, ValueError):
        return float(os.environ["PROOFSTRESS_TIMEOUT"])
    return usual


class Helper:
    """It serves one caller at a time."""

    _all: ClassVar["weakref.WeakSet[Helper]"] = weakref.WeakSet()

    def __init__(self, environment: Mapping[str, str] | None = None) -> None:
        self.owner = os.getpid()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**child_environment(), **(environment or {})},
        )
        self.answers: queue.Queue[Any] = queue.Queue()
        threading.Thread(
            target=_relay, args=(self.process.stdout, self.answers), daemon=True
        ).start()
        self._all.add(self)

    @property
    def is_alive(self) -> bool:
        return self.owner == os.getpid() and self.process.poll() is None

    def call(
        self,
        library: str,
        function: Callable[..., Answer],
        *arguments: Any,
        limited: bool = True,
        allowance: float | None = None,
    ) -> Answer:
        """`library` names it in the error, should it die. With `limited`, a hang is an error
        too. `allowance` is in seconds of processor time, so a busy machine does not shorten it."""
        assert self.process.stdin is not None
        request = pickle.dumps(pickle.dumps((function, arguments)))
        try:
            with suppress(OSError, ValueError):
                self.process.stdin.write(request)
                self.process.stdin.flush()
            wait = patience() if limited else math.inf
            reply: tuple[bool, Any] | None = self._within(wait, allowance, library)
        except BaseException as error:
            self.stop()
            if isinstance(error, queue.Empty):
                raise Hung(f"{library} gave no answer in {patience():g} s.") from None
            raise
        if reply is None:
            self.stop()
            raise Crashed(f"{library} crashed, with status {self.process.wait()}.")
        if not reply[0]:
            raise reply[1]
        answer: Answer = reply[1]
        return answer

    def _within(self, wait: float, allowance: float | None, library: str) -> Any:
        deadline, start = time.monotonic() + wait, None
        while (left := deadline - time.monotonic()) > 0:
            with suppress(queue.Empty):
                return self.answers.get(timeout=min(left, _GLANCE))
            checkpoint()
            if allowance is None:
                continue
            used = self._processor_time()
            start = used if start is None else start
            if used - start > allowance:
                raise Overdue(f"{library} gave no answer in {allowance:.0f} s of processor time.")
        raise queue.Empty

    def _processor_time(self) -> float:
        import psutil

        with suppress(psutil.Error):  # it has just died, and the relay will say so
            own = psutil.Process(self.process.pid)  # on Windows, a launcher that starts Python
            return sum(sum(each.cpu_times()[:2]) for each in (own, *own.children()))
        return 0.0

    def stop(self) -> None:
        if self.owner == os.getpid():
            self.process.kill()
            self.process.wait()
            with suppress(OSError):
                assert self.process.stdin is not None
                self.process.stdin.close()

    @classmethod
    def stop_all(cls) -> None:
        """Free their memory. The next call of `isolated` starts another."""
        for each in list(cls._all):
            each.stop()


atexit.register(Helper.stop_all)


class _Shared:
    """A helper that threads take turns at, and that is started anew if it has died."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.helper: Helper | None = None

    def call(
        self,
        library: str,
        function: Callable[..., Answer],
        *arguments: Any,
        allowance: float | None = None,
    ) -> Answer:
        checkpoint()
        while not self.lock.acquire(timeout=_GLANCE):  # another thread's call may be long
            checkpoint()
        try:
            if not self.helper or not self.helper.is_alive:
                self.helper = Helper()
            return self.helper.call(library, function, *arguments, allowance=allowance)
        finally:
            self.lock.release()


class _OfAThread(threading.local):
    shared = _Shared()  # that of all threads which have none of their own


_thread = _OfAThread()


@contextmanager
def own_helper() -> Iterator[None]:
    """Within it, this thread waits for no other's calls."""
    own = _thread.shared = _Shared()
    try:
        yield
    finally:
        del _thread.shared
        with own.lock:
            if own.helper:
                own.helper.stop()


def isolated(
    library: str, function: Callable[..., Answer], *arguments: Any, allowance: float | None = None
) -> Answer:
    """Call a function in the shared helper."""
    return _thread.shared.call(library, function, *arguments, allowance=allowance)


def load_ahead(module: str) -> threading.Thread:
    """Have the shared helper import a module, while this process goes on."""

    def start(shared: _Shared) -> None:
        with suppress(Exception):  # the first real call will meet the fault, and report it
            shared.call("gmsh", _load, module)

    (starting := threading.Thread(target=start, args=(_thread.shared,), daemon=True)).start()
    return starting


def _load(module: str) -> None:
    import_module(module)  # which could not be sent back


def _relay(stream: IO[bytes], messages: queue.Queue[Any], at_end: Callable[[], Any] = str) -> None:
    with stream, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(stream))
    at_end()
    messages.put(None)


def _serve() -> None:
    # A terminal sends Ctrl-C to the helpers too, and the parent may still need them for its report.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    look_for_garbage_seldom()
    # Libraries print to standard output and may read standard input, so both pipes move aside.
    asked, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    requests: queue.Queue[bytes] = queue.Queue()
    threading.Thread(
        target=_relay, args=(asked, requests, lambda: os._exit(0)), daemon=True
    ).start()
    while True:
        try:
            function, arguments = pickle.loads(requests.get())
            answer = True, function(*arguments)
        except (InputError, SolveError, MemoryError) as error:
            answer = False, error
        except Exception:
            answer = False, RuntimeError(traceback.format_exc())
        pickle.dump(answer, answers, protocol=5)
        answers.flush()


if __name__ == "__main__":
    _serve()
