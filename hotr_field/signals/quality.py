"""Find the samples that are not strain: wild, stuck, clipped or struck."""

import numpy as np

from hotr_field.signals.order_tracking import HarmonicFit

WILD_SPANS = 4
"""A value is wild beyond this many times the span of the middle 80 % of the samples."""
_IMPACT_SIGMAS = 7  # Gaussian noise passes this once in 4e11 samples
_SMALLEST_IMPACT = 0.02  # of the first harmonic
_MEDIAN_SIZE = 0.6745  # of a Gaussian variable with a standard deviation of 1
_PICKS = 256  # samples that are enough for a median
_SIGMA_PICKS = 1024  # and for the noise's size
_BY_CHANCE = 1e-9  # a value counts as held if rounding would repeat it so less often than this
_ROUNDING_STEPS = 3  # a change of up to this many steps of the resolution may follow any repeat
_SEGMENTS = 32  # whose extreme values vote for a rail
_FEWEST_AT_RAIL = 5
_RAIL_SIGMAS = 3  # of the noise, within which a sample is near a rail


def runs(flags: np.ndarray, bridge: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """The starts and stops of the runs of True, joined across breaks of up to ``bridge``."""
    padded = np.concatenate([[False], flags, [False]])
    starts, stops = np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2).T
    apart = np.ones(len(starts) + 1, bool)
    apart[1:-1] = starts[1:] - stops[:-1] > bridge
    return starts[apart[:-1]], stops[apart[1:]]


def count_rows(flags: np.ndarray) -> np.ndarray:
    """How many flags are set in each row. This is ten times as fast as a sum along the axis."""
    return np.array([np.count_nonzero(row) for row in flags], int)


