"""The fleet's report: the wheelsets in a table, the worst first, and then a page for each."""

import os
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from hotr_core import __version__
from hotr_core.model.parts import Model
from hotr_core.plotting.sheet import Sheet
from hotr_core.plotting.style import BLACK, BLUE, GREY, RED, WIDTH, styled
from hotr_field.files.output import check_writable
from hotr_field.report.page import write_page
from hotr_field.season.ledger import CLEAR, RESTART, TRIP
from hotr_field.season.monitor import Entry, Monitor
from hotr_field.season.seats import seat_edges
from hotr_field.season.status import STATES, Status

MOST_ILLUSTRATED = 20
"""Only this many wheelsets get figures, the worst first. A page for one wheelset always has them."""
EVIDENCE_SHOWN = (-4, 12)
"""Evidence beyond these powers of ten is drawn at the edge."""


def write_fleet_report(
    path: str | os.PathLike[str],
    fleet: Monitor,
    statuses: Sequence[Status] | None = None,
    *,
    overwrite: bool = False,
) -> None:
    """Write the state of a fleet as one self-contained HTML page, for those who act on it.

    Args:
        path: the file to write.
        fleet: the monitor.
        statuses: some of its wheelsets, from :meth:`Monitor.status`; by default all, at the default rate.
        overwrite: whether an existing file may be replaced.
    """
    check_writable(path, overwrite)
    statuses = sorted(fleet.status() if statuses is None else statuses, key=lambda status: status.urgency)
    write_page(
        path,
        "fleet.html",
        overwrite,
        fleet=fleet,
        statuses=statuses,
        counts=sorted(
            Counter(status.state for status in statuses).items(), key=lambda one: STATES.index(one[0])
        ),
        illustrated=MOST_ILLUSTRATED,
        draw_place=draw_place,
        draw_growth=draw_growth,
        draw_history=draw_history,
        version=__version__,
    )


def draw_place(model: Model, status: Status) -> Figure:
    """The axle from the side, with its wheel seats, its rings of gauges, and where to inspect."""
    assert status.crack is not None and status.interval is not None
    x, radius = model.outline_mm
    with styled():
        figure = Sheet((WIDTH, 1.7))
        ax = figure.subplots()
        ax.fill_between(x, -radius, radius, facecolor="0.93", edgecolor=BLACK, lw=0.8)
        for side, (start, end) in zip(("left", "right"), seat_edges(model), strict=False):
            size = np.interp((start + end) / 2, x, radius)
            ax.fill_between([start, end], -size, size, facecolor="0.75", edgecolor=BLACK, lw=0.8)
            ax.annotate(
                f"{side} seat",
                ((start + end) / 2, -size),
                (0, -3),
                textcoords="offset points",
                ha="center",
                va="top",
            )
        rings = sorted({gauge.x_mm for gauge in model.gauges})
        ax.plot(rings, np.zeros(len(rings)), "s", color=BLUE, ms=4, label="gauges")
        ax.axvspan(*status.interval["x_mm"], color=RED, alpha=0.25, lw=0, label="95 % interval")
        ax.axvline(status.crack.x_mm, color=RED, label="inspect here")
        ax.set(xlabel="x (mm)", ylim=(-1.9 * radius.max(), 1.3 * radius.max()), yticks=[])
        ax.spines["left"].set_visible(False)
        ax.grid(False)
        figure.legend(loc="outside upper center", ncols=3)
    return figure


def draw_growth(status: Status) -> Figure:
    """Each period's depth against the distance run, and today's with its whole interval."""
    assert status.crack is not None and status.interval is not None
    km, depth, low, high = np.array(
        [[period[key] for key in ("km", "depth_mm", "low_mm", "high_mm")] for period in status.history]
    ).T
    today, (least, most) = status.crack.depth_mm, status.interval["depth_mm"]
    with styled():
        figure = Sheet((WIDTH, 2.8))
        ax = figure.subplots()
        ax.errorbar(km, depth, [depth - low, high - depth], fmt="o", ms=4, color=BLUE, label="each period")
        ax.errorbar(
            km[-1], today, [[today - least], [most - today]], fmt="D", color=RED, capsize=4, label="today"
        )
        if status.growth and status.growth.limit_mm:
            ax.axhline(status.growth.limit_mm, color=GREY, ls="--", label="the limit")
        ax.set(xlabel="distance run (km)", ylabel="depth (mm)", ylim=(0, None))
        ax.xaxis.set_major_formatter("{x:,.0f}")
        figure.legend(loc="outside upper center", ncols=3)
    return figure


def draw_history(status: Status, entries: Sequence[Entry]) -> Figure:
    """The evidence for a crack after each trip, with the threshold of the alarm."""
    trips = [entry for entry in entries if entry.kind == TRIP and entry.evidence is not None]
    evidence = np.clip([trip.evidence or 0 for trip in trips], *EVIDENCE_SHOWN)
    with styled():
        figure = Sheet((WIDTH, 2.4))
        ax = figure.subplots()
        ax.plot(
            np.array([trip.date for trip in trips], "datetime64[D]"),
            evidence,
            ".",
            color=BLUE,
            label="after each trip",
        )
        ax.axhline(-np.log10(status.alarms_per_year), color=RED, label="alarm")
        marks: tuple[tuple[str, Any, str], ...] = (CLEAR, ":", "cleared"), (RESTART, "--", "restarted")
        for kind, style, label in marks:
            if dates := [entry.date for entry in entries if entry.kind == kind]:
                ax.vlines(np.array(dates, "datetime64[D]"), *EVIDENCE_SHOWN, GREY, style, label=label)
        ends = np.array([entries[0].date, entries[-1].date], "datetime64[D]") + np.array([-3, 3])
        ax.set(ylabel="evidence (log₁₀)", xlim=ends, ylim=np.add(EVIDENCE_SHOWN, (-0.5, 0.5)))
        ax.xaxis.set_major_locator(locator := AutoDateLocator())
        ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))
        figure.legend(loc="outside upper center", ncols=4)
    return figure
