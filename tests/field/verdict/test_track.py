"""Verdicts and plans on the track. The cracks' harmonics are those of a separate finite-element code."""

import json
from dataclasses import replace

import numpy as np
import pytest

import hotr_core as hotr
import hotr_field
from hotr_core import Crack, InputError
from hotr_field import Track
from hotr_field.cli.main import main
from hotr_field.planning.placement import ring_angles
from hotr_field.verdict.blind import bridge_odds
from tests.cases import reference, turn_apart

WHEELSET, RINGS = hotr.load_model("wheelset"), hotr.load_model("wheelset24")
SOUND, NEAR, SMALL, DEEP = (
    hotr.Response(
        case["frequency_hz"],
        case["crack"] and Crack(**case["crack"]),
        WHEELSET.names,
        case["strain"],
        WHEELSET,
    )
    for case in reference("wheelset")
)
BODY = (538.5, 1737.5)


def holds(found, crack):
    (x, depth, angle), values = (found.interval[key] for key in crack.as_dict()), crack.as_dict()
    within = x[0] <= values["x_mm"] <= x[1] and depth[0] <= values["depth_mm"] <= depth[1]
    return within and (values["angle_deg"] - angle[0]) % 360 <= angle[1] - angle[0]


def on_the_body(reach):
    return reach.depth_map()[(reach.x_mm > BODY[0]) & (reach.x_mm < BODY[1])]


def test_the_steady_method_fails_on_the_track_and_the_default_does_not():
    recording = SOUND.record(track=Track())
    assert hotr_field.identify(WHEELSET, recording, load="steady").verdict != "no crack found"
    found = hotr_field.identify(WHEELSET, recording)
    assert (found.verdict, found.load, found.direction) == ("no crack found", "varying", "forward")
    assert found.frequency_hz == pytest.approx(SOUND.frequency_hz, rel=0.01)
    assert found.sensitivity.blind_spots()[0].depth_mm is None  # the journal


@pytest.mark.parametrize("response", [NEAR, DEEP], ids=["near", "deep"])
@pytest.mark.parametrize(
    "levels", [{}, {"halt_s": 10, "reverse": True, "hum_hz": 50}], ids=["on", "shunting"]
)
def test_a_crack_is_named_and_its_intervals_hold_it(response, levels):
    found = hotr_field.identify(WHEELSET, response.record(track=Track(**levels), seconds=90))
    assert found.verdict == "crack" and holds(found, response.crack)
    assert found.direction == ("both" if levels else "forward")


@pytest.mark.parametrize("key", ["bounce_percent", "lateral_percent", "out_of_round_percent", "flat_percent"])
def test_any_one_disturbance_makes_the_load_varying(key):
    loads = [name for name in vars(Track()) if name.endswith("_percent") and name != "gain_percent"]
    track = Track(**dict.fromkeys(loads, 0) | {key: getattr(Track(), key)})
    found = hotr_field.identify(WHEELSET, SOUND.record(track=track, seconds=20))
    assert (found.load, found.verdict) == ("varying", "no crack found")


@pytest.mark.parametrize("flat_percent", [3, 10, 80])
def test_a_wheel_flat_of_any_size_is_no_crack(flat_percent):
    loads = [name for name in vars(Track()) if name.endswith("_percent") and name != "gain_percent"]
    track = Track(**dict.fromkeys(loads, 0) | {"flat_percent": flat_percent})
    assert hotr_field.identify(WHEELSET, SOUND.record(track=track, seconds=20)).verdict == "no crack found"


@pytest.mark.parametrize("struck", [slice(0, 1), slice(None)], ids=["one gauge", "all alike"])
def test_electrical_spikes_leave_the_load_steady(struck):
    recording = DEEP.record(seconds=20, noise_percent=0.5)
    samples = recording.samples.copy()
    samples[::97, struck] += 3 * samples.std()
    spiked = hotr.Recording(recording.names, samples, recording.rate_hz, recording.units[0])
    assert hotr_field.identify(WHEELSET, spiked).load == "steady"


@pytest.mark.parametrize("noise_percent", [0.01, 5])
def test_a_steady_recording_keeps_the_steady_method(noise_percent):
    recording = DEEP.record(seconds=20, noise_percent=noise_percent, speed_drift=0.05)
    assert hotr_field.measure(WHEELSET, recording).noise.ndim == 3


def test_gauges_that_cannot_be_blind_name_no_crack():
    pairs = replace(WHEELSET, gauges=tuple(gauge for gauge in WHEELSET.gauges if gauge.name[1] != "3"))
    found = hotr_field.identify(pairs, SOUND.record(track=Track(), seconds=20))
    assert found.verdict != "crack" and found.load == "varying"
    assert any("no combination that is blind" in warning for warning in found.warnings)
    with pytest.raises(InputError, match="no combination that is blind"):
        hotr_field.sensitivity(pairs, 10, noise_percent=1, samples=60_000, load="varying")


