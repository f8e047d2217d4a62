"""Mistakes are made in the samples, or in the model that is believed, and never with a Correction."""

from functools import cache

import numpy as np
import pytest

from hotr_core import Crack, InputError, load_model, simulate
from hotr_field import Correction, Track, check, identify, measure, pool
from hotr_field.report.evidence import BAR
from tests.cases import turn_apart
from tests.field.wiring.mistakes import (
    causes,
    changed,
    first_check,
    on_a_rig,
    on_the_track,
    responses,
    rings_of,
    scaled,
    spoilt,
    swapped,
    turned,
)

WHEELSET = load_model("wheelset24")
A, B, C, D, E, F = rings_of(WHEELSET)
CRACK = Crack(x_mm=925, depth_mm=12, angle_deg=40)


@cache
def trip(crack=CRACK, seconds=30, seed=1, **levels):
    return simulate(WHEELSET, 9.66, crack).record(track=Track(**levels), seconds=seconds, seed=seed)


@cache
def steady(name, frequency_hz, crack=None):
    model = load_model(name)
    return model, on_a_rig(simulate(model, frequency_hz, crack), np.random.default_rng(0), errors=False)


def only(kind, *gauges):
    return {(kind, frozenset(gauges))}


def holds(found, crack):
    (left, right), (low, high) = found.interval["x_mm"], found.interval["angle_deg"]
    angle = found.crack.angle_deg + turn_apart(crack.angle_deg, found.crack.angle_deg)
    return (
        found.verdict == "crack"
        and left <= crack.x_mm <= right < left + 60
        and low <= angle <= high < low + 20
    )


MISTAKES = {
    "rings b and d": (lambda r: swapped(r, B, D), only("swapped", *B, *D), "--swap b1=d1,b2=d2,b3=d3,b4=d4"),
    "rings a and e": (lambda r: swapped(r, A, E), only("swapped", *A, *E), "--swap a1=e1,a2=e2,a3=e3,a4=e4"),
    "rings c and d": (lambda r: swapped(r, C, D), only("swapped", *C, *D), "--swap c1=d1,c2=d2,c3=d3,c4=d4"),
    "two in a ring": (lambda r: swapped(r, ["a1"], ["a2"]), only("swapped", "a1", "a2"), "--swap a1=a2"),
    "two at one angle": (lambda r: swapped(r, ["b1"], ["d1"]), only("swapped", "b1", "d1"), "--swap b1=d1"),
    "three in turn": (
        lambda r: swapped(swapped(r, ["a1"], ["a2"]), ["a1"], ["c3"]),
        only("swapped", "a1", "a2", "c3"),
        "--swap a1=a2,a2=c3",
    ),
    "one reversed": (lambda r: scaled(r, ["e3"], -1), only("reversed", "e3"), "--reverse e3"),
    "a ring reversed": (lambda r: scaled(r, B, -1), only("reversed", *B), "--reverse b1,b2,b3,b4"),
    "two mistakes": (
        lambda r: scaled(swapped(r, ["a1"], ["f2"]), ["c1"], -1),
        only("swapped", "a1", "f2") | only("reversed", "c1"),
        "--swap a1=f2 --reverse c1",
    ),
}


@pytest.mark.parametrize("load", ["track", "backwards", "steady"])
@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_is_named_alone_with_its_correction(mistake, load):
    spoil, expected, flags = MISTAKES[mistake]
    recording = steady("wheelset24", 9.66, CRACK)[1] if load == "steady" else trip(seconds=8)
    found = first_check(
        WHEELSET, spoil(spoilt(recording, recording.samples[:: -1 if load == "backwards" else 1]))
    )
    assert (causes(found), str(found.correction), found.unclear) == (expected, flags, None)


@pytest.mark.parametrize(("gauges", "factor"), [(["c2"], 1.15), (["f4"], 0.85), (A, 1.2), (["b1"], 1000)])
def test_a_gain_is_measured(gauges, factor):
    found = first_check(WHEELSET, scaled(trip(seconds=8), gauges, factor))
    assert causes(found) == only("gain", *gauges)
    measured = {gauge.name: gauge.gain for gauge in found.gauges}
    assert measured[gauges[0]] == pytest.approx(factor, rel=0.05)  # the simulated gauges are off by 1 to 2 %
    assert found.correction.scale[gauges[0]] == pytest.approx(1 / factor, rel=0.05)


