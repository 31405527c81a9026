"""From a file's groups, surfaces and node sets to the named regions of its mesh."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from proofstress.arrays import Flags, Indices
from proofstress.errors import InputError
from proofstress.meshing.files.contents import Contents, listed
from proofstress.meshing.files.elements import Elements
from proofstress.meshing.files.node_sets import Spanner
from proofstress.meshing.files.splitting import Split
from proofstress.meshing.mesh import DIMENSION_OF, FEATURES, Mesh, distinct


@dataclass(frozen=True)
class Catalogue:
    """What a file's names mean, beyond the regions of its mesh."""

    aliases: Mapping[str, str] = field(default_factory=dict)
    unusable: Mapping[str, str] = field(default_factory=dict)  # why each cannot be picked
    # A set that mixes kinds is itself a region of the file's nodes. These regions are its parts.
    mixtures: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # A set may have the corners of a face, and not its mid-side nodes. A support holds only these.
    corners: Mapping[str, str] = field(default_factory=dict)
    # Numbered faces that were facets of one smooth face, which a point on any of them picks.
    smooth_faces: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


def look_up(name: str, known: Iterable[str]) -> str | None:
    """As it is spelt; or else in other letters, or with other blanks, if that leaves no doubt."""

    def bare(word: str) -> str:
        return "".join(word.casefold().split())

    alike = {each for each in known if bare(each) == bare(name)}
    if len(alike) > 1 and name not in alike:
        alike = {each for each in alike if each.casefold() == name.strip().casefold()}
    return name if name in alike else alike.pop() if len(alike) == 1 else None


class Regions:
    def __init__(self, found: Contents, split: Split, mesh: Mesh) -> None:
        self._found, self._split, self._mesh = found, split, mesh
        self.rows: dict[str, Indices] = {}
        self.cell_groups: dict[str, Flags] = {}  # of the groups of elements
        self.cautions: list[str] = []
        self._unusable, self._mixtures = dict(found.unusable), dict[str, tuple[str, ...]]()
        self._corners: dict[str, str] = {}
        self._is_given = np.isin(np.arange(len(mesh.points)), split.number_of)
        spanner = Spanner(split, mesh)
        for name in dict.fromkeys([*found.groups, *found.surfaces, *found.node_sets]):
            meanings = {
                "elements": self._of_elements(name, found.groups.get(name, ())),
                "surface": self._of_elements(name, found.surfaces.get(name, ())),
                "nodes": self._of_nodes(name, spanner),
            }
            if meanings["elements"] and meanings["elements"][0].shape[1] == mesh.cells.shape[1]:
                self.cell_groups[name] = self.cells_in(meanings["elements"][0])
            self._settle(name, {kind: parts for kind, parts in meanings.items() if parts})
        for name, others in found.namesakes.items():
            if name not in self.rows:
                self._unusable.setdefault(name, f"it may be any of {listed(others)}. Say which")

    @property
    def catalogue(self) -> Catalogue:
        return Catalogue(self._found.aliases, self._unusable, self._mixtures, self._corners)

    def cells_in(self, rows: Indices) -> Flags:
        mesh = self._mesh
        return mesh.among(mesh.cells if len(rows) == len(mesh.cells) else rows)

    def body(self, typed: str) -> Flags | None:
        """The cells of a group, or of a node set that stands for whole elements."""
        found = self._found
        name = look_up(typed, [*self.cell_groups, *self.rows, *found.aliases, *found.namesakes])
        if name is None:
            return None
        if name in found.namesakes:
            own = [f"{name} (elements)"] * (f"{name} (elements)" in self.rows)
            raise InputError(
                f'has several sets "{typed}". '
                f"Name the body in full: {listed([*found.namesakes[name], *own])}."
            )
        name = found.aliases.get(name, name)
        if name in self.cell_groups:
            return self.cell_groups[name]
        rows = self.rows.get(name, self._mesh.skin)
        return self.cells_in(rows) if rows.shape[1] == self._mesh.cells.shape[1] else None

    def _of_elements(self, name: str, blocks: Sequence[Elements]) -> list[Indices]:
        """Simplices of each dimension, without those that lie within the ones before."""
        split, parts = self._split, list[Indices]()
        for dimension in range(split.dimension, -1, -1):
            if not (own := [e for e in blocks if e.shape.dimension == dimension and len(e.nodes)]):
                continue
            if dimension < split.dimension and any(map(split.strays, own)) and not parts:
                self._unusable[name] = f"some of its {FEATURES[dimension]}s are no part of the mesh"
            rows = split.rows_of(own)
            for earlier in parts:
                rows = rows[~np.isin(rows, earlier).all(axis=1)]
            parts += [rows] * bool(len(rows))
        return parts

    def _of_nodes(self, name: str, spanner: Spanner) -> list[Indices]:
        if (members := self._found.node_sets.get(name)) is None or not len(members):
            return []
        if np.all(self._split.number_of[members] < 0):
            self._unusable[name] = (
                "no element has its nodes. For a reference point, pick the surface that it moves"
            )
            return []
        if len(filled := spanner.with_middles(members)) > len(members):
            parts = spanner.spanned(filled)
            if len(parts) == 1:
                self._corners[name] = self._corners[f"{name} (nodes)"] = f"{name} (its corners)"
                nodes = np.unique(self._split.number_of[members])
                self.rows[self._corners[name]] = nodes[nodes >= 0, None]
                return parts
        return spanner.spanned(members)

    def _settle(self, name: str, meanings: dict[str, list[Indices]]) -> None:
        """A surface, a node set and a group of elements may share a name."""
        if not meanings:
            self._unusable.setdefault(name, "it is empty")
            return
        nodes = {kind: self._own_nodes(parts) for kind, parts in meanings.items()}
        kind = min(meanings, key=["surface", "nodes", "elements"].index)
        if kind == "nodes" and np.array_equal(nodes[kind], nodes.get("elements", [])):
            kind = "elements"  # which tell better what lies between the nodes
        differing = [each for each in meanings if not np.array_equal(nodes[each], nodes[kind])]
        self._add(name, meanings[kind])
        if not differing:
            return
        for each, parts in meanings.items():
            self._add(f"{name} ({each})", parts)
        choices = " or ".join(f'"{name} ({each})"' for each in meanings)
        if differing != ["elements"]:
            self._unusable[name] = f"the file gives that name to different things. Type {choices}"
        # Abaqus/CAE gives the elements behind a face the name of the face's nodes.
        elif not np.isin(nodes[kind], nodes["elements"]).all():
            self.cautions.append(
                f'The file gives the name "{name}" to different things. '
                f"Alone it picks the {kind}. To be sure, type {choices}."
            )

    def _own_nodes(self, parts: Sequence[Indices]) -> Indices:
        """Those that are the file's."""
        nodes = distinct(np.concatenate(parts, axis=None))
        return nodes[self._is_given[nodes]]

    def _add(self, name: str, parts: Sequence[Indices]) -> None:
        self.rows[name] = self._own_nodes(parts)[:, None] if parts[1:] else parts[0]
        if parts[1:]:
            kinds = (*FEATURES[: self._mesh.dimension], "cell")
            named = {f"{name} (its {kinds[DIMENSION_OF[e.shape[1]]]}s)": e for e in parts}
            self.rows |= named
            self._mixtures[name] = tuple(named)
