"""Find the places where elastic stress may be infinite, and decide whether it is.

Shape and conditions name the places, and each gets a zone. Williams' theory of wedges proves most
of them singular. At the others, the stress is read at a distance that shrinks with every mesh: at a
singular point, that reading rises by steps that do not die away.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Flags, Floats, Indices
from proofstress.machine import threads
from proofstress.meshing.features import Ridges, patch_widths, ridges
from proofstress.meshing.mesh import Mesh, shape_values
from proofstress.postprocess.contact_edges import other_body_at
from proofstress.postprocess.held_faces import HeldFaces, joined_at_the_cuts
from proofstress.postprocess.readings import AtZone, Cause
from proofstress.postprocess.surroundings import Surroundings, Survey, Walls
from proofstress.solvers.continuum import Continuum, in_space
from proofstress.solvers.restraints import Cyclic

_SQUARE = math.radians(98)  # a right angle, as a coarse mesh shows it
_NEARLY_SQUARE = math.radians(82)  # likewise from below: a clamped wedge this wide is singular
_FLAT = math.radians(30)  # at a sharper corner, the jump in stress at the end of a pressure fades
_KINK_AT_A_CUT = math.radians(8)  # a smaller one between two sectors is the coarse mesh's own
_LEAST_POISSON = 0.05  # with less, a clamped square corner is barely singular, and with 0 not
_BENT_BOND = math.radians(20)  # a smaller kink within a bond may be the mesh's own
_SHEARS = 0.02  # of a traction: a smaller share along the surface is the error of curved facets
_CARRIES = 1e-4  # of all forces: a support that takes less only stops rigid motion
_POINTS_IN_A_RADIUS = 6  # along an edge, so that a zone is within 0.4 % of a tube
_IN_A_LEAF = 48  # points: along a line, a deeper tree rules out no more of them
_WORTH_THREADS = 10_000  # points to look up
_PLAIN = 4.0  # radii: the next corner, and the end of a loaded patch, are no nearer than this
_LEAST_RISE = 0.005  # of the reading: a smaller one is the mesh's noise
_DYING_AWAY = 0.6  # a step this much smaller than the one before belongs to a finite value
_NEARER = 1.3  # the least by which the distance must shrink, for growth to tell anything


@dataclass(frozen=True, eq=False)
class Zone:
    """Around edges or points that have one cause."""

    cause: Cause
    points: Floats
    radii: Floats
    plain: Floats  # how far from each point the shape is a plain wedge
    proven: bool
    mesh: Mesh  # with its bodies apart
    reaches: Flags  # the nodes of the pieces that it belongs to
    walls: Walls
    sides: Floats  # (n, 3, dimension) start, end and middle of the elements' sides along it
    angles: Floats  # through the material, at each of those

    @property
    def key(self) -> Hashable:
        return self.cause, self.proven, tuple(self.points[0].round(4)) * (len(self.points) == 1)

    @property
    def likeness(self) -> Hashable:
        """Equal for zones on one mesh that differ in nothing."""
        arrays = self.points, self.radii, self.plain, self.sides, *vars(self.walls).values()
        reached = np.packbits(self.reaches)
        return self.cause, self.proven, *(each.tobytes() for each in (*arrays, reached))

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.points, leafsize=_IN_A_LEAF)

    def nearest(self, points: Floats, up_to: float = math.inf) -> tuple[Floats, Indices]:
        """How far it is, or `up_to` if that is less, and which of its points is that near."""
        workers = threads() if len(points) > _WORTH_THREADS else 1
        distances, which = self._tree.query(points, distance_upper_bound=up_to, workers=workers)
        return np.minimum(distances, up_to), np.asarray(which % len(self.points), dtype=np.int64)

    @cached_property
    def _from_nodes(self) -> tuple[Floats, Indices]:
        far = float(_PLAIN * self.radii.max() + 2 * self.mesh.node_sizes.max())
        distances, which = self.nearest(self.mesh.points, far)
        return np.where(self.reaches, distances, far), which

    @cached_property
    def at_nodes(self) -> tuple[Floats, Floats]:
        """Each node's distance from it, as far as that matters, and its radius there."""
        return self._from_nodes[0], self.radii[self._from_nodes[1]]

    @property
    def on_its_slope(self) -> Flags:
        """The nodes around it that are too near to have a peak of their own."""
        distances, which = self._from_nodes
        return np.asarray(distances < self.plain[which])

    @cached_property
    def touches(self) -> Flags:
        """The nodes of the elements at it."""
        distances, radii = self.at_nodes
        return np.asarray(distances < np.minimum(self.mesh.node_sizes, radii))

    @property
    def order(self) -> float:
        """The highest power of the distance with which its stress can fall."""
        if self.cause not in (Cause.POINT_LOAD, Cause.POINT_SUPPORT):
            return 0.5
        return 2.0 if self.mesh.dimension == 3 and len(self.points) < 10 else 1.0

    @property
    def nodes(self) -> Flags:
        """Those right on it. The other body of a contact need have none there."""
        if self.cause is Cause.CONTACT_EDGE:
            return self.touches
        return np.asarray(self.at_nodes[0] < 1e-7 * self.mesh.size)


