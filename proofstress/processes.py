"""A helper process for libraries that may crash, hang, exit or keep global state.

It is started on first use, serves one call at a time, and ends with its parent.
"""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from proofstress.errors import InputError, SolveError

Answer = TypeVar("Answer")

PATIENCE = 900.0  # seconds for one call, unless PROOFSTRESS_TIMEOUT gives another figure


class Crashed(SolveError):
    """The helper died or hung."""


def child_environment() -> dict[str, str]:
    """An environment in which a child Python imports from the same places as this one."""
    return {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}


def patience(usual: float = PATIENCE) -> float:
    with suppress(KeyError, ValueError):
        return float(os.environ["PROOFSTRESS_TIMEOUT"])
    return usual


class _Helper:
    def __init__(self) -> None:
        self.owner = os.getpid()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=child_environment(),
        )
        self.answers: queue.Queue[Any] = queue.Queue()
        threading.Thread(
            target=_relay, args=(self.process.stdout, self.answers), daemon=True
        ).start()

    def call(self, request: bytes, library: str) -> tuple[bool, Any]:
        assert self.process.stdin is not None
        with suppress(OSError):
            self.process.stdin.write(request)
            self.process.stdin.flush()
        try:
            answer: tuple[bool, Any] | None = self.answers.get(timeout=patience())
        except queue.Empty:
            raise Crashed(f"{library} gave no answer in {patience():g} s.") from None
        if answer is None:
            raise Crashed(f"{library} crashed, with status {self.process.wait()}.")
        return answer

    def stop(self) -> None:
        if self.owner == os.getpid():
            self.process.kill()
            self.process.wait()
            with suppress(OSError):
                assert self.process.stdin is not None
                self.process.stdin.close()


_LOCK = threading.Lock()
_running: list[_Helper] = []


def isolated(library: str, function: Callable[..., Answer], *arguments: Any) -> Answer:
    """Call a function in the helper process. `library` names it in the error, should that die."""
    request = pickle.dumps((function, arguments))
    with _LOCK:
        if not _running or _running[0].owner != os.getpid() or _running[0].process.poll():
            _running[:] = [_Helper()]
        try:
            worked, outcome = _running[0].call(pickle.dumps(request), library)
        except BaseException:
            _running.pop().stop()
            raise
    if not worked:
        raise outcome
    answer: Answer = outcome
    return answer


@atexit.register
def release() -> None:
    """End the helper, and free its memory. The next call starts another."""
    if _LOCK.acquire(blocking=False):
        while _running:
            _running.pop().stop()
        _LOCK.release()


def _relay(stream: IO[bytes], messages: queue.Queue[Any], at_end: Callable[[], Any] = str) -> None:
    with stream, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(stream))
    at_end()
    messages.put(None)


def _serve() -> None:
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
