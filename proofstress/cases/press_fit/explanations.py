"""Say which assumption of the formulas explains each deviation of FEM from hand.

The shares are measured, not guessed. One more model, the real hub on a plain shaft cut off at
the ends of the seat, lies between Lamé's rings and the full model and so splits the deviation.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from proofstress.cases.press_fit.model import PARTS, Model, Solution, solve
from proofstress.cases.press_fit.readings import read
from proofstress.cases.press_fit.shape import Shape
from proofstress.cases.press_fit.stresses import survey_at_rest, surveys_in_service
from proofstress.geometry.rings import tube
from proofstress.geometry.seat import with_regions
from proofstress.handcalc.sheet import Sheet
from proofstress.results.evidence import LARGE_DEVIATION
from proofstress.study.convergence import Estimate

_WORTH_NAMING = 0.005  # of the hand value


class Explainer:
    def __init__(
        self, model: Model, shape: Shape, sheet: Sheet, ladder: Sequence[Solution]
    ) -> None:
        self.model, self.shape, self.sheet, self.ladder = model, shape, sheet, ladder
        seat = model.grading.seat
        low, high = seat.spans[0][0], seat.spans[-1][1]
        self.cut_shaft = tube(shape.bore, 2 * seat.radius, low, high)
        self.shaft_is_plain = self.cut_shaft.polygon.equals(seat.shaft.polygon)
        first_ring = tube(2 * seat.radius, shape.rings[0].outer_diameter, low, high)
        self.hub_is_plain = first_ring.polygon.equals(seat.hub.polygon)

    def explain(self, name: str, found: Estimate) -> str:
        """A sentence for a deviation that may be large; else nothing, and no extra solve."""
        if name not in self.sheet.steps or found.value is None:
            return ""
        hand = self.sheet.steps[name].value
        if abs(found.value - hand) <= LARGE_DEVIATION * abs(hand):
            return ""
        if found.location:
            return self._of_peak(name, found.location)
        if name == "lift_off_speed":
            return (
                "The formula opens the whole seat at once, from Lamé's pressure. In FEM this is "
                "where its last point opens; others open earlier."
            )
        finest = self.ladder[-1]
        opened = {"pressure_loss_at_speed": finest.spin_only}
        opened["pressure_loss_at_temperature"] = finest.temperature_only
        opens = name in opened and opened[name].pressure[self._on_seat].min() == 0
        if opens and (finest.largest.rest.pressure[self._on_seat].min() > 0 or hand > found.value):
            return "The formula stays linear, but the seat opens and has no more to lose there."
        if name in ("slip_torque", "pressure_least"):
            return self._in_service(name, found.value, hand)
        return self._by_shares(name, found.value, hand)

    @cached_property
    def _on_seat(self) -> list[bool]:
        spans, stations = self.model.grading.seat.spans, self.ladder[-1].mortar.stations
        return [any(low < z < high for low, high in spans) for z in stations]

    @cached_property
    def _on_cut_shaft(self) -> Mapping[str, tuple[float, float]]:
        grading = self.model.grading
        seat = with_regions(replace(grading.seat, shaft=self.cut_shaft), reach=0.0)
        loads = self.model.case.loads.model_copy(update={"torque": 0.0, "axial_force": 0.0})
        case = self.model.case.model_copy(update={"loads": loads})
        model = replace(self.model, case=case, grading=replace(grading, seat=seat))
        return read(model, solve(model, 1)[1])

    def _hub_cause(self, name: str) -> str:
        if self.model.case.fit.assembly_friction:
            return "friction" if self.hub_is_plain else "friction and the hub's real shape"
        if name == "pressure_loss_at_speed" and not self.model.case.hub.profile:
            return "the hub's uneven growth along its bore"
        if self.hub_is_plain:
            return "uneven pressure"
        if len(self.shape.rings) > 1 and not self.model.case.hub.profile:
            return "the hub's outer rings"
        return "the hub's real shape"

    @property
    def _shaft_cause(self) -> str:
        return (
            "the shaft's real shape"
            if self.model.case.shaft.profile
            else "the shaft beyond the fit"
        )

    def _by_shares(self, name: str, fem: float, hand: float) -> str:
        between = fem if self.shaft_is_plain else self._on_cut_shaft.get(name, (math.nan,))[0]
        if not hand or math.isnan(between):
            return f"The formula leaves out {self._causes(name)}."
        shares = {
            self._hub_cause(name): between / hand - 1,
            self._shaft_cause: (fem - between) / hand,
        }
        named = [
            f"{cause} ({100 * share:+.0f} %)".replace("(-", "(−")
            for cause, share in shares.items()
            if abs(share) >= _WORTH_NAMING
        ]
        return f"The formula leaves out {' and '.join(named)}."

    def _causes(self, name: str) -> str:
        causes = [self._hub_cause(name)] if self.shaft_is_plain or not self.hub_is_plain else []
        return " and ".join(causes + ([] if self.shaft_is_plain else [self._shaft_cause]))

    def _in_service(self, name: str, fem: float, hand: float) -> str:
        """Tell the deviation that is there at rest from what service adds."""
        at_rest = self.sheet.steps["pressure_min"].value
        fem_at_rest = read(self.model, self.ladder[-1])["pressure_min"][0]
        if hand and at_rest and abs(fem / hand - fem_at_rest / at_rest) < LARGE_DEVIATION:
            return f"It follows the pressure, whose formula leaves out {self._causes(name)}."
        shape = "" if self.hub_is_plain and self.shaft_is_plain else f"{self._causes(name)}, and "
        return f"The formula leaves out {shape}how friction and uneven opening change the loss."

    def _of_peak(self, name: str, location: tuple[float, ...]) -> str:
        seat, distance = self.model.grading.seat, self.model.grading.edge_distance
        if name == "peak_contact_pressure":
            return f"The formula spreads the pressure evenly; it peaks at z = {location[1]:.4g} mm."
        part = PARTS.index("hub" if "hub" in name else "shaft")
        surveys = [survey_at_rest(self.model, self.ladder, part)]
        if name.endswith("in_service"):
            surveys = list(surveys_in_service(self.model, self.ladder, part).values())
        for each in (place for survey in surveys for place in survey.avoided):
            if math.dist(each.point, location) < 1.01 * distance:
                return (
                    f"The formula knows no stress raiser; this is {distance:g} mm from "
                    f"{each.description}."
                )
        if min(math.dist(edge, location) for edge in seat.edges) < 3 * distance:
            return "The formula takes stress as even along the fit; it peaks near an edge."
        bore = seat.radius if part == 0 else self.shape.bore / 2
        under_seat = seat.spans[0][0] <= location[1] <= seat.spans[-1][1]
        if not under_seat or (abs(location[0] - bore) > distance and (part == 0 or bore > 0)):
            return (
                f"The formula looks at the bore, in the fit; the peak is at r = {location[0]:.4g} "
                f"mm, z = {location[1]:.4g} mm."
            )
        return f"The formula assumes plane stress and leaves out {self._causes(name)}."
