"""Paths as they are typed on Windows. In double quotes, a backslash is TOML's escape."""

import os
import re

_ESCAPES = {"\b": "\\b", "\t": "\\t", "\n": "\\n", "\f": "\\f", "\r": "\\r", "\x1b": "\\e"}


def printable(path: str | os.PathLike[str]) -> str:
    """With its backslashes back where TOML made them a tab, a backspace or the like."""
    return os.fspath(path).translate(str.maketrans(_ESCAPES))


def with_slashes(text: str) -> str:
    """The doubled backslash with which a path on a server starts stays doubled."""
    return re.sub(r"""(?<=[^"'\\])\\\\(?!\\)""", "/", printable(text)).replace("\\", "/")


def backslash_hint(name: str) -> str:
    """For the name of a file that was not found."""
    advice = f'Type "{with_slashes(name)}": forward slashes work on every system.'
    if printable(name) != name:
        return f"Between double quotes, a backslash starts an escape. {advice}"
    return f"A backslash parts folders only on Windows. {advice}" * ("\\" in name and os.sep == "/")