@dataclass(frozen=True, eq=False)
class Traction:
    """A load that ends at once at the edge of its region."""

    rows: Indices
    forces: Floats  # (nodes, 3)
    is_normal: bool = False  # whether it is known to have no shear


@dataclass(frozen=True, eq=False)
class Conditions:
    """What acts on a mesh, in any of its states."""

    materials: Sequence[Hashable]  # of each body, with their strengths
    strains: Sequence[Hashable]  # of each body: stress is smooth across a bond between like ones
    held: Flags  # (nodes, 3) along x, y and z
    following: Sequence[tuple[Indices, Floats]]  # nodes that are held otherwise, and in which way
    cyclic: Cyclic | None
    reactions: Floats  # (nodes, 3) the size of the greatest
    loads: Sequence[Traction]
    pressed: Floats  # the points at which contacts are closed
    hottest: Floats  # those at which an uneven warming is greatest or least
    waived: Floats  # rounded edges of contacts that are to be left out
    bearing: Indices  # the nodes that contacts between solids press on


def find_zones(
    continuum: Continuum,
    conditions: Conditions,
    survey: Survey,
    known: dict[Hashable, Surroundings],
) -> list[Zone]:
    """`known` keeps what the first mesh measured, so that the zones are the same on every mesh."""
    apart, origin = continuum.mesh.apart
    mesh, pieces, zones = survey.mesh, survey.mesh.piece_of_node, []
    continuum = replace(continuum, mesh=mesh)
    held = HeldFaces(mesh, conditions.held, conditions.following)
    places = list(_places(continuum, conditions, survey, held))
    # A zone must not reach across a weaker material either, though that be no singular place.
    features = [rows for _, _, parts in places for rows in parts]
    everywhere = np.concatenate(
        [e.ravel() for e in features + _edges_of_bonds(mesh, conditions.materials)]
    )
    faces = [each.rows for each in conditions.loads if each.rows.shape[1] == mesh.skin.shape[1]]
    faces += held.patches
    widths = cache(lambda: np.min([patch_widths(mesh, rows) for rows in faces], axis=0))
    angles = np.full(len(mesh.points), math.tau)
    angles[survey.corners.nodes[:, -1]] = survey.corners.angles
    for cause, proven, parts in places:
        pressed = conditions.pressed[:0] if cause.is_of_a_contact else conditions.pressed
        peaks = np.vstack([conditions.hottest, pressed])
        for piece in range(1 if cause.is_of_a_contact else pieces.max() + 1):
            reaches = (pieces == piece) | cause.is_of_a_contact
            own = [rows[reaches[rows[:, 0]]] for rows in parts]
            if not len(nodes := np.unique(np.concatenate([[], *map(np.ravel, own)]).astype(int))):
                continue
            corners = (
                frozenset(map(tuple, mesh.points[nodes].round(4))) if mesh.dimension == 2 else 0
            )
            key = cause, proven, mesh.body_at(reaches), corners
            if key not in known:
                known[key] = survey.around(nodes, everywhere, cause, widths(), peaks)
            around = known[key]
            points = np.vstack([_sampled(mesh.points, rows, around) for rows in own if len(rows)])
            sides = np.vstack([np.broadcast_to(rows, (len(rows), 3)) for rows in own if len(rows)])
            shape = around.walls, mesh.points[sides], angles[sides[:, -1]]
            # A point that only growth can judge stands alone.
            for group in [points] if proven or mesh.dimension == 3 else _one_by_one(points):
                at = around.nearest(group)
                reach = group, around.radii[at], np.minimum(around.plain, _PLAIN * around.radii)[at]
                zones.append(Zone(cause, *reach, proven, apart, reaches[origin], *shape))
    return zones


