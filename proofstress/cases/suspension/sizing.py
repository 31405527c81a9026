"""Search for a pair of springs. Each is judged at the deflections that the wanted rates give."""

import math
from dataclasses import dataclass
from functools import partial

from proofstress.cases.spring import hand as spring
from proofstress.cases.spring import sizing
from proofstress.cases.spring.schema import Spring
from proofstress.cases.spring.sizing import Candidate
from proofstress.cases.suspension import hand
from proofstress.cases.suspension.schema import Sizing, Suspension
from proofstress.handcalc import wagon
from proofstress.handcalc.expression import Expression, Variable
from proofstress.handcalc.sheet import Sheet
from proofstress.results.record import Listing

_CONFIRMED = 40  # pairs that get the whole calculation


@dataclass(frozen=True)
class Sized:
    best: tuple[Spring, Spring] | None
    utilisation: float
    collision: str
    listing: Listing


def size(loads: Sheet, case: Suspension, wanted: Sizing) -> Sized:
    rates = wanted.outer_rate or loads.steps["outer.rate_required"].value, wanted.inner_rate
    Ro, Ri, knee = (Variable("", "", "", "1", each) for each in (*rates, case.set.knee))
    deflections: dict[str, Expression] = {
        n: wagon.deflection(loads.steps[f"force_{n}"], Ro, Ri, knee) for n in hand.STATES
    }

    def judge(inner: bool, candidate: Spring) -> Sheet:
        sheet = Sheet()
        coil = spring.coil_of(sheet, candidate, "spring", ("set.material", case.set.material))
        spring.under_load(
            sheet,
            coil,
            hand.duty(
                sheet, case, deflections, math.inf if inner else sheet.steps["travel"].value, inner
            ),
            ("set.material", case.set.material),
            case.fatigue,
            case.criteria,
        )
        return sheet

    lengths = (
        round(wanted.outer_length + deflections["empty"].evaluate({}), 1),
        wanted.inner_free_length,
    )
    spaces = wanted.outer_diameter, wanted.inner_diameter or wanted.outer_diameter
    outers, inners = (
        sizing.search(
            rates[n],
            lengths[n],
            spaces[n],
            case.set.material.shear,
            wanted,
            partial(judge, bool(n)),
            [each.removeprefix(prefix) for each in case.criteria.waive],
        )
        for n, prefix in enumerate(("outer.", "inner."))
    )
    collisions = " ".join(
        filter(
            None,
            (sizing.collision(outers, "outer spring"), sizing.collision(inners, "inner spring")),
        )
    )
    passing = [[each for each in found if each.governing <= 1] for found in (outers, inners)]
    pairs = [
        (a, b)
        for a in passing[0]
        for b in passing[1]
        if _nest(a.spring, b.spring, wanted.clearance)
    ]
    pairs.sort(key=lambda pair: sorted((each.governing for each in pair), reverse=True))
    judged = sorted(
        ((_confirmed(case, a, b), a, b) for a, b in pairs[:_CONFIRMED]), key=lambda each: each[0][0]
    )
    good = [(use, a, b) for (use, _), a, b in judged if use <= 1]
    listing = Listing(
        title="Pairs of springs that fit, best first",
        columns=[
            "Outer: bar × diameter × coils",
            "Rate, N/mm",
            "Inner",
            "Rate, N/mm",
            "Utilisation",
        ],
        rows=[[*a.row, *b.row, use] for use, a, b in good[: sizing.LISTED]],
    )
    if good:
        return Sized((good[0][1].spring, good[0][2].spring), good[0][0], "", listing)
    if judged:
        return Sized(
            None,
            judged[0][0][0],
            f"These limits collide: the rates and {judged[0][0][1]}.",
            listing,
        )
    nearest = max(found[0].governing if found else math.inf for found in (outers, inners))
    why = (
        collisions
        or "These limits collide: each spring can meet its own, but no two of those nest."
    )
    return Sized(None, nearest if nearest > 1 else math.inf, why, listing)


def _nest(outer: Spring, inner: Spring, clearance: float) -> bool:
    return (
        inner.mean_diameter + inner.wire_diameter + 2 * max(clearance, 0.05)
        <= outer.mean_diameter - outer.wire_diameter
    )


def _confirmed(case: Suspension, outer: Candidate, inner: Candidate) -> tuple[float, str]:
    """The governing utilisation of the whole wagon on this pair, and its check."""
    sheet = Sheet()
    hand.forces(sheet, case)
    hand.calculate(sheet, case, outer.spring, inner.spring)
    uses = [(sheet.utilisation(each) or 0.0, each.name) for each in sheet.criteria]
    uses = [(use, name) for use, name in uses if name not in case.criteria.waive]
    return max(((use, name) for use, name in uses if "." in name or use > 1), default=(0.0, ""))
