"""How verdicts stand up to faulty data: the tables of book/calibration.md under that heading.

    python -m benchmarks.faults [--runs 500] [--seconds 30] [NAME...]

Every run is a whole time signal that goes through ``identify`` with its defaults. All of them are seeded.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

import hotr_core as hotr
import hotr_field
from benchmarks.tables import heading, print_tables
from benchmarks.track import LAYOUTS, any_track, held, sound_at_speeds
from hotr_field.track.faults import spoil

SECONDS = 30
MIXTURE = "three of those at once"
FAULTS: dict[str, tuple[str, Callable[[np.random.Generator], dict]]] = {
    "1 to 10 packets of zeros": ("dropout", lambda rng: {"zeroed_packets": rng.integers(1, 11)}),
    "20 to 100 packets that hold the last row": (
        "dropout",
        lambda rng: {"held_packets": rng.integers(20, 101)},
    ),
    "5 to 20 packets lost, and the time renumbered": (
        "Jumps",
        lambda rng: {"lost_packets": rng.integers(5, 21)},
    ),
    "clipping": ("Clipping", lambda rng: {"clip_strain": rng.uniform(270, 300)}),
    "blanks in place of clipped values": ("Gaps", lambda rng: {"blank_strain": rng.uniform(270, 300)}),
    "1 to 10 values of 9.9e37": ("spikes", lambda rng: {"wild_values": rng.integers(1, 11)}),
    "one gauge loses 3 to 15 % of its gain": ("gain", lambda rng: {"gain_loss_percent": rng.uniform(3, 15)}),
    "torque of 50 to 150 µm/m": ("Torque", lambda rng: {"torque_strain": rng.uniform(50, 150)}),
    "hum with overtones of 30 to 90 %": ("", lambda rng: {"hum_overtone_percent": rng.uniform(30, 90)}),
    "one gauge frets for a twentieth of the time": (
        "",
        lambda rng: {"fretting_strain": rng.uniform(0.5, 10)},
    ),
}
"""Each fault, the word that its warning must hold, if it has one, and a draw of its levels."""
KINDS = [*FAULTS, MIXTURE]
STEADY_HZ = {"beam": 128, "axle": 100, "cantilever": 300}
STEADY_KINDS = [kind for kind in KINDS if not kind.startswith(("torque", "hum"))]
TRACK_HZ, TRACK_STRAIN = 9.66, 275e-6
"""A steady recording is spoilt as if it had this rotation and this largest strain."""


def levels_of(kind: str, rng: np.random.Generator, seconds: float, kinds: list[str] = KINDS) -> dict:
    """Levels of a Track for one kind of fault, or for a mixture, with packets of 10 to 50 ms.

    The counts are those of ``FAULTS`` in every ``SECONDS``.
    """
    levels = {"packet_ms": rng.uniform(10, 50)}
    for one in rng.choice(kinds[:-1], 3, replace=False) if kind == MIXTURE else [kind]:
        levels |= FAULTS[one][1](rng)
    counts = [key for key in levels if key.endswith(("_packets", "_values"))]
    return levels | {key: round(levels[key] * seconds / SECONDS) for key in counts}


def is_named(kind: str, found: hotr_field.Identification) -> bool:
    return kind in FAULTS and FAULTS[kind][0] != "" and any(FAULTS[kind][0] in one for one in found.warnings)


def table(kinds: list[str], columns: dict[str, Counter], runs: Counter) -> Iterator[str]:
    yield heading("Fault", "Runs of each", *columns)
    for kind in kinds:
        yield f"| {kind} | {runs[kind]} | {' | '.join(str(counts[kind]) for counts in columns.values())} |"
    yield f"| all | {runs.total()} | {' | '.join(str(counts.total()) for counts in columns.values())} |"


def track(runs: int, seconds: float) -> Iterator[str]:
    """Sound wheelsets at seven speeds. At 86.4 km/h hum lies on the second harmonic, at 173 its overtone."""
    columns: dict[str, Counter] = {}
    for model in LAYOUTS.values():
        rng, responses = np.random.default_rng(5), sound_at_speeds(model, (45, 65, 86.4, 100, 130, 160, 173))
        alarms, named = (
            columns.setdefault(f"{what}, {len(model.gauges)} gauges", Counter())
            for what in ("Alarms", "Named")
        )
        for seed in range(runs):
            kind = KINDS[seed % len(KINDS)]
            trip = responses[seed % 7].record(
                track=any_track(rng, **levels_of(kind, rng, seconds)), seconds=seconds, seed=seed
            )
            found = hotr_field.identify(model, trip)
            alarms[kind] += found.verdict != "no crack found"
            named[kind] += is_named(kind, found)
    yield from table(KINDS, columns, Counter(KINDS[seed % len(KINDS)] for seed in range(runs)))


def cracked(runs: int, seconds: float) -> Iterator[str]:
    """A crack 12 mm deep, midway between two of the six rings."""
    model, crack = LAYOUTS["wheelset24"], hotr.Crack(x_mm=925, depth_mm=12, angle_deg=40)
    response, rng = hotr.simulate(model, model.frequency_at(100), crack), np.random.default_rng(6)
    kinds, counts = ["none", *KINDS], Counter[str]()
    columns = {title: Counter[str]() for title in ("Found", "Close", "The interval holds x")}
    for seed in range(runs // 5):
        kind = kinds[seed % len(kinds)]
        levels = {} if kind == "none" else levels_of(kind, rng, seconds)
        found = hotr_field.identify(
            model, response.record(track=hotr_field.Track(**levels), seconds=seconds, seed=seed)
        )
        counts[kind] += 1
        if found.verdict == "crack":
            columns["Found"][kind] += 1
            columns["Close"][kind] += (
                abs(found.crack.x_mm - crack.x_mm) < 30
                and abs(found.crack.depth_mm / crack.depth_mm - 1) < 0.25
            )
            columns["The interval holds x"][kind] += int(held(found, crack)[0])
    yield from table(kinds, columns, counts)


def spoilt(recording: hotr.Recording, hertz: float, levels: dict, seed: int) -> hotr.Recording:
    """A steady recording with the faults of a track, scaled to its own rotation and size."""
    rng, scale = np.random.default_rng([seed, 7]), TRACK_STRAIN / np.abs(recording.samples).max()
    samples, rate = recording.samples * scale, recording.rate_hz * TRACK_HZ / hertz
    samples += 0.1 * samples.max(axis=0) * rng.standard_normal(len(recording.names))  # offsets
    track, time = hotr_field.Track(**levels), np.linspace(0, 1, len(samples))
    samples[:, rng.integers(samples.shape[1])] *= 1 - track.gain_loss_percent / 100 * time
    frets = np.abs(time - rng.uniform(0.025, 0.975)) < 0.025
    wave = np.cos(4 * np.pi * hertz * recording.time + rng.uniform(0, 2 * np.pi))
    samples[:, rng.integers(samples.shape[1])] += 1e-6 * track.fretting_strain * frets * wave
    rail = 1e6 * np.quantile(np.abs(samples), rng.uniform(0.98, 0.999))
    track = replace(
        track, clip_strain=rail * bool(track.clip_strain), blank_strain=rail * bool(track.blank_strain)
    )
    return hotr.Recording(
        recording.names, spoil(samples, track, rate, seed) / scale, recording.rate_hz, recording.units
    )


def steady(runs: int, seconds: float) -> Iterator[str]:
    """Sound parts under a steady load, for as many turns as a trip makes, with 0.2 to 2 % of noise."""
    columns: dict[str, Counter] = {}
    kinds = [STEADY_KINDS[seed % len(STEADY_KINDS)] for seed in range(runs // len(STEADY_HZ))]
    for name, hertz in STEADY_HZ.items():
        model, rng = hotr.load_model(name), np.random.default_rng(8)
        response = hotr.simulate(model, hertz)
        alarms, named = (columns.setdefault(f"{what}, {name}", Counter()) for what in ("Alarms", "Named"))
        for seed, kind in enumerate(kinds):
            recording = response.record(
                seconds=seconds * TRACK_HZ / hertz,
                rate_hz=hertz * rng.uniform(16, 64),
                noise_percent=0.2 * 10 ** rng.random(),
                seed=seed,
            )
            found = hotr_field.identify(
                model,
                spoilt(recording, hertz, levels_of(kind, rng, seconds, STEADY_KINDS), seed),
                frequency_hz=hertz,
            )
            alarms[kind] += found.verdict != "no crack found"
            named[kind] += is_named(kind, found)
    yield from table(STEADY_KINDS, columns, Counter(kinds))


if __name__ == "__main__":
    print_tables(
        "benchmarks.faults",
        __doc__,
        (track, cracked, steady),
        runs=(500, "sound wheelsets of each layout"),
        seconds=(SECONDS, "of each trip"),
    )
