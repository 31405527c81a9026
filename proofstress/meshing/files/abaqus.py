"""The mesh in an Abaqus or CalculiX deck. meshio's reader lacks the plane types and surfaces."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.errors import InputError
from proofstress.meshing.files.elements import OF_A_FACE, SHAPES, Contents, Elements, unsupported

_SOLID = {
    4: "tetra",
    10: "tetra",
    8: "hexahedron",
    20: "hexahedron",
    6: "wedge",
    15: "wedge",
    5: "pyramid",
}
_PLANE = {3: "triangle", 6: "triangle", 4: "quad", 8: "quad"}
_FAMILIES = {
    "C3D": _SOLID,
    "CPS": _PLANE,
    "CPE": _PLANE,
    "CAX": _PLANE,
    "T3D": {2: "line", 3: "line"},
}
_MOVES_NODES = "SYSTEM", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY"
_NOT_READ = (
    "MATERIAL",
    "BOUNDARY",
    "CLOAD",
    "DLOAD",
    "DSLOAD",
    "TIE",
    "EQUATION",
    "MPC",
    "CONTACT PAIR",
    "COUPLING",
    "RIGID BODY",
)
_DEEPEST_INCLUDE, _MOST_INCLUDES = 5, 200


@dataclass(frozen=True)
class _Card:
    keyword: str
    options: dict[str, str]
    lines: list[str]
    place: str

    def table(self, width: int, kind: type) -> Any:
        """Its numbers, if each line holds just so many: most decks are like that, and it is
        quick."""
        with suppress(ValueError):
            rows = (
                np.loadtxt(self.lines, kind, delimiter=",", ndmin=2)
                if self.lines
                else np.zeros((0, 0))
            )
            return rows if rows.shape[1] == width else None

    def words(self) -> list[str]:
        return [
            word for each in ",".join(self.lines).split(",") if (word := each.strip().strip('"'))
        ]


def read(path: Path) -> Contents:
    deck = _Deck()
    for card in _cards(path, path.parent, []):
        try:
            deck.take(card)
        except InputError:
            raise
        except (ValueError, KeyError, IndexError, OverflowError) as error:
            raise InputError(
                f"*{card.keyword} at {card.place} cannot be read: {error!s:.80}."
            ) from None
    return deck.contents()


def _cards(path: Path, root: Path, included: list[Path], depth: int = 0) -> list[_Card]:
    """The first holds whatever stands before any keyword."""
    raw = path.read_bytes()
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("latin-1")  # only comments and names can hold more than ASCII
    lines, cards, start = list(map(str.strip, text.splitlines())), [_Card("", {}, [], "")], 0
    for number in [*(n for n, line in enumerate(lines, 1) if line[:1] == "*"), len(lines) + 1]:
        cards[-1].lines.extend(filter(None, lines[start : number - 1]))
        start = number
        if number > len(lines) or lines[number - 1].startswith("**"):
            continue
        keyword, *rest = (each.strip() for each in lines[number - 1][1:].split(","))
        options = {a.strip().upper(): b.strip('" ') for a, _, b in (e.partition("=") for e in rest)}
        if keyword.upper() != "INCLUDE":
            cards.append(_Card(keyword.upper(), options, [], f"line {number}"))
            continue
        included.append(other := (root / options.get("INPUT", "").replace("\\", "/")).resolve())
        if depth >= _DEEPEST_INCLUDE or len(included) > _MOST_INCLUDES:
            raise InputError(f"line {number} includes too many files, or includes itself.")
        if not other.is_relative_to(root.resolve()) or not other.is_file():
            raise InputError(f"line {number} includes {other.name}, which is not in its folder.")
        leading, *others = _cards(other, root, included, depth + 1)
        cards[-1].lines.extend(leading.lines)
        cards += others
    return cards


class _Deck:
    def __init__(self) -> None:
        self.nodes: list[Floats] = []  # each row a number and a place
        self.blocks: list[tuple[str, Indices, Elements]] = []  # type, numbers, elements
        self.sets: dict[str, dict[str, list[int]]] = {"NSET": {}, "ELSET": {}}
        self.faces: dict[str, list[tuple[list[int], int]]] = {}
        self.spellings: dict[str, str] = {}
        self.seen: list[str] = []
        self.with_section: list[int] = []

    def take(self, card: _Card) -> None:
        keyword, options = card.keyword, card.options
        self.seen.append(keyword)
        moved = keyword == "INSTANCE" and (card.lines or self.seen.count(keyword) > 1)
        if moved or keyword in _MOVES_NODES or options.get("SYSTEM", "R") != "R":
            raise InputError(
                f"*{keyword} at {card.place} places nodes in a way that is not supported. Write a "
                'flat deck; in Abaqus/CAE, tick "Do not use parts and assemblies in input files".'
            )
        if keyword == "NODE":
            self._nodes(card)
        elif keyword == "ELEMENT":
            self._elements(card)
        elif keyword in self.sets:
            members = (
                self._generated(card)
                if "GENERATE" in options
                else self._members(keyword, card.words())
            )
            self._add(keyword, options[keyword], members)
        elif keyword == "SURFACE":
            self._surface(card)
        elif keyword == "SOLID SECTION":
            self.with_section += self._members("ELSET", [options["ELSET"]])

    def _name(self, name: str) -> str:
        return self.spellings.setdefault(name.upper(), name)

    def _add(self, kind: str, name: str | None, members: list[int]) -> None:
        if name:
            self.sets[kind].setdefault(self._name(name), []).extend(members)

    def _members(self, kind: str, words: list[str]) -> list[int]:
        members = []
        for word in words:
            if (bare := word.rpartition(".")[2]).isdigit():
                members.append(int(bare))
            else:
                members += set(
                    self.sets[kind].get(self._name(word)) or self.sets[kind][self._name(bare)]
                )
        return members

    def _generated(self, card: _Card) -> list[int]:
        members: list[int] = []
        for line in card.lines:
            first, last, *step = (int(each) for each in line.split(",") if each.strip())
            numbers = range(first, last + 1, *step)
            if len(numbers) > 50_000_000:
                raise ValueError("the range is too long")
            members += numbers
        return members

    def _nodes(self, card: _Card) -> None:
        if (rows := card.table(4, float)) is None:
            lines = (
                [*line.upper().replace("D", "E").split(","), "", "", ""] for line in card.lines
            )
            rows = np.array(
                [[float(each.strip() or 0) for each in line[:4]] for line in lines]
            ).reshape(-1, 4)
        self.nodes.append(rows)
        self._add("NSET", card.options.get("NSET"), rows[:, 0].astype(np.int64).tolist())

    def _elements(self, card: _Card) -> None:
        kind = card.options["TYPE"].upper()
        found = re.fullmatch(r"(C3D|CPS|CPE|CAX|T3D)(\d+)[RIHMT]*", kind)
        if not found or int(found[2]) not in _FAMILIES[found[1]]:
            raise unsupported(kind)
        if (rows := card.table(1 + int(found[2]), np.int64)) is None:
            rows = np.array(card.words(), dtype=np.int64).reshape(-1, 1 + int(found[2]))
        shape = SHAPES[_FAMILIES[found[1]][int(found[2])]]
        nodes = rows[:, [1, 3, 2]] if kind.startswith("T3D3") else rows[:, 1:]
        self.blocks.append((kind, rows[:, 0], Elements(shape, nodes)))
        self._add("ELSET", card.options.get("ELSET"), rows[:, 0].tolist())

    def _surface(self, card: _Card) -> None:
        name = card.options["NAME"]
        for first, *rest in ([word.strip(' "') for word in line.split(",")] for line in card.lines):
            if card.options.get("TYPE", "").upper() == "NODE":
                self._add("NSET", name, self._members("NSET", [first]))
            elif rest and re.fullmatch(r"[Ss]\d", rest[0]):
                face = self._members("ELSET", [first]), int(rest[0][1]) - 1
                self.faces.setdefault(self._name(name), []).append(face)

    def contents(self) -> Contents:
        if not self.nodes or not self.blocks:
            raise InputError("holds no *NODE or no *ELEMENT.")
        rows = np.vstack(self.nodes)
        rows = rows[np.argsort(rows[:, 0])]
        numbers, found = rows[:, 0].astype(np.int64), Contents(rows[:, 1:])
        if len(twice := numbers[1:][np.diff(numbers) == 0]):
            raise InputError(f"node {twice[0]} is defined twice. Write a flat deck, without parts.")
        for kind, tags, block in self.blocks:
            if len(missing := block.nodes[~np.isin(block.nodes, numbers)]):
                raise InputError(f"an element uses node {missing[0]}, which is not defined.")
            if block.shape.dimension == 1 and np.isin(tags, self.with_section).any():
                raise unsupported(kind)  # a truss, and not the mark of an edge
            found.elements.append(Elements(block.shape, np.searchsorted(numbers, block.nodes)))
        for name, members in self.sets["ELSET"].items():
            found.groups[name] = self._chosen(found, members)
        for name, faces in self.faces.items():
            found.groups[name] = [
                Elements(OF_A_FACE[len(face)], block.nodes[:, face])
                for side in {side for _, side in faces}
                for block in self._chosen(
                    found, [n for each, s in faces if s == side for n in each]
                )
                for face in block.shape.faces[side : side + 1]
            ]
        for name, members in self.sets["NSET"].items():
            found.node_sets[name] = np.flatnonzero(np.isin(numbers, members))
        if ignored := [f"*{each}" for each in _NOT_READ if each in self.seen]:
            found.cautions.append(
                f"Only the mesh is read from the deck, not its {', '.join(ignored)}."
            )
        return found

    def _chosen(self, found: Contents, members: list[int]) -> list[Elements]:
        return [
            Elements(block.shape, block.nodes[inside])
            for (_, tags, _), block in zip(self.blocks, found.elements, strict=True)
            if (inside := np.isin(tags, members)).any()
        ]
