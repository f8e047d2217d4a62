"""The front page's animation: a wheelset turns, its crack breathes, and a second harmonic appears."""

from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from hotr_book import pictures
from hotr_book.figures.axle import plot_axle, project
from hotr_core.crack.nodes import condense, snap
from hotr_core.model.axle import Axle
from hotr_core.model.file import load_model
from hotr_core.model.parts import Crack
from hotr_core.plotting.style import BLACK, BLUE, GREY, LIGHT, RED, WIDTH, use_style
from hotr_core.response.harmonic_balance import harmonic_balance
from hotr_core.structure.build import build_structure

SPEED_KM_H = 100
PLACE = {"x_mm": 1080, "angle_deg": 30}
GAUGE = "b1"
DEPTHS_MM = (24, 36)
FRAMES_A_TURN = 30
FRAME_MS = 90
DPI = 110
MAGNIFIED = 600


@dataclass(frozen=True)
class Turn:
    """One turn of the wheelset, as harmonics.

    Attributes:
        strain: at the gauge in µm/m, (harmonics,).
        gaps: down the middle of the crack in µm, from the mouth to the tip, (harmonics, nodes).
    """

    crack: Crack | None
    strain: np.ndarray
    gaps: np.ndarray


def solve_turns(wheelset: Axle) -> list[Turn]:
    """The sound wheelset, then one with each crack."""
    structure, gauge = build_structure(wheelset), wheelset.names.index(GAUGE)
    omega = 2 * np.pi * wheelset.frequency_at(speed_km_h=SPEED_KM_H)
    turns = []
    for depth_mm in DEPTHS_MM:
        crack = snap(structure, Crack(depth_mm=depth_mm, **PLACE))
        problem = condense(structure, crack, omega)
        jumps = harmonic_balance(problem)
        middle = [sector == crack.sector for _, sector in crack.nodes(structure.grid)]
        gaps = np.pad(jumps[:, problem.normal][:, middle], ((0, 0), (0, 1)))
        turns.append(
            Turn(crack.described(structure.grid), 1e6 * problem.readings(jumps)[:, gauge], 1e6 * gaps)
        )
    return [Turn(None, 1e6 * problem.readings(0 * jumps)[:, gauge], 0 * gaps), *turns]


def at(degrees: np.ndarray | float, harmonics: np.ndarray) -> np.ndarray:
    """The sum of some harmonics once the axle has turned so far."""
    phases = np.multiply.outer(np.radians(degrees), np.arange(len(harmonics)))
    return np.asarray((np.exp(1j * phases) @ harmonics).real)


def draw_frame(wheelset: Axle, turn: Turn, degrees: float, reach: float) -> Figure:
    """One instant. ``reach`` is the range of the second harmonic's curve, in µm/m."""
    figure = plt.figure(figsize=(WIDTH, 4.9), layout="none")
    _plot_wheelset(figure.add_axes((0.06, 0.45, 0.88, 0.55)), wheelset, turn.crack, degrees)
    _plot_crack(figure.add_axes((0.02, 0.05, 0.23, 0.31)), turn, degrees)
    second = turn.strain * (np.arange(len(turn.strain)) == 2)
    for left, title, harmonics, colour, limit, waves in (
        (0.37, "The ringed gauge", turn.strain, BLUE, 1.2 * abs(turn.strain[1]), "one wave a turn"),
        (0.73, "Its second harmonic", second, RED, reach, "two waves a turn" if turn.crack else "none"),
    ):
        ax, angles = figure.add_axes((left, 0.09, 0.25, 0.27)), np.linspace(0, 360, 181)
        ax.plot(angles, at(angles, harmonics), color=colour, lw=2)
        ax.plot(degrees, at(degrees, harmonics), "o", color=colour, mec="white", ms=9, clip_on=False)
        ax.set(title=title, xlim=(0, 360), ylim=(-limit, limit), xticks=[], xlabel=waves, ylabel="µm/m")
        ax.locator_params("y", nbins=3)
    return figure


