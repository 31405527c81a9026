import pytest

from proofstress.handcalc.claims import Claim, judge
from proofstress.handcalc.sheet import Sheet


def verdicts(last_digit=1e-6, **claimed):
    """Judge claims on the chain a = 10, b = 2 a, c = b + 5, d = c²."""
    sheet = Sheet()
    sheet.section("Chain", "")
    a = sheet.result("a", "a", sheet.given("x", "x", 5.0, "1", "") * 2, "1", "")
    c = sheet.result("c", "c", sheet.result("b", "b", 2 * a, "1", "") + 5, "1", "")
    sheet.result("d", "d", c**2, "1", "")
    return judge(sheet, [Claim(name, value, last_digit) for name, value in claimed.items()])


@pytest.mark.parametrize(
    ("value", "verdict"), [(10.1, "agrees"), (10.11, "wrong"), (9.89, "wrong")]
)
def test_one_percent_is_the_limit(value, verdict):
    assert verdicts(a=value)["a"].verdict == verdict


def test_half_the_last_digit_counts_if_it_is_more():
    assert verdicts(last_digit=100, d=600)["d"].verdict == "agrees"
    assert verdicts(last_digit=10, d=600)["d"].verdict == "wrong"


@pytest.mark.parametrize(
    ("value", "last_digit", "verdict"),
    [(0, 1e4, "wrong"), (1000, 1000, "wrong"), (594, 100, "agrees"), (593, 100, "wrong")],
)
def test_rounding_excuses_five_percent_at_most(value, last_digit, verdict):
    judged = verdicts(last_digit, d=value)["d"]  # d is 625
    assert (judged.verdict, "more digits" in judged.remark) == (verdict, verdict == "wrong")


def test_zero_agrees_with_round_off_alone():
    zero = Claim("a", 0.0, 1.0)
    assert (zero.matches(0.1 + 0.2 - 0.3), zero.matches(1e-4)) == (True, False)


def test_a_slip_is_traced_through_steps_that_were_not_claimed():
    judged = verdicts(a=20, c=45, d=2025)
    assert [each.verdict for each in judged.values()] == ["wrong", "inherited", "inherited"]
    assert judged["d"].roots == ("a",)
    assert "factor of 2" in judged["a"].remark


def test_a_second_slip_is_wrong_in_its_own_right():
    assert verdicts(a=20, c=50)["c"].verdict == "wrong"


@pytest.mark.parametrize(("value", "words"), [(0.01, "low by a factor of 1000"), (-10, "sign")])
def test_telling_factors_are_named(value, words):
    assert words in verdicts(a=value)["a"].remark
