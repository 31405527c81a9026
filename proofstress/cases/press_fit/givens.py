"""Write the inputs of a press fit onto a calculation sheet."""

from proofstress.cases.press_fit.host import Host
from proofstress.cases.press_fit.schema import PressFit
from proofstress.cases.press_fit.shape import Shape
from proofstress.errors import refuse
from proofstress.handcalc import interference
from proofstress.handcalc.cones import Cone
from proofstress.handcalc.expression import Term, Variable
from proofstress.handcalc.joint import HubRing, Joint, Part
from proofstress.handcalc.sheet import Sheet
from proofstress.inputs.material import Material

_LARGEST_STRAIN = 0.02  # interference over diameter


def given_joint(sheet: Sheet, case: PressFit, shape: Shape, host: Host | None) -> Joint:
    given, fit, loads = sheet.given, case.fit, case.loads
    rings = (
        HubRing(
            given(
                f"hub.rings[{i}].outer_diameter",
                f"D_{i}",
                ring.outer_diameter,
                "mm",
                f"Ring {i}, outer diameter",
            ),
            given(f"hub.rings[{i}].width", f"t_{i}", ring.width, "mm", f"Ring {i}, width"),
        )
        for i, ring in enumerate(shape.rings, 1)
    )
    return Joint(
        diameter=given("shaft.diameter", "d", case.shaft.diameter, "mm", "Seat diameter"),
        bore=given("shaft.bore", "d_0", shape.bore, "mm", "Bore of the shaft"),
        length=given("fit.length", "L", shape.seat.length, "mm", "Length of the fit"),
        rings=tuple(rings),
        hub=_part(sheet, case, "hub", case.hub.material),
        shaft=_part(sheet, case, "shaft", case.shaft.material),
        friction=given("fit.friction", "μ", fit.friction, "1", "Friction in the seat"),
        slip_safety=given("fit.slip_safety", "k", fit.slip_safety, "1", "Safety against slip"),
        torque=host.torque if host else given("loads.torque", "T", loads.torque, "N*m", "Torque"),
        axial_force=given("loads.axial_force", "F_a", loads.axial_force, "N", "Axial force"),
        speed=host.speed
        if host
        else given("loads.speed", "ω", loads.speed, "rad/s", "Speed of rotation"),
    )


def _part(sheet: Sheet, case: PressFit, name: str, material: Material) -> Part:
    def given(key: str, symbol: str, value: float, unit: str, label: str) -> Variable:
        return sheet.given(key, f"{symbol}{name[0]}", value, unit, f"{label} of the {name}")

    def optional(key: str, symbol: str, unit: str, label: str) -> Variable | None:
        value = getattr(material, key)
        return (
            None if value is None else given(f"{name}.material.{key}", symbol, value, unit, label)
        )

    limit = "tensile" if material.is_brittle else "yield"
    safety, warming = getattr(case.criteria, f"{limit}_safety"), case.loads.warming(name)
    table = f"{name}.material"
    return Part(
        modulus=given(
            f"{table}.youngs_modulus", "E_", material.youngs_modulus, "MPa", "Young's modulus"
        ),
        poisson=given(
            f"{table}.poisson_ratio", "ν_", material.poisson_ratio, "1", "Poisson's ratio"
        ),
        density=optional("density", "ρ_", "kg/m^3", "Density"),
        expansion=optional("expansion", "α_", "1/K", "Thermal expansion"),
        warming=given(f"loads.{name}_temperature", "ΔT_", warming, "K", "Warming")
        if warming
        else None,
        strength=optional(f"{limit}_strength", "R_", "MPa", f"{limit.title()} strength"),
        safety=given(f"criteria.{limit}_safety", "S_", safety, "1", "Safety on the strength")
        if material.strength
        else None,
        brittle=material.is_brittle,
    )


def given_band(sheet: Sheet, case: PressFit, cone: Cone | None) -> tuple[Term, Term]:
    band, one = case.fit.interference_range, case.fit.interference or 0.0
    least, largest = (band.min, band.max) if band else (one, one)
    if cone and case.cone and (push_up := case.cone.push_up) is not None:
        if push_up > (most := _LARGEST_STRAIN * case.shaft.diameter / case.cone.taper):
            advice = f"That stretches the hub by over {100 * _LARGEST_STRAIN:g} %."
            raise refuse("cone.push_up", f"{push_up:g} mm", f"{advice} Type at most {most:g} mm.")
        return cone.band(sheet, push_up)
    if largest > _LARGEST_STRAIN * case.shaft.diameter:
        key = "fit.interference_range.max" if band else "fit.interference"
        advice = (
            f"That is over {100 * _LARGEST_STRAIN:g} % of shaft.diameter, past what linear "
            'elasticity describes. Is the unit right? Example: "150 um".'
        )
        raise refuse(key, f"{largest:g} mm", advice)
    return interference.given_band(sheet, least, largest)
