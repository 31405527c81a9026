"""The findings of the analyst's part under several load cases."""

from collections.abc import Mapping
from dataclasses import replace

from proofstress.cases.load_cases import combined
from proofstress.cases.part.axes import Axes
from proofstress.cases.part.figures import loads_picture
from proofstress.cases.part.hand import GREATEST, checked_materials
from proofstress.cases.part.schema import Part
from proofstress.cases.part.values import value_of
from proofstress.figures.records import Figure
from proofstress.report.findings import FemFindings
from proofstress.study.load_cases import Studies, named
from proofstress.study.model import LOADED
from proofstress.study.refinement import Study
from proofstress.study.solution import Solution

_SENSES = {"max": 1, "min": -1}  # of any other value, the greatest magnitude is the worst


def gathered(
    case: Part, axes: Axes, studies: Studies[Solution], by_case: Mapping[str, FemFindings]
) -> FemFindings:
    """Each case keeps its tables, fields and loads. Stress is pictured in the most stressed."""
    senses = {name: 1 for each in by_case.values() for name in each.quantities}
    for name, probe in case.probes.items():
        senses[name] = _SENSES.get(value_of(case, axes, name, probe).take, 0)
    findings = combined(by_case, senses)
    shown = max(by_case, key=lambda name: _how_stressed(case, studies.by_case[name]))
    states = {
        name + state.removeprefix(LOADED): fields
        for name in dict.fromkeys([shown, *by_case])
        for state, fields in by_case[name].fields["part"].states.items()
    }

    def figures() -> list[Figure]:
        drawn = [(shown, figure) for figure in by_case[shown].figures()]
        for name in [name for name in by_case if name != shown]:
            loads = loads_picture(axes, studies.by_case[name].finest)
            drawn.append((name, replace(loads, name=f"loads_{name}")))
        return [replace(e, caption=f"{e.caption} Load case: {name}.") for name, e in drawn]

    return replace(
        findings,
        fields={"part": replace(by_case[shown].fields["part"], states=states)},
        figures=figures,
        assumptions=[*findings.assumptions, *_assumptions(case)],
        listings={
            f"{key}.{name}": table.model_copy(update={"title": f"Load case {name}. {table.title}"})
            for name, each in by_case.items()
            for key, table in each.listings.items()
        },
    )


def with_changes_amplified(case: Part, buckling: FemFindings) -> FemFindings:
    """The limit on a change takes the factor of whichever of its cases is nearer to buckling."""
    factors = dict(buckling.near_buckling)
    for name, probe in case.probes.items():
        if own := factors.keys() & {named(each, name) for each in probe.between or ()}:
            factors[name] = min(factors[each] for each in own)
    return replace(buckling, near_buckling=factors)


def _how_stressed(case: Part, study: Study[Solution]) -> float:
    """Against the strengths, if there are any."""
    strengths = {name: each.strength or 1.0 for name, _, each in checked_materials(case)}
    estimates = study.estimates
    shares = [
        estimates[estimates[name].replaced_by or name].levels[-1] / strength
        for name, strength in (strengths or {GREATEST: 1.0}).items()
        if name in estimates
    ]
    stresses = study.finest.all_round.stresses()
    return max(shares or [float(stresses.equivalent(stresses.field.stress).max())])


def _assumptions(case: Part) -> list[str]:
    assumptions = ["Each load case starts from the unloaded part. Loads without a case act in all."]
    if any(contact.friction for contact in case.contacts):
        assumptions.append(
            "So a change between two load cases leaves out what friction keeps of the first."
        )
    return assumptions
