"""Child processes, for libraries that may crash or hang."""

import os
import sys


def child_environment() -> dict[str, str]:
    """An environment in which a child Python imports from the same places as this one."""
    return {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
