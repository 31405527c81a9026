"""The mesh in an Abaqus or CalculiX deck. Each card is read, refused or named in a caution."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from proofstress.arrays import Indices
from proofstress.meshing.files.abaqus import keywords
from proofstress.meshing.files.abaqus.assembly import Scope, scopes_of
from proofstress.meshing.files.abaqus.cards import Card, fields, label, read_cards
from proofstress.meshing.files.abaqus.mesh import DeckMesh
from proofstress.meshing.files.abaqus.sets import Sets
from proofstress.meshing.files.abaqus.surfaces import (
    Surfaces,
    is_periodic,
    read_surfaces,
    tied_nodes,
)
from proofstress.meshing.files.contents import (
    Contents,
    Omissions,
    listed,
    one_thickness,
    several_materials,
)
from proofstress.meshing.files.elements import Elements
from proofstress.meshing.files.text import Includes, real


def read(path: Path, omissions: Omissions) -> Contents:
    cards = read_cards(path, Includes(path))
    scopes, cautions = scopes_of(cards)
    for card in (card for scope in scopes for card in scope.of(*keywords.REFUSED)):
        omissions.refuse(
            f"*{card.keyword}",
            f"*{card.keyword} at {card.place} changes the mesh in a way that is not supported. "
            "Write the deck with every node and element listed as it is to be solved.",
        )
    mesh = DeckMesh(scopes, omissions)
    sets = Sets(scopes, mesh)
    surfaces = read_surfaces(scopes, sets)
    merged, tied = tied_nodes(scopes, sets, surfaces, omissions)
    found = _contents(scopes, sets, surfaces, merged)
    found.cautions += [*cautions, *mesh.cautions, *tied]
    _read_sections(found, scopes, sets, omissions)
    if mesh.dimension == 2:
        stated = (block.idealisation for block in mesh.blocks)
        found.idealisations = list(dict.fromkeys(filter(None, stated)))
    if sets.incomplete:
        found.cautions.append(
            "Some sets list nodes or elements that are not defined, or are left out: "
            f"{listed(sets.incomplete)}. Each holds only the rest."
        )
    found.cautions += _not_read(cards)
    return found


def _contents(scopes: Sequence[Scope], sets: Sets, surfaces: Surfaces, merged: Indices) -> Contents:
    def joined(blocks: Sequence[Elements]) -> list[Elements]:
        return [Elements(each.shape, merged[each.nodes]) for each in blocks]

    mesh = sets.mesh
    found = Contents(mesh.points, joined([block.elements for block in mesh.blocks]))
    found.merged = np.flatnonzero(merged != np.arange(len(merged)))
    keys = [*((scope, name) for scope, _, name in sets.members), *surfaces]
    names = _names(found, list(dict.fromkeys(keys)), sets)
    for (scope, kind, name), members in sets.members.items():
        if kind == "ELSET":
            found.groups[names[scope, name]] = joined(mesh.elements(members))
        else:
            found.node_sets[names[scope, name]] = merged[members]
    for key, surface in surfaces.items():
        if surface.fault:
            found.unusable[names[key]] = surface.fault
        elif surface.faces:
            found.surfaces[names[key]] = joined(surface.faces)
        if surface.nodes:
            nodes, name = np.unique(merged[np.concatenate(surface.nodes)]), names[key]
            if not np.array_equal(np.unique(found.node_sets.setdefault(name, nodes)), nodes):
                found.node_sets[f"{name} (surface of nodes)"] = nodes
    taken = {name.casefold() for name in names.values()}
    for instance in scopes[:-1]:
        own = [mesh.defined[instance, card] for card in instance.of("ELEMENT")]
        if own and instance.name.casefold() not in taken:
            found.groups[instance.name] = joined(mesh.elements(np.concatenate(own)))
    return found


def _names(
    found: Contents, keys: Sequence[tuple[Scope, str]], sets: Sets
) -> dict[tuple[Scope, str], str]:
    """An instance's set is INSTANCE.SET, and also just SET if nothing else is called that."""
    owners: dict[str, list[Scope]] = {}
    for scope, name in keys:
        owners.setdefault(name, []).append(scope)
    names = {}
    for scope, name in keys:
        short = sets.spelling[name]
        names[scope, name] = full = f"{scope.name}.{short}" if scope.name else short
        if scope.name and len(owners[name]) == 1:
            names[scope, name] = found.aliases[full] = short
        elif scope.name:
            found.namesakes.setdefault(short, []).append(full)
    return names


def _read_sections(
    found: Contents, scopes: Sequence[Scope], sets: Sets, omissions: Omissions
) -> None:
    """A section makes its elements carry load. Without one, a lesser element only marks a place."""
    mesh, thicknesses, structural = sets.mesh, [], []
    materials: dict[str, list[str]] = {}
    covered = [np.zeros(0, dtype=np.int64)]
    for scope in scopes:
        for card in scope.of("SOLID SECTION", *keywords.OTHER_SECTIONS):
            with card.blamed():
                name = card.needed("ELSET")
                covered.append(sets.listed(scope, "ELSET", [name], name))
                blocks = [block for block, _ in mesh.within(covered[-1])]
                structural += [
                    block.type
                    for block in blocks
                    if block.elements.shape.dimension < mesh.dimension
                    or (card.keyword != "SOLID SECTION" and mesh.dimension == 3)
                ]
                if any(e.idealisation and e.idealisation.model != "axisymmetric" for e in blocks):
                    thicknesses += [real(word) for word in fields("".join(card.lines[:1]))[:1]]
            if blocks and (material := card.options.get("MATERIAL")):
                full = f"{scope.name}.{sets.spelt(name)}" if scope.name else sets.spelt(name)
                materials.setdefault(label(material), []).append(found.aliases.get(full, full))
    omissions.refuse_elements(structural)
    found.thickness = one_thickness(filter(None, thicknesses), "*SOLID SECTION", omissions)
    found.cautions += several_materials(materials)
    with_section = sum(len(e.nodes) for e in mesh.elements(np.concatenate(covered)))
    if covered[1:] and (without := sum(len(e.nodes) for e in mesh.solids) - with_section) > 0:
        found.cautions.append(
            f"No section covers {without:,} of the deck's elements. They are solved with the rest."
        )


def _not_read(cards: Sequence[Card]) -> Iterator[str]:
    if cards[0].lines:
        yield f'What stands before the first keyword is not read: "{cards[0].lines[0][:40]}".'
    seen = dict.fromkeys(card.keyword for card in cards[1:])
    constraints = [f"*{each}" for each in seen if each in keywords.CONSTRAINTS]
    constraints += ["periodic *TIE"] * any(e.keyword == "TIE" and is_periodic(e) for e in cards)
    known = (*keywords.READ, *keywords.REFUSED, *keywords.CONSTRAINTS, *keywords.SILENT)
    others = [f"*{each[:40]}" for each in seen if each not in known]
    others += dict.fromkeys(f"{name}= of *{e.keyword}" for e in cards for name in e.unread)
    if others:
        yield f"Only the mesh is read from the deck, not its {', '.join(others)}."
    if constraints:
        yield (
            f"The deck's {', '.join(constraints)} is not applied. "
            "What it joins or stiffens there is free here, unless the case holds it."
        )
