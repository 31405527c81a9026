"""A second opinion on a stress hand calculation. The public API is `__all__`."""

from typing import TYPE_CHECKING, Any

from proofstress.errors import InputError

if TYPE_CHECKING:
    from proofstress.report.notebook import Result
    from proofstress.runner import run

__version__ = "0.1.0"
__all__ = ["InputError", "Result", "__version__", "run"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `proofstress --help` and the renderer's process start quickly.
    if name in ("Result", "run"):
        from proofstress import runner

        return getattr(runner, name)
    raise AttributeError(f"module 'proofstress' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
