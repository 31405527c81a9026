"""Results as text, the same in the terminal and in a report."""

import math
import re
from typing import Literal

from proofstress import units
from proofstress.results.record import Check, Listing, Quantity, Record, Status

NOTHING = "–"
VERDICTS = {"pass": "Pass", "fail": "Fail", "inconclusive": "Inconclusive"}
NOT_CHECKED = "Not checked"

Standing = Status | Literal["qualified"]  # a pass that must not look like a plain one


def heading(result: Record) -> str:
    """The verdict, as every format heads it."""
    if standing(result) != "qualified":
        return VERDICTS[result.status]
    return "Nothing checked" if result.checked_nothing else "Pass with waiver"


def standing(result: Record) -> Standing:
    """What the verdict is coloured by."""
    qualified = result.checked_nothing or result.rests_on_a_waiver
    return "qualified" if result.status == "pass" and qualified else result.status


def number(value: str | float | None) -> str:
    if isinstance(value, str):
        return value
    return NOTHING if value is None else units.figure(value)


def signed(text: str) -> str:
    """With true minus signs, for print."""
    return re.sub(r"(?<![\w.])-(?=\d)", "−", text)


def headings(listing: Listing) -> list[str]:
    """A listing's headings, with > before those over numbers."""
    return [
        ">" * all(not isinstance(row[index], str) for row in listing.rows) + title
        for index, title in enumerate(listing.columns)
    ]


def fem_value(quantity: Quantity) -> str:
    """The value and its bar, to the same decimal place. The bar is rounded up, never down."""
    value, error = quantity.fem, quantity.fem_error
    if value is None or error is None:
        return number(value)
    if value == 0 and error < 1e-3:
        return "0"
    place = math.floor(math.log10(max(abs(value), error))) - 3
    if error:
        place = max(place, math.floor(math.log10(error)) - 1)
    step, decimals = 10.0**place, max(0, -place)
    bar = max(1, math.ceil(error / step - 1e-9)) * step
    return f"{round(value / step) * step + 0.0:.{decimals}f} ± {bar:.{decimals}f}"


def deviation(quantity: Quantity) -> str:
    if quantity.deviation is None:
        return NOTHING
    percent = round(100 * quantity.deviation, 1)
    return f"{percent:+.1f} %" if percent else "0.0 %"


def remark(quantity: Quantity) -> str:
    """Why the value deviates, or why there is none."""
    if quantity.convergence == "singular":
        instead = f" Use {quantity.replaced_by}." if quantity.replaced_by else ""
        return f"{quantity.note}{instead}"
    if quantity.convergence == "unchecked" and "singular" in (quantity.note or ""):
        return quantity.note or ""
    if quantity.convergence == "unconverged" and 0 < len(quantity.levels or ()) < 3:
        values = " and ".join(map(number, quantity.levels or ()))
        return (
            f"Too few meshes for an error bar: {values} {units.pretty(quantity.unit)}".strip() + "."
        )
    return quantity.explanation or (quantity.note or "" if quantity.hand is None else "")


def utilisation(value: float | None) -> str:
    """Rounded up, so that a check that fails never shows as 1.00."""
    return NOTHING if value is None else f"{math.ceil(100 * value - 1e-9) / 100 + 0.0:.2f}"


def outcome(check: Check) -> str:
    word = "unconfirmed" if check.passed is None else "passed" if check.passed else "failed"
    return f"{word}, waived" if check.waived else word


def printable(text: str) -> str:
    """Without the control characters that no document can hold."""
    return re.sub("[\\x00-\\x08\\x0b-\\x1f\\x7f\\ud800-\\udfff\\ufffe\\uffff]", " ", text)
