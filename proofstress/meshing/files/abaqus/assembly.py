"""Parts and their instances: which cards belong to each, and where it stands."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from proofstress.arrays import Floats
from proofstress.meshing.files.abaqus.cards import Card, fields, label
from proofstress.meshing.files.contents import listed
from proofstress.meshing.files.frames import Frame, moved_then_turned, triad
from proofstress.meshing.files.text import real


@dataclass(frozen=True, eq=False)
class Scope:
    """An instance, or with no name all that stands outside them. Each has its own numbers."""

    typed: str  # its name, with any quotes
    cards: list[Card] = field(default_factory=list)
    frame: Frame = field(default_factory=Frame)

    @property
    def name(self) -> str:
        return self.typed.strip('"')

    def of(self, *keywords: str) -> list[Card]:
        return [card for card in self.cards if card.keyword in keywords]


def scopes_of(cards: Sequence[Card]) -> tuple[list[Scope], list[str]]:
    """The instances and last the outermost scope, and cautions."""
    outermost = current = Scope("")
    parts: dict[str, Scope] = {}
    instances: dict[str, Scope] = {}
    headers: list[tuple[Card, Scope]] = []
    for card in cards:
        with card.blamed():
            if card.keyword == "PART":
                current = _opened(parts, card.options.get("NAME") or "Part", Frame())
            elif card.keyword == "INSTANCE":
                current = _opened(instances, card.needed("NAME"), _position(card))
                headers.append((card, current))
            elif card.keyword in ("END PART", "END INSTANCE", "ASSEMBLY", "END ASSEMBLY"):
                current = outermost
            else:
                current.cards.append(card)
    if not instances:
        return [*parts.values(), outermost], []
    unused = dict(parts)
    for card, instance in headers:
        with card.blamed():
            if (part := label(card.needed("PART"))) not in parts:
                raise ValueError(f"there is no part {card.options['PART']}")
        instance.cards[:0] = parts[part].cards
        unused.pop(part, None)
    names = listed([each.name for each in unused.values()])
    cautions = [f"Parts with no instance in the assembly are left out: {names}."] if unused else []
    return [*instances.values(), outermost], cautions


def _opened(known: dict[str, Scope], name: str, frame: Frame) -> Scope:
    if label(name) in known:
        raise ValueError(f"the name {name} is given twice")
    return known.setdefault(label(name), Scope(name, frame=frame))


def _numbers(card: Card, *widths: int) -> list[Floats]:
    """Each of its lines, filled up with zeros."""
    rows = [[real(word) for word in fields(line)] for line in card.lines]
    if len(rows) > len(widths) or any(len(r) > w for r, w in zip(rows, widths, strict=False)):
        raise ValueError(f"its lines may hold {' and '.join(map(str, widths))} numbers, no more")
    rows += [[]] * (len(widths) - len(rows))
    return [np.array(r + [0.0] * (w - len(r))) for r, w in zip(rows, widths, strict=True)]


def _position(card: Card) -> Frame:
    shift, turn = _numbers(card, 3, 7)
    return moved_then_turned(shift, turn[:3], turn[3:6], turn[6])


def nodal_system(card: Card) -> Frame:
    """*SYSTEM: an origin, a point on the x axis and one in the x-y plane, or fewer of them."""
    first, in_plane = _numbers(card, 6, 3)
    origin, along = first[:3], first[3:] - first[:3]
    if len(card.lines) == 2:
        return Frame(origin, triad(along, in_plane - origin))
    if not card.lines or len(fields(card.lines[0])) <= 3:
        return Frame(origin)
    return Frame(origin, triad(along * [1, 1, 0], np.cross([0.0, 0.0, 1.0], along)))
