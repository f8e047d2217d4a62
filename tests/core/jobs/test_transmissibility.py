"""HOTr from every kind of source, and its uncertainty against the scatter of many recordings."""

import numpy as np
import pytest
from scipy.signal import lfilter

from hotr_core import (
    Crack,
    InputError,
    Recording,
    crack_table,
    simulate,
    transmissibility,
)
from hotr_field import frequency_response, measure
from tests.cases import small_beam

GAUGES = [{"name": f"g{n}", "x_mm": x} for n, x in enumerate((130, 330, 480, 720), 1)]
BEAM, CRACK, HZ = small_beam(gauges=GAUGES), Crack(x_mm=400, depth_mm=50), 211.0


@pytest.fixture(scope="module")
def response():
    return simulate(BEAM, HZ, CRACK)


@pytest.mark.parametrize(("order", "reference"), [(1, 0), (2, "g3"), (4, 1)])
def test_every_source_gives_the_same_ratios(response, order, reference):
    index = BEAM.names.index(reference) if isinstance(reference, str) else reference
    expected = response.readings[order] / response.readings[order, index]
    recording, sweep = response.record(seconds=0.31), frequency_response(BEAM, HZ, 300, CRACK, points=2)
    found = {
        "response": transmissibility(response, order, reference).values,
        "matrix": response.transmissibility(order)[:, index],
        "sweep": transmissibility(sweep, order, reference).values[0],
        "table": transmissibility(crack_table(BEAM, HZ), order, reference).values[7, 1, 0],
        "recording": transmissibility(recording, order, reference, frequency_hz=HZ).values,
        "measured": transmissibility(measure(BEAM, recording), order, reference).values,
    }
    for source, values in found.items():
        assert values == pytest.approx(expected, rel=5e-3), source
    assert transmissibility(response, order, reference)["g4"] == expected[3]
    assert not transmissibility(response, order, reference).uncertainty.any()


@pytest.mark.parametrize("coloured", [False, True])
def test_the_uncertainty_is_the_scatter_of_many_recordings(response, coloured):
    clean, truth = response.record(seconds=0.2013, rate_hz=5000), transmissibility(response, 2, "g3").values
    rng, errors, stated = np.random.default_rng(1), [], []
    for _ in range(300):
        noise = rng.standard_normal(clean.samples.shape)
        if coloured:  # and largely shared among the gauges
            noise = lfilter([1], [1, -0.5], noise + 2 * noise[:, :1], axis=0) / 3
        samples = clean.samples + 0.5 * abs(response.readings[2, 2]) * noise
        samples[100:140, 1] = np.nan
        found = transmissibility(Recording(clean.names, samples, 5000), 2, "g3", frequency_hz=HZ)
        errors.append(np.abs(found.values - truth)[[0, 1, 3]])
        stated.append(found.uncertainty[[0, 1, 3]])
    errors, stated = np.array(errors), np.array(stated)
    assert np.sqrt(np.mean(errors**2, axis=0)) == pytest.approx(stated.mean(axis=0), rel=0.12)
    assert 0.91 < np.mean(errors < 1.73 * stated) < 0.98


def test_the_uncertainty_of_measured_harmonics_is_their_scatter(response):
    truth = transmissibility(response, 2, "g3").values
    recordings = (response.record(noise_percent=1, seed=seed, seconds=0.2) for seed in range(30))
    found = [transmissibility(measure(BEAM, each, frequency_hz=HZ), 2, "g3") for each in recordings]
    scaled = [np.abs(each.values - truth)[[0, 1, 3]] / each.uncertainty[[0, 1, 3]] for each in found]
    assert 0.75 < np.sqrt(np.mean(np.square(scaled))) < 1.25


def test_a_reference_that_is_lost_in_noise_leaves_the_ratios_unknown():
    sound = simulate(BEAM, HZ)
    assert np.isnan(transmissibility(sound).values).all()
    assert np.isinf(transmissibility(sound.record(noise_percent=1), frequency_hz=HZ).uncertainty).all()


def test_bad_input_is_named(response):
    for arguments, message in [
        ((response, 11), "order must be from 0 to 10"),
        ((response, 2, "g9"), "no gauge named g9"),
        ((response.record(), 2), "frequency_hz"),
        ((crack_table(BEAM, HZ), 11), "holds harmonics"),
        (("trip.csv",), "not a str"),
    ]:
        with pytest.raises(InputError, match=message):
            transmissibility(*arguments)
