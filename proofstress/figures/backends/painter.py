"""The second process that draws. It renders every scene, since VTK aborts where it finds no OpenGL.

With a core to spare it takes a share of the other figures too, and during the solve it loads its
libraries and draws what is known by then.
"""

import threading
from collections import deque
from collections.abc import Callable, Collection, Iterable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from importlib import import_module
from queue import SimpleQueue
from typing import Any

from proofstress import machine, system_libraries
from proofstress.errors import SolveError
from proofstress.figures.camera import Shot
from proofstress.figures.records import Figure, Scene
from proofstress.processes import Crashed, Helper, Hung, patience

Drawn = list[tuple[Figure, dict[str, bytes]]]  # the files of each, or none if it failed

_PATIENCE = 180  # seconds for one figure
IN_A_REPORT = 900  # rows of pixels that a scene may fill
_LOCK = threading.Lock()
_waiting: list["Painter"] = []


class NotRendered(RuntimeError):
    """This machine cannot render a picture."""


class Painter:
    """It does what it is asked in turn. Each request returns at once, with a way to wait for it."""

    def __init__(self) -> None:
        self._helper, self._has_hung = Helper(), False
        self._jobs: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()
        self._rendering: dict[tuple[Scene, int], Future[list[Shot]]] = {}
        self._drawing: dict[Figure, Future[dict[str, bytes]]] = {}
        self._loading: Future[Any] | None = None
        threading.Thread(target=self._work, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._helper.is_alive

    def give_way(self) -> None:
        self._later(partial(self._helper.call, "VTK", machine.give_way))

    def load_here_too(self) -> None:
        """This process draws a share as well. It can load the library while it waits for others."""
        self._loading = self._later(partial(import_module, "matplotlib.figure"))

    def warm_up(self, module: str) -> None:
        self._later(partial(self._call, module, "warm_up"))

    def render(self, scene: Scene, tallest: int) -> Callable[[], list[Shot]]:
        if (scene, tallest) not in self._rendering:
            job = partial(self._call, "render", "shots", scene, tallest)
            self._rendering[scene, tallest] = self._later(job)
        return partial(self._shots, self._rendering[scene, tallest])

    def begin(self, figures: Iterable[Figure]) -> None:
        """Those that a report is likely to ask for."""
        for figure in figures:
            if isinstance(figure, Scene):
                self.render(figure, IN_A_REPORT)
            elif figure not in self._drawing:
                self._drawing[figure] = self._later(partial(self._call, "files", "of", figure))

    def begun(self, wanted: Collection[Figure]) -> dict[Figure, Callable[[], dict[str, bytes]]]:
        """Ways to wait for the flat ones that it has got to. It forgets the rest."""

        def files(drawing: Future[dict[str, bytes]]) -> dict[str, bytes]:
            with suppress(Exception):  # the caller will draw it, and meet any fault itself
                return drawing.result(patience(_PATIENCE))
            return {}

        if self._loading and not self._loading.cancel():  # two threads must not meet in a module
            self._loading.exception()
        for key in [key for key in self._rendering if key[0] not in wanted]:
            self._rendering.pop(key).cancel()
        started = {figure: job for figure, job in self._drawing.items() if not job.cancel()}
        return {figure: partial(files, started[figure]) for figure in wanted if figure in started}

    def help_with(self, figures: deque[Figure]) -> Callable[[], Drawn]:
        """It takes figures until there are none. Wait for it only once there are none."""
        drawn: Drawn = []

        def draw() -> None:
            while self.is_alive and (figure := next_of(figures)):
                drawn.append((figure, contents := dict[str, bytes]()))
                with suppress(Exception):  # the caller will draw it, and meet any fault itself
                    contents |= self._call("files", "of", figure)

        def wait() -> Drawn:
            with suppress(TimeoutError):
                done.result(patience(_PATIENCE) if done.running() else 0)
            return list(drawn)

        done = self._later(draw)
        return wait

    def stop(self) -> None:
        self._jobs.put(None)
        self._helper.stop()

    def _shots(self, rendering: Future[list[Shot]]) -> list[Shot]:
        try:
            return rendering.result(patience(_PATIENCE))
        except (TimeoutError, SolveError) as error:
            self._has_hung |= isinstance(error, TimeoutError | Hung)
            self._helper.process.kill()
            reason = f"VTK stopped with status {self._helper.process.wait()}; it needs OpenGL"
        except RuntimeError as error:
            reason = str(error).strip().splitlines()[-1][:200]
        if self._has_hung:
            reason = f"VTK gave no answer in {patience(_PATIENCE):g} s"
        advice = system_libraries.for_rendering()
        raise NotRendered(f"This machine could not render it ({reason}). {advice}")

    def _call(self, module: str, function: str, *arguments: Any) -> Any:
        if not self.is_alive:
            raise Crashed("The painter has stopped.")
        return self._helper.call("VTK", _by_name, module, function, *arguments)

    def _later(self, job: Callable[[], Any]) -> Future[Any]:
        self._jobs.put((answer := Future[Any](), job))
        return answer

    def _work(self) -> None:
        """In a daemon thread: an executor's would keep Python from ending while VTK hangs."""
        while asked := self._jobs.get():
            answer, job = asked
            if not answer.set_running_or_notify_cancel():
                continue
            try:
                answer.set_result(job())
            except Exception as error:
                answer.set_exception(error)


def next_of(figures: deque[Figure]) -> Figure | None:
    """Two threads may take from them."""
    with suppress(IndexError):
        return figures.popleft()
    return None


def prepare(for_scenes: bool) -> None:
    """Start one for the next call of `prepared`, if a core is to spare."""
    if machine.cores() > 1:
        painter = Painter()
        painter.give_way()
        if for_scenes:
            painter.warm_up("render")
        painter.warm_up("files")
        painter.load_here_too()
        with _LOCK:
            unused, _waiting[:] = list(_waiting), [painter]
        for each in unused:
            each.stop()


def begin(figures: Callable[[], Iterable[Figure]]) -> None:
    """Give them to the one that `prepare` started, if there is one."""
    for painter in list(_waiting):
        with suppress(Exception):  # the report will ask for them again, and meet the fault
            painter.begin(figures())


def prepared() -> Painter | None:
    """The one that `prepare` started. It is the caller's to stop."""
    with _LOCK:
        painter = _waiting.pop() if _waiting else None
    if painter and not painter.is_alive:
        painter.stop()
        return None
    return painter


def _by_name(module: str, function: str, *arguments: Any) -> Any:
    """By name, so that the caller need not import the libraries."""
    return getattr(import_module(f"{__package__}.{module}"), function)(*arguments)
