"""What the hand calculation of a press fit assumes, cautions against and leaves out."""

from proofstress.cases.press_fit.host import Host
from proofstress.cases.press_fit.schema import PressFit
from proofstress.cases.press_fit.shape import Shape
from proofstress.handcalc.sheet import Sheet
from proofstress.inputs.unused import flag, is_given

# Diameter over wall, above which a tube may buckle before it yields: Eurocode 3's class 4 for S235.
_THIN_TUBE = 90


def cautions_on(case: PressFit, shape: Shape) -> list[str]:
    cautions = [case.hub.material.caution, case.shaft.material.caution]
    fit = case.fit
    if fit.assembly == "press" and fit.smoothing is None and fit.smoothing_rule == "none":
        cautions.append("No roughness is given, so pressing is taken to cost no interference.")
    brittle = case.hub.material.is_brittle or case.shaft.material.is_brittle
    if brittle and case.criteria.yield_safety > case.criteria.tensile_safety == 1:
        cautions.append(
            "A brittle part takes criteria.tensile_safety, which is 1, not yield_safety."
        )
    if not case.hub.rings:
        cautions.append(
            "The rings in the formulas are assumed: they are derived from hub.profile, with the "
            "same area. Give hub.rings to use your own."
        )
    if shape.seat.touches_elsewhere:
        cautions.append("Hub and shaft also meet away from the seat. No load is carried there.")
    return list(dict.fromkeys(filter(None, cautions)))


def note_what_is_left_out(sheet: Sheet, case: PressFit, shape: Shape, host: Host | None) -> None:
    loads, diameter, bent = case.loads, case.shaft.diameter, bool(host and host.bends_the_shaft)
    heated = loads.warming("hub") or loads.warming("shaft")
    brittle = case.hub.material.is_brittle or case.shaft.material.is_brittle
    is_drawn = case.shaft.profile or case.hub.profile
    left_out = {
        "Fatigue of hub and shaft, and fretting in the seat.": not bent,
        "A notch or a flaw in a brittle part, which can start a crack.": brittle,
        "Strength lost at the temperatures of service.": heated,
        "Ratcheting: what repeated starts, stops and warming take from a yielded fit.": case.yields
        and (heated or case.is_driven),
        "The nut or the plate that retains the hub.": case.cone and case.cone.retained,
        "Buckling of the thin shaft.": 2 * diameter > _THIN_TUBE * (diameter - shape.bore),
        "Buckling of a slender end or a thin web under the loads.": is_drawn
        and (loads.axial_force or loads.torque),
    }
    sheet.not_checked += [sentence for sentence, holds in left_out.items() if holds]
    by_fem = {
        "Stress at fillets and at the seat's edges, and in a web that bends or spins.": (
            not case.yields
        ),
        "What the loads add to the yielded zone, and take from its pressure.": case.yields
        and case.is_driven,
        "The thinner wall at the large end of the cone.": case.cone,
    }
    sheet.left_to_fem += [sentence for sentence, holds in by_fem.items() if holds]
    if loads.bending_moment or bent:
        sheet.left_to_fem.append(
            "What bending does to the seat and the hub: opening, slip and creep."
        )
    if case.fit.assembly == "press" and case.fit.assembly_clearance is not None:
        flag(sheet, "fit.assembly_clearance", "it is for a shrink fit")
    if (
        is_given(loads, "reference_temperature")
        and loads.hub_temperature is loads.shaft_temperature is None
    ):
        flag(sheet, "loads.reference_temperature", "no temperature of service is given")


def assumptions_of(case: PressFit) -> tuple[str, ...]:
    assumptions = [
        "Both parts stay linear elastic, and their properties do not change with temperature.",
        "The formulas take the hub as its first ring and both parts as long as the fit, in plane "
        "stress under even pressure. The outer rings count in the loss at speed, and in the "
        "stress at rest that is checked.",
        "Slip is checked at the least interference, and strength at the largest. Neither check "
        "takes credit for a temperature that helps it.",
    ]
    if case.yields:
        assumptions[:2] = [
            "The hub may yield, and its properties do not change with temperature.",
            "The formulas take the hub as its first ring, in plane stress without hardening, on "
            "an elastic shaft of the same length. The loss at speed is the elastic one.",
        ]
    if case.cone:
        assumptions.append(
            "The formulas take the cone as a cylinder of its mean diameter, and an axial force of "
            "either sign as pulling the hub off."
        )
    if case.shaft.protrusion is None and not case.shaft.profile:
        assumptions.append("The shaft is assumed to stand out by one diameter at each hub face.")
    return tuple(assumptions)
