"""The ways in which gmsh can be asked for a mesh, and which to try after a fault."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from proofstress.meshing.faults import Fault, Trouble
from proofstress.meshing.sizing import Refinement, Sizing, clouds

FRONTAL, MESH_ADAPT, PLANE_DELAUNAY = 6, 1, 5  # gmsh's algorithms for faces: the best, the surest
HXT, DELAUNAY = 10, 1  # and for bodies: the quicker, and the one that copes with uneven facets
_NEXT_FOR_FACE = {FRONTAL: MESH_ADAPT, MESH_ADAPT: PLANE_DELAUNAY, PLANE_DELAUNAY: FRONTAL}
_NUDGE = 0.93  # on all sizes: it moves every node, and costs a quarter more cells
_FINER = 0.4  # on the size at a fault: a chord then strays a sixth as far from its arc


@dataclass(frozen=True, eq=False)
class Recipe:
    for_bodies: int = HXT
    for_faces: Mapping[int, int] = field(default_factory=dict)  # where it is not FRONTAL
    patches: tuple[Refinement, ...] = ()  # finer elements at faults
    factor: float = 1.0
    faults: tuple[Trouble, ...] = ()  # that led to it

    def applied(self, sizing: Sizing) -> Sizing:
        sizing = replace(sizing, refinements=[*sizing.refinements, *self.patches])
        return sizing if self.factor == 1 else sizing.scaled(self.factor)

    def after(self, fault: Fault) -> "Recipe":
        """The remedy that changes least comes first. A trouble that returns gets a stronger one."""
        again = self.faults.count(fault.trouble)
        recipe = replace(self, faults=(*self.faults, fault.trouble))
        if fault.trouble is Trouble.FACE:
            if fault.faces and (not again or not self.for_faces.keys() >= {*fault.faces}):
                return recipe._other_faces(fault)
            return recipe._other_faces(fault)._patched(fault)._nudged()
        if fault.trouble in (Trouble.CROSSING, Trouble.FLATTENED):
            return recipe._patched(fault)
        if fault.trouble is Trouble.CRUMPLED:
            is_tried = self.for_faces.keys() >= {*fault.faces}
            return recipe._patched(fault) if is_tried else recipe._other_faces(fault)
        if fault.trouble is Trouble.CELLS:  # few and local, so the facets there are to blame
            recipe = replace(recipe, for_bodies=DELAUNAY)
            if again % 2:
                return (recipe._nudged() if again > 1 else recipe)._patched(fault)
            return recipe._other_faces(fault)
        recipe = replace(recipe, for_bodies=HXT + DELAUNAY - self.for_bodies)
        return recipe._nudged() if again else recipe

    def _other_faces(self, fault: Fault) -> "Recipe":
        changed = {face: _NEXT_FOR_FACE[self.for_faces.get(face, FRONTAL)] for face in fault.faces}
        return replace(self, for_faces={**self.for_faces, **changed})

    def _patched(self, fault: Fault) -> "Recipe":
        real = fault.sizes > 0
        wider = (
            replace(each, reach=each.size / _FINER)  # over the whole of the old element
            for each in clouds(fault.places[real], _FINER * fault.sizes[real])
        )
        return replace(self, patches=(*self.patches, *wider))

    def _nudged(self) -> "Recipe":
        return replace(self, factor=_NUDGE * self.factor)
