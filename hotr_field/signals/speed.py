"""A first estimate of the rotation, from the gauges' spectrum and from a tachometer."""

import numpy as np

from hotr_core.base.errors import InputError
from hotr_field.signals.order_tracking import turn_by_turn

_PROMINENCE = 25  # a line's power over the spectrum around it
_WEAKEST_HINTED = 0.05  # the power of a line that a hint may choose, over that of the strongest
_CANDIDATES = 12  # the strongest peaks, which may be lines
_HALF = 0.02  # the share by which a line may miss half the frequency of another
_DOUBTFUL = 0.25  # the share by which a tachometer may differ from the gauges' mean speed, unquestioned
_NEARLY_AS_WELL = 0.85  # a steady speed reaches this while the true one swings by about a sixth
_WINDOWS, _SHORTEST_WINDOW, _LONGEST_WINDOW = (
    16,
    64,
    2**14,
)  # in which a changing speed is looked for; samples
_STEADY_RANGE = 1.25  # the highest speed over the lowest, up to which a steady fit follows it


def find_rotation(strain: np.ndarray, near: float | None = None, within: float = 0.0) -> float | None:
    """The strongest spectral line in turns per sample, or None if there is no line.

    Args:
        strain: (gauges, samples), centred, with 0 for missing values.
        near: a frequency that is expected. A strong line ``within`` this share of it is preferred.
    """
    count = strain.shape[1]
    length = min(factor << ((count - 1) // factor).bit_length() for factor in (1, 3, 5, 9, 15, 25))
    ramp = np.linspace(-1, 1, count)
    level = np.outer(strain @ ramp / -(ramp @ ramp), ramp)
    level += strain
    level *= (1 - ramp**2) ** 2
    spectra = np.fft.rfft(level, length)
    power = np.abs(spectra) ** 2
    # Each gauge has one vote, so that a loose wire cannot outweigh the others.
    power = (1 / np.maximum(power.sum(axis=1), 1e-300)) @ power
    peaks = 1 + np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:]))
    lines = [k for k in peaks[np.argsort(-power[peaks])[:_CANDIDATES]] if _stands_out(power, k)]
    if not lines:
        return None
    strong = [k for k in lines if power[k] > _WEAKEST_HINTED * power[lines[0]]]
    hinted = [k for k in strong if near and abs(k - near * length) <= within * near * length + 0.5]
    # At a superharmonic resonance the second harmonic can outgrow the first.
    halves = [k for k in strong if abs(2 * k - lines[0]) <= _HALF * k + 1.5]
    k = (hinted + halves + lines)[0]
    before, at, after = np.log(power[k - 1 : k + 2] + 1e-300)
    return float(k + 0.5 * (before - after) / (before - 2 * at + after)) / length


def _stands_out(power: np.ndarray, k: int) -> bool:
    """Whether a peak is a line: high above its surroundings, and apart from the drift below it."""
    around = np.sort(power[k // 2 : 2 * k + 12])
    return k > 2 and power[k] > _PROMINENCE * max(around[len(around) // 2], power[k // 3 : k].min() / 2)


def usual_speed(turns: tuple[np.ndarray, np.ndarray]) -> float:
    """A tachometer's median speed in turns per sample, which its dropouts hardly move."""
    speeds = np.diff(turns[1]) / np.diff(turns[0])
    return float(np.median(speeds[speeds > 0])) if np.any(speeds > 0) else 0.0


def turns_made(strain: np.ndarray, speed: float, ticks: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """The turns made by each sample, (samples,): by a tachometer, as far as the gauges bear it out.

    A tachometer may drop out or jump while the gauges run on. So it is passed over if their mean speed leads
    them nearly as well. Otherwise that speed may still stand in where the tachometer is far from it.

    Args:
        strain: (gauges, samples), with NaN for missing values.
        speed: the gauges' mean speed in turns per sample, which holds beyond the tachometer's ends.
        ticks, turns: the tachometer's times in samples, and the turns made by then.
    """
    samples = np.arange(strain.shape[1])
    stated = speed * samples + np.interp(samples, ticks, turns - speed * ticks)
    speeds = np.gradient(stated)
    doubtful = np.convolve(np.abs(speeds / speed - 1) > _DOUBTFUL, np.ones(3), "same") > 0  # and its edges
    bridged = np.cumsum(np.where(doubtful, speed, speeds))
    centred = _centred(strain)

    def following(made: np.ndarray) -> float:
        amplitudes = turn_by_turn(centred, 2 * np.pi * made, 1 / speed)[1]
        return float(np.abs(amplitudes[1:] + amplitudes[:-1]).sum())  # large if they keep their phase too

    best, steady = max(bridged, stated, key=following), speed * samples
    return steady if following(steady) > _NEARLY_AS_WELL * following(best) else best


def refuse_changing_speed(samples: np.ndarray, columns: list[int], rate_hz: float) -> None:
    """Say so if the gauges in these columns of (rows, channels) show a rotation, but at no one speed."""
    rows = min(max(len(samples) // _WINDOWS, _SHORTEST_WINDOW), _LONGEST_WINDOW)
    starts = np.linspace(0, max(len(samples) - rows, 0), _WINDOWS).astype(int)
    found = [find_rotation(_centred(samples[start : start + rows, columns].T)) for start in starts]
    speeds = [rate_hz * speed for speed in found if speed is not None]
    if len(speeds) >= _WINDOWS / 4 and max(speeds) > _STEADY_RANGE * min(speeds):
        raise InputError(
            f"The speed is not steady: it ranges at least from {min(speeds):.3g} to {max(speeds):.3g} Hz, "
            "as in a run-up. Under a steady load the part is modelled at one speed, so record at one, or cut "
            "out a stretch in which it changes by under 10 %."
        )


def _centred(strain: np.ndarray) -> np.ndarray:
    """Each gauge less its mean, (gauges, samples), with 0 for missing values."""
    known = np.isfinite(strain)
    filled = np.where(known, strain, 0.0)
    return (
        filled - filled.sum(axis=1, keepdims=True) / np.maximum(known.sum(axis=1, keepdims=True), 1)
    ) * known
