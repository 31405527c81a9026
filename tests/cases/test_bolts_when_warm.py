"""A long grip is stiffer than the formula's sleeve, so warming moves its preload further."""

import numpy as np
import pytest
from support import example

import proofstress

ALUMINIUM = {"youngs_modulus": "70 GPa", "poisson_ratio": 0.3, "expansion": "23e-6 1/K"}


def in_series_by_a_cone():
    """M12 through 200 mm of aluminium of Ø65, with a cone at tan φ = 0.6 under head and nut."""
    depths = np.linspace(0, 100, 2001)
    areas = np.pi / 4 * (np.minimum(18 + 1.2 * depths, 65) ** 2 - 13**2)
    return 1 / (200 * np.mean(1 / areas) / 70e3 + 214 / (210e3 * np.pi * 36))


@pytest.mark.parametrize(
    ("warming", "check"), [(180, "bolt_strength_warm"), (-14, "bolt_slip_warm")]
)
def test_the_checks_take_the_stiffness_of_fem(warming, check):
    changes = {
        "plates.material": ALUMINIUM,
        "bolts.clamp_length": "200 mm",
        "bolts.loaded_length": "214 mm",
        "bolts.plate_warming": f"{warming} K",
        "bolts.bolt_warming": f"{warming} K",
        "loads.torque": "4500 N*m",
        "bolts.preload_factor": 0.62,
    }
    result = proofstress.run(example("disc-bolts", changes))
    change = in_series_by_a_cone() * 11.5e-6 * warming * 200
    assert result.quantities["bolt_preload_change"].fem == pytest.approx(change, rel=0.05)
    assert result.checks[check].utilisation_hand < 1 < result.checks[check].utilisation_fem
    assert result.status == "fail"
