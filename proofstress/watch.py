"""The time limit and Ctrl-C of a run, and what they or a failed mesh left undone.

Nothing is stopped from outside. Long loops call `checkpoint`, which raises `Stopped` only within
`stoppable`. So the work of gathering results from a finished mesh is never cut.
"""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from time import monotonic
from typing import Self

from proofstress.errors import refuse


class Stopped(BaseException):
    """Time is up, or Ctrl-C was pressed. No `except Exception` may take it for a fault."""


@dataclass(frozen=True)
class Shortfall:
    """A study that ended before its own rules would have ended it."""

    study: str
    meshes: int  # that it finished
    reason: str  # a sentence


def now() -> float:
    return monotonic()


@dataclass
class Watch:
    """Of one run."""

    limit: float = math.inf  # seconds
    unit_of: Callable[[str], str | None] = lambda name: None  # of a quantity, where that is known
    units: dict[str, str] = field(default_factory=dict)  # those that a study adds
    start: float = field(default_factory=now)
    is_interrupted: bool = False
    study: str = ""  # the name of the one under way
    has_a_mesh: bool = False  # whether any study has solved one
    shortfalls: list[Shortfall] = field(default_factory=list)
    cautions: dict[str, str] = field(default_factory=dict)  # on its meshes, by the kind of flaw
    trunk: "Watch | None" = None  # of a branch: the one that hears Ctrl-C
    dropped: threading.Event | None = None  # of a branch: set once its work is no longer wanted

    def branch(self, dropped: threading.Event) -> Self:
        """For work beside the run's. What it leaves undone is its own until it is taken in."""
        return replace(self, shortfalls=[], cautions={}, trunk=self, dropped=dropped)

    def take_in(self, branch: "Watch") -> None:
        self.shortfalls += branch.shortfalls
        self.cautions |= branch.cautions
        self.has_a_mesh |= branch.has_a_mesh

    @property
    def left(self) -> float:
        return self.start + self.limit - now()

    def check(self) -> None:
        if self.trunk:
            self.trunk.check()
        if self.is_interrupted or (self.dropped and self.dropped.is_set()):
            raise Stopped("the run was interrupted")
        if self.left <= 0:
            raise Stopped(f"the time limit of {self.limit:g} s was reached")


_current: ContextVar[Watch | None] = ContextVar("watch", default=None)
_armed: ContextVar[Watch | None] = ContextVar("armed", default=None)


def seconds(time_limit: object) -> float:
    """A time limit as it was given, checked. None is no limit."""
    if time_limit is None:
        return math.inf
    try:
        limit = math.nan if isinstance(time_limit, bool) else float(time_limit)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        limit = math.nan
    if not 0 < limit < math.inf:
        advice = "Type a number of seconds above 0, such as 120."
        raise refuse("--time-limit", f'"{time_limit}"', advice)
    return limit


def current() -> Watch:
    """Outside a run, one that never stops."""
    return _current.get() or Watch()


@contextmanager
def watching(watch: Watch) -> Iterator[Watch]:
    """The first Ctrl-C is noted, and the second raises. A program's own handler is left alone."""

    def note(*_: object) -> None:
        watch.is_interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    is_ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    token = _current.set(watch)
    try:
        if is_ours:
            signal.signal(signal.SIGINT, note)
        yield watch
    finally:
        _current.reset(token)
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def following(branch: Watch) -> Iterator[None]:
    """The work inside answers to a branch, and can be stopped if the work around it can."""
    current, armed = _current.set(branch), _armed.set(_armed.get() and branch)
    try:
        yield
    finally:
        _current.reset(current)
        _armed.reset(armed)


@contextmanager
def stoppable() -> Iterator[None]:
    """Around work that can be dropped. It does not begin if the run is to stop."""
    token = _armed.set(_current.get())
    try:
        checkpoint()
        yield
    finally:
        _armed.reset(token)


def checkpoint() -> None:
    if watch := _armed.get():
        watch.check()
