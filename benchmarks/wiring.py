"""How often the check of the wiring is right: the tables of book/calibration.md.

    python -m benchmarks.wiring [NAME...] [--runs N]

Every run is a whole time signal, and all of them are seeded.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache

import numpy as np

import hotr_core as hotr
import hotr_field
from benchmarks.tables import heading, print_tables
from tests.cases import turn_apart
from tests.field.wiring import mistakes
from tests.field.wiring.mistakes import causes, first_check, rings_of

SETUPS = {
    "`wheelset24` on the track": ("wheelset24", (4.3, 9.66, 15.5), True),
    "`wheelset` on the track": ("wheelset", (4.3, 9.66, 15.5), True),
    "`wheelset24`, steady": ("wheelset24", (9.66,), False),
    "`axle`": ("axle", (25, 100), False),
    "`beam`": ("beam", (40, 128, 250), False),
    "`cantilever`": ("cantilever", (35, 53, 200, 330, 500), False),
}
"""The model, its frequencies in Hz, and whether it is on the track."""


@cache
def installation(title: str):
    """The model, and a function that records it, sound or cracked. The gains' scatter is for the track."""
    name, frequencies, on_track = SETUPS[title]
    model = hotr.load_model(name)
    responses = mistakes.responses(model, frequencies, np.random.default_rng(0), cracks=5)

    def record(rng: np.random.Generator, gain_percent: float = 1.0) -> hotr.Recording:
        response = responses[rng.integers(len(responses))]
        if on_track:
            return mistakes.on_the_track(response, rng, gain_percent, seconds=5)
        return mistakes.on_a_rig(response, rng, noise_percent=rng.choice([0.1, 1, 10]))

    return model, record


def sound(runs: int) -> Iterator[str]:
    """On the track, the gains scatter by 1, 2 and 3 % in turn."""
    yield heading("Sound wiring", "Checks", "With a fault")
    for title in SETUPS:
        (model, record), rng = installation(title), np.random.default_rng(1)
        found = [first_check(model, record(rng, 1 + run % 3)) for run in range(runs)]
        yield f"| {title} | {runs} | {sum(bool(one.faults) for one in found)} |"


def _mistakes(model, recording: hotr.Recording, rng: np.random.Generator):
    """Each mistake's title, and the model, recording, kind and gauges that go with it."""
    one, other = ([name] for name in rng.choice(model.names, 2, replace=False).tolist())
    yield "a channel reversed", model, mistakes.scaled(recording, one, -1), "reversed", one
    yield "two swapped", model, mistakes.swapped(recording, one, other), "swapped", one + other
    yield "a gain 15 % off", model, mistakes.scaled(recording, one, rng.choice([0.85, 1.15])), "gain", one
    if model.is_round:
        rings = rings_of(model)
        ring, second = (rings[k] for k in rng.choice(len(rings), 2, replace=False))
        yield "two rings swapped", model, mistakes.swapped(recording, ring, second), "swapped", ring + second
        yield "a ring turned by 10°", mistakes.turned(model, ring, -10), recording, "turned", ring


def faults(runs: int) -> Iterator[str]:
    """Each cell counts: the cause named alone / a fault, but another or more / no fault."""
    titles = [
        "a channel reversed",
        "two swapped",
        "a gain 15 % off",
        "two rings swapped",
        "a ring turned by 10°",
    ]
    yield heading("Named alone / otherwise / missed", *titles)
    for title in SETUPS:
        (model, record), rng, counts = installation(title), np.random.default_rng(2), Counter()
        for _ in range(runs // 10):
            for mistake, believed, recording, kind, gauges in _mistakes(model, record(rng), rng):
                found = causes(first_check(believed, recording))
                counts[mistake, 0 if found == {(kind, frozenset(gauges))} else 1 if found else 2] += 1
        cells = (" / ".join(str(counts[mistake, k]) for k in range(3)) for mistake in titles)
        yield f"| {title} | {' | '.join('–' if cell == '0 / 0 / 0' else cell for cell in cells)} |"


def verdicts(runs: int) -> Iterator[str]:
    """Cracks 12 mm deep between the outer rings of ``wheelset24``, in 30 s on the track."""
    yield heading("Mistake", "Verdicts", "Fault named", "Crack placed", "Place outside its intervals")
    model, rng, counts = hotr.load_model("wheelset24"), np.random.default_rng(3), dict[str, Counter]()
    for _ in range(runs // 25):
        crack = hotr.Crack(x_mm=rng.uniform(600, 1680), depth_mm=12, angle_deg=rng.uniform(0, 360))
        trip = hotr.simulate(model, 9.66, crack).record(
            track=hotr_field.Track(), seconds=30, seed=rng.integers(2**31)
        )
        cases = [case for case in _mistakes(model, trip, rng) if case[1] is model]
        cases.append(
            ("every channel reversed", model, mistakes.spoilt(trip, -trip.samples), "reversed", model.names)
        )
        for mistake, _, recording, kind, gauges in [("none", model, trip, None, ()), *cases]:
            found, count = hotr_field.identify(model, recording), counts.setdefault(mistake, Counter())
            count["named"] += (kind, frozenset(gauges)) in causes(found) if kind else bool(found.faults)
            if found.verdict == "crack":
                (left, right), (low, high) = found.interval["x_mm"], found.interval["angle_deg"]
                angle = found.crack.angle_deg + turn_apart(crack.angle_deg, found.crack.angle_deg)
                count.update(placed=1, outside=not (left <= crack.x_mm <= right and low <= angle <= high))
    for mistake, count in counts.items():
        yield f"| {mistake} | {runs // 25} | {count['named']} | {count['placed']} | {count['outside']} |"


if __name__ == "__main__":
    print_tables(
        "benchmarks.wiring",
        __doc__,
        (sound, faults, verdicts),
        runs=(500, "of sound wiring; the others scale with it"),
    )
