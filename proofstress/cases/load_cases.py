"""The findings of several load cases as one: each case's quantities, and the worst of them."""

from collections.abc import Mapping
from dataclasses import replace

from proofstress.report.findings import FemFindings
from proofstress.results.comparison import worst_check
from proofstress.results.evidence import FemQuantity
from proofstress.study.convergence import Estimate
from proofstress.study.judging import AT_DISTANCE
from proofstress.study.load_cases import named
from proofstress.units import listed


def combined(by_case: Mapping[str, FemFindings], senses: Mapping[str, int]) -> FemFindings:
    """But for fields and figures. The worst of a quantity is the one of greatest magnitude, unless
    its sense is 1, for the greatest, or -1, for the least."""
    every, quantities = list(by_case.values()), dict[str, FemQuantity]()
    replacing = {e.estimate.replaced_by for each in every for e in each.quantities.values()}
    for name in dict.fromkeys(n for each in every for n in each.quantities if n not in replacing):
        own = {case: e.quantities for case, e in by_case.items() if name in e.quantities}
        quantities |= _worst(name, own, senses.get(name, 0))
        for case, alone in own.items():
            for each in filter(None, (name, alone[name].estimate.replaced_by)):
                quantities[named(case, each)] = _of_one(case, alone[each])
    checks = {
        name: worst_check({case: e.checks[name] for case, e in by_case.items() if name in e.checks})
        for name in dict.fromkeys(name for each in every for name in each.checks)
    }
    studied = [each.meshes for each in every if each.meshes]
    return FemFindings(
        quantities=quantities,
        meshes=[max(e, key=lambda level: level.residual) for e in zip(*studied, strict=True)],
        checks=checks,
        load_cases=list(by_case),
        near_buckling={
            named(case, name): factor
            for case, each in by_case.items()
            for name, factor in each.near_buckling.items()
        },
        assumptions=list(dict.fromkeys(text for each in every for text in each.assumptions)),
        cautions=_cautions(by_case),
        stopped_by=next((each.stopped_by for each in every if each.stopped_by), ""),
    )


def _of_one(case: str, quantity: FemQuantity) -> FemQuantity:
    instead = quantity.estimate.replaced_by
    estimate = replace(quantity.estimate, replaced_by=instead and named(case, instead))
    return replace(quantity, estimate=estimate, label=f"{quantity.label}, in {case}")


def _worst(
    name: str, by_case: Mapping[str, Mapping[str, FemQuantity]], sense: int
) -> dict[str, FemQuantity]:
    """If it is singular in any case, so is the worst. What replaces it counts the others too."""
    own = {case: each[name] for case, each in by_case.items()}
    singular = {case: e for case, e in own.items() if e.estimate.convergence == "singular"}
    if not singular:
        return {name: _worst_finite(own, sense)}
    finite = {case: by_case[case][e.estimate.replaced_by or name] for case, e in own.items()}
    if bare := [case for case in singular if not singular[case].estimate.replaced_by]:
        return {name: _as_worst(own[bare[0]], own[bare[0]].estimate, f"That is in {bare[0]}.")}
    case = max(singular, key=lambda case: _rank(finite[case].estimate.levels[-1], sense))
    instead = replace(_worst_finite(finite, sense), label=f"{finite[case].label}, worst load case")
    worst = _as_worst(own[case], own[case].estimate, f"That is in {case}.")
    return {name: worst, name + AT_DISTANCE: instead}


def _worst_finite(by_case: Mapping[str, FemQuantity], sense: int) -> FemQuantity:
    """Its bar reaches as far as any case's does."""
    estimates = {case: each.estimate for case, each in by_case.items()}
    case = max(estimates, key=lambda case: _rank(estimates[case].levels[-1], sense))
    worst = estimates[case]
    if waiting := [name for name, each in estimates.items() if each.convergence == "unconverged"]:
        note = f"It has not converged in {listed(waiting)}."
        return _as_worst(by_case[case], Estimate("unconverged", worst.levels), note)
    if worst.value is not None and worst.error is not None:
        reach = max(_rank(e.value or 0.0, sense) + (e.error or 0.0) for e in estimates.values())
        worst = replace(worst, error=max(worst.error, reach - _rank(worst.value, sense)))
    return _as_worst(by_case[case], worst, f"The worst load case is {case}.")


def _rank(value: float, sense: int) -> float:
    return sense * value if sense else abs(value)


def _as_worst(quantity: FemQuantity, estimate: Estimate, note: str) -> FemQuantity:
    estimate = replace(estimate, note=f"{estimate.note} {note}".strip())
    return replace(quantity, estimate=estimate, label=f"{quantity.label}, worst load case")


def _cautions(by_case: Mapping[str, FemFindings]) -> list[str]:
    """One that does not hold in every case names those in which it does."""
    cases: dict[str, list[str]] = {}
    for case, each in by_case.items():
        for text in each.cautions:
            cases.setdefault(text, []).append(case)
    return [
        text if len(own) >= len(by_case) else f"{text} That is in {listed(own)}."
        for text, own in cases.items()
    ]
