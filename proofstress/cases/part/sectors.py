"""Cyclic symmetry of a part: which of the faces picked are which cut, and meshes that suit it."""

import math
from collections.abc import Mapping

import numpy as np
from scipy.spatial import KDTree

from proofstress.arrays import Floats, Indices
from proofstress.cases.part import schema
from proofstress.cases.part.axes import Axes
from proofstress.cases.part.faces import IN_LINE, are_coaxial, what_is
from proofstress.cases.part.selection import Picker
from proofstress.cases.part.source import Source
from proofstress.cases.part.supports import given_axis
from proofstress.errors import InputError, SolveError, refuse
from proofstress.meshing.cyclic import RemeshedSector
from proofstress.meshing.features import features
from proofstress.meshing.mesh import Mesh
from proofstress.meshing.series import Remeshed
from proofstress.solvers.continuum import in_space
from proofstress.study.constraints import SAME_NODE, twins_of
from proofstress.study.directions import Z_AXIS, Axis, are_facets, normals_of_the_mesh, unit
from proofstress.study.loads import OfPlaces
from proofstress.study.model import Sector
from proofstress.study.regions import Named, Region

_MOST_TRIED = 360  # sectors, for the hint in a refusal
_ALIKE = 0.01  # of a formula's greatest value: the usual tolerance


def with_its_sector(case: schema.Part, axes: Axes, meshes: Source) -> tuple[Source, Sector | None]:
    cyclic = [(n, each, each.sectors) for n, each in enumerate(case.supports, 1) if each.sectors]
    if not cyclic:
        return meshes, None
    ((number, typed, count),) = cyclic
    key, picker = f"supports[{number}]", Picker(meshes, axes)
    region, axis = picker.pick(typed.on, f"{key}.on"), given_axis(typed, axes, key) or Z_AXIS
    _require_like_loads(case, axis, meshes.first.size)
    cuts = _Cuts(meshes.first, region.rows(meshes.first), axis)
    if not (pairs := cuts.pairs(count)):
        fits = next((n for n in range(2, _MOST_TRIED + 1) if cuts.pairs(n)), None)
        advice = (
            f"They do match with sectors = {fits}."
            if fits
            else "Pick every face of both cuts, and give axis and through unless the axis is z. "
            f"Corners must match within {SAME_NODE:g} mm."
        )
        raise refuse(
            f"{key}.on",
            what_is(meshes.first, region.rows(meshes.first), axes.letters),
            f"A turn of {360 / count:.6g}° does not take one cut onto the other. {advice}",
        )
    before, after, angle = tuple(pairs), tuple(pairs.values()), math.tau / count
    sector = Sector(Named(before), Named(after), angle, axis, f"Cuts of 1 in {count} sectors", key)
    if isinstance(meshes, Remeshed):
        motion, turn = np.eye(4), axis.turn(angle)
        motion[:3, :3], motion[:3, 3] = turn, axis.through - turn @ axis.through
        return RemeshedSector(meshes, before, after, motion), sector
    try:
        twins_of(sector, meshes.first)
    except SolveError:
        raise InputError(
            f"{key}.on: the two cuts are not meshed alike. Mesh them node for node, give the CAD "
            'file, or use fix = ["normal"] if they are planes of mirror symmetry.'
        ) from None
    return meshes, sector


def goes_all_round(region: Region, sector: Sector, mesh: Mesh) -> bool:
    """Whether it reaches both cuts, elsewhere than on the axis."""
    cuts = [each.rows(mesh) for each in (sector.before, sector.after)]
    off_the_axis = np.setdiff1d(region.rows(mesh), np.intersect1d(cuts[0], cuts[1]))
    return all(np.isin(off_the_axis, cut).any() for cut in cuts)


