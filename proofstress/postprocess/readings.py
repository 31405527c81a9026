"""Read quantities off one solved mesh. Each reading says where the next mesh should be finer."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats, Indices
from proofstress.meshing.mesh import shape_values
from proofstress.postprocess import slices
from proofstress.postprocess.fields import Field, StressMeasure, von_mises
from proofstress.postprocess.locate import Located
from proofstress.postprocess.recovery import recover
from proofstress.postprocess.suspects import Zone
from proofstress.solvers.continuum import Continuum, rule, scatter

_ROUGHNESS = 0.02  # of a stress: how far raw and recovered may differ there on the first mesh
_HOT = 0.88  # of a peak: what may overtake it on a finer mesh
_WARM = 0.5  # likewise beside a zone, where coarse elements misread by a third either way
_FELT = 0.3  # of the peak: a sharp corner that reads less is left out, and not made the peak
_SMALL = 0.25  # of the stress nearby: a smaller one is held to the tolerance of that size


@dataclass(frozen=True, eq=False)
class Focus:
    """Element sizes that the first mesh should have had at some points."""

    points: Floats
    sizes: Floats
    present: Floats  # the sizes that this mesh has there


@dataclass(frozen=True, eq=False)
class Reading:
    value: float
    least_scale: float = 0.0
    location: tuple[float, ...] | None = None
    focus: Sequence[Focus] = ()
    zone: Zone | None = None  # if it sits on one
    regular: "Reading | None" = None  # the greatest at a distance from every zone
    note: str = ""
    resolution: float = 0.0  # the least error that this mesh can claim
    highest_order: float = 2.0  # that its convergence can have


@dataclass(frozen=True, eq=False)
class State:
    """One equilibrium. Stress within `edge_distance` of a zone does not count as regular."""

    continuum: Continuum
    displacement: Floats
    zones: Sequence[Zone]
    edge_distance: float
    free_strain: Floats | None = None

    @cached_property
    def _recovered(self) -> tuple[Field, Indices, Floats]:
        mesh, origin = self.continuum.mesh.apart()
        raw = self.continuum.stress(self.displacement, self.free_strain)
        stress = recover(mesh, self.continuum.sample_points, raw)
        raw -= shape_values(self.continuum.sampling[0]) @ stress[mesh.cells]
        of_cells = np.sqrt(np.einsum("cqs,cqs->c", raw, raw) / raw.shape[1])
        shares = np.repeat(of_cells, mesh.cells.shape[1])
        roughness = scatter(shares, mesh.cells, len(stress))[:, 0] / np.bincount(mesh.cells.ravel())
        return Field(mesh, self.displacement[origin], stress), origin, roughness

    @property
    def field(self) -> Field:
        """Its bodies share no nodes, so that stress can jump between them."""
        return self._recovered[0]

    @property
    def origin(self) -> Indices:
        """The mesh's node for each of the field's."""
        return self._recovered[1]

    @property
    def roughness(self) -> Floats:
        """How far the raw stress is from the recovered one, around each of the field's nodes."""
        return self._recovered[2]

    def nodes_of(self, region: Indices) -> Flags:
        """The field's nodes that stand for some of the mesh's."""
        return np.isin(self.origin, region)

    @cached_property
    def clearances(self) -> Floats:
        """From each zone to each of the field's nodes, as far as that matters: (zones, nodes)."""
        mesh = self.field.mesh
        far = self.edge_distance + 2 * float(mesh.node_sizes.max())
        found = [zone.distance(mesh.points, far) for zone in self.zones]
        return np.array(found).reshape(-1, len(mesh.points))

    @cached_property
    def typical_stress(self) -> float:
        """The root mean square over the volume."""
        mesh = self.field.mesh
        squares = (von_mises(self.field.stress) ** 2)[mesh.cells].mean(axis=1)
        return float(np.sqrt(np.average(squares, weights=np.abs(mesh.cell_volumes))))

    def focus(self, nodes: Flags | Indices, stress: float) -> Focus:
        """Roughness goes with the square of the size, which says what size would do."""
        present = self.field.mesh.node_sizes[nodes]
        ratio = _ROUGHNESS * stress / np.maximum(self.roughness[nodes], 1e-9 * stress + 1e-30)
        return Focus(self.field.mesh.points[nodes], present * np.sqrt(ratio + 1e-6), present)

    def zone_at(self, point: Floats, reach: float) -> Zone | None:
        return next((z for z in self.zones if z.distance(point[None], reach)[0] < reach), None)


def tip(point: Floats, size: float) -> Focus:
    """Halve the elements at a point with each mesh, so that a singular stress shows itself."""
    return Focus(point[None], np.zeros(1), np.array([size]))


def regular_peak(
    state: State, measure: StressMeasure, within: Flags | None = None
) -> Reading | None:
    """The greatest stress that is not near a zone, if anything is left."""
    field, distance = state.field, state.edge_distance
    region = np.ones(len(field.stress), dtype=bool) if within is None else within
    beyond = state.clearances.min(axis=0, initial=1e30) - distance
    nodes = np.flatnonzero(region & (beyond >= 0))
    if not len(nodes):
        return None
    rim_points, rim_stress = field.cut(beyond, region)
    points = np.vstack([field.mesh.points[nodes], rim_points])
    values = measure(np.vstack([field.stress[nodes], rim_stress]))
    best = int(np.argmax(values))
    scale = max(abs(values[best]), _SMALL * state.typical_stress)
    lowest = values[best] - (1 - _HOT) * scale
    focus = [state.focus(nodes[values[: len(nodes)] + state.roughness[nodes] >= lowest], scale)]
    rim = rim_points[values[len(nodes) :] >= lowest]
    if len(rim):  # the elements between a hot rim and its zone must be as fine
        warm = rim_points[values[len(nodes) :] >= values[best] - (1 - _WARM) * scale]
        focus += _along_zones(state, rim, warm)
        inside = field.mesh.points[region & (beyond < 0)]
        rim = np.vstack([rim, inside[KDTree(rim).query(inside)[0] < 1.1 * distance]])
    focus.append(Focus(rim, np.full(len(rim), 0.5 * distance), np.zeros(len(rim))))
    left_out = [
        zone.description
        for zone, clearance in zip(state.zones, state.clearances, strict=True)
        if np.any(clearance[region] < distance)
    ]
    note = f"Leaves out {distance:g} mm around {' and '.join(left_out)}." if left_out else ""
    return Reading(float(values[best]), scale, tuple(points[best]), focus, note=note)


