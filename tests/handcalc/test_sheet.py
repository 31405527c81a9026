"""The sheet prints what it computed: its text, read back by Python, gives its values and units."""

import math
import re

import pytest
from support import example

from proofstress import units
from proofstress.cases import bundled
from proofstress.cases.kinds import analyse
from proofstress.handcalc import slab
from proofstress.handcalc.expression import Variable
from proofstress.handcalc.notation import Notation, write


class InInternalUnits(Notation):
    def number(self, digits, unit):
        return repr(float(digits) * units.size_of(unit))


def read_back(formula):
    text = write(formula, InInternalUnits(), numbers=True)
    text = re.sub("[·^π]", lambda sign: {"·": "*", "^": "**", "π": "pi"}[sign[0]], text)
    return eval(
        text,
        vars(math)
        | {"ln": math.log, "surface": slab.greatest_surface, "excess": slab.greatest_excess},
    )


@pytest.mark.parametrize("name", bundled.examples())
def test_printed_formulas_give_their_values(name):
    for step in analyse(example(name)).by_hand.sheet.steps.values():
        if step.formula is not None:
            # Figures are printed to five digits, and a difference can lose two of them.
            assert read_back(step.formula) == pytest.approx(step.value, rel=5e-3), step.name


def test_brackets_stand_where_they_are_needed():
    a, b, c = (
        Variable(name, name, "", "1", value) for name, value in zip("abc", (2, -3, 5), strict=True)
    )
    assert write(a - (b - c), Notation()) == "a - (b - c)"
    assert write(a / (b * c), Notation()) == "a / (b c)"
    assert write((a + b) ** 2 * c, Notation()) == "(a + b)^2 c"
    assert write(a * b**2, Notation(), numbers=True) == "2 · (-3)^2"
