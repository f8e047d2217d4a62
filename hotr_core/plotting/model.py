"""A model as the solver will see it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from hotr_core.model.axle import Axle, Wheels
from hotr_core.model.beam import Beam
from hotr_core.model.parts import Model
from hotr_core.plotting.sheet import PANEL, stacked
from hotr_core.plotting.style import BLACK, BLUE, GREEN, GREY, LIGHT, RED, styled
from hotr_core.plotting.surface import HALO, plot_gauges, unroll
from hotr_core.structure.build import build_grid
from hotr_core.structure.grid import Grid

TALLEST = 3.4
"""The most that the side view may take, in inches."""
ARROW = {"arrowstyle": "-|>", "color": RED, "lw": 1.8, "shrinkA": 0, "shrinkB": 0}


def draw_model(model: Model) -> Figure:
    """Draw a model to scale, with its mesh, supports, load and gauges. Nothing is solved.

    An axle is shown in section, above its unrolled surface with the gauges at their angles.

    Args:
        model: from :func:`load_model`.

    Returns:
        A matplotlib figure. Write it to a file with its ``savefig``.
    """
    x, r = model.outline_mm
    axle = model if isinstance(model, Axle) else None
    wheels = axle and axle.wheels
    reach = max(r.max(), wheels.diameter_mm / 2 if wheels else 0)
    inch = max(np.ptp(x) / (PANEL - 0.9), 2 * reach / (TALLEST - 0.8))  # in mm of the part
    height = 2 * reach / inch + (1.3 if model.shaken else 0.8)
    with styled():
        figure, axes = stacked([height, 1.9] if axle else [height])
        plot_side_view(axes[0], model, inch / 6)
        if axle:
            _plot_layout(axes[1], axle)
        axes[0].set(
            xlim=x[[0, -1]].mean() + inch * PANEL * np.array([-0.5, 0.5]),
            ylim=inch * height * np.array([-0.5, 0.5]),
            ylabel="y (mm)",
            title=summary(model),
        )
        if set(model.measures) != {"strain"}:
            axes[0].legend(loc="lower right", ncols=4, columnspacing=1, handletextpad=0, borderaxespad=0)
    return figure


def summary(model: Model) -> str:
    """A model in one line."""
    mesh, gauges = " × ".join(map(str, model.elements)), len(model.gauges)
    return (
        f"{model.kind.capitalize()}, {np.ptp(model.outline_mm[0]):g} mm: {mesh} elements, "
        f"{gauges} gauge{'s' * (gauges > 1)}, {model.cracks} cracks"
    )


def plot_side_view(ax: Axes, model: Model, symbol: float) -> None:
    """The section through the axis, with supports and loads drawn about ``symbol`` mm in size."""
    grid, (x, r) = build_grid(model), model.outline_mm
    along = np.array([gauge.x_mm for gauge in model.gauges])
    radius = np.interp(along, x, r) - [gauge.depth_mm for gauge in model.gauges]
    ax.grid(False)
    _plot_mesh(ax, grid, 1)
    ax.fill_between(x, -r, r, fc="none", ec=BLACK, lw=1, zorder=2)
    if isinstance(model, Beam):
        plot_gauges(ax, model, radius)
        _plot_rig(ax, model, symbol)
        return
    assert isinstance(model, Axle)
    _plot_mesh(ax, grid, -1)
    heights = radius * np.cos(np.radians([gauge.angle_deg for gauge in model.gauges]))
    ax.plot(along, heights, "s", ms=5, color=BLUE, mec="white", mew=0.6, zorder=4)
    if model.bore_mm:
        ax.hlines([-model.bore_mm / 2, model.bore_mm / 2], x[0], x[-1], BLACK, lw=0.8)
    for disc, seat in zip(model.discs, model.disc_seats_mm, strict=True):
        hub = float(np.interp(disc.x_mm, x, r))
        for side in (-1, 1):
            ax.fill_between(seat, side * hub, side * (hub + symbol), fc=GREY)
        ax.text(disc.x_mm, hub + 1.2 * symbol, f"{disc.mass_kg:g} kg", ha="center", fontsize=9)
    if model.wheels is None:
        _plot_clamp(ax, x[0], r[0], symbol)
        _plot_moment(ax, x[-1], 1, r[-1], symbol, model.moment_nm or 0)
        return
    _plot_wheels(ax, model.wheels, x, r, symbol)
    for journal in model.journals_mm or ():
        _plot_arrow(ax, f"{(model.axle_load_t or 0) / 2:g} t", journal, float(np.interp(journal, x, r)))


def _plot_rig(ax: Axes, beam: Beam, symbol: float) -> None:
    """A beam's supports, and its load as it acts at t = 0."""
    top, moments = beam.height_mm / 2, [(beam.length_mm, 1)]
    if beam.support == "cantilever":
        _plot_clamp(ax, 0, top, symbol)
    else:
        ax.plot([0, beam.length_mm], [0, 0], "o", ms=8, mfc="white", mec=GREEN, mew=2, zorder=3)
        moments.append((0, -1))
    if beam.moment_nm:
        for end, side in moments:
            _plot_moment(ax, end, side, top, symbol, beam.moment_nm)
    elif beam.force_x_mm:
        _plot_arrow(ax, f"{beam.force_n:g} N", beam.force_x_mm, top)
    else:
        ax.annotate("", (-1.7 * symbol, 1.5 * symbol), (-1.7 * symbol, -1.5 * symbol), arrowprops=ARROW)
        label = f"clamp: {beam.clamp_acceleration_m_s2:g} m/s²"
        ax.text(0.4 * symbol, -top - 0.7 * symbol, label, color=RED, va="top")


