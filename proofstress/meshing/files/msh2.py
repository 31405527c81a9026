"""Version 2 of gmsh's format. Each element has its own group, which gmsh's reader overlooks."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.meshing.files.text import decoded

Describe = Callable[[int], tuple[int, int]]  # a type's dimension and number of nodes
Record = tuple[int, int, int, tuple[int, ...]]  # an element's number, type, group and nodes


def parse(
    content: bytes, describe: Describe
) -> tuple[Indices, Floats, list[tuple[int, Indices, Indices, list[str]]]]:
    """The nodes' numbers and places, and batches of elements of one type in the same groups."""
    binary = content[:60].split()[2] == b"1"
    order = ">" if binary and b"\n\0\0\0\1" in content[:60] else "<"
    count, data = _section(content, b"Nodes")
    if binary:
        table = np.frombuffer(data, [("number", f"{order}i4"), ("place", f"{order}f8", 3)], count)
        numbers, points = table["number"].astype(np.int64), table["place"].astype(float)
    else:
        rows = np.array(words := data.split(), dtype=float).reshape(count, 4)
        numbers, points = np.array(words[::4], dtype=np.int64), rows[:, 1:]
    count, data = _section(content, b"Elements")
    records = list(_binary(data, count, order, describe) if binary else _text(data))
    if len(records) != count:
        raise ValueError(f"it holds {len(records)} elements, not {count}")
    # An element of several groups is written once for each.
    groups: dict[tuple[int, tuple[int, ...]], tuple[int, dict[int, None]]] = {}
    for number, kind, group, nodes in records:
        groups.setdefault((kind, nodes), (number, {}))[1][group] = None
    alike: dict[tuple[int, tuple[int, ...]], list[tuple[int, ...]]] = {}
    for (kind, nodes), (number, tags) in groups.items():
        alike.setdefault((kind, tuple(filter(None, tags))), []).append((number, *nodes))
    names, batches = _names(content), []
    for (kind, own), elements in alike.items():
        dimension, width = describe(kind)
        if any(len(each) != 1 + width for each in elements):
            raise ValueError(f"an element of type {kind} does not have {width} nodes")
        block = np.array(elements, dtype=np.int64)
        named = [names.get((dimension, tag)) or f"group {dimension}.{tag}" for tag in own]
        batches.append((kind, block[:, 0], block[:, 1:], named))
    ascending = np.argsort(numbers)
    return numbers[ascending], points[ascending], batches


def _section(content: bytes, name: bytes) -> tuple[int, bytes]:
    """The count at its head, and the rest."""
    heads = list(re.finditer(rb"\$%b[ \t\r]*\n\s*(\d+)[ \t\r]*\n" % name, content))
    if len(heads) != 1:
        raise ValueError(f"it has {len(heads)} sections ${name.decode()}, not one")
    start = heads[0].end()
    return int(heads[0][1]), content[start : content.index(b"$End" + name, start)]


def _names(content: bytes) -> dict[tuple[int, int], str]:
    if b"$PhysicalNames" not in content:
        return {}
    lines = re.findall(r'(\d+)\s+(\d+)\s+"(.*)"', decoded(_section(content, b"PhysicalNames")[1]))
    return {(int(dimension), int(tag)): name for dimension, tag, name in lines}


def _text(data: bytes) -> Iterator[Record]:
    for words in filter(None, map(bytes.split, data.splitlines())):
        number, kind, tags, *rest = map(int, words)
        yield number, kind, abs(rest[0]) if tags else 0, tuple(rest[tags:])


def _binary(data: bytes, count: int, order: str, describe: Describe) -> Iterator[Record]:
    words, at = np.frombuffer(data, f"{order}i4", len(data) // 4).tolist(), 0
    widths: dict[int, int] = {}
    while count > 0:
        kind, following, tags = words[at : at + 3]
        if following < 1 or tags < 0:
            raise ValueError("a block of elements has no sound header")
        widths[kind] = widths.get(kind) or describe(kind)[1]
        at, count, width = at + 3, count - following, 1 + tags + widths[kind]
        for _ in range(following):
            number, *rest = words[at : at + width]
            yield number, kind, abs(rest[0]) if tags else 0, tuple(rest[tags:])
            at += width
