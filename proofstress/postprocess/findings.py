"""What a kind of case hands over for comparison and for the report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from proofstress.handcalc.sheet import Sheet
from proofstress.postprocess.convergence import Estimate
from proofstress.postprocess.fields import Field
from proofstress.postprocess.figures import Figure
from proofstress.postprocess.results import Listing, MeshLevel

LARGE_DEVIATION = 0.05


@dataclass(frozen=True)
class HandFindings:
    sheet: Sheet
    assumptions: Sequence[str] = ()
    listings: Mapping[str, Listing] = field(default_factory=dict)
    figures: Sequence[Figure] = ()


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
    figures: Sequence[Figure] = ()  # these replace the hand figures of the same name
    assumptions: Sequence[str] = ()
    cautions: Sequence[str] = ()
    failures: Mapping[str, str] = field(default_factory=dict)  # checks that the solve itself fails
    stopped_by: str = ""
