"""What a kind of case hands over for comparison and for the report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from proofstress.handcalc.sheet import Sheet
from proofstress.postprocess.convergence import Estimate, mapped
from proofstress.postprocess.fields import Field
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


@dataclass(frozen=True)
class FemFindings:
    quantities: Mapping[str, FemQuantity]
    meshes: Sequence[MeshLevel]
    fields: Mapping[str, Sequence[Field]]  # for each state, each body on the finest mesh
    figures: Figures = tuple  # these replace the hand figures of the same name
    assumptions: Sequence[str] = ()
    cautions: Sequence[str] = ()
    failures: Mapping[str, str] = field(default_factory=dict)  # checks that the solve itself fails
    stopped_by: str = ""


def following(sheet: Sheet, name: str, found: Estimate) -> dict[str, FemQuantity]:
    """Every result that the sheet derives from one step, again with FEM's value for that step."""

    def derived(result: str) -> FemQuantity:
        estimate = mapped(found, lambda value: sheet.steps[result].evaluate({name: value}))
        return FemQuantity(estimate, f"It follows {name}.")

    return {each: derived(each) for each in sheet.results if name in sheet.steps[each].upstream}
