"""Sample a fit's tolerance band and its friction, for the chance that it slips."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from proofstress.cases.kinds import analyse
from proofstress.errors import InputError, refuse
from proofstress.inputs.numbers import split_quantity
from proofstress.report.notebook import Result
from proofstress.workflows.sweep.variants import MOST_VARIANTS, Variant

_SPREAD = 0.25  # of the friction, each way; assumed


@dataclass(frozen=True)
class Samples:
    variants: list[Variant]
    assumption: str


def sampled(
    typed: Mapping[str, Any], folder: Path, count: int, seed: int, friction: str | None
) -> Samples:
    sheet = analyse(typed, folder).by_hand.sheet
    if "interference_min" not in sheet.steps:
        raise InputError("--samples: needs a case with a press fit.")
    if not 1 <= count <= MOST_VARIANTS or seed < 0:
        raise refuse(
            "--samples",
            f"{count} with the seed {seed}",
            f"Type from 1 to {MOST_VARIANTS:,}, and a seed from 0 up.",
        )
    least, largest, nominal = sheet.values(["interference_min", "interference_max", "fit.friction"])
    low, high = (
        _ends(friction)
        if friction
        else ((1 - _SPREAD) * nominal, min((1 + _SPREAD) * nominal, 1.0))
    )
    hole = sheet.values(["hole_lower_deviation", "hole_upper_deviation"])
    widths = [hole[1] - hole[0], largest - least - hole[1] + hole[0]] if hole else [largest - least]
    sizes, frictions = (np.random.default_rng([seed, n]) for n in range(2))
    strays = sizes.standard_normal((2 * count + 50, len(widths)))
    strays = strays[np.abs(strays).max(axis=1) <= 3][:count]  # parts out of tolerance are scrapped
    interferences = np.maximum((least + largest) / 2 + strays @ widths / 6, 0.0)
    removed = {
        f"fit.{key}": None for key in ("designation", "interference_range") if key in typed["fit"]
    }
    variants = [
        Variant(
            {
                **removed,
                "fit.interference": f"{1e3 * size:.3f} um",
                "fit.friction": round(float(mu), 5),
            }
        )
        for size, mu in zip(interferences, frictions.uniform(low, high, count), strict=True)
    ]
    assumption = (
        f"Assumed: {'each diameter' if hole else 'the interference'} is normal, with its band as "
        "±3σ, "
        f"and the friction is even from {low:.3g} to {high:.3g}. The seed is {seed}."
    )
    return Samples(variants, assumption)


def _ends(typed: str) -> tuple[float, float]:
    try:
        low, high = (float(split_quantity(each)[0]) for each in typed.split(".."))
        if not 0.001 <= low <= high <= 1:
            raise ValueError(typed)
    except ValueError:
        raise refuse(
            "--friction", f'"{typed}"', "Type a range within 0.001 and 1, such as 0.08..0.16."
        ) from None
    return low, high


def slips(result: Result) -> bool | None:
    """Under the load itself, with no safety. FEM's value counts where there is one."""
    check = result.checks["slip"]
    if result.errors:
        return None
    used = check.utilisation_fem if result.meshes else check.utilisation_hand
    return used is None or used > result.inputs["fit"]["slip_safety"]


def chance(results: Sequence[Result | None]) -> str:
    outcomes = [
        each for each in (slips(result) for result in results if result) if each is not None
    ]
    if not (n := len(outcomes)):
        return "No sample gave an answer."
    share, z2 = sum(outcomes) / n, 1.96**2
    middle = (share + z2 / (2 * n)) / (1 + z2 / n)  # Wilson's interval
    half = math.sqrt(z2 * (share * (1 - share) / n + z2 / (4 * n**2))) / (1 + z2 / n)
    lost = f" {len(results) - n} more gave no answer." * (n < len(results))
    return (
        f"Chance of slip: {100 * share:.3g} %, as {sum(outcomes)} of {n} samples slip; at 95 % "
        "confidence "
        f"from {100 * max(middle - half, 0) + 0.0:.2f} to {100 * min(middle + half, 1):.2f} "
        f"%.{lost}"
    )
