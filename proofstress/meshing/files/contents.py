"""What is asked of a reader of meshes, and what it finds."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.errors import InputError
from proofstress.geometry.drawing import Apart
from proofstress.meshing.files.elements import Elements, unsupported

_MOST_NAMED = 12  # in one message
MOST_TAGS = 500  # an array with more values than this numbers the elements, and marks no groups


@dataclass(frozen=True)
class Request:
    scale: float = 1.0  # mm for each unit of the file
    bodies: Sequence[str] | None = None  # to tell apart; None for every group that can be one
    apart: Apart = ()  # bodies in contact
    feature_angle: float | None = None  # radians; None for the usual one
    ignore: Sequence[str] = ()  # element types and cards that the user leaves out


@dataclass(frozen=True)
class Idealisation:
    """What a file's plane elements stand for."""

    element: str
    model: str
    binding: bool = True  # false for the type that a mesher writes whatever the model


@dataclass(eq=False)
class Contents:
    """Nodes are numbered by their place in `points`. A group may hold elements of any dimension."""

    points: Floats
    elements: list[Elements] = field(default_factory=list)
    groups: dict[str, list[Elements]] = field(default_factory=dict)
    surfaces: dict[str, list[Elements]] = field(default_factory=dict)
    node_sets: dict[str, Indices] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)  # another name of a set, and its own
    namesakes: dict[str, list[str]] = field(default_factory=dict)  # in other scopes, in full
    unusable: dict[str, str] = field(default_factory=dict)  # why a name cannot be picked
    merged: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.int64))  # into others
    idealisations: list[Idealisation] = field(default_factory=list)
    thickness: float | None = None
    cautions: list[str] = field(default_factory=list)


def check_nodes(points: Floats, blocks: Iterable[Elements]) -> None:
    numbers = [each.nodes for each in blocks if each.nodes.size]
    if not np.isfinite(points).all() or any(e.min() < 0 or e.max() >= len(points) for e in numbers):
        raise InputError("is damaged: a node is missing, or has no finite place.")


def add_tagged(found: Contents, name: str, block: Elements, tags: Indices) -> None:
    """Formats without sets mark elements with whole numbers: each number is a group."""
    for tag in np.unique(tags):
        found.groups.setdefault(f"{name} {tag}", []).append(block.only(tags == tag))


class Omissions:
    """What a reader cannot honour is refused, unless the user has named it to be left out."""

    def __init__(self, ignore: Sequence[str]) -> None:
        self._allowed = {_folded(name): name for name in ignore}
        self.left_out: dict[str, None] = {}

    def allow(self, name: str) -> bool:
        if allowed := _folded(name) in self._allowed:
            self.left_out[name] = None
        return allowed

    def refuse_elements(self, types: Iterable[str]) -> None:
        if refused := [each for each in dict.fromkeys(types) if not self.allow(each)]:
            raise InputError(f"{unsupported(*refused)} {_how_to_ignore(refused)}")

    def refuse(self, name: str, fault: str) -> None:
        if not self.allow(name):
            raise InputError(f"{fault} {_how_to_ignore([name])}")

    def cautions(self) -> list[str]:
        met = {_folded(name) for name in self.left_out}
        idle = [name for folded, name in self._allowed.items() if folded not in met]
        cautions = []
        if self.left_out:
            cautions.append(f"Left out, as geometry.ignore asks: {', '.join(self.left_out)}.")
        if idle:
            cautions.append(f"geometry.ignore has no effect on {', '.join(idle)}.")
        return cautions


def _folded(name: str) -> str:
    return "".join(name.upper().split()).lstrip("*")


def _how_to_ignore(names: Sequence[str]) -> str:
    typed = ", ".join(f'"{each}"' for each in names)
    return f"If the part is complete without, type geometry.ignore = [{typed}]"


def listed(names: Collection[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(list(names)[:_MOST_NAMED]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def one_thickness(given: Iterable[float], card: str, omissions: Omissions) -> float | None:
    thicknesses = sorted(set(given))
    if len(thicknesses) > 1:
        omissions.refuse(
            card,
            f"{card} gives the thicknesses {listed([f'{each:g}' for each in thicknesses])}, "
            "and a plane model has only one. Model the part as a solid.",
        )
    return thicknesses[0] if len(thicknesses) == 1 else None


def several_materials(groups: dict[str, list[str]]) -> list[str]:
    """A caution, from the groups of each material."""
    if len(groups) < 2:
        return []
    uses = listed([f"{material} on {listed(names)}" for material, names in groups.items()])
    return [
        f"The file has {len(groups)} materials, which are not read: {uses}. "
        "A group differs from the rest only if [bodies.NAME] gives it a material."
    ]
