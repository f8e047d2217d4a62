"""Find the samples that are not strain: wild, stuck, clipped or struck."""

import numpy as np

from hotr_field.signals.order_tracking import HarmonicFit

_WILD_SPANS = 4  # times the span of the middle 80 % of the samples
_IMPACT_SIGMAS = 7  # Gaussian noise passes this once in 4e11 samples
_SMALLEST_IMPACT = 0.02  # of the first harmonic


def runs(flags: np.ndarray, bridge: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """The starts and stops of the runs of True, joined across breaks of up to ``bridge``."""
    starts, stops = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2).T
    joined = np.flatnonzero(starts[1:] - stops[:-1] <= bridge)
    return np.delete(starts, joined + 1), np.delete(stops, joined)


def centre(strain: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Strain about its median with 0 for missing and wild values; the medians; which values are left."""
    picks = strain[:, spread(strain.shape[1], 256)]
    present = np.isfinite(picks)
    ranks = (present.sum(axis=1, keepdims=True) * [0.1, 0.5, 0.9]).astype(int)
    ordered = np.sort(np.where(present, picks, np.nan), axis=1)
    low, median, high = np.nan_to_num(np.take_along_axis(ordered, ranks, axis=1)).T
    centred = strain - median[:, None]
    limit = _WILD_SPANS * np.where(high > low, high - low, np.max(high - low) or 1.0)[:, None]
    sane = (centred <= limit) & (centred >= -limit)
    return centred if sane.all() else np.where(sane, centred, 0), median, sane


def swings_of(samples: np.ndarray, columns: list[int]) -> np.ndarray:
    """The range of the middle 80 % of these columns of (rows, channels), (columns,); 0 if one is empty."""
    excerpt = samples[spread(len(samples), 200)][:, columns]
    present = [values[np.isfinite(values)] for values in excerpt.T]
    return np.array([np.ptp(np.quantile(values, [0.1, 0.9])) if len(values) else 0.0 for values in present])


def find_stuck(strain: np.ndarray, period: float) -> np.ndarray:
    """Where a channel holds one value for half a turn or more, (gauges, samples)."""
    same = strain[:, 1:] == strain[:, :-1]
    stuck, length = np.zeros(strain.shape, bool), max(4, round(period / 4))
    blocks = same[:, : same.shape[1] // length * length].reshape(len(same), -1, length)
    for gauge in np.flatnonzero(blocks.all(axis=2).any(axis=1)):
        starts, stops = runs(same[gauge])
        long = stops - starts >= 2 * length
        for start, stop in zip(starts[long], stops[long], strict=True):
            stuck[gauge, start : stop + 1] = True
    return stuck


def resolution(values: np.ndarray) -> float:
    """The largest step of which all differences between values are multiples, by Euclid; 0 if none."""
    gaps, tolerance = np.diff(np.unique(values)), 1e-7 * np.ptp(values)
    step = gaps[gaps > tolerance].min(initial=np.ptp(values))
    while step > 30 * tolerance:
        remainders = np.abs(gaps - step * np.rint(gaps / step))
        if remainders.max() < tolerance:
            return float(step)
        step = remainders[remainders >= tolerance].min()
    return 0.0


def find_rails(strain: np.ndarray, used: np.ndarray, period: float) -> np.ndarray:
    """The lower and upper levels at which each channel is clipped, (2, gauges); ∓inf if it is not.

    A rail is an extreme value that is far more common than the values next to it, or that is held
    for three samples where the curve of a peak would have shown.
    """
    rails = np.full((2, len(strain)), np.inf) * [[-1], [1]]
    values = strain if used.all() else np.where(used, strain, np.nan)
    for side, (sign, extreme) in enumerate([(-1, np.fmin), (1, np.fmax)]):
        level = extreme.reduce(values, axis=1)
        for gauge in range(len(strain)):
            repeated = np.count_nonzero(values[gauge] == level[gauge]) > 4
            if repeated and _tops_out(sign * values[gauge, used[gauge]], period):
                rails[side, gauge] = level[gauge]
    return rails


def _tops_out(values: np.ndarray, period: float) -> bool:
    if (span := np.ptp(values)) == 0:
        return False
    counts = np.unique(np.rint((values.max() - values) / span * 1e7), return_counts=True)[1]
    if counts[0] > 3 * counts[1:4].max() + 2 * np.sqrt(counts[0]):
        return True
    starts, stops = runs(values == values.max())
    return bool(np.sum(stops - starts > 2) > 4 and span * (np.pi / period) ** 2 > 4 * resolution(values))


def near_rails(strain: np.ndarray, fit: HarmonicFit, rails: np.ndarray) -> np.ndarray:
    """Where noise could have carried the signal to a rail, (gauges, samples).

    Keeping the samples that happened to stay inside would flatten the peaks: a false harmonic.
    """
    expected, margin = strain - fit.residual, 3 * fit.sigma
    return (expected < (rails[0] + margin)[:, None]) | (expected > (rails[1] - margin)[:, None])


def find_impacts(fit: HarmonicFit, used: np.ndarray, period: float) -> np.ndarray:
    """The samples in and just after the worst bursts in the residual of any gauge, (samples,)."""
    first, second = np.abs(fit.values[1:3])
    picks = spread(used.shape[1], 1024)
    sizes = np.sort(np.where(used[:, picks], np.abs(fit.residual[:, picks]), np.inf), axis=1)
    sigma = sizes[np.arange(len(sizes)), used[:, picks].sum(axis=1) // 2] / 0.6745
    # A crack's own kinks lie beyond the fitted harmonics, at about a fifth of the second.
    limit = np.maximum(_IMPACT_SIGMAS * sigma, _SMALLEST_IMPACT * first + 0.5 * second)
    limit[first < sigma] = np.inf  # a dead channel cannot condemn the others' samples
    struck = np.zeros(used.shape[1], bool)
    worst = np.max(np.maximum(fit.residual.max(axis=1), -fit.residual.min(axis=1)) / limit)
    if worst > 1:
        # A large burst bends the fit around it, so smaller ones wait for the next fit.
        over = np.any(np.abs(fit.residual) > max(1, worst / 4) * limit[:, None], axis=0)
        for start, stop in zip(*runs(over, round(period / 8)), strict=True):
            struck[max(start - 1, 0) : 2 * stop - start + 1] = True
    return struck


def spread(length: int, count: int) -> np.ndarray:
    """Up to ``count`` indices below ``length``, by the golden ratio so that they follow no period."""
    if length <= count:
        return np.arange(length)
    return (np.arange(count) * 0.6180339887498949 % 1 * length).astype(int)
