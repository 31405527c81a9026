"""A press fit as a piece of another kind of case."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from proofstress.errors import InputError
from proofstress.handcalc.expression import Variable
from proofstress.handcalc.sheet import Sheet


def renamed(text: str, keys: Mapping[str, str]) -> str:
    """With the host's keys for the press fit's."""
    pattern = "|".join(map(re.escape, sorted(keys, key=len, reverse=True)))
    return re.sub(rf"(?<![\w.])({pattern})", lambda found: keys[found[0]], text) if keys else text


@contextmanager
def keyed(keys: Mapping[str, str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(renamed(str(error), keys)) from None


@dataclass(frozen=True)
class Host:
    """The sheet to go on with, and the steps on it that load the seat."""

    sheet: Sheet
    torque: Variable
    speed: Variable
    keys: Mapping[str, str]
    bends_the_shaft: bool = False  # whether it checks each section of the shaft, and its fatigue
