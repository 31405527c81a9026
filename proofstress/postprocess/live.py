"""What a result that was just made still has in memory: its figures and its fields."""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from proofstress.errors import InputError, suggest
from proofstress.postprocess.findings import FemFindings, HandFindings
from proofstress.postprocess.results import Live, Result


@dataclass(eq=False)
class InMemory(Live):
    hand: HandFindings
    fem: FemFindings | None
    _page: str = ""

    def page(self, result: Result) -> str:
        from proofstress.postprocess import report
        from proofstress.postprocess.report import contents, html

        if not self._page:
            with tempfile.TemporaryDirectory() as name:
                figures = [*self.hand.figures(), *(self.fem.figures() if self.fem else ())]
                drawn = report.illustrate(
                    Path(name), result, [e for e in figures if e.chapter in ("Stress", "Curves")]
                )
                self._page = html.fragment(contents.brief(drawn), Path(name))
        return self._page

    def grid(self, model: str | None) -> Any:
        if not self.fem or not self.fem.fields:
            return super().grid(model)
        if model is not None and model not in self.fem.fields:
            raise InputError(f'model: found "{model}". {suggest(model, self.fem.fields)}')
        import pyvista

        from proofstress.postprocess.vtu import grid

        return pyvista.from_meshio(grid(self.fem.fields[model or next(iter(self.fem.fields))]))
