"""The names of a STEP file's faces, against the places where those faces were drawn."""

import math
import re

import numpy as np
import pytest
from geometry.test_cad import opened, written

from proofstress.geometry.step_names import painted
from proofstress.meshing.features import features, is_feature
from proofstress.postprocess.regions import extent


def with_names(path, names):
    """By each face's place in the file. A box has its faces at least and greatest x, y and z."""
    numbers = iter(range(100))
    typed = lambda _: f"ADVANCED_FACE('{names.get(next(numbers), '')}'"  # noqa: E731
    path.write_text(re.sub(r"ADVANCED_FACE\(''", typed, path.read_text()))
    return path


def plate_and_boss(occ):
    """The boss is drawn elsewhere, so the file is an assembly that moves it."""
    occ.addBox(0, 0, 0, 20, 20, 5)
    boss = [(3, occ.addCylinder(0, 0, 0, 0, 0, 8, 4))]
    occ.rotate(boss, 0, 0, 0, 1, 0, 0, math.pi)
    occ.translate(boss, 10, 10, 13)


def test_names_outlast_an_assembly_and_its_bonds(tmp_path):
    path = written(tmp_path / "boss.step", plate_and_boss)
    assert "ITEM_DEFINED_TRANSFORMATION" in path.read_text()
    unnamed, _ = opened(path)
    names = {0: "Sides", 1: "Sides", 2: "face 1", 4: "body_1", 5: "Top", 6: "Bearing seat"}
    mesh, cautions = opened(with_names(path, names))
    named = {name: rows for name, rows in mesh.boundaries.items() if not is_feature(name)}
    boxes = {
        name: [*mesh.points[rows].min(axis=(0, 1)), *mesh.points[rows].max(axis=(0, 1))]
        for name, rows in named.items()
    }
    assert {name: np.round(box, 1).tolist() for name, box in boxes.items()} == {
        "Sides": [0, 0, 0, 20, 20, 5],
        "face 1 (named)": [0, 0, 0, 20, 0, 5],
        "body_1 (named)": [0, 0, 0, 20, 20, 0],
        "Top": [0, 0, 5, 20, 20, 5],
        "Bearing seat": [6, 6, 5, 14, 14, 13],
    }
    assert [extent(mesh, named[each]) for each in ("Sides", "Top")] == pytest.approx([200, 400])
    assert cautions == ""
    for name, rows in features(unnamed, 2).items():
        assert np.array_equal(mesh.points[mesh.boundaries[name]], unnamed.points[rows])


def test_a_name_on_a_sheet_that_is_left_out_gets_a_caution(tmp_path):
    def draw(occ):
        occ.addBox(0, 0, 0, 5, 5, 5)
        occ.addRectangle(0, 0, 9, 5, 5)

    mesh, cautions = opened(with_names(written(tmp_path / "a.step", draw), {0: "End", 6: "Datum"}))
    assert 'calls "Datum" cannot be found' in cautions
    assert mesh.points[mesh.boundaries["End"], 0] == pytest.approx(0)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (rb"Fl\X\E4che 1", "Fläche 1"),
        (rb"\X2\03A60031\X0\0 H7", "Φ10 H7"),
        (rb"Fl\S\dche", "Fläche"),
        ("Fläche".encode(), "Fläche"),
        (b"Pin''s se\r\nat; /* A */", "Pin's seat; /* A */"),
        *((each, None) for each in (b"", b"NONE", b"#197", b"1705|2875743383")),
    ],
)
def test_spellings_of_a_name(typed, name):
    head = b"DATA;#1=(GEOMETRIC_REPRESENTATION_CONTEXT(3));/* #3=ADVANCED_FACE('no' */"
    found = painted(head + b"#2 = ADVANCED_FACE ( '" + typed + b"',(#5),#6,.T.);ENDSEC;")
    assert (found and [*found.names.values()]) == (name and [name])
