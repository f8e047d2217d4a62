"""Several recordings of one part: which of their cracks are the same, and how deep each is over time."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from hotr_core.model.parts import Crack, Model
from hotr_core.plotting.sheet import Sheet
from hotr_core.plotting.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, WIDTH, styled
from hotr_field.report.evidence import plot_trend
from hotr_field.report.verdict import is_unplaced
from hotr_field.verdict.result import Identification

Numbered = Mapping[int, Identification]

SAME_X, SAME_ANGLE = 0.15, 20.0
"""Two estimates are of one crack within this share of the diameter or height, and this many degrees."""
VAGUE = 4
"""An estimate's own interval widens those margins, by up to this factor."""
TREND_COLOURS = (RED, PURPLE, GREEN, ORANGE, SKY)


def places(model: Model, results: Numbered) -> list[dict[int, Identification]]:
    """The recordings with a located crack, grouped by its place. The largest group is first.

    Each group is held together by its sharpest estimate, so that vague ones cannot chain two cracks.
    """
    cracked = {number: result for number, result in results.items() if _is_placed(result)}
    groups: dict[int, list[int]] = {}
    for number in sorted(cracked, key=lambda number: _spread(cracked[number], "x_mm")):
        apart = {anchor: _apart(model, cracked[anchor], cracked[number]) for anchor in groups}
        near = [anchor for anchor in apart if apart[anchor] <= 1]
        groups.setdefault(min(near, key=apart.__getitem__, default=number), []).append(number)
    ordered = sorted(map(sorted, groups.values()), key=lambda numbers: (-len(numbers), numbers))
    return [{number: cracked[number] for number in numbers} for numbers in ordered]


def _is_placed(result: Identification) -> bool:
    return result.verdict == "crack" and not is_unplaced(result)


def _crack(result: Identification) -> Crack:
    assert result.crack is not None
    return result.crack


def _spread(result: Identification, key: str) -> float:
    return float(np.ptp(result.interval[key])) / 2 if result.interval and key in result.interval else 0.0


def _apart(model: Model, first: Identification, second: Identification) -> float:
    """The distance between two estimates, over the most that one crack would give."""
    a, b = _crack(first), _crack(second)
    turn = abs(((a.angle_deg or 0) - (b.angle_deg or 0) + 180) % 360 - 180)
    size = 2 * float(np.interp(a.x_mm, *model.outline_mm))
    gaps = {"x_mm": (abs(a.x_mm - b.x_mm), SAME_X * size), "angle_deg": (turn, SAME_ANGLE)}
    return max(
        gap / float(np.clip(_spread(first, key) + _spread(second, key), margin, VAGUE * margin))
        for key, (gap, margin) in gaps.items()
    )


def place(group: Numbered) -> str:
    """Where a group's sharpest estimate is."""
    crack = _crack(min(group.values(), key=lambda result: _spread(result, "x_mm")))
    return f"x = {crack.x_mm:.0f} mm" + ("" if crack.angle_deg is None else f", {crack.angle_deg:.0f}°")


def draw_trend(groups: Sequence[Numbered], results: Numbered, count: int) -> Figure:
    """The depth in each of ``count`` recordings, with a line for each group of :func:`places`."""
    trends = [group for group in groups if len(group) > 1][: len(TREND_COLOURS)]
    rest = {number: result for group in groups[len(trends) :] for number, result in group.items()}
    sound = [number for number, result in results.items() if result.verdict == "no crack found"]
    with styled():
        figure = Sheet((WIDTH, 3.4))
        ax = figure.subplots()
        for group, colour in zip(trends, TREND_COLOURS, strict=False):
            plot_trend(ax, group, place(group), colour)
        if rest:
            plot_trend(ax, rest, "at other places" if trends else "each at its own place", GREY, joined=False)
        if sound:
            ax.plot(
                sound,
                [0] * len(sound),
                "o",
                color=BLUE,
                mfc="white",
                clip_on=False,
                zorder=5,
                label="no crack found",
            )
        if unplaced := [number for number, result in results.items() if is_unplaced(result)]:
            ax.plot(unplaced, [0] * len(unplaced), "^", color=RED, clip_on=False, label="crack, not located")
        if odd := [number for number, result in results.items() if result.misfit]:
            ax.plot(odd, [0] * len(odd), "x", color=BLACK, clip_on=False, label="unexplained")
        ax.set(xlim=(0.5, count + 0.5), ylim=(0, None))
        figure.legend(loc="outside upper center", ncols=3)
    return figure
