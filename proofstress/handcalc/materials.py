"""Named materials. No standard's text was at hand, so every figure here counts as unconfirmed."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class NamedMaterial:
    """Properties as they would be typed in a case, and where they come from."""

    description: str
    source: str
    properties: Mapping[str, str | float]


def _properties(
    modulus: float, poisson: float, density: int, expansion: float, tensile: int, proof: int = 0
) -> dict[str, str | float]:
    properties: dict[str, str | float] = {
        "youngs_modulus": f"{modulus} GPa",
        "poisson_ratio": poisson,
        "density": f"{density} kg/m^3",
        "expansion": f"{expansion}e-6 1/K",
        "tensile_strength": f"{tensile} MPa",
    }
    return properties | ({"yield_strength": f"{proof} MPa"} if proof else {})


_AXLES = (
    "strengths of EN 13261 as published axle calculations quote them; "
    "the other figures are assumed, typical of steel"
)
_THIN = "the strengths hold for thin sections and fall with thickness"

LIBRARY = {
    "EA4T": NamedMaterial(
        "Quenched and tempered axle steel", _AXLES, _properties(210, 0.3, 7850, 11.5, 650, 420)
    ),
    "EA1N": NamedMaterial(
        "Normalised axle steel", _AXLES, _properties(210, 0.3, 7850, 11.5, 550, 320)
    ),
    "S235JR": NamedMaterial(
        "Structural steel",
        f"FreeCAD's material card S235JR, after EN 10025; {_THIN}",
        _properties(210, 0.3, 7800, 11, 360, 235),
    ),
    "S355J2": NamedMaterial(
        "Structural steel",
        f"FreeCAD's material card S355J2G3, after EN 10025; {_THIN}",
        _properties(210, 0.3, 7800, 11, 510, 355),
    ),
    "34CrNiMo6": NamedMaterial(
        "Quenched and tempered steel",
        f"FreeCAD's material card 34CrNiMo6, after EN 10083; {_THIN}",
        _properties(210, 0.3, 7800, 11, 1200, 1000),
    ),
    "EN-GJS-400-15": NamedMaterial(
        "Ductile iron",
        "FreeCAD's material card EN-GJS-400-15, after EN 1563",
        _properties(167, 0.3, 7200, 11, 400, 250),
    ),
    "EN-GJL-250": NamedMaterial(
        "Grey iron, brittle",
        "a brake-disc calculation published by the Czech Technical University in Prague; "
        "the expansion is assumed, and the compressive strength is EN 1561's from memory",
        _properties(110, 0.26, 7200, 11, 250) | {"compressive_strength": "840 MPa"},
    ),
    "6061-T6": NamedMaterial(
        "Wrought aluminium alloy",
        "FreeCAD's material card Aluminum 6061-T6",
        _properties(68.9, 0.33, 2700, 23.6, 310, 276),
    ),
}
