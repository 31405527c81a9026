"""Search for springs that meet a rate, a space and the limits. Each is judged on a sheet of its
own."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from proofstress.cases.spring.schema import Spring, Steps
from proofstress.errors import InputError
from proofstress.handcalc.sheet import Criterion, Sheet
from proofstress.handcalc.springs import BARS
from proofstress.units import listed

_COILS, _INDICES = (3, 15), (3, 12)
_LIMITS = {
    "solid": "the least length",
    "least_length": "the least length",
    "stop": "the stop",
    "buckling": "buckling",
    "strength": "static strength",
    "strength_solid": "static strength",
    "fatigue": "fatigue",
    "fatigue_lateral": "fatigue",
}
SPACE = "the outer diameter"
LISTED = 8


@dataclass(frozen=True)
class Candidate:
    spring: Spring
    rate: float
    utilisations: dict[str, float]  # by the name of each limit

    @property
    def governing(self) -> float:
        """The space only has to be met; the rest is better with a margin."""
        uses = (use for name, use in self.utilisations.items() if name != SPACE or use > 1)
        return max(uses, default=0.0)

    @property
    def row(self) -> list[str | float | None]:
        spring = self.spring
        return [
            f"{spring.wire_diameter:g} × {spring.mean_diameter:g} × {spring.active_coils:g}",
            self.rate,
        ]


def search(
    rate: float,
    free_length: float,
    outer_diameter: float,
    shear: float,
    steps: Steps,
    judge: Callable[[Spring], Sheet],
    waived: Collection[str],
) -> list[Candidate]:
    """All that have the rate, best first."""
    found = []
    for spring in _with_rate(rate, free_length, shear, steps):
        try:
            sheet = judge(spring)
        except InputError:
            continue
        actual = sheet.steps["rate"].value
        if abs(actual / rate - 1) <= steps.rate_tolerance:
            uses = {SPACE: (spring.mean_diameter + spring.wire_diameter) / outer_diameter}
            for each in (each for each in sheet.criteria if each.name not in waived):
                uses[_LIMITS[each.name]] = max(
                    uses.get(_LIMITS[each.name], 0.0), sheet.utilisation(each) or 0.0
                )
            found.append(Candidate(spring, actual, uses))
    return sorted(found, key=lambda each: each.governing)


def _with_rate(rate: float, free_length: float, shear: float, steps: Steps) -> Iterator[Spring]:
    def multiples(ends: Sequence[float], step: float) -> list[float]:
        return [
            round(n * step, 6)
            for n in range(math.ceil(ends[0] / step - 1e-9), math.floor(ends[-1] / step + 1e-9) + 1)
        ]

    for bar in multiples(BARS, steps.bar_step):
        for coils in multiples(_COILS, steps.coil_step):
            exact = np.cbrt(shear * bar**4 / (8 * coils * rate))  # only to aim: the sheet decides
            diameter = round(round(exact / steps.diameter_step) * steps.diameter_step, 6)
            if _INDICES[0] <= diameter / bar <= _INDICES[1] and coils * bar < free_length:
                yield Spring.model_construct(
                    wire_diameter=bar,
                    mean_diameter=diameter,
                    active_coils=coils,
                    free_length=free_length,
                )


def collision(candidates: Sequence[Candidate], title: str) -> str:
    """The fewest limits that no spring of the rate meets together."""
    if not candidates:
        return f"No {title} has that rate within its free length, with an index of 3 to 12."
    names = list(dict.fromkeys(name for each in candidates for name in each.utilisations))
    for count in range(1, len(names) + 1):
        for chosen in combinations(names, count):
            if not any(
                all(each.utilisations.get(name, math.inf) <= 1 for name in chosen)
                for each in candidates
            ):
                return f"For the {title}, these limits collide: {listed(['the rate', *chosen])}."
    return ""


def record(sheet: Sheet, best: float, why: str) -> None:
    """Write the outcome down as a check. `best` is the utilisation of the best that was found."""
    sheet.section("Sizing", "The search")
    found = sheet.step(
        "sizing.utilisation", "u", min(best, 99.0), "1", "Governing utilisation of the best"
    )
    limit = sheet.step("sizing.limit", "u_allowed", 1.0, "1", "Its limit")
    sheet.criteria.append(
        Criterion(
            "sizing", "Sizing finds springs that fit", (found.name,), (limit.name,), when_failed=why
        )
    )
