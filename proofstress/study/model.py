"""What a kind of case declares. The study takes it from there to converged quantities."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from proofstress.inputs.material import Material
from proofstress.inputs.schema import MeshSettings
from proofstress.meshing.series import Meshes
from proofstress.postprocess.readings import Point, Reading
from proofstress.postprocess.surroundings import Surroundings
from proofstress.postprocess.window_log import WindowLog
from proofstress.solvers.continuum import Idealisation
from proofstress.solvers.mortar import RigidPlane
from proofstress.study.directions import Z_AXIS, Axis, Polar
from proofstress.study.loads import Load
from proofstress.study.regions import Region

if TYPE_CHECKING:
    from proofstress.study.solution import Solution, State

# It reads one quantity off one solved mesh, or None if that does not exist there.
Probe = Callable[["Solution"], Reading | None]

# By the id of a probe and the name of a step. The probe is kept, so that no other gets its id.
WindowLogs = dict[tuple[int, str], tuple[Probe, WindowLog]]

Direction = int | Polar | Literal["normal"]  # 0, 1 and 2 are the mesh's x, y and z

LOADED = "loaded"  # the name of the step, where there is only one


@dataclass(frozen=True)
class Support:
    """It holds in every step. Its displacements are added in the steps that it names."""

    on: Region
    directions: Sequence[Direction]
    displacements: Mapping[str, Sequence[float]] = field(default_factory=dict)  # by step
    label: str = ""  # without one, it is not pictured
    key: str = "supports"  # for errors
    axis: Axis | None = None  # of radial, hoop and axial. Without one, each face has its own
    pivot: bool = False  # whether it holds only the region's mean movement
    bed: float = 0.0  # if it is elastic, its traction for each unit of displacement

    @property
    def holds_each_node(self) -> bool:
        return not (self.pivot or self.bed)

    @property
    def is_cartesian(self) -> bool:
        return all(isinstance(each, int) for each in self.directions)


@dataclass(frozen=True)
class Contact:
    """Tractions are given on the first body. A side with no region is the body's whole skin."""

    bodies: Sequence[str]
    on: tuple[Region | None, Region | None] = (None, None)
    plane: RigidPlane | None = None  # instead of a second body
    friction: float = 0.0
    direction: tuple[float, float] | None = None  # of the pressure, if not the surfaces' normal
    on_a_diameter: bool = False  # whether its overlap only makes sense on a round seat
    key: str = "contact"

    @property
    def name(self) -> str:
        """For a sentence."""
        return f"{self.key} ({' on '.join([*self.bodies, 'a rigid plane'][:2])})"


@dataclass(frozen=True)
class Bolt:
    """A body of a solid that a step tightens. After that step, its unstressed length is locked."""

    body: str
    axis: tuple[float, ...] | None = None  # if it is not that of its shank
    key: str = "bolts"


@dataclass(frozen=True)
class Step:
    """Its loads are added to those of the step that it comes `after`, or to the unloaded part.

    So steps make a tree. With friction, the order of the loads matters.
    """

    name: str = LOADED
    loads: Sequence[Load] = ()
    after: str | None = None
    overlaps: Sequence[float] | None = None  # of each contact; None keeps those of before
    friction: bool = True  # whether the contacts' friction acts
    slips_if: Callable[["State"], bool] | None = None  # of the state before. Then it has no state
    preloads: Sequence[float] = ()  # to which it tightens the bolts. No warming may come before


@dataclass(frozen=True)
class Sector:
    """Cyclic symmetry: the region `after` is `before`, turned by `angle` about the axis."""

    before: Region
    after: Region
    angle: float
    axis: Axis = Z_AXIS
    label: str = ""  # without one, it is not pictured
    key: str = "supports"


@dataclass(frozen=True, kw_only=True)
class Model:
    meshes: Meshes
    materials: Mapping[str, Material]  # by body
    steps: Sequence[Step]  # each after the one that it follows
    probes: Mapping[str, Probe]  # by the name of each quantity
    settings: MeshSettings
    idealisation: Idealisation = "solid"
    thickness: float = 1.0  # of a plane model
    supports: Sequence[Support] = ()  # loads that balance need none
    contacts: Sequence[Contact] = ()
    bolts: Sequence[Bolt] = ()
    sector: Sector | None = None
    edge_distance: float = 0.0  # the most that a zone reaches: inf if the wall decides, 0 for none
    waived_edges: Sequence[Point] = ()  # rounded edges of contacts that get a zone all the same
    read_together: Sequence[str] = ()  # steps whose stress is all needed, and shares one fit
    increments: int = 3  # of a step with friction, on the first mesh
    order_if_singular: float = 2.0  # the highest order of convergence, where an edge is singular
    letters: str = "xyz"  # of its coordinates
    title: str | None = None  # of its study, where a case has several
    most_unknowns: int | None = None  # if a mesh costs far more than one solve
    bending: "Model | None" = None  # of a solid of revolution: its side loads, in the same steps
    harmonic: int = 0  # 1 in that model
    surveyed: dict[Hashable, Surroundings] = field(default_factory=dict)  # on the first mesh
    # A copy of the model starts without them, for its loads may differ.
    window_logs: WindowLogs = field(default_factory=dict, init=False)

    def with_steps(self, changed: Callable[[Sequence[Step]], Sequence[Step]]) -> "Model":
        """In each harmonic. What was surveyed for the old ones is forgotten."""
        bending = self.bending and self.bending.with_steps(changed)
        return replace(self, steps=changed(self.steps), bending=bending, surveyed={})

    def restated(self, steps: Sequence[Step]) -> "Model":
        """With the same loads, as they are known on one mesh. It keeps its windows."""
        same = replace(self, steps=steps)
        object.__setattr__(same, "window_logs", self.window_logs)
        return same

    def loads_in(self, name: str) -> list[Load]:
        """Those of a step, after those of the steps that it follows."""
        step = next(each for each in self.steps if each.name == name)
        return [*(self.loads_in(step.after) if step.after else ()), *step.loads]

    @property
    def is_adaptive_solid(self) -> bool:
        """Whether it is a solid whose meshes are fine only where the mesh before asks for that."""
        return self.meshes.adapts and self.idealisation == "solid"
