"""A verdict on the part: where the crack is, or where one could hide."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hotr_core.model.parts import Crack, Model
from hotr_core.plotting.sheet import LEFT, stacked
from hotr_core.plotting.style import BLACK, BLUE, GREY, LIGHT, ORANGE, PURPLE, RED, WIDTH, styled
from hotr_core.plotting.surface import (
    HALO,
    cell_edges,
    plot_gauges,
    plot_outline,
    plot_surface,
    unroll,
)
from hotr_field.planning.campaign import Plan
from hotr_field.verdict.explanations import Interval
from hotr_field.verdict.result import Identification
from hotr_field.verdict.sensitivity import Sensitivity
from hotr_field.verdict.words import crack_in_words

LIKELY = LinearSegmentedColormap.from_list("likely", [(0, "white"), (0.05, "#FCEFD2"), (1, ORANGE)])
DARK_IS_WORSE = colormaps["YlGnBu"].with_extremes(bad=GREY)
DETECTABLE = "depth found 90 % of the time (mm)"
NOTE_INCHES = 0.25


def draw_verdict(model: Model, result: Identification) -> Figure:
    """Draw what :func:`identify` found, under the part's outline.

    A crack is shown with its probability map, its 95 % intervals and its rivals. If none was found, the
    map gives the depth that the recording would have revealed. An unexplained result gets no position.

    Returns:
        A matplotlib figure. Write it to a file with its ``savefig``.
    """

    def plot(outline: Axes, ax: Axes) -> QuadMesh | None:
        mesh = plot_verdict(ax, model, result)
        if result.crack is not None and not (result.misfit or is_unplaced(result)):
            for rival in result.rivals:
                _plot_notch(outline, model, rival.crack, PURPLE)
            _plot_notch(outline, model, result.crack, RED)
        return mesh

    note = f"Load: {result.load_words}" * bool(result.load == "varying" or result.floor_ppm)
    scale = "probability of each cell" if result.cracked else DETECTABLE
    return _under_outline(model, result.names, plot, headline(result), scale, note)


def draw_plan(planned: Plan) -> Figure:
    """Draw a plan's gauges under the part's outline, with the depth that they would detect at each place.

    Args:
        planned: from :func:`plan`.
    """
    model = planned.model

    def plot(_: Axes, ax: Axes) -> QuadMesh | None:
        _frame(ax, model, model.names)
        return plot_detectable(ax, model, planned.sensitivity)

    title = f"Plan for {len(model.gauges)} gauges and {planned.seconds:,g} s under a {planned.load} load"
    return _under_outline(model, model.names, plot, title, DETECTABLE, "")


def _under_outline(
    model: Model,
    names: tuple[str, ...],
    plot: Callable[[Axes, Axes], QuadMesh | None],
    title: str,
    scale: str,
    note: str,
) -> Figure:
    """The outline over a map, which ``plot`` fills. ``scale`` labels its colours, and ``note`` goes last."""
    room = NOTE_INCHES * bool(note)
    with styled():
        figure, (outline, ax) = stacked([0.6, 2.6 if model.is_round else 1.8], bottom=1.15 + room)
        height = figure.get_figheight()
        plot_outline(outline, model)
        outline.set_title(title, pad=10 if model.is_round else 14)
        if note:
            figure.text(LEFT / WIDTH, 0.08 / height, note, fontsize=9)
        if not model.is_round:
            top = model.outline_mm[1, 0]
            plot_gauges(outline, model, [top - gauge.depth_mm for gauge in model.gauges], names)
        if (mesh := plot(outline, ax)) is not None:
            box = figure.add_axes((0.61, (0.47 + room) / height, 0.345, 0.1 / height))
            bar = figure.colorbar(mesh, box, orientation="horizontal", ticks=MaxNLocator(5))
            bar.set_label(scale, fontsize=9, labelpad=2)
        figure.legend(
            loc="upper left",
            bbox_to_anchor=((LEFT - 0.15) / WIDTH, (0.68 + room) / height),
            ncols=4 if mesh is None else 2,
            columnspacing=1,
            handletextpad=0.4,
        )
    return figure


def _frame(ax: Axes, model: Model, names: tuple[str, ...]) -> None:
    """An axle's unrolled surface with the gauges of these names, or a beam's length."""
    if model.is_round:
        unroll(ax, model)
        plot_gauges(ax, model, [gauge.angle_deg % 360 for gauge in model.gauges], names)
    else:
        ax.set(xlim=model.outline_mm[0], xlabel="x (mm)", ylim=(0, 1.1))


def headline(result: Identification) -> str:
    """The verdict in a few words."""
    if result.misfit:
        return "Unexplained: no position can be given"
    if result.crack is None:
        return "No crack found"
    if is_unplaced(result):
        return "Crack detected, but not located"
    return f"Crack at {crack_in_words(result.crack, result.interval)}" + ", or at a rival place" * bool(
        result.rivals
    )


def is_unplaced(result: Identification) -> bool:
    """Whether the verdict is a crack whose intervals leave its place open."""
    return result.verdict == "crack" and result.interval is not None and not result.located


def plot_verdict(ax: Axes, model: Model, result: Identification) -> QuadMesh | None:
    """The map alone. Returns what a colour bar needs, if the map has colours."""
    mesh = None
    _frame(ax, model, result.names)
    if not model.is_round:
        ax.yaxis.set_visible(result.probability_map is not None or result.verdict == "no crack found")
    if result.misfit:
        ax.axvspan(*ax.get_xlim(), fc="none", ec=LIGHT, hatch="xx", label="a crack could be anywhere")
        ax.grid(False)
        return None
    if result.crack is None:
        return plot_detectable(ax, model, result.sensitivity)
    x, chance = result.sensitivity.x_mm, result.probability_map
    if chance is not None and model.is_round:
        mesh = plot_surface(ax, model, x, chance, gauges=False, cmap=LIKELY, vmin=0, zorder=0)
    elif chance is not None:
        ax.stairs(chance[:, 0], cell_edges(model, x), fill=True, color=ORANGE)
        ax.set(ylabel="probability of each cell", ylim=(0, 1.3 * chance.max()))
    if result.interval and is_unplaced(result):
        ax.axvspan(*result.interval["x_mm"], fc="none", ec=RED, ls="--", label="95 % interval")
        return mesh
    level = ax.get_ylim()[1] * 0.88
    label = "estimate, 95 % interval" if result.interval else "the paper's estimate"
    ax.axvline(result.crack.x_mm, color=RED, lw=0.7, ls=":")
    _plot_estimate(ax, result.crack, result.interval, level, color=RED, marker="o", label=label)
    for index, rival in enumerate(result.rivals):
        label = "_" if index else "rival"
        place = _plot_estimate(ax, rival.crack, rival.interval, level, color=PURPLE, marker="D", label=label)
        share = f"{100 * rival.probability:.0f} %"
        ax.annotate(share, place, (9, -13), textcoords="offset points", fontsize=8.5, path_effects=HALO)
    return mesh


def plot_detectable(ax: Axes, model: Model, sensitivity: Sensitivity) -> QuadMesh | None:
    """The depth that is found 90 % of the time, as a map on an axle and a curve on a beam."""
    x, depth, mesh = sensitivity.x_mm, sensitivity.depth_map(), None
    edges, seen = cell_edges(model, x), np.isfinite(depth)
    if not model.is_round:
        ax.plot(x, np.where(seen, depth, np.nan)[:, 0], color=BLUE, label=DETECTABLE.removesuffix(" (mm)"))
        ax.set(ylabel="depth (mm)", ylim=(0, 1.15 * depth[seen].max() if seen.any() else 1))
    elif seen.any():
        mesh = plot_surface(ax, model, x, depth, gauges=False, cmap=DARK_IS_WORSE, vmin=0)
        if not seen.all():
            ax.fill([], [], color=GREY, label="no depth is enough")
    spots = [spot.x_mm for spot in sensitivity.blind_spots()]
    for index, (start, end) in enumerate(spots):
        start, end = edges[0] if start <= x[0] + 0.05 else start, edges[-1] if end >= x[-1] - 0.05 else end
        colour = GREY if mesh is None else BLACK
        ax.axvspan(start, end, fc="none", ec=colour, hatch="//", lw=0.6, label="_" if index else "blind spot")
    return mesh


def _plot_estimate(
    ax: Axes, crack: Crack, interval: Interval | None, level: float, **style: Any
) -> tuple[float, float]:
    """A ring that stands out however sharp the estimate is, and a cross of its intervals."""
    height = level if crack.angle_deg is None else crack.angle_deg
    ax.plot(crack.x_mm, height, ls="none", ms=13, mfc="none", mew=1.8, clip_on=False, zorder=5, **style)
    if interval:
        ax.plot(interval["x_mm"], [height, height], color=style["color"], zorder=5)
        if "angle_deg" in interval:
            for turn in (-360, 0, 360):
                ax.plot([crack.x_mm] * 2, np.add(interval["angle_deg"], turn), color=style["color"], zorder=5)
    return crack.x_mm, height


def _plot_notch(ax: Axes, model: Model, crack: Crack, colour: str) -> None:
    """The crack's depth on the outline, turned to the top, with a pointer."""
    top = float(np.interp(crack.x_mm, *model.outline_mm))
    ax.plot([crack.x_mm] * 2, [top, top - crack.depth_mm], color=colour, lw=2, solid_capstyle="butt")
    ax.plot(crack.x_mm, top, marker=7, ms=7, color=colour, clip_on=False, zorder=5)
