"""Whether a mesh that can be solved also has the shape of its drawing."""

import numpy as np

from proofstress.arrays import Floats, Indices
from proofstress.meshing.faults import Fault, Misshapen, Trouble, by_count, mean_sides
from proofstress.meshing.mesh import Mesh, facet_normals

# Between the plane through a facet's corners and the face that it is curved onto. Nine sound
# elements to a turn stay under 20°.
_MOST_TILT = np.radians(25)
# Of a face's area, with facets that tilt more. Real parts have up to 2 %, at tips and slivers.
_MOST_CRUMPLED = 0.1
_SLIVER = 1e-4  # of the whole surface: a smaller face may have no room for a sound facet
# Of the part's mean thickness. The first meshes of real parts are flattened by up to half of this.
_MOST_FLATTENING = 0.04


def refuse_misshapen(curved: Mesh, mended: Mesh, facets: Indices, face_of: Indices) -> None:
    """`curved` has its nodes on the drawing, and `mended` is the same after untangling.

    In the plane, the facets are edges. Crumpling comes first, since it causes flattening too.
    """
    middle = np.full((1, curved.dimension - 1), 1 / curved.dimension)
    normals, stretches = facet_normals(curved.points, facets, middle)
    areas = stretches[:, 0] / (curved.dimension - 1)
    flaws = [_flattened(curved, mended, facets, face_of, areas)]
    if curved.dimension == 3:
        flaws.insert(0, _crumpled(curved.points[facets[:, :3]], normals[:, 0], face_of, areas))
    if found := [each for each in flaws if each]:
        raise Misshapen(found[0][0], mended, max(excess for _, excess in found))


def _crumpled(
    corners: Floats, normals: Floats, face_of: Indices, areas: Floats
) -> tuple[Fault, float] | None:
    """On a narrow curved face gmsh may join nodes far apart, in pleats like a paper lantern's.
    Curving puts those facets on the face, but the cells behind them are far too stiff."""
    flat = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    tilted = np.sum(flat * normals, axis=1) < np.cos(_MOST_TILT) * np.linalg.norm(flat, axis=1)
    whole = np.bincount(face_of, areas)[face_of]
    shares = np.bincount(face_of, areas * tilted)[face_of] / whole
    bad = tilted & (shares > _MOST_CRUMPLED) & (whole > _SLIVER * areas.sum())
    if not bad.any():
        return None
    share, corners = float(shares[bad].max()), corners[bad]
    cause = f"The elements on {100 * share:.0f} % of a curved face are badly distorted."
    shortest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).min(axis=1)
    fault = Fault(Trouble.CRUMPLED, cause, by_count(face_of[bad]), corners.mean(axis=1), shortest)
    return fault, share / _MOST_CRUMPLED


def _flattened(
    curved: Mesh, mended: Mesh, facets: Indices, face_of: Indices, areas: Floats
) -> tuple[Fault, float] | None:
    shifts = np.linalg.norm(mended.points[facets] - curved.points[facets], axis=2).max(axis=1)
    allowed = _MOST_FLATTENING * 2 * mended.cell_volumes.sum() / areas.sum()
    bad = np.argsort(-shifts, kind="stable")[: np.count_nonzero(shifts > allowed)]
    if not len(bad):
        return None
    cause = f"The surface of the mesh lies up to {shifts.max():.2g} mm off the drawing."
    corners = curved.points[facets[bad, : curved.dimension]]
    faces = by_count(face_of[bad]) if curved.dimension == 3 else ()
    fault = Fault(Trouble.FLATTENED, cause, faces, corners.mean(axis=1), mean_sides(corners))
    return fault, float(shifts.max() / allowed)
