"""Files as people save them."""

import openpyxl
import pytest

import proofstress
from proofstress.cases import bundled

CASE = bundled.example("wheel-seat").read_text("utf-8")
TYPED = {
    '"240 mm"': '"Ø0,24 m"',
    '"13088 N*m"': '"13\u00a0088 Nm"',
    '"420 MPa"': '"420 N/mm²"',
    '"1.6 um"': '"1,6 µm"',
    '"H7/t6"': '"H7 / t6"',
    "Wheel seat of": "Prüfung:",
    "# of the seat": "# à peu près",
}


def hand_values(case, **more):
    return {
        name: each.hand
        for name, each in proofstress.run(case, hand_only=True, **more).quantities.items()
    }


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_case_in_any_encoding(tmp_path, encoding):
    text = CASE
    for plain, typed in TYPED.items():
        text = text.replace(plain, typed)
    (path := tmp_path / "můj případ 1.toml").write_bytes(
        text.replace("\n", "\r\n").encode(encoding)
    )
    assert hand_values(path) == pytest.approx(hand_values("wheel-seat"))
    assert proofstress.run(path, hand_only=True).title.startswith("Prüfung")


def test_letters_that_differ_between_code_pages_are_refused(tmp_path):
    (tmp_path / "case.toml").write_bytes(
        CASE.replace("Wheel seat of", "Nalisovaný věnec").encode("cp1250")
    )
    with pytest.raises(proofstress.InputError, match=r"line 6.*code page"):
        proofstress.run(tmp_path / "case.toml")


def test_claims_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["My figures"],
        [],
        [None, "Quantity", "VALUE", "Unit"],
        [None, "Pressure_Max", 47.551, "N/mm²"],
        [],
        [None, "press_in_force", "=VLOOKUP(1, A1:B2, 2)", "N"],
    ):
        book.active.append(row)
    book.save(tmp_path / "claims.xlsx")
    with pytest.raises(
        proofstress.InputError, match="line 6"
    ):  # a formula that was never calculated
        hand_values("wheel-seat", claims=tmp_path / "claims.xlsx")
    book.active.delete_rows(6)
    book.save(tmp_path / "claims.xlsx")
    found = proofstress.run(
        "wheel-seat", hand_only=True, claims=tmp_path / "claims.xlsx"
    ).quantities["pressure_max"]
    assert (found.claimed, found.claim) == (47.551, "agrees")


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        ("#" * 5_000_001, "larger than 5 MB"),
        ("a = " + "[" * 5000, "nested"),
        ("a" + ".a" * 50_000 + " = 1", "nested"),
    ],
    ids=["size", "brackets", "dots"],
)
def test_past_a_limit_comes_a_refusal(tmp_path, content, limit):
    (tmp_path / "case.toml").write_text(content)
    with pytest.raises(proofstress.InputError, match=limit):
        proofstress.run(tmp_path / "case.toml")


def test_a_no_break_space_in_a_case_is_named(command, tmp_path):
    (tmp_path / "case.toml").write_text('kind =\xa0"press-fit"\n', "utf-8")
    status, printed = command("run", "case.toml")
    assert (status, "no-break" in printed) == (2, True)