def middle_and_span(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's median, and the span of its middle 80 %, from a few finite values; 0 if it has none."""
    picks = values[:, spread(values.shape[1], _PICKS)]
    present = np.isfinite(picks)
    ranks = (present.sum(axis=1, keepdims=True) * [0.1, 0.5, 0.9]).astype(int)
    ordered = np.sort(np.where(present, picks, np.nan), axis=1)
    low, median, high = np.nan_to_num(np.take_along_axis(ordered, ranks, axis=1)).T
    return median, high - low


def centre(strain: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Strain about its median with 0 for missing and wild values; the medians; which values are left."""
    median, span = middle_and_span(strain)
    centred = strain - median[:, None]
    limit = WILD_SPANS * np.where(span > 0, span, span.max() or 1.0)[:, None]
    sane = (centred <= limit) & (centred >= -limit)
    return centred if sane.all() else np.where(sane, centred, 0), median, sane


def swings_of(samples: np.ndarray, columns: list[int]) -> np.ndarray:
    """The range of the middle 80 % of these columns of (rows, channels), (columns,); 0 if one is empty."""
    return middle_and_span(samples.T)[1][columns]


def find_repeats(strain: np.ndarray, period: float) -> tuple[np.ndarray, np.ndarray]:
    """Where a channel is stuck, and where it is held for a moment: each (gauges, samples).

    It is stuck if it keeps one value for half a turn. A shorter run of three values or more is held if it
    starts or ends with a jump. Rounding to steps q repeats a signal that moves by J a sample with a chance
    of about q/J, and these chances multiply over the run, and over all gauges whose runs end with it.
    """
    stuck, held = np.zeros((2, *strain.shape), bool)
    found = []
    for gauge, values in enumerate(strain):
        same = values[1:] == values[:-1]
        if not (twice := same[1:] & same[:-1]).any():
            continue
        starts, stops = runs(twice)
        stops = stops + 2
        long = stops - starts > max(8, period / 2)
        stuck[gauge] = within(starts[long], stops[long], len(values))
        starts, stops = starts[~long], stops[~long]
        if 0 < np.sum(stops - starts) < len(values) / 2:  # or else the logger repeats every value
            with np.errstate(invalid="ignore"):
                steps = np.abs(np.diff(values, prepend=values[0], append=values[-1]))
            finest = steps[steps > 0].min(initial=np.inf)
            jumps = np.fmax(np.fmax(steps[starts], steps[stops]) / finest - _ROUNDING_STEPS, 1)
            found.append((gauge, starts, stops, (stops - starts - 1) * np.log(jumps)))
    if found:
        surprise = np.bincount(*(np.concatenate([one[k] for one in found]) for k in (2, 3)))
        for gauge, starts, stops, _ in found:
            unlikely = surprise[stops] > -np.log(_BY_CHANCE)
            held[gauge] = within(starts[unlikely], stops[unlikely], strain.shape[1])
    return stuck, held


def find_stuck(strain: np.ndarray, period: float) -> np.ndarray:
    """Where a channel is stuck or held, (gauges, samples). At a rail or an extreme it is clipped."""
    stuck, held = find_repeats(strain, period)
    if held.any():
        rails = find_rails(strain, np.isfinite(strain) & ~stuck, period)[..., None]
        stuck |= held & ~at_extremes(strain) & (strain != rails[0]) & (strain != rails[1])
    return stuck


def at_extremes(strain: np.ndarray) -> np.ndarray:
    """Where a channel is at its highest or its lowest value, (gauges, samples)."""
    return (strain == np.fmax.reduce(strain, 1)[:, None]) | (strain == np.fmin.reduce(strain, 1)[:, None])


def within(starts: np.ndarray, stops: np.ndarray, length: int) -> np.ndarray:
    """``length`` flags that are set from each start up to its stop: the inverse of :func:`runs`."""
    flags = np.zeros(length, bool)
    for start, stop in zip(starts.tolist(), stops.tolist(), strict=True):
        flags[max(start, 0) : stop] = True
    return flags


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
    for three samples where the curve of a peak would have shown. A few spikes may lie beyond it.
    """
    rails = np.full((2, len(strain)), np.inf) * [[-1], [1]]
    values = strain if used.all() else np.where(used, strain, np.nan)
    edges = np.linspace(0, values.shape[1], _SEGMENTS + 1).astype(int)
    for side, (sign, extreme) in enumerate([(-1, np.fmin), (1, np.fmax)]):
        peaks = extreme.reduceat(values, edges[:-1], axis=1)
        votes = (peaks[:, :, None] == peaks[:, None]).sum(axis=2)
        for gauge, segment in enumerate(np.lexsort((-sign * peaks, -votes))[:, 0]):
            row, level = values[gauge], peaks[gauge, segment]
            alone = votes[gauge, segment] == 1
            reached = (row[edges[segment] : edges[segment + 1]] if alone else row) == level
            count = np.count_nonzero(reached)
            if count >= _FEWEST_AT_RAIL and len(runs(reached)[0]) > 1:
                upright = sign * row[used[gauge]]
                inside = upright[upright <= sign * level]
                if 2 * (len(upright) - len(inside)) < count and _tops_out(inside, period):
                    rails[side, gauge] = level
    return rails


def _tops_out(values: np.ndarray, period: float) -> bool:
    if (span := np.ptp(values)) == 0:
        return False
    counts = np.unique(np.rint((values.max() - values) / span * 1e7), return_counts=True)[1]
    if counts[0] > 3 * counts[1:4].max() + 2 * np.sqrt(counts[0]):
        return True
    starts, stops = runs(values == values.max())
    often_held = np.sum(stops - starts > 2) >= _FEWEST_AT_RAIL
    return bool(often_held and span * (np.pi / period) ** 2 > 4 * resolution(values))


def hidden_rails(strain: np.ndarray, used: np.ndarray, fit: HarmonicFit, period: float) -> np.ndarray:
    """The lower and upper levels beyond which each channel is blank, (2, gauges); ∓inf if there is none.

    Some loggers write no value where they would clip. The gaps then crowd at the signal's peaks.
    """
    rails = np.full((2, len(strain)), np.inf) * [[-1], [1]]
    for gauge in np.flatnonzero(count_rows(~used) >= _FEWEST_AT_RAIL):
        present, (starts, stops) = used[gauge], runs(~used[gauge])
        short = stops - starts < period / 2
        blank = within(starts[short], stops[short], len(present))
        expected = (
            fit.values[0, gauge].real + np.ascontiguousarray(fit.values[1:, gauge]).view(float) @ fit.basis
        )
        for side, sign in enumerate((-1, 1)):
            level = np.max(sign * strain[gauge, present])
            near = sign * expected > level - _RAIL_SIGMAS * fit.sigma[gauge]
            by_chance = near.mean() * blank.sum()
            if np.sum(near & blank) > 1.5 * by_chance + 3 * np.sqrt(by_chance) + 3:
                rails[side, gauge] = sign * level
    return rails


def near_rails(strain: np.ndarray, fit: HarmonicFit, rails: np.ndarray) -> np.ndarray:
    """Where noise could have carried the signal to a rail, (gauges, samples).

    Keeping the samples that happened to stay inside would flatten the peaks: a false harmonic.
    """
    expected, margin = strain - fit.residual, _RAIL_SIGMAS * fit.sigma
    return (expected < (rails[0] + margin)[:, None]) | (expected > (rails[1] - margin)[:, None])


def find_impacts(fit: HarmonicFit, used: np.ndarray, period: float) -> np.ndarray:
    """The samples in and just after the worst bursts in the residual of any gauge, (samples,)."""
    first, second = np.abs(fit.values[1:3])
    picks = spread(used.shape[1], _SIGMA_PICKS)
    sizes = np.sort(np.where(used[:, picks], np.abs(fit.residual[:, picks]), np.inf), axis=1)
    sigma = sizes[np.arange(len(sizes)), used[:, picks].sum(axis=1) // 2] / _MEDIAN_SIZE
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
