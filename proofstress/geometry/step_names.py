"""The names of a STEP file's faces, as colours.

gmsh reads no name of a face, but it does read its colour. So in a copy of the file, each face
is painted in a colour that stands for its name.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

_TEXT = r"'(?:[^']|'')*'"
_TEXT_OR_COMMENT = re.compile(rf"({_TEXT})|/\*.*?\*/", re.DOTALL)
_FACE = re.compile(rf"#(\d+)\s*=\s*(?:ADVANCED_FACE|FACE_SURFACE)\s*\(\s*({_TEXT}|\$)")
_STYLED = re.compile(rf"(STYLED_ITEM\s*\(\s*(?:{_TEXT}|\$)\s*,)\s*\([^()]*\)\s*,\s*#(\d+)")
_PLACEMENT = re.compile(
    rf"(ITEM_DEFINED_TRANSFORMATION\s*\((?:\s*(?:{_TEXT}|\$)\s*,){{2}}\s*)(#\d+)\s*,\s*#\d+"
)
_CONTEXT = re.compile(r"#(\d+)\s*=[^;]{0,80}GEOMETRIC_REPRESENTATION_CONTEXT")
_ESCAPE = re.compile(r"\\X\\(\w\w)|\\X([24])\\(\w+)\\X0\\|\\S\\(.)|\\P.\\|(\\)\\|(')'")
# What exporters write for a face that nobody named: a word for that, or a number of their own.
_NO_NAME = re.compile(r"NONE|UNKNOWN|UNNAMED|(ADVANCED_)?FACE|[\W\d_]*", re.IGNORECASE)
_STYLE = (
    "PRESENTATION_STYLE_ASSIGNMENT((#{next}))",
    "SURFACE_STYLE_USAGE(.BOTH.,#{next})",
    "SURFACE_SIDE_STYLE('',(#{next}))",
    "SURFACE_STYLE_FILL_AREA(#{next})",
    "FILL_AREA_STYLE('',(#{next}))",
    "FILL_AREA_STYLE_COLOUR('',#{next})",
    "COLOUR_RGB('',{rgb})",
)

Colour = tuple[int, int, int]


@dataclass(frozen=True)
class Painted:
    content: bytes
    names: dict[Colour, str]  # with an empty one for the faces that have none

    @property
    def unplaced(self) -> bytes:
        """The same, with each part of an assembly left where it was drawn."""
        return _PLACEMENT.sub(r"\1\2,\2", self.content.decode("latin-1")).encode("latin-1")


def painted(content: bytes) -> Painted | None:
    """None if no face has a name."""
    text = content.translate(None, b"\r\n").decode("latin-1")  # a line may end inside a word
    text = _TEXT_OR_COMMENT.sub(lambda found: found[1] or "", text)
    name_of = {face: _name(typed) for face, typed in _FACE.findall(text)}
    if not any(name_of.values()) or not (context := _CONTEXT.search(text)):
        return None
    names = list(dict.fromkeys(name_of.values()))
    first = 1 + max(map(int, re.findall(r"#(\d+)\s*=", text)))
    style_of = {name: first + number * len(_STYLE) for number, name in enumerate(names)}

    def restyled(found: re.Match[str]) -> str:
        own = name_of.get(found[2])
        return found[0] if own is None else f"{found[1]}(#{style_of[own]}),#{found[2]}"

    added = [*_styles(names, first)]
    items = ",".join(f"#{first + len(added) + number}" for number in range(len(name_of)))
    added += [f"STYLED_ITEM('',(#{style_of[name]}),#{face})" for face, name in name_of.items()]
    added += [
        f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({items}),#{context[1]})"
    ]
    data, end, rest = _STYLED.sub(restyled, text).rpartition("ENDSEC")
    lines = "".join(f"#{number}={each};\n" for number, each in enumerate(added, first))
    return Painted(
        f"{data}\n{lines}{end}{rest}\n".encode("latin-1"),
        {_colour(number): name for number, name in enumerate(names)},
    )


def _colour(number: int) -> Colour:
    """Its blue is a check on the other two, so that no other colour is taken for one of these."""
    return number // 256, number % 256, (77 + 31 * number) % 255


def _styles(names: Sequence[str], first: int) -> Iterator[str]:
    for number in range(len(names)):
        # A quarter of a step more comes back the same whether it is rounded or cut off.
        rgb = ",".join(f"{min((each + 0.25) / 255, 1):.6f}" for each in _colour(number))
        for following, line in enumerate(_STYLE, first + number * len(_STYLE) + 1):
            yield line.format(next=following, rgb=rgb)


def _name(typed: str) -> str:
    def plain(found: re.Match[str]) -> str:
        if found[1] or found[3]:
            encoding = {None: "latin-1", "2": "utf-16-be", "4": "utf-32-be"}[found[2]]
            return bytes.fromhex(found[1] or found[3]).decode(encoding)
        return chr(ord(found[4]) + 128) if found[4] else found[5] or found[6] or ""

    name = typed[1:-1]
    with suppress(ValueError):  # newer files hold UTF-8, older ones Latin-1
        name = name.encode("latin-1").decode("utf-8")
    with suppress(ValueError):  # a faulty escape stays as it is written
        name = _ESCAPE.sub(plain, name)
    name = " ".join("".join(filter(str.isprintable, name)).split())
    return "" if _NO_NAME.fullmatch(name) else name