def write_animation(folder: Path) -> tuple[Path, Path]:
    """Write ``idea.gif``, and ``idea.png`` for readers who ask for no motion."""
    use_style()
    wheelset = load_model("wheelset", cracks="mesh")
    assert isinstance(wheelset, Axle)
    turns = solve_turns(wheelset)
    reach = 1.2 * abs(turns[-1].strain[2])

    def picture(turn: Turn, degrees: float) -> Image.Image:
        return pictures.pixels(draw_frame(wheelset, turn, degrees, reach), DPI)

    still = picture(turns[-1], PLACE["angle_deg"] - 25)
    angles = np.linspace(0, 360, FRAMES_A_TURN, endpoint=False)
    frames = [picture(turn, degrees) for turn in turns for degrees in angles]
    # All frames share one palette, so that nothing flickers.
    film = pictures.with_palette(Image.fromarray(np.vstack(list(map(np.asarray, frames)))))
    first, *others = (
        film.crop((0, y, film.width, y + still.height)) for y in range(0, film.height, still.height)
    )
    folder.mkdir(parents=True, exist_ok=True)
    first.save(folder / "idea.gif", save_all=True, append_images=others, duration=FRAME_MS, loop=0)
    pictures.with_palette(still).save(folder / "idea.png", optimize=True)
    return folder / "idea.gif", folder / "idea.png"


def _plot_wheelset(ax: Axes, wheelset: Axle, crack: Crack | None, degrees: float) -> None:
    """The load stretches the top, so the fibre at the angle turned is drawn there."""
    assert wheelset.wheels is not None
    plot_axle(ax, wheelset, crack, -degrees, names=False)
    tread = wheelset.wheels.diameter_mm / 2
    stripes = (np.arange(0, 360, 45) - degrees) % 360
    for middle, inward in zip(wheelset.wheels.x_mm, (1, -1), strict=True):
        for angle in stripes[stripes < 180]:
            ax.plot(
                *project(wheelset, middle + inward * tread * np.r_[-0.11, 0.04], tread, angle), color=GREY
            )
    gauge = wheelset.gauges[wheelset.names.index(GAUGE)]
    radius = np.interp(gauge.x_mm, *np.transpose(wheelset.profile_mm)) / 2
    ax.plot(
        *project(wheelset, gauge.x_mm, radius, gauge.angle_deg - degrees), "o", ms=13, mfc="none", mec=BLUE
    )
    middle = project(wheelset, np.mean(wheelset.wheels.x_mm), 0, 0)[0]
    title = f"A crack {crack.depth_mm:.0f} mm deep" if crack else "No crack"
    ax.text(middle, 0.75 * tread, title, color=RED if crack else BLACK, ha="center", size=14, weight="bold")
    ax.text(middle, 1.5 * radius, "stretched", color=GREY, ha="center")
    ax.text(middle, -1.5 * radius, "squeezed", color=GREY, ha="center", va="top")
    ax.text(middle, -0.85 * tread, f"simulated: steady load, {SPEED_KM_H} km/h", color=GREY, ha="center")


def _plot_crack(ax: Axes, turn: Turn, degrees: float) -> None:
    """The steel beside the crack, cut along the axle, in mm."""
    ax.fill([-30, 30, 30, -30], [0, 0, -45, -45], fc=LIGHT, lw=0)
    ax.plot([-30, 30], [0, 0], color=BLACK, lw=1.2, zorder=2)
    if turn.crack:
        half = MAGNIFIED * at(degrees, turn.gaps).clip(0) / 2e3
        down = -np.linspace(0, turn.crack.depth_mm, len(half))
        ax.fill(np.r_[-half, half[::-1]], np.r_[down, down[::-1]], fc="white", ec="white", lw=2, zorder=3)
        ax.plot(np.r_[-half, half[::-1]], np.r_[down, down[::-1]], color=RED, lw=2, zorder=4)
        ax.text(0, -48, f"opening × {MAGNIFIED}", ha="center", va="top")
    pull = np.cos(np.radians(degrees - PLACE["angle_deg"]))
    arrow = {"width": 1.5 * abs(pull), "head_length": 5 * abs(pull), "length_includes_head": True}
    for side in -1, 1:
        ax.arrow(side * (20 - 7 * pull), -12, side * 14 * pull, 0, color=GREY, **arrow)
    ax.set(title="The crack breathes" if turn.crack else "Sound steel", xlim=(-30, 30), ylim=(-52, 1))
    ax.set_axis_off()
