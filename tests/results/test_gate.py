import json
import xml.etree.ElementTree as ElementTree

import jsonschema
import pytest
from support import DATA, READ_NEARER, TURNED_FINER, example, flush_ring, solved

import proofstress
from proofstress.cases import bundled
from proofstress.report import output
from proofstress.results.gate import baseline_check
from proofstress.results.record import Quantity

QUICK = "--hand-only", "--report", "none"


def test_a_folder_of_cases_with_junit_and_a_summary(command, tmp_path):
    (tmp_path / "cases").mkdir()
    for name in ("wheel-seat", "wagon-springs"):
        command("new", name, f"cases/{name}.toml")
    (tmp_path / "cases" / "wheel-seat.claims.csv").write_text(
        "quantity,value,unit\npressure_max,99,MPa"
    )
    options = (
        "--out",
        "out",
        "--claims",
        "cases",
        "--junit",
        "ci/junit.xml",
        "--summary",
        "summary.md",
    )
    assert command("run", "cases", *QUICK, *options, "--set", "title=a | b <i>")[0] == 1
    suites = ElementTree.parse(tmp_path / "ci" / "junit.xml").getroot()
    failed = {
        each.get("name") for each in suites.iter("testcase") if each.find("failure") is not None
    }
    assert {"claim: pressure_max", "check: inner.fatigue"} <= failed
    assert len(suites.findall("testsuite[@name='wheel-seat']/testcase")) == 4 + 1
    assert "a \\| b &lt;i&gt;" in (tmp_path / "summary.md").read_text("utf-8")

    (tmp_path / "cases" / "broken.toml").write_text("kind = 3")
    assert command("run", "cases", *QUICK, *options)[0] == 2
    assert len(ElementTree.parse(tmp_path / "ci" / "junit.xml").getroot()) == 3


def test_a_baseline_fails_a_run_that_has_moved(command):
    command("run", "wheel-seat", *QUICK, "--out", "base")
    again = "run", "wheel-seat", *QUICK, "--baseline", "base/results.json"
    assert command(*again)[0] == 0
    status, printed = command(*again, "--set", "fit.friction=0.13")
    assert (status, "slip_torque by hand" in " ".join(printed.split())) == (1, True)


@pytest.mark.parametrize(
    "quantities", [{}, {"peak": Quantity(label="", unit="MPa", fem=1, convergence="converged")}]
)
def test_a_baseline_with_no_value_in_common_does_not_pass(quantities):
    now = proofstress.run(flush_ring(), hand_only=True)
    check = baseline_check(now.model_copy(update={"quantities": quantities}), now.quantities, False)
    assert (check.passed, "nothing was compared" in check.note) == (False, True)


@pytest.mark.parametrize(("now", "passes"), [(100.9, True), (101.1, False), (None, False)])
def test_fem_may_move_by_both_error_bars(now, passes):
    def value(fem, error):
        return {
            "p": Quantity(
                label="",
                unit="MPa",
                fem=fem,
                fem_error=error,
                convergence="converged" if fem else "singular",
            )
        }

    before = proofstress.run(flush_ring(), hand_only=True).model_copy(
        update={"quantities": value(100, 0.6)}
    )
    assert baseline_check(before, value(now, 0.4), True).passed is passes


def test_limits_on_deviation_and_error():
    limits = {
        "fem_error": "1 %",
        "quantities": {"hole_stress": {"deviation": 0.01}, "stretch": {"deviation": 0.01}},
    }
    result = proofstress.run("plate-with-hole", overrides={"limits": limits})
    assert [name for name, each in result.checks.items() if not each.passed] == [
        "limits.stretch.deviation"
    ]
    misspelt = proofstress.run(
        "plate-with-hole", overrides={"limits.quantities.strech.deviation": 0.01}
    )
    assert (misspelt.exit_code, '"stretch"' in misspelt.errors[0]) == (3, True)


def test_the_schema_takes_every_example_and_refuses_a_misspelt_key(command):
    validator = jsonschema.Draft202012Validator(json.loads(command("schema")[1]))
    for name in bundled.examples():
        validator.validate(example(name))
        assert not validator.is_valid(example(name, {"mesh.tolerence": 0.1}))


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", sorted((DATA / "format-1").glob("*.json")), ids=lambda path: path.stem
)
def test_no_example_has_moved_from_its_stored_results(path):
    stored, now = output.read(path), dict(solved(path.stem).quantities)
    # The test of the examples bounds the move of these.
    for name in (*READ_NEARER.get(path.stem, ()), *TURNED_FINER.get(path.stem, ())):
        now[name] = stored.quantities[name]
    check = baseline_check(stored, now, True)
    assert check.passed, check.note
