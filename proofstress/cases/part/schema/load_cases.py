"""Whether the keys that name load cases agree with each other."""

from typing import TYPE_CHECKING

from proofstress.errors import InputError, refuse, suggest

if TYPE_CHECKING:
    from proofstress.cases.part.schema import Part

# Each is kept in memory on the finest mesh, and all their pairs are compared.
_MOST = 50


def check_load_cases(case: "Part") -> None:
    names = case.load_cases
    if len(names) > _MOST:
        raise InputError(f"loads: name {len(names)} load cases, and {_MOST} is the most.")
    taken = {"part", *(name for name, body in case.bodies.items() if body.material)}
    taken |= {n for n, probe in case.probes.items() if probe.limit and "limit" in case.probes}
    for number, load in enumerate(case.loads, 1):
        if twice := taken.intersection(load.case or ()):
            advice = "Other quantities start with that name already. Choose another."
            raise refuse(f"loads[{number}].case", f'"{min(twice)}"', advice)
    for name, probe in case.probes.items():
        for key in ("case", "between"):
            for each in (each for each in getattr(probe, key) or () if each not in names):
                advice = suggest(each, names) if names else "No load has a case."
                raise refuse(f"probes.{name}.{key}", f'"{each}"', advice)
    if case.criteria.stress_range and len(names) < 2:
        raise InputError("criteria.stress_range: needs two load cases. Give the loads a case.")
