"""What a verdict rests on, and how it changes from one recording to the next."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hotr_core.model.sensors import SENSORS
from hotr_core.plotting.sheet import Sheet, shortened
from hotr_core.plotting.style import BLACK, BLUE, RED, WIDTH, styled
from hotr_core.plotting.surface import MOST_NAMES
from hotr_field.verdict.result import Identification
from hotr_field.verdict.steady import NOT_BLIND

BAR = np.sqrt(-np.log(0.05))
"""Complex Gaussian noise stays within this many standard deviations 95 % of the time."""


def draw_evidence(result: Identification) -> Figure:
    """The second harmonic's amplitudes and, if there is a prediction, its phases."""
    ratios = [2, 1] if has_prediction(result) else [1]
    with styled():
        figure = Sheet((WIDTH, 1.6 + 1.1 * len(ratios)))
        top, *below = figure.subplots(len(ratios), sharex=True, squeeze=False, height_ratios=ratios)[:, 0]
        plot_harmonics(top, result)
        for ax in below:
            plot_phases(ax, result)
        figure.legend(loc="outside upper right", ncols=2)
    return figure


def plot_harmonics(ax: Axes, result: Identification) -> None:
    """The amplitude of each gauge's second harmonic with its noise, beside the best crack's.

    Gauges that measure unlike things are each shown in units of their own noise.
    """
    (unit, factor), *others = set(units_of(result))
    scale, label = (1 / result.noise, "/ noise") if others else (factor, f"({unit})")
    size, noise = scale * np.abs(result.measured), scale * BAR * result.noise
    place = np.arange(len(result.names))
    if has_prediction(result):
        source = "best single crack" if result.crack else "distortion of the shaker"
        ax.bar(place, scale * np.abs(result.predicted), 0.6, fc=(RED, 0.25), ec=RED, label=source)
    bars = [np.minimum(noise, size), noise]
    ax.errorbar(place, size, bars, fmt="o", color=BLUE, capsize=3, label="recorded, with 95 % of its noise")
    ax.set(ylabel="load-blind\n" * is_load_blind(result) + f"second harmonic {label}", ylim=(0, None))
    name_gauges(ax, result.names)


def plot_phases(ax: Axes, result: Identification) -> None:
    """The phase of each second harmonic that stands out of the noise, less that of the best crack."""
    clear = np.flatnonzero(np.abs(result.measured) > BAR * result.noise)
    miss = np.angle(result.measured[clear] * result.predicted[clear].conj(), deg=True)
    noise = np.degrees(np.arcsin(BAR * result.noise[clear] / np.abs(result.measured[clear])))
    ax.axhline(0, color=RED, lw=1.2)
    ax.errorbar(clear, miss, noise, fmt="o", color=BLUE, capsize=3)
    ax.set_ylabel("phase miss (°)")
    name_gauges(ax, result.names)


def has_prediction(result: Identification) -> bool:
    """Whether there is a crack, or a shaker's distortion, to set beside the recorded harmonics."""
    return bool(np.isfinite(result.predicted).all() and result.predicted.any())


def is_load_blind(result: Identification) -> bool:
    """Whether the verdict rests on load-blind combinations. A load may vary on gauges that have none."""
    return result.load == "varying" and NOT_BLIND not in result.warnings


def units_of(result: Identification) -> list[tuple[str, float]]:
    """The unit in which each gauge is shown, and the factor from SI to it."""
    kinds = [SENSORS[measures] for measures in result.measures or ["strain"] * len(result.names)]
    return [(kind.shown_unit, kind.shown_scale) for kind in kinds]


def plot_trend(
    ax: Axes, results: Mapping[int, Identification], label: str, colour: str = RED, joined: bool = True
) -> None:
    """The depth of one crack with its 95 % interval, against the number of the recording."""
    cracks = [(number, result.crack, result.interval) for number, result in results.items() if result.crack]
    numbers, depths = [number for number, _, _ in cracks], [crack.depth_mm for _, crack, _ in cracks]
    ax.plot(
        numbers, depths, "o-" if joined else "o", ms=5 if len(cracks) < 30 else 3, color=colour, label=label
    )
    if spans := [(number, *interval["depth_mm"]) for number, _, interval in cracks if interval]:
        at, low, high = zip(*spans, strict=True)
        ax.vlines(at, low, high, colour, lw=1.2)
    ax.set(xlabel="recording, in the order given", ylabel="depth (mm)")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))


def name_gauges(ax: Axes, gauges: Sequence[str]) -> None:
    """Label the places 0, 1, 2, … along x with the names of these gauges, or as many as fit."""
    step = -(-len(gauges) // MOST_NAMES)
    names = [shortened(name) for name in gauges[::step]]
    upright = len(names) * (1 + max(map(len, names))) > 70
    ticks = range(0, len(gauges), step)
    ax.set_xticks(ticks, names, parse_math=False, rotation=90 * upright, color=BLACK)
    ax.set_xlim(-0.6, len(gauges) - 0.4)
    ax.grid(False, axis="x")
