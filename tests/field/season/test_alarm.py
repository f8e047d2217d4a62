"""The alarm on whole simulated signals, through the public interface."""

import numpy as np
import pytest

from hotr_core import Crack
from hotr_field import Monitor, Season, measure, pool
from tests.field.season.days import (
    KM,
    MODEL,
    SEASON,
    SOUND_DAYS,
    add,
    add_at_once,
    crack,
    date,
    measured,
    with_fault,
)

NEXT = SOUND_DAYS


def holds(status, truth):
    spans = ((status.interval[key], getattr(truth, key)) for key in ("x_mm", "depth_mm"))
    return all(low <= value <= high for (low, high), value in spans) and status.places


def test_a_sound_wheelset_learns_and_stays_quiet_when_its_wheels_are_turned(fleet):
    young = add(fleet, range(3), name="young")
    assert (young.state, young.since, young.trips, young.crack) == ("learning", date(0), 3, None)
    old = add(fleet, range(NEXT, 36))
    assert (old.state, old.since, old.trips, old.km, old.interval) == ("quiet", date(13), 36, 36 * KM, None)
    assert 1.5 < old.detectable_depth_mm < 3


def test_a_crack_too_small_for_the_pooled_trips_raises_the_alarm(fleet):
    days = range(NEXT, NEXT + 10)
    status = add_at_once(fleet, [measured(day, 3) for day in days])
    assert status.state == "alarm" and status.since in map(date, days) and holds(status, crack(3))
    assert status.growth is None and "not yet known" in str(status)
    assert not pool(MODEL, [measured(day, 3) for day in days]).cracked
    strict, loose = (fleet.status("A", alarms_per_year=rate) for rate in (1e-9, 1))
    assert loose.since <= status.since and (strict.state == "quiet" or strict.since > status.since)


def test_a_crack_that_appears_overnight_alarms_at_once_and_until_it_is_cleared(fleet):
    status = add(fleet, [NEXT], lambda day: measured(day, 10))
    assert (status.state, status.since, status.gauges) == ("alarm", date(NEXT), ()) and holds(
        status, crack(10)
    )
    # The left seat ends at 538.5 mm.
    assert f"{status.crack.x_mm - 538.5:.0f} mm from the inner edge of the left wheel seat" in status.action
    assert add(fleet, [NEXT + 1]).since == date(NEXT)
    fleet.clear("A", note="nothing found")
    assert add(fleet, [NEXT + 2]).state == "quiet"
    assert add(fleet, [NEXT + 3], lambda day: measured(day, 10)).since == date(NEXT + 3)


def test_a_crack_from_the_first_day_shows_against_the_floor(tmp_path):
    status = add(Monitor(tmp_path / "new.db"), [NEXT], lambda day: measured(day, 10))
    assert status.state == "alarm" and holds(status, crack(10))


def test_a_growing_crack_gets_its_rate_and_the_distance_left(fleet):
    depths = {NEXT + k: 5 + 0.75 * k for k in range(6)}
    add_at_once(fleet, [measured(day, depth) for day, depth in depths.items()])
    status = fleet.status("A", limit_mm=20)
    low, high = status.growth.interval
    assert holds(status, crack(8.75)) and low < 1000 * 0.75 / KM < high < 3 * low
    assert 1000 < status.growth.km_left_at_least < (20 - 8.75) / 0.75 * KM
    assert "no permit to run" in str(status)
    assert "already" in str(fleet.status("A", limit_mm=5))


FAULTS = {
    "dead": lambda y, age: 0 * y,
    "blank": lambda y, age: np.nan * y,
    "noise only": lambda y, age: 1e-6 * np.random.default_rng(age).standard_normal(len(y)),
    "losing gain": lambda y, age: y * (1 - 0.01 * age),
    "reversed": lambda y, age: -y,
    "noisy": lambda y, age: y + 3e-6 * np.random.default_rng(age).standard_normal(len(y)),
    "zero": lambda y, age: y + 3e-4 * age,
    "more nonlinear": lambda y, age: y + 0.5 * y**2,
    "less nonlinear": lambda y, age: y - 0.5 * y**2,
    "saturating": lambda y, age: 1e-4 * np.tanh((y - np.median(y)) / 1e-4 + 0.5),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_failing_gauge_is_named_and_is_no_crack(fleet, fault):
    days = range(NEXT, NEXT + 4)
    status = add(fleet, days, lambda day: with_fault(day, lambda y: FAULTS[fault](y, day + 1 - NEXT)))
    assert status.state == "check gauges" and [gauge["name"] for gauge in status.gauges] == ["c2"]
    assert "c2" in status.action and status.since in map(date, days)


def test_a_new_gauge_starts_its_own_baseline(fleet):
    assert add(fleet, [NEXT], lambda day: with_fault(day, np.zeros_like)).state == "check gauges"
    new = add(fleet, range(NEXT + 1, NEXT + 9), lambda day: with_fault(day, lambda y: 1.01 * y - 0.15 * y**2))
    assert (new.state, new.since) == ("quiet", date(NEXT + 1))


def test_a_dead_gauge_does_not_hide_a_crack(fleet):
    status = add(fleet, [NEXT], lambda day: with_fault(day, np.zeros_like, "b4", 10))
    assert status.state == "alarm" and holds(status, crack(10)) and status.gauges[0]["name"] == "b4"


def test_a_deep_crack_is_not_taken_for_a_drifting_gauge(fleet):
    status = add(fleet, [NEXT], lambda day: measured(day, 30))
    assert status.state == "alarm" and holds(status, crack(30)) and not status.gauges


@pytest.mark.parametrize("x_mm, angle_deg", [(1028, 0), (1035, 100), (1046, 279), (572, 343), (1676, 47)])
def test_a_crack_under_a_gauge_is_not_taken_for_its_fault(fleet, x_mm, angle_deg):
    under = Crack(x_mm=x_mm, depth_mm=10, angle_deg=angle_deg)
    assert add(fleet, [NEXT], lambda day: measure(MODEL, SEASON.record(day, under))).state == "alarm"


def test_a_delay_under_a_changing_speed_is_not_corrected_as_a_drift_of_gain():
    """Such a correction put ten standard deviations into this day's second harmonic."""
    trip = measure(MODEL, Season(MODEL, seed=102, days=60).record(24), load="varying")
    assert not trip.quality.gain_change.any()


@pytest.mark.parametrize("x_mm, angle_deg", [(836, 141), (744, 152), (1059, 232)])
def test_a_crack_that_grows_beside_a_gauge_is_placed(fleet, x_mm, angle_deg):
    cracks = [Crack(x_mm=x_mm, depth_mm=depth, angle_deg=angle_deg) for depth in np.geomspace(2, 12, 10)]
    trips = [SEASON.record(NEXT + age, one, seconds=12) for age, one in enumerate(cracks)]
    status = add_at_once(fleet, trips)
    assert status.state == "alarm" and holds(status, cracks[-1])
    assert np.ptp(status.interval["x_mm"]) < 200 and status.interval["depth_mm"][1] < 30
