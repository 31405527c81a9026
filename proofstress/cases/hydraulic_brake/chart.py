"""Stopping distance against the pads' clearance, from the sheet's own formulas."""

import numpy as np

from proofstress.figures.records import Band, Chart, Curve, Mark
from proofstress.handcalc.sheet import Sheet
from proofstress.units import show


def stopping_chart(sheet: Sheet, spread_by_fem: float | None = None) -> list[Chart]:
    if "stopping_distance" not in sheet.steps:
        return []
    clearance, stroke, compression, track = (
        sheet.values([name])[0]
        for name in (
            "pad.clearance",
            "trigger.stroke",
            "trigger.spring_compression",
            "sled.track_length",
        )
    )
    ratio = sheet.steps["trigger_area"].value / sheet.steps["piston_area"].value
    widest = max(min(1.15 * stroke, 0.8 * compression) * ratio, clearance)
    clearances = np.linspace(0, widest, 60)

    def curve(name: str, **figures: float) -> Curve:
        step = sheet.steps[name]
        distances = [step.evaluate({**figures, "pad.clearance": each}) / 1e3 for each in clearances]
        label = (
            "With the spread, by " + ("FEM" if figures else "hand")
            if "spread" in name
            else "Rigid caliper"
        )
        return Curve(
            label,
            clearances,
            np.array(distances),
            2 * ("spread" in name),
            "solid" if figures else "dashed",
        )

    curves = [curve(name) for name in sheet.steps if name.startswith("stopping_distance")]
    if spread_by_fem is not None:
        curves.append(curve("stopping_distance_with_spread", throat_spread=spread_by_fem))
    allowed, found = sheet.steps["distance_allowed"].value, sheet.steps["stopping_distance"].value
    curves.append(
        Curve("Allowed", clearances, np.full_like(clearances, allowed / 1e3), 1, "dotted")
    )
    past = [(stroke * ratio, widest)] if widest > stroke * ratio else []
    return [
        Chart(
            name="stopping_distance",
            chapter="Curves",
            caption="Stopping distance against the clearance of both pads together.",
            x_label="Pad clearance, mm",
            y_label="Stopping distance, m",
            curves=curves,
            marks=[Mark((clearance, found / 1e3), f"This case: {show(found, 'm')}")],
            bands=[Band("Past the trigger's stroke", past)],
            y_range=(0, 1.1 * max(track, found) / 1e3),
        )
    ]
