"""The outcome of one run or several, for a CI server and for a pull request."""

import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from proofstress.report.notebook import Result
from proofstress.results import wording as say
from proofstress.results.record import Check
from proofstress.units import pretty
from proofstress.workflows.batch import Outcome

Test = tuple[str, str, str, str]  # its group, its name, what is amiss if anything, and the message
_MARKS = {"pass": "✅", "fail": "❌", "inconclusive": "⚠️", "qualified": "⚠️"}


def _fault(check: Check, fem_failed: bool) -> str:
    if check.waived:
        return "skipped"
    if check.passed is None:
        return "error" if fem_failed else "skipped"
    return "" if check.passed else "failure"


def _finding(check: Check) -> str:
    waived = f" Result: {say.outcome(check)}." * check.waived
    used = say.utilisation(check.utilisation)
    return f"{check.label}: utilisation {used}.{waived} {check.note or ''}"


def _verdict(result: Result) -> list[str]:
    return [
        f"{say.heading(result)}: {result.summary}",
        *(f"{say.NOT_CHECKED}: {each}" for each in result.not_checked),
    ]


def _tests(result: Result) -> Iterator[Test]:
    for name, check in result.checks.items():
        yield "check", name, _fault(check, bool(result.errors)), _finding(check)
    if result.status == "pass" and result.checked_nothing:
        yield "verdict", "nothing checked", "skipped", result.summary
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
    """One test for each check, claim and convergence result. A suite's output is its verdict."""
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
        if outcome.result:
            verdict = "\n".join(_verdict(outcome.result))
            SubElement(suite, "system-out").text = say.printable(verdict)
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


def _marked(result: Result) -> str:
    return f"{_MARKS[say.standing(result)]} {say.heading(result)}"


def markdown(outcomes: Sequence[Outcome]) -> str:
    rows = [
        [each.name, _marked(each.result), each.result.summary]
        if each.result
        else [each.name, f"⛔ {each.lack}", each.refusal]
        for each in outcomes
    ]
    lines = ["## proofstress", "", *_table(["Case", "Verdict", "Why"], rows)]
    for name, result in ((each.name, each.result) for each in outcomes if each.result):
        lines += [f"### {_plain(name)}: {_plain(result.title)}", ""]
        lines += _table(
            ["Not passed", "Name", "Finding"],
            [(g, n, m) for g, n, fault, m in _tests(result) if fault in ("failure", "error")],
        )
        lines += _table(
            ["Waived", "Finding"],
            [(key, _finding(check)) for key, check in result.checks.items() if check.waived],
        )
        lines += _table([say.NOT_CHECKED], [[each] for each in result.not_checked])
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
