"""A deck's surfaces, and the ties between them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Indices
from proofstress.meshing.files.abaqus.assembly import Scope
from proofstress.meshing.files.abaqus.cards import Card, label
from proofstress.meshing.files.abaqus.keywords import bare
from proofstress.meshing.files.abaqus.mesh import DeckMesh
from proofstress.meshing.files.abaqus.sets import Sets
from proofstress.meshing.files.contents import Omissions, counted
from proofstress.meshing.files.elements import Elements
from proofstress.meshing.mesh import linked_groups, simplex_keys

_COINCIDENT = 1e-3  # of the shortest edge of the tied faces: more than a deck's rounding
_PERIODIC = {"CYCLIC SYMMETRY", "MULTISTAGE", "FLUID PERIODIC", "FLUID CYCLIC"}


@dataclass(eq=False)
class Surface:
    faces: list[Elements] = field(default_factory=list)
    nodes: list[Indices] = field(default_factory=list)  # of TYPE=NODE
    fault: str = ""  # why it cannot be used, which matters only if it is


Surfaces = dict[tuple[Scope, str], Surface]  # by scope and label


def read_surfaces(scopes: Sequence[Scope], sets: Sets) -> Surfaces:
    surfaces: Surfaces = {}
    for scope in scopes:
        for card in scope.of("SURFACE"):
            with card.blamed():
                sets.spelt(name := card.needed("NAME"))
                _extend(surfaces.setdefault((scope, label(name)), Surface()), scope, card, sets)
    return surfaces


def _extend(surface: Surface, scope: Scope, card: Card, sets: Sets) -> None:
    name, kind = card.options["NAME"], bare(card.options.get("TYPE") or "ELEMENT")
    where = f"*SURFACE at {card.place}"
    if derived := {"COMBINE", "CROP"} & set(card.options):
        surface.fault = f"{where} uses {min(derived)}, which is not supported"
    elif "NODE".startswith(kind):
        surface.nodes.append(sets.listed(scope, "NSET", [row[0] for row in card.rows()], name))
    elif not "ELEMENT".startswith(kind):
        surface.fault = f"{where} has TYPE={kind}, which is no part of the mesh"
    else:
        by_side: dict[str, list[str]] = {}
        for first, *rest in card.rows():
            by_side.setdefault(bare(rest[0]) if rest else "", []).append(first)
        for side, words in by_side.items():
            members = sets.listed(scope, "ELSET", words, name) if all(words) else None
            blocks = sets.mesh.solids if members is None else sets.mesh.elements(members)
            if (faces := _faces(sets.mesh, blocks, side)) is None:
                surface.fault = f"{where} names the face {side}, which its elements do not have"
            surface.faces += faces or []


def _faces(mesh: DeckMesh, blocks: Sequence[Elements], side: str) -> list[Elements] | None:
    """With no side named, a surface is all the free faces of its elements."""
    marks = [each for each in blocks if each.shape.dimension < mesh.dimension]
    if marks:
        return marks if len(marks) == len(blocks) and side in ("", "SPOS", "SNEG") else None
    if not side:
        return mesh.free_faces(blocks)
    number = int(side[1]) if re.fullmatch(r"S[1-6]", side) else 0
    if not number or any(number > len(each.shape.faces) for each in blocks):
        return None
    return [each.side(each.shape.faces[number - 1]) for each in blocks]


def is_periodic(tie: Card) -> bool:
    return bool(_PERIODIC & set(tie.options))


def tied_nodes(
    scopes: Sequence[Scope], sets: Sets, surfaces: Surfaces, omissions: Omissions
) -> tuple[Indices, list[str]]:
    """The node that stands for each, once matching surfaces are merged; and cautions."""
    mesh, links = sets.mesh, [np.zeros((2, 0), dtype=np.int64)]
    for scope, card in [(each, card) for each in scopes for card in each.of("TIE")]:
        if is_periodic(card) or omissions.allow("*TIE"):
            continue
        for names in card.rows():
            with card.blamed():
                sides = [_tied_faces(scope, name, sets, surfaces) for name in names]
            whole = len(sides) == 2 and all(sides) and "TIED NSET" not in card.options
            twins = _twins(mesh, *sides) if whole else None
            if twins is None:
                omissions.refuse(
                    "*TIE",
                    f"*TIE at {card.place} joins {' and '.join(names)}, whose meshes do not match "
                    "face for face. Mesh them with shared nodes, or give the geometry as STEP.",
                )
            else:
                links.append(twins)
    first, second = np.hstack(links)
    group = linked_groups(first, second, len(mesh.points))
    merged = np.unique(group, return_index=True)[1][group]
    count = int(np.sum(merged != np.arange(len(merged))))
    return merged, [f"*TIE is honoured by merging {counted(count, 'pair')} of nodes."] * bool(count)


def _tied_faces(scope: Scope, name: str, sets: Sets, surfaces: Surfaces) -> list[Elements]:
    known = [surfaces[key] for key in sets.readings(scope, name) if key in surfaces]
    if not known:
        raise ValueError(f"there is no surface {name}")
    faces = list(known[0].faces)
    if known[0].nodes:
        inside = np.isin(np.arange(len(sets.mesh.points)), np.concatenate(known[0].nodes))
        free = sets.mesh.free_faces(sets.mesh.solids)
        faces += [each.within(inside) for each in free]
    return [] if known[0].fault else [each for each in faces if len(each.nodes)]


def _twins(mesh: DeckMesh, *sides: list[Elements]) -> Indices | None:
    """Pairs of nodes (2, n), if each face of one side is a face of the other as well."""
    for covered, covering in (sides, sides[::-1]):
        own, other = (
            np.unique(np.concatenate([each.nodes.ravel() for each in side]))
            for side in (covered, covering)
        )
        lengths = np.concatenate(
            [np.linalg.norm(np.diff(mesh.points[e.corners], axis=1), axis=-1) for e in covered],
            axis=None,
        )
        misses, nearest = KDTree(mesh.points[other]).query(mesh.points[own])
        if np.max(misses) > _COINCIDENT * lengths[lengths > 0].min(initial=np.inf):
            continue
        twin = np.arange(len(mesh.points))
        twin[own] = other[nearest]
        keys = np.concatenate([simplex_keys(each.nodes) for each in covering])
        if all(np.isin(simplex_keys(twin[each.nodes]), keys).all() for each in covered):
            return np.array([own, twin[own]])
    return None
