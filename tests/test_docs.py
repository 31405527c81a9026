import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def test_generated_pages_are_current():
    for name, text in runpy.run_path(str(ROOT / "scripts" / "generate_docs.py"))["pages"]().items():
        assert (ROOT / "docs" / name).read_text("utf-8") == text, f"{name}: run make docs"


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [each for each in targets if not (page.parent / each).exists()] == []
