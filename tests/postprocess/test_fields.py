import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from proofstress.postprocess.fields import principal
from proofstress.solvers.elastic import TENSOR


@pytest.mark.parametrize(
    "values",
    [
        (-3, 1, 7),
        (0, 0, 5),
        (-5, 0, 0),
        (2, 2, 2),
        (0, 0, 0),
        (1, 1.001, 4),
        (1e6, 1e6 + 1, 1e6 + 3),
    ],
)
def test_principal_stresses_of_a_turned_tensor(values):
    turns = Rotation.random(50, 1).as_matrix()
    stress = (turns * values @ turns.swapaxes(1, 2))[:, *TENSOR]
    assert np.abs(principal(stress) - values).max() <= 1e-12 * max(np.abs(values))
