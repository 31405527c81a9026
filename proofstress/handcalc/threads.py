"""ISO metric threads, and the pressure on their flanks."""

import re
from dataclasses import dataclass

from proofstress.handcalc.expression import PI, Variable, least
from proofstress.handcalc.sheet import Sheet

# ISO 261: nominal diameter and coarse pitch.
_COARSE = {2: 0.4, 2.5: 0.45, 3: 0.5, 3.5: 0.6, 4: 0.7, 5: 0.8, 6: 1, 7: 1, 8: 1.25, 10: 1.5}
_COARSE |= {12: 1.75, 14: 2, 16: 2, 18: 2.5, 20: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5, 33: 3.5}
_COARSE |= {36: 4, 39: 4, 42: 4.5, 45: 4.5, 48: 5, 52: 5, 56: 5.5, 60: 5.5, 64: 6}
PROFILE = "ISO metric thread, basic profile"
_CARRYING_TURNS = 10


@dataclass(frozen=True)
class Thread:
    diameter: float
    pitch: float


def parse_thread(name: str) -> Thread:
    """`M12`, with its coarse pitch, or `M45x1.5`."""
    number = r"(\d{1,4}(?:[.,]\d{1,3})?)"
    match = re.fullmatch(rf"\s*M\s*{number}(?:\s*[x×*]\s*{number})?\s*", name, re.I | re.ASCII)
    if not match:
        raise ValueError('Type a metric thread, such as "M12" or "M45x1.5".')
    diameter = float(match[1].replace(",", "."))
    pitch = float(match[2].replace(",", ".")) if match[2] else _COARSE.get(diameter)
    if pitch is None:
        raise ValueError(f'That size has no coarse pitch. Give one, as in "M{diameter:g}x1.5".')
    if not 0 < pitch <= diameter / 4:
        raise ValueError(
            "What follows the x is the pitch, not the length. It is a quarter of the diameter at "
            "most."
        )
    return Thread(diameter, pitch)


def dimensions(sheet: Sheet, key: str, thread: Thread) -> tuple[Variable, Variable, Variable]:
    """Write down the nominal diameter, the pitch and the pitch diameter."""
    d = sheet.step(f"{key}.diameter", "d", thread.diameter, "mm", "Nominal diameter", PROFILE)
    P = sheet.step(f"{key}.pitch", "P", thread.pitch, "mm", "Pitch", PROFILE)
    d2 = sheet.step(
        f"{key}.pitch_diameter", "d_2", d - 0.649519 * P, "mm", "Pitch diameter", PROFILE
    )
    return d, P, d2


def flank_pressure(
    sheet: Sheet, key: str, sizes: tuple[Variable, ...], length: Variable, force: Variable
) -> Variable:
    d, P, d2 = sizes
    d1 = sheet.step(
        f"{key}.minor_diameter", "d_1", d - 1.082532 * P, "mm", "Minor diameter", PROFILE
    )
    H1 = sheet.step(f"{key}.depth", "H_1", (d - d1) / 2, "mm", "Depth of engagement")
    z = sheet.step(f"{key}.turns", "z", least(length / P, _CARRYING_TURNS), "1", "Turns that carry")
    label = f"Flank pressure, thread {key.partition('.')[2]}"
    return sheet.result(f"{key}.pressure", "p", force / (z * PI * d2 * H1), "MPa", label)