def grows(series: Sequence[AtZone], values: Sequence[float], noise: float) -> bool:
    """Whether values that are read ever nearer to one point show it singular."""
    if len(series) < 3:
        return False
    far, middle, near = (each.distance for each in series[-3:])
    if min(far / middle, middle / near) < _NEARER:
        return False
    return keeps_growing(values, noise, math.log(middle / near, far / middle))


def keeps_growing(readings: Sequence[float], least: float = 0.0, pace: float = 1.0) -> bool:
    """Whether readings ever nearer to a point show it singular. Those under `least` are noise.

    `pace` is the last step towards the point over the one before, on a logarithmic scale.
    """
    first, second, last = readings[-3:]
    rise = (last - second) / pace
    return last > least and rise > _LEAST_RISE * last and rise > _DYING_AWAY * (second - first)


def _one_by_one(points: Floats) -> list[Floats]:
    return [points[[row]] for row in np.unique(points.round(6), axis=0, return_index=True)[1]]


def _places(
    continuum: Continuum, conditions: Conditions, survey: Survey, held: HeldFaces
) -> Iterator[tuple[Cause, bool, list[Indices]]]:
    """Each cause, whether it is proven, and its edges or points."""
    mesh = continuum.mesh
    joined = joined_at_the_cuts(mesh, survey.corners, conditions.cyclic)
    corners = joined.ridges
    kinked = np.where(
        joined.at_a_cut, np.abs(corners.angles - math.pi) > _KINK_AT_A_CUT, survey.kinked
    )
    on_axis = mesh.points[corners.nodes[:, 0], 0] < 1e-6 * mesh.size
    on_axis &= continuum.model == "axisymmetric"
    # On the axis, a section shows only half of the angle at the tip of a drilled hole.
    hollow = corners.angles > np.where(on_axis, _SQUARE, math.pi)
    yield Cause.INSIDE_CORNER, True, [corners.nodes[kinked & hollow]]

    # A face that only slides is a plane of symmetry, which is harmless at a right angle.
    differ, at_most_slide, both_slide = held.beside(joined)
    ends = differ & ~(at_most_slide & (corners.angles < _SQUARE)) & ~on_axis
    contracts = min(each.poisson_ratio for each in continuum.materials) > _LEAST_POISSON
    wide = corners.angles > (_NEARLY_SQUARE if contracts else _SQUARE)
    wide &= ~(both_slide & (corners.angles < math.pi))  # the axis of a wide sector is often regular
    yield Cause.SUPPORT_EDGE, True, [corners.nodes[ends & wide]]
    yield Cause.SUPPORT_EDGE, False, [corners.nodes[ends & ~wide]]

    directions = held.alone()
    alone = np.flatnonzero(directions.any(axis=1))[:, None]
    at_play = conditions.reactions.sum() + sum(np.abs(e.forces).sum() for e in conditions.loads)
    if conditions.reactions[directions].sum() > _CARRIES * at_play:
        lines = mesh.edges[np.isin(mesh.edges, alone).all(axis=1) & (mesh.dimension == 3)]
        yield Cause.POINT_SUPPORT, True, [lines, alone]
    yield Cause.BOND_EDGE, False, _edges_of_bonds(mesh, conditions.strains)

    facet = mesh.skin.shape[1]
    on_faces = [each for each in conditions.loads if each.rows.shape[1] == facet]
    rims = [_rims_of_a_load(mesh, corners, held.at_all, each) for each in on_faces]
    yield Cause.LOAD_EDGE, True, [shear for shear, _ in rims]
    yield Cause.PRESSURE_EDGE, True, [pressure for _, pressure in rims]
    yield Cause.POINT_LOAD, True, [e.rows for e in conditions.loads if e.rows.shape[1] < facet]

    if len(conditions.bearing):
        bearing = np.isin(np.arange(len(mesh.points)), conditions.bearing)
        sharp = kinked & (corners.angles < math.pi) & ~joined.at_a_cut
        sharp &= ~held.at_all[corners.facets].any(axis=1)  # those of symmetry are no edges
        lies, is_a_punch = other_body_at(mesh, corners, sharp, bearing)
        # A square punch on an elastic base is singular, as is any blunter edge (Dundurs and Lee).
        proven = lies & (corners.angles > np.where(is_a_punch, _NEARLY_SQUARE, _SQUARE))
        yield Cause.CONTACT_EDGE, True, [corners.nodes[proven]]
        yield Cause.CONTACT_EDGE, False, [corners.nodes[lies & ~proven]]
    elif len(conditions.pressed):
        tips = corners.nodes[kinked & (corners.angles < math.pi) & ~on_axis]
        tips = tips[~conditions.held[tips[:, 0], :2].any(axis=1)]  # those of symmetry are no edges
        for nodes, _ in conditions.following:
            tips = tips[~np.isin(tips[:, 0], nodes)]
        points = mesh.points[tips[:, 0]]
        pressed = KDTree(conditions.pressed).query(points)[0] < 1e-3 * mesh.size
        yield Cause.CONTACT_EDGE, False, [tips[pressed]]
    if len(conditions.waived):
        yield (
            Cause.ROUNDED_EDGE,
            True,
            [np.asarray(KDTree(mesh.points).query(conditions.waived, [1])[1], np.int64)],
        )


