"""The nodes and elements of all instances of a deck, under one numbering."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from proofstress.arrays import Flags, Floats, Indices
from proofstress.errors import InputError
from proofstress.meshing.files.abaqus.assembly import Scope, nodal_system
from proofstress.meshing.files.abaqus.cards import Card
from proofstress.meshing.files.abaqus.keywords import bare
from proofstress.meshing.files.contents import Idealisation, Omissions, counted
from proofstress.meshing.files.elements import SHAPES, Elements, Shape
from proofstress.meshing.files.frames import Frame
from proofstress.meshing.files.numbering import Numbering
from proofstress.meshing.files.text import real, whole
from proofstress.meshing.mesh import simplex_keys

_SOLID = {4: "tetra", 10: "tetra", 5: "pyramid", 6: "wedge", 15: "wedge"} | dict.fromkeys(
    (8, 20, 27), "hexahedron"
)
_PLANE = {3: "triangle", 6: "triangle", 4: "quad", 8: "quad"}
_FAMILIES = {
    "T3D": {2: "line", 3: "line"},
    "T2D": {2: "line", 3: "line"},
    **dict.fromkeys(("C3D", "DC3D"), _SOLID),
    **dict.fromkeys(("CPS", "CPE", "CAX", "CGAX", "DCAX", "DC2D"), _PLANE),
}
_MODELS = {"CPS": "plane-stress", "CPE": "plane-strain"} | dict.fromkeys(
    ("CAX", "CGAX", "DCAX"), "axisymmetric"
)
# The letters at the end choose a formulation, and leave the nodes as they are.
_TYPE = re.compile(rf"({'|'.join(_FAMILIES)})(\d+)[RIHMTS]*")
_NAMED_BY_GMSH = re.compile(r"Surface\d+")


@dataclass(frozen=True, eq=False)
class Block:
    """The elements of one card."""

    card: Card
    first: int  # the index of its first element in the whole deck
    elements: Elements

    @property
    def type(self) -> str:
        return element_type(self.card)

    @property
    def indices(self) -> Indices:
        return np.arange(self.first, self.first + len(self.elements.nodes))

    @property
    def idealisation(self) -> Idealisation | None:
        model = _MODELS.get(re.split(r"\d", self.type)[0])
        by_gmsh = _NAMED_BY_GMSH.fullmatch(self.card.options.get("ELSET", ""))
        binding = not (by_gmsh and model == "plane-stress")  # gmsh knows no other plane type
        return Idealisation(self.type, model, binding) if model else None


def element_type(card: Card) -> str:
    with card.blamed():
        return bare(card.needed("TYPE"))


def _layout(card: Card) -> tuple[Shape, int] | None:
    found = _TYPE.fullmatch(element_type(card))
    if not found or int(found[2]) not in _FAMILIES[found[1]]:
        return None
    return SHAPES[_FAMILIES[found[1]][int(found[2])]], int(found[2])


class DeckMesh:
    def __init__(self, scopes: Sequence[Scope], omissions: Omissions) -> None:
        self.points: Floats = np.zeros((0, 3))
        self.blocks: list[Block] = []
        self.numbering: dict[tuple[Scope, str], Numbering] = {}  # for "NSET" and for "ELSET"
        self.defined: dict[tuple[Scope, Card], Indices] = {}  # what each card defines
        self.cautions: list[str] = []
        cards = [card for scope in scopes for card in scope.of("ELEMENT")]
        if not cards or not any(scope.of("NODE") for scope in scopes):
            raise InputError("holds no *NODE or no *ELEMENT.")
        omissions.refuse_elements(element_type(card) for card in cards if not _layout(card))
        for scope in scopes:
            self._add_nodes(scope)
            self._add_elements(scope, omissions)
        self.dimension = max((each.elements.shape.dimension for each in self.blocks), default=0)

    def _add_nodes(self, scope: Scope) -> None:
        system, tables = Frame(), {}
        for card in scope.of("NODE", "SYSTEM"):
            with card.blamed():
                if card.keyword == "SYSTEM":
                    system = nodal_system(card)
                else:
                    tables[card] = _nodes(card, system)
        rows = np.vstack([np.zeros((0, 4)), *tables.values()])[::-1]  # the last definition counts
        numbers, last, each = np.unique(rows[:, 0], return_index=True, return_inverse=True)
        if len(moved := rows[np.any(rows != rows[last][each], axis=1), 0]):
            self.cautions.append(
                f"The deck defines {counted(len(set(moved)), 'node')} twice at different places, "
                f"such as node {moved[0]:.0f}. The last place counts."
            )
        numbering = Numbering(numbers.astype(np.int64), len(self.points))
        self.numbering[scope, "NSET"] = numbering
        self.points = np.vstack([self.points, scope.frame.place(rows[last, 1:])])
        for card, table in tables.items():
            self.defined[scope, card] = numbering.find(table[:, 0].astype(np.int64))

    def _add_elements(self, scope: Scope, omissions: Omissions) -> None:
        first = count = sum(len(each.elements.nodes) for each in self.blocks)
        numbers = [np.zeros(0, dtype=np.int64)]
        for card in scope.of("ELEMENT"):
            self.defined[scope, card] = np.zeros(0, dtype=np.int64)
            if not (layout := _layout(card)) or omissions.allow(element_type(card)):
                continue
            with card.blamed():
                rows = self._rows(card, 1 + layout[1])
                nodes = self.numbering[scope, "NSET"].of_elements(rows[:, 1:], rows[:, 0])
            if layout == (SHAPES["line"], 3):  # the middle one stands second
                nodes = nodes[:, [0, 2, 1]]
            if len(rows):
                self.blocks.append(Block(card, count, Elements(layout[0], nodes)))
                self.defined[scope, card] = self.blocks[-1].indices
            numbers.append(rows[:, 0])
            count += len(rows)
        self.numbering[scope, "ELSET"] = Numbering(np.concatenate(numbers), first)
        self.numbering[scope, "ELSET"].refuse_repeats("element")

    def _rows(self, card: Card, width: int) -> Indices:
        """An element goes on over as many lines as it needs."""
        if (table := card.table(width, np.int64)) is not None:
            return np.asarray(table)
        rows, begun, surplus = [], list[int](), 0
        for words in card.rows():
            row = begun + list(map(whole, words))
            if begun and len(row) > width and any(row[width:]):
                break
            begun = row if len(row) < width else []
            if not begun:
                rows.append(row[:width])
                surplus += any(row[width:])
        if begun:
            raise ValueError(f"element {begun[0]} does not have the {width - 1} nodes of its type")
        if surplus:
            self.cautions.append(
                f"*ELEMENT at {card.place} lists more nodes than {element_type(card)} has, for "
                f"{counted(surplus, 'element')}. The first {width - 1} count, as in CalculiX."
            )
        return np.array(rows, dtype=np.int64).reshape(-1, width)

    def within(self, members: Indices) -> Iterator[tuple[Block, Flags]]:
        """Each block that has some of these elements, and which they are."""
        inside = np.zeros(sum(len(each.elements.nodes) for each in self.blocks), dtype=bool)
        inside[members] = True
        for block in self.blocks:
            if (chosen := inside[block.first : block.first + len(block.elements.nodes)]).any():
                yield block, chosen

    def elements(self, members: Indices) -> list[Elements]:
        return [block.elements.only(chosen) for block, chosen in self.within(members)]

    def free_faces(self, blocks: Sequence[Elements]) -> list[Elements]:
        """Those of these elements' faces that no other element has."""
        faces = [block.side(face) for block in blocks for face in block.shape.faces]
        return [each.only(np.isin(simplex_keys(each.corners), self._free)) for each in faces]

    @cached_property
    def solids(self) -> list[Elements]:
        """The elements that make up the part, without those that only mark faces and edges."""
        return [e.elements for e in self.blocks if e.elements.shape.dimension == self.dimension]

    @cached_property
    def _free(self) -> Indices:
        keys = [simplex_keys(e.nodes[:, face]) for e in self.solids for face in e.shape.faces]
        known, counts = np.unique(np.concatenate(keys), return_counts=True)
        return np.asarray(known[counts == 1])


def _nodes(card: Card, system: Frame) -> Floats:
    """Each row a number and a place. What follows the place is a normal, for shells."""
    rows = card.table(4, float)
    if rows is None or not np.isfinite(rows).all() or np.any(rows[:, 0] % 1):
        lines = ([*words, "", "", ""] for words in card.rows())
        rows = np.array([[whole(each[0]), *map(real, each[1:4])] for each in lines], dtype=float)
    rows = rows.reshape(-1, 4)
    kind = bare(card.options.get("SYSTEM") or "R")
    if "CYLINDRICAL".startswith(kind):
        rows[:, 1:] = Frame(kind="cylindrical").place(rows[:, 1:])
    elif not "RECTANGULAR".startswith(kind):
        raise ValueError(f"SYSTEM={kind} is not supported. Use R or C")
    return np.column_stack([rows[:, 0], system.place(rows[:, 1:])])
