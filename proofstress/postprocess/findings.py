"""What a kind of case hands over for comparison and for the report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from proofstress.handcalc.sheet import Sheet
from proofstress.postprocess.convergence import Estimate, mapped
from proofstress.postprocess.fields import FieldSet
from proofstress.postprocess.figures import Figure
from proofstress.postprocess.results import Listing, MeshLevel

LARGE_DEVIATION = 0.05

Figures = Callable[[], Sequence[Figure]]  # called only if there is to be a report


@dataclass(frozen=True)
class HandFindings:
    sheet: Sheet
    assumptions: Sequence[str] = ()
    listings: Mapping[str, Listing] = field(default_factory=dict)
    figures: Figures = tuple


@dataclass(frozen=True)
class FemQuantity:
    """`label` and `unit` are needed only where the sheet has no step of the same name."""

    estimate: Estimate
    explanation: str = ""  # of the deviation from hand, should that be large
    label: str = ""
    unit: str = ""
    meshes: Sequence[MeshLevel] = ()  # its own ladder, where there are several


@dataclass(frozen=True)
class FemFindings:
    quantities: Mapping[str, FemQuantity]
    meshes: Sequence[MeshLevel]
    fields: Mapping[str, FieldSet]  # by the name of each model, the main one first
    figures: Figures = tuple  # these replace the hand figures of the same name
    assumptions: Sequence[str] = ()
    cautions: Sequence[str] = ()
    failures: Mapping[str, str] = field(default_factory=dict)  # checks that the solve itself fails
    stopped_by: str = ""
    listings: Mapping[str, Listing] = field(default_factory=dict)

    def unknowns(self, name: str) -> list[int]:
        """The size of the meshes on which a quantity was read."""
        quantity = self.quantities[name]
        meshes = quantity.meshes or self.meshes
        return [each.unknowns for each in meshes][-len(quantity.estimate.levels) :]


def merged(studies: Sequence[FemFindings]) -> FemFindings:
    """Several ladders as one set of findings."""
    quantities, meshes = dict[str, FemQuantity](), studies[0].meshes
    for study in studies:
        meshes = study.meshes or meshes  # findings without meshes come from the ladder before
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
        failures={name: why for each in studies for name, why in each.failures.items()},
        stopped_by="; ".join(dict.fromkeys(filter(None, (each.stopped_by for each in studies)))),
        listings={name: table for each in studies for name, table in each.listings.items()},
    )


def following(sheet: Sheet, name: str, found: Estimate) -> dict[str, FemQuantity]:
    """Every result that the sheet derives from one step, again with FEM's value for that step."""

    def derived(result: str) -> FemQuantity:
        estimate = mapped(found, lambda value: sheet.steps[result].evaluate({name: value}))
        return FemQuantity(estimate, f"It follows {name}.")

    return {each: derived(each) for each in sheet.results if name in sheet.steps[each].upstream}
