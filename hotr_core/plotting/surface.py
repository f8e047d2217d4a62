"""The surface of a part, unrolled: x along, and the angle upwards."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.patheffects import withStroke

from hotr_core.model.axle import Axle
from hotr_core.model.parts import Model
from hotr_core.model.sensors import SENSORS
from hotr_core.plotting.sheet import shortened
from hotr_core.plotting.style import BLACK, BLUE, GREY, LIGHT, RED

MOST_NAMES = 48
"""More names than this would hide the picture."""
HALO = [withStroke(linewidth=2.5, foreground="white")]


def plot_outline(ax: Axes, model: Model) -> None:
    """The part's silhouette with its bore, filling the axes. It is not to scale.

    Args:
        ax: the matplotlib axes, whose x is in mm.
        model: from ``load_model``.
    """
    x, r = model.outline_mm
    ax.fill_between(x, -r, r, fc=LIGHT, ec=BLACK, lw=1, clip_on=False)
    if isinstance(model, Axle) and model.bore_mm:
        ax.hlines([-model.bore_mm / 2, model.bore_mm / 2], x[0], x[-1], GREY, "--", lw=0.7)
    ax.set(xlim=(x[0], x[-1]), ylim=(-1.1 * r.max(), 1.1 * r.max()))
    ax.set_axis_off()


def unroll(ax: Axes, model: Model) -> None:
    """Give the axes the limits and labels of an axle's surface."""
    x, _ = model.outline_mm
    ax.set(xlim=(x[0], x[-1]), ylim=(0, 360), yticks=range(0, 361, 90), xlabel="x (mm)", ylabel="angle (°)")
    ax.spines[:].set_visible(True)


def plot_surface(
    ax: Axes, model: Model, x_mm: np.ndarray, values: np.ndarray, *, gauges: bool = True, **options: Any
) -> QuadMesh:
    """Colour the unrolled surface of an axle by some values.

    Args:
        ax: the matplotlib axes.
        model: from ``load_model``.
        x_mm: the positions, ascending.
        values: (positions, angles), at equal angles from 0°. NaN and inf are left blank.
        gauges: whether to mark the gauges.
        options: for ``pcolormesh``.

    Returns:
        The coloured mesh, for ``colorbar``.
    """
    angles = values.shape[1]
    mesh = ax.pcolormesh(
        cell_edges(model, x_mm),
        360 / angles * (np.arange(angles + 2) - 0.5),
        np.ma.masked_invalid(values[:, np.arange(angles + 1) % angles].T),
        rasterized=True,
        **options,
    )
    unroll(ax, model)
    if gauges:
        plot_gauges(ax, model, [gauge.angle_deg % 360 for gauge in model.gauges])
    return mesh


def cell_edges(model: Model, x_mm: np.ndarray) -> np.ndarray:
    """The edges of cells round these positions, within the part."""
    ends = model.outline_mm[0, [0, -1]]
    if len(x_mm) == 1:
        return ends
    padded = np.r_[2 * x_mm[0] - x_mm[1], x_mm, 2 * x_mm[-1] - x_mm[-2]]
    return np.clip((padded[:-1] + padded[1:]) / 2, *ends)


def plot_gauges(
    ax: Axes, model: Model, heights: Collection[float], used: Collection[str] | None = None
) -> None:
    """The gauges with their names, at these heights on the axes. One that is not ``used`` is a cross."""
    x, y = np.array([gauge.x_mm for gauge in model.gauges]), np.array(heights)
    good = np.array([used is None or name in used for name in model.names])
    marks: dict[str, Any] = {"ls": "none", "mec": "white", "mew": 0.8, "clip_on": False, "zorder": 4}
    for measures, kind in SENSORS.items():
        if (alike := good & (np.array(model.measures) == measures)).any():
            ax.plot(
                x[alike], y[alike], marker=kind.marker, ms=kind.marker_size, c=BLUE, label=kind.label, **marks
            )
    if not good.all():
        ax.plot(x[~good], y[~good], marker="X", ms=8, color=RED, label="gauge left out", **marks)
    if len(x) > MOST_NAMES:
        return
    together = defaultdict(list)
    for name, *place in zip(model.names, x, y, strict=True):
        together[tuple(place)].append(shortened(name))
    start, end = model.outline_mm[0, [0, -1]]
    for (along, height), names in together.items():
        side = -1 if along > start + 0.85 * (end - start) else 1
        ax.annotate(
            ", ".join(names),
            (along, height),
            (5 * side, 3),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            fontsize=8.5,
            path_effects=HALO,
            parse_math=False,
            annotation_clip=False,
            zorder=4,
        )
