"""The check of a brittle material in compression, which its check in tension cannot see."""

from collections.abc import Sequence

from proofstress.handcalc.expression import Variable
from proofstress.handcalc.sheet import Criterion, Sheet
from proofstress.inputs.material import Material


def check_compression(
    sheet: Sheet,
    name: str,
    demands: Sequence[str],
    material: tuple[str, Material],
    safety: Variable,
    title: str,
    subscript: str = "",
) -> None:
    """Write the check `name` into the sheet's last section, if the material is brittle.

    `demands` name the greatest compression, of either sign. `material` comes with its key,
    and `title` is the part's, such as "Hub".
    """
    table, brittle = material
    if not brittle.is_brittle:
        return
    limit = brittle.compression_limit(sheet, table, subscript)
    assumed = brittle.compressive_strength is None
    allowed = sheet.step(
        f"{name}_allowed", "σ_c,allowed", limit / safety,
        "MPa", f"{title}, allowed compression", "Assumed from the tensile strength" * assumed,
    )  # fmt: skip
    strength = f"{'assumed ' * assumed}compressive strength"
    label = f"{title}, compression against {strength}, safety {safety.value:g}"
    advice = sheet.rename(f"The limit is assumed: give {table}.compressive_strength.") * assumed
    sheet.criteria.append(
        Criterion(
            name, label, tuple(demands), (allowed.name,), when_failed=advice, either_sign=True
        )
    )