@pytest.mark.parametrize(("degrees", "sense"), [(10, 1), (10, -1), (-90, 1)])
def test_a_turned_ring_is_measured_in_either_direction_of_travel(degrees, sense):
    recording = trip(seconds=8)
    found = first_check(turned(WHEELSET, C, -degrees), spoilt(recording, recording.samples[::sense]))
    assert causes(found) == only("turned", *C)
    assert found.direction == {1: "forward", -1: "reverse"}[sense]
    assert found.correction.turn_deg == pytest.approx(dict.fromkeys(C, degrees), abs=2.5)
    misses = [
        turn_apart(seen.angle_deg, true.angle_deg)
        for seen, true in zip(found.gauges, WHEELSET.gauges, strict=True)
    ]
    assert np.abs(misses).max() < 6


def test_the_verdict_is_right_under_a_mistake():
    clean = identify(WHEELSET, trip())
    assert clean.faults == () and holds(clean, CRACK)
    for mistake in ("rings b and d", "two mistakes"):
        spoil, expected, _ = MISTAKES[mistake]
        found = identify(WHEELSET, spoil(trip()))
        assert causes(found) == expected and found.crack.as_dict() == pytest.approx(
            clean.crack.as_dict(), abs=0.1
        )
        assert found.as_dict()["faults"][0]["kind"] == "swapped" and "swapped" in found.warnings[0]


def test_the_verdict_takes_a_turned_ring_at_its_measured_angle():
    truth = simulate(turned(WHEELSET, C, 10), 9.66, CRACK).record(track=Track(), seconds=30, seed=2)
    found = identify(WHEELSET, truth)
    assert causes(found) == only("turned", *C) and holds(found, CRACK)
    again = identify(WHEELSET, truth, correction=found.wiring.correction)
    assert again.faults == () and again.crack == found.crack


@pytest.mark.parametrize(
    ("crack", "levels"),
    [(CRACK, {}), (CRACK, {"gauge_factor": 0}), (None, {})],
    ids=["crack", "linear", "sound"],
)
def test_every_channel_reversed_shows_in_the_second_harmonic(crack, levels):
    recording = trip(crack, **levels)
    found = identify(WHEELSET, spoilt(recording, -recording.samples))
    assert (
        causes(found) == only("reversed", *WHEELSET.names) and str(found.wiring.correction) == "--reverse all"
    )
    assert found.verdict == ("unexplained" if crack else "no crack found")
    assert identify(WHEELSET, recording).faults == ()


def test_most_channels_reversed_are_named_and_not_the_rest():
    found = check(WHEELSET, scaled(trip(), [*A, *B, *C, *D, *E], -1))
    assert causes(found) == only("reversed", *A, *B, *C, *D, *E)


def test_two_wirings_that_cannot_be_told_apart_give_no_place():
    """Gauges 2 and 4 of a ring are opposite, so swapping them is like reversing both."""
    found = identify(WHEELSET, swapped(trip(), ["c2"], ["c4"]))
    assert causes(found) == only("swapped", "c2", "c4")
    assert [str(rival) for rival in found.wiring.rivals] == ["--reverse c2,c4"]
    assert found.verdict == "unexplained" and "two different wirings" in found.misfit


def test_a_swap_that_would_not_show_is_listed():
    """The beam is symmetric, and so nearly are g2 and g3 on it."""
    beam, recording = steady("beam", 128)
    found = check(beam, swapped(recording, ["g2"], ["g3"]))
    assert found.faults == () and "g2 and g3" in found.unseen[0]
    assert "every channel were reversed" in found.unseen[1]


def test_scrambled_channels_are_not_corrected_by_a_guess():
    recording = trip(seconds=8)
    found = first_check(
        WHEELSET, spoilt(recording, recording.samples[:, np.random.default_rng(0).permutation(24)])
    )
    assert [fault.kind for fault in found.faults] == ["mismatch"] and not found.correction and found.unclear


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        (np.zeros_like, "dead"),
        (lambda x: np.full_like(x, np.nan), "dead"),
        (lambda x: 1e-6 * np.random.default_rng(0).normal(size=len(x)), "dead"),
        (lambda x: 1e-3 * np.random.default_rng(0).normal(size=len(x)), "dead"),
        (lambda x: np.where(np.arange(len(x)) < len(x) / 2, x, 0), "dead"),
        (lambda x: x.clip(*np.quantile(x, [0.005, 0.995])), "clipped"),
        (lambda x: x.clip(*np.quantile(x, [0.3, 0.7])), "clipped"),
    ],
)
def test_a_dead_or_clipped_gauge_is_not_also_blamed_for_its_gain(change, kind):
    assert causes(first_check(WHEELSET, changed(trip(), "d3", change))) == only(kind, "d3")


