"""How often the verdicts on a simulated track are right: the tables of book/calibration.md.

    python -m benchmarks.track [NAME...]

Every run is a whole time signal that goes through ``identify`` with its defaults. All of them are seeded.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import hotr_core as hotr
import hotr_field
from benchmarks.tables import heading, print_tables
from hotr_field.verdict import CLOSURE
from hotr_field.verdict.assumptions import ASSUMED

REFERENCE = json.loads((Path(__file__).parents[1] / "tests/data/wheelset.json").read_text())
LAYOUTS = {name: hotr.load_model(name) for name in ("wheelset", "wheelset24")}
BODY_MM = (538.5, 1737.5)
UNTRIED = {"torque_strain": 0, "load_path_percent": 0, "nonlinearity": 0, "hum_drift_hz": 0, "delay_deg": 0}


def any_track(rng: np.random.Generator, **levels: float) -> hotr_field.Track:
    """Every disturbance and stated gauge error, with any supply, and at times a halt or a reversal."""
    return hotr_field.Track(
        gain_percent=100 * ASSUMED.gain_error,
        hum_hz=rng.choice([16.7, 16.7, 50, 60]),
        halt_s=rng.choice([0, 0, 0, 10]),
        reverse=rng.random() < 0.15,
        speed_change_percent=rng.choice([1, 30, 30]),
        **levels,
    )


def sound_at_speeds(model, speeds=(45, 65, 86.4, 100, 130, 160)) -> list[hotr.Response]:
    """86.4 km/h puts the second harmonic on the hum of 16.7 Hz."""
    return [hotr.simulate(model, model.frequency_at(speed)) for speed in speeds]


def alarms() -> Iterator[str]:
    yield heading("Gauges", "Sound wheelsets", "Taken as varying", "Any verdict but no crack found")
    for model in LAYOUTS.values():
        rng, responses, varying, wrong = np.random.default_rng(1), sound_at_speeds(model), 0, 0
        for seed in range(runs := 500):
            found = hotr_field.identify(model, responses[seed % 6].record(track=any_track(rng), seed=seed))
            varying, wrong = varying + (found.load == "varying"), wrong + (found.verdict != "no crack found")
        yield f"| {len(model.gauges)} | {runs} | {varying} | {wrong} |"


def hours() -> Iterator[str]:
    yield heading("Gauges", "Pooled hours", "Alarms", "Alarms with no floor")
    for model in LAYOUTS.values():
        rng, responses, counts = np.random.default_rng(2), sound_at_speeds(model), np.zeros(2, int)
        for wheelset in range(runs := 25):
            recordings = (  # half the rate, at the same density of noise, halves the time that this takes
                response.record(
                    seconds=600, rate_hz=500, track=any_track(rng, wheelset=wheelset), seed=6 * wheelset + k
                )
                for k, response in enumerate(responses)
            )
            trips = [hotr_field.measure(model, recording, load="varying") for recording in recordings]
            counts += [
                hotr_field.pool(model, trips, floor_ppm=floor).verdict != "no crack found"
                for floor in (None, 0)
            ]
        yield f"| {len(model.gauges)} | {runs} | {counts[0]} | {counts[1]} |"


def floors() -> Iterator[str]:
    """With almost no noise, what is left of a sound axle's blind second harmonic is systematic.

    The bridges' own square is taken off, since the test allows for it apart from the floor.
    """
    model, usual = LAYOUTS["wheelset24"], hotr_field.Track()
    sound = hotr.simulate(model, model.frequency_at(100))
    cases = {"none of those below": {}} | {key: {key: getattr(usual, key)} for key in UNTRIED}
    cases["hum_drift_hz"] = {"hum_hz": 50, "hum_drift_hz": 0.1}
    cases |= {"halt_s": {"halt_s": 20, "reverse": 1}, "all": {key: getattr(usual, key) for key in UNTRIED}}
    yield heading("Added to the stand-in", "Second harmonic left, RMS")
    for name, levels in cases.items():
        powers = []
        for seed in range(8):
            track = hotr_field.Track(**UNTRIED | levels, noise_strain=0.05)
            trip = hotr_field.measure(
                model, sound.record(seconds=120, track=track, seed=seed), load="varying"
            )
            blind = trip.patterns.split()[1]
            as_fitted = np.linalg.pinv(trip.information[0], 1e-9, hermitian=True) @ trip.transfer[0]
            square, left = blind @ as_fitted @ trip.values[1] ** 2, blind @ trip.values[2]
            left -= square * np.vdot(square, left) / np.vdot(square, square)
            powers.append(np.vdot(left, left).real / (len(left) - 1) / np.mean(np.abs(trip.values[1]) ** 2))
        yield f"| {name} | {1e6 * np.sqrt(np.mean(powers)):.1f} ppm |"


def partly_closed(response: hotr.Response, rng: np.random.Generator) -> hotr.Response:
    """The response with a closure drawn from the prior that the intervals assume."""
    _, part = CLOSURE[rng.choice(len(CLOSURE), p=[weight for weight, _ in CLOSURE])]
    strain = response.strain.copy()
    for order, (mean, deviation) in part.items():
        strain[order] *= rng.normal(mean, deviation)
    return replace(response, strain=strain)


def held(found: hotr_field.Identification, truth: hotr.Crack) -> list[bool]:
    """Whether the intervals hold the position, the depth and the angle."""
    (x, depth, angle), values = (found.interval[key] for key in truth.as_dict()), truth.as_dict().values()
    offsets = np.subtract([*values], [x[0], depth[0], angle[0]])
    offsets[2] %= 360
    return list((offsets >= 0) & (offsets <= np.ptp([x, depth, angle], axis=1)))


def coverage_row(
    label: str, model, responses: list[hotr.Response], runs: int, rng: np.random.Generator
) -> str:
    hits, unexplained = [], 0
    for seed in range(runs):
        response = responses[seed % len(responses)]
        found = hotr_field.identify(
            model, partly_closed(response, rng).record(track=any_track(rng), seed=seed)
        )
        unexplained += found.verdict == "unexplained"
        if found.verdict == "crack":
            hits.append(held(found, response.crack))
    shares = " | ".join(f"{100 * share:.1f} %" for share in np.mean(hits, axis=0))
    return f"| {label} | {runs} | {len(hits)} | {unexplained} | {shares} |"


def random_cracks(model, depths: np.ndarray, rng: np.random.Generator) -> list[hotr.Response]:
    places = BODY_MM[0] + np.ptp(BODY_MM) * (np.arange(len(depths)) + rng.random(len(depths))) / len(depths)
    cracks = (
        hotr.Crack(x_mm=x, depth_mm=d, angle_deg=rng.uniform(0, 360))
        for x, d in zip(places, depths, strict=True)
    )
    return [hotr.simulate(model, model.frequency_at(100), crack) for crack in cracks]


def coverage() -> Iterator[str]:
    yield heading("True cracks", "Runs", "Named", "Unexplained", "Position", "Depth", "Angle")
    rng, model = np.random.default_rng(3), LAYOUTS["wheelset"]
    independent = [
        hotr.Response(
            case["frequency_hz"],
            hotr.Crack(**case["crack"]),
            model.names,
            (np.array([case["strain"][name] for name in model.names]) @ [1, 1j]).T,
            model,
        )
        for case in REFERENCE
        if case["crack"]
    ]
    yield coverage_row("three from a separate code, 12 gauges", model, independent, 240, rng)
    for model in LAYOUTS.values():
        responses = random_cracks(model, np.exp(rng.uniform(np.log(6), np.log(40), 100)), rng)
        yield coverage_row(
            f"6 to 40 mm, anywhere on the body, {len(model.gauges)} gauges", model, responses, 200, rng
        )


def placing() -> Iterator[str]:
    yield heading("Gauges", "15 mm cracks on the body", "Detected", "Within 30 mm and a quarter of the depth")
    for model in LAYOUTS.values():
        responses, detected, close = random_cracks(model, np.full(60, 15.0), np.random.default_rng(4)), 0, 0
        for seed, response in enumerate(responses):
            found = hotr_field.identify(model, response.record(track=hotr_field.Track(), seed=seed))
            if found.verdict == "crack":
                detected += 1
                close += (
                    abs(found.crack.x_mm - response.crack.x_mm) < 30
                    and abs(found.crack.depth_mm / 15 - 1) < 0.25
                )
        yield f"| {len(model.gauges)} | {len(responses)} | {detected} | {close} |"


if __name__ == "__main__":
    print_tables("benchmarks.track", __doc__, (alarms, floors, hours, coverage, placing))