def require_repeating(
    formula: OfPlaces, region: Region, sector: Sector, mesh: Mesh, key: str
) -> None:
    """A formula on a ring that differs between the cuts was meant for the whole part."""
    if not goes_all_round(region, sector, mesh):
        return
    nodes, points, axis = np.unique(region.rows(mesh)), in_space(mesh.points), sector.axis
    before = points[np.intersect1d(nodes, sector.before.rows(mesh))]
    after = axis.through + (before - axis.through) @ axis.turn(sector.angle).T
    jump = np.abs(formula(after) - formula(before)).max()
    if jump > _ALIKE * np.abs(formula(points[nodes])).max():
        raise InputError(
            f"{key}: differs between the two cuts, so it does not repeat in each sector. Write it "
            "in the distances from the axis and along it, or model the whole part."
        )


class _Cuts:
    """Faces match if their corners do, which the drawing gives exactly on any mesh."""

    def __init__(self, mesh: Mesh, rows: Indices, axis: Axis) -> None:
        self.mesh, self.axis, self.faces = mesh, axis, dict[str, Indices]()
        if are_facets(mesh, rows) and mesh.on_skin(rows).min() >= 0:
            keys, every = mesh.facet_keys(rows), features(mesh, mesh.dimension - 1)
            faces = {n: e for n, e in every.items() if np.isin(mesh.facet_keys(e), keys).all()}
            self.faces = faces if sum(map(len, faces.values())) == len(rows) else {}
        corners = [*features(mesh, 0).values()]
        self._marks = {}
        for name, facets in self.faces.items():
            own = np.intersect1d(facets, np.vstack(corners)) if corners else facets[:0, 0]
            points = in_space(mesh.points[own if len(own) else np.unique(facets)])
            # A mesh file has no corners, and its nodes are matched later. Its extent will do here.
            self._marks[name] = (points - axis.through, bool(len(own)))

    def pairs(self, count: int) -> Mapping[str, str]:
        """From each face of the first cut to that of the second. Empty unless all are paired."""
        turn = self.axis.turn(math.tau / count)
        pairs = {
            first: second
            for first in self.faces
            for second in self.faces
            if first != second and self._match(first, second, turn)
            if count > 2 or self._looks_back(first)  # half a turn takes each cut onto the other
        }
        return pairs if sorted([*pairs, *pairs.values()]) == sorted(self.faces) else {}

    def _match(self, first: str, second: str, turn: Floats) -> bool:
        (one, is_exact), (other, _) = self._marks[first], self._marks[second]
        if is_exact:
            misses = KDTree(other).query(one @ turn.T)[0]
            return len(one) == len(other) and bool(np.max(misses) < SAME_NODE)
        boxes = [(each.min(axis=0), each.max(axis=0)) for each in (one @ turn.T, other)]
        return bool(np.abs(np.subtract(boxes[0], boxes[1])).max() < IN_LINE * self.mesh.size)

    def _looks_back(self, name: str) -> bool:
        nodes = np.unique(facets := self.mesh.outwards(self.faces[name]))
        hoop = self.axis.direction("hoop", in_space(self.mesh.points[nodes]))
        return bool(np.sum(hoop * normals_of_the_mesh(self.mesh, facets)[nodes]) < 0)


def _require_like_loads(case: schema.Part, axis: Axis, size: float) -> None:
    """Gravity and spin are plainly meant for the whole part, so they must have its symmetry."""
    for number, load in enumerate(case.loads, 1):
        gravity = unit(in_space(np.array(load.gravity or (0.0, 0.0, 0.0))))
        through = in_space(np.array(load.through or (0.0, 0.0, 0.0)))
        spin = Axis(through, unit(np.array(load.axis or (0.0, 0.0, 1.0))))
        for name, is_askew in (
            ("gravity", np.linalg.norm(np.cross(gravity, axis.way)) > IN_LINE),
            ("spin", load.spin and not are_coaxial(axis, spin, size)),
        ):
            if is_askew:
                raise InputError(
                    f"loads[{number}].{name}: is not along the axis of the sectors, so it differs "
                    "from one to the next. Model the whole part."
                )
