"""The one place where a user's file becomes text."""

import codecs
import re
from pathlib import Path

from proofstress.errors import InputError

LARGEST_FILE = 5_000_000  # bytes
# What cannot be misread: the signs of units in their places, and comments.
_HARMLESS = re.compile(
    r"""(?<=[a-z])[²³]|[Øø](?= ?\d)|(?m:(?:^|(?<=\s))#[^"'\n]*$)|(?m:^\s*#.*$)"""
)


def read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file() and not path.is_fifo():
            raise InputError(f"{path}: is not a file.")
        with path.open("rb") as file:
            raw = file.read(LARGEST_FILE + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path}: cannot be read: {reason}.") from None
    if len(raw) > LARGEST_FILE:
        raise InputError(
            f"{path}: is larger than {LARGEST_FILE // 10**6} MB. Is it the right file?"
        )
    return raw


def decoded(raw: bytes, path: Path, prints_text: bool = True) -> str:
    """UTF-8, UTF-16, UTF-32, or a Windows code page wherever its letters leave no doubt.

    A file whose text is never printed leaves none.
    """
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(
            f"{path}: is a workbook or an archive that cannot be read here. Save it as text."
        )
    try:
        text = raw.decode(_unicode_form(raw)).lstrip("\ufeff")
    except UnicodeDecodeError:
        text = _from_code_page(raw, path, prints_text)
    if "\0" in text:
        raise InputError(f"{path}: is not plain text. Save the file as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def _unicode_form(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = (raw[start::2].count(0) > len(raw) / 4 + 1 for start in (0, 1))
    return "utf-8" if even == odd else "utf-16-be" if even else "utf-16-le"


def _from_code_page(raw: bytes, path: Path, prints_text: bool) -> str:
    text = raw.decode("cp1252", "replace")
    for number, line in enumerate(text.splitlines() if prints_text else (), 1):
        for letter in _HARMLESS.sub("", line):
            byte = letter.encode("cp1252", "replace")
            if byte.decode("cp1250", "replace") != letter:
                raise InputError(
                    f"{path}, line {number}: is not UTF-8, and its letters differ from one Windows "
                    "code page to another. Save the file with the encoding UTF-8."
                )
    return text


def read_text(path: Path) -> str:
    return decoded(read_bytes(path), path)
