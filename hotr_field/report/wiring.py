"""The picture of a check of the wiring."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hotr_core.model.parts import Model
from hotr_core.plotting.sheet import Sheet
from hotr_core.plotting.style import BLUE, GREY, LIGHT, RED, WIDTH, styled
from hotr_field.report.evidence import name_gauges
from hotr_field.wiring.accounts import GAIN_SCATTER, PHASE_SCATTER
from hotr_field.wiring.result import WiringCheck

USUAL = 2
"""The band that is drawn round a sound gauge, in standard deviations."""
ANGLES = (-180, -45, -10, 0, 10, 45, 180)


def draw_wiring(model: Model, check: WiringCheck) -> Figure:
    """Each gauge's measured gain, angle and noise, with the faulty ones marked.

    Args:
        model: from :func:`load_model`.
        check: from :func:`check`, or the ``wiring`` of a verdict.
    """
    gauges, kinds = check.gauges, {name: fault.kind for fault in check.faults for name in fault.gauges}
    gain, angle, planned, noise = np.array(
        [(one.gain, one.angle_deg, one.model_angle_deg, one.noise_percent) for one in gauges], float
    ).T
    panels = [
        ("gain", gain, (1, USUAL * GAIN_SCATTER[-1])),
        (
            "angle less the\nmodel's (°)" if model.is_round else "phase lag (°)",
            (angle - planned + 160) % 360 - 160,  # so that reversed gauges are all near +180°
            (0, USUAL * np.degrees(PHASE_SCATTER[-1])),
        ),
        *[("noise (% of\nthe reading)", noise, None)] * bool(np.isfinite(noise).any()),
    ]
    faulty = np.array([one.name in kinds for one in gauges])
    with styled():
        figure = Sheet((WIDTH, 1.0 + 1.3 * len(panels)))
        axes = figure.subplots(len(panels), sharex=True)
        for ax, (label, values, band) in zip(axes, panels, strict=True):
            _plot_values(ax, values, faulty, band)
            ax.set_ylabel(label)
        if np.any(np.abs(panels[1][1]) > ANGLES[-3]):  # a reversal must not flatten a turn of a few degrees
            limits = axes[1].get_ylim()
            axes[1].set_yscale("symlog", linthresh=ANGLES[-3])
            axes[1].set(yticks=ANGLES, yticklabels=[f"{angle:g}".replace("-", "−") for angle in ANGLES])
            axes[1].set_ylim(min(limits[0], -ANGLES[-3]), 1.5 * max(limits[1], ANGLES[-3]))
        name_gauges(axes[-1], [one.name for one in gauges])
        found = ", ".join(dict.fromkeys(kinds.values()))
        axes[0].set_title(f"Wiring: {found}" if found else "No wiring fault found")
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _plot_values(ax: Axes, values: np.ndarray, faulty: np.ndarray, band: tuple[float, float] | None) -> None:
    place = np.arange(len(values))
    if band is not None:
        middle, width = band
        ax.axhspan(middle - width, middle + width, color=LIGHT, lw=0, label="usual for sound gauges")
        ax.axhline(middle, color=GREY, lw=0.8)
    ax.plot(place[~faulty], values[~faulty], "o", color=BLUE, label="no fault" if not faulty.all() else "_")
    if faulty.any():
        ax.plot(place[faulty], values[faulty], "D", color=RED, label="named in a fault")
    ax.margins(y=0.15)
    if band is None:
        ax.set_ylim(0, 1.2 * np.nanmax(values) or None)
