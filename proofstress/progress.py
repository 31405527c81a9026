"""How a run says what it is doing."""

from collections.abc import Callable

Progress = Callable[[str], None]  # it is given a line of text before each long step
