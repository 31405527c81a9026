"""A document as one HTML page that needs no network and no script."""

import base64
from functools import cache
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined, Template

from proofstress.postprocess.report.contents import front
from proofstress.postprocess.report.document import FIGURES, Document
from proofstress.postprocess.results import Result

_HERE = files(__package__)


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.from_string((_HERE / "page.html").read_text("utf-8"))


def _address(content: bytes, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def page(document: Document, folder: Path) -> str:
    """`folder` is the run's, which holds the figures."""

    def picture(name: str) -> str:
        drawing = folder / FIGURES / f"{name}.svg"
        if drawing.exists():
            return _address(drawing.read_bytes(), "image/svg+xml")
        return _address(drawing.with_suffix(".png").read_bytes(), "image/png")

    font = _address((_HERE / "math.woff").read_bytes(), "font/woff")
    return _render(document, picture=picture, font=font)


def fragment(result: Result) -> str:
    """The first screen, to stand inside a notebook's page."""
    return _render(front(result), picture=None, font=None)


def _render(document: Document, **more: object) -> str:
    return _template().render(
        document=document, css=(_HERE / "page.css").read_text("utf-8"), **more
    )
