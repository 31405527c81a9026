"""Caution against a point that picks half a bore, where the whole was likely meant."""

from collections.abc import Iterator
from contextlib import suppress

from proofstress.cases.part.axes import axes_of
from proofstress.cases.part.mesh_file import Source
from proofstress.cases.part.schema import Part, Selector
from proofstress.cases.part.selection import Picker
from proofstress.errors import InputError
from proofstress.units import listed


def cautions_on_split_faces(case: Part, meshes: Source) -> Iterator[str]:
    picker = Picker(meshes, axes_of(case))
    for key, selector in _selectors(case):
        points = selector.faces_at or (selector.edges_at if picker.mesh.dimension == 2 else None)
        if points and selector.whole is None:
            with suppress(InputError):  # it is raised when the model is declared
                picked = picker.names(selector, key)
                whole = picker.names(selector.model_copy(update={"whole": True}), key)
                if rest := [name for name in whole if name not in picked]:
                    split = next(name for name in picked if rest[0] in picker.faces.whole(name))
                    yield (
                        f"{key} picks {split}, which is only a part of "
                        f"{picker.faces.shape(split).describe(picker.axes.letters)}. Add "
                        f"whole = true to take {listed(rest)} too, or whole = false to leave it so."
                    )


def _selectors(case: Part) -> Iterator[tuple[str, Selector]]:
    tables = {
        **{f"supports[{n}]": each.on for n, each in enumerate(case.supports, 1)},
        **{f"loads[{n}]": each.on for n, each in enumerate(case.loads, 1)},
        **{f"contacts[{n}]": each.on for n, each in enumerate(case.contacts, 1)},
        **{f"probes.{name}": each.on for name, each in case.probes.items()},
    }
    return ((f"{key}.on", selector) for key, selector in tables.items() if selector)
