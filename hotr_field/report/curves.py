"""The picture of a frequency response."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hotr_core.base.checks import choice
from hotr_core.model.sensors import SENSORS
from hotr_core.plotting.sheet import Sheet, shortened
from hotr_core.plotting.style import BLACK, COLOURS, GREY, RED, WIDTH, styled
from hotr_field.planning.frequency_response import FrequencyResponse

MOST_GAUGES = 2 * len(COLOURS)


def draw_response(result: FrequencyResponse, reference: str | None = None) -> Figure:
    """Harmonics, transmissibilities and the largest Floquet multiplier, against frequency.

    Args:
        result: from :func:`frequency_response`. Its first 14 gauges are drawn.
        reference: the gauge by which the others are divided; by default the first that reads anything.
    """
    model, f = result.model, result.frequencies_hz
    orders = (1,) if result.crack is None else (1, 2)
    kinds = [SENSORS[measures] for measures in model.measures]
    units, scales = [kind.shown_unit for kind in kinds], [kind.shown_scale for kind in kinds]
    size = np.abs(result.readings) * scales
    size[size == 0] = np.nan
    base = int(np.isfinite(size[:, orders[-1]]).any(axis=0).argmax())
    if reference is not None:
        folded = [name.lower() for name in model.names]
        base = folded.index(choice("the reference gauge", str(reference).lower(), folded))
    mixed = len(set(units)) > 1
    labels = [shortened(name) + f" ({unit})" * mixed for name, unit in zip(model.names, units, strict=True)]

    with styled():
        figure = Sheet((WIDTH, 2.2 + 1.6 * (len(orders) + 1)), layout="constrained")
        axes = figure.subplots(len(orders) + 2, sharex=True, height_ratios=[3] * (len(orders) + 1) + [2])
        for ax, p in zip(axes, orders, strict=False):
            _curves(ax, f, size[:, p], f"harmonic {p}" + ("" if mixed else f" ({units[0]})"))
        ratio = size[:, orders[-1]] / size[:, orders[-1], [base]]
        _curves(axes[-2], f, ratio, f"transmissibility {orders[-1]},\nover {shortened(model.names[base])}")
        axes[-1].plot(f, result.multipliers, ".-", color=BLACK, lw=1, ms=3)
        axes[-1].axhline(1, color=RED, lw=0.8)
        axes[-1].set(xlabel="frequency of the load (Hz)", ylabel="largest Floquet\nmultiplier")
        axes[-1].set_xlim(f[0], f[-1])
        for ax in axes:
            _doubts(ax, result)

        entries = dict(zip(axes[0].lines, labels[:MOST_GAUGES], strict=False))
        marks = {label: mark for mark, label in zip(*axes[0].get_legend_handles_labels(), strict=True)}
        legend = figure.legend(
            [*entries, *marks.values()], [*entries.values(), *marks], loc="outside lower center", ncols=4
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
        crack = "no crack" if result.crack is None else f"crack at {result.crack}"
        some = f"; {MOST_GAUGES} of {len(labels)} gauges" * (len(labels) > MOST_GAUGES)
        axes[0].set_title(f"Simulated {model.kind}, {crack}{some}")
    return figure


def _curves(ax: Axes, frequencies_hz: np.ndarray, values: np.ndarray, label: str) -> None:
    for index, curve in enumerate(values.T[:MOST_GAUGES]):
        dashes = "-" if index < len(COLOURS) else "--"
        ax.plot(frequencies_hz, curve, dashes, color=COLOURS[index % len(COLOURS)], lw=1.1, marker=".", ms=2)
    ax.set_ylabel(label, parse_math=False)
    if np.isfinite(values[:, :MOST_GAUGES]).any():
        ax.set_yscale("log")


def _doubts(ax: Axes, result: FrequencyResponse) -> None:
    """Mark where the curves are not to be trusted. An edge keeps even the narrowest band in sight."""
    for band in result.inelastic_bands_hz:
        ax.axvspan(*band, fc="none", ec=GREY, hatch="////", lw=0.5, alpha=0.6, label="past the elastic range")
    for band in result.unstable_bands_hz:
        ax.axvspan(*band, color=RED, alpha=0.25, lw=1, label="unstable")
    unjudged = result.converged & np.array([each is None for each in result.stable])
    for where, marker, label in ((~result.converged, "x", "not converged"), (unjudged, "|", "not judged")):
        if where.any():
            f, foot = result.frequencies_hz[where], ax.get_xaxis_transform()
            ax.scatter(f, np.full(len(f), 0.04), 25, BLACK, marker=marker, transform=foot, label=label)
