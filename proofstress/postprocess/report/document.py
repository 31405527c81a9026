"""A report, whatever its format. All text here is plain, and each format escapes it."""

from dataclasses import dataclass
from typing import Literal

from proofstress.postprocess.results import Status

FIGURES = "figures"  # the folder

Tone = Literal["", "good", "warn", "bad"]


@dataclass(frozen=True)
class Cell:
    text: str
    small: str = ""  # a second, quieter line
    tone: Tone = ""
    math: str = ""  # MathML, shown in place of the text


@dataclass(frozen=True)
class Column:
    heading: str
    style: Literal["text", "number", "word", "remark"] = "text"


@dataclass(frozen=True)
class Table:
    caption: str
    columns: list[Column]
    rows: list[list[Cell]]


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    title: str
    items: list[str]
    tone: Tone = ""


@dataclass(frozen=True)
class Step:
    """A line of the calculation sheet. Each part is MathML, and equals the next."""

    label: str
    name: str
    source: str
    symbol: str
    forms: list[str]  # the formula in symbols and with its numbers, where they say something
    value: str


@dataclass(frozen=True)
class Calculation:
    title: str
    source: str
    steps: list[Step]


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    failure: str | None = None  # why there is no file


Block = Table | Paragraph | Bullets | Calculation | Picture


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Document:
    title: str
    status: Status
    verdict: str
    summary: str
    particulars: list[tuple[str, str]]  # of the title block
    chapters: list[Chapter]
