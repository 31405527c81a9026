"""Copy the keys of a case onto a calculation sheet."""

from collections.abc import Callable

from pydantic import BaseModel

from proofstress.handcalc.expression import Variable
from proofstress.handcalc.sheet import Sheet
from proofstress.inputs.validation import measure_of


def givens(sheet: Sheet, case: BaseModel, prefix: str = "") -> Callable[[str, str], Variable]:
    """A function from a dotted key and its symbol to the input. Unit and label are the schema's."""

    def given(key: str, symbol: str) -> Variable:
        *tables, name = key.split(".")
        table = case
        for each in tables:
            table = getattr(table, each)
        field = type(table).model_fields[name]
        measure, label = measure_of(field), " ".join((field.description or name).split())
        unit = measure.unit.replace("GPa", "MPa") if measure else "1"
        label = label.split(". ")[0].removesuffix(".")
        return sheet.given(prefix + key, symbol, float(getattr(table, name)), unit, label)

    return given


def gravity(sheet: Sheet) -> Variable:
    return sheet.given("gravity", "g", 9810.0, "m/s^2", "Acceleration of gravity")
