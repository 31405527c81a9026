"""Foresee from the meshes so far whether the next can be solved within the time limit."""

from dataclasses import dataclass, field

from proofstress import watch

# Of the time that is foreseen. Small meshes cost more for each unknown than large ones, and a
# machine may become less busy, so only a mesh that would need twice the time left is not begun.
_BENEFIT_OF_DOUBT = 0.5
_TELLING = 2  # solves: the first alone may have loaded or compiled the kernels


@dataclass
class Forecast:
    _rates: list[float] = field(default_factory=list)  # seconds for each unknown

    def note(self, unknowns: int, seconds: float) -> None:
        self._rates.append(seconds / unknowns)

    def require_time_for(self, unknowns: int) -> None:
        run = watch.current()
        run.check()
        if len(self._rates) < _TELLING:
            return
        if _BENEFIT_OF_DOUBT * min(self._rates) * unknowns > run.left:
            raise watch.Stopped(
                f"the time limit of {run.limit:g} s left too little for a mesh of "
                f"{float(f'{unknowns:.2g}'):,.0f} unknowns"
            )
