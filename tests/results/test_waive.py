"""`criteria.waive` lifts a check from the verdict, and nothing hides that it did."""

from xml.etree import ElementTree

import pytest
from support import example, flush_ring, stored

from proofstress import InputError, run
from proofstress.cases import bundled
from proofstress.cases.kinds import MODULES, schema

SLIPS = {"loads.torque": "6 kN*m"}  # friction holds 0.15 * 72.6 MPa * pi d^2 L / 2 = 6.84 kN*m
SLIPS |= {"fit.slip_safety": 2.0}


def test_a_waived_check_keeps_its_figures_and_leaves_the_verdict():
    plain = run(flush_ring(SLIPS), hand_only=True)
    waived = run(flush_ring(SLIPS | {"criteria.waive": ["slip"]}), hand_only=True)
    assert (plain.status, plain.exit_code) == ("fail", 1)
    assert (waived.status, waived.exit_code) == ("pass", 0)
    assert waived.checks["slip"] == plain.checks["slip"].model_copy(update={"waived": True})
    assert "Waived: slip, which fails." in waived.summary
    assert run(waived.inputs, hand_only=True).status == "pass"


def test_a_waiver_lifts_no_other_check():
    weak = SLIPS | {"criteria.waive": ["slip"], "hub.material.yield_strength": "100 MPa"}
    result = run(flush_ring(weak), hand_only=True)
    assert result.status == "fail"
    assert result.summary.startswith("1 check fails: hub_strength.")


def test_an_unknown_name_is_refused_before_the_solve():
    with pytest.raises(InputError, match=r'criteria.waive: found "slipp".*Did you mean "slip"'):
        run(flush_ring({"criteria.waive": ["slipp"]}), progress=pytest.fail)


def test_every_kind_can_waive_all_that_it_checks():
    seen = set()
    for name in bundled.examples():
        if (kind := example(name)["kind"]) not in seen:
            seen.add(kind)
            names = list(run(name, hand_only=True).checks)
            result = run(name, hand_only=True, overrides={"criteria.waive": names})
            assert all(each.waived for each in result.checks.values())
            assert result.status == "pass"
            assert result.checked_nothing
    assert seen == set(MODULES)
    assert all("criteria" in schema(kind).model_fields for kind in MODULES)


def test_the_checks_of_the_gate_can_be_waived(tmp_path):
    run(flush_ring(), hand_only=True, out=tmp_path, report="none")
    moved = {"fit.interference": "90 um", "limits.quantities.nothing.deviation": 0.1}
    moved |= {"criteria.waive": ["baseline", "limits.nothing", "limits.other"]}
    result = run(flush_ring(moved), baseline=tmp_path / "results.json")
    assert result.checks["baseline"].passed is False
    assert result.checks["limits.nothing"].passed is None
    assert (result.status, result.errors) == ("pass", [])
    assert [each for each in result.cautions if "waives nothing" in each] == [
        'criteria.waive: "limits.other" waives nothing, as this run has no such check.'
    ]


def test_the_terminal_and_ci_say_so(command, tmp_path):
    arguments = "--set", 'criteria.waive=["slip"]', "--set", "fit.slip_safety=50"
    files = "--out", "out", "--report", "none", "--junit", "j.xml", "--summary", "s.md"
    status, printed = command("run", "wheel-seat", "--hand-only", *arguments, *files)
    assert status == 0
    assert "failed, waived" in printed
    assert "PASS WITH WAIVER: " in printed
    assert stored(tmp_path / "out").checks["slip"].waived
    suites = ElementTree.parse(tmp_path / "j.xml").getroot()
    assert suites.get("failures") == "0"
    assert "waived" in suites.find(".//testcase[@name='check: slip']/skipped").text
    summary = (tmp_path / "s.md").read_text("utf-8")
    assert "Pass with waiver" in summary
    assert "| Waived | Finding |" in summary
