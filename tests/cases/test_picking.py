"""What `inspect` says of each face, and picking the pieces of a round face as one."""

import math
import re

import numpy as np
import pytest
from typed import mm, part, solid

import proofstress
from proofstress.cases.part.axes import axes_of
from proofstress.cases.part.schema import Part, Selector
from proofstress.cases.part.selection import Picker
from proofstress.cases.part.source import meshes_of
from proofstress.errors import InputError
from proofstress.inputs.validation import validate
from proofstress.meshing.face_shapes import fitted_shape
from proofstress.postprocess.regions import extent


@pytest.fixture(scope="module")
def block(tmp_path_factory):
    """40 x 40 x 20, with a bore of radius 8 that is split along y = 0 and again at z = 12."""

    def draw(occ):
        halves = []
        for start, length in ((0, 12), (12, 8)):
            for turn in (0, math.pi):
                halves.append((3, occ.addCylinder(0, 0, start, 0, 0, length, 8, angle=math.pi)))
                occ.rotate(halves[-1:], 0, 0, 0, 0, 0, 1, turn)
        occ.cut([(3, occ.addBox(-20, -20, 0, 40, 40, 20))], halves)

    geometry = solid(tmp_path_factory.mktemp("block"), draw)
    loads = [{"on": {"faces_at": [mm(0, 8, 6)]}, "pressure": "1 MPa"}]
    case = validate(Part, part(geometry, [], loads))
    meshes, cautions = meshes_of(case)
    return Picker(meshes, axes_of(case)), cautions, geometry["file"]


def area(picker, **keys):
    region = picker.pick(Selector.model_validate(keys), "on")
    return extent(picker.mesh, region.rows(picker.mesh))


@pytest.mark.parametrize(
    ("point", "whole", "length", "turns"),
    [((0, 8, 6), None, 12, 0.5), ((0, 8, 6), True, 12, 1), ((8, 0, 16), True, 8, 1)],
)
def test_whole_goes_round_the_axis_and_not_along_it(block, point, whole, length, turns):
    found = area(block[0], faces_at=[mm(*point)], whole=whole)
    assert found == pytest.approx(turns * math.tau * 8 * length, rel=0.02)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"faces_at": [mm(8, 0, 6)]}, "add whole = true for both"),
        ({"faces_at": [mm(20, 0, 6)], "whole": True}, "is for round faces, and face . is a plane"),
        ({"edges_at": [mm(0, 8, 0)], "whole": True}, "whole: is for faces"),
    ],
)
def test_a_doubtful_pick_is_refused(block, keys, message):
    with pytest.raises(InputError, match=message):
        area(block[0], **keys)


def test_a_point_on_half_a_bore_gets_a_caution(block):
    (caution,) = block[1]
    assert re.match(r"loads\[1\].on picks face \d+, .* concave cylinder of radius 8 mm", caution)


def test_inspect_gives_type_radius_axis_and_body(block, command):
    status, printed = command("inspect", block[2], "--out", "faces")
    assert status == 0
    assert len(re.findall(r"face \d+ +concave cylinder +8 +z +\w+ +\d+ mm²", printed)) == 4
    assert re.search(r"face \d+ +plane +-x .* x = -20", printed)
    centres = re.findall(r"face \d+, \d+ +concave cylinder +8 +z +0, 0, (\d+)", printed)
    assert sorted(centres) == ["16", "6"]
    assert "whole = true" in printed


def test_pressure_in_a_whole_bore_of_four_arcs_balances():
    arcs = [{"at": mm(*e), "arc_radius": "5 mm"} for e in ((5, 0), (0, 5), (-5, 0), (0, -5))]
    geometry = {"model": "plane-strain", "centre": mm(0, 0), "diameter": "20 mm"}
    bore = {"edges_at": [mm(3, 4)], "whole": True}
    loads = [{"on": bore, "pressure": "30 MPa"}]
    probes = {"hoop": {"at": mm(-3, -4), "value": "stress_hoop"}}
    result = proofstress.run(part(geometry | {"holes": [{"outline": arcs}]}, [], loads, probes))
    assert result.quantities["hoop"].fem == pytest.approx(30 * 125 / 75, rel=0.01)


def test_inspect_takes_a_case(command, tmp_path):
    (tmp_path / "pin.toml").write_text(
        """kind = "part"
        material = { youngs_modulus = "210 GPa", poisson_ratio = 0.3 }
        geometry = { model = "plane-strain", centre = ["3 mm", "4 mm"], diameter = "9 mm" }
        loads = [{ on = "edge 1", pressure = "1 MPa" }]"""
    )
    status, printed = command("inspect", "pin.toml")
    assert status == 0
    assert re.search(r"edge 1[, \d]* +convex arc +4.5 +3, 4", printed)


def test_a_radius_has_no_more_digits_than_its_nodes_bear_out():
    angles = np.linspace(0, 3, 21)
    facets = np.arange(0, 20, 2)[:, None] + [0, 2, 1]
    for radii, shown in ((8.0125, 8.0125), (8 + 0.004 * (np.arange(21) % 3 == 0), 8)):
        shape = fitted_shape((radii * np.array([np.cos(angles), np.sin(angles)])).T, facets)
        assert shape.rounded(shape.radius) == pytest.approx(shown, abs=1e-7)
