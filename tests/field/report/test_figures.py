import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from hotr_core import load_model
from hotr_core.plotting.model import draw_model
from hotr_core.plotting.sheet import rendered
from hotr_core.plotting.surface import plot_surface
from hotr_field.cli.main import main
from hotr_field.report.evidence import BAR, plot_harmonics
from hotr_field.report.verdict import draw_verdict
from hotr_field.verdict.explanations import Explanation


def marks(figure, label):
    lines = [line for ax in figure.axes for line in ax.lines if line.get_label().startswith(label)]
    return [tuple(point) for line in lines for point in line.get_xydata()]


@pytest.mark.parametrize("name", ["beam", "axle", "wheelset"])
def test_a_model_is_to_scale_with_every_gauge_named(name):
    model = load_model(name)
    figure = draw_model(model)
    across, up = np.diff(figure.axes[0].transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert across == pytest.approx(up)
    labels = {text.get_text(): text for text in figure.axes[-1].texts}
    for gauge in model.gauges:
        height = 100 - gauge.depth_mm if name == "beam" else gauge.angle_deg
        assert labels[gauge.name].xy == (gauge.x_mm, height)


def test_a_map_puts_each_value_at_its_place_and_wraps_round():
    values = np.arange(12.0).reshape(3, 4)
    mesh = plot_surface(Figure().subplots(), load_model("axle"), np.array([100, 200, 300]), values)
    corners = mesh.get_coordinates()
    centres = (corners[:-1, :-1] + corners[1:, 1:]) / 2
    shown = dict(zip(map(tuple, centres.reshape(-1, 2)), mesh.get_array().ravel(), strict=True))
    assert shown[200, 90] == values[1, 1]
    assert shown[300, 0] == shown[300, 360] == values[2, 0]


def test_only_a_crack_gets_a_position(case):
    model, results = case
    crack = results["crack"].crack
    ((x, angle),) = marks(draw_verdict(model, results["crack"]), "estimate")
    assert x == crack.x_mm and crack.angle_deg in (None, angle)
    assert results["unexplained"].crack is not None
    for verdict in "unexplained", "no crack found":
        figure = draw_verdict(model, results[verdict])
        assert not marks(figure, "estimate") and "mm" not in figure.axes[0].get_title("left")


def test_rivals_and_lost_gauges_are_marked(case):
    model, results = case
    found = results["crack"]
    rival = Explanation(replace(found.crack, x_mm=400), found.interval | {"x_mm": (390, 410)}, 0.2)
    figure = draw_verdict(model, replace(found, rivals=(rival,), names=found.names[:-1]))
    assert [x for x, _ in marks(figure, "rival")] == [400]
    assert [x for x, _ in marks(figure, "gauge left out")] == [model.gauges[-1].x_mm]


@pytest.mark.filterwarnings("error")
def test_a_recording_that_reveals_nothing_is_all_blind(case):
    model, results = case
    sound = results["no crack found"]
    deaf = replace(sound.sensitivity, _energy=1e-20 * sound.sensitivity._energy)
    figure = draw_verdict(model, replace(sound, sensitivity=deaf))
    (blind,) = [patch for patch in figure.axes[1].patches if patch.get_label() == "blind spot"]
    assert blind.get_width() > 0.9 * np.ptp(figure.axes[1].get_xlim())
    assert rendered(figure, "png", 30).startswith(b"\x89PNG")


def test_harmonics_are_in_microstrain_and_their_bars_hold_95_per_cent_of_noise(case):
    result, ax = case[1]["crack"], Figure().subplots()
    plot_harmonics(ax, result)
    assert [bar.get_height() for bar in ax.patches] == pytest.approx(1e6 * abs(result.predicted))
    assert ax.lines[0].get_ydata().astype(float) == pytest.approx(1e6 * abs(result.measured))
    noise = np.random.default_rng(0).normal(0, 0.5**0.5, (20_000, 2)) @ [1, 1j]
    assert np.mean(abs(noise) < BAR) == pytest.approx(0.95, abs=0.005)


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")])
def test_draw_writes_the_format_that_is_named(tmp_path, name, start):
    assert main(["draw", "beam", "--output", str(tmp_path / name)]) == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_draw_replaces_nothing_unless_forced(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "beam.png").write_text("mine")
    assert main(["draw", "beam"]) == main(["draw", "beam", "--output", "beam.doc"]) == 2
    assert ".png, .pdf or .svg" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert main(["draw", "beam", "--force"]) == 0
    assert (tmp_path / "beam.png").read_bytes().startswith(b"\x89PNG")


def test_drawing_leaves_matplotlib_as_it_was():
    script = (
        "import sys, matplotlib as m, hotr_core as h; from hotr_core.plotting.model import draw_model\n"
        "size = m.rcParams['axes.titlesize']; draw_model(h.load_model('beam'))._repr_png_()\n"
        "assert 'matplotlib.pyplot' not in sys.modules and m.rcParams['axes.titlesize'] == size"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
