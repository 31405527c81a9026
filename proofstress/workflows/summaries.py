"""The outcome of one run or several, for a CI server and for a pull request."""

import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from proofstress.report.notebook import Result
from proofstress.results import wording as say
from proofstress.units import pretty
from proofstress.workflows.batch import Outcome

Test = tuple[str, str, str, str]  # its group, its name, what is amiss if anything, and the message
_MARKS = {0: "✅ Pass", 1: "❌ Fail", 2: "⛔ Bad input", 3: "⚠️ Inconclusive"}


def _tests(result: Result) -> Iterator[Test]:
    for name, check in result.checks.items():
        fault = (
            ""
            if check.passed
            else "failure"
            if check.passed is False
            else "error"
            if result.errors
            else "skipped"
        )
        yield (
            "check",
            name,
            fault,
            f"{check.label}: utilisation {say.utilisation(check.utilisation)}. {check.note or ''}",
        )
    for name, each in result.quantities.items():
        if each.claim:
            figures = (
                f"yours {say.number(each.claimed)}, by hand {say.number(each.hand)} "
                f"{pretty(each.unit)}"
            )
            yield (
                "claim",
                name,
                "" if each.claim == "agrees" else "failure",
                f"{each.claim}: {figures}. {each.claim_remark or ''}",
            )
    for name, each in result.quantities.items():
        if each.convergence:
            fault = {"converged": "", "unconverged": "failure"}.get(each.convergence, "skipped")
            yield (
                "convergence",
                name,
                fault,
                f"{each.convergence}: {say.fem_value(each)} {pretty(each.unit)}. {each.note or ''}",
            )
    if result.errors and not any(
        each.convergence == "unconverged" for each in result.quantities.values()
    ):
        yield "solve", "fem", "error", " ".join(result.errors)


def junit(outcomes: Sequence[Outcome]) -> bytes:
    """One test for each check, claim and convergence result."""
    root = Element("testsuites", name="proofstress")
    for outcome in outcomes:
        suite = SubElement(root, "testsuite", name=say.printable(outcome.name))
        for group, name, fault, message in (
            _tests(outcome.result)
            if outcome.result
            else [("input", "case", "error", outcome.refusal)]
        ):
            case = SubElement(
                suite,
                "testcase",
                classname=say.printable(f"{outcome.name}.{group}"),
                name=say.printable(f"{group}: {name}"),
                time="0",
            )
            text = say.printable(message.strip())
            SubElement(case, fault or "system-out", {"message": text} if fault else {}).text = text
    for each in (root, *root):
        for key, tag in (
            ("tests", "testcase"),
            ("failures", "failure"),
            ("errors", "error"),
            ("skipped", "skipped"),
        ):
            each.set(key, str(len(each.findall(f".//{tag}"))))
    indent(root)
    written: bytes = tostring(root, "utf-8", xml_declaration=True)
    return written


def _plain(text: str) -> str:
    """Text that Markdown leaves as it is."""
    text = re.sub(
        r"([\\`*\[\]|#~!$]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(say.printable(text).split())
    )
    return (
        text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("@", "@&#8203;")
    )


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    lines = [header, ["---"] * len(header), *([_plain(cell) for cell in row] for row in rows)]
    return [*(f"| {' | '.join(each)} |" for each in lines), ""] if rows else []


def markdown(outcomes: Sequence[Outcome]) -> str:
    rows = [
        [each.name, _MARKS[each.exit_code], each.result.summary if each.result else each.refusal]
        for each in outcomes
    ]
    lines = ["## proofstress", "", *_table(["Case", "Verdict", "Why"], rows)]
    for name, result in ((each.name, each.result) for each in outcomes if each.result):
        lines += [f"### {_plain(name)}: {_plain(result.title)}", ""]
        lines += _table(
            ["Not passed", "Name", "Finding"],
            [(g, n, m) for g, n, fault, m in _tests(result) if fault in ("failure", "error")],
        )
        values = [
            [
                key,
                say.number(q.hand),
                say.fem_value(q),
                pretty(q.unit),
                say.deviation(q),
                q.convergence or "",
            ]
            for key, q in result.quantities.items()
        ]
        lines += [
            "<details><summary>All quantities</summary>",
            "",
            *_table(["Quantity", "Hand", "FEM", "Unit", "Deviation", "Mesh"], values),
            "</details>",
            "",
        ]
        lines += [*(f"- Caution: {_plain(each)}" for each in result.cautions), ""]
    return "\n".join(lines)
