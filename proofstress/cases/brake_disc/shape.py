"""From a disc's dimensions to its geometry. Whatever cannot exist is refused here."""

import math
from dataclasses import replace

from proofstress.cases.bolted_joint.hand import pitch
from proofstress.cases.brake_disc.schema import BrakeDisc
from proofstress.errors import InputError, refuse, require
from proofstress.geometry.disc import Bar, Disc, Pin
from proofstress.units import figure

_CLEAR = 1.5  # mm: the least gap that can be cast, and meshed


def build(case: BrakeDisc) -> Disc:
    disc, bolts = case.disc, case.bolts
    require(
        "The cheeks leave no gap",
        "2 × disc.cheek_thickness",
        2 * disc.cheek_thickness,
        "disc.width",
        disc.width,
        4 * _CLEAR,
    )
    require(
        "The band has no width",
        "disc.inner_diameter",
        disc.inner_diameter,
        "disc.outer_diameter",
        disc.outer_diameter,
        40,
    )
    require(
        "The disc is larger than the wheel",
        "disc.outer_diameter",
        disc.outer_diameter,
        "vehicle.wheel_diameter",
        case.vehicle.wheel_diameter,
    )
    require(
        "The bolts break into the cheeks",
        "bolts.circle_diameter + bolts.hole_diameter",
        bolts.circle_diameter + bolts.hole_diameter,
        "disc.inner_diameter",
        disc.inner_diameter,
    )
    if bolts.count < 3:
        raise refuse("bolts.count", str(bolts.count), "A disc needs at least 3.")
    inner, outer, back = (
        disc.inner_diameter / 2,
        disc.outer_diameter / 2,
        disc.width / 2 - disc.cheek_thickness,
    )
    width = disc.lugs.width or min(
        2.4 * bolts.hole_diameter, 0.8 * pitch(bolts), 0.8 * bolts.circle_diameter
    )
    thickness = disc.lugs.thickness or 1.1 * back
    require(
        "The lugs have no room for their holes",
        "bolts.hole_diameter",
        bolts.hole_diameter,
        "disc.lugs.width",
        width,
        2,
    )
    require(
        "The lugs overlap",
        "disc.lugs.width",
        width,
        "the pitch of bolts.count on bolts.circle_diameter",
        pitch(bolts),
        2 * _CLEAR,
    )
    require(
        "The lugs are thicker than the gap",
        "disc.lugs.thickness",
        thickness,
        "disc.width − 2 × disc.cheek_thickness",
        2 * back,
        _CLEAR,
    )
    margin = max(0.03 * (outer - inner), _CLEAR)
    foot = Bar(inner + margin, inner + margin + 0.18 * (outer - inner), 0.0, width, back)
    lug = Bar(bolts.circle_diameter / 2, foot.end, 0.0, width, thickness / 2)
    plain = Disc(
        inner, outer, (back, disc.width / 2), bolts.count, (), (foot,), lug, bolts.hole_diameter / 2
    )
    if (disc.cooling.count or 0) % bolts.count:
        raise refuse(
            "disc.cooling.count",
            str(disc.cooling.count),
            f"Type a multiple of bolts.count, {bolts.count}.",
        )
    return (
        _with_pins(case, plain) if disc.cooling.type == "pins" else _with_ribs(case, plain, margin)
    )


def _solid_area(case: BrakeDisc, disc: Disc) -> float:
    return case.disc.cooling.fill * disc.angle * (disc.outer**2 - disc.inner**2) / 2


def _angles(disc: Disc, count: int) -> list[float]:
    return [disc.angle * (2 * n + 1 - count) / (2 * count) for n in range(count)]


def _with_pins(case: BrakeDisc, disc: Disc) -> Disc:
    cooling, band, (foot,) = case.disc.cooling, disc.outer - disc.inner, disc.bars
    spacing = 2 * disc.heights[0] / 3 * math.sqrt(math.pi / 4 / cooling.fill)
    rows = cooling.rows or min(max(round(band / spacing), 1), 8)
    radii = [disc.inner + (n + 0.5) * band / rows for n in range(rows)]
    counts = [
        (cooling.count or 0) // disc.sectors or max(1, round(r * disc.angle * rows / band))
        for r in radii
    ]
    diameter = math.sqrt(4 / math.pi * _solid_area(case, disc) / sum(counts))
    room = min(
        band / rows,
        *(2 * r * math.sin(disc.angle / n / 2) for r, n in zip(radii, counts, strict=True)),
    )
    if diameter + _CLEAR > room:
        most = math.floor(100 * cooling.fill * ((room - _CLEAR) / diameter) ** 2) / 100
        raise InputError(
            f"disc.cooling.fill: the pins overlap. They would be {diameter:.3g} mm thick and "
            f"{room:.3g} mm "
            f"apart. Type at most {most:g}, or change disc.cooling.rows and disc.cooling.count."
        )
    pins = [
        Pin(r, angle, diameter)
        for r, n in zip(radii, counts, strict=True)
        for angle in _angles(disc, n)
    ]

    def clears(pin: Pin) -> bool:
        x, y = pin.radius * math.cos(pin.angle), pin.radius * math.sin(pin.angle)
        return (
            math.hypot(max(x - foot.end, 0), max(abs(y) - foot.width / 2, 0))
            > diameter / 2 + _CLEAR
        )

    return replace(disc, pins=tuple(filter(clears, pins)))


def _with_ribs(case: BrakeDisc, disc: Disc, margin: float) -> Disc:
    cooling, (foot,) = case.disc.cooling, disc.bars
    if cooling.rows:
        raise InputError("disc.cooling.rows: is for pins. Remove it.")
    count = (cooling.count or 0) // disc.sectors or max(1, round(36 / disc.sectors))
    start, end = foot.start, disc.outer - margin
    thickness = _solid_area(case, disc) / count / (end - start)
    room = 2 * start * math.tan(disc.angle / count / 2)
    if thickness + _CLEAR > room:
        most = math.floor(100 * cooling.fill * (room - _CLEAR) / thickness) / 100
        raise InputError(
            f"disc.cooling.fill: the ribs overlap at their inner ends. Type at most {most:g}."
        )
    end = math.sqrt(end**2 - thickness**2 / 4)

    def rib(angle: float) -> Bar:
        beside = start * abs(math.sin(angle)) - thickness / 2 > foot.width / 2 + _CLEAR
        return Bar(
            start if beside or not angle else math.hypot(foot.end, foot.width / 2) + _CLEAR,
            end,
            angle,
            thickness,
            foot.height,
        )

    return replace(disc, bars=(foot, *map(rib, _angles(disc, count))))


def described(case: BrakeDisc, disc: Disc) -> str:
    if case.disc.cooling.type == "pins":
        joined = f"{len(disc.pins) * disc.sectors} pins" + "".join(
            f" of Ø{figure(each.diameter, 3)} mm" for each in disc.pins[:1]
        )
    else:
        joined = (
            f"{(len(disc.bars) - 1) * disc.sectors} ribs {figure(disc.bars[-1].width, 3)} mm thick"
        )
    return (
        f"The disc has {joined}, and {disc.sectors} lugs of {figure(disc.lug.width, 3)} × "
        f"{figure(2 * disc.lug.height, 3)} mm on feet between the cheeks, all without fillets. "
        "What the case does not give of this is assumed."
    )
