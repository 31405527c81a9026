import io
import os
from collections import deque

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Annotation
from PIL import Image
from support import STEEL

import proofstress
from proofstress import machine
from proofstress.figures import solid
from proofstress.figures.backends import convergence, draw_all, files, painter, png, sections
from proofstress.figures.camera import sees
from proofstress.figures.records import Chart, Curve, Mark, Scale, Section, Surface, View
from proofstress.meshing.mesh import Mesh, node_places
from proofstress.study.loads import Applied

CHARTS = [
    Chart(f"chart_{n}", "Curves", "", "x", "y", [Curve("a", np.arange(3.0), n * np.arange(3.0))])
    for n in range(4)
]
CELL = solid.mesh_picture(Mesh(node_places(3), np.arange(10)[None]), 1, [])
ANGLE = {
    "kind": "part",
    "geometry": {
        "model": "plane-stress",
        "thickness": "2 mm",
        "outline": [
            [f"{x} mm", f"{y} mm"]
            for x, y in ((0, 0), (60, 0), (60, 20), (20, 20), (20, 40), (0, 40))
        ],
    },
    "material": STEEL,
    "criteria": {"check_strength": False},
    "supports": [{"on": {"x": "0 mm"}, "fix": ["x", "y"]}],
    "loads": [{"on": {"x": "60 mm"}, "force": ["0 N", "-1 kN"]}],
    "probes": {"mean": {"on": {"y": "0 mm"}, "value": "stress_xx", "take": "mean"}},
    "mesh": {"tolerance": 0.05},
}


def test_a_png_file_holds_its_pixels_and_its_resolution():
    pixels = np.random.default_rng(0).integers(0, 256, (7, 5, 3), dtype=np.uint8)
    image = Image.open(io.BytesIO(png.encoded(pixels, 170)))
    assert np.array_equal(image, pixels)
    assert image.info["dpi"] == pytest.approx((170, 170), abs=0.1)


def test_a_surface_hides_only_what_lies_behind_it():
    triangle = Surface(np.array([[0.0, 0, 0], [9, 0, 0], [0, 0, 9]]), np.array([[0, 1, 2]]))
    points = [(2, 1, 2), (2, -1, 2), (6, 1, 6), (-1, 1, 2)]
    assert sees([triangle], View((0, -1, 0)), points) == [False, True, True, True]


def test_long_labels_stay_within_their_view_and_clear_of_each_other():
    mesh = Mesh(100 * node_places(2), np.arange(6)[None])
    label = "greatest_stress_at_distance: 123.4 MPa (run unconverged)"
    scale = Scale("MPa", (0, 1), [Mark((9, 5), label), Mark((8, 4), "WWW" * 8)])
    window = (0, 0), (10, 10)
    canvas = sections.section(Section("", "Stress", "", [mesh], [np.ones(6)], scale, window, False))
    FigureCanvasAgg(canvas).draw()
    detail = canvas.axes[1]
    first, second = (
        each.get_bbox_patch().get_window_extent()
        for each in detail.texts
        if isinstance(each, Annotation)
    )
    assert max(first.x1, second.x1) <= detail.bbox.x1
    assert not first.overlaps(second)


def test_the_greatest_stress_is_not_marked_at_a_singular_corner():
    figures = proofstress.run(ANGLE)._in_memory.fem.figures()
    scale = next(each.scale for each in figures if each.name == "stress_2")
    assert not scale.peaks
    assert scale.singular == [pytest.approx((20, 20))]


def test_like_supports_share_the_colour_that_the_legend_gives_them():
    mesh = Mesh(node_places(3), np.arange(10)[None])
    applied = [Applied(label, mesh.skin[[n]]) for n, label in enumerate(("Held", "Force", "Held"))]
    patches = [each for each in solid.loads(mesh, applied, "").surfaces if each.label]
    assert [each.colour for each in patches] == [0, 1, 0]


def test_a_second_process_draws_the_same_files(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "cores", lambda: 2)
    painter.prepare(for_scenes=True)
    early = painter.prepared()
    try:
        assert early.render(CELL, 200)()[0].pixels.min() < 100
        figures = deque(CHARTS[:1])
        wait = early.help_with(figures)
        early.render(CELL, 8)()  # which is done after that
        ((figure, contents),) = wait()
    finally:
        early.stop()
    assert not draw_all([figure], tmp_path)
    assert contents == {each.suffix[1:]: each.read_bytes() for each in tmp_path.iterdir()}


def test_figures_that_were_drawn_ahead_are_not_drawn_again(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "cores", lambda: 2)
    painter.prepare(for_scenes=False)
    painter.begin(lambda: CHARTS)
    painter._waiting[0]._later(str).result(60)  # which is done after those
    monkeypatch.setattr(files, "of", None)
    assert not draw_all(CHARTS[1:], tmp_path)
    assert {each.stem for each in tmp_path.iterdir()} == {each.name for each in CHARTS[1:]}


def test_charts_are_drawn_when_the_second_process_dies(tmp_path, monkeypatch):
    (tmp_path / "pyvista.py").write_text("import os; os.abort()")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(machine, "cores", lambda: 2)
    painter.prepare(for_scenes=True)
    failures = draw_all([CELL, *CHARTS], tmp_path / "figures")
    assert list(failures) == ["mesh"]
    assert "it needs OpenGL" in failures["mesh"]
    assert len(os.listdir(tmp_path / "figures")) == 2 * len(CHARTS)


@pytest.mark.parametrize(
    ("low", "high", "labels"),
    [
        (39.49, 39.57, ["39.50", "39.55"]),
        (-129.25, -128.99, ["−129.2", "−129.1", "−129.0"]),
        (-0.5, 0.5, ["−0.5", "0.0", "0.5"]),
        (760, 2200, ["1000", "1500", "2000"]),
        (1.01e-9, 1.25e-9, ["1.1e-09", "1.2e-09"]),
    ],
)
def test_the_ticks_of_a_convergence_chart_say_where_they_stand(low, high, labels):
    places, written = zip(*convergence.ticks(low, high), strict=True)
    assert list(written) == labels
    assert places == pytest.approx([float(each.replace("−", "-")) for each in labels], abs=0)
