"""What was not checked stands beside the verdict, in every format."""

import zipfile
from xml.etree import ElementTree

import pytest
from support import DATA, flush_ring

from proofstress import Result, run
from proofstress.report import contents, html, pdf, word
from proofstress.report.findings import FemFindings, merged
from proofstress.results import wording

UNCHECKED = DATA / "verdicts" / "needs-fem.toml"


def test_a_run_that_checked_nothing_is_not_headed_pass(command, tmp_path):
    files = "--out", "out", "--report", "none", "--junit", "j.xml", "--summary", "s.md"
    status, printed = command("run", UNCHECKED, "--hand-only", *files)
    assert status == 0
    assert "NOTHING CHECKED: " in printed
    assert "PASS" not in printed
    assert "Not checked: Part, greatest stress" in printed
    summary = (tmp_path / "s.md").read_text("utf-8")
    assert "Pass" not in summary
    assert "| Not checked |" in summary
    suite = ElementTree.parse(tmp_path / "j.xml").getroot()[0]
    assert suite.get("tests") == suite.get("skipped")
    assert suite.find("system-out").text.startswith("Nothing checked: ")
    assert "Not checked: Part, greatest stress" in suite.find("system-out").text


def test_a_sweep_that_checked_nothing_does_not_count_passes(command):
    vary = "--vary", "criteria.yield_safety=1,2"
    status, printed = command("sweep", UNCHECKED, "--hand-only", *vary, "--workers", "1")
    assert status == 0
    assert "2 variants: 2 nothing checked." in printed


def test_each_report_has_it_under_the_verdict(tmp_path):
    result = run(UNCHECKED, hand_only=True)
    document, sentence = contents.front(result), result.not_checked[0]
    (tmp_path / "report.docx").write_bytes(word.render(document, tmp_path))
    with zipfile.ZipFile(tmp_path / "report.docx") as archive:
        in_word = archive.read("word/document.xml").decode()
    in_pdf = "\n".join(pdf._source(document, tmp_path)).rpartition("#show: report")[2]
    for text in (html.render(document, tmp_path).decode(), in_word, in_pdf):
        assert text.index("Nothing checked") < text.index(sentence) < text.index("Utilisation")
    assert pdf.render(document, tmp_path).startswith(b"%PDF")


def test_limits_on_fem_are_not_dropped_in_silence():
    limited = run(flush_ring({"limits.fem_error": 0.01}), hand_only=True)
    plain = run(flush_ring(), hand_only=True)
    assert len(limited.not_checked) == len(plain.not_checked) + 1
    assert "[limits]" in limited.not_checked[-1]


def test_several_studies_name_each_thing_once():
    studies = [FemFindings(not_checked=["A.", "B."]), FemFindings(not_checked=["B.", "C."])]
    assert merged(studies).not_checked == ["A.", "B.", "C."]


@pytest.mark.parametrize("file", sorted((DATA / "format-1").glob("*.json")), ids=lambda f: f.stem)
def test_an_older_file_keeps_its_verdict(file):
    result = Result.model_validate_json(file.read_text("utf-8"))
    assert result.not_checked == []
    assert wording.heading(result).lower() == result.status
