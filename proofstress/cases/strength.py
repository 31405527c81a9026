"""What a check of strength needs beside the greatest local stress. Every kind asks for the same."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from proofstress.inputs.material import Material

if TYPE_CHECKING:
    from proofstress.study.model import Probe
    from proofstress.study.regions import Region

STRUCTURAL = "structural_stress"
_CRUSHING = "greatest_compression", "structural_compression"
_LABELS = {
    STRUCTURAL: "Structural stress at a singular point",
    _CRUSHING[0]: "Greatest compression, away from singular points",
    _CRUSHING[1]: "Structural compression at a singular point",
}


def crushing(prefix: str = "") -> list[str]:
    """The demands of a brittle material's check in compression."""
    return [prefix + name for name in _CRUSHING]


def label_of(name: str) -> str:
    """Of one of these quantities, with its prefix. Empty for any other."""
    for ending, label in _LABELS.items():
        if name.endswith(ending):
            whose = name.removesuffix(ending).rstrip("._")
            return f"{label}, in {whose}" if whose else label
    return ""


def probes(
    prefix: str, material: Material, on: "Region", steps: Sequence[str]
) -> dict[str, "Probe"]:
    from proofstress.postprocess.fields import greatest_compression, strength_measure
    from proofstress.study.probes import Peak, Structural

    measure = strength_measure(material.is_brittle)
    wanted: dict[str, Probe] = {prefix + STRUCTURAL: Structural(measure, steps, on=on)}
    if material.is_brittle:
        local, through_the_wall = crushing(prefix)
        # The compressive strength is seldom known to better than a tenth.
        wanted[local] = Peak(greatest_compression, 1, steps, at_distance=True, is_rough=True, on=on)
        wanted[through_the_wall] = Structural(greatest_compression, steps, on=on)
    return wanted
