"""The drawings and the stored truths that the later chapters use."""

from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pytest

from hotr_book import animation
from hotr_book.figures.axle import draw_axle
from hotr_book.figures.converged import edge_opening
from hotr_book.fine_mesh import FILES, fine_mesh_cracks
from hotr_core import Crack, InputError, load_model, simulate
from hotr_core.crack import condense, snap
from hotr_core.structure import build_structure


@pytest.mark.parametrize("name", FILES)
def test_the_chapters_truths_hold_seven_harmonics_of_each_gauge(name):
    assert {strain.shape for _, strain in fine_mesh_cracks(name)} == {(7, len(load_model(name).gauges))}


@pytest.mark.parametrize("name", ["axle", "wheelset"])
def test_the_solid_turns_the_crack_and_the_gauges_beside_it_to_the_viewer(name):
    model = load_model(name)
    beside = model.gauges[4]
    figure = draw_axle(model, Crack(x_mm=beside.x_mm, angle_deg=beside.angle_deg, depth_mm=10))
    plt.close(figure)
    *lines, mouth = figure.axes[0].lines
    marks = [line for line in lines if line.get_marker() == "s"]
    assert len(marks) == len(model.gauges) and marks[4].get_markerfacecolor() != "white"
    assert np.linalg.norm(mouth.get_xydata() - marks[4].get_xydata(), axis=1).min() < 1  # mm
    assert marks[5].get_markerfacecolor() == "white"  # 120° further round


def test_the_animation_opens_the_crack_on_top_and_shows_what_the_library_simulates():
    wheelset = load_model("wheelset", cracks="mesh")
    sound, _, cracked = animation.solve_turns(wheelset)
    assert sound.strain[1] != 0 and sound.strain[2] == 0
    response = simulate(wheelset, wheelset.frequency_at(speed_km_h=animation.SPEED_KM_H), cracked.crack)
    assert cracked.strain == pytest.approx(1e6 * response.strain[:, wheelset.names.index(animation.GAUGE)])
    heights, mouths = [], []
    for degrees in cracked.crack.angle_deg + np.array([0, 180]):
        plt.close(figure := animation.draw_frame(wheelset, cracked, degrees, 2))
        (mouth,) = [line for line in figure.axes[0].lines if line.get_color() == animation.RED]
        heights.append(mouth.get_ydata().mean())
        mouths.append(animation.at(degrees, cracked.gaps)[0])
    assert heights[0] > 0 > heights[1] and mouths[0] > 50 * abs(mouths[1])


def test_a_beam_is_not_drawn_as_a_solid():
    with pytest.raises(InputError, match="only an axle"):
        draw_axle(load_model("beam"))


def test_the_resolved_mouth_opens_as_far_as_ever_finer_split_nodes_would():
    beam, mouths = load_model("beam"), []
    for elements in (120, 20), (240, 40):
        structure = build_structure(replace(beam, elements=elements))
        problem = condense(structure, snap(structure, Crack(x_mm=600, depth_mm=20)), 1.0, 1)
        mouths.append(np.linalg.solve(problem.stiffness[0], problem.force)[0].real)
    assert edge_opening(beam, 0.02)[1][0] == pytest.approx(2 * mouths[1] - mouths[0], rel=0.01)
