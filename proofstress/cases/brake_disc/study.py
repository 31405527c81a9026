"""Run the ladders of a brake disc: its ring, its seat cold and warm, and a bolt."""

import math
from collections.abc import Sequence

from proofstress.cases.bolted_joint import study as bolt
from proofstress.cases.brake_disc import ring
from proofstress.cases.brake_disc.model import Model, Stop
from proofstress.cases.brake_disc.schema import BrakeDisc
from proofstress.cases.press_fit import PressFitAnalysis
from proofstress.cases.press_fit.bending import coarse
from proofstress.cases.press_fit.model import Assembly
from proofstress.cases.press_fit.study import build_model
from proofstress.geometry.disc import Disc
from proofstress.handcalc.sheet import Sheet
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, merged
from proofstress.results.evidence import FemQuantity
from proofstress.study.convergence import Estimate, MeshLevel, estimate
from proofstress.study.ladder import climb

_MOST_UNKNOWNS = 400_000


def stop_of(sheet: Sheet) -> Stop:
    time, heat, torque, force, speed = sheet.values(
        ["stop_time", "heat_per_face", "brake_torque", "pad_force", "wheel_speed"]
    )
    return Stop(time, heat, torque / 2, force, speed)


def study(case: BrakeDisc, disc: Disc, fit: PressFitAnalysis, progress: Progress) -> FemFindings:
    sheet = fit.hand.sheet
    seat = [fit.by_fem(progress), _warm_hub(case, fit, progress)]
    bolts = bolt.study(
        case.bolts, case.disc.material, sheet.steps["bolt_preload"].value, case.mesh, progress
    )
    return merged([ring.study(Model(case, disc, stop_of(sheet)), sheet, progress), *seat, bolts])


def _warm_hub(case: BrakeDisc, fit: PressFitAnalysis, progress: Progress) -> FemFindings:
    (warming,) = fit.hand.sheet.values(["heat.hub_warming"])
    expansion = (
        case.disc.material.expansion
        if case.hub.material.expansion is None
        else case.hub.material.expansion
    )
    loads = fit.case.loads.model_copy(
        update={"hub_temperature": fit.case.loads.reference_temperature + warming, "torque": 0.0}
    )
    hub = case.hub.model_copy(
        update={"material": case.hub.material.model_copy(update={"expansion": expansion})}
    )
    model = coarse(
        build_model(fit.case.model_copy(update={"loads": loads, "hub": hub}), fit.shape, fit.hand)
    )
    area = math.tau * model.grading.seat.radius * model.grading.seat.length

    def solve(level: int) -> tuple[MeshLevel, tuple[float, float]]:
        assembly = Assembly(model, level)
        history = assembly.history(model.overlaps[0])
        warm, cold = (
            float(each.pressure @ assembly.contact.mortar.areas) / area
            for each in (history.warm, history.rest)
        )
        return assembly.describe().model_copy(update={"study": "Warm hub"}), (warm, cold)

    def assess(
        sizes: Sequence[float], ladder: Sequence[tuple[float, float]]
    ) -> dict[str, Estimate]:
        return {
            "pressure_warm_hub": estimate(
                sizes, [each[0] for each in ladder], case.mesh.tolerance, 0.05 * ladder[-1][1]
            )
        }

    ladder = climb(
        solve, assess, case.mesh, _MOST_UNKNOWNS, lambda text: progress(f"{text}, with a warm hub")
    )
    why = (
        "It follows the pressure, whose formula leaves out the hub's real shape and the shaft "
        "beyond the fit."
    )
    return FemFindings(
        {name: FemQuantity(each, why) for name, each in ladder.estimates.items()},
        ladder.meshes,
        {},
        stopped_by=ladder.stopped_by,
    )
