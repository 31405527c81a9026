import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from proofstress.postprocess.readings import Reading
from proofstress.postprocess.singularities import keeps_growing
from proofstress.study.convergence import FieldErrors, estimate, grid_index
from proofstress.study.judging import Judge

SIZES = 1, 1 / 1.5, 1 / 2.25


@pytest.mark.parametrize(
    ("cells", "values", "order", "extrapolated", "percent"),
    [
        ((18000, 8000, 4500), (6.063, 5.972, 5.863), 1.53, 6.1685, 2.2),
        ((18000, 4500, 980), (10.788, 10.725, 10.605), 0.75, 10.8801, 1.1),
        ((18000, 4500, 980), (6.0042, 5.9624, 6.0909), 1.51, 6.0269, 0.5),
    ],
)
def test_the_published_examples_of_celik(cells, values, order, extrapolated, percent):
    found = grid_index([count**-0.5 for count in cells[::-1]], values[::-1])
    assert found.order == pytest.approx(order, abs=0.005)
    assert found.extrapolated == pytest.approx(extrapolated, abs=5e-5)
    assert 100 * found.index == pytest.approx(percent, abs=0.05)


@given(st.floats(0.3, 5), st.floats(-20, 20))
def test_the_bar_covers_a_power_law(order, constant):
    found = estimate(SIZES, [100 + constant * size**order for size in SIZES], 0.01)
    assert found.value is None or abs(found.value - 100) <= found.error


@pytest.mark.parametrize("law", [lambda size: size**-0.3, lambda size: 5 - math.log(size)])
def test_a_diverging_series_is_never_converged(law):
    values = [law(size) for size in SIZES]
    assert estimate(SIZES, values, 0.01).convergence == "unconverged"
    assert keeps_growing(values)


def test_two_meshes_that_agree_by_chance_prove_nothing():
    assert estimate(SIZES, [90, 100, 100.001], 0.01).convergence == "unconverged"


def test_a_finite_limit_is_not_singular():
    assert not keeps_growing([100 - 30 * size**2 for size in SIZES])


def test_growing_steps_far_under_the_tolerance_are_noise():
    assert estimate(SIZES, [54.256, 54.273, 54.317], 0.01).convergence == "converged"
    assert estimate(SIZES, [54.2, 54.3, 54.42], 0.01).convergence == "unconverged"


@given(st.floats(1.6, 10), st.floats(-2, 2))
def test_the_bar_covers_an_error_that_follows_the_fields(fall, last):
    values = [100 + last * fall**power for power in (1, 0.3, 0)]
    found = estimate(SIZES, values, 0.01, field=FieldErrors(fall, 0.0))
    assert abs(found.value - 100) <= found.error


def test_small_steps_prove_nothing_while_the_field_is_rough():
    found = estimate(SIZES, [100.2, 100.05, 100], 0.01, field=FieldErrors(1.1, 3.0))
    assert (found.convergence, found.error) == ("unconverged", 3.0)


def test_a_peak_that_is_smooth_by_chance_on_the_finest_mesh_keeps_its_bar():
    """A groove in a solid, whose section gives 129.5 ± 0.13."""
    series = [
        Reading(v, v, roughness=r) for v, r in ((130.53, 3.73), (131.11, 1.55), (130.32, 0.25))
    ]
    judge = Judge([1.0, 1 / 1.4, 1 / 1.96], 0.01, "xyz", [0.004, 0.002, 0.001])
    (peak,) = judge.estimates("peak", series).values()
    assert peak.convergence == "converged"
    assert peak.value - peak.error < 129.5 + 0.13