def test_swapped_channels_are_not_a_crack():
    recording = SOUND.record(track=Track(), seconds=20)
    names = ("a2", "a1", *recording.names[2:])
    found = hotr_field.identify(WHEELSET, hotr.Recording(names, recording.samples, recording.rate_hz, "m/m"))
    assert found.verdict == "no crack found" and found.faults[0].gauges == ("a1", "a2")


def test_pooling_finds_what_one_trip_cannot():
    def trips(response):
        weak = replace(response, strain=SOUND.strain + (response.strain - SOUND.strain) / 3)
        return [
            hotr_field.measure(WHEELSET, weak.record(track=Track(wheelset=1), seed=seed), load="varying")
            for seed in range(16)
        ]

    cracked = trips(SMALL)
    assert np.median([hotr_field.identify(WHEELSET, trip).p_value for trip in cracked[:3]]) > 0.01
    pooled = hotr_field.pool(WHEELSET, iter(cracked))
    assert pooled.verdict == "crack" and pooled.seconds == pytest.approx(16 * 60, rel=0.01)
    assert hotr_field.pool(WHEELSET, trips(SOUND)).verdict == "no crack found"


def test_a_baseline_takes_a_nonlinear_gauge_away_and_leaves_a_crack():
    track = Track(nonlinearity=20, wheelset=2)
    old, new, cracked = (r.record(track=track, seed=n) for n, r in enumerate((SOUND, SOUND, NEAR)))
    assert hotr_field.identify(WHEELSET, new).verdict != "no crack found"
    assert hotr_field.identify(WHEELSET, new, baseline=old).verdict == "no crack found"
    assert holds(hotr_field.identify(WHEELSET, cracked, baseline=old), NEAR.crack)


@pytest.mark.parametrize(("x_mm", "angle_deg"), [(845, 152), (1090, 250)], ids=["by a gauge", "between"])
def test_six_rings_of_four_place_a_crack(x_mm, angle_deg):
    crack = Crack(x_mm=x_mm, depth_mm=15, angle_deg=angle_deg)
    found = hotr_field.identify(RINGS, hotr.simulate(RINGS, 9.66, crack).record(track=Track()))
    assert found.verdict == "crack" and holds(found, crack)
    # Its mirror image in the nearest ring, and the opposite side of the axle, look almost the same.
    ring = min((gauge.x_mm for gauge in RINGS.gauges), key=lambda x: abs(x - x_mm))
    assert abs(found.crack.x_mm - ring) == pytest.approx(abs(x_mm - ring), abs=30)
    assert abs(turn_apart(2 * found.crack.angle_deg, 2 * angle_deg)) < 40
    assert found.crack.depth_mm == pytest.approx(15, rel=0.25) and np.ptp(found.interval["x_mm"]) < 200


@pytest.mark.parametrize("seed", range(3))
def test_a_rival_on_the_far_side_takes_half_a_turn_of_the_interval(seed):
    """One ring of four equally spaced gauges reads the same, by symmetry, for a crack half a turn away."""
    ring = tuple(hotr.Gauge(name=f"g{angle}", x_mm=200, angle_deg=angle) for angle in range(0, 360, 90))
    axle = replace(hotr.load_model("axle", elements=[25, 4, 12], cracks="resolved"), gauges=ring)
    trip = hotr.simulate(axle, 10, Crack(x_mm=250, depth_mm=22, angle_deg=70)).record(
        track=Track(), seed=seed
    )
    low, high = hotr_field.identify(axle, trip).interval["angle_deg"]
    assert 180 < high - low < 270


def test_a_plan_foretells_what_trips_reveal():
    plan = hotr_field.sensitivity(WHEELSET, 9.66, noise_percent=0.7, samples=60_000, load="varying")  # 1 µm/m
    trips = (hotr_field.identify(WHEELSET, SOUND.record(track=Track(), seed=seed)) for seed in range(4))
    revealed = np.mean([np.median(on_the_body(trip.sensitivity)) for trip in trips])
    assert np.median(on_the_body(plan)) == pytest.approx(revealed, rel=0.05)
    assert revealed == pytest.approx(9.3, rel=0.1)  # a separate prototype, with ideal gauges


def test_gauges_for_the_track_go_in_rings():
    axle = hotr.load_model("axle", elements=[25, 4, 12])
    placed = hotr_field.place_gauges(axle, 10, 13, load="varying")
    assert sorted(np.unique([gauge.x_mm for gauge in placed.gauges], return_counts=True)[1]) == [4, 4, 5]
    before, after = (
        hotr_field.sensitivity(model, 10, noise_percent=0.1, samples=1e5, load="varying").probability(14)
        for model in (axle, placed)
    )
    assert after > before


@pytest.mark.parametrize("count", range(3, 9))
def test_no_ring_looks_the_same_after_half_a_turn(count):
    angles = ring_angles(count)
    assert np.abs(turn_apart(angles[:, None] + 180, angles)).min(axis=1).max() > 10


