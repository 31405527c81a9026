"""The one place where a user's file becomes text."""

import codecs
from pathlib import Path

from proofstress.errors import InputError

LARGEST_FILE = 5_000_000  # bytes


def read_text(path: Path) -> str:
    """Read UTF-8, or UTF-16 with a byte-order mark. A code page is refused, never guessed."""
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path}: cannot be read: {reason}.") from None
    if len(raw) > LARGEST_FILE:
        raise InputError(
            f"{path}: is larger than {LARGEST_FILE // 10**6} MB. Is it the right file?"
        )
    if raw.startswith(b"PK\x03\x04"):
        raise InputError(f"{path}: is a workbook or an archive. Save it as text (CSV UTF-8).")
    utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: is not UTF-8. Save the file as UTF-8.") from None
    if "\0" in text:
        raise InputError(f"{path}: is not plain text. Save the file as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")
