"""The kind `suspension`: a freight wagon on sets of two nested springs, each a `spring`."""

from proofstress.cases import spring
from proofstress.cases.spring.hand import ASSUMPTION
from proofstress.cases.spring.sizing import record
from proofstress.cases.suspension import hand, sizing
from proofstress.cases.suspension.schema import Suspension
from proofstress.handcalc.sheet import Sheet
from proofstress.report.findings import HandFindings

SCHEMA = Suspension


def analyse(case: Suspension) -> spring.SpringAnalysis:
    sheet = Sheet()
    hand.forces(sheet, case)
    sized = sizing.size(sheet, case, case.sizing) if case.sizing else None
    pair = (case.outer, case.inner) if case.outer and case.inner else sized.best if sized else None
    coils = hand.calculate(sheet, case, *pair) if pair else []
    if sized:
        record(sheet, sized.utilisation, sized.collision)
        if pair and not case.outer:
            sheet.cautions.append("No springs were given: the best pair of the sizing is used.")
    sheet.cautions += filter(None, [case.set.material.caution])
    by_hand = HandFindings(
        sheet,
        [ASSUMPTION, "There is no friction damping, and the wagon has eight wheels."],
        {"sizing": sized.listing} if sized else {},
        lambda: [*spring.figures(sheet, coils), hand.curve(sheet, case)] if coils else [],
    )
    return spring.SpringAnalysis(case, coils, case.set.lateral_deflection, by_hand)
