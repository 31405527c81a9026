"""Nastran's bulk data as a list of entries, from small, large and free fields."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path

from proofstress.errors import InputError
from proofstress.meshing.files.blame import blaming
from proofstress.meshing.files.text import Includes, lines_of, real, whole

_NAME, _DATA = 8, 64  # columns of a fixed line; the mark of a continuation follows them
_BEGIN = re.compile(r"\s*BEGIN\b\s*(.*)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Entry:
    name: str
    place: str
    fields: list[str] = field(default_factory=list)  # those after the name, without the marks

    def text(self, number: int) -> str:
        return self.fields[number] if number < len(self.fields) else ""

    def whole(self, number: int, default: int = 0) -> int:
        return whole(word) if (word := self.text(number)) else default

    def reals(self, start: int, count: int) -> list[float]:
        return [real(self.text(number)) for number in range(start, start + count)]

    def blamed(self) -> AbstractContextManager[None]:
        return blaming(f"{self.name} at {self.place}")


def read_entries(path: Path, includes: Includes) -> list[Entry]:
    entries: list[Entry] = []
    expected = ""  # the mark with which the last line ended
    for place, line in _bulk(lines_with_includes(path, includes)):
        first, data, mark = _fields(line)
        if "=" in first or any(word.startswith(("=", "*(")) for word in data):
            raise InputError(f"{place} repeats an entry with =. Write each entry out.")
        if first and first[0] not in "+*":
            entries.append(Entry(first.rstrip("*"), place))
        elif not entries or (first[1:] and expected[1:] and first[1:] != expected[1:]):
            raise InputError(
                f"{place} does not continue the entry before it. "
                "Put each continuation straight after its entry."
            )
        entries[-1].fields.extend(data)
        expected = mark
    return entries


def lines_with_includes(path: Path, includes: Includes) -> list[tuple[str, str]]:
    """Each with its place, and without comments."""
    return list(_lines(path, includes, 0))


def _lines(path: Path, includes: Includes, depth: int) -> Iterator[tuple[str, str]]:
    lines = enumerate(lines_of(path), 1)
    for number, whole_line in lines:
        place, line = f"line {number}" + f" of {path.name}" * bool(depth), whole_line.split("$")[0]
        if line.lstrip()[:7].upper() == "INCLUDE":
            name = line.strip()[7:].strip()
            while name.count("'") == 1 and (more := next(lines, None)):
                name += more[1].strip()
            other = includes.find(name.strip("'\""), path, place, depth)
            yield from _lines(other, includes, depth + 1)
        elif line.strip() and not line.lstrip().startswith(("//", "#")):
            yield place, line.rstrip().upper()


def _bulk(lines: list[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    """A file with no BEGIN BULK is all bulk data."""
    starts = [n for n, (_, line) in enumerate(lines) if _BEGIN.match(line)]
    for number in starts:
        if lines[number][1].split() != ["BEGIN", "BULK"]:
            raise InputError(
                f"{lines[number][1].strip()} at {lines[number][0]} is not supported. "
                "Write the model as one section of bulk data."
            )
    for place, line in lines[starts[0] if starts else 0 :]:
        if line.lstrip().startswith("ENDDATA"):
            return
        if not _BEGIN.match(line):
            yield place, line


def _fields(line: str) -> tuple[str, list[str], str]:
    """The first field, the data and the mark of a continuation."""
    if "," in line[: _NAME + _DATA]:
        first, *data = (word.strip() for word in line.split(","))
        count = 4 if "*" in first else 8
        marked = len(data) == count + 1 or (data and re.fullmatch(r"[+*]([A-Z].*)?", data[-1]))
        # A line of more than ten fields continues itself, and its tenth holds data too.
        mark = data.pop() if marked and not re.match(r"[-.\d]", data[-1]) else ""
        return first, data + [""] * (-len(data) % count if data else count), mark
    line = line.expandtabs(_NAME)
    first = line[:_NAME].strip()
    width = 16 if "*" in first else 8
    data = [line[at : at + width].strip() for at in range(_NAME, _NAME + _DATA, width)]
    return first, data, line[_NAME + _DATA : 2 * _NAME + _DATA].strip()
