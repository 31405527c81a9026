"""The list of kinds. A new kind is a module with `SCHEMA` and `analyse`, and a line here."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, Protocol

from proofstress.errors import InputError, refuse, suggest
from proofstress.inputs.schema import Case, as_typed
from proofstress.inputs.validation import validate
from proofstress.postprocess.findings import FemFindings, HandFindings
from proofstress.postprocess.ladder import Progress

MODULES = {
    "press-fit": "proofstress.cases.press_fit",
    "caliper": "proofstress.cases.caliper",
    "hydraulic-brake": "proofstress.cases.hydraulic_brake",
}


class Analysis(Protocol):
    """A case that has been checked and calculated by hand."""

    @property
    def case(self) -> Case: ...

    @property
    def by_hand(self) -> HandFindings: ...

    def by_fem(self, progress: Progress) -> FemFindings | None:
        """None if there is nothing to solve. Import solvers only in here: they are slow to load."""


def schema(kind: str) -> type[Case]:
    found: type[Case] = import_module(MODULES[kind]).SCHEMA
    return found


def analyse(typed: Mapping[str, Any]) -> Analysis:
    """Check a case of any kind and do its hand calculation."""
    if "kind" not in typed:
        raise InputError(f'kind: is missing. Start the case with kind = "{next(iter(MODULES))}".')
    kind = typed["kind"]
    if not isinstance(kind, str) or kind not in MODULES:
        raise refuse("kind", as_typed(kind), suggest(str(kind), MODULES))
    analysis: Analysis = import_module(MODULES[kind]).analyse(validate(schema(kind), typed))
    return analysis
