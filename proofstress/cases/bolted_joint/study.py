"""One bolt and its plates by FEM, for their two stiffnesses.

Head and nut are taken as alike, so half of the joint is solved. An overlap under the head is the
preload. What the plates give there, weighted by the pressure, is theirs; the rest is the bolt's.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from proofstress.cases.bolted_joint.hand import HEAD, pitch
from proofstress.cases.bolted_joint.schema import Bolts
from proofstress.figures.records import Scale, Section
from proofstress.geometry.profile import Corner, outline_through
from proofstress.handcalc.threads import parse_thread
from proofstress.inputs.material import Material
from proofstress.inputs.schema import MeshSettings
from proofstress.meshing.plane import mesh_outline
from proofstress.meshing.sizing import Refinement, Sizing
from proofstress.postprocess.fields import Field, FieldSet, von_mises
from proofstress.postprocess.recovery import recover
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings
from proofstress.results.evidence import FemQuantity
from proofstress.solvers.axisymmetric import AXIAL, HOOP, AxisymmetricBody
from proofstress.solvers.contact import Contact, Loading
from proofstress.solvers.elastic import Elastic
from proofstress.study.convergence import Estimate, MeshLevel, estimate
from proofstress.study.ladder import climb

_HEIGHT, _POISSON = 0.7, 0.3  # of head and nut, over the diameter; of the bolt
_MOST_UNKNOWNS = 600_000
_WHY = {
    "bolt_stiffness": (
        "The formula stands for the give of head and nut by bolts.loaded_length. FEM has both, "
        "and a plain shank."
    ),
    "plate_stiffness": (
        "The formula takes a sleeve of twice the hole's diameter. In FEM the force enters under "
        "the head and spreads in a cone."
    ),
}


@dataclass(frozen=True)
class _Solution:
    stiffnesses: dict[str, float]
    fields: list[Field]


def plate_diameter(bolts: Bolts) -> float:
    return bolts.plate_diameter or min(
        max(pitch(bolts), 2 * bolts.hole_diameter), 5 * bolts.hole_diameter
    )


def _solve(
    bolts: Bolts, plates: Material, preload: float, level: int
) -> tuple[MeshLevel, _Solution]:
    d, hole, z = (
        parse_thread(bolts.thread).diameter,
        bolts.hole_diameter / 2,
        bolts.clamp_length / 2,
    )
    r, head, outer, top = d / 2, HEAD * d / 2, plate_diameter(bolts) / 2, z + _HEIGHT * d
    bolt = [
        Corner((0, 0)),
        Corner((r, 0), edge="middle"),
        Corner((r, z), fillet=min(0.05 * d, 0.8 * (hole - r), z / 2)),
        Corner((hole, z)),
    ]
    bolt += [Corner((head, z), edge="bearing"), Corner((head, top)), Corner((0, top))]
    plate = [
        Corner((hole, 0)),
        Corner((outer, 0), edge="middle"),
        Corner((outer, z)),
        Corner((head, z)),
        Corner((hole, z), edge="bearing"),
    ]
    scale = 1.5**-level
    tips = [Refinement((at, z), d / 300 / 2.5**level) for at in (hole, head)]
    sizing = Sizing(
        scale * max(d, z / 10) / 4, 0.4 * scale, [*tips, Refinement((r, z), scale * (hole - r) / 4)]
    )
    materials = (
        Elastic(bolts.youngs_modulus, _POISSON),
        Elastic(plates.youngs_modulus, plates.poisson_ratio),
    )
    bodies = [
        AxisymmetricBody(
            mesh_outline(outline_through(corners, "bolts"), sizing),
            material,
            [("middle", AXIAL), ("middle", HOOP)],
        )
        for corners, material in zip((bolt, plate), materials, strict=True)
    ]
    contact = Contact([(body, "bearing") for body in bodies], AXIAL)
    state = contact.load(start := contact.unloaded(), Loading(start.loading.loads, 1.0), 0.0)
    forces = state.pressure * contact.mortar.areas
    force = float(forces.sum())
    sunk = (
        -float(forces @ contact.mortar.means[1] @ state.displacements[1].reshape(3, -1)[AXIAL])
        / force
    )
    fields = [
        Field(
            body.mesh,
            move.reshape(3, -1).T,
            recover(body.mesh, body.sample_points, body.stress(move)),
        )
        for body, move in zip(
            bodies, (preload / force * each for each in state.displacements), strict=True
        )
    ]
    mesh = MeshLevel(
        relative_size=scale,
        elements=sum(len(each.mesh.cells) for each in bodies),
        unknowns=sum(3 * each.nodes for each in bodies),
        residual=state.residual,
        iterations=state.iterations,
        study="Bolt",
    )
    return mesh, _Solution(
        {"bolt_stiffness": force / (2 - 2 * sunk), "plate_stiffness": force / (2 * sunk)}, fields
    )


def study(
    bolts: Bolts, plates: Material, preload: float, settings: MeshSettings, progress: Progress
) -> FemFindings:
    def assess(sizes: Sequence[float], ladder: Sequence[_Solution]) -> dict[str, Estimate]:
        return {
            name: estimate(sizes, [e.stiffnesses[name] for e in ladder], settings.tolerance)
            for name in _WHY
        }

    ladder = climb(
        partial(_solve, bolts, plates, preload),
        assess,
        settings,
        _MOST_UNKNOWNS,
        lambda text: progress(f"{text}, of a bolt"),
    )
    fields = ladder.solutions[-1].fields
    assumption = (
        f"The bolt's FEM has a plain shank, and a head and a nut of {HEAD:g} d by {_HEIGHT:g} d "
        "without "
        f"friction, on plates in one piece of Ø{plate_diameter(bolts):.3g} mm. These sizes are "
        "assumed."
    )
    return FemFindings(
        quantities={name: FemQuantity(each, _WHY[name]) for name, each in ladder.estimates.items()},
        meshes=ladder.meshes,
        fields={"bolt": FieldSet({"preloaded": fields}, "revolved")},
        figures=lambda: [_picture(bolts, fields, preload)],
        assumptions=[assumption],
        stopped_by=ladder.stopped_by,
    )


def _picture(bolts: Bolts, fields: list[Field], preload: float) -> Section:
    d, z = parse_thread(bolts.thread).diameter, bolts.clamp_length / 2
    scale = Scale("Von Mises stress, MPa", (0.0, 2 * preload / (np.pi * d**2 / 4) or 1.0))
    caption = (
        "Half of a bolt and its plates under the preload. The scale ends at twice the stress in "
        "the shank."
    )
    values = [von_mises(each.stress) for each in fields]
    return Section(
        "bolt_stress",
        "Stress",
        caption,
        [each.mesh for each in fields],
        values,
        scale,
        ((0.2 * d, z - d / 2), (1.2 * d, z + d / 2)),
    )