def _plot_clamp(ax: Axes, x: float, radius: float, symbol: float) -> None:
    top = radius + symbol
    ax.fill_between([x - symbol, x], -top, top, fc="none", ec=GREEN, hatch="////", lw=1.2)


def _plot_arrow(ax: Axes, label: str, x: float, y: float) -> None:
    """A force that pushes down on a point."""
    style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "color": RED}
    ax.annotate(label, (x, y), (0, 28), arrowprops=ARROW | {"shrinkA": 2}, **style)


def _plot_mesh(ax: Axes, grid: Grid, side: int) -> None:
    nodes = 1e3 * np.stack(np.broadcast_arrays(grid.x[:, None], side * grid.r), axis=-1)
    ax.fill_between(nodes[:, 0, 0], nodes[:, 0, 1], nodes[:, -1, 1], fc=LIGHT, lw=0)
    lines = [*nodes[:, [0, -1]], *nodes.swapaxes(0, 1)]
    ax.add_collection(LineCollection(lines, colors=GREY, linewidths=0.25, zorder=1.5))


def _plot_moment(ax: Axes, x: float, side: int, radius: float, symbol: float, moment_nm: float) -> None:
    """An arc beside an end face, in the sense that stretches the top."""
    turn = np.linspace(-1, 1, 21)
    arc, rise = x + side * symbol * (1.7 - turn**2), -max(0.6 * radius, symbol) * turn
    ax.plot(arc[:-1], rise[:-1], color=RED, lw=1.8)
    ax.annotate("", (arc[-1], rise[-1]), (arc[-3], rise[-3]), arrowprops=ARROW)
    align = "right" if side > 0 else "left"
    label = f"{moment_nm:,g} N·m"
    ax.text(x + 2 * side * symbol, -radius - 0.7 * symbol, label, color=RED, ha=align, va="top")


def _plot_wheels(ax: Axes, wheels: Wheels, x: np.ndarray, r: np.ndarray, symbol: float) -> None:
    """Each wheel as a thin web on its seat, with a rim that reaches to its rail."""
    rim = wheels.diameter_mm / 2
    for seat, rail in zip(wheels.x_mm, wheels.rails_mm, strict=True):
        hub, web = float(np.interp(seat, x, r)), symbol / 4
        for side in (-1, 1):
            ax.add_patch(Rectangle((seat - web, side * hub), 2 * web, side * (rim - hub), fc=GREY))
            corner, width = (min(seat, rail) - 2 * web, side * rim), abs(seat - rail) + 4 * web
            ax.add_patch(Rectangle(corner, width, -side * 2 * web, fc=GREY))
        ax.fill(rail + symbol * np.array([0, -0.6, 0.6]), -rim - symbol * np.array([0, 1, 1]), fc=GREEN)
    label = f"wheels Ø{wheels.diameter_mm:g} mm, {wheels.mass_kg:g} kg each"
    ax.text(float(np.mean(wheels.x_mm)), rim, label, ha="center", va="top", fontsize=9, path_effects=HALO)


def _plot_layout(ax: Axes, axle: Axle) -> None:
    """The unrolled surface, with a line at each corner of the outline."""
    x, _ = axle.outline_mm
    unroll(ax, axle)
    ax.axvspan(x[0], x[-1], fc=LIGHT, zorder=0)
    ax.vlines(x, 0, 360, GREY, lw=0.5)
    ax.grid(False)
    ax.hlines([90, 180, 270], x[0], x[-1], "white", lw=0.8, zorder=1)
    ax.spines[["top", "right"]].set_visible(False)
    plot_gauges(ax, axle, [gauge.angle_deg % 360 for gauge in axle.gauges])
