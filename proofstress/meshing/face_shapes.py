"""What shape a region of a mesh has: plane, cylinder, cone, sphere or torus; line or arc.

Each is fitted to the nodes by least squares, and the simplest that fits is taken. So it needs no
CAD, and the region may be any piece of the shape, or several pieces.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.meshing.mesh import EDGES, Mesh, facet_normals, node_places
from proofstress.meshing.smoothing import FEATURE_ANGLE
from proofstress.meshing.smoothing.revolution import Fit, ball, cone, cylinder, torus
from proofstress.units import figure, place

# Of the greatest coordinate: CAD puts nodes on its faces, but a mesh file may have only six digits.
_EXACT, _ROUNDING = 1e-8, 1e-5
_FLAT = 1e-3  # of a region's size: the most that rounding may excuse, far from the origin
# Nodes of a subdivided mesh lie on parabolas. Over 45° of a circle, those miss it by 0.07 % of the
# radius, and by 2 % of the arc's own height above a plane through its middle.
_OF_THE_RADIUS, _OF_THE_HEIGHT = 2e-3, 0.03
_AS_GOOD = 3.0  # a simpler shape is taken if it misses by no more than so many times the best
_FLATTENED = 0.05  # the share of mid-side nodes that mending a mesh may have moved off their face
_MOST_FACETS = 200  # that are fitted. All are checked


class Kind(Enum):
    PLANE = "plane"
    CYLINDER = "cylinder"
    CONE = "cone"
    SPHERE = "sphere"
    TORUS = "torus"
    LINE = "line"
    ARC = "arc"
    FREE_FORM = "free-form"


# Fewer nodes than this lie on such a shape wherever they are.
_LEAST_NODES = {Kind.ARC: 4, Kind.SPHERE: 5, Kind.CYLINDER: 6, Kind.CONE: 7, Kind.TORUS: 8}


@dataclass(frozen=True, eq=False)
class FaceShape:
    kind: Kind
    # On the axis, level with the region's centroid. The centre of an arc, a sphere or a torus.
    # The centroid of anything else. It has as many coordinates as the mesh.
    centre: Floats
    # A unit vector (3,), with its greatest component positive; z for an arc. The outward normal
    # of a plane or a line. None for a sphere and for a free form.
    axis: Floats | None = None
    radius: float | None = None  # a cone's at `centre`; that of a torus's ring
    # True for a bore or a fillet, False for a journal. None where it is flat or free-form, or has
    # material on both sides.
    hollow: bool | None = None
    half_angle: float = 0.0  # of a cone: positive where it widens along `axis`
    tube_radius: float = 0.0  # of a torus
    doubt: float = 0.0  # of its radii: the edges in a CAD file often lie a little off their faces

    def rounded(self, length: float) -> float:
        """One of its lengths, with no more digits than the fit can vouch for."""
        nearby = (round(length, decimals) for decimals in range(9))
        return next((each for each in nearby if abs(each - length) <= self.doubt), length)

    @property
    def has_axis(self) -> bool:
        """Whether it is round about one axis, so that radial, hoop and axial have a meaning."""
        return self.kind in (Kind.CYLINDER, Kind.CONE, Kind.TORUS, Kind.ARC)

    @property
    def name(self) -> str:
        """Such as "concave cylinder"."""
        if self.kind is Kind.FREE_FORM:
            return "free-form face" if len(self.centre) == 3 else "free-form edge"
        return f"{ {True: 'concave ', False: 'convex ', None: ''}[self.hollow] }{self.kind.value}"

    def describe(self, letters: str = "xyz") -> str:
        """For a message: "a concave cylinder of radius 5 mm along z through x = 0, ... mm"."""
        start = f"{'an' if self.name == 'arc' else 'a'} {self.name}"
        where = place(self.centre.tolist(), letters)
        way = "" if self.axis is None else direction(self.axis[: len(self.centre)], letters)
        if self.radius is None:
            return f"{start} with its normal along {way}" if way else start
        size = f"radius {figure(self.rounded(self.radius))} mm"
        if self.kind in (Kind.ARC, Kind.SPHERE):
            return f"{start} of {size} about {where}"
        if self.kind is Kind.CONE:
            size += f" and half-angle {figure(abs(math.degrees(self.half_angle)))}°"
        if self.kind is Kind.TORUS:
            size += f" and tube radius {figure(self.tube_radius)} mm"
        return f"{start} of {size}, along {way} through {where}"


def direction(unit: Floats, letters: str = "xyz") -> str:
    """Such as "-y", or "(0.6, 0.8, 0)"."""
    rounded = np.round(unit, 4) + 0.0
    if np.count_nonzero(rounded) == 1:
        return "-" * bool(rounded.min() < 0) + letters[int(np.abs(rounded).argmax())]
    return f"({', '.join(f'{each:g}' for each in rounded)})"


def shape_of(mesh: Mesh, facets: Indices) -> FaceShape:
    """Of rows of nodes, (n, 6) in a solid and (n, 3) in the plane, wound either way."""
    if facets.shape[1] != mesh.skin.shape[1]:
        raise ValueError("Only facets have a shape, and these are points, edges or cells.")
    shape = fitted_shape((mesh.before_sliding or mesh).points, mesh.outwards(facets))
    return shape if mesh.on_skin(facets).min() >= 0 else replace(shape, hollow=None)


def fitted_shape(points: Floats, facets: Indices) -> FaceShape:
    """The same without cells, of facets that are wound outwards."""
    region = _Region(points, facets)
    if flat := region.flat():
        return flat
    corners, middles = (np.unique(each) for each in np.split(facets, [region.dimension], axis=1))
    # Where edges are straight, or some were flattened, only the corners lie on the true face.
    for sure in ([] if region.is_faceted else [np.r_[corners, middles]]) + [corners]:
        if found := region.simplest(sure):
            kind, fit = found
            off = np.abs(fit.distances(points[middles])) > region.tolerance(fit)
            if region.is_faceted or off.mean() <= _FLATTENED:
                miss = float(np.abs(fit.distances(points[sure])).max())
                # The flatter the piece, the more a miss changes its radius.
                lever = max(1.0, (fit.tube_radius or fit.radius) / region.height)
                return replace(region.shape(kind, fit), doubt=2 * miss * lever)
    return FaceShape(Kind.FREE_FORM, region.centroid)


class _Region:
    def __init__(self, points: Floats, facets: Indices) -> None:
        self.points, self.facets, self.dimension = points, facets, points.shape[1]
        middle = np.full((1, self.dimension - 1), 1 / self.dimension)
        normals, stretches = facet_normals(points, facets, middle)
        self.normals, self.weights = normals[:, 0], stretches[:, 0] / stretches.sum()
        # With these weights, the mean over a flat facet of anything quadratic is exact.
        shares = np.array([0, 0, 0, 1, 1, 1]) / 3 if self.dimension == 3 else np.r_[1, 1, 4] / 6
        self.middles = shares @ points[facets]
        self.centroid = self.weights @ self.middles
        offsets = points[np.unique(facets)] - self.centroid
        self.across = np.linalg.eigh(offsets.T @ offsets)[1][:, 0]
        self.height = float(np.ptp(offsets @ self.across)) / 2
        size = float(np.linalg.norm(np.ptp(offsets, axis=0)))
        reach = float(np.abs(points[facets]).max())
        self.exact, self.rounding = _EXACT * reach, min(_ROUNDING * reach, _FLAT * size)
        chords = points[facets[:, np.array(EDGES[self.dimension - 1])]].mean(axis=2)
        sags = np.linalg.norm(points[facets[:, self.dimension :]] - chords, axis=-1)
        self.is_faceted = bool(sags.max() <= self.rounding)

    def flat(self) -> FaceShape | None:
        if self.height > self.rounding:
            return None
        normal = self.across * math.copysign(1, self.weights @ self.normals @ self.across)
        kind = Kind.PLANE if self.dimension == 3 else Kind.LINE
        return FaceShape(kind, self.centroid, np.r_[normal, 0.0][:3])

    def tolerance(self, fit: Fit) -> float:
        loose = min(_OF_THE_RADIUS * (fit.tube_radius or fit.radius), _OF_THE_HEIGHT * self.height)
        return max(self.rounding, loose)

    def simplest(self, nodes: Indices) -> tuple[Kind, Fit] | None:
        """The simplest shape on which these nodes lie."""
        close: list[tuple[float, Kind, Fit]] = []
        for kind, fit in self._fits(nodes):
            miss = float(np.abs(fit.distances(self.points[nodes])).max())
            if miss <= self.tolerance(fit) and self._follows(fit):
                if miss <= self.exact:
                    return kind, fit
                close.append((miss, kind, fit))
        enough = max(self.rounding, _AS_GOOD * min((each[0] for each in close), default=0.0))
        return next(((kind, fit) for miss, kind, fit in close if miss <= enough), None)

    def _fits(self, nodes: Indices) -> Iterator[tuple[Kind, Fit]]:
        some = np.random.default_rng(0).permutation(len(self.facets))[:_MOST_FACETS]
        places = self.points[np.intersect1d(nodes, self.facets[some])]
        if self.dimension == 2:
            if len(nodes) >= _LEAST_NODES[Kind.ARC] or len(self.facets) == 1 < len(nodes) - 1:
                yield Kind.ARC, ball(places)
            return
        middles = node_places(2)[3:]  # three normals each, as a narrow face may have two facets
        normals = facet_normals(self.points, self.facets[some], middles)[0].reshape(-1, 3)
        feet = self.points[self.facets[some, 3:].ravel()]
        for kind, fit in (
            (Kind.CYLINDER, cylinder),
            (Kind.SPHERE, lambda places, *_: ball(places)),
            (Kind.CONE, cone),
            (Kind.TORUS, torus),
        ):
            if len(nodes) >= _LEAST_NODES[kind]:
                with np.errstate(all="ignore"):  # a shape that does not suit may have no size
                    found = fit(places, feet, normals)
                if np.isfinite([*found.centre, found.radius, found.tube_radius]).all():
                    yield kind, found

    def _follows(self, fit: Fit) -> bool:
        """The corners of a square lie on a circle, but its sides do not follow it."""
        corners = self.points[self.facets[:, : self.dimension]]
        near = 0.9 * corners + 0.1 * self.middles[:, None]  # a cone's tip has no normal
        cosines = np.abs(np.sum(fit.normals(near) * self.normals[:, None], axis=-1))
        return not self.is_faceted or bool(cosines.min() > math.cos(FEATURE_ANGLE * 2 / 3))

    def shape(self, kind: Kind, fit: Fit) -> FaceShape:
        inwards = np.sum(fit.normals(self.middles) * self.normals, axis=1) < 0
        hollow = bool(inwards[0]) if inwards.all() or not inwards.any() else None
        if fit.axis is None:
            axis = np.array([0.0, 0.0, 1.0]) if kind is Kind.ARC else None
            return FaceShape(kind, fit.centre, axis, fit.radius, hollow)
        sense = math.copysign(1, fit.axis[np.abs(fit.axis).round(6).argmax()])
        along = 0.0 if kind is Kind.TORUS else float((self.centroid - fit.centre) @ fit.axis)
        centre, radius = fit.centre + along * fit.axis, fit.radius + along * math.tan(fit.taper)
        return FaceShape(
            kind, centre, sense * fit.axis, radius, hollow, sense * fit.taper, fit.tube_radius
        )
