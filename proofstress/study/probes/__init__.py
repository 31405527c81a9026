"""The quantities that a model can ask for. Each probe reads one off one solved mesh."""

from proofstress.study.probes.contact import OnContact
from proofstress.study.probes.linearised import Linearised, Part
from proofstress.study.probes.movement import Displacement, Reaction
from proofstress.study.probes.placed import Take, sign_of
from proofstress.study.probes.stress import MeanStress, Peak, StressAt, Structural

__all__ = [
    "Displacement", "Linearised", "MeanStress", "OnContact", "Part", "Peak", "Reaction", "StressAt",
    "Structural", "Take", "sign_of",
]  # fmt: skip
