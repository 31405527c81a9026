"""A deck's sets of nodes and elements, each in its own scope."""

import re
from collections.abc import Sequence

import numpy as np

from proofstress.arrays import Indices
from proofstress.meshing.files.abaqus.assembly import Scope
from proofstress.meshing.files.abaqus.cards import Card, label
from proofstress.meshing.files.abaqus.mesh import DeckMesh
from proofstress.meshing.files.text import whole
from proofstress.meshing.mesh import distinct

_DEFINED_BY = {"ELSET": "ELEMENT", "NSET": "NODE"}
_NUMBER = re.compile(r"[+-]?\d[\d\s]*(\.0*)?")
_NONE: Indices = np.zeros(0, dtype=np.int64)


class Sets:
    """A kind is "NSET" or "ELSET". The members are indices in the whole mesh.

    A set that lists another takes what that one holds at that point of the deck. If it is defined
    only further on, it takes all of it.
    """

    def __init__(self, scopes: Sequence[Scope], mesh: DeckMesh) -> None:
        self.mesh, self.outermost = mesh, scopes[-1]
        self.instances = {label(each.typed): each for each in scopes[:-1]}
        self.members: dict[tuple[Scope, str, str], Indices] = {}  # by scope, kind and label
        self.spelling: dict[str, str] = {}  # of each label, as it is first typed
        self.incomplete: dict[str, None] = {}  # sets that list numbers which are not defined
        self._waiting: dict[tuple[Scope, Card], str] = {}  # cards not yet read, and their labels
        for scope in scopes:
            for kind, keyword in _DEFINED_BY.items():
                for card in scope.of(keyword):
                    if name := card.options.get(kind):
                        self._add(scope, kind, name, mesh.defined[scope, card])
                for card in scope.of(kind):
                    with card.blamed():
                        self._waiting[scope, card] = label(card.needed(kind))
        while self._waiting:
            self._read(*next(iter(self._waiting)))

    def spelt(self, typed: str) -> str:
        return self.spelling.setdefault(label(typed), typed.replace('"', ""))

    def _add(self, scope: Scope, kind: str, name: str, members: Indices) -> None:
        self.spelt(name)
        key = scope, kind, label(name)
        self.members[key] = distinct(np.concatenate([self.members.get(key, _NONE), members]))

    def _read(self, scope: Scope, card: Card) -> None:
        del self._waiting[scope, card]
        kind, source = card.keyword, scope
        with card.blamed():
            if "INSTANCE" in card.options:
                if (instance := label(card.needed("INSTANCE"))) not in self.instances:
                    raise ValueError(f"there is no instance {card.options['INSTANCE']}")
                source = self.instances[instance]
            if "GENERATE" in card.options:
                found = [self._generated(source, kind, words) for words in card.rows()]
            else:
                words = [word for row in card.rows() for word in row if word]
                found = [self.listed(source, kind, words, card.options[kind])]
            if kind == "NSET" and "ELSET" in card.options:
                elements = self.listed(source, "ELSET", [card.needed("ELSET")], card.options[kind])
                found += [each.nodes.ravel() for each in self.mesh.elements(elements)]
        self._add(scope, kind, card.options[kind], np.concatenate([_NONE, *found]))

    def _numbered(self, scope: Scope, kind: str) -> Scope:
        """Bare numbers outside any instance are those of the only one, if none are defined here."""
        if len(self.instances) == 1 and not len(self.mesh.numbering[scope, kind].numbers):
            return next(iter(self.instances.values()))
        return scope

    def _generated(self, scope: Scope, kind: str, words: list[str]) -> Indices:
        if not 2 <= len(words) <= 3:
            raise ValueError(f"GENERATE takes a first, a last and a step, not {', '.join(words)}")
        first, last, step = (*map(whole, words), 1)[:3]
        if last < first or step < 0:
            raise ValueError(f"the range {', '.join(words)} runs backwards")
        return self.mesh.numbering[self._numbered(scope, kind), kind].between(
            first, last, step or 1
        )

    def listed(self, scope: Scope, kind: str, words: Sequence[str], user: str) -> Indices:
        """What numbers and names stand for. `user` names what lists them."""
        numbers: dict[Scope, list[int]] = {}
        found, home = [_NONE], self._numbered(scope, kind)
        for word in words:
            if word.isdecimal() or _NUMBER.fullmatch(word):
                numbers.setdefault(home, []).append(whole(word))
                continue
            for owner, name in self.readings(scope, word):
                if (members := self.named(owner, kind, name)) is not None:
                    found.append(members)
                    break
                if name.isdecimal() and name != label(word):
                    numbers.setdefault(owner, []).append(whole(name))
                    break
            else:
                raise ValueError(f"there is no {_DEFINED_BY[kind].lower()} set {word[:80]}")
        for owner, own in numbers.items():
            places = self.mesh.numbering[owner, kind].find(np.array([n for n in own if n], int))
            found.append(places[places >= 0])
            if np.any(places < 0):
                self.incomplete[self.spelt(user)] = None
        return np.concatenate(found)

    def readings(self, scope: Scope, word: str) -> list[tuple[Scope, str]]:
        """Where a name may be meant, and its label there. Its own scope comes first."""
        name, found = label(word), [(scope, label(word))]
        if scope is not self.outermost:
            return found
        for path in (name, name.partition(".")[2]):  # which may start with the assembly's name
            found += [
                (instance, path.removeprefix(f"{prefix}."))
                for prefix, instance in self.instances.items()
                if path.startswith(f"{prefix}.")
            ]
        return found + [(each, name) for each in self.instances.values()] * (
            len(self.instances) == 1
        )

    def named(self, scope: Scope, kind: str, name: str) -> Indices | None:
        if (scope, kind, name) not in self.members:
            for (owner, card), own in list(self._waiting.items()):
                is_meant = (owner, card.keyword, own) == (scope, kind, name)
                if is_meant and (owner, card) in self._waiting:
                    self._read(owner, card)
        return self.members.get((scope, kind, name))
