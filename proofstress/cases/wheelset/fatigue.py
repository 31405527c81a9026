"""Write the fatigue check of every section and transition onto a calculation sheet."""

import math
from collections.abc import Sequence

from proofstress.cases.wheelset.shape import AxleShape
from proofstress.errors import InputError
from proofstress.handcalc import axle_strength
from proofstress.handcalc.axle_loads import METHOD, Beam, resultant
from proofstress.handcalc.axle_strength import GRADES
from proofstress.handcalc.expression import Variable
from proofstress.handcalc.sheet import Criterion, Sheet
from proofstress.inputs.givens import givens
from proofstress.units import show


class Fatigue:
    """The sheet must hold the loads and the press fit."""

    def __init__(self, sheet: Sheet, shape: AxleShape, beams: Sequence[Beam]) -> None:
        self.sheet, self.shape, self.beams, self.axle = sheet, shape, beams, shape.case.axle
        self.bore = givens(sheet, shape.case)("axle.bore", "d_0")
        self.unconfirmed: list[str] = []
        self.stresses: list[str] = []  # every one that is checked
        self.relies_on_grade = False

    def write(self) -> None:
        sheet, shape = self.sheet, self.shape
        Mx, Mz, T = (
            sheet.steps[name] for name in ("moment_vertical", "moment_horizontal", "axle_torque")
        )
        combined = axle_strength.at_the_seat(
            sheet, Mx, Mz, T, self._diameter(shape.seat), self.bore
        )
        self._middle()
        for index in range(len(self.axle.segments)):
            self._segment(index)
        for number in range(1, len(shape.transitions) + 1):
            self._transition(number)
        for stress, place in zip(combined, (self._place(shape.seat), "bore"), strict=False):
            if shape.case.criteria.check_combined:
                sheet.check(
                    stress.name.removesuffix("_stress"),
                    f"{stress.label}, against the undivided strength",
                    stress,
                    self._strength(place),
                )
        self._against_yield([*self.stresses, *(each.name for each in combined)])
        if self.unconfirmed:
            sheet.cautions.append(
                f"These figures for {self.axle.grade} are unconfirmed: "
                f"{', '.join(self.unconfirmed)}."
            )

    def _against_yield(self, stresses: Sequence[str]) -> None:
        """The fatigue strengths go by `axle.grade`, so they know nothing of `axle.material`."""
        sheet, material, grade = self.sheet, self.axle.material, self.axle.grade
        if allowed := sheet.steps.get("shaft_stress_allowed"):
            label = "Axle, static strength under the method's loads"
            sheet.criteria.append(
                Criterion("axle_strength", label, tuple(stresses), (allowed.name,))
            )
        # A sound axle is often of just the grade's strength, and 1.00 would hide what governs.
        if self.relies_on_grade and (material.strength or math.inf) < GRADES[grade].yield_strength:
            key = "yield_strength" if material.yield_strength else "tensile_strength"
            least = sheet.given(
                "axle.grade", "R_e,grade", GRADES[grade].yield_strength,
                "MPa", f"Least yield strength of {grade}",
            )  # fmt: skip
            own = material.given(sheet, "axle.material", key)
            label = f"The axle's material against the yield strength of {grade}"
            why = f"The fatigue strengths of {grade} do not hold: give axle.fatigue_strength."
            sheet.criteria.append(
                Criterion("axle_grade", label, (least.name,), (own.name,), when_failed=why)
            )

    def _diameter(self, index: int) -> Variable:
        return givens(self.sheet, self.axle.segments[index], f"axle.segments[{index + 1}].")(
            "diameter", f"d_{index + 1}"
        )

    def _figure(
        self, own: float | None, row: str, key: str, symbol: str, unit: str, label: str
    ) -> Variable:
        grade = GRADES[self.axle.grade]
        known = len(self.sheet.inputs)
        variable = self.sheet.given(key, symbol, own or grade.figures[row], unit, label)
        if own is None and row in grade.unconfirmed and len(self.sheet.inputs) > known:
            self.unconfirmed.append(f"{key} = {show(variable.value, unit)}")
        return variable

    def _strength(self, place: str) -> Variable:
        own, name = getattr(self.axle.fatigue_strength, place), place.replace("_", " ")
        self.relies_on_grade |= own is None
        return self._figure(
            own,
            place,
            f"axle.fatigue_strength.{place}",
            f"R_f,{name}",
            "MPa",
            f"Fatigue strength, {name}",
        )

    def _place(self, index: int) -> str:
        role = self.axle.segments[index].role
        if role == "body":
            return role
        return (
            "solid_seat"
            if not self.bore.value
            else "hollow_journal"
            if role == "journal"
            else "hollow_seat"
        )

    def _check(self, name: str, label: str, stress: Variable, place: str) -> None:
        row = (
            "gear"
            if self.axle.gear
            else "powered"
            if self.shape.case.vehicle.role == "powered"
            else "trailing"
        )
        safety = self._figure(
            self.axle.fatigue_safety,
            row,
            "axle.fatigue_safety",
            "S_f",
            "1",
            "Safety against fatigue",
        )
        allowed = self.sheet.steps.get(f"fatigue_limit.{place}") or self.sheet.step(
            f"fatigue_limit.{place}",
            "σ_allowed",
            self._strength(place) / safety,
            "MPa",
            f"Fatigue limit, {place.replace('_', ' ')}",
        )
        self.stresses.append(stress.name)
        self.sheet.check(f"fatigue.{name}", f"Fatigue, {label}", stress, allowed)

    def _moment(self, name: str, title: str, low: float, high: float) -> Variable:
        """The greatest resultant between two places, on either half and in any load case."""
        sheet, span = self.sheet, 2 * self.shape.borders[-1]
        places = [
            (beam, y)
            for beam in self.beams
            for ends in ((low, high), (span - high, span - low))
            for y in (*ends, *(each for each in beam.places if ends[0] < each < ends[1]))
        ]
        beam, at = max(places, key=lambda each: round(math.hypot(*each[0].moments(each[1])), 3))
        sheet.section(f"Fatigue of {title}", f"{METHOD}; the load case is {beam.drive.name}")
        y = sheet.step(f"{name}.place", "y", at, "mm", "Place of the greatest moment")
        Mx = sheet.step(
            f"{name}.moment_vertical", "M_x", beam.vertical(y), "N*m", "Vertical moment"
        )
        Mz = sheet.step(
            f"{name}.moment_horizontal", "M_z", beam.horizontal(y), "N*m", "Horizontal moment"
        )
        return sheet.step(
            f"{name}.moment", "M_R", resultant(Mx, Mz, beam.torque(y)), "N*m", "Resultant moment"
        )

    def _segment(self, index: int) -> None:
        sheet, name, d = self.sheet, f"segment_{index + 1}", self._diameter(index)
        title = f"segment {index + 1}, {self.axle.segments[index].role}"
        moment = self._moment(name, title, *self.shape.borders[index : index + 2])
        stress = axle_strength.bending(moment, d, d, self.bore)
        self._check(
            name,
            title,
            sheet.result(f"{name}.stress", "σ", stress, "MPa", f"Stress in {title}"),
            self._place(index),
        )
        if self.bore.value:
            stress = axle_strength.bending(moment, self.bore, d, self.bore)
            at_bore = sheet.step(f"{name}.bore_stress", "σ_0", stress, "MPa", "Stress at its bore")
            self._check(f"{name}.bore", f"bore of segment {index + 1}", at_bore, "bore")

    def _transition(self, number: int) -> None:
        sheet, at, name = self.sheet, self.shape.transitions[number - 1], f"transition_{number}"
        title = f"transition {number}, from segment {at.segment + 1} to {at.neighbour + 1}"
        moment, d = (
            self._moment(name, title, *sorted((at.foot, at.shoulder))),
            self._diameter(at.segment),
        )
        own, other = (
            givens(sheet, self.axle.segments[n], f"axle.segments[{n + 1}].")
            for n in (at.segment, at.neighbour)
        )
        if at.neighbour == self.shape.seat:
            D = next(each for each in sheet.inputs if each.name == "wheel.rings[1].outer_diameter")
        elif self.axle.segments[at.neighbour].hub_diameter:
            D = other("hub_diameter", f"D_h{at.neighbour + 1}")
        else:
            D = self._diameter(at.neighbour)
        if D.value >= 3 * d.value:
            raise InputError(
                f"{D.name}, {d.name}: their ratio is 3 or more, outside the range of the "
                "concentration formula."
            )
        factor = axle_strength.concentration(own("transition_radius", f"r_{at.segment + 1}"), d, D)
        K = sheet.result(f"{name}.factor", "K", factor, "1", f"Concentration factor of {title}")
        stress = sheet.result(
            f"{name}.stress",
            "σ",
            K * axle_strength.bending(moment, d, d, self.bore),
            "MPa",
            f"Stress in transition {number}",
        )
        self._check(name, title, stress, "body")

    def _middle(self) -> None:
        sheet, beam, d = self.sheet, self.beams[0], self._diameter(len(self.axle.segments) - 1)
        sheet.section("Bending in the middle of the axle", "Beam theory")
        moment = resultant(beam.vertical(beam.at.b), beam.horizontal(beam.at.b))
        M = sheet.step("middle_moment", "M", moment, "N*m", "Bending moment")
        sheet.result(
            "middle_bending_stress",
            "σ_m",
            axle_strength.bending(M, d, d, self.bore),
            "MPa",
            "Bending stress in the middle of the axle",
        )


def advise(sheet: Sheet, diameter: float, pressed: bool) -> None:
    """EN 13260, as published examples quote it."""
    least, largest, most_force = (
        *sheet.values(["interference_min", "interference_max"]),
        sheet.values(["press_in_force"]),
    )
    low, high = (
        (0.0010 * diameter, 0.0015 * diameter + 0.06)
        if pressed
        else (0.0009 * diameter, 0.0015 * diameter)
    )
    if least < low or largest > high:
        sheet.cautions.append(
            "Advice only, and unconfirmed: EN 13260 asks for an interference of "
            f"{show(low, 'um')} to {show(high, 'um')}."
        )
    low, high = pressing_band(diameter)
    pressures = sheet.values(["pressure_min", "pressure_max"])
    if most_force and (most_force[0] > high or most_force[0] * pressures[0] < low * pressures[1]):
        sheet.cautions.append(
            "Advice only, and unconfirmed: EN 13260 asks for a final pressing force of "
            f"{show(low, 'kN')} to {show(high, 'kN')}."
        )


def pressing_band(diameter: float) -> tuple[float, float]:
    return 0.85 * 4e3 * diameter, 1.45 * 4e3 * diameter
