"""Check the weakest section between the seat and the place where each part is loaded."""

from dataclasses import dataclass
from functools import cache

from proofstress.cases.press_fit.shape import Shape
from proofstress.geometry.cuts import Cut, R, Z, cuts
from proofstress.handcalc import nominal
from proofstress.handcalc.expression import Expression, Variable
from proofstress.handcalc.fit_strength import measure_name
from proofstress.handcalc.joint import Joint
from proofstress.handcalc.sheet import Criterion, Sheet
from proofstress.units import show


@dataclass(frozen=True)
class _Loads:
    torque: Variable
    force: Variable
    moment: Variable | None
    pulls_up: bool  # whether a positive force acts towards greater z where it enters


def check(sheet: Sheet, shape: Shape, joint: Joint, name: str, moment: Variable | None) -> None:
    """Of the part `name`, whose allowed stress is on the sheet if it has a strength."""
    seat, is_shaft = shape.seat, name == "shaft"
    loads = _Loads(joint.torque, joint.axial_force, moment, pulls_up=is_shaft)
    allowed = sheet.steps.get(f"{name}_stress_allowed")
    if not allowed or not (moment or joint.torque.value or joint.axial_force.value):
        return
    body, part = (seat.shaft, joint.shaft) if is_shaft else (seat.hub, joint.hub)
    if not (sections := cuts(body, seat.radius, seat.spans, Z if is_shaft else R)):
        sheet.not_checked.append(f"The {name}'s sections: its load enters at the seat itself.")
        return

    def weakest(key: str, measure: nominal.Measure) -> tuple[Variable, Cut]:
        @cache
        def formula(is_plane: bool, entry_beyond: bool) -> Variable:
            """One for all like cuts: to write out each of hundreds would slow a sweep tenfold."""
            any_cut = Cut(is_plane, level=1, low=1, high=2, share=0.5, entry_beyond=entry_beyond)
            return _stress(Sheet(), key, any_cut, loads, measure)

        def stress_in(cut: Cut) -> float:
            sizes = {f"{key}.{name}": value for name, value in _sizes(cut).items()}
            return formula(cut.is_plane, cut.entry_beyond).evaluate(sizes)

        cut = max(sections, key=stress_in)
        return _stress(sheet, key, cut, loads, measure), cut

    stress, cut = weakest(f"{name}_section", measure_name(part))
    sheet.results.append(stress.name)
    label = f"{name.title()}, nominal {measure_name(part)} in its weakest section, at {_place(cut)}"
    sheet.criteria.append(Criterion(f"{name}_section", label, (stress.name,), (allowed.name,)))
    if part.brittle:
        weakest(f"{name}_crushed_section", "compression")


def _place(cut: Cut) -> str:
    return f"{'z' if cut.is_plane else 'r'} = {show(round(cut.level, 2) + 0.0, 'mm')}"


def _sizes(cut: Cut) -> dict[str, float]:
    """By the names of their steps."""
    if cut.is_plane:
        return {"share": cut.share, "outer_diameter": 2 * cut.high, "inner_diameter": 2 * cut.low}
    return {"share": cut.share, "diameter": 2 * cut.level, "width": cut.high - cut.low}


def _stress(sheet: Sheet, key: str, cut: Cut, loads: _Loads, measure: nominal.Measure) -> Variable:
    part = key.partition("_")[0]
    sheet.section(
        f"The {part}'s section of greatest {measure}, at {_place(cut)}",
        "Nominal stress; the seat passes its load on evenly",
    )

    def size(name: str, symbol: str, unit: str, label: str) -> Variable:
        value = round(_sizes(cut)[name], 5)
        return sheet.step(f"{key}.{name}", symbol, value, unit, label, "The outline")

    T: Expression = loads.torque
    F: Expression = loads.force
    M = abs(loads.moment) if loads.moment else 0.0
    if cut.share < 1:
        share = size("share", "ψ", "1", "Share of the load that crosses it")
        T, F, M = share * T, share * F, share * M
    if cut.is_plane:
        D = size("outer_diameter", "D", "mm", "Outer diameter")
        d = size("inner_diameter", "d", "mm", "Inner diameter")
        pull = F if cut.entry_beyond == loads.pulls_up else -F
        names = ("axial", "σ_z"), ("bending", "σ_b"), ("torsion", "τ_t")
        parts = (
            sheet.step(f"{key}.{name}_stress", symbol, formula, "MPa", f"{name.title()} stress")
            for (name, symbol), formula in zip(
                names, nominal.annulus(D, d, T, pull, M), strict=True
            )
        )
        stress = nominal.combined(measure, *parts)
    else:
        D = size("diameter", "D", "mm", "Diameter")
        t = size("width", "t", "mm", "Width")
        shear = sheet.step(
            f"{key}.shear", "τ", nominal.cylinder(D, t, T, F, M), "MPa", "Mean shear"
        )
        stress = nominal.of_shear(measure, shear)
    label = f"Nominal {measure} in the {part}'s weakest section"
    return sheet.step(f"{key}_stress", "σ_nom", stress, "MPa", label)
