"""One bolt and its plates by FEM, for their stiffnesses and what follows from them when warm.

Head and nut are taken as alike, so half of the joint is solved. An overlap under the head is the
preload. What the plates give there, weighted by the pressure, is theirs; the rest is the bolt's.
"""

import math
from dataclasses import replace
from functools import partial

from proofstress.cases.bolted_joint.hand import HEAD, pitch
from proofstress.cases.bolted_joint.schema import Bolts
from proofstress.figures.records import Scale, Section
from proofstress.geometry.profile import Corner, outline_through
from proofstress.handcalc.sheet import Sheet
from proofstress.handcalc.threads import parse_thread
from proofstress.inputs.material import Material
from proofstress.inputs.schema import MeshSettings
from proofstress.meshing.mesh import Mesh, joined
from proofstress.meshing.plane import mesh_outline
from proofstress.meshing.series import Graded
from proofstress.meshing.sizing import Refinement, Sizing
from proofstress.postprocess.fields import Field, FieldSet, von_mises
from proofstress.postprocess.readings import Reading
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings
from proofstress.results.evidence import FemQuantity, following
from proofstress.solvers.section import AXIAL, HOOP
from proofstress.study.model import LOADED, Contact, Model, Step, Support
from proofstress.study.refinement import converge
from proofstress.study.regions import Named
from proofstress.study.solution import Solution

_HEIGHT, _POISSON = 0.7, 0.3  # of head and nut, over the diameter; of the bolt. Both are assumed
_OVERLAP = 1.0  # mm: any will do, as the contact stays closed
_IN_SERIES = "joint_stiffness"
_WHY = {
    "bolt_stiffness": (
        "The formula stands for the give of head and nut by bolts.loaded_length. FEM has both, "
        "and a plain shank."
    ),
    "plate_stiffness": (
        "The formula takes a sleeve of twice the hole's diameter. In FEM the force enters under "
        "the head and spreads in a cone."
    ),
    _IN_SERIES: "It follows bolt_stiffness and plate_stiffness.",
}


def plate_diameter(bolts: Bolts) -> float:
    usual = min(max(pitch(bolts), 2 * bolts.hole_diameter), 5 * bolts.hole_diameter)
    return bolts.plate_diameter or usual


def _mesh(bolts: Bolts, size: float) -> Mesh:
    d, hole, z = (
        parse_thread(bolts.thread).diameter,
        bolts.hole_diameter / 2,
        bolts.clamp_length / 2,
    )
    r, head, outer, top = d / 2, HEAD * d / 2, plate_diameter(bolts) / 2, z + _HEIGHT * d
    under_head = Corner((r, z), fillet=min(0.05 * d, 0.8 * (hole - r), z / 2))
    bolt = [Corner((0, 0)), Corner((r, 0), edge="middle"), under_head, Corner((hole, z))]
    bolt += [Corner((head, z), edge="bearing"), Corner((head, top)), Corner((0, top))]
    plate = [Corner((hole, 0)), Corner((outer, 0), edge="middle"), Corner((outer, z))]
    plate += [Corner((head, z)), Corner((hole, z), edge="bearing")]
    tips = [Refinement((at, z), d / 300 * Graded.at_tips(size)) for at in (hole, head)]
    fillet = Refinement((r, z), size * (hole - r) / 4)
    sizing = Sizing(size * max(d, z / 10) / 4, 0.4 * size, [*tips, fillet])
    bodies = {"bolt": outline_through(bolt, "bolts"), "plates": outline_through(plate, "bolts")}
    return joined({name: mesh_outline(outline, sizing) for name, outline in bodies.items()})


def _clamp(solution: Solution) -> tuple[float, float]:
    """The force, and how far the plates sink under it."""
    state = solution.states[LOADED]
    (bearing,) = state.contacts
    forces = bearing.pressure * bearing.pair.areas
    of_plates = state.displacement * solution.mesh.nodes_of("plates")[:, None]
    sunk = forces @ bearing.pair.gauges[0] @ of_plates.T.ravel() / forces.sum()
    return float(forces.sum()), float(sunk)


def _stiffness(of_plates: bool, solution: Solution) -> Reading:
    force, sunk = _clamp(solution)
    return Reading(force / 2 / (sunk if of_plates else _OVERLAP - sunk))


def _in_series(solution: Solution) -> Reading:
    return Reading(_clamp(solution)[0] / 2 / _OVERLAP)


def declare(bolts: Bolts, plates: Material, settings: MeshSettings) -> Model:
    steel = Material.model_construct(youngs_modulus=bolts.youngs_modulus, poisson_ratio=_POISSON)
    return Model(
        meshes=Graded(partial(_mesh, bolts)),
        materials={"bolt": steel, "plates": plates},
        idealisation="axisymmetric",
        supports=[Support(Named(("middle",)), [AXIAL, HOOP])],
        contacts=[Contact(("bolt", "plates"), (Named(("bearing",)), Named(("bearing",))))],
        steps=[Step(overlaps=[_OVERLAP])],
        probes={
            "bolt_stiffness": partial(_stiffness, False),
            "plate_stiffness": partial(_stiffness, True),
            _IN_SERIES: _in_series,
        },
        settings=settings,
        title="Bolt",
    )


def study(
    bolts: Bolts, plates: Material, sheet: Sheet, settings: MeshSettings, progress: Progress
) -> FemFindings:
    outcome = converge(declare(bolts, plates, settings), progress)
    quantities = {
        n: FemQuantity(e, _WHY[n]) for n, e in outcome.estimates.items() if n in sheet.steps
    }
    # What warming does to the preload goes with this stiffness, so the checks must feel it.
    quantities |= following(sheet, _IN_SERIES, outcome.estimates[_IN_SERIES])
    preload = sheet.steps["bolt_preload"].value
    field, share = outcome.finest.stresses().field, preload / _clamp(outcome.finest)[0]
    field = replace(field, displacement=share * field.displacement, stress=share * field.stress)
    assumption = (
        f"The bolt's FEM has a plain shank, and a head and a nut of {HEAD:g} d by {_HEIGHT:g} d "
        f"without friction, on plates in one piece of Ø{plate_diameter(bolts):.3g} mm. "
        "These sizes are assumed."
    )
    return FemFindings(
        quantities=quantities,
        meshes=outcome.meshes,
        fields={"bolt": FieldSet({"preloaded": [field]}, "revolved")},
        figures=lambda: [_picture(bolts, field, preload)],
        assumptions=[assumption],
        stopped_by=outcome.stopped_by,
    )


def _picture(bolts: Bolts, field: Field, preload: float) -> Section:
    d, z = parse_thread(bolts.thread).diameter, bolts.clamp_length / 2
    scale = Scale("Von Mises stress, MPa", (0.0, 2 * preload / (math.pi * d**2 / 4) or 1.0))
    caption = (
        "Half of a bolt and its plates under the preload. "
        "The scale ends at twice the stress in the shank."
    )
    values, detail = [von_mises(field.stress)], ((0.2 * d, z - d / 2), (1.2 * d, z + d / 2))
    return Section("bolt_stress", "Stress", caption, [field.mesh], values, scale, detail)
