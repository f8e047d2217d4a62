"""In a sound axle, |X_2|² over the mean square of its draws follows F(2, 2 × draws)."""

import numpy as np
import pytest
from scipy import stats

from hotr_core.harmonics.synthetic import draw_harmonics, synthesize
from tests.field.signals.signals import (
    CRACKED,
    NAMES,
    SOUND,
    extract,
    harmonics_of,
    reference,
    sigma,
    sound,
    strain,
)

PER_TURN = 16.3


def coloured(rng, shape):
    """Noise whose power falls as 1/f, with a hump around the third order."""
    orders = np.fft.rfftfreq(4 * shape[0])[:, None] * PER_TURN
    gain = np.sqrt(2 / np.maximum(orders, 0.01) + 3 / (1 + (orders - 3) ** 2))
    white = np.fft.rfft(rng.standard_normal((4 * shape[0], shape[1])), axis=0)
    return np.fft.irfft(gain * white, axis=0)[: shape[0]]


def sound_record(case, seed):
    rng = np.random.default_rng(seed)
    names, values = reference("beam" if case == "few turns" else "axle")
    steps = np.arange(round(PER_TURN * {"few turns": 6.4, "pauses": 90}.get(case, 40.4)))
    angle, load, drift = 2 * np.pi * steps / PER_TURN + rng.uniform(0, 7), 1.0, 0.0
    if case == "drift":
        angle = angle + 1.1 * np.sin(2 * np.pi * steps / 370 + rng.uniform(0, 7))
        load, drift = 1 + 0.2 * np.cos(steps / 150), 1e-4 * (steps[:, None] / len(steps)) ** 2
    samples = strain(sound(values), angle, load, 0 if case == "coloured" else 0.01, seed) + drift
    if case == "coloured":
        samples += sigma(values, 0.01) * coloured(rng, samples.shape)
    if case == "gaps":
        samples[rng.random(len(steps)) < 0.1] = np.nan
        samples[100:200, 3] = np.nan
    if case == "pauses":
        samples[500:600] = samples[800:850] = np.nan
    return extract(samples, names)


@pytest.mark.parametrize("case", ["white", "coloured", "drift", "gaps", "pauses", "few turns"])
def test_the_second_harmonic_follows_the_f_law(case):
    ratios, laws = [], []
    for seed in range(250 if case == "few turns" else 100):
        found = sound_record(case, seed)
        assert case in ("gaps", "pauses") or found.warnings == ()
        ratios.append(np.abs(found.values[2]) ** 2 / found.variance[2])
        laws.append(2 * found.noise.shape[1])
    chances = stats.f.sf(ratios, 2, np.array(laws)[:, None]).ravel()
    assert stats.kstest(chances, "uniform").pvalue > 1e-3
    assert stats.binomtest(int(np.sum(chances < 0.01)), len(chances), 0.01).pvalue > 1e-3


def test_the_draws_keep_the_correlation_between_gauges():
    common = 1e-5 * np.random.default_rng(1).standard_normal((6400, 1))
    draws = extract(strain(SOUND, noise=0.001) + common).noise[2]
    assert np.abs(np.corrcoef(draws.T)).min() > 0.99


def test_drawn_harmonics_match_those_of_noisy_signals():
    rng, fitted, drawn = np.random.default_rng(0), [], []
    for seed in range(100):
        recording = synthesize(NAMES, CRACKED, 100, seconds=0.5, rate_hz=1630, noise_percent=2, seed=seed)
        fitted.append(harmonics_of(recording, NAMES))
        drawn.append(draw_harmonics(NAMES, CRACKED, 100, samples=815, noise_percent=2, rng=rng))
    expected = 4 * sigma(CRACKED, 0.02) ** 2 / 815
    errors = [
        np.array([(h.values - CRACKED)[2:] for h in runs]) / np.sqrt(expected) for runs in (fitted, drawn)
    ]
    assert stats.ks_2samp(*(e.view(float).ravel() for e in errors)).pvalue > 1e-3
    for runs, error in zip((fitted, drawn), errors, strict=True):
        assert np.mean(np.abs(error) ** 2) == pytest.approx(1, abs=0.05)
        assert np.mean([h.variance[2:] / expected for h in runs]) == pytest.approx(1, abs=0.02)
