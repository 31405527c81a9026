"""A document as one HTML page that needs no network and no script."""

import base64
from functools import cache
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined, Template

from proofstress.report.document import Document, picture_file
from proofstress.results.wording import printable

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


def render(document: Document, folder: Path) -> bytes:
    """`folder` is the run's, which holds the figures."""
    return _page(
        document, folder, _address((_HERE / "math.woff").read_bytes(), "font/woff")
    ).encode()


def fragment(document: Document, folder: Path) -> str:
    """To stand inside a notebook's page."""
    return _page(document, folder, None)


def _page(document: Document, folder: Path, font: str | None) -> str:
    def picture(name: str) -> str:
        file = picture_file(folder, name, drawing=True)
        return _address(
            file.read_bytes(), "image/svg+xml" if file.suffix == ".svg" else "image/png"
        )

    css = (_HERE / "page.css").read_text("utf-8")
    return printable(_template().render(document=document, css=css, picture=picture, font=font))
