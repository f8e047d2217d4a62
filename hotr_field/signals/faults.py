"""The account of a recording's quality: what was left out and why, and how each gauge behaved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

DEAD_SHARE = 0.25
"""A gauge counts as dead if it gave nothing for this share of the time while a typical gauge worked."""
NOTABLE_DRIFT = 0.02
"""A gauge is named as drifting if its gain changes by this share within one recording."""


class Fault(Enum):
    """A reason to leave samples out. Its value is the wording of its warning.

    The reasons are ``GAP``, ``STUCK``, ``SILENT``, ``ERRATIC``, ``CLIPPED``, ``IMPACT``, ``IDLE``, ``SHORT``,
    ``JUMP`` and ``MISFIT``.
    """

    GAP = "Gaps (missing values or jumps in time)"
    STUCK = "Dead channel or dropout (a constant value)"
    SILENT = "Dead channel (noise only)"
    ERRATIC = "Faulty channel (it does not follow the load that the others see)"
    CLIPPED = "Clipping"
    IMPACT = "Impacts or spikes"
    IDLE = "No steady rotation"
    SHORT = "Too little data between gaps"
    JUMP = "Jumps in the rotation (rows were lost, and the time does not show it)"
    MISFIT = "Stretches that fit far worse than the rest"


_ROW = {fault: row for row, fault in enumerate(Fault)}


@dataclass(frozen=True, eq=False)
class Quality:
    """How sound the data of each gauge were. The qualities of several recordings add up with ``+``.

    Attributes:
        names: all the gauges that were asked for, whether or not they worked.
        samples: how many samples of each gauge the recording spans.
        left_out: how many of them were left out for each :class:`Fault` in turn, (faults, gauges).
        noise: the standard deviation of one sample's noise in SI units, (gauges,). NaN if none was usable.
        gain_change: the share by which each gauge's gain rose against the others', (gauges,).
        torque: the RMS of a slow strain that no bending explains, over the gauges, in m/m. It is 0 unless it
            is large enough to matter. Its usual cause is torque, through gauges that are glued askew.
        hum_hz: the lines of hum that were found and removed.
    """

    names: tuple[str, ...]
    samples: int
    left_out: np.ndarray
    noise: np.ndarray
    gain_change: np.ndarray
    torque: float = 0.0
    hum_hz: tuple[float, ...] = ()

    @classmethod
    def clean(cls, names: Sequence[str]) -> "Quality":
        """The quality of data in which no fault was sought, and whose noise is not known."""
        count = len(names)
        return cls(
            tuple(names), 0, np.zeros((len(Fault), count), int), np.full(count, np.nan), np.zeros(count)
        )

    def __add__(self, other: "Quality") -> "Quality":
        noise, changes = np.array([self.noise, other.noise]), np.array([self.gain_change, other.gain_change])
        weights = np.isfinite(noise) * [[self.samples], [other.samples]]
        with np.errstate(invalid="ignore"):
            variance = np.nansum(weights * noise**2, axis=0) / weights.sum(axis=0)
        return Quality(
            self.names,
            self.samples + other.samples,
            self.left_out + other.left_out,
            np.sqrt(variance),
            np.choose(np.abs(changes).argmax(axis=0), changes),
            max(self.torque, other.torque),
            tuple(sorted({*self.hum_hz, *other.hum_hz})),
        )

    def share(self, *faults: Fault) -> np.ndarray:
        """The share of each gauge's samples that was left out for any of these reasons, (gauges,)."""
        return self.left_out[[_ROW[fault] for fault in faults]].sum(axis=0) / max(self.samples, 1)

    @property
    def dead(self) -> tuple[str, ...]:
        """The gauges that were blank, constant or deaf to the load for a quarter of the time or more."""
        lost = self.share(Fault.GAP, Fault.STUCK, Fault.SILENT, Fault.ERRATIC)
        return self._named(lost - lost.min() >= DEAD_SHARE)

    @property
    def clipped(self) -> tuple[str, ...]:
        """The gauges that reached the end of their amplifier's range."""
        return self._named(self.share(Fault.CLIPPED) > 0)

    @property
    def drifting(self) -> tuple[str, ...]:
        """The gauges whose gain changed by 2 % or more."""
        return self._named(np.abs(self.gain_change) >= NOTABLE_DRIFT)

    def warnings(self, kept: np.ndarray) -> list[str]:
        """One sentence for each thing that was wrong. ``kept`` marks the gauges that are still in use."""
        sentences = [
            f"{fault.value}: {'; '.join(parts)}."
            for fault, counts in zip(Fault, self.left_out, strict=True)
            if (parts := list(self._losses(counts, kept)))
        ]
        if changes := [
            f"{name} {'lost' if change < 0 else 'gained'} {100 * abs(change):.0f} %"
            for name, change in zip(self.names, self.gain_change, strict=True)
            if name in self.drifting
        ]:
            sentences.append(
                f"Drifting gain: {', '.join(changes)} during the recording. The fit allows for it, but check "
                "the gauge's bond and its amplifier."
            )
        if self.torque:
            sentences.append(
                f"Torque, or another slow strain that is not bending, reaches the gauges with "
                f"{1e6 * self.torque:.2g} µm/m RMS. Its pattern is left out of the test, and so is that part "
                "of a crack's signal."
            )
        return sentences

    def _losses(self, counts: np.ndarray, kept: np.ndarray) -> Iterator[str]:
        # A gauge that is gone is named once, under the fault that cost it the most.
        if (gone := ~kept & (counts > 0) & (counts == self.left_out.max(axis=0))).any():
            yield f"{', '.join(self._named(gone))} left out"
        if (partly := kept & (counts > 0)).any():
            most = counts[partly].max()
            amount = f"{'up to ' if counts[partly].min() < most else ''}{most:,} sample{'s' * int(most > 1)}"
            which = "each gauge" if np.array_equal(partly, kept) else ", ".join(self._named(partly))
            yield f"{amount} of {which} left out"

    def _named(self, chosen: np.ndarray) -> tuple[str, ...]:
        return tuple(name for name, flag in zip(self.names, chosen, strict=True) if flag)