@pytest.mark.parametrize(
    ("name", "frequency_hz", "crack", "one", "other"),
    [
        ("axle", 100, Crack(x_mm=270, depth_mm=17, angle_deg=60), "a2", "d1"),
        ("beam", 128, Crack(x_mm=500, depth_mm=30), "g1", "g3"),
        ("cantilever", 53, Crack(x_mm=120, depth_mm=4), "s3", "s5"),
    ],
)
def test_mistakes_on_cracked_rigs(name, frequency_hz, crack, one, other):
    model, recording = steady(name, frequency_hz, crack)
    assert first_check(model, recording).faults == ()
    assert causes(first_check(model, scaled(recording, [one], -1))) == only("reversed", one)
    assert causes(first_check(model, scaled(recording, [one], 1.15))) == only("gain", one)
    assert causes(first_check(model, swapped(recording, [one], [other]))) == only("swapped", one, other)


def test_a_deep_crack_beside_a_gauge_is_no_wiring_fault():
    beam, recording = steady("beam", 128, Crack(x_mm=440, depth_mm=60))
    found = first_check(beam, recording)
    assert found.gauges[1].gain < 0.6 and found.faults == ()


def test_sound_wiring_seldom_draws_a_fault():
    """At a true rate of 1 %, four or more of 60 would come once in 320 times."""
    rng = np.random.default_rng(5)
    cases = responses(WHEELSET, [9.66], rng, cracks=2)
    trips = [on_the_track(cases[k % 3], rng, gain_percent=1 + k % 3, seconds=4) for k in range(30)]
    rigs = [on_a_rig(cases[k % 3], rng) for k in range(30)]
    assert sum(bool(first_check(WHEELSET, recording).faults) for recording in trips + rigs) < 4


def test_the_noise_is_that_which_was_simulated():
    axle, recording = steady("axle", 100)
    assert [gauge.noise_percent for gauge in check(axle, recording).gauges] == pytest.approx(
        [1] * 12, rel=0.15
    )
    on_track = [gauge.noise for gauge in first_check(WHEELSET, trip(seconds=8), thorough=True).gauges]
    assert min(on_track) > 0.7e-6 and max(on_track) < 1.3e-6  # drawn from 0.8 to 1.2 µm/m


def test_a_fault_in_one_of_several_recordings_is_reported():
    sound = trip(None, seconds=8, seed=3, wheelset=1), trip(None, seconds=8, seed=4, wheelset=1)
    faulty = scaled(sound[1], ["e3"], -1)
    assert causes(pool(WHEELSET, [sound[0], faulty])) == only("reversed", "e3")
    assert str(identify(WHEELSET, sound[0], baseline=faulty).faults[0]).startswith("In the baseline: ")


def test_corrections_compose_as_their_effects_do():
    rng, names = np.random.default_rng(0), list("abcdef")

    def applied(correction, values):
        return values[correction.sources(names)] * correction.factors(names)

    for _ in range(50):
        one, other = (
            Correction.of(names, rng.permutation(6).tolist(), rng.choice([-2, -1, 1, 0.5], 6), np.zeros(6))
            for _ in "12"
        )
        values = rng.normal(size=6)
        assert applied(one.then(other, names), values) == pytest.approx(applied(other, applied(one, values)))
        assert Correction(**one.as_dict()) == one


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Correction(reverse=["g9"]), "g9 is not a gauge"),
        (lambda: Correction(swap=[("g1", "G1")]), "g1 cannot be swapped with itself"),
        (lambda: Correction(swap=["g1", "g2"]), "each swap must be a list of two gauges"),
        (lambda: Correction(scale={"g1": 0}), "must not be 0"),
        (lambda: Correction(turn_deg={"g1": 5}), "on a beam cannot be turned"),
        (lambda: {"reverse": ["g1"]}, "must be a Correction"),
    ],
)
def test_a_bad_correction_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        measure(*steady("beam", 128), correction=make())


def test_a_recording_without_rotation_is_refused():
    beam, recording = steady("beam", 128)
    with pytest.raises(InputError, match="No rotation was found"):
        check(beam, spoilt(recording, 1e-6 * np.random.default_rng(0).normal(size=recording.samples.shape)))


def test_a_sound_trip_shows_no_more_than_its_noise():
    """The quarter bridges' own square is three times the noise, and must not be shown as a signal."""
    found = [identify(WHEELSET, trip(None, seconds=20, seed=seed)) for seed in (5, 6)]
    assert np.mean([np.abs(one.measured) > BAR * one.noise for one in found]) < 0.15  # 0.05 is expected
