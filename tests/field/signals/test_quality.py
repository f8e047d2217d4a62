"""Faults are found, left out and reported, and leave no false second harmonic."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from benchmarks.faults import spoilt
from hotr_core import Recording, load_model, simulate
from hotr_core.base.errors import InputError
from hotr_field import identify
from hotr_field.signals.faults import Fault
from hotr_field.verdict.detection import p_value
from tests.field.signals.signals import (
    CRACKED,
    NAMES,
    SOUND,
    STEADY,
    TIME,
    extract,
    reference,
    score,
    sigma,
    sound,
    strain,
)


def noisy(values=CRACKED, seed=0):
    return strain(values, noise=0.01, seed=seed)


def check(found, word, values=CRACKED, names=NAMES, lost=()):
    assert found.names == tuple(name for name in names if name not in lost)
    assert any(word in w and all(name in w for name in lost) for w in found.warnings), found.warnings
    assert score(found, values, names) < 2.5


@pytest.mark.parametrize("noise", [1e-4, 0.01, 0.1, 1.0])
@pytest.mark.parametrize("step", [1e-12, 1e-7, 2e-6])
def test_a_clean_record_loses_nothing(noise, step):
    for seed in range(3):
        found = extract(np.round(strain(CRACKED, noise=noise, seed=seed) / step) * step)
        assert (found.warnings, found.samples, found.names) == ((), 6400, NAMES)


@pytest.mark.parametrize("length", [1, 17, 200, 2000])
@pytest.mark.parametrize("how", ["jump", "nan", "zeros"])
def test_gaps(length, how):
    samples, gap = noisy(), np.arange(2000, 2000 + length)
    samples[gap] = np.nan if how == "nan" else 0
    kept = np.delete(np.arange(6400), gap if how == "jump" else [])
    found = extract(samples[kept], ticks=kept)
    check(
        found, "left out" if how == "zeros" else f"Gaps (missing values or jumps in time): {length:,} sample"
    )
    assert 6400 - length - (100 if how == "zeros" else 0) <= found.samples <= 6400 - length
    np.testing.assert_allclose(found.values[1], CRACKED[1], rtol=3e-3)


@pytest.mark.parametrize("length", [3, 20, 31])
def test_rows_lost_without_a_trace_in_time(length):
    found = extract(np.delete(noisy(), np.arange(3000, 3000 + length), axis=0))
    assert score(found, CRACKED) < 2.5
    assert found.variance[2].mean() < 1.5 * extract(noisy()).variance[2].mean()


def test_a_gap_in_one_gauge_costs_the_others_nothing():
    samples = noisy()
    samples[1000:2500, 4] = np.nan
    found = extract(samples)
    check(found, "1,500 samples of b2")
    assert found.samples == 6400


@pytest.mark.parametrize("size", [3e-5, 5e-4, 1e-2, 1e30])
def test_spikes(size):
    samples = noisy()
    samples[[5, 900, 3000, 3001, 6399], [0, 3, 5, 5, 7]] += size
    found = extract(samples)
    check(found, "Impacts")
    assert found.samples > 6350


@pytest.mark.parametrize("hz", [200, 900])
def test_impacts_that_ring(hz):
    samples = noisy()
    for start in (0.2, 0.55, 0.9):
        after = np.maximum(TIME - start, 0)
        samples += np.outer(
            np.exp(-after / 0.004) * np.sin(2 * np.pi * hz * after), np.linspace(2e-4, 1e-3, 12)
        )
    found = extract(samples)
    check(found, "Impacts")
    assert found.samples > 5300
    assert found.variance[2].mean() < 1.5 * extract(noisy()).variance[2].mean()


@pytest.mark.parametrize("level", [0.5, 0.9])
def test_a_clipped_gauge_is_left_out(level):
    samples = noisy(SOUND)
    samples[:, 4] = np.minimum(samples[:, 4], level * abs(SOUND[1, 4]))
    check(extract(samples), "Clipping", SOUND, lost=["b2"])


@pytest.mark.parametrize("model", ["beam", "axle"])
@pytest.mark.parametrize("level", [0.85, 0.95, 1.0])
def test_clipping_of_every_gauge_makes_no_second_harmonic(model, level):
    names, values = reference(model)
    scores = []
    for seed in range(5):
        found = extract(np.minimum(noisy(sound(values), seed), level * np.abs(values[1])), names)
        assert found.names == names
        assert [warning[:8] for warning in found.warnings] == ["Clipping"]
        scores.append(score(found, sound(values), names))
    assert np.mean(scores) < 1.5


def test_slight_clipping_is_found_without_noise_too():
    samples = strain(SOUND, 2 * np.pi * np.arange(6400) / 32)
    samples[:, 4] = np.minimum(samples[:, 4], 0.95 * abs(SOUND[1, 4]))
    check(extract(samples), "Clipping", SOUND, lost=["b2"])


def test_clipping_at_a_peak_of_the_load_keeps_the_gauges():
    load = 1 + 0.3 * np.exp(-(((TIME - 0.5) / 0.08) ** 2))
    rail = 1.15 * np.abs(CRACKED[1]).max()
    check(extract(np.clip(strain(CRACKED, STEADY, load, 0.01), -rail, rail)), "Clipping")


DEAD = {
    "zero": np.zeros(6400),
    "constant": np.full(6400, 3e-3),
    "blank": np.full(6400, np.nan),
    "noise": 2e-6 * np.random.default_rng(5).standard_normal(6400),
    "loud noise": 1e-2 * np.random.default_rng(5).standard_normal(6400),
    "last bit": 1e-7 * (np.random.default_rng(5).random(6400) < 0.3),
    "floating": 1e-5 * np.random.default_rng(5).standard_normal(6400).cumsum(),
    "hum": 1e-3 * np.sin(2 * np.pi * 60 * TIME) + 1e-6 * np.random.default_rng(5).standard_normal(6400),
    "fails midway": np.where(
        TIME < 0.6, noisy()[:, 7], 2e-6 * np.random.default_rng(5).standard_normal(6400)
    ),
}


@pytest.mark.parametrize("kind", DEAD)
def test_dead_channels(kind):
    samples = noisy()
    samples[:, 7] = DEAD[kind]
    found = extract(samples)
    check(found, {"blank": "Gaps", "fails midway": "Faulty channel"}.get(kind, "Dead channel"), lost=["c2"])
    assert (found.samples, len(found.warnings)) == (6400, 1)


def test_a_record_that_is_mostly_gaps_is_refused():
    samples = noisy()
    samples[np.arange(6400) % 300 > 150] = np.nan
    with pytest.raises(InputError, match="usable turns in a row.*Gaps"):
        extract(samples)


@pytest.mark.parametrize("model", ["beam", "axle"])
@pytest.mark.parametrize(("packets", "length"), [(6, 23), (15, 1), (12, 37)])
def test_many_lost_packets_cost_little(model, packets, length):
    names, values = reference(model)
    starts = np.random.default_rng(length).integers(6300, size=(packets, 1))
    found = extract(np.delete(noisy(values), starts + np.arange(length), axis=0), names)
    check(found, "rows were lost", values, names)
    assert found.variance[2].mean() < 2.5 * extract(noisy(values), names).variance[2].mean()
    assert found.frequency_hz == pytest.approx(100, rel=0.005)


def test_held_rows_are_found_even_within_the_noise():
    samples = strain(CRACKED, noise=0.2)
    for start in range(100, 6300, 211):
        samples[start : start + 6] = samples[start - 1]
    assert np.median(extract(samples).quality.share(Fault.STUCK)) == 30 * 7 / 6400


def test_blanks_in_place_of_clipped_values_make_no_second_harmonic():
    scores = []
    for seed in range(4):
        samples = noisy(SOUND, seed)
        samples[samples > np.quantile(samples, 0.95, axis=0)] = np.nan
        scores.append(score(extract(samples), SOUND))
    assert np.mean(scores) < 1.3


def test_a_gap_in_every_turn_leaves_the_second_harmonic_in_view():
    samples = noisy(SOUND)
    samples[STEADY % (2 * np.pi) < 1.3] = np.nan
    found = extract(samples)
    assert score(found, SOUND) < 2 and found.variance[2].mean() < 15 * extract(noisy()).variance[2].mean()


@pytest.mark.parametrize(
    ("turns", "share"), [(300, 0.05), (2000, 0.15)], ids=["within a piece", "a whole piece"]
)
def test_a_second_harmonic_that_comes_and_goes_raises_no_alarm(turns, share):
    names, values = reference("beam")
    angle = np.linspace(0, 2 * np.pi * turns, round(16.3 * turns))
    samples = strain(sound(values), angle, noise=0.01)
    wave = np.outer(np.cos(2 * angle), 0.025 * np.abs(values[1]) * (np.arange(len(names)) == 1))
    passing = (angle < share * angle[-1])[:, None]
    found, lasting = (extract(samples + wave * when, names) for when in (passing, passing.mean()))
    assert p_value(found.values[2], found.noise[2]) > 0.01 and "comes and goes" in found.warnings[0]
    assert p_value(lasting.values[2], lasting.noise[2]) < 1e-6 and lasting.warnings == ()


def test_a_drifting_gain_is_named_and_the_noise_is_given():
    samples = noisy()
    samples[:, 3] *= np.linspace(1, 0.95, len(samples))
    found = extract(samples)
    check(found, "b1 lost 5 %")
    assert found.quality.drifting == ("b1",) and found.quality.dead == found.quality.clipped == ()
    np.testing.assert_allclose(extract(noisy()).quality.noise, sigma(CRACKED, 0.01), rtol=0.04)


def test_torque_is_named_and_its_ripple_is_no_crack():
    rng = np.random.default_rng(0)
    slow = gaussian_filter1d(rng.standard_normal(6400), 20)
    torque = slow / slow.std() + 0.02 * np.cos(2 * STEADY)
    samples = strain(SOUND, noise=0.003) + np.outer(torque, 0.013 * abs(SOUND[1]) * rng.standard_normal(12))
    found = extract(samples)
    assert "Torque" in found.warnings[0] and p_value(found.values[2], found.noise[2]) > 0.01


@pytest.mark.parametrize("how", ["held", "jump"])
def test_a_rail_counts_in_pieces_that_are_too_short_to_show_it(how):
    """Dropouts of over a turn cut the record into pieces, each with only a few clipped samples."""
    model = load_model("cantilever")
    clean = simulate(model, 300).record(seconds=3, rate_hz=3600, noise_percent=0.05, speed_drift=0.02, seed=2)
    faulty = spoilt(clean, 300, {"clip_strain": 1, "held_packets": 190, "packet_ms": 130}, seed=2)
    if how == "jump":
        kept = np.flatnonzero(np.diff(faulty.samples, axis=0).any(axis=1))
        faulty = Recording(faulty.names, faulty.samples[kept], 3600, faulty.units, ticks=kept - kept[0])
    assert identify(model, faulty, frequency_hz=300).verdict == "no crack found"
