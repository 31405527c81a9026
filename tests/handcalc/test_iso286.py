import pytest

from proofstress.handcalc import iso286


@pytest.mark.parametrize(
    ("size", "name", "band"),
    [
        (240, "H7/t6", (150, 225)),
        (240, "H7/s6", (94, 169)),
        (193, "H8/v6", (212, 313)),
        (193, "H8/u7", (164, 282)),
        (25, "H7/g6", (-41, -7)),
    ],
)
def test_fits(size, name, band):
    fit = iso286.fit(size, name)
    assert (fit.least_interference, fit.largest_interference) == band


@pytest.mark.parametrize(
    ("size", "name", "band"),
    [
        (100, "S7", (-93, -58)),
        (200, "U7", (-265, -219)),
        (280, "M6", (-41, -9)),
        (40, "K7", (-18, 7)),
        (40, "N9", (-62, 0)),
        (40, "k8", (0, 39)),
        (40, "js6", (-8, 8)),
        (40, "F8", (25, 64)),
        (50, "H7", (0, 25)),  # a band includes its upper size
        (50.001, "H7", (0, 30)),
    ],
)
def test_classes(size, name, band):
    limits = iso286.limits(size, name)
    assert (limits.lower, limits.upper) == band


@pytest.mark.parametrize(
    ("size", "name"), [(501, "H7/s6"), (10, "H7/t6"), (50, "h7/T6"), (50, "H7/w6")]
)
def test_what_is_not_tabulated_is_refused(size, name):
    with pytest.raises(iso286.NotTabulated):
        iso286.fit(size, name)
