"""Forces and moments on a railway axle, after EN 13103-1 as published worked examples give it.

y runs from the more loaded journal. A positive vertical moment stretches the top of the axle.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from proofstress.handcalc.expression import Expression, Term, Variable, as_expression, sqrt
from proofstress.handcalc.sheet import Sheet

METHOD = "EN 13103-1, as published worked examples give it"
Force = tuple[Expression, Expression, int]  # its place, its size, and +1 or -1 for its sense


@dataclass(frozen=True)
class Layout:
    b: Variable  # half the journal spacing
    s: Variable  # half the wheel spacing
    R: Variable
    first_wheel: Variable  # y
    second_wheel: Variable


@dataclass(frozen=True)
class Curving:
    """The forces of the vehicle in a curve."""

    P1: Variable
    P2: Variable
    Y1: Variable
    Y2: Variable
    vertical: Sequence[Force]  # downwards is positive


@dataclass(frozen=True)
class Drive:
    """What braking or traction adds."""

    name: str
    torque: Variable
    vertical: Sequence[Force] = ()
    horizontal: Sequence[Force] = ()
    along_the_rails: Sequence[Variable] = ()  # on the wheels


def layout(sheet: Sheet, journals: Variable, wheels: Variable, diameter: Variable) -> Layout:
    sheet.section("Layout of the wheelset", METHOD)
    b = sheet.step("half_journal_spacing", "b", journals / 2, "mm", "Half the journal spacing")
    s = sheet.step("half_wheel_spacing", "s", wheels / 2, "mm", "Half the wheel spacing")
    R = sheet.step("wheel_radius", "R", diameter / 2, "mm", "Wheel radius")
    first = sheet.step("wheel_place_1", "y_1", b - s, "mm", "Place of the first wheel")
    return Layout(
        b, s, R, first, sheet.step("wheel_place_2", "y_2", b + s, "mm", "Place of the second wheel")
    )


def curving(
    sheet: Sheet,
    at: Layout,
    W: Variable,
    h: Variable,
    factors: Sequence[Variable],
    masses: Sequence[tuple[Variable, Variable]],
) -> Curving:
    """`masses` holds the place and the weight of each between the wheels."""
    b, s, R, (mean, roll, outer, inner) = at.b, at.s, at.R, factors
    P1 = sheet.result(
        "journal_force_1", "P_1", (mean + roll * h / b) * W, "N", "Force on the first journal"
    )
    P2 = sheet.result(
        "journal_force_2", "P_2", (mean - roll * h / b) * W, "N", "Force on the second journal"
    )
    Y1 = sheet.result("lateral_force_1", "Y_1", outer * W, "N", "Lateral force on the first wheel")
    Y2 = sheet.result("lateral_force_2", "Y_2", inner * W, "N", "Lateral force on the second wheel")
    H = sheet.step("journal_thrust", "H", Y1 - Y2, "N", "Thrust on the journals")
    first, second = P1 * (b + s) - P2 * (b - s) + H * R, P2 * (b + s) - P1 * (b - s) - H * R
    for y, weight in masses:
        first, second = (
            first + weight * (at.second_wheel - y),
            second + weight * (y - at.first_wheel),
        )
    Q1 = sheet.result(
        "wheel_force_1", "Q_1", first / (2 * s), "N", "Vertical force on the first wheel"
    )
    Q2 = sheet.result(
        "wheel_force_2", "Q_2", second / (2 * s), "N", "Vertical force on the second wheel"
    )
    on_journals = (as_expression(0), P1, 1), (2 * b, P2, 1)
    on_wheels = (at.first_wheel, Q1, -1), (at.second_wheel, Q2, -1)
    return Curving(P1, P2, Y1, Y2, [*on_journals, *on_wheels, *((y, F, 1) for y, F in masses)])


def by_journal_ratio(at: Layout, loads: Curving, F: Variable) -> Expression:
    return F * at.R * (1 - loads.P2 / loads.P1)


def at_the_rails(sheet: Sheet, at: Layout, name: str, F: Variable, torque: Variable) -> Drive:
    """A motor that brakes or pulls with the force F."""
    b, s, mark = at.b, at.s, name[0]
    F2 = sheet.step(
        f"{name}.rail_force_2", f"F_2{mark}", torque / at.R, "N", "Along the rail, second wheel"
    )
    F1 = sheet.step(
        f"{name}.rail_force_1", f"F_1{mark}", F - F2, "N", "Along the rail, first wheel"
    )
    H1 = sheet.step(
        f"{name}.journal_force_1", f"X_1{mark}", (F1 * (b + s) + F2 * (b - s)) / (2 * b),
        "N", "Along the rail, first journal",
    )  # fmt: skip
    H2 = sheet.step(
        f"{name}.journal_force_2", f"X_2{mark}", F - H1, "N", "Along the rail, second journal"
    )
    forces = (
        (as_expression(0), H1, 1),
        (at.first_wheel, F1, -1),
        (at.second_wheel, F2, -1),
        (2 * b, H2, 1),
    )
    return Drive(name, torque, horizontal=forces, along_the_rails=(F1, F2))


def on_discs(
    sheet: Sheet, at: Layout, rubbing: Variable, F: Variable, spacing: Variable, torque: Variable
) -> Drive:
    """Two discs, each with the friction force `rubbing`, that brake with the force F."""
    ends = as_expression(0), 2 * at.b
    first = sheet.step("disc_place_1", "y_d1", at.b - spacing / 2, "mm", "Place of the first disc")
    second = sheet.step(
        "disc_place_2", "y_d2", at.b + spacing / 2, "mm", "Place of the second disc"
    )
    each = sheet.step("braking.rail_force", "F_w", F / 2, "N", "Along the rail, each wheel")
    vertical = [*((y, rubbing, 1) for y in ends), (first, rubbing, -1), (second, rubbing, -1)]
    horizontal = [
        *((y, each, 1) for y in ends),
        (at.first_wheel, each, -1),
        (at.second_wheel, each, -1),
    ]
    return Drive("braking", torque, vertical, horizontal, (each,))


@dataclass(frozen=True)
class Beam:
    """One load case. Moments are summed from the nearer end; a wheel's own plane counts as
    inside."""

    at: Layout
    loads: Curving
    drive: Drive

    def _is_inside(self, y: float) -> bool:
        return abs(y - self.at.b.value) <= self.at.s.value + 1e-9

    def _summed(self, forces: Sequence[Force], y: Expression) -> Term:
        here, total = y.evaluate({}), None
        from_first = here <= self.at.b.value + 1e-9
        for place, force, sense in forces:
            if (place.evaluate({}) - here) * (1 if from_first else -1) < -1e-9:
                arm = place - y if not from_first else y - place if place.evaluate({}) else y
                term = force * arm
                total = (
                    (term if sense > 0 else -term)
                    if total is None
                    else total + term
                    if sense > 0
                    else total - term
                )
        return 0.0 if total is None else total

    def vertical(self, y: Expression) -> Expression:
        moment = self._summed([*self.loads.vertical, *self.drive.vertical], y)
        if self._is_inside(here := y.evaluate({})):
            moment += (
                self.loads.Y1 if here <= self.at.b.value + 1e-9 else self.loads.Y2
            ) * self.at.R
        return as_expression(moment)

    def horizontal(self, y: Expression) -> Expression:
        return as_expression(self._summed(self.drive.horizontal, y))

    def torque(self, y: Expression) -> Expression:
        return self.drive.torque if self._is_inside(y.evaluate({})) else as_expression(0)

    def moments(self, y: float) -> tuple[float, ...]:
        """Vertical, horizontal and torque."""
        return tuple(
            each(as_expression(y)).evaluate({})
            for each in (self.vertical, self.horizontal, self.torque)
        )

    @property
    def places(self) -> list[float]:
        """Where the moments have a kink or a step."""
        forces = (*self.loads.vertical, *self.drive.vertical, *self.drive.horizontal)
        return sorted({place.evaluate({}) for place, _, _ in forces})


def resultant(*moments: Expression) -> Expression:
    first, *others = [each**2 for each in moments if each.evaluate({})] or [as_expression(0)]
    return sqrt(sum(others, first))
