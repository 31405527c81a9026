"""What FEM gives to the comparison and to the checks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from proofstress.handcalc.sheet import Sheet
from proofstress.results.record import Check
from proofstress.study.convergence import Estimate, MeshLevel, mapped

LARGE_DEVIATION = 0.05  # of FEM from hand: more than this must be explained


@dataclass(frozen=True)
class FemQuantity:
    """`label` and `unit` are needed only where the sheet has no step of the same name."""

    estimate: Estimate
    explanation: str = ""  # of the deviation from hand, should that be large
    label: str = ""
    unit: str = ""
    meshes: Sequence[MeshLevel] = ()  # its own series, where the case has several


@dataclass(frozen=True)
class Evidence:
    quantities: Mapping[str, FemQuantity] = field(default_factory=dict)
    meshes: Sequence[MeshLevel] = ()
    failures: Mapping[str, str] = field(default_factory=dict)  # checks that the solve itself fails
    checks: Mapping[str, Check] = field(default_factory=dict, kw_only=True)  # that FEM alone makes
    # For each check whose demand buckling amplifies, the buckling factor at its adverse end.
    near_buckling: Mapping[str, float] = field(default_factory=dict, kw_only=True)
    # With these, each case has its own quantities and `near_buckling`, named CASE.NAME.
    load_cases: Sequence[str] = field(default=(), kw_only=True)

    def in_case(self, case: str) -> "Evidence":
        """What that load case would have given alone."""
        prefix = f"{case}."
        quantities = {n: each for n, each in self.quantities.items() if n.startswith(prefix)}
        factors = {n: each for n, each in self.near_buckling.items() if n.startswith(prefix)}
        return Evidence(
            quantities | {n.removeprefix(prefix): each for n, each in quantities.items()},
            self.meshes,
            self.failures,
            near_buckling={n.removeprefix(prefix): each for n, each in factors.items()},
        )

    def unknowns(self, name: str) -> list[int]:
        """The size of the meshes on which a quantity was read."""
        quantity = self.quantities[name]
        meshes = quantity.meshes or self.meshes
        return [each.unknowns for each in meshes][-len(quantity.estimate.levels) :]


def following(sheet: Sheet, name: str, found: Estimate) -> dict[str, FemQuantity]:
    """Every result that the sheet derives from one step, again with FEM's value for that step."""

    def derived(result: str) -> FemQuantity:
        estimate = mapped(found, lambda value: sheet.steps[result].evaluate({name: value}))
        return FemQuantity(estimate, f"It follows {name}.")

    return {each: derived(each) for each in sheet.results if name in sheet.steps[each].upstream}
