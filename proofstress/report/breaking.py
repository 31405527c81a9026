"""Break a long formula into lines, for a page that neither scrolls nor shrinks it."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element


def width(node: Element) -> float:
    """Roughly, in digits."""
    parts = [width(each) for each in node]
    match node.tag:
        case "mfrac":
            return max(parts) + 0.5
        case "msub" | "msup":
            return parts[0] + 0.7 * parts[1]
        case "msqrt":
            return parts[0] + 2
        case "mrow":
            return sum(parts)
        case "mspace":
            return 1
    return len(node.text or "") * (1 if node.tag == "mn" else 1.25)


def lines(formula: Element, most: float) -> list[list[Element]]:
    """Pieces that read as the formula does. A line is broken before an operator."""
    terms: list[list[Element]] = [[]]
    for piece in _pieces(formula, most - 6):
        if piece.tag == "mo" and piece.text in ("+", "−", "·", "/", ","):
            terms.append([])
        terms[-1].append(piece)
    found: list[list[Element]] = [[]]
    for term in terms:
        if found[-1] and sum(map(width, found[-1] + term)) > most:
            found.append([])
        found[-1] += term
    return found


def _pieces(node: Element, most: float) -> Iterator[Element]:
    """What is too wide is opened up: a fraction is written with a stroke, a root as a power."""
    if width(node) <= most or not len(node):
        yield node
    elif node.tag == "mfrac":
        yield from _bracketed(node[0], most)
        yield _token("mo", "/")
        yield from _bracketed(node[1], most)
    elif node.tag in ("msup", "msqrt"):
        *before, closing = _bracketed(node[0], most)
        power = Element("msup")
        power.extend([closing, node[1] if node.tag == "msup" else _token("mn", "0.5")])
        yield from (*before, power)
    elif node.tag == "mrow":
        for each in node:
            if each.tag == "mspace":  # a product, which a new line or a stroke would hide
                yield _token("mo", "·")
            elif each.text in ("(", ")", "|"):
                yield _token("mtext", each.text)
            else:
                yield from _pieces(each, most)
    else:
        yield node


def _bracketed(node: Element, most: float) -> list[Element]:
    return [_token("mtext", "["), *_pieces(node, most - 4), _token("mtext", "]")]


def _token(tag: str, text: str) -> Element:
    token = Element(tag)
    token.text = text
    return token