class Faults:
    """A running count of the samples that are left out, while a recording is worked through.

    Attributes:
        left_out: for each :class:`Fault` in turn, (faults, gauges).
    """

    def __init__(self, gauges: int) -> None:
        self.left_out = np.zeros((len(Fault), gauges), int)

    def add(self, fault: Fault, counts: int | np.ndarray, gauges: np.ndarray | slice = slice(None)) -> None:
        """Note ``counts`` more samples lost from each of ``gauges``, by default from all."""
        self.left_out[_ROW[fault], gauges] += counts


def gain_change(gains: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """By how much each gauge's gain rose against the others of its group, (gauges,).

    Args:
        gains: each gauge's gain, to any scale, at successive times: (times, gauges). NaN if not known.
        groups: a label for each gauge. Those with one label feel the same load.
    """
    history, changes = np.array(gains), np.zeros(len(groups))
    known = np.isfinite(history).any(axis=0)
    if not known.any():
        return changes
    history, groups = history[:, known] / _median(history[:, known].T), groups[known]
    for members in groups == np.unique(groups)[:, None]:
        history[:, members] /= _median(history[:, members])[:, None]
    ratios = np.nanmax(history, axis=0) / np.nanmin(history, axis=0)
    changes[known] = (
        np.where(np.nanargmax(history, axis=0) > np.nanargmin(history, axis=0), ratios, 1 / ratios) - 1
    )
    return changes


def _median(rows: np.ndarray) -> np.ndarray:
    """Each row's median without its NaNs, or NaN. NumPy's own is slow for short rows, and warns."""
    counts = np.isfinite(rows).sum(axis=1, keepdims=True)
    return np.take_along_axis(np.sort(rows, axis=1), (counts - [1, 0]) // 2, axis=1).mean(axis=1)
