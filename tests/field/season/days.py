"""The days of one simulated season, each measured once."""

from functools import cache

from hotr_core import Crack, Recording, load_model
from hotr_field import Season, measure

MODEL = load_model("wheelset24")
SEASON, SOUND_DAYS, KM = Season(MODEL, seed=2, days=60), 24, 600


def crack(depth_mm):
    """51 mm from the ring b, which is about as hard as the median place."""
    return Crack(x_mm=860, depth_mm=depth_mm, angle_deg=100)


@cache
def recorded(day, depth_mm=0):
    return SEASON.record(day, crack(depth_mm) if depth_mm else None, seconds=12)


@cache
def measured(day, depth_mm=0):
    return measure(MODEL, recorded.__wrapped__(day, depth_mm), load="varying")


def with_fault(day, change, gauge="c2", depth_mm=0):
    """A day on which one gauge's readings have gone through ``change``."""
    samples = recorded(day, depth_mm).samples.copy()
    samples[:, MODEL.names.index(gauge)] = change(samples[:, MODEL.names.index(gauge)])
    return Recording(MODEL.names, samples, 1000, "m/m")


def date(day):
    return SEASON.day(day).date


def add_at_once(fleet, trips):
    """Add trips that hold their dates to the wheelset A, which spares a search for the crack after each."""
    assert all(receipt.new for receipt in fleet.add_all("A", trips, model=MODEL, km=KM, workers=1))
    return fleet.status("A")


def add(fleet, days, trip=measured, name="A"):
    """Add each day's trip, and give the status after the last."""
    for day in days:
        fleet.add(name, trip(day), model=MODEL, date=date(day), km=KM)
    return fleet.status(name)
