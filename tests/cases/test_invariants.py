"""What must hold for the verdict on any part, tried on seeded random bars."""

from math import inf

import pytest
from random_parts import STRENGTH, bar, case_of

from proofstress import run

SECTIONS = 200
SOLIDS = 20
ALIKE = 0.06  # a stress at a distance is held to 5 %, and the rest to 1 %


def used(case, up_to=inf):
    """The share of the strength, before any rise near buckling. None if there is no verdict.

    It counts the stresses that lie `up_to` a place along the bar.
    """
    result = run(case)
    if result.status == "inconclusive":
        return None
    stresses = [q for q in result.quantities.values() if q.unit == "MPa"]
    checked = max(q.fem + q.fem_error for q in stresses if q.convergence == "converged")
    assert result.checks["strength"].utilisation >= 0.999 * checked / STRENGTH
    assert checked <= STRENGTH or result.status == "fail"
    along = int(case["geometry"].get("model") == "axisymmetric")
    found = [q for q in stresses if q.convergence == "converged" and q.location[along] <= up_to]
    return max((q.fem + q.fem_error for q in found), default=0.0) / STRENGTH


def changes(drawn):
    """Each is a case, the one to compare it with, and the least and most of their ratio."""
    same = 1 - ALIKE, 1 / (1 - ALIKE)
    probe = {"probes": {"u": {"value": "displacement", "on": "end"}}}
    yield lambda f: case_of(drawn, f, load=1.5), None, 1.5 * same[0], 1.5 * same[1]
    yield lambda f: case_of(drawn, f, mirror=True), None, *same
    yield lambda f: case_of(drawn, f, turn=0.7, unit="in"), None, *same
    if drawn.model != "solid":
        yield lambda f: case_of(drawn, f) | probe, None, *same
        sharp, rounded = (drawn.with_a_step(fillet) for fillet in (0.0, 0.08))
        yield lambda f: case_of(sharp, f), lambda f: case_of(rounded, f), same[0], 1e9


def change_of(seed, choices):
    """Statics judges every bar. To fit into CI, only every fourth is changed and solved again."""
    return seed % choices if seed % 4 == 1 else None


def has_a_verdict(seed, folder, solid=False, change=None):
    drawn = bar(seed, solid)
    changed, base, least, most = list(changes(drawn))[change or 0]
    # A peak in the very fillet that is to be sharpened is not distant from it.
    first = (
        used(base(folder), drawn.length + drawn.height) if base else used(case_of(drawn, folder))
    )
    if first is None:
        return False
    second = None if change is None else used(changed(folder))
    judged = second if base and second else first
    assert judged * STRENGTH >= 0.995 * drawn.stress_on_the_worst_cut(), seed
    if second is not None:
        assert least * first <= second <= most * (first or inf), (seed, change)
    return True


@pytest.mark.parametrize("seed", range(1000, 1005))
def test_a_sample_of_sections(seed, tmp_path):
    assert has_a_verdict(seed, tmp_path, change=seed % 5)


def test_a_sample_solid(tmp_path):
    assert has_a_verdict(1000, tmp_path, solid=True)


@pytest.mark.slow
def test_sections(tmp_path):
    seeds = range(SECTIONS)
    assert sum(has_a_verdict(e, tmp_path, change=change_of(e, 5)) for e in seeds) >= 0.95 * SECTIONS


@pytest.mark.slow
def test_solids(tmp_path):
    verdicts = [has_a_verdict(e, tmp_path, True, change_of(e, 3)) for e in range(SOLIDS)]
    assert sum(verdicts) >= 0.95 * SOLIDS