def _rims_of_a_load(
    mesh: Mesh, corners: Ridges, is_held: Flags, load: Traction
) -> tuple[Indices, Indices]:
    """Where its shear ends, and where its pressure alone ends within a smooth face.

    The free face beyond cannot balance a shear, unless that runs along a square corner.
    """
    loaded = np.isin(mesh.facet_keys(mesh.skin), mesh.facet_keys(load.rows))[corners.facets]
    rim = np.flatnonzero(loaded[:, 0] != loaded[:, 1])
    side = loaded[rim, 1].astype(int)
    nodes, normals = corners.nodes[rim], in_space(corners.normals[rim, side])
    traction = load.forces[mesh.skin[corners.facets[rim, side], mesh.dimension :]].sum(axis=1)
    along = np.eye(3)[2] + 0 * normals
    if mesh.dimension == 3:
        along = mesh.points[nodes[:, 1]] - mesh.points[nodes[:, 0]]
        along /= np.linalg.norm(along, axis=1, keepdims=True)
    least = _SHEARS * np.linalg.norm(traction, axis=1)
    across = np.abs(np.sum(traction * np.cross(along, normals), axis=1)) > least
    lengthwise = np.abs(np.sum(traction * along, axis=1)) > least
    is_free = ~is_held[corners.facets[rim, 1 - side]]
    shears = (across | (lengthwise & (corners.angles[rim] > _SQUARE))) & (not load.is_normal)
    is_flat = np.abs(corners.angles[rim] - math.pi) < _FLAT
    return nodes[is_free & shears], nodes[is_free & ~shears & is_flat & (least > 0)]


def _edges_of_bonds(mesh: Mesh, kinds: Sequence[Hashable]) -> list[Indices]:
    """Between bodies of unlike kinds."""
    rims = []
    for kind in list(dict.fromkeys(kinds))[1:]:
        chosen = np.array([each == kind for each in kinds])[mesh.body_of_cell]
        outer = Mesh(mesh.points, mesh.cells[chosen]).skin
        if len(bond := outer[mesh.on_skin(outer) < 0]):
            edges = ridges(mesh, bond)
            rims += [edges.border, edges.nodes[np.abs(edges.angles - math.pi) > _BENT_BOND]]
    return rims


def _sampled(points: Floats, rows: Indices, around: Surroundings) -> Floats:
    if rows.shape[1] == 1:
        return points[rows[:, 0]]
    lengths = np.linalg.norm(points[rows[:, 0]] - points[rows[:, 1]], axis=1)
    radii = around.radii[around.nearest(points[rows[:, 2]])]
    halves = np.ceil(lengths * _POINTS_IN_A_RADIUS / radii / 2)
    counts = 1 + 2 * np.minimum(halves, 100).astype(int)
    shares = np.concatenate([np.linspace(0, 1, count) for count in counts])
    shapes = shape_values(shares[:, None])
    return np.asarray(np.einsum("pn,pnd->pd", shapes, points[np.repeat(rows, counts, axis=0)]))
