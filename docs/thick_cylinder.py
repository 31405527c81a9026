"""The kind `thick-cylinder`: a long closed tube under internal pressure."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from proofstress.errors import require
from proofstress.geometry.rings import tube
from proofstress.geometry.sections import Sections
from proofstress.handcalc.expression import sqrt
from proofstress.handcalc.sheet import Sheet
from proofstress.inputs import schema
from proofstress.inputs.givens import givens
from proofstress.inputs.material import MaterialInput
from proofstress.progress import Progress
from proofstress.report.findings import FemFindings, HandFindings

if TYPE_CHECKING:
    from proofstress.study.model import Model


# 1. Its keys. Each docstring labels the key in reports and in the docs.
class ThickCylinder(schema.Case):
    """A long closed tube under internal pressure."""

    bore: schema.Length
    """Diameter of the bore."""
    diameter: schema.Length
    """Outer diameter."""
    pressure: schema.Pressure
    """Pressure inside."""
    material: MaterialInput
    """Material of the tube."""


SCHEMA = ThickCylinder


# 2. Its hand calculation, and its check.
def calculate(case: ThickCylinder) -> Sheet:
    require("The tube has no wall", "bore", case.bore, "diameter", case.diameter, 0.01)
    sheet = Sheet()
    given = givens(sheet, case)
    d, D, p = given("bore", "d"), given("diameter", "D"), given("pressure", "p")
    sheet.section("Stress at the bore", "Lamé")
    sheet.result("hoop_stress", "σ_t", p * (D**2 + d**2) / (D**2 - d**2), "MPa", "Hoop stress")
    formula = sqrt(3) * abs(p) * D**2 / (D**2 - d**2)
    peak = sheet.result("peak_stress", "σ_v", formula, "MPa", "Greatest von Mises stress")
    strength = case.material.given(sheet, "material", "yield_strength")
    sheet.check("strength", "Peak stress against yield", peak, strength)
    return sheet


# 3. Its model. A probe named as a step of the sheet is set beside it, and enters its checks.
def declare(case: ThickCylinder) -> "Model":
    # The solvers are slow to load, so a run by hand alone must not import them.
    from proofstress.meshing.series import Remeshed
    from proofstress.postprocess.fields import component, von_mises
    from proofstress.solvers.section import AXIAL, HOOP
    from proofstress.study.loads import Pressure
    from proofstress.study.model import Model, Step, Support
    from proofstress.study.probes import Peak, StressAt
    from proofstress.study.regions import Faces

    inner, length = case.bore / 2, (case.diameter - case.bore) / 2
    pull_of_the_lid = case.pressure * case.bore**2 / (case.diameter**2 - case.bore**2)
    bore = Faces(lambda points: points[:, 0] < inner + 1e-6)
    base = Faces(lambda points: points[:, 1] < 1e-6)
    cut = Faces(lambda points: points[:, 1] > length - 1e-6)
    return Model(
        meshes=Remeshed(Sections({"tube": [tube(case.bore, case.diameter, 0, length)]})),
        materials={"tube": case.material},
        idealisation="axisymmetric",
        supports=[Support(base, [AXIAL])],
        steps=[Step(loads=[Pressure(bore, case.pressure), Pressure(cut, -pull_of_the_lid)])],
        probes={
            "hoop_stress": StressAt(component(HOOP), (inner, length / 2)),
            "peak_stress": Peak(von_mises),
        },
        settings=case.mesh,
        letters="rz",
    )


# 4. What it hands over. The comparison, the verdict and the report follow from that.
@dataclass(frozen=True)
class Analysis:
    case: ThickCylinder
    by_hand: HandFindings

    def by_fem(self, progress: Progress) -> FemFindings:
        from proofstress.postprocess.fields import FieldSet
        from proofstress.results.evidence import FemQuantity
        from proofstress.study.refinement import converge

        study = converge(declare(self.case), progress)
        return FemFindings(
            quantities={name: FemQuantity(estimate) for name, estimate in study.estimates.items()},
            meshes=study.meshes,
            fields={"tube": FieldSet({"loaded": [study.finest.stresses().field]}, "revolved")},
            stopped_by=study.stopped_by,
        )


def analyse(case: ThickCylinder) -> Analysis:
    return Analysis(case, HandFindings(calculate(case), ["The tube's ends are far away."]))
