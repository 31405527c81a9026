"""What a kind of case hands over for comparison and for the report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from proofstress.figures.records import Figure
from proofstress.handcalc.sheet import Sheet
from proofstress.postprocess.fields import FieldSet
from proofstress.results.evidence import Evidence, FemQuantity
from proofstress.results.record import Check, Listing

Figures = Callable[[], Sequence[Figure]]  # called only if there is to be a report


@dataclass(frozen=True)
class HandFindings:
    sheet: Sheet
    assumptions: Sequence[str] = ()
    listings: Mapping[str, Listing] = field(default_factory=dict)
    figures: Figures = tuple


@dataclass(frozen=True, kw_only=True)
class FemFindings(Evidence):
    fields: Mapping[str, FieldSet] = field(default_factory=dict)  # by model, the main one first
    figures: Figures = tuple  # these replace the hand figures of the same name
    assumptions: Sequence[str] = ()
    cautions: Sequence[str] = ()
    not_checked: Sequence[str] = ()  # short sentences, to stand beside the verdict
    stopped_by: str = ""
    listings: Mapping[str, Listing] = field(default_factory=dict)


def without_coarse_verdicts(study: FemFindings) -> FemFindings:
    """What a study saw before its third mesh neither passes nor fails a check."""
    if not study.stopped_by or len(study.meshes) >= 3:
        return study
    coarse = "Seen on a coarse mesh, and not confirmed:"
    checks = {
        name: Check(label=each.label, note=f"{coarse} {each.note or 'it holds.'}")
        for name, each in study.checks.items()
        if each.passed is not None
    }
    cautions = [*study.cautions, *(f"{coarse} {why}" for why in study.failures.values())]
    return replace(study, checks={**study.checks, **checks}, failures={}, cautions=cautions)


def merged(studies: Sequence[FemFindings]) -> FemFindings:
    """Several studies as one set of findings."""
    studies = list(map(without_coarse_verdicts, studies))
    quantities, meshes = dict[str, FemQuantity](), studies[0].meshes
    for study in studies:
        meshes = study.meshes or meshes  # findings without meshes come from the study before
        quantities |= {
            n: replace(q, meshes=q.meshes or meshes) for n, q in study.quantities.items()
        }
    return FemFindings(
        quantities=quantities,
        meshes=[mesh for each in studies for mesh in each.meshes],
        fields={name: found for each in studies for name, found in each.fields.items()},
        figures=lambda: [figure for each in studies for figure in each.figures()],
        assumptions=list(dict.fromkeys(text for each in studies for text in each.assumptions)),
        cautions=[text for each in studies for text in each.cautions],
        not_checked=list(dict.fromkeys(text for each in studies for text in each.not_checked)),
        failures={name: why for each in studies for name, why in each.failures.items()},
        checks={name: check for each in studies for name, check in each.checks.items()},
        near_buckling={n: factor for each in studies for n, factor in each.near_buckling.items()},
        load_cases=list(dict.fromkeys(case for each in studies for case in each.load_cases)),
        stopped_by="; ".join(dict.fromkeys(filter(None, (each.stopped_by for each in studies)))),
        listings={name: table for each in studies for name, table in each.listings.items()},
    )
