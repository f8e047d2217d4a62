"""What a chapter saves for a journal: the plotted numbers, an SVG, and a figure without small print."""

import csv
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

from hotr_book import Chapter
from hotr_core import InputError


def saved(figure, folder, **options):
    Chapter(folder, depth_mm=30, **options).show(figure, "plot", alt="A plot.", caption="It rises.")
    if not (path := folder / "plot.curves.csv").exists():
        return None
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def points(rows, columns="x y", **wanted):
    rows = [row for row in rows if wanted.items() <= row.items()]
    return [tuple(float(row[name]) if row[name] else None for name in columns.split()) for row in rows]


def line():
    figure, ax = plt.subplots(figsize=(2, 1))
    ax.plot([0, 1])
    return figure


def test_each_curve_is_saved_in_full_under_its_panel_and_its_labels(tmp_path):
    figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(3, 3))
    top.semilogy([1, 2, 3], [1 / 3, np.nan, 1e-9], label="=exact")
    top.axhline(0.1)
    bottom.axvline(2.5)
    top.twinx().plot([1, 2], [-5, 6], label="twin")
    bottom.bar([1, 2], [4, 5], label="counts")
    bottom.scatter([1], [2], c=[7])
    bottom.errorbar([3], [4], yerr=[1], label="mean")
    bottom.fill_between([0, 1], [1, 1], [2, 3], label="spread")
    bottom.set(xlabel="frequency (Hz)", ylabel="count")
    rows = saved(figure, tmp_path)
    assert points(rows, panel="a", curve="'=exact") == [(1, 1 / 3), (2, None), (3, 1e-9)]
    assert points(rows, panel="a", curve="twin") == [(1, -5), (2, 6)]
    assert len(points(rows, panel="a", x_label="frequency (Hz)")) == 6
    assert points(rows, kind="level") == [(None, 0.1), (2.5, None)]
    assert points(rows, panel="b", curve="counts", y_label="count") == [(1, 4), (2, 5)]
    assert points(rows, "x y value", kind="points") == [(1, 2, 7)]
    assert points(rows, curve="mean") == [(3, 4)] and points(rows, kind="segments") == [(3, 3), (3, 5)]
    assert set(points(rows, curve="spread")) == {(0, 1), (1, 1), (0, 2), (1, 3)}


@pytest.mark.parametrize(
    "draw",
    [
        lambda ax, z: ax.pcolormesh([10, 20], [1, 2], z),
        lambda ax, z: ax.pcolormesh([10, 20], [1, 2], z, shading="gouraud"),
        lambda ax, z: ax.imshow(z, origin="lower", extent=(5, 25, 0.5, 2.5)),
        lambda ax, z: ax.imshow(z, extent=(5, 25, 2.5, 0.5)),
    ],
)
def test_a_colour_map_is_saved_as_the_value_at_each_centre(draw, tmp_path):
    figure, ax = plt.subplots(figsize=(2, 1))
    figure.colorbar(draw(ax, [[1, 2], [3, 4]]))
    assert points(saved(figure, tmp_path), "x y value") == [(10, 1, 1), (20, 1, 2), (10, 2, 3), (20, 2, 4)]


def test_a_sketch_has_no_curves(tmp_path):
    figure = line()
    figure.axes[0].set_axis_off()
    assert saved(figure, tmp_path) is None


@pytest.mark.parametrize("stamp, printed", [(True, True), (False, False), ("false", False)])
def test_the_settings_can_be_left_off_the_figure_and_stay_in_its_metadata(stamp, printed, tmp_path):
    saved(line(), tmp_path, save_svg=True, stamp_settings=stamp)
    texts = [text.text for text in ElementTree.parse(tmp_path / "plot.svg").findall(".//{*}text")]
    assert ("depth_mm = 30" in texts) == printed
    with Image.open(tmp_path / "plot.png") as picture:
        assert picture.info["Description"] == "It rises. depth_mm = 30"


def test_an_svg_is_saved_only_on_request(tmp_path):
    saved(line(), tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"plot.pdf", "plot.png", "plot.curves.csv"}
    with pytest.raises(InputError, match="save_svg must be True or False, not 'perhaps'"):
        Chapter(save_svg="perhaps")