def test_the_command_simulates_and_pools(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for speed in (60, 120):
        line = f"simulate wheelset --speed {speed} --crack x_mm=925,depth_mm=25,angle_deg=40 --seconds 20"
        assert main(f"{line} --record {speed}.csv --level wheelset=1,hum_hz=50 --seed {speed}".split()) == 0
    (tmp_path / "empty.csv").touch()
    capsys.readouterr()
    assert main(["identify", "wheelset", "60.csv", "empty.csv", "120.csv", "--pool", "--json"]) == 2
    out, errors = capsys.readouterr()
    found = json.loads(out)
    assert (found["verdict"], found["load"], found["recordings"]) == (
        "crack",
        "varying",
        ["60.csv", "120.csv"],
    )
    assert found["seconds"] == pytest.approx(40, rel=0.02) and "empty.csv" in errors
    assert main(["identify", "wheelset", "60.csv", "./60.csv", "--pool"]) == 2
    assert "named twice" in capsys.readouterr().err


def test_an_angle_is_no_surer_than_the_gauges_are_glued():
    """Every gauge is 1.5° further round than the model says, which no recording can show."""
    crack = Crack(x_mm=925, depth_mm=35, angle_deg=40)
    turned = replace(RINGS, gauges=tuple(replace(g, angle_deg=g.angle_deg + 1.5) for g in RINGS.gauges))
    recording = hotr.simulate(turned, 9.66, crack).record(track=Track(angle_deg=0, delay_deg=0))
    found = hotr_field.identify(RINGS, recording)
    low, high = found.interval["angle_deg"]
    assert found.crack.angle_deg == pytest.approx(38.5, abs=0.5)
    assert low < 40 < high < low + 5


def test_a_reversal_in_ten_fast_minutes_raises_no_alarm():
    track = Track(gain_percent=3, speed_change_percent=1, wheelset=1, reverse=True)
    sound = hotr.simulate(WHEELSET, WHEELSET.frequency_at(160))
    found = hotr_field.identify(WHEELSET, sound.record(seconds=600, rate_hz=500, track=track, seed=11))
    assert (found.verdict, found.direction) == ("no crack found", "both")


@pytest.mark.parametrize("seed", range(4))
def test_a_slight_torque_that_ripples_at_speed_raises_no_alarm(seed):
    """It is too slight to be named, and with so little noise the floor alone would not cover it."""
    track = Track(torque_strain=8, noise_strain=0.1, speed_change_percent=1)
    trip = hotr.simulate(RINGS, RINGS.frequency_at(180)).record(track=track, seed=seed)
    assert hotr_field.identify(RINGS, trip).verdict == "no crack found"


def test_a_square_far_from_any_bridge_says_nothing_of_the_sign():
    square = np.array([0.9, 0.1j])
    assert bridge_odds(square, 30 * square, 0) == pytest.approx(bridge_odds(square, -60 * square, 0))


@pytest.mark.parametrize("hum_hz, speed, change", [(60, 160, 1), (50, 173, 30), (16.7, 160, 30)])
def test_hum_whose_phase_jumps_at_lost_packets_does_not_add_up_to_an_alarm(hum_hz, speed, change):
    track = Track(hum_hz=hum_hz, hum_strain=6, speed_change_percent=change, lost_packets=120, packet_ms=23)
    trip = hotr.simulate(RINGS, RINGS.frequency_at(speed)).record(seconds=200, track=track, seed=0)
    assert hotr_field.identify(RINGS, trip).verdict == "no crack found"


def test_windows_that_a_fretting_gauge_has_emptied_do_no_harm():
    track = Track(gain_percent=3, fretting_strain=8.4)
    trip = hotr.simulate(RINGS, RINGS.frequency_at(65)).record(seconds=330, track=track, seed=1141)
    found = hotr_field.identify(RINGS, trip)
    assert (found.verdict, found.names) == ("no crack found", RINGS.names)


@pytest.mark.parametrize("speed", [30, 60, 140])
def test_the_shaking_at_a_halt_is_not_checked_as_if_it_were_the_rotation(speed):
    """At 5 kHz a short excerpt holds too few turns, but many cycles of the shaking."""
    sound = hotr.simulate(WHEELSET, WHEELSET.frequency_at(speed))
    trip = sound.record(seconds=30, rate_hz=5000, track=Track(halt_s=10), seed=1)
    assert hotr_field.identify(WHEELSET, trip).verdict == "no crack found"


@pytest.mark.parametrize("day", [19, 20, 21])
def test_a_large_torque_with_next_to_no_noise_is_fitted(day):
    """Its residual then spans more orders of magnitude than a sum of squares in single precision can hold."""
    season = hotr_field.Season(RINGS, seed=77, days=60, track=Track(torque_strain=300, noise_strain=0.03))
    assert hotr_field.identify(RINGS, season.record(day)).verdict == "no crack found"