def _along_zones(state: State, hot: Floats, warm: Floats) -> list[Focus]:
    """Refine every warm stretch of a zone that is hot somewhere, and its rim on the surface.

    To refine the hot spots alone would chase the noise of coarse elements up and down the edge.
    """
    field, distance, found = state.field, state.edge_distance, []
    on_skin, nodes = state.nodes_of(state.continuum.mesh.skin), KDTree(field.mesh.points)
    for zone, clearance in zip(state.zones, state.clearances, strict=True):
        if zone.distance(hot, 2 * distance).min() < 1.5 * distance:
            points = np.vstack([zone.points, field.cut(clearance - distance, on_skin)[0]])
            reach = 1.5 * distance + field.mesh.node_sizes[nodes.query(points)[1]]
            points = points[KDTree(warm).query(points)[0] < reach]
            found.append(Focus(points, np.full(len(points), distance / 4), np.zeros(len(points))))
    return found


def peak(state: State, measure: StressMeasure, within: Flags | None = None) -> Reading:
    """The greatest stress, with the zone that it sits on, if any."""
    mesh, regular = state.field.mesh, regular_peak(state, measure, within)
    nodes = np.arange(len(mesh.points)) if within is None else np.flatnonzero(within)
    values = measure(state.field.stress[nodes])
    touching = state.clearances[:, nodes] < np.minimum(mesh.node_sizes[nodes], state.edge_distance)
    best = int(np.argmax(values))
    for zone, touches in zip(state.zones, touching, strict=True):
        if zone.certain and np.any(values[touches] > _FELT * abs(values[best])):
            best = int(np.flatnonzero(touches)[np.argmax(values[touches])])
    value, point, size = float(values[best]), mesh.points[nodes[best]], mesh.node_sizes[nodes[best]]
    scale = max(abs(value), _SMALL * state.typical_stress)
    focus = list(regular.focus) if regular else []
    if touching[:, best].any():
        zone = state.zones[int(np.argmax(touching[:, best]))]
        return Reading(value, scale, tuple(point), [*focus, tip(point, size)], zone, regular)
    if regular and regular.value >= value:
        return replace(regular, regular=regular)
    focus.append(state.focus(nodes[values >= value - (1 - _HOT) * scale], scale))
    return Reading(value, scale, tuple(point), focus, None, regular)


def stress_at(state: State, found: Located, measure: StressMeasure) -> Reading:
    mesh, stress = state.field.mesh, found.of(state.field.stress)
    point, size = found.of(mesh.points)[0], float(found.of(mesh.node_sizes)[0])
    value = float(measure(stress)[0])
    scale = max(abs(value), _SMALL * max(float(von_mises(stress)[0]), state.typical_stress))
    if zone := state.zone_at(point, 0.1 * state.edge_distance):
        return Reading(value, scale, tuple(point), [tip(point, size)], zone)
    around = np.linalg.norm(mesh.points - point, axis=1) < 1.5 * size
    around[found.nodes] = True
    return Reading(value, scale, tuple(point), [state.focus(around, 0.1 * scale)])


def over_section(
    state: State, origin: Floats, normal: Floats, within: Flags | None = None
) -> slices.Linearised | None:
    """Linearise over all that a plane cuts, or only over the cells of these nodes."""
    mesh = state.field.mesh
    height = slices.heights(mesh.points, origin, normal)
    above = height.max() if within is None else height[within].max()
    cut = slices.slice_mesh(mesh, height if above > 0 else -height)
    if not len(cut.nodes):
        return None
    corners = cut.of(mesh.points)
    local, shares = rule(mesh.dimension - 1, 3 if mesh.dimension == 2 else 2)
    mix = np.column_stack([1 - local.sum(axis=1), local])
    sides = corners[:, 1:] - corners[:, :1]
    sizes = np.sqrt(np.abs(np.linalg.det(sides @ sides.transpose(0, 2, 1))))
    places = mix @ corners
    kept = sizes > 0 if within is None else within[cut.nodes].all(axis=1)
    weights = (sizes[:, None] * shares * state.continuum.depth(places))[kept].ravel()
    if not weights.sum() > 0:
        return None
    stress = cut.of(state.field.stress, mix)[kept].reshape(-1, 6)
    points, outline = (each[kept].reshape(-1, mesh.dimension) for each in (places, corners))
    return slices.linearise(points, weights, stress, outline, np.unique(cut.nodes[kept]))


def part_of(state: State, section: slices.Linearised, value: float, whole: float) -> Reading:
    """A membrane or bending stress. `whole` is their sum, by which a small one is judged."""
    scale = max(abs(whole), _SMALL * state.typical_stress)
    return Reading(value, _SMALL * scale, focus=[state.focus(section.nodes, scale)])
