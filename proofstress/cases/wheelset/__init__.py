"""The kind `wheelset`: a railway axle with both wheels. Its wheel seat is a `press_fit`."""

from dataclasses import dataclass, replace

from proofstress.cases import press_fit
from proofstress.cases.press_fit import schema as fit_keys
from proofstress.cases.press_fit.hand import UNREAD, calculate, check_under_bending
from proofstress.cases.press_fit.host import Host, keyed
from proofstress.cases.press_fit.shape import build as build_seat
from proofstress.cases.wheelset import charts, hand
from proofstress.cases.wheelset.fatigue import Fatigue, advise
from proofstress.cases.wheelset.schema import Strengths, Wheelset
from proofstress.cases.wheelset.shape import AxleShape, build
from proofstress.handcalc.sheet import Sheet
from proofstress.inputs.unused import flag, flag_unread
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, HandFindings

SCHEMA = Wheelset
_UNREAD = UNREAD | {
    "braking.braked_share": 'it is for a brake with torque_share = "standard"',
    "coefficients.torque": 'it is for torque_share = "standard"',
    **{
        f"axle.fatigue_strength.{place}": "the axle has no such place"
        for place in Strengths.model_fields
    },
}


@dataclass(frozen=True)
class WheelsetAnalysis:
    case: Wheelset
    shape: AxleShape
    loads: hand.Loads
    fit: press_fit.PressFitAnalysis

    @property
    def by_hand(self) -> HandFindings:
        seat = self.fit.by_hand
        assumptions = [
            "The axle method is that of EN 13103-1 as published worked examples give it; the "
            "standard's text was not at hand. Either end may be the more loaded one.",
            "The wheel seat carries the torque between the wheels.",
            *seat.assumptions,
        ]
        return replace(
            seat,
            assumptions=assumptions,
            figures=lambda: [
                *charts.by_hand(self.shape, self.loads.beams, self.fit),
                *seat.figures()[1:],
            ],
        )

    def by_fem(self, progress: Progress) -> FemFindings:
        from proofstress.cases.wheelset.study import study

        return study(self.shape, self.loads.beams, self.fit, progress)


def analyse(case: Wheelset) -> WheelsetAnalysis:
    shape, sheet = build(case), Sheet()
    keys = {"hub.": "wheel.", "shaft.profile": "axle.segments", "shaft.": "axle."}
    keys |= {"shaft.diameter": f"axle.segments[{shape.seat + 1}].diameter"}
    for table, material in (("axle", case.axle.material), ("wheel", case.wheel.material)):
        material.needed(f"{table}.material", "density", "vehicle.speed")
    diameter = case.axle.segments[shape.seat].diameter
    shaft = fit_keys.Shaft.model_construct(
        diameter=diameter, profile=shape.profile(), material=case.axle.material
    )
    seat_case = fit_keys.PressFit.model_construct(
        kind="press-fit",
        shaft=shaft,
        hub=case.wheel,
        fit=case.fit,
        criteria=case.criteria,
        mesh=case.mesh,
    )
    with keyed(keys):
        seat = build_seat(seat_case)
    loads = hand.loads(sheet, case, 2 * seat.seat.hub.polygon.bounds[2])
    service = fit_keys.Loads.model_construct(
        torque=loads.seat_torque.value, speed=loads.speed.value
    )
    seat_case = seat_case.model_copy(update={"loads": service})
    with keyed(keys):
        fit = calculate(
            seat_case, seat, Host(sheet, loads.seat_torque, loads.speed, keys, bends_the_shaft=True)
        )
    hand.slip_under_rail_forces(sheet, fit.joint, loads.beams)
    sides = [f"{hand.side_name(beam, wheel)}." for beam in loads.beams for wheel in (1, 2)]
    check_under_bending(sheet, fit.joint, sheet.steps["wheel_torque"], sides)
    Fatigue(sheet, shape, loads.beams).write()
    advise(sheet, diameter, case.fit.assembly == "press")
    sheet.left_to_fem.append("The wheel's web under the rail's forces.")
    sheet.not_checked.append("Fatigue of the wheel, and its tread where it meets the rail.")
    if any(each.role == "seat" for each in case.axle.segments):
        sheet.not_checked.append("The fits of discs and gears.")
    flag_unread(sheet, case, _UNREAD)
    if case.axle.gear and case.axle.fatigue_safety:
        flag(sheet, "axle.gear", "axle.fatigue_safety replaces the default that it raises")
    return WheelsetAnalysis(
        case, shape, loads, press_fit.PressFitAnalysis(seat.fill_defaults(seat_case), seat, fit)
    )
